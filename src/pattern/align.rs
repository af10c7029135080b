//! Finds the part of a value that each part of a pattern is about.
//!
//! All of this is a guess from the look of the tokens. It decides what a wildcard is filled with
//! and what a rewrite touches, but never by itself that a pattern matches.

mod look;

use std::collections::{HashMap, HashSet};

use self::look::leaves_out_only_blanks;
use super::compare::Comparison;
use super::target::{Shape, Target};
use super::trace::{Field, Part, Plan, Step};
use crate::lexer::number;
use crate::pairing::{self, Fits, Pairs};
use crate::tree::{Node, Role};
use crate::value::Number;
use crate::{spelling, type_name};

#[derive(Clone, Copy)]
pub(super) struct Aligner<'a> {
    pub text: &'a str,
    pub comparison: Comparison<'a>,
}

impl Aligner<'_> {
    #[inline]
    pub fn plan(&self, part: &Part, target: Target, depth: usize, plan: &mut Plan) {
        if let Some(pairs) = self.pairs(part, target) {
            let leaders = part.children.iter().filter(|it| !matches!(it.step, Step::Value));
            plan.extend(leaders.map(|child| (child.position, depth + 1)).zip(pairs.left));
        }
        for (child, inner) in part.children.iter().zip(self.counterparts(part, target)) {
            inner.into_iter().for_each(|inner| self.plan(child, inner, depth + 1, plan));
        }
    }

    /// Whether each item and key near a wildcard looks like its counterpart. If not, the type may
    /// have put them in another order.
    #[inline]
    pub fn is_sure(&self, part: &Part, target: Target) -> bool {
        let is_sure = |(child, inner): (&Part, Option<Target>)| match (&child.step, inner) {
            (Step::Item, Some(inner)) if target.is_list() => self.fits(child, inner),
            (Step::Key, Some(inner)) => self.fits(child, inner),
            (Step::Read(_), _) | (Step::Named(..), None) => true,
            (_, inner) => inner.is_some_and(|inner| self.is_sure(child, inner)),
        };
        !part.is_open || part.children.iter().zip(self.counterparts(part, target)).all(is_sure)
    }

    /// One for each child.
    #[inline]
    pub fn counterparts<'t>(&self, part: &Part, target: Target<'t>) -> Vec<Option<Target<'t>>> {
        let Some(Pairs { left, .. }) = self.pairs(part, target) else {
            return part.children.iter().map(|child| follow(&child.step, target)).collect();
        };
        if let Step::Key = part.children[0].step {
            let entries = target.entries();
            let both = |at: Option<usize>| [at.map(|at| entries[at].0), at.map(|at| entries[at].1)];
            return left.into_iter().flat_map(both).take(part.children.len()).collect();
        }
        let items = choices(part, target);
        left.into_iter().map(|at| at.map(|at| items[at])).collect()
    }

    /// `None` unless there is a choice. Parts that fit nothing are paired with what is left.
    #[inline]
    fn pairs(&self, part: &Part, target: Target) -> Option<Pairs> {
        let children = &part.children;
        match children.first()?.step {
            Step::Key => {
                let entries = target.entries();
                let mut pairs = self.fitting_entries(children, &entries);
                let keys: Vec<&Part> = children.iter().step_by(2).collect();
                let targets: Vec<Target> = entries.iter().map(|(key, _)| *key).collect();
                self.match_rest(&mut pairs, &keys, &targets, &|a, b| {
                    self.fits(keys[a], targets[b])
                });
                if part.rest.is_none() {
                    pair_leftovers(&mut pairs, &|_, b| targets[b].label().is_none());
                }
                Some(pairs)
            }
            Step::Item if !target.is_set() => Some(self.in_list(part, target)),
            Step::Item | Step::Read(_) => {
                let items = choices(part, target);
                let mut pairs = self.fitting_items(children, &items);
                if part.rest.is_none() {
                    pair_leftovers(&mut pairs, &|a, b| is_choice(&children[a].step, items[b].node));
                }
                Some(pairs)
            }
            _ => None,
        }
    }

    #[inline]
    fn in_list(&self, part: &Part, target: Target) -> Pairs {
        let (children, items) = (&part.children, target.items());
        let by_position = by_position(part, items.len());
        if part.rest.is_some() || !target.is_list() {
            return by_position;
        }
        let fits = |a: usize, b: usize| self.fits(&children[a], items[b]);
        let mut shifted = pairing::in_order(children.len(), items.len(), &fits);
        shifted.close_gaps();
        let cost = |pairs: &Pairs| {
            let of_child = |(a, partner): (usize, &Option<usize>)| match *partner {
                Some(b) => usize::from(!fits(a, b)),
                None => 1 + usize::from(children[a].is_open),
            };
            pairs.left.iter().enumerate().map(of_child).sum::<usize>() + pairs.lone_right().len()
        };
        let has_same_length = usize::from(children.len() == items.len());
        if cost(&shifted) + has_same_length <= cost(&by_position) { shifted } else { by_position }
    }

    #[inline]
    fn fitting_items(&self, children: &[Part], items: &[Target]) -> Pairs {
        let mut pairs = Pairs::new(children.len(), items.len());
        let fits = |a: usize, b: usize| {
            is_choice(&children[a].step, items[b].node) && self.fits(&children[a], items[b])
        };
        match children.first().map(|child| &child.step) {
            Some(Step::Item) => {
                let fits_well = |a: usize, b: usize| {
                    fits(a, b) && leaves_out_only_blanks(&children[a], items[b])
                };
                self.match_rest(&mut pairs, &Vec::from_iter(children), items, &fits_well);
                self.match_rest(&mut pairs, &Vec::from_iter(children), items, &fits)
            }
            _ => pairing::match_rest(&mut pairs, &|_| (0..items.len()).collect(), &fits),
        }
        pairs
    }

    /// Only a wildcard in a key leaves a choice that the value has to settle.
    #[inline]
    fn fitting_entries(&self, children: &[Part], entries: &[(Target, Target)]) -> Pairs {
        let keys: Vec<&Part> = children.iter().step_by(2).collect();
        let targets: Vec<Target> = entries.iter().map(|(key, _)| *key).collect();
        let mut pairs = Pairs::new(keys.len(), entries.len());
        let value_fits = |a: usize, b: usize| {
            children.get(2 * a + 1).is_some_and(|it| self.fits(it, entries[b].1))
        };
        let fits = |a: usize, b: usize| {
            self.fits(keys[a], targets[b]) && (!keys[a].is_open || value_fits(a, b))
        };
        self.match_rest(&mut pairs, &keys, &targets, &fits);
        pairs
    }

    /// Looks each part up by its rarest token, so that large sets do not take quadratic time.
    #[inline]
    fn match_rest(&self, pairs: &mut Pairs, parts: &[&Part], targets: &[Target], fits: Fits) {
        let mut holders = HashMap::<String, Vec<usize>>::new();
        for (at, target) in targets.iter().enumerate() {
            let inner = target.node.ids().map(|id| Target::from(target.node.tree().node(id)));
            let all = inner.take_while(|_| target.is_whole()).chain([*target]);
            for word in all.filter_map(|it| word_of(it.shape())).collect::<HashSet<_>>() {
                holders.entry(word).or_default().push(at);
            }
        }
        let (everything, is_large) =
            (Vec::from_iter(0..targets.len()), targets.len() > pairing::MOST_SEARCHED);
        let rarest = |part: &&Part| {
            let mut words = Vec::new();
            self.words(part, &mut words);
            let rarest =
                words.iter().filter_map(|word| holders.get(word)).min_by_key(|all| all.len());
            rarest.or((words.is_empty() || !is_large).then_some(&everything))
        };
        let rarest = Vec::from_iter(parts.iter().map(rarest));
        let candidates = |a: usize| rarest[a].cloned().unwrap_or_default();
        pairing::match_rest(pairs, &candidates, fits);
    }

    #[inline]
    fn words(&self, part: &Part, words: &mut Vec<String>) {
        if let Some(value) = part.hooked.as_ref().filter(|_| !part.is_open) {
            words.extend(value.as_number().map(|number| Shape::Number(*number)).and_then(word_of));
            words.extend(value.as_str().map(Shape::Text).and_then(word_of));
        } else if part.children.is_empty() && part.wildcard.is_none() {
            let Some(head) = self.head(part) else { return };
            let number = number::untyped(&head).ok().map(|it| Shape::Number(Number(it)));
            words.extend(word_of(number.unwrap_or(Shape::Text(&head))));
        }
        for child in part.children.iter().filter(|_| part.hooked.is_none()) {
            self.words(child, words);
        }
    }
}

