//! What a read hook sees.

use std::fmt::Display;
use std::mem;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::hooked::{Call, Hooked, ReadHook};
use crate::de::{
    Bookmark, Cursor, Extension, OVERRIDDEN, OverriddenValue, Override, PathSegment, Position,
    Reader, Settings, Slot,
};
use crate::error::{self, Error, Quote, Result};
use crate::lexer::{self, TokenKind};
use crate::limits::Limits;
use crate::tree::to_value_within;
use crate::type_name::{self, TypeKey};
use crate::value::Value;

/// The items that a read hook has to make a value of. See [`Syntax::on_read`](crate::Syntax).
///
/// Write it as `&mut Input<State>`, or `&mut Input` without a state. What it gives out borrows
/// from the text, which lives for `'de`.
pub struct Input<'a, 'de, S = ()> {
    reader: Reader<'de, Hooked<'a, 'de, S>>,
    scope: Scope,
    /// The last item that was taken, which is where errors point.
    last: Option<Position>,
    hook: usize,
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

/// What to restore after [`Input::read_default`].
struct Skip<'de> {
    outer: Option<Call>,
    /// Whether it reads the hook's own value, and so has gone back from `inside`.
    is_whole: bool,
    inside: Bookmark<'de>,
}

/// An item that [`Input::set_aside`] has passed over.
#[derive(Clone, Copy, Debug)]
#[must_use = "an item that is never resumed is ignored"]
pub struct Aside {
    position: Position,
    /// Tells the hook's text from any other.
    text: (usize, usize),
}

impl<'de, S> Input<'_, 'de, S> {
    /// The next token as typed, quotes included. For a group, that is its opening bracket.
    pub fn peek(&self) -> Option<&'de str> {
        (!self.is_empty()).then(|| self.reader.cursor.spelling())
    }

    /// Whether no item is left.
    pub fn is_empty(&self) -> bool {
        let cursor = &self.reader.cursor;
        match self.scope {
            Scope::Group(..) => cursor.at_stop(),
            Scope::Item(start) => cursor.at_stop() || cursor.position() != start,
            Scope::Spent => true,
        }
    }

    /// Takes one atom, such as `orders`, `#3` or `1.5`. Anything else is an error.
    pub fn atom(&mut self) -> Result<&'de str> {
        let (site, atom) = (self.next("an atom")?, self.reader.cursor.atom()?);
        let (supplier, offset) =
            (self.reader.extension.memory.supplier.as_ref(), self.reader.cursor.offset_of(site));
        Ok(supplier.and_then(|supplier| supplier.atom(offset)).unwrap_or(atom))
    }

    /// Takes the next token if it is just this atom, quoted text or colon.
    pub fn eat(&mut self, token: &str) -> bool {
        let next = self.reader.cursor.token();
        let is_there = self.peek() == Some(token)
            && self.reader.cursor.byte != OVERRIDDEN
            && matches!(next.kind, TokenKind::Atom | TokenKind::Quoted | TokenKind::Colon);
        if is_there {
            self.last = Some(self.reader.cursor.position());
            self.reader.cursor.advance(next.end);
        }
        is_there
    }

    /// Reads the next item, with hooks. If that fails, the item is still there.
    pub fn read<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.next("a value")?;
        let is_in_group = matches!(self.scope, Scope::Group(..));
        self.reader.cursor.slot = if is_in_group { Slot::Field } else { Slot::Item };
        let start = self.reader.cursor.bookmark();
        let result = Hooked::typed(&mut self.reader, PathSegment::Whole);
        if let Err(error) = &result {
            self.undo_read(&start, error);
        }
        result
    }

    /// Reads the next item without the hook for `T`. Hooks still run for the values inside it.
    ///
    /// If `T` is the hook's own type and nothing has been taken, this reads the whole value, with
    /// its parentheses.
    pub fn read_default<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let Some(skip) = self.begin_skip(TypeKey::of::<T>()) else { return self.read() };
        let result = if skip.is_whole {
            Hooked::typed(&mut self.reader, PathSegment::Whole)
        } else {
            self.read()
        };
        self.end_skip(&skip, result.as_ref().err());
        result
    }

    /// Gives the inside of the next `(…)` to `read`, which must take all of it.
    pub fn group<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.inside(b'(', read)
    }

    /// Gives the inside of the next `[…]` to `read`, which must take all of it.
    pub fn list<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.inside(b'[', read)
    }

    /// Passes over the next item, for when a later one says how to read it.
    pub fn set_aside(&mut self) -> Result<Aside> {
        let position = self.next("a value")?;
        self.reader.cursor.ignore()?;
        Ok(Aside { position, text: self.text_identity() })
    }

    /// Gives an item that this hook has set aside to `read`, which must take it.
    pub fn resume<T>(
        &mut self,
        item: Aside,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if item.text != self.text_identity() || !self.reader.cursor.has(item.position) {
            return Err(self.error("this item was set aside in another text"));
        }
        let here = self.reader.cursor.bookmark();
        self.reader.cursor.go_to(item.position);
        let result = self.within(Scope::Item(item.position), read);
        self.reader.cursor.go_back(&here);
        result
    }

    /// The state of the [`Syntax`](crate::Syntax).
    pub fn state(&mut self) -> &mut S {
        self.reader.extension.state
    }

    /// An error at the last item that was taken, or at the whole value if none was.
    pub fn error(&self, message: impl Display) -> Error {
        let error = Error::data(message.to_string());
        self.reader.cursor.locate(error, self.last.unwrap_or(self.start.position))
    }
}

