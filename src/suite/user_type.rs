//! All that a suite does with one of the user's types. Only this is compiled once for each type.

use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::case_reader::{CaseReader, IsWanted, SuiteSyntax};
use super::field_lookup;
use crate::de::Position;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::panics;
use crate::pattern::PatternType;
use crate::syntax::{self, Record};
use crate::terse::{self, SyntaxView};
use crate::tree::Tree;
use crate::value::Value;

/// All that a suite asks of a user's type.
pub(super) trait Serde: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Serde for T {}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Input,
    Output,
    Error,
}

type ReadOver<X> = fn(&mut CaseReader<X>, &Value, Position, &IsWanted, Role) -> Result<Tree>;

pub(super) struct UserType<X: SuiteSyntax> {
    pub role: Role,
    reread: Record,
    pub read: fn(&mut CaseReader<X>, Position, Role) -> Result<Tree>,
    /// See [`CaseReader::read_over`].
    pub read_over: ReadOver<X>,
    pub has_field: fn(&[String]) -> Result<()>,
    pub pattern: PatternType<X::State>,
}

impl<X: SuiteSyntax> UserType<X> {
    pub fn of<T: Serde>(role: Role) -> Self {
        UserType {
            role,
            reread: syntax::record::<T>,
            read: |reader, position, role| record(&reader.read::<T>(position)?, reader, role),
            read_over: |reader, base, position, is_wanted, role| {
                record(&reader.read_over::<T>(base, position, is_wanted)?, reader, role)
            },
            has_field: field_lookup::has_field::<T>,
            pattern: PatternType::of::<T>(),
        }
    }

    /// For a type without `Deserialize`. It refuses all that it is given to read.
    pub fn one_way(role: Role) -> Self {
        fn refusal() -> Result<Tree> {
            Err(Error::data("the type has no `Deserialize`"))
        }
        UserType {
            role,
            reread: |_, _| refusal(),
            read: |_, _, _| refusal(),
            read_over: |_, _, _, _, _| refusal(),
            has_field: |_| Ok(()),
            pattern: PatternType::ONE_WAY,
        }
    }

    /// Takes a tree through the type.
    pub fn reread(&self, tree: &Value, settings: &dyn SyntaxView) -> Result<Tree> {
        panics::tried(|| (self.reread)(tree, settings))
    }
}

impl<X: SuiteSyntax> Clone for UserType<X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X: SuiteSyntax> Copy for UserType<X> {}

pub(super) fn record<T: Serialize, X: SuiteSyntax>(
    value: &T,
    reader: &CaseReader<X>,
    role: Role,
) -> Result<Tree> {
    role.checked(reader.with_syntax(|syntax| terse::record(value, syntax)), reader.limits)
}

impl Role {
    /// A snapshot is copied and compared by recursion, so its depth has to be within bounds.
    fn checked(self, tree: Result<Tree>, limits: Limits) -> Result<Tree> {
        tree.and_then(|tree| tree.check_depth(limits, 2).map(|()| tree)).map_err(|error| {
            let message = format!("{self} cannot be serialized: {}", error.message());
            error.reworded(message)
        })
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Role::Input => "the input",
            Role::Output => "the output",
            Role::Error => "the error",
        })
    }
}
