//! Runs a read hook on one item of a pattern.
//!
//! Only the hook knows what the wildcards in its syntax stand for. So parts of the value are tried
//! for them, until the hook makes the value.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

use super::range;
use super::source::{Mark, Pattern, Source};
use super::walk::{Part, Place, Walk};
use crate::cst::{Item, Items};
use crate::error::Error;
use crate::syntax::{Predicate, Wildcards};
use crate::tree::{Difference, Node};
use crate::value::Value;
use crate::{panics, type_name};

pub(super) struct HookVerdict {
    pub is_same: bool,
    /// Why the hook has refused the item.
    pub error: Option<Error>,
}

impl HookVerdict {
    #[inline]
    pub fn tested(predicate: &Predicate, node: Node) -> Self {
        let verdict = predicate.0(node.to_value());
        HookVerdict { is_same: matches!(verdict, Ok(true)), error: verdict.err() }
    }
}

/// An item that the hook has read, and the node that it was given for it.
pub(super) type BoundItem<'a> = (Part<'a>, Node<'a>);

/// One run of a hook.
struct Attempt<'r, 'a> {
    pattern: Pattern<'a>,
    source: &'r Source<'a>,
    node: Node<'a>,
    /// The parts of the value that have a text of one atom.
    leaves: &'r [(Node<'a>, Cow<'a, str>)],
    /// Otherwise only items with wildcards are given a node.
    binds_all: bool,
    /// For each item that is asked about, which of its candidates it gets.
    choices: Vec<usize>,
    /// Each with the number of its candidates.
    bindings: RefCell<Vec<(BoundItem<'a>, usize)>>,
}

const MOST_CANDIDATES: usize = 16;

impl<'a, S> Walk<'a, S> {
    /// `None` if there is no hook, or it declines.
    pub fn hooked(&self, part: Part<'a>, node: Node<'a>) -> Option<HookVerdict> {
        let is_right =
            |all: &[BoundItem<'a>]| all.iter().all(|&(part, node)| self.fits(part, node));
        let (mut found, error) = self.search_bindings(part, node, false, &is_right)?;
        // What looks like a range is one only if the hook cannot read it.
        if error.is_some() && self.pattern.at(part.item).has_range() {
            if range::holds(part.item.text(), node.plain()) {
                return None;
            }
            found = self.search_bindings(part, node, true, &is_right).and_then(|it| it.0);
        }
        Some(HookVerdict { is_same: found.is_some(), error })
    }

    /// Nodes for all the items that the hook reads, from which it makes the value.
    pub fn bindings(&self, part: Part<'a>, node: Node<'a>) -> Option<Vec<BoundItem<'a>>> {
        self.search_bindings(part, node, true, &|_| true)?.0
    }

