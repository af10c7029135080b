//! Listing all the errors of a text.

mod damage;
mod ends;
mod extensions;
mod faults;
mod follow_on;
mod fuzz_findings;
mod keys;
mod mutation;

use lowertest::Error;
use serde::de::DeserializeOwned;

use crate::common::cases::assert_is_placed;

/// The errors are at just these sources, with these paths.
#[track_caller]
fn assert_at(errors: &[Error], text: &str, expected: &[(&str, &str)]) {
    errors.iter().for_each(|error| assert_is_placed(error, text));
    let paths: Vec<String> = errors.iter().map(Error::path).collect();
    let found: Vec<_> =
        errors.iter().zip(&paths).map(|(e, path)| (&text[e.span()], &**path)).collect();
    let messages: Vec<_> = errors.iter().map(Error::message).collect();
    assert_eq!(found, expected, "{text}\n{messages:#?}");
}

#[track_caller]
fn finds<T: DeserializeOwned>(text: &str, expected: &[(&str, &str)]) -> Vec<Error> {
    let errors = lowertest::check::<T>(text);
    assert_at(&errors, text, expected);
    errors
}

fixtures! {
    /// Refuses every value that a check could make up.
    #[derive(Eq, PartialOrd, Ord)]
    #[serde(try_from = "String")]
    struct Code(String);

    #[serde(try_from = "Bounds")]
    struct Span(u8, u8);

    struct Bounds {
        start: u8,
        end: u8,
    }
}

impl TryFrom<String> for Code {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.starts_with("X-") { Ok(Code(text)) } else { Err(format!("`{text}` is no code")) }
    }
}

impl TryFrom<Bounds> for Span {
    type Error = &'static str;

    fn try_from(Bounds { start, end }: Bounds) -> Result<Self, Self::Error> {
        if start < end { Ok(Span(start, end)) } else { Err("the span is empty") }
    }
}
