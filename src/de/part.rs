//! Reads one part of a value: a field, an item, a key. Users compile this once for each of their
//! types, so all that is not generic lives in [`reread`](super::reread).

use std::any::type_name;
use std::marker::PhantomData;
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed, Deserializer};

use super::cursor::{Cursor, Omission};
use super::extension::Extension;
use super::path::{Owner, PathSegment, Position};
use super::reader::{Begun, Reader};
use super::reread;
use crate::error::{Error, Result};
use crate::type_name::TypeKey;
use crate::value::Value;

/// Reads a value and drops it.
pub type Attempt<'de, X> = fn(&mut Reader<'de, X>) -> Result<()>;

/// A type that can be read any number of times, as far as code that is not generic needs it.
pub(crate) struct Typed<'de, X> {
    pub name: fn() -> &'static str,
    /// That of `()` where no extension asks for it.
    pub key: fn() -> TypeKey,
    pub attempt: Attempt<'de, X>,
}

impl<'de, X: Extension<'de>> Typed<'de, X> {
    /// As a constant, it costs no function of its own for each type.
    pub const fn of<T: Deserialize<'de>>() -> Self {
        let key = if X::ACTIVE { TypeKey::of::<T> } else { TypeKey::of::<()> };
        Typed { name: type_name::<T>, key, attempt: attempt::<X, T> }
    }
}

fn attempt<'de, X: Extension<'de>, T: Deserialize<'de>>(reader: &mut Reader<'de, X>) -> Result<()> {
    match T::deserialize(reader) {
        Ok(_) => Ok(()),
        Err(error) => Err(error),
    }
}

/// Knows which part is being read. The plain reader asks only on failure.
pub(crate) trait Parent<'de> {
    fn segment(&self) -> PathSegment<'de>;

    fn annotate(&self, cursor: &Cursor<'de>, error: Error, start: Position) -> Error {
        cursor.annotate(error, start, self.segment())
    }
}

impl<'de> Parent<'de> for PathSegment<'de> {
    fn segment(&self) -> PathSegment<'de> {
        *self
    }
}

/// Of an item.
impl<'de> Parent<'de> for usize {
    fn segment(&self) -> PathSegment<'de> {
        PathSegment::Index(*self)
    }
}

/// Of a newtype's field.
impl<'de> Parent<'de> for Owner {
    fn segment(&self) -> PathSegment<'de> {
        PathSegment::Only(*self)
    }
}

/// For a caller that annotates errors itself.
impl<'de> Parent<'de> for () {
    fn segment(&self) -> PathSegment<'de> {
        PathSegment::Whole
    }

    fn annotate(&self, _: &Cursor<'de>, error: Error, _: Position) -> Error {
        error
    }
}

/// Reads a `T` in the default syntax, and again if its text turns out to mean something else.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read<'de, X: Extension<'de>, T: Deserialize<'de>>(
    reader: &mut Reader<'de, X>,
    parent: &dyn Parent<'de>,
) -> Result<T> {
    let recorded = if X::MAY_BE_STRICT { reader.begin_part() } else { 0 };
    let begun = Begun { start: reader.cursor.position(), recorded };
    let result = T::deserialize(&mut *reader);
    if let Err(error) = result {
        return detour!(read_again(reader, error, begun, parent));
    }
    if X::MAY_BE_STRICT && reader.end_part(recorded) {
        tri!(reread::verify(reader, begun, parent, &const { Typed::of::<T>() }));
    }
    forward!(result)
}

/// A loop in [`read`] would cost the common path its registers.
#[cold]
#[inline(never)]
fn read_again<'de, X: Extension<'de>, T: Deserialize<'de>>(
    reader: &mut Reader<'de, X>,
    error: Error,
    begun: Begun,
    parent: &dyn Parent<'de>,
) -> Result<T> {
    match reread::failed(reader, error, begun, parent, &const { Typed::of::<T>() }) {
        None => read(reader, parent),
        Some(error) => Err(error),
    }
}

/// What an access is asked for: a type, or a seed that can be used only once.
pub(super) trait Wanted<'de>: DeserializeSeed<'de> {
    /// Reads the next item, with the extension.
    fn read<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        parent: &dyn Parent<'de>,
    ) -> Result<Self::Value>;

    fn attempt<X: Extension<'de>>() -> Option<Attempt<'de, X>>;

    /// Whether it is known to stand for an `Option` that its type does not show.
    #[inline(always)]
    fn hides_option(&self) -> bool {
        false
    }

    /// Some value for a field that has failed, if that is `Ok` since its error is reported.
    fn placeholder<X: Extension<'de>>(
        _: &mut Reader<'de, X>,
        failed: Result<Error>,
    ) -> Result<Self::Value> {
        Err(tri!(failed))
    }

    /// Reads what an extension has made for a field without text.
    fn take_made<X>(self, reader: &Reader<'de, X>, made: Result<Rc<Value>>) -> Result<Self::Value> {
        self.deserialize(tri!(made).replay(&reader.cursor.guard.for_copy()))
    }
}

impl<'de, T: Deserialize<'de>> Wanted<'de> for PhantomData<T> {
    #[inline(always)]
    fn read<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        parent: &dyn Parent<'de>,
    ) -> Result<T> {
        if X::ACTIVE && matches!(reader.cursor.omission, Omission::No) {
            return X::typed(reader, &parent.segment());
        }
        read(reader, parent)
    }

    #[inline(always)]
    fn attempt<X: Extension<'de>>() -> Option<Attempt<'de, X>> {
        Some(attempt::<X, T>)
    }

    fn placeholder<X: Extension<'de>>(
        reader: &mut Reader<'de, X>,
        failed: Result<Error>,
    ) -> Result<T> {
        let reported = tri!(failed);
        X::placeholder(reader, reported)
    }
}

pub(super) struct Seeded<S>(pub S);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Seeded<S> {
    type Value = S::Value;

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(deserializer)
    }
}

impl<'de, S: DeserializeSeed<'de>> Wanted<'de> for Seeded<S> {
    #[inline(always)]
    fn read<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        parent: &dyn Parent<'de>,
    ) -> Result<S::Value> {
        if X::ACTIVE && matches!(reader.cursor.omission, Omission::No) {
            return X::seeded(reader, self.0, parent.segment());
        }
        let start = reader.cursor.position();
        match self.0.deserialize(&mut *reader) {
            Err(error) => Err(parent.annotate(&reader.cursor, error, start)),
            value => forward!(value),
        }
    }

    #[inline(always)]
    fn attempt<X: Extension<'de>>() -> Option<Attempt<'de, X>> {
        None
    }
}
