//! Builds a tree from any `Serialize`.

use std::any::type_name;
use std::cell::Cell;

use serde::ser::{self, Serialize, SerializeMap as _, SerializeSeq as _};

use super::outline::{GAP, Outline};
use super::{JSON_NUMBER, STRUCT_VARIANT, VARIANT, Value, compare};
use crate::error::{Error, Result};
use crate::limits::Guard;

pub(crate) fn to_value_within<T: Serialize + ?Sized>(value: &T, guard: &Guard) -> Result<Value> {
    value.serialize(Builder { guard, depth: 0, outline: None })
}

impl Outline {
    pub(crate) fn of<T: Serialize>(value: &T, guard: &Guard) -> Result<Outline> {
        let is_hashed = Cell::new(false);
        let marked = value.serialize(Builder { guard, depth: 0, outline: Some(&is_hashed) })?;
        Ok(Outline { marked, is_hashed: is_hashed.get() })
    }
}

fn is_collection<I>(path_end: &str) -> bool {
    type_name::<I>().split('<').next().is_some_and(|path| path.ends_with(path_end))
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    guard: &'a Guard,
    depth: usize,
    /// If an [`Outline`] is being built, its `is_hashed`.
    outline: Option<&'a Cell<bool>>,
}

struct Group<'a> {
    inner: Builder<'a>,
    shape: Shape,
    /// Keys and values by turns, where the shape has keys.
    parts: Vec<Value>,
}

enum Shape {
    Array,
    Map,
    Variant(&'static str),
    StructVariant(&'static str),
    /// The first part is the name.
    OwnVariant,
    OwnStructVariant,
}

impl<'a> Builder<'a> {
    fn descend(self) -> Result<Self> {
        Ok(Builder { depth: self.guard.descend(self.depth)?, ..self })
    }

    fn group(self, shape: Shape) -> Result<Group<'a>> {
        Ok(Group { inner: self.descend()?, shape, parts: Vec::new() })
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Value> {
            Ok(value.into())
        }
    )*};
}

impl<'a> ser::Serializer for Builder<'a> {
    type Ok = Value;
    type Error = Error;
    groups_are!(Group<'a>);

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
        let (name, fields) = (variant.to_owned(), vec![field.serialize(self.descend()?)?]);
        Ok(match self.outline {
            Some(_) => Value::Variant(name, fields),
            None => Value::variant(name, fields),
        })
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Value> {
        let mut group = self.group(Shape::Array)?;
        for item in items {
            group.serialize_element(&item)?;
        }
        // Otherwise two equal sets could give trees that differ.
        if is_collection::<I>("::HashSet") {
            group.parts.sort_by_cached_key(compare::rank);
            self.outline.inspect(|is_hashed| is_hashed.set(true));
        }
        group.finish()
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<Value> {
        let mut group = self.group(Shape::Map)?;
        for (key, value) in entries {
            group.serialize_entry(&key, &value)?;
        }
        let mut map = group.finish()?;
        if let (Some(is_hashed), Value::Map(entries)) = (self.outline, &mut map) {
            if is_collection::<I>("::HashMap") {
                entries.sort_by_cached_key(|(key, _)| compare::rank(key));
                is_hashed.set(true);
            }
        }
        Ok(map)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Group<'a>> {
        self.group(Shape::Array)
    }

    fn serialize_tuple(self, _: usize) -> Result<Group<'a>> {
        self.group(Shape::Array)
    }

    fn serialize_tuple_struct(self, name: &str, _: usize) -> Result<Group<'a>> {
        self.group(match name {
            VARIANT => Shape::OwnVariant,
            STRUCT_VARIANT => Shape::OwnStructVariant,
            _ => Shape::Array,
        })
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Group<'a>> {
        self.group(Shape::Variant(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Group<'a>> {
        self.group(Shape::Map)
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Group<'a>> {
        let mut group = self.group(Shape::Map)?;
        if self.outline.is_some() && name != JSON_NUMBER {
            group.parts.extend([GAP, name.into()]);
        }
        Ok(group)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Group<'a>> {
        self.group(Shape::StructVariant(variant))
    }
}

impl Group<'_> {
    fn push<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<()> {
        self.parts.push(tri!(part.serialize(self.inner)));
        Ok(())
    }

    fn push_field<T: Serialize + ?Sized>(&mut self, label: &str, value: &T) -> Result<()> {
        self.parts.push(label.into());
        self.push(value)
    }

    fn push_gap(&mut self, label: &str) -> Result<()> {
        if self.inner.outline.is_some() {
            self.parts.extend([label.into(), GAP]);
        }
        Ok(())
    }

    fn finish(self) -> Result<Value> {
        let mut parts = self.parts.into_iter();
        let mut own_name = || parts.next().and_then(|name| name.as_str().map(str::to_owned));
        let name = match self.shape {
            Shape::Array | Shape::Map => String::new(),
            Shape::Variant(name) | Shape::StructVariant(name) => name.to_owned(),
            Shape::OwnVariant | Shape::OwnStructVariant => own_name().unwrap_or_default(),
        };
        let pairs = |mut parts: std::vec::IntoIter<Value>| {
            std::iter::from_fn(|| parts.next().zip(parts.next())).collect()
        };
        Ok(match self.shape {
            Shape::Array => Value::Array(parts.collect()),
            Shape::Map => Value::map(pairs(parts)),
            // Otherwise it would pass for a newtype variant.
            Shape::Variant(_) if parts.len() == 1 => {
                Value::Map(vec![(name.into(), Value::Array(parts.collect()))])
            }
            Shape::Variant(_) | Shape::OwnVariant => Value::variant(name, parts.collect()),
            Shape::StructVariant(_) if self.inner.outline.is_some() => {
                let entries: Vec<(Value, Value)> = pairs(parts);
                let labelled = |(label, value): (Value, _)| Some((label.as_str()?.into(), value));
                Value::StructVariant(name, entries.into_iter().filter_map(labelled).collect())
            }
            Shape::StructVariant(_) | Shape::OwnStructVariant => {
                Value::struct_variant(name, pairs(parts))
            }
        })
    }
}

macro_rules! group_traits {
    ($($trait:ident: $($method:ident($($label:ident)?) => $push:ident),* $(| $skip:ident)?;)*) => {$(
        impl ser::$trait for Group<'_> {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($label: &str,)? part: &T) -> Result<()> {
                self.$push($($label,)? part)
            })*

            $(fn $skip(&mut self, label: &str) -> Result<()> {
                self.push_gap(label)
            })?

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

group_traits! {
    SerializeSeq: serialize_element() => push;
    SerializeTuple: serialize_element() => push;
    SerializeTupleStruct: serialize_field() => push;
    SerializeTupleVariant: serialize_field() => push;
    SerializeMap: serialize_key() => push, serialize_value() => push;
    SerializeStruct: serialize_field(label) => push_field | skip_field;
    SerializeStructVariant: serialize_field(label) => push_field | skip_field;
}
