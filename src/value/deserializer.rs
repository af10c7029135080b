//! Reads any type from a tree.

mod access;

use std::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use self::access::{Payload, Variant};
use super::{NAME, Value, visit_number};
use crate::error::{Error, Result};
use crate::lexer::number::{self, Number};
use crate::limits::{Guard, Limits};
use crate::serde_internals;

/// Whether visitors may keep the tree's text.
trait Lend<'a, 'de>: Copy {
    fn str<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value>;
    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value>;
}

#[derive(Clone, Copy)]
struct Borrowed;

impl<'a: 'de, 'de> Lend<'a, 'de> for Borrowed {
    fn str<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(text)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(bytes)
    }
}

#[derive(Clone, Copy)]
struct Copied;

impl<'a, 'de> Lend<'a, 'de> for Copied {
    fn str<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value> {
        visitor.visit_str(text)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_bytes(bytes)
    }
}

/// How far down the reading is.
#[derive(Clone, Copy)]
struct Level<'g, L> {
    guard: &'g Guard,
    depth: usize,
    /// How many types were entered at this node.
    idle: usize,
    lend: PhantomData<L>,
}

impl<'g, L: Copy> Level<'g, L> {
    fn top(guard: &'g Guard) -> Self {
        Level { guard, depth: 0, idle: 0, lend: PhantomData }
    }

    fn below(self) -> Result<Self> {
        Ok(Level { depth: tri!(self.guard.descend(self.depth)), idle: 0, ..self })
    }

    fn at(self, value: &Value) -> ValueReader<'_, 'g, L> {
        ValueReader { value, level: self, is_key: false }
    }
}

#[derive(Clone, Copy)]
struct ValueReader<'a, 'g, L> {
    value: &'a Value,
    level: Level<'g, L>,
    /// JSON has to quote a key that is a number or a bool.
    is_key: bool,
}

impl<'a, 'g, L: Copy> ValueReader<'a, 'g, L> {
    fn again(mut self) -> Result<Self> {
        self.level.idle = tri!(self.level.guard.descend(self.level.idle));
        Ok(self)
    }

    fn variant(self) -> Result<Option<Variant<'a, 'g, L>>> {
        let (name, payload) = match self.value {
            Value::String(name) => {
                return Ok(Some(Variant::new(name, Payload::Fields(&[]), self.level)));
            }
            Value::Variant(name, fields) => (name, Payload::Fields(fields)),
            Value::StructVariant(name, fields) => (name, Payload::Labelled(fields)),
            Value::Map(entries) => match entries.as_slice() {
                [(Value::String(name), payload)] => (name, Payload::Json(payload)),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Variant::new(name, payload, self.level.below()?)))
    }
}

macro_rules! unquoting_keys {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let key = self.value.as_str().filter(|_| self.is_key);
            match (key, key.map(number::untyped)) {
                (Some(key @ ("true" | "false")), _) => visitor.visit_bool(key == "true"),
                (_, Some(Ok(number))) => visit_number(number, visitor),
                _ => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'a, 'de, L: Lend<'a, 'de>> Deserializer<'de> for ValueReader<'a, '_, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Number(number) => match number.as_i64() {
                // Out of serde's buffer, a struct would take a `u64` for the position of a field.
                Some(key) if self.is_key && serde_internals::buffers::<V>() => {
                    visitor.visit_i64(key)
                }
                _ => visit_number(number.0, visitor),
            },
            Value::String(text) => L::str(text, visitor),
            Value::Bytes(bytes) => L::bytes(bytes, visitor),
            Value::Some(content) => visitor.visit_some(tri!(self.level.below()).at(content)),
            Value::Array(items) => access::items(items, tri!(self.level.below()), visitor),
            Value::Map(entries) => access::entries(entries, tri!(self.level.below()), visitor),
            Value::Variant(name, fields) => {
                visitor.visit_map(Variant::new(name, Payload::Fields(fields), self.level.below()?))
            }
            Value::StructVariant(name, fields) => visitor.visit_map(Variant::new(
                name,
                Payload::Labelled(fields),
                self.level.below()?,
            )),
        }
    }

    unquoting_keys! {
        deserialize_bool deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_number().map(|number| number.0) {
            Some(Number::Float(wide)) if wide.is_finite() && (wide as f32).is_infinite() => {
                Err(Error::data(format!("`{wide:e}` is out of range for f32")))
            }
            // By its digits, as the text that it came from would be: rounding twice can be off.
            Some(Number::Float(wide)) => {
                visitor.visit_f32(zmij::Buffer::new().format(wide).parse().unwrap_or(wide as f32))
            }
            _ => self.deserialize_f64(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            Value::Number(key) if self.is_key => visitor.visit_string(key.to_string()),
            Value::Bool(key) if self.is_key => visitor.visit_string(key.to_string()),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            Value::Null => visitor.visit_none(),
            Value::Some(_) => self.deserialize_any(visitor),
            _ => visitor.visit_some(tri!(self.again())),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        if let (NAME, Value::Variant(..) | Value::StructVariant(..)) = (name, self.value) {
            if let Some(variant) = tri!(self.variant()) {
                return visitor.visit_enum(variant.untyped());
            }
        }
        if serde_internals::is_private_protocol(name) && self.value.get(name).is_some() {
            return self.deserialize_any(visitor);
        }
        visitor.visit_newtype_struct(tri!(self.again()))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        match self.value {
            Value::Null if len == 0 => access::items(&[], self.level, visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.value {
            Value::Null if fields.is_empty() => access::entries(&[], self.level, visitor),
            // Its name would pass for an unknown key, and every field would take its default.
            Value::Variant(..) | Value::StructVariant(..) => {
                Err(Error::invalid_type(self.value.unexpected(), &visitor))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match tri!(self.variant()) {
            Some(variant) => {
                let is_json = matches!(self.value, Value::String(_) | Value::Map(_));
                visitor.visit_enum(tri!(variant.among(variants, is_json)))
            }
            None => Err(Error::invalid_type(self.value.unexpected(), &visitor)),
        }
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // A derived identifier would take a number for a position, unless it is that of a struct
        // with `flatten`, which owns the keys that it does not know. `inf` is a label even there.
        let is_word = self.value.as_f64().is_some_and(|key| !key.is_finite());
        if std::mem::needs_drop::<V::Value>() && !is_word {
            return self.deserialize_any(visitor);
        }
        self.deserialize_str(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any!(char bytes byte_buf unit unit_struct seq tuple map);
}

impl Value {
    /// The tree as a deserializer that lends nothing, within the limits of a reading under way.
    pub(crate) fn replay<'de>(&self, guard: &Guard) -> impl Deserializer<'de, Error = Error> {
        Level::<Copied>::top(guard).at(self)
    }

    /// The hooked value that this tree is a copy of.
    pub(crate) fn copy_into<'de, T: Deserialize<'de>>(&self, guard: &Guard) -> Result<T> {
        T::deserialize(self.replay(&guard.for_copy()))
    }

    pub(crate) fn replay_key<'de>(&self, guard: &Guard) -> impl Deserializer<'de, Error = Error> {
        ValueReader { is_key: true, ..Level::<Copied>::top(guard).at(self) }
    }
}

macro_rules! from_the_top {
    ($lend:ty; $($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            let guard = Guard::new(Limits::new());
            Level::<$lend>::top(&guard).at(&self).$method($($argument,)* visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Value {
    type Error = Error;

    every_request!(from_the_top, Copied;);
}

impl<'de> Deserializer<'de> for &'de Value {
    type Error = Error;

    every_request!(from_the_top, Borrowed;);
}

impl<'de> IntoDeserializer<'de, Error> for Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
