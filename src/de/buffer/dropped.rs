//! Finds the entries that serde drops from its buffer.
//!
//! An entry is dropped if poison in the place of its value changes nothing. Asking that of the whole
//! buffer for each entry would take quadratic time. So the buffer is first cut down to the way to
//! the entry and a little round it, and grows only while the answer is unclear.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::mem::discriminant;

use super::node::{Group, Node, Shape};
use super::{Fault, Outcome, Replay, Root, RootKind};
use crate::cache::digest;
use crate::error::{Cause, Error, Kind, Quote};
use crate::lexer::number::{Integer, Number};
use crate::serde_internals::Expectation;
use crate::spelling;

/// How many nodes stand beside each step of the way at first.
const FIRST_BUDGET: usize = 16;
/// A buffer of this size is cheap to replay whole.
const SMALL: usize = 512;
/// A map of more entries is worth asking whether it takes any key.
const WIDE: usize = 32;
/// Only a list this short may be a tuple whose items have types of their own.
const LONGEST_TUPLE: usize = 16;
/// In a large buffer, the last so many steps to a node are taken to decide its type. Otherwise each
/// node of a tree would be a case of its own.
const DECIDING_STEPS: usize = 4;
const MOST_FAULTS: usize = 8;

/// What earlier searches have shown.
#[derive(Default)]
pub(crate) struct Sound {
    /// Of the maps that have lost no entry.
    signatures: HashSet<u64>,
    /// The labels whose values choose a variant.
    tags: BTreeSet<String>,
    /// The labels that a type has missed, which are therefore not cut away.
    needed: BTreeSet<&'static str>,
}

struct Search<'a, 'de> {
    root: &'a Root<'de>,
    replay: Replay<'a, 'de>,
    sound: &'a mut Sound,
    /// Whether serde drops errors while it reads the buffer as it is.
    drops_errors: bool,
    path: Vec<usize>,
    /// A hash of all outside the root that may decide a type, and one for each step of `path`.
    context: u64,
    steps: Vec<u64>,
    /// For a map and a number of needed labels, the entries that have them.
    needed_entries: HashMap<(*const Node<'de>, usize), Vec<usize>>,
    faults: Vec<Fault>,
}

/// What is done to the node at the end of the way.
#[derive(Clone, Copy)]
enum Edit<'a> {
    Keep,
    Poison,
    /// A field that is known cannot be given twice.
    Twice,
    /// A map with string keys refuses a number beside it, which a struct ignores.
    OddKey,
    /// These labels come first in its map, with poison.
    Offer(&'a [String]),
}

enum Fate {
    Read,
    /// By a type that takes even poison, so nothing can be told of what is inside.
    Opaque,
    Dropped,
}

/// `context` is all outside the root that may decide its type.
pub(crate) fn find_dropped<'de>(
    root: &Root<'de>,
    context: impl Hash,
    sound: &mut Sound,
    replay: Replay<'_, 'de>,
) -> Vec<Fault> {
    if !may_drop(root) {
        return Vec::new();
    }
    let mut base = replay(root.clone());
    let drops_errors = !base.log.is_empty();
    if root.kind == RootKind::Adapted
        && drops_errors
        && replay(root.with(root.node.poisoned())).is_like(&base)
    {
        let hint = "an adapter would drop this error, and skip the item or take a default";
        let error = base.log.pop().map(|logged| logged.error.hint(hint));
        return Vec::from_iter(error.map(|error| root.fault(error, &[], root.node.position)));
    }
    let (path, needed_entries, faults) = (Vec::new(), HashMap::new(), Vec::new());
    let (context, steps) = (digest(context), Vec::new());
    let mut search =
        Search { root, replay, sound, drops_errors, path, context, steps, needed_entries, faults };
    search.visit(&root.node);
    search.faults
}

pub(crate) fn may_drop(root: &Root) -> bool {
    root.kind == RootKind::Adapted || has_doubts(&root.node)
}

fn has_doubts(node: &Node) -> bool {
    (node.key.is_some() && !node.is_typed())
        || is_not_finite(node)
        || node.children().iter().any(has_doubts)
}

