//! Reading Rust's tokens, by `from_tokens` and by the original's entry points.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

mod contexts;
mod entry_points;
mod items;
mod limits;
mod overrides;
mod pages;
mod properties;
mod reverse_overrides;
mod spans;

use std::fmt::Debug;

use lowertest::compat::{deserialize_generic, tokenize};
use proc_macro2::TokenStream;
use serde::de::DeserializeOwned;

fn tokens(source: &str) -> TokenStream {
    tokenize(source).unwrap()
}

/// `stream` is just one value, `expected`, by both ways in.
#[track_caller]
fn reads<T: DeserializeOwned + PartialEq + Debug>(stream: TokenStream, expected: T) {
    assert_eq!(lowertest::from_tokens::<T>(stream.clone()).unwrap(), expected, "{stream}");
    let mut rest = stream.clone().into_iter();
    assert_eq!(deserialize_generic(&mut rest, ""), Ok(expected), "{stream}");
    assert_eq!(rest.count(), 0, "{stream}");
}

/// Both ways in refuse `source`, with one report, whose message holds `words`.
#[track_caller]
fn refuses<T: DeserializeOwned + Debug>(source: &str, words: &str) {
    let error = lowertest::from_tokens::<T>(tokens(source)).unwrap_err();
    assert!(error.error().message().contains(words), "{error:#}");
    let report = deserialize_generic::<T, _>(&mut tokens(source).into_iter(), "").unwrap_err();
    assert_eq!(report, format!("{error:#}"));
}
