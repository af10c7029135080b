//! This area by itself: `cargo test --test syntax`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod syntax;
