//! Suites, in files and in literals.

use std::process::Command;

use expect_test::expect;

use crate::rewriting::{REWRITE, Run, Scratch};

const SERDE: &str = "[dependencies.serde]\nversion = '1'\nfeatures = ['derive']\n";

const CODE: &str = r#"
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Row { id: u32, name: String, #[serde(default)] tags: Vec<u8> }

pub fn row(name: String) -> Result<Row, String> {
    match name.len() {
        0 => Err("has no name".to_owned()),
        n => Ok(Row { id: n as u32, name, tags: vec![16, n as u8] }),
    }
}
"#;

#[test]
#[ignore = "runs Cargo"]
fn each_label_is_mended_where_it_stands() {
    let cases = "// Rows.
$row = (1 a [0x10 1])
$fields = {id: 1 name: bb}
(defaults adds: {id: 1})

(case right a gives: $row)
(case exemplar b gives: $row) // only its name
(case by_default cc)
(case hole d gives: ?)
(case pattern e
  matches: (_ x /* wrong */ [.. 0])
  adds: {tags: [0x10 0] name: ?})
(case shared bb adds: $fields)
(case refused '' errors: none)
(case open '' errors_match: ?)
(case later x gives: (0 x) ignore: slow)
";
    let tests = r##"
#[test] fn file() { lowertest::exemplars::Suite::from_file("rows.cases").unwrap().run(row).assert_passed() }
#[test] fn included() { lowertest::exemplars::Suite::parse(include_str!("own.cases")).unwrap().run(row).assert_passed() }
#[test] fn inline() {
    let suite = lowertest::exemplars::Suite::parse(r#"
        (case one a gives: ?)
        (case two '' errors: ?)
    "#);
    suite.unwrap().run(row).assert_passed()
}
"##;
    let (crlf, code) = (cases.replace('\n', "\r\n"), [CODE, tests].concat());
    let own = ("src/own.cases", "(case own z gives: ?)\n");
    let scratch =
        Scratch::new("labels", SERDE, &[("src/lib.rs", &code), ("rows.cases", &crlf), own]);
    scratch.test(&[REWRITE, ("CI", "1")], &[]).fails().says("1 passed, 7 failed, 1 ignored");
    scratch.test(&[("LOWERTEST_CASE", "right")], &["file"]).passes();
    scratch.test(&[("LOWERTEST_CASE", "later")], &["file"]).fails().says("0 passed, 1 failed\n");
    scratch.test(&[("LOWERTEST_CASE", "rigth")], &["file"]).fails().says("did you mean `right`?");
    assert_eq!(scratch.read("rows.cases"), crlf);

    scratch
        .rewrite("rows.cases")
        .says("rewrote the case `exemplar` at rows.cases:7\n  `name`: expected \"a\", found \"b\"");
    let rewritten = scratch.read("rows.cases");
    assert_eq!(rewritten.matches('\n').count(), rewritten.matches("\r\n").count());
    expect![[r#"
        // Rows.
        $row = (1 a [0x10 1])
        $fields = {id: 1 name: bb}
        (defaults adds: {id: 1})

        (case right a gives: $row)
        (case exemplar b gives: (..$row name: b)) // only its name
        (case by_default cc adds: {id: 2})
        (case hole d gives: (1 d [16 1]))
        (case pattern e
          matches: (_ e /* wrong */ [.. 1])
          adds: {tags: [0x10 1] name: e})
        (case shared bb adds: (..$fields id: 2))
        (case refused '' errors: "has no name")
        (case open '' errors_match: "has no name")
        (case later x gives: (0 x) ignore: slow)
    "#]]
    .assert_eq(&rewritten.replace('\r', ""));
    let inline = code
        .replace("gives: ?", "gives: (1 a [16 1])")
        .replace("errors: ?", "errors: \"has no name\"");
    assert_eq!(scratch.read("src/lib.rs"), inline);
    assert_eq!(scratch.read(own.0), "(case own z gives: (1 z [16 1]))\n");
}

#[test]
#[ignore = "runs Cargo"]
fn a_case_that_two_functions_disagree_on_stays() {
    let code = r#"#![cfg(test)]
fn times(factor: u8) {
    lowertest::exemplars::Suite::from_file("n.cases").unwrap().run_plain(|n: u8| n * factor).assert_passed()
}
#[test] fn double() { times(2) }
#[test] fn triple() { times(3) }
#[test] fn saved() {
    std::fs::write("m.cases", "$n = 1 (case a $n gives: ?)").unwrap();
    let suite = lowertest::exemplars::Suite::from_file("m.cases").unwrap();
    std::fs::write("m.cases", "$n = 2 (case a $n gives: ?)").unwrap();
    suite.run_plain(|n: u8| n).assert_passed()
}
"#;
    let cases = "(case zero 0 gives: 9) (case one 1 gives: 9) (case typo zero gives: 9)";
    let scratch = Scratch::new("disputes", "", &[("src/lib.rs", code), ("n.cases", cases)]);
    scratch
        .test(&[REWRITE], &[])
        .fails()
        .says("ran twice with different results")
        .says("found `zero`")
        .says("the file has changed since it was read");
    assert_eq!(scratch.read("m.cases"), "$n = 2 (case a $n gives: ?)");
    assert_eq!(scratch.read("n.cases"), cases.replacen('9', "0", 1));
}

#[test]
#[ignore = "runs Cargo"]
fn each_case_is_a_test_under_the_harness() {
    let main = r#"fn main() -> std::process::ExitCode {
    lowertest::exemplars::Harness::new().folder("tests/math", |case| case.run_plain(|n: u8| n * 2)).run()
}"#;
    let many = |gives: fn(u8) -> String| {
        String::from_iter((0..12).map(|n| format!("(case n{n} {n} gives: {})\n", gives(n))))
    };
    let (holes, filled) = (many(|_| "?".to_owned()), many(|n| (2 * n).to_string()));
    let files = [
        ("tests/cases.rs", main),
        ("tests/math/small.cases", "(case one 1 gives: 2) (case later 2 gives: 5 ignore: wrong)"),
        ("tests/math/more/holes.cases", &holes),
        ("tests/math/odd.cases", "(case 'two\\nlines' 1 gives: 2)"),
        ("tests/math/notes.md", "("),
    ];
    let manifest = "[[test]]\nname = 'cases'\nharness = false\n";
    let scratch = Scratch::new("harness", manifest, &files);
    scratch
        .test(&[], &["--", "--list"])
        .passes()
        .says("math::more::holes::n11: test")
        .says("math::odd::two\\nlines: test")
        .says("math::small::one: test");
    let arguments = ["--test", "cases", "--", "--no-capture", "small", "--skip", "later", "odd"];
    scratch.test(&[], &arguments).passes().says("2 passed; 0 failed; 0 ignored");
    scratch.test(&[], &["small"]).passes().says("1 passed; 0 failed; 1 ignored");
    scratch.test(&[], &["--", "--ignored"]).fails().says("expected 5, found 4");
    scratch.rewrite("tests/math/more/holes.cases");
    assert_eq!(scratch.read("tests/math/more/holes.cases"), filled);

    if Command::new("cargo-nextest").arg("--version").output().is_ok() {
        scratch.write("tests/math/more/holes.cases", &holes);
        Run::of(
            scratch.command(env!("CARGO").as_ref(), &[REWRITE]).args(["nextest", "run", "-j8"]),
        )
        .passes()
        .says("14 passed");
        assert_eq!(scratch.read("tests/math/more/holes.cases"), filled);
    }
    scratch.write("tests/math/small.cases", "(case)");
    scratch.test(&[], &[]).fails().says("the case lacks its name");
}
