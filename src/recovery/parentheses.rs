//! One forgotten pair of parentheses is one error, however many fields it shifts.

use super::{Recovery, is_repeated_key};
use crate::de::Cursor;
use crate::error::{Error, Kind};
use crate::lexer;

impl Recovery<'_> {
    /// Whether the item at `offset` is left over only because one before it lacks its parentheses.
    /// If so, that one keeps only its first error.
    pub fn explains_leftover(&mut self, cursor: &Cursor, offset: usize) -> bool {
        let bare = self.latest.as_ref().filter(|error| lacks_parentheses(cursor, error));
        if bare.is_some_and(|bare| are_siblings(cursor.whole, bare.span().start, offset)) {
            return true;
        }
        // The type before has taken the parentheses of its first field for its own.
        let Some(start) = self.last_part.map(|part| cursor.offset_of(part)) else { return false };
        let is_inside = |error: &Error| {
            (start..offset).contains(&error.span().start) && !is_repeated_key(error)
        };
        let miscounts = |error: &Error| error.is_short() || matches!(error.kind(), Kind::TooMany);
        let is_explained = self.errors.iter().any(|error| is_inside(error) && miscounts(error))
            && are_siblings(cursor.whole, start, offset);
        if is_explained {
            let mut is_first = true;
            self.errors.retain(|error| !is_inside(error) || std::mem::take(&mut is_first));
        }
        is_explained
    }
}

pub(super) fn lacks_parentheses(cursor: &Cursor, error: &Error) -> bool {
    let is_group = || cursor.whole[error.span()].starts_with(['(', '[', '{']);
    error.is_short() && (!is_group() || cursor.is_at_last_bare(error))
}

/// Whether the items at these offsets stand in one group, in this order.
fn are_siblings(text: &str, first: usize, second: usize) -> bool {
    let (mut token, mut depth) = (lexer::token(text, first), 0);
    while token.start < second && token.kind != lexer::TokenKind::End && depth >= 0 {
        depth += isize::from(token.kind == lexer::TokenKind::Open);
        depth -= isize::from(token.kind == lexer::TokenKind::Close);
        token = lexer::token(text, token.end);
    }
    token.start == second && depth == 0
}
