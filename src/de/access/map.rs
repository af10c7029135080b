//! Maps: `{key: value …}`, or `(label: value …)`.

use std::any::type_name;
use std::collections::BTreeSet;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Expected, IgnoredAny, MapAccess, Visitor};

use crate::de::cursor::delimiters::Taken;
use crate::de::cursor::overrides::{FieldOverride, Overrides};
use crate::de::cursor::{Cursor, Position, Slot};
use crate::de::extension::{Extension, Seeded, Wanted, read_part};
use crate::de::names::Label;
use crate::de::path::PathSegment;
use crate::de::reader::Reader;
use crate::error::{Error, Quote, Result};
use crate::lexer;

pub(crate) struct EntryAccess<'a, 'de, X> {
    pub reader: &'a mut Reader<'de, X>,
    opener: Position,
    closer: u8,
    pub key: Position,
    overridden: Option<Box<Overridden<'de>>>,
    keys: Keys,
}

/// Serde asks for the fields of an adjacently tagged variant as for a map, and gives no names. An
/// unknown one shows only as a request to ignore its value.
#[derive(Clone, Copy, PartialEq)]
enum Keys {
    OfMap,
    /// The keys are of a derived field type.
    Fields,
    /// None of them has named a field, and this one is the first that is bare.
    Stray(Position),
    Known,
}

struct Overridden<'de> {
    overrides: Overrides<'de>,
    /// For a key that the exemplar lacks.
    added: Option<FieldOverride<'de>>,
    /// The keys whose values have been replaced. A later entry for one would undo that.
    replaced: BTreeSet<String>,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(crate) fn read_map<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let taken = tri!(self.cursor.take_any_overrides());
        let (opener, closer) = (self.cursor.position(), lexer::closer_of(self.cursor.byte));
        if self.cursor.byte != b'{' && !self.cursor.at_labels() {
            return self.read_flattened_variant(taken, visitor);
        }
        tri!(self.cursor.open());
        let result = visitor.visit_map(EntryAccess::new(self, opener, closer, taken));
        self.note(b'}');
        self.cursor.leave(result, opener, closer)
    }

    /// Serde asks for a struct variant with `flatten` as for a newtype variant that holds a map.
    #[cold]
    fn read_flattened_variant<V: Visitor<'de>>(
        &mut self,
        taken: Taken<'de>,
        visitor: V,
    ) -> Result<V::Value> {
        let is_variant = (&visitor as &dyn Expected).to_string().starts_with("struct variant ");
        if !(is_variant && self.cursor.at_label()) {
            return Err(self.cursor.no_map(&visitor));
        }
        let first_label = self.cursor.position();
        visitor.visit_map(EntryAccess::new(self, first_label, b')', taken))
    }
}

impl Cursor<'_> {
    /// Whether `()` or `(label: …)` comes next.
    pub(crate) fn at_labels(&self) -> bool {
        let first = || lexer::token(self.text, self.at + 1);
        self.byte == b'(' && (self.at_empty_parentheses() || self.byte_after(first().end) == b':')
    }

    #[cold]
    fn no_map(&mut self, expected: &dyn Expected) -> Error {
        let is_struct = expected.to_string().starts_with("struct ");
        self.mismatch(expected).hint(if is_struct {
            "a struct with `flatten` needs a label for every field"
        } else {
            "a map is written `{key: value}`"
        })
    }
}

