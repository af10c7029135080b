//! This area by itself: `cargo test --test rewriting -- --ignored`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod rewriting;
