//! Fields without names: those of tuple structs, newtypes and such variants.

use std::any::type_name;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use crate::de::cursor::delimiters::{Delimiters, Form};
use crate::de::cursor::{Cursor, Position, Slot};
use crate::de::extension::{Extension, Seeded, Wanted, read_part};
use crate::de::omitted::Omitted;
use crate::de::path::{Owner, PathSegment};
use crate::de::reader::Reader;
use crate::error::{Error, Kind, Result};

struct TupleAccess<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    owner: &'a Owner,
    delimiters: Delimiters,
    len: usize,
    index: usize,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(crate) fn read_tuple_struct<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        let delimiters = tri!(self.cursor.open_struct(len, b'['));
        let result = self.unnamed_fields(owner, delimiters, len, visitor);
        self.cursor.leave_fields(result, delimiters)
    }

    #[inline]
    pub(crate) fn unnamed_fields<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        delimiters: Delimiters,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        match visitor.visit_seq(TupleAccess { reader: self, owner, delimiters, len, index: 0 }) {
            Ok(value) => {
                tri!(self.no_more_fields(owner, delimiters, len));
                Ok(value)
            }
            Err(error) => Err(self.cursor.unnamed_failed(error, *owner, delimiters, len)),
        }
    }

    pub(crate) fn read_unit_struct(&mut self, owner: &Owner) -> Result<()> {
        let delimiters = tri!(self.cursor.open_struct(0, b'('));
        let result = self.no_more_fields(owner, delimiters, 0);
        self.cursor.leave_fields(result, delimiters)
    }

    #[inline]
    pub(crate) fn read_newtype<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        visitor: V,
    ) -> Result<V::Value> {
        let delimiters = tri!(self.cursor.open_newtype());
        // Only `visit_seq` names the field's type and knows its default, and only a derived visitor
        // is sure to have it.
        let needs_seq = X::ACTIVE || !self.cursor.has_field(delimiters, 0);
        let result = if needs_seq && type_name::<V>().contains("::__Visitor") {
            self.unnamed_fields(owner, delimiters, 1, visitor)
        } else {
            self.only_field(owner, delimiters, Seeded(Newtype(visitor)))
        };
        self.cursor.leave_fields(result, delimiters)
    }

    /// The field of a newtype. Whoever opened the frame has set the slot.
    #[inline]
    pub(crate) fn only_field<W: Wanted<'de>>(
        &mut self,
        owner: &Owner,
        delimiters: Delimiters,
        wanted: W,
    ) -> Result<W::Value> {
        if !self.cursor.has_field(delimiters, 0) {
            return wanted.deserialize(Omitted::new()).map_err(|_| {
                self.cursor.unnamed_failed(Error::new(Kind::TooFew(0), ""), *owner, delimiters, 1)
            });
        }
        let value = tri!(read_part!(self, wanted, PathSegment::Only(*owner)));
        tri!(self.no_more_fields(owner, delimiters, 1));
        Ok(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn no_more_fields(
        &mut self,
        owner: &Owner,
        delimiters: Delimiters,
        len: usize,
    ) -> Result<()> {
        if self.cursor.byte == delimiters.closer
            || matches!(delimiters.form, Form::Bare | Form::Empty)
        {
            return Ok(());
        }
        self.extra_field(*owner, delimiters.start, len)
    }

    #[cold]
    fn extra_field(&mut self, owner: Owner, opener: Position, len: usize) -> Result<()> {
        let error = self.cursor.extra("fields", &format!("{owner} takes {len}"), opener);
        X::tolerate(self, error, PathSegment::Only(owner)).map_err(|error| owner.claim(error))?;
        self.cursor.skip_rest();
        Ok(())
    }
}

impl Cursor<'_> {
    /// Opens a type of one unnamed field, and passes any amendments on to that field.
    #[inline]
    pub(crate) fn open_newtype(&mut self) -> Result<Delimiters> {
        let is_overridden = tri!(self.hold_any_overrides());
        let start = self.position();
        let form = if self.byte == b'(' {
            tri!(self.open());
            self.slot = Slot::Only;
            Form::Parentheses
        } else {
            tri!(self.enter_bare());
            self.slot = match self.slot {
                Slot::Field | Slot::Only | Slot::Alone => Slot::Alone,
                Slot::Fresh | Slot::Item | Slot::InSome => Slot::Item,
            };
            Form::Bare
        };
        if is_overridden {
            self.pass_on_held();
        }
        Ok(Delimiters { form, start, closer: b')' })
    }

    #[inline(always)]
    fn has_field(&self, delimiters: Delimiters, index: usize) -> bool {
        match delimiters.form {
            Form::Parentheses | Form::Json => self.byte != delimiters.closer,
            Form::Bare => index == 0,
            Form::Empty => false,
        }
    }

    #[cold]
    fn unnamed_failed(
        &self,
        error: Error,
        owner: Owner,
        delimiters: Delimiters,
        len: usize,
    ) -> Error {
        if error.has_location() {
            return if len > 1 {
                self.hint_at_parentheses(error, owner, delimiters)
            } else {
                error
            };
        }
        let error = match *error.kind() {
            Kind::TooFew(given) => {
                error.reworded(format!("missing field: {owner} takes {len}, found {given}"))
            }
            _ => error,
        };
        let error = self.hint_at_parentheses(error, owner, delimiters);
        owner.claim(self.locate(error, delimiters.start))
    }
}

impl<'de, X: Extension<'de>> TupleAccess<'_, 'de, X> {
    #[inline(always)]
    fn next<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        let (cursor, index) = (&mut self.reader.cursor, self.index);
        if index >= self.len {
            return Ok(None);
        }
        self.index += 1;
        if !cursor.has_field(self.delimiters, index) {
            return Ok(wanted.deserialize(Omitted::new()).ok());
        }
        let is_newtype = X::ACTIVE && self.len == 1 && self.delimiters.form != Form::Json;
        if !is_newtype {
            let is_positional = matches!(self.delimiters.form, Form::Parentheses);
            cursor.slot = if is_positional { Slot::Field } else { Slot::Item };
        }
        Ok(Some(tri!(read_part!(
            self.reader,
            wanted,
            if is_newtype {
                PathSegment::Only(*self.owner)
            } else {
                PathSegment::Unnamed(*self.owner, index)
            }
        ))))
    }
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for TupleAccess<'_, 'de, X> {
    type Error = Error;

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next(PhantomData)
    }

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(Seeded(seed))
    }
}

struct Newtype<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Newtype<V> {
    type Value = V::Value;

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, field: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(field)
    }
}
