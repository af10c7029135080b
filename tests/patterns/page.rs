//! The failure that the README shows. Its sample runs as a doctest.

use lowertest::{assert_value, value};

use crate::common::pages::Page;
use crate::patterns::failure;

type Span = std::ops::Range<u32>;

types! {
    enum Expr {
        Int(i64, #[serde(default)] Span),
        Var(String, #[serde(default)] Span),
        Add(Box<Expr>, Box<Expr>, #[serde(default)] Span),
    }
}

#[test]
fn the_readme_shows_a_real_failure() {
    let page = Page::open("../README.md");
    let (_, assertion) = page.blocks("rust,test_harness")[1].split_once("assert_value!(").unwrap();
    assert_eq!(assertion.split('"').nth(1), Some("(add (var x) (int 5 _))"));

    let multiplied: Expr = value!("(add (var x) (int 6 (5 10)))");
    let message = failure(|| assert_value!(multiplied, "(add (var x) (int 5 _))")).unwrap();
    assert_eq!(page.blocks("text"), [message]);
}

#[test]
fn every_test_in_the_manual_is_run() {
    let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let names = pages.map(|page| page.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|name| name.ends_with(".md")).chain(["../README.md".to_owned()]) {
        let page = Page::open(&name);
        let is_skipped = page.blocks("rust").iter().any(|block| block.contains("#[test]"));
        assert!(!is_skipped, "{name}: rustdoc runs a `#[test]` only in `rust,test_harness`");
        if !page.blocks("rust,test_harness").is_empty() || !page.blocks("rust").is_empty() {
            let is_included = include_str!("../../src/lib.rs").contains(&format!("{name}\")"));
            assert!(is_included, "{name} is missing from the module `manual`");
        }
    }
}

#[test]
fn the_manual_shows_a_real_failure_of_a_text() {
    let page = Page::open("assertions.md");
    let sample =
        page.blocks("rust,test_harness").into_iter().find(|it| it.contains("[..]")).unwrap();
    let expected = sample.rsplit('"').nth(1).unwrap();
    let actual = "building 3 files\n  compiling a.rs\ndone in 1ms: ok";
    let message = failure(|| lowertest::assert_text!(actual, expected)).unwrap();
    // The advice is for a literal.
    let without_advice = |it: &str| it.rsplit_once('\n').unwrap().0.to_owned();
    assert_eq!(without_advice(page.blocks("text")[1]), without_advice(&message));
}
