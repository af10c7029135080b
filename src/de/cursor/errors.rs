//! Says what the cursor found, and where. Nothing here runs until something fails.
//!
//! A value that fails is also skipped, so that whoever goes on starts at the next one.

use std::ops::Range;

use serde::de::Expected;

use super::hints::{COLON, ELLIPSIS};
use super::{Cursor, END, OVERRIDDEN, Omission};
use crate::de::path::{PathSegment, Position};
use crate::error::{Error, Kind, Location, Quote, Result, Step};
use crate::lexer::is_reserved;
use crate::lexer::quoted::{self, BadEscape};
use crate::lexer::{self, LexError, Token, UnexpectedToken};

impl<'de> Cursor<'de> {
    /// Puts `error` at the item at `position`, unless it has a location.
    #[cold]
    pub(crate) fn locate(&self, error: Error, position: Position) -> Error {
        if error.has_location() || self.omission != Omission::No {
            return error;
        }
        let span = self.span_of(position);
        match self.ambiguities.as_ref().and_then(|ambiguities| ambiguities.not_fields.as_ref()) {
            Some((group, first)) if group.contains(&span.start) => first.clone(),
            _ => self.locate_span(error, position, span),
        }
    }

    fn locate_span(&self, error: Error, position: Position, span: Range<usize>) -> Error {
        const MOST_USES: usize = 4;
        let mut error = error.at(self.location_of(span));
        let mut uses: Vec<_> = self.with_uses(position).filter_map(|at| self.use_of(at)).collect();
        if uses.len() > MOST_USES {
            uses.drain(MOST_USES - 1..uses.len() - 1);
        }
        for used in uses {
            error = self.relate(error, &format!("`${}` is used here", used.name), used.site);
        }
        error
    }

    pub(crate) fn relate(&self, error: Error, caption: &str, position: Position) -> Error {
        error.related(caption.to_owned(), self.location_of(self.token_at(position).span()))
    }

    fn location_of(&self, span: Range<usize>) -> Location {
        let appendix = self.definitions.as_ref().and_then(|known| known.appendix.as_ref());
        if let Some(location) = appendix.and_then(|it| it.location(span.clone())) {
            return location;
        }
        let mut lines = self.scans.lines.get();
        let location = lines.location(self.whole, span);
        self.scans.lines.set(lines);
        location
    }

    pub(crate) fn token_at(&self, position: Position) -> Token {
        let (offset, own) = (self.offset_of(position), self.own_text());
        lexer::token(if offset <= own.len() { own } else { self.whole }, offset)
    }

    pub(super) fn span_of(&self, position: Position) -> Range<usize> {
        let token = self.token_at(position);
        if token.kind == lexer::TokenKind::End {
            // Editors end a file with a line break, and the empty line after it shows nothing.
            let end = self.own_text().trim_end().len();
            return end..end;
        }
        let text = Some(self.text_of(position)).filter(|text| token.start < text.len());
        let end = self.item_end_in(text.unwrap_or(self.whole), token.start);
        token.start..end.unwrap_or(token.end)
    }

