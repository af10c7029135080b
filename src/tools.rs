//! What keeps fixtures in shape, behind the feature `tools`.

#[cfg(feature = "cli")]
pub(crate) mod cli;
mod format;
mod shorten;

pub use self::format::format;
pub use self::shorten::shorten;
