//! Builds a tree from what `{:#?}` prints.
//!
//! It never fails: a part that no derived `Debug` would print is [opaque](Kind::Opaque). `Debug` does
//! not tell a struct from a variant, so each name with brackets is a variant.

mod brackets;

use std::collections::HashMap;
use std::ops::Range;

use self::brackets::Brackets;
use super::{Entries, Form, Kind, Node, Order, Role, Slice, Stored, Tree, Type};
use crate::interned;
use crate::layout::indentation;
use crate::lexer::quoted;
use crate::limits::{Guard, Limits};

/// The label of the text after a closer, as in `Var { id: "x" } @ 1:3-1:8`.
const TRAILER: &str = "trailer";

type Span = Range<usize>;

struct Parser<'t> {
    text: &'t str,
    brackets: Brackets,
    /// That of the whole value.
    type_name: &'t str,
    guard: Guard,
    names: HashMap<&'t str, &'static str>,
    tree: Tree,
}

/// What the brackets round a value say about it.
#[derive(Clone, Copy, Default)]
struct Context<'t> {
    depth: usize,
    /// How far its lines are indented.
    margin: usize,
    /// The name of the variant that holds nothing else.
    wrapper: Option<&'t str>,
}

impl Tree {
    #[inline]
    pub fn of_debug(text: &str, type_name: &str, limits: Limits) -> Tree {
        let tree = Tree { strings: text.to_owned(), ..Tree::default() };
        let (brackets, guard, names) = (Brackets::of(text), Guard::new(limits), HashMap::new());
        let mut parser = Parser { text, brackets, type_name, guard, names, tree };
        parser.value(0..text.len(), None, Context::default());
        parser.tree
    }

    #[inline]
    pub fn is_debug(&self) -> bool {
        !self.printed.is_empty()
    }
}

impl<'t> Node<'t> {
    /// Where it stands in the `Debug` text.
    #[inline]
    pub fn printed_span(self) -> Span {
        self.tree.printed.get(self.id).map_or(0..0, |&Slice(start, end)| start..end)
    }

    #[inline]
    pub fn printed(self) -> &'t str {
        &self.tree.strings[self.printed_span()]
    }

    /// Whether its name is known to be that of its type, and so says nothing about the value.
    #[inline]
    pub fn is_printed_struct(self) -> bool {
        self.tree.is_debug() && self.container() == Some(self.name())
    }

    /// The struct of a like name that is all that it holds, as in `Name(ExprName { … })`.
    #[inline]
    pub fn wrapped(self) -> Option<Node<'t>> {
        let content = Some(self.content()).filter(|_| self.form() == Some(Form::Newtype));
        let is_struct = |it: &Node| it.form() == Some(Form::Named) && !it.is_hidden();
        content.filter(|it| is_struct(it) && is_like(self.name(), it.name()))
    }

    #[inline]
    pub fn trailer(self) -> Option<Node<'t>> {
        // A field of that name stands before the closer.
        let is_it = |it: &Node| it.printed_span().end == self.printed_span().end;
        self.children().last().filter(|it| it.label() == Some(TRAILER) && is_it(it))
    }
}

/// Whether `inner` is `outer`, with or without more words before or after it.
#[inline]
fn is_like(outer: &str, inner: &str) -> bool {
    let is_word = |text: &str| text.starts_with(char::is_uppercase);
    let is_prefix = inner.strip_prefix(outer).is_some_and(is_word);
    is_word(outer) && !matches!(outer, "Ok" | "Err") && (is_prefix || inner.ends_with(outer))
}

impl<'t> Parser<'t> {
    #[inline]
    fn node(&mut self, span: Span, label: Option<&'t str>, kind: impl FnOnce(&mut Self) -> Kind) {
        let (id, label) = (self.tree.nodes.len(), label.map(|label| self.interned(label)));
        let (of_type, role) = (Type::of::<Tree>(), Role::Plain);
        let stored = Stored { kind: Kind::Unit, label, of_type, size: 1, role, has_hook: false };
        self.tree.nodes.push(stored);
        self.tree.printed.push(Slice(span.start, span.end));
        self.tree.nodes[id].kind = kind(self);
        self.tree.nodes[id].size = (self.tree.nodes.len() - id) as u32;
    }

    #[inline]
    fn value(&mut self, span: Span, label: Option<&'t str>, context: Context<'t>) {
        let trimmed = self.trimmed(span.clone());
        match self.brackets_of(trimmed.clone()).filter(|_| self.guard.allows(context.depth + 2)) {
            Some(brackets) => {
                self.node(trimmed.clone(), label, |this| this.group(trimmed, brackets, context))
            }
            None => self.node(span.clone(), label, |this| this.leaf(span, context.margin)),
        }
    }

