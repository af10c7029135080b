//! The untyped tree.

mod build;
mod compare;
mod number;
pub(crate) mod outline;
mod serde_impls;
mod tree;

use std::ops::Index;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::build::to_value_within;
pub use self::number::Number;
pub(crate) use self::number::visit_number;
pub(crate) use self::serde_impls::{JSON_NUMBER, NAME, STRUCT_VARIANT, VARIANT};
use crate::error::Result;
use crate::limits::{Guard, Limits};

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
/// Entries keep their order, but equality ignores it. `NaN` equals itself.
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
    /// A `Some` whose content would otherwise pass for `None`. Only [`to_value`] makes one.
    Some(Box<Value>),
}

/// Turns `value` into a tree. Structs become maps, and newtypes their content.
pub fn to_value<T: Serialize>(value: T) -> Result<Value> {
    to_value_within(&value, &Guard::new(Limits::new()))
}

/// Reads a type from a tree.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    T::deserialize(value)
}

impl Value {
    /// The value for a key of a map, or for a label of a variant.
    pub fn get(&self, key: &str) -> Option<&Value> {
        match self {
            Value::Map(entries) => entries.iter().rfind(|(k, _)| k == key).map(|(_, value)| value),
            Value::StructVariant(_, fields) => {
                fields.iter().rfind(|(label, _)| label == key).map(|(_, value)| value)
            }
            _ => None,
        }
    }

    /// Whether this is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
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

static NULL: Value = Value::Null;

/// Gives `null` where there is no such key, as serde_json does.
impl Index<&str> for Value {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or(&NULL)
    }
}

/// An item of an array or a field of a variant. Gives `null` where there is none.
impl Index<usize> for Value {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        match self {
            Value::Array(items) | Value::Variant(_, items) => items.get(index).unwrap_or(&NULL),
            _ => &NULL,
        }
    }
}

macro_rules! from_and_equal_to {
    ($($variant:ident($content:ty): $($type:ty)*;)*) => {$($(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Value::$variant(value.into())
            }
        }

        impl PartialEq<$type> for Value {
            fn eq(&self, other: &$type) -> bool {
                let other: $content = (*other).into();
                matches!(self, Value::$variant(value) if *value == other)
            }
        }
    )*)*};
}

from_and_equal_to! {
    Bool(bool): bool;
    Number(Number): i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 usize f32 f64;
    String(&str): &str;
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Value::String(text)
    }
}

impl PartialEq<str> for Value {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == Some(other)
    }
}
