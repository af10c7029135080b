//! What a write hook writes to, and the writer's extension that runs it.

use std::any::type_name;
use std::fmt::Display;
use std::mem;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::type_names;
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, Kind};
use crate::ser::{Extension, Writer};
use crate::value::{self, Value};

type Run<S> = dyn Fn(&Value, &mut Output<S>) -> Result<bool>;

pub(super) struct WriteHook<S> {
    pub name: &'static str,
    run: Box<Run<S>>,
}

impl<S> WriteHook<S> {
    pub fn new<T: DeserializeOwned>(
        hook: impl Fn(&T, &mut Output<S>) -> Result<bool> + 'static,
    ) -> Self {
        let run = move |value: &Value, out: &mut Output<S>| {
            hook(&T::deserialize(value.replay(&out.writer.state.guard))?, out)
        };
        WriteHook { name: type_name::<T>(), run: Box::new(run) }
    }
}

pub(super) struct Writing<'a, S> {
    hooks: &'a [WriteHook<S>],
    state: &'a S,
    running: usize,
}

impl<'a, S> Writing<'a, S> {
    pub fn new(hooks: &'a [WriteHook<S>], state: &'a S) -> Self {
        Writing { hooks, state, running: 0 }
    }
}

impl<S> Extension for Writing<'_, S> {
    const HAS_HOOKS: bool = true;

    fn intercept<T: Serialize + ?Sized>(writer: &mut Writer<Self>, value: &T) -> Result<bool> {
        let hooks = writer.extension.hooks;
        match type_names::find(hooks.iter().map(|hook| hook.name), type_name::<T>()) {
            Some(hook) => {
                let copy = value::to_value_within(value, &writer.state.guard)?;
                Output::run(writer, &hooks[hook], &copy)
            }
            None => Ok(false),
        }
    }
}

/// Where a write hook puts its items. See [`Syntax::on_write`](crate::Syntax::on_write).
///
/// Blanks between items come by themselves, and the pretty style breaks them like any others.
pub struct Output<'a, S = ()> {
    writer: Writer<Writing<'a, S>>,
    start: usize,
    /// The closers of the groups that are open.
    closers: Vec<u8>,
    /// How many items stand outside all groups.
    items: usize,
    /// Whether the last of those is a nested value, whose parentheses are not the hook's.
    is_nested: bool,
    failure: Option<Error>,
}

impl<'a, S> Output<'a, S> {
    /// Writes tokens as they are: `#3`, `get orders`, `limit:`. Text that is no tokens, or leaves a
    /// bracket open, fails the writing. For a string that may need quotes, use [`Output::value`].
    pub fn text(&mut self, text: impl Display) {
        if let Err(error) = self.tokens(&text.to_string()) {
            self.failure.get_or_insert(error);
        }
    }

    /// Writes a value, with hooks.
    pub fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.begin_item(true);
        self.writer.value(value)
    }

    /// Writes a value without the hook for its type. Hooks still run for the values inside it.
    pub fn value_default<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.begin_item(false);
        value.serialize(&mut self.writer)
    }

    /// Puts what `write` writes in parentheses.
    pub fn group(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens("(")?;
        write(self)?;
        self.tokens(")")
    }

    /// Puts what `write` writes in square brackets.
    pub fn list(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens("[")?;
        write(self)?;
        self.tokens("]")
    }

    /// The state of the [`Syntax`](crate::Syntax).
    pub fn state(&self) -> &'a S {
        self.writer.extension.state
    }

    fn run(outer: &mut Writer<Writing<'a, S>>, hook: &WriteHook<S>, value: &Value) -> Result<bool> {
        let (state, start) = (outer.state, outer.out.len());
        let Writing { hooks, state: shared, running } = outer.extension;
        let without_brackets = running.saturating_sub(state.depth);
        state.guard.descend(without_brackets)?;
        let extension = Writing { hooks, state: shared, running: running + 1 };
        let writer = Writer { out: mem::take(&mut outer.out), state, extension };
        let mut out = Output {
            writer,
            start,
            closers: Vec::new(),
            items: 0,
            is_nested: false,
            failure: None,
        };

        let result = (hook.run)(value, &mut out);
        let result =
            if let Ok(true) = result { out.finish(hook.name).map(|()| true) } else { result };

        outer.out = out.writer.out;
        if !matches!(result, Ok(true)) {
            outer.out.truncate(start);
        }
        result
    }

    /// Makes the items into one, which the type's read hook will see as they were written.
    fn finish(&mut self, name: &str) -> Result<()> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        if let Some(&closer) = self.closers.last() {
            return Err(Error::data(format!("a write hook has left out a `{}`", closer as char)));
        }
        let out = &mut self.writer.out;
        let would_lose_parentheses = self.is_nested
            && out.since(self.start).starts_with(b"(")
            && type_names::is_struct_or_enum(name);
        if self.items != 1 || would_lose_parentheses {
            out.splice(self.start, 0, "(");
            out.push(')');
        }
        Ok(())
    }

    fn begin_item(&mut self, is_nested: bool) {
        let out = &mut self.writer.out;
        if !matches!(out.since(self.start), [] | [.., b'(' | b'[' | b'{']) {
            out.push(' ');
        }
        if self.closers.is_empty() {
            (self.items, self.is_nested) = (self.items + 1, is_nested);
        }
    }

    fn tokens(&mut self, text: &str) -> Result<()> {
        let unreadable =
            |reason| Error::data(format!("a write hook wrote {}: {reason}", Quote(text)));
        let mut token = lexer::token(text, 0);
        loop {
            let spelling = &text[token.span()];
            match (token.kind, spelling.as_bytes()) {
                (Kind::End, _) => return Ok(()),
                (Kind::Flawed(flaw), _) => return Err(unreadable(flaw.message())),
                (Kind::Atom, _) if lexer::starts_comment(text, token.end) => {
                    return Err(unreadable("the rest would be read as a comment"));
                }
                (Kind::Open, &[opener]) => {
                    self.begin_item(false);
                    self.writer.open(opener.into())?;
                    self.closers.push(lexer::closer_of(opener));
                }
                (Kind::Close, &[closer]) => {
                    if self.closers.pop() != Some(closer) {
                        return Err(unreadable("a bracket in it closes nothing"));
                    }
                    self.writer.close(closer.into());
                }
                (Kind::Colon, _) => self.writer.out.push(':'),
                _ => {
                    self.begin_item(false);
                    self.writer.out.push_str(spelling);
                }
            }
            token = lexer::token(text, token.end);
        }
    }
}
