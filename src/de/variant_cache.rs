//! Remembers which variant a spelling means, since `add_int32` can be matched only by comparing
//! it with every name.

use crate::cache::Cache;
use crate::de::cursor::Cursor;
use crate::de::names::Same;
use crate::lexer::fast::{self, Packed};
use crate::spelling;

/// An enum. Two share the address of the code that probes them only if they act alike.
#[derive(Clone, Copy)]
pub(crate) struct Enum {
    probe: usize,
    names: usize,
    len: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Found {
    /// In serde's list of names.
    pub name_index: u16,
    pub index: u16,
    /// Whether the spelling means something else in quotes.
    pub must_be_bare: bool,
}

struct Entry {
    of: Enum,
    spelling: Packed,
    found: Found,
}

static KNOWN: Cache<Entry> = Cache::new();

impl Enum {
    #[inline(always)]
    pub fn new(same: Same, names: &'static [&'static str]) -> Self {
        Enum { probe: same as usize, names: names.as_ptr() as usize, len: names.len() }
    }

    #[inline(always)]
    fn hash(self, [a, b, c, _]: Packed) -> u64 {
        a ^ (b ^ c).rotate_left(29) ^ self.names as u64
    }

    #[inline(always)]
    fn is(self, other: Enum) -> bool {
        self.names == other.names && self.probe == other.probe && self.len == other.len
    }

    #[inline(always)]
    fn recall(self, spelling: Packed) -> Option<&'static Entry> {
        let [a, b, c, d] = spelling;
        KNOWN.find(self.hash(spelling), move |&Entry { of, spelling: [e, f, g, h], .. }| {
            (a ^ e) | (b ^ f) | (c ^ g) | (d ^ h) == 0 && self.is(of)
        })
    }

    pub fn remember(self, spelling: &str, found: Found) {
        let (packed, end) = fast::pack_word(spelling.as_bytes(), 0);
        if end == spelling.len() && spelling::is_word(spelling) && self.recall(packed).is_none() {
            let entry = Entry { of: self, spelling: packed, found };
            KNOWN.add(self.hash(packed), entry);
        }
    }

    /// Takes the next token if it is a word, bare or quoted, that has meant a variant before. Any
    /// overrides must have been taken.
    #[inline(always)]
    pub fn take(self, cursor: &mut Cursor) -> Option<Found> {
        // Among many names few are short, and a branch that tells them apart is hard to predict.
        if self.len > 32 {
            return Enum::take_any(cursor, self.probe, self.names, self.len);
        }
        Enum::take_short(cursor, self.probe, self.names, self.len)
    }

    /// These two take the enum in pieces, which registers can pass.
    #[inline(never)]
    fn take_short(cursor: &mut Cursor, probe: usize, names: usize, len: usize) -> Option<Found> {
        let (this, bytes) = (Enum { probe, names, len }, cursor.text.as_bytes());
        // A short word is all in its first part.
        if let Some((word, end)) = fast::pack_short_word(bytes, cursor.at) {
            match KNOWN.first(this.hash([word, 0, 0, 0])) {
                Some(entry)
                    if entry.spelling[0] == word
                        && this.is(entry.of)
                        && fast::ends_token(bytes, end) =>
                {
                    cursor.advance(end);
                    return Some(entry.found);
                }
                _ => {}
            }
        }
        Enum::take_any(cursor, probe, names, len)
    }

    #[inline(never)]
    fn take_any(cursor: &mut Cursor, probe: usize, names: usize, len: usize) -> Option<Found> {
        let (bytes, quotes) = (cursor.text.as_bytes(), (cursor.byte == b'"') as usize);
        let (spelling, end) = fast::pack_word(bytes, cursor.at + quotes);
        let is_closed =
            |found: Found| quotes == 0 || (bytes.get(end) == Some(&b'"') && !found.must_be_bare);
        match (Enum { probe, names, len }).recall(spelling) {
            Some(entry) if is_closed(entry.found) && fast::ends_token(bytes, end + quotes) => {
                cursor.advance(end + quotes);
                Some(entry.found)
            }
            _ => None,
        }
    }
}