impl<'a, 'de, S> Input<'a, 'de, S> {
    /// Lends the reader to a hook. It moves into the `Input`, which saves users a third lifetime.
    pub(super) fn run(
        outer: &mut Reader<'de, Hooked<'a, 'de, S>>,
        hook: usize,
    ) -> Result<Option<Rc<Value>>> {
        let (Hooked { hooks, settings, state, memory }, mut core) = outer.split();
        let mut input = Input::vacant(hooks, settings, state, hook);
        core.swap(&mut input.reader);
        mem::swap(&mut input.reader.extension.memory, memory);
        let result = match input.enter() {
            Ok(()) => (hooks[hook].run)(&mut input),
            Err(error) => Err(error),
        };
        core.swap(&mut input.reader);
        mem::swap(&mut input.reader.extension.memory, memory);
        result
    }

    /// Boxed, as hooks nest deeply and this is large.
    #[inline(never)]
    fn vacant(
        hooks: &'a [ReadHook<S>],
        settings: &'a Settings,
        state: &'a mut S,
        hook: usize,
    ) -> Box<Self> {
        let reader =
            Reader::new(Cursor::new("", Limits::new()), Hooked::new(hooks, settings, state));
        let (start, overrides) = (reader.cursor.bookmark(), Vec::new());
        Box::new(Input { reader, scope: Scope::Spent, last: None, hook, start, overrides })
    }

