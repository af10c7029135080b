//! This area by itself: `cargo test --test drop_in`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod drop_in;
