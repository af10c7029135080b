//! Which cases run, and inputs by name.

use std::cell::RefCell;

use expect_test::expect;
use lowertest::exemplars::Suite;

use crate::suite::booking::{CASES, Form};
use crate::suite::{fails, passes};

fn suite() -> Suite {
    let text = "(defaults categories: [usual])
        (case small 1 categories: [good fast])
        (case large 2 categories: [good])
        (case 'too large' 3)";
    Suite::parse(text).unwrap()
}

fn inputs(suite: Suite) -> Vec<u8> {
    let seen = RefCell::new(Vec::new());
    let report = suite.run(|input| {
        seen.borrow_mut().push(input);
        Ok::<_, ()>(())
    });
    assert_eq!((report.passed(), report.failed()), (seen.borrow().len(), 0), "{report}");
    seen.take()
}

#[test]
fn filters_narrow_one_another() {
    assert_eq!(inputs(suite()), [1, 2, 3]);
    assert_eq!(inputs(suite().only("good")), [1, 2]);
    assert_eq!(inputs(suite().only("usual")), [3]);
    assert_eq!(inputs(suite().only("good").only("fast")), [1]);
    assert_eq!(inputs(suite().matching("large")), [2, 3]);
    assert_eq!(inputs(suite().matching("large").only("good")), [2]);
}

#[test]
fn no_case_is_a_failure() {
    let empty = |text| Suite::parse(text).unwrap();
    let suites = [
        suite().only("god"),
        suite().matching("smal1"),
        suite().only("fast").only("usual"),
        empty(""),
        empty("$a = 1 (defaults gives: $a) // (case a 1)"),
    ];
    let reports = suites.map(|suite| suite.run(|_: u8| Ok::<_, ()>(())));
    assert!(reports.iter().all(|report| (report.passed(), report.failed()) == (0, 1)));
    let reasons = reports.map(|report| report.to_string().replace("\n0 passed, 1 failed", ""));
    expect![[r#"
        no case has the category `god`
          = hint: did you mean `good`?
          = hint: the categories are `fast`, `good` and `usual`
        no case has `smal1` in its name
          = hint: did you mean `small`?
        no case has the category `fast` and the category `usual`
        there is no case
          = hint: a case is `(case name input label: …)`
        there is no case
          = hint: a case is `(case name input label: …)`
    "#]]
    .assert_eq(&reasons.concat());
}

#[test]
fn a_case_that_is_not_selected_is_not_read() {
    let suite = Suite::parse("(case good 1) (case bad x)").unwrap();
    fails(suite.run(|_: u8| Ok::<_, ()>(())), "expected u8, found `x`");
    passes(suite.matching("good").run(|_: u8| Ok::<_, ()>(())));
}

#[test]
fn an_input_is_fetched_by_name() {
    let suite = Suite::parse(CASES).unwrap().only("good");
    let form: Form<&str> = suite.input("out_of_order").unwrap();
    assert_eq!((form.names.len(), form.from, form.until), (2, "2201-01-01", "2200-01-01"));

    let error = suite.input::<u8>("two_animal").unwrap_err();
    assert!(format!("{error:#}").contains("did you mean `two_animals`?"), "{error:#}");
    let error = suite.input::<Form<u8>>("two_animals").err().unwrap();
    assert_eq!((error.line(), error.column(), error.path().as_str()), (1, 30, "from"));
}

#[test]
fn the_function_may_use_its_suite() {
    let suite = Suite::parse("(case a 1 gives: 3) (case b 2 gives: 4)").unwrap();
    passes(suite.run(|n: u8| Ok::<_, ()>(n + suite.input::<u8>("b").unwrap())));
}
