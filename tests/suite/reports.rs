//! What a report says.

use std::collections::HashMap;
use std::panic::{catch_unwind, panic_any};

use expect_test::expect;
use lowertest::exemplars::Suite;

use crate::suite::booking::{CASES, Form, Messages, Row, book, message, spoiled};
use crate::suite::{fails, run};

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
    expect![[r#"
        line 4: case `two_animals` failed
          `retains` on line 2: `[0].species` of the output differs (- expected, + actual)
            `[0].species`: expected 1, found 2
            - [(Shelley 1 396)]
            + [(Shelley 2 396)]
          `splits` on line 2: expected 2 items, found 1 (- expected, + actual)
            - [Shelley Bossie]
            + [Shelley]
          `adds` on line 4: `[0].days` of the output differs (- expected, + actual)
            `[0].days`: expected 397, found 396
            - [(Shelley 2 397)]
            + [(Shelley 2 396)]

        line 5: case `out_of_order` failed
          `errors` on line 6: the error differs (- expected, + actual)
            `until` is missing
            `from`: expected nothing, found "is after the end"
            - {until: "is before the start"}
            + {from: "is after the end"}
          `delegates` on line 7: there was no call of `date_order`
            = hint: nothing was `called`; another thread needs `exemplars::in_this_case`

        line 8: case `panics` failed
          the function panicked
            no such species:
            0

        line 10: case `unreadable` failed
          expected u32, found `cow` at line 10 column 37
          10 | (case unreadable (..$valid species: cow))
             |                                     ^^^
             = reading: field `species` of `Form`
             = path: species

        line 11: case `typo` failed
          `retains` on line 11: `[0]` of the output has no field `specis`
            = hint: did you mean `species`?
            = hint: the fields are `name`, `species` and `days`

        line 12: case `refused` failed
          expected no errors, but the function failed with
            {species: "is extinct"}

        line 13: case `accepted` failed
          expected errors, but the function succeeded with
            [(Shelley 7 397) (Bossie 7 397)]

        To update the expectations, edit by hand: `text` is no string literal, and no `#[track_caller]` function has passed one on.
        1 passed, 7 failed"#]]
    .assert_eq(&report.to_string());
}

#[test]
fn a_long_diff_shows_the_lines_round_each_change() {
    let names: Vec<String> = (0..40).map(|n| format!("cow{n}")).collect();
    let text =
        format!("(case herd ([{}] 1 2201-01-01 2201-01-03) adds: {{days: 2}})", names.join(" "));
    let report = Suite::parse(&text).unwrap().run(spoiled(|rows| rows[20].days = 3));
    expect![[r#"
        line 1: case `herd` failed
          `adds` on line 1: `[20].days` of the output differs (- expected, + actual)
            `[20].days`: expected 2, found 3
              …
              (cow16 1 2)
              (cow17 1 2)
              (cow18 1 2)
              (cow19 1 2)
            - (cow20 1 2)
            + (cow20 1 3)
              (cow21 1 2)
              (cow22 1 2)
              (cow23 1 2)
              (cow24 1 2)
              …

        To update the expectations, edit by hand: `text` is no string literal, and no `#[track_caller]` function has passed one on.
        0 passed, 1 failed"#]]
    .assert_eq(&report.to_string());
}

#[test]
fn a_deep_difference_keeps_the_end_of_its_path_and_is_not_indented() {
    types! { struct Link { following: Option<Box<Link>>, leaf: u8 } }
    let chain = |leaf: u8| {
        let last = Link { following: None, leaf };
        (0..30).fold(last, |next, _| Link { following: Some(Box::new(next)), leaf: 0 })
    };
    let expected = lowertest::to_string(&chain(1)).unwrap();
    let report = run(&format!("2 gives: {expected}"), chain).to_string();
    assert!(
        report.contains("`…following.following.following.following.leaf`: expected 1"),
        "{report}"
    );
    let changed = report.lines().find(|line| line.starts_with("    +")).unwrap();
    assert!(changed.starts_with("    + ((") && changed.contains("(null 2)"), "{report}");
}

#[test]
fn a_text_of_several_lines_is_compared_by_line() {
    let report =
        run(r#"1 gives: ["a\nb\nc" "d\n" 1]"#, |_: u8| ("a\nB\nc".to_owned(), "d".to_owned(), 2));
    expect![[r#"
        line 1: case `it` failed
          `gives` on line 1: the output differs (- expected, + actual)
            `[0]`: in line 2, expected "b", found "B"
            `[1]`: in line 2, expected "", found nothing
            `[2]`: expected 1, found 2
            - ["a\nb\nc" "d\n" 1]
            + ["a\nB\nc" "d" 2]

        To update the expectations, edit by hand: `format!("(case it {case})")` is no string literal.
        0 passed, 1 failed"#]]
    .assert_eq(&report.to_string());
}

#[test]
fn a_huge_diff_is_cut() {
    let expected: Vec<String> = (0..5000).map(|n| n.to_string()).collect();
    let case = format!("5000 gives: [{}]", expected.join(" "));
    let report = run(&case, |count: i32| (0..count).map(|n| -n).collect::<Vec<_>>()).to_string();
    assert!(report.contains("+ [0 -1 -2 ") && report.lines().count() < 120, "{report}");
}

#[test]
fn hash_maps_are_shown_in_one_order() {
    let map = |n: u8| (1..=n).map(|n| (n, n)).collect::<HashMap<_, _>>();
    let report = run("5 gives: {5: 5 3: 0 1: 1 2: 2 4: 4}", map);
    fails(report, "- {5: 5 3: 0 1: 1 2: 2 4: 4}\n    + {5: 5 3: 3 1: 1 2: 2 4: 4}");
    fails(run("5 gives: {3: 3}", map), "+ {3: 3 1: 1 2: 2 4: 4 5: 5}");
}

#[test]
fn any_panic_fails_its_case() {
    fails(run("1", |_: u8| -> u8 { panic!("plain") }), "the function panicked\n    plain");
    fails(run("1", |_: u8| -> u8 { panic_any(7) }), "the function panicked");
    let expecting_errors = crate::suite::suite("1 errors: {}");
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
        let panic = catch_unwind(|| report.assert_passed());
        // On a terminal it has colours.
        let mut message = *panic.unwrap_err().downcast::<String>().unwrap();
        for code in ["\x1b[31m", "\x1b[32m", "\x1b[0m"] {
            message = message.replace(code, "");
        }
        assert_eq!(message, text);
    }
}
