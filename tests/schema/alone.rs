//! This area by itself: `cargo test --test schema`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod schema;
