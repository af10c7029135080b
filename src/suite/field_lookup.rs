//! Asks a type for its fields, where there is no value to look at.

use std::cell::Cell;

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::field_path::no_field;
use crate::error::{Error, Quote, Result};

/// Fails if `labels` lead to a struct in `T` that lacks the next of them. Enums and maps, whose
/// fields depend on the value, pass.
pub(super) fn has_field<T: DeserializeOwned>(labels: &[String]) -> Result<()> {
    const MOST_WRAPPERS: usize = 64;
    let lack = Cell::new(None);
    drop(T::deserialize(FieldLookup { labels, wrappers: MOST_WRAPPERS, lack: &lack }));
    lack.take().map_or(Ok(()), Err)
}

#[derive(Clone, Copy)]
struct FieldLookup<'a> {
    labels: &'a [String],
    /// How many more may come, which stops a type that contains only itself.
    wrappers: usize,
    lack: &'a Cell<Option<Error>>,
}

fn done() -> Error {
    Error::data("the lookup has no value")
}

impl FieldLookup<'_> {
    fn inward(self) -> Result<Self> {
        Ok(FieldLookup { wrappers: self.wrappers.checked_sub(1).ok_or_else(done)?, ..self })
    }
}

impl<'de> Deserializer<'de> for FieldLookup<'_> {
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
        self.lack.set(Some(no_field(Quote(name), label, fields)));
        Err(done())
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for FieldLookup<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(*self).and(Err(done()))
    }
}

impl<'de> MapAccess<'de> for FieldLookup<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (label, rest) = self.labels.split_first().ok_or_else(done)?;
        self.labels = rest;
        seed.deserialize(StrDeserializer::new(label)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(*self).and(Err(done()))
    }
}
