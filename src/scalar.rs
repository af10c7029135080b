//! The types of serde's data model that have no parts.

use serde::{Deserialize, Deserializer};

use crate::lexer::number::{Integer, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Bool,
    I8,
    I16,
    I32,
    I64,
    I128,
    Isize,
    U8,
    U16,
    U32,
    U64,
    U128,
    Usize,
    F32,
    F64,
    Char,
    String,
    Bytes,
}

impl Scalar {
    /// In the order of declaration, each with its word in a stored schema.
    const WORDS: [(Scalar, &str); 18] = [
        (Scalar::Bool, "bool"),
        (Scalar::I8, "i8"),
        (Scalar::I16, "i16"),
        (Scalar::I32, "i32"),
        (Scalar::I64, "i64"),
        (Scalar::I128, "i128"),
        (Scalar::Isize, "isize"),
        (Scalar::U8, "u8"),
        (Scalar::U16, "u16"),
        (Scalar::U32, "u32"),
        (Scalar::U64, "u64"),
        (Scalar::U128, "u128"),
        (Scalar::Usize, "usize"),
        (Scalar::F32, "f32"),
        (Scalar::F64, "f64"),
        (Scalar::Char, "char"),
        (Scalar::String, "string"),
        (Scalar::Bytes, "bytes"),
    ];

    pub fn word(self) -> &'static str {
        Scalar::WORDS[self as usize].1
    }

    pub fn from_word(word: &str) -> Option<Scalar> {
        Scalar::WORDS.iter().find(|entry| entry.1 == word).map(|entry| entry.0)
    }

    pub fn rust_name(self) -> &'static str {
        if self == Scalar::String { "String" } else { self.word() }
    }

    /// Serde passes `usize` and `isize` off as 64-bit integers; the type's name tells them apart.
    pub fn refined(self, type_name: &str) -> Scalar {
        match (self, type_name) {
            (Scalar::U64, "usize" | "NonZero<usize>") => Scalar::Usize,
            (Scalar::I64, "isize" | "NonZero<isize>") => Scalar::Isize,
            _ => self,
        }
    }

    /// Reads a number of this type. What is none is read as an `f64`.
    pub fn number<'de, D: Deserializer<'de>>(self, text: D) -> Result<Number, D::Error> {
        let integer = |integer: i128| Number::Integer(integer.into());
        match self {
            Scalar::I8 => i8::deserialize(text).map(|it| integer(it.into())),
            Scalar::I16 => i16::deserialize(text).map(|it| integer(it.into())),
            Scalar::I32 => i32::deserialize(text).map(|it| integer(it.into())),
            Scalar::I64 | Scalar::Isize => i64::deserialize(text).map(|it| integer(it.into())),
            Scalar::I128 => i128::deserialize(text).map(integer),
            Scalar::U8 => u8::deserialize(text).map(|it| integer(it.into())),
            Scalar::U16 => u16::deserialize(text).map(|it| integer(it.into())),
            Scalar::U32 => u32::deserialize(text).map(|it| integer(it.into())),
            Scalar::U64 | Scalar::Usize => u64::deserialize(text).map(|it| integer(it.into())),
            Scalar::U128 => {
                u128::deserialize(text).map(|it| Number::Integer(Integer::Unsigned(it)))
            }
            Scalar::F32 => f32::deserialize(text).map(|it| Number::Float(it.into())),
            _ => f64::deserialize(text).map(Number::Float),
        }
    }

    pub fn is_number(self) -> bool {
        self.bounds().is_some() || matches!(self, Scalar::F32 | Scalar::F64)
    }

    /// Whether a text that reads as both can mean the same.
    pub fn is_like(self, other: Scalar) -> bool {
        let is_text = |scalar| matches!(scalar, Scalar::Char | Scalar::String);
        self == other
            || (self.is_number() && other.is_number())
            || (is_text(self) && is_text(other))
    }

    /// Whether every text of this scalar reads as `new`, and means the same.
    pub fn widens_to(self, new: Scalar) -> bool {
        match (self.bounds(), new.bounds()) {
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            // Not `f32` to `f64`: `0.1` would be another number.
            _ => self == new || (self, new) == (Scalar::Char, Scalar::String),
        }
    }

    /// The least and the greatest value of an integer. A verdict must not depend on the machine,
    /// so the pointer-sized ones count as 64 bits wide.
    pub fn bounds(self) -> Option<(i128, u128)> {
        let signed = |bits: u32| Some((i128::MIN >> (128 - bits), u128::MAX >> (129 - bits)));
        let unsigned = |bits: u32| Some((0, u128::MAX >> (128 - bits)));
        match self {
            Scalar::I8 => signed(8),
            Scalar::I16 => signed(16),
            Scalar::I32 => signed(32),
            Scalar::I64 | Scalar::Isize => signed(64),
            Scalar::I128 => signed(128),
            Scalar::U8 => unsigned(8),
            Scalar::U16 => unsigned(16),
            Scalar::U32 => unsigned(32),
            Scalar::U64 | Scalar::Usize => unsigned(64),
            Scalar::U128 => unsigned(128),
            _ => None,
        }
    }
}
