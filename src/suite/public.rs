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

#[cfg(feature = "libtest-mimic")]
pub use crate::suite::Harness;
pub use crate::suite::{Report, Suite, SuiteSyntax, called, in_this_case};
