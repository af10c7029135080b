//! Goes through a pattern and a value together.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::BuildHasherDefault;

use super::debug::is_printed_as;
use super::group::{Group, is_set, opens};
use super::hooks::HookVerdict;
use super::source::{Mark, Pattern};
use crate::cst::{self, Item};
use crate::interned::Names;
use crate::limits::Guard;
use crate::syntax::{Rust, Syntax};
use crate::terse::{Fingerprint, Request, SyntaxView, Terse};
use crate::tree::{Kind, Likeness, Node, Role};

pub(super) struct Walk<'a, S> {
    pub pattern: Pattern<'a>,
    pub terse: &'a Terse,
    pub syntax: RefCell<&'a mut Syntax<S>>,
    pub likeness: Likeness,
    pub guard: Guard,
    /// Whether a field whose default the type has not shown may be left out if it is `None`.
    pub guesses: bool,
    /// Whether the items of a hash set come sorted. A verdict does not depend on that.
    pub sorts: bool,
    pub omits_empty: bool,
    pub has_hooks: bool,
    pub is_too_deep: Cell<bool>,
    /// Chains of nodes that overrides stand for, each with the rest of its chain.
    pub masks: RefCell<Vec<(usize, Mask)>>,
    /// Keeps the time linear where each level asks about all that is inside it.
    verdicts: RefCell<HashMap<Question, bool, BuildHasherDefault<Fingerprint>>>,
}

/// A node, and a part with its item as tokens.
type Question = (usize, usize, usize, Place, Mask, bool);

/// The nodes that an exemplar has no say in, as an index into [`Walk::masks`].
pub(super) type Mask = Option<u32>;

/// An item, with what it depends on of the text round it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub item: Item<'a>,
    pub place: Place,
    pub mask: Mask,
    /// Whether an override has added a `..` to it.
    pub is_open: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Value,
    Key,
    /// The fields of a variant, after `{Name:`.
    Payload,
    /// A hook has passed its whole item on.
    Unhooked,
    /// What `Debug` has printed after its closer is matched apart.
    Head,
}

/// What an item says about a node.
pub(super) enum Step<'a> {
    Same,
    Differs,
    /// The same of a node inside, or of an exemplar's value.
    Inner(Part<'a>, Node<'a>),
    /// A hook or a predicate has judged it.
    Hooked(HookVerdict),
    /// What stands up to its closer, and the text after that.
    Trailed([(Part<'a>, Node<'a>); 2]),
    Group(Box<Group<'a>>),
}

impl<'a> From<Item<'a>> for Part<'a> {
    #[inline]
    fn from(item: Item<'a>) -> Self {
        Part { item, place: Place::Value, mask: None, is_open: false }
    }
}

impl<'a> Part<'a> {
    /// An item inside it.
    #[inline]
    pub fn child(self, item: Item<'a>, place: Place) -> Self {
        Part { item, place, is_open: false, ..self }
    }
}

impl<'a, S> Walk<'a, S> {
    pub fn new(
        pattern: Pattern<'a>,
        terse: &'a Terse,
        syntax: &'a mut Syntax<S>,
        guesses: bool,
    ) -> Self {
        Walk {
            pattern,
            terse,
            likeness: Likeness::Within(syntax.tolerance()),
            guard: Guard::new(syntax.style().limits).for_copy(),
            guesses,
            sorts: true,
            omits_empty: syntax.omits_empty(),
            has_hooks: syntax.has_read_hooks() && !terse.tree.is_debug(),
            syntax: RefCell::new(syntax),
            is_too_deep: Cell::new(false),
            masks: RefCell::default(),
            verdicts: RefCell::default(),
        }
    }

    pub fn matches(&self) -> bool {
        self.fits(self.pattern.item.into(), self.terse.tree.root())
    }

    pub fn fits(&self, part: Part<'a>, node: Node<'a>) -> bool {
        const SMALL: usize = 8;
        let tokens = part.item.tokens();
        let question = (node.id, tokens.start, tokens.end, part.place, part.mask, part.is_open);
        let is_kept = self.has_hooks || node.ids().len() > SMALL;
        let known = if is_kept { self.verdicts.borrow().get(&question).copied() } else { None };
        if let Some(verdict) = known {
            return verdict;
        }
        let verdict = self.has_stack()
            && self.fits_in_order(part, node).unwrap_or_else(|| match self.step(part, node) {
                Step::Same => true,
                Step::Differs => false,
                Step::Inner(part, node) => self.fits(part, node),
                Step::Hooked(hooked) => hooked.is_same,
                Step::Trailed(both) => both.iter().all(|&(part, node)| self.fits(part, node)),
                Step::Group(group) => self.group_fits(&group),
            });
        if is_kept {
            self.verdicts.borrow_mut().insert(question, verdict);
        }
        verdict
    }

