//! Says which slot each entry of a group is about.

use std::collections::VecDeque;

use super::group::{Entry, Group, GroupKind, Key, Slot};
use super::range::is_range;
use super::source::Mark;
use super::walk::{Place, Step, Walk};
use super::words::Index;
use crate::cst::{self, Item};
use crate::lexer::number;
use crate::pairing::{self, Fits, MOST_SEARCHED, Pairs};
use crate::spelling;
use crate::tree::{Form, Kind, Role};

impl<'a, S> Walk<'a, S> {
    pub fn group_fits(&self, group: &Group<'a>) -> bool {
        if !self.is_head_right(group) || group.entries.len() > group.slots.len() {
            return false;
        }
        let pairs = self.pairs(group, 0);
        for a in 0..group.entries.len() {
            if !self.holds(group, &pairs, a) {
                return false;
            }
        }
        group.is_complete(&pairs) && group.base.is_none_or(|(_, base)| self.fits(base, group.node))
    }

    pub fn is_head_right(&self, group: &Group) -> bool {
        group.head.is_none_or(|(typed, name)| self.is_named(typed, name))
    }

    pub fn value_fits(&self, group: &Group<'a>, a: usize, b: usize) -> bool {
        let part = group.value(a, b);
        match group.checked(a, b) {
            Some(node) => self.fits(part, node),
            // It may be meant for the next field. The type can tell.
            None => self.pattern.at(part.item).is_open() && !self.pattern.at(part.item).has_hole(),
        }
    }

    /// Whether the entry at `a` has a partner that it fits.
    pub fn holds(&self, group: &Group<'a>, pairs: &Pairs, a: usize) -> bool {
        let Some(b) = pairs.left[a] else { return false };
        self.value_fits(group, a, b)
    }

    pub fn key_fits(&self, group: &Group<'a>, a: usize, b: usize) -> bool {
        let Some(typed) = group.entries[a].key else {
            return matches!(group.slots[b].key, Key::None);
        };
        match group.slots[b].key {
            Key::None => false,
            Key::Path(at, _) => at == a,
            Key::Node(key) => self.fits(group.part.child(typed, Place::Key), key),
            _ if self.pattern.mark(typed).is_some() => self.is_any(typed),
            // Without a type, `(x)` is `x`.
            Key::Variant(node) if typed.is_plain(b'(') && !self.request(node).is_typed() => {
                typed.inside().map(|it| self.is_named(it, node)).eq([true])
            }
            Key::Variant(node) => self.is_named(typed, node),
            Key::Label(label, aliases) => {
                let typed = typed.resolved(self.pattern.definitions).string();
                typed.is_some_and(|it| it == label || aliases.contains(&&*it))
            }
        }
    }

    pub fn is_any(&self, item: Item) -> bool {
        self.pattern.mark(item) == Some(Mark::Any)
    }

    /// By position and by label, as the reader goes. Where entries are looked for, each pair also fits,
    /// and the search ends once more than `most_misses` entries have turned out to have no partner.
    pub fn pairs(&self, group: &Group<'a>, most_misses: usize) -> Pairs {
        let mut pairs = Pairs::new(group.entries.len(), group.slots.len());
        if matches!(group.kind, GroupKind::Set | GroupKind::Map) {
            self.search(group, &mut pairs, most_misses);
            return pairs;
        }
        let (places, (before, count)) = (group.places(), group.positional());
        pairs.join_all(0..before, places.iter().copied());
        let has_tag = group.head.is_some_and(|(_, name)| name.form().is_none());
        if has_tag || group.node.form() != Some(Form::Named) {
            let last = group.rests.last().map_or(count, |it| it.1.min(count));
            pairs.join_all((last..count).rev(), places.iter().copied().skip(before).rev());
            let between = places.get(before..).unwrap_or_default();
            self.pair_runs(group, &mut pairs, between, most_misses);
        }
        // A `_` as a label takes what the others leave.
        let is_any = |a: usize| group.entries[a].key.is_none_or(|key| self.is_any(key));
        let labelled = count..group.entries.len();
        for a in labelled.clone().filter(|&a| !is_any(a)).chain(labelled.filter(|&a| is_any(a))) {
            let fits =
                |b| self.key_fits(group, a, b) && (!is_any(a) || self.value_fits(group, a, b));
            pairs.join_first(a, 0..group.slots.len(), &fits);
        }
        pairs
    }

    /// Each run of entries between two `..` takes the first places that it fits, as that leaves the
    /// most to the next one.
    fn pair_runs(
        &self,
        group: &Group<'a>,
        pairs: &mut Pairs,
        mut places: &[usize],
        most_misses: usize,
    ) {
        let mut misses = 0;
        for run in group.rests.windows(2).map(|pair| pair[0].1..pair[1].1) {
            let fits =
                |(a, &b): (usize, &usize)| pairs.right[b].is_none() && self.value_fits(group, a, b);
            let mut starts = 0..(places.len() + 1).saturating_sub(run.len());
            if let Some(at) = starts.find(|&at| run.clone().zip(&places[at..]).all(fits)) {
                pairs.join_all(run.clone(), places[at..].iter().copied());
                places = &places[at + run.len()..];
            } else if misses == most_misses {
                return;
            } else {
                misses += 1;
            }
        }
    }

