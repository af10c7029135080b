//! Patterns, plain functions, ignored cases, and what a suite tells without running.

use expect_test::expect;
use lowertest::Syntax;
use lowertest::exemplars::Suite;

use crate::suite::booking::{CASES, Form, Messages, Row, book};
use crate::suite::{fails, passes, suite};

const VALID: &str = "([Shelley Bossie] 1 2201-01-01 2201-01-03)";
const BACKWARDS: &str = "([Shelley] 1 2201-01-01 2200-01-01)";

#[test]
fn matches_and_errors_match_take_patterns() {
    let run = |input: &str, labels: &str| suite(&format!("{input} {labels}")).run(book);
    passes(run(VALID, "matches: [(Shelley _ 2) ..]"));
    fails(run(VALID, "matches: [.. (Shelley ..)]"), "+ [.. (Bossie ..)]");
    fails(run(VALID, "matches: [(dais: 2 ..) ..]"), "`dais` is missing; did you mean `days`?");
    fails(run(VALID, "errors_match: _"), "expected errors");
    passes(run(BACKWARDS, "errors_match: {until: _}"));
    fails(run(BACKWARDS, "errors_match: {from: _ ..}"), "the error does not match");
    fails(run(BACKWARDS, "matches: _"), "expected no errors");
}

#[test]
fn an_exemplar_is_a_pattern_only_where_one_is_wanted() {
    let text = "$any = [_ ..] (defaults matches: $any) (case a $any gives: $any) (case b [x y z])";
    passes(Suite::parse(text).unwrap().run_plain(|words: Vec<String>| words));
    fails(suite("[x] gives: [_]").run_plain(|words: Vec<String>| words), "differs");
    fails(suite("[x] gives: [_]").run_plain(|words: Vec<String>| words), "only in `matches`");
    fails(suite("1 gives: _").run_plain(|n: u8| n), "only in `matches`");
}

#[test]
fn a_question_mark_is_a_hole_unless_it_passes_as_text() {
    passes(suite("? gives: ?").run_plain(|text: String| text));
    fails(suite("1 gives: ?").run_plain(|n: u8| n), "`?` is a hole\n    - ?\n    + 1");
    fails(suite("? matches: ?").run_plain(|text: String| text), "`?` is a hole");
    fails(suite(&format!("{VALID} adds: {{days: ?}}")).run(book), "`?` is a hole");
}

#[test]
fn a_case_that_expects_errors_cannot_also_give_or_add() {
    let run = |text: String| Suite::parse(&text).unwrap().run(book);
    for errors in ["errors: {until: 'is before the start'}", "errors_match: _"] {
        for label in ["gives: []", "matches: _", "adds: {days: 1}"] {
            fails(run(format!("(case a {BACKWARDS} {errors} {label})")), "no output to check");
            passes(run(format!("(defaults {label}) (case a {BACKWARDS} {errors})")));
        }
        passes(run(format!(
            "(defaults adds: {{days: 1}}) (case a {BACKWARDS} {errors} adds: {{}})"
        )));
        fails(
            run(format!("(defaults {errors}) (case a {BACKWARDS} adds: {{days: 1}})")),
            "no output",
        );
        passes(run(format!("(defaults {errors}) (case a {VALID} matches: _)")));
    }
}

#[test]
fn errors_may_be_compared_as_they_display() {
    let parse = |text: String| text.parse::<u8>();
    passes(suite("x errors: 'invalid digit found in string'").run_displaying(parse));
    passes(suite("7 gives: 7").run_displaying(parse));
    fails(suite("300 errors: 'too large'").run_displaying(parse), "number too large");
}

#[test]
fn the_tolerance_and_hidden_types_hold_for_every_label() {
    types! {
        #[derive(Default)]
        struct Span(u8);
        struct Mass { grams: f64, at: Span }
        struct Crate { mass: Mass }
    }
    let weigh = |labels: &str| {
        let syntax = Syntax::new().with_tolerance(1e-6).hide::<Span>(Span::default);
        let suite = suite(&format!("0.1 {labels}")).with_syntax(syntax);
        suite.run_plain(|grams: f64| Crate { mass: Mass { grams: grams + 0.2, at: Span(9) } })
    };
    passes(weigh("gives: ((0.3)) matches: ((0.3)) adds: {mass: (0.3)}"));
    for label in ["gives: ((0.31))", "matches: ((0.31))", "adds: {mass.grams: 0.31}"] {
        fails(weigh(label), "`mass.grams`: expected 0.31, found 0.30000000000000004");
    }
}

