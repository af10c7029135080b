//! Remembers which variant a spelling means, since `add_int32` can be matched only by comparing
//! it with every name. The table has a fixed size, so it never allocates.

use std::cell::Cell;

use super::cursor::Cursor;

#[derive(Clone, Copy)]
pub(super) struct Found {
    /// In serde's list of names.
    pub index: usize,
    pub position: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    question: Question,
    index: u16,
    position: u16,
}

#[derive(Clone, Copy)]
struct Question {
    /// The first and the last bytes of the spelling, which together are all of it.
    head: u128,
    tail: u128,
    len: usize,
    /// The address of the code that probes the enum. Two enums share it only if they act alike.
    identifier: usize,
    names: usize,
}

const HALF: usize = size_of::<u128>();
const ENTRIES: usize = 1024;
/// How many entries may hold the answer to one question.
const WAYS: usize = 8;

thread_local! {
    static TABLE: [Cell<Entry>; ENTRIES] = const {
        const VACANT: Question = Question { head: 0, tail: 0, len: 0, identifier: 0, names: 0 };
        [const { Cell::new(Entry { question: VACANT, index: 0, position: 0 }) }; ENTRIES]
    };
}

impl Question {
    /// About the first `len` bytes of `text`.
    #[inline(always)]
    fn new(text: &[u8], len: usize, identifier: usize, names: &[&str]) -> Option<Self> {
        let (head, tail) = match len {
            1..=HALF => (padded(text) & (u128::MAX >> (8 * (HALF - len))), 0),
            _ if len > HALF && len <= 2 * HALF => (padded(text), padded(&text[len - HALF..])),
            _ => return None,
        };
        Some(Question { head, tail, len, identifier, names: names.as_ptr() as usize })
    }

    #[inline(always)]
    fn home(&self) -> usize {
        let folded = self.head ^ self.tail;
        let mixed = folded as u64 ^ ((folded >> 64) as u64).rotate_left(29) ^ self.names as u64;
        (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - ENTRIES.ilog2())) as usize
    }

    #[inline(always)]
    fn is(&self, other: &Question) -> bool {
        self.head == other.head
            && self.tail == other.tail
            && self.len == other.len
            && self.identifier == other.identifier
            && self.names == other.names
    }
}

#[inline(always)]
fn padded(text: &[u8]) -> u128 {
    match text.first_chunk() {
        Some(chunk) => u128::from_le_bytes(*chunk),
        None => text.iter().rfold(0, |word, &byte| word << 8 | byte as u128),
    }
}

impl Cursor<'_> {
    /// The variant that the next token has meant before, and the token's end.
    #[inline]
    pub(super) fn known_variant(
        &mut self,
        identifier: usize,
        names: &'static [&'static str],
    ) -> Option<(Found, usize)> {
        let end = self.plain_end()?;
        let quote = match self.byte {
            b'"' => 1,
            // A reserved name was quoted when it was remembered.
            b'#' | b';' | b'$' | b'.' => return None,
            _ => 0,
        };
        let (text, len) = (&self.text.as_bytes()[self.at + quote..], end - self.at - 2 * quote);
        let question = Question::new(text, len, identifier, names)?;
        TABLE.with(|table| {
            let (home, mut way) = (question.home(), 0);
            while way < WAYS {
                let entry = table[(home + way) % ENTRIES].get();
                if entry.question.is(&question) {
                    let (index, position) = (entry.index as usize, entry.position as usize);
                    return Some((Found { index, position }, end));
                }
                way += 1;
            }
            None
        })
    }
}

pub(super) fn remember(spelling: &[u8], identifier: usize, names: &[&str], found: Found) {
    let question = Question::new(spelling, spelling.len(), identifier, names);
    let (Some(question), Ok(index), Ok(position)) =
        (question, found.index.try_into(), found.position.try_into())
    else {
        return;
    };
    TABLE.with(|table| {
        let ways = (0..WAYS).map(|way| &table[(question.home() + way) % ENTRIES]);
        let is_free = |entry: &&Cell<Entry>| {
            let held = entry.get().question;
            held.len == 0 || held.is(&question)
        };
        let evicted = &table[(question.home() + found.index % WAYS) % ENTRIES];
        ways.clone().find(is_free).unwrap_or(evicted).set(Entry { question, index, position });
    });
}
