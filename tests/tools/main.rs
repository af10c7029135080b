//! The feature `tools`, and the command.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "cli")]
mod command;
mod format;
mod migration;
mod page;
mod shorten;
