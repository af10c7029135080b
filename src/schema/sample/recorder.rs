//! The `Serializer` that takes a sample.

use std::any::type_name;

use serde::ser::{self, Serialize};

use super::{Data, Literal, Record, RecordField, Sample};
use crate::error::{Error, Kind, Result};
use crate::limits::{Guard, Limits};
use crate::schema::model::{Layout, Scalar};
use crate::type_name;

impl Sample {
    pub fn of<T: Serialize + ?Sized>(value: &T) -> Result<Sample> {
        Recorder { guard: Guard::new(Limits::new()), depth: 0 }.record(value)
    }
}

#[derive(Clone, Copy)]
struct Recorder {
    guard: Guard,
    depth: usize,
}

impl Recorder {
    fn record<T: Serialize + ?Sized>(self, value: &T) -> Result<Sample> {
        if !self.guard.allows(self.depth) {
            return Err(Error::new(
                Kind::Limit,
                "the sample is nested too deep; give a smaller one",
            ));
        }
        let data = value.serialize(Recorder { depth: self.depth + 1, ..self })?;
        let name = type_name::<T>();
        Ok(Sample { type_name: type_name::innermost(name), is_bare_str: name == "str", data })
    }

    fn items(self) -> ItemRecorder {
        ItemRecorder { recorder: self, items: Vec::new(), has_length: true }
    }

    fn fields(self, name: Name, variant: Option<(u32, Name)>, layout: Layout) -> FieldRecorder {
        FieldRecorder {
            recorder: self,
            record: Record { name, variant, layout, fields: Vec::new() },
        }
    }
}

type Name = &'static str;

macro_rules! scalars {
    ($($method:ident($type:ty) => $scalar:ident, $literal:ident;)*) => {$(
        fn $method(self, value: $type) -> Result<Data> {
            Ok(Data::Scalar(Scalar::$scalar, Literal::$literal(value.into())))
        }
    )*};
}

impl ser::Serializer for Recorder {
    type Ok = Data;
    type Error = Error;
    type SerializeSeq = ItemRecorder;
    type SerializeTuple = ItemRecorder;
    type SerializeMap = ItemRecorder;
    type SerializeTupleStruct = FieldRecorder;
    type SerializeTupleVariant = FieldRecorder;
    type SerializeStruct = FieldRecorder;
    type SerializeStructVariant = FieldRecorder;

    scalars! {
        serialize_bool(bool) => Bool, Bool;
        serialize_i8(i8) => I8, Signed;
        serialize_i16(i16) => I16, Signed;
        serialize_i32(i32) => I32, Signed;
        serialize_i64(i64) => I64, Signed;
        serialize_i128(i128) => I128, Signed;
        serialize_u8(u8) => U8, Unsigned;
        serialize_u16(u16) => U16, Unsigned;
        serialize_u32(u32) => U32, Unsigned;
        serialize_u64(u64) => U64, Unsigned;
        serialize_u128(u128) => U128, Unsigned;
        serialize_f32(f32) => F32, Float;
        serialize_f64(f64) => F64, Float;
        serialize_char(char) => Char, Char;
        serialize_str(&str) => String, String;
        serialize_bytes(&[u8]) => Bytes, Bytes;
    }

    fn serialize_unit(self) -> Result<Data> {
        Ok(Data::Unit)
    }

    fn serialize_none(self) -> Result<Data> {
        Ok(Data::Option(None))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Data> {
        Ok(Data::Option(Some(Box::new(self.record(value)?))))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<ItemRecorder> {
        Ok(self.items())
    }

    fn serialize_tuple(self, _: usize) -> Result<ItemRecorder> {
        Ok(self.items())
    }

    fn serialize_map(self, len: Option<usize>) -> Result<ItemRecorder> {
        Ok(ItemRecorder { has_length: len.is_some(), ..self.items() })
    }

    fn serialize_unit_struct(self, name: Name) -> Result<Data> {
        self.fields(name, None, Layout::Unit).finish()
    }

    fn serialize_unit_variant(self, name: Name, index: u32, variant: Name) -> Result<Data> {
        self.fields(name, Some((index, variant)), Layout::Unit).finish()
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<Data> {
        let mut fields = self.fields(name, None, Layout::Newtype);
        fields.push(None, value)?;
        fields.finish()
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<Data> {
        let mut fields = self.fields(name, Some((index, variant)), Layout::Newtype);
        fields.push(None, value)?;
        fields.finish()
    }

    fn serialize_tuple_struct(self, name: Name, _: usize) -> Result<FieldRecorder> {
        Ok(self.fields(name, None, Layout::Tuple))
    }

    fn serialize_tuple_variant(
        self,
        name: Name,
        i: u32,
        variant: Name,
        _: usize,
    ) -> Result<FieldRecorder> {
        Ok(self.fields(name, Some((i, variant)), Layout::Tuple))
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<FieldRecorder> {
        Ok(self.fields(name, None, Layout::Named))
    }

    fn serialize_struct_variant(
        self,
        name: Name,
        i: u32,
        variant: Name,
        _: usize,
    ) -> Result<FieldRecorder> {
        Ok(self.fields(name, Some((i, variant)), Layout::Named))
    }
}

struct ItemRecorder {
    recorder: Recorder,
    items: Vec<Sample>,
    has_length: bool,
}

impl ItemRecorder {
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.items.push(self.recorder.record(value)?);
        Ok(())
    }
}

struct FieldRecorder {
    recorder: Recorder,
    record: Record,
}

impl FieldRecorder {
    fn push<T: Serialize + ?Sized>(&mut self, label: Option<Name>, value: &T) -> Result<()> {
        self.record.fields.push(RecordField { label, value: Some(self.recorder.record(value)?) });
        Ok(())
    }

    fn finish(self) -> Result<Data> {
        Ok(Data::Record(self.record))
    }
}

macro_rules! items {
    ($($trait:ident($($method:ident),*) => $end:expr;)*) => {$(
        impl ser::$trait for ItemRecorder {
            type Ok = Data;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)
            })*

            fn end(self) -> Result<Data> {
                Ok($end(self))
            }
        }
    )*};
}

items! {
    SerializeSeq(serialize_element) => |ItemRecorder { items, .. }| Data::List(items);
    SerializeTuple(serialize_element) => |ItemRecorder { items, .. }| Data::Tuple(items);
    SerializeMap(serialize_key, serialize_value)
        => |ItemRecorder { items, has_length, .. }| Data::Map { items, has_length };
}

macro_rules! fields {
    ($($unnamed:ident, $named:ident;)*) => {$(
        impl ser::$unnamed for FieldRecorder {
            type Ok = Data;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(None, value)
            }

            fn end(self) -> Result<Data> {
                self.finish()
            }
        }

        impl ser::$named for FieldRecorder {
            type Ok = Data;
            type Error = Error;

            fn serialize_field<T>(&mut self, label: Name, value: &T) -> Result<()>
            where
                T: Serialize + ?Sized,
            {
                self.push(Some(label), value)
            }

            fn skip_field(&mut self, label: Name) -> Result<()> {
                self.record.fields.push(RecordField { label: Some(label), value: None });
                Ok(())
            }

            fn end(self) -> Result<Data> {
                self.finish()
            }
        }
    )*};
}

fields! {
    SerializeTupleStruct, SerializeStruct;
    SerializeTupleVariant, SerializeStructVariant;
}
