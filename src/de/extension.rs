//! Where hooks, settings and the listing of all errors plug in.
//!
//! Each method's default is what the default syntax does.

use std::marker::PhantomData;
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed};

use super::layouts::{Layouts, Role};
use super::part::Attempt;
use super::path::{Owner, PathSegment, Position};
use super::reader::Reader;
use super::rewritten::Rewritten;
use crate::error::{Error, Result};
use crate::type_name::{self, TypeKey};
use crate::value::Value;

/// The syntax that a [`Deserializer`](crate::Deserializer) reads. It is always inferred.
pub trait Extension<'de>: Supply<'de> + Arrange + Recover<'de> {
    /// Without it, the reader compiles as if it had no extension.
    const ACTIVE: bool = true;
    /// Whether the reader can be made strict, which costs a test here and there even if it is not.
    const MAY_BE_STRICT: bool = true;

    /// Whether a part's `error` is on record, so that the next part can be read.
    #[inline(always)]
    fn goes_past(error: &Error) -> bool {
        Self::ACTIVE && error.is_reported()
    }
}

/// Makes values in the place of the default syntax, as hooks and wildcards do.
pub trait Supply<'de>: Sized {
    /// Whether [`Supply::text`] is called.
    const HAS_TEXTS: bool = false;

    /// The value that it makes of the next item.
    fn value(_: &mut Reader<'de, Self>, _target: &Target) -> Result<Option<Rc<Value>>> {
        Ok(None)
    }

    /// The text to read instead of the next item, which it has then taken.
    fn text(_: &mut Reader<'de, Self>, _target: &Target) -> Result<Option<Rewritten<'de>>> {
        Ok(None)
    }

    /// Whether it may make a value of the type of this name.
    fn has_hook(&self, _type: TypeKey, _name: &str) -> bool {
        false
    }

    /// Reads a part of a known type, which can be read again.
    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        part: &PathSegment<'de>,
    ) -> Result<T>
    where
        Self: Extension<'de>,
    {
        Self::seeded(reader, PhantomData, *part)
    }

    /// A top-level value starts.
    fn reset(&mut self) {}
}

/// Says which fields have a place in the text, as the settings of a syntax do.
pub trait Arrange {
    /// Where to keep what is found out about structs, unless all their fields are as usual.
    fn layouts(&self) -> Option<&Layouts> {
        None
    }

    /// The label of an unnamed field is empty.
    fn role(&self, _label: &str, _field: TypeKey) -> Role {
        Role::Written
    }

    /// Whether the struct stands for its one field.
    fn is_inline(&self, _struct: TypeKey) -> bool {
        false
    }

    /// Whether a list, a map or a bool may be left out.
    fn omits_empty(&self) -> bool {
        false
    }

    /// The value for a field of the hidden type at this index.
    fn hidden(_: &mut Reader<Self>, _hidden: usize, _field: FieldSite) -> Result<Rc<Value>>
    where
        Self: Sized,
    {
        Err(Error::data("no type is hidden"))
    }
}

/// Watches each part, and may go on past its error, as a check does.
pub trait Recover<'de>: Sized {
    /// How often it has gone on past an error, if it does.
    fn faults(&self) -> Option<usize> {
        None
    }

    /// Reads a part of any type.
    fn seeded<S: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: S,
        part: PathSegment<'de>,
    ) -> Result<S::Value>
    where
        Self: Extension<'de>,
    {
        let start = reader.position();
        seed.deserialize(&mut *reader).map_err(|error| reader.annotate(error, start, part))
    }

    /// Lets `read` make a part that has no item of its own in the text.
    fn within<T>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
        read: impl FnOnce(&mut Reader<'de, Self>) -> Result<T>,
    ) -> Result<T> {
        read(reader).map_err(|error| reader.step_out(error, part))
    }

    /// Runs an attempt whose errors are not for the user to see.
    fn quietly(reader: &mut Reader<'de, Self>, attempt: Attempt<'de, Self>) -> Result<()> {
        reader.probe(attempt)
    }

    /// `Ok` if the reader is to go on past this error in `part`.
    fn tolerate(_: &mut Reader<'de, Self>, error: Error, _part: PathSegment<'de>) -> Result<()> {
        Err(error)
    }

    /// Some value in place of one whose `error` was tolerated.
    fn placeholder<T: Deserialize<'de>>(_: &mut Reader<'de, Self>, error: Error) -> Result<T> {
        Err(error)
    }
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
pub struct Plain<const MAY_BE_STRICT: bool = true>;

/// For the functions that are never strict.
pub(crate) type Lenient = Plain<false>;

impl<const MAY_BE_STRICT: bool> Extension<'_> for Plain<MAY_BE_STRICT> {
    const ACTIVE: bool = false;
    const MAY_BE_STRICT: bool = MAY_BE_STRICT;
}

impl<const MAY_BE_STRICT: bool> Supply<'_> for Plain<MAY_BE_STRICT> {}
impl<const MAY_BE_STRICT: bool> Arrange for Plain<MAY_BE_STRICT> {}
impl<const MAY_BE_STRICT: bool> Recover<'_> for Plain<MAY_BE_STRICT> {}
