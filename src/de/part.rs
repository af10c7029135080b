//! Which part of which value is being read. Turned into words only when something fails.

use std::fmt::{self, Display};

use super::cursor::{Cursor, Mark};
use super::names::Names;
use crate::error::{Error, Quote, Step};
use crate::lexer::quoted;

/// A struct or a variant.
#[derive(Clone, Copy, PartialEq)]
pub struct Owner {
    pub(crate) name: &'static str,
    pub(crate) variant: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub enum Part<'de> {
    Whole,
    Index(usize),
    /// A key of the map at this mark.
    Key(Mark),
    /// The value for the key at this mark.
    Entry(Mark),
    /// The value for this piece of an amendment's label.
    Amended(&'de str),
    Only(Owner),
    Unnamed(Owner, usize),
    Positional(Owner, Names<'de>, usize),
    Named(Owner, &'static str),
    /// The value for the label at this mark.
    Labelled(Owner, Mark),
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
    /// Gives an error in the `part` at `mark` a place, if it lacks one, and its next step.
    #[cold]
    pub(crate) fn blame(&self, error: Error, mark: Mark, part: Part<'de>) -> Error {
        let mut error = self.place(error, mark);
        if !matches!(part, Part::Key(_)) {
            error = self.hint_at_colon(error, mark);
        }
        self.step_out(error, part)
    }

    pub(crate) fn step_out(&self, error: Error, part: Part<'de>) -> Error {
        match part {
            Part::Whole | Part::Key(_) => error,
            Part::Index(index) => error.inside(Step::Index(index)),
            Part::Entry(key) => error.inside(Step::key(self.source_of(key))),
            Part::Amended(label) => error.inside(Step::key(label)),
            Part::Only(owner) => owner.claim(error),
            Part::Unnamed(owner, index) => {
                let error = error.reading(format_args!("field {index} of {owner}"));
                owner.claim(error.inside(Step::Index(index)))
            }
            Part::Positional(owner, ..) | Part::Named(owner, _) | Part::Labelled(owner, _) => {
                owner.claim_field(error, &self.field_name(part).unwrap_or_default())
            }
        }
    }

    pub(crate) fn field_name(&self, part: Part<'de>) -> Option<String> {
        match part {
            Part::Positional(_, names, position) => names.at(position).map(str::to_owned),
            Part::Named(_, name) => Some(name.to_owned()),
            Part::Labelled(_, label) => Some(self.label_at(label)),
            _ => None,
        }
    }

    pub(super) fn label_at(&self, mark: Mark) -> String {
        let source = self.source_of(mark);
        match self.token_at(mark).kind {
            crate::lexer::Kind::Quoted => quoted::text(source).unwrap_or(source.into()).into(),
            _ => source.to_owned(),
        }
    }
}
