//! Finds the entries that serde drops from its buffer.
//!
//! An entry is dropped if poison in the place of its value changes nothing. Asking that of the whole
//! buffer for each entry would take quadratic time. So the buffer is first cut down to the way to
//! the entry and a little round it, and grows only while the answer is unclear.

mod describe;
mod misread;
mod own_tag;
mod view;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::mem::discriminant;

use self::view::Edit;
use super::node::{Data, Group, Node};
use super::{Fault, Replay, Replayed, Root, RootKind};
use crate::cache::digest;
use crate::lexer::number::Number;
use crate::probe::log::Logged;
use crate::serde_internals::Expecting;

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
/// A replay takes time by the square of the depth, so each map on a longer way cannot have its own.
const DEEP: usize = 32;
const MOST_FAULTS: usize = 8;

/// What earlier searches have shown.
#[derive(Default)]
pub(crate) struct VerifiedMaps {
    /// Of the maps that have lost no entry.
    signatures: HashSet<u64>,
    /// The labels whose values choose a variant.
    tags: BTreeSet<String>,
    /// The labels that a type has missed, which are therefore not cut away.
    needed: BTreeSet<&'static str>,
    /// For each context, the variants that a word alone is compared with.
    variants: HashMap<u64, Option<Vec<&'static str>>>,
}

struct Search<'a, 'de> {
    root: &'a Root<'de>,
    replay: Replay<'a, 'de>,
    verified: &'a mut VerifiedMaps,
    text: Option<&'de str>,
    /// Of the buffer as it is, with the errors that serde drops.
    base: Replayed,
    suspects: misread::Suspects,
    /// In a deep buffer: for each item that serde has refused, what it has expected instead.
    refusals: HashMap<String, BTreeSet<String>>,
    path: Vec<usize>,
    /// A hash of all outside the root that may decide a type, and one for each step of `path`.
    context: u64,
    steps: Vec<u64>,
    /// For a map and a number of needed labels, the entries that have them.
    needed_entries: HashMap<(*const Node<'de>, usize), Vec<usize>>,
    faults: Vec<Fault>,
}

enum Fate {
    Read,
    /// By a type that takes even poison, so nothing can be told of what is inside.
    Opaque,
    Dropped,
}

/// `context` is all outside the root that may decide its type. With the `text`, this finds the
/// scalars that are misread too.
pub(crate) fn find_dropped<'de>(
    root: &Root<'de>,
    context: impl Hash,
    text: Option<&'de str>,
    verified: &mut VerifiedMaps,
    replay: Replay<'_, 'de>,
) -> Vec<Fault> {
    let context = digest(context);
    let may_misread = |text| {
        misread::is_possible(root, text, verified.variants.entry(context).or_default(), replay)
    };
    if !may_drop(root) && !text.is_some_and(may_misread) {
        return Vec::new();
    }
    let (mut base, suspects) = misread::survey(root, replay);
    if root.kind == RootKind::Adapted
        && !base.log.is_empty()
        && replay(root.with(root.node.poisoned())).is_like(&base)
    {
        let hint = "an adapter would drop this error, and skip the item or take a default";
        let error = base.log.pop().map(|logged| logged.error.hint(hint));
        return Vec::from_iter(error.map(|error| root.fault(error, &[], root.node.position)));
    }
    let mut refusals = HashMap::<_, BTreeSet<_>>::new();
    for logged in if is_deeper(&root.node, DEEP) { &base.log[..] } else { &[] } {
        if let Some((found, expected)) = logged.mismatch() {
            refusals.entry(found).or_default().insert(expected.to_owned());
        }
    }
    let (path, steps, needed_entries, faults) = Default::default();
    let mut search = Search {
        root,
        replay,
        verified,
        text,
        base,
        suspects,
        refusals,
        path,
        context,
        steps,
        needed_entries,
        faults,
    };
    search.visit(&root.node);
    search.faults
}

pub(crate) fn may_drop(root: &Root) -> bool {
    root.kind == RootKind::Adapted || may_be_dropped(&root.node)
}

fn may_be_dropped(node: &Node) -> bool {
    (node.key.is_some() && !node.is_typed())
        || is_not_finite(node)
        || node.children().iter().any(may_be_dropped)
}

fn is_deeper(node: &Node, levels: usize) -> bool {
    node.size > levels
        && (levels == 0 || node.children().iter().any(|it| is_deeper(it, levels - 1)))
}

