//! Finds the named fields of one struct in the text: by position, by label, from `..$name`, or
//! left out.

mod errors;

use std::borrow::Cow;

use serde::de::Error as _;

use crate::de::cursor::delimiters::{Delimiters, Form};
use crate::de::cursor::overrides::{FieldOverride, Overrides};
use crate::de::cursor::{Cursor, Position, Slot};
use crate::de::extension::Extension;
use crate::de::names::Names;
use crate::de::path::{Owner, PathSegment};
use crate::de::reader::Reader;
use crate::de::retry::{Finding, Identity};
use crate::error::{Error, Result};

pub(crate) struct FieldCursor<'a, 'de> {
    pub owner: &'a Owner,
    pub names: Names<'de>,
    delimiters: Delimiters,
    /// How many fields were given by position.
    pub index: usize,
    /// Whether only positional fields have come so far, and nothing needs `care`.
    pub is_plain: bool,
    pub current: Current,
    /// A bit for each of the first names that has been a label.
    labels: u64,
    /// The first bare key in braces that names no field.
    stray_key: Option<Position>,
    slow: Option<Box<SlowPath<'de>>>,
}

/// Where the field came from whose name the visitor has just been given.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Current {
    Positional,
    Labelled(Position),
    /// From an amendment alone.
    Added(Position, &'static str),
    Required(&'static str),
}

/// What only amended structs and second attempts need.
struct SlowPath<'de> {
    type_name: &'static str,
    overrides: Overrides<'de>,
    postponed: Option<FieldOverride<'de>>,
    /// The positions of the fields that were not positional.
    given: Vec<usize>,
    /// The positions of the fields whose absence follows from another error.
    excused: Vec<usize>,
}

