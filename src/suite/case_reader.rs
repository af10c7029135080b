//! Reads the marked values of a suite as their real types, with the one reader.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use serde::de::{Deserialize, DeserializeSeed};

use super::cases::Cases;
use crate::de::{
    Cursor, Extension, OVERRIDDEN, OverriddenValue, Override, PathSegment, Position, Reader, Slot,
    Strictness,
};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::syntax::{Hooked, Joined, Memory, Syntax};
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

type CaseText<'a, 'de, X> = Reader<'de, Hooked<'a, 'de, <X as SuiteSyntax>::State>>;

/// Holds the syntax only while a value is read, so the function under test may use the suite too.
pub(super) struct CaseReader<'de, X> {
    joined: Rc<Joined<'de>>,
    hooks: &'de Mutex<X>,
    pub limits: Limits,
    /// `None` once a panic has taken them along.
    paused: Option<(Cursor<'de>, Memory<'de>)>,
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
            finish!(
                Hooked::typed(reader, PathSegment::Whole),
                reader.cursor.refuse_leftover(),
                |error| error
            )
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
        self.at(position, |Reader { cursor, .. }| {
            let mut entries =
                if cursor.byte == OVERRIDDEN { cursor.take_overrides()? } else { Vec::new() };
            cursor.labelled_values(cursor.token().end, &mut entries)?;
            let mut seen = HashSet::new();
            entries.retain(|entry| {
                let field = Vec::from_iter(entry.labels().map(str::to_owned));
                is_wanted(&field) && seen.insert(field)
            });
            Ok(entries)
        })
    }

    /// The value at `position` without a type, if it is written so that it describes itself.
    pub fn read_labelled(&mut self, position: Position) -> Option<Value> {
        let value = self.at(position, |reader| {
            let cursor = &mut reader.cursor;
            let start = cursor.bookmark();
            if cursor.byte == OVERRIDDEN {
                cursor.take_overrides()?;
            }
            let is_labelled = matches!(cursor.byte, b'{' | b'[') || cursor.at_labels();
            cursor.go_back(&start);
            is_labelled.then(|| Value::deserialize(reader)).transpose()
        });
        value.ok().flatten()
    }

    pub fn locate(&mut self, error: Error, position: Position) -> Error {
        self.at(position, |reader| Ok(reader.cursor.locate(error, position)))
            .unwrap_or_else(|error| error)
    }

    /// A cursor that knows all the exemplars.
    fn walk(&self) -> Result<(Cursor<'de>, Memory<'de>)> {
        let (whole, appendix) = (self.joined.lasting(), &self.joined.appendix);
        let mut cursor = Cursor::new(&whole[..appendix.start], self.limits);
        cursor.include(whole, appendix)?;
        cursor.strictness = self.with_syntax(|syntax| syntax.strictness(Strictness::Keys));
        cursor.take_all_definitions(false).map(|()| (cursor, Memory::of(&self.joined)))
    }

    fn at<T>(
        &mut self,
        position: Position,
        read: impl FnOnce(&mut CaseText<'_, 'de, X>) -> Result<T>,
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
        read: &mut dyn FnMut(&mut CaseText<'_, 'de, X>) -> Result<()>,
    ) -> Result<()> {
        let (mut cursor, memory) = match self.paused.take() {
            Some(paused) => paused,
            None => self.walk()?,
        };
        // Inside the parentheses of a case, `$name` is no definition.
        cursor.go_to(position);
        cursor.begin_value(1, Slot::Item);
        let (result, paused) = self.with_syntax(|syntax| {
            let mut reader = Reader::new(cursor, syntax.resume(memory));
            let result = read(&mut reader).map_err(|error| reader.cursor.locate(error, position));
            (result, (reader.cursor, reader.extension.into_memory()))
        });
        self.paused = Some(paused);
        result
    }
}
