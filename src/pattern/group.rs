//! The entries of a pattern's group, beside the parts of the value that they may be about.

use std::borrow::Cow;

use super::source::Mark;
use super::step::{has_own_label, name_of};
use super::walk::{Mask, Part, Place, Walk};
use crate::cst::{self, Item, Items};
use crate::interned::Names;
use crate::pairing::Pairs;
use crate::serde_internals::is_adjacent_content;
use crate::spelling;
use crate::terse::{Request, is_likely_default};
use crate::tree::{Form, Kind, Node, Order, Role};

pub(super) struct Group<'a> {
    pub part: Part<'a>,
    /// The node that the slots are of.
    pub node: Node<'a>,
    pub kind: GroupKind,
    /// Whether it has no brackets, and so is its own head or its own only entry.
    pub is_bare: bool,
    /// The name of a variant, and the node that has the actual one.
    pub head: Option<(Item<'a>, Node<'a>)>,
    /// The `..$name` of an override, and the value of that exemplar.
    pub base: Option<(Item<'a>, Part<'a>)>,
    pub entries: Vec<Entry<'a>>,
    /// Each `..`, and how many entries stand before it. Only square brackets have several.
    pub rests: Vec<(Item<'a>, usize)>,
    pub slots: Vec<Slot<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GroupKind {
    Fields,
    List,
    Set,
    Map,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub key: Option<Item<'a>>,
    pub value: Item<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    /// `None` for a field that is read and never serialized.
    pub node: Option<Node<'a>>,
    /// For such a field, one that is only serialized and may be the same.
    pub twin: Option<Node<'a>>,
    pub key: Key<'a>,
    pub has_position: bool,
    pub is_optional: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    None,
    /// With the names that the type reads it by, if it has told them.
    Label(&'a str, Names),
    Node(Node<'a>),
    /// The name of this variant, as in `{Name: payload}`.
    Variant(Node<'a>),
    /// The label of the override at this index, and what others override inside its value.
    Path(usize, Mask),
}

impl<'a> Entry<'a> {
    #[inline]
    pub fn whole(self) -> Item<'a> {
        self.key.map_or(self.value, |key| key.through(self.value))
    }
}

impl<'a> Slot<'a> {
    #[inline]
    pub fn new(node: Node<'a>, key: Key<'a>) -> Self {
        let has_position = matches!(key, Key::None);
        Slot { node: Some(node), twin: None, key, has_position, is_optional: false }
    }

    #[inline]
    pub fn label(self) -> Option<&'a str> {
        if let Key::Label(label, _) = self.key { Some(label) } else { None }
    }

    /// Its label, or its key if that is one word.
    #[inline]
    pub fn name(self) -> Option<Cow<'a, str>> {
        if let Key::Node(key) = self.key { key.plain().atom() } else { self.label().map(Cow::from) }
    }

    /// Its node, if there is a text for that.
    #[inline]
    pub fn written(self) -> Option<Node<'a>> {
        self.node.filter(|node| !node.is_skipped())
    }
}

impl<'a> Group<'a> {
    #[inline]
    fn new(part: Part<'a>, node: Node<'a>) -> Self {
        let (is_bare, head, base, entries, rests, slots) = Default::default();
        Group { part, node, kind: GroupKind::Fields, is_bare, head, base, entries, rests, slots }
    }

    #[inline]
    pub fn has_labels(&self) -> bool {
        self.entries.iter().any(|entry| entry.key.is_some())
    }

    #[inline]
    pub fn has_rest(&self) -> bool {
        !self.rests.is_empty()
    }

