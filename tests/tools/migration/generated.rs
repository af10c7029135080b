//! Types that are made at run time: their stored schema, and a reader for them.

use std::collections::BTreeMap;
use std::fmt;

use lowertest::schema::Schema;
use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Clone, Debug)]
pub enum Type {
    Number,
    Text,
    Maybe(Box<Type>),
    List(Box<Type>),
    /// An index into [`Types`].
    Defined(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Unit,
    Unnamed,
    Named,
}

/// A struct or a variant. Its `id`, and those of its fields, outlast a change.
#[derive(Clone, Debug)]
pub struct Record {
    pub id: usize,
    pub name: &'static str,
    pub layout: Layout,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub id: usize,
    pub name: &'static str,
    pub of_type: Type,
}

#[derive(Clone, Debug)]
pub enum Definition {
    Struct(Record),
    Enum(&'static str, Vec<Record>),
}

/// The root is a list of the first.
#[derive(Clone, Debug)]
pub struct Types(pub Vec<Definition>);

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Number(u32),
    Text(String),
    Null,
    List(Vec<Data>),
    /// By their ids. A named field that is `Null` is left out.
    Record(usize, BTreeMap<usize, Data>),
}

impl Record {
    fn stored(&self, types: &Types) -> String {
        let keyword = match (self.layout, self.fields.len()) {
            (Layout::Unit, _) => "unit",
            (Layout::Unnamed, 1) => "newtype",
            (Layout::Unnamed, _) => "tuple",
            (Layout::Named, _) => "struct",
        };
        let fields = self.fields.iter().map(|field| {
            let shape = types.stored(&field.of_type);
            match (self.layout, &field.of_type) {
                (Layout::Named, Type::Maybe(_)) => format!(" (optional {:?} {shape})", field.name),
                (Layout::Named, _) => format!(" (field {:?} {shape})", field.name),
                _ => format!(" {shape}"),
            }
        });
        format!("({keyword} {:?}{})", self.name, String::from_iter(fields))
    }

    fn labels(&self) -> &'static [&'static str] {
        Vec::from_iter(self.fields.iter().map(|field| field.name)).leak()
    }
}

impl Types {
    pub fn root() -> Type {
        Type::List(Type::Defined(0).into())
    }

    pub fn name(&self, index: usize) -> &'static str {
        match &self.0[index] {
            Definition::Struct(record) => record.name,
            Definition::Enum(name, _) => name,
        }
    }

    fn stored(&self, of_type: &Type) -> String {
        match of_type {
            Type::Number => "u32".to_owned(),
            Type::Text => "string".to_owned(),
            Type::Maybe(inner) => format!("(option {})", self.stored(inner)),
            Type::List(item) => format!("(list {})", self.stored(item)),
            &Type::Defined(index) => format!("{:?}", self.name(index)),
        }
    }

    pub fn schema(&self) -> Schema {
        let types = self.0.iter().map(|definition| match definition {
            Definition::Struct(record) => record.stored(self),
            Definition::Enum(name, variants) => {
                format!(
                    "(enum {name:?} {})",
                    String::from_iter(variants.iter().map(|it| it.stored(self)))
                )
            }
        });
        let (root, types) = (self.stored(&Types::root()), String::from_iter(types));
        lowertest::from_str(&format!("{{version: 1 root: {root} types: [{types}]}}")).unwrap()
    }

    pub fn read(&self, text: &str) -> lowertest::Result<Data> {
        let mut reader = lowertest::Deserializer::from_str(text);
        let data = Seed(self, &Types::root()).deserialize(&mut reader)?;
        reader.end().map(|()| data)
    }
}

