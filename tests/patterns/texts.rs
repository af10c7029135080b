//! `assert_text!`: what matches, and what a failure shows.

use std::fmt;

use expect_test::expect;
use lowertest::assert_text;

use crate::patterns::failure;

fn matches(actual: &str, expected: &str) -> bool {
    failure(|| assert_text!(actual, expected)).is_none()
}

/// Without its first line and its last, which gives the advice.
fn report(actual: &str, expected: &str) -> String {
    let message = failure(|| assert_text!(actual, expected)).unwrap();
    let lines = Vec::from_iter(message.lines());
    lines[1..lines.len() - 1].iter().map(|line| format!("|{line}\n")).collect()
}

#[test]
fn the_closing_quote_gives_the_margin() {
    for (expected, actual) in [
        ("\n  a\n   b\n  ", "a\n b"),
        ("\n    a\n  ", "  a"),
        ("\n\n  a\n \n  ", "\na\n"),
        ("\n\ta\n\t  \n\t", "a\n  "),
        ("\n  ", ""),
        (" a\n b\n", " a\n b\n"),
    ] {
        assert!(matches(actual, expected), "{expected:?}");
        for other in [format!("{actual}\n"), format!("\n{actual}"), format!(" {actual}")] {
            assert!(!matches(&other, expected), "{expected:?} {other:?}");
        }
    }
}

#[test]
fn text_that_breaks_that_rule_matches_nothing() {
    expect![[r#"
        |Note: a line break follows the opening quote, so the closing one must stand on a line of its own.
    "#]].assert_eq(&report("a\nb", "\n  a\n  b"));
    expect![[r#"
        |Note: a line break follows the opening quote, so the closing one gives the margin, and line 2 does not start with that.
    "#]].assert_eq(&report(" a\nb", "\n  a\n b\n  "));
    assert!(!matches("a", "\n\ta\n    "));
}

#[test]
fn a_note_tells_of_the_usual_slips() {
    for (actual, expected, note) in [
        ("a\nx\nb", "\n    a\n    ...\n    b\n", Some("indent it as far as the text")),
        ("new\n  a", "\n  a\n", None),
        ("a:\n  b", "a:\n  ...", Some("line 2 is no wildcard")),
        ("\na\n", "\na\n", Some("the strings are equal")),
    ] {
        let report = report(actual, expected);
        assert_eq!(report.matches("Note:").count(), usize::from(note.is_some()), "{report}");
        assert!(report.contains(note.unwrap_or("+ new")), "{report}");
    }
}

#[test]
fn wildcards_and_escapes() {
    for (expected, matching, differing) in [
        ("id=[..];", &["id=;", "id=a;b;"][..], &["id=a", "id=a\nb;", "id=a;\n"][..]),
        ("a[..]a", &["aa", "aéa"], &["a"]),
        ("a\n...\nb", &["a\nb", "a\nb\nx\nb"], &["a\nb\n", "ab", "a"]),
        ("...\na\n...\na\n...", &["a\na", "x\na\n\na\n"], &["a", "x\na\nx"]),
        ("...\n", &["", "a\n"], &["a"]),
        (" ...", &[" ..."], &[" a"]),
        ("[[..]] [...]", &["[1] [...]"], &["[1] [a]"]),
        (r"\n\[..][\t]", &[r"\n\a[\t]"], &["\n\\a[\t]"]),
        ("a\r\nb", &["a\r\nb"], &["a\nb"]),
        ("[#esc][1m[#tab][#U+a0][#space][#cr]", &["\x1b[1m\t\u{a0} \r"], &[]),
        ("x[#..]\n[#...]", &["x[..]\n..."], &["x1\n...", "x[..]\na"]),
        ("[##cr] [###..] [#1] [#U+D800] [cr]", &["[#cr] [##..] [#1] [#U+D800] [cr]"], &[]),
        ("?", &["?"], &["", "a"]),
        ("", &[""], &["?", "\n"]),
    ] {
        assert!(matching.iter().all(|actual| matches(actual, expected)), "{expected:?}");
        assert!(!differing.iter().any(|actual| matches(actual, expected)), "{expected:?}");
    }
}

#[test]
fn a_failure_shows_the_lines_round_each_difference() {
    let actual = String::from_iter((1..=30).map(|n| format!("row {n}\n")));
    let expected = actual.replace("row 7\n", "row [..]\nextra\n").replace("w 25", "w [..]!");
    expect![[r#"
        |  … line 4:
        |    row 4
        |    row 5
        |    row 6
        |    row [..]
        |  - extra
        |    row 8
        |    ...
        |    row 12
        |    row 13
        |  … line 20:
        |    row 21
        |    row 22
        |    row 23
        |    row 24
        |  - row [..]!
        |  + row 25
        |    row 26
        |    row 27
        |    row 28
        |    row 29
    "#]]
    .assert_eq(&report(&actual, &expected.replace("row 9\nrow 10\nrow 11", "...")));
    assert_eq!(report("a\nb", "?"), "|  + a\n|  + b\n");
    assert!(report(&"x\n".repeat(5000), &"y\n".repeat(5000)).lines().count() < 100);
}

#[test]
fn a_failure_shows_what_cannot_be_seen() {
    let reports = [
        report("a \n\tb\nc\r\n\x1b[1md\u{200b}", "a\n    b\nc\nd"),
        report("\tx = 2", "\tx = 1"),
        report("a\n", "\n  a\n  "),
        report("a", "a\n"),
        report("cafe\u{301}", "café"),
        report("1: \u{430}", "[..]: a"),
    ];
    expect![[r#"
        |  - a
        |  -     b
        |  - c
        |  - d
        |  + a[#space]
        |  + [#tab]b
        |  + c[#cr]
        |  + [#esc][1md[#U+200B]

        |  - 	x = 1
        |  + 	x = 2

        |    a
        |  +
        |Note: the text ends with a line break, and the expectation does not; it is typed as a blank line before the closing quote.

        |    a
        |  -
        |Note: the expectation ends with a line break, and the text does not.

        |  - café
        |  + café
        |Note: line 1 has 'é' (U+00E9), and the text 'e' (U+0065).

        |  - [..]: a
        |  + 1: а
        |Note: line 1 has 'a' (U+0061), and the text 'а' (U+0430).
    "#]]
    .assert_eq(&reports.join("\n"));
}

#[test]
fn a_long_line_is_shown_round_its_difference() {
    let line = |word| format!("a\n{0} {word} {0}", "x".repeat(500));
    let report = report(&line("new").replacen('a', "b", 1), &line("old"));
    assert!(report.contains(" old ") && report.contains(" new ") && report.len() < 300, "{report}");
}

#[test]
fn any_display_will_do() {
    struct Broken;
    impl fmt::Display for Broken {
        fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
            Err(fmt::Error)
        }
    }
    let (owned, unsized_one) = (String::from("a"), &1.5 as &dyn fmt::Display);
    assert_text!(owned, "a");
    assert_text!(owned[..], "a");
    assert_text!(*unsized_one, "1.5");
    assert_text!(format_args!("{owned}{:?}", [1]), "a[1]");
    assert!(failure(|| assert_text!(Broken, "")).unwrap().contains("has returned an error"));
}
