//! What keeps fixtures in shape, behind the feature `tools`.

#[cfg(feature = "cli")]
pub(crate) mod cli;
mod format;

pub use self::format::format;
