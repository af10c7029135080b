//! Finds the named fields of one struct in the text: by position, by label, from `..$name`, or
//! left out.

mod adjacent;
mod errors;
mod labels;
mod settings;
mod values;

use std::borrow::Cow;
use std::rc::Rc;

use self::adjacent::Adjacent;
pub(super) use self::adjacent::Source;
pub(super) use self::settings::{NO_DEFAULT, not_inline};
pub(super) use self::values::{FieldType, skip_positional};
use crate::de::cursor::{Cursor, Delimiters, Form, Override, Overrides, Payload};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::layouts::{Layout, LayoutKey};
use crate::de::names::{Names, Same};
use crate::de::part::Parent;
use crate::de::path::{Owner, PathSegment, Position};
use crate::de::reader::Reader;
use crate::de::retry::{Finding, Identity};
use crate::error::{Error, Result};
use crate::serde_internals;
use crate::type_name::TypeKey;

pub(super) struct FieldCursor<'o, 'de> {
    owner: &'o Owner,
    names: Names<'de>,
    /// Before any overrides.
    start: Position,
    delimiters: Delimiters,
    /// How many fields the positions have passed.
    pub index: usize,
    /// Whether only positional fields have come so far, and nothing needs the slow path.
    is_plain: bool,
    /// Whether the current field has a label, and needs the slow path no more than those do.
    is_plain_label: bool,
    has_label: bool,
    /// Whether the one item of a struct without brackets is taken.
    has_item: bool,
    /// Whether the struct is an adjacently tagged enum.
    pub is_adjacent: bool,
    current: Current,
    /// A bit for each of the first names that has been a label.
    labels: u64,
    /// The first bare key in braces that names no field.
    stray_key: Option<Position>,
    /// The value of an adjacent tag, or of a struct's own.
    tag: Option<Position>,
    slow: Option<Box<SlowPath<'de>>>,
}

/// How the next key is to be offered.
pub(super) enum NextKey {
    End,
    Position,
    /// It is taken.
    Label(&'static str),
    Other,
}

/// Where the field came from whose name the visitor has just been given.
#[derive(Clone, Copy, PartialEq)]
enum Current {
    Positional,
    Labelled(Position),
    /// From an override alone.
    Added(Position, &'static str),
    Required(&'static str),
    /// The field at this index, of a hidden type.
    Hidden(usize),
}

/// What only overrides, settings and second attempts need.
#[derive(Default)]
struct SlowPath<'de> {
    overrides: Overrides<'de>,
    /// Where to come back to from the value of an override.
    resume: Option<Position>,
    /// The indexes of the fields that were not positional.
    given: Vec<usize>,
    /// The indexes of the fields that the positions have passed over.
    skipped: Vec<usize>,
    /// The indexes of the fields whose absence follows from another error.
    excused: Vec<usize>,
    layout: Option<Rc<Layout>>,
    /// The layout that this attempt is only to find out about.
    survey: Option<LayoutKey>,
    is_inline: bool,
    /// The overrides of an inline struct that are for its one field.
    inner: Vec<Override<'de>>,
    adjacent: Adjacent<'de>,
}

impl<'o, 'de> FieldCursor<'o, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(owner: &'o Owner, names: &'static [&'static str]) -> Self {
        FieldCursor {
            owner,
            names: Names::new(names),
            start: Position(0),
            delimiters: Delimiters::new(Form::Empty, Position(0), b')'),
            index: 0,
            is_plain: false,
            is_plain_label: false,
            has_label: false,
            has_item: false,
            is_adjacent: false,
            current: Current::Positional,
            labels: 0,
            stray_key: None,
            tag: None,
            slow: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        key: Option<TypeKey>,
        variant: Option<&Payload>,
    ) -> Result<()> {
        let cursor = &mut reader.cursor;
        self.start = cursor.position();
        let is_usual =
            !reader.retry.has_findings && (!X::ACTIVE || reader.extension.layouts().is_none());
        self.delimiters = match variant {
            None if is_usual && cursor.byte == b'(' && !self.names.all.is_empty() => {
                let start = cursor.position();
                tri!(cursor.open());
                Delimiters::new(Form::Parentheses, start, b')')
            }
            None if is_usual && cursor.byte == b'{' && !self.names.all.is_empty() => {
                self.delimiters = Delimiters::new(Form::Json, cursor.position(), b'}');
                return cursor.open();
            }
            Some(&Payload { delimiters, is_overridden: false, .. })
                if is_usual && matches!(delimiters.form, Form::Parentheses) =>
            {
                Delimiters { is_borrowed: true, ..delimiters }
            }
            _ => return self.open_other(reader, key, variant),
        };
        self.is_plain = true;
        Ok(())
    }

