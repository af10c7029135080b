//! The likely mistake behind an error, going by the text round it.

use super::{Cursor, Delimiters, Form};
use crate::de::path::{Owner, Position};
use crate::error::{Error, Kind, Quote};
use crate::lexer::{self, Token, number};
use crate::serde_internals::wants_fields;

pub(crate) const SECOND_PAIR: &str = "a second pair of parentheses is probably missing: the first \
    belongs to the outer type, as in `((a b))`, unless `Syntax::inline` does away with it";

pub(super) const COLON: &str =
    "only named fields and map keys take a colon; quote text that holds one";

pub(crate) const BY_POSITION: &str = "serde reads this from its buffer, where a struct needs labels; `to_string` \
    cannot always see that, but `to_string_terse` and `to_string_checked` can";

pub(crate) const WITHOUT_TYPE: &str = "where serde gives no type, write a struct as \
    `{label: value}`, a variant as `(Variant value)`, and an untagged variant or a `Value` as its content";

pub(super) const ELLIPSIS: &str = "a `..` in `Debug` output stands for fields that it does not show; \
    write those in its place, or delete it if they have defaults";

const SEEN_THROUGH: &str =
    "serde sees through a `transparent` struct, a `Reverse` or a `Cell`: write its content alone";

const SKIPPED: &str = "if `to_string` wrote this, the type skips a field only when it is read; \
    `to_string_terse` and `to_string_checked` allow for that";