fn is_not_finite(node: &Node) -> bool {
    matches!(node.shape, Shape::Number(Number::Float(float)) if !float.is_finite())
}

impl Outcome {
    /// The first error about poison, and what was expected in its place.
    fn poison(&self) -> Option<(usize, &str)> {
        self.log.iter().enumerate().find_map(|(at, logged)| match &logged.cause {
            Cause::Poison { expected } => Some((at, &**expected)),
            _ => None,
        })
    }

    /// Whether it went as `base` did, save that attempts which failed anyway may have met poison.
    fn is_like(&self, base: &Outcome) -> bool {
        let mut pairs = self.log.iter().zip(&base.log);
        self.error.is_none()
            && self.log.len() == base.log.len()
            && pairs
                .all(|(own, base)| own.is_poison() || own.error.message() == base.error.message())
    }

    fn is_worse_than(&self, base: &Outcome) -> bool {
        self.error.is_some() || self.log.len() > base.log.len()
    }
}

impl<'a, 'de> Search<'a, 'de> {
    fn visit(&mut self, node: &'a Node<'de>) {
        if is_not_finite(node) {
            return self.visit_float(node);
        }
        let (children, mut takes_any_key, mut opaque) = (node.children(), false, Vec::new());
        let deciding = if self.root.node.size > SMALL { DECIDING_STEPS } else { usize::MAX };
        let context =
            digest((self.context, &self.steps[self.steps.len().saturating_sub(deciding)..]));
        let mut signature = 0;
        if node.is(Group::Map) {
            // Maps that look alike differ if only one has a flattened `Option` that fails.
            let errors =
                if self.drops_errors { self.run(Edit::Keep, FIRST_BUDGET).log.len() } else { 0 };
            if !self.sound.signatures.contains(&self.signature(node, (context, errors))) {
                let faults = self.faults.len();
                takes_any_key = self.visit_entries(node, &mut opaque);
                if opaque.is_empty() && faults == self.faults.len() {
                    self.sound.signatures.insert(self.signature(node, (context, errors)));
                }
            }
            signature = if takes_any_key { 1 } else { self.signature(node, (0, errors)) };
        }
        for (index, child) in children.iter().enumerate() {
            if self.faults.len() >= MOST_FAULTS || opaque.contains(&index) {
                continue;
            }
            let label = child.label().filter(|_| !takes_any_key);
            let place =
                Some(index).filter(|_| child.key.is_none() && children.len() <= LONGEST_TUPLE);
            self.path.push(index);
            self.steps.push(digest((signature, label, place)));
            self.visit(child);
            self.steps.pop();
            self.path.pop();
        }
    }

    fn signature(&self, map: &Node, context: (u64, usize)) -> u64 {
        map.children().iter().fold(digest(context), |so_far, entry| {
            let tag = entry
                .text()
                .filter(|_| entry.label().is_some_and(|it| self.sound.tags.contains(it)));
            let typed = if let Shape::Typed { tag, .. } = entry.shape { tag } else { None };
            let group = if let Shape::Group(group, _) = entry.shape { Some(group) } else { None };
            digest((so_far, entry.shown_key(), discriminant(&entry.shape), group, tag, typed))
        })
    }

    /// Gives whether the map takes any key. Adds the entries that are not to be looked into.
    fn visit_entries(&mut self, map: &'a Node<'de>, opaque: &mut Vec<usize>) -> bool {
        let mut is_first = true;
        for (index, entry) in map.children().iter().enumerate().filter(|(_, it)| !it.is_typed()) {
            self.path.push(index);
            match self.fate(entry) {
                Fate::Read => {}
                Fate::Opaque => opaque.push(index),
                Fate::Dropped => {
                    let fault = self.describe(map, entry);
                    self.faults.push(fault);
                    opaque.push(index);
                }
            }
            let is_asked =
                std::mem::take(&mut is_first) && map.children().len() > WIDE && !self.drops_errors;
            let takes_any_key = is_asked
                && self.run(Edit::Keep, FIRST_BUDGET).error.is_none()
                && self.run(Edit::OddKey, FIRST_BUDGET).error.is_some();
            self.path.pop();
            if takes_any_key || self.faults.len() >= MOST_FAULTS {
                return takes_any_key;
            }
        }
        false
    }

