//! The failures and the patterns that the manual shows.

use lowertest::{assert_debug, assert_value, value};

use crate::common::pages::{Page, text_of};
use crate::common::printing::Prints;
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
    let (_, assertion) = page.blocks("rust")[0].split_once("assert_value!(").unwrap();
    assert_eq!(assertion.split('"').nth(1), Some("(add (var x) (int 5 _))"));

    let multiplied: Expr = value!("(add (var x) (int 6 (5 10)))");
    let message = failure(|| assert_value!(multiplied, "(add (var x) (int 5 _))")).unwrap();
    assert_eq!(page.blocks("text"), [message]);
}

#[test]
fn the_manual_shows_a_real_failure_of_a_text() {
    let page = Page::open("assertions.md");
    let sample = page.blocks("rust").into_iter().find(|it| it.contains("[..]")).unwrap();
    let expected = sample.rsplit('"').nth(1).unwrap();
    let actual = "building 3 files\n  compiling a.rs\ndone in 1ms: ok";
    let message = failure(|| lowertest::assert_text!(actual, expected)).unwrap();
    // The advice is for a literal.
    let without_advice = |it: &str| it.rsplit_once('\n').unwrap().0.to_owned();
    assert_eq!(without_advice(page.blocks("text")[1]), without_advice(&message));
}

#[test]
fn the_patterns_for_debug_output_match() {
    let mut tables = 0;
    let page = Page::open("patterns.md").fill("| Printed | Patterns |", |rows| {
        tables += 1;
        for row in rows {
            let [printed, patterns] = [0, 1].map(|column| row[column].replace("\\|", "|"));
            let (printed, patterns) = (Prints(text_of(&printed)), patterns.split('`'));
            let patterns = Vec::from_iter(patterns.skip(1).step_by(2));
            assert!(!patterns.is_empty(), "{row:?}");
            for pattern in patterns {
                assert_debug!(printed, pattern, "for {printed:?}");
                assert!(failure(|| assert_debug!(Prints("Other"), pattern)).is_some(), "{pattern}");
            }
        }
    });
    page.assert_unchanged();
    assert_eq!(tables, 2);
}
