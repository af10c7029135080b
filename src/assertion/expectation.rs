//! Reads an expectation, and writes a new one to where it came from: a literal, or a file.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Expected, Failure};
use crate::cache;
use crate::edit::{self, BYTE_ORDER_MARK, CallSite, Callee, Literal, TextFile, Verdict};
use crate::error::{Error, Result};

pub(crate) struct Expectation<'a> {
    /// `None` if its file is missing.
    pub text: Option<Cow<'a, str>>,
    /// `None` for a literal.
    pub path: Option<PathBuf>,
    /// The byte-order mark that stands before the text in its file, if one does.
    mark: &'static str,
    call: CallSite,
}

/// Gives the new source of a literal, or without one the new text of the file.
type Update<'a> = &'a dyn Fn(Option<&Literal>) -> Result<String>;

impl<'a> Expectation<'a> {
    #[inline]
    #[track_caller]
    pub fn open(expected: Expected<'a>, callee: Callee) -> Result<Self, Failure> {
        let (text, path, mark) = match expected {
            Expected::Inline(text) => (Some(text.into()), None, ""),
            Expected::File(path) => {
                let file = TextFile::open_or_blank(&path).map_err(|error| {
                    Failure(format!("the expectation cannot be read: {error:#}"))
                })?;
                let mark =
                    if file.text().starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
                (file.content().map(|it| it[mark.len()..].to_owned().into()), Some(path), mark)
            }
        };
        Ok(Expectation { text, path, mark, call: CallSite { callee, caller: Location::caller() } })
    }

    /// Where a literal's text is that of a file, has that file be rewritten. It looks at the source.
    #[inline]
    pub fn follow_include(&mut self) {
        self.path = self.path.take().or_else(|| self.call.included(self.text()));
    }

    #[inline]
    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    /// The first line of a failure, in which `actual` does not match what is called `name`.
    #[inline]
    pub fn headline(&self, actual: &str, name: &str) -> String {
        match (self.path.as_deref().map(Path::display), &self.text) {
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
        let line = if let Callee::Macro(call) = self.call.callee { call.line } else { 0 };
        let is_new = || {
            let key = cache::digest((self.call.caller, line, &self.path, &self.text));
            KEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(key)
        };
        if !edit::may_rewrite() || !is_new() {
            return Ok(());
        }
        let same =
            |literal: Option<&Literal>| Ok(literal.map_or(self.text(), Literal::source).into());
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
        let name = if self.path.is_some() { "file" } else { name };
        let exists = self.text.is_some();
        if !edit::may_rewrite() || weakens && !edit::may_weaken() {
            let task = format!("{} the {name}", if exists { "update" } else { "create" });
            let literal = self.path.is_none().then(|| (self.call, self.text()));
            return Err(edit::advice(&task, literal, weakens));
        }
        let has_changed = self.settle(update).and_then(Verdict::has_changed);
        if has_changed.map_err(|error| format!("The {name} is not rewritten: {error}"))? {
            let path = self.path.as_ref().map(|path| path.display().to_string());
            let what = path.unwrap_or_else(|| format!("the {name} at {}", self.call.caller));
            edit::announce(&match exists {
                true => edit::announcement(&what, &differences()),
                false => format!("lowertest: created {what}"),
            });
        }
        Ok(())
    }

    /// Makes `error` name the file, if there is one.
    #[inline]
    pub fn located(&self, error: Error) -> Error {
        self.path.as_deref().into_iter().fold(error, Error::in_file)
    }

    #[inline]
    fn settle(&self, update: Update) -> Result<Verdict> {
        let Some(path) = &self.path else {
            return self.call.edit(self.text(), |literal, journal| {
                Ok(journal.settle(literal.span.clone(), literal.source(), &update(Some(literal))?))
            });
        };
        let [seen, wanted] = [self.text(), &update(None)?].map(|it| [self.mark, it].concat());
        self.call.edit_file(path, |journal| journal.settle_whole(&seen, &wanted))
    }
}
