//! Decides whether a value matches a pattern, and finds the changes that would make it.

use std::cell::RefCell;
use std::rc::Rc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::align::Aligner;
use super::change::{Change, laid_out};
use super::compare::Comparison;
use super::diff;
use super::mend::{Job, Mender};
use super::source::{Scanned, Source};
use super::target::record;
use super::trace::{Plan, Trace};
use super::tracer::Tracer;
use crate::de::{SharedGuide, Strictness};
use crate::error::{Error, Result};
use crate::panics;
use crate::syntax::Syntax;
use crate::terse::{SyntaxView, Terse};
use crate::tree::{Node, Order, Tree};

/// All that is compiled once for each of the user's types.
pub(crate) struct PatternType<S> {
    pub read:
        for<'de> fn(&mut Syntax<S>, &'de str, Strictness, Option<SharedGuide<'de>>) -> Result<Tree>,
    pub terse: fn(Tree, &dyn SyntaxView) -> Terse,
}

pub(crate) struct Matcher<'a, S> {
    pub syntax: &'a mut Syntax<S>,
    pub of_type: PatternType<S>,
}

pub(crate) struct Mismatch {
    pub differences: Vec<String>,
    /// Between the user's text and the mended one.
    pub diff: String,
    /// To the user's text, in its order. They have been seen to make the pattern match.
    pub repair: Result<Vec<Change>>,
}

/// A pattern, read with its wildcards filled from one value.
struct Reading {
    expected: Tree,
    trace: Trace,
    is_match: bool,
}

impl<S> PatternType<S> {
    pub fn of<T: Serialize + DeserializeOwned>() -> Self {
        PatternType {
            read: |syntax, text, strictness, guide| {
                record(&syntax.read_guided::<T>(text, strictness, guide)?, syntax)
            },
            terse: Terse::of_tree::<T>,
        }
    }

    /// `actual` with its hashed collections marked and sorted, if it may have any. Then nothing
    /// depends on the order that they have in this run.
    pub fn with_sets(&self, actual: &Tree, settings: &dyn SyntaxView) -> Option<Tree> {
        let has = |order| (0..actual.len()).any(|id| actual.node(id).order() == order);
        match has(Order::Unknown) {
            true => Some((self.terse)(actual.clone(), settings).tree.in_order()),
            false => has(Order::Hashed).then(|| actual.clone().in_order()),
        }
    }
}

impl<S> Clone for PatternType<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for PatternType<S> {}

