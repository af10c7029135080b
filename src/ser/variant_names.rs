//! Spells the names of variants, and remembers how.

use super::buffer::Buffer;
use super::escape;
use crate::cache::Cache;
use crate::spelling;

struct Entry {
    /// Being `'static`, a name is known by its address.
    name: &'static str,
    is_snake_case: bool,
    len: u8,
    spelling: [u8; 32],
}

static SPELLED: Cache<Entry> = Cache::new();

#[inline(always)]
fn hash(name: &str) -> u64 {
    name.as_ptr() as u64
}

impl Entry {
    #[inline(always)]
    fn is(&self, name: &str, is_snake_case: bool) -> bool {
        std::ptr::eq(self.name, name) && self.is_snake_case == is_snake_case
    }
}

#[inline]
pub(super) fn push(out: &mut Buffer, name: &'static str, is_snake_case: bool) {
    match SPELLED.first(hash(name)) {
        Some(entry) if entry.is(name, is_snake_case) => {
            out.push_padded(entry.spelling, entry.len.into());
        }
        _ => push_any(out, name, is_snake_case),
    }
}

#[inline(never)]
fn push_any(out: &mut Buffer, name: &'static str, is_snake_case: bool) {
    match SPELLED.find(hash(name), |entry| entry.is(name, is_snake_case)) {
        Some(entry) => out.push_padded(entry.spelling, entry.len.into()),
        None => push_and_remember(out, name, is_snake_case),
    }
}

#[cold]
fn push_and_remember(out: &mut Buffer, name: &'static str, is_snake_case: bool) {
    let start = out.len();
    match is_snake_case.then(|| snake_case(name)).flatten() {
        Some(snake) => out.push_str(&snake),
        None => escape::name(out, name),
    }
    let (written, mut spelling) = (out.since(start), [0; 32]);
    if let Some(room) = spelling.get_mut(..written.len()) {
        room.copy_from_slice(written);
        let entry = Entry { name, is_snake_case, len: written.len() as u8, spelling };
        SPELLED.add(hash(name), entry);
    }
}

/// The name in snake_case, if that is a word that gives the name back.
fn snake_case(name: &str) -> Option<String> {
    let mut snake = String::new();
    spelling::push_snake_case(&mut snake, name);
    (spelling::is_word(&snake) && spelling::capitalised(&snake).eq(name.chars())).then_some(snake)
}
