//! The entries of a pattern's group, beside the parts of the value that they may be about.

use std::borrow::Cow;

use super::source::Mark;
use super::step::name_of;
use super::walk::{Mask, Part, Place, Walk};
use crate::cst::{self, Item, Items};
use crate::interned::Names;
use crate::pairing::Pairs;
use crate::spelling;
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
    pub fn with_only_slot(mut self, node: Node<'a>) -> Self {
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