    fn search(&self, group: &Group<'a>, pairs: &mut Pairs, most_misses: usize) {
        let fits = |a, b| self.key_fits(group, a, b) && self.value_fits(group, a, b);
        let takes_any = |&a: &usize| {
            let entry = group.entries[a];
            let key = entry.key.map(|key| self.is_any(key));
            self.is_any(entry.value) && key == (group.kind == GroupKind::Map).then_some(true)
        };
        let (any, others): (Vec<_>, Vec<_>) = (0..group.entries.len()).partition(takes_any);
        // An entry that could be about many would take the partners of those that could not.
        let text = |a: usize| group.entries[a].whole().text();
        let is_exact = |&a: &usize| {
            let entry = self.pattern.at(group.entries[a].whole());
            !entry.is_open() && !entry.has_range()
        };
        let (exact, mut open) = others.iter().copied().partition::<Vec<_>, _>(is_exact);
        guess(group, pairs, exact, false, &fits);
        pairing::join_repeated(pairs, &open, &fits, &text);
        open.retain(|&a| pairs.left[a].is_none());
        guess(group, pairs, open, false, &fits);
        let mut misses = 0;
        for a in others {
            if misses <= most_misses && pairs.left[a].is_none() {
                misses += usize::from(!pairing::find_partner(pairs, a, &fits, &text));
            }
        }
        let free = pairs.lone_right().into_iter();
        let (optional, needed): (Vec<_>, _) = free.partition(|&b| group.slots[b].is_optional);
        pairs.join_all(any, [needed, optional].concat());
    }

    /// As `pairs`, and then with a likely slot for entries that have none. With `may_move`, an entry
    /// may leave its position.
    pub fn likely_pairs(&self, group: &Group<'a>, may_move: bool) -> Pairs {
        const MOST_MISSES: usize = 16;
        let mut pairs = self.pairs(group, MOST_MISSES);
        match group.kind {
            GroupKind::Set if group.is_open() => {}
            GroupKind::Set => pairs.join_all(pairs.lone_left(), pairs.lone_right()),
            GroupKind::Map => {
                let lone = pairs.lone_left();
                guess(group, &mut pairs, lone, true, &|a, b| self.key_fits(group, a, b));
            }
            _ if may_move => self.pair_moved(group, &mut pairs),
            _ => {}
        }
        if matches!(group.kind, GroupKind::Fields | GroupKind::Map) {
            self.pair_renamed(group, &mut pairs);
        }
        pairs
    }

    /// Entries leave their places if more of them fit elsewhere. Fields stay even so if each looks
    /// like what is there, and none is missing: their values have changed.
    fn pair_moved(&self, group: &Group<'a>, pairs: &mut Pairs) {
        let (count, all) = group.positional();
        let is_alike = |a: usize| pairs.left[a].is_some_and(|b| self.is_alike(group, a, b));
        let stays = match group.kind {
            GroupKind::List => group.is_open(),
            _ => (0..count).all(is_alike) && group.is_complete(pairs),
        };
        if stays || count < all || group.is_bare {
            return;
        }
        let is_free = |&b: &usize| pairs.right[b].is_none_or(|a| a < count);
        let places = Vec::from_iter(group.places().into_iter().filter(is_free));
        let fits = |a: usize, at: usize| {
            !self.is_any(group.entries[a].value) && self.value_fits(group, a, places[at])
        };
        let mut moved = pairing::in_order(count, places.len(), &fits);
        let (lone, free) = (moved.lone_left(), moved.lone_right());
        for &a in lone.iter().filter(|_| lone.len().max(free.len()) <= MOST_SEARCHED) {
            moved.join_first(a, free.iter().copied(), &|at| fits(a, at));
        }
        let is_full_list = group.kind == GroupKind::List && count == places.len();
        let holds = |&a: &usize| fits(a, a) || is_full_list && self.is_any(group.entries[a].value);
        let in_place = (0..count.min(places.len())).filter(holds).count();
        let is_paired = |a: usize| pairs.left[a].is_some() || group.kind == GroupKind::List;
        if in_place + moved.lone_left().len() >= count && (0..count).all(is_paired) {
            return;
        }
        moved.close_gaps(&|a, at| self.is_alike(group, a, places[at]));
        moved.close_gaps(&|_, _| true);
        let any = moved.lone_left().into_iter().filter(|&a| self.is_any(group.entries[a].value));
        moved.join_all(any, moved.lone_right());
        places.iter().for_each(|&b| pairs.right[b] = None);
        for (a, at) in moved.left.into_iter().enumerate() {
            pairs.left[a] = None;
            at.into_iter().for_each(|at| pairs.join(a, places[at]));
        }
    }

