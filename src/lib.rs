//! A terse serde format for test fixtures.

#[macro_use]
mod macros;

mod cache;
mod check;
mod checked;
#[cfg(feature = "tokens")]
pub mod compat;
mod de;
mod error;
pub mod exemplars;
mod lexer;
mod limits;
mod recovery;
mod samples;
pub mod schema;
mod ser;
mod spelling;
mod syntax;
#[cfg(feature = "tokens")]
mod tokens;
mod value;

pub use crate::check::check;
pub use crate::checked::to_string_checked;
pub use crate::de::{
    Deserializer, StreamDeserializer, from_file, from_reader, from_slice, from_str,
};
pub use crate::error::{Error, Result};
pub use crate::limits::Limits;
pub use crate::ser::{
    Serializer, Style, to_string, to_string_pretty, to_vec, to_vec_pretty, to_writer,
    to_writer_pretty,
};
pub use crate::syntax::{Aside, Input, Output, Syntax};
#[cfg(feature = "tokens")]
pub use crate::tokens::{TokenError, from_tokens};
pub use crate::value::{Number, Value, from_value, to_value};

/// Runs the samples in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/schema.md")]
    mod schema {}
    #[doc = include_str!("../docs/check.md")]
    mod check {}
    #[doc = include_str!("../docs/designing-tests.md")]
    mod designing_tests {}
    #[doc = include_str!("../docs/syntax.md")]
    mod syntax {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/language.md")]
    mod language {}
    #[doc = include_str!("../docs/serde-json.md")]
    mod serde_json {}
    #[cfg(feature = "tokens")]
    #[doc = include_str!("../docs/original.md")]
    mod original {}
    #[cfg(feature = "tokens")]
    #[doc = include_str!("../docs/tokens.md")]
    mod tokens {}
    #[doc = include_str!("../docs/suites.md")]
    mod suites {}
    #[doc = include_str!("../docs/types.md")]
    mod types {}
}
