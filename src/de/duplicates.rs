//! Finds repeated keys of a map and repeated items of a set.
//!
//! Their type need not be `Eq`, and their spelling says little: `1` and `0x1` are one integer but
//! two strings. So they are compared by what the reader took their tokens to mean.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher, RandomState};
use std::ops::Range;

use super::path::Position;
use crate::lexer::number::Integer;
use crate::value::Value;

#[derive(Hash)]
pub(crate) enum Meaning<'a> {
    Null,
    Some,
    Bool(bool),
    Integer(Integer),
    Float(u64),
    Text(&'a str),
    Bytes(&'a [u8]),
    /// A variant or a field, whatever its alias.
    Index(usize),
    Open,
    Close,
    /// What a hook has made.
    Made(&'a Value),
}

#[derive(Default)]
pub(crate) struct Duplicates {
    /// How many keys are being read. A key may hold a map.
    open: usize,
    meanings: Transcript,
    hasher: RandomState,
    /// For each collection and hash.
    first: HashMap<(Position, u64), FirstKey, BuildHasherDefault<Prehashed>>,
}

/// Where a key stands, and where its meaning is kept.
type FirstKey = (Position, Range<usize>);

/// Takes the last `u64` for the hash, which it already is.
#[derive(Default)]
struct Prehashed(u64);

impl Hasher for Prehashed {
    fn write(&mut self, _: &[u8]) {}

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Keeps all that is hashed, so that a collision is no false alarm.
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

impl Duplicates {
    #[inline(always)]
    pub fn is_noting(&self) -> bool {
        self.open > 0
    }

    pub fn note(&mut self, meaning: Meaning) {
        meaning.hash(&mut self.meanings);
    }

    /// How much has been noted.
    pub fn len(&self) -> usize {
        self.meanings.0.len()
    }

    /// Forgets what was noted since there were `len` bytes.
    pub fn truncate(&mut self, len: usize) {
        if self.is_noting() {
            self.meanings.0.truncate(len);
        }
    }

    /// Starts on a key. Gives where its meaning starts.
    pub fn begin(&mut self) -> usize {
        self.open += 1;
        self.len()
    }

    /// Ends a key that has failed.
    pub fn cancel(&mut self) {
        self.open = self.open.saturating_sub(1);
    }

    /// Ends the key at `key`. Gives the place of an earlier one of the same meaning.
    pub fn end(&mut self, from: usize, collection: Position, key: Position) -> Option<Position> {
        self.cancel();
        let (all, range) = (&self.meanings.0, from..self.len());
        let meaning = all.get(range.clone())?;
        let hash = self.hasher.hash_one((collection, meaning));
        match self.first.entry((collection, hash)) {
            Entry::Occupied(known) => {
                let (first, kept) = known.get().clone();
                (first != key && all.get(kept) == Some(meaning)).then_some(first)
            }
            Entry::Vacant(free) => {
                free.insert((key, range));
                None
            }
        }
    }
}
