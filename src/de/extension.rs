//! The seam where hooks and the listing of all errors plug in.
//!
//! Every call through it stands behind [`Extension::ACTIVE`], so the plain reader compiles as if
//! it were not there.

use std::hash::Hash;
use std::marker::PhantomData;
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed, Deserializer};

use crate::de::cursor::Position;
use crate::de::path::PathSegment;
use crate::de::reader::Reader;
use crate::de::rewritten::Rewritten;
use crate::error::{Error, Result};
use crate::value::Value;

pub trait Extension<'de>: Sized {
    const ACTIVE: bool = true;
    /// Whether [`Extension::note`] is called.
    const NOTES: bool = Self::ACTIVE;
    /// Whether [`Extension::rewrite`] is called.
    const REWRITES: bool = false;

    /// The value that the extension makes of the next item.
    fn intercept(_: &mut Reader<'de, Self>, _target: Target) -> Result<Option<Rc<Value>>> {
        Ok(None)
    }

    /// As [`Extension::intercept`], for what the visitor of this name makes.
    fn intercept_visit(
        reader: &mut Reader<'de, Self>,
        target: &'static str,
        _visitor: &'static str,
    ) -> Result<Option<Rc<Value>>> {
        Self::intercept(reader, Target::Value(target))
    }

    /// The text to read instead of the next item, which the extension has then taken.
    fn rewrite(_: &mut Reader<'de, Self>, _target: Target) -> Result<Option<Rewritten<'de>>> {
        Ok(None)
    }

    /// Reads a part of a known type, which can be read again or stood in for.
    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        segment: PathSegment<'de>,
    ) -> Result<T> {
        Self::seeded(reader, PhantomData, segment)
    }

    /// Reads a part of any type.
    fn seeded<S: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: S,
        segment: PathSegment<'de>,
    ) -> Result<S::Value> {
        let position = reader.cursor.position();
        seed.deserialize(&mut *reader)
            .map_err(|error| reader.cursor.annotate(error, position, segment))
    }

    /// Lets `read` make a part that has no item of its own in the text.
    fn within<T>(
        reader: &mut Reader<'de, Self>,
        segment: PathSegment<'de>,
        read: impl FnOnce(&mut Reader<'de, Self>) -> Result<T>,
    ) -> Result<T> {
        read(reader).map_err(|error| reader.cursor.step_out(error, segment))
    }

    /// `Ok` if the reader is to go on past this error in `part`.
    fn tolerate(_: &mut Reader<'de, Self>, error: Error, _part: PathSegment<'de>) -> Result<()> {
        Err(error)
    }

    /// Some value in place of one whose error was tolerated.
    fn placeholder<T: Deserialize<'de>>(_: &mut Reader<'de, Self>) -> Option<T> {
        None
    }

    /// Is shown what each token was taken to mean.
    fn note(&mut self, _meaning: impl Hash) {}

    #[inline(always)]
    fn before_key(&mut self) {}

    /// A key of the map at this mark has been read.
    #[inline(always)]
    fn after_key(&mut self, _map: Position) {}

    /// A top-level value starts.
    fn reset(&mut self) {}
}

/// What is about to be read, by the name that `std::any::type_name` gives.
#[derive(Clone, Copy)]
pub enum Target {
    Value(&'static str),
    /// The content of this `Option`, which is not `null`.
    ContentOf(&'static str),
}

/// The default syntax, with no extension.
pub struct Plain;

impl Extension<'_> for Plain {
    const ACTIVE: bool = false;
}

/// What an access is asked for: a type, or a seed that can be used only once.
pub(crate) trait Wanted<'de>: DeserializeSeed<'de> {
    fn through<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        segment: PathSegment<'de>,
    ) -> Result<Self::Value>;

    fn placeholder<X: Extension<'de>>(reader: &mut Reader<'de, X>) -> Option<Self::Value>;

    /// The same request once more, unless it is a seed.
    fn again() -> Option<Self>;
}

impl<'de, T: Deserialize<'de>> Wanted<'de> for PhantomData<T> {
    fn through<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        segment: PathSegment<'de>,
    ) -> Result<T> {
        X::typed(reader, segment)
    }

    fn placeholder<X: Extension<'de>>(reader: &mut Reader<'de, X>) -> Option<T> {
        X::placeholder(reader)
    }

    fn again() -> Option<Self> {
        Some(PhantomData)
    }
}

pub(crate) struct Seeded<S>(pub S);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Seeded<S> {
    type Value = S::Value;

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(deserializer)
    }
}

impl<'de, S: DeserializeSeed<'de>> Wanted<'de> for Seeded<S> {
    fn through<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        segment: PathSegment<'de>,
    ) -> Result<S::Value> {
        X::seeded(reader, self.0, segment)
    }

    fn placeholder<X: Extension<'de>>(_: &mut Reader<'de, X>) -> Option<S::Value> {
        None
    }

    fn again() -> Option<Self> {
        None
    }
}

/// Reads `$wanted` as `$part`, which the plain reader works out only on failure.
macro_rules! read_part {
    ($reader:expr, $wanted:expr, $segment:expr) => {
        if X::ACTIVE {
            let segment = $segment;
            $wanted.through($reader, segment)
        } else {
            let position = $reader.cursor.position();
            match $wanted.deserialize(&mut *$reader) {
                Err(error) => Err($reader.cursor.annotate(error, position, $segment)),
                value => value,
            }
        }
    };
}
pub(crate) use read_part;
