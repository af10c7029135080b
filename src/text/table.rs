//! Finds the best way to align two runs of lines, in a table of what each way gains.
//!
//! A row is a count of expected lines, and a column one of actual lines. Of a large table only a
//! band round the diagonal is filled.

use std::ops::Range;

use super::line::Line;
use super::words::WordIndex;

/// The actual lines that an expected line is about.
pub(super) struct Link {
    /// Empty if the line is gone.
    pub span: Range<usize>,
    pub fits: bool,
}

/// What the best way to a cell has taken last.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Expected,
    Actual,
    Fitting,
    Changed,
}

// The gains for an actual line. A changed one outweighs a `...` that would take it, or an update
// would drop the check in silence. It gains up to 100 more for its words.
const FITS: usize = 3000;
const IN_RUN: usize = 24;
const CHANGED: usize = IN_RUN + 1;

/// A table of so many cells is filled whole.
pub(super) const SMALL: usize = 1 << 16;
/// How many lines a band reaches to each side.
const REACH: usize = 32;

/// One for each expected line. `may_change` tells by their indexes whether one may have become an
/// actual line.
#[inline]
pub(super) fn links(
    expected: &[Line],
    actual: &[&str],
    may_change: &dyn Fn(usize, usize) -> bool,
) -> Vec<Link> {
    let (rows, columns) = (expected.len(), actual.len());
    if rows == 0 {
        return Vec::new();
    }
    let reach = (SMALL / rows).max(REACH * columns.div_ceil(rows));
    let band = |row: usize| {
        let middle = (row as u64 * columns as u64 / rows as u64) as usize;
        middle.saturating_sub(reach)..columns.min(middle + reach) + 1
    };

    let (mut index, mut table) = (WordIndex::new(actual), Vec::new());
    let mut above = vec![0; band(0).len()];
    for (a, line) in expected.iter().enumerate() {
        let (last, this) = (band(a), band(a + 1));
        let first = this.start.saturating_sub(1);
        let shares = index.shares(line, first..this.end - 1);
        let paired = |b: usize| match line.fits(actual[b]) {
            true => Some((FITS, Step::Fitting)),
            false if line.is_run() || !may_change(a, b) => None,
            false => Some((CHANGED + shares[b - first], Step::Changed)),
        };
        let in_run = if line.is_run() { IN_RUN } else { 0 };
        let (mut gains, mut steps) =
            (Vec::with_capacity(this.len()), Vec::with_capacity(this.len()));
        for column in this {
            let mut best = gains.last().map(|gain| (gain + in_run, Step::Actual));
            let mut offer = |from: usize, gain: usize, step: Step| {
                let Some(before) = above.get(from.wrapping_sub(last.start)) else { return };
                if best.is_none_or(|(most, _)| before + gain > most) {
                    best = Some((before + gain, step));
                }
            };
            offer(column, 0, Step::Expected);
            if let Some((gain, step)) = column.checked_sub(1).and_then(paired) {
                offer(column - 1, gain, step);
            }
            // The bands overlap, so there is a way to each cell.
            let (gain, step) = best.unwrap_or((0, Step::Expected));
            gains.push(gain);
            steps.push(step);
        }
        above = gains;
        table.push(steps);
    }

    let (mut links, mut column) = (Vec::new(), columns);
    for (a, steps) in table.iter().enumerate().rev() {
        let (end, first) = (column, band(a + 1).start);
        while steps[column - first] == Step::Actual {
            column -= 1;
        }
        let (span, fits) = match steps[column - first] {
            Step::Expected if expected[a].is_run() => (column..end, true),
            Step::Expected => (column..column, false),
            step => (column - 1..column, step == Step::Fitting),
        };
        column = span.start;
        links.push(Link { span, fits });
    }
    links.reverse();
    links
}
