//! What the test binaries share.

// Each binary uses its own part.
#![allow(dead_code)]

/// Declares types with the traits that the helpers in [`cases`] need.
macro_rules! fixtures {
    ($($item:item)*) => {
        $(#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)] $item)*
    };
}

pub mod cases;
pub mod generate;
pub mod model;
pub mod pages;
pub mod printing;
pub mod tree;
