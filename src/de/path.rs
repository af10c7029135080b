//! Which part of which value is being read. Turned into words only when something fails.

use std::fmt::{self, Display};

use super::names::Names;
use crate::error::{Error, Quote, Step};
use crate::type_name;

/// A place in the text. Each use of an exemplar has positions of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub(crate) usize);

/// A struct or a variant.
#[derive(Clone, Copy, PartialEq)]
pub struct Owner {
    /// Serde's name for the struct or the enum.
    pub(crate) name: &'static str,
    pub(crate) type_name: &'static str,
    pub(crate) variant: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub enum PathSegment<'de> {
    Whole,
    Index(usize),
    /// A key of the map at this position.
    Key(Position),
    /// The value for the key at this position.
    Entry(Position),
    /// The value for this piece of an override's label.
    Overridden(&'de str),
    Only(Owner),
    Unnamed(Owner, usize),
    Positional(Owner, Names<'de>, usize),
    Named(Owner, &'static str),
    /// The value for the label at this position.
    Labelled(Owner, Position),
}

impl Owner {
    /// In place of the name of a type that may have any.
    pub(crate) const ANY: &str = "_";
    /// The same, for one that goes by no name.
    pub(crate) const UNTOLD: &str = "…";

    #[inline(always)]
    pub(crate) fn of<T>(name: &'static str) -> Self {
        Owner { name, type_name: std::any::type_name::<T>(), variant: None }
    }

    /// Whether Rust or serde calls the type so.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        name == self.name
            || name == type_name::identifier(self.type_name)
            || self.name == Owner::ANY
    }

    /// Puts an error about the struct or the variant as a whole inside it.
    pub(crate) fn claim(self, error: Error) -> Error {
        let error = error.reading(self);
        match self.variant {
            Some(variant) => error.inside(Step::Name(variant.to_owned())),
            None => error,
        }
    }

    pub(crate) fn claim_field(self, error: Error, name: &str) -> Error {
        let error = error.reading(format_args!("field {} of {self}", Quote(name)));
        self.claim(error.inside(Step::Name(name.to_owned())))
    }
}

impl Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.name, self.variant) {
            (Owner::ANY | Owner::UNTOLD, Some(variant)) => write!(f, "`{variant}`"),
            (Owner::ANY | Owner::UNTOLD, None) => f.write_str("this type"),
            (name, Some(variant)) => write!(f, "`{name}::{variant}`"),
            (name, None) => write!(f, "`{name}`"),
        }
    }
}
