//! A `Value` that also tells structs and variants from maps, knows of skipped fields, and has hash
//! maps and hash sets in a fixed order.

use crate::tree::{Entries, Form, Kind, Node, Order};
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
    let (of, is_hashed) = (|node| value(node, has_marks), node.order() == Order::Hashed);
    let parts =
        || if is_hashed { node.sorted() } else { node.children().collect() }.into_iter().map(of);
    let fields = node.fields().filter(|field| has_marks || !field.value.is_skipped());
    let fields = fields.map(|field| (field.label.to_owned(), of(field.value)));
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
            let mark = has_marks.then(|| (GAP, name.into()));
            Value::Map(mark.into_iter().chain(fields.map(|it| (it.0.into(), it.1))).collect())
        }
        Kind::Variant { name, form: Form::Named, .. } => {
            Value::StructVariant(name.into(), fields.collect())
        }
        // A tuple variant of one field would pass for a newtype variant.
        Kind::Variant { name, form, .. }
            if form == Form::Newtype || node.children().count() > 1 =>
        {
            Value::Variant(name.into(), parts().collect())
        }
        Kind::Variant { name, form: Form::Tuple, .. } => {
            Value::Map(vec![(name.into(), Value::Array(parts().collect()))])
        }
        _ => node.to_value(),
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
