//! The wrong results of the release, which are the only ones that may change.
//!
//! Each kind has a rule that tells it from any other difference, and a test with one example.

use crate::subjects::Subject;

type Rule = fn(&Subject, &str) -> bool;

const RULES: &[Rule] = &[];

pub fn is_corrected(subject: &Subject, text: &str) -> bool {
    RULES.iter().any(|rule| rule(subject, text))
}
