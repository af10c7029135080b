//! sqlparser's syntax trees: about a thousand variants, with a span at each name.

mod terse;

use std::collections::HashSet;

use lowertest::schema;
use lowertest_real_types::{corpus, is_same, reads, reads_as_json, round_trips};
use sqlparser::ast::{Expr, Ident, Statement};
use sqlparser::dialect::GenericDialect;
use sqlparser::parser::Parser;

fn parse(sql: &str) -> Vec<Statement> {
    Parser::parse_sql(&GenericDialect, sql).unwrap()
}

/// The statements of the TPC-H queries.
fn queries() -> Vec<Statement> {
    let paths = std::fs::read_dir(corpus("sql")).unwrap().map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|e| e == "sql")));
    assert_eq!(files.len(), 11);
    files.iter().flat_map(|path| parse(&std::fs::read_to_string(path).unwrap())).collect()
}

fn reads_back(statement: &Statement) {
    round_trips(statement);
    reads(&serde_json::to_string(statement).unwrap(), statement);
}

#[test]
#[ignore = "needs the corpus"]
fn the_queries_read_back_from_every_writer() {
    let queries = queries();
    assert_eq!(queries.len(), 13);
    queries.iter().for_each(reads_back);
}

#[test]
fn statements_of_other_kinds_read_back_from_every_writer() {
    let statements = parse(
        r#"
        CREATE TABLE "the pets" (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL DEFAULT 'it''s');
        INSERT INTO pets (id, name) VALUES (1, NULL), (-2.50, 'null');
        UPDATE pets SET name = CASE WHEN id > 1 THEN 'é' END WHERE id IN (SELECT 1);
        WITH old AS (SELECT * FROM pets) SELECT rank() OVER (ORDER BY id DESC) FROM old LIMIT 5;
        DROP TABLE IF EXISTS pets CASCADE;
        "#,
    );
    assert_eq!(statements.len(), 5);
    statements.iter().for_each(reads_back);
}

#[test]
fn an_example_of_each_variant_reads_back_from_every_writer() {
    let examples = schema::examples::<Statement>().unwrap();
    let kinds: HashSet<_> = examples.iter().map(std::mem::discriminant).collect();
    assert!(examples.len() > 1000 && kinds.len() > 100, "{}, {}", examples.len(), kinds.len());
    examples.iter().for_each(reads_back);
}

#[test]
fn an_expression_reads_from_what_a_person_types() {
    let expected = Parser::new(&GenericDialect).try_with_sql("a + b").unwrap().parse_expr();
    let text =
        "(binary_op (identifier (a null ((1 1) (1 2)))) plus (identifier (b span: ((1 5) (1 6)))))";
    reads::<Expr>(text, &expected.unwrap());
}

#[test]
fn the_comparison_sees_a_span_that_equality_passes_over() {
    let json = r#"{"value": "a", "span": {"start": {"line": 1, "column": 1}, "end": {"line": 1, "column": 2}}}"#;
    let (placed, unplaced) = (reads_as_json::<Ident>(json), Ident::new("a"));
    assert!(placed == unplaced && !is_same(&placed, &unplaced));
}

/// Reverses the fields of every struct and variant of a stored schema that has names for them.
fn reverse_fields(stored: &mut serde_json::Value) {
    if let Some(items) = stored.get_mut("struct").and_then(|it| it.as_array_mut()) {
        items[1..].reverse();
    }
    match stored {
        serde_json::Value::Array(items) => items.iter_mut().for_each(reverse_fields),
        serde_json::Value::Object(entries) => entries.values_mut().for_each(reverse_fields),
        _ => {}
    }
}

#[test]
fn every_example_migrates_to_reversed_fields_and_back() {
    let schema = schema::of::<Statement>().unwrap();
    let mut stored = serde_json::to_value(&schema).unwrap();
    reverse_fields(&mut stored);
    let reversed = serde_json::from_value(stored).unwrap();

    let examples = schema::examples::<Statement>().unwrap();
    let lines = Vec::from_iter(examples.iter().map(|it| lowertest::to_string(it).unwrap()));
    let text = lines.join("\n");
    let there = schema::Migration::between(&schema, &reversed).apply(&text).unwrap();
    let moved = there.lines().zip(&lines).filter(|(new, old)| new != old).count();
    assert!(moved > 1000, "{moved} of {}", lines.len());
    assert!(schema::Migration::between(&reversed, &schema).apply(&there).unwrap() == text);
}

#[test]
fn the_registry_has_every_type() {
    let registry = schema::of::<Statement>().unwrap().to_registry().unwrap();
    let registry = serde_json::to_value(registry).unwrap();
    assert!(registry.as_object().unwrap().len() > 300);
    assert_eq!(registry["Ident"]["STRUCT"][0], serde_json::json!({"value": "STR"}));
}
