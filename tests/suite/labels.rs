//! Each label lets the right implementation pass, and catches a wrong one.

use std::collections::{HashMap, HashSet};

use lowertest::exemplars::Suite;

use crate::suite::booking::{CASES, Form, Messages, Row, book, message, spoiled};
use crate::suite::{fails, passes, run, suite};

const VALID: &str = "([Shelley Bossie] 1 2201-01-01 2202-02-02)";
const BACKWARDS: &str = "([Shelley] 1 2201-01-01 2200-01-01)";

fn valid(labels: &str) -> Suite {
    suite(&format!("{VALID} {labels}"))
}

fn backwards(labels: &str) -> Suite {
    suite(&format!("{BACKWARDS} {labels}"))
}

#[test]
fn the_sample_runs_with_dates_as_dates_and_as_strings() {
    let suite = Suite::parse(CASES).unwrap();
    assert_eq!(suite.run(book).to_string(), "2 passed, 0 failed");
    let report = suite.run(|Form { names, species, from, until }: Form<String>| {
        book(Form { names, species, from: from.parse().unwrap(), until: until.parse().unwrap() })
    });
    assert_eq!((report.passed(), report.failed()), (2, 0));
}

#[test]
fn gives_catches_any_difference() {
    let suite = valid("gives: [(Shelley 1 397) (Bossie 1 397)]");
    passes(suite.run(book));
    fails(suite.run(spoiled(|rows| rows[1].days += 1)), "`[1].days`: expected 397, found 398");
    fails(suite.run(spoiled(|rows| rows.truncate(1))), "the output differs");
}

#[test]
fn gives_ignores_the_order_of_hashed_collections_only() {
    let squares = |n: u32| (0..n).map(|n| (n, n * n)).collect::<HashMap<_, _>>();
    passes(run("5 gives: {4: 16 0: 0 2: 4 1: 1 3: 9}", squares));
    passes(run("5 gives: [4 0 2 1 3]", |n: u32| (0..n).collect::<HashSet<_>>()));
    fails(run("2 gives: [1 0]", |n: u32| (0..n).collect::<Vec<_>>()), "the order differs");
}

#[test]
fn gives_tells_kinds_of_nothing_apart() {
    passes(run("1 gives: (null)", |_: u8| Some(None::<u8>)));
    fails(run("1 gives: null", |_: u8| Some(None::<u8>)), "differs");
    passes(run("1 gives: NaN", |_: u8| f64::NAN));
}

