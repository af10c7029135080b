//! The limits of depth, stack and expansion.
//!
//! Debug info makes frames about a sixth larger, and users' tests have it. So these tests are a
//! binary of their own, which is cheap to build again that way:
//! `cargo test --profile dev --test limits`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "tokens")]
#[allow(dead_code)]
#[path = "../tokens/cases.rs"]
mod cases;
#[cfg(feature = "tokens")]
#[allow(dead_code)]
#[path = "../tokens/contexts.rs"]
mod contexts;
#[allow(dead_code)]
#[path = "../syntax/hooks.rs"]
mod hooks;

mod check;
mod plain;
mod schema;
mod syntax;
#[cfg(feature = "tokens")]
mod token_streams;
