//! Rust's own notation, as derived `Debug` prints it: `Job { src: "x" }`, `Some(5)`, `Kind::Int(1)`.
//!
//! A name and a group are also two items of the language. So only the type that is wanted can join
//! them, and where there is none, their looks have to do.

use super::ambiguities::Somes;
use super::{Ambiguity, Cursor, Delimiters, Form, OVERRIDDEN, Slot};
use crate::de::path::{Owner, Position};
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, TokenKind};

/// `ast::Kind::Int`, and the group that would be its fields.
#[derive(Clone, Copy)]
pub(crate) struct Path<'de> {
    /// The segment before the last.
    pub qualifier: Option<&'de str>,
    pub name: &'de str,
    pub end: usize,
    /// The offset of a `(` that touches the name, or of a `{` on its line.
    pub group: Option<usize>,
}

/// Whether `::` and a further segment stand at `at`.
#[inline(always)]
pub(super) fn continues_path(bytes: &[u8], at: usize) -> bool {
    matches!(bytes[at..], [b':', b':', b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80.., ..])
}

fn path(text: &str, start: usize) -> Option<Path<'_>> {
    let (bytes, mut token, mut qualifier) = (text.as_bytes(), lexer::token(text, start), None);
    while token.kind == TokenKind::Atom && continues_path(bytes, token.end) {
        qualifier = Some(&text[token.span()]);
        token = lexer::token(text, token.end + 2);
    }
    let (name, end) = (&text[token.span()], token.end);
    let after_spaces = text.len() - text[end..].trim_start_matches([' ', '\t']).len();
    let group = match (bytes.get(end), bytes.get(after_spaces)) {
        (Some(b'('), _) => Some(end),
        (_, Some(b'{')) => Some(after_spaces),
        _ => None,
    };
    let is_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    (token.kind == TokenKind::Atom && is_name).then_some(Path { qualifier, name, end, group })
}

pub(super) fn opens_some(text: &str, token: lexer::Token) -> bool {
    text[token.start..].starts_with("Some(")
}

impl Path<'_> {
    pub fn is_capitalised(&self) -> bool {
        self.name.starts_with(char::is_uppercase)
    }
}

impl<'de> Cursor<'de> {
    /// Whether the cursor is inside a group of Rust's notation.
    #[inline(always)]
    pub(crate) fn in_rust(&self) -> bool {
        self.depth > self.rust_depth
    }

    /// Makes the group that is opened next one of Rust's notation.
    pub(crate) fn enter_rust(&mut self) {
        self.rust_depth = self.rust_depth.min(self.depth);
    }

    pub(crate) fn leave_rust(&mut self) {
        if !self.in_rust() {
            self.rust_depth = usize::MAX;
        }
    }

