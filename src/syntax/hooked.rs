//! The reader's extension that runs read hooks.

use std::any::type_name;
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use super::input::Input;
use super::type_names;
use crate::de::{Extension, Mark, Part, Reader, Target};
use crate::error::{Error, Result};
use crate::recovery::{self, Recovers, Recovery};
use crate::value::Value;

type Run<S> = dyn Fn(&mut Input<S>) -> Result<Option<Value>>;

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
        let run =
            move |input: &mut Input<S>| hook(input)?.map(|made| input.finish(made)).transpose();
        ReadHook {
            name,
            is_struct_or_enum: type_names::is_struct_or_enum(name),
            run: Box::new(run),
        }
    }
}

/// The syntax that a [`Deserializer`](crate::Deserializer) from a [`Syntax`](crate::Syntax) reads.
pub struct Hooked<'a, 'de, S> {
    pub(super) hooks: &'a [ReadHook<S>],
    pub(super) state: &'a mut S,
    pub(super) memory: Memory<'de>,
}

/// A place in the text, and the index of a hook.
pub(super) type Call = (Mark, usize);

#[derive(Default)]
pub(crate) struct Memory<'de> {
    /// The reader may come by a place several times, but a hook must run there only once.
    outcomes: HashMap<Call, Outcome>,
    /// The call that `read_default` is passing over.
    pub(super) skipped: Option<Call>,
    /// Where the innermost running hook started, and how many running hooks started there.
    running: Option<(Mark, usize)>,
    pub recovery: Option<Box<Recovery<'de>>>,
}

#[derive(Clone)]
struct Outcome {
    result: Result<Option<Rc<Value>>>,
    end: Mark,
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
        type_names::find(self.hooks.iter().map(|hook| hook.name), name)
    }
}

impl<'de, S> Reader<'de, Hooked<'_, 'de, S>> {
    fn call(&mut self, hook: usize) -> Result<Option<Rc<Value>>> {
        let call = (self.cursor.mark(), hook);
        let memory = &mut self.extension.memory;
        if memory.skipped == Some(call) {
            return Ok(None);
        }
        let outcome = match memory.outcomes.get(&call) {
            Some(known) => known.clone(),
            None => {
                let outcome = self.run(hook)?;
                self.extension.memory.outcomes.insert(call, outcome.clone());
                outcome
            }
        };
        if let Some(recovery) = &mut self.extension.memory.recovery {
            outcome.errors.into_iter().for_each(|error| recovery.add(error));
        }
        if let Ok(Some(value)) = &outcome.result {
            self.note(value);
        }
        if !matches!(outcome.result, Ok(None)) {
            self.cursor.go_to(outcome.end);
        }
        outcome.result
    }

    /// Runs a hook, and comes back to where it started.
    fn run(&mut self, hook: usize) -> Result<Outcome> {
        let start = self.cursor.bookmark();
        let memory = &mut self.extension.memory;
        let outer = memory.running;
        let nested = outer.filter(|(mark, _)| *mark == start.mark).map_or(0, |(_, count)| count);
        if !self.cursor.guard.allows(nested) {
            let error = self
                .cursor
                .guard
                .refusal(nested)
                .hint("a hook here calls itself; `read_default` skips it");
            return Err(self.cursor.place(error, start.mark));
        }
        memory.running = Some((start.mark, nested + 1));
        let before = memory.recovery.as_ref().map(|recovery| recovery.checkpoint());

        let result = Input::run(self, hook).map_err(|error| self.cursor.place(error, start.mark));

        let memory = &mut self.extension.memory;
        memory.running = outer;
        let found = memory.recovery.as_mut().zip(before).map(|(all, before)| all.roll_back(before));
        // Unless the hook has passed an error on, it has dealt with it.
        let errors = found.filter(|_| result.as_ref().is_err_and(Error::is_reported));
        if result.is_err() {
            self.cursor.go_back(&start);
            self.cursor.skip_item();
        }
        let end = self.cursor.mark();
        self.cursor.go_back(&start);
        Ok(Outcome {
            result: result.map(|value| value.map(Rc::new)),
            end,
            errors: errors.unwrap_or_default(),
        })
    }
}

impl<'de, S> Extension<'de> for Hooked<'_, 'de, S> {
    #[inline]
    fn intercept(reader: &mut Reader<'de, Self>, target: Target) -> Result<Option<Rc<Value>>> {
        if reader.extension.hooks.is_empty() {
            return Ok(None);
        }
        let name = match target {
            Target::Value(name) => Some(name),
            Target::ContentOf(option) => type_names::option_content(option),
        };
        match name.and_then(|name| reader.extension.hook_for(name)) {
            Some(hook) => reader.call(hook),
            None => Ok(None),
        }
    }

    #[inline]
    fn typed<T: Deserialize<'de>>(reader: &mut Reader<'de, Self>, part: Part<'de>) -> Result<T> {
        recovery::typed(reader, part, |reader| {
            // Serde never names a `transparent`, converted or untagged type to the reader.
            match tri!(Self::intercept(reader, Target::Value(type_name::<T>()))) {
                Some(value) => T::deserialize(value.replay(&reader.cursor.guard)),
                None => T::deserialize(reader),
            }
        })
    }

    fn seeded<D: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: D,
        part: Part<'de>,
    ) -> Result<D::Value> {
        recovery::seeded(reader, part, seed)
    }

    fn tolerate(reader: &mut Reader<'de, Self>, error: Error, part: Part<'de>) -> Result<()> {
        recovery::tolerate(reader, error, part)
    }

    fn stand_in<T: Deserialize<'de>>(reader: &mut Reader<'de, Self>) -> Option<T> {
        recovery::stand_in(reader)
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