    /// The item at `position` as typed.
    pub(crate) fn source_of(&self, position: Position) -> &'de str {
        &self.whole[self.span_of(position)]
    }

    /// The text of the item at `outer` before and after `inner`. If that is long or lies elsewhere,
    /// just the place.
    pub(crate) fn text_round(
        &self,
        outer: Position,
        inner: Range<Position>,
    ) -> Result<[&'de str; 2], Position> {
        const LONGEST: usize = 64;
        let (span, start) = (self.span_of(outer), self.offset_of(inner.start));
        let end = self.offset_of(inner.end).min(span.end);
        let short = |range| {
            self.whole.get(range).filter(|text: &&str| text.len() <= LONGEST && !text.contains('$'))
        };
        short(span.start..start).zip(short(end..span.end)).map(Into::into).ok_or(inner.start)
    }

    pub(crate) fn label_at(&self, position: Position) -> String {
        let source = self.source_of(position);
        match self.token_at(position).kind {
            lexer::TokenKind::Quoted => quoted::text(source).unwrap_or(source.into()).into(),
            _ => source.to_owned(),
        }
    }

    /// Gives an error in the part at `position` a location, if it lacks one, and its next step.
    #[cold]
    pub(crate) fn annotate(&self, error: Error, position: Position, part: PathSegment) -> Error {
        let error = self.hint_at_line_end(self.locate(error, position));
        match part {
            PathSegment::Key(_) => error,
            _ => self.step_out(self.hint_at_colon(error, position), part),
        }
    }

    pub(crate) fn step_out(&self, error: Error, part: PathSegment) -> Error {
        match part {
            PathSegment::Whole | PathSegment::Key(_) => error,
            PathSegment::Index(index) => error.inside(Step::Index(index)),
            PathSegment::Entry(key) => error.inside(Step::key(self.source_of(key))),
            PathSegment::Overridden(label) => error.inside(Step::key(label)),
            PathSegment::Only(owner) => owner.claim(error),
            PathSegment::Unnamed(owner, index) => {
                let error = error.reading(format_args!("field {index} of {owner}"));
                owner.claim(error.inside(Step::Index(index)))
            }
            PathSegment::Positional(owner, names, index) => {
                owner.claim_field(error, names.at(index).unwrap_or_default())
            }
            PathSegment::Named(owner, name) => owner.claim_field(error, name),
            PathSegment::Labelled(owner, label) => owner.claim_field(error, &self.label_at(label)),
        }
    }

    /// Puts `error` at the item at `position`, and moves past that item.
    #[cold]
    pub(crate) fn skip_failed(&mut self, error: Error, position: Position) -> Error {
        let error = self.locate(error, position);
        self.go_to(position);
        self.skip_item();
        error
    }

    /// Leaves the group at `start` after `error`.
    #[cold]
    pub(crate) fn leave_failed(&mut self, error: Error, start: Position) -> Error {
        let opener = self.opener_of(start);
        let closer = lexer::closer_of(self.whole.as_bytes()[self.offset_of(opener)]);
        let mut error = match *error.kind() {
            Kind::Stop(Some(found)) if found == closer => error.with_kind(Kind::Data),
            Kind::Stop(_) => self.unclosed(opener, self.position()),
            _ => self.locate(error, start),
        };
        self.depth -= 1;
        self.leave_rust();
        self.go_to(opener);
        // Past a limit, skipping could mean a scan of the whole text for each level.
        if matches!(error.kind(), Kind::Limit) || !self.skip_item() {
            if error.is_data() {
                error = self.hint_at_unclosed(error, opener);
            }
            self.go_to(Position(self.own_text().len()));
        }
        error
    }

    /// A forgotten bracket tends to show as an extra field, far from the end of the text.
    fn hint_at_unclosed(&self, error: Error, group: Position) -> Error {
        match lexer::check_item(self.whole, self.offset_of(group), |_, _| {}) {
            Err(UnexpectedToken { token, opener: Some(at) })
                if !error.has_related() && !matches!(token.kind, lexer::TokenKind::Error(_)) =>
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
        let opened = self.location_of(self.token_at(opener).span());
        let hint = format!(
            "the `{}` at line {} column {} is never closed",
            bracket as char, opened.line, opened.column
        );
        self.locate(Error::new(kind, message), stop).opened_at(opened).hint(hint)
    }

    pub(crate) fn unexpected_token(&self, unexpected: UnexpectedToken, expected: &str) -> Error {
        let (stop, kind) = (Position(unexpected.token.start), unexpected.token.kind);
        match unexpected.opener {
            Some(at) if !matches!(kind, lexer::TokenKind::Error(_)) => {
                self.unclosed(Position(at), stop)
            }
            _ => self.locate(self.found(unexpected.token, expected), stop),
        }
    }

    #[cold]
    pub(super) fn not_closed(&mut self, opener: Position, closer: u8) -> Error {
        let error = self.unexpected(&format!("`{}`", closer as char));
        self.leave_failed(error, opener)
    }

    #[cold]
    pub(super) fn too_deep(&self, depth: usize) -> Error {
        let mut error = self.guard.refusal(depth);
        if depth > self.depth {
            error = error.hint("a type here contains itself without taking a token");
        }
        self.locate(error, self.position())
    }

    /// No colon comes next, or one that touches a slash.
    #[cold]
    pub(super) fn odd_colon(&mut self) -> Result<()> {
        if self.byte == b':' {
            return self.refuse_url(self.at);
        }
        let mut error = self.unexpected("`:`");
        if self.whole[..self.at].trim_end().ends_with("..") {
            error = error.hint(ELLIPSIS);
        }
        if self.spelling().starts_with('=') {
            error = error.hint("a key takes a colon, not `=`");
        }
        Err(if matches!(error.kind(), Kind::Data) { error.with_kind(Kind::Syntax) } else { error })
    }

    /// `https://example.com` would be a key and a comment, and the next line its value.
    pub(super) fn refuse_url(&self, colon: usize) -> Result<()> {
        let (before, after) = (&self.text[..colon], &self.text[colon + 1..]);
        let scheme = before.trim_end_matches(|c: char| c.is_alphanumeric() || "+-.".contains(c));
        let host = after.strip_prefix("//").and_then(|rest| rest.split(char::is_whitespace).next());
        let Some(host) = host.filter(|host| !host.is_empty() && scheme.len() < colon) else {
            return Ok(());
        };
        let span = scheme.len()..colon + "://".len() + host.len();
        let message = format!(
            "{} would be a key and a comment; quote it, or put a blank before the comment",
            Quote(&self.text[span.clone()])
        );
        Err(self.locate_span(Error::new(Kind::Syntax, message), Position(colon + self.shift), span))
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
        if self.omission != Omission::No {
            return Error::data("");
        }
        if let Some(first) = self.next_overrides().first() {
            let message =
                format!("cannot replace a field of {expected}, which has no named fields");
            return self.locate(Error::data(message), first.site);
        }
        let error = match self.byte {
            _ if self.at_vacancy() => Error::data(format!(
                "cannot replace a part of {expected} that is `null` or left out"
            ))
            .hint("give the whole value"),
            OVERRIDDEN => Error::data(format!("expected {expected}, found a `..$name`"))
                .hint("only a struct or a struct variant has fields to replace"),
            _ => self.found(self.token(), expected),
        };
        self.locate(error, self.position())
    }

    fn found(&self, token: Token, expected: &str) -> Error {
        let spelling = &self.whole[token.span()];
        let message = format!("expected {expected}, found {}", Quote(spelling));
        match token.kind {
            lexer::TokenKind::Error(
                flaw @ (LexError::UnclosedQuote | LexError::UnclosedComment),
            ) => Error::new(Kind::Eof, flaw.message()),
            lexer::TokenKind::Error(flaw) => Error::new(Kind::Syntax, flaw.message()),
            lexer::TokenKind::End => Error::new(
                Kind::Stop(None),
                format!("expected {expected}, found the end of the text"),
            ),
            lexer::TokenKind::Close => Error::new(Kind::Stop(spelling.bytes().next()), message),
            lexer::TokenKind::Colon => Error::new(Kind::Syntax, message).hint(COLON),
            lexer::TokenKind::Atom if self.depth > 0 && self.definition_ahead().is_some() => {
                Error::data("an exemplar can be defined only before a top-level value")
            }
            lexer::TokenKind::Atom if lexer::exemplar_name(spelling).is_some() => {
                self.undefined(spelling)
            }
            lexer::TokenKind::Atom if is_reserved(spelling) => Error::data(format!(
                "{message}, which is reserved; quote it if it is text (comments start with `//`)"
            )),
            _ => self.hint_at_rust(Error::data(message), token),
        }
    }

    /// Whether an atom such as `#2` comes next. A mark by itself is more likely meant as a comment.
    fn at_hooks_atom(&self) -> bool {
        let atom = self.spelling();
        is_reserved(atom)
            && lexer::exemplar_name(atom).is_none()
            && atom.ends_with(char::is_alphanumeric)
    }

    /// The next item is one more than the group at `opener` takes.
    #[cold]
    pub(crate) fn extra(&self, what: &str, limit: &str, opener: Position) -> Error {
        let is_value = match self.token().kind {
            lexer::TokenKind::Atom => !is_reserved(self.spelling()) || self.at_hooks_atom(),
            lexer::TokenKind::Open | lexer::TokenKind::Quoted | lexer::TokenKind::Bytes => true,
            _ => false,
        };
        let error = if is_value {
            let found = Quote(self.source_of(self.position()));
            let error =
                Error::new(Kind::TooMany, format!("too many {what}: {limit}, found {found}"));
            self.locate(error, self.position())
        } else {
            self.unexpected(&format!("no more {what}"))
        };
        self.hint_at_extra(error, opener)
    }

    /// Moves to the end of the enclosing group, as far as whole items reach.
    pub(crate) fn skip_rest(&mut self) {
        while self.skip_item() || (self.byte == b':' && self.colon().is_ok()) {}
    }

    /// Refuses what is left of `Name(…)` or `A::b` after a value that was read out of its turn, where
    /// a label or a closer has to follow.
    pub(crate) fn refuse_leftover(&self) -> Result<()> {
        match self.byte {
            b'(' | b'{' | b':' | OVERRIDDEN => Err(self.unexpected("the end of the value")),
            _ => Ok(()),
        }
    }

    #[cold]
    pub(crate) fn trailing(&self) -> Error {
        let error = match self.token().kind {
            lexer::TokenKind::Close => Error::new(
                Kind::Syntax,
                format!("{} closes nothing after the value", Quote(self.spelling())),
            ),
            _ if self.definition_ahead().is_some() => {
                Error::new(Kind::Syntax, "an exemplar is defined after the last value")
            }
            _ if self.at_hooks_atom() => {
                let message =
                    format!("expected the end of the text, found {}", Quote(self.spelling()));
                Error::new(Kind::Syntax, message)
            }
            _ => self.unexpected("the end of the text").with_kind(Kind::Syntax),
        };
        let error = self.locate(error, self.position());
        if self.marks.bare.is_none() || self.byte == END || error.has_hint() {
            return error;
        }
        error.hint("a struct or a variant without parentheses takes no further items")
    }

    /// `position` is the start of the token that holds the escape.
    #[cold]
    pub(crate) fn bad_escape(&self, bad: BadEscape, position: Position) -> Error {
        let start = self.offset_of(position);
        let span = start + bad.span.start..start + bad.span.end;
        let message =
            format!("the {} {} {}", bad.what, Quote(&self.whole[span.clone()]), bad.reason);
        self.locate_span(Error::data(message), position, span)
    }
}
