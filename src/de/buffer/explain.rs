//! Finds the item in serde's buffer that an error is about, and why no variant of an untagged enum
//! fits it.
//!
//! Poison in the place of a node changes an error only if serde read the node before it failed. So
//! the search goes from the root into the last such child.

mod labels;

use std::rc::Rc;

use super::node::{Group, Node, Shape};
use super::{Fault, Outcome, Replay, Root, RootKind};
use crate::error::{Cause, Error, Kind, Logged, Quote};
use crate::serde_internals::Expectation;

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
    let Explained { error, found } = search.explain(last, &[], false)?;
    let node = root.node.at(&found.path);
    Some(root.fault(
        error,
        &found.path,
        if found.is_key { node.key_position() } else { node.position },
    ))
}

impl<'de> Search<'_, 'de> {
    /// Explains the error at `target` in the log, which arose at or below `path`.
    fn explain(&mut self, target: usize, path: &[usize], is_below: bool) -> Option<Explained> {
        let found = self.find(target, &mut path.to_vec(), is_below)?;
        Some(match &found.variants {
            Some(_) => self.explain_variants(target, found, self.log[target].error.clone()),
            None if found.is_key => Explained { error: self.log[target].error.clone(), found },
            None => Explained { error: self.with_labels(target, &found.path), found },
        })
    }

    fn explain_variants(&mut self, target: usize, found: Found, error: Error) -> Explained {
        let (mut reasons, mut inside, mut shapes) = (Vec::new(), Vec::new(), Vec::<String>::new());
        for (variant, reason) in
            self.attempts(target, found.variants.as_deref().unwrap_or_default())
        {
            // An enum that holds itself has failed on a part of the node.
            let is_below = self.log[reason].error.message() == error.message();
            let explained = self.explain(reason, &found.path, is_below);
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
        let message = format!("{}: {}", error.message(), reasons.join("; "));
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

    /// The name of each variant, if serde tells it, and the place of its error in the log.
    fn attempts(&self, target: usize, poisoned: &[Logged]) -> Vec<(Option<String>, usize)> {
        let is_same = |(a, b): &(&Logged, &Logged)| a.error.message() == b.error.message();
        let start = self.log.iter().zip(poisoned).take_while(is_same).count().min(target);
        let end =
            end_of_attempts(poisoned, self.log[target].error.message(), start).unwrap_or(start);
        let (mut names, mut reasons): (Vec<_>, Vec<_>) =
            ((start..end).collect(), (start..target).collect());
        // The errors of enums further in are dropped further down the stack.
        let is_alone =
            end + 1 >= poisoned.len() && poisoned[start..end].iter().all(Logged::is_poison);
        if names.len() != reasons.len() || !is_alone {
            names.retain(|&at| poisoned[at].dropped_at == poisoned[end - 1].dropped_at);
            reasons.retain(|&at| self.log[at].dropped_at == self.log[target - 1].dropped_at);
        }
        let name = |at: usize| match &poisoned[at].cause {
            Cause::Poison { expected } if names.len() == reasons.len() => {
                match Expectation::of(expected) {
                    Expectation::Struct(name) | Expectation::UnitVariant(name) => {
                        Some(name.to_owned())
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        let each = reasons.iter().enumerate();
        each.map(|(nth, &reason)| (names.get(nth).and_then(|&at| name(at)), reason)).collect()
    }

    fn find(&mut self, target: usize, path: &mut Vec<usize>, is_below: bool) -> Option<Found> {
        let (root, cause) = (self.root, self.log[target].cause.clone());
        let node = root.node.at(path);
        let here = |path: &[usize]| Found { path: path.to_vec(), is_key: false, variants: None };
        if !(is_below || path.is_empty() && root.kind == RootKind::Entries) {
            if self.poisoned.as_ref().is_none_or(|(known, _)| known != path) {
                let log = self.run(path, &|node| *node = node.poisoned())?.log;
                self.poisoned = Some((path.clone(), log.into()));
            }
            let poisoned = self.poisoned.as_ref()?.1.clone();
            if self.is_unchanged(target, &poisoned) {
                return None;
            }
            let expects = |it: &str| poisoned.iter().any(|logged| logged.poison() == Some(it));
            match &cause {
                Cause::Custom
                    if end_of_attempts(&poisoned, self.log[target].error.message(), 0)
                        .is_some() =>
                {
                    return Some(Found { variants: Some(poisoned), ..here(path) });
                }
                Cause::Value { expected, .. }
                    if cause.is_about(node.unexpected()) && expects(expected) =>
                {
                    return Some(here(path));
                }
                _ => {}
            }
        }
        if let Kind::MissingField(label) = *self.log[target].error.kind() {
            if node.is(Group::Map) && node.children().iter().all(|it| it.label() != Some(label)) {
                let entry = node.poison_for(Shape::Text(label.into()));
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
        let is_here = match &cause {
            Cause::Field(name) => return key(name),
            Cause::Variant(name, _) if node.is(Group::Map) => return key(name),
            Cause::Variant(name, _) => node.text() == Some(name),
            Cause::Length(length) => node.is(Group::List) && node.children().len() == *length,
            Cause::Value { .. } => cause.is_about(node.unexpected()) && node.children().is_empty(),
            Cause::Custom => node
                .text()
                .is_some_and(|it| it.len() > 1 && self.log[target].error.message().contains(it)),
            Cause::Poison { .. } | Cause::Missing => false,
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
    /// If it holds itself, only the stack tells its levels apart.
    fn is_unchanged(&self, target: usize, log: &[Logged]) -> bool {
        let is_same = |a: usize, b: usize| self.log[a].error.message() == log[b].error.message();
        let is_custom = matches!(self.log[target].cause, Cause::Custom);
        // Its last variant may be such an enum too.
        let is_reason = |&at: &usize| !matches!(self.log[at].cause, Cause::Custom);
        let back = target - (0..target).rfind(is_reason).unwrap_or(target.saturating_sub(1));
        let has_same_reason = |at: usize| match at.checked_sub(back) {
            Some(reason) if back > 0 => is_same(target - back, reason),
            _ => at == target,
        };
        (0..log.len()).any(|at| {
            is_same(target, at)
                && (!is_custom
                    || log[at].dropped_at == self.log[target].dropped_at && has_same_reason(at))
        })
    }

    /// `None` once the search has cost enough.
    fn run(&mut self, path: &[usize], edit: &dyn Fn(&mut Node<'de>)) -> Option<Outcome> {
        self.replays_left = self.replays_left.checked_sub(1)?;
        let mut root = self.root.clone();
        edit(
            path.iter()
                .try_fold(&mut root.node, |node, &index| node.children_mut()?.get_mut(index))?,
        );
        Some((self.replay)(root))
    }
}

/// Where `message` stands in `log`, at or after `start`, with only poison having failed before it.
fn end_of_attempts(log: &[Logged], message: &str, start: usize) -> Option<usize> {
    let follows_poison = |at: usize| {
        log[..at]
            .iter()
            .rfind(|it| !matches!(it.cause, Cause::Custom))
            .is_some_and(Logged::is_poison)
    };
    (start..log.len()).find(|&at| log[at].error.message() == message && follows_poison(at))
}
