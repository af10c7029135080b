//! Finds the named fields of one struct in the text: by position, by label, from `..$name`, or
//! left out.

mod faults;

use std::borrow::Cow;

use serde::de::Error as _;

use super::amendments::{Amendments, Change};
use super::cursor::{Cursor, Mark, Slot};
use super::extension::Extension;
use super::frame::{Form, Frame};
use super::lessons::{Identity, Lesson};
use super::names::Names;
use super::part::{Owner, Part};
use super::reader::Reader;
use crate::error::{Error, Result};

pub(super) struct Walk<'a, 'de> {
    pub owner: &'a Owner,
    pub names: Names<'de>,
    frame: Frame,
    /// How many fields were given by position.
    pub position: usize,
    /// Whether only positional fields have come so far, and nothing needs `care`.
    pub is_plain: bool,
    pub current: Current,
    /// A bit for each of the first names that has been a label.
    labels: u64,
    /// The first bare key in braces that names no field.
    stray_key: Option<Mark>,
    care: Option<Box<Care<'de>>>,
}

/// Where the field came from whose name the visitor has just been given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Current {
    Positional,
    Labelled(Mark),
    /// From an amendment alone.
    Added(Mark, &'static str),
    Required(&'static str),
}

/// What only amended structs and second attempts need.
struct Care<'de> {
    type_name: &'static str,
    amendments: Amendments<'de>,
    postponed: Option<Change<'de>>,
    /// The positions of the fields that were not positional.
    given: Vec<usize>,
    /// The positions of the fields whose absence follows from another error.
    excused: Vec<usize>,
}

