//! The crate in serde_json's place: the same types, and the same fixtures.

mod attributes;
mod buffer_faults;
mod converted;
mod faults;
mod idioms;
mod json;
mod mixed;
mod names;
mod page;
mod pasted;
mod properties;
mod reasons;
mod short_forms;
mod tagged;
mod third_party;
mod untyped;
mod value;
mod wrappers;
