//! Sends one case through both ways to read tokens.

use std::fmt::Debug;

use lowertest::compat::{deserialize_generic, tokenize};
use proc_macro2::TokenStream;
use serde::de::DeserializeOwned;

pub fn tokens(source: &str) -> TokenStream {
    tokenize(source).unwrap()
}

/// `stream` is just one value, `expected`, by both ways in.
#[track_caller]
pub fn reads<T: DeserializeOwned + PartialEq + Debug>(stream: TokenStream, expected: T) {
    assert_eq!(lowertest::from_tokens::<T>(stream.clone()).unwrap(), expected, "{stream}");
    let mut rest = stream.clone().into_iter();
    assert_eq!(deserialize_generic(&mut rest, ""), Ok(expected), "{stream}");
    assert_eq!(rest.count(), 0, "{stream}");
}

/// Both ways in refuse `source`, with one report, whose message holds `words`.
#[track_caller]
pub fn refuses<T: DeserializeOwned + Debug>(source: &str, words: &str) {
    let error = lowertest::from_tokens::<T>(tokens(source)).unwrap_err();
    assert!(error.error().message().contains(words), "{error:#}");
    let report = deserialize_generic::<T, _>(&mut tokens(source).into_iter(), "").unwrap_err();
    assert_eq!(report, format!("{error:#}"));
}
