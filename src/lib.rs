//! A terse serde format for test fixtures.

mod error;
mod lexer;
mod limits;
mod samples;
mod spelling;

pub use crate::error::{Error, Result};
pub use crate::limits::Limits;
