//! Spells the names of variants and fields, and remembers how.

use super::buffer::Buffer;
use super::escape;
use crate::cache::Cache;
use crate::spelling;

#[derive(Clone, Copy)]
pub(super) enum NameStyle {
    Exact,
    SnakeCase,
    /// With its colon and a blank.
    Label,
}

struct Entry {
    /// Being `'static`, a name is known by its address.
    name: &'static str,
    style: NameStyle,
    len: u8,
    spelling: [u8; 32],
}

static SPELLED: Cache<Entry> = Cache::new();

#[inline(always)]
fn hash(name: &str, style: NameStyle) -> u64 {
    name.as_ptr() as u64 + style as u64
}

impl Entry {
    #[inline(always)]
    fn is(&self, name: &str, style: NameStyle) -> bool {
        std::ptr::eq(self.name, name) && self.style as u8 == style as u8
    }
}

#[inline]
pub(super) fn push(out: &mut Buffer, name: &'static str, style: NameStyle) {
    match SPELLED.first(hash(name, style)) {
        Some(entry) if entry.is(name, style) => {
            out.push_padded(&entry.spelling, entry.len.into());
        }
        _ => push_any(out, name, style),
    }
}

#[inline(never)]
fn push_any(out: &mut Buffer, name: &'static str, style: NameStyle) {
    match SPELLED.find(hash(name, style), |entry| entry.is(name, style)) {
        Some(entry) => out.push_padded(&entry.spelling, entry.len.into()),
        None => push_and_remember(out, name, style),
    }
}

#[cold]
fn push_and_remember(out: &mut Buffer, name: &'static str, style: NameStyle) {
    let start = out.len();
    match matches!(style, NameStyle::SnakeCase).then(|| snake_case(name)).flatten() {
        Some(snake) => out.push_str(&snake),
        None => escape::name(out, name),
    }
    if let NameStyle::Label = style {
        out.push_str(": ");
    }
    let (written, mut spelling) = (out.since(start), [0; 32]);
    if let Some(room) = spelling.get_mut(..written.len()) {
        room.copy_from_slice(written);
        let entry = Entry { name, style, len: written.len() as u8, spelling };
        SPELLED.add(hash(name, style), entry);
    }
}

/// The name in snake_case, if that is a word that gives the name back.
fn snake_case(name: &str) -> Option<String> {
    let snake = spelling::snake_case(name);
    (spelling::is_word(&snake) && spelling::capitalised(&snake).eq(name.chars())).then_some(snake)
}
