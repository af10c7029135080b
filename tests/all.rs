//! One binary for all tests that can share one. Most of their time goes into compiling generic
//! code, and each further binary would compile much of the same again.

#[macro_use]
mod common;

mod check;
mod drop_in;
mod language;
mod limits;
mod manual;
mod patterns;
mod rewriting;
mod schema;
mod suite;
mod syntax;
mod terse;
#[cfg(feature = "tokens")]
mod tokens;
#[cfg(feature = "tools")]
mod tools;
