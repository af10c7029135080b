//! What a run has found, and how it is shown.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;
use std::path::PathBuf;

use crate::diff;
use crate::edit::Change;
use crate::error::{Error, Quote};

/// The result of a run. `Display` gives each failure with its place and its diff, and the counts.
#[must_use = "a report fails no test by itself; call `assert_passed`"]
#[derive(Clone)]
pub struct Report {
    pub(super) file: Option<PathBuf>,
    pub(super) cases: Vec<CaseResult>,
    /// Why no case has run.
    pub(super) refusal: Option<Error>,
    /// How to mend the expectations that fail.
    pub(super) advice: Option<String>,
}

#[derive(Clone)]
pub(super) struct CaseResult {
    pub name: String,
    pub span: Range<usize>,
    pub line: usize,
    /// The reason why it was not run.
    pub ignored: Option<String>,
    pub problems: Vec<Problem>,
}

#[derive(Clone, Default)]
pub(super) struct Problem {
    /// The label that has found it, and that label's line.
    pub heading: Option<(&'static str, usize)>,
    pub error: String,
    /// A diff, a value or a panic's message.
    pub details: String,
    /// The changes that mend it, if a rewrite can. They may be worked out only for one.
    pub repair: Option<Vec<Change>>,
}

impl Report {
    /// How many cases passed.
    #[inline]
    pub fn passed(&self) -> usize {
        self.cases.iter().filter(|case| case.has_passed()).count()
    }

    /// How many cases failed. A suite that selects no case counts as one failure.
    #[inline]
    pub fn failed(&self) -> usize {
        self.cases.iter().filter(|case| !case.problems.is_empty()).count()
            + self.refusal.iter().len()
    }

    /// How many cases were not run, as they have the label `ignore`.
    #[inline]
    pub fn ignored(&self) -> usize {
        self.cases.iter().filter(|case| case.ignored.is_some()).count()
    }

    /// Fails the test if any case failed.
    ///
    /// # Panics
    /// If anything failed, with the report as the message.
    #[track_caller]
    #[inline]
    pub fn assert_passed(&self) {
        assert!(self.failed() == 0, "{}", diff::for_terminal(&self.to_string(), str::trim_start));
    }
}

impl CaseResult {
    #[inline]
    pub fn has_passed(&self) -> bool {
        self.problems.is_empty() && self.ignored.is_none()
    }
}

impl Display for Report {
    #[inline]
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(error) = &self.refusal {
            writeln!(f, "{error:#}\n")?;
        }
        for case in self.cases.iter().filter(|case| !case.problems.is_empty()) {
            match &self.file {
                Some(file) => write!(f, "{}:{}", file.display(), case.line)?,
                None => write!(f, "line {}", case.line)?,
            }
            writeln!(f, ": case `{}` failed", case.name.escape_debug())?;
            case.problems.iter().try_for_each(|problem| problem.fmt(f))?;
            writeln!(f)?;
        }
        if let Some(advice) = &self.advice {
            writeln!(f, "{advice}")?;
        }
        for (name, reason) in
            self.cases.iter().filter_map(|it| Some((&it.name, it.ignored.as_ref()?)))
        {
            writeln!(f, "case `{}` is ignored: {reason}", name.escape_debug())?;
        }
        write!(f, "{} passed, {} failed", self.passed(), self.failed())?;
        if self.ignored() == 0 { Ok(()) } else { write!(f, ", {} ignored", self.ignored()) }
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
