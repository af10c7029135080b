//! The reader's extension for a syntax. It knows nothing of the type of the state, so that a user's
//! `deserialize` is compiled once for all syntaxes.

mod call;
mod part;

use std::collections::HashMap;
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed};

use self::call::Called;
pub(super) use self::call::{Call, Hooks, ReadHook};
pub(super) use self::part::{Place, read_model};
use super::joined::Joined;
use super::recovery::{self, Recovery, Visit};
use super::settings::Settings;
use super::supplied::SharedWildcards;
use crate::de::part::Attempt;
use crate::de::{
    Arrange, Extension, FieldSite, Layouts, Meaning, PathSegment, Position, Reader, Recover, Role,
    Supply, Target,
};
use crate::error::{Error, Result};
use crate::serde_internals;
use crate::type_name::TypeKey;
use crate::value::Value;

/// The syntax that a [`Deserializer`](crate::Deserializer) from a [`Syntax`](crate::Syntax) reads.
#[derive(Default)]
pub struct Hooked<'a, 'de> {
    pub(super) hooks: Option<&'a dyn Hooks>,
    /// Unless they are the default ones.
    pub(super) settings: Option<&'a Settings>,
    pub(crate) memory: Memory<'de>,
}

pub(crate) type HookedReader<'a, 'de> = Reader<'de, Hooked<'a, 'de>>;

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
    pub(super) failed_read: Option<Error>,
    /// Set while a check is running.
    pub(super) recovery: Option<Box<Recovery<'de>>>,
    pub(super) wildcards: Option<SharedWildcards<'de>>,
    /// Where one of them has last stood in for an item.
    supplied: Option<Position>,
}

impl Memory<'_> {
    #[inline]
    pub fn of(joined: &Joined) -> Self {
        Memory { wildcards: joined.values().map(|it| Rc::new(it) as _), ..Memory::default() }
    }
}

impl<'de> Hooked<'_, 'de> {
    #[inline]
    pub(super) fn hook_for(&self, key: TypeKey, name: &str) -> Option<usize> {
        self.hooks?.find(key, name)
    }

    #[inline]
    fn hook_of(&self, target: &Target) -> Option<usize> {
        let (hooks, (key, name)) = (self.hooks?, target.key_and_name()?);
        // That visitor makes the enum, but does not read a whole one.
        let is_payload =
            || matches!(target, Target::Visited(_, it) if serde_internals::visits_payload(it));
        hooks.find(key, name).filter(|_| !is_payload())
    }

    #[inline]
    fn wildcard(reader: &mut Reader<'de, Self>, target: &Target) -> Option<Rc<Value>> {
        let name = target.key_and_name()?.1;
        if serde_internals::is_buffer(name) || reader.needs_text() {
            return None;
        }
        let wildcards = reader.extension.memory.wildcards.as_ref()?;
        let value = Rc::new(wildcards.value(reader.offset(), name)?);
        reader.extension.memory.supplied = Some(reader.position());
        reader.note(Meaning::Made(&value));
        reader.skip_item().then_some(value)
    }
}

impl<'de> Extension<'de> for Hooked<'_, 'de> {}

impl<'de> Supply<'de> for Hooked<'_, 'de> {
    /// A wildcard comes before a hook.
    #[inline]
    fn value(reader: &mut Reader<'de, Self>, target: &Target) -> Result<Option<Rc<Value>>> {
        if let Some(wildcards) = &reader.extension.memory.wildcards {
            let allows_hooks = wildcards.allows_hooks(reader.offset());
            let made = Self::wildcard(reader, target);
            if made.is_some() || !allows_hooks {
                return Ok(made);
            }
        }
        match reader.extension.hook_of(target) {
            Some(hook) => Self::call(reader, hook),
            None => Ok(None),
        }
    }

    #[inline]
    fn has_hook(&self, key: TypeKey, name: &str) -> bool {
        self.hook_for(key, name).is_some()
    }

    #[inline]
    fn typed<T: Deserialize<'de>>(
        reader: &mut Reader<'de, Self>,
        part: &PathSegment<'de>,
    ) -> Result<T> {
        let mut place = None;
        tri!(part::read(reader, part, &mut place));
        match place {
            Some(value) => Ok(value),
            None => Err(Error::data("no value was read")),
        }
    }

    #[inline]
    fn reset(&mut self) {
        // Unlike `clear`, this costs nothing after a large value.
        (self.memory.calls, self.memory.hidden) = (HashMap::new(), HashMap::new());
    }
}

impl Arrange for Hooked<'_, '_> {
    #[inline]
    fn layouts(&self) -> Option<&Layouts> {
        Some(&self.settings?.layouts)
    }

    #[inline]
    fn role(&self, label: &str, field: TypeKey) -> Role {
        self.settings.map_or(Role::Written, |it| it.role(label, field))
    }

    #[inline]
    fn is_inline(&self, key: TypeKey) -> bool {
        self.settings.is_some_and(|it| it.is_inline(key))
    }

    #[inline]
    fn omits_empty(&self) -> bool {
        self.settings.is_some_and(|it| it.omits_empty)
    }

    #[inline]
    fn hidden(reader: &mut Reader<Self>, hidden: usize, field: FieldSite) -> Result<Rc<Value>> {
        let (guard, Hooked { settings, memory, .. }) = (reader.guard(), &mut reader.extension);
        if let Some(made) = memory.hidden.get(&field) {
            return Ok(made.clone());
        }
        let settings = settings.ok_or_else(|| Error::data("no type is hidden"))?;
        let made = Rc::new(settings.make(hidden, &guard.for_copy())?);
        memory.hidden.insert(field, made.clone());
        Ok(made)
    }
}

impl<'de> Recover<'de> for Hooked<'_, 'de> {
    #[inline]
    fn faults(&self) -> Option<usize> {
        Some(self.memory.recovery.as_ref()?.faults())
    }

    /// A seed can be used only once, so there is no placeholder.
    fn seeded<S: DeserializeSeed<'de>>(
        reader: &mut Reader<'de, Self>,
        seed: S,
        part: PathSegment<'de>,
    ) -> Result<S::Value> {
        let visit = Visit::begin(reader, &part);
        finish!(seed.deserialize(&mut *reader), visit.succeeded(reader, &part), |error| {
            visit.failed(reader, &part, error)
        })
    }

    fn within<T>(
        reader: &mut Reader<'de, Self>,
        part: PathSegment<'de>,
        read: impl FnOnce(&mut Reader<'de, Self>) -> Result<T>,
    ) -> Result<T> {
        let visit = Visit::begin(reader, &part);
        finish!(read(reader), visit.succeeded(reader, &part), |error| {
            visit.passed_on(reader, &part, error)
        })
    }

    #[inline]
    fn quietly(reader: &mut Reader<'de, Self>, attempt: Attempt<'de, Self>) -> Result<()> {
        let recovery = reader.extension.memory.recovery.take();
        let result = reader.probe(attempt);
        reader.extension.memory.recovery = recovery;
        result
    }

    #[inline]
    fn tolerate(
        reader: &mut Reader<'de, Self>,
        error: Error,
        part: PathSegment<'de>,
    ) -> Result<()> {
        recovery::tolerate(reader, error, part)
    }

    fn placeholder<T: Deserialize<'de>>(reader: &mut Reader<'de, Self>, error: Error) -> Result<T> {
        let mut place = None;
        match (recovery::make_up(reader, &mut place), place) {
            (true, Some(value)) => Ok(value),
            _ => Err(error),
        }
    }
}
