//! A value whose `Debug` prints any text.

use std::fmt;

#[derive(Clone, Copy)]
pub struct Prints<'a>(pub &'a str);

impl fmt::Debug for Prints<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// The pattern that the failure of a hole shows.
pub fn written(failure: &str) -> String {
    let lines = failure.lines().filter_map(|line| line.strip_prefix("  +"));
    Vec::from_iter(lines.map(|line| line.strip_prefix(' ').unwrap_or(line))).join("\n")
}
