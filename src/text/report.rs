//! The diff of a text, with notes on the differences that are hard to see.

use super::align::Alignment;
use super::line::{Line, escape};
use super::typed::{Fault, Layout, Typed};
use crate::diff::{self, CONTEXT, Hunk, Row, Side};
use crate::edit::is_invisible;

/// Whole lines, to follow a headline.
#[inline]
pub(super) fn of(typed: &Typed, actual: &str, alignment: &Alignment) -> String {
    let changes = alignment.changes();
    let notes = [
        typed.fault.map(broken_rule),
        match typed.layout {
            Layout::Indented { .. } if typed.text == actual => {
                Some("the strings are equal, but a first line break starts indented text".into())
            }
            layout => changes.last().and_then(|last| final_break(layout, alignment, last)),
        },
        changes.iter().filter(|_| typed.fault.is_none()).find_map(|it| idle_dots(alignment, it)),
        changes.iter().find_map(|part| look_alike(alignment, part)),
    ];
    let rows = rows(alignment, &changes, CONTEXT);
    let notes = notes.into_iter().flatten().map(|note| format!("Note: {note}.\n"));
    rows.lines().map(|row| format!("  {row}").trim_end().to_owned() + "\n").chain(notes).collect()
}

/// Where lines are left out, a row tells which of the expectation comes next.
#[inline]
pub(super) fn rows(alignment: &Alignment, changes: &[Hunk], context: usize) -> String {
    let Alignment { expected, actual, .. } = alignment;
    let unchanged = |at: usize| Row::unchanged(&expected[at].written());
    let changed = |(old, new): &Hunk| {
        let mut gone = Vec::from_iter(expected[old.clone()].iter().map(Line::written));
        let come = actual[new.clone()].iter().map(|&it| Line::Exact(it.into()).written());
        let mut come = Vec::from_iter(come);
        if !gone.is_empty() && !come.is_empty() && !tabs(&gone).eq(tabs(&come)) {
            gone.iter_mut().chain(&mut come).for_each(|it| *it = it.replace('\t', &escape('\t')));
        }
        diff::changed(&gone, &come)
    };
    let rows = diff::rows(changes, expected.len(), context, &unchanged, &changed);
    diff::shortened(rows.iter().filter_map(|row| match row.side {
        Side::Gap(next) => next.map(|next| format!("… line {}:", next + 1)),
        _ => Some(row.shown(0)),
    }))
}

#[inline]
fn tabs(lines: &[String]) -> impl Iterator<Item = usize> {
    lines.iter().flat_map(|line| line.match_indices('\t').map(|(at, _)| at))
}

#[inline]
fn broken_rule(fault: Fault) -> String {
    let rule = "a line break follows the opening quote, so the closing one";
    match fault {
        Fault::TextBeforeQuote => format!("{rule} must stand on a line of its own"),
        Fault::QuoteOutdented => format!("{rule} gives the margin; indent it as far as the text"),
        Fault::Outdented(at) => {
            format!("{rule} gives the margin, and line {} does not start with that", at + 1)
        }
    }
}

/// `last` is the last part that differs.
#[inline]
fn final_break(layout: Layout, alignment: &Alignment, (old, new): &Hunk) -> Option<String> {
    let Alignment { expected, actual, .. } = alignment;
    let is_expected = matches!(&expected[..], [_, .., Line::Exact(last)] if last.is_empty());
    let is_actual = matches!(actual[..], [_, .., ""]);
    let is_at_end = (old.end, new.end) == (expected.len(), actual.len()) && !expected.is_empty();
    let (has, lacks) = if is_actual { ("text", "expectation") } else { ("expectation", "text") };
    let how = match layout {
        Layout::Indented { .. } => "; it is typed as a blank line before the closing quote",
        _ => "",
    };
    (is_at_end && is_expected != is_actual)
        .then(|| format!("the {has} ends with a line break, and the {lacks} does not{how}"))
}

#[inline]
fn idle_dots(alignment: &Alignment, (old, _): &Hunk) -> Option<String> {
    let is_padded =
        |line: &Line| matches!(line, Line::Exact(it) if it.len() > 3 && it.trim() == "...");
    let at = old.clone().find(|&at| is_padded(&alignment.expected[at]))?;
    Some(format!("the `...` of line {} is no wildcard, since it has blanks beside it", at + 1))
}

/// Two characters can look the same, and an accent can be a character of its own.
#[inline]
fn look_alike(alignment: &Alignment, (old, _): &Hunk) -> Option<String> {
    old.clone().find_map(|at| {
        let text = alignment.actual[alignment.links[at].span.clone()].first()?;
        let pieces = alignment.expected[at].pieces();
        let differs = |(a, b): &(char, char)| a != b;
        let (a, b) = (pieces.first()?.chars().zip(text.chars()).find(differs))
            .or_else(|| pieces.last()?.chars().rev().zip(text.chars().rev()).find(differs))?;
        let code = |c: char| format!("{c:?} (U+{:04X})", u32::from(c));
        let is_unusual = |c: char| !c.is_ascii() && !is_invisible(c);
        let note = || format!("line {} has {}, and the text {}", at + 1, code(a), code(b));
        (is_unusual(a) || is_unusual(b)).then(note)
    })
}
