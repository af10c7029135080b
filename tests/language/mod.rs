//! The language, rule by rule.

mod collections;
mod enums;
mod errors;
mod exemplars;
mod fields;
mod files;
mod indented;
mod messages;
mod nothing;
mod pages;
mod paths;
mod properties;
mod rust;
mod scalars;
mod streams;
mod strict;
mod tokens;
mod writing;
