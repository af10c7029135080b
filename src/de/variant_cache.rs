//! Remembers which variant a spelling means, since `add_int32` can be matched only by comparing
//! it with every name.

use crate::cache::Cache;
use crate::de::cursor::Cursor;
use crate::de::names::Same;
use crate::interned::Names;
use crate::lexer::fast::{self, Packed};
use crate::spelling;

#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub name: &'static str,
    pub index: usize,
    /// Whether the spelling means something else in quotes.
    pub must_be_bare: bool,
}

struct Entry {
    /// The addresses of the enum's names, and of the code that probes it. Two enums share those
    /// only if they act alike.
    names: usize,
    same: usize,
    len: usize,
    spelling: Packed,
    found: Found,
}

static KNOWN: Cache<Entry> = Cache::new();

#[inline(always)]
fn hash(names: Names, [a, b, c, _]: Packed) -> u64 {
    a ^ (b ^ c).rotate_left(29) ^ names.as_ptr() as u64
}

#[inline(always)]
fn recall(same: Same, names: Names, spelling: Packed) -> Option<&'static Entry> {
    let [a, b, c, d] = spelling;
    KNOWN.find(hash(names, spelling), move |entry @ &Entry { spelling: [e, f, g, h], .. }| {
        (a ^ e) | (b ^ f) | (c ^ g) | (d ^ h) == 0 && entry.is_of(same, names)
    })
}

impl Entry {
    #[inline(always)]
    fn is_of(&self, same: Same, names: Names) -> bool {
        self.names == names.as_ptr() as usize
            && self.same == same as usize
            && self.len == names.len()
    }
}

pub(super) fn remember(same: Same, names: Names, text: &str, found: Found) {
    let (spelling, end) = fast::pack_word(text.as_bytes(), 0);
    if end == text.len() && spelling::is_word(text) && recall(same, names, spelling).is_none() {
        let (hash, len) = (hash(names, spelling), names.len());
        KNOWN.add(
            hash,
            Entry { names: names.as_ptr() as usize, same: same as usize, len, spelling, found },
        );
    }
}

/// Takes the next token if it is a word, bare or quoted, that has meant a variant before. Any
/// overrides must have been taken.
#[inline(always)]
pub(super) fn take(cursor: &mut Cursor, same: Same, names: Names) -> Option<&'static Found> {
    // Among many names few are short, and a branch that tells them apart is hard to predict.
    if names.len() > 32 { take_any(cursor, same, names) } else { take_short(cursor, same, names) }
}

#[inline(never)]
fn take_short(cursor: &mut Cursor, same: Same, names: Names) -> Option<&'static Found> {
    let bytes = cursor.text.as_bytes();
    let (first, second, end) = fast::pack_short_word(bytes, cursor.at);
    match KNOWN.first(hash(names, [first, second, 0, 0])) {
        Some(entry)
            if entry.spelling[0] == first
                && entry.spelling[1] == second
                && entry.spelling[2] == 0
                && entry.is_of(same, names)
                && fast::ends_token(bytes, end) =>
        {
            cursor.advance(end);
            Some(&entry.found)
        }
        _ => take_any(cursor, same, names),
    }
}

#[inline(never)]
fn take_any(cursor: &mut Cursor, same: Same, names: Names) -> Option<&'static Found> {
    let (bytes, quotes) = (cursor.text.as_bytes(), (cursor.byte == b'"') as usize);
    let (spelling, end) = fast::pack_word(bytes, cursor.at + quotes);
    let is_closed = |it: &Found| quotes == 0 || (bytes.get(end) == Some(&b'"') && !it.must_be_bare);
    match recall(same, names, spelling) {
        Some(entry) if is_closed(&entry.found) && fast::ends_token(bytes, end + quotes) => {
            cursor.advance(end + quotes);
            Some(&entry.found)
        }
        _ => None,
    }
}
