//! Fields without names: those of tuple structs, newtypes and such variants.

use std::any::type_name;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::cursor::{Cursor, Mark, Slot};
use super::extension::{Extension, Seeded, Wanted, read_part};
use super::frame::{Form, Frame};
use super::nothing::Nothing;
use super::part::{Owner, Part};
use super::reader::Reader;
use crate::error::{Error, Kind, Result};

struct Unnamed<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    owner: &'a Owner,
    frame: Frame,
    len: usize,
    index: usize,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(super) fn read_tuple_struct<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        let frame = tri!(self.cursor.open_struct(len, b'['));
        let result = self.unnamed_fields(owner, frame, len, visitor);
        self.cursor.leave_frame(result, frame)
    }

    #[inline]
    pub(super) fn unnamed_fields<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        frame: Frame,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        match visitor.visit_seq(Unnamed { reader: self, owner, frame, len, index: 0 }) {
            Ok(value) => {
                tri!(self.no_more_fields(owner, frame, len));
                Ok(value)
            }
            Err(error) => Err(self.cursor.unnamed_failed(error, *owner, frame, len)),
        }
    }

    pub(super) fn read_unit_struct(&mut self, owner: &Owner) -> Result<()> {
        let frame = tri!(self.cursor.open_struct(0, b'('));
        let result = self.no_more_fields(owner, frame, 0);
        self.cursor.leave_frame(result, frame)
    }

    #[inline]
    pub(super) fn read_newtype<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        visitor: V,
    ) -> Result<V::Value> {
        let frame = tri!(self.cursor.open_newtype());
        // Only `visit_seq` names the field's type and knows its default, and only a derived visitor
        // is sure to have it.
        let needs_seq = X::ACTIVE || !self.cursor.has_field(frame, 0);
        let result = if needs_seq && type_name::<V>().contains("::__Visitor") {
            self.unnamed_fields(owner, frame, 1, visitor)
        } else {
            self.only_field(owner, frame, Seeded(Newtype(visitor)))
        };
        self.cursor.leave_frame(result, frame)
    }

    /// The field of a newtype. Whoever opened the frame has set the slot.
    #[inline]
    pub(super) fn only_field<W: Wanted<'de>>(
        &mut self,
        owner: &Owner,
        frame: Frame,
        wanted: W,
    ) -> Result<W::Value> {
        if !self.cursor.has_field(frame, 0) {
            return wanted.deserialize(Nothing::new()).map_err(|_| {
                self.cursor.unnamed_failed(Error::new(Kind::TooFew(0), ""), *owner, frame, 1)
            });
        }
        let value = tri!(read_part!(self, wanted, Part::Only(*owner)));
        tri!(self.no_more_fields(owner, frame, 1));
        Ok(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn no_more_fields(&mut self, owner: &Owner, frame: Frame, len: usize) -> Result<()> {
        if self.cursor.byte == frame.closer || matches!(frame.form, Form::Bare | Form::Empty) {
            return Ok(());
        }
        self.extra_field(*owner, frame.start, len)
    }

    #[cold]
    fn extra_field(&mut self, owner: Owner, opener: Mark, len: usize) -> Result<()> {
        let error = self.cursor.extra("fields", &format!("{owner} takes {len}"), opener);
        X::tolerate(self, error, Part::Only(owner)).map_err(|error| owner.claim(error))?;
        self.cursor.skip_rest();
        Ok(())
    }
}

impl Cursor<'_> {
    /// Opens a type of one unnamed field, and passes any amendments on to that field.
    #[inline]
    pub(super) fn open_newtype(&mut self) -> Result<Frame> {
        let is_amended = tri!(self.park_if_amended());
        let start = self.mark();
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
        if is_amended {
            self.arm_parked();
        }
        Ok(Frame { form, start, closer: b')' })
    }

    #[inline(always)]
    fn has_field(&self, frame: Frame, index: usize) -> bool {
        match frame.form {
            Form::Parentheses | Form::Json => self.byte != frame.closer,
            Form::Bare => index == 0,
            Form::Empty => false,
        }
    }

    #[cold]
    fn unnamed_failed(&self, error: Error, owner: Owner, frame: Frame, len: usize) -> Error {
        if error.is_placed() {
            return if len > 1 { self.hint_at_parentheses(error, owner, frame) } else { error };
        }
        let error = match *error.kind() {
            Kind::TooFew(given) => {
                error.reworded(format!("missing field: {owner} takes {len}, found {given}"))
            }
            _ => error,
        };
        let error = self.hint_at_parentheses(error, owner, frame);
        owner.claim(self.place(error, frame.start))
    }
}

impl<'de, X: Extension<'de>> Unnamed<'_, 'de, X> {
    #[inline(always)]
    fn next<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        let (cursor, index) = (&mut self.reader.cursor, self.index);
        if index >= self.len {
            return Ok(None);
        }
        self.index += 1;
        if !cursor.has_field(self.frame, index) {
            return Ok(wanted.deserialize(Nothing::new()).ok());
        }
        let is_newtype = X::ACTIVE && self.len == 1 && self.frame.form != Form::Json;
        if !is_newtype {
            let is_positional = matches!(self.frame.form, Form::Parentheses);
            cursor.slot = if is_positional { Slot::Field } else { Slot::Item };
        }
        Ok(Some(tri!(read_part!(
            self.reader,
            wanted,
            if is_newtype { Part::Only(*self.owner) } else { Part::Unnamed(*self.owner, index) }
        ))))
    }
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for Unnamed<'_, 'de, X> {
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
