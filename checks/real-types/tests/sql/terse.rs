//! The terse writer, with the settings that sqlparser's trees call for.

use lowertest::{Style, Syntax, schema};
use serde_json::Value;
use sqlparser::ast::helpers::attached_token::AttachedToken;
use sqlparser::ast::{Statement, ValueWithSpan};
use sqlparser::tokenizer::Span;

use crate::{parse, queries};

fn syntax(style: Style) -> Syntax {
    Syntax::new()
        .with_style(style)
        .omit_empty()
        .hide::<Span>(Span::empty)
        .hide::<AttachedToken>(AttachedToken::empty)
        .inline::<ValueWithSpan>()
}

/// The tree, with each span and each attached token as `null`.
fn unplaced(value: &mut Value) {
    match value {
        Value::Object(fields)
            if fields.keys().eq(["end", "start"]) && fields["end"].get("line").is_some() =>
        {
            *value = Value::Null
        }
        Value::Object(fields) if fields.keys().eq(["span", "token"]) => *value = Value::Null,
        Value::Object(fields) => fields.values_mut().for_each(unplaced),
        Value::Array(items) => items.iter_mut().for_each(unplaced),
        _ => {}
    }
}

/// Also reads the text back.
#[track_caller]
fn text(style: Style, statement: &Statement) -> String {
    let text =
        syntax(style).to_string_terse(statement).unwrap_or_else(|e| panic!("{statement:?}: {e}"));
    let read: Statement = syntax(style).strict().from_str(&text).unwrap();
    let [mut read, mut expected] = [&read, statement].map(|it| serde_json::to_value(it).unwrap());
    unplaced(&mut read);
    unplaced(&mut expected);
    assert_eq!(read, expected, "{text}");
    text
}

#[test]
fn a_small_select_is_as_the_manual_shows_it() {
    let select = &parse("SELECT a, b FROM t WHERE a > 5")[0];
    let line = text(Style::new(), select);
    assert!(line.len() <= 250 && !line.contains("null"), "{}: {line}", line.len());
    let (laid_out, page) =
        (text(Style::new().pretty(80), select), include_str!("../../../../docs/syntax.md"));
    assert!(
        page.replace("\r\n", "\n").contains(&format!("```text\n{laid_out}\n```")),
        "{laid_out}"
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_queries_take_at_most_a_fifth_of_their_json() {
    let (mut ours, mut theirs) = (0, 0);
    for query in queries() {
        let (line, json) = (text(Style::new(), &query), serde_json::to_string(&query).unwrap());
        let laid_out = text(Style::new().pretty(80), &query);
        // To read them, run this with `--nocapture`.
        println!("{laid_out}\n{} bytes, and {} as JSON\n", line.len(), json.len());
        (ours, theirs) = (ours + line.len(), theirs + json.len());
        assert!(laid_out.lines().all(|line| line.len() <= 80));
    }
    assert!(ours * 5 <= theirs, "{ours} against {theirs}");
}

#[test]
fn an_example_of_each_variant_reads_back() {
    for example in schema::examples::<Statement>().unwrap() {
        text(Style::new(), &example);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn each_query_matches_its_own_pattern_and_rewrites_that_of_another() {
    let (queries, mut syntax) = (crate::queries(), syntax(Style::new()));
    let texts = Vec::from_iter(queries.iter().map(|it| syntax.to_string_terse(it).unwrap()));
    for (query, text) in queries.iter().zip(&texts) {
        let open = text.replace("(identifier (l_", "(identifier (.. value: l_");
        for pattern in ["_", text, &open] {
            syntax.assert_value(query, pattern);
        }
        let other = texts.iter().find(|other| *other != text).unwrap();
        lowertest_real_types::can_be_rewritten(&mut syntax, query, other);
    }
}

#[test]
fn a_pattern_leaves_most_of_a_statement_open() {
    let (select, mut syntax) =
        (crate::parse("SELECT a, b FROM t WHERE a > 5").remove(0), syntax(Style::new()));
    let pattern =
        "(query (body: (select (selection: (binary_op _ gt _) projection: [_ ..] ..)) ..))";
    syntax.assert_value(&select, pattern);
    lowertest_real_types::can_be_rewritten(&mut syntax, &select, &pattern.replace("gt", "lt"));
}