    #[inline(never)]
    fn open_other<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        key: Option<TypeKey>,
        variant: Option<&Payload>,
    ) -> Result<()> {
        let mut len = self.names.all.len();
        if X::ACTIVE {
            let Some(written) = tri!(self.find_layout(reader, key)) else { return Ok(()) };
            len = written;
        }
        let cursor = &mut reader.cursor;
        let is_overridden = match variant {
            None => !self.names.all.is_empty() && tri!(cursor.hold_any_overrides()),
            // In `{variant: payload}`, the payload may have overrides of its own.
            Some(payload) if payload.delimiters.form == Form::Json => {
                if payload.is_overridden {
                    cursor.pass_on_held();
                }
                tri!(cursor.hold_any_overrides())
            }
            Some(payload) => payload.is_overridden,
        };
        if is_overridden || reader.retry.has_findings {
            let held = if is_overridden { cursor.take_held() } else { Vec::new() };
            self.keep_overrides(held);
        }
        self.delimiters = tri!(match variant {
            Some(payload) => cursor.open_payload(self.owner, *payload, len, b'{'),
            None if self.stands_inline(cursor) => cursor.open_inline(),
            None => cursor.open_struct(self.owner, len, b'{'),
        });
        self.is_plain = self.slow.is_none() && self.delimiters.form == Form::Parentheses;
        Ok(())
    }

    #[cold]
    fn keep_overrides(&mut self, held: Vec<Override<'de>>) {
        let (names, slow) = (self.names.all, self.slow.get_or_insert_default());
        let is_own = |item: &Override| !slow.is_inline || names.contains(&&*item.label);
        let (own, inner) = held.into_iter().partition(is_own);
        (slow.overrides, slow.inner) = (Overrides::new(own), inner);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close<X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        reader.note(Meaning::Close);
        if !self.is_plain {
            if X::ACTIVE {
                tri!(self.end_survey(reader));
            }
            if self.is_adjacent {
                reader.cursor.leave_rust();
            }
        }
        reader.cursor.close_fields(self.delimiters)
    }

    #[cold]
    pub fn abandon<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
        error: Error,
    ) -> Error {
        if self.is_given() {
            return error;
        }
        let error = self.failed(reader, error);
        if self.is_adjacent {
            self.adjacent_failed(reader, &error);
        }
        error
    }

    /// Where the current field is named.
    fn site(&self, cursor: &Cursor) -> Position {
        match self.current {
            Current::Positional => cursor.position(),
            Current::Labelled(label) | Current::Added(label, _) => label,
            Current::Required(_) | Current::Hidden(_) => self.delimiters.start,
        }
    }

    /// `same` and `key` are of the type of the keys.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn know_keys(&mut self, same: Same<'de>, key: &str) {
        self.names.same = Some(same);
        self.names.is_in_order = serde_internals::is_derived_identifier(key);
    }

    /// The short cuts, which are for a derived type of keys.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_key<X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> NextKey {
        let cursor = &mut reader.cursor;
        if self.is_plain {
            if cursor.byte == b')' {
                return if X::ACTIVE && reader.retry.has_findings {
                    NextKey::Other
                } else {
                    NextKey::End
                };
            }
            if self.names.is_in_order && self.index < self.names.all.len() && !cursor.at_label() {
                return NextKey::Position;
            }
        }
        match self.slow {
            None if !X::ACTIVE && self.names.is_in_order && !self.is_adjacent => {
                self.next_label(cursor)
            }
            _ => NextKey::Other,
        }
    }

    #[inline(never)]
    pub fn next_name<X: Extension<'de>>(
        &mut self,
        reader: &mut Reader<'de, X>,
    ) -> Result<Option<Cow<'de, str>>> {
        self.is_plain_label = false;
        if self.is_given() {
            return Ok(self.next_given());
        }
        loop {
            self.turn(&mut reader.cursor);
            if X::ACTIVE {
                if let Some(name) = self.name_from_layout(reader)? {
                    return Ok(Some(name.into()));
                }
            }
            let cursor = &mut reader.cursor;
            let start = cursor.position();
            let (form, is_extended) = (self.delimiters.form, X::ACTIVE);
            let name = match form {
                Form::Bare if !self.has_item || self.open_adjacent_content(cursor)? => {
                    self.has_item = true;
                    self.positional(cursor)
                }
                Form::Bare | Form::Empty => return self.left_out(reader),
                _ if cursor.byte == self.delimiters.closer => return self.left_out(reader),
                Form::Json => self.labelled(cursor, is_extended, is_extended),
                _ if self.delimiters.closer == b'}' || cursor.at_label() => {
                    self.labelled(cursor, true, is_extended)
                }
                _ if !self.has_label => self.positional(cursor),
                _ => Err(self.lacks_label(cursor)),
            };
            match name {
                Ok(name) if reader.retry.knows(Finding::SkipField(cursor.position())) => {
                    self.excuse(&name);
                    cursor.skip_item();
                }
                Ok(name) => return Ok(Some(name)),
                // What cannot be skipped, such as an unclosed group, would be met again for ever.
                Err(error) if cursor.position() == start => {
                    return Err(self.owner.claim(error));
                }
                Err(error) => self.tolerate(reader, error)?,
            }
        }
    }

    /// Whether the group after an adjacent tag is its content, as in `Wait(5)` and `Go { x: 1 }`.
    fn open_adjacent_content(&mut self, cursor: &mut Cursor<'de>) -> Result<bool> {
        let start = self.delimiters.start;
        let group =
            if self.is_adjacent && self.index == 1 { cursor.variant_group(start) } else { None };
        let Some(group) = group else { return Ok(false) };
        let before = cursor.bookmark();
        let opened = cursor.open_rust(start, group)?;
        if opened.closer == b')' && cursor.count_items() == 1 {
            self.delimiters = opened;
        } else {
            // Serde asks for several fields as for a tuple or a map, which opens the group itself.
            cursor.go_back(&before);
            cursor.enter_rust();
        }
        Ok(true)
    }

    fn positional(&mut self, cursor: &mut Cursor<'de>) -> Result<Cow<'de, str>> {
        let Some(name) = self.name_at(self.index) else { return Err(self.extra(cursor)) };
        (self.index, self.current) = (self.index + 1, Current::Positional);
        Ok(name.into())
    }

    fn name_at(&self, index: usize) -> Option<&'static str> {
        match self.layout() {
            Some(layout) => layout.fields.get(index).map(|field| field.name),
            None => self.names.at(index),
        }
    }

    fn has_no_position(&self, index: usize) -> bool {
        index >= self.index || self.slow.as_ref().is_some_and(|slow| slow.skipped.contains(&index))
    }

    fn is_absent(&self, index: usize) -> bool {
        self.has_no_position(index)
            && self.slow.as_ref().is_none_or(|it| !it.given.contains(&index))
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
        // An inner struct has shown what is required. Reading this one again would take a check, which
        // goes on past that one's error, quadratic time. With an extension, each label has its bit.
        if X::ACTIVE
            && self.slow.is_none()
            && reader.retry.has_findings
            && self.names.all.len() < 63
        {
            let given = (0..self.names.all.len()).filter(|index| self.labels >> index & 1 == 1);
            self.slow = Some(Box::new(SlowPath { given: given.collect(), ..SlowPath::default() }));
        }
        if self.slow.is_none() {
            return Ok(None);
        }
        self.has_label = true;
        while let Some((label, site)) = self.slow.as_mut().and_then(|it| it.overrides.next_unused())
        {
            if let Some(&name) = self.names.all.iter().find(|name| **name == label) {
                return Ok(Some(self.offer(Current::Added(site, name), name).into()));
            }
            let error = self.unknown(&mut reader.cursor, &label, site);
            self.tolerate(reader, error)?;
            if let Some(slow) = &mut self.slow {
                slow.overrides.take(&reader.cursor, &[&label])?;
            }
        }
        if let Some(name) = self.left_out_of_layout() {
            return Ok(Some(name.into()));
        }
        let is_absent =
            |name: &&str| self.names.index_of(name).is_some_and(|at| self.is_absent(at));
        let required = reader.retry.required_by(self.identity(&reader.cursor)).find(is_absent);
        Ok(required.map(|name| self.offer(Current::Required(name), name).into()))
    }

    fn offer(&mut self, current: Current, name: &'static str) -> &'static str {
        self.current = current;
        let index = match current {
            Current::Hidden(index) => Some(index),
            _ => self.names.index_of(name),
        };
        self.slow.get_or_insert_default().given.extend(index);
        name
    }

    fn current_index(&self, cursor: &Cursor) -> Option<usize> {
        match self.current {
            Current::Positional => Some(self.index.saturating_sub(1)),
            Current::Labelled(site) => {
                self.names.index_of(self.names.all[self.find(&cursor.label_at(site))?])
            }
            Current::Added(_, name) | Current::Required(name) => self.names.index_of(name),
            Current::Hidden(index) => Some(index),
        }
    }

    fn identity(&self, cursor: &Cursor<'de>) -> Identity<'de> {
        let tag = self.tag.map(|tag| cursor.source_of(tag));
        Identity { owner: *self.owner, fields: self.names.all, tag }
    }
}

impl<'de> Parent<'de> for FieldCursor<'_, 'de> {
    fn segment(&self) -> PathSegment<'de> {
        let owner = *self.owner;
        match self.current {
            Current::Positional if self.is_adjacent && self.index <= 1 => PathSegment::Whole,
            Current::Positional => {
                PathSegment::Positional(owner, self.names, self.index.max(1) - 1)
            }
            Current::Hidden(index) => PathSegment::Positional(owner, self.names, index),
            Current::Labelled(label) => PathSegment::Labelled(owner, label),
            Current::Added(_, name) | Current::Required(name) => PathSegment::Named(owner, name),
        }
    }
}
