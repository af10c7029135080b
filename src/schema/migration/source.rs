//! The text as the real syntax sees it, with its exemplars and hooks.

use serde::Deserialize;

use crate::de::{Position, Reader, Slot};
use crate::error::Result;
use crate::syntax::{Hooked, Syntax};
use crate::value::Value;

pub(super) trait Source {
    /// The item at `offset`, without a type.
    fn value_at(&mut self, offset: usize) -> Result<Value>;

    /// Runs a read hook on the item at `offset`, and says whether it has taken that.
    fn run_hook(&mut self, hook: usize, offset: usize) -> Result<bool>;
}

pub(super) struct Resolver<'s, 'a, S>(Reader<'a, Hooked<'s, 'a, S>>);

impl<'s, 'a, S> Resolver<'s, 'a, S> {
    pub fn new(text: &'a str, has_one_value: bool, syntax: &'s mut Syntax<S>) -> Result<Self> {
        let mut reader = syntax.deserializer(text).reader;
        reader.cursor.holds_one_value = has_one_value;
        reader.cursor.take_all_definitions(true).map(|()| Resolver(reader))
    }

    fn go_to(&mut self, offset: usize) {
        self.0.cursor.go_to(Position(offset));
        self.0.cursor.begin_value(1, Slot::Item);
    }
}

impl<S> Source for Resolver<'_, '_, S> {
    fn value_at(&mut self, offset: usize) -> Result<Value> {
        self.go_to(offset);
        self.0.read_with_retries(|reader| Value::deserialize(reader))
    }

    fn run_hook(&mut self, hook: usize, offset: usize) -> Result<bool> {
        self.go_to(offset);
        // The text may be of any type, if it is that of an unused definition.
        Ok(crate::panics::tried(|| Hooked::call(&mut self.0, hook))?.is_some())
    }
}
