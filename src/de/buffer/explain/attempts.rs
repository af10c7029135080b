//! Tells the errors of an untagged enum's variants from those of the enums further in.
//!
//! Each variant ends in one error, so poison in the enum's place counts and names them. Among the
//! real errors are also those of inner enums, whether these have then found a variant or not.

use std::collections::HashSet;
use std::ops::Range;

use super::{Found, Search, end_of_attempts};
use crate::probe::log::Logged;
use crate::serde_internals::Expectation;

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
        let same = self.log.iter().zip(poisoned).take_while(|(a, b)| a.is_like(b)).count();
        let mut start = same.clamp(errors.start, last);
        let end = end_of_attempts(poisoned, &self.log[last], same.min(last)).unwrap_or(0);
        let variants = &poisoned[same.max(end.saturating_sub(last - start)).min(end)..end];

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
            let name = match variant.poison().map(Expectation::of) {
                Some(Expectation::Struct(name) | Expectation::UnitVariant(name)) => Some(name),
                _ => None,
            };
            // The variants of an enum that is itself a variant count as these.
            if !variant.is_untagged() {
                attempts.push(Attempt { name: name.map(str::to_owned), errors: start..end + 1 });
            }
            start = end + 1;
        }
        attempts
    }

    /// Those of `errors` in which `count` variants of the enum at `path` have ended.
    fn own_errors(&mut self, errors: Range<usize>, path: &[usize], count: usize) -> Vec<usize> {
        if count <= 1 || count >= errors.len() {
            return Vec::from_iter(errors.end - count.min(errors.len())..errors.end);
        }
        let mut own = self.outer_errors(errors.clone(), path, count);
        // A variant may have failed on the very item that a later one has given to an enum.
        for at in [errors.end - 1].into_iter().chain(errors) {
            if !own.contains(&at) && (own.len() < count || own.first() < Some(&at)) {
                own.truncate(count - 1);
                own.insert(own.partition_point(|&later| later > at), at);
            }
        }
        own.reverse();
        own
    }

    /// The last of `errors` that no enum inside the one at `path` has made, from the end.
    pub(super) fn outer_errors(
        &mut self,
        errors: Range<usize>,
        path: &[usize],
        most: usize,
    ) -> Vec<usize> {
        let (mut outer, mut failed, mut dropped) = (Vec::new(), Vec::new(), HashSet::new());
        for at in errors.rev() {
            let logged = &self.log[at];
            let kind = logged.mismatch().map_or(logged.error.message(), |it| it.1).to_owned();
            if outer.len() == most || dropped.contains(&kind) {
                continue;
            }
            let found = self.find(at, &mut path.to_vec(), false).filter(|it| it.path != path);
            match found {
                Some(it) if failed.iter().any(|inner: &Vec<_>| it.path.starts_with(inner)) => {}
                Some(it) if it.variants.is_some() => {
                    outer.push(at);
                    failed.push(it.path);
                }
                Some(it) if self.fails_an_enum(&it.path) => _ = dropped.insert(kind),
                _ => outer.push(at),
            }
        }
        outer
    }

    /// Whether the node at `path` is in an inner enum that has found a variant for it.
    fn fails_an_enum(&mut self, path: &[usize]) -> bool {
        let poisoned = self.poisoned(path).unwrap_or_default();
        let inner = |log: &[Logged]| log.iter().rev().skip(1).filter(|it| it.is_custom()).count();
        inner(&poisoned) > inner(&self.log)
    }
}
