//! `Serialize` for the tree.
//!
//! Serde has no call for a variant whose name is known only at run time. So a variant goes to
//! `collect_map` as `{Name: payload}`, which is what other formats write. This crate's serializers
//! know it by the type of the entries: see [`Payload::of`].

use std::iter::Once;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Value;
use crate::spelling::is_word;

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Null => serializer.serialize_unit(),
            Value::Bool(value) => serializer.serialize_bool(*value),
            Value::Number(number) => number.serialize(serializer),
            Value::String(text) => serializer.serialize_str(text),
            Value::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Value::Array(items) => items.serialize(serializer),
            Value::Some(content) => serializer.serialize_some(content),
            Value::Map(entries) => map(entries, serializer),
            Value::Variant(name, fields) => match fields.as_slice() {
                [only] => variant(name, only, is_word(name), serializer),
                all => variant(name, all, is_word(name) && !all.is_empty(), serializer),
            },
            Value::StructVariant(name, fields) => {
                variant(name, &Labelled(fields), is_word(name) && !fields.is_empty(), serializer)
            }
        }
    }
}

fn map<S: Serializer>(entries: &[(Value, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(entries.len()))?;
    for (key, value) in entries {
        match key {
            Value::String(label) => map.serialize_entry(label.as_str(), value)?,
            _ => map.serialize_entry(key, value)?,
        }
    }
    map.end()
}

fn variant<S: Serializer, P: Serialize + ?Sized>(
    name: &str,
    payload: &P,
    suits_parentheses: bool,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if suits_parentheses {
        return serializer.collect_map(Entry(name, payload));
    }
    let mut map = serializer.serialize_map(Some(1))?;
    map.serialize_entry(name, payload)?;
    map.end()
}

struct Labelled<'a>(&'a [(String, Value)]);

impl Serialize for Labelled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        self.0.iter().try_for_each(|(label, value)| map.serialize_entry(label.as_str(), value))?;
        map.end()
    }
}

/// The one entry of a map that stands for a variant.
struct Entry<'a, P: ?Sized>(&'a str, &'a P);

impl<'a, P: ?Sized> IntoIterator for Entry<'a, P> {
    type Item = (VariantName<'a>, &'a P);
    type IntoIter = Once<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        std::iter::once((VariantName(self.0), self.1))
    }
}

/// The key of that entry. Under `flatten` it comes to a serializer by itself.
pub(crate) struct VariantName<'a>(&'a str);

impl VariantName<'_> {
    #[inline]
    pub fn is<T: ?Sized>() -> bool {
        typeid::of::<T>() == typeid::of::<VariantName>()
    }
}

impl Serialize for VariantName<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0)
    }
}

/// What follows the name of a variant of a `Value`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Payload {
    /// Its only field.
    Only,
    /// A sequence or a map of its fields.
    Fields,
}

impl Payload {
    /// The payload of the variant that `collect_map` is given as `I`, if it is one.
    #[inline]
    pub fn of<I>() -> Option<Payload> {
        let entries = typeid::of::<I>();
        let has_fields =
            entries == typeid::of::<Entry<[Value]>>() || entries == typeid::of::<Entry<Labelled>>();
        let has_one = entries == typeid::of::<Entry<Value>>();
        has_fields.then_some(Payload::Fields).or(has_one.then_some(Payload::Only))
    }

    /// Puts the variant together again from the trees of its entry.
    pub fn variant(self, name: Value, payload: Value) -> Value {
        let name = name.as_str().unwrap_or_default().to_owned();
        match (self, payload) {
            (Payload::Fields, Value::Array(fields)) => Value::variant(name, fields),
            (Payload::Fields, Value::Map(entries)) => Value::struct_variant(name, entries),
            (_, only) => Value::variant(name, vec![only]),
        }
    }
}
