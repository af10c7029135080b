//! This area by itself: `cargo test --test terse`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod terse;
