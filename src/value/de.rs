//! `Deserialize` for the tree.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess};

use super::{Number, Value};

/// A newtype of this name asks this crate's readers for variants through `visit_enum`.
pub(crate) const NAME: &str = "$lowertest::Value";

/// Bytes that no type is to take, so that the reader can tell a value that is ignored from one that
/// goes into a tree. Only their address counts.
pub(crate) static POISON: [u8; 1] = [0xFF];

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(NAME, AnyValue)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.deserialize_any(AnyValue)? {
            Value::Number(number) => Ok(number),
            other => Err(de::Error::invalid_type(other.unexpected(), &"a number")),
        }
    }
}

/// The payload of a variant, which must not be taken for a variant itself.
struct AnyPayload(Value);

impl AnyPayload {
    /// Apart from the visitor, whose frame stays on the stack for as long as the payload is read.
    fn of_variant(self, name: String) -> Value {
        match self.0 {
            Value::Array(fields) => Value::variant(name, fields),
            Value::Map(entries) => Value::struct_variant(name, entries),
            only => Value::variant(name, vec![only]),
        }
    }
}

impl<'de> Deserialize<'de> for AnyPayload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue).map(AnyPayload)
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

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Value, E> {
        if std::ptr::eq(bytes, &POISON) {
            return Err(E::invalid_type(de::Unexpected::NewtypeStruct, &self));
        }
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
        payload.newtype_variant::<AnyPayload>().map(|payload| payload.of_variant(name))
    }
}
