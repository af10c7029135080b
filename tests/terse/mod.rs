//! The terse writer and its layout.

mod defaults;
mod hooks;
mod layout;
mod orders;
mod probes;
mod properties;
mod reading_ahead;
mod settings;
mod spelling;

use std::fmt::Debug;

use crate::common::cases::{Fixture, assert_same};
use lowertest::{Style, from_str_strict, to_string_terse};

/// `value` is written as exactly `text`, which reads back, also when it is laid out.
#[track_caller]
fn writes<T: Fixture>(value: T, text: &str) {
    assert_eq!(to_string_terse(&value).unwrap(), text);
    assert_same("the terse writer", text, from_str_strict(text), &value);
    let laid_out = Style::new().pretty(8).to_string_terse(&value).unwrap();
    assert_same("its layout", &laid_out, from_str_strict(&laid_out), &value);
}

/// No text gives `value` back, and the error has this path.
#[track_caller]
fn cannot_write<T: serde::Serialize + serde::de::DeserializeOwned + Debug>(value: T, path: &str) {
    let error = to_string_terse(&value).unwrap_err();
    assert!(error.message().contains("cannot be written"), "{error}");
    assert_eq!(error.path(), path, "{error}");
}
