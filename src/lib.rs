//! A terse serde format for the values in tests. It reads JSON too, and has serde_json's functions.
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
//! enum Shape {
//!     Dot,
//!     RoundRect { w: u32, h: u32, name: Option<String> },
//! }
//!
//! let shapes: Vec<Shape> = lowertest::from_str("[dot (round_rect 1 h: 2)]")?;
//! assert_eq!(shapes, [Shape::Dot, Shape::RoundRect { w: 1, h: 2, name: None }]);
//! assert_eq!(lowertest::to_string(&shapes)?, "[Dot (RoundRect 1 2 null)]");
//! # Ok::<(), lowertest::Error>(())
//! ```
//!
//! The type that you ask for decides what the text means:
//!
//! | Type | Text |
//! |---|---|
//! | number, bool | `-1`, `0x1F`, `1.5e3`, `true` |
//! | string | `"two words"`, or one bare atom: `orders`, `2024-02-29` |
//! | list, set, tuple | `[a b c]` |
//! | map | `{key: value …}` |
//! | `Option` | `null`, or the value itself |
//! | struct | `(first second label: value …)`. Fields with a default may be left out |
//! | enum | `variant`, or `(variant fields…)`, in snake_case or exactly |
//! | any | `$name` after `$name = value`, and `(..$name label: value)` for "like it, except" |
//!
//! | To | Use |
//! |---|---|
//! | make a test's input, and assert on its result | [`value!`], [`assert_value!`] |
//! | read one value, or several | [`from_str`], [`from_file`], [`Deserializer`] |
//! | write a fixture | [`to_string_terse`], [`Style`] |
//! | write as serde_json does, with only `Serialize` | [`to_string`], [`to_string_checked`] |
//! | do without a type | [`Value`] |
//! | list all the errors of a text | [`check()`] |
//! | add syntax of your own | [`Syntax`] |
//! | print a type's grammar, or guard it | [`schema`] |
//! | run a file of cases | [`exemplars`] |
//!
//! The default feature `tokens` adds `from_tokens`, for a `proc_macro2::TokenStream`, and `compat`,
//! for users of Materialize's crate of the same name. The manual is in the crate's `docs` folder.

#[macro_use]
mod macros;

mod cache;
mod check;
#[cfg(feature = "tokens")]
pub mod compat;
mod de;
mod edit;
mod error;
#[path = "suite/public.rs"]
pub mod exemplars;
mod layout;
mod lexer;
mod limits;
mod pattern;
mod samples;
pub mod schema;
mod ser;
mod serde_internals;
mod spelling;
mod suite;
mod syntax;
mod terse;
#[cfg(feature = "tokens")]
mod tokens;
#[cfg(feature = "tools")]
mod tools;
mod type_name;
mod value;

pub use crate::check::check;
pub use crate::de::{
    Deserializer, StreamDeserializer, from_file, from_reader, from_slice, from_str, from_str_strict,
};
pub use crate::error::{Category, Error, Result};
pub use crate::limits::Limits;
#[doc(hidden)]
pub use crate::pattern::private as __private;
pub use crate::ser::{
    Serializer, Style, to_string, to_string_pretty, to_vec, to_vec_pretty, to_writer,
    to_writer_pretty,
};
pub use crate::syntax::{Aside, Input, Output, Syntax};
pub use crate::terse::{to_string_checked, to_string_terse};
#[cfg(feature = "tokens")]
pub use crate::tokens::{TokenError, from_tokens};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use crate::tools::cli::main as __main;
#[cfg(feature = "tools")]
pub use crate::tools::{format, shorten};
pub use crate::value::{Number, Object, Value, ValueIndex, from_value, to_value};

/// Runs the samples in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/assertions.md")]
    mod assertions {}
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
    #[cfg(feature = "tools")]
    #[doc = include_str!("../docs/format.md")]
    mod format {}
    #[cfg(feature = "tools")]
    #[doc = include_str!("../docs/migration.md")]
    mod migration {}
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
    #[doc = include_str!("../docs/terse.md")]
    mod terse {}
    #[doc = include_str!("../docs/types.md")]
    mod types {}
}
