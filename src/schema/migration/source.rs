//! The text as the real syntax sees it, with its exemplars and hooks.

use serde::Deserialize;

use crate::de::{Position, Slot};
use crate::error::Result;
use crate::syntax::{Hooked, HookedReader, Syntax};
use crate::value::Value;

pub(super) trait Source {
    /// The item at `offset`, without a type.
    fn value_at(&mut self, offset: usize) -> Result<Value>;

    /// Runs a read hook on the item at `offset`, and says whether it has taken that.
    fn run_hook(&mut self, hook: usize, offset: usize) -> Result<bool>;
}

pub(super) struct Resolver<'s, 'a>(HookedReader<'s, 'a>);

impl<'s, 'a> Resolver<'s, 'a> {
    pub fn new<S>(text: &'a str, has_one_value: bool, syntax: &'s mut Syntax<S>) -> Result<Self> {
        syntax.deserializer(text).defined(has_one_value, true).map(Resolver)
    }
}

impl Source for Resolver<'_, '_> {
    #[inline]
    fn value_at(&mut self, offset: usize) -> Result<Value> {
        self.0.begin_at(Position(offset), 1, Slot::Item);
        self.0.read_with_retries(|reader| Value::deserialize(reader))
    }

    #[inline]
    fn run_hook(&mut self, hook: usize, offset: usize) -> Result<bool> {
        self.0.begin_at(Position(offset), 1, Slot::Item);
        // The text may be of any type, if it is that of an unused definition.
        Ok(crate::panics::tried(|| Hooked::call(&mut self.0, hook))?.is_some())
    }
}