    /// Those that `span` is, or that follow the name at its start.
    #[inline]
    fn brackets_of(&self, span: Span) -> Option<Span> {
        let text = &self.text[span.clone()];
        let name = name_length(text);
        let is_spaced = name > 0 && matches!(text.as_bytes()[name..], [b' ', b'{' | b'[', ..]);
        let opener = span.start + name + usize::from(is_spaced);
        let end = self.brackets.closer(opener)? + 1;
        let is_group = self.text[opener..].starts_with(['(', '[', '{']);
        (is_group && (end == span.end || name > 0 && end < span.end)).then_some(opener..end)
    }

    #[inline]
    fn group(&mut self, span: Span, brackets: Span, outer: Context<'t>) -> Kind {
        let name = self.text[span.start..brackets.start].trim_end();
        let trailer = self.trimmed(brackets.end..span.end);
        let inside = self.text[brackets.start + 1..brackets.end].trim_start();
        let opener = self.text.as_bytes()[brackets.start];
        // A derived `Debug` would have ended the line after a parenthesis.
        let is_call = opener == b'(' && label_of(&self.text[brackets.start + 1..]).is_some();
        let has_labels = !name.is_empty() && (is_call || opener == b'{' && starts_fields(inside));
        let (parts, margin) = self.parts(brackets.clone(), has_labels, outer.margin);
        let is_wrapper = opener == b'(' && !is_call && parts.len() == 1 && trailer.is_empty();
        let inner = Context { depth: outer.depth + 1, margin, wrapper: is_wrapper.then_some(name) };
        let form = match opener {
            _ if name.is_empty() => return self.collection(opener, parts, inner),
            _ if has_labels => self.fields(parts, inner),
            b'(' => {
                parts.into_iter().for_each(|part| self.value(part, None, inner));
                if is_wrapper { Form::Newtype } else { Form::Tuple }
            }
            _ => {
                let inner = Context { depth: inner.depth + 1, ..inner };
                self.node(brackets, None, |this| this.collection(opener, parts, inner));
                if trailer.is_empty() { Form::Newtype } else { Form::Tuple }
            }
        };
        if !trailer.is_empty() {
            self.node(trailer.clone(), Some(TRAILER), |this| this.opaque(trailer, outer.margin));
        }
        let name = self.interned(name);
        let is_struct = outer.wrapper.is_some_and(|it| has_labels && is_like(it, name))
            || self.type_name.match_indices(name).any(|(at, _)| {
                let rest = &self.type_name[at..];
                self.type_name[..at].ends_with("::") && name_length(rest) == name.len()
            });
        let of = match name {
            "Some" if is_wrapper => return Kind::Some,
            "Ok" | "Err" => "Result",
            _ if is_struct => name,
            _ => "",
        };
        Kind::Variant { of, name, index: 0, form }
    }

    /// The entries between `brackets`, and their margin. Where they have lines of their own, only a
    /// label shows that a comma within a line ends one.
    #[inline]
    fn parts(&self, brackets: Span, has_labels: bool, margin: usize) -> (Vec<Span>, usize) {
        const STEP: usize = 4;
        let (text, closer) = (self.text, brackets.end - 1);
        let ends_line =
            |at: usize| text[at + 1..].trim_start_matches([' ', '\r']).starts_with('\n');
        let has_lines = ends_line(brackets.start);
        let last_line = || text[..closer].rsplit('\n').next().unwrap_or_default();
        let margin = if has_lines { indentation(last_line()).len() + STEP } else { margin };
        let mut commas = self.brackets.find(b',', text, brackets.start + 1..closer);
        commas.retain(|&at| has_labels || !has_lines || ends_line(at));
        let (mut parts, mut before) = (Vec::new(), brackets.start);
        for end in commas.into_iter().chain([closer]) {
            let mut part = self.trimmed(before + 1..end);
            // The blanks that a hand-written `Debug` prints are its own.
            if end < closer && has_lines && ends_line(before) {
                let line = text[..part.start].rfind('\n').map_or(part.start, |at| at + 1);
                part = part.start.min(line + indentation(&text[line..end]).len().min(margin))..end;
            }
            parts.extend((end < closer || !part.is_empty()).then_some(part));
            before = end;
        }
        (parts, margin)
    }

    /// A part without a label goes on with the field before it.
    #[inline]
    fn fields(&mut self, parts: Vec<Span>, context: Context<'t>) -> Form {
        let mut fields = Vec::<(&str, Span)>::new();
        for part in parts {
            let text = self.text[part.clone()].trim_start();
            match (label_of(text), fields.last_mut()) {
                _ if text.trim_end() == ".." => {}
                (Some(label), _) => {
                    let value = part.end - text.len() + label.len() + ": ".len();
                    fields.push((label, value.min(part.end)..part.end));
                }
                (None, Some((_, value))) => value.end = part.end,
                (None, None) => fields.push(("", part)),
            }
        }
        fields.into_iter().for_each(|(label, value)| self.value(value, Some(label), context));
        Form::Named
    }

