//! Finds the slots that an entry of a large set or map may be about, by the words that they share.
//! A wrong guess only costs time.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, BuildHasherDefault, Hash};

use super::group::{Key, Slot};
use crate::cst::{self, Item};
use crate::lexer::{number, quoted};
use crate::spelling;
use crate::terse::Fingerprint;
use crate::tree::{Kind, Node, Role};
use crate::value::Number;

/// Of one item.
const MOST_WORDS: usize = 32;

/// For each word, and for each run of words from the start, the slots that have it.
pub(super) struct Index(HashMap<u64, VecDeque<usize>, BuildHasherDefault<Fingerprint>>);

impl Index {
    #[inline]
    pub fn of<'a>(slots: impl Iterator<Item = (usize, Slot<'a>)>) -> Self {
        let mut index = HashMap::<_, VecDeque<_>, _>::default();
        for (at, slot) in slots {
            let key = if let Key::Node(key) = slot.key { Some(key) } else { None };
            let nodes = key.into_iter().chain(slot.node).flat_map(Node::all);
            let words = slot.label().map(word).into_iter().chain(nodes.filter_map(word_of));
            for key in with_runs(words.map(Some)) {
                let slots = index.entry(key).or_default();
                slots.extend((slots.back() != Some(&at)).then_some(at));
            }
        }
        Index(index)
    }

    /// The slots that have the rarest word or run of an entry's items.
    #[inline]
    pub fn candidates<'c>(
        &mut self,
        entry: impl Iterator<Item = Item<'c>>,
    ) -> Option<&mut VecDeque<usize>> {
        let words = entry.flat_map(words_of);
        let count = |key: &u64| self.0.get(key).map(VecDeque::len).filter(|&count| count > 0);
        let (_, rarest) = with_runs(words).filter_map(|key| Some((count(&key)?, key))).min()?;
        self.0.get_mut(&rarest)
    }
}

/// Runs end at a wildcard, which is `None`.
#[inline]
fn with_runs(words: impl Iterator<Item = Option<u64>>) -> impl Iterator<Item = u64> {
    let mut run = Some(0);
    words.take(MOST_WORDS).flat_map(move |word| {
        run = run.zip(word).map(hash);
        [word, run].into_iter().flatten()
    })
}

#[inline]
fn words_of(item: Item) -> impl Iterator<Item = Option<u64>> {
    let (cst, tokens) = (item.cst, item.tokens());
    let kind = move |at: usize| cst.tokens()[at].kind;
    let is_label = move |at: usize| at + 1 < tokens.end && kind(at + 1) == cst::Kind::Colon;
    item.tokens().filter(move |&at| !is_label(at)).filter_map(move |at| {
        match (kind(at), cst.spelling(at)) {
            (cst::Kind::Atom, "_" | ".." | "?") => Some(None),
            (cst::Kind::Atom, "null") => None,
            (cst::Kind::Atom, atom) => Some(Some(word(atom))),
            (cst::Kind::Quoted, token) => Some(quoted::text(token).ok().map(|text| word(&text))),
            _ => None,
        }
    })
}

#[inline]
fn word_of(node: Node) -> Option<u64> {
    match *node.kind() {
        Kind::Bool(value) => Some(word(if value { "true" } else { "false" })),
        Kind::String(_) if node.role() == Role::Name && node.label().is_none() => None,
        Kind::String(_) | Kind::Char(_) | Kind::Opaque(_) | Kind::Variant { .. } => {
            Some(word(node.name()))
        }
        _ => node.number().map(number_word),
    }
}

/// It is the same for all spellings of a name or a number.
#[inline]
fn word(text: &str) -> u64 {
    match number::untyped(text) {
        Ok(number) => number_word(Number(number)),
        Err(_) => hash(String::from_iter(spelling::folded(text))),
    }
}

#[inline]
fn number_word(number: Number) -> u64 {
    match (number.as_i128(), number.as_f64().unwrap_or_default()) {
        (None, float) if float.fract() != 0.0 => hash((float as f32).to_bits()),
        (integer, float) => hash(integer.unwrap_or(float as i128)),
    }
}

#[inline]
fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<Fingerprint>::default().hash_one(value)
}
