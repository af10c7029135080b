//! Finds the actual lines that each expected line is about, in linear time. The tokens of one line
//! are aligned in the same way.
//!
//! Lines with a word of their own cut a long text into parts, and each part has a [`table`].

use std::ops::Range;

use super::line::Line;
use super::table::{self, Likeness, Link};
use super::typed::Typed;
use super::words;

pub(super) struct Alignment<'a> {
    pub expected: Vec<Line<'a>>,
    pub actual: Vec<&'a str>,
    /// One for each expected line, in order. An actual line that none has is new.
    pub links: Vec<Link>,
}

/// Expected lines, and the actual ones that stand in their place.
pub(super) type Part = (Range<usize>, Range<usize>);

/// Whether the expected line of this index may have become the actual one.
type MayChange = fn(&[Line], usize, &str) -> bool;

impl<'a> Alignment<'a> {
    /// If nothing is like the lines between two `...`, any line there may be the one that the test
    /// is about. So all of those count as new.
    #[inline]
    pub fn of_lines(typed: &Typed<'a>, actual: &'a str) -> Self {
        let expected = typed.lines().filter(|_| !typed.is_hole()).collect();
        let mut alignment = Alignment::new(expected, actual.split('\n').collect(), |_, _, _| true);
        let expected = &alignment.expected;
        let runs = Vec::from_iter((0..expected.len()).filter(|&at| expected[at].is_run()));
        for pair in runs.windows(2) {
            if let [before, block @ .., after] = &mut alignment.links[pair[0]..=pair[1]] {
                if !block.is_empty() && block.iter().all(|it| it.likeness == Likeness::Unlike) {
                    (before.span.end, after.span.start) = (before.span.start, after.span.end);
                }
            }
        }
        alignment
    }

    #[inline]
    pub fn new(expected: Vec<Line<'a>>, actual: Vec<&'a str>, may_change: MayChange) -> Self {
        let (rows, columns) = (expected.len(), actual.len());
        let mut alignment = Alignment { expected, actual, links: Vec::new() };
        let (old, new) = alignment.trimmed((0..rows, 0..columns));
        let anchors = match old.len().saturating_mul(new.len()) <= table::SMALL {
            true => Vec::new(),
            false => {
                words::anchors(&alignment.expected[old.clone()], &alignment.actual[new.clone()])
            }
        };
        let mut done = 0;
        for (a, b) in anchors.into_iter().map(|(a, b)| (old.start + a, new.start + b)) {
            alignment.add((alignment.links.len()..a, done..b), may_change);
            alignment.add_fitting(b..b + 1);
            done = b + 1;
        }
        alignment.add((alignment.links.len()..rows, done..columns), may_change);
        alignment
    }

    /// The parts that differ.
    #[inline]
    pub fn changes(&self) -> Vec<Part> {
        let fitting = self.links.iter().enumerate().filter(|it| it.1.likeness == Likeness::Fits);
        let end = (self.links.len(), self.actual.len()..self.actual.len());
        let (mut changes, mut old, mut new) = (Vec::new(), 0, 0);
        for (at, span) in fitting.map(|(at, link)| (at, link.span.clone())).chain([end]) {
            changes.extend((old < at || new < span.start).then_some((old..at, new..span.start)));
            (old, new) = (at + 1, span.end);
        }
        changes
    }

    #[inline]
    fn add(&mut self, part: Part, may_change: MayChange) {
        let (old, new) = self.trimmed(part.clone());
        let (a, b) = (old.start, new.start);
        let may_change = |row: usize, column: usize| {
            may_change(&self.expected, a + row, self.actual[b + column])
        };
        let links = table::links(&self.expected[old], &self.actual[new.clone()], &may_change);
        self.add_fitting(part.1.start..b);
        self.links.extend(
            links.into_iter().map(|it| Link { span: b + it.span.start..b + it.span.end, ..it }),
        );
        self.add_fitting(new.end..part.1.end);
    }

    #[inline]
    fn add_fitting(&mut self, actual: Range<usize>) {
        self.links.extend(actual.map(|at| Link { span: at..at + 1, likeness: Likeness::Fits }));
    }

    /// Without the lines that fit at both ends.
    #[inline]
    fn trimmed(&self, (old, new): Part) -> Part {
        let fits = |&(a, b): &(usize, usize)| self.expected[a].fits(self.actual[b]);
        let head = old.clone().zip(new.clone()).take_while(fits).count();
        let (old, new) = (old.start + head..old.end, new.start + head..new.end);
        let tail = old.clone().rev().zip(new.clone().rev()).take_while(fits).count();
        (old.start..old.end - tail, new.start..new.end - tail)
    }
}
