//! Patterns: texts with `_`, `..` and `?`, which a value is asserted to match.
//!
//! A pattern has no grammar of its own. The one reader reads it as the value's type, while the
//! [`tracer`] fills each wildcard from the actual value. It matches if what comes of that is the
//! same as the actual value. So a wrong guess at what a wildcard stands for can fail a test, but
//! cannot pass one.
//!
//! The tracer also notes how the text was taken apart. From that, [`mend`] works out the changes
//! that a failure shows as a diff, and that a rewrite makes.

// As in `schema`, all is generic or `#[inline]`, so that only those who use it compile it.

mod align;
mod assertion;
mod change;
mod compare;
pub(crate) mod diff;
mod macros;
mod matcher;
mod mend;
#[cfg(feature = "tools")]
mod outline;
mod source;
mod splice;
mod target;
#[cfg(test)]
mod tests;
mod trace;
mod tracer;
mod update;

pub use self::assertion::{Actual, Borrowed, Owned, Slice, Untyped};
pub(crate) use self::change::{Change, Piece, label, laid_out, on_one_line};
pub(crate) use self::compare::Comparison;
pub(crate) use self::matcher::{Matcher, Mismatch, PatternType};
#[cfg(feature = "tools")]
pub(crate) use self::outline::{Outline, TypedPart};
pub(crate) use self::source::{Source, Wildcards, exemplars_in};
pub use self::splice::{read, read_spliced, spliced};
pub(crate) use self::target::{Shape, Target, record};
pub(crate) use self::update::SOURCE_WIDTH;
