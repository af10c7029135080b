//! The errors that `Serialize` and `Deserialize` implementations raise.

use std::fmt::{self, Display};

use serde::de::{Expected, Unexpected};

use super::{Error, Kind, Quote, list_of};
use crate::spelling::{self, Meaning};

const UNTYPED: &str = "inside `flatten`, `untagged` and tagged enums";

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Error::data(message.to_string())
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Error::from_message(message.to_string())
    }

    #[cold]
    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let error = Error::data(format!("invalid type: {}, expected {expected}", Found(found)));
        let expected = expected.to_string();
        match found {
            Unexpected::Str(text) if expected == "a borrowed string" => Error::data(format!(
                "{} has an escape, so `&str` cannot borrow it; use `String` or `Cow<str>`",
                Quote(text)
            )),
            Unexpected::Bytes(_) if expected == "a borrowed byte array" => {
                Error::data("`&[u8]` cannot borrow these bytes; use an owned buffer or `Cow<[u8]>`")
            }
            Unexpected::Other(what) if what.ends_with("128") && expected == "any value" => {
                Error::data(format!("serde holds no 128-bit integers {UNTYPED}: found {what}"))
            }
            Unexpected::Unsigned(_) | Unexpected::Float(_) | Unexpected::Bool(_)
                if expected.contains("string") =>
            {
                error.hint(format!("{UNTYPED}, quote a string that looks like another value"))
            }
            _ => error,
        }
    }

    #[cold]
    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Error::data(format!("invalid value: {}, expected {expected}", Found(found)))
    }

    #[cold]
    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        // Serde's buffer words it so when items are left over.
        if let Some(taken) = expected.strip_suffix(" in sequence") {
            let message = format!("too many items: expected {taken}, found {length}");
            return Error::new(Kind::TooMany, message);
        }
        let is_struct = expected.starts_with("struct ") || expected.starts_with("tuple ");
        let message = if is_struct {
            format!("missing field: expected {expected}, found {length}")
        } else {
            format!("invalid length {length}, expected {expected}")
        };
        Error::new(Kind::TooFew(length), message)
    }

    #[cold]
    fn unknown_variant(spelling: &str, names: &'static [&'static str]) -> Self {
        let message = format!("unknown variant {}", Quote(spelling));
        // Where the reader sees the names, it has already resolved a loose spelling.
        match spelling::meaning(spelling, names) {
            Meaning::One(index) => Error::data(format!(
                "{message}; {UNTYPED} it must be spelled exactly: {}",
                Quote(names[index])
            )),
            _ => Error::data(message).choices("variants", spelling, names),
        }
    }

    #[cold]
    fn unknown_field(label: &str, names: &'static [&'static str]) -> Self {
        Error::data(format!("unknown field {}", Quote(label))).choices("fields", label, names)
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        Error::new(Kind::MissingField(name), format!("missing field {}", Quote(name)))
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        Error::new(Kind::DuplicateField, format!("duplicate field {}", Quote(name)))
    }
}

impl Error {
    fn from_message(message: String) -> Self {
        let is_untagged = message.starts_with("data did not match any variant of untagged enum");
        let error = Error::data(message);
        if is_untagged {
            return error.hint(
                "inside an untagged enum, variants must be spelled exactly and structs need labels",
            );
        }
        error
    }

    /// Hints at the name that `typo` is nearest to, and lists the names that there are.
    pub(crate) fn choices(mut self, plural: &str, typo: &str, names: &[&str]) -> Self {
        if let Some(name) = spelling::nearest(typo, names.iter().copied()) {
            self = self.hint(format!("did you mean {}?", Quote(name)));
        }
        match names {
            [] => self.hint(format!("there are no {plural}")),
            _ => self.hint(format!("the {plural} are {}", list_of(names))),
        }
    }

    pub(crate) fn ambiguous_variant(spelling: &str, names: &[&str], fits: &[usize]) -> Self {
        let fits: Vec<&str> = fits.iter().map(|&index| names[index]).collect();
        Error::data(format!("{} fits several variants: {}", Quote(spelling), list_of(&fits)))
            .hint("spell it exactly")
    }
}

/// Serde's account of a value, in this language's terms and of bounded length.
struct Found<'a>(Unexpected<'a>);

impl Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Unexpected::Str(text) => write!(f, "string {}", Quote(text)),
            Unexpected::Unit => f.write_str("null"),
            other => other.fmt(f),
        }
    }
}