#[test]
fn an_ignored_case_is_named_and_counted_but_not_read() {
    let text = "(case a 1) (case b x ignore: 'needs a parser') (case c 2 ignore: '')";
    let suite = Suite::parse(text).unwrap();
    let report = suite.run_plain(|n: u8| n);
    assert_eq!(
        report.to_string(),
        "case `b` is ignored: needs a parser\n2 passed, 0 failed, 1 ignored"
    );
    assert_eq!(report.ignored(), 1);
    report.assert_passed();
    assert_eq!(suite.names(), ["a", "b", "c"]);
    assert_eq!(suite.matching("c").names(), ["c"]);
}

#[test]
fn false_and_null_are_no_reason_to_ignore() {
    for reason in ["false", "null", "\"\""] {
        fails(suite(&format!("1 gives: 2 ignore: {reason}")).run_plain(|n: u8| n), "differs");
    }
}

#[test]
fn all_reading_errors_are_listed_without_a_run() {
    let check = |text: &str| Suite::parse(text).unwrap().check::<Form, Vec<Row>, Messages>();
    assert!(check(CASES).is_empty());
    let errors = check(
        "$bad = ([a] cow 2201-01-01 never)
        (defaults retains: [speceis])
        (case a $bad gives: [(a 1 x) (b -1 2)] adds: {days: soon dayz: 1})
        (case b $bad matches: [(_ dais: 1 ..) ..] errors_match: {a: _ ..})
        (case c (..$bad species: 1 until: 2201-01-01) gives: [?] errors: 5)",
    );
    expect![[r#"
        expected u32, found `cow` at line 1 column 13
        input contains invalid characters at line 1 column 28
        `Form` has no field `speceis` at line 2 column 19
        `Row` has no field `speceis` at line 2 column 19
        expected i64, found `x` at line 3 column 35
        `-1` is out of range for u32 at line 3 column 41
        expected i64, found `soon` at line 3 column 61
        `Row` has no field `dayz` at line 3 column 66
        unknown field `dais` at line 4 column 35
        expected a map, found `5` at line 5 column 74
    "#]]
    .assert_eq(&String::from_iter(errors.iter().map(|error| format!("{error}\n"))));
}

#[test]
fn an_output_and_an_error_need_no_deserialize() {
    #[derive(serde::Serialize)]
    struct Reply {
        id: u8,
        state: State,
        note: Option<&'static str>,
    }
    #[derive(serde::Serialize)]
    #[serde(tag = "type")]
    enum State {
        InTransit { days: u8 },
        NotFound,
    }
    let find = |id: u8| match id {
        0 => Err(State::NotFound),
        _ => Ok(Reply { id, state: State::InTransit { days: 2 }, note: None }),
    };
    let run = |case: &str| suite(case).run_one_way(find);
    passes(run("7 gives: (7 (in_transit 2)) matches: (id: 7 ..) adds: {state: (in_transit 2)}"));
    passes(run("0 errors: not_found errors_match: {type: _}"));
    fails(run("7 gives: (7 (in_transit 3))"), "`state.days`: expected 3, found 2");
    fails(run("7 adds: {id: 8}"), "`id`: expected 8, found 7");
    fails(run("7 adds: {di: 7}"), "no field `di`");
    fails(run("0 errors: (in_transit 2)"), "expected in_transit, found not_found");
    fails(run("0 gives: (7 not_found)"), "expected no errors");
}

#[test]
fn checking_a_pattern_passes_over_what_a_wildcard_stands_for() {
    let errors = |pattern: &str| {
        let all = suite(&format!("1 matches: {pattern}")).check::<u8, Vec<(u8, bool, u8)>, ()>();
        Vec::from_iter(all.iter().map(|error| error.message().to_owned()))
    };
    assert_eq!(errors("[[_ true ?] [1 ..] [.. 3] ..]"), [""; 0]);
    assert_eq!(
        errors("[[x _ 1] [1 no ..] ..]"),
        ["expected u8, found `x`", "expected a boolean, found `no`"]
    );
    assert_eq!(errors("[.. [1..5 true >3] .. {1 _ 2} ..]"), [""; 0]);
    assert_eq!(errors("{[1 true 2] ..}"), [""; 0]);
    assert_eq!(errors("[(.. ..)]"), ["`..` stands twice in a group that is no list"]);
}
