//! This area by itself: `cargo test --test language`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod language;
