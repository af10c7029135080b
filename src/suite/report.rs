//! What a run has found, and how it is shown.

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;

use crate::diff;
use crate::edit::Change;
use crate::error::{Error, Quote};

/// The result of a run. `Display` gives each failure with its place and its diff, and the counts.
#[must_use = "a report fails no test by itself; call `assert_passed`"]
#[derive(Clone)]
pub struct Report {
    file: Option<PathBuf>,
    passed: usize,
    failures: Vec<Failure>,
    /// The name of each, and the reason.
    ignored: Vec<(String, String)>,
    /// How to mend the expectations that fail.
    pub(super) advice: Option<String>,
}

#[derive(Clone)]
enum Failure {
    Case { name: String, line: usize, problems: Vec<Problem> },
    Suite(Error),
}

pub(super) struct CaseResult {
    pub line: usize,
    /// The reason why it was not run.
    pub ignored: Option<String>,
    pub problems: Vec<Problem>,
}

#[derive(Clone)]
pub(super) struct Problem {
    /// The label that has found it, and that label's line.
    pub heading: Option<(&'static str, usize)>,
    pub error: String,
    /// A diff, a value or a panic's message.
    pub details: String,
    /// The changes that mend it, if a rewrite can. They may be worked out only for one.
    pub repair: Option<Vec<Change>>,
}

impl Problem {
    #[inline]
    pub fn new(heading: Option<(&'static str, usize)>, error: String, details: String) -> Self {
        Problem { heading, error, details, repair: None }
    }
}

impl Report {
    /// How many cases passed.
    #[inline]
    pub fn passed(&self) -> usize {
        self.passed
    }

    /// How many cases failed. A suite that selects no case counts as one failure.
    #[inline]
    pub fn failed(&self) -> usize {
        self.failures.len()
    }

    /// How many cases were not run, as they have the label `ignore`.
    #[inline]
    pub fn ignored(&self) -> usize {
        self.ignored.len()
    }

    /// Fails the test if any case failed.
    ///
    /// # Panics
    /// If anything failed, with the report as the message.
    #[track_caller]
    #[inline]
    pub fn assert_passed(&self) {
        assert!(
            self.failures.is_empty(),
            "{}",
            diff::for_terminal(&self.to_string(), str::trim_start)
        );
    }

    #[inline]
    pub(super) fn new(file: Option<PathBuf>) -> Self {
        Report { file, passed: 0, failures: Vec::new(), ignored: Vec::new(), advice: None }
    }

    #[inline]
    pub(super) fn refused(mut self, error: Error) -> Self {
        let error = self.file.iter().fold(error, |error, file| error.in_file(file));
        self.failures.push(Failure::Suite(error));
        self
    }

    #[inline]
    pub(super) fn add(&mut self, name: String, CaseResult { line, ignored, problems }: CaseResult) {
        match ignored {
            Some(reason) => self.ignored.push((name, reason)),
            None if problems.is_empty() => self.passed += 1,
            None => self.failures.push(Failure::Case { name, line, problems }),
        }
    }
}

impl Display for Report {
    #[inline]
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
        if let Some(advice) = &self.advice {
            writeln!(f, "{advice}")?;
        }
        for (name, reason) in &self.ignored {
            writeln!(f, "case `{}` is ignored: {reason}", name.escape_debug())?;
        }
        write!(f, "{} passed, {} failed", self.passed(), self.failed())?;
        if self.ignored.is_empty() { Ok(()) } else { write!(f, ", {} ignored", self.ignored()) }
    }
}

/// The same as `Display`, so that it reads well in any assertion.
impl fmt::Debug for Report {
    #[inline]
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Display for Problem {
    #[inline]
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
    #[inline]
    pub fn of(text: &str) -> Self {
        let breaks = text.match_indices(['\n', '\r']);
        let ends = breaks.filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        LineIndex(ends.map(|(at, _)| at).collect())
    }

    #[inline]
    pub fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset) + 1
    }
}
