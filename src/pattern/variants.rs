//! The group of a variant, in each of serde's ways to write one.

use super::group::{Entry, Group, GroupKind, Key, Slot};
use super::source::Mark;
use super::step::{has_own_label, name_of};
use super::walk::{Part, Place, Walk};
use crate::cst::{self, Item};
use crate::serde_internals::is_adjacent_content;
use crate::terse::Request;
use crate::tree::{Form, Kind, Node};

impl<'a, S> Walk<'a, S> {
    /// `{Name: payload}`.
    pub fn keyed_variant(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        let group =
            self.split(part, node, part.item.inside()).filter(|_| !part.item.is_plain(b'['))?;
        let payload = if node.form() == Some(Form::Newtype) { node.content() } else { node };
        Some(Group { slots: vec![Slot::new(payload, Key::Variant(node))], ..group })
    }

    /// A name and then the children of `node`. `name` is `node` itself, its tag, or its only key.
    pub fn named(&self, part: Part<'a>, node: Node<'a>, name: Node<'a>) -> Option<Group<'a>> {
        let (item, mut items) = (part.item, part.item.inside());
        let is_rest = |it: &Item| self.pattern.mark(*it) == Some(Mark::Rest);
        let early_rest = items.peek().filter(|it| is_rest(it) && item.kind() == cst::Kind::Open);
        let typed =
            if item.kind() == cst::Kind::Open { items.find(|it| !is_rest(it))? } else { item };
        let mut group = self.split(part, node, items)?;
        group.rests.extend(early_rest.map(|rest| (rest, group.entries.len())));
        (group.head, group.is_bare) = (Some((typed, name)), item.group().is_none());
        self.fill(&mut group, node);
        Some(group)
    }

    /// The same, where the payload's fields may follow the name.
    pub fn variant(&self, part: Part<'a>, node: Node<'a>, name: Node<'a>) -> Option<Group<'a>> {
        let mut group = self.named(part, node, name)?;
        let payload = match (node.kind(), name.form()) {
            (Kind::Variant { form, .. }, _) => (*form == Form::Newtype).then(|| node.content()),
            (_, Some(_)) => node.children().nth(1),
            _ if self.tag(node).is_some() => None,
            _ => node.entries().find(|(key, _)| key.id == name.id).map(|(_, value)| value),
        };
        group.slots.retain(|slot| slot.node.is_none_or(|it| it.id != name.id));
        let Some(payload) = payload else {
            if self.has_whole_payload(&group) {
                group = group.with_only_slot(node);
            }
            return Some(self.held_struct(&group).unwrap_or(group));
        };
        if node.is_map() {
            (group.kind, group.slots) = (GroupKind::Fields, vec![Slot::new(payload, Key::None)]);
        }
        if self.is_spread(&group, payload.plain()) {
            self.fill(&mut group, payload.plain());
        }
        Some(group)
    }

    /// `(name (fields…))`, if that fits an internally tagged variant which holds a struct.
    fn held_struct(&self, group: &Group<'a>) -> Option<Group<'a>> {
        let (node, [Entry { key: None, value }]) = (group.node, &group.entries[..]) else {
            return None;
        };
        let held = node.container().filter(|name| !node.of_type().name().ends_with(name))?;
        let is_held = self.tag(node).is_some() && name_of(*value).is_none_or(|name| name == held);
        let items = value.group().filter(|_| is_held && !value.is_plain(b'['))?.inside();
        let inner = self.split(group.part, node, items).filter(|_| !self.group_fits(group))?;
        Some(Group { head: group.head, slots: group.slots.clone(), ..inner })
            .filter(|inner| self.group_fits(inner))
    }

    /// Without a type, `(Name x)` is `{Name: x}`, unless `x` can be the variant's first field.
    fn has_whole_payload(&self, group: &Group) -> bool {
        let (node, [Entry { key: None, value }]) = (group.node, &group.entries[..]) else {
            return false;
        };
        let is_alone = group.rests.first().is_none_or(|it| it.1 == 0)
            && group.slots.iter().skip(1).any(|it| !it.is_optional);
        let is_payload =
            is_alone && (self.is_any(*value) || value.is_plain(b'[') || value.is_plain(b'{'));
        matches!(node.kind(), Kind::Variant { .. })
            && self.request(node) != Request::Enum
            && (is_payload || has_own_label(*value, node))
    }

    /// Whether the entries after a name are the fields of the variant's one payload.
    fn is_spread(&self, group: &Group<'a>, payload: Node<'a>) -> bool {
        let is_named = payload.form() == Some(Form::Named);
        let has_items = match *payload.kind() {
            Kind::Struct { form: Form::Named, .. } => is_adjacent_content(payload.of_type().name()),
            Kind::Struct { form, .. } => form == Form::Tuple,
            _ => payload.is_list(),
        };
        let is_whole = |item: Item| {
            let is_mark = item.exemplar().is_some() || self.pattern.mark(item).is_some();
            is_mark || item.bracket() == Some(b'[')
        };
        match (group.entries.iter().find_map(|entry| entry.key?.string()), &group.entries[..]) {
            (Some(label), _) => {
                let is_struct = matches!(payload.kind(), Kind::Struct { form: Form::Named, .. });
                let is_own = group.slots.iter().any(|slot| slot.label() == Some(&*label));
                (is_struct || payload.is_map()) && !is_own
            }
            _ if !has_items || self.request(group.node) == Request::Enum => false,
            (_, [only]) if is_named && only.value.bracket().is_some() => {
                let fits = |node| self.fits(group.part.child(only.value, Place::Value), node);
                let mut entries = only.value.entries().filter(|it| it.1.text() != "..");
                let has_entries = only.value.is_plain(b'{')
                    || name_of(only.value).is_none()
                        && entries.next().is_some_and(|it| it.0.is_some());
                !fits(payload) && (!has_entries || payload.children().next().is_some_and(fits))
            }
            (_, [only]) => {
                let has_more = group.has_rest() || payload.children().any(Node::is_hidden);
                has_more && !is_whole(only.value)
            }
            (_, entries) => !entries.is_empty(),
        }
    }
}
