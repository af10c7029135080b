//! `Serialize` and `Deserialize` for the tree.
//!
//! Serde has no call for a variant whose name is known only at run time. So this crate's reader
//! and writers agree on the names below, and every other format sees `{Name: payload}`.

use std::any::type_name;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess};
use serde::ser::{Serialize, SerializeMap, SerializeTupleStruct, Serializer};

use super::{Number, Value};
use crate::lexer::number;
use crate::spelling::is_word;

/// A newtype of this name asks for variants through `visit_enum`.
pub(crate) const NAME: &str = "$lowertest::Value";
/// A tuple struct of this name holds a variant's name, and then its fields.
pub(crate) const VARIANT: &str = "$lowertest::Variant";
/// A tuple struct of this name holds a variant's name, and then labels and values by turns.
pub(crate) const STRUCT_VARIANT: &str = "$lowertest::StructVariant";
/// The one field that a number has under serde_json's `arbitrary_precision`.
pub(crate) const JSON_NUMBER: &str = "$serde_json::private::Number";

fn knows_variants<S: Serializer>() -> bool {
    let name = type_name::<S>().trim_start_matches("&mut ");
    name.starts_with("lowertest::ser::") || name.starts_with("lowertest::value::")
}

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
            Value::Variant(name, fields) => variant(name, fields, serializer),
            Value::StructVariant(name, fields) => struct_variant(name, fields, serializer),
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

fn variant<S: Serializer>(name: &str, fields: &[Value], serializer: S) -> Result<S::Ok, S::Error> {
    if knows_variants::<S>() && is_word(name) && !fields.is_empty() {
        let mut variant = serializer.serialize_tuple_struct(VARIANT, 1 + fields.len())?;
        variant.serialize_field(name)?;
        fields.iter().try_for_each(|field| variant.serialize_field(field))?;
        return variant.end();
    }
    match fields {
        [only] => one_entry(name, only, serializer),
        _ => one_entry(name, &fields, serializer),
    }
}

fn struct_variant<S: Serializer>(
    name: &str,
    fields: &[(String, Value)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if !knows_variants::<S>() || !is_word(name) || fields.is_empty() {
        return one_entry(name, &Labelled(fields), serializer);
    }
    let mut variant = serializer.serialize_tuple_struct(STRUCT_VARIANT, 1 + 2 * fields.len())?;
    variant.serialize_field(name)?;
    for (label, value) in fields {
        variant.serialize_field(label.as_str())?;
        variant.serialize_field(value)?;
    }
    variant.end()
}

fn one_entry<S: Serializer>(
    name: &str,
    payload: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(1))?;
    map.serialize_entry(name, payload)?;
    map.end()
}

struct Labelled<'a>(&'a [(String, Value)]);

impl Serialize for Labelled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(label, value)| (label, value)))
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(NAME, AnyValue)
    }
}

/// The payload of a variant, which must not be taken for a variant itself.
struct Payload(Value);

impl Payload {
    /// Apart from the visitor, whose frame stays on the stack for as long as the payload is read.
    fn of_variant(self, name: String) -> Value {
        match self.0 {
            Value::Array(fields) => Value::variant(name, fields),
            Value::Map(entries) => Value::struct_variant(name, entries),
            only => Value::variant(name, vec![only]),
        }
    }
}

impl<'de> Deserialize<'de> for Payload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue).map(Payload)
    }
}

struct AnyValue;

macro_rules! visit_scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> de::Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    visit_scalars! {
        visit_bool(bool) visit_i64(i64) visit_i128(i128) visit_u64(u64) visit_u128(u128)
        visit_f32(f32) visit_f64(f64) visit_str(&str) visit_string(String)
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(Value::Bytes(bytes.to_vec()))
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        Value::deserialize(content).map(Value::some)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        content.deserialize_any(AnyValue)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = tri!(access.next_element()) {
            items.push(item);
        }
        Ok(Value::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = tri!(access.next_key()) {
            entries.push((key, tri!(access.next_value())));
        }
        Ok(Value::map(entries))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Value, A::Error> {
        let (name, payload) = tri!(access.variant::<String>());
        payload.newtype_variant::<Payload>().map(|payload| payload.of_variant(name))
    }
}

/// Constructors that give what the labelled text of the same value would be read as.
impl Value {
    pub(super) fn some(content: Value) -> Value {
        match content {
            Value::Null | Value::Some(_) => Value::Some(Box::new(content)),
            _ => content,
        }
    }

    pub(super) fn map(entries: Vec<(Value, Value)>) -> Value {
        match entries.as_slice() {
            [(key, Value::String(digits))] if key == JSON_NUMBER => match number::untyped(digits) {
                Ok(number) => Value::Number(Number(number)),
                Err(_) => Value::Map(entries),
            },
            _ => Value::Map(entries),
        }
    }

    pub(super) fn variant(name: String, fields: Vec<Value>) -> Value {
        if is_word(&name) && !fields.is_empty() {
            return Value::Variant(name, fields);
        }
        let payload = <[Value; 1]>::try_from(fields).map_or_else(Value::Array, |[only]| only);
        Value::Map(vec![(name.into(), payload)])
    }

    pub(super) fn struct_variant(name: String, entries: Vec<(Value, Value)>) -> Value {
        let has_labels = entries.iter().all(|(key, _)| key.as_str().is_some());
        if !is_word(&name) || entries.is_empty() || !has_labels {
            return Value::Map(vec![(name.into(), Value::Map(entries))]);
        }
        let fields = entries.into_iter().filter_map(|entry| match entry {
            (Value::String(label), value) => Some((label, value)),
            _ => None,
        });
        Value::StructVariant(name, fields.collect())
    }
}
