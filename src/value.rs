//! [`Value`], for when there is no type to read into. The paths are those of serde_json.

mod convert;
mod de;
mod deserializer;
mod equality;
mod index;
mod json;
mod map;
mod number;
mod object;
mod ser;

use serde::de::{DeserializeOwned, Unexpected};

pub(crate) use self::de::{NAME, POISON};
pub use self::index::ValueIndex;
pub use self::map::Map;
pub use self::number::Number;
pub(crate) use self::number::visit_number;
pub use self::object::{Entry, Object};
pub(crate) use self::ser::{Payload, VariantName};
use crate::error::Result;
use crate::lexer::number::untyped;
use crate::serde_internals::JSON_NUMBER;
use crate::spelling::is_word;
pub use crate::tree::to_value;

static NULL: Value = Value::Null;

/// Any value, for when there is no type to read into. It prints as the language, and `{:#}` prints
/// it in the pretty style.
///
/// ```
/// use lowertest::Value;
///
/// let value: Value = lowertest::from_str("{shape: (Rect 1 2) tags: [a b]}")?;
/// assert_eq!(value["shape"], Value::Variant("Rect".into(), vec![1.into(), 2.into()]));
/// assert_eq!(value["tags"][1], "b");
/// assert_eq!(value.to_string(), r#"{shape: (Rect 1 2) tags: ["a" "b"]}"#);
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// Unlike serde_json's, it keeps variants apart from maps, and has bytes, 128-bit integers and keys
/// of any kind. Entries keep their order, but equality ignores it. `NaN` equals itself.
///
/// A map is a list of entries, so `value[key]` takes time in proportion to their number. Build a
/// large one with `collect` or [`to_value`]. Reading and writing [limit the depth](crate::Limits),
/// but `clone`, `==`, `Debug` and dropping do not: as with serde_json's, a value that your code
/// nests thousands of levels deep overflows the stack.
///
/// Short forms that need a type are lost on the way to a `Value`, and it does not record newtypes.
/// So read fixtures straight into your own types, and write them with
/// [`to_string_terse`](crate::to_string_terse).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// `null`, `()`, or a struct without fields.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// An integer of up to 128 bits, or a float.
    Number(Number),
    /// A string, a char, or a variant without fields.
    String(String),
    /// `b"…"`.
    Bytes(Vec<u8>),
    /// A list, a tuple or a tuple struct.
    Array(Vec<Value>),
    /// A map, or a struct with named fields.
    Map(Vec<(Value, Value)>),
    /// `(Name field …)`.
    Variant(String, Vec<Value>),
    /// `(Name label: value …)`.
    StructVariant(String, Vec<(String, Value)>),
    /// A `Some` whose content would otherwise pass for `None`. Only
    /// [`to_value`] makes one.
    Some(Box<Value>),
}

/// Reads a type from a tree.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    T::deserialize(value)
}

impl Value {
    /// Makes a [`Value::Map`], as serde_json's variant of this name does. It is no pattern: to look
    /// at a value, use [`Value::as_object`].
    #[allow(non_snake_case)]
    pub fn Object(map: Map) -> Value {
        map.into()
    }

    /// Takes the value out, and leaves `null`.
    pub fn take(&mut self) -> Value {
        std::mem::take(self)
    }

    /// Whether this is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }

    /// Whether this is `true` or `false`.
    pub fn is_boolean(&self) -> bool {
        self.as_bool().is_some()
    }

    /// Whether this is a string.
    pub fn is_string(&self) -> bool {
        self.as_str().is_some()
    }

    /// Whether this is an array.
    pub fn is_array(&self) -> bool {
        self.as_array().is_some()
    }

    /// Whether this is a map whose keys are all strings.
    pub fn is_object(&self) -> bool {
        self.as_object().is_some()
    }

    /// Whether this is a number.
    pub fn is_number(&self) -> bool {
        self.as_number().is_some()
    }

