//! A struct with `#[serde(tag)]` writes its name as an entry, which it then ignores.

use super::view::Edit;
use super::{Data, Group, Node, Replayed, Search};
use crate::probe::log::Logged;
use crate::serde_internals::{Expecting, Holder, Style};

impl<'de> Search<'_, 'de> {
    /// Whether `entry` is sure to hold the name of the struct that reads its map.
    pub(super) fn is_own_tag(&mut self, entry: &Node) -> bool {
        let (Some(text), Some(index)) = (entry.text(), self.path.last().copied()) else {
            return false;
        };
        self.path.pop();
        let (log, is_root) =
            (self.run(Edit::Poison, self.root.node.size).log, self.path.is_empty());
        self.path.push(index);
        let expected = Vec::from_iter(log.iter().filter_map(Logged::poison));
        let reader = match expected.len() {
            1 => Some(0),
            count if is_root => self.variant_that_reads(count),
            _ => None,
        };
        let own = Expecting::Fields(Style::Named, Holder::Struct(text));
        reader.and_then(|at| expected.get(at)).is_some_and(|it| Expecting::of(it) == own)
    }

    /// Which of the `count` variants of an untagged enum reads the root, if that can be told.
    ///
    /// Each earlier one has made one error, but so have the variants of enums further in. So this
    /// counts the errors for just those entries that stop some variant.
    fn variant_that_reads(&mut self, count: usize) -> Option<usize> {
        let entries = self.root.node.children();
        let (all, none) = (self.log_of(entries), self.log_of(&[]));
        let earlier = survivors(all.get(..self.base.log.len())?);
        let is_stop = |it: &&Node<'de>| survivors(&self.log_of([*it])) < survivors(&none);
        let stops = Vec::from_iter(entries.iter().filter(is_stop));
        let mut log = self.log_of(stops);
        // A variant that is itself such an enum counts as its variants.
        log.retain(|it| !it.is_untagged());
        let (at, _) = log.iter().enumerate().filter(|(_, it)| it.is_poison()).nth(earlier)?;
        let failed = count.checked_sub(survivors(&log))?;
        let later = log.len() - at - survivors(&log[at..]);
        let least = failed.saturating_sub(later);
        let is_sure = survivors(&log) == survivors(&all) && least == failed.min(at - earlier);
        is_sure.then_some(earlier + least)
    }

    /// The variants' errors for a root of these entries and one more, whose key is poison.
    fn log_of<'a>(&mut self, entries: impl IntoIterator<Item = &'a Node<'de>>) -> Vec<Logged>
    where
        'de: 'a,
    {
        let poison = self.root.node.poisoned();
        let entries = entries.into_iter().cloned().chain([poison.clone().keyed(poison)]);
        let map = Node::new(self.root.node.position, Data::Group(Group::Map, entries.collect()));
        let Replayed { error, mut log } = (self.replay)(self.root.with(map));
        // The last is the enum's own. Without it, some variant has taken the poison.
        log.truncate(error.map_or(0, |_| log.len().saturating_sub(1)));
        log
    }
}

/// How many variants have got past all the entries.
fn survivors(log: &[Logged]) -> usize {
    log.iter().filter(|it| it.is_poison()).count()
}