    /// Turns off the hook, if there is one, for the next value of this type.
    fn begin_skip(&mut self, key: TypeKey) -> Option<Box<Skip<'de>>> {
        let Reader { cursor, extension, .. } = &mut self.reader;
        let mut names = std::iter::successors(Some(key.name), |name| {
            type_name::unwrapped(name).or_else(|| type_name::option_content(name))
        });
        let hook = names.find_map(|name| extension.hook_for(key, name))?;
        let (is_whole, inside) = (hook == self.hook && self.last.is_none(), cursor.bookmark());
        if is_whole {
            cursor.go_back(&self.start);
        }
        let outer = extension.memory.skipped.replace((cursor.position(), hook));
        Some(Box::new(Skip { outer, is_whole, inside }))
    }

    fn end_skip(&mut self, skip: &Skip<'de>, failure: Option<&Error>) {
        self.reader.extension.memory.skipped = skip.outer;
        match (skip.is_whole, failure) {
            (true, None) => (self.scope, self.last) = (Scope::Spent, Some(self.start.position)),
            (true, Some(error)) => self.undo_read(&skip.inside, error),
            (false, _) => {}
        }
    }

    fn enter(&mut self) -> Result<()> {
        let cursor = &mut self.reader.cursor;
        if cursor.byte == OVERRIDDEN {
            self.overrides = cursor.take_overrides()?;
        }
        self.start = cursor.bookmark();
        self.scope = Scope::Item(self.start.position);
        if cursor.byte == b'(' && self.reader.extension.hooks[self.hook].is_struct_or_enum {
            cursor.open()?;
            self.scope = Scope::Group(self.start.position, b')');
        }
        Ok(())
    }

    /// Closes the value that the hook has made, and turns it into what serde can be shown.
    pub(super) fn finish<T: Serialize + DeserializeOwned>(
        &mut self,
        made: &T,
    ) -> Result<Rc<Value>> {
        self.leave()?;
        let guard = self.reader.cursor.guard.for_copy();
        let base = to_value_within(made, &guard)?;
        if self.overrides.is_empty() {
            return Ok(Rc::new(base));
        }
        let end = self.reader.cursor.position();
        let overrides = mem::take(&mut self.overrides);
        let overridden = Hooked::within(&mut self.reader, PathSegment::Whole, |reader| {
            T::deserialize(OverriddenValue::new(reader, &base, overrides))
        })?;
        self.reader.cursor.go_to(end);
        to_value_within(&overridden, &guard).map(Rc::new)
    }

    fn leave(&mut self) -> Result<()> {
        if !self.is_empty() {
            let cursor = &self.reader.cursor;
            let (hook, found) =
                (&self.reader.extension.hooks[self.hook], cursor.source_of(cursor.position()));
            let message = format!(
                "{} is left over: the hook for `{}` did not take it",
                Quote(found),
                type_name::short(hook.family.name())
            );
            return Err(cursor.locate(Error::data(message), cursor.position()));
        }
        match self.scope {
            Scope::Group(opener, closer) => self.reader.cursor.close(opener, closer),
            Scope::Item(_) | Scope::Spent => Ok(()),
        }
    }

    /// Makes sure that an item is left, and makes it the one that errors point at.
    fn next(&mut self, expected: &str) -> Result<Position> {
        let cursor = &mut self.reader.cursor;
        let position = cursor.position();
        match self.scope {
            Scope::Group(opener, closer) if cursor.at_stop() && cursor.byte != closer => {
                Err(cursor.unclosed(opener, position))
            }
            Scope::Item(start) if start == position && cursor.at_stop() => {
                Err(cursor.unexpected(expected))
            }
            _ if !self.is_empty() => Ok(*self.last.insert(position)),
            Scope::Group(..) => {
                Err(self.reader.cursor.unexpected(expected).with_kind(error::Kind::Data))
            }
            _ => Err(self
                .error(format_args!("expected {expected} after this one"))
                .hint("several items go in parentheses")),
        }
    }

    fn undo_read(&mut self, start: &Bookmark<'de>, error: &Error) {
        self.reader.extension.memory.failed_read = Some(error.clone());
        self.reader.cursor.go_back(start);
    }

    fn inside<T>(&mut self, opener: u8, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let expected = format!("`{}`", opener as char);
        let position = self.next(&expected)?;
        if self.reader.cursor.byte != opener {
            return Err(self.reader.cursor.unexpected(&expected));
        }
        let start = self.reader.cursor.bookmark();
        self.reader.cursor.open()?;
        let result = self.within(Scope::Group(position, lexer::closer_of(opener)), read);
        self.last = Some(position);
        if result.is_err() {
            self.reader.cursor.go_back(&start);
        }
        result
    }

    fn within<T>(&mut self, scope: Scope, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = mem::replace(&mut self.scope, scope);
        let result = finish!(read(self), self.leave(), |error| error);
        self.scope = outer;
        result
    }

    fn text_identity(&self) -> (usize, usize) {
        let text = self.reader.cursor.whole;
        (text.as_ptr() as usize, text.len())
    }
}
