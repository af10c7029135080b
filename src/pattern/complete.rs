//! Turns a pattern into a text that the type can read, with the nodes that its wildcards stand for.

use std::ops::Range;

use super::group::{Group, GroupKind, Key, Slot};
use super::source::Mark;
use super::walk::{Part, Place, Step, Walk};
use crate::cst::Item;
use crate::pairing::{MOST_SEARCHED, Pairs};
use crate::ser::Style;
use crate::terse::Request;
use crate::tree::{Form, Node, Role};
use crate::value::Value;

#[derive(Default)]
pub(super) struct Draft {
    pub text: String,
    /// By offset.
    pub values: Vec<(usize, Value)>,
    /// The names of variants without fields that are not the actual ones.
    pub names: Vec<Range<usize>>,
}

pub(super) struct Completion<'a> {
    pub draft: Draft,
    /// The nodes that the text says nothing more about.
    pub bound: Vec<Node<'a>>,
    /// Whether it differs in a way that reading cannot show.
    pub is_wrong: bool,
}

struct Completer<'w, 'a, S> {
    walk: &'w Walk<'a, S>,
    /// Whether a part that matches gives way to its node even if it has no wildcard. Then the type
    /// need not be able to read it.
    binds_all: bool,
    /// Its draft has the definitions so far.
    done: Completion<'a>,
    /// The value, or the definition that is being written.
    draft: Draft,
}

impl Draft {
    #[inline]
    fn append(&mut self, more: Draft) {
        let shift = self.text.len();
        self.text += &more.text;
        self.values.extend(more.values.into_iter().map(|(at, value)| (at + shift, value)));
        self.names.extend(more.names.into_iter().map(|it| it.start + shift..it.end + shift));
    }
}

impl<'a, S> Walk<'a, S> {
    /// `None` if a wildcard stands for no part of the value. For `binds_all`, see [`Completer`].
    pub fn completed(&self, binds_all: bool) -> Option<Completion<'a>> {
        let draft = Draft { text: self.pattern.prelude(&|_| true).text, ..Draft::default() };
        let done = Completion { draft, bound: Vec::new(), is_wrong: false };
        let mut completer = Completer { walk: self, binds_all, done, draft: Draft::default() };
        completer.part(self.pattern.item.into(), self.terse.tree.root())?;
        completer.done.draft.append(completer.draft);
        Some(completer.done)
    }
}

