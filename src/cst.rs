//! A text as its tokens, brackets and comments, with no type and with nothing lost.
//!
//! It groups no further than brackets do: only a type tells whether `[Line { n: 1 }]` has one item
//! or two. `from_str` never builds it.

// All here is `#[inline]`, so that only a build that uses it compiles it.

mod item;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use self::item::{Definitions, Document, Item, Items};
use crate::lexer::{self, TokenKind, UnexpectedToken};

pub(crate) struct Cst<'t> {
    pub text: &'t str,
    /// Where the user's text ends. What follows are definitions from elsewhere, which count as earlier.
    pub own_end: usize,
    tokens: Vec<Token>,
}

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: Kind,
    start: u32,
    end: u32,
    /// The index of an opener's closer. Any other token has its own, unless it has been joined.
    last: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Open,
    Close,
    Colon,
    Atom,
    Quoted,
    Bytes,
    Comma,
    Comment,
}

/// Why no type could read a text. `de::split` puts it into words.
#[derive(Debug)]
pub(crate) enum Flaw {
    Unexpected(UnexpectedToken),
    /// The bracket at this offset is past the limit.
    TooDeep(usize),
    TooLong,
}

impl Token {
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn last(&self) -> usize {
        self.last as usize
    }

    /// Whether the reader takes it for white space.
    #[inline]
    pub fn is_blank(&self) -> bool {
        matches!(self.kind, Kind::Comma | Kind::Comment)
    }
}

impl<'t> Cst<'t> {
    /// Leaves room in 32 bits for the columns of any text.
    pub const LONGEST: usize = 1 << 30;

    #[inline]
    pub fn parse(text: &'t str, most_levels: usize) -> Result<Self, Flaw> {
        if text.len() > Self::LONGEST {
            return Err(Flaw::TooLong);
        }
        let mut cst = Cst { text, own_end: text.len(), tokens: Vec::new() };
        let (mut open, mut end) = (Vec::new(), 0);
        loop {
            let token = if open.is_empty() { cst.top_token(end) } else { lexer::token(text, end) };
            cst.push_blanks(end..token.start);
            let opener = open.last().map(|&at: &usize| cst.tokens[at].span().start);
            let closes = |at| lexer::closer_of(text.as_bytes()[at]) == text.as_bytes()[token.start];
            let kind = match token.kind {
                TokenKind::Open if open.len() < most_levels => Kind::Open,
                TokenKind::Open => return Err(Flaw::TooDeep(token.start)),
                TokenKind::Close if opener.is_some_and(closes) => Kind::Close,
                TokenKind::Colon if opener.is_some() || is_in_path(text, token) => Kind::Colon,
                TokenKind::Atom => Kind::Atom,
                TokenKind::Quoted => Kind::Quoted,
                TokenKind::Bytes => Kind::Bytes,
                TokenKind::End if opener.is_none() => return Ok(cst),
                _ => return Err(Flaw::Unexpected(UnexpectedToken { token, opener })),
            };
            match (kind, open.last()) {
                (Kind::Open, _) => open.push(cst.tokens.len()),
                (Kind::Close, Some(&at)) => {
                    cst.tokens[at].last = cst.tokens.len() as u32;
                    open.pop();
                }
                _ => {}
            }
            cst.push(kind, token.span());
            end = token.end;
        }
    }

    /// Makes one item of the name before the bracket at `span.start`, and all up to `span.end`.
    #[inline]
    pub fn join(&mut self, span: Range<usize>) {
        let [opener, end] = [span.start, span.end].map(|at| self.index_from(at));
        let is_whole = |name: &usize| {
            let closer = self.tokens.get(opener).map_or(usize::MAX - 2, Token::last);
            self.tokens[*name].kind == Kind::Atom && (closer + 1..=closer + 2).contains(&end)
        };
        if let Some(name) = opener.checked_sub(1).filter(is_whole) {
            self.tokens[name].last = end as u32 - 1;
        }
    }

    /// The index of the first token that starts at or after `offset`.
    #[inline]
    fn index_from(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.span().start < offset)
    }

    #[inline]
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    #[inline]
    pub fn spelling(&self, index: usize) -> &'t str {
        &self.text[self.tokens[index].span()]
    }

    /// The white space before the token at `index`, or after the last one.
    #[inline]
    pub fn space_before(&self, index: usize) -> &'t str {
        let start = index.checked_sub(1).map_or(0, |before| self.tokens[before].span().end);
        &self.text[start..self.tokens.get(index).map_or(self.text.len(), |it| it.span().start)]
    }

    /// How many lines end in that white space.
    #[inline]
    pub fn breaks_before(&self, index: usize) -> usize {
        let space = self.space_before(index).as_bytes();
        let is_break = |at: &usize| {
            space[*at] == b'\n' || space[*at] == b'\r' && space.get(at + 1) != Some(&b'\n')
        };
        (0..space.len()).filter(is_break).count()
    }

    /// In a definition, the name and the `=` are tokens even where they touch more.
    #[inline]
    fn top_token(&self, at: usize) -> lexer::Token {
        let token = lexer::token(self.text, at);
        let rest = &self.text[token.start..];
        let last = (0..self.tokens.len()).rfind(|&index| !self.tokens[index].is_blank());
        let follows_name =
            || last.is_some_and(|it| lexer::exemplar_name(self.spelling(it)).is_some());
        let length = match rest.find(|c: char| !c.is_alphanumeric() && !"$_-".contains(c)) {
            Some(0) if rest.starts_with('=') && follows_name() => 1,
            Some(end) if rest[end..].starts_with('=') && lexer::exemplar_name(rest).is_some() => {
                end
            }
            _ => return token,
        };
        lexer::Token { kind: TokenKind::Atom, end: token.start + length, ..token }
    }

    #[inline]
    fn push_blanks(&mut self, Range { mut start, end }: Range<usize>) {
        while start < end {
            let (kind, length) = match self.text.as_bytes()[start] {
                b',' => (Some(Kind::Comma), 1),
                b'/' => (Some(Kind::Comment), lexer::comment_len(&self.text[start..end])),
                _ => (None, 1),
            };
            kind.into_iter().for_each(|kind| self.push(kind, start..start + length));
            start += length;
        }
    }

    #[inline]
    fn push(&mut self, kind: Kind, span: Range<usize>) {
        let last = self.tokens.len() as u32;
        self.tokens.push(Token { kind, start: span.start as u32, end: span.end as u32, last });
    }
}

/// Whether this colon is one of the two in `Kind::Int`.
#[inline]
fn is_in_path(text: &str, colon: lexer::Token) -> bool {
    text[..colon.start].ends_with(':') || text[colon.end..].starts_with(':')
}

/// Whether `text` has only white space, commas and comments.
#[inline]
pub(crate) fn is_blank(text: &str) -> bool {
    lexer::skip_blanks(text, 0) == text.len()
}
