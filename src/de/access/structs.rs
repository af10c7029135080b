//! Named fields, as serde's visitors ask for them. [`Walk`] finds them in the text.

use std::any::type_name;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use crate::de::access::fields::{Current, FieldCursor};
use crate::de::cursor::Slot;
use crate::de::cursor::delimiters::Delimiters;
use crate::de::extension::{Extension, Seeded, Wanted, read_part};
use crate::de::names::{self, Identifier, Label};
use crate::de::omitted::Omitted;
use crate::de::path::{Owner, PathSegment};
use crate::de::reader::Reader;
use crate::de::retry::Finding;
use crate::error::{Error, Result};

struct StructAccess<'a, 'o, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    fields: &'a mut FieldCursor<'o, 'de>,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(crate) fn read_struct<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let is_overridden = !names.is_empty() && tri!(self.cursor.hold_any_overrides());
        let delimiters = tri!(self.cursor.open_struct(names.len(), b'{'));
        let result = self.named_fields(owner, delimiters, names, is_overridden, visitor);
        self.cursor.leave_fields(result, delimiters)
    }

    /// Only `visit_map` gives a field that was left out its own default.
    #[inline]
    pub(crate) fn named_fields<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        delimiters: Delimiters,
        names: &'static [&'static str],
        is_overridden: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let mut fields = FieldCursor::new(owner, delimiters, names);
        if is_overridden || self.retry.count() > 0 {
            fields.take_slow_path(&mut self.cursor, is_overridden, type_name::<V::Value>());
        }
        match visitor.visit_map(StructAccess { reader: self, fields: &mut fields }) {
            Err(error) => Err(fields.failed(self, error, type_name::<V::Value>())),
            value => {
                fields.finish();
                value
            }
        }
    }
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
    fn value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        if !self.fields.is_plain || const { size_of::<W::Value>() == 0 } || X::ACTIVE {
            return self.any_value(wanted);
        }
        self.reader.cursor.slot = Slot::Field;
        read_part!(self.reader, wanted, self.fields.segment())
    }

    #[cold]
    fn left_out_value<W: Wanted<'de>>(
        &mut self,
        wanted: W,
        name: &'static str,
    ) -> Result<W::Value> {
        wanted.deserialize(Omitted::new()).or_else(|_| {
            let reported = tri!(self.fields.missing(self.reader, name));
            W::placeholder(self.reader).ok_or(reported)
        })
    }

    fn any_value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        if let Current::Required(name) = self.fields.current {
            return self.left_out_value(wanted, name);
        }
        let resume = tri!(self.fields.before_value(self.reader, size_of::<W::Value>() == 0));
        let position = self.reader.cursor.position();
        let result = read_part!(self.reader, wanted, self.fields.segment());
        if let Some(resume) = resume {
            self.reader.cursor.go_to(resume);
        }
        if X::ACTIVE && result.as_ref().is_err_and(Error::is_reported) {
            self.reader.retry.learn(Finding::Hopeless(position));
        }
        if const { size_of::<W::Value>() == 0 } {
            tri!(self.judge_replacement::<W>(result.is_ok()));
        }
        result
    }

    /// A type of no size has only one value, but the text that replaces it must still spell that.
    fn judge_replacement<W: Wanted<'de>>(&mut self, has_value: bool) -> Result<()> {
        let change = self.fields.take_postponed().filter(|_| has_value);
        let (Some(change), Some(wanted)) = (change, W::again()) else { return Ok(()) };
        let end = self.reader.cursor.position();
        self.reader.cursor.apply(change, false)?;
        let result = read_part!(self.reader, wanted, self.fields.segment());
        self.reader.cursor.go_to(end);
        result.map(drop)
    }
}

impl<'de, X: Extension<'de>> MapAccess<'de> for StructAccess<'_, '_, 'de, X> {
    type Error = Error;

    /// Knowing the key's type, this can try the position and still fall back to the name.
    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        let (cursor, fields) = (&mut self.reader.cursor, &mut *self.fields);
        fields.names.same = Some(names::same::<K>);
        if fields.is_plain {
            if cursor.byte == b')' {
                return Ok(None);
            }
            if fields.index < fields.names.all.len() && !cursor.at_label() {
                if let Ok(key) = K::deserialize(Identifier::Index(fields.index)) {
                    fields.index += 1;
                    return Ok(Some(key));
                }
            }
        }
        self.key_by_name()
    }

    /// Wrappers come this way. They get names, so that their paths read well.
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some(name) = tri!(self.fields.next_name(self.reader)) else { return Ok(None) };
        seed.deserialize(Label(name)).map(Some).map_err(|error| {
            let site = self.fields.site(&self.reader.cursor);
            self.reader.cursor.annotate(error, site, PathSegment::Only(*self.fields.owner))
        })
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.value(PhantomData)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(Seeded(seed))
    }
}
