//! What a write hook writes to, and the writer's extension that runs it.

use std::fmt::Display;
use std::mem;
use std::rc::Rc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::settings::Settings;
use crate::de::Role;
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, TokenKind};
use crate::limits::{Guard, Limits};
use crate::ser::{Extension, Presence, StructForm, Writer};
use crate::serde_internals::is_adjacent_content;
use crate::tree::to_value_within;
use crate::type_name::{self, TypeFamily, TypeKey};
use crate::value::Value;

type WriteFn<S> = dyn Fn(&Value, &mut Output<S>) -> Result<bool>;

#[derive(Clone)]
pub(super) struct WriteHook<S> {
    pub family: TypeFamily,
    run: Rc<WriteFn<S>>,
}

impl<S> WriteHook<S> {
    pub fn new<T: DeserializeOwned>(
        hook: impl Fn(&T, &mut Output<S>) -> Result<bool> + 'static,
    ) -> Self {
        let run = move |value: &Value, out: &mut Output<S>| {
            hook(&T::deserialize(value.replay(&out.writer.state.guard.for_copy()))?, out)
        };
        WriteHook { family: TypeFamily::of::<T>(), run: Rc::new(run) }
    }
}

pub(super) struct Writing<'a, S> {
    hooks: &'a [WriteHook<S>],
    settings: &'a Settings,
    state: &'a S,
    /// Only a writer that reads its text back can tell whether an empty field has another default.
    omits_empty: bool,
    running: usize,
    /// That of the value that is about to be written, if it is a struct.
    form: StructForm,
}

impl<'a, S> Writing<'a, S> {
    pub fn new(
        hooks: &'a [WriteHook<S>],
        settings: &'a Settings,
        state: &'a S,
        omits_empty: bool,
    ) -> Self {
        Writing { hooks, settings, state, omits_empty, running: 0, form: StructForm::Plain }
    }

    fn begin(&mut self, key: TypeKey) {
        self.form = if self.settings.is_inline(key) {
            StructForm::Inline
        } else if !self.settings.is_default() && is_adjacent_content(key.name) {
            StructForm::Exempt
        } else {
            StructForm::Plain
        };
    }
}

impl<S> Extension for Writing<'_, S> {
    const HAS_HOOKS: bool = true;

    fn intercept<T: Serialize + ?Sized>(writer: &mut Writer<Self>, value: &T) -> Result<bool> {
        writer.extension.begin(TypeKey::of::<T>());
        match hook_for(writer.extension.hooks, TypeKey::of::<T>()) {
            Some(hook) => {
                let copy = to_value_within(value, &writer.state.guard.for_copy())?;
                Output::run(writer, hook, &copy)
            }
            None => Ok(false),
        }
    }

    fn presence(writer: &Writer<Self>, label: &str, field: TypeKey) -> Presence {
        let Writing { settings, omits_empty, .. } = writer.extension;
        match settings.role(label, field) {
            Role::Hidden(_) | Role::Unlisted => Presence::Hidden,
            Role::Marker => Presence::Marker,
            Role::Written if omits_empty && type_name::can_be_empty(field.name) => {
                Presence::UnlessEmpty
            }
            Role::Written => Presence::Written,
        }
    }

    fn struct_form(writer: &Writer<Self>) -> StructForm {
        writer.extension.form
    }
}

/// Where a write hook puts its items. See [`Syntax::on_write`](crate::Syntax::on_write).
///
/// Blanks between items come by themselves, and the pretty style breaks them like any others.
pub struct Output<'a, S = ()> {
    writer: Writer<Writing<'a, S>>,
    /// The hooked type.
    family: TypeFamily,
    start: usize,
    /// The closers of the groups that are open.
    closers: Vec<u8>,
    /// How many items stand outside all groups.
    items: usize,
    /// Whether the last of those is a nested value, whose parentheses are not the hook's.
    is_nested: bool,
    /// The first error, which leaves the text unfinished even if the hook drops it.
    failure: Option<Error>,
}

impl<'a, S> Output<'a, S> {
    /// Writes tokens as they are: `#3`, `get orders`, `limit:`. Text that is no tokens, or leaves a
    /// bracket open, fails the writing. For a string that may need quotes, use [`Output::value`].
    pub fn text(&mut self, text: impl Display) {
        let _ = self.step(|out| out.tokens(&text.to_string()));
    }

