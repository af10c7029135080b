//! A terse serde format for the values in tests. Write a test's input in one line, match its result
//! with a pattern, and update the patterns with `LOWERTEST_REWRITE=1 cargo test`.
//!
//! ```
//! use lowertest::{assert_value, value};
//!
//! #[derive(serde::Serialize, serde::Deserialize)]
//! enum Shape {
//!     Dot,
//!     RoundRect { w: u32, h: u32, name: Option<String> },
//! }
//!
//! let mut shapes: Vec<Shape> = value!("[dot (round_rect 1 h: 2)]");
//! shapes.reverse();
//! assert_value!(shapes, "[(round_rect _ 2) ..]");
//! assert_eq!(lowertest::to_string_terse(&shapes)?, "[(round_rect 1 2) dot]");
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
//! JSON and the output of derived `Debug` read too.
//!
//! | To | Use |
//! |---|---|
//! | make a test's input, and assert on its result | [`value!`], [`assert_value!`] |
//! | assert on a type that has only `Debug` | [`assert_debug!`] |
//! | assert on text, or keep an expectation in a file | [`assert_text!`], [`file()`] |
//! | leave out spans and ids, share fixtures, or add syntax of your own | [`Syntax`] |
//! | run many cases | [`exemplars::Suite`] |
//! | read a text, and let no slip pass | [`from_str_strict`] |
//! | write a fixture | [`to_string_terse`], [`Style`] |
//! | read and write as with serde_json | [`from_str`], [`to_string`], [`Value`], [`json!`] |
//! | read a file, or several values | [`from_file`], [`Deserializer`] |
//! | list all the errors of a text | [`check()`] |
//! | print a type's grammar, or guard its fixtures | [`schema`] |
//!
//! | Feature | Adds |
//! |---|---|
//! | `tokens`, on by default | `from_tokens`, and `compat` for users of Materialize's crate of the same name |
//! | `tools` | `format`, `shorten`, migrations, and `Schema::to_registry` |
//! | `cli` | the command `lowertest fmt` |
//! | `libtest-mimic` | `exemplars::Harness`, which makes each case a test |
//!
//! The manual starts in the crate's README, and goes on in its `docs` folder.

#[macro_use]
mod macros;

mod assertion;
mod cache;

#[cfg(feature = "tokens")]
pub mod compat;
mod cst;
pub mod de;
mod diff;
mod edit;
pub mod error;
#[path = "suite/public.rs"]
pub mod exemplars;
mod interned;
mod label;
mod layout;
mod lexer;
mod limits;
mod pairing;
mod panics;
mod pattern;
mod probe;

mod samples;
mod scalar;
pub mod schema;
mod ser;
mod serde_internals;
mod spelling;
mod suite;
mod syntax;
mod terse;
mod text;
#[cfg(feature = "tokens")]
mod tokens;
#[cfg(feature = "tools")]
mod tools;
mod tree;
mod type_name;
pub mod value;

pub use crate::assertion::{ExpectedFile, file};

#[doc(inline)]
pub use crate::de::{
    Deserializer, StreamDeserializer, from_file, from_reader, from_slice, from_str, from_str_strict,
};
#[doc(inline)]
pub use crate::error::{Category, Error, Result};
pub use crate::limits::Limits;
pub use crate::ser::{
    Serializer, Style, to_string, to_string_pretty, to_vec, to_vec_pretty, to_writer,
    to_writer_pretty,
};
pub use crate::syntax::{Aside, Input, Output, Predicate, Syntax, check, is};
pub use crate::terse::{to_string_checked, to_string_terse};
#[cfg(feature = "tokens")]
pub use crate::tokens::{TokenError, from_tokens};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use crate::tools::cli::main as __main;
#[cfg(feature = "tools")]
pub use crate::tools::{format, shorten};
#[doc(inline)]
pub use crate::value::{Map, Number, Object, Value, ValueIndex, from_value, to_value};

/// What the macros expand to.
#[doc(hidden)]
pub mod __private {
    pub use crate::assertion::{Argument, AsExpected, Inferred, Package};
    pub use crate::edit::MacroCall;
    pub use crate::pattern::{
        Actual, Borrowed, Owned, Printable, Slice, Subject, Untyped, read, read_in, read_spliced,
        read_spliced_in,
    };
    pub use crate::syntax::{Bindable, Binding, Lent, Shared};
    pub use crate::text::Displayed;
}

/// Runs the manual's samples that have no `#[test]`. The others run in tests/manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/language.md")]
    mod language {}
    #[doc = include_str!("../docs/schema.md")]
    mod schema {}
    #[cfg(feature = "libtest-mimic")]
    #[doc = include_str!("../docs/suites.md")]
    mod suites {}
    #[doc = include_str!("../docs/writing.md")]
    mod writing {}
}
