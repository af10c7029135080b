//! The parts of a tree's groups, one at a time.

use std::marker::PhantomData;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;

use super::{Lend, Level, ValueReader};
use crate::error::{Error, Result, Step};
use crate::spelling::{self, Meaning};
use crate::value::{NULL, Value};

pub(super) fn items<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    items: &'a [Value],
    level: Level<L>,
    visitor: V,
) -> Result<V::Value> {
    let mut access = SeqReader { items, index: 0, level };
    let value = tri!(visitor.visit_seq(&mut access));
    if access.index < items.len() {
        return Err(too_many(access.index, items.len()));
    }
    Ok(value)
}

fn too_many(taken: usize, found: usize) -> Error {
    Error::data(format!("too many items: expected {taken}, found {found}"))
}

struct SeqReader<'a, 'g, L> {
    items: &'a [Value],
    index: usize,
    level: Level<'g, L>,
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for SeqReader<'a, '_, L> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (Some(item), index) = (self.items.get(self.index), self.index) else { return Ok(None) };
        self.index += 1;
        seed.deserialize(self.level.at(item)).map(Some).map_err(|e| e.inside(Step::Index(index)))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len() - self.index)
    }
}

/// A map's key or a field's label.
trait Key {
    fn read<'a, 'de, L: Lend<'a, 'de>, S: DeserializeSeed<'de>>(
        &'a self,
        level: Level<L>,
        seed: S,
    ) -> Result<S::Value>;

    fn step(&self, index: usize) -> Step;
}

impl Key for Value {
    fn read<'a, 'de, L: Lend<'a, 'de>, S: DeserializeSeed<'de>>(
        &'a self,
        level: Level<L>,
        seed: S,
    ) -> Result<S::Value> {
        seed.deserialize(ValueReader { is_key: true, ..level.at(self) })
    }

    fn step(&self, index: usize) -> Step {
        match self {
            Value::String(label) => label.step(index),
            Value::Number(number) => Step::Key(number.to_string()),
            _ => Step::Key(format!("entry {index}")),
        }
    }
}

impl Key for String {
    fn read<'a, 'de, L: Lend<'a, 'de>, S: DeserializeSeed<'de>>(
        &'a self,
        _: Level<L>,
        seed: S,
    ) -> Result<S::Value> {
        seed.deserialize(Name::<L>(self, PhantomData))
    }

    fn step(&self, _: usize) -> Step {
        Step::key(&format!("{self:?}"))
    }
}

pub(super) fn entries<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    entries: &'a [(Value, Value)],
    level: Level<L>,
    visitor: V,
) -> Result<V::Value> {
    MapReader { entries, index: 0, level }.visit(visitor)
}

struct MapReader<'a, 'g, K, L> {
    entries: &'a [(K, Value)],
    index: usize,
    level: Level<'g, L>,
}

impl<'a, 'de, K: Key, L: Lend<'a, 'de>> MapReader<'a, '_, K, L> {
    fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = tri!(visitor.visit_map(&mut self));
        if self.index < self.entries.len() {
            return Err(too_many(self.index, self.entries.len()));
        }
        Ok(value)
    }
}

impl<'a, 'de, K: Key, L: Lend<'a, 'de>> MapAccess<'de> for MapReader<'a, '_, K, L> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.entries.get(self.index).map(|(key, _)| key.read(self.level, seed)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (Some((key, value)), index) = (self.entries.get(self.index), self.index) else {
            return Err(Error::data("the map has no further value"));
        };
        self.index += 1;
        seed.deserialize(self.level.at(value)).map_err(|error| error.inside(key.step(index)))
    }
}

struct Name<'a, L>(&'a str, PhantomData<L>);

impl<'a, 'de, L: Lend<'a, 'de>> Deserializer<'de> for Name<'a, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        L::str(self.0, visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier
        ignored_any
    }
}

#[derive(Clone, Copy)]
pub(super) enum Payload<'a> {
    Fields(&'a [Value]),
    Labelled(&'a [(String, Value)]),
    Json(&'a Value),
}

/// Serves as an enum, as a map of one entry, and as the deserializer of its own fields.
pub(super) struct Variant<'a, 'g, L> {
    name: &'a str,
    /// A spelling that is no variant's exact name, and so goes to `other` if there is one.
    json_name: Option<&'a str>,
    payload: Payload<'a>,
    level: Level<'g, L>,
    /// Whether a single field stands for itself.
    unwraps: bool,
    is_named: bool,
}

impl<'a, 'g, L: Copy> Variant<'a, 'g, L> {
    pub fn new(name: &'a str, payload: Payload<'a>, level: Level<'g, L>) -> Self {
        Variant { name, json_name: None, payload, level, unwraps: true, is_named: false }
    }

    pub fn untyped(self) -> Self {
        Variant { unwraps: false, ..self }
    }

    /// Finds the variant by any spelling that text allows.
    pub fn among(self, names: &'static [&'static str], is_json: bool) -> Result<Self> {
        match spelling::meaning(self.name, names) {
            Meaning::One(index) => {
                let json_name = (is_json && self.name != names[index]).then_some(self.name);
                Ok(Variant { name: names[index], json_name, ..self })
            }
            Meaning::Several(fits) => Err(Error::ambiguous_variant(self.name, names, &fits)),
            Meaning::Unknown => Ok(self),
        }
    }

    fn inside<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.inside(Step::Name(self.name.to_owned())))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> Deserializer<'de> for &Variant<'a, '_, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let level = self.level;
        match self.payload {
            Payload::Fields(fields) => items(fields, level, visitor),
            Payload::Labelled(entries) => MapReader { entries, index: 0, level }.visit(visitor),
            Payload::Json(payload) => level.at(payload).deserialize_any(visitor),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier
        ignored_any
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> MapAccess<'de> for Variant<'a, '_, L> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if std::mem::replace(&mut self.is_named, true) {
            return Ok(None);
        }
        seed.deserialize(Name::<L>(self.name, PhantomData)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.inside(match self.payload {
            Payload::Fields([only]) | Payload::Json(only) if self.unwraps => {
                seed.deserialize(self.level.at(only))
            }
            _ => seed.deserialize(&*self),
        })
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> EnumAccess<'de> for Variant<'a, '_, L> {
    type Error = Error;
    type Variant = Self;

    fn variant<T: Deserialize<'de>>(self) -> Result<(T, Self)> {
        // An identifier that owns its text takes any name, and has no `other`.
        let json_name = self.json_name.filter(|_| !std::mem::needs_drop::<T>());
        match json_name.map(|name| T::deserialize(Name::<L>(name, PhantomData))) {
            Some(Ok(other)) => Ok((other, self)),
            _ => self.variant_seed(PhantomData),
        }
    }

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((tri!(seed.deserialize(Name::<L>(self.name, PhantomData))), self))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> VariantAccess<'de> for Variant<'a, '_, L> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        match self.payload {
            Payload::Fields([]) | Payload::Json(Value::Null) => Ok(()),
            _ => self.inside(Err(Error::data("too many fields: the variant takes 0"))),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        match self.payload {
            Payload::Fields([]) if self.unwraps && size_of::<S::Value>() == 0 => {
                self.inside(seed.deserialize(self.level.at(&NULL)))
            }
            Payload::Fields(fields) if self.unwraps && fields.len() != 1 => {
                self.inside(Err(Error::invalid_length(fields.len(), &"one field")))
            }
            _ => self.next_value_seed(seed),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.inside((&self).deserialize_any(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        self.inside(match self.payload {
            Payload::Fields([]) => entries(&[], self.level, visitor),
            _ => (&self).deserialize_any(visitor),
        })
    }
}