    /// Its `..` and its `..$name`.
    #[inline]
    pub fn marks(&self) -> impl Iterator<Item = Item<'a>> {
        self.rests.iter().map(|it| it.0).chain(self.base.map(|it| it.0))
    }

    /// How many entries go by position: before the first `..`, and in all.
    #[inline]
    pub fn positional(&self) -> (usize, usize) {
        let count = self.entries.iter().take_while(|entry| entry.key.is_none()).count();
        (self.rests.first().map_or(count, |(_, before)| count.min(*before)), count)
    }

    /// The slots that have a position. In braces there are none.
    #[inline]
    pub fn places(&self) -> Vec<usize> {
        let has_places = self.is_bare || self.part.item.bracket() != Some(b'{');
        (0..self.slots.len()).filter(|&b| has_places && self.slots[b].has_position).collect()
    }

    /// Whether each slot that needs an entry has one.
    #[inline]
    pub fn is_complete(&self, pairs: &Pairs) -> bool {
        let mut all = self.slots.iter().zip(&pairs.right);
        self.is_open() || all.all(|(slot, a)| a.is_some() || slot.is_optional)
    }

    /// Whether each entry also has a slot.
    #[inline]
    pub fn is_paired(&self, pairs: &Pairs) -> bool {
        !pairs.left.contains(&None) && self.is_complete(pairs)
    }

    /// Makes its entries stand for `node` as a whole.
    #[inline]
    fn with_only_slot(mut self, node: Node<'a>) -> Self {
        self.rests.iter_mut().for_each(|rest| rest.1 = self.entries.len());
        Group { slots: vec![Slot::new(node, Key::None)], ..self }
    }

    /// Whether it is a list whose items have to be looked for, so that no type could read it.
    #[inline]
    pub fn is_searched(&self) -> bool {
        if self.kind == GroupKind::Set { !is_set(self.node) } else { self.rests.len() > 1 }
    }

    /// The name, unless it stands before brackets.
    #[inline]
    pub fn inner_head(&self) -> Option<Item<'a>> {
        self.head.map(|(typed, _)| typed).filter(|typed| typed.group().is_none())
    }

    /// Whether slots may be left out, whatever they hold.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.has_rest() || self.part.is_open || self.base.is_some()
    }

    /// The node of the slot at `b`, unless it only takes up the position of the entry at `a`.
    #[inline]
    pub fn checked(&self, a: usize, b: usize) -> Option<Node<'a>> {
        let has_label = self.entries[a].key.is_some();
        self.slots[b].node.filter(|node| has_label || node.role() != Role::Hidden)
    }

    /// The value of the entry at `a`, as it stands for the slot at `b`.
    #[inline]
    pub fn value(&self, a: usize, b: usize) -> Part<'a> {
        let (item, slot) = (self.entries[a].value, self.slots[b]);
        let is_named = self.head.is_some() || matches!(slot.key, Key::Variant(_));
        let is_payload = is_named && slot.node.is_some_and(|it| it.id == self.node.id);
        if let Key::Path(_, mask) = slot.key {
            return Part { mask, ..self.part.child(item, Place::Value) };
        }
        match (is_payload, self.is_bare, self.part.place) {
            (true, ..) => self.part.child(item, Place::Payload),
            (_, true, Place::Key) => self.part,
            (_, true, _) => Part { place: Place::Value, ..self.part },
            _ => self.part.child(item, Place::Value),
        }
    }
}

impl<'a, S> Walk<'a, S> {
    /// The items in the brackets, for the children of `node`.
    pub fn fields(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        let mut group = self.split(part, node, part.item.group()?.inside())?;
        self.fill(&mut group, node);
        Some(group)
    }

