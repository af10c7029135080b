//! The stored form of a schema. Users keep these files, so a form once released stays readable:
//! anything new takes a new [`VERSION`].

mod read;
mod tree;
mod write;

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use self::tree::Tree;
use crate::de::from_str;
use crate::edit::TextFile;
use crate::error::Error;
use crate::schema::model::Schema;
use crate::schema::version::Version;

const VERSION: u32 = Version::Two as u32;
const FIELDS: &[&str] = &["version", "root", "types"];

impl Serialize for Schema {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let types: Vec<Tree> = self.types.iter().map(|(n, d)| write::definition(n, d)).collect();
        let mut fields = serializer.serialize_struct("Schema", FIELDS.len())?;
        fields.serialize_field("version", &(self.version as u32))?;
        fields.serialize_field("root", &write::shape(&self.root))?;
        fields.serialize_field("types", &types)?;
        fields.end()
    }
}

impl<'de> Deserialize<'de> for Schema {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Schema", FIELDS, SchemaVisitor)
    }
}

/// It comes first, so that nothing else is misread.
impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            0 => Err(de::Error::custom("there is no schema format version 0")),
            1 => Ok(Version::One),
            2 => Ok(Version::Two),
            newer => Err(de::Error::custom(too_new(newer.into()))),
        }
    }
}

fn too_new(version: u64) -> String {
    format!(
        "this schema has format version {version}, but this release of lowertest reads only up to \
         version {VERSION}; update lowertest"
    )
}

/// The schema in `file`. One from a later release may have any form, so the error is then about that.
#[inline]
pub(super) fn read(file: &TextFile) -> Result<Schema, Error> {
    let refusal = |version| Error::data(too_new(version));
    from_str(file.text()).map_err(|error| later_version(file.text()).map_or(error, refusal))
}

/// Of a text that does not read, and so need not even have matching brackets.
#[inline]
pub(super) fn later_version(text: &str) -> Option<u64> {
    let number = |rest: &str| {
        let value = rest.trim_start_matches(['"', ' ']).strip_prefix(':')?.trim_start();
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    text.split("version").skip(1).filter_map(number).find(|&version| version > VERSION.into())
}

struct SchemaVisitor;

impl<'de> Visitor<'de> for SchemaVisitor {
    type Value = Schema;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a stored schema")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Schema, A::Error> {
        let (mut version, mut root, mut types) = (None, None, None);
        while let Some(label) = map.next_key::<String>()? {
            let is_repeated = match label.as_str() {
                "version" => version.replace(map.next_value::<Version>()?).is_some(),
                "root" => root.replace(map.next_value::<Tree>()?).is_some(),
                "types" => types.replace(map.next_value::<Vec<Tree>>()?).is_some(),
                _ => return Err(de::Error::unknown_field(&label, FIELDS)),
            };
            if is_repeated {
                return Err(de::Error::custom(format_args!("duplicate field `{label}`")));
            }
        }
        finish(version, root, types)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Schema, A::Error> {
        finish(seq.next_element()?, seq.next_element()?, seq.next_element()?)
    }
}

fn finish<E: de::Error>(
    version: Option<Version>,
    root: Option<Tree>,
    types: Option<Vec<Tree>>,
) -> Result<Schema, E> {
    let version = version.ok_or_else(|| E::missing_field("version"))?;
    let root = root.ok_or_else(|| E::missing_field("root"))?;
    let types = types.ok_or_else(|| E::missing_field("types"))?;
    read::schema(version, &root, &types).map_err(|error| E::custom(error.message()))
}
