//! The reader's extension that runs read hooks.

use std::any::type_name;
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use super::input::Input;
use crate::check::recovery::{self, Checkpoint, Recovers, Recovery};
use crate::de::{Bookmark, Extension, PathSegment, Position, Reader, Target};
use crate::error::{Error, Result};
use crate::type_name;
use crate::value::Value;

type Run<S> = dyn Fn(&mut Input<S>) -> Result<Option<Rc<Value>>>;

pub(super) struct ReadHook<S> {
    pub name: &'static str,
    pub is_struct_or_enum: bool,
    pub run: Box<Run<S>>,
}

impl<S> ReadHook<S> {
    pub fn new<T: Serialize + DeserializeOwned>(
        hook: impl Fn(&mut Input<S>) -> Result<Option<T>> + 'static,
    ) -> Self {
        let name = type_name::<T>();
        let run = move |input: &mut Input<S>| match &tri!(hook(input)) {
            Some(made) => input.finish(made).map(Some),
            None => Ok(None),
        };
        ReadHook { name, is_struct_or_enum: type_name::is_struct_or_enum(name), run: Box::new(run) }
    }
}

/// The syntax that a [`Deserializer`](crate::Deserializer) from a [`Syntax`](crate::Syntax) reads.
pub struct Hooked<'a, 'de, S> {
    pub(super) hooks: &'a [ReadHook<S>],
    pub(super) state: &'a mut S,
    pub(super) memory: Memory<'de>,
}

/// A place in the text, and the index of a hook.
pub(super) type Call = (Position, usize);

#[derive(Default)]
pub(crate) struct Memory<'de> {
    /// The reader may come by a place several times, but a hook must run there only once.
    outcomes: HashMap<Call, Outcome>,
    /// The call that `read_default` is passing over.
    pub(super) skipped: Option<Call>,
    /// Where the innermost running hook started, and how many running hooks started there.
    running: Option<(Position, usize)>,
    /// The last error that a hook got from reading an item.
    pub failed_read: Option<Error>,
    pub recovery: Option<Box<Recovery<'de>>>,
}

struct Running<'de> {
    start: Bookmark<'de>,
    outer: Option<(Position, usize)>,
    checkpoint: Option<Checkpoint>,
}

struct Outcome {
    result: Result<Option<Rc<Value>>>,
    end: Position,
    /// What a check has found in the hook's failed reading.
    errors: Vec<Error>,
}

impl<'a, 'de, S> Hooked<'a, 'de, S> {
    pub(super) fn new(hooks: &'a [ReadHook<S>], state: &'a mut S) -> Self {
        Hooked { hooks, state, memory: Memory::default() }
    }

    pub(crate) fn into_memory(self) -> Memory<'de> {
        self.memory
    }

    pub(crate) fn set_recovery(
        &mut self,
        recovery: Option<Box<Recovery<'de>>>,
    ) -> Option<Box<Recovery<'de>>> {
        std::mem::replace(&mut self.memory.recovery, recovery)
    }

    #[inline]
    pub(super) fn hook_for(&self, name: &str) -> Option<usize> {
        type_name::find(self.hooks.iter().map(|hook| hook.name), name)
    }
}

/// These nest once for each level of a hooked type, so they leave all they can to other frames.
impl<'de, S> Reader<'de, Hooked<'_, 'de, S>> {
    fn call(&mut self, hook: usize) -> Result<Option<Rc<Value>>> {
        let call = (self.cursor.position(), hook);
        if self.extension.memory.skipped == Some(call) {
            return Ok(None);
        }
        if !self.extension.memory.outcomes.contains_key(&call) {
            let running = tri!(self.before_hook());
            let result = Input::run(self, hook);
            self.after_hook(call, &running, result);
        }
        self.replay(call)
    }

