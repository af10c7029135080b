//! A `Value` that also tells structs and variants from maps, knows of skipped fields, and has hash
//! maps and hash sets in a fixed order.

use crate::tree::{Form, Kind, Node, Order};
use crate::value::Value;

/// No `Serialize` can make this. As a field's value it stands for one that `skip_serializing_if`
/// left out, and as a key it has the name of the struct.
const GAP: Value = Value::Variant(String::new(), Vec::new());

#[inline]
pub(super) fn of(node: Node) -> Value {
    value(node, true)
}

/// The same without the marks.
#[inline]
pub(super) fn plain(node: Node) -> Value {
    value(node, false)
}

#[inline]
fn value(node: Node, has_marks: bool) -> Value {
    let parts =
        if node.order() == Order::Hashed { node.sorted() } else { node.children().collect() };
    let parts = Vec::from_iter(parts.into_iter().map(|part| value(part, has_marks)));
    let fields = |parts: Vec<Value>| {
        let all = node.fields().zip(parts).filter(|(it, _)| has_marks || !it.value.is_skipped());
        all.map(|(field, value)| (field.label.to_owned(), value))
    };
    match *node.kind() {
        Kind::Skipped => GAP,
        Kind::List(..) => Value::Array(parts),
        Kind::Struct { name, form: Form::Named } if has_marks && node.json_digits().is_none() => {
            let fields = fields(parts).map(|(label, value)| (label.into(), value));
            Value::Map([(GAP, name.into())].into_iter().chain(fields).collect())
        }
        // A path has no step for a variant, so it must not become a map, whatever its name is.
        Kind::Variant { name, form: Form::Named, .. } => {
            Value::StructVariant(name.into(), fields(parts).collect())
        }
        Kind::Variant { name, form, .. } if form == Form::Newtype || parts.len() > 1 => {
            Value::Variant(name.into(), parts)
        }
        _ => node.value_of(parts),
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
