//! Rust's values as trees, and comparisons between the two.

use std::borrow::Cow;

use super::object::distinct;
use super::{Number, Value};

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
    Number(Number): i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Number;
    String(&str): &str;
}

macro_rules! references_equal_to {
    ($($type:ty)*) => {$(
        impl PartialEq<$type> for &Value {
            fn eq(&self, other: &$type) -> bool {
                **self == *other
            }
        }

        impl PartialEq<$type> for &mut Value {
            fn eq(&self, other: &$type) -> bool {
                **self == *other
            }
        }
    )*};
}

references_equal_to!(bool i8 i16 i32 i64 isize u8 u16 u32 u64 usize f32 f64);

impl PartialEq<str> for Value {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == Some(other)
    }
}

impl PartialEq<String> for Value {
    fn eq(&self, other: &String) -> bool {
        self.as_str() == Some(other)
    }
}

// Numbers and bools have no such impl. It would be their second, and so would keep
// `assert_eq!(bytes, [])` from compiling in every crate that uses this one.
macro_rules! equal_to_value {
    ($($type:ty),*) => {$(
        impl PartialEq<Value> for $type {
            fn eq(&self, other: &Value) -> bool {
                other == self
            }
        }
    )*};
}

equal_to_value!(&str, String);

impl From<String> for Value {
    fn from(text: String) -> Self {
        Value::String(text)
    }
}

impl From<Cow<'_, str>> for Value {
    fn from(text: Cow<str>) -> Self {
        Value::String(text.into_owned())
    }
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Value::Null
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Value::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value> + Clone> From<&[T]> for Value {
    fn from(items: &[T]) -> Self {
        items.iter().cloned().collect()
    }
}

/// An array.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Value::Array(items.into_iter().map(Into::into).collect())
    }
}

/// A map. A key that comes again keeps its place and gets the later value.
impl<K: Into<String>, V: Into<Value>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(given: I) -> Self {
        Value::Map(distinct(given.into_iter().map(|(key, value)| (key.into(), value.into()))))
    }
}
