//! This area by itself: `cargo test --test patterns`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod patterns;