#[derive(Clone, Copy)]
struct Seed<'t>(&'t Types, &'t Type);

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Data;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<Data, D::Error> {
        match self.1 {
            Type::Number => u32::deserialize(reader).map(Data::Number),
            Type::Text => String::deserialize(reader).map(Data::Text),
            Type::Maybe(inner) => reader.deserialize_option(Seed(self.0, inner)),
            Type::List(item) => reader.deserialize_seq(Seed(self.0, item)),
            &Type::Defined(index) => match &self.0.0[index] {
                Definition::Enum(name, variants) => {
                    let names = Vec::from_iter(variants.iter().map(|variant| variant.name)).leak();
                    reader.deserialize_enum(name, names, Variants(self.0, variants))
                }
                Definition::Struct(record) => {
                    let (name, fields) = (record.name, Fields(self.0, record));
                    match (record.layout, record.fields.len()) {
                        (Layout::Unit, _) => reader.deserialize_unit_struct(name, fields),
                        (Layout::Unnamed, 1) => reader.deserialize_newtype_struct(name, fields),
                        (Layout::Unnamed, len) => {
                            reader.deserialize_tuple_struct(name, len, fields)
                        }
                        (Layout::Named, _) => {
                            reader.deserialize_struct(name, record.labels(), fields)
                        }
                    }
                }
            },
        }
    }
}

/// As a visitor, it has the type of the content.
impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an option or a list")
    }

    fn visit_none<E>(self) -> Result<Data, E> {
        Ok(Data::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, reader: D) -> Result<Data, D::Error> {
        self.deserialize(reader)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Data, A::Error> {
        let items = std::iter::from_fn(|| items.next_element_seed(self).transpose());
        items.collect::<Result<_, _>>().map(Data::List)
    }
}

struct Fields<'t>(&'t Types, &'t Record);

impl Fields<'_> {
    fn seed(&self, index: usize) -> Seed<'_> {
        Seed(self.0, &self.1.fields[index].of_type)
    }

    fn of(&self, values: Vec<Data>) -> Data {
        Data::Record(self.1.id, self.1.fields.iter().map(|field| field.id).zip(values).collect())
    }
}

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.1.name)
    }

    fn visit_unit<E>(self) -> Result<Data, E> {
        Ok(self.of(Vec::new()))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, field: D) -> Result<Data, D::Error> {
        Ok(self.of(vec![self.seed(0).deserialize(field)?]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Data, A::Error> {
        let values = (0..self.1.fields.len()).map(|index| {
            fields
                .next_element_seed(self.seed(index))?
                .ok_or_else(|| de::Error::invalid_length(index, &self))
        });
        Ok(self.of(values.collect::<Result<_, A::Error>>()?))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Data, A::Error> {
        let (all, mut values) = (&self.1.fields, BTreeMap::new());
        while let Some(label) = fields.next_key::<String>()? {
            let index = all.iter().position(|field| field.name == label);
            let index = index.ok_or_else(|| de::Error::unknown_field(&label, self.1.labels()))?;
            values.insert(all[index].id, fields.next_value_seed(self.seed(index))?);
        }
        let is_missing =
            |it: &&Field| !values.contains_key(&it.id) && !matches!(it.of_type, Type::Maybe(_));
        if let Some(field) = all.iter().find(is_missing) {
            return Err(de::Error::missing_field(field.name));
        }
        values.retain(|_, value| *value != Data::Null);
        Ok(Data::Record(self.1.id, values))
    }
}

struct Variants<'t>(&'t Types, &'t [Record]);

impl<'de> Visitor<'de> for Variants<'_> {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a variant")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Data, A::Error> {
        let (name, access) = access.variant::<String>()?;
        let record = self.1.iter().find(|variant| variant.name == name);
        let fields = Fields(self.0, record.ok_or_else(|| de::Error::unknown_variant(&name, &[]))?);
        match (fields.1.layout, fields.1.fields.len()) {
            (Layout::Unit, _) => access.unit_variant().map(|()| fields.of(Vec::new())),
            (Layout::Unnamed, 1) => {
                Ok(fields.of(vec![access.newtype_variant_seed(fields.seed(0))?]))
            }
            (Layout::Unnamed, len) => access.tuple_variant(len, fields),
            (Layout::Named, _) => access.struct_variant(fields.1.labels(), fields),
        }
    }
}
