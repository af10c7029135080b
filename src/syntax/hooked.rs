//! The reader's extension that runs read hooks.

mod part;

use std::any::type_name;
use std::collections::HashMap;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use super::input::Input;
use crate::de::part::Attempt;
use crate::de::{
    Bookmark, Extension, FieldSite, Meaning, PathSegment, Position, Reader, Settings, SharedGuide,
    Target, Way,
};
use crate::error::{Error, Result};
use crate::recovery::{self, Checkpoint, Recovers, Recovery};
use crate::type_name::{TypeFamily, TypeKey};
use crate::value::Value;
use crate::{serde_internals, type_name};

type Run<S> = dyn Fn(&mut Input<S>) -> Result<Option<Rc<Value>>>;

pub(super) struct ReadHook<S> {
    pub family: TypeFamily,
    pub is_struct_or_enum: bool,
    pub run: Box<Run<S>>,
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
            run: Box::new(run),
        }
    }
}

/// The syntax that a [`Deserializer`](crate::Deserializer) from a [`Syntax`](crate::Syntax) reads.
pub struct Hooked<'a, 'de, S> {
    pub(super) hooks: &'a [ReadHook<S>],
    pub(super) settings: &'a Settings,
    pub(super) state: &'a mut S,
    pub(super) memory: Memory<'de>,
}

/// A place in the text, and the index of a hook.
pub(super) type Call = (Position, usize);

#[derive(Default)]
pub(crate) struct Memory<'de> {
    /// The reader may come by a place several times, but a hook must run there only once.
    outcomes: HashMap<Call, Outcome>,
    /// Nor must a hidden field be made twice.
    hidden: HashMap<FieldSite, Rc<Value>>,
    /// The call that `read_default` is passing over.
    pub(super) skipped: Option<Call>,
    /// Where the innermost running hook started, and how many running hooks started there.
    running: Option<(Position, usize)>,
    /// The last error that a hook got from reading an item.
    pub failed_read: Option<Error>,
    pub recovery: Option<Box<Recovery<'de>>>,
    pub guide: Option<SharedGuide<'de>>,
}

impl Memory<'_> {
    /// Whether the types get nothing that a check or a wildcard has made up.
    #[inline(always)]
    fn reads_only_text(&self) -> bool {
        self.recovery.is_none() && self.guide.is_none()
    }
}

struct Running<'de> {
    start: Bookmark<'de>,
    outer: Option<(Position, usize)>,
    checkpoint: Option<Checkpoint>,
    /// How much was noted of the key that the value is part of.
    noted: usize,
}

struct Outcome {
    result: Result<Option<Rc<Value>>>,
    end: Position,
    /// What a check has found in the hook's failed reading.
    errors: Vec<Error>,
}

impl<'a, 'de, S> Hooked<'a, 'de, S> {
    pub(super) fn new(hooks: &'a [ReadHook<S>], settings: &'a Settings, state: &'a mut S) -> Self {
        Hooked { hooks, settings, state, memory: Memory::default() }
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

    fn hook_of(&self, target: &Target) -> Option<usize> {
        let (key, name) = target.key_and_name().filter(|_| !self.hooks.is_empty())?;
        // That visitor makes the enum, but does not read a whole one.
        let is_payload =
            || matches!(target, Target::Visited(_, it) if serde_internals::visits_payload(it));
        self.hook_for(key, name).filter(|_| !is_payload())
    }

    #[inline]
    pub(super) fn hook_for(&self, key: TypeKey, name: &str) -> Option<usize> {
        type_name::find(self.hooks.iter().map(|hook| &hook.family), key, name)
    }
}

/// These nest once for each level of a hooked type, so they leave all they can to other frames.
impl<'de, S> Hooked<'_, 'de, S> {
    pub(crate) fn call(reader: &mut Reader<'de, Self>, hook: usize) -> Result<Option<Rc<Value>>> {
        let call = (reader.cursor.position(), hook);
        if reader.extension.memory.skipped == Some(call) {
            return Ok(None);
        }
        if !reader.extension.memory.outcomes.contains_key(&call) {
            let running = tri!(Self::before_hook(reader));
            let result = Input::run(reader, hook);
            Self::after_hook(reader, call, &running, result);
        }
        Self::replay(reader, call)
    }

    #[inline]
    fn call_for(reader: &mut Reader<'de, Self>, target: &Target) -> Result<Option<Rc<Value>>> {
        if reader.extension.memory.guide.is_some() {
            return Self::call_guided(reader, target);
        }
        match reader.extension.hook_of(target) {
            Some(hook) => Self::call(reader, hook),
            None => Ok(None),
        }
    }

    /// In a pattern, wildcards come before hooks. Only the default syntax knows what `..` stands for.
    fn call_guided(reader: &mut Reader<'de, Self>, target: &Target) -> Result<Option<Rc<Value>>> {
        // What goes into serde's buffer is filled further in, where it is recorded.
        if target.key_and_name().is_some_and(|(_, name)| serde_internals::is_buffer(name)) {
            return Ok(None);
        }
        if let Some(value) = reader.fill(false) {
            return Ok(Some(Rc::new(value)));
        }
        let has_rest = reader.guided(|guide, _| guide.has_rest()) == Some(true);
        let Some(hook) = reader.extension.hook_of(target).filter(|_| !has_rest) else {
            return Ok(None);
        };
        let (call, fillings) = ((reader.cursor.position(), hook), reader.extension.faults());
        let result = Self::call(reader, hook);
        match &result {
            Ok(Some(value)) => drop(reader.guided(|guide, _| guide.hooked(value))),
            // It forgets what the hook has read.
            Ok(None) => return Ok(reader.fill(false).map(Rc::new)),
            Err(_) => {}
        }
        // The guide has to see the wildcards again whenever this place is read.
        if reader.extension.faults() != fillings {
            reader.extension.memory.outcomes.remove(&call);
        }
        result
    }

