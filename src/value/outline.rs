//! A tree that also holds what `Serialize` tells and a plain tree drops.

use super::Value;

/// No `Serialize` can make this. As a field's value it stands for one that `skip_serializing_if`
/// left out, and as a key it has the name of the struct.
pub(super) const GAP: Value = Value::Variant(String::new(), Vec::new());

/// Unlike [`to_value`](super::to_value)'s tree, it tells structs and variants from maps, knows of
/// skipped fields, and has the entries of a hash map in a fixed order.
pub(crate) struct Outline {
    pub marked: Value,
    /// Whether it holds a hash map or a hash set, which would be written in any order.
    pub is_hashed: bool,
}

pub(crate) fn is_gap(marked: &Value) -> bool {
    *marked == GAP
}

/// The name of a struct or a struct variant. A struct with `flatten` passes for a map.
pub(crate) fn name_of(marked: &Value) -> Option<&str> {
    match marked {
        Value::Map(entries) => entries.first().filter(|(key, _)| is_gap(key))?.1.as_str(),
        Value::StructVariant(name, _) => Some(name),
        _ => None,
    }
}

/// The tree without the marks.
pub(crate) fn plain(marked: &Value) -> Value {
    match marked {
        Value::Some(content) => Value::Some(Box::new(plain(content))),
        Value::Array(items) => Value::Array(items.iter().map(plain).collect()),
        Value::Variant(name, fields) => {
            Value::Variant(name.clone(), fields.iter().map(plain).collect())
        }
        Value::Map(entries) => {
            let given = entries.iter().filter(|(key, value)| !is_gap(key) && !is_gap(value));
            Value::Map(given.map(|(key, value)| (plain(key), plain(value))).collect())
        }
        Value::StructVariant(name, fields) => {
            let given = fields.iter().filter(|(_, value)| !is_gap(value));
            let fields = given.map(|(label, value)| (label.clone(), plain(value)));
            Value::StructVariant(name.clone(), fields.collect())
        }
        scalar => scalar.clone(),
    }
}
