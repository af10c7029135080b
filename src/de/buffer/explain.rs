//! Finds the item in serde's buffer that an error is about, and why no variant of an untagged enum
//! fits it.
//!
//! Poison in the place of a node changes an error only if serde read the node before it failed. So
//! the search goes from the root into the last such child.

mod attempts;
mod labels;

use std::ops::Range;
use std::rc::Rc;

use self::attempts::Attempt;
use super::node::{Data, Group, Node};
use super::{Fault, Replay, Replayed, Root, RootKind};
use crate::error::{Error, Kind, Quote};
use crate::probe::Refusal;
use crate::probe::log::Logged;

/// How many nodes all the replays of one search may have, unless that allows only a few.
const MOST_NODES: usize = 1 << 21;
const FEWEST_REPLAYS: usize = 64;
/// Among more children, the last one that was read is found by halving.
const FEW_CHILDREN: usize = 24;

struct Search<'a, 'de> {
    root: &'a Root<'de>,
    replay: Replay<'a, 'de>,
    /// Of the buffer as it is.
    log: Vec<Logged>,
    replays_left: usize,
    /// The latest replay with poison at a path, which each variant of an untagged enum asks for.
    poisoned: Option<(Vec<usize>, Rc<[Logged]>)>,
}

/// The node that an error is about.
struct Found {
    path: Vec<usize>,
    /// Whether it is about the node's key.
    is_key: bool,
    /// If the node is an untagged enum: the log with poison there, which names its variants.
    variants: Option<Rc<[Logged]>>,
}

/// An error in its final words, and its node.
struct Explained {
    error: Error,
    found: Found,
}

pub(crate) fn explain<'de>(
    root: &Root<'de>,
    error: &Error,
    replay: Replay<'_, 'de>,
) -> Option<Fault> {
    let replays_left = (MOST_NODES / root.node.size).clamp(FEWEST_REPLAYS, 4096);
    let mut search = Search { root, replay, log: Vec::new(), replays_left, poisoned: None };
    // The reader itself has refused these, as they are the items of a struct with `flatten`.
    if root.kind == RootKind::Entries && root.node.is(Group::List) {
        let items = Vec::from_iter(root.node.children());
        let (labels, is_whole) = search.labels(&[], &items, &|outcome| outcome.error.clone());
        let error = Some(error).filter(|it| it.asks_for_labels())?.clone();
        return Some(root.fault(error.needs_labels(&labels, is_whole), &[], root.start));
    }
    search.log = (search.replay)(root.clone()).log;
    let last = search.log.iter().rposition(|logged| logged.error.message() == error.message())?;
    let Explained { error, found } = search.explain(0..last + 1, &[], false)?;
    let node = root.node.at(&found.path);
    Some(root.fault(
        error,
        &found.path,
        if found.is_key { node.key_position() } else { node.position },
    ))
}

