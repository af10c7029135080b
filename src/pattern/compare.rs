//! Compares two values by what they serialize.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::target::{Shape, Target};
use crate::lexer::number;
use crate::pairing::{self, Pairs};
use crate::tree::Node;
use crate::value::Number;

#[derive(Clone, Copy, Default)]
pub(crate) struct Comparison<'a> {
    pub tolerance: f64,
    /// The ids of actual nodes that may be anything.
    pub ignored: Option<&'a HashSet<usize>>,
}

/// An innermost part that differs. An entry or an item of a set may be on one side only.
#[derive(Clone, Copy)]
pub(crate) struct Difference<'e, 'a> {
    pub expected: Option<Node<'e>>,
    pub actual: Option<Node<'a>>,
}

/// Is shown each difference, and stops the comparison by giving `None`.
type Found<'f, 'e, 'a> = &'f mut dyn FnMut(Difference<'e, 'a>) -> Option<()>;

/// The pairs of parts that are still to be compared, unless the comparison is stopped.
type Inner<'e, 'a> = Option<Vec<(Target<'e>, Target<'a>)>>;

impl Comparison<'_> {
    #[inline]
    pub fn is_same(&self, expected: Target, actual: Target) -> bool {
        self.parts(expected, actual, &mut |_| None).is_some()
    }

    #[inline]
    pub fn differences<'e, 'a>(
        &self,
        expected: Node<'e>,
        actual: Node<'a>,
    ) -> Vec<Difference<'e, 'a>> {
        let mut all = Vec::new();
        self.parts(expected.into(), actual.into(), &mut |difference| {
            all.push(difference);
            Some(())
        });
        all
    }

    /// An integer is no float, and no tolerance reaches an infinity.
    #[inline]
    pub(super) fn is_near(&self, a: Number, b: Number) -> bool {
        a == b
            || match (a.0, b.0) {
                (number::Number::Float(a), number::Number::Float(b)) if self.tolerance > 0.0 => {
                    let scale = a.abs().max(b.abs()).max(1.0);
                    scale.is_finite() && (a - b).abs() <= self.tolerance * scale
                }
                _ => false,
            }
    }

    #[inline]
    fn passes_over(&self, actual: Target) -> bool {
        actual.is_hidden()
            || actual.is_whole() && self.ignored.is_some_and(|ids| ids.contains(&actual.node.id))
    }

    /// This nests once for each level of a value, so it leaves all it can to other frames.
    #[inline]
    fn parts<'e, 'a>(
        &self,
        expected: Target<'e>,
        actual: Target<'a>,
        found: Found<'_, 'e, 'a>,
    ) -> Option<()> {
        let inner = self.inside(expected, actual, found)?;
        for (expected, actual) in &inner {
            self.parts(*expected, *actual, found)?;
        }
        Some(())
    }

    /// Compares all but the parts that it gives.
    #[inline]
    fn inside<'e, 'a>(
        &self,
        expected: Target<'e>,
        actual: Target<'a>,
        found: Found<'_, 'e, 'a>,
    ) -> Inner<'e, 'a> {
        if self.passes_over(actual) || self.passes_over(actual.plain()) {
            return Some(Vec::new());
        }
        match (expected.shape(), actual.shape()) {
            (Shape::Number(a), Shape::Number(b)) if self.is_near(a, b) => {}
            (a, b) if a != b => found(both(expected, actual))?,
            (_, Shape::Variant(_)) => {
                return self.inside(expected.payload(), actual.payload(), found);
            }
            (_, Shape::Items) if actual.is_hashed() => self.sets(expected, actual, found)?,
            (_, Shape::Items) => match (expected.items(), actual.items()) {
                (ours, theirs) if ours.len() != theirs.len() => found(both(expected, actual))?,
                (ours, theirs) => return Some(ours.into_iter().zip(theirs).collect()),
            },
            (_, Shape::Entries) => return self.maps(expected, actual, found),
            _ => {}
        }
        Some(Vec::new())
    }

    #[inline]
    fn sets<'e, 'a>(
        &self,
        expected: Target<'e>,
        actual: Target<'a>,
        found: Found<'_, 'e, 'a>,
    ) -> Option<()> {
        let (ours, theirs) = (expected.items(), actual.items());
        let mut pairs = Pairs::new(ours.len(), theirs.len());
        let is_same = |a: usize, b: usize| self.is_same(ours[a], theirs[b]);
        by_digest(&mut pairs, &|a| digest(ours[a]), &|b| digest(theirs[b]), &is_same);
        if self.is_loose() && pairs.lone_left().len() <= pairing::MOST_SEARCHED {
            pairing::match_rest(&mut pairs, &|_| (0..theirs.len()).collect(), &is_same);
        }
        let (lacking, extra) = (pairs.lone_left(), pairs.lone_right());
        lacking.into_iter().try_for_each(|a| found(only_expected(ours[a])))?;
        extra.into_iter().try_for_each(|b| found(only_actual(theirs[b])))
    }

    #[inline]
    fn maps<'e, 'a>(
        &self,
        expected: Target<'e>,
        actual: Target<'a>,
        found: Found<'_, 'e, 'a>,
    ) -> Inner<'e, 'a> {
        let (ours, theirs) = (expected.entries(), actual.entries());
        let has_same_key = |a: usize, b: usize| self.is_same(ours[a].0, theirs[b].0);
        let mut pairs = Pairs::new(ours.len(), theirs.len());
        let is_struct = theirs.first().is_some_and(|(key, _)| !key.is_whole());
        if is_struct && ours.len() == theirs.len() && (0..ours.len()).all(|i| has_same_key(i, i)) {
            (0..ours.len()).for_each(|at| pairs.join(at, at));
        } else {
            // A key may come twice, in a map that is a list of pairs.
            let keys: HashSet<u64> = theirs.iter().map(|(key, _)| digest(*key)).collect();
            if keys.len() < theirs.len() {
                let whole = |(key, value): (Target, Target)| digest(key) ^ !digest(value);
                by_digest(&mut pairs, &|a| whole(ours[a]), &|b| whole(theirs[b]), &has_same_key);
            }
            by_digest(&mut pairs, &|a| digest(ours[a].0), &|b| digest(theirs[b].0), &has_same_key);
        }
        let mut inner = Vec::new();
        for (&(_, value), other) in ours.iter().zip(&pairs.left) {
            match other {
                Some(b) => inner.push((value, theirs[*b].1)),
                None if value.is_skipped() => {}
                None => found(only_expected(value))?,
            }
        }
        let extra = pairs.lone_right().into_iter().map(|b| theirs[b].1);
        extra
            .filter(|value| !value.is_skipped() && !self.passes_over(*value))
            .try_for_each(|value| found(only_actual(value)))?;
        Some(inner)
    }

    /// Whether parts with different digests may be the same.
    #[inline]
    fn is_loose(&self) -> bool {
        self.tolerance > 0.0 || self.ignored.is_some_and(|ids| !ids.is_empty())
    }
}

