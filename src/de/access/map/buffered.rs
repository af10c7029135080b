//! Short cuts for entries on their way into serde's buffer, where most of the time goes into moving
//! them. What is made without the detour through the reader stays in registers.

use std::any::type_name;

use serde::de::value::{BorrowedStrDeserializer, U64Deserializer};
use serde::de::{Deserialize, DeserializeSeed};

use super::{EntryAccess, ValueOf};
use crate::de::cursor::Slot;
use crate::de::extension::Extension;
use crate::de::names;
use crate::de::part::Parent;
use crate::error::{Error, Result};
use crate::serde_internals;

/// What the buffer's `Vec` would grow to at its first entry, by a slower way.
pub(crate) const FIRST_CAPACITY: usize = 4;

type Text<'de> = BorrowedStrDeserializer<'de, Error>;

/// Other types of keys are spared the code for the short cuts.
pub(super) const fn may_be_label<'de, X: Extension<'de>, K>() -> bool {
    !X::ACTIVE && serde_internals::may_be_buffer::<K>() && std::mem::needs_drop::<K>()
}

impl<'de, X: Extension<'de>> EntryAccess<'_, 'de, X> {
    /// `name` is that of the type which the map is read as.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_sink(&mut self, name: &str) {
        self.fills_buffer =
            serde_internals::is_buffer(name) && self.reader.cursor.byte != self.closer;
    }

    /// Takes a plain label, if the type of keys with this name is the buffer's.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_label(&mut self, key: &str) -> Option<Text<'de>> {
        let is_buffered = serde_internals::is_buffer(key) || serde_internals::is_tagged_key(key);
        if !is_buffered || !self.is_plain || self.reader.recording.is_some() {
            return None;
        }
        self.key = self.reader.cursor.position();
        self.reader.cursor.take_text_label().map(Text::new)
    }

    /// The key is made last. If it had to be dropped on an error, it would need a place in memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn labelled_entry<K: DeserializeSeed<'de>, V: DeserializeSeed<'de>>(
        &mut self,
        label: Text<'de>,
        key: K,
        value: V,
    ) -> Result<Option<(K::Value, V::Value)>> {
        let value = tri!(self.plain_value(value));
        Ok(Some((tri!(key.deserialize(label)), value)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn plain_value<V: DeserializeSeed<'de>>(&mut self, value: V) -> Result<V::Value> {
        let (start, cursor) = (self.reader.cursor.position(), &mut self.reader.cursor);
        cursor.slot = Slot::Item;
        if serde_internals::is_buffer(type_name::<V::Value>()) {
            cursor.marks.buffered = Some(start);
            if let b'0'..=b'9' = cursor.byte {
                if let Some(number) = cursor.take_short_value() {
                    return value.deserialize(U64Deserializer::new(number));
                }
            } else if let Some(text) = cursor.take_plain_text() {
                return value.deserialize(Text::new(text));
            }
        }
        match value.deserialize(&mut *self.reader) {
            Ok(value) => Ok(value),
            Err(error) => Err(ValueOf(self.key).annotate(&self.reader.cursor, error, start)),
        }
    }

    /// Takes an internal tag that is a word, bare or quoted, and spelled exactly.
    #[inline]
    pub fn take_plain_tag<Tag: Deserialize<'de>>(&mut self) -> Option<Tag> {
        let cursor = &mut self.reader.cursor;
        let (b'A'..=b'Z' | b'a'..=b'z' | b'"', None) = (cursor.byte, &self.slow) else {
            return None;
        };
        let (end, quotes) = (cursor.plain_end()?, usize::from(cursor.byte == b'"'));
        let tag = names::known(&cursor.text[cursor.at + quotes..end - quotes])?;
        cursor.advance(end);
        Some(tag)
    }
}
