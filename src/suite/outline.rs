//! A `Value` that also tells structs and variants from maps, knows of skipped fields, and has hash
//! maps and hash sets in a fixed order.

use crate::tree::{Entries, Form, Kind, Node, Order};
use crate::value::Value;

/// No `Serialize` can make this. As a field's value it stands for one that `skip_serializing_if`
/// left out, and as a key it has the name of the struct.
const GAP: Value = Value::Variant(String::new(), Vec::new());

#[inline]
pub(super) fn of(node: Node) -> Value {
    let is_hashed = node.order() == Order::Hashed;
    let parts =
        || if is_hashed { node.sorted() } else { node.children().collect() }.into_iter().map(of);
    let fields = || node.fields().map(|field| (field.label, of(field.value)));
    match *node.kind() {
        Kind::Skipped => GAP,
        Kind::Some => Value::some(of(node.content())),
        Kind::Struct { form: Form::Newtype, .. } => of(node.content()),
        Kind::List(..) | Kind::Tuple | Kind::Struct { form: Form::Tuple, .. } => {
            Value::Array(parts().collect())
        }
        Kind::Map(_, Entries::Plain | Entries::Flattened) => {
            let mut parts = parts();
            Value::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
        }
        Kind::Struct { name, form: Form::Named } if node.json_digits().is_none() => {
            let entries = fields().map(|(label, value)| (label.into(), value));
            Value::Map([(GAP, name.into())].into_iter().chain(entries).collect())
        }
        Kind::Variant { name, form: Form::Named, .. } => Value::StructVariant(
            name.into(),
            fields().map(|(label, value)| (label.into(), value)).collect(),
        ),
        // Otherwise it would pass for a newtype variant.
        Kind::Variant { name, form: Form::Tuple, .. } if node.children().count() < 2 => {
            Value::Map(vec![(name.into(), Value::Array(parts().collect()))])
        }
        Kind::Variant { name, form: Form::Newtype | Form::Tuple, .. } => {
            Value::Variant(name.into(), parts().collect())
        }
        _ => node
            .json_digits()
            .and_then(|digits| digits.parse().ok())
            .unwrap_or_else(|| node.to_value()),
    }
}

#[inline]
pub(super) fn is_gap(marked: &Value) -> bool {
    *marked == GAP
}

/// The name of a struct or a struct variant. A struct with `flatten` passes for a map.
#[inline]
pub(super) fn name_of(marked: &Value) -> Option<&str> {
    match marked {
        Value::Map(entries) => entries.first().filter(|(key, _)| is_gap(key))?.1.as_str(),
        Value::StructVariant(name, _) => Some(name),
        _ => None,
    }
}

/// The tree without the marks.
#[inline]
pub(super) fn plain(marked: &Value) -> Value {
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