impl<'a, 'de> Walk<'a, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(owner: &'a Owner, frame: Frame, names: &'static [&'static str]) -> Self {
        Walk {
            owner,
            names: Names { all: names, same: None },
            frame,
            position: 0,
            is_plain: matches!(frame.form, Form::Parentheses),
            current: Current::Positional,
            labels: 0,
            stray_key: None,
            care: None,
        }
    }

    #[cold]
    pub fn take_care(
        &mut self,
        cursor: &mut Cursor<'de>,
        is_amended: bool,
        type_name: &'static str,
    ) {
        let amendments = Amendments::new(if is_amended { cursor.unpark() } else { Vec::new() });
        let (given, excused) = (Vec::new(), Vec::new());
        self.care = Some(Box::new(Care { type_name, amendments, postponed: None, given, excused }));
        self.is_plain = false;
    }

    /// Spares the common path a call that would drop nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(self) {
        if let Some(care) = self.care {
            drop(care);
        }
    }

    pub fn part(&self) -> Part<'de> {
        match self.current {
            Current::Positional => {
                Part::Positional(*self.owner, self.names, self.position.saturating_sub(1))
            }
            Current::Labelled(label) => Part::Labelled(*self.owner, label),
            Current::Added(_, name) | Current::Required(name) => Part::Named(*self.owner, name),
        }
    }

    /// Where the current field is named.
    pub fn site(&self, cursor: &Cursor) -> Mark {
        match self.current {
            Current::Positional => cursor.mark(),
            Current::Labelled(label) | Current::Added(label, _) => label,
            Current::Required(_) => self.frame.start,
        }
    }

    pub fn next_name<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
    ) -> Result<Option<Cow<'de, str>>> {
        loop {
            let cursor = &mut reader.cursor;
            let (start, is_positional) = (cursor.mark(), self.current == Current::Positional);
            let name = match self.frame.form {
                Form::Bare if self.position == 0 => self.positional(cursor),
                Form::Bare | Form::Empty => return self.left_out(reader),
                _ if cursor.byte == self.frame.closer => return self.left_out(reader),
                Form::Json => self.labelled(cursor, X::ACTIVE, X::ACTIVE),
                Form::Parentheses if cursor.at_label() => self.labelled(cursor, true, X::ACTIVE),
                Form::Parentheses if is_positional => self.positional(cursor),
                Form::Parentheses => Err(self.lacks_label(cursor)),
            };
            match name {
                Ok(name) if X::ACTIVE && reader.lessons.knows(Lesson::Hopeless(cursor.mark())) => {
                    self.excuse(&name);
                    cursor.skip_item();
                }
                Ok(name) => return Ok(Some(name)),
                // What cannot be skipped, such as an unclosed group, would be met again for ever.
                Err(error) if X::ACTIVE && cursor.mark() == start => {
                    return Err(self.owner.claim(error));
                }
                Err(error) => self.tolerate(reader, error)?,
            }
        }
    }

    fn positional(&mut self, cursor: &mut Cursor<'de>) -> Result<Cow<'de, str>> {
        let Some(name) = self.names.at(self.position) else { return Err(self.extra(cursor)) };
        self.position += 1;
        Ok(name.into())
    }

    /// Takes a label and its colon. In braces, the visitor may be left to judge it.
    fn labelled(
        &mut self,
        cursor: &mut Cursor<'de>,
        is_judged: bool,
        knows_aliases: bool,
    ) -> Result<Cow<'de, str>> {
        let (site, is_bare) = (cursor.mark(), cursor.byte != b'"');
        let label = tri!(cursor.name(&"a label"));
        tri!(cursor.colon());
        (self.is_plain, self.current) = (false, Current::Labelled(site));
        if !is_judged && self.labels != 0 && self.care.is_none() {
            return Ok(label);
        }
        let Some(index) = self.names.all.iter().position(|name| *name == label) else {
            if self.frame.form == Form::Json && !cursor.is_strict {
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
        let place =
            if knows_aliases { self.names.position_of(&label).unwrap_or(index) } else { index };
        let bit = 1 << place.min(63);
        if place < self.position || (place < 63 && self.labels & bit != 0) {
            let error = cursor.place(Error::duplicate_field(self.names.all[index]), site);
            cursor.skip_item();
            return Err(error);
        }
        self.labels |= bit;
        if let Some(care) = &mut self.care {
            care.given.extend(self.names.position_of(&label));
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
        while let Some((label, site)) = self.care.as_mut().and_then(|c| c.amendments.next_unused())
        {
            if let Some(&name) = self.names.all.iter().find(|name| **name == label) {
                return Ok(Some(self.offer(Current::Added(site, name), name)));
            }
            let error = self.unknown(&mut reader.cursor, &label, site);
            self.tolerate(reader, error)?;
            if let Some(care) = &mut self.care {
                care.amendments.take(&reader.cursor, &[&label])?;
            }
        }
        let Some(care) = &self.care else { return Ok(None) };
        let is_absent = |at: usize| at >= self.position && !care.given.contains(&at);
        let required = reader
            .lessons
            .required_by(self.identity(care.type_name))
            .find(|name| self.names.position_of(name).is_some_and(is_absent));
        Ok(required.map(|name| self.offer(Current::Required(name), name)))
    }

    fn offer(&mut self, current: Current, name: &'static str) -> Cow<'de, str> {
        self.current = current;
        if let Some(care) = &mut self.care {
            care.given.extend(self.names.position_of(name));
        }
        name.into()
    }

    /// Moves to the current field's value. Gives the place to come back to, if that is elsewhere.
    pub fn before_value<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        is_zero_sized: bool,
    ) -> Result<Option<Mark>> {
        let cursor = &mut reader.cursor;
        let is_positional = self.current == Current::Positional;
        let last = self.position.saturating_sub(1);
        // With aliases, a position past the last field shows only as a request to ignore a value.
        if is_zero_sized && is_positional && self.names.at(last).is_none() {
            return Err(self.owner.claim(self.extra(cursor)));
        }
        let is_field = is_positional && self.frame.form == Form::Parentheses;
        cursor.slot = if is_field { Slot::Field } else { Slot::Item };
        let Some(care) = &mut self.care else { return Ok(None) };
        let position = match self.current {
            Current::Positional => Some(last),
            Current::Labelled(site) => self.names.position_of(&cursor.label_at(site)),
            Current::Added(_, name) | Current::Required(name) => self.names.position_of(name),
        };
        let names: Vec<&str> = position.into_iter().flat_map(|at| self.names.all_at(at)).collect();
        let resume = match care.amendments.take(cursor, &names) {
            // The exemplar may hold no item for such a field, which only reading it can tell.
            Ok(Some(change)) if is_zero_sized && is_field && change.value.is_some() => {
                care.postponed = Some(change);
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
    pub fn take_postponed(&mut self) -> Option<Change<'de>> {
        self.care.as_mut()?.postponed.take()
    }

    fn identity(&self, type_name: &'static str) -> Identity {
        Identity { type_name, variant: self.owner.variant, fields: self.names.all }
    }
}
