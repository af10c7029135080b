//! Offers names and indexes to the types that serde derives for fields and variants.
//!
//! Serde's lists of names include aliases, so a place in them is no index of a field. Only the
//! identifier type itself can tell which names mean the same.

use std::fmt::{self, Display};
use std::mem::discriminant;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::forward_to_deserialize_any;

pub(crate) use crate::label::Label;

/// An offer that costs nothing when it is refused.
#[derive(Clone, Copy)]
pub enum Identifier<'de> {
    Index(usize),
    Name(&'de str),
}

/// Having no size, this error lets the compiler turn an index straight into a variant.
#[derive(Debug)]
pub struct Refused;

/// Whether two identifiers find the same field or variant.
pub(crate) type Same<'de> = fn(Identifier<'de>, Identifier<'de>) -> bool;

/// A name that no field or variant has.
pub(crate) const UNKNOWN: Identifier = Identifier::Name("\0");

pub(crate) fn same<'de, K: Deserialize<'de>>(a: Identifier<'de>, b: Identifier<'de>) -> bool {
    let Ok(ref a) = K::deserialize(a) else { return false };
    let Ok(ref b) = K::deserialize(b) else { return false };
    discriminant(a) == discriminant(b)
}

/// The field or the variant of the derived type `K` that has this `name`.
#[inline]
pub(super) fn known<'de, K: Deserialize<'de>>(name: &str) -> Option<K> {
    type Name<'a> = de::value::StrDeserializer<'a, Refused>;
    match (K::deserialize(Name::new(name)), K::deserialize(Name::new("\0"))) {
        (Ok(key), Ok(other)) if discriminant(&key) == discriminant(&other) => None,
        (Ok(key), _) => Some(key),
        (Err(_), _) => None,
    }
}

pub(super) fn is_known<'de, K: Deserialize<'de>>(name: &str) -> bool {
    known::<K>(name).is_some()
}

/// The fields of a struct or the variants of an enum.
#[derive(Clone, Copy)]
pub struct Names<'de> {
    pub(crate) all: &'static [&'static str],
    /// Unknown under a wrapper, which hides the identifier type.
    pub(super) same: Option<Same<'de>>,
    /// Whether the identifier type counts in the order of `all`. A hand-written one need not.
    pub(super) is_in_order: bool,
}

impl<'de> Names<'de> {
    #[inline(always)]
    pub(super) fn new(all: &'static [&'static str]) -> Self {
        Names { all, same: None, is_in_order: false }
    }

    /// `same`, if the identifier is an enum that takes indexes.
    pub(super) fn by_index(&self) -> Option<Same<'de>> {
        let (first, second) = (Identifier::Index(0), Identifier::Index(1));
        self.same.filter(|same| self.is_in_order && same(first, first) && !same(first, second))
    }

    /// Each name with the index of its field. Aliases stand next to each other.
    fn indexed(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let means_same = |same: Same<'de>, a, b| same(Identifier::Name(a), Identifier::Name(b));
        let tells_apart = |same: &Same<'de>| match *self.all {
            [first, .., last] => self.by_index().is_some() || !means_same(*same, first, last),
            _ => false,
        };
        let (same, all, mut index) = (self.same.filter(tells_apart), self.all, 0);
        (0..all.len()).map(move |at| {
            let is_alias =
                at == 0 || same.is_some_and(|same| means_same(same, all[at - 1], all[at]));
            index += usize::from(!is_alias);
            (index, all[at])
        })
    }

    /// The name and the aliases of the field at `index`.
    pub(crate) fn all_at(&self, index: usize) -> impl Iterator<Item = &'static str> {
        let until = self.indexed().take_while(move |&(at, _)| at <= index);
        until.filter(move |&(at, _)| at == index).map(|(_, name)| name)
    }

    /// Serde sorts a name among its aliases, and aliases tend to be abbreviations.
    pub(super) fn at(&self, index: usize) -> Option<&'static str> {
        self.all_at(index).min_by_key(|name| std::cmp::Reverse(name.len()))
    }

    pub(super) fn index_of(&self, name: &str) -> Option<usize> {
        let at = self.all.iter().position(|known| *known == name)?;
        let Some(same) = self.by_index() else {
            return self.indexed().nth(at).map(|(index, _)| index);
        };
        (0..=at).rfind(|&index| same(Identifier::Index(index), Identifier::Name(self.all[at])))
    }

    /// Without the aliases.
    pub(super) fn count(&self) -> usize {
        self.indexed().last().map_or(0, |(index, _)| index + 1)
    }

    /// Whether the type takes names that it does not know, as with `#[serde(other)]`.
    pub(super) fn has_other(&self) -> bool {
        self.by_index().is_some_and(|same| same(UNKNOWN, UNKNOWN))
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
