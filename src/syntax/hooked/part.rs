//! Reads a part of a known type: by a hook, from a wildcard, in the default syntax, or as a
//! placeholder. The type stays behind [`Place`], so that users compile these steps only once.

use std::cell::RefCell;
use std::rc::Rc;

use serde::de::Deserialize;

use super::Hooked;
use crate::de::part::{self, Typed};
use crate::de::{self, Deserializer, PathSegment, Reader, Settings, Target};
use crate::error::{Error, Result};
use crate::limits::{Guard, Limits};
use crate::recovery::{self, ModelReader, Placeholder, Visit};
use crate::value::Value;

/// Where the value of a part is put. A method that succeeds has filled it.
pub(super) trait Place<'de, S> {
    fn read(&mut self, reader: &mut Reader<'de, Hooked<'_, 'de, S>>) -> Result<()>;
    fn copy(&mut self, value: &Value, guard: &Guard) -> Result<()>;
    fn make_up(&mut self, placeholder: Placeholder<'_, 'de, Unhooked<'_, S>>) -> bool;
    fn typed<'a>(&self) -> Typed<'de, Hooked<'a, 'de, S>>
    where
        S: 'a;
}

impl<'de, S, T: Deserialize<'de>> Place<'de, S> for Option<T> {
    fn read(&mut self, reader: &mut Reader<'de, Hooked<'_, 'de, S>>) -> Result<()> {
        *self = Some(tri!(part::read(reader, &())));
        Ok(())
    }

    fn copy(&mut self, value: &Value, guard: &Guard) -> Result<()> {
        *self = Some(tri!(T::deserialize(value.replay(guard))));
        Ok(())
    }

    fn make_up(&mut self, placeholder: Placeholder<'_, 'de, Unhooked<'_, S>>) -> bool {
        placeholder.search(self)
    }

    fn typed<'a>(&self) -> Typed<'de, Hooked<'a, 'de, S>>
    where
        S: 'a,
    {
        const { Typed::of::<T>() }
    }
}

#[inline]
pub(super) fn read<'de, S, T: Deserialize<'de>>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    segment: &PathSegment<'de>,
) -> Result<T> {
    let mut place = None;
    tri!(read_into(reader, segment, &mut place));
    match place {
        Some(value) => Ok(value),
        None => Err(Error::data("no value was read")),
    }
}

/// A part that is being read.
struct Open<'de> {
    target: Target,
    visit: Visit<'de>,
}

/// This and `attempt` nest once for each level, so they leave all they can to other frames.
fn read_into<'de, S>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    segment: &PathSegment<'de>,
    place: &mut dyn Place<'de, S>,
) -> Result<()> {
    let open = begin(reader, segment, place);
    loop {
        let result = attempt(reader, &open.target, place);
        if !reader.is_retried(&open.visit.start) {
            return end(reader, segment, place, &open.visit, result);
        }
    }
}

fn begin<'de, S>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    segment: &PathSegment<'de>,
    place: &dyn Place<'de, S>,
) -> Open<'de> {
    let (typed, memory) = (place.typed(), &reader.extension.memory);
    if memory.recovery.is_some() {
        de::try_ahead(reader, &typed);
    }
    Open { target: Target::Part((typed.key)()), visit: Visit::begin(reader, segment) }
}

fn attempt<'de, S>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    target: &Target,
    place: &mut dyn Place<'de, S>,
) -> Result<()> {
    match tri!(copy(Hooked::call_for(reader, target), &reader.cursor.guard, place)) {
        true => Ok(()),
        false if reader.extension.memory.recovery.is_none() => place.read(reader),
        false => recovery::guarded(reader, &mut |reader| place.read(reader)),
    }
}

/// Gives whether a hook or a wildcard has made the value.
fn copy<'de, S>(
    made: Result<Option<Rc<Value>>>,
    guard: &Guard,
    place: &mut dyn Place<'de, S>,
) -> Result<bool> {
    let Some(made) = made? else { return Ok(false) };
    place.copy(&made, &guard.for_copy()).map(|()| true)
}

fn end<'de, S>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    segment: &PathSegment<'de>,
    place: &mut dyn Place<'de, S>,
    visit: &Visit<'de>,
    result: Result<()>,
) -> Result<()> {
    let result = match result {
        Ok(()) => visit.succeeded(reader, segment),
        Err(error) => Err(visit.failed(reader, segment, error)),
    };
    result.or_else(|error| stand_in(reader, segment, place, error, visit.start.position))
}

/// `Ok` if a check or a pattern can go on with another value for the part at `start`.
#[cold]
fn stand_in<'de, S>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    segment: &PathSegment<'de>,
    place: &mut dyn Place<'de, S>,
    error: Error,
    start: de::Position,
) -> Result<()> {
    // Whoever reads a whole value is no visitor, and has to know.
    if error.is_reported() && !matches!(segment, PathSegment::Whole) && make_up(reader, place) {
        return Ok(());
    }
    // A type may not read all that it writes.
    let is_supplied = reader.extension.memory.supplied == Some(start);
    let (cursor, models) = (&reader.cursor, Unhooked(RefCell::new(reader.extension.state)));
    let is_made = is_supplied && recovery::any_value(cursor, &models, &mut |it| place.make_up(it));
    if is_made { Ok(()) } else { Err(error) }
}

/// Gives whether a check has put a placeholder in `place`.
pub(super) fn make_up<'de, S>(
    reader: &mut Reader<'de, Hooked<'_, 'de, S>>,
    place: &mut dyn Place<'de, S>,
) -> bool {
    let Hooked { state, memory, .. } = &mut reader.extension;
    let Some(recovery) = &mut memory.recovery else { return false };
    let models = Unhooked(RefCell::new(&mut **state));
    recovery.placeholder(&reader.cursor, &models, &mut |it| place.make_up(it))
}

/// Has the state only so as to be the same reader, which is compiled for each type already.
pub(super) struct Unhooked<'a, S>(RefCell<&'a mut S>);

impl<'de, S> ModelReader<'de> for Unhooked<'_, S> {
    fn read<T: Deserialize<'de>>(
        &self,
        item: &'de str,
        limits: Limits,
        found: &mut Option<T>,
    ) -> bool {
        self.read_into(item, limits, found)
    }
}

impl<S> Unhooked<'_, S> {
    fn read_into<'de>(
        &self,
        item: &'de str,
        limits: Limits,
        place: &mut dyn Place<'de, S>,
    ) -> bool {
        let (Ok(mut state), settings) = (self.0.try_borrow_mut(), Settings::default()) else {
            return false;
        };
        let mut text = Deserializer::extended(item, limits, Hooked::new(&[], &settings, *state));
        text.reader.cursor.holds_one_value = true;
        text.begin().is_ok()
            && read_into(&mut text.reader, &PathSegment::Whole, place).is_ok()
            && text.end().is_ok()
    }
}