    #[inline]
    fn collection(&mut self, opener: u8, mut parts: Vec<Span>, context: Context<'t>) -> Kind {
        let entry = |part: &Span| {
            let mut colons = self.brackets.find(b':', self.text, part.clone()).into_iter();
            let colon = colons.find(|&at| self.text[at..].starts_with(": "))?;
            Some([part.start..colon, part.end.min(colon + 2)..part.end])
        };
        let is_given = |part: &&Span| &self.text[(*part).clone()] != "..";
        let kind = match opener {
            b'(' if parts.is_empty() => Kind::Unit,
            b'(' => Kind::Tuple,
            b'[' => Kind::List(Order::Kept, ""),
            _ => match parts.iter().filter(is_given).map(entry).collect::<Option<Vec<_>>>() {
                Some(entries) if !entries.is_empty() => {
                    parts = entries.into_iter().flatten().collect();
                    Kind::Map(Order::Hashed, Entries::Plain)
                }
                _ => Kind::List(Order::Hashed, ""),
            },
        };
        for part in parts {
            self.value(part, None, Context { wrapper: None, ..context });
        }
        kind
    }

    /// A number or a string is one only if Rust prints it just so.
    #[inline]
    fn leaf(&mut self, span: Span, margin: usize) -> Kind {
        fn parsed<T: std::str::FromStr + std::fmt::Debug>(text: &str) -> Option<T> {
            text.parse().ok().filter(|value| format!("{value:?}") == text)
        }
        let text = &self.text[span.clone()];
        let is_quoted = self.brackets.closer(span.start) == span.end.checked_sub(1)
            || text.len() > 2 && text.starts_with('\'') && text.ends_with('\'');
        let is_quoted = is_quoted && text.starts_with(['"', '\'']);
        let scalar = match is_quoted.then(|| quoted::text(text).ok()).flatten() {
            Some(it) if format!("{it:?}") == text => Some(Kind::String(self.tree.keep(&it))),
            Some(string) => {
                let is_char = string.parse::<char>().is_ok_and(|it| format!("{it:?}") == text);
                is_char.then(|| Kind::Char(self.tree.keep(&string)))
            }
            None if text == "None" => Some(Kind::None),
            None => (parsed(text).map(Kind::Bool))
                .or_else(|| parsed(text).map(|it| Kind::Signed(it, 64)))
                .or_else(|| parsed(text).map(|it: i128| Kind::I128(it.to_ne_bytes())))
                .or_else(|| parsed(text).map(|it: u128| Kind::U128(it.to_ne_bytes())))
                .or_else(|| parsed(text).map(Kind::F64)),
        };
        scalar.unwrap_or_else(|| self.opaque(span, margin))
    }

    #[inline]
    fn opaque(&mut self, span: Span, margin: usize) -> Kind {
        let text = &self.text[span.clone()];
        if !text.contains('\n') {
            return Kind::Opaque(Slice(span.start, span.end));
        }
        Kind::Opaque(self.tree.keep(&text.replace(&format!("\n{}", " ".repeat(margin)), "\n")))
    }

    #[inline]
    fn trimmed(&self, span: Span) -> Span {
        let text = self.text[span.clone()].trim_start();
        span.end - text.len()..span.end - text.len() + text.trim_end().len()
    }

    #[inline]
    fn interned(&mut self, name: &'t str) -> &'static str {
        self.names.entry(name).or_insert_with(|| interned::one(name))
    }
}

#[inline]
fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// That of the name or the path that `text` starts with.
#[inline]
fn name_length(text: &str) -> usize {
    let (mut length, mut rest) = (0, Some(text));
    let is_word = |text: &&str| text.starts_with(|c: char| c.is_alphabetic() || c == '_');
    while let Some(word) = rest.filter(is_word) {
        length = text.len() - word.trim_start_matches(is_in_word).len();
        rest = text[length..].strip_prefix("::");
    }
    length
}

#[inline]
fn label_of(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(is_in_word);
    let has_colon = rest == ":" || rest.starts_with(": ");
    (has_colon && rest.len() < text.len()).then(|| &text[..text.len() - rest.len()])
}

/// `inside` has its closer.
#[inline]
fn starts_fields(inside: &str) -> bool {
    let rest = inside.strip_prefix("..").map(str::trim_start);
    label_of(inside).is_some() || inside == "}" || rest.is_some_and(|it| it.starts_with(['}', ',']))
}
