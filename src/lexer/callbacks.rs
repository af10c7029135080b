//! Finds the end of a comment or a quoted text, once the grammar has matched its start.

use logos::Lexer;

use super::{LexError, Lexeme, quoted};

pub(super) fn line_comment(lexer: &mut Lexer<Lexeme>) -> Result<(), LexError> {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
    Ok(())
}

pub(super) fn block_comment(lexer: &mut Lexer<Lexeme>) -> Result<(), LexError> {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1usize, 0);
    while depth > 0 {
        (depth, at) = match rest[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            [_, ..] => (depth, at + 1),
            [] => return Err(LexError::UnclosedComment),
        };
    }
    lexer.bump(at);
    Ok(())
}

pub(super) fn escaped_body(lexer: &mut Lexer<Lexeme>) -> Result<(), LexError> {
    let quote = if lexer.slice() == "'" { b'\'' } else { b'"' };
    let end = quoted::body_end(lexer.remainder().as_bytes(), 0, quote);
    lexer.bump(end.ok_or(LexError::UnclosedQuote)? + 1);
    Ok(())
}

pub(super) fn raw_body(lexer: &mut Lexer<Lexeme>) -> Result<(), LexError> {
    let hashes = lexer.slice().trim_matches(['b', 'd', 'r', '"']);
    let rest = lexer.remainder();
    let closes = |after: &str| after.bytes().take_while(|&b| b == b'#').count() >= hashes.len();
    let end = rest.match_indices('"').map(|(at, _)| at + 1).find(|&end| closes(&rest[end..]));
    lexer.bump(end.ok_or(LexError::UnclosedQuote)? + hashes.len());
    Ok(())
}
