//! Types that panic on values which no real one is, wherever the library tries them on its own.

use std::cell::Cell;
use std::panic::catch_unwind;

use lowertest::exemplars::Suite;
use lowertest::{assert_value, from_str, from_str_strict, to_string_checked, to_string_terse};
use serde::{Deserialize, Deserializer, Serialize};

thread_local! {
    static PANICS: Cell<usize> = const { Cell::new(0) };
}

/// Has at least `LEAST` parts.
#[derive(Clone, Debug, PartialEq, Serialize)]
struct Path<const LEAST: usize>(Vec<Part>);

impl<'de, const LEAST: usize> Deserialize<'de> for Path<LEAST> {
    fn deserialize<D: Deserializer<'de>>(text: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Path(Vec<Part>);
        let parts = Path::deserialize(text)?.0;
        PANICS.set(PANICS.get() + usize::from(parts.len() < LEAST));
        assert!(parts.len() >= LEAST, "the path is too short");
        Ok(Self(parts))
    }
}

fixtures! {
    struct Part { name: String, at: Option<u8> }
    struct Import<const LEAST: usize> { path: Path<LEAST>, alias: Option<String> }
}

fn failure(test: impl FnOnce() + std::panic::UnwindSafe) -> String {
    *catch_unwind(test).unwrap_err().downcast::<String>().unwrap()
}

#[test]
fn no_list_is_emptied() {
    for count in [1, 3, 100] {
        let text = format!("(([{}]))", vec!["(a)"; count].join(" "));
        let import: Import<1> = from_str(&text).unwrap();
        let written = to_string_terse(&import).unwrap();
        assert!(!written.contains("null") && from_str::<Import<1>>(&written).unwrap() == import);
        assert!(failure(|| assert_value!(import, "(_ b)")).contains("`alias`: expected b"));
    }
    assert_eq!(PANICS.get(), 0);
}

#[test]
fn a_panic_on_a_thinned_value_is_a_refusal() {
    let import: Import<2> = from_str(&format!("([{}])", "a ".repeat(50))).unwrap();
    let written = to_string_terse(&import).unwrap();
    assert!(!written.contains("null") && from_str::<Import<2>>(&written).unwrap() == import);
    assert!(failure(|| assert_value!(import, "(_ b)")).contains("`alias`: expected b"));
    assert!(PANICS.get() > 0);
}

#[test]
fn so_is_one_on_a_pattern_or_on_a_text_that_is_read_back() {
    let import: Import<2> = from_str("([a b])").unwrap();
    assert!(failure(|| assert_value!(import, "([_])")).contains("does not match"));
    assert!(
        failure(|| assert_value!(import, "([])")).contains("`path`: expected 0 items, found 2")
    );

    let broken = Import::<2> { path: Path(Vec::new()), alias: None };
    for error in [to_string_terse(&broken).unwrap_err(), to_string_checked(&broken).unwrap_err()] {
        assert!(error.message().contains("panicked: the path is too short"), "{error}");
    }
}

#[test]
fn so_is_one_on_what_strict_reading_and_a_suite_try() {
    fn trusting<'de, D: Deserializer<'de>>(text: D) -> Result<Vec<u8>, D::Error> {
        Ok(Vec::deserialize(text).unwrap())
    }
    fixtures! {
        struct Inner { #[serde(deserialize_with = "trusting")] bytes: Vec<u8> }
        struct Outer { id: u8, #[serde(flatten)] inner: Inner }
    }
    assert_eq!(from_str_strict::<Outer>("{id: 1 bytes: [2]}").unwrap().inner.bytes, [2]);
    assert!(from_str_strict::<Outer>("{id: 1 bytes: [2] other: 3}").is_err());

    let suite = Suite::parse("(case a ([2]) adds: {bytes: [2]} retains: [bytes])").unwrap();
    suite.run_plain(|inner: Inner| inner).assert_passed();
    assert!(suite.check::<Inner, Inner, ()>().is_empty());
}