    fn visit_float(&mut self, float: &Node) {
        let mut budget = FIRST_BUDGET;
        let outcome = loop {
            match self.run(Edit::Poison, budget) {
                outcome if outcome.poison().is_some() || budget >= self.root.node.size => {
                    break outcome;
                }
                _ => budget *= 8,
            }
        };
        if outcome.poison().is_some_and(|(_, it)| Expectation::of(it) == Expectation::JsonValue) {
            self.faults.push(self.root.fault(
                super::not_json(&float.shown()),
                &self.path,
                float.position,
            ));
        }
    }

    fn fate(&mut self, entry: &Node) -> Fate {
        let (size, mut budget) = (self.root.node.size, FIRST_BUDGET);
        loop {
            let needed = self.sound.needed.len();
            let poisoned = self.run(Edit::Poison, budget);
            if poisoned.poison().is_some_and(|(_, it)| Expectation::of(it) == Expectation::Variant)
            {
                self.sound.tags.extend(entry.label().map(str::to_owned));
            }
            let is_met = poisoned.poison().is_some();
            if is_met && poisoned.error.is_some() && poisoned.log.len() == 1 {
                return Fate::Read;
            }
            let base = self.run(Edit::Keep, budget);
            match base.error {
                // The two were cut differently.
                _ if self.sound.needed.len() > needed && budget < size => {}
                None if !poisoned.is_like(&base) => return Fate::Read,
                None if is_met && budget >= size => return Fate::Dropped,
                None if is_met => budget = size,
                None if [Edit::Twice, Edit::OddKey]
                    .iter()
                    .any(|&it| self.run(it, budget).is_worse_than(&base)) =>
                {
                    return Fate::Opaque;
                }
                None if budget >= size => return Fate::Dropped,
                None => budget = size,
                // The type minds the order of the entries.
                Some(_) if budget >= size => return Fate::Read,
                // A variant of an untagged enum has read it. Only the whole could tell which one.
                Some(_) if is_met && size > SMALL => return Fate::Read,
                Some(_) => budget = if is_met { size } else { budget * 8 },
            }
        }
    }

    fn describe(&mut self, map: &Node, entry: &Node) -> Fault {
        let (label, budget) = (entry.shown_key().unwrap_or_default(), self.root.node.size);
        let mut meets =
            |labels: &[String]| self.run(Edit::Offer(labels), budget).poison().map(|(at, _)| at);
        // An attempt that takes any key says nothing about this one.
        let is_telling = meets(&["\0".to_owned()]).is_none();
        let failed_attempt =
            meets(std::slice::from_ref(&label)).filter(|_| is_telling && entry.label().is_some());
        let corrections = if is_telling && failed_attempt.is_none() {
            spelling::corrections(&label)
        } else {
            Vec::new()
        };
        let mut fitting =
            &corrections[..if meets(&corrections).is_some() { corrections.len() } else { 0 }];
        while fitting.len() > 1 {
            let (likelier, rest) = fitting.split_at(fitting.len() / 2);
            fitting = if meets(likelier).is_some() { likelier } else { rest };
        }
        let reason =
            failed_attempt.and_then(|at| self.run(Edit::Keep, budget).log.into_iter().nth(at));
        let (parent, here) = (&self.path[..self.path.len() - 1], entry.key_position());
        let Some(reason) = reason else {
            let error = Error::data(format!("unknown field {}", Quote(&label)));
            let hint = match fitting {
                [name] => format!("did you mean {}?", Quote(name)),
                _ if label == "<<" => "did you mean `(..$name label: value)`?".to_owned(),
                _ => "serde would ignore it: no field or flattened map takes it".to_owned(),
            };
            return self.root.fault(error.hint(hint), parent, here);
        };
        let hint = "serde goes on without what fails: a flattened `Option` is then `None`, and an \
                    untagged enum tries its next variant";
        match map.children().iter().position(|it| reason.cause.is_about(it.unexpected())) {
            Some(index) => {
                let path = [parent, &[index]].concat();
                self.root.fault(reason.error.hint(hint), &path, map.children()[index].position)
            }
            None => {
                let message =
                    format!("{} would be dropped: {}", Quote(&label), reason.error.message());
                self.root.fault(
                    reason.error.reworded(message).with_kind(Kind::Data).hint(hint),
                    parent,
                    here,
                )
            }
        }
    }

