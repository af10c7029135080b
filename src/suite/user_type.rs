//! All that a suite does with one of the user's types. Only this is compiled once for each type.

use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::case_reader::{CaseReader, SuiteSyntax};
use super::field_lookup;
use crate::de::{Override, Position};
use crate::error::{Error, Result};
use crate::limits::{Guard, Limits};
use crate::ser::Style;
use crate::syntax::Syntax;
use crate::value::Value;
use crate::value::outline::Outline;

/// All that a suite asks of a user's type.
pub(super) trait Serde: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Serde for T {}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Input,
    Output,
    Error,
}

type ReadOver<X> = for<'de> fn(
    &mut CaseReader<'de, X>,
    &Value,
    Vec<Override<'de>>,
    Position,
    Role,
) -> Result<Outline>;

pub(super) struct UserType<X: SuiteSyntax> {
    pub role: Role,
    /// Takes a tree through the type.
    pub reread: fn(&Value, Role, Limits) -> Result<Outline>,
    pub read: fn(&mut CaseReader<X>, Position, Role) -> Result<Outline>,
    /// See [`CaseReader::read_over`].
    pub read_over: ReadOver<X>,
    /// Writes a tree as the value that it stands for.
    pub write: fn(&Syntax<X::State>, Style, &Value) -> Result<String>,
    pub has_field: fn(&[String]) -> Result<()>,
}

impl<X: SuiteSyntax> UserType<X> {
    pub fn of<T: Serde>(role: Role) -> Self {
        UserType {
            role,
            reread: |tree, role, limits| outline(&from_tree::<T>(tree, limits)?, role, limits),
            read: |reader, position, role| {
                outline(&reader.read::<T>(position)?, role, reader.limits)
            },
            read_over: |reader, base, entries, position, role| {
                outline(&reader.read_over::<T>(base, entries, position)?, role, reader.limits)
            },
            write: |syntax, style, tree| syntax.write(style, &from_tree::<T>(tree, style.limits)?),
            has_field: field_lookup::has_field::<T>,
        }
    }
}

impl<X: SuiteSyntax> Clone for UserType<X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X: SuiteSyntax> Copy for UserType<X> {}

pub(super) fn outline<T: Serialize>(value: &T, role: Role, limits: Limits) -> Result<Outline> {
    match Outline::of(value, &Guard::new(limits)) {
        Err(error) => Err(role.unserializable(error)),
        outline => outline,
    }
}

fn from_tree<T: DeserializeOwned>(tree: &Value, limits: Limits) -> Result<T> {
    T::deserialize(tree.replay(&Guard::new(limits)))
}

impl Role {
    fn unserializable(self, error: Error) -> Error {
        let message = format!("{self} cannot be serialized: {}", error.message());
        error.reworded(message)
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
