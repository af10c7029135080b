//! Fields without names: those of tuple structs, newtypes and such variants.

use std::any::type_name;
use std::marker::PhantomData;
use std::rc::Rc;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::fields::{NO_DEFAULT, not_inline};
use super::seq;
use crate::de::cursor::{Cursor, Delimiters, Form, ITEMS_OVERRIDDEN, Omission, Slot};
use crate::de::duplicates::Meaning;
use crate::de::extension::{Extension, FieldSite};
use crate::de::layouts::Role;
use crate::de::part::{Attempt, Parent, Seeded, Wanted};
use crate::de::path::{Owner, PathSegment};
use crate::de::reader::Reader;
use crate::de::retry::Finding;
use crate::error::{Error, Kind, Result};
use crate::serde_internals;
use crate::type_name::{self, TypeKey};
use crate::value::Value;

/// How far the reading of some unnamed fields has come.
pub(super) struct TupleFields<'o> {
    owner: &'o Owner,
    delimiters: Delimiters,
    len: usize,
    /// How many of them are free of overrides: all or none. Overrides are met where the fields seem
    /// to end, so that other text needs no test for them.
    plain_len: usize,
    /// How many fields were asked for, and how many of those have no position.
    index: usize,
    hidden: usize,
    /// Whether the field is read in the slot that opening has set.
    is_newtype: bool,
    is_inline: bool,
    is_omitting: bool,
}

pub(super) struct TupleAccess<'a, 'o, 'de, X> {
    pub reader: &'a mut Reader<'de, X>,
    pub fields: &'a mut TupleFields<'o>,
}

#[inline]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &Owner,
    key: Option<TypeKey>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut fields = tri!(open(reader, owner, key, len));
    visit(reader, &mut fields, visitor)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn open<'o, 'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &'o Owner,
    key: Option<TypeKey>,
    len: usize,
) -> Result<TupleFields<'o>> {
    if X::ACTIVE {
        if let Some(fields) = tri!(open_inline(reader, owner, key, len)) {
            return Ok(fields);
        }
    }
    let cursor = &mut reader.cursor;
    let is_overridden = len > 0 && tri!(cursor.hold_any_overrides());
    let mut delimiters = tri!(cursor.open_struct(owner, len, b'['));
    if is_overridden {
        delimiters = tri!(detour!(cursor.override_items(delimiters, len)));
    }
    Ok(TupleFields::new(owner, delimiters, len))
}

fn open_inline<'o, 'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &'o Owner,
    key: Option<TypeKey>,
    len: usize,
) -> Result<Option<TupleFields<'o>>> {
    let is_inline = key.is_some_and(|key| reader.extension.is_inline(key));
    let cursor = &mut reader.cursor;
    if !is_inline || cursor.slot == Slot::Omitted || cursor.group_of(owner).is_some() {
        return Ok(None);
    }
    let fields = TupleFields::new(owner, cursor.open_inline()?, len);
    Ok(Some(TupleFields { is_inline, is_newtype: true, ..fields }))
}

#[inline]
pub(super) fn visit<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    fields: &mut TupleFields,
    visitor: V,
) -> Result<V::Value> {
    finish!(visitor.visit_seq(TupleAccess { reader, fields }), fields.close(reader), |error| {
        fields.failed(reader, error)
    })
}

pub(crate) fn read_unit_struct<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &Owner,
) -> Result<()> {
    let delimiters = tri!(reader.cursor.open_struct(owner, 0, b'('));
    TupleFields::new(owner, delimiters, 0).close(reader)
}

#[inline]
pub(crate) fn read_newtype<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &Owner,
    key: Option<TypeKey>,
    visitor: V,
) -> Result<V::Value> {
    let inline = if X::ACTIVE { tri!(open_inline(reader, owner, key, 1)) } else { None };
    let mut fields = match inline {
        Some(fields) => fields,
        None => TupleFields::newtype(owner, tri!(reader.cursor.open_newtype(owner))),
    };
    // Only `visit_seq` names the field's type and knows its default, and only a derived visitor is
    // sure to have it.
    let needs_type = X::ACTIVE || matches!(reader.cursor.byte, b'(' | b')' | b'A'..=b'Z');
    let is_given = !matches!(reader.cursor.slot, Slot::Omitted);
    if needs_type && is_given && serde_internals::is_derived_visitor(type_name::<V>()) {
        return visit(reader, &mut fields, visitor);
    }
    only_field(reader, &mut fields, Seeded(Newtype(visitor)))
}

