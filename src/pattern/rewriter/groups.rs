//! Finds what differs in a group: its name, its entries, and those that it lacks or has too many.

use std::ops::ControlFlow;

use super::{Extent, Revised, Rewriter, did_you_mean};
use crate::cst::Item;
use crate::edit::Revision;
use crate::error::{Quote, Result};
use crate::pairing::Pairs;
use crate::pattern::diff;
use crate::pattern::group::{Group, GroupKind, Key, Slot};
use crate::pattern::walk::{Place, Step};
use crate::spelling::{self, Meaning};
use crate::tree::Node;

/// How a group is to change.
pub(super) struct GroupEdit {
    pub pairs: Pairs,
    /// The name of the variant, if that is another.
    pub name: Option<Revision>,
    /// For each entry.
    pub values: Vec<Option<Revision>>,
}

impl<'a, S> Rewriter<'_, 'a, S> {
    /// `node` is what all of the group stands for. This nests once for each level, so it leaves all
    /// it can to other frames.
    pub(super) fn group(&mut self, group: &Group<'a>, node: Node<'a>) -> Revised {
        let mut change = match tri!(self.begin(group, node)) {
            ControlFlow::Continue(change) => change,
            ControlFlow::Break(whole) => return Ok(Some(whole)),
        };
        // The fields of another variant differ as a matter of course.
        let is_muted = self.differences.is_muted;
        self.differences.is_muted |= change.name.is_some();
        self.list_lone(group, &change.pairs);
        for a in 0..group.entries.len() {
            let Some(b) = change.pairs.left[a] else { continue };
            let Some(node) = group.checked(a, b) else {
                change.values[a] = self.unchecked(group, a, b);
                continue;
            };
            let is_muted = self.differences.is_muted;
            self.differences.is_muted |=
                group.entries[a].key.is_some() && !self.is_key_right(group, a, b);
            change.values[a] = tri!(self.part(group.value(a, b), node));
            self.differences.is_muted = is_muted;
        }
        for b in change.pairs.lone_right() {
            if group.kind != GroupKind::List && self.is_missed(group, group.slots[b]) {
                self.list_missed(group.slots[b].node.unwrap_or(node));
            }
        }
        let revision = self.revised(group, node, *change);
        self.differences.is_muted = is_muted;
        revision.map(Some)
    }

    /// A wildcard in place of a text that is compared with nothing, unless the type has read that.
    fn unchecked(&mut self, group: &Group<'a>, a: usize, b: usize) -> Option<Revision> {
        if matches!(self.extent, Extent::Parts(Some(_))) || self.walk.value_fits(group, a, b) {
            return None;
        }
        let (typed, label) =
            (Quote(group.entries[a].value.text()), group.slots[b].label().unwrap_or("a field"));
        self.differences.add(group.node, || {
            format!("{typed} stands for {}, which is not compared", Quote(label))
        });
        Some(Revision::text("_"))
    }

    /// Breaks with a new text if the entries are not worth mending.
    fn begin(
        &mut self,
        group: &Group<'a>,
        node: Node<'a>,
    ) -> Result<ControlFlow<Revision, Box<GroupEdit>>> {
        let (walk, pairs) = (self.walk, self.walk.likely_pairs(group, true));
        let keyed = match (group.entries.first(), group.slots.first()) {
            (Some(entry), Some(&Slot { key: Key::Variant(name), .. })) => entry.key.zip(Some(name)),
            _ => None,
        };
        let wrong = group.head.or(keyed.filter(|(typed, _)| !walk.is_any(*typed)));
        let wrong = wrong.filter(|&(typed, name)| !walk.is_named(typed, name));
        let name = wrong.map(|(typed, name)| self.renamed(typed, name));
        let has_its_form = self.has_its_form(group, &pairs) && !self.is_unrelated(group, &pairs);
        let (item, count) = (group.part.item, group.entries.len());
        let holds = |a| walk.holds(group, &pairs, a);
        let is_strange = !has_its_form || name.is_some() || !(0..count).any(holds);
        let rewrapped = is_strange.then(|| self.rewrapped(item, node)).flatten();
        if name.is_none() && (!has_its_form || rewrapped.is_some()) {
            self.differences.add(node, || diff::contrast(item, node));
            self.weakens |= super::is_error(node);
        }
        let is_kept = |(typed, name)| self.is_kept(group, &pairs, typed, name);
        Ok(match rewrapped {
            Some(whole) => ControlFlow::Break(whole),
            None if !has_its_form || !wrong.is_none_or(is_kept) => {
                ControlFlow::Break(self.replaced(item, node)?)
            }
            None => ControlFlow::Continue(Box::new(GroupEdit {
                pairs,
                name,
                values: vec![None; count],
            })),
        })
    }

    /// Whether the entries after a wrong name are worth keeping.
    fn is_kept(&self, group: &Group<'a>, pairs: &Pairs, typed: Item, name: Node) -> bool {
        let variants = self.walk.variants(name);
        let typed = typed.name().and_then(Item::string).unwrap_or_default();
        let is_renamed =
            !variants.is_empty() && spelling::meaning(&typed, variants) == Meaning::Unknown;
        let is_stated = |a: usize| !self.walk.is_any(group.entries[a].value);
        let holds = |a| is_stated(a) && self.walk.holds(group, pairs, a);
        let is_related = || is_renamed || group.has_labels() || (0..group.entries.len()).any(holds);
        group.is_paired(pairs) || !group.slots.is_empty() && is_related()
    }

    /// Whether the fields are too few or too many, and none is right. Then they are another type's.
    fn is_unrelated(&self, group: &Group<'a>, pairs: &Pairs) -> bool {
        let is_right = |a: usize| {
            let is_named = |b| group.entries[a].key.is_some() && self.walk.key_fits(group, a, b);
            pairs.left[a].is_some_and(|b| is_named(b) || self.walk.value_fits(group, a, b))
        };
        let is_plain = group.kind == GroupKind::Fields && group.head.is_none() && !group.is_bare;
        let is_closed = !group.is_open() && !group.entries.is_empty();
        is_plain && is_closed && !group.is_paired(pairs) && !(0..group.entries.len()).any(is_right)
    }

    /// Whether the brackets and the labels are of a kind that the node can have.
    fn has_its_form(&self, group: &Group<'a>, pairs: &Pairs) -> bool {
        let has_braces = !group.is_bare && group.part.item.bracket() == Some(b'{');
        let lacks_keys = group.slots.first().is_some_and(|slot| matches!(slot.key, Key::None));
        let is_misfit =
            |a: usize| match pairs.left[a].map(|b| (group.value(a, b), group.slots[b].node)) {
                Some((part, Some(node))) if part.place == Place::Payload => {
                    matches!(self.walk.step(part, node), Step::Differs)
                }
                partner => partner.is_none() && group.is_bare,
            };
        !(lacks_keys && (group.has_labels() || has_braces && group.kind != GroupKind::Set))
            && !(0..group.entries.len()).any(is_misfit)
    }

    pub(super) fn is_missed(&self, group: &Group, slot: Slot) -> bool {
        !group.is_open()
            && !slot.is_optional
            && slot.node.is_some_and(|it| !self.is_read_as_same(it))
    }

    /// Lists the entries that have no partner, or one by another name or elsewhere.
    fn list_lone(&mut self, group: &Group<'a>, pairs: &Pairs) {
        let (node, count, all) = (group.node, group.entries.len(), group.places().len());
        let is_ordered = matches!(group.kind, GroupKind::Fields | GroupKind::List);
        if is_ordered && !pairs.left.iter().take(group.positional().1).flatten().is_sorted() {
            self.differences.add(node, || "the order differs".to_owned());
        }
        if group.kind == GroupKind::List && (count > all || count < all && !group.is_open()) {
            let least = if group.is_open() { "at least " } else { "" };
            let [count, all] = [count, all].map(diff::items);
            return self.differences.add(node, || format!("expected {least}{count}, found {all}"));
        }
        let by_position = self.walk.pairs(group, 0).left;
        for (a, entry) in group.entries.iter().enumerate() {
            let (partner, value) = (pairs.left[a], entry.value);
            let slot = partner.map(|b| group.slots[b]);
            let is_right = match (entry.key, partner) {
                (_, None) => false,
                (Some(_), Some(b)) => self.is_key_right(group, a, b),
                (None, Some(b)) => by_position[a] == partner || group.slots[b].label().is_none(),
            };
            let describe = || match (entry.key, slot.and_then(Slot::label)) {
                (Some(key), _) => missing(key, group, slot),
                (None, None) => format!("expected {}, found nothing", diff::typed(value, None)),
                (None, Some(label)) => {
                    format!("{} is not in the position of {}", Quote(value.text()), Quote(label))
                }
            };
            if !is_right {
                self.differences.add(node, describe);
            }
        }
    }

    pub(super) fn is_key_right(&self, group: &Group<'a>, a: usize, b: usize) -> bool {
        self.walk.key_fits(group, a, b)
            || group.slots[b].node.is_some_and(|it| self.is_read_as_same(it))
    }

    pub(super) fn list_missed(&mut self, node: Node) {
        self.differences
            .add(node, || format!("expected nothing, found {}", diff::summary(Some(node))));
    }
}

/// `likely` is the slot that seems to have taken its place.
#[inline]
fn missing(key: Item, group: &Group, likely: Option<Slot>) -> String {
    let typed = key.string().unwrap_or(key.text().into());
    let names = Vec::from_iter(group.slots.iter().filter_map(|slot| slot.name()));
    let nearest = spelling::nearest(&typed, names.iter().map(|name| &**name));
    match (nearest, likely.and_then(Slot::name).filter(|it| !it.is_empty())) {
        (Some(name), _) if name == typed => format!("{} is given twice", Quote(name)),
        (None, Some(other)) => format!("{} is missing; found {}", Quote(&typed), Quote(&other)),
        _ => format!("{} is missing{}", Quote(&typed), did_you_mean(nearest)),
    }
}