    fn before_hook(&mut self) -> Result<Box<Running<'de>>> {
        let (cursor, memory) = (&self.cursor, &mut self.extension.memory);
        let (start, outer) = (cursor.bookmark(), memory.running);
        let nested =
            outer.filter(|(position, _)| *position == start.position).map_or(0, |(_, count)| count);
        if !cursor.guard.allows(nested) {
            let mut error = cursor.guard.refusal(nested);
            if nested > self.extension.hooks.len() {
                error = error.hint("a hook here calls itself; `read_default` skips it");
            }
            return Err(cursor.locate(error, start.position));
        }
        memory.running = Some((start.position, nested + 1));
        let checkpoint = memory.recovery.as_ref().map(|recovery| recovery.checkpoint());
        Ok(Box::new(Running { start, outer, checkpoint }))
    }

    /// Remembers the outcome, and comes back to where the hook started.
    fn after_hook(
        &mut self,
        call: Call,
        running: &Running<'de>,
        result: Result<Option<Rc<Value>>>,
    ) {
        let (cursor, memory) = (&mut self.cursor, &mut self.extension.memory);
        let Running { start, outer, checkpoint } = running;
        let result =
            result.map_err(|error| cursor.locate(adopted(error, cursor.whole), start.position));
        memory.running = *outer;
        let found = memory.recovery.as_mut().zip(*checkpoint).map(|(all, at)| all.roll_back(at));
        // Unless the hook has passed an error on, it has dealt with it.
        let is_passed_on = |error: &Error| {
            error.is_reported()
                || memory.failed_read.as_ref().is_some_and(|read| read.is_same(error))
        };
        let errors = found.filter(|_| result.as_ref().is_err_and(is_passed_on)).unwrap_or_default();
        if result.is_err() {
            cursor.go_back(start);
            cursor.skip_item();
        }
        memory.outcomes.insert(call, Outcome { result, end: cursor.position(), errors });
        cursor.go_back(start);
    }

    fn replay(&mut self, call: Call) -> Result<Option<Rc<Value>>> {
        let Memory { outcomes, recovery, .. } = &mut self.extension.memory;
        let Some(Outcome { result, end, errors }) = outcomes.get(&call) else { return Ok(None) };
        if !matches!(result, Ok(None)) {
            self.cursor.go_to(*end);
        }
        let Some(recovery) = recovery else { return result.clone().map_err(Error::unreported) };
        errors.iter().for_each(|error| recovery.add(error.clone()));
        if let Ok(Some(value)) = result {
            recovery.keys.note(value);
        }
        result.clone()
    }
}

/// A hook may read another text and pass on its error, whose place means nothing in this one.
fn adopted(error: Error, text: &str) -> Error {
    if !error.is_about_another(text) {
        return error;
    }
    Error::data(error.message()).hint(format!("in the text that a hook read here: {error}"))
}

/// Serde's visitor for the fields of some variants makes the enum, but does not read a whole one.
fn visits_payload(visitor: &str) -> bool {
    visitor.contains("::__Seed") || visitor.contains("::visit_enum::__Visitor")
}

impl<'de, S> Extension<'de> for Hooked<'_, 'de, S> {
    #[inline]
    fn intercept(reader: &mut Reader<'de, Self>, target: Target) -> Result<Option<Rc<Value>>> {
        let name = match target {
            Target::Value(name) => Some(name),
            Target::ContentOf(option) => type_name::option_content(option),
        };
        match name.and_then(|name| reader.extension.hook_for(name)) {
            Some(hook) => reader.call(hook),
            None => Ok(None),
        }
    }

    #[inline]
    fn intercept_visit(
        reader: &mut Reader<'de, Self>,
        target: &'static str,
        visitor: &'static str,
    ) -> Result<Option<Rc<Value>>> {
        match reader.extension.hook_for(target) {
            Some(hook) if !visits_payload(visitor) => reader.call(hook),
            _ => Ok(None),
        }
    }

    #[inline]
    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
    ) -> Result<T> {
        recovery::typed(reader, part, |reader| {
            // Serde never names a `transparent`, converted or untagged type to the reader.
            let Some(hook) = reader.extension.hook_for(type_name::<T>()) else {
                return T::deserialize(reader);
            };
            match reader.call(hook) {
                Ok(Some(value)) => value.copy_into(&reader.cursor.guard),
                Ok(None) => T::deserialize(reader),
                Err(error) => Err(error),
            }
        })
    }

    fn seeded<D: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: D,
        part: PathSegment<'de>,
    ) -> Result<D::Value> {
        recovery::seeded(reader, part, seed)
    }

    fn within<T>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
        read: impl FnOnce(&mut Reader<'de, Self>) -> Result<T>,
    ) -> Result<T> {
        recovery::within(reader, part, read)
    }

    fn tolerate(
        reader: &mut Reader<'de, Self>,
        error: Error,
        part: PathSegment<'de>,
    ) -> Result<()> {
        recovery::tolerate(reader, error, part)
    }

    fn placeholder<T: Deserialize<'de>>(reader: &mut Reader<'de, Self>) -> Option<T> {
        recovery::placeholder(reader)
    }

    #[inline]
    fn note(&mut self, meaning: impl Hash) {
        if let Some(recovery) = &mut self.memory.recovery {
            recovery.keys.note(meaning);
        }
    }

    fn reset(&mut self) {
        // Unlike `clear`, this costs nothing after a large value.
        self.memory.outcomes = HashMap::new();
    }
}

impl<'de, S> Recovers<'de> for Hooked<'_, 'de, S> {
    #[inline]
    fn recovery(&mut self) -> Option<&mut Recovery<'de>> {
        self.memory.recovery.as_deref_mut()
    }
}
