//! A map whose keys are strings, with the methods of serde_json's `Map`.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::{fmt, iter, slice};

use serde::{Serialize, Serializer};

use self::sealed::Entries;
use super::{Value, equality};

pub(super) type Pair = (Value, Value);
pub(super) type Iter<'a> = iter::Map<slice::Iter<'a, Pair>, fn(&Pair) -> (&String, &Value)>;
pub(super) type IterMut<'a> =
    iter::Map<slice::IterMut<'a, Pair>, fn(&mut Pair) -> (&String, &mut Value)>;

/// The entries of a [`Value::Map`] whose keys are all strings, from [`Value::as_object`] or a
/// [`Map`](super::Map).
///
/// It has the common methods of serde_json's `Map`. Entries keep their order, as they do there
/// under `preserve_order`. A key is found by a linear search.
///
/// ```
/// let mut pet = lowertest::json!({"name": "Pip", "id": 7});
/// let fields = pet.as_object_mut().unwrap();
/// assert_eq!(fields.remove("id").unwrap(), 7);
/// assert_eq!(fields.keys().collect::<Vec<_>>(), ["name"]);
/// ```
pub trait Object: Entries + Send + Sync + 'static {}

impl Object for Vec<Pair> {}

mod sealed {
    pub trait Entries {
        fn entries(&self) -> &Vec<super::Pair>;
        fn entries_mut(&mut self) -> &mut Vec<super::Pair>;
    }
}

impl Entries for Vec<Pair> {
    fn entries(&self) -> &Self {
        self
    }

    fn entries_mut(&mut self) -> &mut Self {
        self
    }
}

pub(super) fn label(key: &Value) -> &String {
    static NO_STRING: String = String::new();
    if let Value::String(label) = key { label } else { &NO_STRING }
}

/// A key that comes again keeps its place and gets the later value.
pub(super) fn distinct(given: impl IntoIterator<Item = (String, Value)>) -> Vec<Pair> {
    let (mut entries, mut places) = (Vec::<Pair>::new(), HashMap::new());
    for (key, value) in given {
        let place = *places.entry(key.clone()).or_insert(entries.len());
        match entries.get_mut(place) {
            Some((_, earlier)) => *earlier = value,
            None => entries.push((key.into(), value)),
        }
    }
    entries
}

impl dyn Object {
    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries().len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries().is_empty()
    }

    /// Whether there is an entry for `key`.
    pub fn contains_key(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The value for `key`.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.iter().rfind(|(label, _)| *label == key).map(|(_, value)| value)
    }

    /// The value for `key`.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.iter_mut().rfind(|(label, _)| *label == key).map(|(_, value)| value)
    }

    /// Sets the value for `key`, and gives the one that it had.
    pub fn insert(&mut self, key: String, value: Value) -> Option<Value> {
        if let Some(earlier) = self.get_mut(&key) {
            return Some(std::mem::replace(earlier, value));
        }
        self.entries_mut().push((key.into(), value));
        None
    }

    /// The place of `key`, whether or not it has a value.
    pub fn entry(&mut self, key: impl Into<String>) -> Entry<'_> {
        Entry { object: self, key: key.into() }
    }

    /// Takes the entry for `key` out, and gives its value.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        let value = self.get_mut(key)?.take();
        self.retain(|label, _| label != key);
        Some(value)
    }

    /// Keeps the entries for which `keep` holds.
    pub fn retain(&mut self, mut keep: impl FnMut(&String, &mut Value) -> bool) {
        self.entries_mut().retain_mut(|(key, value)| keep(label(key), value));
    }

    /// Takes all entries out.
    pub fn clear(&mut self) {
        self.entries_mut().clear();
    }

    /// The keys and their values.
    pub fn iter(&self) -> Iter<'_> {
        self.entries().iter().map(|(key, value)| (label(key), value))
    }

    /// The keys and their values.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        self.entries_mut().iter_mut().map(|(key, value)| (label(key), value))
    }

    /// The keys.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &String> + ExactSizeIterator + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// The values.
    pub fn values_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Value> {
        self.iter_mut().map(|(_, value)| value)
    }
}

/// The place of one key, from [`entry`](Object#method.entry).
#[derive(Debug)]
pub struct Entry<'a> {
    object: &'a mut dyn Object,
    key: String,
}

impl<'a> Entry<'a> {
    /// The key.
    pub fn key(&self) -> &String {
        &self.key
    }

    /// The value, which becomes `default` if there is none.
    pub fn or_insert(self, default: Value) -> &'a mut Value {
        self.or_insert_with(|| default)
    }

    /// The value, which `default` makes if there is none.
    pub fn or_insert_with(self, default: impl FnOnce() -> Value) -> &'a mut Value {
        let entries = self.object.entries_mut();
        let at =
            entries.iter().rposition(|(key, _)| *label(key) == self.key).unwrap_or_else(|| {
                entries.push((self.key.into(), default()));
                entries.len() - 1
            });
        &mut entries[at].1
    }

    /// Changes the value, if there is one.
    pub fn and_modify(self, change: impl FnOnce(&mut Value)) -> Self {
        if let Some(value) = self.object.get_mut(&self.key) {
            change(value);
        }
        self
    }
}

impl<'a> IntoIterator for &'a dyn Object {
    type Item = (&'a String, &'a Value);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut dyn Object {
    type Item = (&'a String, &'a mut Value);
    type IntoIter = IterMut<'a>;

    fn into_iter(self) -> IterMut<'a> {
        self.iter_mut()
    }
}

/// Panics if there is no such key, as serde_json's `Map` does.
impl<K: AsRef<str> + ?Sized> Index<&K> for dyn Object {
    type Output = Value;

    #[track_caller]
    fn index(&self, key: &K) -> &Value {
        self.get(key.as_ref()).expect("the map has no such key")
    }
}

impl<K: AsRef<str> + ?Sized> IndexMut<&K> for dyn Object {
    #[track_caller]
    fn index_mut(&mut self, key: &K) -> &mut Value {
        self.get_mut(key.as_ref()).expect("the map has no such key")
    }
}

impl PartialEq for dyn Object {
    fn eq(&self, other: &Self) -> bool {
        equality::same_entries(self.entries(), other.entries())
    }
}

impl fmt::Debug for dyn Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl Serialize for dyn Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}
