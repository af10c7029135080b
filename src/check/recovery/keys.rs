//! Finds repeated map keys.
//!
//! A key's type need not be `Eq`, and its spelling says little: `1` and `0x1` are one integer but
//! two strings. So keys are compared by what the reader took their tokens to mean.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::de::{Cursor, Extension, PathSegment, Position};
use crate::error::{Error, Kind, Quote};

#[derive(Default)]
pub(crate) struct Keys {
    meaning: Transcript,
    /// Where in `meaning` each key starts that is being read. A key may hold a map.
    open: Vec<usize>,
    /// The first key of each meaning in each map.
    first: HashMap<(Position, Vec<u8>), Position>,
}

/// Keeps all that is hashed, so that there are no collisions.
#[derive(Default)]
struct Transcript(Vec<u8>);

impl Hasher for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

impl Keys {
    #[inline]
    pub fn note(&mut self, meaning: impl Hash) {
        if !self.open.is_empty() {
            (type_tag(&meaning), meaning).hash(&mut self.meaning);
        }
    }

    #[inline]
    pub fn enter<'de>(&mut self, cursor: &Cursor<'de>, part: PathSegment<'de>) {
        if !self.open.is_empty() {
            self.note(cursor.field_name(part));
        }
        if let PathSegment::Key(_) = part {
            self.open.push(self.meaning.0.len());
        }
    }

    /// `key` is the start of the part, if it has been read without a fault.
    #[inline]
    pub fn leave(
        &mut self,
        cursor: &Cursor,
        part: PathSegment,
        key: Option<Position>,
    ) -> Option<Error> {
        match part {
            PathSegment::Key(map) => self.leave_key(cursor, map, key),
            _ => {
                self.note(());
                None
            }
        }
    }

    pub fn len(&self) -> usize {
        self.meaning.0.len()
    }

    /// Forgets what was noted since there were `len` bytes.
    pub fn truncate(&mut self, len: usize) {
        self.meaning.0.truncate(len);
    }

    fn leave_key(
        &mut self,
        cursor: &Cursor,
        map: Position,
        key: Option<Position>,
    ) -> Option<Error> {
        let meaning = self.meaning.0[self.open.pop()?..].to_vec();
        if self.open.is_empty() {
            self.meaning.0.clear();
        }
        let key = key?;
        let first = *self.first.entry((map, meaning)).or_insert(key);
        (first != key).then(|| {
            let message = format!("duplicate key {}", Quote(cursor.source_of(key)));
            let error = cursor.locate(Error::new(Kind::RepeatedKey, message), key);
            cursor.relate(error, "first given here", first)
        })
    }
}

/// Leaves the reader as fast as the plain one, and keeps just a hash of each key.
#[derive(Default)]
pub(crate) struct KeyWatch {
    key: Option<DefaultHasher>,
    hashes: Vec<(Position, u64)>,
}

impl KeyWatch {
    /// True if [`Keys`] would find a repeat, and seldom otherwise.
    pub fn suspects_repeats(mut self) -> bool {
        self.hashes.sort_unstable();
        self.hashes.windows(2).any(|pair| pair[0] == pair[1])
    }
}

impl Extension<'_> for KeyWatch {
    const ACTIVE: bool = false;
    const NOTES: bool = true;

    #[inline]
    fn note(&mut self, meaning: impl Hash) {
        if let Some(key) = &mut self.key {
            meaning.hash(key);
        }
    }

    #[inline]
    fn before_key(&mut self) {
        self.key = Some(DefaultHasher::new());
    }

    /// All the keys that hold keys of their own get one hash.
    #[inline]
    fn after_key(&mut self, map: Position) {
        self.hashes.push((map, self.key.as_ref().map_or(0, Hasher::finish)));
        self.key = None;
    }
}

/// Without a type, `1` and `1.0` could both be keys, and their bytes must not coincide.
fn type_tag<T>(_: &T) -> u8 {
    size_of::<T>() as u8
}
