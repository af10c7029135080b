//! `(head item item)`: the one construct that a stored schema is written in.
//!
//! It passes through serde as an enum variant. No item is ever a bare list, so it reads back
//! without a type from any format that describes itself.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeTupleVariant, Serializer};

pub(super) struct Tree {
    /// A borrowed head is a keyword, and is written bare. An owned one is a name, and is quoted.
    head: Cow<'static, str>,
    items: Vec<Tree>,
}

impl Tree {
    pub fn new(keyword: &'static str, items: impl IntoIterator<Item = Tree>) -> Self {
        Tree { head: Cow::Borrowed(keyword), items: items.into_iter().collect() }
    }

    pub fn name(name: &str) -> Self {
        Tree { head: Cow::Owned(name.to_owned()), items: Vec::new() }
    }

    pub fn parts(&self) -> (&str, &[Tree]) {
        (&self.head, &self.items)
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (&self.head, &self.items[..]) {
            (Cow::Owned(name), _) => serializer.serialize_str(name),
            (Cow::Borrowed(head), []) => serializer.serialize_unit_variant("Tree", 0, head),
            (Cow::Borrowed(head), [item]) => {
                serializer.serialize_newtype_variant("Tree", 0, head, item)
            }
            (Cow::Borrowed(head), items) => {
                let mut variant =
                    serializer.serialize_tuple_variant("Tree", 0, head, items.len())?;
                items.iter().try_for_each(|item| variant.serialize_field(item))?;
                variant.end()
            }
        }
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Subtrees(items) = Subtrees::deserialize(deserializer)?;
        let [tree] = items.try_into().map_err(|_| de::Error::custom("expected one item"))?;
        Ok(tree)
    }
}

/// What follows a head: one item by itself, or a list of several.
struct Subtrees(Vec<Tree>);

impl<'de> Deserialize<'de> for Subtrees {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SubtreesVisitor).map(Subtrees)
    }
}

struct SubtreesVisitor;

impl<'de> Visitor<'de> for SubtreesVisitor {
    type Value = Vec<Tree>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a part of a stored schema")
    }

    fn visit_str<E>(self, name: &str) -> Result<Vec<Tree>, E> {
        Ok(vec![Tree::name(name)])
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<Tree>, A::Error> {
        match (map.next_entry::<String, Subtrees>()?, map.next_key::<de::IgnoredAny>()?) {
            (Some((head, Subtrees(items))), None) => Ok(vec![Tree { head: head.into(), items }]),
            _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Vec<Tree>, A::Error> {
        std::iter::from_fn(|| seq.next_element().transpose()).collect()
    }
}