impl<'de> Search<'_, 'de> {
    /// Explains the last of these `errors` of the log, which arose at or below `path`.
    fn explain(
        &mut self,
        errors: Range<usize>,
        path: &[usize],
        is_below: bool,
    ) -> Option<Explained> {
        let target = errors.end - 1;
        let found = self.find(target, &mut path.to_vec(), is_below)?;
        Some(match &found.variants {
            Some(_) => self.explain_variants(errors, found, self.log[target].error.clone()),
            None if found.is_key => Explained { error: self.log[target].error.clone(), found },
            None => Explained { error: self.with_labels(target, &found.path), found },
        })
    }

    fn explain_variants(&mut self, errors: Range<usize>, found: Found, error: Error) -> Explained {
        let (mut reasons, mut inside, mut shapes) = (Vec::new(), Vec::new(), Vec::<String>::new());
        for Attempt { name: variant, errors } in self.attempts(errors, &found) {
            let reason = errors.end - 1;
            // An enum that holds itself has failed on a part of the node.
            let is_below = self.log[reason].error.message() == error.message();
            let explained = self.explain(errors, &found.path, is_below);
            let own = explained.as_ref().filter(|it| it.found.path == found.path);
            let message = own.map_or(&self.log[reason].error, |it| &it.error).message();
            // Most variants refuse the very shape, which is said once.
            let (shape, expected) =
                message.split_at(message.find(", expected ").map_or(0, |at| at + 2));
            let is_said = !shape.is_empty() && shapes.iter().any(|said| said == shape);
            shapes.push(shape.to_owned());
            let message = if is_said { expected } else { message };
            reasons.push(
                variant
                    .map_or(message.to_owned(), |name| format!("as {}, {message}", Quote(&name))),
            );
            inside.extend(explained);
        }
        let colon = if reasons.is_empty() { "" } else { ": " };
        let message = format!("{}{colon}{}", error.message(), reasons.join("; "));
        let hinted =
            inside.iter().fold(error.reworded(message), |error, it| error.hints_of(&it.error));
        // The variant that has come furthest is most likely the one that was meant.
        inside.sort_by_key(|it| it.found.path.len() + usize::from(it.found.is_key));
        let deepest = inside.pop().filter(|it| it.found.path != found.path);
        let is_rival = |other: &Explained, it: &Explained| {
            other.found.path.len() == it.found.path.len() && other.found.path != it.found.path
        };
        match deepest.filter(|it| !inside.iter().any(|other| is_rival(other, it))) {
            Some(inner) if inner.found.variants.is_some() => inner,
            Some(inner) => Explained {
                error: hinted,
                found: Found { variants: Some(Rc::default()), ..inner.found },
            },
            None => Explained { error: hinted, found },
        }
    }

    fn find(&mut self, target: usize, path: &mut Vec<usize>, is_below: bool) -> Option<Found> {
        let (root, logged) = (self.root, self.log[target].clone());
        let node = root.node.at(path);
        let here = |path: &[usize]| Found { path: path.to_vec(), is_key: false, variants: None };
        if !(is_below || path.is_empty() && root.kind == RootKind::Entries) {
            let poisoned = self.poisoned(path)?;
            if self.is_unchanged(target, &poisoned) {
                return None;
            }
            if logged.is_custom() && end_of_attempts(&poisoned, &logged, 0).is_some() {
                return Some(Found { variants: Some(poisoned), ..here(path) });
            }
            let expects = |(_, wanted)| poisoned.iter().any(|it| it.poison() == Some(wanted));
            if logged.is_about(node.unexpected()) && logged.mismatch().is_some_and(expects) {
                return Some(here(path));
            }
        }
        if let Kind::MissingField(label) = *logged.error.kind() {
            if node.is(Group::Map) && node.children().iter().all(|it| it.label() != Some(label)) {
                let entry = node.poison_for(Data::Text(label.into()));
                let added = self.run(path, &|map| {
                    map.children_mut().into_iter().for_each(|it| it.push(entry.clone()))
                })?;
                if !self.is_unchanged(target, &added.log) {
                    return Some(here(path));
                }
            }
        }
        for index in self.candidates(target, path)? {
            path.push(index);
            let found = self.find(target, path, false);
            path.pop();
            if found.is_some() {
                return found;
            }
        }
        let key = |name: &str| {
            let index = node.children().iter().rposition(|it| it.label() == Some(name))?;
            Some(Found { is_key: true, ..here(&[path, &[index][..]].concat()) })
        };
        let is_here = match &logged.refusal {
            Refusal::UnknownField(name, _) => return key(name),
            Refusal::DuplicateField(name) => return key(name),
            Refusal::UnknownVariant(name, _) if node.is(Group::Map) => return key(name),
            Refusal::Length(length, _) => node.is(Group::List) && node.children().len() == *length,
            Refusal::Other(message) => {
                node.text().is_some_and(|it| it.len() > 1 && message.contains(it))
            }
            _ => logged.is_about(node.unexpected()) && node.children().is_empty(),
        };
        is_here.then(|| here(path))
    }

    /// The children of the node at `path` that may hold the error, the likeliest first.
    fn candidates(&mut self, target: usize, path: &[usize]) -> Option<Vec<usize>> {
        let children = self.root.node.at(path).children();
        let mut range = 0..children.len();
        while children.len() > FEW_CHILDREN && range.len() > 1 {
            let middle = range.start + range.len() / 2;
            let poison_rest = |node: &mut Node<'de>| {
                let rest = node.children_mut().into_iter().flatten().skip(middle);
                rest.filter(|child| !child.is_typed()).for_each(|child| *child = child.poisoned());
            };
            let outcome = self.run(path, &poison_rest)?;
            range = if self.is_unchanged(target, &outcome.log) {
                range.start..middle
            } else {
                middle..range.end
            };
        }
        Some(range.rev().filter(|&index| !children[index].is_typed()).collect())
    }

    /// An untagged enum fails in the same words whatever it is given, but not for the same reasons.
    /// If it holds itself, each level round it fails after it.
    fn is_unchanged(&self, target: usize, log: &[Logged]) -> bool {
        let error = &self.log[target];
        let mut alike = (0..log.len()).rev().filter(|&at| log[at].is_like(error));
        if !error.is_custom() {
            return alike.next().is_some();
        }
        // Its last variant may be such an enum too.
        let reason = (0..target).rfind(|&at| !self.log[at].is_custom());
        let back = target - reason.unwrap_or(target.saturating_sub(1));
        let outer = self.log[target + 1..].iter().filter(|it| it.is_like(error)).count();
        alike.nth(outer).is_some_and(|at| match at.checked_sub(back) {
            Some(reason) if back > 0 => self.log[target - back].is_like(&log[reason]),
            _ => at == target,
        })
    }

    /// The log with poison at `path`.
    fn poisoned(&mut self, path: &[usize]) -> Option<Rc<[Logged]>> {
        if self.poisoned.as_ref().is_none_or(|(known, _)| known != path) {
            let log = self.run(path, &|node| *node = node.poisoned())?.log;
            self.poisoned = Some((path.to_vec(), log.into()));
        }
        Some(self.poisoned.as_ref()?.1.clone())
    }

    /// `None` once the search has cost enough.
    fn run(&mut self, path: &[usize], edit: &dyn Fn(&mut Node<'de>)) -> Option<Replayed> {
        self.replays_left = self.replays_left.checked_sub(1)?;
        let mut root = self.root.clone();
        edit(
            path.iter()
                .try_fold(&mut root.node, |node, &index| node.children_mut()?.get_mut(index))?,
        );
        Some((self.replay)(root))
    }
}

/// Where `error` stands in `log`, at or after `start`, with only poison having failed before it.
fn end_of_attempts(log: &[Logged], error: &Logged, start: usize) -> Option<usize> {
    let follows_poison =
        |at: usize| log[..at].iter().rfind(|it| !it.is_custom()).is_some_and(Logged::is_poison);
    (start..log.len()).find(|&at| log[at].is_like(error) && follows_poison(at))
}
