//! Reads the marked values of a suite as their real types, with the one reader.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use serde::de::{Deserialize, DeserializeSeed};

use super::cases::Cases;
use crate::de::{
    OverriddenValue, Override, PathSegment, Position, Reader, Recover, Slot, Strictness, Supply,
};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::syntax::{Hooked, HookedReader, Joined, Memory, Syntax};
use crate::value::Value;

/// What a [`Suite`](crate::exemplars::Suite) reads with: a [`Syntax`], or `()` for none. A suite
/// without one can be shared between threads. No other type can implement this.
pub trait SuiteSyntax: Sealed {
    #[doc(hidden)]
    type State;

    #[doc(hidden)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut Syntax<Self::State>) -> T) -> T;
}

pub trait Sealed {}

impl Sealed for () {}

impl<S> Sealed for Syntax<S> {}

impl SuiteSyntax for () {
    type State = ();

    fn lend<T>(&mut self, work: impl FnOnce(&mut Syntax) -> T) -> T {
        work(&mut Syntax::new())
    }
}

impl<S> SuiteSyntax for Syntax<S> {
    type State = S;

    fn lend<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        work(self)
    }
}

/// Is given the labels of a field.
pub(super) type IsWanted<'a> = dyn Fn(&[String]) -> bool + 'a;

/// Holds the syntax only while a value is read, so the function under test may use the suite too.
pub(super) struct CaseReader<'de, X> {
    joined: Rc<Joined<'de>>,
    hooks: &'de Mutex<X>,
    pub limits: Limits,
    /// `None` once a panic has taken them along.
    paused: Option<Reader<'de, Memory<'de>>>,
}

impl<'de, X: SuiteSyntax> CaseReader<'de, X> {
    /// Lends `work` a reader, and the cases of `text`.
    pub fn with<T>(
        text: &'de str,
        hooks: &'de Mutex<X>,
        work: impl FnOnce(&mut Self, &Cases) -> T,
    ) -> Result<T> {
        let join = |syntax: &mut Syntax<_>| (syntax.included.join(text), syntax.style().limits);
        let (joined, limits) = hooks.lock().unwrap_or_else(PoisonError::into_inner).lend(join);
        let joined = Rc::new(joined?);
        let mut this = CaseReader { joined: joined.clone(), hooks, limits, paused: None };
        let cst = joined.split()?;
        this.paused = Some(this.walk()?);
        Ok(work(&mut this, &Cases::find(&cst, &joined)?))
    }

    pub fn with_syntax<T>(&self, work: impl FnOnce(&mut Syntax<X::State>) -> T) -> T {
        self.hooks.lock().unwrap_or_else(PoisonError::into_inner).lend(work)
    }

    pub fn read<T: Deserialize<'de>>(&mut self, position: Position) -> Result<T> {
        self.at(position, |reader| {
            finish!(Hooked::typed(reader, &PathSegment::Whole), reader.end_value(), |error| error)
        })
    }

    pub fn read_seed<S: DeserializeSeed<'de>>(
        &mut self,
        position: Position,
        seed: S,
    ) -> Result<S::Value> {
        self.at(position, |reader| Hooked::seeded(reader, seed, PathSegment::Whole))
    }

    /// `base` as a `T`, with some fields read from the map at `position`, in each item of a list.
    pub fn read_over<T: Deserialize<'de>>(
        &mut self,
        base: &Value,
        position: Position,
        is_wanted: &IsWanted,
    ) -> Result<T> {
        let entries = self.entries(position, is_wanted)?;
        self.at(entries.first().map_or(position, |entry| entry.value), |reader| {
            T::deserialize(OverriddenValue::new(reader, base, entries).in_each_item())
        })
    }

    fn entries(&mut self, position: Position, is_wanted: &IsWanted) -> Result<Vec<Override<'de>>> {
        let (mut entries, mut seen) = (self.at(position, |it| it.take_entries())?, HashSet::new());
        entries.retain(|entry| {
            let field = Vec::from_iter(entry.labels().map(str::to_owned));
            is_wanted(&field) && seen.insert(field)
        });
        Ok(entries)
    }

    /// The value at `position` without a type, if it is written so that it describes itself.
    pub fn read_labelled(&mut self, position: Position) -> Option<Value> {
        let value =
            self.at(position, |it| it.at_collection().then(|| Value::deserialize(it)).transpose());
        value.ok().flatten()
    }

    pub fn locate(&mut self, error: Error, position: Position) -> Error {
        self.at(position, |reader| Ok(reader.locate(error, position))).unwrap_or_else(|error| error)
    }

    /// A reader that knows all the exemplars.
    fn walk(&self) -> Result<Reader<'de, Memory<'de>>> {
        self.with_syntax(|syntax| {
            let text = syntax.joined_deserializer(self.joined.lasting(), &self.joined);
            let mut reader = text.defined(false, false)?.renewed(|it| it.memory);
            reader.make_strict(Strictness::Keys);
            Ok(reader)
        })
    }

    fn at<T>(
        &mut self,
        position: Position,
        read: impl FnOnce(&mut HookedReader<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let (mut read, mut value) = (Some(read), None);
        tri!(self.lend_at(position, &mut |reader| {
            if let Some(read) = read.take() {
                value = Some(tri!(read(reader)));
            }
            Ok(())
        }));
        match value {
            Some(value) => Ok(value),
            None => Err(Error::data("no value was read")),
        }
    }

    /// Not generic, so that it is compiled once.
    fn lend_at(
        &mut self,
        position: Position,
        read: &mut dyn FnMut(&mut HookedReader<'_, 'de>) -> Result<()>,
    ) -> Result<()> {
        let mut paused = self.paused.take().map_or_else(|| self.walk(), Ok)?;
        // Inside the parentheses of a case, `$name` is no definition.
        paused.begin_at(position, 1, Slot::Item);
        let (result, paused) = self.with_syntax(|syntax| {
            let mut reader = paused.renewed(|memory| syntax.resume(memory));
            let result = read(&mut reader).map_err(|error| reader.locate(error, position));
            (result, reader.renewed(|it| it.memory))
        });
        self.paused = Some(paused);
        result
    }
}