    fn run(&mut self, edit: Edit, budget: usize) -> Outcome {
        let path = std::mem::take(&mut self.path);
        let view = self.view(&self.root.node, &path, edit, budget);
        self.path = path;
        let outcome = (self.replay)(self.root.with(view));
        for logged in &outcome.log {
            if let Kind::MissingField(label) = logged.error.kind() {
                self.sound.needed.insert(label);
            }
        }
        outcome
    }

    /// `node`, cut down to `path`. That comes last in each map, so that all else has been read when
    /// poison is met.
    fn view(
        &mut self,
        node: &'a Node<'de>,
        path: &[usize],
        edit: Edit,
        budget: usize,
    ) -> Node<'de> {
        let (Shape::Group(group, children), [index, rest @ ..]) = (&node.shape, path) else {
            return if let Edit::Poison | Edit::Twice = edit {
                node.poisoned()
            } else {
                node.clone()
            };
        };
        let way = self.view(&children[*index], rest, edit, budget);
        let all_fit = node.size - children[*index].size <= budget;
        let mut kept = match group {
            Group::Map => {
                self.entries_beside(node, *index, if all_fit { usize::MAX } else { budget })
            }
            _ if all_fit => {
                let items = [&children[..*index], &[way], &children[index + 1..]].concat();
                return node.with(Shape::Group(*group, items));
            }
            _ => Vec::new(),
        };
        match edit {
            _ if !rest.is_empty() => {}
            Edit::Keep | Edit::Poison => {}
            Edit::Twice => kept.push(way.clone()),
            Edit::OddKey => {
                kept.push(way.poison_for(Shape::Number(Number::Integer(Integer::Unsigned(
                    u64::MAX.into(),
                )))));
            }
            Edit::Offer(labels) => {
                kept.splice(
                    ..0,
                    labels.iter().map(|it| way.poison_for(Shape::Text(it.clone().into()))),
                );
            }
        }
        kept.push(way);
        node.with(Shape::Group(*group, kept))
    }

    /// The entries of `map` other than `index`, as far as the budget goes. Each is whole or absent,
    /// but for a list that is needed.
    fn entries_beside(
        &mut self,
        map: &'a Node<'de>,
        index: usize,
        budget: usize,
    ) -> Vec<Node<'de>> {
        let (entries, needed) = (map.children(), &self.sound.needed);
        let is_needed =
            |at: &usize| entries[*at].label().is_some_and(|label| needed.contains(label));
        let mut room = budget;
        let fits =
            |at: &usize| room.checked_sub(entries[*at].size).map(|left| room = left).is_some();
        let others =
            (0..entries.len().min(budget)).filter(|at| *at != index && !is_needed(at)).filter(fits);
        let mut kept: Vec<usize> = others.collect();
        let find_needed = || (0..entries.len()).filter(is_needed).collect();
        kept.extend(&*self.needed_entries.entry((map, needed.len())).or_insert_with(find_needed));
        kept.sort_unstable();
        let cut = |entry: &Node<'de>| match entry.children() {
            _ if entry.size <= budget => Some(entry.clone()),
            [first, ..] if entry.is(Group::List) && first.size <= budget => {
                Some(entry.with(Shape::Group(Group::List, vec![first.clone()])))
            }
            _ => None,
        };
        kept.into_iter().filter(|&at| at != index).filter_map(|at| cut(&entries[at])).collect()
    }
}
