//! The feature `tools`, and the command.

#[cfg(feature = "cli")]
mod command;
mod format;
mod migration;
mod page;
mod shorten;
