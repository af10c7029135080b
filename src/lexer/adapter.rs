//! What the generated lexer asks of logos, on its documented API alone. Logos's own items for this
//! are hidden and change in patch releases, so using them would pin the version for our users too.

use logos::Lexer;

use super::{LexError, Lexeme};

/// Offsets count from the start of the source.
pub(super) trait LexerInternal<'s> {
    fn offset(&self) -> usize;
    fn read<T: Chunk<'s>>(&self, offset: usize) -> Option<T>;
    fn end(&mut self, offset: usize);
    fn end_to_boundary(&mut self, offset: usize);

    /// Whether more text may follow the source.
    fn is_prefix(&self) -> bool {
        false
    }
}

impl<'s> LexerInternal<'s> for Lexer<'s, Lexeme> {
    fn offset(&self) -> usize {
        self.span().start
    }

    fn read<T: Chunk<'s>>(&self, offset: usize) -> Option<T> {
        T::at(self.source().as_bytes(), offset)
    }

    /// A token only grows.
    fn end(&mut self, offset: usize) {
        self.bump(offset - self.span().end);
    }

    fn end_to_boundary(&mut self, offset: usize) {
        let source = self.source();
        let boundary = (offset..source.len()).find(|&at| source.is_char_boundary(at));
        self.end(boundary.unwrap_or(source.len()));
    }
}

pub(super) trait Chunk<'s>: Sized {
    fn at(bytes: &'s [u8], offset: usize) -> Option<Self>;
}

impl Chunk<'_> for u8 {
    fn at(bytes: &[u8], offset: usize) -> Option<Self> {
        bytes.get(offset).copied()
    }
}

impl<'s> Chunk<'s> for &'s [u8; 8] {
    fn at(bytes: &'s [u8], offset: usize) -> Option<Self> {
        bytes.get(offset..)?.first_chunk()
    }
}

pub(super) enum CallbackResult<'s, L: logos::Logos<'s>> {
    Emit(L),
    Error(L::Error),
    #[expect(dead_code, reason = "the generated lexer matches on it")]
    DefaultError,
}

pub(super) trait CallbackRetVal<'s, P, L: logos::Logos<'s>> {
    fn construct(self, token: fn(P) -> L) -> CallbackResult<'s, L>;
}

impl<'s> CallbackRetVal<'s, (), Lexeme> for Result<(), LexError> {
    fn construct(self, token: fn(()) -> Lexeme) -> CallbackResult<'s, Lexeme> {
        self.map_or_else(CallbackResult::Error, |()| CallbackResult::Emit(token(())))
    }
}