impl<'a, 'de> FieldCursor<'a, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(owner: &'a Owner, delimiters: Delimiters, names: &'static [&'static str]) -> Self {
        FieldCursor {
            owner,
            names: Names { all: names, same: None },
            delimiters,
            index: 0,
            is_plain: matches!(delimiters.form, Form::Parentheses),
            current: Current::Positional,
            labels: 0,
            stray_key: None,
            slow: None,
        }
    }

    #[cold]
    pub fn take_slow_path(
        &mut self,
        cursor: &mut Cursor<'de>,
        is_overridden: bool,
        type_name: &'static str,
    ) {
        let overrides = Overrides::new(if is_overridden { cursor.take_held() } else { Vec::new() });
        let (given, excused) = (Vec::new(), Vec::new());
        self.slow =
            Some(Box::new(SlowPath { type_name, overrides, postponed: None, given, excused }));
        self.is_plain = false;
    }

    /// Spares the common path a call that would drop nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(self) {
        if let Some(slow) = self.slow {
            drop(slow);
        }
    }

    pub fn segment(&self) -> PathSegment<'de> {
        match self.current {
            Current::Positional => {
                PathSegment::Positional(*self.owner, self.names, self.index.saturating_sub(1))
            }
            Current::Labelled(label) => PathSegment::Labelled(*self.owner, label),
            Current::Added(_, name) | Current::Required(name) => {
                PathSegment::Named(*self.owner, name)
            }
        }
    }

    /// Where the current field is named.
    pub fn site(&self, cursor: &Cursor) -> Position {
        match self.current {
            Current::Positional => cursor.position(),
            Current::Labelled(label) | Current::Added(label, _) => label,
            Current::Required(_) => self.delimiters.start,
        }
    }

    pub fn next_name<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
    ) -> Result<Option<Cow<'de, str>>> {
        loop {
            let cursor = &mut reader.cursor;
            let (start, is_positional) = (cursor.position(), self.current == Current::Positional);
            let name = match self.delimiters.form {
                Form::Bare if self.index == 0 => self.positional(cursor),
                Form::Bare | Form::Empty => return self.left_out(reader),
                _ if cursor.byte == self.delimiters.closer => return self.left_out(reader),
                Form::Json => self.labelled(cursor, X::ACTIVE, X::ACTIVE),
                Form::Parentheses if cursor.at_label() => self.labelled(cursor, true, X::ACTIVE),
                Form::Parentheses if is_positional => self.positional(cursor),
                Form::Parentheses => Err(self.lacks_label(cursor)),
            };
            match name {
                Ok(name)
                    if X::ACTIVE && reader.retry.knows(Finding::Hopeless(cursor.position())) =>
                {
                    self.excuse(&name);
                    cursor.skip_item();
                }
                Ok(name) => return Ok(Some(name)),
                // What cannot be skipped, such as an unclosed group, would be met again for ever.
                Err(error) if X::ACTIVE && cursor.position() == start => {
                    return Err(self.owner.claim(error));
                }
                Err(error) => self.tolerate(reader, error)?,
            }
        }
    }

    fn positional(&mut self, cursor: &mut Cursor<'de>) -> Result<Cow<'de, str>> {
        let Some(name) = self.names.at(self.index) else { return Err(self.extra(cursor)) };
        self.index += 1;
        Ok(name.into())
    }

    /// Takes a label and its colon. In braces, the visitor may be left to judge it.
    fn labelled(
        &mut self,
        cursor: &mut Cursor<'de>,
        is_judged: bool,
        knows_aliases: bool,
    ) -> Result<Cow<'de, str>> {
        let (site, is_bare) = (cursor.position(), cursor.byte != b'"');
        let label = tri!(cursor.name(&"a label"));
        tri!(cursor.colon());
        (self.is_plain, self.current) = (false, Current::Labelled(site));
        if !is_judged && self.labels != 0 && self.slow.is_none() {
            return Ok(label);
        }
        let Some(name_index) = self.names.all.iter().position(|name| *name == label) else {
            if self.delimiters.form == Form::Json && !cursor.is_strict {
                self.stray_key = self.stray_key.or(is_bare.then_some(site));
                return Ok(label);
            }
            let error = self.unknown(cursor, &label, site);
            // The second colon of `Enum::Variant` is no fault of its own.
            if cursor.byte == b':' {
                tri!(cursor.colon());
            }
            cursor.skip_item();
            return Err(error);
        };
        // A check cannot leave it to the visitor to refuse an alias of a field that it has.
        let place = if knows_aliases {
            self.names.index_of(&label).unwrap_or(name_index)
        } else {
            name_index
        };
        let bit = 1 << place.min(63);
        if place < self.index || (place < 63 && self.labels & bit != 0) {
            let error = cursor.locate(Error::duplicate_field(self.names.all[name_index]), site);
            cursor.skip_item();
            return Err(error);
        }
        self.labels |= bit;
        if let Some(slow) = &mut self.slow {
            slow.given.extend(self.names.index_of(&label));
        }
        Ok(label)
    }

    /// The fields that come after those in the text.
    fn left_out<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
    ) -> Result<Option<Cow<'de, str>>> {
        if let (Some(site), 0, [_, ..]) = (self.stray_key.take(), self.labels, self.names.all) {
            let error = self.no_known_key(&mut reader.cursor, site);
            self.tolerate(reader, error)?;
        }
        while let Some((label, site)) = self.slow.as_mut().and_then(|c| c.overrides.next_unused()) {
            if let Some(&name) = self.names.all.iter().find(|name| **name == label) {
                return Ok(Some(self.offer(Current::Added(site, name), name)));
            }
            let error = self.unknown(&mut reader.cursor, &label, site);
            self.tolerate(reader, error)?;
            if let Some(slow) = &mut self.slow {
                slow.overrides.take(&reader.cursor, &[&label])?;
            }
        }
        let Some(slow) = &self.slow else { return Ok(None) };
        let is_absent = |at: usize| at >= self.index && !slow.given.contains(&at);
        let required = reader
            .retry
            .required_by(self.identity(slow.type_name))
            .find(|name| self.names.index_of(name).is_some_and(is_absent));
        Ok(required.map(|name| self.offer(Current::Required(name), name)))
    }

    fn offer(&mut self, current: Current, name: &'static str) -> Cow<'de, str> {
        self.current = current;
        if let Some(slow) = &mut self.slow {
            slow.given.extend(self.names.index_of(name));
        }
        name.into()
    }

    /// Moves to the current field's value. Gives the place to come back to, if that is elsewhere.
    pub fn before_value<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        is_zero_sized: bool,
    ) -> Result<Option<Position>> {
        let cursor = &mut reader.cursor;
        let is_positional = self.current == Current::Positional;
        let last = self.index.saturating_sub(1);
        // With aliases, a position past the last field shows only as a request to ignore a value.
        if is_zero_sized && is_positional && self.names.at(last).is_none() {
            return Err(self.owner.claim(self.extra(cursor)));
        }
        let is_field = is_positional && self.delimiters.form == Form::Parentheses;
        cursor.slot = if is_field { Slot::Field } else { Slot::Item };
        let Some(slow) = &mut self.slow else { return Ok(None) };
        let index = match self.current {
            Current::Positional => Some(last),
            Current::Labelled(site) => self.names.index_of(&cursor.label_at(site)),
            Current::Added(_, name) | Current::Required(name) => self.names.index_of(name),
        };
        let names: Vec<&str> = index.into_iter().flat_map(|at| self.names.all_at(at)).collect();
        let resume = match slow.overrides.take(cursor, &names) {
            // The exemplar may hold no item for such a field, which only reading it can tell.
            Ok(Some(change)) if is_zero_sized && is_field && change.value.is_some() => {
                slow.postponed = Some(change);
                Ok(None)
            }
            Ok(Some(change)) => {
                cursor.slot = Slot::Item;
                cursor.apply(change, !matches!(self.current, Current::Added(..)))
            }
            other => other.map(|_| None),
        };
        resume.map_err(|error| self.owner.claim(error))
    }

    /// The replacement that [`Walk::before_value`] has left for after the exemplar's own value.
    pub fn take_postponed(&mut self) -> Option<FieldOverride<'de>> {
        self.slow.as_mut()?.postponed.take()
    }

    fn identity(&self, type_name: &'static str) -> Identity {
        Identity { type_name, variant: self.owner.variant, fields: self.names.all }
    }
}