#[inline(always)]
pub(super) fn only_field<'de, X: Extension<'de>, W: Wanted<'de>>(
    reader: &mut Reader<'de, X>,
    fields: &mut TupleFields,
    wanted: W,
) -> Result<W::Value> {
    finish!(fields.next(reader, wanted), fields.close(reader), |error| fields.failed(reader, error))
}

impl<'o> TupleFields<'o> {
    #[inline(always)]
    pub fn new(owner: &'o Owner, delimiters: Delimiters, len: usize) -> Self {
        TupleFields {
            owner,
            delimiters,
            len,
            plain_len: if delimiters.closer == ITEMS_OVERRIDDEN { 0 } else { len },
            index: 0,
            hidden: 0,
            is_newtype: false,
            is_inline: false,
            is_omitting: false,
        }
    }

    #[inline(always)]
    pub fn newtype(owner: &'o Owner, delimiters: Delimiters) -> Self {
        let mut fields = TupleFields::new(owner, delimiters, 1);
        fields.is_newtype = true;
        fields
    }

    /// Turns to the next field, or to what replaces it. Gives whether there is one.
    #[cold]
    fn next_overridden<'de, X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        field: Option<TypeKey>,
        attempt: Option<Attempt<'de, X>>,
    ) -> Result<bool> {
        if self.index >= self.len {
            return Ok(false);
        }
        let role = field.map(|field| reader.extension.role("", field));
        let is_given = reader.cursor.after_item()?;
        if let Some(Role::Hidden(_) | Role::Unlisted) = role {
            let Some(change) = reader.cursor.item_change(self.index)? else { return Ok(true) };
            return Err(reader.cursor.locate(Error::data("this field is hidden"), change.site));
        }
        let has_text = seq::override_item(reader, self.index, is_given, attempt)? || is_given;
        self.delimiters.closer = if has_text { ITEMS_OVERRIDDEN } else { reader.cursor.byte };
        Ok(true)
    }

    #[inline(always)]
    fn next<'de, X: Extension<'de>, W: Wanted<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        wanted: W,
    ) -> Result<W::Value> {
        if X::ACTIVE {
            if let Some(made) = self.before_extended(reader, TypeKey::of::<W::Value>()) {
                return wanted.take_made(reader, made);
            }
        } else {
            self.before_field(&mut reader.cursor, Omission::Plain);
        }
        wanted.read(reader, self)
    }

    /// As `before_field`, with settings. Gives the value of a hidden field.
    fn before_extended<'de, X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        key: TypeKey,
    ) -> Option<Result<Rc<Value>>> {
        if let made @ Some(_) = self.hidden_value(reader, key).transpose() {
            return made;
        }
        let is_required = reader.retry.knows(Finding::RequiredAt(*self.owner, self.index));
        let omission = if is_required { Omission::OrEmpty } else { Omission::Plain };
        self.before_field(&mut reader.cursor, omission);
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn before_field(&mut self, cursor: &mut Cursor, omission: Omission) {
        if !cursor.has_field(&self.delimiters, self.index - self.hidden) {
            cursor.omit(omission);
            self.is_omitting = true;
        } else if !self.is_newtype {
            let is_positional = matches!(self.delimiters.form, Form::Parentheses);
            cursor.slot = if is_positional { Slot::Field } else { Slot::Item };
        }
        self.index += 1;
    }

    /// Gives whether the last field was left out.
    #[inline(always)]
    fn after_field(&mut self, cursor: &mut Cursor) -> bool {
        let was_omitting = self.is_omitting;
        if was_omitting {
            self.is_omitting = false;
            cursor.resume();
        }
        was_omitting
    }

    /// Passes the next field if it has no position, and gives its value.
    fn hidden_value<'de, X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        field: TypeKey,
    ) -> Result<Option<Rc<Value>>> {
        // The seed for the field of a newtype makes the newtype.
        let is_whole = field.name == self.owner.type_name;
        let (cursor, form) = (&mut reader.cursor, self.delimiters.form);
        let value = match if is_whole { Role::Written } else { reader.extension.role("", field) } {
            Role::Written if self.is_inline && self.index > self.hidden => {
                return Err(not_inline(self.owner, "more than one"));
            }
            // What JSON and `Debug` give has all the fields.
            Role::Hidden(_) | Role::Unlisted
                if form == Form::Bare && self.delimiters.closer == b'}' =>
            {
                return Ok(None);
            }
            Role::Hidden(_) | Role::Unlisted
                if matches!(form, Form::Json | Form::Rust)
                    && self.hidden == 0
                    && cursor.count_items() == self.len - self.index =>
            {
                return Ok(None);
            }
            Role::Hidden(hidden) => {
                let site = FieldSite::new(self.delimiters.start, self.owner, self.index);
                X::hidden(reader, hidden, site)?
            }
            Role::Unlisted if type_name::option_content(field.name).is_some() => {
                Rc::new(Value::Null)
            }
            // Only the last fields can have a default, which serde gives them.
            Role::Unlisted if cursor.at_stop() || form == Form::Bare && self.index > 0 => {
                return Ok(None);
            }
            Role::Unlisted => {
                let error = Error::data(format!(
                    "{} lacks its `{}`",
                    self.owner,
                    type_name::short(field.name)
                ));
                return Err(error.hint(NO_DEFAULT));
            }
            Role::Marker if self.is_inline => Rc::new(Value::Null),
            _ => return Ok(None),
        };
        (self.index, self.hidden) = (self.index + 1, self.hidden + 1);
        Ok(Some(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close<'de, X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        self.after_field(&mut reader.cursor);
        reader.note(Meaning::Close);
        if reader.cursor.byte != self.delimiters.closer && self.delimiters.has_brackets() {
            tri!(self.extra_field(reader));
        }
        reader.cursor.close_fields(self.delimiters)
    }

    #[cold]
    fn extra_field<'de, X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        if self.delimiters.closer == ITEMS_OVERRIDDEN {
            self.delimiters.closer = reader.cursor.end_items()?;
            if reader.cursor.byte == self.delimiters.closer {
                return Ok(());
            }
        }
        let (owner, delimiters) = (self.owner, self.delimiters);
        let limit = format!("{owner} takes {}", self.len - self.hidden);
        let error = reader.cursor.extra("fields", &limit, delimiters.start);
        X::tolerate(reader, error, PathSegment::Only(*owner))
            .map_err(|error| reader.cursor.fields_failed(owner.claim(error), owner, delimiters))?;
        reader.cursor.skip_rest();
        Ok(())
    }

    #[cold]
    pub fn failed<'de, X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        mut error: Error,
    ) -> Error {
        let may_be_empty = self.len > 1 && reader.extension.omits_empty();
        if let (&Kind::TooFew(index), true) = (error.kind(), may_be_empty && !error.has_location())
        {
            reader.retry.add(Finding::RequiredAt(*self.owner, index));
        }
        let (cursor, owner, delimiters) = (&mut reader.cursor, *self.owner, self.delimiters);
        if self.after_field(cursor) {
            error = Error::new(Kind::TooFew(0), "");
        }
        let len = self.len - self.hidden;
        if !error.has_location() {
            if let Kind::TooFew(given) = *error.kind() {
                let given = given.saturating_sub(self.hidden);
                error =
                    error.reworded(format!("missing field: {owner} takes {len}, found {given}"));
            }
            let hinted = cursor.hint_at_parentheses(error, owner, delimiters);
            error = owner.claim(cursor.locate(hinted, delimiters.start));
        } else if len > 1 {
            error = cursor.hint_at_parentheses(error, owner, delimiters);
        }
        cursor.fields_failed(error, &owner, delimiters)
    }
}

impl<'de> Parent<'de> for TupleFields<'_> {
    fn segment(&self) -> PathSegment<'de> {
        match self.is_newtype {
            true => PathSegment::Only(*self.owner),
            false => PathSegment::Unnamed(*self.owner, self.index - 1),
        }
    }
}

impl<'de, X: Extension<'de>> TupleAccess<'_, '_, 'de, X> {
    #[inline(always)]
    pub fn next<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        let key = key_of!(W::Value);
        if self.fields.index >= self.fields.plain_len
            && !tri!(self.fields.next_overridden(self.reader, key, W::attempt()))
        {
            return Ok(None);
        }
        let result = self.fields.next(self.reader, wanted);
        match (self.fields.after_field(&mut self.reader.cursor), result) {
            (_, Ok(value)) => Ok(Some(value)),
            (true, Err(_)) => Ok(None),
            (false, Err(error)) => Err(error),
        }
    }
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for TupleAccess<'_, '_, 'de, X> {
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
