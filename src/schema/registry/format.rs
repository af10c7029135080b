//! The parts of a registry. The names and numbers of their variants are serde-reflection's.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeStruct, SerializeStructVariant, Serializer};

use crate::schema::model::{Scalar, Shape};

/// A shape that has the registry's names, and only its scalars.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Format<T = Shape>(pub T);

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Container {
    Struct(Record),
    Enum(BTreeMap<u32, Named<Record>>),
}

/// The fields of a struct or a variant.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Record {
    Unit,
    Newtype(Format),
    Tuple(Vec<Format>),
    Struct(Vec<Named<Format>>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Named<T>(pub String, pub T);

/// The variants of `Format` from number 3 on.
const SCALARS: [&str; 16] = [
    "BOOL", "I8", "I16", "I32", "I64", "I128", "U8", "U16", "U32", "U64", "U128", "F32", "F64",
    "CHAR", "STR", "BYTES",
];

impl<T: Borrow<Shape>> Serialize for Format<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        const NAME: &str = "Format";
        match self.0.borrow() {
            Shape::Named(name) => to.serialize_newtype_variant(NAME, 1, "TYPENAME", name),
            Shape::Unit | Shape::Unknown => to.serialize_unit_variant(NAME, 2, "UNIT"),
            Shape::Scalar(scalar) => {
                let word = if *scalar == Scalar::String { "str" } else { scalar.word() };
                let found = (3..).zip(SCALARS).find(|(_, name)| name.eq_ignore_ascii_case(word));
                let (index, name) = found.unwrap_or((2, "UNIT"));
                to.serialize_unit_variant(NAME, index, name)
            }
            Shape::Option(it) => to.serialize_newtype_variant(NAME, 19, "OPTION", &Format(&**it)),
            Shape::List(it) => to.serialize_newtype_variant(NAME, 20, "SEQ", &Format(&**it)),
            Shape::Map(key, value) => {
                let mut fields = to.serialize_struct_variant(NAME, 21, "MAP", 2)?;
                fields.serialize_field("KEY", &Format(&**key))?;
                fields.serialize_field("VALUE", &Format(&**value))?;
                fields.end()
            }
            // Serde tells no array from a tuple of like items, and the registry takes both for an array.
            Shape::Tuple(items) if items.len() > 1 && items.iter().all(|it| *it == items[0]) => {
                let mut fields = to.serialize_struct_variant(NAME, 23, "TUPLEARRAY", 2)?;
                fields.serialize_field("CONTENT", &Format(&items[0]))?;
                fields.serialize_field("SIZE", &items.len())?;
                fields.end()
            }
            Shape::Tuple(items) => {
                let items = Vec::from_iter(items.iter().map(Format));
                to.serialize_newtype_variant(NAME, 22, "TUPLE", &items)
            }
        }
    }
}

impl Record {
    /// As one of four `variants` of the enum `name`, which are numbered from `first`.
    fn serialize_as<S: Serializer>(
        &self,
        to: S,
        name: &'static str,
        first: u32,
        variants: [&'static str; 4],
    ) -> Result<S::Ok, S::Error> {
        match self {
            Record::Unit => to.serialize_unit_variant(name, first, variants[0]),
            Record::Newtype(it) => to.serialize_newtype_variant(name, first + 1, variants[1], it),
            Record::Tuple(it) => to.serialize_newtype_variant(name, first + 2, variants[2], it),
            Record::Struct(it) => to.serialize_newtype_variant(name, first + 3, variants[3], it),
        }
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.serialize_as(to, "VariantFormat", 1, ["UNIT", "NEWTYPE", "TUPLE", "STRUCT"])
    }
}

impl Serialize for Container {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        const NAME: &str = "ContainerFormat";
        const STRUCTS: [&str; 4] = ["UNITSTRUCT", "NEWTYPESTRUCT", "TUPLESTRUCT", "STRUCT"];
        match self {
            Container::Struct(record) => record.serialize_as(to, NAME, 0, STRUCTS),
            Container::Enum(variants) => to.serialize_newtype_variant(NAME, 4, "ENUM", variants),
        }
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if to.is_human_readable() {
            return to.collect_map([(&self.0, &self.1)]);
        }
        let mut fields = to.serialize_struct("Named", 2)?;
        fields.serialize_field("name", &self.0)?;
        fields.serialize_field("value", &self.1)?;
        fields.end()
    }
}
