//! The errors that `Serialize` and `Deserialize` implementations raise.

use std::fmt::{self, Display};

use serde::de::{Expected, Unexpected};

use super::{Error, Kind, Quote, list_of};
use crate::probe::{Refusal, log};
use crate::scalar::Scalar;
use crate::serde_internals::{Expecting, Holder};
use crate::spelling::{self, Meaning};

const UNTYPED: &str = "inside `flatten`, `untagged` and tagged enums";
const USE_LABELS: &str = ": write labelled fields in braces";

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Error::data(message.to_string())
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Error::data(message.to_string()).logged(&|| Refusal::Other(message.to_string()))
    }

    #[cold]
    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        let plain = || Error::data(format!("invalid type: {}, expected {expected}", Found(found)));
        let error = match (found, Expecting::of(&expected)) {
            (Unexpected::Str(text), Expecting::Borrowed(Scalar::String)) => {
                let what = "has an escape, so `&str` cannot borrow it; use `String` or `Cow<str>`";
                Error::new(Kind::NotBorrowed, format!("{} {what}", Quote(text)))
            }
            (Unexpected::Bytes(_), Expecting::Borrowed(Scalar::Bytes)) => {
                Error::data("`&[u8]` cannot borrow these bytes; use an owned buffer or `Cow<[u8]>`")
            }
            (Unexpected::NewtypeStruct, Expecting::JsonValue) => Error::raw_json(),
            (Unexpected::Other(what), Expecting::Buffer) if what.ends_with("128") => {
                Error::data(format!("serde holds no 128-bit integers {UNTYPED}: found {what}"))
            }
            (
                Unexpected::Unsigned(_)
                | Unexpected::Signed(_)
                | Unexpected::Float(_)
                | Unexpected::Bool(_),
                Expecting::Tag,
            ) => Error::data(unquoted_tag(found)),
            (Unexpected::Unsigned(_) | Unexpected::Float(_) | Unexpected::Bool(_), _)
                if expected.contains("string") =>
            {
                plain().hint(format!("{UNTYPED}, quote a string that looks like another value"))
            }
            _ if expected == "a tuple of size 1" => {
                plain().hint(format!("{UNTYPED}, `(x,)` is `x` itself; a tuple of one is `[x]`"))
            }
            _ => plain(),
        };
        error.logged(&|| Refusal::of_type(found, &expected))
    }

    #[cold]
    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        let is_integer = Scalar::from_word(&expected).and_then(Scalar::bounds).is_some();
        let message = match found {
            Unexpected::Unsigned(n) if is_integer => format!("{n} is out of range for {expected}"),
            Unexpected::Signed(n) if is_integer => format!("{n} is out of range for {expected}"),
            _ if Expecting::of(&expected) == Expecting::Tag => unquoted_tag(found),
            _ => format!("invalid value: {}, expected {expected}", Found(found)),
        };
        Error::data(message).logged(&|| Refusal::Value(found.into(), expected.clone()))
    }

    #[cold]
    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        let (kind, message) = match Expecting::of(&expected) {
            Expecting::Fewer(taken) => {
                (Kind::TooMany, format!("too many items: expected {taken}, found {length}"))
            }
            Expecting::Fields(_, Holder::Struct(_) | Holder::Variant(..)) => (
                Kind::TooFew(length),
                format!("missing field: expected {expected}, found {length}"),
            ),
            _ => (Kind::TooFew(length), format!("invalid length {length}, expected {expected}")),
        };
        Error::new(kind, message).logged(&|| Refusal::Length(length, expected.clone()))
    }

    #[cold]
    fn unknown_variant(spelling: &str, names: &'static [&'static str]) -> Self {
        let message = format!("unknown variant {}", Quote(spelling));
        // Where the reader sees the names, it has already resolved a loose spelling.
        let error = match spelling::meaning(spelling, names) {
            Meaning::One(index) => Error::data(format!(
                "{message}; {UNTYPED} it must be spelled exactly: {}",
                Quote(names[index])
            )),
            _ => Error::data(message).choices("variants", spelling, names),
        };
        error.logged(&|| Refusal::UnknownVariant(spelling.to_owned(), names))
    }

    #[cold]
    fn unknown_field(label: &str, names: &'static [&'static str]) -> Self {
        let error = Error::data(format!("unknown field {}", Quote(label)));
        error
            .choices("fields", label, names)
            .logged(&|| Refusal::UnknownField(label.to_owned(), names))
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        let error = Error::new(Kind::MissingField(name), format!("missing field {}", Quote(name)));
        error.logged(&|| Refusal::MissingField(name))
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        let error = Error::new(Kind::DuplicateField, format!("duplicate field {}", Quote(name)));
        error.logged(&|| Refusal::DuplicateField(name))
    }
}

impl Error {
    fn logged(self, refusal: &dyn Fn() -> Refusal) -> Self {
        log::add(refusal, Some(&self));
        self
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

    /// Says what to type in the place of fields by position. `is_whole` if no more are needed.
    pub(crate) fn needs_labels(mut self, entries: &[String], is_whole: bool) -> Self {
        if !self.asks_for_labels() {
            self.0.message += USE_LABELS;
        }
        if !entries.is_empty() {
            let rest = if is_whole { "" } else { ", …" };
            self.0.message += &format!(": `{{{}{rest}}}`", entries.join(" "));
        }
        self
    }

    pub(crate) fn asks_for_labels(&self) -> bool {
        self.0.message.contains(USE_LABELS)
    }

    pub(crate) fn raw_json() -> Self {
        Error::data("serde_json's `RawValue` works with serde_json alone")
            .hint("use `serde_json::Value` in its place, or make this value with serde_json")
    }

    pub(crate) fn ambiguous_variant(spelling: &str, names: &[&str], fits: &[usize]) -> Self {
        let fits: Vec<&str> = fits.iter().map(|&index| names[index]).collect();
        Error::data(format!("{} fits several variants: {}", Quote(spelling), list_of(&fits)))
            .hint("spell it exactly")
    }
}

fn unquoted_tag(found: Unexpected) -> String {
    format!("{found} is no variant's name; {UNTYPED}, quote the tag")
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
