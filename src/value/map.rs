//! An [`Object`] that owns its entries, as serde_json's `Map` does.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::{fmt, iter, vec};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde::{Serialize, Serializer};

use super::object::{Iter, IterMut, Pair, distinct, label};
use super::{Object, Value};

/// A map from strings to values, with the methods of [`Object`].
///
/// ```
/// use lowertest::{Map, Value, json};
///
/// let mut pet = Map::new();
/// pet.insert("name".to_owned(), json!("Pip"));
/// pet.entry("age").or_insert(json!(3));
/// assert_eq!(Value::from(pet), json!({"name": "Pip", "age": 3}));
/// ```
///
/// The parameters let you write `Map<String, Value>`, as in serde_json. There is no other kind.
pub struct Map<K = String, V = Value> {
    entries: Vec<Pair>,
    types: PhantomData<(K, V)>,
}

impl Map {
    /// An empty map.
    pub fn new() -> Self {
        Map::of(Vec::new())
    }

    fn of(entries: Vec<Pair>) -> Self {
        Map { entries, types: PhantomData }
    }
}

impl Default for Map {
    fn default() -> Self {
        Map::new()
    }
}

impl Clone for Map {
    fn clone(&self) -> Self {
        Map::of(self.entries.clone())
    }
}

impl Deref for Map {
    type Target = dyn Object;

    fn deref(&self) -> &dyn Object {
        &self.entries
    }
}

impl DerefMut for Map {
    fn deref_mut(&mut self) -> &mut dyn Object {
        &mut self.entries
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Map {}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (**self).fmt(f)
    }
}

impl From<Map> for Value {
    fn from(map: Map) -> Self {
        Value::Map(map.entries)
    }
}

/// A key that comes again keeps its place and gets the later value.
impl FromIterator<(String, Value)> for Map {
    fn from_iter<I: IntoIterator<Item = (String, Value)>>(entries: I) -> Self {
        Map::of(distinct(entries))
    }
}

impl Extend<(String, Value)> for Map {
    fn extend<I: IntoIterator<Item = (String, Value)>>(&mut self, entries: I) {
        *self = std::mem::take(self).into_iter().chain(entries).collect();
    }
}

impl IntoIterator for Map {
    type Item = (String, Value);
    type IntoIter = iter::Map<vec::IntoIter<Pair>, fn(Pair) -> (String, Value)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter().map(|(key, value)| (label(&key).clone(), value))
    }
}

impl<'a> IntoIterator for &'a Map {
    type Item = (&'a String, &'a Value);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Map {
    type Item = (&'a String, &'a mut Value);
    type IntoIter = IterMut<'a>;

    fn into_iter(self) -> IterMut<'a> {
        self.iter_mut()
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapVisitor)
    }
}

struct MapVisitor;

impl<'de> Visitor<'de> for MapVisitor {
    type Value = Map;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Map, A::Error> {
        iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
