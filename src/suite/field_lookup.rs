//! Asks a type for its fields, where there is no value to look at.

use std::cell::{Cell, RefCell};

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::case_reader::{CaseReader, SuiteSyntax};
use super::field_path::no_field;
use crate::de::Position;
use crate::error::{Error, Quote, Result};

/// Fails if `labels` lead to a struct in `T` that lacks the next of them. Enums and maps, whose
/// fields depend on the value, pass.
pub(super) fn has_field<T: DeserializeOwned>(labels: &[String]) -> Result<()> {
    look_up::<T, _>(labels, ())
}

/// As [`has_field`], and also fails if the text at `value` does not read as that field.
pub(super) fn read_field<T: DeserializeOwned, X: SuiteSyntax>(
    reader: &mut CaseReader<X>,
    labels: &[String],
    value: Option<Position>,
) -> Result<()> {
    look_up::<T, _>(labels, (&RefCell::new(reader), value))
}

fn look_up<'de, T: DeserializeOwned, A: Arrival<'de>>(labels: &[String], arrival: A) -> Result<()> {
    const MOST_WRAPPERS: usize = 64;
    let fault = Cell::new(None);
    let lookup = FieldLookup { labels, wrappers: MOST_WRAPPERS, fault: &fault, arrival };
    crate::panics::run(&mut || drop(T::deserialize(lookup)));
    fault.take().map_or(Ok(()), Err)
}

/// What is done with the type of the field.
trait Arrival<'de>: Copy {
    fn fault<S: DeserializeSeed<'de>>(self, field: S) -> Option<Error>;
}

impl<'de> Arrival<'de> for () {
    fn fault<S: DeserializeSeed<'de>>(self, _: S) -> Option<Error> {
        None
    }
}

impl<'de, X: SuiteSyntax> Arrival<'de> for (&RefCell<&mut CaseReader<'de, X>>, Option<Position>) {
    fn fault<S: DeserializeSeed<'de>>(self, field: S) -> Option<Error> {
        self.0.borrow_mut().read_seed(self.1?, field).err()
    }
}

#[derive(Clone, Copy)]
struct FieldLookup<'a, A> {
    labels: &'a [String],
    /// How many more may come, which stops a type that contains only itself.
    wrappers: usize,
    fault: &'a Cell<Option<Error>>,
    arrival: A,
}

fn done() -> Error {
    Error::data("the lookup has no value")
}

impl<A> FieldLookup<'_, A> {
    fn inward(self) -> Result<Self> {
        Ok(FieldLookup { wrappers: self.wrappers.checked_sub(1).ok_or_else(done)?, ..self })
    }
}

impl<'de, A: Arrival<'de>> Deserializer<'de> for FieldLookup<'_, A> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(done())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self.inward()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.inward()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.inward()?)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let label = self.labels.first().ok_or_else(done)?;
        if fields.contains(&label.as_str()) {
            return visitor.visit_map(self.inward()?);
        }
        self.fault.set(Some(no_field(Quote(name), label, fields)));
        Err(done())
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, A: Arrival<'de>> SeqAccess<'de> for FieldLookup<'_, A> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(*self).and(Err(done()))
    }
}

impl<'de, A: Arrival<'de>> MapAccess<'de> for FieldLookup<'_, A> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (label, rest) = self.labels.split_first().ok_or_else(done)?;
        self.labels = rest;
        seed.deserialize(StrDeserializer::new(label)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if self.labels.is_empty() {
            self.fault.set(self.arrival.fault(seed));
            return Err(done());
        }
        seed.deserialize(*self).and(Err(done()))
    }
}
