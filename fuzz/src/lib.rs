//! The types that the fuzz targets read and write, and the assertions that they share.

pub mod attributed;
pub mod plain;

use std::fmt::Debug;

use lowertest::Error;
use serde::de::DeserializeOwned;

/// Compares `Debug` texts, in which `NaN` equals itself and `-0.0` is not `0.0`.
pub fn is_same<T: Debug>(a: &T, b: &T) -> bool {
    format!("{a:?}") == format!("{b:?}")
}

/// Asserts that `text` reads as `value`.
#[track_caller]
pub fn assert_reads_as<T: Debug + DeserializeOwned>(text: &str, value: &T) {
    match lowertest::from_str::<T>(text) {
        Ok(read) => assert!(is_same(&read, value), "{text}\n  is {value:?}\nread {read:?}"),
        Err(error) => panic!("{text}\nis {value:?}\nbut fails: {error:#}"),
    }
}

/// Reads `text`, and asserts that `check` agrees about it and that all errors are well formed.
pub fn read_and_check<T: DeserializeOwned>(text: &str) -> Option<T> {
    let read = lowertest::from_str::<T>(text);
    let errors = lowertest::check::<T>(text);
    errors.iter().chain(read.as_ref().err()).for_each(|error| assert_well_formed(error, text));
    assert!(errors.is_sorted_by_key(|error| error.span().start), "out of order: {errors:#?}");
    match &read {
        Err(error) => assert!(!errors.is_empty(), "`check` misses: {error:#}"),
        Ok(_) => {
            // Only `check` minds a repeated key.
            let other = errors.iter().find(|error| !error.message().starts_with("duplicate key"));
            let is_cut = |error: &Error| error.message().starts_with("too many errors");
            assert!(other.is_none_or(is_cut), "the text reads, but `check` says: {other:#?}");
        }
    }
    read.ok()
}

/// Asserts that an error has a place in `text`, and is fit to be shown on a terminal.
pub fn assert_well_formed(error: &Error, text: &str) {
    assert!(error.line() >= 1 && error.column() >= 1, "no place: {error:#}");
    assert!(text.get(error.span()).is_some(), "{:?} is no span of the text", error.span());
    let (short, full) = (error.to_string(), format!("{error:#}"));
    assert!(!short.contains(char::is_control), "not one clean line: {short:?}");
    assert!(!full.contains(|c: char| c.is_control() && c != '\n'), "raw control in {full:?}");
}

/// Whether the error is that of a limit, which a text may pass only once it is written in full.
pub fn is_limit(error: &Error) -> bool {
    format!("{error:#}").contains("Limits")
}
