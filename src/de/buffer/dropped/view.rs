//! Replays the buffer, cut down to the way to one node and with an edit there.

use super::{Data, Group, Node, Replayed, Search};
use crate::error::Kind;
use crate::lexer::number::{Integer, Number};

/// What is done to the node at the end of the way.
#[derive(Clone, Copy)]
pub(super) enum Edit<'a> {
    Keep,
    Poison,
    /// A field that is known cannot be given twice.
    Twice,
    /// A map with string keys refuses a number beside it, which a struct ignores.
    OddKey,
    /// These labels come first in its map, with poison.
    Offer(&'a [String]),
}

impl<'a, 'de> Search<'a, 'de> {
    pub(super) fn run(&mut self, edit: Edit, budget: usize) -> Replayed {
        let path = std::mem::take(&mut self.path);
        let view = self.view(&self.root.node, &path, edit, budget);
        self.path = path;
        let outcome = (self.replay)(self.root.with(view));
        for logged in &outcome.log {
            if let Kind::MissingField(label) = logged.error.kind() {
                self.verified.needed.insert(label);
            }
        }
        outcome
    }

    /// `node`, cut down to `path`. That comes last in each map, so that all else has been read when
    /// poison is met.
    fn view(
        &mut self,
        node: &'a Node<'de>,
        path: &[usize],
        edit: Edit,
        budget: usize,
    ) -> Node<'de> {
        let (Data::Group(group, children), [index, rest @ ..]) = (&node.data, path) else {
            return if let Edit::Poison | Edit::Twice = edit {
                node.poisoned()
            } else {
                node.clone()
            };
        };
        let way = self.view(&children[*index], rest, edit, budget);
        let all_fit = node.size - children[*index].size <= budget;
        let mut kept = match group {
            Group::Map => {
                self.entries_beside(node, *index, if all_fit { usize::MAX } else { budget })
            }
            _ if all_fit => {
                let items = [&children[..*index], &[way], &children[index + 1..]].concat();
                return node.with(Data::Group(*group, items));
            }
            _ => Vec::new(),
        };
        match edit {
            _ if !rest.is_empty() => {}
            Edit::Keep | Edit::Poison => {}
            Edit::Twice => kept.push(way.clone()),
            Edit::OddKey => {
                kept.push(
                    way.poison_for(Data::Number(Number::Integer(Integer::Unsigned(
                        u64::MAX.into(),
                    )))),
                );
            }
            Edit::Offer(labels) => {
                kept.splice(
                    ..0,
                    labels.iter().map(|it| way.poison_for(Data::Text(it.clone().into()))),
                );
            }
        }
        kept.push(way);
        node.with(Data::Group(*group, kept))
    }

    /// The entries of `map` other than `index`, as far as the budget goes. Each is whole or absent,
    /// but for a list that is needed.
    fn entries_beside(
        &mut self,
        map: &'a Node<'de>,
        index: usize,
        budget: usize,
    ) -> Vec<Node<'de>> {
        let (entries, needed) = (map.children(), &self.verified.needed);
        let is_needed =
            |at: &usize| entries[*at].label().is_some_and(|label| needed.contains(label));
        let mut room = budget;
        let fits =
            |at: &usize| room.checked_sub(entries[*at].size).map(|left| room = left).is_some();
        let others =
            (0..entries.len().min(budget)).filter(|at| *at != index && !is_needed(at)).filter(fits);
        let mut kept: Vec<usize> = others.collect();
        let find_needed = || (0..entries.len()).filter(is_needed).collect();
        kept.extend(&*self.needed_entries.entry((map, needed.len())).or_insert_with(find_needed));
        kept.sort_unstable();
        let cut = |entry: &Node<'de>| match entry.children() {
            _ if entry.size <= budget => Some(entry.clone()),
            [first, ..] if entry.is(Group::List) && first.size <= budget => {
                Some(entry.with(Data::Group(Group::List, vec![first.clone()])))
            }
            _ => None,
        };
        kept.into_iter().filter(|&at| at != index).filter_map(|at| cut(&entries[at])).collect()
    }
}
