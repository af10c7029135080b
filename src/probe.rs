//! What a type says when it refuses input that this crate has made up, to learn something about it.

mod learner;
pub(crate) mod script;

use std::cell::RefCell;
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
    UnknownField(&'static [&'static str]),
    UnknownVariant(&'static [&'static str]),
    /// A sequence of this length is too short or too long for what is expected.
    Length(usize, String),
    /// What was found, and what was expected.
    Type(Found, String),
    Other(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Found {
    Newtype,
    Option,
    Other(String),
}

thread_local! {
    /// An untagged enum throws away the errors of its variants, which are the only clues to what
    /// it would accept. Serde makes errors without any context, so they are noted here.
    static CLUES: RefCell<Option<Vec<Refusal>>> = const { RefCell::new(None) };
}

/// Runs `work`, which must not panic, and gives all the refusals in it.
pub(crate) fn with_clues<T>(work: impl FnOnce() -> T) -> (T, Vec<Refusal>) {
    let outer = CLUES.replace(Some(Vec::new()));
    (work(), CLUES.replace(outer).unwrap_or_default())
}

/// How many there are so far.
pub(crate) fn clue_count() -> usize {
    CLUES.with_borrow(|clues| clues.as_ref().map_or(0, Vec::len))
}

/// For an error of another type: makes its like, which notes itself, if clues are wanted.
pub(crate) fn note(refusal: &dyn Fn() -> Refusal) {
    if CLUES.try_with(|clues| clues.borrow().is_some()) == Ok(true) {
        refusal();
    }
}

impl Refusal {
    fn noted(self) -> Self {
        let _ = CLUES.try_with(|clues| clues.borrow_mut().as_mut().map(|it| it.push(self.clone())));
        self
    }
}

impl de::Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Refusal::Other(message.to_string()).noted()
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Float(LAST_KEY) => return Refusal::Stop.noted(),
            Unexpected::NewtypeStruct => Found::Newtype,
            Unexpected::Option => Found::Option,
            other => Found::Other(other.to_string()),
        };
        Refusal::Type(found, expected.to_string()).noted()
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Refusal::Length(length, expected.to_string()).noted()
    }

    fn unknown_variant(_: &str, names: &'static [&'static str]) -> Self {
        Refusal::UnknownVariant(names).noted()
    }

    fn unknown_field(_: &str, names: &'static [&'static str]) -> Self {
        Refusal::UnknownField(names).noted()
    }

    fn missing_field(name: &'static str) -> Self {
        Refusal::MissingField(name).noted()
    }

    fn duplicate_field(name: &'static str) -> Self {
        Refusal::DuplicateField(name).noted()
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Refusal::Stop => f.write_str("the value was not read"),
            Refusal::MissingField(name) => write!(f, "missing field `{name}`"),
            Refusal::DuplicateField(name) => write!(f, "duplicate field `{name}`"),
            Refusal::UnknownField(_) => f.write_str("unknown field"),
            Refusal::UnknownVariant(_) => f.write_str("unknown variant"),
            Refusal::Length(length, _) => write!(f, "invalid length {length}"),
            Refusal::Type(found, expected) => {
                let found = match found {
                    Found::Newtype => "newtype struct",
                    Found::Option => "Option value",
                    Found::Other(other) => other,
                };
                write!(f, "invalid type: {found}, expected {expected}")
            }
            Refusal::Other(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Refusal {}
