//! A table of a fixed size that all threads share. It never allocates: once it is full, it takes no
//! more entries.
//!
//! It is no thread-local, since those come out of every thread's stack.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::OnceLock;

const SIZE: usize = 2048;
/// How many slots may hold the entry for one hash.
const WAYS: usize = 8;

pub(crate) struct Cache<Entry>([OnceLock<Entry>; SIZE]);

impl<Entry> Cache<Entry> {
    pub const fn new() -> Self {
        Cache([const { OnceLock::new() }; SIZE])
    }

    #[inline(always)]
    fn slot(&self, hash: u64, way: usize) -> &OnceLock<Entry> {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let home = hash.wrapping_mul(GOLDEN_RATIO) >> const { u64::BITS - SIZE.ilog2() };
        &self.0[(home as usize + way) % SIZE]
    }

    /// The entry that is most likely to be the one for `hash`.
    #[inline(always)]
    pub fn first(&self, hash: u64) -> Option<&Entry> {
        self.slot(hash, 0).get()
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(&Entry) -> bool) -> Option<&Entry> {
        let mut way = 0;
        while way < WAYS {
            match self.slot(hash, way).get() {
                Some(entry) if !is_wanted(entry) => way += 1,
                found => return found,
            }
        }
        None
    }

    /// Adds an entry that `find` has missed, if there is room.
    pub fn add(&self, hash: u64, mut entry: Entry) {
        for way in 0..WAYS {
            match self.slot(hash, way).set(entry) {
                Ok(()) => return,
                Err(refused) => entry = refused,
            }
        }
    }
}

/// The same in every program of one compiler.
pub(crate) fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_misses_but_never_confuses() {
        let (cache, keys) = (Cache::new(), 0..4 * SIZE as u64);
        let find = |key| cache.find(key, |&entry| entry == key);
        for key in keys.clone() {
            assert_eq!(find(key), None);
            cache.add(key, key);
        }
        assert_eq!(keys.filter(|&key| find(key) == Some(&key)).count(), SIZE);
    }
}
