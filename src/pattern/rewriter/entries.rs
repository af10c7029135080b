//! Puts the entries of a mended group in their order, with the labels that they need there.

use super::groups::GroupEdit;
use super::{Extent, Rewriter, label, spelled};
use crate::cst::Item;
use crate::edit::{self, Revision};
use crate::error::Result;
use crate::pattern::group::{Group, GroupKind, Key, Slot};
use crate::pattern::walk::Place;
use crate::tree::{Field, Node, Role};

/// The items of the new group, each with the old one that it stands for.
type Items<'a> = Vec<(Option<Item<'a>>, Revision)>;

impl<'a, S> Rewriter<'_, 'a, S> {
    pub(super) fn revised(
        &mut self,
        group: &Group<'a>,
        node: Node<'a>,
        mut change: GroupEdit,
    ) -> Result<Revision> {
        let mut has_dropped = false;
        // A field that is no longer serialized has no text.
        for (a, entry) in group.entries.iter().enumerate() {
            let is_gone =
                |b: &usize| group.slots[*b].written().is_none() && change.values[a].is_some();
            if let Some(b) = change.pairs.left[a].filter(is_gone) {
                (change.pairs.left[a], change.pairs.right[b]) = (None, None);
            }
            let is_check = entry.key.is_some() || !self.walk.is_any(entry.value);
            // An inline struct has no place for the label of its hidden field.
            let is_its = |field: Field| entry.key.is_some_and(|key| key.text() == field.label);
            let inline = || group.node.parent().filter(|it| it.role() == Role::Inline);
            let is_hidden = || inline().is_some_and(|it| it.fields().any(is_its));
            let is_open = group.has_rest() || group.part.is_open || is_hidden();
            has_dropped |= is_open && is_check && change.pairs.left[a].is_none();
        }
        self.weakens |= has_dropped;
        let kept = |item: Item<'a>| (Some(item), Revision::old(item.span()));
        let mut new = Items::from_iter(group.inner_head().map(kept));
        new.iter_mut().zip(change.name.clone()).for_each(|(head, name)| head.1 = name);
        let is_done = self.by_position(group, &mut change, &mut new)?;

        let (mut others, mut added) = (Items::from_iter(group.marks().map(kept)), Vec::new());
        const MOST_SHOWN: usize = 20;
        let shows_rest = has_dropped && self.extent == Extent::Shown;
        let is_shown = |slot: Slot, count| shows_rest && !slot.is_optional && count < MOST_SHOWN;
        let by_position = group.is_open().then(|| self.walk.pairs(group, 0));
        for b in (0..group.slots.len()).filter(|&b| !is_done[b]) {
            let slot = group.slots[b];
            if let Some(a) = change.pairs.right[b] {
                let has_position = by_position.as_ref().is_some_and(|it| it.left[a] == Some(b));
                let entry = self.entry(group, &mut change, b, has_position)?;
                others.push((Some(group.entries[a].whole()), entry));
            } else if self.is_missed(group, slot) || is_shown(slot, added.len()) {
                added.push(self.added(group, slot)?);
            }
        }
        if let Some((_, base)) = group.base {
            if !self.overrides(base, group.node, "", &mut added)? {
                self.part(base, group.node)?;
                return self.replaced(group.part.item, node);
            }
        }
        others.sort_by_key(|(old, _)| old.map(|it| it.span().start));
        others.dedup_by(|a, b| [a, b].iter().all(|it| it.0.is_some_and(|it| it.text() == "..")));
        let is_base = |it: &(Option<Item>, _)| it.0.is_some_and(Item::is_base);
        let at = others.len() - usize::from(others.len() > 1 && others.last().is_some_and(is_base));
        others.splice(at..at, added.into_iter().map(|it| (None, it)));
        new.extend(others);
        Ok(assembled(group, new, change.name))
    }

    /// Adds the entries before any label or `..`, and gives the slots that are done with. After a
    /// field that has no text, they get labels.
    fn by_position(
        &mut self,
        group: &Group<'a>,
        change: &mut GroupEdit,
        new: &mut Items<'a>,
    ) -> Result<Vec<bool>> {
        let (mut places, (count, _)) = (group.places(), group.positional());
        let is_needed = |&b: &usize| {
            let is_missed =
                group.slots[b].label().is_none() && self.is_missed(group, group.slots[b]);
            change.pairs.right[b].map_or(is_missed, |a| a < count)
        };
        let is_ordered = matches!(group.kind, GroupKind::Fields | GroupKind::List);
        let last = places.iter().rposition(is_needed).filter(|_| is_ordered);
        places.truncate(last.map_or(0, |last| last + 1));
        let (mut is_done, mut has_position) = (vec![false; group.slots.len()], true);
        for b in places {
            new.push(match (change.pairs.right[b], group.slots[b].written()) {
                (Some(a), _) if a < count => {
                    (Some(group.entries[a].value), self.entry(group, change, b, has_position)?)
                }
                (None, Some(node)) if has_position => (None, self.value("", node)?),
                _ => {
                    has_position = false;
                    continue;
                }
            });
            is_done[b] = true;
        }
        Ok(is_done)
    }

    /// The entry for the slot at `b`.
    fn entry(
        &mut self,
        group: &Group<'a>,
        change: &mut GroupEdit,
        b: usize,
        has_position: bool,
    ) -> Result<Revision> {
        let a = change.pairs.right[b].unwrap_or_default();
        let entry = group.entries[a];
        let value = change.values[a].take().unwrap_or(Revision::old(entry.value.span()));
        let Some(typed) = entry.key else {
            let label = group.slots[b].label().filter(|_| !has_position).map(label);
            return Ok(label.map_or_else(Revision::default, Revision::text).then(value));
        };
        let key = match group.slots[b].key {
            Key::Variant(_) => change.name.clone(),
            _ if self.is_key_right(group, a, b) => None,
            Key::Node(key) => {
                let is_muted = std::mem::replace(&mut self.differences.is_muted, true);
                let key = self.part(group.part.child(typed, Place::Key), key);
                self.differences.is_muted = is_muted;
                key?
            }
            _ => group.slots[b].label().map(|name| Revision::text(spelled(name, Some(typed)))),
        };
        let between = Revision::old(typed.span().end..entry.value.span().start);
        Ok(key.unwrap_or(Revision::old(typed.span())).then(between).then(value))
    }

    fn added(&self, group: &Group<'a>, slot: Slot<'a>) -> Result<Revision> {
        let label = match slot.key {
            Key::Label(name, _) => spelled(name, group.entries.iter().find_map(|it| it.key)) + ": ",
            Key::Node(key) => self.text(key)? + ": ",
            _ => String::new(),
        };
        self.value(&label, slot.node.unwrap_or(group.node))
    }
}

#[inline]
fn assembled(group: &Group, new: Items, name: Option<Revision>) -> Revision {
    let item = group.part.item;
    if group.is_bare {
        let mut all = new.into_iter().map(|(_, revision)| revision);
        let (first, more) = (all.next().unwrap_or_default(), Vec::from_iter(all));
        // A pair of parentheses belongs to the outermost type that can take it.
        let is_bare = more.is_empty() && !first.flat(item.cst.text).starts_with('(');
        return if is_bare { first } else { edit::wrap(first, more) };
    }
    let marks = group.marks().chain(group.inner_head());
    let mut old = Vec::from_iter(marks.chain(group.entries.iter().map(|it| it.whole())));
    old.sort_by_key(|it| it.span().start);
    let index =
        |item: Item| old.binary_search_by_key(&item.span().start, |it| it.span().start).ok();
    let new = new.into_iter().map(|(item, revision)| (item.and_then(index), revision)).collect();
    match (item.group().zip(item.name()), name) {
        (Some((brackets, last)), Some(name)) => {
            let between = Revision::old(last.span().end..brackets.span().start);
            name.then(between).then(edit::regroup(brackets, &old, new))
        }
        _ => edit::regroup(item, &old, new),
    }
}
