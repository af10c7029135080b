//! Splits text into tokens: a kind and a span, decoded only when a type asks.
//!
//! The logos grammar in `lexer/grammar.rs` defines the tokens, and [`generated`] is what logos makes
//! of it. [`fast`] holds short cuts for the common ones, which either agree with it or decline.

mod adapter;
mod callbacks;
pub(crate) mod fast;
#[rustfmt::skip]
#[allow(unused, non_snake_case, clippy::all)]
mod generated;
pub(crate) mod indented;
mod lookahead;
pub(crate) mod number;
pub(crate) mod quoted;
pub(crate) mod swar;
#[cfg(test)]
mod tests;

use std::ops::Range;

use logos::Logos;

use self::generated::Lexeme;
pub(crate) use self::lookahead::{Lookahead, UnexpectedToken, check_item};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Open,
    Close,
    Colon,
    Atom,
    Quoted,
    Bytes,
    Error(LexError),
    End,
}

/// Why a piece of text is no token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LexError {
    /// The only characters that no rule matches.
    #[default]
    CurlyQuote,
    TouchingQuote,
    UnclosedQuote,
    UnclosedComment,
}

/// What logos finds at `at`, and where it ends.
fn lexeme(text: &str, at: usize) -> Option<(Result<Lexeme, LexError>, usize)> {
    let mut lexer = Lexeme::lexer(&text[at..]);
    let lexeme = lexer.next()?;
    let mut end = at + lexer.span().end;
    // Logos cannot look ahead, so an atom may have taken the first half of `//` or `/*`.
    if lexeme == Ok(Lexeme::Atom) && starts_comment(text, end - 1) {
        end -= 1;
    }
    Some((lexeme, end))
}

/// The first token at or after `at`, by logos alone.
fn defined_token(text: &str, at: usize) -> Token {
    let mut start = at;
    loop {
        let Some((found, end)) = lexeme(text, start) else {
            return Token { kind: TokenKind::End, start, end: start };
        };
        let before_quote = text[end..].starts_with(['"', '\'']);
        let before_atom = || matches!(lexeme(text, end), Some((Ok(Lexeme::Atom), _)));
        let kind = match found {
            Ok(Lexeme::Blank) => {
                start = end;
                continue;
            }
            Ok(Lexeme::Open) => TokenKind::Open,
            Ok(Lexeme::Close) => TokenKind::Close,
            Ok(Lexeme::Colon) => TokenKind::Colon,
            Ok(Lexeme::Atom) if before_quote => TokenKind::Error(LexError::TouchingQuote),
            Ok(Lexeme::Atom) if text[end..].starts_with(CURLY_QUOTES) => {
                return defined_token(text, end).starting_at(start);
            }
            Ok(Lexeme::Atom) => TokenKind::Atom,
            Ok(Lexeme::Quoted | Lexeme::Bytes) if before_atom() => {
                TokenKind::Error(LexError::TouchingQuote)
            }
            Ok(Lexeme::Quoted) => TokenKind::Quoted,
            Ok(Lexeme::Bytes) => TokenKind::Bytes,
            Err(error) => TokenKind::Error(error),
        };
        return Token {
            kind,
            start,
            end: end + usize::from(before_quote && found == Ok(Lexeme::Atom)),
        };
    }
}

const CURLY_QUOTES: [char; 4] = ['‘', '’', '“', '”'];

/// The first token at or after `at`.
#[inline]
pub(crate) fn token(text: &str, at: usize) -> Token {
    match fast::token(text.as_bytes(), at) {
        Some(token) => token,
        None => defined_token(text, at),
    }
}

/// The tokens of `text`, without its end.
pub(crate) fn tokens(text: &str) -> Tokens<'_> {
    Tokens { text, at: 0 }
}

pub(crate) struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let token = token(self.text, self.at);
        self.at = token.end;
        if token.end > token.start { Some(token) } else { None }
    }
}

/// Where the first token at or after `at` starts.
pub(crate) fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        at = fast::skip_blanks(text.as_bytes(), at);
        let may_be_blank = !text.as_bytes().get(at).is_none_or(u8::is_ascii);
        if !may_be_blank && !starts_comment(text, at) {
            return at;
        }
        match lexeme(text, at) {
            Some((Ok(Lexeme::Blank), end)) => at = end,
            _ => return at,
        }
    }
}

/// The length of the comment that `text` starts with.
#[inline]
pub(crate) fn comment_len(text: &str) -> usize {
    lexeme(text, 0).map_or(text.len(), |(_, end)| end)
}

pub(crate) fn starts_comment(text: &str, at: usize) -> bool {
    matches!(text.as_bytes()[at..], [b'/', b'/' | b'*', ..])
}

/// The name in `$name` or `..$name`. `$1` is an ordinary atom, which a hook may take.
pub(crate) fn exemplar_name(atom: &str) -> Option<&str> {
    let name = atom.strip_prefix("..").unwrap_or(atom).strip_prefix('$')?;
    name.starts_with(|c: char| c.is_alphabetic() || c == '_').then_some(name)
}

/// Whether `atom` is kept for extensions and exemplars, or looks like another language's comment.
pub(crate) fn is_reserved(atom: &str) -> bool {
    matches!(atom.as_bytes(), [b'#' | b';' | b'$', ..] | [b'.', b'.', b'$', ..])
}

/// The bracket that closes `opener`.
pub(crate) const fn closer_of(opener: u8) -> u8 {
    match opener {
        b'(' => b')',
        b'[' => b']',
        _ => b'}',
    }
}

impl Token {
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }

    fn starting_at(self, start: usize) -> Self {
        Token { start, ..self }
    }
}

impl LexError {
    pub fn message(self) -> &'static str {
        match self {
            LexError::CurlyQuote => {
                "a curly quote stands outside quoted text; use a straight quote"
            }
            LexError::TouchingQuote => {
                "a quote touches an atom; quote the whole text, or put a blank between them"
            }
            LexError::UnclosedQuote => "this quote is never closed",
            LexError::UnclosedComment => "this comment is never closed",
        }
    }
}
