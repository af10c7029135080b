//! A pattern that passed with the release passes today, and one that failed fails.

include!("shared.rs");

/// The verdicts that may differ: a fault of the release, or a form that it did not have. Each rule
/// is given the name of the test, and today's verdict.
const CHANGES: &[fn(&str, &patterns::Verdict) -> bool] = &[
    // `Some{1)` read as `Some(1)`.
    |_, now| !now.passes && now.pattern.contains("Some{") && !texts::is_balanced(&now.pattern),
];

fn compare(file: &std::path::Path, verdicts: &[patterns::Verdict]) {
    let then = std::fs::read_to_string(file).expect("the test program `then` has to run first");
    let then = Vec::from_iter(then.lines().map(|line| line.starts_with("true")));
    assert_eq!(then.len(), verdicts.len());
    let test = file.file_name().unwrap().to_str().unwrap();
    let changed = verdicts.iter().zip(then).filter(|(now, passed)| now.passes != *passed);
    let unlisted = changed.filter(|(now, _)| !CHANGES.iter().any(|rule| rule(test, now)));
    let mut unlisted = Vec::from_iter(unlisted.map(|(now, _)| now));
    unlisted.sort_by_key(|verdict| verdict.pattern.len());
    let shortest = &unlisted[..unlisted.len().min(12)];
    assert!(unlisted.is_empty(), "{} verdicts are new, such as {shortest:#?}", unlisted.len());
}
