//! Writes generated values in every style and width, and reads them back.

#![no_main]

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use lowertest::Style;
use lowertest_fuzz::attributed::Attributed;
use lowertest_fuzz::plain::Plain;
use lowertest_fuzz::{assert_reads_as, is_limit, is_same};

#[derive(Arbitrary, Debug)]
struct Case {
    is_labelled: bool,
    is_snake_case: bool,
    width: Option<u8>,
    tree: Tree,
}

#[derive(Arbitrary, Debug)]
enum Tree {
    Plain(Plain),
    Attributed(Attributed),
}

fuzz_target!(|case: Case| {
    let mut style = Style::new();
    if case.is_labelled {
        style = style.labelled();
    }
    if case.is_snake_case {
        style = style.snake_case();
    }
    if let Some(width) = case.width {
        style = style.pretty(width.into());
    }
    match &case.tree {
        Tree::Plain(value) => plain(value, style),
        Tree::Attributed(value) => attributed(value, style),
    }
});

fn plain(value: &Plain, style: Style) {
    let text = match style.to_string(value) {
        Ok(text) => text,
        Err(error) => return assert!(is_limit(&error), "{error:#}"),
    };
    assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "raw control in {text:?}");
    assert_reads_as(&text, value);
    match style.to_string_terse(value) {
        Ok(terse) => assert_reads_as(&terse, value),
        Err(error) => assert!(is_limit(&error), "the terse writer: {error:#}"),
    }

    match lowertest::to_value(value).and_then(lowertest::from_value::<Plain>) {
        Ok(copy) => assert!(is_same(&copy, value), "through `Value` it is {copy:?}"),
        Err(error) => assert!(is_limit(&error), "through `Value`: {error:#}"),
    }
}

/// Attributes can lose a value in any format, so serde_json says which values must survive.
fn attributed(value: &Attributed, style: Style) {
    let checked = style.to_string_checked(value);
    if let Ok(text) = &checked {
        assert_reads_as(text, value);
    }
    let Ok(json) = serde_json::to_string(value) else { return };
    if serde_json::from_str(&json).is_ok_and(|read| is_same(value, &read)) {
        assert_reads_as(&json, value);
        assert_reads_as(&Style::new().labelled().to_string(value).unwrap(), value);
        assert_reads_as(&style.to_string_terse(value).unwrap(), value);
        checked.expect("serde_json round-trips this value");
    }
}
