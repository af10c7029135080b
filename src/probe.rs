//! What a type says when it refuses input that this crate has made up, to learn something about it.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::de::{self, Expected};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Refusal {
    /// The probe itself has ended the reading.
    Stop,
    MissingField(&'static str),
    DuplicateField(&'static str),
    UnknownVariant(&'static [&'static str]),
    /// A sequence of this length is too short or too long.
    Length(usize),
    Other(String),
}

thread_local! {
    /// An untagged enum throws away the errors of its variants, which are the only clues to what
    /// it would accept. Serde makes errors without any context, so they are noted here.
    static CLUES: RefCell<Option<Vec<Refusal>>> = const { RefCell::new(None) };
}

/// Runs `work`, which must not panic, and gives the refusals in it that tell how to do better.
pub(crate) fn with_clues<T>(work: impl FnOnce() -> T) -> (T, Vec<Refusal>) {
    let outer = CLUES.replace(Some(Vec::new()));
    (work(), CLUES.replace(outer).unwrap_or_default())
}

impl Refusal {
    fn noted(self) -> Self {
        let _ = CLUES.try_with(|clues| clues.borrow_mut().as_mut().map(|it| it.push(self.clone())));
        self
    }
}

impl de::Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Refusal::Other(message.to_string())
    }

    fn invalid_length(length: usize, _: &dyn Expected) -> Self {
        Refusal::Length(length).noted()
    }

    fn unknown_variant(_: &str, names: &'static [&'static str]) -> Self {
        Refusal::UnknownVariant(names).noted()
    }

    fn missing_field(name: &'static str) -> Self {
        Refusal::MissingField(name).noted()
    }

    fn duplicate_field(name: &'static str) -> Self {
        Refusal::DuplicateField(name)
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Refusal::Stop => f.write_str("the value was not read"),
            Refusal::MissingField(name) => write!(f, "missing field `{name}`"),
            Refusal::DuplicateField(name) => write!(f, "duplicate field `{name}`"),
            Refusal::UnknownVariant(_) => f.write_str("unknown variant"),
            Refusal::Length(length) => write!(f, "invalid length {length}"),
            Refusal::Other(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Refusal {}
