//! Shows the lines in which two texts differ, in a size that a person can read.

use std::env;
use std::io::{self, IsTerminal};
use std::ops::Range;

use crate::layout::indentation;

pub(crate) const LEGEND: &str = "(- expected, + actual)";

/// A line of a diff.
pub(crate) struct Row {
    pub side: Side,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Both,
    Expected,
    Actual,
    /// It stands for unchanged lines, up to the expected one of this index or else to the end.
    Gap(Option<usize>),
}

/// Expected lines, and the actual ones that stand in their place.
pub(crate) type Hunk = (Range<usize>, Range<usize>);

impl Row {
    #[inline]
    pub fn unchanged(line: &str) -> Self {
        Row { side: Side::Both, text: clipped(line, 0) }
    }

    /// With its mark, and without `margin` bytes of its indentation.
    #[inline]
    pub fn shown(&self, margin: usize) -> String {
        let mark = match self.side {
            Side::Both | Side::Gap(_) => ' ',
            Side::Expected => '-',
            Side::Actual => '+',
        };
        let indent = indentation(&self.text).len();
        format!("{mark} {}", &self.text[margin.min(indent)..]).trim_end().to_owned()
    }
}

/// What lies between the expected lines that fit, each of which comes with its actual ones. The
/// numbers are those of all lines on each side.
pub(crate) fn hunks(
    fitting: impl Iterator<Item = (usize, Range<usize>)>,
    expected: usize,
    actual: usize,
) -> Vec<Hunk> {
    let (mut hunks, mut old, mut new) = (Vec::new(), 0, 0);
    for (at, span) in fitting.chain([(expected, actual..actual)]) {
        hunks.extend((old < at || new < span.start).then_some((old..at, new..span.start)));
        (old, new) = (at + 1, span.end);
    }
    hunks
}

/// Each hunk, with so many of the `count` expected lines round it.
#[inline]
pub(crate) fn rows(
    hunks: &[Hunk],
    count: usize,
    context: usize,
    unchanged: &dyn Fn(usize) -> Row,
    changed: &dyn Fn(&Hunk) -> Vec<Row>,
) -> Vec<Row> {
    let gap = |next| Row { side: Side::Gap(next), text: "…".to_owned() };
    let (mut rows, mut done) = (Vec::new(), 0);
    for (index, hunk @ (old, _)) in hunks.iter().enumerate() {
        if old.start > done + context {
            done = old.start - context;
            rows.push(gap(Some(done)));
        }
        rows.extend((done..old.start).map(unchanged).chain(changed(hunk)));
        done = hunks.get(index + 1).map_or(count, |next| next.0.start).min(old.end + context);
        rows.extend((old.end..done).map(unchanged));
    }
    rows.extend((done < count && !hunks.is_empty()).then(|| gap(None)));
    rows
}

/// The rows for some lines that have given way to others. Each side leaves room for the other.
pub(crate) fn changed(gone: &[impl AsRef<str>], come: &[impl AsRef<str>]) -> Vec<Row> {
    const MOST_LINES: usize = 40;
    let gone = Vec::from_iter(gone.iter().map(AsRef::as_ref));
    let come = Vec::from_iter(come.iter().map(AsRef::as_ref));
    let mut rows = Vec::new();
    for (side, lines, others) in [(Side::Expected, &gone, &come), (Side::Actual, &come, &gone)] {
        for (at, line) in lines.iter().take(MOST_LINES).enumerate() {
            let other = others.get(at).unwrap_or(&"").chars();
            let focus = line.chars().zip(other).take_while(|(a, b)| a == b).count();
            rows.push(Row { side, text: clipped(line, focus) });
        }
        let more = lines.len().saturating_sub(MOST_LINES);
        rows.extend((more > 0).then(|| Row { side, text: format!("… and {more} more lines") }));
    }
    rows
}

/// How many unchanged lines are shown on each side of a change.
pub(crate) const CONTEXT: usize = 4;

/// The part of a very long line that is round the character at `focus`.
#[inline]
fn clipped(line: &str, focus: usize) -> String {
    const LONGEST: usize = 200;
    let length = line.chars().count();
    if length <= LONGEST {
        return line.to_owned();
    }
    let start = focus.saturating_sub(LONGEST / 4);
    let kept: String = line.chars().skip(start).take(LONGEST / 2).collect();
    let dots = |is_cut| if is_cut { "…" } else { "" };
    format!("{}{kept}{}", dots(start > 0), dots(start + LONGEST / 2 < length))
}

pub(crate) fn shortened(mut lines: impl Iterator<Item = String>) -> String {
    const MOST_LINES: usize = 200;
    let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).collect();
    match lines.count() {
        0 => {}
        more => shown.push(format!("… and {more} more lines")),
    }
    shown.join("\n")
}

/// On a terminal, the lines of the diffs in `message` are red and green. `unindent` gives a line
/// from where its mark would stand.
#[inline]
pub(crate) fn for_terminal(message: &str, unindent: fn(&str) -> &str) -> String {
    let is_unwanted = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || env::var_os("TERM").is_some_and(|name| name == "dumb");
    if is_unwanted || !io::stderr().is_terminal() {
        return message.to_owned();
    }
    let coloured = |line: &str| match unindent(line).as_bytes() {
        [b'-'] | [b'-', b' ', ..] => format!("\x1b[31m{line}\x1b[0m"),
        [b'+'] | [b'+', b' ', ..] => format!("\x1b[32m{line}\x1b[0m"),
        _ => line.to_owned(),
    };
    message.split('\n').map(coloured).collect::<Vec<_>>().join("\n")
}
