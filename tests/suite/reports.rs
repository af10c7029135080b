//! What a report says.

use std::collections::HashMap;
use std::panic::{catch_unwind, panic_any};

use expect_test::expect;
use lowertest::exemplars::Suite;

use crate::booking::{CASES, Form, Messages, Row, book, message, spoiled};
use crate::{fails, run};

#[test]
fn every_case_runs_and_each_failure_is_told() {
    let text = format!(
        "{CASES}(case panics (..$valid species: 0))
(case fine (..$valid species: 7))
(case unreadable (..$valid species: cow))
(case typo (..$valid species: 7) retains: [specis] splits: {{}})
(case refused (..$valid species: 9))
(case accepted (..$valid species: 7) errors: {{}})"
    );
    let report = Suite::parse(&text).unwrap().run(|form: Form| match form.species {
        0 => panic!("no such species:\n{}", form.species),
        7 => book(form),
        9 => Err(message("species", "is extinct")),
        _ if form.until < form.from => Err(message("from", "is after the end")),
        _ => Ok(vec![Row { name: "Shelley".into(), species: 2, days: 396 }]),
    });
    expect![[""]].assert_eq(&report.to_string());
}

#[test]
fn a_long_diff_shows_the_lines_round_each_change() {
    let names: Vec<String> = (0..40).map(|n| format!("cow{n}")).collect();
    let text =
        format!("(case herd ([{}] 1 2201-01-01 2201-01-03) adds: {{days: 2}})", names.join(" "));
    let report = Suite::parse(&text).unwrap().run(spoiled(|rows| rows[20].days = 3));
    expect![[""]].assert_eq(&report.to_string());
}

#[test]
fn a_huge_diff_is_cut() {
    let expected: Vec<String> = (0..5000).map(|n| n.to_string()).collect();
    let case = format!("5000 gives: [{}]", expected.join(" "));
    let report = run(&case, |count: i32| (0..count).map(|n| -n).collect::<Vec<_>>()).to_string();
    assert!(report.contains("-   1\n    +   -1\n") && report.lines().count() < 210, "{report}");
}

#[test]
fn hash_maps_are_shown_in_one_order() {
    let map = |n: u8| (1..=n).map(|n| (n, n)).collect::<HashMap<_, _>>();
    let report = run("5 gives: {5: 5 3: 0 1: 1 2: 2 4: 4}", map);
    fails(report, "- {1: 1 2: 2 3: 0 4: 4 5: 5}\n    + {1: 1 2: 2 3: 3 4: 4 5: 5}");
}

#[test]
fn any_panic_fails_its_case() {
    fails(run("1", |_: u8| -> u8 { panic!("plain") }), "the function panicked\n    plain");
    fails(run("1", |_: u8| -> u8 { panic_any(7) }), "the function panicked");
    let expecting_errors = crate::suite("1 errors: {}");
    fails(expecting_errors.run(|_: u8| -> Result<(), Messages> { panic!() }), "panicked");
}

#[test]
fn an_output_that_cannot_be_serialized_fails_its_case() {
    types! { enum Output { Shown, #[serde(skip)] Hidden } }
    fails(run("1", |_: u8| Output::Hidden), "the output cannot be serialized");
}

#[test]
fn one_call_fails_the_test() {
    let suite = Suite::parse(CASES).unwrap();
    suite.run(book).assert_passed();
    for report in [suite.run(spoiled(Vec::clear)), suite.only("none").run(book)] {
        let text = report.to_string();
        let panic = catch_unwind(std::panic::AssertUnwindSafe(|| report.assert_passed()));
        assert_eq!(panic.unwrap_err().downcast_ref::<String>(), Some(&text));
    }
}