/// Where a step leads that leaves no choice.
#[inline]
pub(super) fn follow<'t>(step: &Step, target: Target<'t>) -> Option<Target<'t>> {
    match step {
        Step::Same => Some(target),
        Step::InSome => target.in_some(),
        Step::InNewtype => Some(target.in_newtype()),
        Step::Payload(name) => (target.shape() == Shape::Variant(name)).then(|| target.payload()),
        Step::Unnamed(index) => target.payload().items().get(*index).copied(),
        Step::Named(Field { index, names, all }, _) => {
            let fields = target.payload().entries();
            let is_called = |key: Target, names: &[&str]| matches!(key.shape(), Shape::Text(label) if names.contains(&label));
            let named = fields.iter().find(|(key, _)| is_called(*key, names));
            // It may be renamed for writing alone.
            let in_its_place = || {
                fields
                    .get(*index)
                    .filter(|(key, _)| all.len() == fields.len() && !is_called(*key, all))
            };
            named.or_else(in_its_place).map(|(_, value)| *value)
        }
        Step::Item | Step::Key | Step::Value | Step::Read(_) => None,
    }
}

/// The name of the variant, if the target is of a tagged enum.
#[inline]
pub(super) fn tag<'t>(target: Target<'t>) -> Option<&'t str> {
    let first = target.plain().node.fields().next()?.value;
    match Target::from(first).shape() {
        Shape::Text(name) if first.role() == Role::Name => Some(name),
        _ => None,
    }
}

