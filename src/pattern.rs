//! Patterns: texts with `_`, `..` and `?`, which a value is asserted to match.
//!
//! The value is recorded as a [tree](crate::tree), and the pattern is split into a [cst](crate::cst).
//! Neither needs the other, so any well-formed pattern has a verdict and a diff. The tree may also be
//! what the value's `Debug` prints, for which [`debug`] has the rules.
//!
//! 1. The [`walk`] goes through the two together. It passes a pattern that states what the value
//!    serializes.
//! 2. Any other pattern may be another spelling. If the type has a `Deserialize`, the pattern is
//!    [`complete`]d with the parts that its wildcards stand for. Its [`reading`] is compared.
//! 3. If that fails too, the [`rewriter`] lists the differences and revises the text.

// As in `schema`, all is generic or `#[inline]`, so that only those who use it compile it.

mod align;
mod assertion;
mod complete;
mod debug;
pub(crate) mod diff;
mod group;
mod hooks;
mod macros;
mod matcher;
#[cfg(feature = "tools")]
mod outline;
mod overrides;
mod pasted;
mod range;
mod reading;
mod rewriter;
mod slots;
mod source;
mod splice;
mod step;
#[cfg(test)]
mod tests;
mod update;
mod variants;
mod walk;
mod words;

pub use self::assertion::{Actual, Borrowed, Owned, Printable, Slice, Subject, Untyped};
pub(crate) use self::matcher::{Matcher, Mismatch, PatternType, Repair};
#[cfg(feature = "tools")]
pub(crate) use self::outline::TypedPart;
#[cfg(feature = "tools")]
pub(crate) use self::range::is_range;
pub(crate) use self::rewriter::label;
pub(crate) use self::source::Pattern;
pub use self::splice::{read, read_in, read_spliced, read_spliced_in};
pub(crate) use self::update::SOURCE_WIDTH;
