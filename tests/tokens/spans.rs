//! Errors point at the source's own tokens.

use std::fmt::Debug;

use expect_test::expect;
use lowertest::{Error, Syntax, TokenError, from_tokens};
use proc_macro2::{Span, TokenTree};
use serde::de::DeserializeOwned;

use crate::common::model::*;
use crate::tokens::tokens;

fn error<T: DeserializeOwned + Debug>(source: &str) -> TokenError {
    from_tokens::<T>(tokens(source)).unwrap_err()
}

/// The line, the column and the source of a span.
fn place(span: Span) -> (usize, usize, String) {
    (span.start().line, span.start().column, span.source_text().unwrap())
}

#[track_caller]
fn points_at<T: DeserializeOwned + Debug>(source: &str, line: usize, column: usize, item: &str) {
    assert_eq!(place(error::<T>(source).span()), (line, column, string(item)));
}

#[test]
fn an_error_has_the_span_of_its_item() {
    points_at::<Owner>("(Ann [(Tom cat)\n  (Rex dgo)])", 2, 7, "dgo");
    points_at::<Vec<u8>>("[1u8,\n /* é */ - 2]", 2, 9, "- 2");
    points_at::<Vec<Point>>("[(1 2)\n (3)]", 2, 1, "(3)");
    points_at::<Point>("(1 2 [3 [4]])", 1, 5, "[3 [4]]");
    points_at::<Vec<u8>>("[1 'a]", 1, 3, "'a");
    points_at::<Vec<String>>("[a\n2024-02-29]", 2, 0, "2024-02-29");
    points_at::<u8>("1\n2", 2, 0, "2");
}

#[test]
fn a_missing_value_points_at_the_bracket_that_came_instead() {
    points_at::<Query>("(orders limit:\n)", 2, 0, ")");
    points_at::<Vec<Query>>("[(a) (b limit: )]", 1, 15, ")");
    points_at::<u8>("$a = [1 [2]]", 1, 11, "]");
}

#[test]
fn an_error_in_an_exemplar_points_at_its_definition() {
    points_at::<Vec<u8>>("$big = 300\n[1 $big]", 1, 7, "300");
}

#[test]
fn a_hooks_error_has_a_span() {
    let mut syntax = Syntax::new().on_read::<Hue>(|input| Err(input.error("no paint")));
    let error = syntax.from_tokens::<(u8, Hue)>(tokens("[1\n #red]")).unwrap_err();
    assert_eq!(place(error.span()), (2, 1, string("#red")));
    assert_eq!(error.to_string(), "no paint at [1]");
}

#[test]
fn the_report_names_no_line_of_the_printed_copy() {
    let error = error::<Owner>("(Ann [(Tom cat)\n  (Rex dgo)])");
    assert_eq!(error.to_string(), "unknown variant `dgo` at pets[1].species");
    expect![[r#"
        unknown variant `dgo`
        1 | (Ann [(Tom cat) (Rex dgo)])
          |                      ^^^
          = reading: `Species`
          = path: pets[1].species
          = hint: did you mean `Dog`?
          = hint: the variants are `Cat`, `Dog` and `GuineaPig`"#]]
    .assert_eq(&format!("{error:?}"));
    let sendable = Error::from(error);
    assert!(std::thread::spawn(move || sendable.is_data()).join().unwrap());
}

#[test]
fn a_compile_error_reaches_from_the_first_token_to_the_last() {
    let stream = error::<Vec<Option<u8>>>("[1\n -None]").to_compile_error();
    expect![[r#":: core :: compile_error ! { "expected u8, found `-None`\npath: [1]" }"#]]
        .assert_eq(&stream.to_string());
    let parts: Vec<TokenTree> = stream.into_iter().collect();
    assert_eq!(place(parts[0].span()), (2, 1, string("-")));
    assert_eq!(place(parts.last().unwrap().span()), (2, 2, string("None")));
}

#[test]
fn a_compile_error_holds_the_hints() {
    let stream = error::<Option<u8>>("none").to_compile_error();
    assert!(stream.to_string().contains("\\nhint: write `null` for `None`"), "{stream}");
}
