//! Makes a `Value` of a tree, and so of any `Serialize`.

use serde::Serialize;

use super::{Entries, Form, Kind, Node, Order, Recorder, Tree};
use crate::error::Result;
use crate::limits::{Guard, Limits};
use crate::value::Value;

/// Turns `value` into a tree. Structs become maps, and newtypes their content.
pub fn to_value<T: Serialize>(value: T) -> Result<Value> {
    to_value_within(&value, &Guard::new(Limits::new()))
}

pub(crate) fn to_value_within<T: Serialize + ?Sized>(value: &T, guard: &Guard) -> Result<Value> {
    Recorder::new(*guard).record(value).map(Tree::into_value)
}

impl Tree {
    fn into_value(self) -> Value {
        self.root().to_value()
    }
}

impl Node<'_> {
    /// A copy that the node's own type can be read from.
    #[inline]
    pub fn to_value(self) -> Value {
        // From the last node to the first, as recursion could outgrow the stack.
        let mut done = Vec::new();
        for node in self.all().rev() {
            let mut parts = done.split_off(done.len() - node.children().count());
            parts.reverse();
            done.push(node.value_of(parts));
        }
        done.pop().unwrap_or_default()
    }

    /// `parts` are the values of its children.
    #[inline]
    pub fn value_of(self, mut parts: Vec<Value>) -> Value {
        let fields = |parts: Vec<Value>| {
            let given = self.fields().zip(parts).filter(|(field, _)| !field.value.is_skipped());
            given.map(|(field, value)| (field.label.into(), value)).collect()
        };
        match *self.kind() {
            Kind::Bool(value) => value.into(),
            Kind::Char(_) | Kind::String(_) | Kind::Opaque(_) => self.text().into(),
            Kind::Bytes(_) => Value::Bytes(self.bytes().to_vec()),
            Kind::Some => Value::some(parts.pop().unwrap_or_default()),
            // Otherwise two equal sets could give values that differ.
            Kind::List(Order::Hashed, _) => {
                parts.sort_by_cached_key(Value::rank);
                Value::Array(parts)
            }
            Kind::List(..) | Kind::Tuple | Kind::Struct { form: Form::Tuple, .. } => {
                Value::Array(parts)
            }
            Kind::Map(_, entries) => {
                let mut parts = parts.into_iter();
                let mut pairs = std::iter::from_fn(|| parts.next().zip(parts.next()));
                let Entries::Variant(payload) = entries else { return Value::map(pairs.collect()) };
                pairs.next().map_or(Value::Null, |(name, fields)| payload.variant(name, fields))
            }
            Kind::Struct { form: Form::Named, .. } => Value::map(fields(parts)),
            Kind::Struct { .. } => parts.pop().unwrap_or_default(),
            Kind::Variant { name, form, .. } => match form {
                Form::Unit => name.into(),
                // Otherwise it would pass for a newtype variant.
                Form::Tuple if parts.len() == 1 => {
                    Value::Map(vec![(name.into(), Value::Array(parts))])
                }
                Form::Newtype | Form::Tuple => Value::variant(name.into(), parts),
                Form::Named => Value::struct_variant(name.into(), fields(parts)),
            },
            _ => self.number().map_or(Value::Null, Value::Number),
        }
    }
}
