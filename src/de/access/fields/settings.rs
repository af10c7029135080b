//! Named fields under `omit_empty`, `hide` and `inline`.

use std::cell::Cell;
use std::rc::Rc;

use super::{Current, FieldCursor, FieldType};
use crate::de::cursor::{Cursor, Form, Slot};
use crate::de::extension::{Extension, FieldSite};
use crate::de::layouts::{FieldLayout, Layout, Role};
use crate::de::path::Owner;
use crate::de::reader::Reader;
use crate::error::{Error, Result, list_of};
use crate::type_name::TypeKey;
use crate::value::Value;

pub(crate) const NO_DEFAULT: &str =
    "it is hidden by name and has no default; `hide::<T>` takes a function that makes one";

pub(crate) fn not_inline(owner: &Owner, left: &str) -> Error {
    Error::data(format!("{owner} cannot be inline: one field must be left to write, not {left}"))
        .hint("hide the types of the others, or leave out `inline`")
}

impl<'de> FieldCursor<'_, 'de> {
    pub(super) fn layout(&self) -> Option<&Layout> {
        self.slow.as_ref()?.layout.as_deref()
    }

    /// Gives how many fields have a position, or `None` if this attempt is to be a survey.
    pub(super) fn find_layout<X: Extension<'de>>(
        &mut self,
        reader: &Reader<'de, X>,
        key: Option<TypeKey>,
    ) -> Result<Option<usize>> {
        let (len, cursor) = (self.names.all.len(), &reader.cursor);
        let Some((layouts, key)) = reader.extension.layouts().zip(key).filter(|_| len > 0) else {
            return Ok(Some(len));
        };
        let (slow, layout_key) = (self.slow.get_or_insert_default(), (key.id, self.owner.variant));
        let Some(layout) = layouts.get(layout_key) else {
            if cursor.slot == Slot::Omitted {
                return Ok(Some(len));
            }
            if !reader.can_reread() {
                let message = "a syntax's settings need `Deserializer::read`, not `deserialize`";
                return Err(Error::data(message));
            }
            (slow.survey, self.delimiters.start) = (Some(layout_key), cursor.position());
            return Ok(None);
        };
        slow.is_inline = self.owner.variant.is_none() && reader.extension.is_inline(key);
        let has_position = |field: &&FieldLayout| match field.role {
            Role::Written => true,
            Role::Marker => !slow.is_inline,
            Role::Hidden(_) | Role::Unlisted => false,
        };
        let written = layout.fields.iter().filter(has_position);
        let count = written.clone().count();
        if slow.is_inline && count != 1 {
            let names = list_of(&written.map(|field| field.name).collect::<Vec<_>>());
            return Err(not_inline(self.owner, if count == 0 { "none" } else { &names }));
        }
        slow.layout = Some(layout);
        Ok(Some(count))
    }

    /// Whether the next item is the one field of an inline struct, and not the struct itself.
    pub(super) fn stands_inline(&self, cursor: &mut Cursor) -> bool {
        self.slow.as_ref().is_some_and(|slow| slow.is_inline)
            && cursor.slot != Slot::Omitted
            && cursor.group_of(self.owner).is_none()
            && cursor.first_label().is_none_or(|label| !self.names.all.contains(&&*label))
    }

    pub(super) fn role(&self, index: usize) -> Option<Role> {
        Some(self.layout()?.fields.get(index)?.role)
    }

    /// The field to survey, or the hidden one that the positions have come to.
    pub(super) fn name_from_layout<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
    ) -> Result<Option<&'static str>> {
        let Some(slow) = &self.slow else { return Ok(None) };
        if let Some((key, layouts)) = slow.survey.zip(reader.extension.layouts()) {
            self.index = layouts.survey(key, |layout| layout.fields.len());
            return match self.names.at(self.index).filter(|_| !self.is_adjacent) {
                None => self.end_survey(reader).map(|()| None),
                name => Ok(name),
            };
        }
        let is_positional = !self.has_label && self.delimiters.closer == b')';
        while let Some(field) = self.layout().and_then(|it| it.fields.get(self.index)) {
            let (index, name, role) = (self.index, field.name, field.role);
            let is_inline = self.slow.as_ref().is_some_and(|slow| slow.is_inline);
            if !is_positional || role == Role::Written || (role == Role::Marker && !is_inline) {
                break;
            }
            self.index += 1;
            if matches!(role, Role::Hidden(_)) && !self.is_labelled_later(&mut reader.cursor, index)
            {
                return Ok(Some(self.offer(Current::Hidden(index), name)));
            }
            self.slow.get_or_insert_default().skipped.push(index);
        }
        Ok(None)
    }

    fn is_labelled_later(&self, cursor: &mut Cursor<'de>, index: usize) -> bool {
        let is_its = |label: &str| self.names.index_of(label) == Some(index);
        let mut is_there = self.slow.as_ref().is_some_and(|it| it.overrides.labels().any(is_its));
        if cursor.scans.has_colons && matches!(self.delimiters.form, Form::Parentheses | Form::Rust)
        {
            cursor.look_ahead(&mut |cursor| {
                is_there |= cursor.at_label() && is_its(&cursor.label_at(cursor.position()));
            });
        }
        is_there
    }

    /// The next field after those in the text that is hidden, or has no default.
    pub(super) fn left_out_of_layout(&mut self) -> Option<&'static str> {
        let is_needed =
            |it: &FieldLayout| matches!(it.role, Role::Hidden(_)) || it.is_required.get();
        let mut fields = self.layout()?.fields.iter().enumerate();
        let (index, field) = fields.find(|(index, it)| is_needed(it) && self.is_absent(*index))?;
        let current = match field.role {
            Role::Hidden(_) => Current::Hidden(index),
            _ => Current::Required(field.name),
        };
        Some(self.offer(current, field.name))
    }

    /// Notes that `field` has no default. Gives whether that is news, or `None` without a layout.
    pub(super) fn require(&self, field: &str) -> Option<bool> {
        let index = self.names.index_of(field).filter(|_| !self.is_adjacent)?;
        Some(!self.layout()?.fields.get(index)?.is_required.replace(true))
    }

    /// The value of the current field, if it is hidden. A survey ends here, having seen its type.
    pub fn hidden_value<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        field: &FieldType<'de, X>,
    ) -> Option<Result<Rc<Value>>> {
        let (slow, layouts) = self.slow.as_mut().zip(reader.extension.layouts())?;
        if let Some(key) = slow.survey.take() {
            let name = self.names.at(self.index).unwrap_or_default();
            let role = field.key.map_or(Role::Written, |key| reader.extension.role(name, key));
            let is_required = Cell::new(false);
            layouts.survey(key, |it| it.fields.push(FieldLayout { name, role, is_required }));
            return Some(Err(again(reader)));
        }
        let Current::Hidden(index) = self.current else { return None };
        let Role::Hidden(hidden) = self.layout()?.fields[index].role else { return None };
        Some(X::hidden(reader, hidden, FieldSite::new(self.delimiters.start, self.owner, index)))
    }

    /// Fails if this attempt is a survey that has nothing more to see.
    pub(super) fn end_survey<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
    ) -> Result<()> {
        let key = self.slow.as_mut().and_then(|slow| slow.survey.take());
        let Some((key, layouts)) = key.zip(reader.extension.layouts()) else { return Ok(()) };
        layouts.survey(key, |layout| {
            while let Some(name) = self.names.at(layout.fields.len()) {
                let (role, is_required) = (Role::Written, Cell::new(false));
                layout.fields.push(FieldLayout { name, role, is_required });
            }
            layout.is_complete = true;
        });
        Err(again(reader))
    }
}

fn again<X>(reader: &mut Reader<X>) -> Error {
    reader.retry.request();
    Error::data("this struct has to be read again")
}
