//! Made-up input for a `Deserialize` implementation.

use std::rc::Rc;

/// A value, laid out as in JSON: a struct is a map, and a variant a string or a one-entry map.
/// One place in it may hold a mark, [`Ask`](Script::Ask) or [`Try`](Script::Try).
#[derive(Clone, Debug, PartialEq)]
pub(in crate::schema) enum Script<'de> {
    Bool(bool),
    Signed(i128),
    Unsigned(u128),
    Float(f64),
    Char(char),
    Str(&'de str),
    Bytes(&'de [u8]),
    Unit,
    None,
    Some(Rc<Script<'de>>),
    /// The content of a newtype struct or variant.
    Newtype(Rc<Script<'de>>),
    Seq(Rc<[Script<'de>]>),
    Map(Rc<[(Script<'de>, Script<'de>)]>),
    /// Note what the type in this place asks for, and stop.
    Ask,
    /// Note whether the type in this place accepts the value, and stop.
    Try(Rc<Script<'de>>),
}

impl<'de> Script<'de> {
    pub fn seq(items: impl IntoIterator<Item = Self>) -> Self {
        Script::Seq(items.into_iter().collect())
    }

    pub fn map(entries: impl IntoIterator<Item = (Self, Self)>) -> Self {
        Script::Map(entries.into_iter().collect())
    }

    pub fn labelled(fields: impl IntoIterator<Item = (&'de str, Self)>) -> Self {
        Script::map(fields.into_iter().map(|(label, value)| (Script::Str(label), value)))
    }

    pub fn tried(self) -> Self {
        Script::Try(Rc::new(self))
    }

    pub fn is_one_of(&self, names: &[&str]) -> bool {
        matches!(self, Script::Str(text) if names.contains(text))
    }
}
