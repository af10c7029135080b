//! Finds the actual lines that each expected line is about, in linear time. The tokens of one line
//! are aligned in the same way.
//!
//! Anchors cut a long text into parts, and each part has a [`table`].

use std::ops::Range;

use super::line::Line;
use super::table::{self, Link};
use super::typed::Typed;
use super::words;
use crate::diff::{self, Hunk};
use crate::pairing::{self, Pairs};

pub(super) struct Alignment<'a> {
    pub expected: Vec<Line<'a>>,
    pub actual: Vec<&'a str>,
    /// One for each expected line, in order. An actual line that none has is new.
    pub links: Vec<Link>,
}

/// Whether the expected line of this index may have become the actual one.
type MayChange = fn(&[Line], usize, &str) -> bool;

/// Gives pairs of lines that fit, in order.
type Anchors = fn(&[Line], &[&str]) -> Vec<(usize, usize)>;

impl<'a> Alignment<'a> {
    #[inline]
    pub fn of_lines(typed: &Typed<'a>, actual: &'a str) -> Self {
        let expected = typed.lines().filter(|_| !typed.is_hole()).collect();
        let mut alignment = Alignment::new(expected, actual.split('\n').collect(), |_, _, _| true);
        let expected = &alignment.expected;
        let runs = Vec::from_iter((0..expected.len()).filter(|&at| expected[at].is_run()));
        runs.windows(2).for_each(|pair| alignment.show_candidates(pair[0], pair[1]));
        runs.into_iter().for_each(|run| alignment.drop_if_idle(run));
        alignment
    }

    #[inline]
    pub fn new(expected: Vec<Line<'a>>, actual: Vec<&'a str>, may_change: MayChange) -> Self {
        let whole = (0..expected.len(), 0..actual.len());
        let mut alignment = Alignment { expected, actual, links: Vec::new() };
        alignment.add(whole, &[words::anchors, fewest_edits], may_change);
        alignment
    }

    /// How many expected lines fit.
    #[inline]
    pub fn score(&self) -> usize {
        self.links.iter().filter(|link| link.fits).count()
    }

    /// The parts that differ.
    #[inline]
    pub fn changes(&self) -> Vec<Hunk> {
        let fitting = self.links.iter().enumerate().filter(|it| it.1.fits);
        let fitting = fitting.map(|(at, link)| (at, link.span.clone()));
        diff::hunks(fitting, self.links.len(), self.actual.len())
    }

    /// Cuts `part` by each kind of `anchors` in turn, for as long as it is large.
    #[inline]
    fn add(&mut self, part: Hunk, anchors: &[Anchors], may_change: MayChange) {
        let (old, new) = self.trimmed(part.clone());
        self.add_fitting(part.1.start..new.start);
        let (expected, actual) = (&self.expected[old.clone()], &self.actual[new.clone()]);
        match anchors {
            [find, finer @ ..] if old.len().saturating_mul(new.len()) > table::SMALL => {
                let mut done = new.start;
                for (a, b) in find(expected, actual) {
                    let (a, b) = (old.start + a, new.start + b);
                    self.add((self.links.len()..a, done..b), finer, may_change);
                    self.add_fitting(b..b + 1);
                    done = b + 1;
                }
                self.add((self.links.len()..old.end, done..new.end), finer, may_change);
            }
            _ => {
                let may_change = |a, b: usize| may_change(&self.expected, old.start + a, actual[b]);
                let moved = |span: Range<usize>| new.start + span.start..new.start + span.end;
                let links = table::links(expected, actual, &may_change).into_iter();
                self.links.extend(links.map(|link| Link { span: moved(link.span), ..link }));
            }
        }
        self.add_fitting(new.end..part.1.end);
    }

    #[inline]
    fn add_fitting(&mut self, actual: Range<usize>) {
        self.links.extend(actual.map(|at| Link { span: at..at + 1, fits: true }));
    }

    /// Without the lines that fit at both ends.
    #[inline]
    fn trimmed(&self, (old, new): Hunk) -> Hunk {
        let fits = |&(a, b): &(usize, usize)| self.expected[a].fits(self.actual[b]);
        let head = old.clone().zip(new.clone()).take_while(fits).count();
        let (old, new) = (old.start + head..old.end, new.start + head..new.end);
        let tail = old.clone().rev().zip(new.clone().rev()).take_while(fits).count();
        (old.start..old.end - tail, new.start..new.end - tail)
    }

    /// If no line between these two `...` fits, a guess at what became of them could pick a healthy
    /// line and hide the broken one. So unless there is no doubt, each that may be it counts as new.
    #[inline]
    fn show_candidates(&mut self, first_run: usize, second_run: usize) {
        let [before, block @ .., after] = &mut self.links[first_run..=second_run] else { return };
        if block.is_empty() || block.iter().any(|link| link.fits) {
            return;
        }
        let gap = before.span.start..after.span.end;
        let chosen = before.span.end - gap.start..after.span.start - gap.start;
        let lost = &self.expected[first_run + 1..second_run];
        let shown = words::candidates(lost, &self.actual[gap.clone()], chosen);
        (before.span.end, after.span.start) = (gap.start + shown.start, gap.start + shown.end);
    }

    /// A `...` that takes nothing goes with a line beside it, or it would let that line come back.
    #[inline]
    fn drop_if_idle(&mut self, run: usize) {
        let is_gone = |at: usize| {
            self.links.get(at).is_some_and(|it| it.span.is_empty() && !self.expected[at].is_run())
        };
        if self.links[run].span.is_empty() && (is_gone(run.wrapping_sub(1)) || is_gone(run + 1)) {
            self.links[run].fits = false;
        }
    }
}

/// For lines that repeat. It gives up where much differs, and knows no `...`.
#[inline]
fn fewest_edits(expected: &[Line], actual: &[&str]) -> Vec<(usize, usize)> {
    let mut pairs = Pairs::new(expected.len(), actual.len());
    if !expected.iter().any(Line::is_run) {
        pairing::shortest_edits(&mut pairs, &|a, b| expected[a].fits(actual[b]));
    }
    pairs.all().collect()
}
