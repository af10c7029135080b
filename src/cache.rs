//! A table of a fixed size for each thread's own use. It forgets rather than allocates.

use std::cell::Cell;
use std::thread::LocalKey;

pub(crate) struct Cache<Entry, const SIZE: usize>([Cell<Option<Entry>>; SIZE]);

/// How many slots may hold the entry for one hash.
const WAYS: usize = 8;

impl<Entry: Copy, const SIZE: usize> Cache<Entry, SIZE> {
    pub const fn new() -> Self {
        Cache([const { Cell::new(None) }; SIZE])
    }

    #[inline(always)]
    fn slot(hash: u64, way: usize) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let home = hash.wrapping_mul(GOLDEN_RATIO) >> const { u64::BITS - SIZE.ilog2() };
        (home as usize + way) % SIZE
    }

    /// The entry that is most likely to be the one for `hash`.
    #[inline(always)]
    pub fn first(key: &'static LocalKey<Self>, hash: u64) -> Option<Entry> {
        let slot = Self::slot(hash, 0);
        key.with(move |cache| cache.0[slot % SIZE].get())
    }

    #[inline(always)]
    pub fn find(
        key: &'static LocalKey<Self>,
        hash: u64,
        is_wanted: impl Fn(&Entry) -> bool,
    ) -> Option<Entry> {
        let mut way = 0;
        // The key is entered once for each slot, since only so small a closure is inlined.
        while way < WAYS {
            let slot = Self::slot(hash, way);
            match key.try_with(move |cache| cache.0[slot % SIZE].get()) {
                Ok(Some(entry)) if is_wanted(&entry) => return Some(entry),
                Ok(Some(_)) => way += 1,
                _ => break,
            }
        }
        None
    }

    /// Adds an entry that `find` has missed.
    pub fn add(&self, hash: u64, entry: Entry) {
        let slot = |way| &self.0[Self::slot(hash, way)];
        let free = (0..WAYS).find(|&way| slot(way).get().is_none());
        slot(free.unwrap_or(hash as usize % WAYS)).set(Some(entry));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_forgets_but_never_confuses() {
        thread_local!(static CACHE: Cache<u64, 16> = const { Cache::new() });
        let find = |key| Cache::find(&CACHE, key, |&entry| entry == key);
        for key in 0..100 {
            assert_eq!(find(key), None);
            CACHE.with(|cache| cache.add(key, key));
            assert_eq!(find(key), Some(key));
        }
        assert_eq!((0..100).filter_map(find).count(), 16);
    }
}
