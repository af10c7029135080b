//! Reads any type from a tree.

/// Shows `$visitor` the value of `$reader`, which is to be of one of these kinds.
macro_rules! visit_as {
    ($reader:expr, $shown:expr, $visitor:ident, $($kind:ident => $visit:expr),*) => {
        if L::IS_NARROW {
            match tri!($shown) {
                $(Shown::$kind(parts, level) => $visit(parts, level, $visitor),)*
                _ => Err($reader.mismatch(&$visitor)),
            }
        } else {
            visit($shown, $visitor)
        }
    };
}

mod access;

use std::any::type_name;
use std::marker::PhantomData;

use serde::de::{Deserializer, Error as _, Expected, IntoDeserializer, Unexpected, Visitor};
use serde::forward_to_deserialize_any;

use self::access::{Entries, Variant};
use super::{NAME, Value, visit_number};
use crate::error::{Error, Result};
use crate::label::Label;
use crate::lexer::number::{self, Number};
use crate::limits::{Guard, Limits};
use crate::serde_internals;

/// Whether visitors may keep the tree's text.
trait Lend<'a, 'de>: Copy {
    /// Whether a visitor is shown only the kinds of value that it has asked for. Each other kind costs
    /// a function for each of a user's types, whenever a test is built.
    const IS_NARROW: bool = false;

    fn label(text: &'a str) -> Label<'de>;
    fn str<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value>;
    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value>;
}

#[derive(Clone, Copy)]
struct Borrowed;

impl<'a: 'de, 'de> Lend<'a, 'de> for Borrowed {
    fn label(text: &'a str) -> Label<'de> {
        Label(text.into())
    }

    fn str<V: Visitor<'de>>(text: &'a str, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(text)
    }

    fn bytes<V: Visitor<'de>>(bytes: &'a [u8], visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(bytes)
    }
}

#[derive(Clone, Copy)]
struct Copied<const IS_NARROW: bool>;

impl<'a, 'de, const IS_NARROW: bool> Lend<'a, 'de> for Copied<IS_NARROW> {
    const IS_NARROW: bool = IS_NARROW;

    fn label(text: &str) -> Label<'de> {
        Label(text.to_owned().into())
    }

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
        ValueReader { part: Part::Value(value), level: self }
    }
}

/// A node, or the fields of a variant. One reader serves for all, so a type is compiled for one.
#[derive(Clone, Copy)]
enum Part<'a> {
    Value(&'a Value),
    /// JSON has to quote a key that is a number or a bool.
    Key(&'a Value),
    Fields(&'a [Value]),
    Labelled(&'a [(String, Value)]),
}

#[derive(Clone, Copy)]
struct ValueReader<'a, 'g, L> {
    part: Part<'a>,
    level: Level<'g, L>,
}

/// What a visitor is shown where it may take anything.
enum Shown<'a, 'g, L> {
    Unit,
    Bool(bool),
    Signed(i64),
    Number(Number),
    Text(&'a str),
    Bytes(&'a [u8]),
    Some(ValueReader<'a, 'g, L>),
    Items(&'a [Value], Level<'g, L>),
    Entries(Entries<'a>, Level<'g, L>),
}

impl<'a, 'g, L: Copy> ValueReader<'a, 'g, L> {
    fn value(&self) -> Option<&'a Value> {
        match self.part {
            Part::Value(value) | Part::Key(value) => Some(value),
            Part::Fields(_) | Part::Labelled(_) => None,
        }
    }

    fn again(mut self) -> Result<Self> {
        self.level.idle = tri!(self.level.guard.descend(self.level.idle));
        Ok(self)
    }

    /// `visitor` is the name of its type.
    fn shown(&self, visitor: &str) -> Result<Shown<'a, 'g, L>> {
        let value = match self.part {
            Part::Value(value) | Part::Key(value) => value,
            Part::Fields(fields) => return Ok(Shown::Items(fields, self.level)),
            Part::Labelled(fields) => {
                return Ok(Shown::Entries(Entries::Labelled(fields), self.level));
            }
        };
        let entries = match value {
            Value::Null => return Ok(Shown::Unit),
            Value::Bool(value) => return Ok(Shown::Bool(*value)),
            Value::Number(number) => {
                return Ok(match (self.part, number.as_i64()) {
                    // Out of serde's buffer, a struct would take a `u64` for the position of a field.
                    (Part::Key(_), Some(key)) if serde_internals::buffers(visitor) => {
                        Shown::Signed(key)
                    }
                    _ => Shown::Number(number.0),
                });
            }
            Value::String(text) => return Ok(Shown::Text(text)),
            Value::Bytes(bytes) => return Ok(Shown::Bytes(bytes)),
            Value::Some(content) => return Ok(Shown::Some(tri!(self.level.below()).at(content))),
            Value::Array(items) => return Ok(Shown::Items(items, tri!(self.level.below()))),
            Value::Map(entries) => Entries::Map(entries),
            Value::Variant(name, fields) => Entries::Variant(name, Part::Fields(fields)),
            Value::StructVariant(name, fields) => Entries::Variant(name, Part::Labelled(fields)),
        };
        Ok(Shown::Entries(entries, tri!(self.level.below())))
    }

    fn shown_fields(&self, has_none: bool, expected: &dyn Expected) -> Result<Shown<'a, 'g, L>> {
        match self.value() {
            Some(Value::Null) if has_none => Ok(Shown::Entries(Entries::Map(&[]), self.level)),
            // Its name would pass for an unknown key, and every field would take its default.
            Some(Value::Variant(..) | Value::StructVariant(..)) => Err(self.mismatch(expected)),
            _ => self.shown(""),
        }
    }

    /// For a number or a bool.
    fn shown_unquoted(&self, visitor: &str) -> Result<Shown<'a, 'g, L>> {
        let Part::Key(Value::String(key)) = self.part else { return self.shown(visitor) };
        match (key.as_str(), number::untyped(key)) {
            ("true" | "false", _) => Ok(Shown::Bool(key == "true")),
            (_, Ok(number)) => Ok(Shown::Number(number)),
            _ => self.shown(visitor),
        }
    }

    fn key_as_text(&self) -> Option<String> {
        match self.part {
            Part::Key(Value::Number(key)) => Some(key.to_string()),
            Part::Key(Value::Bool(key)) => Some(key.to_string()),
            _ => None,
        }
    }

    fn variant(self, expected: &dyn Expected) -> Result<Variant<'a, 'g, L>> {
        let (name, payload) = match self.value() {
            Some(Value::String(name)) => {
                return Ok(Variant::new(name, Part::Fields(&[]), self.level));
            }
            Some(Value::Variant(name, fields)) => (name, Part::Fields(fields)),
            Some(Value::StructVariant(name, fields)) => (name, Part::Labelled(fields)),
            Some(Value::Map(entries)) => match entries.as_slice() {
                [(Value::String(name), payload)] => (name, Part::Value(payload)),
                _ => return Err(self.mismatch(expected)),
            },
            _ => return Err(self.mismatch(expected)),
        };
        Ok(Variant::new(name, payload, self.level.below()?))
    }

    fn mismatch(&self, expected: &dyn Expected) -> Error {
        let found = match self.part {
            Part::Value(value) | Part::Key(value) => value.unexpected(),
            Part::Fields(_) => Unexpected::Seq,
            Part::Labelled(_) => Unexpected::Map,
        };
        Error::invalid_type(found, expected)
    }
}

fn visit<'a, 'de, L: Lend<'a, 'de>, V: Visitor<'de>>(
    shown: Result<Shown<'a, '_, L>>,
    visitor: V,
) -> Result<V::Value> {
    match shown {
        Ok(Shown::Unit) => visitor.visit_unit(),
        Ok(Shown::Bool(value)) => visitor.visit_bool(value),
        Ok(Shown::Signed(value)) => visitor.visit_i64(value),
        Ok(Shown::Number(number)) => visit_number(number, visitor),
        Ok(Shown::Text(text)) => L::str(text, visitor),
        Ok(Shown::Bytes(bytes)) => L::bytes(bytes, visitor),
        Ok(Shown::Some(content)) => visitor.visit_some(content),
        Ok(Shown::Items(items, level)) => access::items(items, level, visitor),
        Ok(Shown::Entries(entries, level)) => {
            access::entries::<_, _, false>(entries, level, visitor)
        }
        Err(error) => Err(error),
    }
}

macro_rules! unquoting_keys {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visit(self.shown_unquoted(type_name::<V>()), visitor)
        }
    )*};
}

