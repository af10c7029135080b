//! The reader's extension that runs read hooks.

mod part;

use std::any::type_name;
use std::collections::HashMap;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use super::input::Input;
use super::joined::Joined;
use super::supplied::{self, Record, SharedSupplier};
use crate::de::part::Attempt;
use crate::de::{
    Bookmark, Extension, FieldSite, Meaning, OVERRIDDEN, PathSegment, Position, Reader, Settings,
    Target,
};
use crate::error::{Error, Result};
use crate::recovery::{self, Checkpoint, Recovers, Recovery, Visit};
use crate::type_name::{TypeFamily, TypeKey};
use crate::value::Value;
use crate::{serde_internals, type_name};

type ReadFn<S> = dyn Fn(&mut Input<S>) -> Result<Option<Rc<Value>>>;

#[derive(Clone)]
pub(super) struct ReadHook<S> {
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
    calls: HashMap<Call, Called>,
    /// Nor must a hidden field be made twice.
    hidden: HashMap<FieldSite, Rc<Value>>,
    /// The call that `read_default` is passing over.
    pub(super) skipped: Option<Call>,
    /// Where the innermost running hook started, and how many running hooks started there.
    running: Option<(Position, usize)>,
    /// The last error that a hook got from reading an item.
    pub failed_read: Option<Error>,
    pub recovery: Option<Box<Recovery<'de>>>,
    pub(super) supplier: Option<SharedSupplier<'de>>,
    /// Where that has last stood in for an item.
    supplied: Option<Position>,
}

impl Memory<'_> {
    #[inline]
    pub fn of(joined: &Joined) -> Self {
        Memory { supplier: joined.values().map(|it| Rc::new(it) as _), ..Memory::default() }
    }
}

struct Running<'de> {
    start: Bookmark<'de>,
    outer: Option<(Position, usize)>,
    checkpoint: Option<Checkpoint>,
    /// How much was noted of the key that the value is part of.
    noted: usize,
}

struct Called {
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
        if !reader.extension.memory.calls.contains_key(&call) {
            let running = tri!(Self::before_hook(reader));
            let result = Input::run(reader, hook);
            Self::after_hook(reader, call, &running, result);
        }
        Self::replay(reader, call)
    }

    #[inline]
    fn call_for(reader: &mut Reader<'de, Self>, target: &Target) -> Result<Option<Rc<Value>>> {
        if let Some(supplier) = &reader.extension.memory.supplier {
            let allows_hooks =
                supplier.allows_hooks(reader.cursor.offset_of(reader.cursor.position()));
            let made = Self::supply(reader, target);
            if made.is_some() || !allows_hooks {
                return Ok(made);
            }
        }
        match reader.extension.hook_of(target) {
            Some(hook) => Self::call(reader, hook),
            None => Ok(None),
        }
    }

    /// Serde's buffer takes only text, and so does an item that has overrides.
    fn supply(reader: &mut Reader<'de, Self>, target: &Target) -> Option<Rc<Value>> {
        let (name, position) = (target.key_and_name()?.1, reader.cursor.position());
        if serde_internals::is_buffer(name)
            || reader.is_buffering()
            || reader.cursor.byte == OVERRIDDEN
        {
            return None;
        }
        let supplier = reader.extension.memory.supplier.as_ref()?;
        let value = Rc::new(supplier.value(reader.cursor.offset_of(position), name)?);
        reader.extension.memory.supplied = Some(position);
        reader.note(Meaning::Made(&value));
        reader.cursor.skip_item().then_some(value)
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
        memory.calls.insert(call, Called { result, end: cursor.position(), errors });
        cursor.go_back(start);
    }

    fn replay(reader: &mut Reader<'de, Self>, call: Call) -> Result<Option<Rc<Value>>> {
        let Memory { calls, recovery, .. } = &mut reader.extension.memory;
        let Some(Called { result, end, errors }) = calls.get(&call) else { return Ok(None) };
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

    /// A seed can be used only once, so there is no placeholder.
    fn seeded<D: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: D,
        part: PathSegment<'de>,
    ) -> Result<D::Value> {
        let visit = Visit::begin(reader, &part);
        match seed.deserialize(&mut *reader) {
            Ok(value) => {
                tri!(visit.succeeded(reader, &part));
                Ok(value)
            }
            // The value round it is about to be read again.
            Err(error) if reader.retry.needs_retry() => Err(visit.passed_on(reader, &part, error)),
            Err(error) => Err(visit.failed(reader, &part, error)),
        }
    }

    fn within<T>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
        read: impl FnOnce(&mut Reader<'de, Self>) -> Result<T>,
    ) -> Result<T> {
        let visit = Visit::begin(reader, &part);
        match read(reader) {
            Ok(value) => {
                tri!(visit.succeeded(reader, &part));
                Ok(value)
            }
            Err(error) => Err(visit.passed_on(reader, &part, error)),
        }
    }

    fn tolerate(
        reader: &mut Reader<'de, Self>,
        error: Error,
        part: PathSegment<'de>,
    ) -> Result<()> {
        recovery::tolerate(reader, error, part)
    }

    fn placeholder<T: Deserialize<'de>>(reader: &mut Reader<'de, Self>) -> Option<T> {
        let mut place = None;
        if part::make_up(reader, &mut place) { place } else { None }
    }

    fn quietly(reader: &mut Reader<'de, Self>, attempt: Attempt<'de, Self>) -> Result<()> {
        let recovery = reader.extension.set_recovery(None);
        let result = reader.probe(attempt);
        reader.extension.set_recovery(recovery);
        result
    }

    fn is_recovering(&self) -> bool {
        self.memory.recovery.is_some()
    }

    fn faults(&self) -> usize {
        self.memory.recovery.as_ref().map_or(0, |recovery| recovery.faults())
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
        (self.memory.calls, self.memory.hidden) = (HashMap::new(), HashMap::new());
    }
}

impl<'de, S> Recovers<'de> for Hooked<'_, 'de, S> {
    #[inline]
    fn recovery(&mut self) -> Option<&mut Recovery<'de>> {
        self.memory.recovery.as_deref_mut()
    }
}