/// What the children of `part` may be about.
#[inline]
fn choices<'t>(part: &Part, target: Target<'t>) -> Vec<Target<'t>> {
    match part.children.first().map(|child| &child.step) {
        Some(Step::Read(_)) => within(target).collect(),
        _ => target.items(),
    }
}

/// A hook may put an item anywhere in its value, but mostly near the top.
#[inline]
pub(super) fn within(target: Target) -> impl Iterator<Item = Target> {
    const MOST_CHOICES: usize = 256;
    let mut nodes = vec![target.node];
    let mut next = 0;
    while let Some(node) = nodes.get(next).copied().filter(|_| nodes.len() < MOST_CHOICES) {
        nodes.extend(node.children().filter(|it| !Target::from(*it).is_hidden()));
        next += 1;
    }
    nodes.into_iter().skip(1).map(Target::from)
}

#[inline]
pub(super) fn is_choice(step: &Step, node: Node) -> bool {
    match step {
        Step::Read(Some(name)) => {
            type_name::innermost(name) == type_name::innermost(node.of_type().key().name)
        }
        Step::Read(None) => {
            node.ids().len() == 1
                && matches!(Target::from(node).shape(), Shape::Text(_) | Shape::Number(_))
        }
        _ => true,
    }
}

/// The items after a `..` count from the end.
#[inline]
fn by_position(part: &Part, count: usize) -> Pairs {
    let mut pairs = Pairs::new(part.children.len(), count);
    let spare = count.saturating_sub(part.children.len());
    for a in 0..part.children.len().min(count) {
        let is_after = part.rest.is_some() && a >= part.before_rest;
        pairs.join(a, if is_after { a + spare } else { a });
    }
    pairs
}

#[inline]
fn pair_leftovers(pairs: &mut Pairs, is_allowed: Fits) {
    let mut free = pairs.lone_right();
    free.reverse();
    for a in pairs.lone_left() {
        if let Some(at) = free.iter().rposition(|&b| is_allowed(a, b)) {
            pairs.join(a, free.remove(at));
        }
    }
}

/// What all spellings of a scalar have in common. A float has none, for the sake of the tolerance.
#[inline]
fn word_of(shape: Shape) -> Option<String> {
    match shape {
        Shape::Text(text) | Shape::Variant(text) => Some(spelling::folded(text).collect()),
        Shape::Number(number) if !number.is_f64() => Some(number.to_string()),
        _ => None,
    }
}
