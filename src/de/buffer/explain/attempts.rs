//! Tells the errors of an untagged enum's variants from those of the enums further in.
//!
//! Each variant ends in one error, so poison in the enum's place counts and names them. Among the
//! real errors are also those of inner enums, whether these have then found a variant or not.

use std::collections::HashSet;
use std::ops::Range;

use super::{Found, Search, end_of_attempts};
use crate::probe::log::Logged;
use crate::serde_internals::Expecting;

/// How one variant has failed.
pub(super) struct Attempt {
    /// If serde tells it.
    pub name: Option<String>,
    /// In the log. The last is the variant's own.
    pub errors: Range<usize>,
}

impl Search<'_, '_> {
    /// Of the enum at `found`. Its errors are among `errors`, and end with its own.
    pub(super) fn attempts(&mut self, errors: Range<usize>, found: &Found) -> Vec<Attempt> {
        let (poisoned, last) = (found.variants.as_deref().unwrap_or_default(), errors.end - 1);
        let (first, mut start) = self.readings(last, poisoned);
        start = start.max(errors.start);
        let end = end_of_attempts(poisoned, &self.log[last], first).unwrap_or(0);
        let variants = &poisoned[first.max(end.saturating_sub(last - start)).min(end)..end];

        // Most variants refuse the very shape.
        let item = self.root.node.at(&found.path).unexpected();
        let refuses = |(variant, error): &(&Logged, &Logged)| {
            let expected = error.mismatch().map(|it| it.1);
            variant.is_like(error) || error.is_about(item) && expected == variant.poison()
        };
        let own = &self.log[start..last];
        let before = variants.iter().zip(own).take_while(refuses).count();
        let after = variants[before..].iter().rev().zip(own.iter().rev()).take_while(refuses);
        let (after, count) = (after.count(), variants.len() - before);
        let between = self.own_errors(start + before..last - after, &found.path, count - after);

        let ends = (start..start + before).chain(between).chain(last - after..last);
        let mut attempts = Vec::new();
        for (variant, end) in variants.iter().zip(ends) {
            let name = variant.poison().and_then(|it| Expecting::of(it).name());
            // The variants of an enum that is itself a variant count as these.
            if !variant.is_untagged() {
                attempts.push(Attempt { name: name.map(str::to_owned), errors: start..end + 1 });
            }
            start = end + 1;
        }
        attempts
    }

    /// Where in the log an enum's node is first read, and where the reading starts that gives up at
    /// `last`. `poisoned` is the log with poison in that node. Each reading makes the same errors.
    fn readings(&self, last: usize, poisoned: &[Logged]) -> (usize, usize) {
        let log = &self.log[..=last];
        let first = log[..last].iter().zip(poisoned).take_while(|(a, b)| a.is_like(b)).count();
        let ends_log = |&end: &usize| {
            log[first..=end].iter().rev().zip(log.iter().rev()).all(|(a, b)| a.is_like(b))
        };
        (first, last - ((first + 1..last).find(ends_log).unwrap_or(last) - first))
    }

    /// Those of `errors` in which `count` variants of the enum at `path` have ended.
    fn own_errors(&mut self, errors: Range<usize>, path: &[usize], count: usize) -> Vec<usize> {
        if count <= 1 || count >= errors.len() {
            return Vec::from_iter(errors.end - count.min(errors.len())..errors.end);
        }
        let (mut own, mut dropped, mut at) = (Vec::new(), HashSet::new(), errors.end);
        while at > errors.start && own.len() < count {
            at -= 1;
            let logged = self.log[at].clone();
            let kind = logged.mismatch().map_or(logged.error.message(), |it| it.1).to_owned();
            if dropped.contains(&kind) {
                continue;
            }
            let found = self.find(at, &mut path.to_vec(), logged.is_custom());
            match found.filter(|it| it.path != path) {
                Some(Found { variants: Some(poisoned), .. }) => {
                    own.push(at);
                    at = self.readings(at, &poisoned).1;
                }
                Some(it) if !own.is_empty() && self.is_in_an_enum(&it.path, errors.end) => {
                    dropped.insert(kind);
                }
                _ => own.push(at),
            }
        }
        // A variant may have failed on the very item that a later one has given to an enum.
        let others = Vec::from_iter(errors.filter(|at| !own.contains(at)).take(count - own.len()));
        own.extend(others);
        own.sort_unstable();
        own
    }

    /// Whether the node at `path` is in an enum further in than those that give up after `end`.
    fn is_in_an_enum(&mut self, path: &[usize], end: usize) -> bool {
        let poisoned = self.poisoned(path).unwrap_or_default();
        let count = |log: &[Logged]| log.iter().filter(|it| it.is_custom()).count();
        let given_up = (1..poisoned.len()).rev().filter(|&at| poisoned[at].is_custom());
        let inner = Vec::from_iter(given_up.skip(count(&self.log[end..])));
        inner.len() > count(&self.log[..end]) || inner.iter().any(|at| poisoned[at - 1].is_poison())
    }
}
