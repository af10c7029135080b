//! The seam where hooks, settings and the listing of all errors plug in.
//!
//! Every call through it stands behind [`Extension::ACTIVE`], so the plain reader compiles as if
//! it were not there.

use std::marker::PhantomData;
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed};

use super::part::Attempt;
use super::path::{Owner, PathSegment, Position};
use super::reader::Reader;
use super::rewritten::Rewritten;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::type_name::{self, TypeKey};
use crate::value::Value;

/// The syntax that a [`Deserializer`](crate::Deserializer) reads. It is always inferred.
pub trait Extension<'de>: Sized {
    #[doc(hidden)]
    const ACTIVE: bool = true;
    /// Whether the reader can be made strict, which costs a test here and there even if it is not.
    #[doc(hidden)]
    const MAY_BE_STRICT: bool = true;
    /// Whether [`Extension::rewrite`] is called.
    #[doc(hidden)]
    const REWRITES: bool = false;

    /// The value that the extension makes of the next item.
    #[doc(hidden)]
    fn intercept(_: &mut Reader<'de, Self>, _target: Target) -> Result<Option<Rc<Value>>> {
        Ok(None)
    }

    /// Whether the extension may make a value of the type of this name.
    #[doc(hidden)]
    fn intercepts(&self, _type: TypeKey, _name: &str) -> bool {
        false
    }

    /// The text to read instead of the next item, which the extension has then taken.
    #[doc(hidden)]
    fn rewrite(_: &mut Reader<'de, Self>, _target: Target) -> Result<Option<Rewritten<'de>>> {
        Ok(None)
    }

    /// Reads a part of a known type, which can be read again or have a placeholder.
    #[doc(hidden)]
    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
    ) -> Result<T> {
        Self::seeded(reader, PhantomData, part)
    }

    /// Reads a part of any type.
    #[doc(hidden)]
    fn seeded<S: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: S,
        part: PathSegment<'de>,
    ) -> Result<S::Value> {
        let start = reader.cursor.position();
        seed.deserialize(&mut *reader).map_err(|error| reader.cursor.annotate(error, start, part))
    }

    /// Lets `read` make a part that has no item of its own in the text.
    #[doc(hidden)]
    fn within<T>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
        read: impl FnOnce(&mut Reader<'de, Self>) -> Result<T>,
    ) -> Result<T> {
        read(reader).map_err(|error| reader.cursor.step_out(error, part))
    }

    /// Runs an attempt whose errors are not for the user to see.
    #[doc(hidden)]
    fn quietly(reader: &mut Reader<'de, Self>, attempt: Attempt<'de, Self>) -> Result<()> {
        reader.probe(attempt)
    }

    /// `Ok` if the reader is to go on past this error in `part`.
    #[doc(hidden)]
    fn tolerate(_: &mut Reader<'de, Self>, error: Error, _part: PathSegment<'de>) -> Result<()> {
        Err(error)
    }

    /// Whether it goes on past errors.
    #[doc(hidden)]
    fn is_recovering(&self) -> bool {
        false
    }

    /// How often the reader has gone on past an error.
    #[doc(hidden)]
    fn faults(&self) -> usize {
        0
    }

    /// Some value in place of one whose error was tolerated.
    #[doc(hidden)]
    fn placeholder<T: Deserialize<'de>>(_: &mut Reader<'de, Self>) -> Option<T> {
        None
    }

    /// `None` if they are the default ones.
    #[doc(hidden)]
    fn settings(&self) -> Option<&Settings> {
        None
    }

    /// The value for a field of the hidden type at this index. It is made once for each field.
    #[doc(hidden)]
    fn hidden(_: &mut Reader<'de, Self>, _hidden: usize, _field: FieldSite) -> Result<Rc<Value>> {
        Err(Error::data("no type is hidden"))
    }

    /// A top-level value starts.
    #[doc(hidden)]
    fn reset(&mut self) {}
}

/// What is about to be read.
#[derive(Clone, Copy)]
pub enum Target {
    /// What the visitor of this name makes.
    Visited(TypeKey, &'static str),
    /// A type that serde may never name to the reader, as it is `transparent` or converted.
    Part(TypeKey),
    /// The content of this `Option`, which is not `null`.
    ContentOf(TypeKey),
}

impl Target {
    /// The type, and the name of what is to be made.
    #[inline]
    pub(crate) fn key_and_name(self) -> Option<(TypeKey, &'static str)> {
        match self {
            Target::Visited(key, _) | Target::Part(key) => Some((key, key.name)),
            Target::ContentOf(option) => Some((option, type_name::option_content(option.name)?)),
        }
    }
}

/// One field of the struct or the variant at a place in the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FieldSite(Position, &'static str, usize);

impl FieldSite {
    pub(super) fn new(start: Position, owner: &Owner, index: usize) -> Self {
        FieldSite(start, owner.type_name, index)
    }
}

/// The default syntax of a [`Deserializer`](crate::Deserializer).
pub struct Plain;

impl Extension<'_> for Plain {
    const ACTIVE: bool = false;
}

/// The default syntax, for the functions that are never strict.
pub(crate) struct Lenient;

impl Extension<'_> for Lenient {
    const ACTIVE: bool = false;
    const MAY_BE_STRICT: bool = false;
}
