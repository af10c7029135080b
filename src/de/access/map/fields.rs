//! Maps whose keys are the names of fields.

use std::any::type_name;
use std::borrow::Cow;

use serde::de::IgnoredAny;

use super::EntryAccess;
use crate::de::cursor::{Ambiguity, Strictness};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::names::{Identifier, Same, UNKNOWN};
use crate::de::path::{PathSegment, Position};
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, number};
use crate::{serde_internals, spelling};

/// Serde asks for the fields of an adjacently tagged variant as for a map, and gives no names. An
/// unknown one shows only as a request to ignore its value.
#[derive(Clone, Copy)]
pub(super) enum Keys<'de> {
    OfMap,
    /// Of a struct with `flatten`.
    Flattened(Same<'de>),
    /// Of a derived type for fields.
    Fields,
    /// None of them has named a field, and this one is the first that is bare.
    Stray(Position),
    Known,
}

impl<'de, X: Extension<'de>> EntryAccess<'_, 'de, X> {
    #[cold]
    pub(super) fn note_derived_keys(&mut self, flattened: Option<Same<'de>>) {
        (self.keys, self.is_plain) = (flattened.map_or(Keys::Fields, Keys::Flattened), false);
        if flattened.is_some() {
            self.begin_buffering(false);
        }
    }

    /// A wrapper hides the visitor, so only the type of a key shows that entries are buffered.
    pub(super) fn note_key_seed(&mut self, key: &str) {
        let has_tag = serde_internals::is_tagged_key(key);
        let is_new =
            self.key == self.opener && self.slow.as_ref().is_none_or(|it| it.buffered.is_none());
        if is_new && (has_tag || serde_internals::is_derived_identifier(key)) {
            self.begin_buffering(has_tag);
        }
    }

    /// Takes a key such as `1` or `true` if it is the name of a field of a struct with `flatten`,
    /// or is a label and so more likely that than the key of a flattened map.
    pub(super) fn literal_as_name(&mut self) -> Result<Option<Cow<'de, str>>> {
        let Keys::Flattened(same) = self.keys else { return Ok(None) };
        let (can_reread, cursor) = (self.reader.can_reread(), &mut self.reader.cursor);
        let may_be_literal =
            matches!(cursor.byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'n' | b't' | b'f');
        let atom = if may_be_literal { cursor.spelling() } else { "" };
        if !matches!(atom, "null" | "true" | "false") && number::untyped(atom).is_err() {
            return Ok(None);
        }
        let is_label = self.closer == b')' && can_reread;
        if same(Identifier::Name(atom), UNKNOWN)
            && (!is_label || cursor.reads_otherwise(Ambiguity::NameKey, self.key))
        {
            return Ok(None);
        }
        let distinct = self.reader.begin_distinct();
        self.reader.cursor.atom()?;
        self.reader.note(Meaning::Text(atom));
        self.after_key(distinct)?;
        Ok(Some(atom.into()))
    }

    /// Holds the current key to the rules for a struct's labels.
    #[cold]
    pub(super) fn judge_field(&mut self, value: &str) -> Result<()> {
        let cursor = &self.reader.cursor;
        let is_added = self.slow.as_ref().is_some_and(|slow| slow.added.is_some());
        let is_label = self.closer == b')' || is_added || cursor.in_rust();
        match self.keys {
            Keys::Flattened(_) => {}
            Keys::OfMap if value != type_name::<IgnoredAny>() || !cursor.is_strict() => {}
            _ if value != type_name::<IgnoredAny>() => self.keys = Keys::Known,
            _ if is_label || cursor.strictness != Strictness::Lenient => {
                let error = self.unknown_field(self.key);
                return X::tolerate(self.reader, error, PathSegment::Whole);
            }
            Keys::Fields if cursor.token_at(self.key).kind == lexer::TokenKind::Atom => {
                self.keys = Keys::Stray(self.key);
            }
            _ => {}
        }
        Ok(())
    }

    #[cold]
    pub(super) fn unknown_field(&self, key: Position) -> Error {
        let cursor = &self.reader.cursor;
        let label = cursor.label_at(key);
        let error = Error::data(format!("unknown field {}", Quote(&label)));
        let known = self.is_field.and_then(|is_field| {
            spelling::corrections(&label).into_iter().find(|name| is_field(name))
        });
        let error = known
            .into_iter()
            .fold(error, |it, name| it.hint(format!("did you mean {}?", Quote(&name))));
        cursor.locate(error, key).settled()
    }
}
