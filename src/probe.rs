//! What a type says when it refuses input that this crate has made up, to learn something about it.

mod learner;
pub(crate) mod log;
pub(crate) mod script;

use std::fmt::{self, Display};

use serde::de::{self, Expected, Unexpected};

pub(crate) use self::learner::{
    Enum, Field, Fields, Form, Learner, PlaceId, ROOT, Start, Tagging, Types,
};

/// A name that no field or variant has.
pub(crate) const STRANGER: &str = "\u{0}no such name";

/// A key that no struct takes, so its refusal shows that all before it was read.
const LAST_KEY: f64 = -0.123_456_789;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Refusal {
    /// The probe itself has ended the reading, or all of it was taken.
    Stop,
    MissingField(&'static str),
    DuplicateField(&'static str),
    /// What was given, and the names that there are.
    UnknownField(String, &'static [&'static str]),
    UnknownVariant(String, &'static [&'static str]),
    /// A sequence of this length is too short or too long for what is expected.
    Length(usize, String),
    /// What was found, and what was expected.
    Type(Found, String),
    Value(Found, String),
    Other(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Found {
    Newtype,
    Option,
    Other(String),
}

impl Refusal {
    pub(crate) fn of_type(found: Unexpected, expected: &dyn Display) -> Self {
        match found {
            Unexpected::Float(LAST_KEY) => Refusal::Stop,
            _ => Refusal::Type(found.into(), expected.to_string()),
        }
    }

    fn mismatch(&self) -> Option<(&Found, &str)> {
        match self {
            Refusal::Type(found, expected) | Refusal::Value(found, expected) => {
                Some((found, expected))
            }
            _ => None,
        }
    }

    /// Whether a type's own code has refused a value of the right kind.
    pub(crate) fn is_validation(&self) -> bool {
        matches!(self, Refusal::Value(..) | Refusal::Other(_))
    }

    fn logged(self) -> Self {
        log::add(&|| self.clone(), None);
        self
    }
}

impl de::Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Refusal::Other(message.to_string()).logged()
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        Refusal::of_type(found, &expected).logged()
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Refusal::Value(found.into(), expected.to_string()).logged()
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Refusal::Length(length, expected.to_string()).logged()
    }

    fn unknown_variant(name: &str, names: &'static [&'static str]) -> Self {
        Refusal::UnknownVariant(name.to_owned(), names).logged()
    }

    fn unknown_field(label: &str, names: &'static [&'static str]) -> Self {
        Refusal::UnknownField(label.to_owned(), names).logged()
    }

    fn missing_field(name: &'static str) -> Self {
        Refusal::MissingField(name).logged()
    }

    fn duplicate_field(name: &'static str) -> Self {
        Refusal::DuplicateField(name).logged()
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Refusal::Stop => f.write_str("the value was not read"),
            Refusal::MissingField(name) => write!(f, "missing field `{name}`"),
            Refusal::DuplicateField(name) => write!(f, "duplicate field `{name}`"),
            Refusal::UnknownField(..) => f.write_str("unknown field"),
            Refusal::UnknownVariant(..) => f.write_str("unknown variant"),
            Refusal::Length(length, _) => write!(f, "invalid length {length}"),
            Refusal::Type(found, wanted) => write!(f, "invalid type: {found}, expected {wanted}"),
            Refusal::Value(found, wanted) => write!(f, "invalid value: {found}, expected {wanted}"),
            Refusal::Other(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Refusal {}

impl From<Unexpected<'_>> for Found {
    fn from(found: Unexpected) -> Self {
        match found {
            Unexpected::NewtypeStruct => Found::Newtype,
            Unexpected::Option => Found::Option,
            other => Found::Other(other.to_string()),
        }
    }
}

impl Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Found::Newtype => Unexpected::NewtypeStruct.fmt(f),
            Found::Option => Unexpected::Option.fmt(f),
            Found::Other(other) => f.write_str(other),
        }
    }
}
