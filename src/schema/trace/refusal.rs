//! What a type says when it does not accept a script.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::de::{self, Expected};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Refusal {
    /// The run has reached its mark, or a limit.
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
    static CLUES: RefCell<Vec<Refusal>> = const { RefCell::new(Vec::new()) };
}

impl Refusal {
    /// The refusals since the last call that tell how to do better.
    pub fn take_clues() -> Vec<Refusal> {
        CLUES.take()
    }

    fn noted(self) -> Self {
        CLUES.with_borrow_mut(|clues| clues.push(self.clone()));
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
