//! The limits of depth, stack and expansion.

mod check;
mod plain;
mod schema;
mod syntax;
#[cfg(feature = "tokens")]
mod token_streams;
