//! The parts of a tree's groups, one at a time.

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::{Lend, Level, Part, Shown, ValueReader, visit};
use crate::error::{Error, Result, Step};
use crate::label::Label;
use crate::spelling::{self, Meaning};
use crate::value::{NULL, Value};

pub(super) fn items<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    items: &'a [Value],
    level: Level<L>,
    visitor: V,
) -> Result<V::Value> {
    let mut index = 0;
    let access = SeqReader { items, index: &mut index, level };
    finish!(visitor.visit_seq(access), all_taken(index, items.len()), |error| error)
}

fn all_taken(taken: usize, found: usize) -> Result<()> {
    if taken < found {
        return Err(Error::data(format!("too many items: expected {taken}, found {found}")));
    }
    Ok(())
}

struct SeqReader<'a, 'g, L> {
    items: &'a [Value],
    index: &'g mut usize,
    level: Level<'g, L>,
}

impl<'a, 'g, L: Copy> SeqReader<'a, 'g, L> {
    fn next(&mut self) -> Option<ValueReader<'a, 'g, L>> {
        let item = self.items.get(*self.index)?;
        *self.index += 1;
        Some(self.level.at(item))
    }

    fn inside(&self, error: Error) -> Error {
        error.inside(Step::Index(*self.index - 1))
    }
}

impl<'a, 'de, L: Lend<'a, 'de>> SeqAccess<'de> for SeqReader<'a, '_, L> {
    type Error = Error;

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Some(item) = self.next() else { return Ok(None) };
        match T::deserialize(item) {
            Ok(item) => Ok(Some(item)),
            Err(error) => Err(self.inside(error)),
        }
    }

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.next() else { return Ok(None) };
        match seed.deserialize(item) {
            Ok(item) => Ok(Some(item)),
            Err(error) => Err(self.inside(error)),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.items.len() - *self.index)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Entries<'a> {
    Map(&'a [(Value, Value)]),
    Labelled(&'a [(String, Value)]),
    /// A variant's name and its fields, as one entry.
    Variant(&'a str, Part<'a>),
}

/// Those of a struct `ARE_FIELDS`.
pub(super) fn entries<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>, const ARE_FIELDS: bool>(
    entries: Entries<'a>,
    level: Level<L>,
    visitor: V,
) -> Result<V::Value> {
    let mut index = 0;
    let access = MapReader::<_, ARE_FIELDS> { entries, index: &mut index, level };
    finish!(visitor.visit_map(access), entries.end(index), |error| error)
}

impl Entries<'_> {
    fn end(self, taken: usize) -> Result<()> {
        match self {
            Entries::Map(entries) => all_taken(taken, entries.len()),
            Entries::Labelled(entries) => all_taken(taken, entries.len()),
            Entries::Variant(..) => Ok(()),
        }
    }
}

struct MapReader<'a, 'g, L, const ARE_FIELDS: bool> {
    entries: Entries<'a>,
    index: &'g mut usize,
    level: Level<'g, L>,
}

enum Key<'a, 'g, 'de, L> {
    Value(ValueReader<'a, 'g, L>),
    Label(Label<'de>),
}

impl<'a, 'g, 'de, L: Lend<'a, 'de>, const ARE_FIELDS: bool> MapReader<'a, 'g, L, ARE_FIELDS> {
    fn key(&mut self) -> Option<Key<'a, 'g, 'de, L>> {
        let label = match self.entries {
            Entries::Map(entries) => {
                let key = &entries.get(*self.index)?.0;
                let reader = ValueReader { part: Part::Key(key), level: self.level };
                match (key, reader.key_as_text()) {
                    (Value::String(label), _) if ARE_FIELDS => label,
                    (_, Some(text)) if ARE_FIELDS => return Some(Key::Label(Label(text.into()))),
                    _ => return Some(Key::Value(reader)),
                }
            }
            Entries::Labelled(entries) => &entries.get(*self.index)?.0,
            Entries::Variant(name, _) => (std::mem::replace(self.index, 1) == 0).then_some(name)?,
        };
        Some(Key::Label(L::label(label)))
    }

    fn value(&mut self) -> Result<ValueReader<'a, 'g, L>> {
        let value = match self.entries {
            Entries::Map(entries) => entries.get(*self.index).map(|(_, value)| value),
            Entries::Labelled(entries) => entries.get(*self.index).map(|(_, value)| value),
            Entries::Variant(_, Part::Fields([only])) => return Ok(self.level.at(only)),
            Entries::Variant(_, part) => return Ok(ValueReader { part, level: self.level }),
        };
        let value = value.ok_or_else(|| Error::data("the map has no further value"))?;
        *self.index += 1;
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
}

impl<'a, 'de, L: Lend<'a, 'de>, const ARE_FIELDS: bool> MapAccess<'de>
    for MapReader<'a, '_, L, ARE_FIELDS>
{
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let key = match self.key() {
            None => return Ok(None),
            Some(Key::Label(label)) => seed.deserialize(label),
            Some(Key::Value(key)) => match ARE_FIELDS {
                true => Err(key.mismatch(&"a label")),
                false => seed.deserialize(key),
            },
        };
        Ok(Some(tri!(key)))
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        match T::deserialize(tri!(self.value())) {
            Err(error) => Err(self.inside(error)),
            value => value,
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match seed.deserialize(tri!(self.value())) {
            Err(error) => Err(self.inside(error)),
            value => value,
        }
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
            if let Ok(other) = T::deserialize(L::label(name)) {
                return Ok((other, self));
            }
        }
        Ok((tri!(T::deserialize(L::label(self.name))), self))
    }

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((tri!(seed.deserialize(L::label(self.name))), self))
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
        self.inside(self.reader(self.payload).deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        let part =
            if let Part::Fields([]) = self.payload { Part::Labelled(&[]) } else { self.payload };
        let fields = self.reader(part);
        let read = visit_as!(fields, fields.shown(""), visitor,
            Items => items, Entries => entries::<_, _, true>);
        self.inside(read)
    }
}
