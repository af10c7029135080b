//! What the tests on other crates' types share. There are two binaries, since each reader or writer
//! of sqlparser's `Statement` takes longer to compile than all the other tests:
//!
//! ```sh
//! cargo test --manifest-path checks/real-types/Cargo.toml --test light   # or sql
//! ```
//!
//! The tests that read the corpus also need `LOWERTEST_CORPUS` and `-- --include-ignored`.

use std::fmt::Debug;
use std::path::PathBuf;

use lowertest::{Result, Style};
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
