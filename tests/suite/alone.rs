//! This area by itself: `cargo test --test suite`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod suite;
