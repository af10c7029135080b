//! The errors that visitors make, also those that serde then drops. An untagged enum throws away
//! the errors of its variants, which are the only clues to what it would accept.

use std::cell::RefCell;

use serde::de::Unexpected;

use super::{Found, Refusal};
use crate::error::Error;
use crate::serde_internals::untagged_name;

/// With the error, if the visitor has made one of that type.
type Entries = Vec<(Refusal, Option<Error>)>;

thread_local! {
    /// Set only during an experiment. Serde makes errors with no way to pass a context.
    static LOG: RefCell<Option<Entries>> = const { RefCell::new(None) };
}

/// An error in the reader's words, and what it says.
#[derive(Clone)]
pub(crate) struct Logged {
    pub refusal: Refusal,
    pub error: Error,
}

/// Holds the outer log while there is a new one, and puts it back, also after a panic.
struct Experiment(Option<Entries>);

impl Experiment {
    fn begin() -> Self {
        Experiment(LOG.try_with(|log| log.replace(Some(Vec::new()))).ok().flatten())
    }

    fn end(self) -> Entries {
        LOG.try_with(RefCell::take).ok().flatten().unwrap_or_default()
    }

    fn refusals(self) -> Vec<Refusal> {
        self.end().into_iter().map(|(refusal, _)| refusal).collect()
    }

    fn errors(self) -> Vec<Logged> {
        let logged = |(refusal, error): (_, Option<_>)| Some(Logged { refusal, error: error? });
        self.end().into_iter().filter_map(logged).collect()
    }
}

impl Drop for Experiment {
    fn drop(&mut self) {
        let _ = LOG.try_with(|log| log.replace(self.0.take()));
    }
}

/// Runs `work`, and gives all the refusals in it.
pub(crate) fn refusals<T>(work: impl FnOnce() -> T) -> (T, Vec<Refusal>) {
    let experiment = Experiment::begin();
    (work(), experiment.refusals())
}

/// The same for the errors of the reader's type.
pub(crate) fn errors<T>(work: impl FnOnce() -> T) -> (T, Vec<Logged>) {
    let experiment = Experiment::begin();
    (work(), experiment.errors())
}

/// Runs `work`, whose errors say nothing about an experiment round it.
pub(crate) fn muted<T>(work: impl FnOnce() -> T) -> T {
    let _outer = Experiment(LOG.try_with(RefCell::take).ok().flatten());
    work()
}

/// How many refusals there are so far.
pub(crate) fn len() -> usize {
    LOG.with_borrow(|log| log.as_ref().map_or(0, Vec::len))
}

pub(crate) fn add(refusal: &dyn Fn() -> Refusal, error: Option<&Error>) {
    if LOG.try_with(|log| log.borrow().is_some()) == Ok(true) {
        let entry = (refusal(), error.cloned());
        LOG.with_borrow_mut(|log| log.as_mut().map(|log| log.push(entry)));
    }
}

impl Logged {
    /// What was expected, if the error is about a newtype, which no text gives.
    pub fn poison(&self) -> Option<&str> {
        let (found, expected) = self.refusal.mismatch()?;
        (*found == Found::Newtype).then_some(expected)
    }

    pub fn is_poison(&self) -> bool {
        self.poison().is_some()
    }

    /// What was found and what was expected, unless that was poison.
    pub fn mismatch(&self) -> Option<(String, &str)> {
        let (found, expected) = self.refusal.mismatch().filter(|_| !self.is_poison())?;
        Some((found.to_string(), expected))
    }

    pub fn is_about(&self, item: Unexpected) -> bool {
        match (&self.refusal, item) {
            (Refusal::UnknownVariant(name, _), Unexpected::Str(text)) => name == text,
            _ => self.mismatch().is_some_and(|(found, _)| found == item.to_string()),
        }
    }

    pub fn is_custom(&self) -> bool {
        matches!(self.refusal, Refusal::Other(_))
    }

    /// Whether it is the error with which an untagged enum gives up.
    pub fn is_untagged(&self) -> bool {
        untagged_name(self.error.message()).is_some()
    }

    pub fn is_like(&self, other: &Logged) -> bool {
        self.error.message() == other.error.message()
    }
}
