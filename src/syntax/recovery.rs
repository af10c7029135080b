//! Lets the reader go on past an error.
//!
//! A visitor that has been handed an error cannot continue. So the error is recorded where it
//! arises, its item is skipped, and the visitor gets a placeholder of the type that it asked for.

mod models;
mod parentheses;
mod placeholder;

use std::panic::resume_unwind;

use self::models::Models;
pub(super) use self::parentheses::explains_leftover;
pub(super) use self::placeholder::Placeholder;
use super::hooked::{HookedReader, Place};
use crate::de::{Bookmark, PathSegment, Position};
use crate::error::{Error, Kind, Result};
use crate::panics::{self, Panic};

/// How many errors a check lists. It records one more, to know that the list is cut.
pub(crate) const MOST_ERRORS: usize = 100;

#[derive(Default)]
pub(crate) struct Recovery<'de> {
    pub errors: Vec<Error>,
    tally: Tally,
    latest: Option<Error>,
    /// The way down to the part that is being read.
    trail: Vec<PathSegment<'de>>,
    /// Where the part starts that was read last.
    last_part: Option<Position>,
    models: Models<'de>,
}

/// Counts an error again each time it is met, and so tells whether a value holds one.
#[derive(Clone, Copy, Default)]
struct Tally {
    faults: usize,
    /// The faults for which there was no placeholder.
    gaps: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    errors: usize,
    tally: Tally,
}

impl<'de> Recovery<'de> {
    /// Adds an error that has its whole path.
    pub fn add(&mut self, error: Error) {
        if !is_repeated_key(&error) {
            self.count(&error);
        }
        if !self.is_full() && !self.errors.iter().any(|known| known.is_same(&error)) {
            self.errors.push(error);
        }
    }

    fn count(&mut self, error: &Error) {
        self.tally.faults += 1;
        self.latest = Some(error.clone());
    }

    pub fn faults(&self) -> usize {
        self.tally.faults
    }

    fn is_full(&self) -> bool {
        self.errors.len() > MOST_ERRORS
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { errors: self.errors.len(), tally: self.tally }
    }

    /// Takes out the errors since `checkpoint`. Repeated keys stay, as they fail no reading.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> Vec<Error> {
        let since = self.errors.split_off(checkpoint.errors.min(self.errors.len())).into_iter();
        let (keys, mut rest): (Vec<_>, Vec<_>) = since.partition(is_repeated_key);
        self.errors.extend(keys);
        let tally = std::mem::replace(&mut self.tally, checkpoint.tally);
        // An error that was listed before must still count as a fault.
        if rest.is_empty() && tally.faults > checkpoint.tally.faults {
            rest.extend(self.latest.clone());
        }
        rest
    }
}

pub(crate) fn is_repeated_key(error: &Error) -> bool {
    matches!(error.kind(), Kind::RepeatedKey)
}

/// `None` unless a check is running.
#[inline]
fn recovery<'r, 'de>(reader: &'r mut HookedReader<'_, 'de>) -> Option<&'r mut Recovery<'de>> {
    reader.extension.memory.recovery.as_deref_mut()
}

#[inline]
fn goes_on(reader: &mut HookedReader, error: &Error) -> bool {
    error.is_data() && recovery(reader).is_some_and(|it| !it.is_full())
}

#[inline]
fn record(reader: &mut HookedReader, error: Error) {
    let trail = reader.extension.memory.recovery.as_ref().map_or(&[][..], |it| &it.trail);
    let error = trail.iter().rfold(error, |error, &part| reader.step_out(error, part));
    let is_bare = reader.lacks_parentheses(&error);
    let Some(recovery) = recovery(reader) else { return };
    // One item where a whole struct belongs is one mistake, however many fields it lacks.
    let is_at_same_item = |known: &Error| known.span() == error.span() && !is_repeated_key(known);
    if is_bare && recovery.errors.iter().any(is_at_same_item) {
        return recovery.count(&error);
    }
    recovery.add(error);
}

/// Runs the type's own code for a part that a check has begun to [`Visit`].
#[inline]
pub(super) fn guarded<'de>(
    reader: &mut HookedReader<'_, 'de>,
    place: &mut dyn Place<'de>,
) -> Result<()> {
    let (before, mut result) = (faults_and_depth(recovery(reader)), Ok(()));
    match reader.catch(|reader| result = place.read(reader)) {
        None => result,
        Some(panic) => Err(panicked(recovery(reader), panic, before)),
    }
}

fn faults_and_depth(recovery: Option<&mut Recovery>) -> (usize, usize) {
    recovery.map_or((0, 0), |recovery| (recovery.tally.faults, recovery.trail.len()))
}

