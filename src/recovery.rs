//! Lets the reader go on past an error.
//!
//! A visitor that has been handed an error cannot continue. So the error is recorded where it
//! arises, its item is skipped, and the visitor gets a stand-in of the type that it asked for.

mod keys;
mod stand_in;

use std::any::type_name;
use std::collections::HashMap;

use serde::de::{Deserialize, DeserializeSeed};

use self::keys::Keys;
use crate::de::{Bookmark, Cursor, Extension, Mark, Part, Reader};
use crate::error::{Error, Kind, Result};

/// How many errors a check lists. It records one more, to know that the list is cut.
pub(crate) const MOST_ERRORS: usize = 100;

pub(crate) trait Recovers<'de>: Extension<'de> {
    /// `None` unless a check is running.
    fn recovery(&mut self) -> Option<&mut Recovery<'de>>;
}

#[derive(Default)]
pub(crate) struct Recovery<'de> {
    pub errors: Vec<Error>,
    /// Counts an error again each time it is met, and so tells whether a value holds one.
    faults: usize,
    latest: Option<Error>,
    /// The way down to the part that is being read.
    trail: Vec<Part<'de>>,
    pub keys: Keys,
    /// For each type that no stand-in could be made of, a sound value of it in the text.
    models: HashMap<&'static str, Option<Mark>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    errors: usize,
    faults: usize,
}

impl<'de> Recovery<'de> {
    /// Adds an error that has its whole path.
    pub fn add(&mut self, error: Error) {
        if !matches!(error.kind(), Kind::RepeatedKey) {
            self.faults += 1;
            self.latest = Some(error.clone());
        }
        let is_same =
            |known: &Error| (known.span(), known.message()) == (error.span(), error.message());
        if !self.is_full() && !self.errors.iter().any(is_same) {
            self.errors.push(error);
        }
    }

    fn record(&mut self, cursor: &Cursor<'de>, error: Error) {
        let error = self.trail.iter().rfold(error, |error, &part| cursor.step_out(error, part));
        self.add(error);
    }

    fn is_full(&self) -> bool {
        self.errors.len() > MOST_ERRORS
    }

    /// Grows while another pass over the text could find more.
    pub fn progress(&self) -> usize {
        self.models.len() + self.models.values().flatten().count()
    }

    /// Whether an item is left over only because the value before it lacks its parentheses.
    pub fn explains_leftover(&self, cursor: &Cursor) -> bool {
        self.latest.as_ref().is_some_and(|error| is_short(error) && cursor.is_at_last_bare(error))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { errors: self.errors.len(), faults: self.faults }
    }

    /// Takes out the errors since `checkpoint`. Repeated keys stay, as they fail no reading.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> Vec<Error> {
        let since = self.errors.split_off(checkpoint.errors).into_iter();
        let (keys, mut rest): (Vec<_>, Vec<_>) =
            since.partition(|e| matches!(e.kind(), Kind::RepeatedKey));
        self.errors.extend(keys);
        if std::mem::replace(&mut self.faults, checkpoint.faults) > checkpoint.faults {
            rest.extend(self.latest.clone());
        }
        rest
    }
}

fn is_short(error: &Error) -> bool {
    matches!(error.kind(), Kind::MissingField(_) | Kind::TooFew(_))
}

/// Reads a part whose type is known, and stands in for it if it fails.
#[inline]
pub(crate) fn typed<'de, X: Recovers<'de>, T: Deserialize<'de>>(
    reader: &mut Reader<'de, X>,
    part: Part<'de>,
    read: impl Fn(&mut Reader<'de, X>) -> Result<T>,
) -> Result<T> {
    let visit = Visit::begin(reader, part);
    match reader.until_learned(read) {
        Ok(value) => visit.succeeded(reader, type_name::<T>()).map(|()| value),
        Err(error) => match visit.failed(reader, error) {
            // Whoever reads a whole value is no visitor, and has to know.
            error if error.is_reported() && !matches!(part, Part::Whole) => {
                stand_in(reader).ok_or(error)
            }
            error => Err(error),
        },
    }
}

