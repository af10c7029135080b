//! Offers names and positions to the types that serde derives for fields and variants.
//!
//! Serde's lists of names include aliases, so an index into them is no position. Only the
//! identifier type itself can tell which names mean the same.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::mem::discriminant;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::forward_to_deserialize_any;

use crate::error::{Error, Result};

/// An offer that costs nothing when it is refused.
#[derive(Clone, Copy)]
pub enum Identifier<'de> {
    Index(usize),
    Name(&'de str),
}

/// The error of a probe. Having no size, it lets the compiler turn a position straight into a
/// variant.
#[derive(Debug)]
pub struct Refused;

/// Whether two probes find the same field or variant.
pub(crate) type Same<'de> = fn(Identifier<'de>, Identifier<'de>) -> bool;

pub(crate) fn same<'de, K: Deserialize<'de>>(a: Identifier<'de>, b: Identifier<'de>) -> bool {
    match (K::deserialize(a), K::deserialize(b)) {
        (Ok(a), Ok(b)) => discriminant(&a) == discriminant(&b),
        _ => false,
    }
}

/// The fields of a struct or the variants of an enum.
#[derive(Clone, Copy)]
pub struct Names<'de> {
    pub(crate) all: &'static [&'static str],
    /// Unknown under a wrapper, which hides the identifier type.
    pub(crate) same: Option<Same<'de>>,
}

impl<'de> Names<'de> {
    /// `same`, if the identifier is an enum that takes positions.
    pub(crate) fn by_index(&self) -> Option<Same<'de>> {
        let (first, second) = (Identifier::Index(0), Identifier::Index(1));
        self.same.filter(|same| same(first, first) && !same(first, second))
    }

    /// The name and the aliases of the field at `position`.
    pub(crate) fn all_at(&self, index: usize) -> impl Iterator<Item = &'static str> {
        let same = self.by_index();
        let is_there = move |&(name_index, name): &(usize, &'static str)| match same {
            Some(same) => same(Identifier::Index(index), Identifier::Name(name)),
            None => name_index == index,
        };
        self.all.iter().copied().enumerate().filter(is_there).map(|(_, name)| name)
    }

    /// Serde sorts a name among its aliases, and aliases tend to be abbreviations.
    pub(crate) fn at(&self, index: usize) -> Option<&'static str> {
        self.all_at(index).min_by_key(|name| std::cmp::Reverse(name.len()))
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        let name_index = self.all.iter().position(|known| *known == name)?;
        let Some(same) = self.by_index() else { return Some(name_index) };
        (0..=name_index)
            .rfind(|&index| same(Identifier::Index(index), Identifier::Name(self.all[name_index])))
    }

    /// Without the aliases.
    pub(crate) fn count(&self) -> usize {
        (0..self.all.len()).map_while(|index| self.at(index)).count()
    }
}

impl<'de> Deserializer<'de> for Identifier<'de> {
    type Error = Refused;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        match self {
            Identifier::Index(_) => Err(Refused),
            Identifier::Name(name) => visitor.visit_borrowed_str(name),
        }
    }

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refused> {
        match self {
            Identifier::Index(index) => visitor.visit_u64(index as u64),
            Identifier::Name(name) => visitor.visit_borrowed_str(name),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum ignored_any
    }
}

impl de::Error for Refused {
    #[inline]
    fn custom<T: Display>(_: T) -> Self {
        Refused
    }
}

impl Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("refused")
    }
}

impl std::error::Error for Refused {}

/// A label or a variant's name, as a value.
pub(crate) struct Label<'de>(pub Cow<'de, str>);

impl<'de> Deserializer<'de> for Label<'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            Cow::Borrowed(name) => visitor.visit_borrowed_str(name),
            Cow::Owned(name) => visitor.visit_str(&name),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(de::value::CowStrDeserializer::new(self.0))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
