//! Texts in Rust source, and expectations in files of their own.

use std::fs;
use std::path::Path;

use expect_test::expect;

use crate::common::pages::Page;
use crate::rewriting::{REWRITE, Run, Scratch};

const SOURCE: &str = r##"#![cfg(test)]
use lowertest::{ExpectedFile, assert_text, assert_value, file};

#[track_caller]
fn shouts(input: &str, expected: &str) {
    assert_text!(input.to_uppercase(), expected, "for {input}");
}

#[test]
fn inline() {
    assert_text!("\x1b[1m\"a\"\n\n  x[..] \n...\n", "");
    assert_text!("took 17 ms: failed\nnoise\nend", "
        took [..] ms: ok
        ...
        end
    ");
    shouts("a", "?");
    assert_value!([1, 2], "", "why");
}

#[track_caller]
fn doubles(n: u8, expected: ExpectedFile) {
    assert_value!(vec![n; 2], expected);
}

#[test]
fn in_files() {
    std::env::set_current_dir("..").unwrap();
    for n in 0..3 {
        assert_text!("x\n".repeat(n), file(format!("new/folder/{n}.txt")));
    }
    doubles(3, file("new/value.lt"));
    doubles(3, file("old.lt"));
    assert_text!("t=1\nb\nc\n", file("old.txt"));
}
"##;

/// The compiler is to read each record as the library does.
const RANDOM: &str = r##"
fn text(mut seed: u32) -> String {
    const PIECES: [&str; 16] = [
        "\n", "\n", "\r\n", " ", "\t", "a", "\"", "#", "\\", "[..]", "\n...", "[#cr]", "\x1b[1m",
        "\u{202e}", "\u{feff}", "é",
    ];
    String::from_iter((0..seed % 12).map(|_| {
        seed = seed.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        PIECES[(seed >> 28) as usize]
    })) + &std::env::var("SUFFIX").unwrap_or_default()
}
"##;

#[test]
#[ignore = "runs Cargo"]
fn one_run_records_texts_and_creates_files() {
    const SEEDS: usize = 40;
    let tests = (0..SEEDS).map(|n| {
        format!(
            "#[test] fn random_{n}() {{\n    assert_text!(text({n}), \"?\");\n}}\n\
             #[test] fn random_file_{n}() {{ assert_text!(text({n}), file(\"random/{n}\")); }}\n"
        )
    });
    let source = [SOURCE, RANDOM, &String::from_iter(tests)].concat();
    let files = [
        ("src/lib.rs", &*source),
        ("old.lt", "[_ // any\r\n 0]\r\n"),
        ("old.txt", "\u{feff}t=[..]\r\na\r\n"),
    ];
    let scratch = Scratch::new("texts", "", &files);
    scratch
        .test(&[], &[])
        .fails()
        .says("panicked at member/src/lib.rs:30:9")
        .says("To create the file, run the test with LOWERTEST_REWRITE=1.");
    scratch.test(&[REWRITE, ("CI", "true")], &[]).fails().says("0 passed");
    assert!(scratch.read("src/lib.rs") == source && !scratch.path("new").exists());

    scratch
        .rewrite("src/lib.rs")
        .says("lib.rs:12:5\n  - took [..] ms: ok\n  + took 17 ms: failed")
        .says(&format!("created {}", scratch.path("new/folder/0.txt").display()));
    let rewritten = scratch.read("src/lib.rs");
    let inline = rewritten.split_once("#[test]\n").unwrap().1;
    expect![[r##"
        fn inline() {
            assert_text!("\x1b[1m\"a\"\n\n  x[..] \n...\n", r#"
                [#esc][1m"a"

                  x[#..][#space]
                [#...]

                "#);
            assert_text!("took 17 ms: failed\nnoise\nend", "
                took [..] ms: failed
                ...
                end
                ");
            shouts("a", "A");
            assert_value!([1, 2], "[1 2]", "why");
        }
    "##]]
    .assert_eq(inline.split_once("\n#[track").unwrap().0);
    for (path, text) in [
        ("new/folder/0.txt", ""),
        ("new/folder/2.txt", "x\nx\n"),
        ("new/value.lt", "[3 3]\n"),
        ("old.lt", "[_ // any\r\n 3]\r\n"),
        ("old.txt", "\u{feff}t=[..]\r\nb\r\nc\r\n"),
    ] {
        assert_eq!(scratch.read(path), text);
    }

    // As an editor and a checkout with CRLF leave them.
    for path in (0..SEEDS).map(|n| format!("random/{n}")).chain(["src/lib.rs".to_owned()]) {
        let text = scratch.read(&path);
        scratch.write(&path, &Vec::from_iter(text.split('\n').map(str::trim_end)).join("\r\n"));
    }
    scratch.test(&[], &[]).passes();
    for suffix in [" ", "\n", "\r"] {
        let run = scratch.test(&[("SUFFIX", suffix)], &["random"]).fails();
        run.says(&format!("0 passed; {} failed", 2 * SEEDS));
    }

    // Without Cargo, and started by a program of another package.
    let foreign = [("CARGO_PKG_NAME", "other"), ("CARGO_MANIFEST_DIR", "/")];
    for variables in [&[][..], &foreign] {
        Run::of(scratch.command(&scratch.build(), variables).current_dir(Path::new("/"))).passes();
    }
}

#[test]
#[ignore = "runs Cargo"]
fn the_manuals_samples_keep_a_file_for_each_input_and_each_test() {
    let (assertions, insta) = (Page::open("assertions.md"), Page::open("insta.md"));
    let source = [
        "#![cfg(test)]",
        assertions.blocks("rust,no_run")[0],
        insta.blocks("rust,no_run")[0],
        "mod inner { #[test] fn named() { lowertest::assert_text!(1, super::own_file()) } }",
    ];
    let scratch = Scratch::new("manual", "", &[("src/lib.rs", &source.join("\n"))]);
    for inputs in [["a", "b\n"], ["c", "d\ne"]] {
        scratch.write("tests/inputs/one.in", inputs[0]);
        scratch.write("tests/inputs/two.in", inputs[1]);
        scratch.test(&[], &[]).fails().says("for tests/inputs");
        scratch.rewrite("tests/expected/one.txt");
        let written =
            ["one", "two"].map(|name| scratch.read(&format!("tests/expected/{name}.txt")));
        assert_eq!(written, inputs.map(str::to_uppercase));
    }
    assert_eq!(scratch.read("tests/expected/inner/named.txt"), "1");
}

/// Each program takes its text from the variable of its name.
const PROGRAM: &str = r#"use lowertest::{assert_text, assert_value, file};
#[test] fn shared() {
    let path = if env!("CARGO_CRATE_NAME") == "a" { "out/shared" } else { "./out/../out/shared" };
    assert_text!(std::env::var(env!("CARGO_CRATE_NAME")).unwrap(), file(path));
}
"#;

const UNSURE: &str = r#"
#[test] fn twice() { for n in [1, 2] { assert_value!(n, file("twice")); } }
#[test] fn twice_inline() { for n in [1, 2] { assert_text!(n, "1"); } }
#[test] fn first_empty() { for text in ["", "a"] { assert_text!(text, file("empty")); } }
#[test] fn not_utf8() { assert_text!(1, file("latin")); }
#[test] fn a_folder() { assert_text!(1, file("tests")); }
#[test] fn in_a_file() { assert_text!(1, file("kept/inner")); }
#[test] fn no_literal() { assert_text!(1, format!("{}", 2)); }
#[test] #[should_panic] fn expected() { assert_text!(1, file("kept")); }
#[test] fn caught() { std::panic::catch_unwind(|| assert_text!(1, file("kept"))).unwrap_err(); }
"#;

#[test]
#[ignore = "runs Cargo"]
fn a_file_is_left_alone_unless_all_tests_agree() {
    let both = [PROGRAM, UNSURE].concat();
    let files = [("tests/a.rs", &*both), ("tests/b.rs", &both), ("kept", "old")];
    let scratch = Scratch::new("agreement", "", &files);
    fs::write(scratch.path("latin"), b"\xE9").unwrap();
    let run = scratch.test(&[REWRITE, ("a", "1")], &["--test", "a", "--", "--skip", "shared"]);
    for (test, reason) in [
        ("twice", "ran twice with different results"),
        ("twice_inline", "ran twice with different results"),
        ("first_empty", "ran twice with different results"),
        ("not_utf8", "is not UTF-8"),
        ("a_folder", "it is a folder"),
        ("in_a_file", "cannot be read"),
        ("no_literal", "is no string literal"),
    ] {
        assert!(run.of_test(test).contains(reason), "{test}: {}", run.output);
    }
    run.says("2 passed; 7 failed");
    assert!(!scratch.path("twice").exists() && !scratch.path("empty").exists());
    assert_eq!([scratch.read("tests/a.rs"), scratch.read("kept")], [&both, "old"]);
    assert_eq!(fs::read(scratch.path("latin")).unwrap(), b"\xE9");

    let run = |a, b| scratch.test(&[REWRITE, ("a", a), ("b", b)], &["--test", "*", "shared"]);
    run("1", "2").fails().says("ran twice");
    assert!(!scratch.path("out/shared").exists());
    run("1", "1").passes();
    run("2", "1").fails().says("ran twice");
    // Only the second program is built again.
    scratch.write("tests/b.rs", &both);
    run("1", "2").fails().says("out/shared").says("ran twice");
    assert_eq!(scratch.read("out/shared"), "1");
    run("2", "2").passes();
    assert_eq!(scratch.read("out/shared"), "2");
}
