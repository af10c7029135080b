//! Tracing types, and what is done with their schemas.

// Most types here exist only to be traced.
#![allow(dead_code)]

mod assertion;
mod changes;
mod examples;
mod hidden;
mod samples;
mod stored;
mod tracing;
mod verdicts;
mod wide;

use lowertest::schema;
use serde::Deserialize;

/// Compares cheat sheets, but for the indentation of `expected`.
#[track_caller]
fn assert_lines(actual: impl ToString, expected: &str) {
    let lines = |text: &str| text.trim().lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let actual = actual.to_string();
    assert!(lines(&actual) == lines(expected), "the sheet is:\n{actual}");
}

/// Every schema that is tested for its sheet is tested for its stored form too.
#[track_caller]
fn assert_sheet<'de, T: Deserialize<'de>>(expected: &str) {
    let schema = schema::of::<T>().unwrap();
    assert_lines(&schema, expected);
    assert_eq!(schema.changes_since(&schema), []);
    stored::assert_round_trips(&schema);
}
