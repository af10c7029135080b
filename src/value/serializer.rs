//! Builds a tree from any `Serialize`.

use std::any::type_name;

use serde::ser::{self, Serialize, SerializeMap as _, SerializeSeq as _};

use super::{Payload, Value, equality};
use crate::error::{Error, Result};
use crate::limits::Guard;

pub(crate) fn to_value_within<T: Serialize + ?Sized>(value: &T, guard: &Guard) -> Result<Value> {
    value.serialize(Serializer { guard, depth: 0 })
}

#[derive(Clone, Copy)]
struct Serializer<'a> {
    guard: &'a Guard,
    depth: usize,
}

struct Compound<'a> {
    inner: Serializer<'a>,
    shape: Shape,
    /// Keys and values by turns, where the shape has keys.
    parts: Vec<Value>,
}

enum Shape {
    Array,
    Map,
    Variant(&'static str),
    StructVariant(&'static str),
}

impl<'a> Serializer<'a> {
    fn descend(self) -> Result<Self> {
        Ok(Serializer { depth: self.guard.descend(self.depth)?, ..self })
    }

    fn compound(self, shape: Shape) -> Result<Compound<'a>> {
        Ok(Compound { inner: self.descend()?, shape, parts: Vec::new() })
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Value> {
            Ok(value.into())
        }
    )*};
}

impl<'a> ser::Serializer for Serializer<'a> {
    type Ok = Value;
    type Error = Error;
    compounds_are!(Compound<'a>);

    scalars! {
        serialize_bool(bool) serialize_f32(f32) serialize_f64(f64) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128)
    }

    fn serialize_char(self, value: char) -> Result<Value> {
        Ok(value.to_string().into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        Ok(Value::Bytes(bytes.to_vec()))
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Result<Value> {
        // It adds no level, but it does take stack.
        self.guard.descend(0)?;
        content.serialize(self).map(Value::some)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Value> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, field: &T) -> Result<Value> {
        field.serialize(self.descend()?)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        field: &T,
    ) -> Result<Value> {
        Ok(Value::variant(variant.to_owned(), vec![field.serialize(self.descend()?)?]))
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Value> {
        let mut compound = self.compound(Shape::Array)?;
        for item in items {
            compound.serialize_element(&item)?;
        }
        // Otherwise two equal sets could give trees that differ.
        if crate::type_name::is_hashed(type_name::<I>()) {
            compound.parts.sort_by_cached_key(equality::rank);
        }
        compound.finish()
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<Value> {
        if let Some(payload) = Payload::of::<I>() {
            let Some((name, fields)) = entries.into_iter().next() else { return Ok(Value::Null) };
            let inner = if payload == Payload::Only { self.descend()? } else { self };
            return Ok(payload.variant(name.serialize(self)?, fields.serialize(inner)?));
        }
        let mut compound = self.compound(Shape::Map)?;
        for (key, value) in entries {
            compound.serialize_entry(&key, &value)?;
        }
        compound.finish()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'a>> {
        self.compound(Shape::Array)
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'a>> {
        self.compound(Shape::Array)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Compound<'a>> {
        self.compound(Shape::Array)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a>> {
        self.compound(Shape::Variant(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Compound<'a>> {
        self.compound(Shape::Map)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Compound<'a>> {
        self.compound(Shape::Map)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a>> {
        self.compound(Shape::StructVariant(variant))
    }
}

impl Compound<'_> {
    fn push<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<()> {
        self.parts.push(tri!(part.serialize(self.inner)));
        Ok(())
    }

    fn push_field<T: Serialize + ?Sized>(&mut self, label: &str, value: &T) -> Result<()> {
        self.parts.push(label.into());
        self.push(value)
    }

    fn finish(self) -> Result<Value> {
        let parts = self.parts.into_iter();
        let pairs = |mut parts: std::vec::IntoIter<Value>| {
            std::iter::from_fn(|| parts.next().zip(parts.next())).collect()
        };
        Ok(match self.shape {
            Shape::Array => Value::Array(parts.collect()),
            Shape::Map => Value::map(pairs(parts)),
            // Otherwise it would pass for a newtype variant.
            Shape::Variant(name) if parts.len() == 1 => {
                Value::Map(vec![(name.into(), Value::Array(parts.collect()))])
            }
            Shape::Variant(name) => Value::variant(name.into(), parts.collect()),
            Shape::StructVariant(name) => Value::struct_variant(name.into(), pairs(parts)),
        })
    }
}

macro_rules! compound_traits {
    ($($trait:ident: $($method:ident($($label:ident)?) => $push:ident),*;)*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($label: &str,)? part: &T) -> Result<()> {
                self.$push($($label,)? part)
            })*

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

compound_traits! {
    SerializeSeq: serialize_element() => push;
    SerializeTuple: serialize_element() => push;
    SerializeTupleStruct: serialize_field() => push;
    SerializeTupleVariant: serialize_field() => push;
    SerializeMap: serialize_key() => push, serialize_value() => push;
    SerializeStruct: serialize_field(label) => push_field;
    SerializeStructVariant: serialize_field(label) => push_field;
}
