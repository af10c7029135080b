//! What the tests on other crates' types share. There are two binaries, since each reader or writer
//! of sqlparser's `Statement` takes longer to compile than all the other tests:
//!
//! ```sh
//! cargo test --manifest-path checks/real-types/Cargo.toml --test light   # or sql
//! ```
//!
//! The tests that read the corpus also need `LOWERTEST_CORPUS` and `-- --include-ignored`. A further
//! binary has to be named in `.ci/run`.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use lowertest::{Result, Style, Syntax};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Fixture: Serialize + DeserializeOwned + PartialEq + Debug {}

impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Fixture for T {}

/// A file or a folder of the public test data.
pub fn corpus(path: &str) -> PathBuf {
    let root = std::env::var_os("LOWERTEST_CORPUS").expect("LOWERTEST_CORPUS names no folder");
    PathBuf::from(root).join(path)
}

/// Also compares the serialized trees, since a type's `==` may pass over a part, such as a span.
pub fn is_same<T: Fixture>(left: &T, right: &T) -> bool {
    left == right && serde_json::to_value(left).unwrap() == serde_json::to_value(right).unwrap()
}

#[track_caller]
pub fn assert_same<T: Fixture>(text: &str, read: Result<T>, expected: &T) {
    match read {
        Ok(read) if is_same(&read, expected) => {}
        Ok(read) => panic!("    text: {text}\n    read: {read:?}\nexpected: {expected:?}"),
        Err(error) => panic!("    text: {text}\nexpected: {expected:?}\n{error:#}"),
    }
}

#[track_caller]
pub fn reads<T: Fixture>(text: &str, expected: &T) {
    assert_same(text, lowertest::from_str(text), expected);
}

/// `json` reads as serde_json reads it.
#[track_caller]
pub fn reads_as_json<T: Fixture>(json: &str) -> T {
    let value = serde_json::from_str(json).unwrap();
    reads(json, &value);
    value
}

/// `value` comes back from the terse writer, the checked one and the labelled styles, which suit any type.
#[track_caller]
pub fn round_trips_with_labels<T: Fixture>(value: &T) {
    for style in [Style::new(), Style::new().pretty(40)] {
        reads(&style.to_string_terse(value).unwrap_or_else(|e| panic!("{value:?}: {e}")), value);
    }
    reads(&lowertest::to_string_checked(value).unwrap(), value);
    for style in [Style::new().labelled(), Style::new().labelled().pretty(40)] {
        reads(&style.to_string(value).unwrap(), value);
    }
}

/// `value` comes back from every style.
#[track_caller]
pub fn round_trips<T: Fixture>(value: &T) {
    round_trips_with_labels(value);
    for style in [Style::new(), Style::new().snake_case(), Style::new().pretty(40)] {
        reads(&style.to_string(value).unwrap(), value);
    }
}

/// `text` with `_` for every third number that is a value, and `..` at the end of each map.
pub fn opened(text: &str) -> String {
    let (mut numbers, mut is_quoted) = (0, false);
    let open = |piece: &str| {
        let (word, end) = piece.split_at(piece.trim_end_matches([' ', ')', ']', '}']).len());
        is_quoted ^= word.replace(r"\\", "").replace("\\\"", "").matches('"').count() % 2 == 1;
        let is_number = !is_quoted && word.parse::<u32>().is_ok();
        numbers += usize::from(is_number);
        let word = if is_number && numbers % 3 == 0 { "_" } else { word };
        format!("{word}{}", if is_quoted { end.to_owned() } else { end.replace('}', " ..}") })
    };
    text.split_inclusive(' ').map(open).collect()
}

/// `value` does not match `pattern`, and the assertion has found a rewrite that makes it.
#[track_caller]
pub fn can_be_rewritten<T: Fixture>(syntax: &mut Syntax, value: &T, pattern: &str) {
    let assertion = AssertUnwindSafe(|| syntax.assert_value(value, pattern));
    let message = catch_unwind(assertion).unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("To update the pattern"), "{message}");
}