impl<S> Matcher<'_, S> {
    /// `None` if `actual` matches, and an error if the pattern does not read.
    pub fn check(&mut self, source: &Source, actual: &Tree) -> Result<Option<Mismatch>> {
        let marked = self.of_type.with_sets(actual, self.syntax);
        let actual = marked.as_ref().unwrap_or(actual);
        let scanned = source.scan().map_err(|error| source.relocate(error))?;
        let reading =
            self.judge(source, &scanned, actual.root()).map_err(|it| source.relocate(it))?;
        if reading.is_match {
            return Ok(None);
        }

        let mut terse = (self.of_type.terse)(actual.clone(), self.syntax);
        let (first, repair) = self.repair(source, &reading, &mut terse);
        let span = source.value();
        let shown = repair.as_ref().ok().or(first.as_ref());
        let mended = shown.map(|changes| {
            source.edited(&laid_out(&source.text, changes, source.margin(), diff::WIDTH))
        });
        let diff = mended.map(|mended| {
            let indent = " ".repeat(source.margin());
            diff::lines(
                &(indent.clone() + &source.text[span]),
                &(indent + &mended.text[mended.value()]),
            )
        });
        let in_origin = |changes: Vec<Change>| {
            let moved = changes
                .into_iter()
                .map(|it| Some(it.moved_to(source.origin_of(it.span.clone())?.start)));
            moved.collect::<Option<_>>().ok_or_else(|| Error::data("more than its value differs"))
        };
        let differences = self.differences(&reading, actual.root());
        Ok(Some(Mismatch {
            differences,
            diff: diff.unwrap_or_default(),
            repair: repair.and_then(in_origin),
        }))
    }

    /// Fails if the pattern could not match any value.
    pub fn read_alone(&mut self, source: &Source) -> Result<()> {
        let read = source.scan().and_then(|scanned| {
            let tracer = Rc::new(RefCell::new(Tracer::new(source, &scanned, None, Plan::new())));
            let read = self.read(source, &scanned, &tracer);
            // Without a value, a type may have nothing to fill a wildcard with.
            read.map(drop)
                .or_else(|error| if tracer.borrow().has_given_up() { Ok(()) } else { Err(error) })
        });
        read.map_err(|error| source.relocate(error))
    }

    fn read<'de>(
        &mut self,
        source: &Source,
        scanned: &'de Scanned,
        tracer: &Rc<RefCell<Tracer<'de>>>,
    ) -> Result<Tree> {
        let (read, text) = (self.of_type.read, &scanned.text);
        panics::tried(|| read(self.syntax, text, source.strictness, Some(tracer.clone())))
    }

    pub(super) fn comparison<'c>(&self) -> Comparison<'c> {
        Comparison { tolerance: self.syntax.tolerance(), ignored: None }
    }

    /// Which item of a set a part is about shows only once it has been read, so that may take a
    /// second reading.
    fn judge(&mut self, source: &Source, scanned: &Scanned, actual: Node) -> Result<Reading> {
        const MOST_READINGS: usize = 4;
        let aligner = Aligner { text: &source.text, comparison: self.comparison() };
        let (mut plan, mut readings) = (Plan::new(), 0);
        loop {
            let tracer = Rc::new(RefCell::new(Tracer::new(source, scanned, Some(actual), plan)));
            let expected = self.read(source, scanned, &tracer)?;
            let trace = tracer.borrow_mut().finish()?;
            readings += 1;
            let is_same = |comparison: Comparison| {
                !trace.whole.is_unsettled
                    && comparison.is_same(expected.root().into(), actual.into())
            };
            if is_same(aligner.comparison) || !scanned.has_wildcards {
                return Ok(Reading { is_match: is_same(aligner.comparison), expected, trace });
            }
            plan = Plan::new();
            aligner.plan(&trace.whole, actual.into(), 0, &mut plan);
            let is_final = plan
                .iter()
                .all(|(position, index)| trace.plan.get(position).is_none_or(|it| it == index));
            if is_final || readings == MOST_READINGS {
                // A type may not read all that it writes. A wildcard covers that too, but only if
                // there is no doubt which part it is about.
                let is_match = is_final
                    && is_same(Comparison { ignored: Some(&trace.covered), ..aligner.comparison })
                    && aligner.is_sure(&trace.whole, actual.into());
                return Ok(Reading { is_match, expected, trace });
            }
        }
    }

    fn differences(&self, Reading { expected, trace, .. }: &Reading, actual: Node) -> Vec<String> {
        let covering = Comparison { ignored: Some(&trace.covered), ..self.comparison() };
        let mut differences = covering.differences(expected.root(), actual);
        if differences.is_empty() && trace.unsettled.is_empty() {
            differences = self.comparison().differences(expected.root(), actual);
        }
        let unsettled =
            trace.unsettled.iter().map(|(id, why)| (actual.tree().node(*id), why.clone()));
        diff::list(&differences, &Vec::from_iter(unsettled))
    }

    /// The finest changes, whether or not they work, and the finest that do.
    fn repair(
        &mut self,
        source: &Source,
        reading: &Reading,
        terse: &mut Terse,
    ) -> (Option<Vec<Change>>, Result<Vec<Change>>) {
        let (mut first, mut unwritable) = (None, None);
        for (round, coarseness) in [0, 0, 1, 2, 3, usize::MAX].into_iter().enumerate() {
            if round == 1 {
                let read = self.of_type.read;
                let read = |syntax: &mut Syntax<S>, text: &str, _: &Tree| {
                    read(syntax, text, source.strictness, None)
                };
                unwritable = terse.settle(self.syntax, &read).err();
            }
            let comparison =
                Comparison { ignored: Some(&reading.trace.covered), ..self.comparison() };
            let aligner = Aligner { text: &source.text, comparison };
            let (expected, actual) = (Some(reading.expected.root().into()), terse.tree.root());
            let whole =
                Job { part: &reading.trace.whole, scope: 0, expected, actual: actual.into() };
            let changes = match (Mender { aligner, terse, settings: self.syntax, coarseness })
                .changes(whole)
            {
                Ok(changes) => changes,
                Err(error) => return (first, Err(error)),
            };
            if changes.is_empty() || !changes.is_sorted_by(|a, b| a.span.end <= b.span.start) {
                continue;
            }
            let mended = source.edited(&laid_out(&source.text, &changes, 0, diff::WIDTH));
            if mended.scan().is_ok_and(|scanned| {
                self.judge(&mended, &scanned, actual).is_ok_and(|it| it.is_match)
            }) {
                return (None, Ok(changes));
            }
            first.get_or_insert(changes);
        }
        (first, Err(unwritable.unwrap_or_else(|| Error::data("no text reads back as the value"))))
    }
}
