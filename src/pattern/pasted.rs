//! Finds the hand-written `Debug` text in a pasted pattern, which the lexer would split or refuse.
//!
//! The pattern is parsed as the value was. Each such part is then masked, so that it is one atom.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use crate::cst::{self, Cst, Item};
use crate::de;
use crate::layout::indentation;
use crate::limits::Limits;
use crate::spelling;
use crate::tree::{Form, Kind, Node, Tree};

type Span = Range<usize>;

pub(crate) struct Pasted<'t> {
    pub text: &'t str,
    atoms: Vec<Span>,
    /// From the bracket after a name to the end of all that goes with that name.
    joined: Vec<Span>,
}

/// What the value has that only a hand-written `Debug` prints.
#[derive(Default)]
struct Handwritten<'v> {
    /// Those that are not one plain atom, with single blanks.
    texts: BTreeSet<String>,
    /// The first words of trailers, and the names before square brackets.
    signs: HashSet<&'v str>,
}

/// What the lexer makes of a text that stands in brackets.
#[derive(PartialEq)]
enum Lexed {
    OneItem,
    Several,
    Refused,
}

impl<'t> From<&'t str> for Pasted<'t> {
    #[inline]
    fn from(text: &'t str) -> Self {
        Pasted { text, atoms: Vec::new(), joined: Vec::new() }
    }
}

impl<'t> Pasted<'t> {
    #[inline]
    pub fn beside(text: &'t str, actual: &Tree) -> Self {
        let mut pasted = Pasted::from(text);
        if !actual.is_debug() {
            return pasted;
        }
        let (known, bare) = (Handwritten::of(actual), without_comments(text));
        let is_refused = de::split(text, Limits::new().depth(usize::MAX)).is_err();
        let is_opaque = matches!(actual.root().kind(), Kind::Opaque(_));
        let typed = Tree::of_debug(&bare, "", Limits::new());
        let mut ids = typed.root().ids();
        while let Some(node) = ids.next().map(|id| typed.node(id)) {
            // As `{:#?}` ends an entry.
            let after = &bare[node.printed_span().end..];
            let next = after.strip_prefix(',').map(|it| it.trim_start_matches([' ', '\r']));
            let ends_line = next.is_some_and(|it| it.starts_with('\n'));
            let (printed, span) = (node.printed().trim(), node.printed_span());
            if let Kind::Variant { name, .. } = node.kind() {
                pasted.join(node, name, ends_line || node.id == 0, &known);
                // `Err(error: …)` from `{:?}` has one field.
                let inside =
                    printed[name.len()..].strip_prefix('(').and_then(|it| it.strip_suffix(')'));
                let has_fields = node.form() == Some(Form::Named) && node.trailer().is_none();
                if has_fields && inside.is_some_and(|it| known.has(it)) {
                    pasted.atoms.push(span.start + name.len() + 1..span.end - 1);
                    ids.start = node.ids().end;
                }
            }
            let is_trailed = |it: Node| it.form().is_some() && it.printed_span().end == span.end;
            if !matches!(node.kind(), Kind::Opaque(_)) || node.parent().is_some_and(is_trailed) {
                continue;
            }
            let start = span.end - node.printed().trim_start().len();
            if printed.is_empty() && after.starts_with(',') && bare[..start].ends_with(' ') {
                pasted.atoms.push(start - 1..start);
                continue;
            }
            let is_pasted = known.has(printed)
                || match lexed(printed) {
                    Lexed::OneItem => false,
                    Lexed::Several if node.id == 0 => !printed.contains('$'),
                    Lexed::Several => {
                        ends_line && !known.texts.is_empty() && !printed.contains([',', '\n'])
                    }
                    Lexed::Refused if node.id == 0 => is_opaque && is_refused,
                    Lexed::Refused if is_refused => ends_line || typed.root().form().is_some(),
                    Lexed::Refused => ends_line && printed.contains("//"),
                };
            if is_pasted && !printed.is_empty() {
                pasted.atoms.push(start..start + printed.len());
            }
        }
        pasted
    }

    /// Notes `Name [` and `} text`, if the value or the layout shows that they are one item.
    #[inline]
    fn join(&mut self, node: Node, name: &str, ends_line: bool, known: &Handwritten) {
        let after = node.printed()[name.len()..].trim_start();
        let (span, is_square) = (node.printed_span(), after.starts_with('['));
        let has_lines = after[1..].starts_with(['\r', '\n']);
        let is_shown = |sign: &str| known.signs.contains(sign);
        let trailer = node.trailer().filter(|it| {
            is_shown(first_word(*it))
                || ends_line && (has_lines || node.id == 0 || !known.signs.is_empty())
        });
        self.atoms.extend(trailer.map(Node::printed_span));
        let is_list = is_square && (is_shown(name) || node.id == 0 || ends_line && has_lines);
        if trailer.is_some() || is_list {
            self.joined.push(span.end - after.len()..span.end);
        }
    }

