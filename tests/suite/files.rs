//! What a case file may hold, and what is refused before anything runs.

use std::fmt::Write;

use expect_test::expect_file;
use lowertest::exemplars::Suite;
use lowertest::{Limits, Syntax, Value};

use crate::suite::booking::{CASES, book, spoiled};
use crate::suite::{fails, passes};

fn echo(text: &str) -> lowertest::exemplars::Report {
    Suite::parse(text).unwrap().run(|value: Value| Ok::<_, ()>(value))
}

#[test]
fn malformed_files_are_refused_with_a_place() {
    let mut messages = String::new();
    for text in [
        "(case a 1)\n(case a 2)",
        "(case a 1 give: 1)",
        "(case a 1 gives: 1 gives: 2)",
        "(defaults gives: 1) (defaults gives: 2)",
        "(case a 1 adds: {x: 1 x: 2})",
        "(cas a 1)",
        "[case a 1]",
        "()",
        "(case)",
        "(case a gives: 1)",
        "(case a 1 2)",
        "(case a 1 gives:)",
        "(case a 1 gives: errors: 1)",
        "(case a 1 categories: good)",
        "(case a 1 retains: [[x]])",
        "(case a 1 splits: [x])",
        "(case a 1 splits: {x: [y]})",
        "(case a 1 adds: {x})",
        "(case a 1 adds: {x:})",
        "(case a 1\n(case b 2)",
        "(case a 1))",
        "(case a $late)\n$late = 1",
        "$valid = (1)\n(case a (..$valid x: $vaild))",
        "(case a it's)",
    ] {
        writeln!(messages, "{:#}\n", Suite::parse(text).unwrap_err()).unwrap();
    }
    expect_file!["malformed.txt"].assert_eq(&messages);
}

#[test]
fn exemplars_stand_anywhere() {
    let text = "(case first {a: 1} retains: [a])
        $fields = [a] $field = a $name = second $pair = {a: a}
        (case $name {a: 1} retains: $fields)
        $input = {a: 2} $whole = (case third (..$input a: 3) retains: [$field] adds: {a: 3})
        $whole
        (Case fourth $input gives: $input retains: (..$pair a: $field))
        $unused = 1";
    assert_eq!(echo(text).to_string(), "4 passed, 0 failed");
    fails(echo(&text.replace("{a: 3}", "{a: 2}")), "line 4: case `third`");
}

#[test]
fn a_file_is_named_in_errors_and_reports() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("booking.cases");
    let names_it = |text: String, then: &str| {
        assert!(text.starts_with(&format!("{}{then}", path.display())), "{text}");
    };
    for line_break in ["\n", "\r\n", "\r"] {
        std::fs::write(&path, format!("\u{feff}{}", CASES.replace('\n', line_break))).unwrap();
        let suite = Suite::from_file(&path).unwrap();
        passes(suite.run(book));
        names_it(suite.run(spoiled(Vec::clear)).to_string(), ":4: case `two_animals` failed");
        names_it(suite.input::<u8>("two_animals").unwrap_err().to_string(), ": expected u8");
        names_it(suite.only("bad").run(book).to_string(), ": no case has");
    }
    std::fs::write(&path, "(case)").unwrap();
    names_it(Suite::from_file_with(&path, Syntax::new()).unwrap_err().to_string(), ": the case");
    std::fs::remove_file(&path).unwrap();
    assert!(Suite::from_file(&path).unwrap_err().is_io());
}

#[test]
fn limits_hold_and_can_be_raised() {
    let nested = |levels| format!("(case a {}{})", "[".repeat(levels), "]".repeat(levels));
    fails(echo(&nested(50_000)), "depth limit");
    passes(echo(&nested(255)));

    let doubling = |count: usize| {
        let definitions: String =
            (0..count).map(|n| format!("$a{} = [$a{n} $a{n}]", n + 1)).collect();
        format!("$a0 = 1 {definitions} (case a $a{count})")
    };
    assert!(Suite::parse(&doubling(60)).unwrap_err().message().contains("expansion limit"));
    assert!(Suite::parse(&doubling(22)).is_err());
    let roomy = Syntax::new().with_limits(Limits::new().expansion(1 << 30));
    assert!(Suite::parse_with(&doubling(22), roomy).is_ok());
}

#[test]
fn deep_values_are_compared_and_shown() {
    let nested = |leaf| format!("{}{leaf}{}", "{a: ".repeat(250), "}".repeat(250));
    let path = ["a"; 250].join(".");
    passes(echo(&format!("(case a {} retains: [{path}] adds: {{{path}: 1}})", nested(1))));
    fails(echo(&format!("(case a {} gives: {})", nested(1), nested(2))), "differs");
}

#[test]
fn no_damaged_file_panics() {
    let pieces = ["(", ")", "[", "]", "{", "}", ":", "$valid", "..$valid", ".", "'", "é", "=", " "];
    let labels = [" gives: ", " adds: ", " echoes: ", " retains: ", "null", "days.", "{}", "[]"];
    let (mut random, mut runs) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..3000 {
        let mut text: Vec<&str> = CASES.split_inclusive([' ', '(', '[', '{', ':']).collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..text.len()), text[random.usize(..text.len())]);
            match random.u8(..4) {
                0 => drop(text.remove(at)),
                1 => text[at] = other,
                2 => text.insert(at, random.choice(labels).unwrap()),
                _ => text.insert(at, random.choice(pieces).unwrap()),
            }
        }
        if let Ok(suite) = Suite::parse(&text.concat()) {
            let report = suite.run(book);
            assert!(!report.to_string().contains("panicked"), "{}\n{report}", text.concat());
            runs += 1;
        }
    }
    assert!(runs > 200, "only {runs} files were well formed");
}

#[test]
fn a_bad_escape_fails_only_the_case_that_reads_it() {
    let report = echo(r#"(case a 1) (case b "\q" ignore: later) (case c "\q")"#);
    assert_eq!((report.passed(), report.ignored(), report.failed()), (1, 1, 1));
}
