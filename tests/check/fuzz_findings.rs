//! Faults that the targets in `fuzz/` have found, one test for each kind.

use serde::Deserialize;

#[derive(Debug, Deserialize, PartialEq)]
struct Point {
    x: u8,
    y: u8,
}

#[test]
fn check_stops_at_a_field_that_cannot_be_skipped() {
    for text in ["(1 2 {", "(1 2 (a [", "(1 y: 2 [", "{x: 1 ("] {
        let error = lowertest::from_str::<Point>(text).unwrap_err();
        let listed = lowertest::check::<Point>(text);
        assert_eq!(Vec::from_iter(listed.iter().map(ToString::to_string)), [error.to_string()]);
    }
}
