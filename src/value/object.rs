//! A map whose keys are strings, with the methods of serde_json's `Map`.

use std::ops::{Index, IndexMut};
use std::{fmt, iter, slice};

use serde::{Serialize, Serializer};

use self::sealed::Entries;
use super::{Value, equality};

type Entry = (Value, Value);
type Iter<'a> = iter::Map<slice::Iter<'a, Entry>, fn(&Entry) -> (&String, &Value)>;
type IterMut<'a> = iter::Map<slice::IterMut<'a, Entry>, fn(&mut Entry) -> (&String, &mut Value)>;

/// The entries of a [`Value::Map`] whose keys are all strings, from [`Value::as_object`].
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

impl Object for Vec<Entry> {}

mod sealed {
    pub trait Entries {
        fn entries(&self) -> &Vec<super::Entry>;
        fn entries_mut(&mut self) -> &mut Vec<super::Entry>;
    }
}

impl Entries for Vec<Entry> {
    fn entries(&self) -> &Self {
        self
    }

    fn entries_mut(&mut self) -> &mut Self {
        self
    }
}

fn label(key: &Value) -> &String {
    static NO_STRING: String = String::new();
    if let Value::String(label) = key { label } else { &NO_STRING }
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
