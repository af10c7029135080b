//! What serde's visitors read from: one file for each shape.

pub(crate) mod any;
pub(crate) mod enums;
pub(crate) mod fields;
pub(crate) mod map;
pub(crate) mod overridden;
pub(crate) mod seq;
pub(crate) mod structs;
pub(crate) mod tagged;
pub(crate) mod tuple;
