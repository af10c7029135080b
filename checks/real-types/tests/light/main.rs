//! The crates whose types are quick to compile.

mod adapters;
mod lsp;
mod openapi;
mod toml_values;
