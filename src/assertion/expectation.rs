//! Reads an expectation, and writes a new one to where it came from: a literal, or a file.

use std::collections::BTreeSet;
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Expected, Failure};
use crate::cache;
use crate::edit::{self, BYTE_ORDER_MARK, Callee, Literal, Passed, TextFile, Verdict};
use crate::error::{Error, Result};

pub(crate) struct Expectation<'a> {
    home: Home<'a>,
    passed: Passed,
}

enum Home<'a> {
    Inline(&'a str),
    Included(&'a str, PathBuf),
    File(TextFile),
}

/// Gives the new source of a literal, or without one the new text of the file.
type Update<'a> = &'a dyn Fn(Option<&Literal>) -> Result<String>;

impl<'a> Expectation<'a> {
    #[inline]
    #[track_caller]
    pub fn open(expected: Expected<'a>, callee: Callee) -> Result<Self, Failure> {
        let unreadable = |error| Failure(format!("the expectation cannot be read: {error:#}"));
        let home = match expected {
            Expected::Inline(text) => Home::Inline(text),
            Expected::File(path) => Home::File(TextFile::open_or_blank(&path).map_err(unreadable)?),
        };
        Ok(Expectation { home, passed: Passed { callee, caller: Location::caller() } })
    }

    /// Where a literal's text is that of a file, has that file be rewritten. It looks at the source.
    #[inline]
    pub fn follow_include(&mut self) {
        let Home::Inline(text) = self.home else { return };
        if let Some(path) = self.passed.included(text) {
            self.home = Home::Included(text, path);
        }
    }

    /// `None` if its file is missing.
    #[inline]
    pub fn text(&self) -> Option<&str> {
        match &self.home {
            Home::Inline(text) | Home::Included(text, _) => Some(text),
            Home::File(file) => file.content().map(without_mark),
        }
    }

    #[inline]
    pub fn path(&self) -> Option<&Path> {
        match &self.home {
            Home::Inline(_) => None,
            Home::Included(_, path) => Some(path),
            Home::File(file) => Some(file.path()),
        }
    }

    /// The first line of a failure, in which `actual` does not match what is called `name`.
    #[inline]
    pub fn headline(&self, actual: &str, name: &str) -> String {
        match (self.path().map(Path::display), self.text()) {
            (Some(path), None) => format!("{path} does not exist, and {actual} is:"),
            (Some(path), _) => format!("{actual} does not match {path} {}", crate::diff::LEGEND),
            (None, _) => format!("{actual} does not match the {name} {}", crate::diff::LEGEND),
        }
    }

    /// Notes that it has matched, so that no other assertion of this run changes it.
    #[inline]
    pub fn keep(&self) -> Result<(), Failure> {
        /// Spares an assertion in a loop the journal.
        static KEPT: Mutex<BTreeSet<u64>> = Mutex::new(BTreeSet::new());
        // One call of a helper may make several assertions.
        let line = if let Callee::Macro(call) = self.passed.callee { call.line } else { 0 };
        let is_new = || {
            let key = cache::digest((self.passed.caller, line, self.path(), self.text()));
            KEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(key)
        };
        if !edit::may_rewrite() || !is_new() {
            return Ok(());
        }
        let same = |literal: Option<&Literal>| {
            Ok(literal.map(Literal::source).or(self.text()).unwrap_or_default().to_owned())
        };
        match self.settle(&same).map(Verdict::has_changed) {
            Ok(Err(error)) => Err(Failure(self.located(error).to_string())),
            // What is not found cannot be rewritten either.
            _ => Ok(()),
        }
    }

    /// Rewrites it, if that is asked for and safe. Otherwise gives the last line of the failure.
    /// `weakens` says that the test would then check less.
    #[inline]
    pub fn update(
        &self,
        name: &str,
        weakens: bool,
        differences: &dyn Fn() -> String,
        update: Update,
    ) -> Result<(), String> {
        let name = if self.path().is_some() { "file" } else { name };
        let exists = self.text().is_some();
        if !edit::may_rewrite() || weakens && !edit::may_weaken() {
            let task = format!("{} the {name}", if exists { "update" } else { "create" });
            let literal = self.text().filter(|_| self.path().is_none());
            return Err(edit::advice(&task, literal.map(|text| (self.passed, text)), weakens));
        }
        let has_changed = self.settle(update).and_then(Verdict::has_changed);
        if has_changed.map_err(|error| format!("The {name} is not rewritten: {error}"))? {
            edit::announce(&match self.path().map(Path::display) {
                Some(path) if !exists => format!("lowertest: created {path}"),
                Some(path) => edit::announcement(&path.to_string(), &differences()),
                None => {
                    let what = format!("the {name} at {}", self.passed.caller);
                    edit::announcement(&what, &differences())
                }
            });
        }
        Ok(())
    }

    /// Makes `error` name the file, if there is one.
    #[inline]
    pub fn located(&self, error: Error) -> Error {
        self.path().into_iter().fold(error, Error::in_file)
    }

    #[inline]
    fn settle(&self, update: Update) -> Result<Verdict> {
        match &self.home {
            Home::Inline(text) => self.passed.edit(text, |literal, journal| {
                Ok(journal.settle(literal.span.clone(), literal.source(), &update(Some(literal))?))
            }),
            Home::Included(seen, path) => {
                let wanted = update(None)?;
                self.passed.edit_file(path, |journal| journal.settle_whole(seen, &wanted))
            }
            Home::File(file) => {
                let seen = file.text();
                let wanted =
                    seen[..seen.len() - without_mark(seen).len()].to_owned() + &update(None)?;
                self.passed.edit_file(file.path(), |journal| journal.settle_whole(seen, &wanted))
            }
        }
    }
}

#[inline]
fn without_mark(text: &str) -> &str {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}
