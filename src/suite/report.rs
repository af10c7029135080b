//! What a run has found, and how it is shown.

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;

use crate::error::{Error, Quote};

/// The result of a run. `Display` gives each failure with its place and its diff, and the counts.
#[must_use = "a report fails no test by itself; call `assert_passed`"]
#[derive(Clone)]
pub struct Report {
    file: Option<PathBuf>,
    passed: usize,
    failures: Vec<Failure>,
}

#[derive(Clone)]
enum Failure {
    Case { name: String, line: usize, problems: Vec<Problem> },
    Suite(Error),
}

#[derive(Clone, PartialEq)]
pub(super) struct Problem {
    /// The label that has found it, and that label's line.
    pub heading: Option<(&'static str, usize)>,
    pub error: String,
    /// A diff, a value or a panic's message.
    pub details: String,
}

impl Report {
    /// How many cases passed.
    pub fn passed(&self) -> usize {
        self.passed
    }

    /// How many cases failed. A suite that selects no case counts as one failure.
    pub fn failed(&self) -> usize {
        self.failures.len()
    }

    /// Fails the test unless every case passed.
    ///
    /// # Panics
    /// If anything failed, with the report as the message.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.failures.is_empty(), "{self}");
    }

    pub(super) fn new(file: Option<PathBuf>) -> Self {
        Report { file, passed: 0, failures: Vec::new() }
    }

    pub(super) fn refused(mut self, error: Error) -> Self {
        let error = self.file.iter().fold(error, |error, file| error.in_file(file));
        self.failures.push(Failure::Suite(error));
        self
    }

    pub(super) fn with_case(mut self, name: &str, line: usize, problems: Vec<Problem>) -> Self {
        if problems.is_empty() {
            self.passed += 1;
        } else {
            self.failures.push(Failure::Case { name: name.to_owned(), line, problems });
        }
        self
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for failure in &self.failures {
            match failure {
                Failure::Suite(error) => writeln!(f, "{error:#}")?,
                Failure::Case { name, line, problems } => {
                    match &self.file {
                        Some(file) => write!(f, "{}:{line}", file.display())?,
                        None => write!(f, "line {line}")?,
                    }
                    writeln!(f, ": case `{}` failed", name.escape_debug())?;
                    problems.iter().try_for_each(|problem| problem.fmt(f))?;
                }
            }
            writeln!(f)?;
        }
        write!(f, "{} passed, {} failed", self.passed(), self.failed())
    }
}

/// The same as `Display`, so that it reads well in any assertion.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("  ")?;
        if let Some((label, line)) = self.heading {
            write!(f, "{} on line {line}: ", Quote(label))?;
        }
        writeln!(f, "{}", self.error.replace('\n', "\n  "))?;
        self.details.lines().try_for_each(|line| writeln!(f, "    {line}"))
    }
}

/// The offsets at which the lines of a text end.
pub(super) struct LineIndex(Vec<usize>);

impl LineIndex {
    pub fn of(text: &str) -> Self {
        let breaks = text.match_indices(['\n', '\r']);
        let ends = breaks.filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        LineIndex(ends.map(|(at, _)| at).collect())
    }

    pub fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset) + 1
    }
}
