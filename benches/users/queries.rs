//! The head of a user's test program, to which `edit-loop.sh` adds the tests.

use sqlparser::ast::helpers::attached_token::AttachedToken;
use sqlparser::ast::{Statement, ValueWithSpan};
use sqlparser::dialect::GenericDialect;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::Span;

fn parse(sql: &str) -> Statement {
    Parser::parse_sql(&GenericDialect, sql).unwrap().remove(0)
}

#[allow(dead_code, reason = "the tests with insta do not call it")]
fn syntax() -> lowertest::Syntax {
    lowertest::Syntax::new()
        .omit_empty()
        .hide::<Span>(Span::empty)
        .hide::<AttachedToken>(AttachedToken::empty)
        .inline::<ValueWithSpan>()
}
