//! The shape of a type: a cheat sheet of its notation, example values, and a stored copy that
//! catches changes which would break or silently alter existing fixtures.
//!
//! ```
//! # use serde::Deserialize;
//! #[derive(Deserialize)]
//! enum Plan {
//!     Get(String),
//!     TopK { input: Box<Plan>, limit: Option<u64> },
//! }
//!
//! let sheet = lowertest::schema::of::<Plan>()?.to_string();
//! assert_eq!(sheet, "Plan =\n  | (get String)\n  | (top_k input: Plan limit?: u64)\n");
//! # Ok::<(), lowertest::Error>(())
//! ```

// Most users never call this module, so their builds should not compile it. That is why its large
// parts are generic, or else `#[inline]`: either way they are compiled where they are used.

mod assertion;
mod changes;
#[cfg(feature = "tools")]
mod guard;
#[cfg(feature = "tools")]
mod migration;
mod model;
mod names;
#[cfg(feature = "tools")]
mod registry;
mod sample;
mod sheet;
mod speller;
mod stored;
mod successors;
mod trace;
mod tracer;
mod version;

use serde::Deserialize;

pub use self::changes::Change;
#[cfg(feature = "tools")]
pub use self::guard::Guard;
#[cfg(feature = "tools")]
pub use self::migration::Migration;
pub use self::model::Schema;
pub use self::tracer::Tracer;
use crate::error::Result;

/// Traces every struct and variant that `T` can reach.
///
/// This runs `T`'s `Deserialize` many times, on made-up input.
///
/// # Errors
/// If a type refuses every value that is tried on it, and so hides the fields after it. The error
/// names the type; give a sample of it to a [`Tracer`].
pub fn of<'de, T: Deserialize<'de>>() -> Result<Schema> {
    trace::explore::<T>(Vec::new())?.schema()
}

/// Valid values of `T`, at least one, which between them have every variant that `T` can hold.
///
/// ```
/// let examples = lowertest::schema::examples::<Vec<Result<u8, String>>>()?;
/// assert_eq!(examples, [[Ok(1)], [Err("a".to_owned())]]);
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// Serde does not list the variants of an untagged enum, so some of those may be missing.
///
/// # Errors
/// If `T` has no value at all, or a variant needs a value that only a [`Tracer`] can supply.
pub fn examples<'de, T: Deserialize<'de>>() -> Result<Vec<T>> {
    trace::explore::<T>(Vec::new())?.examples()
}
