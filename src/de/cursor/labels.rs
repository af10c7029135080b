//! Tells whether a label comes next, and finds one among the entries of a group.

use super::{Cursor, OVERRIDDEN, rust};
use crate::de::path::Position;
use crate::lexer::fast::{self, CLASS, Class};
use crate::lexer::{self, Token, TokenKind};

impl<'de> Cursor<'de> {
    /// The plain label that comes next, and the end of a colon that touches it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn plain_label(&mut self) -> Option<(&'de [u8], usize)> {
        let bytes = self.text.as_bytes();
        if let b'a'..=b'z' = self.byte {
            if let Some(end) = fast::label(bytes, self.at) {
                return Some((&bytes[self.at..end], end + 1));
            }
        }
        self.other_plain_label()
    }

    #[inline(never)]
    fn other_plain_label(&mut self) -> Option<(&'de [u8], usize)> {
        let (b'a'..=b'z' | b'"') = self.byte else { return None };
        let (bytes, quotes) = (self.text.as_bytes(), (self.byte == b'"') as usize);
        let end = self.plain_end()?;
        match bytes[end..] {
            [b':', next, ..] if next != b':' && next != b'/' => {
                Some((&bytes[self.at + quotes..end - quotes], end + 1))
            }
            _ => None,
        }
    }

    /// Whether a name and a colon come next. `Kind::Int` is no label.
    #[inline(always)]
    pub(crate) fn at_label(&mut self) -> bool {
        self.scans.has_colons && !matches!(self.byte, b'(' | b'[' | b'{') && self.is_before_colon()
    }

    fn is_before_colon(&mut self) -> bool {
        if let Some(end) = self.plain_end() {
            let bytes = self.text.as_bytes();
            let next = end + (end < bytes.len() && bytes[end] == b' ') as usize;
            let next = fast::skip_indentation(bytes, next);
            if next < bytes.len() && !matches!(CLASS[bytes[next] as usize], Class::Unsure) {
                return bytes[next] == b':' && !rust::continues_path(bytes, end);
            }
        }
        self.byte != OVERRIDDEN && self.is_label(self.token())
    }

    #[inline(never)]
    fn is_label(&self, token: Token) -> bool {
        matches!(token.kind, TokenKind::Atom | TokenKind::Quoted)
            && self.byte_after(token.end) == b':'
            && !rust::continues_path(self.text.as_bytes(), token.end)
    }

    /// Whether `()` or `(label: …)` comes next.
    pub(crate) fn at_labels(&self) -> bool {
        let first = || lexer::token(self.text, self.at + 1);
        self.byte == b'(' && (self.at_empty_parentheses() || self.is_label(first()))
    }

    /// The label after the bracket that comes next.
    pub(crate) fn first_label(&self) -> Option<String> {
        let first =
            matches!(self.byte, b'(' | b'{').then(|| lexer::token(self.text, self.at + 1))?;
        self.is_label(first).then(|| self.label_at(Position(first.start + self.shift)))
    }

    /// Whether braces or labels in parentheses come next, perhaps after overrides.
    pub(crate) fn has_entries(&mut self) -> bool {
        let start = self.bookmark();
        let is_there = self.take_any_overrides().is_ok()
            && (self.byte == b'{' || self.at_labels() && !self.at_empty_parentheses());
        self.go_back(&start);
        is_there
    }

    /// Moves to `label` among the entries that are left in the group.
    pub(crate) fn go_to_label(&mut self, label: &str) -> bool {
        while !self.at_label() || self.label_at(self.position()) != label {
            if !(self.skip_item() && self.colon().is_ok() && self.skip_labelled_value()) {
                return false;
            }
        }
        true
    }

    /// Moves to the value that `label` has in the entries that come next, or in their overrides.
    pub(crate) fn go_to_entry(&mut self, label: &str) -> bool {
        let Ok(overrides) = self.take_any_overrides() else { return false };
        match overrides.iter().flatten().find(|it| it.labels().eq([label])) {
            Some(replaced) => self.go_to(replaced.value),
            None => {
                return self.open().is_ok()
                    && self.go_to_label(label)
                    && self.skip_item()
                    && self.colon().is_ok();
            }
        }
        true
    }
}