    /// Beside `..`, a label that is lost counts as renamed only if exactly one free slot fits it.
    fn pair_renamed(&self, group: &Group<'a>, pairs: &mut Pairs) {
        let is_keyed = |slot: Slot| slot.written().is_some() && !matches!(slot.key, Key::None);
        let is_shown =
            |slot: Slot| slot.node.is_some_and(|it| !it.is_hidden() && it.role() != Role::Name);
        let (lone, mut free) = (pairs.lone_left(), pairs.lone_right());
        free.retain(|&b| is_keyed(group.slots[b]) && is_shown(group.slots[b]));
        if lone.len().saturating_mul(free.len()) > MOST_SEARCHED * MOST_SEARCHED {
            return;
        }
        for a in lone.into_iter().filter(|&a| group.entries[a].key.is_some() || group.is_open()) {
            let entry = group.entries[a];
            free.retain(|&b| pairs.right[b].is_none());
            let fitting =
                Vec::from_iter(free.iter().copied().filter(|&b| self.value_fits(group, a, b)));
            let nearest = |among: &[usize]| {
                let labels = among.iter().filter_map(|&b| group.slots[b].label());
                let nearest = spelling::nearest(&entry.key?.string()?, labels)?;
                among.iter().copied().find(|&b| group.slots[b].label() == Some(nearest))
            };
            let is_needed = |b: &usize| !group.slots[*b].is_optional;
            let is_like = |&b: &usize| entry.value.group().is_some() && self.is_alike(group, a, b);
            let found = match (&fitting[..], &free[..]) {
                (_, &[only]) if matches!(group.slots[only].key, Key::Variant(_)) => Some(only),
                (&[only], _) if group.is_open() => Some(only),
                _ if group.is_open() => None,
                _ => nearest(&fitting)
                    .or_else(|| fitting.iter().copied().find(is_needed))
                    .or_else(|| nearest(&free))
                    .or_else(|| free.iter().copied().filter(is_needed).find(is_like)),
            };
            found.into_iter().for_each(|b| pairs.join(a, b));
        }
    }

    /// Whether the entry could be about another value of the slot's type.
    fn is_alike(&self, group: &Group<'a>, a: usize, b: usize) -> bool {
        let (mut part, Some(mut node)) = (group.value(a, b), group.slots[b].node) else {
            return true;
        };
        loop {
            (part, node) = match self.step(part, node) {
                Step::Inner(part, node) => (part, node),
                Step::Group(inner) if inner.is_bare && inner.head.is_none() => {
                    match inner.slots.first().and_then(|it| it.node) {
                        Some(first) => (inner.value(0, 0), first),
                        None => return false,
                    }
                }
                Step::Group(inner) if !inner.is_bare => return true,
                Step::Group(_) | Step::Differs => break,
                Step::Same | Step::Hooked(_) | Step::Trailed(_) => return true,
            };
        }
        let atom = part.item.atom().unwrap_or_default();
        let (is_bool, is_number) =
            (matches!(atom, "true" | "false"), number::untyped(atom).is_ok() || is_range(atom));
        match node.plain().kind() {
            _ if matches!(atom, "?" | "null" | "None") => true,
            Kind::None | Kind::Skipped => true,
            Kind::Bool(_) => is_bool,
            Kind::List(..) | Kind::Tuple => false,
            _ if node.plain().number().is_some() => is_number,
            _ => part.item.kind() != cst::Kind::Open && !is_number && !is_bool,
        }
    }
}

/// Gives each of the `lone` entries a free slot that fits, if a quick look finds one.
#[inline]
fn guess(group: &Group, pairs: &mut Pairs, mut lone: Vec<usize>, by_key: bool, fits: Fits) {
    const FEW: usize = 8;
    lone.retain(|&a| !pairs.join_first(a, a..group.slots.len().min(a + 1), &|b| fits(a, b)));
    let free = pairs.lone_right();
    let slot =
        |&b: &usize| (b, Slot { node: group.slots[b].node.filter(|_| !by_key), ..group.slots[b] });
    let mut index = (lone.len() > FEW).then(|| Index::of(free.iter().map(slot)));
    let most = if index.is_some() { MOST_SEARCHED } else { usize::MAX };
    let mut all = VecDeque::from(free);
    for a in lone {
        let Entry { key, value } = group.entries[a];
        let items = [key, Some(value).filter(|_| !by_key)].into_iter().flatten();
        let candidates = index.as_mut().and_then(|it| it.candidates(items)).unwrap_or(&mut all);
        while candidates.front().is_some_and(|&b| pairs.right[b].is_some()) {
            candidates.pop_front();
        }
        pairs.join_first(a, candidates.iter().copied().take(most), &|b| fits(a, b));
    }
}