    pub(crate) fn path(&self) -> Option<Path<'de>> {
        path(self.text, self.at).filter(|_| self.byte != OVERRIDDEN)
    }

    /// Opens the group at the offset `opener`, whose name stands at `start`.
    pub(crate) fn open_rust(&mut self, start: Position, opener: usize) -> Result<Delimiters> {
        let closer = lexer::closer_of(self.text.as_bytes()[opener]);
        self.at = opener;
        self.enter_rust();
        self.open()?;
        self.slot = Slot::Item;
        Ok(Delimiters::new(Form::Rust, start, closer))
    }

    /// The bracket of the group at `start`, which may have a name before it.
    pub(super) fn opener_of(&self, start: Position) -> Position {
        let offset = self.offset_of(start);
        let group = path(self.whole, offset).and_then(|path| path.group);
        Position(start.0 + group.map_or(0, |group| group - offset))
    }

    /// The name of the struct, if that comes next. A variant of the same name is none.
    pub(crate) fn name_of(&mut self, owner: &Owner) -> Option<Path<'de>> {
        let is_in_module =
            |path: &Path| !path.qualifier.unwrap_or("").starts_with(char::is_uppercase);
        self.path().filter(|path| owner.is_named(path.name) && is_in_module(path))
    }

    /// Whether a group or `::` follows the next token, as far as a glance tells.
    #[inline]
    pub(crate) fn may_be_rust(&mut self) -> bool {
        matches!(self.byte, b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80..OVERRIDDEN)
            && self.plain_end().is_none_or(|end| {
                let rest = &self.text.as_bytes()[end..];
                matches!(rest, [b'(' | b'{' | b':' | b'\t', ..] | [b' ', b'{' | b' ' | b'\t', ..])
            })
    }

    /// Takes the name of a struct without fields, or all of `PhantomData<T>`.
    pub(super) fn take_unit_name(&mut self, owner: &Owner) -> bool {
        let rest = &self.text[self.at..];
        let end = match self.name_of(owner) {
            Some(path) => Some(path.end),
            None if owner.name == "PhantomData" && rest.starts_with("PhantomData<") => {
                let mut open = 0;
                let closes = |&(at, c): &(usize, char)| {
                    let is_closer = c == '>' && !rest[..at].ends_with('-');
                    open += isize::from(c == '<') - isize::from(is_closer);
                    is_closer && open == 0
                };
                rest.char_indices().find(closes).map(|(at, _)| self.at + at + 1)
            }
            None => None,
        };
        end.map(|end| self.advance(end)).is_some()
    }

    /// Takes `Enum::` before the name of a variant.
    pub(crate) fn take_qualifier(&mut self, owner: &Owner) -> Result<()> {
        let Some(Path { qualifier: Some(qualifier), name, end, .. }) = self.path() else {
            return Ok(());
        };
        if !owner.is_named(qualifier) {
            let typed = Quote(&self.text[self.at..end]);
            let error = Error::data(format!("expected a variant of {owner}, found {typed}"));
            return Err(self.skip_failed(error, self.position()));
        }
        self.advance(end - name.len());
        Ok(())
    }

    /// The offset of the group that comes next, if it holds the fields of the variant whose name
    /// stands at `start`.
    pub(crate) fn variant_group(&mut self, start: Position) -> Option<usize> {
        if !matches!(self.byte, b'(' | b'{') || self.offset_of(start) + self.shift != start.0 {
            return None;
        }
        let group = path(self.text, start.0 - self.shift)?.group.filter(|&at| at == self.at)?;
        (self.in_rust() || !self.reads_otherwise(Ambiguity::Fields, start)).then_some(group)
    }

    /// Whether a comma stands between the items of the group that comes next, as in a tuple.
    pub(crate) fn has_comma(&self) -> bool {
        let mut end = self.item_end(lexer::skip_blanks(self.text, self.at + 1));
        while let Some(last) = end.filter(|&end| end <= self.text.len()) {
            let next = lexer::skip_blanks(self.text, last);
            if self.text[last..next].contains(',') {
                return true;
            }
            end = self.item_end(next);
        }
        false
    }

    /// The end of the item at `start`. A capitalised name takes the group after it along.
    pub(crate) fn item_end(&self, start: usize) -> Option<usize> {
        self.item_end_in(self.text, start)
    }

    /// `text` is the whole, or that up to the end of an exemplar.
    pub(super) fn item_end_in(&self, text: &str, start: usize) -> Option<usize> {
        match path(text, start) {
            Some(path @ Path { group: Some(group), .. }) if self.looks_joined(path, group) => {
                self.scans.groups.item_end(self.whole, group)
            }
            Some(path) => Some(path.end),
            None => self.scans.groups.item_end(self.whole, start),
        }
    }

    /// The end of the value at `start` that has been read, up to the token at `next`.
    pub(crate) fn value_end(&self, start: usize, next: usize) -> usize {
        let path = path(self.whole, start);
        let group = path.and_then(|path| path.group).filter(|&group| group < next);
        let last = group.unwrap_or(path.map_or(start, |path| path.end - path.name.len()));
        self.scans.groups.item_end(self.whole, last).unwrap_or(start)
    }

    /// `Dev {k: v}` is more likely two items, unless it is spaced as Rust does it.
    fn looks_joined(&self, path: Path, group: usize) -> bool {
        let is_spaced = self.whole[group + 1..].starts_with(char::is_whitespace);
        path.is_capitalised() && (group == path.end || is_spaced || self.in_rust())
    }

    /// The end of the value after a label. Only a key could follow it, so a group is its own unless
    /// a colon comes after that.
    pub(crate) fn labelled_value_end(&self, start: usize) -> Option<usize> {
        let Some(path) = path(self.text, start) else { return self.item_end(start) };
        let joined = path.group.and_then(|group| self.scans.groups.item_end(self.whole, group));
        Some(joined.filter(|&end| self.byte_after(end) != b':').unwrap_or(path.end))
    }

    /// Moves past the value after a label, if a whole one is there.
    pub(crate) fn skip_labelled_value(&mut self) -> bool {
        let Some(end) = self.labelled_value_end(self.at) else { return false };
        self.clear_overrides();
        self.advance(end);
        true
    }

    /// The group that belongs to the name at `start`, which is the value of the exemplar `name`.
    /// Otherwise the group is the value after the definition.
    pub(super) fn defined_group(&self, name: &str, start: usize) -> Option<usize> {
        let path = path(self.text, start)?;
        let group = path.group.filter(|&at| self.holds_one_value || self.looks_joined(path, at))?;
        let mut uses_name = false;
        let end = lexer::check_item(self.text, group, |token, _| {
            uses_name |= lexer::exemplar_name(&self.text[token.span()]) == Some(name);
        });
        (!uses_name && self.byte_after(end.ok()?) != super::END).then_some(group)
    }

    /// The offset of the group after the name at `start`, if there are those.
    #[inline]
    pub(super) fn group_at(&self, start: usize) -> Option<usize> {
        path(self.whole, start)?.group
    }

    /// The end of the path at `start`, if it has several segments.
    pub(super) fn long_path_end(&self, start: usize) -> Option<usize> {
        path(self.text, start).filter(|path| path.qualifier.is_some()).map(|path| path.end)
    }

    /// Whether the next atom, `None`, is the `None` of the `Option` that is wanted. Outside Rust's
    /// notation it is text, unless the value also holds a `Some(…)` or no text would do.
    pub(super) fn is_none(&mut self) -> bool {
        self.in_rust()
            || self.somes() > Somes::None
            || self.reads_otherwise(Ambiguity::None, self.position())
    }

    /// Whether the next atom is Rust's `Some(` or `None`, on its way into serde's buffer. There the
    /// type cannot tell, and would take `[Some("x")]` for two strings.
    pub(crate) fn is_buffered_option(&mut self, token: lexer::Token) -> bool {
        let is_option = self.is_some(self.text, token)
            || &self.text[token.span()] == "None" && self.somes() == Somes::Items;
        is_option && !self.reads_otherwise(Ambiguity::Option, self.position())
    }

    /// Whether `token` is a `Some` whose group holds one item, and is no key.
    fn is_some(&self, text: &str, token: lexer::Token) -> bool {
        let end = || self.item_end_in(text, lexer::skip_blanks(text, token.end + 1));
        let closer = opens_some(text, token)
            .then(end)
            .flatten()
            .map(|it| lexer::skip_blanks(self.whole, it));
        closer.is_some_and(|at| {
            self.whole[at..].starts_with(')')
                && !self.whole[lexer::skip_blanks(self.whole, at + 1)..].starts_with(':')
        })
    }

    fn somes(&mut self) -> Somes {
        let start = self.marks.value_start;
        match self.ambiguities.get_or_insert_default().somes {
            Some((of, answer)) if of == start => return answer,
            _ => {}
        }
        let (text, mut answer) = (self.whole, Somes::None);
        let in_exemplars = self.definitions.as_ref().is_some_and(|known| known.has_some);
        let _ = lexer::check_item(text, start, |token, opener| {
            if self.is_some(text, token) || (in_exemplars && text[token.span()].contains('$')) {
                let is_head = |at| {
                    text[at..].starts_with('(') && lexer::skip_blanks(text, at + 1) == token.start
                };
                answer = answer.max(if opener.is_some_and(is_head) {
                    Somes::Heads
                } else {
                    Somes::Items
                });
            }
        });
        self.ambiguities.get_or_insert_default().somes = Some((start, answer));
        answer
    }
}