    fn before_hook(reader: &mut Reader<'de, Self>) -> Result<Box<Running<'de>>> {
        let (cursor, memory) = (&reader.cursor, &mut reader.extension.memory);
        let (start, outer) = (cursor.bookmark(), memory.running);
        let nested = outer.filter(|(at, _)| *at == start.position).map_or(0, |(_, count)| count);
        if !cursor.guard.allows(nested) {
            let mut error = cursor.guard.refusal(nested);
            if nested > reader.extension.hooks.len() {
                error = error.hint("a hook here calls itself; `read_default` skips it");
            }
            return Err(cursor.locate(error, start.position));
        }
        memory.running = Some((start.position, nested + 1));
        let checkpoint = memory.recovery.as_ref().map(|recovery| recovery.checkpoint());
        let noted = reader.duplicates.as_ref().map_or(0, |duplicates| duplicates.len());
        Ok(Box::new(Running { start, outer, checkpoint, noted }))
    }

    /// Remembers the outcome, and comes back to where the hook started.
    fn after_hook(
        reader: &mut Reader<'de, Self>,
        call: Call,
        running: &Running<'de>,
        result: Result<Option<Rc<Value>>>,
    ) {
        let (cursor, memory) = (&mut reader.cursor, &mut reader.extension.memory);
        let Running { start, outer, checkpoint, noted } = running;
        let result =
            result.map_err(|error| cursor.locate(adopted(error, cursor.whole), start.position));
        memory.running = *outer;
        reader.duplicates.iter_mut().for_each(|duplicates| duplicates.truncate(*noted));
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

    fn replay(reader: &mut Reader<'de, Self>, call: Call) -> Result<Option<Rc<Value>>> {
        let Memory { outcomes, recovery, .. } = &mut reader.extension.memory;
        let Some(Outcome { result, end, errors }) = outcomes.get(&call) else { return Ok(None) };
        if !matches!(result, Ok(None)) {
            reader.cursor.go_to(*end);
        }
        let result = match recovery {
            Some(recovery) => {
                errors.iter().for_each(|error| recovery.add(error.clone()));
                result.clone()
            }
            None => result.clone().map_err(Error::unreported),
        };
        if let Ok(Some(value)) = &result {
            reader.note(Meaning::Made(value));
        }
        result
    }
}

/// A hook may read another text and pass on its error, whose place means nothing in this one.
fn adopted(error: Error, text: &str) -> Error {
    if !error.is_about_another(text) {
        return error;
    }
    Error::data(error.message()).hint(format!("in the text that a hook read here: {error}"))
}

impl<'de, S> Extension<'de> for Hooked<'_, 'de, S> {
    #[inline]
    fn intercept(reader: &mut Reader<'de, Self>, target: Target) -> Result<Option<Rc<Value>>> {
        Self::call_for(reader, &target)
    }

    fn intercepts(&self, key: TypeKey, name: &str) -> bool {
        self.hook_for(key, name).is_some()
    }

    #[inline]
    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        segment: PathSegment<'de>,
    ) -> Result<T> {
        part::read(reader, &segment)
    }

    fn seeded<D: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: D,
        part: PathSegment<'de>,
    ) -> Result<D::Value> {
        reader.enter(Way::Part(part, type_name::<D::Value>()));
        let result = recovery::seeded(reader, part, seed);
        reader.leave(result.as_ref().err());
        result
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
        // What is filled in is not the user's text, so strict reading has no say in it.
        if reader.guided(|guide, _| guide.is_about_filling(&error)) == Some(true) {
            return Ok(());
        }
        recovery::tolerate(reader, error, part)
    }

    fn placeholder<T: Deserialize<'de>>(reader: &mut Reader<'de, Self>) -> Option<T> {
        let mut place = None;
        if part::make_up(reader, &mut place) { place } else { None }
    }

    fn quietly(reader: &mut Reader<'de, Self>, attempt: Attempt<'de, Self>) -> Result<()> {
        let recovery = reader.extension.set_recovery(None);
        reader.enter(Way::Again);
        let result = reader.probe(attempt);
        reader.leave(None);
        reader.extension.set_recovery(recovery);
        result
    }

    fn faults(&self) -> usize {
        let fillings = self.memory.guide.as_ref().map_or(0, |guide| guide.borrow().fillings());
        fillings + self.memory.recovery.as_ref().map_or(0, |recovery| recovery.faults())
    }

    #[inline(always)]
    fn guide(&self) -> Option<&SharedGuide<'de>> {
        self.memory.guide.as_ref()
    }

    #[inline]
    fn settings(&self) -> Option<&Settings> {
        if self.settings.is_default() { None } else { Some(self.settings) }
    }

    fn hidden(
        reader: &mut Reader<'de, Self>,
        hidden: usize,
        field: FieldSite,
    ) -> Result<Rc<Value>> {
        let Hooked { settings, memory, .. } = &mut reader.extension;
        if let Some(made) = memory.hidden.get(&field) {
            return Ok(made.clone());
        }
        let made = Rc::new(settings.make(hidden, &reader.cursor.guard.for_copy())?);
        memory.hidden.insert(field, made.clone());
        Ok(made)
    }

    fn reset(&mut self) {
        // Unlike `clear`, this costs nothing after a large value.
        (self.memory.outcomes, self.memory.hidden) = (HashMap::new(), HashMap::new());
    }
}

impl<'de, S> Recovers<'de> for Hooked<'_, 'de, S> {
    #[inline]
    fn recovery(&mut self) -> Option<&mut Recovery<'de>> {
        self.memory.recovery.as_deref_mut()
    }
}
