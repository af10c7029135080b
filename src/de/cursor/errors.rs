//! Says what the cursor found, and where. Nothing here runs until something fails.
//!
//! A value that fails is also skipped, so that whoever goes on starts at the next one.

use std::ops::Range;

use serde::de::Expected;

use crate::de::cursor::exemplars::exemplar_name;
use crate::de::cursor::scalars::is_reserved;
use crate::de::cursor::{Cursor, END, OVERRIDDEN, Position};
use crate::error::{Error, Kind, Location, Quote};
use crate::lexer::quoted::BadEscape;
use crate::lexer::{self, Flaw, Misfit, Token};

pub(crate) const SECOND_PAIR: &str = "a second pair of parentheses is probably missing: the first \
                                      belongs to the outer type, as in `((a b))`";

pub(crate) const ENUM_NAME: &str = "a variant is written without the name of its enum";

const COLON: &str = "only named fields and map keys take a colon; quote text that holds one";

impl<'de> Cursor<'de> {
    /// Puts `error` at the item at `position`, unless it has a place.
    #[cold]
    pub(crate) fn locate(&self, error: Error, position: Position) -> Error {
        if error.has_location() {
            return error;
        }
        let span = self.span_of(position);
        self.locate_span(error, position, span)
    }

    fn locate_span(&self, error: Error, position: Position, span: Range<usize>) -> Error {
        const MOST_USES: usize = 4;
        let mut error = error.at(self.location_of(span));
        let uses = std::iter::successors(self.use_of(position), |used| self.use_of(used.site));
        let mut uses: Vec<_> = uses.map(|used| (used.name, used.site)).collect();
        if uses.len() > MOST_USES {
            uses.drain(MOST_USES - 1..uses.len() - 1);
        }
        for (name, site) in uses {
            error = self.relate(error, &format!("`${name}` is used here"), site);
        }
        error
    }

    pub(crate) fn relate(&self, error: Error, caption: &str, position: Position) -> Error {
        error.related(caption.to_owned(), self.token_location(position))
    }

    fn token_location(&self, position: Position) -> Location {
        self.location_of(self.token_at(position).span())
    }

    fn location_of(&self, span: Range<usize>) -> Location {
        let mut lines = self.lines.get();
        let place = lines.location(self.whole, span);
        self.lines.set(lines);
        place
    }

    pub(crate) fn token_at(&self, position: Position) -> Token {
        lexer::token(self.whole, self.offset_of(position))
    }

    fn span_of(&self, position: Position) -> Range<usize> {
        let token = self.token_at(position);
        if token.kind == lexer::Kind::End {
            // Editors end a file with a line break, and the empty line after it shows nothing.
            let end = self.whole.trim_end().len();
            return end..end;
        }
        token.start..self.groups.item_end(self.whole, token.start).unwrap_or(token.end)
    }

