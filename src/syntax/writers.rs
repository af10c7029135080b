//! The three writers of a `Syntax`.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Syntax;
use super::output::{self, Output, WriteHook, Writing, hook_for};
use crate::error::Result;
use crate::limits::Guard;
use crate::ser::{Style, Writer};
use crate::terse::{self, SyntaxView};
use crate::tree::{Node, Tree};

impl<S> Syntax<S> {
    /// As [`to_string`](crate::to_string), with the hooks and in the syntax's style.
    ///
    /// It leaves out hidden fields, even in an untagged enum, which it cannot see. It writes empty
    /// fields, since it cannot know their defaults. [`Syntax::to_string_terse`] knows both.
    pub fn to_string<T: Serialize + ?Sized>(&self, value: &T) -> Result<String> {
        self.write(self.style, value)
    }

    /// As [`to_string_checked`](crate::to_string_checked), with the hooks and from the syntax's
    /// style. As a last resort it does without the write hooks, and with `omit_empty`, `hide` or
    /// `inline` it then writes the terse text. Reading back runs the read hooks, which may change
    /// the state.
    ///
    /// If a type is hidden, values also count as equal where their `Serialize` says the same of all
    /// other fields.
    pub fn to_string_checked<T: Serialize + DeserializeOwned + PartialEq>(
        &mut self,
        value: &T,
    ) -> Result<String> {
        let hooked = self.checked(value, true);
        if hooked.is_ok() || (self.write_hooks.is_empty() && self.settings.is_default()) {
            return hooked;
        }
        // A hook that fails is no matter of style.
        self.to_string(value)?;
        let plain = self.checked(value, false).or(hooked);
        if plain.is_ok() || self.settings.is_default() {
            return plain;
        }
        let text = self.to_string_terse(value)?;
        if self.reads_as(&text, value)? { Ok(text) } else { plain }
    }

    /// As [`to_string_terse`](crate::to_string_terse), with the hooks and the settings, and in the
    /// syntax's style. A part whose hook's text does not read back does without the hook. Reading
    /// back runs the read hooks, which may change the state.
    pub fn to_string_terse<T: Serialize + DeserializeOwned>(
        &mut self,
        value: &T,
    ) -> Result<String> {
        let read = |syntax: &mut Self, text: &str| {
            if syntax.reads_plainly() {
                return syntax.plain_deserializer(text).strict().read_all::<T>();
            }
            syntax.deserializer(text).strict().read_all()
        };
        terse::to_string(value, self, read)
    }

    pub(crate) fn write<T: Serialize + ?Sized>(&self, style: Style, value: &T) -> Result<String> {
        self.write_with(style, &self.write_hooks, false, value)
    }

    fn write_with<T: Serialize + ?Sized>(
        &self,
        style: Style,
        hooks: &[WriteHook<S>],
        omits_empty: bool,
        value: &T,
    ) -> Result<String> {
        if hooks.is_empty() && self.settings.is_default() {
            return style.to_string(value);
        }
        let state = self.state.borrow();
        let writing = Writing::new(hooks, &self.settings, &*state, omits_empty);
        let text = style.write_with(writing, value)?;
        output::check_depth(&text, style.limits).map(|()| text)
    }

    fn checked<T: Serialize + DeserializeOwned + PartialEq>(
        &mut self,
        value: &T,
        has_hooks: bool,
    ) -> Result<String> {
        self.style().first_that_reads_back(&mut |style| {
            let mut omits_empty = self.settings.omits_empty;
            loop {
                let hooks = if has_hooks { &self.write_hooks[..] } else { &[] };
                let text = self.write_with(style, hooks, omits_empty, value)?;
                let verdict = crate::panics::tried(|| self.reads_as(&text, value));
                if matches!(verdict, Ok(true)) || !std::mem::take(&mut omits_empty) {
                    return Ok((text, verdict));
                }
            }
        })
    }

    fn reads_as<T: Serialize + DeserializeOwned + PartialEq>(
        &mut self,
        text: &str,
        value: &T,
    ) -> Result<bool> {
        let (read, guard) = (self.from_str::<T>(text)?, Guard::new(self.style.limits));
        let is_equal = terse::is_equal(&read, value, &guard)?;
        if is_equal || !self.settings.hides_any() {
            return Ok(is_equal);
        }
        let record = |value| terse::record(value, self);
        Ok(record(value)?.root().is_same(record(&read)?.root()))
    }
}

impl<S> SyntaxView for Syntax<S> {
    fn style(&self) -> Style {
        self.style
    }

    fn omits_empty(&self) -> bool {
        self.settings.omits_empty
    }

    fn has_read_hooks(&self) -> bool {
        !self.read_hooks.is_empty()
    }

    fn marked(&self, mut tree: Tree) -> Tree {
        if !self.write_hooks.is_empty() || !self.settings.is_default() {
            tree.mark(&|node, member| {
                let hook = hook_for(&self.write_hooks, node.of_type().key());
                (self.settings.role_of(node, member), hook.is_some())
            });
        }
        tree
    }

    fn run_hook(&self, node: Node) -> Result<Option<String>> {
        let Some(hook) = hook_for(&self.write_hooks, node.of_type().key()) else { return Ok(None) };
        let state = self.state.borrow();
        let writing = Writing::new(&self.write_hooks, &self.settings, &*state, false);
        let mut writer = Writer::new(self.style.snake_case().state(), writing);
        let is_written = Output::run(&mut writer, hook, &node.to_value())?;
        is_written.then(|| writer.out.into_string()).transpose()
    }
}