    fn search_bindings(
        &self,
        part: Part<'a>,
        node: Node<'a>,
        binds_all: bool,
        is_right: &dyn Fn(&[BoundItem<'a>]) -> bool,
    ) -> Option<(Option<Vec<BoundItem<'a>>>, Option<Error>)> {
        const MOST_RUNS: usize = 256;
        let mut types =
            [Some(node.of_type()), self.terse.survey.note(node).visited].into_iter().flatten();
        let hook =
            types.find_map(|it| self.syntax.borrow().read_hook(it)).filter(|_| self.has_hooks)?;
        // Only the default syntax knows what `..` stands for.
        let has_rest =
            part.is_open || part.item.inside().any(|it| self.pattern.mark(it) == Some(Mark::Rest));
        let is_exempt = matches!(part.place, Place::Payload | Place::Unhooked);
        if has_rest || is_exempt || self.pattern.rust(part.item).is_some() || self.is_buffered(node)
        {
            return None;
        }
        let pattern = self.pattern.at(part.item);
        let leaves = node.all().take(MOST_CANDIDATES * 16).filter_map(|it| Some((it, it.atom()?)));
        let (source, leaves) = (&pattern.source(), &Vec::from_iter(leaves.take(MOST_CANDIDATES)));
        let (mut choices, mut is_taken, mut refusal) = (Vec::new(), false, None);
        for _ in 0..MOST_RUNS {
            let bindings = RefCell::default();
            let attempt =
                Rc::new(Attempt { pattern, source, node, leaves, binds_all, choices, bindings });
            let made = panics::tried(|| {
                self.syntax.borrow_mut().run_read_hook(hook, &source.text, attempt.clone())
            });
            let (mut bindings, counts): (Vec<BoundItem>, Vec<usize>) =
                attempt.bindings.take().into_iter().unzip();
            bindings.iter_mut().for_each(|(inner, _)| inner.mask = part.mask);
            let is_masked = |it: &Difference| {
                it.ours.is_some_and(|it| it.outward().any(|it| self.is_masked(part.mask, it)))
            };
            match made {
                Ok(Some(made)) => {
                    let is_same =
                        node.all_differences(made.root(), self.likeness).iter().all(is_masked);
                    if is_same && is_right(&bindings) {
                        return Some((Some(bindings), None));
                    }
                    is_taken = true;
                }
                Ok(None) => {}
                Err(error) => refusal = refusal.or(Some(error)),
            }
            choices = attempt.choices.clone();
            choices.resize(counts.len(), 0);
            let Some(last) = (0..counts.len()).rfind(|&at| choices[at] + 1 < counts[at]) else {
                break;
            };
            choices.truncate(last + 1);
            choices[last] += 1;
        }
        (is_taken || refusal.is_some()).then_some((None, refusal.filter(|_| !is_taken)))
    }
}

impl<'a> Attempt<'_, 'a> {
    #[inline]
    fn item_at(&self, offset: usize) -> Option<Item<'a>> {
        let start = self.source.origin_of(offset..offset)?.start;
        let item = Items::from(self.pattern.item.cst, start).next_as_spaced()?;
        let item = if start == self.pattern.item.span().start { self.pattern.item } else { item };
        (self.binds_all || self.pattern.at(item).is_open()).then_some(item)
    }

    /// Those that no other item has come first, so that the first guess keeps the order.
    #[inline]
    fn bind(&self, item: Item<'a>, candidates: Vec<Node<'a>>) -> Option<Node<'a>> {
        let mut bindings = self.bindings.borrow_mut();
        let is_it = |((part, node), _): &&(BoundItem, usize)| {
            part.item.span() == item.span() && candidates.iter().any(|it| it.id == node.id)
        };
        if let Some(&((_, node), _)) = bindings.iter().find(is_it) {
            return Some(node);
        }
        let is_bound = |node: &&Node| bindings.iter().any(|((_, bound), _)| bound.id == node.id);
        let free = candidates.iter().filter(|it| !is_bound(it));
        let choice = *self.choices.get(bindings.len()).unwrap_or(&0);
        let node = *free.chain(candidates.iter().filter(is_bound)).nth(choice)?;
        let place = if node.id == self.node.id { Place::Unhooked } else { Place::Value };
        bindings.push(((Part { place, ..item.into() }, node), candidates.len()));
        Some(node)
    }
}

impl<'r, 'a> Wildcards<'r> for Attempt<'r, 'a> {
    #[inline]
    fn value(&self, offset: usize, type_name: &str) -> Option<Value> {
        let (item, wanted) = (self.item_at(offset)?, type_name::innermost(type_name));
        let is_whole = item.span() == self.pattern.item.span();
        let (mut candidates, mut ids) = (Vec::new(), self.node.ids());
        ids.start += usize::from(!is_whole);
        while let Some(node) = ids.next().filter(|_| candidates.len() < MOST_CANDIDATES) {
            let node = self.node.tree().node(node);
            if node.of_type().name() == wanted {
                candidates.push(node);
                ids.start = node.ids().end;
            }
        }
        if candidates.is_empty() && item.group().is_none() {
            candidates.extend(self.leaves.iter().map(|leaf| leaf.0));
        }
        self.bind(item, candidates).map(Node::to_value)
    }

    #[inline]
    fn atom(&self, offset: usize) -> Option<&'r str> {
        let is_open = |&item: &Item| {
            self.pattern.mark(item).is_some()
                || self.pattern.rust(item).is_some()
                || range::is_range(item.text())
        };
        let item = self.item_at(offset).filter(is_open)?;
        let node = self.bind(item, self.leaves.iter().map(|leaf| leaf.0).collect())?;
        self.leaves.iter().find(|leaf| leaf.0.id == node.id).map(|leaf| &*leaf.1)
    }
}