    /// Whether all of it is in the language.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.atoms.is_empty() && self.joined.is_empty()
    }

    /// With the same offsets.
    #[inline]
    pub fn masked(&self) -> Cow<'t, str> {
        let mut masked = Cow::from(self.text);
        for span in &self.atoms {
            masked.to_mut().replace_range(span.clone(), &"x".repeat(span.len()));
        }
        masked
    }

    #[inline]
    pub fn join_in(&self, cst: &mut Cst) {
        self.joined.iter().for_each(|span| cst.join(span.clone()));
    }
}

impl<'v> Handwritten<'v> {
    #[inline]
    fn of(actual: &'v Tree) -> Self {
        let mut known = Handwritten::default();
        for node in actual.root().all() {
            let is_in_atom = |c: char| c.is_alphanumeric() || "_.-+".contains(c);
            let is_atom = || !node.text().is_empty() && node.text().chars().all(is_in_atom);
            match node.kind() {
                Kind::Opaque(_) if !is_atom() => known.texts.extend([single_spaced(node.text())]),
                Kind::Variant { name, .. } => {
                    let is_square = node.printed()[name.len()..].trim_start().starts_with('[');
                    known.signs.extend(is_square.then_some(*name));
                    known.signs.extend(node.trailer().map(first_word));
                }
                _ => {}
            }
        }
        known
    }

    /// Also if a last `_` stands for the rest, after more than a word.
    #[inline]
    fn has(&self, typed: &str) -> bool {
        let typed = single_spaced(typed);
        let start = typed.strip_suffix(" _").filter(|start| start.contains(' '));
        let next = self.texts.range(start.unwrap_or(&typed).to_owned()..).next();
        next.is_some_and(|next| start.map_or(*next == typed, |start| next.starts_with(start)))
    }
}

#[inline]
fn first_word(node: Node<'_>) -> &str {
    node.text().split_whitespace().next().unwrap_or_default()
}

#[inline]
fn single_spaced(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[inline]
fn lexed(text: &str) -> Lexed {
    let text = format!("[{text}]");
    let cst = de::split(&text, Limits::new().depth(usize::MAX)).ok();
    let whole =
        cst.as_ref().and_then(|cst| cst.item_at(0)).filter(|it| it.span().end == text.len());
    let Some(mut items) = whole.map(Item::inside) else { return Lexed::Refused };
    items.next_joined(&|_, _| true);
    if items.next().is_some() { Lexed::Several } else { Lexed::OneItem }
}

/// With blanks for each `//` comment that follows a blank, and so is no part of a URL.
#[inline]
fn without_comments(text: &str) -> String {
    let blanked = |line: &str| {
        let (mut is_quoted, mut last) = (false, ' ');
        let comment = line.char_indices().find(|&(at, c)| {
            is_quoted ^= c == '"' && last != '\\';
            std::mem::replace(&mut last, c).is_whitespace()
                && !is_quoted
                && line[at..].starts_with("//")
        });
        let end = comment.map_or(line.len(), |it| it.0);
        line[..end].to_owned() + &" ".repeat(line.len() - end)
    };
    Vec::from_iter(text.split('\n').map(blanked)).join("\n")
}

/// Whether `text` is all that was printed, but for a margin.
#[inline]
pub(super) fn is_all_of(text: &str, actual: &Tree) -> bool {
    let (typed, printed) = (text.trim(), actual.root().printed().trim());
    let last_indent = |text: &str| indentation(text.lines().last().unwrap_or_default()).len();
    let margin = last_indent(typed).saturating_sub(last_indent(printed));
    let unindented = typed.lines().map(|line| &line[indentation(line).len().min(margin)..]);
    unindented.eq(printed.lines())
}

/// Whether an update writes `new` as it is printed, since `old` was.
#[inline]
pub(super) fn stays_pasted(old: Item, new: Node) -> bool {
    let (text, typed) = (new.text(), old.text());
    let is_word = spelling::is_word(text) && typed.starts_with(char::is_uppercase);
    let ends_entry = old.cst.text[old.span().end..].starts_with(',') || typed.contains(' ');
    let is_harmless = !text.is_empty()
        && !text.contains([',', '\n', '$', '?', '/'])
        && text.split_whitespace().all(|word| !matches!(word, "_" | ".." | "null"));
    matches!(new.kind(), Kind::Opaque(_))
        && old.kind() == cst::Kind::Atom
        && old.group().is_none()
        && is_harmless
        && (is_word || ends_entry && !spelling::is_word(text))
}