impl<'a, 'de, L: Lend<'a, 'de>> Deserializer<'de> for ValueReader<'a, '_, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit(self.shown(type_name::<V>()), visitor)
    }

    unquoting_keys! {
        deserialize_bool deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().and_then(Value::as_number).map(|number| number.0) {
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
        match self.key_as_text() {
            Some(key) => visitor.visit_string(key),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let content = match self.value() {
            Some(Value::Null) => return visitor.visit_none(),
            Some(Value::Some(content)) => tri!(self.level.below()).at(content),
            _ => tri!(self.again()),
        };
        visitor.visit_some(content)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        match self.value() {
            Some(Value::Variant(..) | Value::StructVariant(..)) if name == NAME => {
                let variant = tri!(self.variant(&visitor));
                visitor.visit_enum(variant.untyped())
            }
            Some(value)
                if !serde_internals::is_private_protocol(name) || value.get(name).is_none() =>
            {
                visitor.visit_newtype_struct(tri!(self.again()))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // JSON has no bytes, so a type may well write those and ask for a list.
        if let Some(Value::Bytes(bytes)) = self.value() {
            return L::bytes(bytes, visitor);
        }
        visit_as!(self, self.shown(""), visitor, Items => access::items)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_as!(self, self.shown(""), visitor, Entries => access::entries::<_, _, false>)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        match self.value() {
            Some(Value::Null) if len == 0 => access::items(&[], self.level, visitor),
            _ => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visit_as!(self, self.shown_fields(fields.is_empty(), &visitor), visitor,
            Items => access::items, Entries => access::entries::<_, _, true>)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let is_json = matches!(self.value(), Some(Value::String(_) | Value::Map(_)));
        let variant = tri!(tri!(self.variant(&visitor)).among(variants, is_json));
        visitor.visit_enum(variant)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // A derived identifier would take a number for a position, unless it is that of a struct
        // with `flatten`, which owns the keys that it does not know. `inf` is a label even there.
        if const { std::mem::needs_drop::<V::Value>() }
            && self.value().and_then(Value::as_f64).is_none_or(f64::is_finite)
        {
            return self.deserialize_any(visitor);
        }
        self.deserialize_str(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any!(char bytes byte_buf unit unit_struct);
}

impl Value {
    /// The tree as a deserializer that lends nothing, within the limits of a reading under way.
    pub(crate) fn replay<'de>(&self, guard: &Guard) -> impl Deserializer<'de, Error = Error> {
        Level::<Copied<true>>::top(guard).at(self)
    }

    pub(crate) fn replay_key<'de>(&self, guard: &Guard) -> impl Deserializer<'de, Error = Error> {
        ValueReader { part: Part::Key(self), level: Level::<Copied<true>>::top(guard) }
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

    every_request!(from_the_top, Copied<false>;);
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
