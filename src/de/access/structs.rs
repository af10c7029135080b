//! Named fields, as serde's visitors ask for them. [`FieldCursor`] finds them in the text.

use std::any::type_name;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::adjacent::Content;
use super::fields::{FieldCursor, FieldType, NextKey, Source};
use crate::de::cursor::Payload;
use crate::de::extension::Extension;
use crate::de::names::{self, Identifier, Label};
use crate::de::part::{Seeded, Wanted};
use crate::de::path::Owner;
use crate::de::reader::Reader;
use crate::error::{Error, Result};
use crate::serde_internals;
use crate::type_name::TypeKey;

pub(super) struct StructAccess<'a, 'o, 'de, X> {
    pub reader: &'a mut Reader<'de, X>,
    pub fields: &'a mut FieldCursor<'o, 'de>,
}

/// Only `visit_map` gives a field that was left out its own default.
#[inline]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &Owner,
    key: Option<TypeKey>,
    names: &'static [&'static str],
    variant: Option<&Payload>,
    visitor: V,
) -> Result<V::Value> {
    let mut fields = FieldCursor::new(owner, names);
    tri!(fields.open(reader, key, variant));
    let access = StructAccess { reader, fields: &mut fields };
    finish!(visitor.visit_map(access), fields.close(reader), |error| fields.abandon(reader, error))
}

impl<'de, X: Extension<'de>> StructAccess<'_, '_, 'de, X> {
    fn key_by_name<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        while let Some(name) = tri!(self.fields.next_name(self.reader)) {
            match K::deserialize(Label(name)) {
                Ok(key) => return Ok(Some(key)),
                Err(error) => tri!(self.fields.refused(self.reader, error)),
            }
        }
        Ok(None)
    }

    #[inline(always)]
    pub fn value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        if X::ACTIVE
            || const { size_of::<W::Value>() == 0 }
            || !self.fields.before_plain_value(&mut self.reader.cursor)
        {
            return detour!(self.any_value(wanted));
        }
        if X::MAY_BE_STRICT && self.reader.duplicates.is_some() {
            tri!(self.fields.watch(self.reader, type_name::<W::Value>()));
        }
        wanted.read(self.reader, self.fields)
    }

    fn any_value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        let (reader, fields) = (&mut *self.reader, &mut *self.fields);
        let field = FieldType {
            name: type_name::<W::Value>(),
            key: key_of!(W::Value),
            is_zero_sized: const { size_of::<W::Value>() == 0 },
            hides_option: wanted.hides_option(),
            attempt: W::attempt(),
        };
        if X::ACTIVE {
            if let Some(made) = fields.hidden_value(reader, &field) {
                return wanted.take_made(reader, made);
            }
        }
        let start = tri!(fields.before_value(reader, &field));
        match wanted.read(reader, fields) {
            Err(error) => match fields.value_failed(reader, error, start) {
                failed if X::ACTIVE => W::placeholder(reader, failed),
                Ok(error) | Err(error) => Err(error),
            },
            value => match fields.after_value(reader) {
                Ok(()) => value,
                Err(error) => Err(error),
            },
        }
    }
}

impl<'de, X: Extension<'de>> MapAccess<'de> for StructAccess<'_, '_, 'de, X> {
    type Error = Error;

    /// Knowing the key's type, this can try the index and still fall back to the name.
    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        let fields = &mut *self.fields;
        if fields.index == 0 {
            fields.know_keys(names::same::<K>, type_name::<K>());
        }
        match fields.next_key(self.reader) {
            NextKey::End => return Ok(None),
            NextKey::Position => {
                if let Ok(key) = K::deserialize(Identifier::Index(fields.index)) {
                    fields.index += 1;
                    return Ok(Some(key));
                }
            }
            NextKey::Label(name) => {
                return match K::deserialize(Identifier::Name(name)) {
                    Ok(key) => Ok(Some(key)),
                    Err(_) => Err(Error::data("the struct refuses a label that it lists")),
                };
            }
            NextKey::Other => {}
        }
        detour!(self.key_by_name())
    }

    /// Wrappers come this way. They get names, so that their paths read well.
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if !self.fields.is_adjacent && serde_internals::is_adjacent_key(type_name::<K::Value>()) {
            tri!(self.fields.begin_adjacent(self.reader));
        }
        let Some(name) = tri!(self.fields.next_name(self.reader)) else { return Ok(None) };
        match seed.deserialize(Label(name)) {
            Ok(key) => Ok(Some(key)),
            Err(error) => Err(self.fields.key_failed(&self.reader.cursor, error)),
        }
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.value(PhantomData)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        // The sizes are those of serde's seeds for a tag and for a content. Others are spared the code.
        match self.fields.source(self.reader) {
            Source::Tag(name) if const { size_of::<S>() == 2 * size_of::<&str>() } => {
                seed.deserialize(Label(name))
            }
            Source::Variant(owner, variant) if const { size_of::<S>() <= 2 } => {
                let content = Content { seed, owner, variant };
                if variant.is_short { content.read(self.reader, &()) } else { self.value(content) }
            }
            Source::Given => seed.deserialize(&mut *self.reader),
            _ => self.value(Seeded(seed)),
        }
    }
}
