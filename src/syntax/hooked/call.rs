//! Runs a read hook, once for each place.

use std::any::type_name;
use std::rc::Rc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Hooked, HookedReader, Memory};
use crate::de::{Bookmark, Meaning, Position, Reader};
use crate::error::{Error, Result};
use crate::syntax::recovery::Checkpoint;
use crate::syntax::supplied::{self, Record};
use crate::syntax::{Input, Syntax};
use crate::type_name::{self, TypeFamily, TypeKey};
use crate::value::Value;

/// `None` if the hook declines.
type Made = Result<Option<Rc<Value>>>;
type ReadFn<S> = dyn Fn(&mut Input<S>) -> Made;

#[derive(Clone)]
pub(in crate::syntax) struct ReadHook<S> {
    pub family: TypeFamily,
    pub is_struct_or_enum: bool,
    pub run: Rc<ReadFn<S>>,
    pub record: Record,
}

impl<S> ReadHook<S> {
    pub fn new<T: Serialize + DeserializeOwned>(
        hook: impl Fn(&mut Input<S>) -> Result<Option<T>> + 'static,
    ) -> Self {
        let run = move |input: &mut Input<S>| match &tri!(hook(input)) {
            Some(made) => input.finish(made).map(Some),
            None => Ok(None),
        };
        ReadHook {
            family: TypeFamily::of::<T>(),
            is_struct_or_enum: type_name::is_struct_or_enum(type_name::<T>()),
            run: Rc::new(run),
            record: supplied::record::<T>,
        }
    }
}

/// The read hooks of a syntax, by their indexes.
pub(in crate::syntax) trait Hooks {
    fn count(&self) -> usize;

    /// The one for the type of this name.
    fn find(&self, key: TypeKey, name: &str) -> Option<usize>;

    fn run<'a>(&'a self, hook: usize, reader: &mut HookedReader<'a, '_>) -> Made;
}

impl<S> Hooks for Syntax<S> {
    fn count(&self) -> usize {
        self.read_hooks.len()
    }

    fn find(&self, key: TypeKey, name: &str) -> Option<usize> {
        type_name::find(self.read_hooks.iter().map(|hook| &hook.family), key, name)
    }

    fn run<'a>(&'a self, hook: usize, reader: &mut HookedReader<'a, '_>) -> Made {
        Input::run(self, hook, reader)
    }
}

/// A place in the text, and the index of a hook.
pub(in crate::syntax) type Call = (Position, usize);

struct Running<'de> {
    start: Bookmark<'de>,
    outer: Option<(Position, usize)>,
    checkpoint: Option<Checkpoint>,
    /// How much was noted of the key that the value is part of.
    noted: usize,
}

pub(super) struct Called {
    made: Made,
    end: Position,
    /// What a check has found in the hook's failed reading.
    errors: Vec<Error>,
}

/// These nest once for each level of a hooked type, so they leave all they can to other frames.
impl<'a, 'de> Hooked<'a, 'de> {
    #[inline]
    pub(crate) fn call(reader: &mut Reader<'de, Self>, hook: usize) -> Made {
        let call = (reader.position(), hook);
        if let Some(hooks) = reader.extension.hooks_to_run(&call) {
            let running = tri!(Self::before_hook(reader, hooks));
            let made = hooks.run(hook, reader);
            Self::after_hook(reader, call, &running, made);
        }
        Self::replay(reader, call)
    }

    /// `None` if the hook is skipped, or has run here.
    #[inline]
    fn hooks_to_run(&self, call: &Call) -> Option<&'a dyn Hooks> {
        self.hooks
            .filter(|_| self.memory.skipped != Some(*call) && !self.memory.calls.contains_key(call))
    }

    #[inline]
    fn before_hook(reader: &mut Reader<'de, Self>, hooks: &dyn Hooks) -> Result<Box<Running<'de>>> {
        let (start, outer) = (reader.bookmark(), reader.extension.memory.running);
        let nested = outer.filter(|(at, _)| *at == start.position).map_or(0, |(_, count)| count);
        if let Err(mut error) = reader.guard().descend(nested) {
            if nested > hooks.count() {
                error = error.hint("a hook here calls itself; `read_default` skips it");
            }
            return Err(reader.locate(error, start.position));
        }
        let memory = &mut reader.extension.memory;
        memory.running = Some((start.position, nested + 1));
        let checkpoint = memory.recovery.as_ref().map(|recovery| recovery.checkpoint());
        let noted = reader.duplicates.as_ref().map_or(0, |duplicates| duplicates.len());
        Ok(Box::new(Running { start, outer, checkpoint, noted }))
    }

    /// Remembers what the hook has made, and comes back to where it started.
    #[inline]
    fn after_hook(reader: &mut Reader<'de, Self>, call: Call, running: &Running<'de>, made: Made) {
        let Running { start, outer, checkpoint, noted } = running;
        let made =
            made.map_err(|it| reader.locate(adopted(it, reader.whole_text()), start.position));
        reader.duplicates.iter_mut().for_each(|duplicates| duplicates.truncate(*noted));
        if made.is_err() {
            reader.go_back(start);
            reader.skip_item();
        }
        let (end, memory) = (reader.position(), &mut reader.extension.memory);
        memory.running = *outer;
        let found = memory.recovery.as_mut().zip(*checkpoint).map(|(all, at)| all.roll_back(at));
        // Unless the hook has passed an error on, it has dealt with it.
        let is_passed_on = |error: &Error| {
            error.is_reported()
                || memory.failed_read.as_ref().is_some_and(|read| read.is_same(error))
        };
        let errors = found.filter(|_| made.as_ref().is_err_and(is_passed_on)).unwrap_or_default();
        memory.calls.insert(call, Called { made, end, errors });
        reader.go_back(start);
    }

    #[inline]
    fn replay(reader: &mut Reader<'de, Self>, call: Call) -> Made {
        let Memory { calls, recovery, skipped, .. } = &mut reader.extension.memory;
        let Some(&Called { ref made, end, ref errors }) =
            calls.get(&call).filter(|_| *skipped != Some(call))
        else {
            return Ok(None);
        };
        let made = match recovery {
            Some(recovery) => {
                errors.iter().for_each(|error| recovery.add(error.clone()));
                made.clone()
            }
            None => made.clone().map_err(Error::unreported),
        };
        if !matches!(made, Ok(None)) {
            reader.go_to(end);
        }
        if let Ok(Some(value)) = &made {
            reader.note(Meaning::Made(value));
        }
        made
    }
}

/// A hook may read another text and pass on its error, whose place means nothing in this one.
#[inline]
fn adopted(error: Error, text: &str) -> Error {
    if !error.is_about_another(text) {
        return error;
    }
    Error::data(error.message()).hint(format!("in the text that a hook read here: {error}"))
}
