//! Reading Rust's tokens, by `from_tokens` and by the original's entry points.

pub mod cases;
pub mod contexts;
mod entry_points;
mod items;
mod overrides;
mod pages;
mod properties;
mod reverse_overrides;
mod spans;

use crate::tokens::cases::{reads, refuses, tokens};