    /// Writes a value, with hooks.
    pub fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.nested(|writer| writer.value(value))
    }

    /// Writes a value without the hook for its type. Hooks still run for the values inside it.
    pub fn value_default<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let key = TypeKey::of::<T>();
        self.writer.extension.begin(key);
        if type_name::find([&self.family].into_iter(), key, key.name).is_none() {
            return self.nested(|writer| value.serialize(writer));
        }
        self.begin_item(false);
        self.step(|out| value.serialize(&mut out.writer))
    }

    /// Puts what `write` writes in parentheses.
    pub fn group(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.step(|out| out.tokens("(").and_then(|()| write(out)).and_then(|()| out.tokens(")")))
    }

    /// Puts what `write` writes in square brackets.
    pub fn list(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.step(|out| out.tokens("[").and_then(|()| write(out)).and_then(|()| out.tokens("]")))
    }

    /// The state of the [`Syntax`](crate::Syntax).
    pub fn state(&self) -> &'a S {
        self.writer.extension.state
    }

    pub(super) fn run(
        outer: &mut Writer<Writing<'a, S>>,
        hook: &WriteHook<S>,
        value: &Value,
    ) -> Result<bool> {
        let mut out = Output::lent_by(outer, &hook.family)?;
        let result = (hook.run)(value, &mut out);
        out.give_back(outer, result)
    }

    /// Boxed, as hooks nest deeply.
    fn lent_by(outer: &mut Writer<Writing<'a, S>>, family: &TypeFamily) -> Result<Box<Self>> {
        let (state, start) = (outer.state, outer.out.len());
        let without_brackets = outer.extension.running.saturating_sub(state.depth);
        // A short form may stand at the deepest level.
        state.guard.descend(state.depth.max(without_brackets).saturating_sub(1))?;
        let extension = Writing { running: outer.extension.running + 1, ..outer.extension };
        let writer = Writer { out: mem::take(&mut outer.out), state, extension };
        let (closers, items, is_nested, failure) = (Vec::new(), 0, false, None);
        Ok(Box::new(Output { writer, family: *family, start, closers, items, is_nested, failure }))
    }

    fn give_back(&mut self, outer: &mut Writer<Writing<S>>, result: Result<bool>) -> Result<bool> {
        mem::swap(&mut outer.out, &mut self.writer.out);
        let written = outer.out.0.split_off(self.start);
        if !result? {
            return Ok(false);
        }
        let is_grouped = self.needs_parentheses(&written, outer.is_in_some())?;
        self.writer.state.depth = outer.state.depth;
        outer.state = self.writer.state;
        let (opener, closer): (&[u8], &[u8]) = if is_grouped { (b"(", b")") } else { (b"", b"") };
        outer.out.0.extend([opener, &written, closer].concat());
        Ok(true)
    }

    /// Whether it takes them for the type's read hook to see the items as they were written.
    fn needs_parentheses(&mut self, written: &[u8], is_in_some: bool) -> Result<bool> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        if let Some(&closer) = self.closers.last() {
            return Err(Error::data(format!("a write hook has left out a `{}`", closer as char)));
        }
        let sees_inside = type_name::is_struct_or_enum(self.family.name());
        let passes_for_none = is_in_some && written == b"null";
        if passes_for_none && !sees_inside {
            let message = "a write hook wrote `null` inside `Some`, which would read as `None`";
            return Err(Error::data(message));
        }
        let would_lose_its_own = sees_inside && self.is_nested && written.starts_with(b"(");
        Ok(self.items != 1 || passes_for_none || would_lose_its_own)
    }

    fn step(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let result = write(self);
        if let (Err(error), None) = (&result, &self.failure) {
            self.failure = Some(error.clone());
        }
        result
    }

    fn nested(&mut self, write: impl FnOnce(&mut Writer<Writing<S>>) -> Result<()>) -> Result<()> {
        self.begin_item(true);
        let start = self.writer.out.len();
        if start > self.start {
            return self.step(|out| write(&mut out.writer));
        }
        // The blank keeps the writer from taking the value for the whole text or all of a `Some`.
        self.writer.out.push(' ');
        let result = self.step(|out| write(&mut out.writer));
        self.writer.out.splice(start, 1, "");
        result
    }

    fn begin_item(&mut self, is_nested: bool) {
        let out = &mut self.writer.out;
        if !matches!(out.since(self.start), [] | [.., b'(' | b'[' | b'{']) {
            out.push(' ');
        }
        if self.closers.is_empty() {
            (self.items, self.is_nested) = (self.items + 1, is_nested);
            // Now it is clear that the items will get parentheses.
            self.writer.state.depth += usize::from(self.items == 2);
        }
    }

    fn tokens(&mut self, text: &str) -> Result<()> {
        let unreadable =
            |reason| Error::data(format!("a write hook wrote {}: {reason}", Quote(text)));
        for token in lexer::tokens(text) {
            let spelling = &text[token.span()];
            match (token.kind, spelling.as_bytes()) {
                (TokenKind::Error(flaw), _) => return Err(unreadable(flaw.message())),
                (TokenKind::Atom, _) if lexer::starts_comment(text, token.end) => {
                    return Err(unreadable("the rest would be read as a comment"));
                }
                (TokenKind::Open, &[opener]) => {
                    self.begin_item(false);
                    self.writer.open(opener.into())?;
                    self.closers.push(lexer::closer_of(opener));
                }
                (TokenKind::Close, &[closer]) => {
                    if self.closers.pop() != Some(closer) {
                        return Err(unreadable("a bracket in it closes nothing"));
                    }
                    self.writer.close(closer.into());
                }
                (TokenKind::Colon, _) => self.writer.out.push(':'),
                _ => {
                    self.begin_item(false);
                    self.writer.out.push_str(spelling);
                }
            }
        }
        Ok(())
    }
}

/// Whether a hook's first item stands in parentheses shows only after it has been written, so the
/// levels have to be counted again.
pub(super) fn check_depth(text: &str, limits: Limits) -> Result<()> {
    let (guard, mut depth) = (Guard::new(limits), 0);
    for token in lexer::tokens(text) {
        match token.kind {
            TokenKind::Open => depth = guard.descend(depth)?,
            TokenKind::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn hook_for<S>(hooks: &[WriteHook<S>], key: TypeKey) -> Option<&WriteHook<S>> {
    hooks.get(type_name::find(hooks.iter().map(|hook| &hook.family), key, key.name)?)
}
