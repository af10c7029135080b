//! The items of one value, for a hook to take one by one.

use std::fmt::Display;
use std::mem;

use serde::de::Deserialize;

use super::access::overridden::OverriddenValue;
use super::cursor::{Bookmark, OVERRIDDEN, Override, Slot};
use super::extension::Extension;
use super::path::{PathSegment, Position};
use super::reader::Reader;
use crate::error::{Error, Kind, Quote, Result};
use crate::lexer::{self, TokenKind};
use crate::type_name;
use crate::value::Value;

pub(crate) struct ItemReader<'de, X> {
    pub reader: Reader<'de, X>,
    /// Of the value.
    type_name: &'static str,
    scope: Scope,
    /// The last item that was taken, which is where errors point.
    last: Option<Position>,
    /// Before the value's own parentheses.
    start: Bookmark<'de>,
    /// Those of a `..$name`, to be applied to the hook's value.
    overrides: Vec<Override<'de>>,
}

/// How far the items reach.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// Up to the bracket that closes this one.
    Group(Position, u8),
    /// Just the item here.
    Item(Position),
    Spent,
}

/// What to come back to from some of the items.
pub(crate) struct Outer<'de>(Scope, Bookmark<'de>);

impl<'de, X: Extension<'de>> ItemReader<'de, X> {
    /// Without any yet. Its reader is to be swapped for the one that is at the value.
    pub fn vacant(type_name: &'static str, extension: X) -> Self {
        let reader = Reader::new("", Default::default(), extension);
        let (start, overrides) = (reader.bookmark(), Vec::new());
        ItemReader { reader, type_name, scope: Scope::Spent, last: None, start, overrides }
    }

    /// Starts on the next value: inside its parentheses, if it `is_struct_or_enum`.
    pub fn begin(&mut self, is_struct_or_enum: bool) -> Result<()> {
        let cursor = &mut self.reader.cursor;
        self.overrides = cursor.take_any_overrides()?.unwrap_or_default().into();
        self.start = cursor.bookmark();
        self.scope = Scope::Item(self.start.position);
        if cursor.byte == b'(' && is_struct_or_enum {
            cursor.open()?;
            self.scope = Scope::Group(self.start.position, b')');
        }
        Ok(())
    }

    /// Refuses an item that is left, and takes the closer.
    pub fn end(&mut self) -> Result<()> {
        if !self.is_empty() {
            let (cursor, here) = (&self.reader.cursor, self.reader.position());
            let message = format!(
                "{} is left over: the hook for `{}` did not take it",
                Quote(cursor.source_of(here)),
                type_name::short(self.type_name)
            );
            return Err(cursor.locate(Error::data(message), here));
        }
        match self.scope {
            Scope::Group(opener, closer) => self.reader.cursor.close(opener, closer),
            Scope::Item(_) | Scope::Spent => Ok(()),
        }
    }

    /// `base` with the overrides of the value, if that has any.
    pub fn overridden<T: Deserialize<'de>>(&mut self, base: &Value) -> Result<Option<T>> {
        if self.overrides.is_empty() {
            return Ok(None);
        }
        let (end, overrides) = (self.reader.position(), mem::take(&mut self.overrides));
        let value = X::within(&mut self.reader, PathSegment::Whole, |reader| {
            T::deserialize(OverriddenValue::new(reader, base, overrides))
        })?;
        self.reader.go_to(end);
        Ok(Some(value))
    }

    pub fn is_empty(&self) -> bool {
        match self.scope {
            Scope::Group(..) => self.reader.at_stop(),
            Scope::Item(start) => self.reader.at_stop() || self.reader.position() != start,
            Scope::Spent => true,
        }
    }

    pub fn peek(&self) -> Option<&'de str> {
        (!self.is_empty()).then(|| self.reader.cursor.spelling())
    }

    /// Gives its offset too.
    pub fn atom(&mut self) -> Result<(usize, &'de str)> {
        let position = self.next("an atom")?;
        Ok((self.reader.offset_of(position), self.reader.cursor.atom()?))
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let next = self.reader.cursor.token();
        let is_there = self.peek() == Some(token)
            && self.reader.cursor.byte != OVERRIDDEN
            && matches!(next.kind, TokenKind::Atom | TokenKind::Quoted | TokenKind::Colon);
        if is_there {
            self.last = Some(self.reader.position());
            self.reader.cursor.advance(next.end);
        }
        is_there
    }

    /// Turns to the next item, for the reader to read it.
    pub fn before_value(&mut self) -> Result<Bookmark<'de>> {
        self.next("a value")?;
        let is_in_group = matches!(self.scope, Scope::Group(..));
        self.reader.cursor.slot = if is_in_group { Slot::Field } else { Slot::Item };
        Ok(self.reader.bookmark())
    }

    /// Goes back to before the value's own parentheses, unless an item has been taken.
    pub fn before_whole(&mut self) -> Option<Bookmark<'de>> {
        let inside = self.last.is_none().then(|| self.reader.bookmark())?;
        self.reader.go_back(&self.start);
        Some(inside)
    }

    pub fn after_whole(&mut self) {
        (self.scope, self.last) = (Scope::Spent, Some(self.start.position));
    }

    /// Passes over the next item.
    pub fn skip(&mut self) -> Result<Position> {
        let position = self.next("a value")?;
        self.reader.cursor.ignore().map(|()| position)
    }

    /// Turns to the inside of the next group, which must have this bracket.
    pub fn open(&mut self, opener: u8) -> Result<Outer<'de>> {
        let expected = format!("`{}`", opener as char);
        let position = self.next(&expected)?;
        if self.reader.cursor.byte != opener {
            return Err(self.reader.cursor.unexpected(&expected));
        }
        let outer = Outer(self.scope, self.reader.bookmark());
        self.reader.cursor.open()?;
        self.scope = Scope::Group(position, lexer::closer_of(opener));
        Ok(outer)
    }

    /// Comes back from a group. One that `has_failed` is still there.
    pub fn close(&mut self, Outer(scope, start): &Outer<'de>, has_failed: bool) {
        (self.scope, self.last) = (*scope, Some(start.position));
        if has_failed {
            self.reader.go_back(start);
        }
    }

    /// Turns to an item that was skipped, unless the text has none there.
    pub fn revisit(&mut self, position: Position) -> Option<Outer<'de>> {
        let outer = self.reader.cursor.has(position).then(|| self.reader.bookmark())?;
        self.reader.go_to(position);
        Some(Outer(mem::replace(&mut self.scope, Scope::Item(position)), outer))
    }

    pub fn come_back(&mut self, Outer(scope, here): &Outer<'de>) {
        self.scope = *scope;
        self.reader.go_back(here);
    }

    /// At the last item that was taken, or at the whole value if none was.
    pub fn error(&self, message: &dyn Display) -> Error {
        let position = self.last.unwrap_or(self.start.position);
        self.reader.locate(Error::data(message.to_string()), position)
    }

    /// Makes sure that an item is left, and makes it the one that errors point at.
    fn next(&mut self, expected: &str) -> Result<Position> {
        let (cursor, position) = (&self.reader.cursor, self.reader.position());
        match self.scope {
            Scope::Group(opener, closer) if cursor.at_stop() && cursor.byte != closer => {
                Err(cursor.unclosed(opener, position))
            }
            Scope::Item(start) if start == position && cursor.at_stop() => {
                Err(cursor.unexpected(expected))
            }
            _ if !self.is_empty() => Ok(*self.last.insert(position)),
            Scope::Group(..) => Err(cursor.unexpected(expected).with_kind(Kind::Data)),
            _ => {
                let error = self.error(&format_args!("expected {expected} after this one"));
                Err(error.hint("several items go in parentheses"))
            }
        }
    }
}
