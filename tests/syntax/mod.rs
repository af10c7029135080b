//! Read and write hooks.

mod buffered;
mod entry_points;
mod exemplars;
pub mod hooks;
mod included;
mod input;
mod messages;
mod once;
mod output;
mod properties;
mod settings;
mod state;
mod types;
