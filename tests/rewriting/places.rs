//! A literal is rewritten only where it is proven to be the pattern, and nothing else.

use crate::rewriting::{REWRITE, Scratch};

/// The two texts of `source`, in which `«old|new»` marks each change.
fn before_and_after(source: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let mut pieces = source.split(['«', '»']);
        let mut text = String::new();
        while let Some(same) = pieces.next() {
            text.extend([same, pieces.next().map_or("", |it| it.split('|').nth(side).unwrap())]);
        }
        text
    })
}

/// Rewrites the `files`, and sees that just the marked changes are made.
fn rewrites(scratch: &Scratch, files: &[(&str, &str)]) {
    files.iter().for_each(|(path, source)| scratch.write(path, &before_and_after(source)[0]));
    scratch.test(&[REWRITE], &["--lib"]).passes();
    for (path, source) in files {
        let (text, [_, expected]) = (scratch.read(path), before_and_after(source));
        assert!(text == expected, "{path} has become:\n{text}");
    }
}

const PROVEN: &str = r##"#![cfg(test)]
use std::collections::{BTreeMap, HashSet};
use lowertest::exemplars::Suite;
use lowertest::{Syntax, assert_value, assert_value as same, value};
#[macro_use] mod common;

fn next(text: &str) -> u8 { let n: u8 = value!(text); n + 1 }

#[test] fn plain_calls() {
    assert_value!(BTreeMap::<u8, u8>::new().len(), "«?|0»");
    assert_value!(<BTreeMap<u8, u8>>::new().len() < 1, "«?|true»",);
    assert_value!([1, 2].iter().fold(0, |a, b| a + b), /* ) " */ &"«?|3»");
    assert_value! { (')', '"', br#"")"#.len()).2, "«?|2»" }
    same![next("1"), "«1|2»"];
    Syntax::new().assert_value::<[u8; 1]>(&[4], "«?|[4]»");
    Syntax::assert_value(&mut Syntax::new(), &5, "«?|5»");
    let _ = "ｶﾞｷﾞ	é"; Syntax::new().assert_value(&6, "«?|6»"); assert_value!(7, "«?|7»");
}

#[track_caller] fn follows(input: &str, pattern: &str) { assert_value!(next(input), pattern) }
#[track_caller] fn leads(input: &str, pattern: &str) { follows(input, pattern) }
#[track_caller] fn twice(input: &str, first: &str, second: &str) {
    assert_value!(next(input), first);
    assert_value!(next(input) + 1, second);
}
#[track_caller] pub(crate) fn nested<F: Fn(u8, u8) -> u8>(f: F, _: BTreeMap<u8, u8>, pattern: &str) {
    follows(&f(1, 2).to_string(), &pattern)
}
#[track_caller] fn is_even(n: u8) { assert_value!(n % 2 == 0, "«?|true»") }
#[track_caller] fn compares(a: bool, b: bool, pattern: &str) { assert_value!(a == b, pattern) }
struct Fixture(u8);
impl Fixture {
    #[track_caller] fn gives(&self, pattern: &str) { Syntax::new().assert_value(&self.0, pattern) }
}

#[test] fn helpers() {
    follows("1", "«1|2»");
    twice("1", "«?|2»", "«?|3»");
    nested(|a, b| a + b, BTreeMap::<u8, u8>::new(), "«?|4»");
    is_even(2);
    compares(1 < 2, 2 > 1, "«?|true»");
    leads("1", "«1|2»");
    common::leads("«1|2»", "1");
    Fixture(8).gives("«?|8»");
    common::negates("«?|-3»", 3);
    common::doubles("(case a 1 gives: ?)", "(case a 1 gives: «?|2»)");
}

macro_rules! is_one { ($input:expr) => { assert_value!(next($input), "«0|1»") } }
macro_rules! arrow {
    ($n:expr) => { arrow!($n => "_") };
    ($n:expr => $pattern:expr $(,)?) => { assert_value!($n, $pattern) };
}
macro_rules! case { ($name:ident, $i:literal, $p:literal) => { #[test] fn $name() { follows($i, $p) } } }

#[test] fn macros() {
    is_one!("0");
    arrow!(4 => "«?|4»");
    in_common!("5"; "«5|6»");
}
case!(generated, "8", "«8|9»");

#[test] fn suites() {
    Suite::parse("(case a 1 gives: «?|1»)").unwrap().run_plain(|n: u8| n).assert_passed();
    for _ in 0..20 {
        let suite = Suite::parse_with("(case a 6 gives: [1 «20|0 2 3 4 5»])", Syntax::new()).unwrap();
        suite.run_plain(|n: u8| HashSet::<u8>::from_iter(0..n)).assert_passed();
        assert_value!(HashSet::<u8>::from_iter(0..6), "[1 «20|0 2 3 4 5»]");
    }
}