#[test]
fn errors_catches_success_and_other_errors() {
    let suite = backwards(r#"errors: {until: "is before the start"}"#);
    passes(suite.run(book));
    let refusing = |messages: Messages| suite.run(|_: Form| Err::<Row, _>(messages.clone()));
    fails(refusing(message("until", "is wrong")), "`until`: expected \"is before the start\"");
    let mut two = message("until", "is before the start");
    two.extend(message("from", "is after the end"));
    fails(refusing(two), "`from`: expected nothing");
    fails(
        suite.run(|_: Form| Ok::<_, Messages>(())),
        "expected errors, but the function succeeded",
    );
}

#[test]
fn a_case_without_errors_must_succeed() {
    passes(valid("").run(book));
    fails(backwards("").run(book), "expected no errors, but the function failed");
}

#[test]
fn errors_reads_as_a_struct_an_enum_or_a_picked_part() {
    types! {
        struct Faults { from: Option<String>, until: Option<String> }
        enum Fault { TooLong { days: u8 }, Empty }
        struct Refusal { code: u16, faults: Vec<Fault> }
    }
    let late = |_: u8| Err::<(), _>(Faults { from: None, until: Some("late".into()) });
    passes(suite("1 errors: {until: late}").run(late));
    fails(suite("1 errors: {from: late}").run(late), "`from`: expected late, found null");

    let refuse = |days| Err::<(), _>(Refusal { code: 422, faults: vec![Fault::TooLong { days }] });
    passes(suite("9 errors: (422 [(too_long 9)])").run(refuse));
    passes(suite("9 errors: [(too_long 9)]").run_picking(refuse, |refusal| refusal.faults));
    fails(suite("9 errors: [empty]").run_picking(refuse, |refusal| refusal.faults), "- [empty]");
}

#[test]
fn echoes_catches_a_form_that_is_cleared() {
    types! { struct Refusal { form: Form, messages: Messages } }
    let suite = backwards("errors: {until: no} echoes: [names until]");
    let refusing = |spoil: fn(&mut Form)| {
        let refuse = |mut form| {
            spoil(&mut form);
            Err::<(), _>(Refusal { form, messages: message("until", "no") })
        };
        suite.run_picking(refuse, |refusal| refusal.messages)
    };
    passes(refusing(|form| form.species = 0));
    fails(refusing(|form| form.names.clear()), "`form.names` of the error differs");
    fails(refusing(|form| form.until = form.from), "`form.until` of the error differs");
}

#[test]
fn retains_catches_a_change_in_any_item() {
    let suite = valid("retains: [species]");
    passes(suite.run(book));
    fails(suite.run(spoiled(|rows| rows[1].species = 2)), "`[1].species` of the output differs");
    passes(suite.run(|form| book(form).map(|mut rows| rows.remove(0))));
    let single =
        suite.run(|form| spoiled(|rows| rows[0].species = 2)(form).map(|mut r| r.remove(0)));
    fails(single, "`species` of the output differs");
}

#[test]
fn adds_catches_a_wrong_value_in_any_item() {
    let suite = valid("adds: {days: 397 species: 1}");
    passes(suite.run(book));
    fails(suite.run(spoiled(|rows| rows[1].days = 398)), "`[1].days` of the output differs");
    fails(suite.run(spoiled(|rows| rows[0].species = 0)), "`[0].species` of the output differs");
}

#[test]
fn splits_catches_missing_extra_and_swapped_items() {
    let suite = valid("splits: {names: name}");
    passes(suite.run(book));
    fails(suite.run(spoiled(|rows| rows.truncate(1))), "expected 2 items, found 1");
    fails(suite.run(spoiled(Vec::clear)), "expected 2 items, found 0");
    let extra = |rows: &mut Vec<Row>| rows.push(Row { name: "Bossie".into(), species: 1, days: 1 });
    fails(suite.run(spoiled(extra)), "expected 2 items, found 3");
    fails(suite.run(spoiled(|rows| rows.reverse())), "`[0].name` of the output differs");
    fails(suite.run(|form| book(form).map(|mut rows| rows.remove(0))), "the output is no list");
}

#[test]
fn splits_takes_a_splitter() {
    types! {
        struct Typed { ids: Option<String> }
        struct Item { id: u32 }
    }
    let items = |ids: &'static [u32]| {
        move |_: Typed| Ok::<Vec<Item>, ()>(ids.iter().map(|&id| Item { id }).collect())
    };
    let commas = |text: String| text.split(',').map(str::to_owned).collect();
    let plain = suite("('7,8') splits: {ids: id}");
    fails(plain.run(items(&[7, 8])), "`Suite::split_with` says how");
    let split = plain.clone().split_with("ids", commas);
    passes(split.run(items(&[7, 8])));
    fails(split.run(items(&[7, 9])), "`[1].id` of the output differs");
    passes(suite("(null) splits: {ids: id}").split_with("ids", commas).run(items(&[])));

    fails(split.split_with("idz", commas).run(items(&[7, 8])), "the input has no field `idz`");
    let unsuited = plain.clone().split_with("ids", |count: u8| vec![count]);
    fails(unsuited.run(items(&[7, 8])), "does not suit its splitter");
    let panicking = plain.split_with("ids", |_: String| -> Vec<u8> { panic!("no commas") });
    fails(panicking.run(items(&[7, 8])), "no commas");
}

#[test]
fn delegates_catches_a_rule_that_is_written_again() {
    let suite = backwards("errors: {until: 'is before the start'} delegates: [date_order]");
    passes(suite.run(book));
    let by_itself = |_: Form| Err::<(), _>(message("until", "is before the start"));
    fails(suite.run(by_itself), "there was no call of `date_order`");
    fails(valid("delegates: [date_order audit]").run(book), "there was no call of `audit`");
}

