//! What a read hook sees.

use std::cell::RefMut;
use std::fmt::Display;
use std::mem;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::Syntax;
use super::hooked::{Call, Hooked, HookedReader, Memory};
use crate::de::{Bookmark, ItemReader, PathSegment, Position, Supply};
use crate::error::{Error, Result};
use crate::tree::to_value_within;
use crate::type_name::{self, TypeKey};
use crate::value::Value;

/// The items that a read hook has to make a value of. See [`Syntax::on_read`](crate::Syntax).
///
/// Write it as `&mut Input<State>`, or `&mut Input` without a state. What it gives out borrows
/// from the text, which lives for `'de`.
///
/// A step that fails takes nothing, so a hook can try one reading after another.
pub struct Input<'a, 'de, S = ()> {
    items: ItemReader<'de, Hooked<'a, 'de>>,
    syntax: &'a Syntax<S>,
    hook: usize,
    /// Given back before anything is read, for the hooks further in.
    state: Option<RefMut<'a, S>>,
}

/// What to restore after [`Input::read_default`].
struct Skip<'de> {
    outer: Option<Call>,
    /// Where it has gone back from, if it reads the hook's own value.
    inside: Option<Bookmark<'de>>,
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
        self.items.peek()
    }

    /// Whether no item is left.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Takes one atom, such as `orders`, `#3` or `1.5`. Anything else is an error.
    pub fn atom(&mut self) -> Result<&'de str> {
        let (offset, atom) = self.items.atom()?;
        Ok(self.memory().wildcards.as_ref().and_then(|it| it.atom(offset)).unwrap_or(atom))
    }

    /// Takes the next token if it is just this atom, quoted text or colon.
    pub fn eat(&mut self, token: &str) -> bool {
        self.items.eat(token)
    }

    /// Reads the next item, with hooks. If that fails, the item is still there.
    pub fn read<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let start = tri!(self.items.before_value());
        self.read_from(&start)
    }

    /// Reads the next item without the hook for `T`. Hooks still run for the values inside it.
    ///
    /// If `T` is the hook's own type and nothing has been taken, this reads the whole value, with
    /// its parentheses.
    pub fn read_default<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let Some(skip) = self.begin_skip(TypeKey::of::<T>()) else { return self.read() };
        let result = match &skip.inside {
            Some(inside) => self.read_from(inside),
            None => self.read(),
        };
        self.end_skip(&skip, result.is_ok());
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
    ///
    /// ```
    /// use lowertest::Syntax;
    /// use serde::{Deserialize, Serialize};
    ///
    /// #[derive(Debug, PartialEq, Serialize, Deserialize)]
    /// enum Constant { Numbers(Vec<i64>), Texts(Vec<String>) }
    ///
    /// #[derive(Deserialize)]
    /// enum Type { Int64, Text }
    ///
    /// let mut syntax = Syntax::new().on_read::<Constant>(|input| {
    ///     if !input.eat("constant") {
    ///         return Ok(None);
    ///     }
    ///     let rows = input.set_aside()?;
    ///     let of: Type = input.read()?;
    ///     input.resume(rows, |input| match of {
    ///         Type::Int64 => input.read().map(Constant::Numbers).map(Some),
    ///         Type::Text => input.read().map(Constant::Texts).map(Some),
    ///     })
    /// });
    /// let read: Constant = syntax.from_str("(constant [007] text)")?;
    /// assert_eq!(read, Constant::Texts(vec!["007".into()]));
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    pub fn set_aside(&mut self) -> Result<Aside> {
        Ok(Aside { position: self.items.skip()?, text: self.text_identity() })
    }

    /// Gives an item that this hook has set aside to `read`, which must take it.
    pub fn resume<T>(
        &mut self,
        item: Aside,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = (item.text == self.text_identity()).then(|| self.items.revisit(item.position));
        let Some(outer) = outer.flatten() else {
            return Err(self.error("this item was set aside in another text"));
        };
        let result = finish!(read(self), self.items.end(), |error| error);
        self.items.come_back(&outer);
        result
    }

    /// The state of the [`Syntax`](crate::Syntax).
    pub fn state(&mut self) -> &mut S {
        self.state.get_or_insert_with(|| self.syntax.state.borrow_mut())
    }

    /// An error at the last item that was taken, or at the whole value if none was.
    pub fn error(&self, message: impl Display) -> Error {
        self.items.error(&message)
    }
}