#[test] fn invisible_characters() {
    let greeting = "Hi \u{2068}Ada\u{2069}".to_owned();
    assert_value!(greeting, «"?"|r#""Hi \u{2068}Ada\u{2069}""#»);
    assert_value!(BTreeMap::from([(greeting.clone(), 1)]), "«{}|{\"Hi \\u{2068}Ada\\u{2069}\": 1}» // \u{e9}");
    assert_value!(format!("a\n{greeting}"), r#"«r"a
b"|"a
Hi \u{2068}Ada\u{2069}"»"#);
}
"##;

const COMMON: &str = r#"
macro_rules! in_common { ($i:expr; $p:expr) => { $crate::follows($i, $p) } }
#[track_caller] pub fn leads(pattern: &str, input: &str) { crate::follows(input, pattern) }
#[track_caller] pub fn negates(pattern: &str, n: i8) { lowertest::Syntax::new().assert_value(&-n, pattern) }
#[track_caller] pub fn doubles(_name: &str, cases: &str) {
    lowertest::exemplars::Suite::parse(cases).unwrap().run_plain(|n: u8| 2 * n).assert_passed()
}
"#;

#[test]
#[ignore = "runs Cargo"]
fn a_pattern_is_followed_through_helpers_and_macros() {
    let scratch = Scratch::new("proven", "", &[]);
    rewrites(&scratch, &[("src/lib.rs", PROVEN), ("src/common/mod.rs", COMMON)]);
    scratch.test(&[], &["--lib"]).passes().says("6 passed");
}

const UNPROVEN: &str = r##"#![cfg(test)]
use lowertest::exemplars::Suite;
use lowertest::{Syntax, assert_value, value};

fn next(text: &str) -> u8 { let n: u8 = value!(text); n + 1 }

#[track_caller] fn unchanged(text: &str) { assert_value!(next(text), text) }
#[test] fn input_and_pattern() { unchanged("1") }
#[track_caller] fn formats(text: &str) { assert_value!(next(&format!("{text}")), text) }
#[test] fn input_by_format() { formats("1") }
macro_rules! both { ($text:expr) => { assert_value!(next($text), $text) } }
#[test] fn input_of_a_macro() { both!("1") }
#[track_caller] fn shadows(pattern: &str) { let pattern = "1"; assert_value!(2, pattern) }
mod far;
#[test] fn namesake() { far::Own.assert_value(0, "1", 0) }
#[track_caller] fn stays(pattern: &str) { Syntax::new().assert_value(&1, pattern) }
#[test] fn namesake_by_path() { stays("1"); far::stays("1") }
#[test] fn namesake_by_use() { use far::stays; stays("1") }
#[test] fn shadowed() { shadows("1") }

const ZERO: &str = "0";
#[track_caller] fn is_zero(input: &str) { assert_value!(next(input), ZERO) }
#[test] fn constant() { is_zero("0") }
#[track_caller] fn either(pattern: &str) {
    Syntax::assert_value(&mut Syntax::new(), &1, "0");
    Syntax::assert_value(&mut Syntax::new(), &0, pattern);
}
#[test] fn two_methods() { either("0") }
fn untracked(pattern: &str) { assert_value!(1, pattern) }
#[test] fn no_track_caller() { untracked("0") }
macro_rules! table { ($($n:expr, $pattern:expr;)*) => { $(assert_value!($n, $pattern);)* } }
#[test] fn repetition() { table!(1, "0";); }
#[test] fn formatted() { assert_value!(1, format!("{}", 0)) }
#[test] fn formatted_suite() {
    Suite::parse(&format!("(case a 1 gives: {})", 0)).unwrap().run_plain(|n: u8| n).assert_passed()
}

#[test] #[should_panic] fn panics() { assert_value!(2 + 3, "4") }
#[should_panic] #[cfg_attr(any(), case(P { a: 1 }))] #[test] fn panics_too() { is_four(6) }
#[test] fn catches() { assert!(std::panic::catch_unwind(|| assert_value!(2 + 3, "4")).is_err()) }
fn is_four(n: u8) { assert_value!(n, "4") }
mod inner {
    #[test] #[should_panic(expected = "expected 4")] fn panics_in_a_helper() { super::is_four(5) }
    #[cfg_attr(test, should_panic)] #[test] fn panics_on_a_file() {
        super::Suite::from_file("n.cases").unwrap().run_plain(|n: u8| n).assert_passed()
    }
    #[test] #[should_panic] fn panics_on_a_schema() {
        lowertest::schema::of::<u8>().unwrap().assert_matches_file("n.schema")
    }
}
"##;

