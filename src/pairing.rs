//! Pairs the items of two sequences, in order or in any order.

use std::collections::{HashMap, HashSet, VecDeque};

/// Whether the left item at one index may go with the right item at another.
pub(crate) type Fits<'a> = &'a dyn Fn(usize, usize) -> bool;

/// Trying each item with each other one takes quadratic time, so it is done for no more than these.
pub(crate) const MOST_SEARCHED: usize = 256;

/// For each item, the index of its partner on the other side.
pub(crate) struct Pairs {
    pub left: Vec<Option<usize>>,
    pub right: Vec<Option<usize>>,
}

impl Pairs {
    #[inline]
    pub fn new(left: usize, right: usize) -> Self {
        Pairs { left: vec![None; left], right: vec![None; right] }
    }

    #[inline]
    pub fn join(&mut self, a: usize, b: usize) {
        (self.left[a], self.right[b]) = (Some(b), Some(a));
    }

    pub fn join_all(
        &mut self,
        left: impl IntoIterator<Item = usize>,
        right: impl IntoIterator<Item = usize>,
    ) {
        left.into_iter().zip(right).for_each(|(a, b)| self.join(a, b));
    }

    /// Joins `a` to the first of `right` that is free and fits. Gives whether there is one.
    pub fn join_first(
        &mut self,
        a: usize,
        mut right: impl Iterator<Item = usize>,
        fits: &dyn Fn(usize) -> bool,
    ) -> bool {
        right.find(|&b| self.right[b].is_none() && fits(b)).inspect(|&b| self.join(a, b)).is_some()
    }

    /// In the order of the left items.
    #[inline]
    pub fn all(&self) -> impl Iterator<Item = (usize, usize)> {
        self.left.iter().enumerate().filter_map(|(a, b)| Some((a, (*b)?)))
    }

    #[inline]
    pub fn lone_left(&self) -> Vec<usize> {
        (0..self.left.len()).filter(|&a| self.left[a].is_none()).collect()
    }

    #[inline]
    pub fn lone_right(&self) -> Vec<usize> {
        (0..self.right.len()).filter(|&b| self.right[b].is_none()).collect()
    }

    /// Pairs the lone items that stand between the same two pairs, as far as they fit.
    #[inline]
    pub fn close_gaps(&mut self, fits: Fits) {
        let mut next = 0;
        for a in 0..self.left.len() {
            if self.left[a].is_none() && self.right.get(next) == Some(&None) && fits(a, next) {
                self.join(a, next);
            }
            next = self.left[a].map_or(next, |b| b + 1);
        }
    }
}

/// Finds a partner for the lone item `start`. Where all that fit it are taken, their partners look
/// for others. Gives whether that has worked. Left items of one `text` fit the same ones.
#[inline]
pub(crate) fn find_partner<'t>(
    pairs: &mut Pairs,
    start: usize,
    fits: Fits,
    text: &dyn Fn(usize) -> &'t str,
) -> bool {
    let (mut reached_from, mut waiting) = (HashMap::new(), VecDeque::from([start]));
    let (mut free, all, mut seen) = (None, 0..pairs.right.len(), HashSet::from([text(start)]));
    while let (None, Some(a)) = (free, waiting.pop_front()) {
        free = all.clone().find(|&b| pairs.right[b].is_none() && fits(a, b));
        reached_from.extend(free.map(|b| (b, a)));
        for b in all.clone().filter(|_| free.is_none()) {
            if pairs.right[b].is_some() && !reached_from.contains_key(&b) && fits(a, b) {
                reached_from.insert(b, a);
                waiting.extend(pairs.right[b].filter(|&a| seen.insert(text(a))));
            }
        }
    }
    while let Some(b) = free {
        free = pairs.left[reached_from[&b]];
        pairs.join(reached_from[&b], b);
    }
    pairs.left[start].is_some()
}

/// Gives free partners to those of `lone` whose `text` is a large share of them all, so that each
/// text is tried only once with each right item. The one with the least choice goes first.
#[inline]
pub(crate) fn join_repeated<'t>(
    pairs: &mut Pairs,
    lone: &[usize],
    fits: Fits,
    text: &dyn Fn(usize) -> &'t str,
) {
    const MOST_TEXTS: usize = 64;
    let mut by_text = HashMap::<_, Vec<usize>>::new();
    lone.iter().for_each(|&a| by_text.entry(text(a)).or_default().push(a));
    let (free, least) = (pairs.lone_right(), MOST_TEXTS.max(lone.len() / MOST_TEXTS));
    let fitting = |alike: Vec<usize>| {
        (Vec::from_iter(free.iter().copied().filter(|&b| fits(alike[0], b))), alike)
    };
    let mut all = Vec::from_iter(by_text.into_values().filter(|it| it.len() >= least).map(fitting));
    all.sort_unstable_by_key(|(fitting, alike)| (fitting.len(), alike[0]));
    for (mut fitting, alike) in all {
        fitting.retain(|&b| pairs.right[b].is_none());
        pairs.join_all(alike, fitting);
    }
}