impl<'a, 'de, S> Input<'a, 'de, S> {
    /// Lends the reader to a hook. It moves into the `Input`, which saves users a third lifetime.
    pub(super) fn run(
        syntax: &'a Syntax<S>,
        hook: usize,
        reader: &mut HookedReader<'a, 'de>,
    ) -> Result<Option<Rc<Value>>> {
        let (mut input, hook) = (Input::vacant(syntax, hook), &syntax.read_hooks[hook]);
        mem::swap(reader, &mut input.items.reader);
        let result = match input.items.begin(hook.is_struct_or_enum) {
            Ok(()) => (hook.run)(&mut input),
            Err(error) => Err(error),
        };
        mem::swap(reader, &mut input.items.reader);
        result
    }

    /// Boxed, as hooks nest deeply and this is large.
    #[inline(never)]
    fn vacant(syntax: &'a Syntax<S>, hook: usize) -> Box<Self> {
        let name = syntax.read_hooks[hook].family.name();
        let items = ItemReader::vacant(name, syntax.resume(Memory::default()));
        Box::new(Input { items, syntax, hook, state: None })
    }

    fn memory(&mut self) -> &mut Memory<'de> {
        &mut self.items.reader.extension.memory
    }

    /// Reads the next item, and goes back to `start` if that fails.
    fn read_from<T: Deserialize<'de>>(&mut self, start: &Bookmark<'de>) -> Result<T> {
        self.state = None;
        let result = Hooked::typed(&mut self.items.reader, &PathSegment::Whole);
        if let Err(error) = &result {
            self.undo_read(start, error);
        }
        result
    }

    fn undo_read(&mut self, start: &Bookmark<'de>, error: &Error) {
        self.memory().failed_read = Some(error.clone());
        self.items.reader.go_back(start);
    }

    /// Turns off the hook, if there is one, for the next value of this type.
    fn begin_skip(&mut self, key: TypeKey) -> Option<Box<Skip<'de>>> {
        let mut names = std::iter::successors(Some(key.name), |name| {
            type_name::unwrapped(name).or_else(|| type_name::option_content(name))
        });
        let hook = names.find_map(|name| self.items.reader.extension.hook_for(key, name))?;
        let inside = if hook == self.hook { self.items.before_whole() } else { None };
        let call = (self.items.reader.position(), hook);
        Some(Box::new(Skip { outer: self.memory().skipped.replace(call), inside }))
    }

    fn end_skip(&mut self, skip: &Skip, is_read: bool) {
        self.memory().skipped = skip.outer;
        if skip.inside.is_some() && is_read {
            self.items.after_whole();
        }
    }

    /// Closes the value that the hook has made, and turns it into what serde can be shown.
    pub(super) fn finish<T: Serialize + DeserializeOwned>(
        &mut self,
        made: &T,
    ) -> Result<Rc<Value>> {
        self.state = None;
        self.items.end()?;
        let guard = self.items.reader.guard().for_copy();
        let base = to_value_within(made, &guard)?;
        match self.items.overridden::<T>(&base)? {
            Some(overridden) => to_value_within(&overridden, &guard).map(Rc::new),
            None => Ok(Rc::new(base)),
        }
    }

    fn inside<T>(&mut self, opener: u8, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = tri!(self.items.open(opener));
        let result = finish!(read(self), self.items.end(), |error| error);
        self.items.close(&outer, result.is_err());
        result
    }

    fn text_identity(&self) -> (usize, usize) {
        let text = self.items.reader.whole_text();
        (text.as_ptr() as usize, text.len())
    }
}
