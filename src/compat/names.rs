//! The names by which a context knows types.

use crate::type_name;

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
        let is_in_serde = self.name.starts_with("serde::") || self.name.starts_with("serde_core::");
        // Such as `__Field`. A user's module may start so too, as those of doctests do.
        let is_derived = |rest: &str| rest.starts_with(char::is_uppercase);
        is_in_serde || self.name.split("::__").skip(1).any(is_derived)
    }
}
