//! Moves to a field's value, which an override may have replaced, and on after it.

use serde::de::IgnoredAny;

use super::{Current, FieldCursor};
use crate::de::cursor::{Cursor, FieldOverride, Form, Omission, Slot};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::layouts::Role;
use crate::de::part::Attempt;
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::de::retry::Finding;
use crate::error::{Error, Result};
use crate::type_name::{self, TypeKey};

/// The type of the value that the visitor asks for.
pub(crate) struct FieldType<'de, X> {
    pub name: &'static str,
    /// Only where an extension asks for it.
    pub key: Option<TypeKey>,
    pub is_zero_sized: bool,
    pub hides_option: bool,
    /// A seed has none.
    pub attempt: Option<Attempt<'de, X>>,
}

impl<'de> FieldCursor<'_, 'de> {
    /// Gives whether the current field's value simply comes next.
    #[inline(always)]
    pub fn before_plain_value(&self, cursor: &mut Cursor) -> bool {
        if self.is_plain {
            cursor.slot = Slot::Field;
        } else if self.is_plain_label {
            cursor.slot = Slot::Item;
        }
        self.is_plain || self.is_plain_label
    }

    /// What strictness and the search for repeated keys need, before a value of this type.
    pub fn watch<X: Extension<'de>>(&self, reader: &mut Reader<'de, X>, field: &str) -> Result<()> {
        if reader.is_noting() {
            reader.note(self.current_index(&reader.cursor).map_or(Meaning::Null, Meaning::Index));
        }
        let cursor = &mut reader.cursor;
        let error = match self.current {
            _ if !cursor.is_strict()
                || !self.is_adjacent && self.tag == Some(cursor.position()) =>
            {
                None
            }
            Current::Positional => self.habit(cursor, field),
            Current::Labelled(site) if field == std::any::type_name::<IgnoredAny>() => {
                let label = cursor.label_at(site);
                self.find(&label).is_none().then(|| self.describe_unknown(cursor, &label, site).0)
            }
            _ => None,
        };
        error.map_or(Ok(()), |error| self.tolerate(reader, error))
    }

    /// Moves to the current field's value, and gives its place.
    pub fn before_value<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        field: &FieldType<'de, X>,
    ) -> Result<Position> {
        let is_positional = self.current == Current::Positional;
        // With aliases, a position past the last field shows only as a request to ignore a value.
        if field.is_zero_sized && is_positional && self.name_at(self.index.max(1) - 1).is_none() {
            return Err(self.owner.claim(self.extra(&mut reader.cursor)));
        }
        let is_hooked = field.key.is_some_and(|key| reader.extension.has_hook(key, key.name));
        if X::MAY_BE_STRICT && reader.duplicates.is_some() && (!is_hooked || reader.is_noting()) {
            self.watch(reader, field.name)?;
        }
        if let Current::Required(_) = self.current {
            let may_be_empty = reader.extension.omits_empty();
            let omission =
                if may_be_empty && !self.is_adjacent { Omission::OrEmpty } else { Omission::Plain };
            reader.cursor.omit(omission);
            return Ok(self.delimiters.start);
        }
        match self.delimiters.form {
            Form::Parentheses if is_positional => reader.cursor.slot = Slot::Field,
            Form::Bare if self.slow.as_ref().is_some_and(|slow| slow.is_inline) => {}
            _ => reader.cursor.slot = Slot::Item,
        }
        if self.slow.as_ref().is_some_and(|it| !it.overrides.is_empty() || !it.inner.is_empty()) {
            self.apply_overrides(reader, field).map_err(|error| self.owner.claim(error))?;
        }
        let start = reader.cursor.position();
        if self.is_adjacent && self.current_index(&reader.cursor) == Some(0) {
            self.tag = Some(start);
        }
        Ok(start)
    }

    fn apply_overrides<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        field: &FieldType<'de, X>,
    ) -> Result<()> {
        let index = self.current_index(&reader.cursor);
        let names: Vec<&str> = index.into_iter().flat_map(|at| self.names.all_at(at)).collect();
        let is_written = index.is_some_and(|index| self.role(index) == Some(Role::Written));
        let Some(slow) = &mut self.slow else { return Ok(()) };
        let mut change = slow.overrides.take(&reader.cursor, &names)?;
        if (is_written || slow.adjacent.passes_overrides && index == Some(1))
            && !slow.inner.is_empty()
        {
            let (label, site) = ("", slow.inner[0].site);
            let none = FieldOverride { label, site, value: None, inner: Vec::new() };
            change.get_or_insert(none).inner.append(&mut slow.inner);
        }
        let Some(change) = change else { return Ok(()) };
        let mut is_given = !matches!(self.current, Current::Added(..));
        if self.current == Current::Positional && change.value.is_some() {
            skip_positional(reader, field.is_zero_sized, field.attempt)?;
            is_given = false;
        }
        let is_option = field.hides_option || type_name::option_content(field.name).is_some();
        slow.resume = reader.cursor.apply_to_field(change, is_given, is_option)?;
        reader.cursor.slot = Slot::Item;
        Ok(())
    }

    pub fn after_value<X>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        if let Current::Required(_) = self.current {
            reader.cursor.resume();
        }
        match self.slow.as_mut().and_then(|slow| slow.resume.take()) {
            Some(resume) => reader.cursor.leave_override(resume),
            None => Ok(()),
        }
    }

    /// `Ok` if the field is missing, and the reader is to go on past that.
    #[cold]
    pub fn value_failed<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        error: Error,
        start: Position,
    ) -> Result<Error> {
        let _ = self.after_value(reader);
        if let Current::Required(name) = self.current {
            return self.missing(reader, name);
        }
        if error.is_reported() {
            reader.retry.add(Finding::SkipField(start));
        }
        Err(error)
    }
}

/// Passes over the exemplar's own value of a field that is replaced. Only its type knows whether it
/// has an item at all, or is a name and a group.
pub(crate) fn skip_positional<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    is_zero_sized: bool,
    attempt: Option<Attempt<'de, X>>,
) -> Result<()> {
    let is_unclear = is_zero_sized || reader.cursor.path().is_some_and(|it| it.group.is_some());
    if let (true, Some(attempt)) = (is_unclear, attempt) {
        let (start, duplicates) = (reader.cursor.bookmark(), reader.duplicates.take());
        let recording = reader.recording.take();
        let result = X::quietly(reader, attempt);
        (reader.duplicates, reader.recording) = (duplicates, recording);
        match result {
            Ok(()) => return Ok(()),
            Err(_) => reader.cursor.go_back(&start),
        }
    }
    let cursor = &mut reader.cursor;
    let has_none = is_zero_sized && attempt.is_none() && !cursor.at_empty_parentheses();
    if has_none || cursor.skip_item() { Ok(()) } else { Err(cursor.unexpected("a value")) }
}