/// Reads a part with a seed. A seed can be used only once, so there is no stand-in.
pub(crate) fn seeded<'de, X: Recovers<'de>, S: DeserializeSeed<'de>>(
    reader: &mut Reader<'de, X>,
    part: Part<'de>,
    seed: S,
) -> Result<S::Value> {
    let visit = Visit::begin(reader, part);
    match seed.deserialize(&mut *reader) {
        Ok(value) => visit.succeeded(reader, "").map(|()| value),
        // The value round it is about to be read again.
        Err(error) if reader.lessons.has_news() => Err(visit.passed_on(reader, error)),
        Err(error) => Err(visit.failed(reader, error)),
    }
}

pub(crate) fn tolerate<'de, X: Recovers<'de>>(
    reader: &mut Reader<'de, X>,
    error: Error,
    part: Part<'de>,
) -> Result<()> {
    let Some(recovery) = reader.extension.recovery().filter(|r| error.is_data() && !r.is_full())
    else {
        return Err(error);
    };
    if !(matches!(error.kind(), Kind::TooMany) && recovery.explains_leftover(&reader.cursor)) {
        recovery.record(&reader.cursor, reader.cursor.step_out(error, part));
    }
    Ok(())
}

pub(crate) fn stand_in<'de, X: Recovers<'de>, T: Deserialize<'de>>(
    reader: &mut Reader<'de, X>,
) -> Option<T> {
    let recovery = reader.extension.recovery()?;
    if !recovery.models.contains_key(type_name::<T>()) {
        if let Some(made) = stand_in::make(&reader.cursor.guard) {
            return Some(made);
        }
    }
    let model = (*recovery.models.entry(type_name::<T>()).or_default())?;
    let here = reader.cursor.bookmark();
    reader.cursor.go_to(model);
    let copy = X::typed(reader, Part::Whole).ok();
    reader.cursor.go_back(&here);
    copy
}

/// One part, from its start to its end.
struct Visit<'de> {
    start: Bookmark<'de>,
    part: Part<'de>,
    faults: usize,
}

impl<'de> Visit<'de> {
    #[inline]
    fn begin<X: Recovers<'de>>(reader: &mut Reader<'de, X>, part: Part<'de>) -> Self {
        let mut faults = 0;
        if let Some(recovery) = reader.extension.recovery() {
            recovery.trail.push(part);
            recovery.keys.enter(&reader.cursor, part);
            faults = recovery.faults;
        }
        Visit { start: reader.cursor.bookmark(), part, faults }
    }

    #[inline]
    fn succeeded<X: Recovers<'de>>(self, reader: &mut Reader<'de, X>, name: &str) -> Result<()> {
        let Some(recovery) = reader.extension.recovery() else { return Ok(()) };
        let is_sound = recovery.faults == self.faults;
        let key = is_sound.then_some(self.start.mark);
        if let Some(repeated) = recovery.keys.leave(&reader.cursor, self.part, key) {
            recovery.record(&reader.cursor, repeated);
        }
        recovery.trail.pop();
        if is_sound && !recovery.models.is_empty() && self.start.is_unamended() {
            if let Some(model) = recovery.models.get_mut(name) {
                model.get_or_insert(self.start.mark);
            }
        }
        match (&recovery.latest, self.part) {
            (Some(error), Part::Whole) if !is_sound => Err(error.clone().reported()),
            _ => Ok(()),
        }
    }

    /// Records `error` and skips the part, if reading can go on. The error then says so.
    #[cold]
    fn failed<X: Recovers<'de>>(self, reader: &mut Reader<'de, X>, error: Error) -> Error {
        let (cursor, start) = (&mut reader.cursor, self.start.mark);
        let Some(recovery) =
            reader.extension.recovery().filter(|r| error.is_data() && !r.is_full())
        else {
            return self.passed_on(reader, error);
        };
        cursor.go_back(&self.start);
        let mut error = cursor.place(error, start);
        if !cursor.skip_item() && !cursor.at_stop() {
            return self.passed_on(reader, error);
        }
        // The type's own validation has seen a stand-in.
        let follows = recovery.faults > self.faults
            && error.span().start == cursor.offset_of(start)
            && !is_short(&error);
        if !error.is_reported() && !follows {
            recovery.record(cursor, error.clone());
        }
        error = error.reported();
        self.passed_on(reader, error)
    }

    fn passed_on<X: Recovers<'de>>(self, reader: &mut Reader<'de, X>, error: Error) -> Error {
        if let Some(recovery) = reader.extension.recovery() {
            recovery.keys.leave(&reader.cursor, self.part, None);
            recovery.trail.pop();
        }
        reader.cursor.blame(error, self.start.mark, self.part)
    }
}
