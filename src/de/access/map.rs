//! Maps: `{key: value …}`, or `(label: value …)`.

mod buffered;
mod fields;

use std::any::type_name;
use std::borrow::Cow;
use std::collections::HashSet;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Expected, MapAccess, Visitor};

pub(super) use self::buffered::FIRST_CAPACITY;
use self::buffered::may_be_label;
use self::fields::Keys;
use crate::de::buffer::{Entries, NextKey};
use crate::de::cursor::{Delimiters, END, FieldOverride, Form, Omission, Overrides, Slot, Taken};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::names::{self, Label};
use crate::de::part::{Parent, Seeded, Wanted};
use crate::de::path::{PathSegment, Position};
use crate::de::reader::{Distinct, Reader};
use crate::error::{Error, Quote, Result};
use crate::lexer;
use crate::serde_internals;
use crate::type_name::option_content;

pub(super) struct EntryAccess<'a, 'de, X> {
    pub reader: &'a mut Reader<'de, X>,
    opener: Position,
    closer: u8,
    key: Position,
    keys: Keys<'de>,
    /// Whether a name is that of a field, if the keys are of a derived type.
    is_field: Option<fn(&str) -> bool>,
    /// Whether there is nothing to do but read each key and value.
    is_plain: bool,
    /// Whether it has entries, and serde's buffer takes them all.
    fills_buffer: bool,
    slow: Option<Box<SlowPath<'de>>>,
}

#[derive(Default)]
struct SlowPath<'de> {
    overrides: Overrides<'de>,
    /// For a key that the exemplar lacks.
    added: Option<FieldOverride<'de>>,
    /// The keys whose values have been replaced. A later entry for one would undo that.
    replaced: HashSet<String>,
    /// Where to come back to from the value of an override.
    resume: Option<Position>,
    /// Set if serde keeps entries of this map in its buffer, and they are recorded or replayed.
    buffered: Option<Entries<'de>>,
}

impl<'de> SlowPath<'de> {
    #[cold]
    fn with(taken: Taken<'de>) -> Option<Box<Self>> {
        Some(Box::new(SlowPath { overrides: Overrides::new(taken?.into()), ..SlowPath::default() }))
    }
}

enum Key<'de> {
    End,
    /// It comes next in the text.
    Text(Option<Distinct>),
    /// It and its colon are taken.
    Name(Cow<'de, str>),
}

#[inline]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    let taken = tri!(reader.cursor.take_any_overrides());
    let name = type_name::<V::Value>();
    let map = tri!(open(reader, name, type_name::<V>(), &visitor));
    let mut entries = EntryAccess::new(reader, map.start, map.closer, taken);
    if const { serde_internals::may_be_buffer::<V::Value>() } {
        entries.note_sink(name);
    }
    finish!(visitor.visit_map(entries), close(reader, map), |error| failed(
        reader, error, map, name
    ))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn open<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    name: &'static str,
    visitor: &str,
    expected: &dyn Expected,
) -> Result<Delimiters> {
    reader.note(Meaning::Open);
    let cursor = &mut reader.cursor;
    if cursor.byte != b'{' && !cursor.at_labels() {
        return detour!(open_other(reader, name, visitor, expected));
    }
    let map = Delimiters::new(Form::Json, cursor.position(), lexer::closer_of(cursor.byte));
    tri!(cursor.open());
    Ok(map)
}

#[cold]
fn open_other<X>(
    reader: &mut Reader<X>,
    name: &'static str,
    visitor: &str,
    expected: &dyn Expected,
) -> Result<Delimiters> {
    let (cursor, is_struct) = (&mut reader.cursor, serde_internals::is_derived_visitor(visitor));
    if cursor.at_vacancy() {
        return Ok(Delimiters::new(Form::Empty, cursor.position(), b':'));
    }
    // Serde asks for a struct variant with `flatten` as for a newtype variant that holds a map.
    if serde_internals::visits_payload(visitor) && cursor.at_label() {
        return Ok(Delimiters::new(Form::Empty, cursor.position(), b')'));
    }
    if cursor.omission == Omission::OrEmpty && !is_struct {
        return Ok(Delimiters::new(Form::Empty, cursor.position(), END));
    }
    if is_struct && cursor.omission == Omission::No && Entries::by_position(reader) {
        return Ok(Delimiters::new(Form::Empty, reader.cursor.position(), END));
    }
    reader.cursor.note_failed(reader.cursor.position(), name);
    let error = reader.cursor.mismatch(expected);
    if !is_struct {
        return Err(error.hint("a map is written `{key: value}`"));
    }
    let error = if error.is_data() { error.needs_labels(&[], false) } else { error };
    Err(error.hint("a struct with `flatten` needs a label for every field, and has no name"))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn close<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    map: Delimiters,
) -> Result<()> {
    reader.note(Meaning::Close);
    reader.cursor.close_fields(map)
}

#[cold]
pub(super) fn failed<X>(
    reader: &mut Reader<X>,
    error: Error,
    map: Delimiters,
    name: &'static str,
) -> Error {
    reader.cursor.note_failed(map.start, name);
    if map.has_brackets() { reader.cursor.leave_failed(error, map.start) } else { error }
}

