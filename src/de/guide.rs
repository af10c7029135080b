//! The seam for patterns: a guide follows the reading, and gives the values that the text leaves
//! open.
//!
//! It is a trait object, so that only those who assert compile one.

use std::cell::RefCell;
use std::rc::Rc;

use super::cursor::Cursor;
use super::names::Names;
use super::path::{PathSegment, Position};
use crate::error::{Error, Result};
use crate::value::Value;

pub type SharedGuide<'de> = Rc<RefCell<dyn Guide<'de> + 'de>>;

/// How the reader gets from one part to the next one inside it.
#[derive(Clone, Copy)]
pub enum Way<'de> {
    /// With the name of the part's type.
    Part(PathSegment<'de>, &'static str),
    InSome,
    /// The same value, inside the parentheses of an `Option` that is directly in another.
    Unwrapped,
    /// Where serde gives no type: the only item in parentheses, and the fields of `(Name …)`.
    InParentheses,
    Payload(&'de str),
    /// The same part once more, for nothing but the outcome.
    Again,
}

/// The next entry that `..` stands for.
pub enum SuppliedKey<'de> {
    Name(&'de str),
    Other,
}

pub trait Guide<'de> {
    fn enter(&mut self, cursor: &mut Cursor<'de>, way: Way<'de>);

    fn leave(&mut self, cursor: &mut Cursor<'de>, error: Option<&Error>);

    /// Takes the wildcard that the current part is, and gives its value. If the part is about to be
    /// read from its start, forgets any earlier attempt.
    fn fill(&mut self, cursor: &mut Cursor<'de>, is_untyped: bool) -> Option<Value>;

    /// If the current part has failed for what its wildcards were filled with, skips it and gives
    /// something to go on with.
    fn placeholder_for(&mut self, cursor: &mut Cursor<'de>, error: &Error) -> Option<Value>;

    /// Says that the type takes no value at all, so a part further out needs a placeholder.
    fn give_up(&mut self);

    /// Whether `error` is about something that was filled in.
    fn is_about_filling(&self, error: &Error) -> bool;

    /// How many values have been filled in.
    fn fillings(&self) -> usize;

    /// Whether the next value is a wildcard, or one that `..` stands for.
    fn is_open(&self, cursor: &Cursor<'de>) -> bool;

    /// Whether the brackets of the current part hold a `..`.
    fn has_rest(&self) -> bool;

    /// Whether that stands for items that make a sequence of a single one.
    fn has_more_items(&self) -> bool;

    /// Whether `..` stands for the next item. `left` is how many the type still takes, if it says.
    fn supplies_item(&mut self, cursor: &mut Cursor<'de>, left: Option<usize>) -> bool;

    /// Whether `..` stands for the field at `index`, which the text has left out. `None` comes last.
    fn supplies_field(
        &mut self,
        cursor: &Cursor<'de>,
        names: Names<'de>,
        index: Option<usize>,
    ) -> bool;

    fn supplies_key(&mut self, cursor: &Cursor<'de>) -> Option<SuppliedKey<'de>>;

    /// The next part is this field. Fails if `..` has come before its position.
    fn before_field(
        &mut self,
        cursor: &Cursor<'de>,
        names: Names<'de>,
        index: usize,
        label: Option<Position>,
    ) -> Result<()>;

    /// A key has been given as a name, and not read as a part.
    fn named_key(&mut self, cursor: &Cursor<'de>, name: &str, site: Position);

    /// What a hook gets for the atom that it has taken at `site`.
    fn atom(&mut self, cursor: &Cursor<'de>, site: Position, typed: &'de str) -> &'de str;

    /// A hook has made the current part.
    fn hooked(&mut self, value: &Rc<Value>);
}