    /// The item itself, for the first field of `node`.
    pub fn bare(&self, part: Part<'a>, node: Node<'a>) -> Group<'a> {
        let entries = vec![Entry { key: None, value: part.item }];
        let mut group = Group { is_bare: true, entries, ..Group::new(part, node) };
        self.fill(&mut group, node);
        group
    }

    /// The item in the parentheses, for `node` itself.
    pub fn parenthesised(&self, part: Part<'a>, node: Node<'a>) -> Option<Group<'a>> {
        Some(self.split(part, node, part.item.inside())?.with_only_slot(node))
    }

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

    /// The same in any of serde's ways to write a variant.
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

    /// `None` if a colon has no key or no value.
    pub fn split(&self, part: Part<'a>, node: Node<'a>, mut items: Items<'a>) -> Option<Group<'a>> {
        let mut group = Group::new(part, node);
        while let Some(first) = items.next_joined(&|name, brackets| opens(name, brackets, node)) {
            match self.pattern.mark(first) {
                Some(Mark::Rest) => group.rests.push((first, group.entries.len())),
                _ if first.kind() == cst::Kind::Colon => return None,
                _ if items.take_colon() => {
                    group.entries.push(Entry { key: Some(first), value: items.next_value()? })
                }
                _ => group.entries.push(Entry { key: None, value: first }),
            }
        }
        Some(group)
    }

    pub fn fill(&self, group: &mut Group<'a>, node: Node<'a>) {
        (group.node, group.slots) = (node, self.slots(node, Some(group.part)));
        let is_any_order = || group.part.item.is_plain(b'{') && !group.entries.is_empty();
        group.kind = match *node.kind() {
            _ if is_set(node) => GroupKind::Set,
            Kind::List(..) | Kind::Tuple if is_any_order() => GroupKind::Set,
            Kind::List(..) | Kind::Tuple => GroupKind::List,
            Kind::Map(..) => GroupKind::Map,
            _ => GroupKind::Fields,
        };
    }

    /// Those with a position come in its order.
    pub fn slots(&self, node: Node<'a>, part: Option<Part>) -> Vec<Slot<'a>> {
        let children =
            if self.sorts { node.ordered().collect() } else { Vec::from_iter(node.children()) };
        let mut children = children.into_iter();
        let is_masked = |child| {
            part.is_some_and(|part| self.is_masked(part.mask, child) || self.is_vacant(part, child))
        };
        let field = |index: usize, child: Node<'a>, key| {
            // Serde's buffer knows nothing of a hidden type.
            let keeps_place =
                child.role() == Role::Hidden && (self.is_buffered(child) || node.tag().is_some());
            let has_position = node.form().is_some() && (!child.is_hidden() || keeps_place);
            let is_optional = is_masked(child) || self.may_be_left_out(node, index, child);
            Slot { has_position, is_optional, ..Slot::new(child, key) }
        };
        if let Kind::Map(..) = node.kind() {
            let (mut slots, mut named) = (Vec::new(), 0);
            while let Some((key, value)) = children.next().zip(children.next()) {
                named += usize::from(key.role() == Role::Name);
                slots.push(match key.role() {
                    Role::Name => field(named - 1, value, Key::Label(key.text(), &[])),
                    _ => Slot {
                        is_optional: value.is_hidden() || is_masked(value),
                        ..Slot::new(value, Key::Node(key))
                    },
                });
            }
            return slots;
        }
        if node.form().is_none() {
            let item = |child: Node<'a>| Slot {
                has_position: child.role() != Role::Unlisted,
                is_optional: child.is_hidden(),
                ..Slot::new(child, Key::None)
            };
            return children.map(item).collect();
        }
        let key = |child: Node| child.label().map_or(Key::None, |label| Key::Label(label, &[]));
        let written =
            Vec::from_iter(children.enumerate().map(|(index, it)| field(index, it, key(it))));
        let positions = self.terse.survey.signature(node).map_or(&[][..], |it| &it.positions);
        if positions.is_empty() {
            return written;
        }
        let read = positions.iter().map(|position| {
            let twin = position.twin.and_then(|index| written.get(index)?.node);
            let unwritten =
                Slot { node: None, twin, key: Key::None, has_position: true, is_optional: true };
            let slot =
                position.written.and_then(|index| written.get(index).copied()).unwrap_or(unwritten);
            let label = slot.label().unwrap_or(position.label);
            Slot { key: Key::Label(label, position.aliases), ..slot }
        });
        let is_unread =
            |(index, _): &(usize, _)| positions.iter().all(|it| it.written != Some(*index));
        let unread = written.iter().enumerate().filter(is_unread).map(|(_, &slot)| {
            let is_tag = slot.node.is_some_and(|it| it.role() == Role::Name);
            Slot { has_position: false, is_optional: slot.is_optional || is_tag, ..slot }
        });
        read.chain(unread).collect()
    }

    fn may_be_left_out(&self, owner: Node, index: usize, field: Node) -> bool {
        let is_default = self.terse.survey.holds_default(owner, (index, field), self.omits_empty);
        let is_likely = || self.guesses && is_likely_default(field, self.omits_empty);
        field.is_hidden()
            || field.is_skipped()
            || field.is_unit()
            || is_default.unwrap_or_else(is_likely)
    }
}

/// Whether the order in which its items are typed does not count.
#[inline]
pub(super) fn is_set(node: Node) -> bool {
    let Kind::List(order, type_name) = *node.kind() else { return false };
    order == Order::Hashed
        || type_name.split('<').next().is_some_and(|it| it.ends_with("::BTreeSet"))
}

/// Whether a name opens the brackets after it. The nearest parts of the value tell, or else its look.
#[inline]
pub(super) fn opens(name: Item, brackets: Item, owner: Node) -> bool {
    const NEAREST: usize = 32;
    let typed = name.name().map_or("", Item::text);
    let is_it = |node: &Node| match *node.kind() {
        Kind::Struct { name, .. } => name == typed,
        Kind::Variant { name, .. } => name == typed || spelling::snake_word(name) == typed,
        _ => node.text() == typed && node.role() != Role::Name,
    };
    match owner.all().take(NEAREST).skip(1).find(is_it) {
        Some(node) if name_of(name).is_none() => node.form().is_some_and(|form| form != Form::Unit),
        _ => name.looks_joined(brackets),
    }
}
