//! A table of a fixed size for each thread's own use. It forgets rather than allocates.

use std::cell::Cell;

pub(crate) struct Cache<Entry, const SIZE: usize>([Cell<Option<Entry>>; SIZE]);

/// How many slots may hold the entry for one hash.
const WAYS: usize = 8;

impl<Entry: Copy, const SIZE: usize> Cache<Entry, SIZE> {
    pub const fn new() -> Self {
        Cache([const { Cell::new(None) }; SIZE])
    }

    #[inline(always)]
    fn home(hash: u64) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        (hash.wrapping_mul(GOLDEN_RATIO) >> const { u64::BITS - SIZE.ilog2() }) as usize
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(&Entry) -> bool) -> Option<Entry> {
        let (home, mut way) = (Self::home(hash), 0);
        while way < WAYS {
            match self.0[(home + way) % SIZE].get() {
                Some(entry) if !is_wanted(&entry) => way += 1,
                found => return found,
            }
        }
        None
    }

    /// Adds an entry that `find` has missed.
    pub fn add(&self, hash: u64, entry: Entry) {
        let slot = |way| &self.0[(Self::home(hash) + way) % SIZE];
        let free = (0..WAYS).find(|&way| slot(way).get().is_none());
        slot(free.unwrap_or(hash as usize % WAYS)).set(Some(entry));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_forgets_but_never_confuses() {
        let cache = Cache::<u64, 16>::new();
        let find = |key| cache.find(key, |&entry| entry == key);
        for key in 0..100 {
            assert_eq!(find(key), None);
            cache.add(key, key);
            assert_eq!(find(key), Some(key));
        }
        assert_eq!((0..100).filter_map(find).count(), 16);
    }
}
