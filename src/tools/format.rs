//! Lays out any text, with no type.

use crate::de::{Cursor, Position};
use crate::error::{Error, Result};
use crate::layout::{self, Blank, Pieces};
use crate::lexer::{self, LexError, Token, TokenKind, UnexpectedToken, quoted};
use crate::ser::Style;

const WIDTH: usize = 80;
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Lays out any text or case file as the terse writer would, in 80 columns. It needs no type.
///
/// Only white space changes. Comments, commas, blank lines between values and the kind of line end
/// stay, and formatting again changes nothing. A malformed text gets the error that reading gives.
///
/// ```
/// let text = "(filter ( get orders ) // cheap ones\n [(lt price 5)\n]\n)\n";
/// assert_eq!(lowertest::format(text)?, "(filter (get orders) // cheap ones\n  [(lt price 5)])\n");
/// # Ok::<(), lowertest::Error>(())
/// ```
pub fn format(text: &str) -> Result<String> {
    Style::new().format(text)
}

impl Style {
    /// As [`format()`], within this style's limits, and in its [width](Style::pretty) if it has one.
    pub fn format(&self, text: &str) -> Result<String> {
        let mut splitter = Splitter {
            text,
            cursor: Cursor::new(text, self.limits),
            pieces: Pieces::default(),
            openers: Vec::new(),
            line_end: None,
        };
        let last_blank = splitter.split().map_err(|error| hint_at_colours(error, text))?;
        let line_end = splitter.line_end.unwrap_or("\n");
        let body = layout::lay_out(splitter.pieces, 0, self.width.unwrap_or(WIDTH), line_end);
        let start = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
        let ends_line = !body.is_empty() && matches!(last_blank, Blank::LineBreaks(1..));
        Ok([start, &body, if ends_line { line_end } else { "" }].concat())
    }
}

/// Each of those opens a square bracket.
fn hint_at_colours(error: Error, text: &str) -> Error {
    if text.contains("\u{1b}[") {
        error.hint("the text holds a terminal's colour codes")
    } else {
        error
    }
}

struct Splitter<'a> {
    text: &'a str,
    /// Words the errors.
    cursor: Cursor<'a>,
    pieces: Pieces<'a>,
    openers: Vec<usize>,
    /// The first one outside quotes and comments.
    line_end: Option<&'static str>,
}

impl<'a> Splitter<'a> {
    /// Gives the white space at the end of the text.
    fn split(&mut self) -> Result<Blank> {
        let (mut end, mut last) = (0, "");
        loop {
            let token = self.up_to_equals(lexer::token(self.text, end), last);
            self.check(token)?;
            let blank = self.between(&self.text[end..token.start]);
            if token.kind == TokenKind::End {
                return Ok(blank);
            }
            self.pieces.push_token(token.kind, &self.text[token.span()], blank);
            (end, last) = (token.end, &self.text[token.span()]);
        }
    }

    /// In a definition, a quote may touch the `=`. `last` is the token before.
    fn up_to_equals(&self, token: Token, last: &str) -> Token {
        if token.kind != TokenKind::Error(LexError::TouchingQuote) || !self.openers.is_empty() {
            return token;
        }
        let Some((name, _)) = self.text[token.span()].split_once('=') else { return token };
        match lexer::exemplar_name(if name.is_empty() { last } else { name }) {
            Some(_) => Token { kind: TokenKind::Atom, end: token.start + name.len() + 1, ..token },
            None => token,
        }
    }

    /// Takes the commas and comments between two tokens. Gives the white space after them.
    fn between(&mut self, mut rest: &'a str) -> Blank {
        let mut blank = Blank::None;
        while let Some(first) = rest.chars().next() {
            let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| rest.starts_with(end));
            let len = match first {
                '/' => lexer::comment_len(rest),
                _ => line_end.map_or(first.len_utf8(), str::len),
            };
            if let '/' | ',' = first {
                self.pieces.push_blank(&rest[..len], blank);
                blank = Blank::None;
            } else {
                let so_far = if let Blank::LineBreaks(count) = blank { count } else { 0 };
                blank = Blank::LineBreaks(so_far + usize::from(line_end.is_some()));
                self.line_end = self.line_end.or(line_end);
            }
            rest = &rest[len..];
        }
        blank
    }

    /// Refuses what no type could read.
    fn check(&mut self, token: Token) -> Result<()> {
        let (bytes, opener) = (self.text.as_bytes(), self.openers.last().copied());
        let position = Position(token.start);
        match token.kind {
            TokenKind::Open => {
                let depth = self.cursor.guard.descend(self.openers.len());
                depth.map_err(|error| self.cursor.locate(error, position))?;
                self.openers.push(token.start);
            }
            TokenKind::Close
                if opener.is_some_and(|at| lexer::closer_of(bytes[at]) == bytes[token.start]) =>
            {
                self.openers.pop();
            }
            TokenKind::Quoted | TokenKind::Bytes => {
                // Bytes allow every escape that a string does.
                let decoded = quoted::decode(&self.text[token.span()], &mut Vec::new());
                decoded.map_err(|bad| self.cursor.bad_escape(bad, position))?;
            }
            TokenKind::Colon if opener.is_some() || self.is_in_path(token) => {}
            TokenKind::End if opener.is_none() => {}
            TokenKind::Atom => {}
            _ => {
                return Err(self
                    .cursor
                    .unexpected_token(UnexpectedToken { token, opener }, "a value"));
            }
        }
        Ok(())
    }

    /// Whether this colon is one of the two in `Kind::Int`.
    fn is_in_path(&self, colon: Token) -> bool {
        self.text[..colon.start].ends_with(':') || self.text[colon.end..].starts_with(':')
    }
}
