//! This area by itself: `cargo test --test tokens`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod tokens;
