//! A user with a logos lexer of their own. Cargo gives it every feature of logos that we ask for,
//! and `forbid_unsafe` would take `slice_unchecked` away.

use logos::{Lexer, Logos, Source};

#[derive(Debug, PartialEq, Logos)]
#[logos(skip " ")]
enum Token {
    #[regex(r"<[^>]*>", numbers)]
    Numbers(Vec<u8>),
}

fn numbers(lexer: &mut Lexer<Token>) -> Option<Vec<u8>> {
    let span = lexer.span();
    // SAFETY: the token starts and ends with a bracket of one byte.
    let inside = unsafe { Source::slice_unchecked(lexer.source(), span.start + 1..span.end - 1) };
    lowertest::from_str(inside).ok()
}

fn main() {
    let tokens: Result<Vec<Token>, ()> = Token::lexer("<[1 /* two */ 2]> <[]>").collect();
    assert_eq!(tokens, Ok(vec![Token::Numbers(vec![1, 2]), Token::Numbers(vec![])]));
}
