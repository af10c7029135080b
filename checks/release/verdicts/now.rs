//! A pattern that passed with the release passes today, and one that differed differs.

include!("shared.rs");

use crate::patterns::Outcome;

/// The patterns that passed by a fault of the release.
const FALSE_PASSES: &[fn(&str) -> bool] = &[
    // `Some{1)` read as `Some(1)`.
    |pattern| pattern.contains("Some{") && !texts::is_balanced(pattern),
    // A mistyped tag was taken for `#[serde(other)]`.
    |pattern| matches!(pattern, r#"{"internal":1}"# | r#"{"internal":{"type":"other"}}"#),
    // A `_` beside a mistyped key turned the check of keys off.
    |pattern| pattern.contains("noet: _"),
];

/// The patterns that state the value, and that the release took for another one.
const FALSE_FAILURES: &[fn(&str) -> bool] = &[
    // It guessed wrong where a hook reorders its items.
    |pattern| pattern == "(< _ _)",
    // Without `Deserialize`, fields had no positions.
    |pattern| pattern.replace("  ", " ") == "{plans: [.. (Limit _ ..)] ..}",
    // Beside `..` it guessed wrong at a map with numbers for keys in serde's buffer, and at a unit.
    |pattern| pattern.contains("..") && pattern.contains("counts"),
    // An untagged enum reads back neither `Some(None)` nor a field that is only written.
    |pattern| {
        pattern.contains("untagged") && ["(null)", "unread"].iter().any(|it| pattern.contains(it))
    },
];

/// A pattern that did not read had no verdict. It passes today if it states what the value
/// serializes, which `../types` puts to the test.
fn compare(file: &std::path::Path, verdicts: &[patterns::Verdict]) {
    let then = std::fs::read_to_string(file).expect("the test program `then` has to run first");
    assert_eq!(then.lines().count(), verdicts.len());
    let is_unlisted = |(now, then): &(&patterns::Verdict, &str)| {
        let is_among = |rules: &[fn(&str) -> bool]| rules.iter().any(|rule| rule(&now.pattern));
        match now.outcome {
            Outcome::Passes => then.starts_with("Differs") && !is_among(FALSE_FAILURES),
            _ => then.starts_with("Passes") && !is_among(FALSE_PASSES),
        }
    };
    let unlisted = verdicts.iter().zip(then.lines()).filter(is_unlisted);
    let mut unlisted = Vec::from_iter(unlisted.map(|(now, _)| now));
    unlisted.sort_by_key(|verdict| verdict.pattern.len());
    let shortest = &unlisted[..unlisted.len().min(12)];
    assert!(unlisted.is_empty(), "{} verdicts are new, such as {shortest:#?}", unlisted.len());
}
