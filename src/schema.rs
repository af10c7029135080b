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

mod assertion;
mod changes;
mod infer;
mod model;
mod names;
mod sample;
mod sheet;
mod stored;
mod trace;
mod tracer;
mod tree;

use std::collections::BTreeMap;

use serde::Deserialize;

pub use self::changes::Change;
use self::model::{Definition, Field, Shape};
use self::trace::Graph;
pub use self::tracer::Tracer;
use crate::error::Result;

/// The shape of a type and of every type that it can reach.
///
/// `Display` prints a cheat sheet, whose layout may improve between releases. `Serialize` and
/// `Deserialize` use a versioned form that every later release reads, from this language or from
/// another format that describes itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    root: Shape,
    /// Has every name that a shape refers to.
    types: BTreeMap<String, Definition>,
}

/// Traces every struct and variant that `T` can reach.
///
/// This runs `T`'s `Deserialize` many times, on made-up input.
///
/// # Errors
/// If a type refuses every value that is tried on it, and so hides the fields after it. The error
/// names the type; give a sample of it to a [`Tracer`].
pub fn of<'de, T: Deserialize<'de>>() -> Result<Schema> {
    Graph::trace::<T>(Vec::new())?.schema()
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
    Graph::trace::<T>(Vec::new())?.examples()
}

impl Schema {
    fn definition(&self, shape: &Shape) -> Option<&Definition> {
        if let Shape::Named(name) = shape { self.types.get(name) } else { None }
    }

    /// Whether a text may end before this field, if it may end before the later ones.
    fn may_be_left_out(&self, field: &Field) -> bool {
        let is_empty = match self.definition(&field.shape) {
            Some(Definition::Struct(fields)) => fields.list.is_empty(),
            _ => field.shape == Shape::Unit,
        };
        field.is_optional || is_empty
    }
}
