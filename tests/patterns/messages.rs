//! What a failure says.

use std::collections::{BTreeMap, HashSet};

use expect_test::expect;
use lowertest::{Style, assert_value};

use crate::common::pages::Page;
use crate::patterns::failure;

types! {
    struct Row { name: String, days: u32, note: Option<String> }
    enum Plan { Get(String), Limit { input: Box<Plan>, rows: u32, offset: Option<u32> } }
}

fn rows(count: u32) -> Vec<Row> {
    (0..count).map(|days| Row { name: format!("cow{days}"), days, note: None }).collect()
}

/// Without the first line and the last, which are always the same.
fn details(test: impl FnOnce()) -> String {
    let message = failure(test).unwrap();
    let lines = Vec::from_iter(message.lines().map(|line| line.strip_prefix("  ").unwrap_or(line)));
    lines[1..lines.len() - 1].join("\n") + "\n"
}

#[test]
fn the_manual_shows_a_real_failure() {
    let plan: Plan = lowertest::value!("(limit (get items) 10 2)");
    let message = failure(|| assert_value!(plan, "(limit (get orders) _)")).unwrap();
    assert_eq!(Page::open("assertions.md").blocks("text")[0], message);
}

#[test]
fn one_wrong_leaf_in_a_long_value_takes_few_lines() {
    let mut actual = rows(1000);
    let (lines, one_line) = (
        Style::new().pretty(30).to_string(&actual).unwrap(),
        lowertest::to_string(&actual).unwrap(),
    );
    actual[500].days = 7;
    expect![[r#"
          `[500].days`: expected 500, found 7
            …
            ("cow496" 496 null)
            ("cow497" 497 null)
            ("cow498" 498 null)
            ("cow499" 499 null)
          - ("cow500" 500 null)
          + ("cow500" 7 null)
            ("cow501" 501 null)
            ("cow502" 502 null)
            ("cow503" 503 null)
            ("cow504" 504 null)
            …
    "#]]
    .assert_eq(&details(|| assert_value!(actual, lines)));
    expect![[r#"
          `[500].days`: expected 500, found 7
          - …("cow498" 498 null) ("cow499" 499 null) ("cow500" 500 null) ("cow501" 501 null) ("cow502" 502 null) …
          + …("cow498" 498 null) ("cow499" 499 null) ("cow500" 7 null) ("cow501" 501 null) ("cow502" 502 null) ("…
    "#]].assert_eq(&details(|| assert_value!(actual, one_line)));
}

#[test]
fn each_difference_has_its_path() {
    let actual = (
        rows(2),
        BTreeMap::from([("a".to_owned(), 1), ("b c".to_owned(), 2)]),
        HashSet::from([1, 2]),
    );
    let pattern = "
        [[(cow0 1 note: new)  // the first
          ?]
         {a: 1 d: 4 e: 5}
         [1 3]]
    ";
    expect![[r#"
        `[0][0].days`: expected 1, found 0
        `[0][0].note`: expected new, found null
        `[0][1]`: `?` is a hole
        `[1]`: `d` is missing
        `[1]`: `e` is missing
        `[1]["b c"]`: expected nothing, found 2
        `[2]`: expected 3, found 2
        - [[(cow0 1 note: new)  // the first
        -   ?]
        -  {a: 1 d: 4 e: 5}
        -  [1 3]]
        + [[(cow0 0 note: null)  // the first
        +   (cow1 1)]
        +  {a: 1 "b c": 2}
        +  [1 2]]
    "#]]
    .assert_eq(&details(|| assert_value!(actual, pattern)));
    expect![[r#"
          expected 2 items, found 3 items
          - [(cow0 _) (cow2 _)]
          + [(cow0 _) (cow1 1) (cow2 _)]
    "#]]
    .assert_eq(&details(|| assert_value!(rows(3), "[(cow0 _) (cow2 _)]")));
}

#[test]
fn texts_of_several_lines_are_compared_by_line() {
    let text =
        |middle: &str| format!("{}{middle}\n{}", "before\n".repeat(30), "after\n".repeat(30));
    let pattern = format!("[\"{}\"]", text("old"));
    expect![[r#"
        `[0]`: in line 31, expected "old", found "new"
          …
          before
          before
          before
          before
        - old
        + new
          after
          after
          after
          after
          …
    "#]]
    .assert_eq(&details(|| assert_value!([text("new")], pattern)));
}

#[test]
fn characters_that_cannot_be_seen_are_escaped() {
    expect![[r#"
        `[0]`: expected "a b", found "a\u{a0}b"
        `[1]`: expected "c\u{200b}", found "c"
        `[2]`: expected "é", found "e\u{301}"
        - ["a b" "c\u{200b}" é]
        + ["a\u{a0}b" "c" "é"]
    "#]]
    .assert_eq(&details(|| {
        assert_value!(["a\u{a0}b", "c", "e\u{301}"].map(String::from), "[\"a b\" \"c\u{200b}\" é]")
    }));
}

#[test]
fn a_rewrite_is_advised_only_where_it_can_work() {
    let advice = |test: fn()| failure(test).unwrap().lines().last().unwrap().to_owned();
    assert!(advice(|| assert_value!(1, "2")).contains("LOWERTEST_REWRITE=1"));
    assert_eq!(
        advice(|| assert_value!(1, 2.to_string())),
        "To update the pattern, edit by hand: `2.to_string()` is no string literal."
    );
}

#[test]
fn a_malformed_pattern_gets_the_usual_error() {
    expect![[r#"
        the pattern does not read: expected `)`, found `]` at line 1 column 18
        1 | [(cow0 .. days: 0]
          |                  ^
        1 | [(cow0 .. days: 0]
          |  ^ opened here
          = hint: the `(` at line 1 column 2 is never closed"#]]
    .assert_eq(&failure(|| assert_value!(rows(1), "[(cow0 .. days: 0]")).unwrap());
}

#[test]
fn a_failure_shows_the_actual_value_whatever_the_type_would_read() {
    types! {
        enum Op { Add, Mul }
        enum Kind { Int(u8), Binary { left: Box<Expr>, op: Op, right: Box<Expr> } }
        struct Expr { #[serde(flatten)] kind: Kind }
        #[serde(tag = "type", rename_all = "snake_case")]
        enum Pay { Card { last4: String }, Invoice { days: u8 } }
    }
    let sum: Expr = lowertest::value!("{Binary: {left: {Int: 1} op: Mul right: {Int: 2}}}");
    let pattern = "{Binary: {op: Add right: {Binary: {op: Mul ..} ..} ..} ..}";
    let card = Pay::Card { last4: "4242".into() };
    let all = [
        details(|| assert_value!(sum, pattern)),
        details(|| assert_value!(card, "(invoice ..)")),
        details(|| assert_value!(None::<(Op, u8)>, "[.. 7]")),
        details(|| assert_value!(BTreeMap::<String, u8>::new(), "{a: _}")),
    ];
    expect![[r#"
        `Binary.op`: expected Add, found Mul
        `Binary.right`: `Binary` is missing
        - {Binary: {op: Add right: {Binary: {op: Mul ..} ..} ..} ..}
        + {Binary: {op: Mul right: {.. Int: 2} ..} ..}
        `type`: expected invoice, found card
        - (invoice ..)
        + (card ..)
        expected a list, found null
        - [.. 7]
        + null
        `a` is missing
        - {a: _}
        + {}
    "#]]
    .assert_eq(&all.concat());
}

#[test]
fn what_fills_a_hole_can_be_pasted() {
    let actual = (rows(300), "long ".repeat(100));
    let shown = details(|| assert_value!(actual, "?"));
    assert_value!(
        actual,
        String::from_iter(shown.split_inclusive('\n').filter_map(|it| it.strip_prefix('+')))
    );
}

#[test]
fn a_rewrite_that_would_check_less_has_to_be_asked_for() {
    types! { struct Bill { sum: String, tax: String, count: u8 } }
    let needs_all = |test: &dyn Fn()| failure(test).unwrap().ends_with("LOWERTEST_REWRITE=all.");
    let bill = Bill { sum: "24.80".into(), tax: "24.80".into(), count: 2 };
    assert!(!needs_all(&|| assert_value!(bill, "{pieces: 2 ..}")));
    assert!(!needs_all(&|| assert_value!(bill, "{total: '1.00' tax: _ count: 2}")));
    assert!(needs_all(&|| assert_value!(bill, "{total: '1.00' ..}")));
    assert!(needs_all(&|| assert_value!(bill, "{total: '24.80' ..}")));
    assert!(needs_all(&|| assert_value!([1], "[1 2 ..]")));

    let failed = Err::<Bill, _>("db down".to_owned());
    assert!(needs_all(&|| assert_value!(failed, "(ok (count: 5 ..))")));
    assert!(needs_all(&|| assert_value!(failed, "(ok _)")));
    assert!(needs_all(&|| assert_value!(failed, "(_ _ 2)")));
    assert!(needs_all(&|| assert_value!([&failed], "[{Ok: _}]")));
    assert!(!needs_all(&|| assert_value!(failed, "?")));
    assert!(!needs_all(&|| assert_value!(failed, "(err 'disk full')")));
}

#[test]
fn a_string_that_looks_like_something_else_gets_advice() {
    let first_line = |test: &dyn Fn()| details(test).lines().next().unwrap().trim().to_owned();
    let (price, time) = (serde_json::json!("4.50"), rows(1).remove(0));
    assert_eq!(
        first_line(&|| assert_value!(price, "4.50")),
        r#"expected 4.50, found "4.50"; it is a string, so quote it"#
    );
    assert!(first_line(&|| assert_value!(price, ">0")).ends_with("on a string, use `is`"));
    assert!(first_line(&|| assert_value!(time, "(10:00:00 0)")).ends_with("that holds a colon"));
}