/// Each method gives `None` at a wildcard that stands for no part of the value.
impl<'a, S> Completer<'_, 'a, S> {
    fn part(&mut self, part: Part<'a>, node: Node<'a>) -> Option<()> {
        let (walk, item) = (self.walk, part.item);
        let is_hole = walk.pattern.mark(item) == Some(Mark::Hole);
        let fits = walk.fits(part, node);
        let is_rust = walk.pattern.rust(item).is_some();
        self.done.is_wrong |= !fits && (is_hole || is_rust || node.role() == Role::Unlisted);
        let is_open = || part.is_open || walk.pattern.at(item).is_open();
        if fits && !self.binds_all && !is_open() && !walk.pattern.at(item).has_range() {
            return self.typed(item);
        }
        if fits && (self.binds_all || part.mask.is_none() && item.group().is_none()) || is_hole {
            return self.bind(node, part.place);
        }
        match walk.has_stack().then(|| walk.step(part, node))? {
            Step::Inner(part, node) => self.part(part, node),
            Step::Group(group) => self.group(&group),
            _ if fits => self.bind(node, part.place),
            _ if node.role() == Role::Name => self.name(item, node),
            _ => self.typed(item),
        }
    }

    /// A `..` that the walk has not come to stands for nothing.
    fn typed(&mut self, item: Item<'a>) -> Option<()> {
        let (pattern, mut done) = (self.walk.pattern.at(item), item.span().start);
        // A hook would change a Rust value.
        (!self.walk.has_hooks || pattern.binding().is_none()).then_some(())?;
        for mark in pattern.marks() {
            (item.contains(mark) && pattern.mark(mark) == Some(Mark::Rest)).then_some(())?;
            self.draft.text +=
                &item.cst.text[std::mem::replace(&mut done, mark.span().end)..mark.span().start];
        }
        self.draft.text += &item.cst.text[done..item.span().end];
        Some(())
    }

    fn name(&mut self, typed: Item<'a>, actual: Node<'a>) -> Option<()> {
        if self.walk.pattern.mark(typed).is_some() {
            self.done.is_wrong |= !self.walk.is_named(typed, actual);
            self.draft.text += &Value::from(actual.name()).to_string();
            return Some(());
        }
        let end = self.draft.text.len() + typed.text().len();
        let has_no_fields = || actual.parent().is_some_and(|owner| owner.fields().count() == 1);
        let is_tag_alone = || actual.label().is_none() || has_no_fields();
        let is_unit = actual.form().map_or_else(is_tag_alone, |it| it == Form::Unit);
        if is_unit && !self.walk.is_named(typed, actual) {
            self.draft.names.extend(typed.name().map(|last| end - last.text().len()..end));
        }
        self.typed(typed)
    }

    /// Serde's buffer takes the text. Anywhere else, the reader is given the value in its place.
    fn bind(&mut self, node: Node<'a>, place: Place) -> Option<()> {
        self.done.bound.push(node);
        if place == Place::Payload && node.form() != Some(Form::Unit) {
            let is_named = node.form() == Some(Form::Named);
            self.draft.text.push(if is_named { '{' } else { '[' });
            for slot in self.walk.slots(node, None) {
                self.slot(node, slot, true)?;
            }
            self.draft.text.push(if is_named { '}' } else { ']' });
            return Some(());
        }
        self.supply(if place == Place::Payload { Value::Null } else { node.to_value() });
        Some(())
    }

    fn supply(&mut self, value: Value) {
        let limits = self.walk.syntax.borrow().style().limits;
        let text = Style::new().with_limits(limits).to_string(&value);
        self.draft.values.push((self.draft.text.len(), value));
        self.draft.text += text.as_deref().unwrap_or("null");
    }

    /// An entry that the pattern has left out.
    fn slot(&mut self, owner: Node<'a>, slot: Slot<'a>, has_label: bool) -> Option<()> {
        let is_typed = matches!(self.walk.request(owner), Request::Struct | Request::Enum);
        let (is_unread, name) = match slot.key {
            Key::Label(label, names) if names.contains(&label) => (false, Some(label)),
            Key::Label(label, names) => {
                (is_typed && names.is_empty(), Some(*names.first().unwrap_or(&label)))
            }
            _ => (matches!(slot.key, Key::None) && !slot.has_position, None),
        };
        if is_unread || slot.node.is_some_and(Node::is_skipped) {
            self.done.bound.extend(slot.node);
            return Some(());
        }
        self.draft.text.push(' ');
        if let Key::Node(key) = slot.key {
            self.bind(key, Place::Key)?;
            self.draft.text += ": ";
        } else if let Some(name) = name.filter(|_| has_label) {
            self.draft.text += &super::label(name);
        }
        match slot.node.or(slot.twin) {
            Some(node) => self.bind(node, Place::Value)?,
            None => self.supply(Value::Null),
        }
        self.draft.text.push(' ');
        Some(())
    }

    fn group(&mut self, group: &Group<'a>) -> Option<()> {
        enum Element {
            Head,
            Base,
            Rest,
            Blank,
            Key(usize),
            Value(usize),
        }
        let (walk, span) = (self.walk, group.part.item.span());
        let pairs = walk.likely_pairs(group, false);
        if group.is_searched() {
            return self.searched(group, &pairs);
        }
        // The type would merge an entry with one that it is given, and strict reading not see that.
        let (lone, is_set) = (pairs.lone_left(), group.kind == GroupKind::Set);
        let is_collection = is_set || group.kind == GroupKind::Map && !group.node.is_flattened();
        let is_crowded =
            group.entries.len() > group.slots.len() && walk.pattern.at(group.part.item).is_open();
        let is_repeated = |&a: &usize| (0..group.slots.len()).any(|b| walk.value_fits(group, a, b));
        if is_collection && !lone.is_empty() && (self.binds_all || is_crowded)
            || is_set && lone.iter().take(MOST_SEARCHED).any(is_repeated)
        {
            return None;
        }
        let (by_position, (before, count)) = (walk.pairs(group, 0), group.positional());
        if group.kind == GroupKind::Fields && by_position.left[before..count].contains(&None) {
            return None;
        }
        let head = group.head.map(|(typed, _)| {
            if typed.group().is_some() { typed.name().unwrap_or(typed) } else { typed }
        });
        let mut elements = Vec::from_iter(head.map(|it| (it.span(), Element::Head)));
        elements.extend(group.base.map(|(typed, _)| (typed.span(), Element::Base)));
        elements.extend(group.rests.iter().map(|(typed, _)| (typed.span(), Element::Blank)));
        // Of two entries for one key the later wins, and that has to be the typed one.
        let first = group.entries.first().filter(|_| group.kind == GroupKind::Map);
        let first = first.map(|it| it.whole()).or(group.rests.first().map(|it| it.0));
        let at = first.map_or(span.end - 1, |it| it.span().start);
        elements.extend((!group.is_bare).then_some((at..at, Element::Rest)));
        for (a, entry) in group.entries.iter().enumerate() {
            elements.extend(entry.key.map(|key| (key.span(), Element::Key(a))));
            elements.push((entry.value.span(), Element::Value(a)));
        }
        elements.sort_by_key(|(span, _)| (span.start, span.end));
        let (text, mut done) = (group.part.item.cst.text, span.start);
        for (span, element) in elements {
            self.draft.text += &text[std::mem::replace(&mut done, span.end)..span.start];
            match element {
                Element::Head => self.name(head?, group.head?.1)?,
                Element::Base => self.base(group.base?.1, group.node)?,
                Element::Rest => self.rest(group, pairs.lone_right())?,
                Element::Blank => {}
                Element::Key(a) => self.key(group, group.entries[a].key?, pairs.left[a])?,
                Element::Value(a) => self.value(group, a, pairs.left[a])?,
            }
        }
        self.draft.text += &text[done..span.end];
        Some(())
    }

    /// The list in the order of its items.
    fn searched(&mut self, group: &Group<'a>, pairs: &Pairs) -> Option<()> {
        group.is_paired(pairs).then_some(())?;
        self.draft.text.push('[');
        for (b, partner) in pairs.right.iter().enumerate() {
            match *partner {
                Some(a) => self.value(group, a, Some(b))?,
                None => self.slot(group.node, group.slots[b], false)?,
            }
            self.draft.text.push(' ');
        }
        self.draft.text.push(']');
        Some(())
    }

    fn key(&mut self, group: &Group<'a>, typed: Item<'a>, partner: Option<usize>) -> Option<()> {
        match partner.map(|b| group.slots[b].key) {
            Some(Key::Node(key)) => self.part(group.part.child(typed, Place::Key), key)?,
            Some(Key::Variant(node)) => self.name(typed, node)?,
            Some(Key::Label(label, _)) if self.walk.is_any(typed) => {
                self.draft.text += &Value::from(label).to_string()
            }
            _ => self.typed(typed)?,
        }
        Some(())
    }

    fn value(&mut self, group: &Group<'a>, a: usize, partner: Option<usize>) -> Option<()> {
        let entry = group.entries[a];
        let (is_open, is_any) =
            (self.walk.pattern.at(entry.value).is_open(), self.walk.is_any(entry.value));
        match partner.map(|b| (b, group.slots[b].written().or(group.slots[b].twin))) {
            Some((b, _)) if group.checked(a, b).is_none() && !is_open => self.typed(entry.value)?,
            Some((b, Some(node))) => self.part(group.value(a, b), node)?,
            Some(_) if is_any => self.supply(Value::Null),
            // Under `flatten`, `skip_serializing_if` leaves no trace, and is mostly for `None`.
            None if is_any && group.node.is_map() && entry.key.is_some() => {
                self.draft.text += "null"
            }
            _ => self.typed(entry.value)?,
        }
        Some(())
    }

    /// What `..` stands for, and hidden fields, which serde's buffer does not fill.
    fn rest(&mut self, group: &Group<'a>, lone: Vec<usize>) -> Option<()> {
        let is_tag = group.head.is_some_and(|(_, name)| name.form().is_none());
        let is_shorthand = is_tag && group.inner_head().is_some();
        let has_labels = !is_shorthand || group.has_labels();
        let adds_hidden = self.binds_all && has_labels && group.base.is_none();
        for slot in lone.into_iter().map(|b| group.slots[b]) {
            let is_hidden = slot.node.is_some_and(Node::is_hidden) && slot.label().is_some();
            // The text may be about it by the name that it is read by.
            let is_twin =
                |other: &Slot| other.twin.zip(slot.node).is_some_and(|(a, b)| a.id == b.id);
            let is_stated = slot.label().is_some()
                && group.kind == GroupKind::Fields
                && group.slots.iter().any(is_twin);
            if group.is_open() && !is_stated || adds_hidden && is_hidden {
                self.slot(group.node, slot, has_labels)?;
            }
        }
        Some(())
    }

    /// Each use of an exemplar has other nodes, so it gets a definition of its own.
    fn base(&mut self, base: Part<'a>, node: Node<'a>) -> Option<()> {
        let (outer, binds_all) =
            (std::mem::take(&mut self.draft), std::mem::take(&mut self.binds_all));
        self.part(base, node)?;
        let value = std::mem::replace(&mut self.draft, outer);
        let name = format!("$_completed_{}", self.done.draft.text.len());
        self.done.draft.text += &format!("{name} = ");
        self.done.draft.append(value);
        self.done.draft.text.push('\n');
        self.draft.text += &format!("..{name}");
        self.binds_all = binds_all;
        Some(())
    }
}
