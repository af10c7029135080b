//! Suites with a `Syntax`.

use std::cell::RefCell;
use std::rc::Rc;

use expect_test::expect;
use lowertest::exemplars::Suite;
use lowertest::{Style, Syntax};

use crate::suite::{fails, passes};

types! {
    #[derive(Clone, Copy)]
    struct Column(usize);
    enum Order { Ascending, Descending }
    struct Sort { by: Column, order: Order }
}

type Log = Rc<RefCell<Vec<usize>>>;

/// Reads and writes `#3`, and logs each column that it reads.
fn syntax(log: &Log) -> Syntax<Log> {
    Syntax::with_state(log.clone())
        .on_read::<Column>(|input| {
            let Some(digits) = input.atom()?.strip_prefix('#') else {
                return Err(input.error("expected a column"));
            };
            let index = digits.parse().expect("a hook that trusts its input");
            input.state().borrow_mut().push(index);
            Ok(Some(Column(index)))
        })
        .on_write::<Column>(|column, out| {
            out.text(format_args!("#{}", column.0));
            Ok(true)
        })
}

fn suite(text: &str) -> (Suite<Syntax<Log>>, Log) {
    let log = Log::default();
    (Suite::parse_with(text, syntax(&log)).unwrap(), log)
}

fn twice(by: Column) -> Result<Vec<Sort>, Column> {
    let sort = || Sort { by, order: Order::Ascending };
    if by.0 == 0 { Err(by) } else { Ok(vec![sort(), sort()]) }
}

#[test]
fn hooks_read_every_value() {
    let text = "$up = (#9 ascending)
        (case a #1 gives: [(#1 ascending) (..$up by: #1)] adds: {by: #1})
        (case b #0 errors: #0)";
    let (good, _) = suite(text);
    passes(good.run(twice));
    assert_eq!(good.input::<Column>("a").unwrap().0, 1);
    fails(suite("\n(case a #1 adds: {by: 1})").0.run(twice), "a column at line 2 column 23");
}

#[test]
fn hooks_run_once_in_text_order_for_selected_cases() {
    let (suite, log) = suite(
        "(case a #1 adds: {by: #2} gives: [(#3 ascending)])
         (case other #99)
         (case aa #4 gives: [(#5 ascending)])
         (case aaa #0 gives: [(#7 ascending)])
         (case aaaa #8)
         (defaults adds: {by: #6})",
    );
    assert!(log.borrow().is_empty());
    assert_eq!(suite.matching("a").run(twice).failed(), 4);
    assert_eq!(*log.borrow(), [1, 2, 3, 4, 5, 6, 0, 7, 8]);
}

#[test]
fn diffs_are_written_with_the_hooks_and_the_style() {
    let syntax = syntax(&Log::default()).with_style(Style::new().snake_case().pretty(40));
    let suite = Suite::parse_with("(case a #1 adds: {by: #2})", syntax).unwrap();
    expect![[r#"
        line 1: case `a` failed
          `adds` on line 1: `[0].by` of the output differs (- expected, + actual)
            `[0].by`: expected 2, found 1
            `[1].by`: expected 2, found 1
            - [(#2 ascending) (#2 ascending)]
            + [(#1 ascending) (#1 ascending)]

        To update the expectations, run the test with LOWERTEST_REWRITE=1.
        0 passed, 1 failed"#]]
    .assert_eq(&suite.run(twice).to_string());
}

#[test]
fn a_write_hook_that_hides_the_difference_is_passed_over() {
    let syntax = Syntax::new().on_write::<Column>(|_, out| {
        out.text("column");
        Ok(true)
    });
    let suite = Suite::parse_with("(case a 0 errors: 5)", syntax).unwrap();
    fails(suite.run(twice), "expected 5, found 0");
}

#[test]
fn the_cases_after_a_panicking_hook_still_run() {
    let (suite, _) = suite("$one = #1 (case a #x) (case b $one adds: {by: $one})");
    let report = suite.run(twice);
    assert_eq!(report.passed(), 1);
    fails(report, "a hook that trusts its input");
}