impl<'a, 'de, X: Extension<'de>> EntryAccess<'a, 'de, X> {
    #[inline]
    pub fn new(
        reader: &'a mut Reader<'de, X>,
        opener: Position,
        closer: u8,
        taken: Taken<'de>,
    ) -> Self {
        let overridden = taken.map(|list| {
            let overrides = Overrides::new(list.into());
            Box::new(Overridden { overrides, added: None, replaced: BTreeSet::new() })
        });
        EntryAccess { reader, opener, closer, key: opener, overridden, keys: Keys::OfMap }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        if self.reader.cursor.byte == self.closer {
            if let Keys::Stray(key) = self.keys {
                return Err(self.unknown_field(key));
            }
            return if self.overridden.is_none() { Ok(None) } else { self.added_key(wanted) };
        }
        self.key = self.reader.cursor.position();
        self.reader.extension.before_key();
        let key = tri!(read_part!(self.reader, wanted, PathSegment::Key(self.opener)));
        self.reader.extension.after_key(self.opener);
        tri!(self.reader.cursor.colon());
        Ok(Some(key))
    }

    #[cold]
    fn added_key<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        let Some(overridden) = &mut self.overridden else { return Ok(None) };
        let Some((label, site)) = overridden.overrides.next_unused() else { return Ok(None) };
        let cursor = &mut self.reader.cursor;
        (self.key, overridden.added) = (site, overridden.overrides.take(cursor, &[&label])?);
        wanted.deserialize(Label(label)).map(Some).map_err(|error| cursor.locate(error, site))
    }

    #[inline(always)]
    fn value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        let resume = if self.overridden.is_none() { None } else { tri!(self.amend()) };
        self.reader.cursor.slot = Slot::Item;
        let result = read_part!(self.reader, wanted, PathSegment::Entry(self.key));
        if let Some(resume) = resume {
            self.reader.cursor.go_to(resume);
        }
        result
    }

    /// Holds the current key to the rules for a struct's labels.
    #[cold]
    fn judge_field(&mut self, is_unknown: bool) -> Result<()> {
        let cursor = &self.reader.cursor;
        let is_added =
            self.overridden.as_ref().is_some_and(|overridden| overridden.added.is_some());
        let is_bare = cursor.token_at(self.key).kind == lexer::Kind::Atom;
        match self.keys {
            _ if !is_unknown => self.keys = Keys::Known,
            _ if self.closer == b')' || is_added || cursor.is_strict => {
                return Err(self.unknown_field(self.key));
            }
            Keys::Fields if is_bare => self.keys = Keys::Stray(self.key),
            _ => {}
        }
        Ok(())
    }

    #[cold]
    fn unknown_field(&self, key: Position) -> Error {
        let cursor = &self.reader.cursor;
        cursor.locate(Error::data(format!("unknown field {}", Quote(&cursor.label_at(key)))), key)
    }

    /// Moves to the current key's value. Gives the place to come back to, if that is elsewhere.
    pub fn amend(&mut self) -> Result<Option<Position>> {
        let Some(overridden) = &mut self.overridden else { return Ok(None) };
        let cursor = &mut self.reader.cursor;
        if let Some(change) = overridden.added.take() {
            return cursor.apply(change, false);
        }
        let label = cursor.label_at(self.key);
        if overridden.replaced.contains(&label) {
            let error = Error::data(format!("duplicate key {}", Quote(&label)))
                .hint("a key that is replaced can be given only once");
            return Err(cursor.locate(error, self.key));
        }
        let Some(change) = overridden.overrides.take(cursor, &[&label])? else { return Ok(None) };
        overridden.replaced.insert(label);
        cursor.apply(change, true)
    }
}

impl<'de, X: Extension<'de>> MapAccess<'de> for EntryAccess<'_, 'de, X> {
    type Error = Error;

    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        if const { size_of::<K>() <= 2 }
            && self.keys == Keys::OfMap
            && type_name::<K>().ends_with("::__Field")
        {
            self.keys = Keys::Fields;
        }
        loop {
            match self.key(PhantomData) {
                Err(error) if X::ACTIVE && error.is_reported() => {
                    self.reader.cursor.colon()?;
                    self.reader.cursor.skip_item();
                }
                key => return key,
            }
        }
    }

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.key(Seeded(seed))
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if !matches!(self.keys, Keys::OfMap) {
            tri!(self.judge_field(type_name::<T>() == type_name::<IgnoredAny>()));
        }
        self.value(PhantomData)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(Seeded(seed))
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        loop {
            let key = match self.key(PhantomData) {
                Ok(None) => return Ok(None),
                Ok(key) => key,
                // The value may have errors of its own.
                Err(error) if X::ACTIVE && error.is_reported() => {
                    tri!(self.reader.cursor.colon());
                    None
                }
                Err(error) => return Err(error),
            };
            match (key, self.next_value()) {
                (Some(key), Ok(value)) => return Ok(Some((key, value))),
                (_, Err(error)) if !(X::ACTIVE && error.is_reported()) => return Err(error),
                _ => {}
            }
        }
    }
}
