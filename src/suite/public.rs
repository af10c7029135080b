//! A file of cases, run as tests against a function of your own serde types.
//!
//! ```
//! use lowertest::exemplars::Suite;
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Serialize, Deserialize)]
//! struct Order { item: String, count: u32 }
//!
//! #[derive(Serialize, Deserialize)]
//! struct Line { item: String, cents: u32 }
//!
//! fn price(order: Order) -> Result<Line, String> {
//!     match order.count {
//!         0 => Err("orders nothing".into()),
//!         count => Ok(Line { item: order.item, cents: 250 * count }),
//!     }
//! }
//!
//! let suite = Suite::parse(r#"
//!     $valid = (tea 2)
//!     (defaults retains: [item])
//!
//!     (case two $valid adds: {cents: 500})
//!     (case none (..$valid count: 0) errors: "orders nothing")
//! "#)?;
//! suite.run(price).assert_passed();
//! # Ok::<(), lowertest::Error>(())
//! ```
//!
//! | Label | The case passes if |
//! |---|---|
//! | `gives: value` | the whole output equals the value |
//! | `errors: value` | the function fails with just this value. Without `errors` it must succeed |
//! | `matches: pattern`, `errors_match: pattern` | as those two, for a [pattern](crate::assert_value) |
//! | `echoes: [field]` | these input fields are unchanged in the error value |
//! | `retains: [field]` | these input fields are unchanged in the output, or in each of its items |
//! | `adds: {field: value}` | these fields of the output, or of each item, have these values |
//! | `splits: {from: to}` | there is one item for each element of that input field, holding it |
//! | `delegates: [name]` | the code under test has [`called`] each of these names |
//! | `categories: [name]` | always; [`Suite::only`] selects by it |
//! | `ignore: reason` | it is not run, and the report counts it |
//!
//! # How labels combine
//! `(defaults label: value …)` gives its labels to every case, wherever it stands. A case's own
//! label replaces the default, so `retains: []`, `adds: {}` and `ignore: false` turn one off. Its
//! own `gives` or `matches` also replaces a default `errors` or `errors_match`.
//!
//! A case that expects errors has no output to check. So it fails if it has a `gives`, a `matches`
//! or an `adds` of its own. It passes over those from `defaults`, and over `retains` and `splits`.
//! A case that expects no errors passes over `echoes`. A label that is passed over must still name
//! real fields.
//!
//! `gives` and `errors` pass if they read as the value, or match it as a pattern would. `_`, `..`
//! and ranges are wildcards only in `matches` and `errors_match`. In `gives`, `errors` and `adds`,
//! `?` is a hole unless the case passes with it as text.
//!
//! # How a label finds a field
//! - A field goes by the name that it is serialized with. Options, newtypes and variants are seen
//!   through.
//! - Dots lead inside, and through each item of a list in the output: `adds: {period.days: 14}`,
//!   `splits: {names: rows.name}`.
//! - For a field that changes its name, `retains` and `echoes` take a map: `retains: {from:
//!   period.start}`.
//! - `echoes` looks in a copy of the input's struct inside the error, else at the error's own
//!   field, else in the one part of it that has such a field.
//! - For `retains` and `splits`, text in the input equals what it reads as in the output: a date, a
//!   number, a variant. `echoes` wants it as it was typed.
//! - If the output cannot read back what it serializes, `adds` matches its values as patterns.
//!
//! # Mistakes that fail a suite
//! - It selects no case, also through `LOWERTEST_CASE`. Its report counts one failure.
//! - `retains` or `adds` meets an empty list or `null`, and so would check nothing. If that output
//!   is right, say so with `gives`, `matches` or `splits`.
//! - A case names a field that the type lacks, in a label such as `retains` or in a value.
//!
//! Inside a value of `adds`, a mistyped key under `flatten` or in a tagged or an untagged enum can
//! go unnoticed. Give the suite a [strict](crate::Syntax::strict) syntax to have that refused too.

#[cfg(feature = "libtest-mimic")]
pub use crate::suite::Harness;
pub use crate::suite::{Report, Suite, SuiteSyntax, called, in_this_case};