/// A conversion that panics on a placeholder has only refused it. Any other panic goes on.
/// `faults` and `depth` are from before the part.
#[cold]
fn panicked(
    recovery: Option<&mut Recovery>,
    panic: Panic,
    (faults, depth): (usize, usize),
) -> Error {
    let Some(recovery) = recovery else { return panics::refusal(&panic) };
    let cause = recovery.latest.clone().filter(|_| recovery.tally.faults > faults);
    let Some(cause) = cause else { resume_unwind(panic) };
    recovery.trail.truncate(depth);
    cause.reported()
}

#[inline]
pub(super) fn tolerate(reader: &mut HookedReader, error: Error, part: PathSegment) -> Result<()> {
    if !goes_on(reader, &error) {
        return Err(error);
    }
    if !(matches!(error.kind(), Kind::TooMany) && explains_leftover(reader, error.span().start)) {
        record(reader, reader.step_out(error, part));
    }
    Ok(())
}

/// Gives whether a check has put a placeholder in `place`.
#[inline]
pub(super) fn make_up<'de>(reader: &mut HookedReader<'_, 'de>, place: &mut dyn Place<'de>) -> bool {
    let (text, guard) = (reader.whole_text(), reader.guard());
    let Some(recovery) = recovery(reader) else { return false };
    let is_made = placeholder::offer(text, guard, &recovery.models, place);
    recovery.tally.gaps += usize::from(!is_made);
    is_made
}

/// The same, outside a check.
#[inline]
pub(super) fn any_value<'de>(reader: &HookedReader<'_, 'de>, place: &mut dyn Place<'de>) -> bool {
    placeholder::offer(reader.whole_text(), reader.guard(), &Models::default(), place)
}

/// One part, from its start to its end.
pub(crate) struct Visit<'de> {
    pub start: Bookmark<'de>,
    before: Tally,
}

impl<'de> Visit<'de> {
    #[inline]
    pub fn begin(reader: &mut HookedReader<'_, 'de>, part: &PathSegment<'de>) -> Self {
        let mut before = Tally::default();
        if let Some(recovery) = recovery(reader) {
            recovery.trail.push(*part);
            before = recovery.tally;
        }
        Visit { start: reader.bookmark(), before }
    }

    #[inline]
    pub fn succeeded(&self, reader: &mut HookedReader, part: &PathSegment) -> Result<()> {
        let Some(recovery) = self.leave(reader) else { return Ok(()) };
        let is_sound = recovery.tally.faults == self.before.faults;
        match (&recovery.latest, part) {
            (Some(error), PathSegment::Whole) if !is_sound => Err(error.clone().reported()),
            _ => Ok(()),
        }
    }

    /// Records `error` and skips the part, if reading can go on. The error then says so.
    #[inline]
    pub fn failed(
        &self,
        reader: &mut HookedReader<'_, 'de>,
        part: &PathSegment,
        error: Error,
    ) -> Error {
        // The value round it may be about to be read again.
        if reader.needs_retry() || !goes_on(reader, &error) {
            return self.passed_on(reader, part, error);
        }
        reader.go_back(&self.start);
        let error = reader.locate(error, self.start.position);
        if !(reader.skip_item() || reader.at_stop()) {
            return self.passed_on(reader, part, error);
        }
        let is_here = error.span().start == reader.offset_of(self.start.position);
        match recovery(reader) {
            Some(it)
                if error.is_reported() || is_here && self.is_caused_within(&error, it.tally) =>
            {
                it.tally.faults += 1;
            }
            _ => record(reader, error.clone()),
        }
        self.passed_on(reader, part, error.reported())
    }

    /// Whether the type's own validation has seen a placeholder, or missed an item that had none.
    fn is_caused_within(&self, error: &Error, now: Tally) -> bool {
        match error.kind() {
            Kind::MissingField(_) => false,
            Kind::TooFew(_) => now.gaps > self.before.gaps,
            _ => now.faults > self.before.faults,
        }
    }

    #[inline]
    pub fn passed_on(&self, reader: &mut HookedReader, part: &PathSegment, error: Error) -> Error {
        self.leave(reader);
        reader.annotate(error, self.start.position, *part)
    }

    #[inline]
    fn leave<'r, 'a>(&self, reader: &'r mut HookedReader<'_, 'a>) -> Option<&'r Recovery<'a>> {
        let recovery = recovery(reader)?;
        recovery.trail.pop();
        recovery.last_part = Some(self.start.position);
        Some(recovery)
    }
}