struct KeyOf(Position);

impl<'de> Parent<'de> for KeyOf {
    fn segment(&self) -> PathSegment<'de> {
        PathSegment::Key(self.0)
    }
}

struct ValueOf(Position);

impl<'de> Parent<'de> for ValueOf {
    fn segment(&self) -> PathSegment<'de> {
        PathSegment::Entry(self.0)
    }
}

impl<'a, 'de, X: Extension<'de>> EntryAccess<'a, 'de, X> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        reader: &'a mut Reader<'de, X>,
        opener: Position,
        closer: u8,
        taken: Taken<'de>,
    ) -> Self {
        let slow = if taken.is_some() { SlowPath::with(taken) } else { None };
        let is_plain = slow.is_none() && !(X::MAY_BE_STRICT && reader.duplicates.is_some());
        EntryAccess {
            reader,
            opener,
            closer,
            key: opener,
            keys: Keys::OfMap,
            is_field: None,
            is_plain,
            fills_buffer: false,
            slow,
        }
    }

    /// Notes that serde keeps the entries which it does not know in its buffer.
    #[inline]
    pub fn begin_buffering(&mut self, has_tag: bool) {
        self.reader.cursor.marks.buffered = Some(self.opener);
        if self.reader.recording.is_none() {
            return;
        }
        if let Some(entries) = Entries::begin(self.reader, self.opener, has_tag) {
            (self.slow.get_or_insert_default().buffered, self.is_plain) = (Some(entries), false);
        }
    }

    #[inline(always)]
    pub fn key<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        let mut distinct = None;
        if self.is_plain {
            if self.reader.cursor.byte == self.closer {
                return Ok(None);
            }
            self.key = self.reader.cursor.position();
        } else {
            match tri!(self.before_key()) {
                Key::End => return Ok(None),
                Key::Name(name) => return detour!(self.name(wanted, name)),
                Key::Text(begun) => distinct = begun,
            }
        }
        match wanted.read(self.reader, &KeyOf(self.opener)) {
            Ok(key) => {
                tri!(if self.is_plain {
                    self.reader.cursor.colon()
                } else {
                    self.after_key(distinct)
                });
                Ok(Some(key))
            }
            Err(error) => {
                self.reader.cancel_distinct(distinct);
                Err(error)
            }
        }
    }

    /// These two are not inlined, so that a short cut beside them can keep its entry in registers.
    #[inline(never)]
    fn seeded_key<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if const { X::MAY_BE_STRICT && std::mem::needs_drop::<K::Value>() }
            && self.reader.recording.is_some()
        {
            self.note_key_seed(type_name::<K::Value>());
        }
        self.key(Seeded(seed))
    }

    #[inline(never)]
    fn seeded_value<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        self.value(Seeded(seed))
    }

    #[cold]
    fn name<W: Wanted<'de>>(&mut self, wanted: W, name: Cow<'de, str>) -> Result<Option<W::Value>> {
        match wanted.deserialize(Label(name)) {
            Ok(key) => Ok(Some(key)),
            Err(error) => Err(self.reader.cursor.locate(error, self.key)),
        }
    }

    fn before_key(&mut self) -> Result<Key<'de>> {
        let buffered = self.slow.as_mut().and_then(|slow| slow.buffered.as_mut());
        match buffered.and_then(|entries| entries.replay_key(self.reader)) {
            Some(NextKey::End) => return Ok(Key::End),
            Some(NextKey::Name(name)) => return Ok(Key::Name(name)),
            Some(NextKey::Node) => return Ok(Key::Text(None)),
            None => {}
        }
        let name = if self.reader.cursor.byte == self.closer {
            if let Keys::Stray(key) = self.keys {
                return Err(self.unknown_field(key));
            }
            let Some(name) = self.added_key()? else {
                let buffered = self.slow.as_mut().and_then(|slow| slow.buffered.take());
                buffered.into_iter().for_each(|entries| entries.end(self.reader));
                return Ok(Key::End);
            };
            Some(name)
        } else {
            self.key = self.reader.cursor.position();
            self.literal_as_name()?
        };
        if let Some(entries) = self.slow.as_mut().and_then(|slow| slow.buffered.as_mut()) {
            entries.record_key(self.reader, self.key, name.as_ref());
        }
        Ok(name.map_or_else(|| Key::Text(self.reader.begin_distinct()), Key::Name))
    }

    fn added_key(&mut self) -> Result<Option<Cow<'de, str>>> {
        let Some(slow) = &mut self.slow else { return Ok(None) };
        let Some((label, site)) = slow.overrides.next_unused() else { return Ok(None) };
        (self.key, slow.added) = (site, slow.overrides.take(&self.reader.cursor, &[&label])?);
        Ok(Some(label))
    }

    fn after_key(&mut self, distinct: Option<Distinct>) -> Result<()> {
        if let Some(key) = distinct {
            self.reader.end_distinct(key, self.opener, "key")?;
        }
        match self.slow.as_ref().and_then(|slow| slow.buffered.as_ref()) {
            Some(entries) if entries.is_replaying() => Ok(()),
            _ => self.reader.cursor.colon(),
        }
    }

    #[inline(always)]
    pub fn value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        if self.slow.is_some() {
            return detour!(self.any_value(wanted));
        }
        self.reader.cursor.slot = Slot::Item;
        wanted.read(self.reader, &ValueOf(self.key))
    }

    fn any_value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        tri!(self.before_value(type_name::<W::Value>()));
        finish!(wanted.read(self.reader, &ValueOf(self.key)), self.after_value(), |error| {
            let _ = self.after_value();
            error
        })
    }

    /// Moves to the current key's value, which is of the type of this name.
    pub fn before_value(&mut self, value: &str) -> Result<()> {
        self.reader.cursor.slot = Slot::Item;
        let Some(slow) = &mut self.slow else { return Ok(()) };
        let (cursor, is_option) = (&mut self.reader.cursor, || option_content(value).is_some());
        if let Some(change) = slow.added.take() {
            slow.resume = cursor.apply_to_field(change, false, is_option())?;
        } else if slow.buffered.as_ref().is_none_or(|entries| !entries.is_replaying())
            && !(slow.overrides.is_empty() && slow.replaced.is_empty())
        {
            let label = cursor.label_at(self.key);
            if slow.replaced.contains(&label) {
                let error = Error::data(format!("duplicate key {}", Quote(&label)))
                    .hint("a key that is replaced can be given only once");
                return Err(cursor.locate(error, self.key));
            }
            if let Some(change) = slow.overrides.take(cursor, &[&label])? {
                slow.replaced.insert(label);
                slow.resume = cursor.apply_to_field(change, true, is_option())?;
            }
        }
        cursor.slot = Slot::Item;
        let is_buffer = serde_internals::is_buffer(value);
        slow.buffered
            .as_mut()
            .map_or(Ok(()), |entries| entries.before_value(self.reader, is_buffer))
    }

    pub fn after_value(&mut self) -> Result<()> {
        let Some(slow) = &mut self.slow else { return Ok(()) };
        slow.buffered.iter_mut().for_each(|entries| entries.after_value(self.reader));
        slow.resume.take().map_or(Ok(()), |resume| self.reader.cursor.leave_override(resume))
    }
}