    /// The item at `position` as typed.
    pub(crate) fn source_of(&self, position: Position) -> &'de str {
        &self.whole[self.span_of(position)]
    }

    /// Puts `error` at the item at `position`, and moves past that item.
    #[cold]
    pub(crate) fn skip_failed(&mut self, error: Error, position: Position) -> Error {
        let error = self.locate(error, position);
        self.go_to(position);
        self.skip_item();
        error
    }

    /// Leaves the group at `opener` after `error`.
    #[cold]
    pub(crate) fn leave_failed(&mut self, error: Error, opener: Position) -> Error {
        let bracket = self.whole.as_bytes()[self.offset_of(opener)];
        let closer = lexer::closer_of(bracket);
        let mut error = match *error.kind() {
            Kind::Stop(Some(found)) if found == closer => error.with_kind(Kind::Data),
            Kind::Stop(_) => self.unclosed(opener, self.position()),
            _ => self.locate(error, opener),
        };
        self.depth -= 1;
        self.go_to(opener);
        // Past a limit, skipping could mean a scan of the whole text for each level.
        if matches!(error.kind(), Kind::Limit) || !self.skip_item() {
            if error.is_data() {
                error = self.hint_at_unclosed(error, opener);
            }
            self.go_to(Position(self.whole.len()));
        }
        error
    }

    /// A forgotten bracket tends to show as an extra field, far from the end of the text.
    fn hint_at_unclosed(&self, error: Error, group: Position) -> Error {
        match lexer::check_item(self.whole, self.offset_of(group), |_, _| {}) {
            Err(Misfit { token, opener: Some(at) })
                if !error.has_related() && !matches!(token.kind, lexer::Kind::Flawed(_)) =>
            {
                self.relate(error, "this bracket is never closed", Position(at))
            }
            _ => error,
        }
    }

    pub(crate) fn unclosed(&self, opener: Position, stop: Position) -> Error {
        let bracket = self.whole.as_bytes()[self.offset_of(opener)];
        let (kind, found) = match self.source_of(stop) {
            "" => (Kind::Eof, "the end of the text".to_owned()),
            found => (Kind::Syntax, Quote(found).to_string()),
        };
        let message = format!("expected `{}`, found {found}", lexer::closer_of(bracket) as char);
        let opened = self.token_location(opener);
        let hint = format!(
            "the `{}` at line {} column {} is never closed",
            bracket as char, opened.line, opened.column
        );
        self.locate(Error::new(kind, message), stop).opened_at(opened).hint(hint)
    }

    pub(crate) fn misfit(&self, misfit: Misfit, expected: &str) -> Error {
        let (stop, kind) = (Position(misfit.token.start), misfit.token.kind);
        match misfit.opener {
            Some(at) if !matches!(kind, lexer::Kind::Flawed(_)) => {
                self.unclosed(Position(at), stop)
            }
            _ => {
                let error = self.found(misfit.token, &expected);
                self.locate(error, stop)
            }
        }
    }

    #[cold]
    pub(crate) fn not_closed(
        &mut self,
        error: Option<Error>,
        opener: Position,
        closer: u8,
    ) -> Error {
        let error = error.unwrap_or_else(|| self.unexpected(&format!("`{}`", closer as char)));
        self.leave_failed(error, opener)
    }

    #[cold]
    pub(crate) fn too_deep(&self, depth: usize) -> Error {
        let mut error = self.guard.refusal(depth);
        if depth > self.depth {
            error = error.hint("a type here contains itself without taking a token");
        }
        self.locate(error, self.position())
    }

    #[cold]
    pub(crate) fn no_colon(&mut self) -> Error {
        let error = self.unexpected("`:`");
        if matches!(error.kind(), Kind::Data) { error.with_kind(Kind::Syntax) } else { error }
    }

    /// The value at `position` has failed, perhaps because a colon cut it short, as in `12:30`.
    pub(crate) fn hint_at_colon(&self, error: Error, position: Position) -> Error {
        let token = self.token_at(position);
        match self.whole.as_bytes()[token.end..] {
            _ if token.kind != lexer::Kind::Atom || error.span() != token.span() => error,
            [b':', b':', ..] => error.hint(ENUM_NAME),
            [b':', ..] if !error.has_hint() => error.hint(COLON),
            _ => error,
        }
    }

    /// The next item is not the value that a visitor expects.
    #[cold]
    pub(crate) fn mismatch(&mut self, expected: &dyn Expected) -> Error {
        let error = self.unexpected(&expected.to_string());
        self.skip_item();
        error
    }

    #[cold]
    pub(crate) fn unexpected(&self, expected: &str) -> Error {
        if let Some(site) = self.next_overrides().first().map(|item| item.site) {
            let message =
                format!("cannot replace a field of {expected}, which has no named fields");
            return self.locate(Error::data(message), site);
        }
        let error = match self.byte {
            OVERRIDDEN => Error::data(format!("expected {expected}, found a `..$name`"))
                .hint("only a struct or a struct variant has fields to replace"),
            _ => self.found(self.token(), &expected),
        };
        self.locate(error, self.position())
    }

    fn found(&self, token: Token, expected: &dyn Expected) -> Error {
        let spelling = &self.whole[token.span()];
        let message = format!("expected {expected}, found {}", Quote(spelling));
        match token.kind {
            lexer::Kind::Flawed(flaw @ (Flaw::UnclosedQuote | Flaw::UnclosedComment)) => {
                Error::new(Kind::Eof, flaw.message())
            }
            lexer::Kind::Flawed(flaw) => Error::new(Kind::Syntax, flaw.message()),
            lexer::Kind::End => Error::new(
                Kind::Stop(None),
                format!("expected {expected}, found the end of the text"),
            ),
            lexer::Kind::Close => Error::new(Kind::Stop(spelling.bytes().next()), message),
            lexer::Kind::Colon => Error::new(Kind::Syntax, message).hint(COLON),
            lexer::Kind::Atom if self.depth > 0 && self.definition_ahead().is_some() => {
                Error::data("an exemplar can be defined only before a top-level value")
            }
            lexer::Kind::Atom if exemplar_name(spelling).is_some() => self.undefined(spelling),
            lexer::Kind::Atom if is_reserved(spelling) => Error::data(format!(
                "{message}, which is reserved; quote it if it is text (comments start with `//`)"
            )),
            lexer::Kind::Atom if looks_like_rust(spelling, &self.whole[token.end..]) => {
                Error::data(message).hint(
                    "a variant's name goes inside its parentheses, and a struct's is left out",
                )
            }
            _ => Error::data(message),
        }
    }

    /// The next item is one more than `owner` takes.
    #[cold]
    pub(crate) fn extra(&self, what: &str, limit: &str, opener: Position) -> Error {
        let is_value = match self.token().kind {
            lexer::Kind::Atom => !is_reserved(self.spelling()),
            lexer::Kind::Open | lexer::Kind::Quoted | lexer::Kind::Bytes => true,
            _ => false,
        };
        let error = if is_value {
            let found = Quote(self.source_of(self.position()));
            self.locate(
                Error::new(Kind::TooMany, format!("too many {what}: {limit}, found {found}")),
                self.position(),
            )
        } else {
            self.unexpected(&format!("no more {what}"))
        };
        if self.last_bare > opener { error.hint(SECOND_PAIR) } else { error }
    }

    /// Whether `error` is about the last struct or variant that had no parentheses.
    pub(crate) fn is_at_last_bare(&self, error: &Error) -> bool {
        let bare = self.last_bare.0.checked_sub(1).map(Position);
        bare.is_some_and(|bare| self.offset_of(bare) == error.span().start)
    }

    /// Moves to the end of the enclosing group, as far as whole items reach.
    pub(crate) fn skip_rest(&mut self) {
        while self.skip_item() || (self.byte == b':' && self.colon().is_ok()) {}
    }

    #[cold]
    pub(crate) fn trailing(&self) -> Error {
        let error = match self.token().kind {
            lexer::Kind::Close => Error::new(
                Kind::Syntax,
                format!("{} closes nothing after the value", Quote(self.spelling())),
            ),
            _ if self.definition_ahead().is_some() => {
                Error::new(Kind::Syntax, "an exemplar is defined after the last value")
            }
            _ => self.unexpected("the end of the text").with_kind(Kind::Syntax),
        };
        let error = self.locate(error, self.position());
        if self.last_bare == Position(0) || self.byte == END {
            return error;
        }
        error.hint("a struct or a variant without parentheses takes no further items")
    }

    /// `position` is the start of the token that holds the escape.
    #[cold]
    pub(crate) fn bad_escape(&self, bad: BadEscape, position: Position) -> Error {
        let start = self.offset_of(position);
        let span = start + bad.span.start..start + bad.span.end;
        let message = format!("the escape {} {}", Quote(&self.whole[span.clone()]), bad.reason);
        self.locate_span(Error::data(message), position, span)
    }

    /// The value in an `Option` has failed.
    #[cold]
    pub(crate) fn hint_at_null(&self, error: Error, position: Position) -> Error {
        let token = self.token_at(position);
        let is_group = token.kind == lexer::Kind::Open;
        let head = if is_group { lexer::token(self.whole, token.end) } else { token };
        match self.whole[head.span()].to_lowercase().as_str() {
            "none" | "nil" | "null" if !is_group => error.hint("write `null` for `None`"),
            "some" => error.hint("write the value itself for `Some`, and `null` for `None`"),
            _ => error,
        }
    }
}

/// `Disc(2)` or `Point { x: 1 }`, as `Debug` prints them.
fn looks_like_rust(atom: &str, rest: &str) -> bool {
    rest.starts_with(['(', '{']) || (atom.starts_with(char::is_uppercase) && rest.starts_with(" {"))
}
