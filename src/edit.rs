//! Changes users' files: some spans of a text and nothing else, each file in one step, and never
//! in silence.

#[cfg(feature = "tools")]
mod batch;
mod call;
mod file;
mod journal;
mod literal;
mod lock;
mod spans;

use std::env;
use std::fs::OpenOptions;
use std::io::{self, Write};

#[cfg(feature = "tools")]
pub(crate) use self::batch::Batch;
pub(crate) use self::call::{argument, source_file};
pub(crate) use self::file::TextFile;
pub(crate) use self::journal::{Journal, Loaded, Verdict};
pub(crate) use self::literal::Literal;
pub(crate) use self::spans::Edits;

/// The environment variable that lets tests write to the files that they guard.
pub(crate) const REWRITE: &str = "LOWERTEST_REWRITE";

pub(crate) fn is_requested() -> bool {
    env::var_os(REWRITE).is_some_and(|value| value == "1")
}

/// Expectations that mend themselves would make a CI run pass whatever the code does.
pub(crate) fn may_rewrite() -> bool {
    let is_ci =
        env::var_os("CI").is_some_and(|it| !matches!(it.to_str(), Some("" | "0" | "false")));
    is_requested() && !is_ci
}

/// Tells the user what a passing test has changed.
///
/// The test harness captures `eprintln!`, but not the stream itself. Nextest takes the stream too,
/// so there the terminal is used, if there is one.
pub(crate) fn announce(message: &str) {
    let line = format!("{message}\n");
    let terminal = if cfg!(windows) { "CONOUT$" } else { "/dev/tty" };
    let is_shown = env::var_os("NEXTEST").is_some()
        && (OpenOptions::new().write(true).open(terminal))
            .is_ok_and(|mut terminal| terminal.write_all(line.as_bytes()).is_ok());
    if !is_shown {
        // The change is made, so a closed stream must not fail the test.
        let _ = io::stderr().write_all(line.as_bytes());
    }
}
