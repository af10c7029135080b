//! Mends the entries of a group, and adds, removes and moves some.

use super::{Mender, did_you_mean, label};
use crate::cst::{self, Item};
use crate::edit::{self, Revision};
use crate::error::{Quote, Result};
use crate::pairing::Pairs;
use crate::pattern::align::{is_complete, places, positional};
use crate::pattern::diff;
use crate::pattern::group::{Entry, Group, Key, Manner, Slot};
use crate::pattern::walk::{Place, Step};
use crate::spelling::{self, Meaning};
use crate::tree::Node;
use crate::value::Value;

/// The items of the new group, each with the old one that it stands for.
type Items<'a> = Vec<(Option<Item<'a>>, Revision)>;

impl<'a, S> Mender<'_, 'a, S> {
    /// `node` is what all of the group stands for.
    pub(super) fn group(&mut self, group: &Group<'a>, node: Node<'a>) -> Result<Option<Revision>> {
        let pairs = self.walk.likely_pairs(group, true);
        let keyed = group.entries.first().and_then(|it| it.key).zip(group.slots.first()).and_then(
            |(typed, slot)| {
                if let Key::Variant(node) = slot.key { Some((typed, node)) } else { None }
            },
        );
        let wrong = group
            .head
            .or(keyed)
            .filter(|&(typed, name)| !self.walk.is_named(typed, name) && !self.walk.is_any(typed));
        let Some((typed, name)) = wrong else { return self.entries(group, node, &pairs, None) };
        // The fields of another variant differ as a matter of course.
        let new_name = self.renamed(typed, name);
        if !self.is_kept(group, &pairs, typed, name) {
            return self.replaced(group.part.item, node).map(Some);
        }
        let differing = self.differing.take();
        let revision = self.quietly(|this| this.entries(group, node, &pairs, Some(new_name)));
        self.differing = differing;
        revision
    }

    /// Whether the entries after a wrong name are worth keeping.
    fn is_kept(&self, group: &Group<'a>, pairs: &Pairs, typed: Item, name: Node) -> bool {
        let variants = self.walk.terse.plan.known(name).map_or(&[][..], |known| known.variants);
        let typed = typed.name().and_then(Item::string).unwrap_or_default();
        let is_renamed =
            !variants.is_empty() && spelling::meaning(&typed, variants) == Meaning::Unknown;
        let holds = |a: usize| pairs.left[a].is_some_and(|b| self.walk.value_fits(group, a, b));
        let mut stated =
            (0..group.entries.len()).filter(|&a| !self.walk.is_any(group.entries[a].value));
        let is_alike = pairs.lone_left().is_empty() && is_complete(group, pairs);
        is_alike
            || !group.slots.is_empty() && (is_renamed || group.has_labels() || stated.any(holds))
    }

    fn entries(
        &mut self,
        group: &Group<'a>,
        node: Node<'a>,
        pairs: &Pairs,
        name: Option<Revision>,
    ) -> Result<Option<Revision>> {
        let item = group.part.item;
        if !self.has_its_form(group, pairs) {
            self.differences.add(node, || diff::contrast(item, node));
            self.weakens |= super::is_error(node);
            return self.replaced(item, node).map(Some);
        }
        self.list_lone(group, pairs);
        let head = group.head.map(|(typed, _)| typed);
        let mut new = Items::from_iter(
            head.filter(|it| it.group().is_none())
                .map(|it| (Some(it), name.clone().unwrap_or(Revision::old(it.span())))),
        );
        let mut is_done = vec![false; group.slots.len()];
        self.by_position(group, pairs, &mut is_done, &mut new)?;

        let mut others =
            Items::from_iter(group.rest.map(|(it, _)| (Some(it), Revision::old(it.span()))));
        for (a, &entry) in group.entries.iter().enumerate() {
            match pairs.left[a].filter(|&b| !is_done[b]) {
                Some(b)
                    if group.slots[b].node.is_some_and(Node::is_skipped)
                        && !self.is_right(group, a, b) =>
                {
                    self.remove(group, entry)
                }
                Some(b) => others.push((
                    Some(entry.whole()),
                    self.entry(
                        group,
                        a,
                        b,
                        name.as_ref(),
                        a < positional(group).1 && group.slots[b].has_position,
                    )?,
                )),
                None if pairs.left[a].is_none() => self.remove(group, entry),
                None => {}
            }
        }
        let mut added = Vec::new();
        if let Some((typed, base)) = group.base {
            others.push((Some(typed), Revision::old(typed.span())));
            if !self.overrides(base, group.node, "", &mut added)? {
                self.part(base, group.node)?;
                return self.replaced(item, node).map(Some);
            }
        }
        for b in pairs
            .lone_right()
            .into_iter()
            .filter(|&b| !is_done[b] && self.is_missed(group, group.slots[b]))
        {
            added.push(self.added(group, group.slots[b])?);
        }
        others.sort_by_key(|(old, _)| old.map(|it| it.span().start));
        let ends_in_base = others.len() > 1
            && others.last().and_then(|it| it.0).is_some_and(|it| it.text().starts_with("..$"));
        let at = others.len() - usize::from(ends_in_base);
        others.splice(at..at, added.into_iter().map(|it| (None, it)));
        new.extend(others);
        self.assembled(group, node, new, name).map(Some)
    }

    /// Whether the brackets and the labels are of a kind that the node can have.
    fn has_its_form(&self, group: &Group<'a>, pairs: &Pairs) -> bool {
        let has_keys = group.slots.iter().any(|slot| !matches!(slot.key, Key::None));
        let needs_keys =
            group.has_labels() || !group.is_bare && group.part.item.bracket() == Some(b'{');
        let is_lost = |(a, b): (usize, &Option<usize>)| {
            let payload = b
                .map(|b| (group.value(a, b), group.slots[b].node))
                .filter(|it| it.0.place == Place::Payload);
            payload.is_some_and(|(part, node)| {
                node.is_some_and(|it| matches!(self.walk.step(part, it), Step::Differs))
            })
        };
        let is_keyed = has_keys
            || !needs_keys
            || group.slots.is_empty()
            || group.manner == Manner::Set
            || group.base.is_some();
        let is_bare_fit =
            !group.is_bare || group.head.is_some() || pairs.left.iter().all(Option::is_some);
        is_keyed && is_bare_fit && !pairs.left.iter().enumerate().any(is_lost)
    }

    fn is_right(&self, group: &Group<'a>, a: usize, b: usize) -> bool {
        self.walk.value_fits(group, a, b)
            || group.slots[b].node.is_some_and(|it| self.is_excused(it))
    }

    pub(super) fn is_missed(&self, group: &Group, slot: Slot) -> bool {
        !group.is_open() && !slot.is_optional && slot.node.is_some_and(|it| !self.is_excused(it))
    }

    fn remove(&mut self, group: &Group, entry: Entry) {
        let is_check = entry.key.is_some() || !self.walk.is_any(entry.value);
        self.weakens |= is_check && (group.rest.is_some() || group.part.is_open);
    }

    /// The entries before any label or `..`. After a field that has no text, they get labels.
    fn by_position(
        &mut self,
        group: &Group<'a>,
        pairs: &Pairs,
        is_done: &mut [bool],
        new: &mut Items<'a>,
    ) -> Result<()> {
        if matches!(group.manner, Manner::Set | Manner::Map) || group.base.is_some() {
            return Ok(());
        }
        let (mut places, (count, _)) = (places(group), positional(group));
        let is_needed = |&b: &usize| {
            let slot = group.slots[b];
            pairs.right[b]
                .map_or(slot.label().is_none() && self.is_missed(group, slot), |a| a < count)
        };
        places.truncate(places.iter().rposition(is_needed).map_or(0, |last| last + 1));
        let mut has_position = true;
        for b in places {
            let slot = group.slots[b];
            let is_skipped = slot.node.is_some_and(Node::is_skipped);
            match (pairs.right[b], slot.written()) {
                (Some(a), _) if a < count && (!is_skipped || self.is_right(group, a, b)) => {
                    new.push((
                        Some(group.entries[a].value),
                        self.entry(group, a, b, None, has_position)?,
                    ));
                }
                (None, Some(node)) if has_position => new.push((None, self.value("", node)?)),
                _ => {
                    has_position = false;
                    continue;
                }
            }
            is_done[b] = true;
        }
        Ok(())
    }

    /// `name` is the new one of the variant, if that has changed.
    fn entry(
        &mut self,
        group: &Group<'a>,
        a: usize,
        b: usize,
        name: Option<&Revision>,
        has_position: bool,
    ) -> Result<Revision> {
        let (entry, slot) = (group.entries[a], group.slots[b]);
        let value = slot.node.map(|node| self.part(group.value(a, b), node)).transpose()?.flatten();
        let is_right =
            self.walk.key_fits(group, a, b) || slot.node.is_some_and(|it| self.is_excused(it));
        let key = match (entry.key, slot.key) {
            (None, Key::Label(name, _)) if !has_position => {
                return Ok(Revision::text(label(name))
                    .then(value.unwrap_or(Revision::old(entry.value.span()))));
            }
            (Some(_), Key::Variant(_)) => name.cloned(),
            (Some(typed), Key::Node(key)) if !is_right => self.key(group.part, typed, key)?,
            (Some(typed), Key::Label(name, _)) if !is_right => {
                Some(Revision::text(spelled(name, Some(typed))))
            }
            _ => None,
        };
        let parts = entry
            .key
            .map(Item::span)
            .zip(key)
            .into_iter()
            .chain(value.map(|it| (entry.value.span(), it)));
        Ok(Revision::spliced(entry.whole().span(), parts.collect()))
    }

    fn added(&self, group: &Group<'a>, slot: Slot<'a>) -> Result<Revision> {
        let label = match slot.key {
            Key::Label(name, _) => spelled(name, group.entries.iter().find_map(|it| it.key)) + ": ",
            Key::Node(key) => self.text(key)? + ": ",
            _ => String::new(),
        };
        self.value(&label, slot.node.unwrap_or(group.node))
    }

    fn assembled(
        &self,
        group: &Group<'a>,
        node: Node,
        mut new: Items,
        name: Option<Revision>,
    ) -> Result<Revision> {
        let item = group.part.item;
        if group.is_bare {
            let (is_alone, mut all) = (new.len() == 1, new.drain(..).map(|(_, revision)| revision));
            let Some(first) = all.next() else { return self.replaced(item, node) };
            // A pair of parentheses belongs to the outermost type that can take it.
            let is_bare = is_alone && !first.flat(item.cst.text).starts_with('(');
            return Ok(if is_bare { first } else { edit::wrap(first, all.collect()) });
        }
        let head = group.head.map(|(typed, _)| typed).filter(|it| it.group().is_none());
        let marks =
            [head, group.rest.map(|it| it.0), group.base.map(|it| it.0)].into_iter().flatten();
        let mut old = Vec::from_iter(marks.chain(group.entries.iter().map(|entry| entry.whole())));
        old.sort_by_key(|it| it.span().start);
        let index =
            |item: Item| old.binary_search_by_key(&item.span().start, |it| it.span().start).ok();
        let new =
            new.into_iter().map(|(item, revision)| (item.and_then(index), revision)).collect();
        Ok(match (item.group().zip(item.name()), name) {
            (Some((brackets, last)), Some(name)) if group.head.is_some() => name
                .then(Revision::old(last.span().end..brackets.span().start))
                .then(edit::regroup(brackets, &old, new)),
            _ => edit::regroup(item, &old, new),
        })
    }

    /// Lists the entries and the slots that have no partner, or one by another name or elsewhere.
    fn list_lone(&mut self, group: &Group<'a>, pairs: &Pairs) {
        let (walk, node, count) = (self.walk, group.node, group.entries.len());
        let is_missed = |b: &usize| self.is_missed(group, group.slots[*b]);
        let missed = Vec::from_iter(pairs.lone_right().into_iter().filter(is_missed));
        let mut placed = pairs.left.iter().take(positional(group).1).flatten();
        let is_unordered = matches!(group.manner, Manner::Set | Manner::Map);
        if !is_unordered && !placed.by_ref().is_sorted() {
            self.differences.add(node, || "the order differs".to_owned());
        }
        if group.manner == Manner::List {
            if count > group.slots.len() || count < group.slots.len() && !group.is_open() {
                let least = if group.is_open() { "at least " } else { "" };
                let counts = [count, group.slots.len()].map(diff::items);
                return self
                    .differences
                    .add(node, || format!("expected {least}{}, found {}", counts[0], counts[1]));
            }
        }
        for (a, entry) in group.entries.iter().enumerate() {
            let slot = pairs.left[a].map(|b| (b, group.slots[b]));
            let is_excused = slot.and_then(|it| it.1.node).is_some_and(|it| self.is_excused(it));
            match (entry.key, slot) {
                (_, Some((b, slot)))
                    if slot.node.is_some_and(Node::is_skipped) && !self.is_right(group, a, b) =>
                {
                    self.differences.add(slot.node.unwrap_or(node), || {
                        diff::contrast(entry.value, slot.node.unwrap_or(node))
                    });
                }
                (Some(key), _)
                    if !is_excused && !slot.is_some_and(|(b, _)| walk.key_fits(group, a, b)) =>
                {
                    let typed = key.string().unwrap_or(key.text().into());
                    let name = |slot: &Slot<'a>| {
                        if let Key::Node(key) = slot.key { Some(key.name()) } else { slot.label() }
                    };
                    let nearest = || {
                        spelling::nearest(&typed, group.slots.iter().filter_map(name))
                            .filter(|it| *it != typed)
                    };
                    let likely = || {
                        did_you_mean(
                            nearest().or_else(|| name(&slot?.1).filter(|it| !it.is_empty())),
                        )
                    };
                    self.differences
                        .add(node, || format!("{} is missing{}", Quote(&typed), likely()));
                }
                (None, Some((_, slot)))
                    if a >= positional(group).0 && !slot.has_position && !is_unordered =>
                {
                    self.differences
                        .add(node, || format!("{} has no position", Quote(entry.value.text())));
                }
                (None, None) => self.differences.add(node, || {
                    format!("expected {}, found nothing", diff::typed(entry.value, None))
                }),
                _ => {}
            }
        }
        for node in missed.into_iter().filter_map(|b| group.slots[b].node) {
            self.list_missed(node);
        }
    }

    pub(super) fn list_missed(&mut self, node: Node) {
        self.differences
            .add(node, || format!("expected nothing, found {}", diff::summary(Some(node))));
    }
}

/// A label, in quotes if `model` has them.
#[inline]
fn spelled(name: &str, model: Option<Item>) -> String {
    if model.is_some_and(|it| it.kind() == cst::Kind::Quoted) {
        return edit::escape_invisible(&Value::from(name).to_string());
    }
    label(name).trim_end_matches(": ").to_owned()
}
