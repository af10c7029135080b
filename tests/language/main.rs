//! The language, rule by rule.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

mod collections;
mod enums;
mod errors;
mod exemplars;
mod fields;
mod files;
mod messages;
mod nothing;
mod pages;
mod properties;
mod scalars;
mod streams;
mod tokens;
mod writing;