#[test]
fn a_check_of_no_items_fails_unless_the_case_says_that_there_are_none() {
    for label in ["retains: [species]", "adds: {days: 397}"] {
        fails(valid(label).run(spoiled(Vec::clear)), "the output is an empty list");
        fails(valid(label).run(|_: Form| Ok::<Option<Row>, ()>(None)), "the output is `null`");
        for none in ["gives: []", "splits: {names: name}"] {
            passes(suite(&format!("([] 1 2201-01-01 2201-01-01) {label} {none}")).run(book));
        }
    }
}

#[test]
fn defaults_apply_wherever_they_stand_and_are_replaced() {
    let report = |text: &str| Suite::parse(text).unwrap().run(|n: u8| Ok::<_, ()>(n * 2));
    let late = report("(case a 1) (case b 2) (case c 3 gives: 6) (defaults gives: 2)");
    assert_eq!(late.passed(), 2);
    fails(late, "case `b`");

    let text = format!("(defaults retains: [species]) (case a {VALID} retains: [])");
    passes(Suite::parse(&text).unwrap().run(spoiled(|rows| rows[0].species = 9)));
}

#[test]
fn a_case_that_gives_a_value_expects_no_errors_by_default() {
    let suite = Suite::parse("(defaults errors: odd) (case a 1) (case b 2 gives: 1)").unwrap();
    passes(suite.run(|n: u8| if n == 2 { Ok(1) } else { Err("odd".to_owned()) }));
    fails(suite.run(|_: u8| Err::<u8, _>("odd".to_owned())), "case `b`");
}

#[test]
fn checks_of_the_other_outcome_do_not_apply() {
    let errors = "errors: {until: 'is before the start'}";
    let checks = "adds: {} retains: [species] splits: {names: name}";
    passes(backwards(&format!("{errors} {checks}")).run(book));
    passes(valid("echoes: [names]").run(book));
}

#[test]
fn a_field_that_the_type_lacks_never_passes() {
    let empty = "([] 1 2201-01-01 2201-01-01) gives: []";
    let refused = format!("{BACKWARDS} errors: {{until: 'is before the start'}}");
    for start in [VALID, empty, &refused] {
        for (label, words) in [
            ("retains: [speceis]", "no field `speceis`"),
            ("retains: [until]", "no field `until`"),
            ("retains: [days]", "the input has no field `days`"),
            ("adds: {dayz: null}", "did you mean `days`?"),
            ("splits: {nams: name}", "the input has no field `nams`"),
            ("splits: {names: nam}", "no field `nam`"),
            ("echoes: [nams]", "the input has no field `nams`"),
        ] {
            fails(suite(&format!("{start} {label}")).run(book), words);
        }
    }
}

#[test]
fn a_key_that_the_type_would_ignore_never_passes() {
    let row = |days| Row { name: "a".into(), species: 1, days };
    fails(run("2 gives: {name: a species: 1 days: 2 weeks: 0}", row), "`weeks` is missing");
    fails(run("{name: a species: 1 days: 2 weeks: 0}", |row: Row| row), "unknown field `weeks`");

    types! {
        struct Noted { #[serde(flatten)] row: Row, #[serde(alias = "memo")] note: Option<String> }
    }
    let noted = |days| vec![Noted { row: row(days), note: None }];
    passes(run("2 gives: [{name: a species: 1 days: 2 memo: null}]", noted));
    let typo = run("2 gives: [{name: a species: 1 days: 2 nota: x}]", noted);
    fails(typo, "`[0]`: `nota` is missing; did you mean `note`?");
    types! { #[serde(tag = "op")] enum Tagged { Drop { limit: Option<u8> } } }
    fails(run("1 gives: {op: Drop limt: 5}", |_: u8| Tagged::Drop { limit: None }), "`limt`");
    let text = "$n = {name: a species: 1 days: 2} (case it (..$n dayz: 3))";
    fails(Suite::parse(text).unwrap().run(|_: Noted| Ok::<_, ()>(())), "no field `dayz`");
}