/// The longest run of pairs that keeps the order, by Myers' greedy search. Past so many edits that
/// nobody would read them all, items are only tried with those of the same index.
#[inline]
pub(crate) fn in_order(left: usize, right: usize, fits: Fits) -> Pairs {
    let mut pairs = Pairs::new(left, right);
    if shortest_edits(&mut pairs, fits).is_none() {
        (0..left.min(right)).filter(|&at| fits(at, at)).for_each(|at| pairs.join(at, at));
    }
    pairs
}

/// `None` past that many.
#[inline]
pub(crate) fn shortest_edits(pairs: &mut Pairs, fits: Fits) -> Option<()> {
    let (left, right) = (pairs.left.len(), pairs.right.len());
    let most_edits = (left.abs_diff(right) + 200).min(1000);
    let common =
        |a: usize, b: usize| (a..left).zip(b..right).take_while(|&(a, b)| fits(a, b)).count();
    // `rounds[edits][added]` is how far on the left a path with that many of each gets.
    let mut rounds = vec![vec![common(0, 0)]];
    let on_right = |a: usize, edits: usize, added: usize| a + added - (edits - added);
    let adds = |last: &[usize], added: usize| {
        added == last.len() || (added > 0 && last[added - 1] > last[added])
    };
    let mut added = loop {
        let (edits, last) = (rounds.len() - 1, rounds.last()?);
        let is_end =
            |&added: &usize| last[added] == left && on_right(last[added], edits, added) == right;
        if let Some(added) = (0..=edits).find(is_end) {
            break added;
        }
        if edits == most_edits {
            return None;
        }
        let next = (0..=edits + 1).map(|added| {
            let a = if adds(last, added) { last[added - 1] } else { last[added] + 1 };
            a + common(a, on_right(a, edits + 1, added))
        });
        rounds.push(next.collect());
    };

    let mut end = rounds.pop()?[added];
    while let Some(last) = rounds.pop() {
        let (is_added, edits) = (adds(&last, added), last.len());
        let before = last[added - usize::from(is_added)];
        (before + usize::from(!is_added)..end)
            .for_each(|a| pairs.join(a, on_right(a, edits, added)));
        (added, end) = (added - usize::from(is_added), before);
    }
    (0..end).for_each(|a| pairs.join(a, a));
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(pairs: &Pairs) -> Vec<(usize, usize)> {
        pairs.left.iter().enumerate().filter_map(|(a, b)| Some((a, (*b)?))).collect()
    }

    /// The most pairs for the left items from `a` on, by trying all ways.
    fn most(table: &[Vec<bool>], a: usize, taken: &[usize], keeps_order: bool) -> usize {
        let Some(row) = table.get(a) else { return 0 };
        let is_free = |b: usize| taken.iter().all(|&t| if keeps_order { t < b } else { t != b });
        let with = |b| 1 + most(table, a + 1, &[taken, &[b]].concat(), keeps_order);
        let choices = (0..row.len()).filter(|&b| row[b] && is_free(b)).map(with);
        choices.fold(most(table, a + 1, taken, keeps_order), usize::max)
    }

    #[test]
    fn pairs_fit_and_are_as_many_as_can_be() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..2000 {
            let (left, right) = (random.usize(..6), random.usize(..6));
            let row = |_| (0..right).map(|_| random.u8(..3) == 0).collect();
            let table: Vec<Vec<bool>> = (0..left).map(row).collect();
            let fits = |a: usize, b: usize| table[a][b];

            let ordered = joined(&in_order(left, right, &fits));
            assert!(ordered.is_sorted_by(|x, y| x.1 < y.1));
            let mut any = Pairs::new(left, right);
            let texts = Vec::from_iter(table.iter().map(|row| format!("{row:?}")));
            for a in 0..left {
                let is_found = find_partner(&mut any, a, &fits, &|a| &texts[a]);
                assert_eq!(is_found, any.left[a].is_some());
            }
            for (pairs, keeps_order) in [(ordered, true), (joined(&any), false)] {
                assert!(pairs.iter().all(|&(a, b)| fits(a, b)));
                assert_eq!(pairs.len(), most(&table, 0, &[], keeps_order));
            }
        }
    }
}
