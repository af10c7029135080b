//! Finds actual lines by the words that they share with an expected one.

use std::collections::HashMap;
use std::iter;
use std::ops::Range;

use super::line::Line;
use crate::cache::digest;

/// The lines that have each word, among those near the ones that were last asked about. An index of
/// all of a long text would miss the processor's caches.
pub(super) struct WordIndex<'a> {
    actual: &'a [&'a str],
    by_word: HashMap<&'a str, Vec<usize>>,
    end: usize,
}

impl<'a> WordIndex<'a> {
    #[inline]
    pub fn new(actual: &'a [&'a str]) -> Self {
        WordIndex { actual, by_word: HashMap::new(), end: 0 }
    }

    /// For each of the actual lines `span`, how many hundredths of the words of `line` it has, by
    /// their length. No span may start before the last one did.
    #[inline]
    pub fn shares(&mut self, line: &Line, span: Range<usize>) -> Vec<usize> {
        if span.end > self.end && !line.is_run() {
            self.end = self.actual.len().min(span.end + 2 * span.len());
            self.by_word.clear();
            for at in span.start..self.end {
                for word in words(self.actual[at]) {
                    let lines = self.by_word.entry(word).or_default();
                    lines.extend((lines.last() != Some(&at)).then_some(at));
                }
            }
        }
        let (mut shared, mut all) = (vec![0; span.len()], 0);
        for word in line.pieces().iter().flat_map(|piece| words(piece)) {
            all += word.len();
            let lines = self.by_word.get(word).map_or(&[][..], |lines| lines);
            let lines = lines[lines.partition_point(|&at| at < span.start)..].iter();
            for at in lines.take_while(|&&at| at < span.end) {
                shared[at - span.start] += word.len();
            }
        }
        shared.into_iter().map(|bytes| (100 * bytes).div_ceil(all.max(1))).collect()
    }
}

/// The most expected lines in order that each fit the only actual line with one of their words.
#[inline]
pub(super) fn anchors(expected: &[Line], actual: &[&str]) -> Vec<(usize, usize)> {
    const MOST_TRIES: usize = 4;
    const SEVERAL: usize = usize::MAX;
    // A line of common words may still be the only one.
    #[inline]
    fn keys(text: &str) -> impl Iterator<Item = u64> {
        iter::once(text).chain(words(text)).map(digest)
    }
    let mut holder = HashMap::with_capacity(actual.len());
    for (at, text) in actual.iter().enumerate() {
        for key in keys(text) {
            let known = holder.entry(key).or_insert(at);
            *known = if *known == at { at } else { SEVERAL };
        }
    }

    // Each pair, with the one before it in the longest chain that it ends.
    let mut found = Vec::<((usize, usize), Option<usize>)>::new();
    // For each length, the chain that ends first.
    let mut ends = Vec::<usize>::new();
    for (a, line) in expected.iter().enumerate() {
        let keys = line.pieces().iter().flat_map(|piece| keys(piece));
        let only = keys.filter_map(|key| holder.get(&key).copied()).filter(|&b| b != SEVERAL);
        let Some(b) = only.take(MOST_TRIES).find(|&b| line.fits(actual[b])) else { continue };
        let length = ends.partition_point(|&end| found[end].0.1 < b);
        found.push(((a, b), ends[..length].last().copied()));
        ends.splice(length..ends.len().min(length + 1), [found.len() - 1]);
    }
    let chain = iter::successors(ends.last().copied(), |&at| found[at].1);
    Vec::from_iter(chain).into_iter().rev().map(|at| found[at].0).collect()
}

/// The `chosen` span of actual lines, grown to all that may as well be the `lost` ones: those that
/// have one of their words which it lacks, or just the same ones. A number alone is no sign.
#[inline]
pub(super) fn candidates(lost: &[Line], actual: &[&str], chosen: Range<usize>) -> Range<usize> {
    let known = lost.iter().flat_map(Line::pieces).flat_map(|piece| words(piece));
    let bits = HashMap::<&str, u64>::from_iter(known.zip((0..u64::BITS).map(|bit| 1 << bit)));
    let shared = |text: &&str| {
        let shared = || words(text).filter_map(|word| bits.get_key_value(word));
        let has_letters = shared().any(|(word, _)| word.contains(char::is_alphabetic));
        shared().fold(0, |all, (_, bit)| all | bit) * u64::from(has_letters)
    };
    let shared = Vec::from_iter(actual.iter().map(shared));
    let own = shared[chosen.clone()].iter().fold(0, |all, bits| all | bits);
    let is_rival = |&at: &usize| shared[at] & !own != 0 || shared[at] == own;
    let grown = |span: Range<usize>, at: usize| span.start.min(at)..span.end.max(at + 1);
    (0..actual.len()).filter(is_rival).fold(chosen, grown)
}

#[inline]
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}