fn is_not_finite(node: &Node) -> bool {
    matches!(node.data, Data::Number(Number::Float(float)) if !float.is_finite())
}

impl Replayed {
    /// What was first expected in the place of poison.
    fn poison(&self) -> Option<Expecting<'_>> {
        self.log.iter().find_map(Logged::poison).map(Expecting::of)
    }

    /// Whether it went as `base` did, save that attempts which failed anyway may have met poison.
    fn is_like(&self, base: &Replayed) -> bool {
        let mut pairs = self.log.iter().zip(&base.log);
        self.error.is_none()
            && self.log.len() == base.log.len()
            && pairs.all(|(own, base)| own.is_poison() || own.is_like(base))
    }

    fn is_worse_than(&self, base: &Replayed) -> bool {
        self.error.is_some() || self.log.len() > base.log.len()
    }
}

impl<'a, 'de> Search<'a, 'de> {
    fn visit(&mut self, node: &'a Node<'de>) {
        if is_not_finite(node) {
            return self.visit_float(node);
        }
        let (children, mut takes_any_key, mut opaque) = (node.children(), false, Vec::new());
        let is_deep = is_deeper(node, DEEP.saturating_sub(self.path.len()));
        let deciding =
            if is_deep || self.root.node.size > SMALL { DECIDING_STEPS } else { usize::MAX };
        let context =
            digest((self.context, &self.steps[self.steps.len().saturating_sub(deciding)..]));
        if children.is_empty() && !self.suspects.is_empty() {
            self.visit_suspect(node, context);
        }
        let mut signature = 0;
        if node.is(Group::Map) {
            // Maps that look alike differ if only one has a flattened `Option` that fails.
            let errors = if self.base.log.is_empty() {
                0
            } else if is_deep {
                let refusals = |it: &Node| self.refusals.get(&it.unexpected().to_string());
                digest(Vec::from_iter(children.iter().map(refusals)))
            } else {
                self.run(Edit::Keep, FIRST_BUDGET).log.len() as u64
            };
            if !self.verified.signatures.contains(&self.signature(node, (context, errors))) {
                let faults = self.faults.len();
                takes_any_key = self.visit_entries(node, &mut opaque);
                if opaque.is_empty() && faults == self.faults.len() {
                    self.verified.signatures.insert(self.signature(node, (context, errors)));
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

    fn signature(&self, map: &Node, context: (u64, u64)) -> u64 {
        map.children().iter().fold(digest(context), |so_far, entry| {
            let tag = entry
                .text()
                .filter(|_| entry.label().is_some_and(|it| self.verified.tags.contains(it)));
            let typed = if let Data::Typed { tag, .. } = entry.data { tag } else { None };
            let group = if let Data::Group(group, _) = entry.data { Some(group) } else { None };
            digest((so_far, entry.shown_key(), discriminant(&entry.data), group, tag, typed))
        })
    }

    /// Gives whether the map takes any key. Adds the entries that are not to be looked into.
    fn visit_entries(&mut self, map: &'a Node<'de>, opaque: &mut Vec<usize>) -> bool {
        let (mut is_first, mut has_tag) = (true, false);
        for (index, entry) in map.children().iter().enumerate().filter(|(_, it)| !it.is_typed()) {
            self.path.push(index);
            match self.fate(entry) {
                Fate::Read => {}
                Fate::Opaque => opaque.push(index),
                Fate::Dropped if !has_tag && self.is_own_tag(entry) => {
                    has_tag = true;
                    self.verified.tags.extend(entry.label().map(str::to_owned));
                }
                Fate::Dropped => {
                    let fault = self.describe(map, entry);
                    self.faults.push(fault);
                    opaque.push(index);
                }
            }
            let is_asked = std::mem::take(&mut is_first)
                && map.children().len() > WIDE
                && self.base.log.is_empty();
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
        if outcome.poison() == Some(Expecting::JsonValue) {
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
            let needed = self.verified.needed.len();
            let poisoned = self.run(Edit::Poison, budget);
            if let Some(Expecting::Enum | Expecting::Tag) = poisoned.poison() {
                self.verified.tags.extend(entry.label().map(str::to_owned));
            }
            let is_met = poisoned.poison().is_some();
            if is_met && poisoned.error.is_some() && poisoned.log.len() == 1 {
                return Fate::Read;
            }
            let base = self.run(Edit::Keep, budget);
            match base.error {
                // The two were cut differently.
                _ if self.verified.needed.len() > needed && budget < size => {}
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
}
