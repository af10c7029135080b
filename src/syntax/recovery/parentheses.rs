//! One forgotten pair of parentheses is one error, however many fields it shifts.

use super::{is_repeated_key, recovery};
use crate::error::{Error, Kind};
use crate::lexer;
use crate::syntax::HookedReader;

/// Whether the item at `offset` is left over only because one before it lacks its parentheses.
/// If so, that one keeps only its first error.
#[inline]
pub(in crate::syntax) fn explains_leftover(reader: &mut HookedReader, offset: usize) -> bool {
    let (text, Some(known)) = (reader.whole_text(), &reader.extension.memory.recovery) else {
        return false;
    };
    let bare = known.latest.as_ref().filter(|error| reader.lacks_parentheses(error));
    if bare.is_some_and(|bare| are_siblings(text, bare.span().start, offset)) {
        return true;
    }
    // The type before has taken the parentheses of its first field for its own.
    let Some(start) = known.last_part.map(|part| reader.offset_of(part)) else { return false };
    let is_inside =
        |error: &Error| (start..offset).contains(&error.span().start) && !is_repeated_key(error);
    let miscounts = |error: &Error| error.is_short() || matches!(error.kind(), Kind::TooMany);
    let is_explained = known.errors.iter().any(|error| is_inside(error) && miscounts(error))
        && are_siblings(text, start, offset);
    if let Some(recovery) = recovery(reader).filter(|_| is_explained) {
        let mut is_first = true;
        recovery.errors.retain(|error| !is_inside(error) || std::mem::take(&mut is_first));
    }
    is_explained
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
