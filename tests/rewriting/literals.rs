//! Patterns in Rust source.

use std::thread;

use expect_test::expect;

use crate::rewriting::{REWRITE, Run, Scratch};

const SOURCE: &str = r##"#![cfg(test)]
use lowertest::{Syntax, assert_value};

#[test]
fn several_on_one_line() {
    /* 日本é */ assert_value!(1, "?"); Syntax::new().assert_value(&22, "?"); assert_value!("?", "?");
}

#[test]
fn plain_and_raw() {
    assert_value!((16, "a b".to_owned(), 3), "[0x10 x _] // stays");
    assert_value!(["é", "a b"].map(String::from), "[\"\u{e9}\" \
        x]");
    assert_value!(["#1".to_owned()], r#"["a"]"#);
}

#[test]
fn a_large_hole() {
    let rows: Vec<(String, Vec<u32>)> = (0..3).map(|n| (format!("row{n}"), (100..112).collect())).collect();
    assert_value!(rows, "?");
    assert_value!(rows, r"
        [[row0 [100 ..]] // the first
         _]
    ");
}

#[track_caller]
fn doubles(pattern: &str, n: u8) {
    assert_value!(2 * n, pattern);
}

#[test]
fn through_a_helper_and_in_a_loop() {
    doubles("0", 4);
    for n in [1, 2] {
        assert_value!([n, 7], "[_ 0]");
    }
}
"##;

#[test]
#[ignore = "runs Cargo"]
fn one_run_mends_every_literal() {
    let crlf = "\u{feff}#[test]\r\nfn it() {\r\n\tlowertest::assert_value!([1, 2].to_vec(), \"[\r\n  1\r\n]\");\r\n}\r\n";
    let scratch = Scratch::new("literals", "", &[("src/lib.rs", SOURCE), ("tests/crlf.rs", crlf)]);
    scratch
        .test(&[], &[])
        .fails()
        .says("panicked at member/src/lib.rs:11:5")
        .says("LOWERTEST_REWRITE=1");
    scratch.test(&[REWRITE, ("CI", "true")], &[]).fails().says("while CI is set");
    assert_eq!(scratch.read("src/lib.rs"), SOURCE);

    scratch.rewrite("src/lib.rs").says(
        "rewrote the pattern at member/src/lib.rs:11:5\n  `[1]`: expected \"x\", found \"a b\"",
    );
    assert_eq!(scratch.read("tests/crlf.rs"), crlf.replace("  1\r\n", "  1\r\n  2\r\n"));
    expect![[r###"
        #![cfg(test)]
        use lowertest::{Syntax, assert_value};

        #[test]
        fn several_on_one_line() {
            /* 日本é */ assert_value!(1, "1"); Syntax::new().assert_value(&22, "22"); assert_value!("?", r#""?""#);
        }

        #[test]
        fn plain_and_raw() {
            assert_value!((16, "a b".to_owned(), 3), r#"[0x10 "a b" _] // stays"#);
            assert_value!(["é", "a b"].map(String::from), "[\"\u{e9}\" \
                \"a b\"]");
            assert_value!(["#1".to_owned()], r##"["#1"]"##);
        }

        #[test]
        fn a_large_hole() {
            let rows: Vec<(String, Vec<u32>)> = (0..3).map(|n| (format!("row{n}"), (100..112).collect())).collect();
            assert_value!(rows, "
                [[row0 [100 101 102 103 104 105 106 107 108 109 110 111]]
                 [row1 [100 101 102 103 104 105 106 107 108 109 110 111]]
                 [row2 [100 101 102 103 104 105 106 107 108 109 110 111]]]
            ");
            assert_value!(rows, r"
                [[row0 [100 ..]] // the first
                 _
                 [row2 [100 101 102 103 104 105 106 107 108 109 110 111]]]
            ");
        }

        #[track_caller]
        fn doubles(pattern: &str, n: u8) {
            assert_value!(2 * n, pattern);
        }

        #[test]
        fn through_a_helper_and_in_a_loop() {
            doubles("8", 4);
            for n in [1, 2] {
                assert_value!([n, 7], "[_ 7]");
            }
        }
    "###]].assert_eq(&scratch.read("src/lib.rs"));
}

#[test]
#[ignore = "runs Cargo"]
fn a_process_for_each_test_loses_no_change() {
    let test = |n: usize| {
        format!("#[test]\nfn t{n}() {{ lowertest::assert_value!(vec![{n}; 60], \"?\"); }}\n")
    };
    let scratch =
        Scratch::new("processes", "", &[("src/lib.rs", &String::from_iter((0..24).map(test)))]);
    let program = scratch.build();
    thread::scope(|scope| {
        for n in 0..24 {
            let mut command = scratch.command(&program, &[REWRITE]);
            scope.spawn(move || {
                Run::of(command.args(["--exact", &format!("t{n}")])).passes().says("rewrote")
            });
        }
    });
    scratch.test(&[], &[]).passes().says("24 passed");
}

#[test]
#[ignore = "runs Cargo"]
fn what_is_unsure_is_reported_and_left_alone() {
    let source = r#"#![cfg(test)]
use lowertest::assert_value;
#[test] fn both_differ() { for n in [1, 2] { assert_value!(n, "0"); } }
#[test] fn the_first_passes() { for n in [1, 2] { assert_value!(n, "1"); } }
#[test] fn the_last_passes() { for n in [1, 2] { assert_value!(n, "2"); } }
#[test] fn unreadable() { assert_value!([1, 2], "[1 ?"); }
#[test] fn no_literal() { let pattern = "3"; assert_value!(4, pattern); }
fn shared(n: u8) { assert_value!(n, "?"); }
#[test] fn shared_one() { shared(1) }
#[test] fn shared_two() { shared(2) }
"#;
    let scratch = Scratch::new("unsure", "", &[("src/lib.rs", source)]);
    let run = scratch.test(&[REWRITE], &[]).fails().says("1 passed; 6 failed");
    assert_eq!(run.output.matches("ran twice with different results").count(), 4, "{}", run.output);
    run.says("the pattern does not read").says("no string literal");
    assert_eq!(scratch.read("src/lib.rs"), source);

    let program = scratch.build();
    let alone = |name: &str| Run::of(scratch.command(&program, &[REWRITE]).arg(name));
    alone("shared_one").passes();
    alone("shared_two").fails().says("ran twice");
    assert_eq!(scratch.read("src/lib.rs"), source);
}

#[test]
#[ignore = "runs Cargo"]
fn a_literal_that_has_changed_since_the_build_is_left_alone() {
    let (a, b) = (
        "#[test] fn a() { lowertest::assert_value!(1, \"?\"); }\n",
        "#[test] fn b() { lowertest::assert_value!(2, \"?\"); }\n",
    );
    let scratch = Scratch::new("stale", "", &[("src/lib.rs", &[a, b].concat())]);
    let program = scratch.build();
    for edited in [[b, a].concat(), [a, b].concat().replace('?', "7")] {
        scratch.write("src/lib.rs", &edited);
        Run::of(&mut scratch.command(&program, &[REWRITE]))
            .fails()
            .says("has changed since the test was compiled");
        assert_eq!(scratch.read("src/lib.rs"), edited);
    }
}

const DEBUG_SOURCE: &str = r##"#![cfg(test)]
#![allow(dead_code)]
use lowertest::{Syntax, assert_debug, assert_value, file};

#[derive(Debug)]
enum Plan {
    Sql { text: &'static str, span: std::ops::Range<u8> },
    Limit(Box<Plan>, u8),
}

fn plan() -> Plan {
    let text = "SELECT \"a\"\n  FROM t";
    Plan::Limit(Box::new(Plan::Sql { text, span: 3..9 }), 5)
}

#[test]
fn holes_and_pasted_text() {
    assert_debug!(in Syntax::new().hide_field("span"), plan(), "");
    assert_debug!(plan(), file("plan.lt"));
    assert_debug!(plan(), "
        Limit(
            Sql {
                text: _,
                span: 0..1,
            },
            $rows,
        )", rows = 5, "for {}", 1);
}

#[test]
fn forms_stay_while_they_hold() {
    assert_value!((7, [3, 1, 2], [1, 2, 3], 0.5, 9), "[$id {1 2 4} [.. 2 ..] <1 1..5]", id = 7);
    assert_value!(["a\nb \nc"], r#"[d"
        a
        b
        "]"#);
}
"##;

#[test]
#[ignore = "runs Cargo"]
fn debug_patterns_and_the_other_forms_are_mended() {
    let scratch = Scratch::new("debug", "", &[("src/lib.rs", DEBUG_SOURCE)]);
    scratch.rewrite("src/lib.rs");
    let source = scratch.read("src/lib.rs");
    let tests = &source[source.find("#[test]").unwrap()..];
    expect![[r###"
        (limit
          (sql
            dr#"
              SELECT "a"
                FROM t
              "# 3..9)
          5)
        #[test]
        fn holes_and_pasted_text() {
            assert_debug!(in Syntax::new().hide_field("span"), plan(), r##"
                (limit
                  (sql
                    dr#"
                      SELECT "a"
                        FROM t
                      "#)
                  5)
            "##);
            assert_debug!(plan(), file("plan.lt"));
            assert_debug!(plan(), "
                Limit(
                    Sql {
                        text: _,
                        span: 3..9,
                    },
                    $rows,
                )", rows = 5, "for {}", 1);
        }

        #[test]
        fn forms_stay_while_they_hold() {
            assert_value!((7, [3, 1, 2], [1, 2, 3], 0.5, 9), "[$id {1 2 3} [.. 2 ..] <1 9]", id = 7);
            assert_value!(["a\nb \nc"], r#"[d"
                a
                b\x20
                c
                "]"#);
        }
    "###]].assert_eq(&(scratch.read("plan.lt") + tests));

    let failing = source.replace("id = 7", "id = 8");
    scratch.write("src/lib.rs", &failing);
    scratch.test(&[("LOWERTEST_REWRITE", "all")], &[]).fails().says("`$id` is given in Rust");
    assert_eq!(scratch.read("src/lib.rs"), failing);
}
