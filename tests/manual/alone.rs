//! This area by itself: `cargo test --test manual`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod manual;
