//! The names by which a context knows types.

use crate::{serde_internals, type_name};

/// A type without the `Box`es and `Option`s round it.
#[derive(Clone, Copy)]
pub(super) struct Peeled {
    pub name: &'static str,
    /// How many `Option`s there were.
    pub options: usize,
}

impl Peeled {
    pub fn of(mut name: &'static str) -> Self {
        let mut options = 0;
        loop {
            if let Some(content) = type_name::option_content(name) {
                (name, options) = (content, options + 1);
            } else if let Some(inner) = type_name::unwrapped(name) {
                name = inner;
            } else {
                return Peeled { name, options };
            }
        }
    }

    pub fn short(self) -> String {
        type_name::short(self.name)
    }

    pub fn is_struct_or_enum(self) -> bool {
        type_name::is_struct_or_enum(self.name)
    }

    /// Whether this is one of the types that serde and its derives use among themselves.
    pub fn is_serdes_own(self) -> bool {
        serde_internals::is_serdes_own(self.name)
    }
}