impl Cursor<'_> {
    /// The value at `position` has failed, perhaps because a colon cut it short, as in `12:30`.
    pub(crate) fn hint_at_colon(&self, error: Error, position: Position) -> Error {
        let token = self.token_at(position);
        let is_cut =
            token.kind == lexer::TokenKind::Atom && self.whole[token.end..].starts_with(':');
        if is_cut && error.span() == token.span() && !error.has_hint() {
            error.hint(COLON)
        } else {
            error
        }
    }

    /// Only the text tells whether it was an escape that kept a `&str` from borrowing.
    pub(crate) fn hint_at_line_end(&self, error: Error) -> Error {
        let source = self.whole.get(error.span()).unwrap_or_default();
        if !matches!(error.kind(), Kind::NotBorrowed) || !source.contains("\r\n") {
            return error;
        }
        let message = "this text has a CRLF line end, which reads as LF, so `&str` cannot borrow \
                       it; use `String` or `Cow<str>`, or save the file with LF";
        error.reworded(message.to_owned())
    }

    /// The value at `start` has failed in serde's buffer, perhaps as it has a struct by position.
    pub(crate) fn hint_at_writer(&self, error: Error, start: Position) -> Error {
        let (text, outer) = (self.whole, self.offset_of(start));
        let first = lexer::token(text, outer);
        if text[outer..].starts_with(char::is_uppercase) && text[first.end..].starts_with('(') {
            return error.hint(WITHOUT_TYPE);
        }
        // An adapter may pass on nothing but the words of its errors.
        let is_hidden = !error.has_location() && !error.is_short() && wants_fields(error.message());
        if is_hidden && self.source_of(start).contains('(') {
            return error.needs_labels(&[], false).hint(BY_POSITION);
        }
        // A field alone has lost its parentheses in the buffer.
        let (before, item) = text.split_at_checked(error.span().start).unwrap_or_default();
        let is_positional = item.starts_with('(') || before.ends_with('(');
        // This is the reader's own error about a struct with `flatten`, which every writer labels.
        let is_written = is_positional && !error.message().starts_with("expected ");
        if is_written && error.asks_for_labels() { error.hint(BY_POSITION) } else { error }
    }

    /// The value in an `Option` has failed.
    pub(super) fn hint_at_null(&self, error: Error, position: Position) -> Error {
        let token = self.token_at(position);
        let is_group = token.kind == lexer::TokenKind::Open;
        let head = if is_group { lexer::token(self.whole, token.end) } else { token };
        match self.whole[head.span()].to_lowercase().as_str() {
            "none" | "nil" | "null" if !is_group => error.hint("write `null` for `None`"),
            "some" => error.hint("write the value itself or `Some(value)`, and `null` for `None`"),
            _ => error,
        }
    }

    /// `token` does not fit, perhaps because it is Rust, or the group of a name that fitted.
    pub(super) fn hint_at_rust(&self, error: Error, token: Token) -> Error {
        let (spelling, after) = (&self.whole[token.span()], &self.whole[token.end..]);
        let before = self.marks.bare_text.map(|at| self.token_at(at));
        let is_named_group = match token.kind {
            lexer::TokenKind::Atom => {
                after.starts_with(['(', '{'])
                    || (spelling.starts_with(char::is_uppercase) && after.starts_with(" {"))
            }
            lexer::TokenKind::Open => before.is_some_and(|name| {
                let is_spaced = self.whole[name.span()].starts_with(char::is_uppercase)
                    && self.whole.get(name.end..token.end) == Some(" {");
                name.end == token.start || is_spaced
            }),
            _ => false,
        };
        let suffix = spelling.rfind(['i', 'u', 'f']).map(|at| spelling.split_at(at));
        match suffix {
            _ if is_named_group => {
                let error = error.hint(
                    "a name opens a group only if it is `Some`, that of the struct that is wanted, \
                     or a variant with fields",
                );
                if self.has_one_field(token) { error.hint(SEEN_THROUGH) } else { error }
            }
            Some((digits, suffix))
                if matches!(&suffix[1..], "8" | "16" | "32" | "64" | "128" | "size")
                    && number::untyped(digits).is_ok() =>
            {
                error.hint(format!("drop the suffix {}: the type gives the width", Quote(suffix)))
            }
            _ => error,
        }
    }

    /// Whether the group that starts with `token`, or after it, holds one value.
    fn has_one_field(&self, token: Token) -> bool {
        let next = |token: Token| lexer::token(self.whole, token.end);
        let first = next(if token.kind == lexer::TokenKind::Open { token } else { next(token) });
        let value =
            if next(first).kind == lexer::TokenKind::Colon { next(next(first)) } else { first };
        let end = self.item_end_in(self.whole, value.start);
        end.is_some_and(|end| lexer::token(self.whole, end).kind == lexer::TokenKind::Close)
    }

    /// The next item is one too many in the group at `opener`.
    pub(super) fn hint_at_extra(&self, error: Error, opener: Position) -> Error {
        let text = self.marks.bare_text.map(|at| self.token_at(at));
        let is_next_word = |text: &Token| {
            self.token().kind == lexer::TokenKind::Atom
                && self.whole.get(text.end..self.at) == Some(" ")
        };
        let mut error = match text.filter(is_next_word) {
            Some(text) => error.hint(format!(
                "quote text that holds a blank: {}",
                Quote(&format!("\"{}\"", &self.whole[text.start..self.token().end]))
            )),
            None => error,
        };
        if let Some(bare) = self.marks.bare.filter(|&bare| bare > opener) {
            error = error.hint(self.missing_pair(bare, "the value that starts with"));
        }
        error
    }

    /// The struct at `start` has too many fields in a text that `to_string` could have written: one
    /// line with no sign of a forgotten pair, and no atom but numbers, keywords and exact names.
    pub(crate) fn hint_at_skipped(&self, error: Error, start: Position) -> Error {
        let (source, is_bare) =
            (self.source_of(start), self.marks.bare_text.is_some() || self.marks.bare.is_some());
        if is_bare || !matches!(error.kind(), Kind::TooMany) || source.contains('\n') {
            return error;
        }
        for token in lexer::tokens(source) {
            let spelling = &source[token.span()];
            let is_written = token.kind != lexer::TokenKind::Atom
                || spelling
                    .starts_with(|c: char| c.is_uppercase() || c.is_ascii_digit() || c == '-')
                || matches!(spelling, "null" | "true" | "false" | "inf");
            if !is_written {
                return error;
            }
        }
        error.hint(SKIPPED)
    }

    /// The item at `bare` has no parentheses, and is followed by what look like its further fields.
    fn missing_pair(&self, bare: Position, what: &str) -> String {
        if self.whole[..self.offset_of(bare)].trim_end().ends_with('(') {
            return SECOND_PAIR.to_owned();
        }
        let source = self.source_of(bare);
        format!("the parentheses are probably missing round {what} {}", Quote(source))
    }

    /// Whether `error` is about the last struct or variant that had no parentheses.
    pub(crate) fn is_at_last_bare(&self, error: &Error) -> bool {
        self.marks.bare.is_some_and(|bare| self.offset_of(bare) == error.span().start)
    }

    /// Adds the likely reason why a struct or a variant without parentheses lacks a field.
    pub(crate) fn hint_at_parentheses(&self, error: Error, owner: Owner, of: Delimiters) -> Error {
        let start = self.offset_of(of.start);
        let source = &self.whole[self.token_at(of.start).span()];
        let is_short = error.is_short();
        let follows_opener = self.whole[..start].trim_end().ends_with('(');
        let is_followed = !self.at_stop();
        match of.form {
            Form::Empty if is_short && owner.variant.is_some() => {
                let is_rust = self.whole[start + source.len()..].starts_with(['(', '{']);
                if follows_opener && is_followed && !is_rust {
                    error.hint(SECOND_PAIR)
                } else {
                    error.hint(format!("a variant with fields goes in parentheses: `({source} …)`"))
                }
            }
            Form::Bare if is_followed && self.depth > 0 && (is_short || self.byte == b':') => {
                error.hint(self.missing_pair(of.start, &format!("{owner}, which starts with")))
            }
            Form::Bare if is_short || (source == "[" && !error.has_hint()) => error
                .hint(format!("without parentheses, {owner} takes one item, as its first field")),
            _ => error,
        }
    }
}