    /// Spares a list that is typed item by item the memory of a [`Group`].
    fn fits_in_order(&self, part: Part<'a>, node: Node<'a>) -> Option<bool> {
        let is_plain = !self.has_hooks && part.mask.is_none() && !part.is_open;
        let is_list = node.is_list() && part.item.is_plain(b'[') && !is_set(node);
        if !is_plain || !is_list || node.is_hidden() || node.children().any(Node::is_hidden) {
            return None;
        }
        let is_item = |item: Item| item.kind() != cst::Kind::Colon && item.text() != "..";
        let mut items = Some(part.item.inside()).filter(|items| items.clone().all(is_item))?;
        for child in node.children() {
            let item = items.next_joined(&|name, brackets| opens(name, brackets, node));
            if !item.is_some_and(|item| self.fits(item.into(), child)) {
                return Some(false);
            }
        }
        Some(items.next().is_none())
    }

    pub fn has_stack(&self) -> bool {
        self.is_too_deep.set(self.is_too_deep.get() || !self.guard.allows(0));
        !self.is_too_deep.get()
    }

    pub fn step(&self, part: Part<'a>, node: Node<'a>) -> Step<'a> {
        match self.pattern.mark(part.item) {
            Some(Mark::Any) => return Step::Same,
            _ if self.is_masked(part.mask, node) => return Step::Same,
            _ if is_printed_as(part.item, node) => return Step::Same,
            Some(_) => return Step::Differs,
            None if node.role() == Role::Hidden => return Step::Same,
            None => {}
        }
        if !self.pattern.definitions.is_empty() {
            let is_use = part.item.text().starts_with('$');
            if let Some(item) = part.item.definition(self.pattern.definitions).filter(|_| is_use) {
                return Step::Inner(Part { item, ..part }, node);
            }
            if let Some(group) = self.overrides(part, node) {
                return Step::Group(Box::new(group));
            }
        }
        let hooked = match self.pattern.rust(part.item) {
            Some((Rust::Predicate(predicate), _)) => Some(HookVerdict::tested(predicate, node)),
            Some((Rust::Value(value), true)) if *value == node.to_value() => return Step::Same,
            Some((_, false)) if node.is_hidden() => return Step::Same,
            Some(_) => None,
            None => self.has_hooks.then(|| self.hooked(part, node)).flatten(),
        };
        match hooked {
            Some(hooked) => Step::Hooked(hooked),
            None if node.tree().is_debug() => self.debug_step(part, node).unwrap_or(Step::Differs),
            None => self.default_step(part, node).unwrap_or(Step::Differs),
        }
    }

    /// Those of the enum at `node`, if it has told them.
    pub fn variants(&self, node: Node) -> Names {
        self.terse.survey.signature(node).map_or(&[], |it| it.variants)
    }

    pub fn request(&self, node: Node) -> Request {
        self.terse.survey.request(node)
    }

    /// Whether the type reads `node` from serde's buffer, where no hook and no setting applies.
    pub fn is_buffered(&self, node: Node) -> bool {
        let is_untyped = |node| matches!(self.request(node), Request::Any | Request::Tagged);
        is_untyped(node) && node.parent().is_some_and(|it| is_untyped(it) || it.is_flattened())
    }

    /// Whether no other type could stand at `node`. Only then can `5` be a string or a float: it may
    /// mean another variant of an untagged enum.
    pub fn has_one_type(&self, node: Node) -> bool {
        let is_tagged_or_flattened = || {
            let outermost = node.outward().take_while(|it| !self.request(*it).is_typed()).last();
            outermost.is_some_and(|it| {
                self.request(it) == Request::Tagged || it.parent().is_some_and(Node::is_flattened)
            })
        };
        match self.request(node) {
            _ if node.tree().is_debug() => matches!(node.kind(), Kind::F64(_)),
            Request::Unknown => node.is_own(),
            request => request.is_typed() || node.is_own() && is_tagged_or_flattened(),
        }
    }
}
