//! Which part of which value is being read. Turned into words only when something fails.

use std::fmt::{self, Display};

use crate::de::cursor::{Cursor, Position};
use crate::de::names::Names;
use crate::error::{Error, Quote, Step};
use crate::lexer::quoted;

/// A struct or a variant.
#[derive(Clone, Copy, PartialEq)]
pub struct Owner {
    pub(crate) name: &'static str,
    pub(crate) variant: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub enum PathSegment<'de> {
    Whole,
    Index(usize),
    /// A key of the map at this mark.
    Key(Position),
    /// The value for the key at this mark.
    Entry(Position),
    /// The value for this piece of an amendment's label.
    Overridden(&'de str),
    Only(Owner),
    Unnamed(Owner, usize),
    Positional(Owner, Names<'de>, usize),
    Named(Owner, &'static str),
    /// The value for the label at this mark.
    Labelled(Owner, Position),
}

impl Owner {
    #[inline(always)]
    pub(crate) fn of(name: &'static str) -> Self {
        Owner { name, variant: None }
    }

    /// Puts an error about the struct or the variant as a whole inside it.
    pub(crate) fn claim(self, error: Error) -> Error {
        let error = error.reading(self);
        match self.variant {
            Some(variant) => error.inside(Step::Name(variant.to_owned())),
            None => error,
        }
    }

    fn claim_field(self, error: Error, name: &str) -> Error {
        let error = error.reading(format_args!("field {} of {self}", Quote(name)));
        self.claim(error.inside(Step::Name(name.to_owned())))
    }
}

impl Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.variant {
            Some(variant) => write!(f, "`{}::{variant}`", self.name),
            None => write!(f, "`{}`", self.name),
        }
    }
}

impl<'de> Cursor<'de> {
    /// Gives an error in the `part` at `position` a place, if it lacks one, and its next step.
    #[cold]
    pub(crate) fn annotate(
        &self,
        error: Error,
        position: Position,
        segment: PathSegment<'de>,
    ) -> Error {
        let mut error = self.locate(error, position);
        if !matches!(segment, PathSegment::Key(_)) {
            error = self.hint_at_colon(error, position);
        }
        self.step_out(error, segment)
    }

    pub(crate) fn step_out(&self, error: Error, segment: PathSegment<'de>) -> Error {
        match segment {
            PathSegment::Whole | PathSegment::Key(_) => error,
            PathSegment::Index(index) => error.inside(Step::Index(index)),
            PathSegment::Entry(key) => error.inside(Step::key(self.source_of(key))),
            PathSegment::Overridden(label) => error.inside(Step::key(label)),
            PathSegment::Only(owner) => owner.claim(error),
            PathSegment::Unnamed(owner, index) => {
                let error = error.reading(format_args!("field {index} of {owner}"));
                owner.claim(error.inside(Step::Index(index)))
            }
            PathSegment::Positional(owner, ..)
            | PathSegment::Named(owner, _)
            | PathSegment::Labelled(owner, _) => {
                owner.claim_field(error, &self.field_name(segment).unwrap_or_default())
            }
        }
    }

    pub(crate) fn field_name(&self, segment: PathSegment<'de>) -> Option<String> {
        match segment {
            PathSegment::Positional(_, names, index) => names.at(index).map(str::to_owned),
            PathSegment::Named(_, name) => Some(name.to_owned()),
            PathSegment::Labelled(_, label) => Some(self.label_at(label)),
            _ => None,
        }
    }

    pub(crate) fn label_at(&self, position: Position) -> String {
        let source = self.source_of(position);
        match self.token_at(position).kind {
            crate::lexer::Kind::Quoted => quoted::text(source).unwrap_or(source.into()).into(),
            _ => source.to_owned(),
        }
    }
}
