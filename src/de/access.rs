//! What serde's visitors read from: one file for each shape.
//!
//! A function here that is generic in the visitor is compiled once for each of a user's types, so
//! it only calls the visitor, and leaves the rest to functions that are not.

pub(super) mod adjacent;
pub(super) mod any;
pub(super) mod enums;
mod fields;
pub(super) mod learnt;
pub(super) mod map;
pub(super) mod option;
pub(super) mod overridden;
pub(super) mod seq;
pub(super) mod structs;
pub(super) mod tagged;
pub(super) mod tuple;
