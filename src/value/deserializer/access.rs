//! The parts of a tree's groups, one at a time.

use std::marker::PhantomData;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;

use super::{Lend, Level, Part, ValueReader};
use crate::error::{Error, Result, Step};
use crate::spelling::{self, Meaning};
use crate::value::{NULL, Value};

pub(super) fn items<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    items: &'a [Value],
    level: Level<L>,
    visitor: V,
) -> Result<V::Value> {
    let mut access = SeqReader { items, index: 0, level };
    finish!(visitor.visit_seq(&mut access), all_taken(access.index, items.len()), |error| error)
}

fn all_taken(taken: usize, found: usize) -> Result<()> {
    if taken < found {
        return Err(Error::data(format!("too many items: expected {taken}, found {found}")));
    }
    Ok(())
}

struct SeqReader<'a, 'g, L> {
    items: &'a [Value],
    index: usize,
    level: Level<'g, L>,
}

impl<'a, 'g, L: Copy> SeqReader<'a, 'g, L> {
    fn next(&mut self) -> Option<ValueReader<'a, 'g, L>> {
        let item = self.items.get(self.index)?;
        self.index += 1;
        Some(self.level.at(item))
    }

    fn inside(&self, error: Error) -> Error {
        error.inside(Step::Index(self.index - 1))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for SeqReader<'a, '_, L> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.next() else { return Ok(None) };
        match seed.deserialize(item) {
            Ok(item) => Ok(Some(item)),
            Err(error) => Err(self.inside(error)),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len() - self.index)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Entries<'a> {
    Map(&'a [(Value, Value)]),
    Labelled(&'a [(String, Value)]),
    /// A variant's name and its fields, as one entry.
    Variant(&'a str, Part<'a>),
}

enum Key<'a> {
    Value(&'a Value),
    Name(&'a str),
}

pub(super) fn entries<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    entries: Entries<'a>,
    level: Level<L>,
    visitor: V,
) -> Result<V::Value> {
    let mut access = MapReader { entries, index: 0, level };
    finish!(visitor.visit_map(&mut access), access.end(), |error| error)
}

struct MapReader<'a, 'g, L> {
    entries: Entries<'a>,
    index: usize,
    level: Level<'g, L>,
}

impl<'a, 'g, L: Copy> MapReader<'a, 'g, L> {
    fn key(&mut self) -> Option<Key<'a>> {
        match self.entries {
            Entries::Map(entries) => Some(Key::Value(&entries.get(self.index)?.0)),
            Entries::Labelled(entries) => Some(Key::Name(&entries.get(self.index)?.0)),
            Entries::Variant(name, _) => {
                (std::mem::replace(&mut self.index, 1) == 0).then_some(Key::Name(name))
            }
        }
    }

    fn value(&mut self) -> Result<ValueReader<'a, 'g, L>> {
        let value = match self.entries {
            Entries::Map(entries) => entries.get(self.index).map(|(_, value)| value),
            Entries::Labelled(entries) => entries.get(self.index).map(|(_, value)| value),
            Entries::Variant(_, Part::Fields([only])) => return Ok(self.level.at(only)),
            Entries::Variant(_, part) => return Ok(ValueReader { part, level: self.level }),
        };
        let value = value.ok_or_else(|| Error::data("the map has no further value"))?;
        self.index += 1;
        Ok(self.level.at(value))
    }

    /// `error` is about the last value.
    fn inside(&self, error: Error) -> Error {
        let (index, label) = (self.index.saturating_sub(1), |it| Step::key(&format!("{it:?}")));
        error.inside(match self.entries {
            Entries::Map(entries) => match &entries[index].0 {
                Value::String(key) => label(key),
                Value::Number(number) => Step::Key(number.to_string()),
                _ => Step::Key(format!("entry {index}")),
            },
            Entries::Labelled(entries) => label(&entries[index].0),
            Entries::Variant(name, _) => Step::Name(name.to_owned()),
        })
    }

    fn end(&self) -> Result<()> {
        match self.entries {
            Entries::Map(entries) => all_taken(self.index, entries.len()),
            Entries::Labelled(entries) => all_taken(self.index, entries.len()),
            Entries::Variant(..) => Ok(()),
        }
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> MapAccess<'de> for MapReader<'a, '_, L> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let key = match self.key() {
            None => return Ok(None),
            Some(Key::Value(key)) => {
                seed.deserialize(ValueReader { part: Part::Key(key), level: self.level })
            }
            Some(Key::Name(name)) => seed.deserialize(Name::<L>(name, PhantomData)),
        };
        Ok(Some(tri!(key)))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match seed.deserialize(tri!(self.value())) {
            Err(error) => Err(self.inside(error)),
            value => value,
        }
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

pub(super) struct Variant<'a, 'g, L> {
    name: &'a str,
    /// A spelling that is no variant's exact name, and so goes to `other` if there is one.
    json_name: Option<&'a str>,
    payload: Part<'a>,
    level: Level<'g, L>,
    /// Whether a single field stands for itself.
    unwraps: bool,
}

impl<'a, 'g, L: Copy> Variant<'a, 'g, L> {
    pub fn new(name: &'a str, payload: Part<'a>, level: Level<'g, L>) -> Self {
        Variant { name, json_name: None, payload, level, unwraps: true }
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
        match result {
            Err(error) => Err(self.failed(error)),
            value => value,
        }
    }

    fn failed(&self, error: Error) -> Error {
        error.inside(Step::Name(self.name.to_owned()))
    }

    fn reader(&self, part: Part<'a>) -> ValueReader<'a, 'g, L> {
        ValueReader { part, level: self.level }
    }

    fn only_field(&self, is_zero_sized: bool) -> Result<ValueReader<'a, 'g, L>> {
        match self.payload {
            Part::Fields(fields) if self.unwraps => match fields {
                [] if is_zero_sized => Ok(self.level.at(&NULL)),
                [only] => Ok(self.level.at(only)),
                _ => Err(self.failed(Error::invalid_length(fields.len(), &"one field"))),
            },
            payload => Ok(self.reader(payload)),
        }
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> EnumAccess<'de> for Variant<'a, '_, L> {
    type Error = Error;
    type Variant = Self;

    fn variant<T: Deserialize<'de>>(self) -> Result<(T, Self)> {
        // An identifier that owns its text takes any name, and has no `other`.
        if let (Some(name), false) = (self.json_name, const { std::mem::needs_drop::<T>() }) {
            if let Ok(other) = T::deserialize(Name::<L>(name, PhantomData)) {
                return Ok((other, self));
            }
        }
        Ok((tri!(T::deserialize(Name::<L>(self.name, PhantomData))), self))
    }

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((tri!(seed.deserialize(Name::<L>(self.name, PhantomData))), self))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> VariantAccess<'de> for Variant<'a, '_, L> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        match self.payload {
            Part::Fields([]) | Part::Value(Value::Null) => Ok(()),
            _ => self.inside(Err(Error::data("too many fields: the variant takes 0"))),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.inside(seed.deserialize(tri!(self.only_field(const { size_of::<S::Value>() == 0 }))))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.inside(self.reader(self.payload).deserialize_any(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        let part =
            if let Part::Fields([]) = self.payload { Part::Labelled(&[]) } else { self.payload };
        self.inside(self.reader(part).deserialize_any(visitor))
    }
}
