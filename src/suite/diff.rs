//! Shows values in the pretty style, and how two of them differ.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::case_reader::SuiteSyntax;
use super::snapshot::Snapshot;
use crate::ser::Style;
use crate::syntax::Syntax;
use crate::value::Value;

pub(super) const LEGEND: &str = " (- expected, + actual)";

fn style<S>(syntax: &Syntax<S>) -> Style {
    let style = syntax.style();
    style.labelled().pretty(style.width.unwrap_or(80))
}

/// Writes trees of the snapshot's type. Only the type has write hooks, and tells a variant from a
/// string, so it is used unless that would show something else than the trees hold.
pub(super) fn texts<X: SuiteSyntax, const N: usize>(
    syntax: &Syntax<X::State>,
    snapshot: &Snapshot<X>,
    values: [&Value; N],
    is_hashed: bool,
) -> [String; N] {
    // The type would write each hash map in an order of its own.
    if (is_hashed || snapshot.outline.is_hashed) && !syntax.has_write_hooks() {
        return trees(syntax, values);
    }
    let typed = |tree: &Value| {
        (snapshot.through_type(tree)? == *tree)
            .then(|| (snapshot.of_type.write)(syntax, style(syntax), tree).ok())?
    };
    match catch_unwind(AssertUnwindSafe(|| values.map(typed))) {
        Ok(texts) if !texts.contains(&None) && texts.windows(2).all(|two| two[0] != two[1]) => {
            texts.map(Option::unwrap_or_default)
        }
        _ => trees(syntax, values),
    }
}

pub(super) fn trees<S, const N: usize>(syntax: &Syntax<S>, trees: [&Value; N]) -> [String; N] {
    trees.map(|tree| style(syntax).to_string(tree).unwrap_or_else(|error| format!("// {error}")))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Expected,
    Actual,
    Both,
}

/// The lines that differ, with a few round them.
pub(super) fn lines(expected: &str, actual: &str) -> String {
    const CONTEXT: usize = 6;
    let (expected, actual): (Vec<_>, Vec<_>) =
        (expected.lines().collect(), actual.lines().collect());
    let edits = shortest_edits(&expected, &actual).unwrap_or_else(|| in_step(&expected, &actual));
    let is_shown = |at: usize| {
        let near = &edits[at.saturating_sub(CONTEXT)..edits.len().min(at + CONTEXT + 1)];
        near.iter().any(|(side, _)| *side != Side::Both)
    };
    let indents = (0..edits.len()).filter(|&at| is_shown(at)).map(|at| edits[at].1);
    let margin = indents.map(|line| line.len() - line.trim_start_matches(' ').len()).min();
    shortened(edits.iter().enumerate().filter_map(|(at, (side, line))| {
        let mark = match side {
            Side::Expected => '-',
            Side::Actual => '+',
            Side::Both if is_shown(at) => ' ',
            Side::Both => return (at == 0 || is_shown(at - 1)).then(|| "  …".to_owned()),
        };
        Some(format!("{mark} {}", &line[margin.unwrap_or(0)..]))
    }))
}

/// As [`lines`], for two strings. Quotes round each line show its blanks, and a last empty one.
pub(super) fn text_lines(expected: &str, actual: &str) -> String {
    let quoted =
        |text: &str| text.split('\n').map(|line| format!("{line:?}\n")).collect::<String>();
    lines(&quoted(expected), &quoted(actual))
}

pub(super) fn shortened(mut lines: impl Iterator<Item = String>) -> String {
    const MOST_LINES: usize = 200;
    let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).collect();
    match lines.count() {
        0 => {}
        more => shown.push(format!("… and {more} more lines")),
    }
    shown.join("\n")
}

/// Myers' greedy search. `None` past so many edits that nobody would read them all.
fn shortest_edits<'a>(a: &[&'a str], b: &[&'a str]) -> Option<Vec<(Side, &'a str)>> {
    const MOST_EDITS: usize = 1000;
    let common = |x: usize, y: usize| {
        a.iter().skip(x).zip(b.iter().skip(y)).take_while(|(a, b)| a == b).count()
    };
    // `rounds[edits][added]` is how far into `a` a path with that many of each gets.
    let mut rounds = vec![vec![common(0, 0)]];
    let in_b = |x: usize, edits: usize, added: usize| x + added - (edits - added);
    let adds = |last: &[usize], added: usize| {
        added == last.len() || (added > 0 && last[added - 1] > last[added])
    };
    let mut added = loop {
        let (edits, last) = (rounds.len() - 1, rounds.last()?);
        let is_end =
            |&added: &usize| last[added] == a.len() && in_b(last[added], edits, added) == b.len();
        if let Some(added) = (0..=edits).find(is_end) {
            break added;
        }
        if edits == MOST_EDITS {
            return None;
        }
        let next = (0..=edits + 1).map(|added| {
            let x = if adds(last, added) { last[added - 1] } else { last[added] + 1 };
            x + common(x, in_b(x, edits + 1, added))
        });
        rounds.push(next.collect());
    };

    let (mut backwards, mut x) = (Vec::new(), rounds.pop()?[added]);
    while let Some(last) = rounds.pop() {
        let is_added = adds(&last, added);
        added -= usize::from(is_added);
        let before = last[added];
        let kept = &a[before + usize::from(!is_added)..x];
        backwards.extend(kept.iter().rev().map(|&line| (Side::Both, line)));
        backwards.push(match is_added {
            true => (Side::Actual, b[in_b(before, rounds.len(), added)]),
            false => (Side::Expected, a[before]),
        });
        x = before;
    }
    let start = a[..x].iter().map(|&line| (Side::Both, line));
    Some(start.chain(backwards.into_iter().rev()).collect())
}

/// Compares each line with the one of the same number.
fn in_step<'a>(a: &[&'a str], b: &[&'a str]) -> Vec<(Side, &'a str)> {
    let edits = (0..a.len().max(b.len())).flat_map(|at| match (a.get(at), b.get(at)) {
        (Some(a), Some(b)) if a == b => [Some((Side::Both, *a)), None],
        (a, b) => [a.map(|&a| (Side::Expected, a)), b.map(|&b| (Side::Actual, b))],
    });
    edits.flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn longest_common(a: &[&str], b: &[&str]) -> usize {
        let mut row = vec![0; b.len() + 1];
        for line in a {
            let last = row.clone();
            for (y, other) in b.iter().enumerate() {
                row[y + 1] = if line == other { last[y] + 1 } else { row[y].max(last[y + 1]) };
            }
        }
        row[b.len()]
    }

    #[test]
    fn edits_hold_both_texts_and_are_as_few_as_can_be() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..3000 {
            let mut text = || -> Vec<&str> {
                (0..random.usize(..10)).map(|_| ["a", "b", "c"][random.usize(..3)]).collect()
            };
            let (a, b) = (text(), text());
            let shortest = shortest_edits(&a, &b).unwrap();
            for edits in [&shortest, &in_step(&a, &b)] {
                let without = |side| -> Vec<&str> {
                    edits.iter().filter(|edit| edit.0 != side).map(|edit| edit.1).collect()
                };
                assert_eq!(
                    (without(Side::Actual), without(Side::Expected)),
                    (a.clone(), b.clone())
                );
            }
            assert_eq!(shortest.len(), a.len() + b.len() - longest_common(&a, &b));
        }
    }
}