#[inline]
fn both<'e, 'a>(expected: Target<'e>, actual: Target<'a>) -> Difference<'e, 'a> {
    Difference { expected: Some(expected.node), actual: Some(actual.node) }
}

#[inline]
fn only_expected<'e, 'a>(expected: Target<'e>) -> Difference<'e, 'a> {
    Difference { expected: Some(expected.node), actual: None }
}

#[inline]
fn only_actual<'e, 'a>(actual: Target<'a>) -> Difference<'e, 'a> {
    Difference { expected: None, actual: Some(actual.node) }
}

#[inline]
fn by_digest(
    pairs: &mut Pairs,
    left: &dyn Fn(usize) -> u64,
    right: &dyn Fn(usize) -> u64,
    is_same: &dyn Fn(usize, usize) -> bool,
) {
    let mut free = HashMap::<u64, Vec<usize>>::new();
    for b in pairs.lone_right().into_iter().rev() {
        free.entry(right(b)).or_default().push(b);
    }
    for a in pairs.lone_left() {
        let Some(alike) = free.get_mut(&left(a)) else { continue };
        if let Some(at) = alike.iter().rposition(|&b| is_same(a, b)) {
            pairs.join(a, alike.remove(at));
        }
    }
}

/// The same for values that are the same without a tolerance.
#[inline]
fn digest(target: Target) -> u64 {
    if target.is_hidden() || target.plain().is_hidden() {
        return 0;
    }
    let (mut hasher, shape) = (DefaultHasher::new(), target.shape());
    shape.hash(&mut hasher);
    match shape {
        Shape::Variant(_) => digest(target.payload()).hash(&mut hasher),
        // Only the actual value is sure to know whether it is a set.
        Shape::Items if target.is_list() => {
            target.items().into_iter().map(digest).fold(0, u64::wrapping_add).hash(&mut hasher);
        }
        Shape::Items => target.items().into_iter().for_each(|it| digest(it).hash(&mut hasher)),
        Shape::Entries => {
            let given = target.entries().into_iter().filter(|(_, value)| !value.is_skipped());
            let entries = given.map(|(key, value)| (digest(key) | 1).wrapping_mul(digest(value)));
            entries.fold(0, u64::wrapping_add).hash(&mut hasher);
        }
        _ => {}
    }
    hasher.finish()
}
