//! Reads files in the format of the `datadriven` crate, so that their cases can be counted.

use std::path::Path;

pub struct Case {
    /// The first word of the case, such as `build`.
    pub directive: String,
    pub input: String,
    pub expected: String,
}

pub fn cases(path: &Path) -> Vec<Case> {
    const RULE: &str = "----";
    let text = std::fs::read_to_string(path).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
    let mut lines = text.lines().peekable();
    let mut cases = Vec::new();
    while let Some(head) = lines.find(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        let input: Vec<&str> = lines.by_ref().take_while(|&line| line != RULE).collect();
        // An output that holds blank lines stands between doubled rules.
        let is_fenced = lines.next_if_eq(&RULE).is_some();
        let mut expected = Vec::new();
        while let Some(line) = lines.next() {
            let is_end = match is_fenced {
                true => line == RULE && lines.next_if_eq(&RULE).is_some(),
                false => line.trim().is_empty(),
            };
            if is_end {
                break;
            }
            expected.push(line);
        }
        cases.push(Case {
            directive: head.split_whitespace().take(1).collect(),
            input: input.join("\n"),
            expected: expected.join("\n"),
        });
    }
    cases
}
