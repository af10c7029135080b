//! The parts of a registry. The names and numbers of their variants are serde-reflection's.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeStruct, SerializeStructVariant, Serializer};

use crate::schema::model::Scalar;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Format {
    TypeName(String),
    /// An index into [`PRIMITIVES`].
    Primitive(u8),
    Option(Box<Format>),
    Seq(Box<Format>),
    Map(Box<Format>, Box<Format>),
    Tuple(Vec<Format>),
    Array(Box<Format>, usize),
}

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

/// The variants of `Format` from number 2 on.
const PRIMITIVES: [&str; 17] = [
    "UNIT", "BOOL", "I8", "I16", "I32", "I64", "I128", "U8", "U16", "U32", "U64", "U128", "F32",
    "F64", "CHAR", "STR", "BYTES",
];

impl Format {
    pub const UNIT: Format = Format::Primitive(0);

    pub fn of_scalar(scalar: Scalar) -> Self {
        let word = match scalar {
            Scalar::Isize => "i64",
            Scalar::Usize => "u64",
            Scalar::String => "str",
            _ => scalar.word(),
        };
        let index = (0..).zip(PRIMITIVES).find(|(_, name)| name.eq_ignore_ascii_case(word));
        index.map_or(Format::UNIT, |(index, _)| Format::Primitive(index))
    }

    /// Serde tells no array from a tuple of like items, and the registry takes both for an array.
    pub fn of_tuple(mut items: Vec<Format>) -> Self {
        let size = items.len();
        if size > 1 && items.iter().all(|item| *item == items[0]) {
            return Format::Array(items.swap_remove(0).into(), size);
        }
        Format::Tuple(items)
    }
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        const NAME: &str = "Format";
        match self {
            Format::TypeName(name) => to.serialize_newtype_variant(NAME, 1, "TYPENAME", name),
            &Format::Primitive(index) => to.serialize_unit_variant(
                NAME,
                u32::from(index) + 2,
                PRIMITIVES[usize::from(index)],
            ),
            Format::Option(inner) => to.serialize_newtype_variant(NAME, 19, "OPTION", inner),
            Format::Seq(item) => to.serialize_newtype_variant(NAME, 20, "SEQ", item),
            Format::Map(key, value) => {
                let mut fields = to.serialize_struct_variant(NAME, 21, "MAP", 2)?;
                fields.serialize_field("KEY", key)?;
                fields.serialize_field("VALUE", value)?;
                fields.end()
            }
            Format::Tuple(items) => to.serialize_newtype_variant(NAME, 22, "TUPLE", items),
            Format::Array(content, size) => {
                let mut fields = to.serialize_struct_variant(NAME, 23, "TUPLEARRAY", 2)?;
                fields.serialize_field("CONTENT", content)?;
                fields.serialize_field("SIZE", size)?;
                fields.end()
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
