//! Reads a part of a known type: by a hook, from a wildcard, in the default syntax, or as a
//! placeholder. The type stays behind [`Place`], so that users compile these steps only once.

use std::rc::Rc;

use serde::de::Deserialize;

use super::{Hooked, HookedReader};
use crate::de::part::{self, Typed};
use crate::de::{self, Deserializer, PathSegment, Supply, Target};
use crate::error::Result;
use crate::limits::{Guard, Limits};
use crate::syntax::recovery::{self, Placeholder, Visit};
use crate::value::Value;

/// Where the value of a part is put. A method that succeeds has filled it.
pub(in crate::syntax) trait Place<'de> {
    fn read(&mut self, reader: &mut HookedReader<'_, 'de>) -> Result<()>;
    fn copy(&mut self, value: &Value, guard: &Guard) -> Result<()>;
    fn sample(&mut self, placeholder: Placeholder<'_, 'de>) -> Result<()>;
    fn typed<'a>(&self) -> Typed<'de, Hooked<'a, 'de>>;
}

impl<'de, T: Deserialize<'de>> Place<'de> for Option<T> {
    fn read(&mut self, reader: &mut HookedReader<'_, 'de>) -> Result<()> {
        *self = Some(tri!(part::read(reader, &())));
        Ok(())
    }

    fn copy(&mut self, value: &Value, guard: &Guard) -> Result<()> {
        *self = Some(tri!(T::deserialize(value.replay(guard))));
        Ok(())
    }

    fn sample(&mut self, placeholder: Placeholder<'_, 'de>) -> Result<()> {
        *self = Some(tri!(T::deserialize(placeholder)));
        Ok(())
    }

    fn typed<'a>(&self) -> Typed<'de, Hooked<'a, 'de>> {
        const { Typed::of::<T>() }
    }
}

/// A part that is being read.
struct Open<'de> {
    target: Target,
    visit: Visit<'de>,
}

/// This and `attempt` nest once for each level, so they leave all they can to other frames.
#[inline]
pub(super) fn read<'de>(
    reader: &mut HookedReader<'_, 'de>,
    segment: &PathSegment<'de>,
    place: &mut dyn Place<'de>,
) -> Result<()> {
    let open = begin(reader, segment, place);
    loop {
        let result = attempt(reader, &open.target, place);
        if !reader.is_retried(&open.visit.start) {
            return end(reader, segment, place, &open.visit, result);
        }
    }
}

#[inline]
fn begin<'de>(
    reader: &mut HookedReader<'_, 'de>,
    segment: &PathSegment<'de>,
    place: &dyn Place<'de>,
) -> Open<'de> {
    let typed = place.typed();
    if reader.extension.memory.recovery.is_some() {
        de::try_ahead(reader, &typed);
    }
    Open { target: Target::Part((typed.key)()), visit: Visit::begin(reader, segment) }
}

#[inline]
fn attempt<'de>(
    reader: &mut HookedReader<'_, 'de>,
    target: &Target,
    place: &mut dyn Place<'de>,
) -> Result<()> {
    match tri!(copy(Hooked::value(reader, target), reader, place)) {
        true => Ok(()),
        false if reader.extension.memory.recovery.is_none() => place.read(reader),
        false => recovery::guarded(reader, place),
    }
}

/// Gives whether a hook or a wildcard has made the value.
#[inline]
fn copy(
    made: Result<Option<Rc<Value>>>,
    reader: &HookedReader,
    place: &mut dyn Place,
) -> Result<bool> {
    let Some(made) = made? else { return Ok(false) };
    place.copy(&made, &reader.guard().for_copy()).map(|()| true)
}

/// A check or a pattern may go on with another value for a part that has failed.
#[inline]
fn end<'de>(
    reader: &mut HookedReader<'_, 'de>,
    segment: &PathSegment<'de>,
    place: &mut dyn Place<'de>,
    visit: &Visit<'de>,
    result: Result<()>,
) -> Result<()> {
    let result = match result {
        Ok(()) => visit.succeeded(reader, segment),
        Err(error) => Err(visit.failed(reader, segment, error)),
    };
    let Err(error) = result else { return Ok(()) };
    // Whoever reads a whole value is no visitor, and has to know.
    let is_tolerated = error.is_reported() && !matches!(segment, PathSegment::Whole);
    // A type may not read all that it writes.
    let is_supplied = reader.extension.memory.supplied == Some(visit.start.position);
    let is_made = is_tolerated && recovery::make_up(reader, place)
        || is_supplied && recovery::any_value(reader, place);
    if is_made { Ok(()) } else { Err(error) }
}

/// Reads an item of the text by itself. No hook runs, as the item may stand for quite another type.
#[inline]
pub(in crate::syntax) fn read_model<'de>(
    item: &'de str,
    limits: Limits,
    place: &mut dyn Place<'de>,
) -> bool {
    let mut text = Deserializer::extended(item, limits, Hooked::default());
    text.begin_only().is_ok()
        && read(&mut text.reader, &PathSegment::Whole, place).is_ok()
        && text.end().is_ok()
}