    /// Whether this is an integer that fits a `u64`.
    pub fn is_u64(&self) -> bool {
        self.as_u64().is_some()
    }

    /// Whether this is an integer that fits an `i64`.
    pub fn is_i64(&self) -> bool {
        self.as_i64().is_some()
    }

    /// Whether this is a float, and no integer.
    pub fn is_f64(&self) -> bool {
        self.as_number().is_some_and(Number::is_f64)
    }

    /// `()`, if this is `null`.
    pub fn as_null(&self) -> Option<()> {
        self.is_null().then_some(())
    }

    /// The bool, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(value) = self { Some(*value) } else { None }
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Value::String(text) = self { Some(text) } else { None }
    }

    /// The items, if this is an array.
    pub fn as_array(&self) -> Option<&Vec<Value>> {
        if let Value::Array(items) = self { Some(items) } else { None }
    }

    /// The items, if this is an array.
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Value>> {
        if let Value::Array(items) = self { Some(items) } else { None }
    }

    /// The entries, if this is a map whose keys are all strings.
    pub fn as_object(&self) -> Option<&dyn Object> {
        match self {
            Value::Map(entries) if has_labels(entries) => Some(entries),
            _ => None,
        }
    }

    /// The entries, if this is a map whose keys are all strings.
    pub fn as_object_mut(&mut self) -> Option<&mut dyn Object> {
        match self {
            Value::Map(entries) if has_labels(entries) => Some(entries),
            _ => None,
        }
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Number> {
        if let Value::Number(number) = self { Some(number) } else { None }
    }

    /// The number, if this is an integer that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_number()?.as_u64()
    }

    /// The number, if this is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// The nearest float, if this is a number.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number()?.as_f64()
    }
}

impl Value {
    fn unexpected(&self) -> Unexpected<'_> {
        match self {
            Value::Null => Unexpected::Unit,
            Value::Bool(value) => Unexpected::Bool(*value),
            Value::Number(_) => Unexpected::Other("number"),
            Value::String(text) => Unexpected::Str(text),
            Value::Bytes(bytes) => Unexpected::Bytes(bytes),
            Value::Array(_) => Unexpected::Seq,
            Value::Map(_) => Unexpected::Map,
            Value::Variant(..) | Value::StructVariant(..) => Unexpected::Enum,
            Value::Some(_) => Unexpected::Option,
        }
    }
}

/// Constructors that give what the labelled text of the same value would be read as.
impl Value {
    pub(crate) fn some(content: Value) -> Value {
        match content {
            Value::Null | Value::Some(_) => Value::Some(Box::new(content)),
            _ => content,
        }
    }

    pub(crate) fn map(entries: Vec<(Value, Value)>) -> Value {
        match entries.as_slice() {
            [(key, Value::String(digits))] if key == JSON_NUMBER => match untyped(digits) {
                Ok(number) => Value::Number(Number(number)),
                Err(_) => Value::Map(entries),
            },
            _ => Value::Map(entries),
        }
    }

    pub(crate) fn variant(name: String, fields: Vec<Value>) -> Value {
        if is_word(&name) && !fields.is_empty() {
            return Value::Variant(name, fields);
        }
        let payload = <[Value; 1]>::try_from(fields).map_or_else(Value::Array, |[only]| only);
        Value::Map(vec![(name.into(), payload)])
    }

    pub(crate) fn struct_variant(name: String, entries: Vec<(Value, Value)>) -> Value {
        if !is_word(&name) || entries.is_empty() || !has_labels(&entries) {
            return Value::Map(vec![(name.into(), Value::Map(entries))]);
        }
        let fields = entries.into_iter().filter_map(|entry| match entry {
            (Value::String(label), value) => Some((label, value)),
            _ => None,
        });
        Value::StructVariant(name, fields.collect())
    }
}

fn has_labels(entries: &[(Value, Value)]) -> bool {
    entries.iter().all(|(key, _)| key.is_string())
}