impl<'de, X: Extension<'de>> MapAccess<'de> for EntryAccess<'_, 'de, X> {
    type Error = Error;

    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        if matches!(self.keys, Keys::OfMap)
            && serde_internals::is_derived_identifier(type_name::<K>())
        {
            if const { std::mem::needs_drop::<K>() } {
                self.note_derived_keys(Some(names::same::<K>));
            } else {
                self.is_field = Some(names::is_known::<K>);
                self.note_derived_keys(None);
            }
        }
        loop {
            match self.key(PhantomData) {
                Err(error) if X::goes_past(&error) => {
                    self.reader.cursor.colon()?;
                    self.reader.cursor.skip_labelled_value();
                }
                key => return key,
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if const { may_be_label::<X, K::Value>() } {
            if let Some(label) = self.take_label(type_name::<K::Value>()) {
                return seed.deserialize(label).map(Some);
            }
        }
        if self.is_plain && self.reader.cursor.byte == self.closer {
            return Ok(None);
        }
        detour!(self.seeded_key(seed))
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if !self.is_plain {
            tri!(self.judge_field(type_name::<T>()));
        }
        self.value(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if const { may_be_label::<X, S::Value>() }
            && self.is_plain
            && self.reader.recording.is_none()
        {
            return self.plain_value(seed);
        }
        detour!(self.seeded_value(seed))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_entry_seed<K: DeserializeSeed<'de>, V: DeserializeSeed<'de>>(
        &mut self,
        key: K,
        value: V,
    ) -> Result<Option<(K::Value, V::Value)>> {
        if const { may_be_label::<X, K::Value>() } {
            if let Some(label) = self.take_label(type_name::<K::Value>()) {
                return self.labelled_entry(label, key, value);
            }
        }
        if self.is_plain && self.reader.cursor.byte == self.closer {
            return Ok(None);
        }
        let Some(key) = tri!(self.seeded_key(key)) else { return Ok(None) };
        Ok(Some((key, tri!(self.seeded_value(value)))))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        if self.fills_buffer { Some(FIRST_CAPACITY) } else { None }
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        loop {
            let key = match self.key(PhantomData) {
                Ok(None) => return Ok(None),
                Ok(key) => key,
                // The value may have errors of its own.
                Err(error) if X::goes_past(&error) => {
                    tri!(self.reader.cursor.colon());
                    None
                }
                Err(error) => return Err(error),
            };
            match (key, self.value(PhantomData)) {
                (Some(key), Ok(value)) => return Ok(Some((key, value))),
                (_, Err(error)) if !X::goes_past(&error) => return Err(error),
                _ => {}
            }
        }
    }
}
