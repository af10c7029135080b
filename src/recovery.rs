//! Lets the reader go on past an error.
//!
//! A visitor that has been handed an error cannot continue. So the error is recorded where it
//! arises, its item is skipped, and the visitor gets a placeholder of the type that it asked for.

mod models;
mod parentheses;
mod placeholder;

use std::panic::resume_unwind;

use self::models::Models;
use self::parentheses::lacks_parentheses;
use self::placeholder::Make;
pub(crate) use self::placeholder::{ModelReader, Placeholder};
use crate::de::{Bookmark, Cursor, Extension, PathSegment, Position, Reader};
use crate::error::{Error, Kind, Result};
use crate::panics::{self, Panic};

/// How many errors a check lists. It records one more, to know that the list is cut.
pub(crate) const MOST_ERRORS: usize = 100;

pub(crate) trait Recovers<'de>: Extension<'de> {
    /// `None` unless a check is running.
    fn recovery(&mut self) -> Option<&mut Recovery<'de>>;
}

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

    fn record(&mut self, cursor: &Cursor<'de>, error: Error) {
        let error = self.trail.iter().rfold(error, |error, &part| cursor.step_out(error, part));
        // One item where a whole struct belongs is one mistake, however many fields it lacks.
        let is_at_same_item =
            |known: &Error| known.span() == error.span() && !is_repeated_key(known);
        if lacks_parentheses(cursor, &error) && self.errors.iter().any(is_at_same_item) {
            return self.count(&error);
        }
        self.add(error);
    }

    /// Gives whether `make` has made a value of one of the placeholders that it is offered.
    pub fn placeholder<M>(
        &mut self,
        cursor: &Cursor<'de>,
        reader: &M,
        make: Make<'_, 'de, M>,
    ) -> bool {
        let is_made = placeholder::offer(cursor, &self.models, reader, make);
        self.tally.gaps += usize::from(!is_made);
        is_made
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

/// Runs the type's own code for a part that a check has begun to [`Visit`].
pub(crate) fn guarded<'de, X: Recovers<'de>>(
    reader: &mut Reader<'de, X>,
    read: &mut dyn FnMut(&mut Reader<'de, X>) -> Result<()>,
) -> Result<()> {
    let (before, mut result) = (faults_and_depth(reader.extension.recovery()), Ok(()));
    match panics::run(&mut || result = read(reader)) {
        None => result,
        Some(panic) => {
            reader.cursor.resume();
            Err(panicked(reader.extension.recovery(), panic, before))
        }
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

pub(crate) fn tolerate<'de, X: Recovers<'de>>(
    reader: &mut Reader<'de, X>,
    error: Error,
    part: PathSegment<'de>,
) -> Result<()> {
    let cursor = &reader.cursor;
    let Some(recovery) = reader.extension.recovery().filter(|r| error.is_data() && !r.is_full())
    else {
        return Err(error);
    };
    let is_leftover = matches!(error.kind(), Kind::TooMany);
    if !(is_leftover && recovery.explains_leftover(cursor, error.span().start)) {
        recovery.record(cursor, cursor.step_out(error, part));
    }
    Ok(())
}

/// As [`Recovery::placeholder`], outside a check.
pub(crate) fn any_value<'de, M>(cursor: &Cursor<'de>, reader: &M, make: Make<'_, 'de, M>) -> bool {
    placeholder::offer(cursor, &Models::default(), reader, make)
}

/// One part, from its start to its end.
pub(crate) struct Visit<'de> {
    pub start: Bookmark<'de>,
    before: Tally,
}

impl<'de> Visit<'de> {
    #[inline]
    pub fn begin<X: Recovers<'de>>(reader: &mut Reader<'de, X>, part: &PathSegment<'de>) -> Self {
        let mut before = Tally::default();
        if let Some(recovery) = reader.extension.recovery() {
            recovery.trail.push(*part);
            before = recovery.tally;
        }
        Visit { start: reader.cursor.bookmark(), before }
    }

    #[inline]
    pub fn succeeded<X: Recovers<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        part: &PathSegment,
    ) -> Result<()> {
        let Some(recovery) = reader.extension.recovery() else { return Ok(()) };
        let is_sound = recovery.tally.faults == self.before.faults;
        recovery.trail.pop();
        recovery.last_part = Some(self.start.position);
        match (&recovery.latest, part) {
            (Some(error), PathSegment::Whole) if !is_sound => Err(error.clone().reported()),
            _ => Ok(()),
        }
    }

    /// Records `error` and skips the part, if reading can go on. The error then says so.
    #[cold]
    pub fn failed<X: Recovers<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        part: &PathSegment<'de>,
        error: Error,
    ) -> Error {
        let cursor = &mut reader.cursor;
        let Some(recovery) =
            reader.extension.recovery().filter(|r| error.is_data() && !r.is_full())
        else {
            return self.passed_on(reader, part, error);
        };
        cursor.go_back(&self.start);
        let error = cursor.locate(error, self.start.position);
        if !(cursor.skip_item() || cursor.at_stop()) {
            return self.passed_on(reader, part, error);
        }
        if error.is_reported() || self.is_caused_within(cursor, &error, recovery.tally) {
            recovery.tally.faults += 1;
        } else {
            recovery.record(cursor, error.clone());
        }
        self.passed_on(reader, part, error.reported())
    }

    /// Whether the type's own validation has seen a placeholder, or missed an item that had none.
    fn is_caused_within(&self, cursor: &Cursor, error: &Error, now: Tally) -> bool {
        error.span().start == cursor.offset_of(self.start.position)
            && match error.kind() {
                Kind::MissingField(_) => false,
                Kind::TooFew(_) => now.gaps > self.before.gaps,
                _ => now.faults > self.before.faults,
            }
    }

    pub fn passed_on<X: Recovers<'de>>(
        &self,
        reader: &mut Reader<'de, X>,
        part: &PathSegment<'de>,
        error: Error,
    ) -> Error {
        if let Some(recovery) = reader.extension.recovery() {
            recovery.trail.pop();
            recovery.last_part = Some(self.start.position);
        }
        reader.cursor.annotate(error, self.start.position, *part)
    }
}
