//! This area by itself: `cargo test --all-features --test tools`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod tools;
