//! Equality that ignores the order of entries.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use super::Value;
use crate::cache::digest;

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Null, Value::Null) => true,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a == b,
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Bytes(a), Value::Bytes(b)) => a == b,
            (Value::Array(a), Value::Array(b)) => a == b,
            (Value::Some(a), Value::Some(b)) => a == b,
            (Value::Map(a), Value::Map(b)) => same_entries(a, b),
            (Value::Variant(x, a), Value::Variant(y, b)) => x == y && a == b,
            (Value::StructVariant(x, a), Value::StructVariant(y, b)) => {
                x == y && same_entries(a, b)
            }
            _ => false,
        }
    }
}

impl Eq for Value {}

pub(super) fn same_entries<T: Eq + Hash>(a: &[T], b: &[T]) -> bool {
    if a.len() != b.len() {
        return false;
    }
    let in_order = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let mut surplus = HashMap::<&T, isize>::new();
    for (a, b) in a[in_order..].iter().zip(&b[in_order..]) {
        *surplus.entry(a).or_default() += 1;
        *surplus.entry(b).or_default() -= 1;
    }
    surplus.values().all(|&count| count == 0)
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        discriminant(self).hash(state);
        match self {
            Value::Null => {}
            Value::Bool(value) => value.hash(state),
            Value::Number(value) => value.hash(state),
            Value::String(value) => value.hash(state),
            Value::Bytes(value) => value.hash(state),
            Value::Array(items) => items.hash(state),
            Value::Some(content) => content.hash(state),
            Value::Map(entries) => in_any_order(entries).hash(state),
            Value::Variant(name, fields) => (name, fields).hash(state),
            Value::StructVariant(name, fields) => (name, in_any_order(fields)).hash(state),
        }
    }
}

fn in_any_order<T: Hash>(entries: &[T]) -> u64 {
    entries.iter().map(digest).fold(0, u64::wrapping_add)
}

impl Value {
    /// Sorts equal sets into one order: the natural one for integers and strings.
    #[inline]
    pub(crate) fn rank(&self) -> (Option<i64>, Option<String>, u64) {
        (self.as_i64(), self.as_str().map(str::to_owned), digest(self))
    }
}