const FAR: &str = r#"
use crate::{Syntax, next};
pub struct Own;
impl Own {
    #[track_caller] pub fn assert_value(&self, _: u8, text: &str, _: u8) { lowertest::Syntax::assert_value(&mut Syntax::new(), &next(text), text) }
}
#[track_caller] pub fn stays(text: &str) { lowertest::Syntax::assert_value(&mut Syntax::new(), &next(text), text) }
"#;

#[test]
#[ignore = "runs Cargo"]
fn anything_else_fails_with_its_reason_and_with_no_advice_to_rewrite() {
    let cases = "(case a 1 gives: 2)";
    let scratch = Scratch::new(
        "unproven",
        "",
        &[("src/lib.rs", UNPROVEN), ("src/far.rs", FAR), ("n.cases", cases)],
    );
    for variables in [&[][..], &[REWRITE]] {
        let run = scratch.test(variables, &["--lib"]).fails().says("6 passed; 13 failed");
        for (test, reason) in [
            ("input_and_pattern", "`unchanged` names `text` more than once"),
            ("input_by_format", "`formats` names `text` more than once"),
            ("input_of_a_macro", "`both` names `$text` more than once"),
            ("shadowed", "`shadows` names `pattern` more than once"),
            ("namesake", "`assert_value` names `text` more than once"),
            ("namesake_by_path", "`stays` names `text` more than once"),
            ("namesake_by_use", "`stays` names `text` more than once"),
            ("constant", "`ZERO` is no string literal"),
            ("two_methods", "a helper has several assertions"),
            ("no_track_caller", "no `#[track_caller]` function has passed one on"),
            ("repetition", "`$pattern` is no argument of its own"),
            ("formatted", "`format!(\"{}\", 0)` is no string literal"),
            ("formatted_suite", "is no string literal"),
        ] {
            let said = run.of_test(test);
            assert!(said.contains(reason) && !said.contains("LOWERTEST_REWRITE"), "{test}: {said}");
        }
        assert_eq!([scratch.read("src/lib.rs"), scratch.read("n.cases")], [UNPROVEN, cases]);
        assert!(!scratch.path("n.schema").exists());
    }
}

#[test]
#[ignore = "runs Cargo"]
fn a_doctest_is_refused_in_every_edition() {
    let source = r#"pub struct Mark(pub &'static str);
/// ```edition2021
/// use doctests::MARK;
/// lowertest::assert_value!(MARK.0.len(), "?");
/// ```
pub const MARK: Mark = Mark("?");
/// ```
/// lowertest::assert_value!(1, "?");
/// ```
pub const OTHER: Mark = Mark("?");
"#;
    let scratch = Scratch::new("doctests", "", &[("src/lib.rs", source)]);
    let run = scratch.test(&[REWRITE], &["--doc"]).fails();
    assert_eq!(run.output.matches("it is in a doctest").count(), 2, "{}", run.output);
    assert_eq!(scratch.read("src/lib.rs"), source);
}

#[test]
#[ignore = "runs Cargo"]
fn a_helper_may_be_in_the_root_package_of_the_workspace() {
    let scratch = Scratch::new("helped", "[dependencies.helpers]\npath = '..'\n", &[]);
    let root = scratch.read("Cargo.toml").replace("helped", "helpers");
    let root = root.split("[dependencies.helpers]").next().unwrap();
    scratch.write("../Cargo.toml", &(scratch.read("../Cargo.toml") + "\n" + root));
    let helpers = "
pub fn is_one(n: u8) {
\t\tlowertest::assert_value!(n, \"«?|1»\");
\t\tlowertest::Syntax::new().assert_value(&(n + 1), \"«0|2»\");
}
#[track_caller]
pub fn squares(n: u8, pattern: &str) {
\tlowertest::assert_value!(n * n, pattern);
}
#[track_caller]
pub fn cubes(pattern: &str, n: u8) {
\tlowertest::Syntax::new().assert_value(&(n * n * n), pattern);
}
";
    let tests = r#"#[test]
fn it() {
    helpers::squares(3, "«?|9»");
    helpers::cubes("«?|27»", 3);
    helpers::is_one(1);
}
"#;
    rewrites(&scratch, &[("src/lib.rs", tests), ("../src/lib.rs", helpers)]);
}
