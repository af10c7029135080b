//! The numbers of the untyped tree.

use std::fmt;
use std::hash::{Hash, Hasher};

use serde::de::Visitor;
use serde::{Serialize, Serializer};

use crate::error::Result;
use crate::lexer::number::{Integer, Number as Exact};

/// An integer of up to 128 bits, or a float. The integer `1` and the float `1.0` differ.
#[derive(Clone, Copy)]
// A `u128` would otherwise pad every `Value`.
#[repr(Rust, packed(8))]
pub struct Number(pub(crate) Exact);

impl Number {
    /// The float, unless it is infinite or `NaN`, as in serde_json. `From` takes those too.
    pub fn from_f64(float: f64) -> Option<Number> {
        float.is_finite().then(|| float.into())
    }

    /// Whether this is an integer that fits.
    pub fn is_u64(&self) -> bool {
        self.as_u64().is_some()
    }

    /// Whether this is an integer that fits.
    pub fn is_i64(&self) -> bool {
        self.as_i64().is_some()
    }

    /// Whether this is a float, and no integer.
    pub fn is_f64(&self) -> bool {
        self.identity().is_err()
    }

    /// The number, if it is an integer that fits.
    pub fn as_u128(&self) -> Option<u128> {
        if let Exact::Integer(integer) = self.0 { integer.narrowed() } else { None }
    }

    /// The number, if it is an integer that fits.
    pub fn as_i128(&self) -> Option<i128> {
        if let Exact::Integer(integer) = self.0 { integer.narrowed() } else { None }
    }

    /// The number, if it is an integer that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_u128()?.try_into().ok()
    }

    /// The number, if it is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// The nearest float. There always is one; the `Option` is as in serde_json.
    pub fn as_f64(&self) -> Option<f64> {
        Some(match self.0 {
            Exact::Integer(Integer::Unsigned(value)) => value as f64,
            Exact::Integer(Integer::Negative(value)) => value as f64,
            Exact::Float(value) => value,
        })
    }

    /// Both zeros are one float, and so are all `NaN`s.
    fn identity(&self) -> std::result::Result<Integer, u64> {
        // Older compilers match a packed field only once it is copied.
        let exact = self.0;
        match exact {
            Exact::Integer(integer) => Ok(integer),
            Exact::Float(float) if float.is_nan() => Err(f64::NAN.to_bits()),
            Exact::Float(float) => Err((float + 0.0).to_bits()),
        }
    }
}

/// Shows `number` in 64 bits where it fits, since not every visitor knows 128.
pub(crate) fn visit_number<'de, V: Visitor<'de>>(number: Exact, visitor: V) -> Result<V::Value> {
    match number {
        Exact::Float(float) => visitor.visit_f64(float),
        Exact::Integer(Integer::Unsigned(wide)) => match u64::try_from(wide) {
            Ok(narrow) => visitor.visit_u64(narrow),
            Err(_) => visitor.visit_u128(wide),
        },
        Exact::Integer(Integer::Negative(wide)) => match i64::try_from(wide) {
            Ok(narrow) => visitor.visit_i64(narrow),
            Err(_) => visitor.visit_i128(wide),
        },
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let integer = match self.0 {
            Exact::Float(float) => return serializer.serialize_f64(float),
            Exact::Integer(integer) => integer,
        };
        match (integer.narrowed(), integer.narrowed(), integer) {
            (Some(narrow), _, _) => serializer.serialize_u64(narrow),
            (_, Some(narrow), _) => serializer.serialize_i64(narrow),
            (_, _, Integer::Unsigned(wide)) => serializer.serialize_u128(wide),
            (_, _, Integer::Negative(wide)) => serializer.serialize_i128(wide),
        }
    }
}

macro_rules! from_integers {
    ($($type:ty)*, as $wide:ty: $make:expr) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Number(Exact::Integer($make(value as $wide)))
            }
        }
    )*};
}

from_integers!(u8 u16 u32 u64 u128 usize, as u128: Integer::Unsigned);
from_integers!(i8 i16 i32 i64 i128 isize, as i128: Integer::from);

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Number(Exact::Float(value))
    }
}

/// Keeps the digits that the `f32` prints with, so that `0.1` stays `0.1`.
impl From<f32> for Number {
    fn from(value: f32) -> Self {
        let as_printed = zmij::Buffer::new().format(value).parse::<f64>().ok();
        as_printed.filter(|&wide| wide as f32 == value).unwrap_or(value.into()).into()
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Exact::Integer(Integer::Unsigned(value)) => value.fmt(f),
            Exact::Integer(Integer::Negative(value)) => value.fmt(f),
            Exact::Float(value) => f.pad(zmij::Buffer::new().format(value)),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
