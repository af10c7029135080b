//! The tests of a small parser, through a bug and a change of its types.

use super::{REWRITE, Scratch};

const SERDE: &str = "[dependencies.serde]\nversion = '1'\nfeatures = ['derive']";

const PARSER: &str = r#"use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Expr { #[serde(flatten)] kind: Kind, span: Span }

#[derive(Serialize, Deserialize)]
enum Kind { Int(u32), Binary(Operation) }

#[derive(Serialize, Deserialize)]
struct Operation { left: Box<Expr>, op: char, right: Box<Expr> }

#[derive(Serialize, Deserialize)]
struct Span(usize, usize);

pub fn parse(text: &str) -> Result<Expr, String> {
    part(text, 0)
}

fn part(text: &str, start: usize) -> Result<Expr, String> {
    let kind = match ['+', '*'].into_iter().find_map(|op| Some((op, text.rsplit_once(op)?))) {
        Some((op, (a, b))) => {
            let (left, right) = (part(a, start)?.into(), part(b, start + a.len() + 1)?.into());
            Kind::Binary(Operation { left, op, right })
        }
        None => Kind::Int(text.parse().map_err(|_| format!("bad {text}"))?),
    };
    Ok(Expr { kind, span: Span(start, start + text.len()) })
}

#[cfg(test)]
mod tests;
"#;

const TESTS: &str = r#"use lowertest::{Syntax, assert_value};

use super::parse;

fn project() -> Syntax { Syntax::new().hide_type("Span") }

#[test] fn hole() { assert_value!(in project(), parse("1+2").unwrap(), ""); }
#[test] fn included() { assert_value!(in project(), parse("7"), include_str!("seven.lt")); }
#[test] fn precedence() {
    assert_value!(in project(), parse("1+2*3").unwrap(), "
        {Binary: {op: +  // binds least
                  left: _
                  right: {Binary: {op: * ..}}}}
    ");
}
"#;

#[test]
#[ignore = "runs Cargo"]
fn a_bug_gives_a_diff_and_one_rewrite_follows_a_change_of_types() {
    let files = [("src/lib.rs", PARSER), ("src/tests.rs", TESTS), ("src/seven.lt", "?\n")];
    let scratch = Scratch::new("parser", SERDE, &files);
    scratch.rewrite("src/tests.rs");
    let filled =
        TESTS.replace(r#""");"#, r#""{Binary: {left: {Int: 1} op: + right: {Int: 2}}}");"#);
    let one_line = |text: String| {
        Vec::from_iter(text.split_whitespace())
            .join(" ")
            .replace("\" {", "\"{")
            .replace("} \"", "}\"")
    };
    assert_eq!(one_line(scratch.read("src/tests.rs")), one_line(filled.clone()));
    assert_eq!(scratch.read("src/seven.lt"), "(ok {Int: 7})\n");

    scratch.write("src/lib.rs", &PARSER.replace("['+', '*']", "['*', '+']"));
    let run = scratch.test(&[], &[]).fails().says("2 passed; 1 failed");
    let failure = run.of_test("tests::precedence");
    assert!(failure.contains("`Binary.op`: expected \"+\", found \"*\""), "{failure}");
    assert!(failure.contains("right: {Int: 3}"), "{failure}");

    let changed =
        PARSER.replace("Binary", "Infix").replace("Int(", "Number(").replace("left", "first");
    let changed = changed
        .replace("op: char,", "op: char, is_folded: bool,")
        .replace("op, right }", "op, is_folded: false, right }");
    scratch.write("src/lib.rs", &changed);
    scratch.test(&[], &[]).fails().says("0 passed; 3 failed");
    scratch.rewrite("src/tests.rs");
    let kept = "
        {Infix: {op: +  // binds least
                  first: _
                  right: {Infix: {op: * ..}}
                  is_folded: false}}";
    assert!(scratch.read("src/tests.rs").contains(kept), "{}", scratch.read("src/tests.rs"));
    assert_eq!(scratch.read("src/seven.lt"), "(ok {Number: 7})\n");
}

#[test]
#[ignore = "runs Cargo"]
fn a_test_is_left_checking_less_only_on_request() {
    let source = r#"#![cfg(test)]
use lowertest::{assert_value, exemplars::Suite};
fn bill() -> std::collections::BTreeMap<&'static str, u8> { [("sum", 25)].into() }
fn open(_: u8) -> Result<u8, String> { Err("db down".into()) }
#[test] fn beside_the_rest() { assert_value!(bill(), "{total: 24 ..}"); }
#[test] fn now_fails() { assert_value!(open(1), "(ok _)"); }
#[test] fn cases() { Suite::parse("(case a 1 gives: ?) (case b 1 gives: 5)").unwrap().run(open).assert_passed(); }
"#;
    let scratch = Scratch::new("weaker", "", &[("src/lib.rs", source)]);
    let run = scratch.test(&[REWRITE], &[]).fails().says("0 passed; 3 failed");
    assert_eq!(run.output.matches("LOWERTEST_REWRITE=all").count(), 3, "{}", run.output);
    let source = source.replace("gives: ?", r#"errors: \"db down\""#);
    assert_eq!(scratch.read("src/lib.rs"), source);

    scratch.test(&[("LOWERTEST_REWRITE", "all")], &[]).passes();
    scratch.test(&[], &[]).passes();
    let rewritten = scratch.read("src/lib.rs");
    assert!(rewritten.contains(r#""{..}""#) && !rewritten.contains("gives"), "{rewritten}");
}
