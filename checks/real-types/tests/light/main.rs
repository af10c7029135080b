//! The crates whose types are quick to compile.

mod adapters;
mod lsp;
mod openapi;
mod reflection;
mod tagged;
mod toml_values;
