//! Shows where two values differ, and how their texts do.

use std::fmt::Display;

use super::compare::Difference;
use super::target::{Shape, Target};
use crate::diff::{CONTEXT, Row, Side, changed, shortened};
use crate::edit::escape_invisible;
use crate::error::Error;
use crate::pairing;
use crate::tree::Node;

/// The width that texts are laid out in, unless the style has one.
pub(crate) const WIDTH: usize = 80;

/// Why a part cannot match, whatever the pattern was read as.
#[derive(Clone)]
pub(crate) enum Unsettled {
    Hole,
    /// With the reason, if one is known.
    Misfit(String),
}

/// Says what differs, and where.
#[inline]
pub(crate) fn list(differences: &[Difference], unsettled: &[(Node, Unsettled)]) -> Vec<String> {
    const MOST_LISTED: usize = 20;
    let is_told = |node: &Node| {
        differences.iter().take(MOST_LISTED).any(|it| it.actual.is_some_and(|it| it.id == node.id))
    };
    let unsettled: Vec<_> = unsettled.iter().filter(|(node, _)| !is_told(node)).collect();
    let more = (differences.len() + unsettled.len()).saturating_sub(MOST_LISTED);
    let others = unsettled.into_iter().map(|(node, why)| {
        let expected = match why {
            Unsettled::Hole => "`?` is a hole".to_owned(),
            Unsettled::Misfit(reason) if reason.is_empty() => "expected another shape".to_owned(),
            Unsettled::Misfit(reason) => format!("the pattern does not fit ({reason})"),
        };
        format!("{}{expected}, found {}", place(*node), summary(Some(*node)))
    });
    let listed = differences.iter().map(describe).chain(others).take(MOST_LISTED);
    listed.chain((more > 0).then(|| format!("… and {more} more differences"))).collect()
}

#[inline]
pub(crate) fn report(differences: &[String], diff: &str) -> String {
    let lines = differences.iter().map(String::as_str).chain(diff.lines());
    escape_invisible(&lines.collect::<Vec<_>>().join("\n"))
}

#[inline]
fn describe(difference: &Difference) -> String {
    let Difference { expected, actual } = *difference;
    let place = actual.or(expected).map(place).unwrap_or_default();
    let shapes = [expected, actual].map(|node| node.map(|node| Target::from(node).shape()));
    if let [Some(Shape::Text(a)), Some(Shape::Text(b))] = shapes {
        if a.contains('\n') || b.contains('\n') {
            // Quotes round each line show its blanks, and a last empty one.
            let quoted =
                |text: &str| String::from_iter(text.split('\n').map(|l| format!("{l:?}\n")));
            let lines = lines(&quoted(a), &quoted(b)).replace('\n', "\n  ");
            return format!("{place}the lines differ\n  {lines}");
        }
    }
    format!("{place}expected {}, found {}", summary(expected), summary(actual))
}

/// "the output", or "`rows[0]` of the output".
pub(crate) fn part_of(whole: impl Display, Difference { expected, actual }: &Difference) -> String {
    match actual.or(*expected).and_then(path) {
        Some(path) => format!("{path} of {whole}"),
        None => whole.to_string(),
    }
}

#[inline]
fn place(node: Node) -> String {
    path(node).map(|path| path + ": ").unwrap_or_default()
}

/// The end of a long path says most. The items of a hash set have no index.
#[inline]
fn path(node: Node) -> Option<String> {
    const LONGEST: usize = 50;
    let is_in_set =
        |outer: &Node| Target::from(*outer).is_hashed() && Target::from(*outer).is_list();
    let named = node.lineage().into_iter().find(is_in_set).unwrap_or(node);
    let path = named.annotate(Error::data("")).path();
    let mut starts = path.match_indices(['.', '[']).map(|(at, _)| at);
    match starts.find(|at| path.len() - at <= LONGEST) {
        _ if path.is_empty() => None,
        Some(at) if path.len() > LONGEST => {
            Some(format!("`…{}`", path[at..].trim_start_matches('.')))
        }
        _ => Some(format!("`{path}`")),
    }
}

#[inline]
fn summary(node: Option<Node>) -> String {
    const LONGEST: usize = 40;
    let Some(target) = node.map(Target::from) else { return "nothing".to_owned() };
    let text = match target.shape() {
        Shape::Skipped => return "a field that is not serialized".to_owned(),
        Shape::Items if target.is_list() => {
            let count = target.items().len();
            return format!("{count} item{}", if count == 1 { "" } else { "s" });
        }
        Shape::Null(somes) => format!("{}null{}", "Some(".repeat(somes), ")".repeat(somes)),
        Shape::Variant(name) => name.to_owned(),
        Shape::Text(name) if target.plain().node.form().is_some() => name.to_owned(),
        // This also shows whether an accent is a character of its own.
        Shape::Text(text) => format!("{text:?}"),
        _ => target.to_value().to_string(),
    };
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// The lines that differ, with a few round them.
#[inline]
pub(crate) fn lines(expected: &str, actual: &str) -> String {
    if expected == actual {
        return String::new();
    }
    let (old, new): (Vec<&str>, Vec<&str>) = (expected.lines().collect(), actual.lines().collect());
    let pairs = pairing::in_order(old.len(), new.len(), &|a, b| old[a] == new[b]);
    let (mut rows, mut a, mut b) = (Vec::new(), 0, 0);
    while a < old.len() || b < new.len() {
        let gone = pairs.left[a..].iter().take_while(|partner| partner.is_none()).count();
        let come = pairs.right[b..].iter().take_while(|partner| partner.is_none()).count();
        rows.extend(changed(&old[a..a + gone], &new[b..b + come]));
        (a, b) = (a + gone, b + come);
        rows.extend(old.get(a).map(|line| Row::unchanged(line)));
        (a, b) = (old.len().min(a + 1), new.len().min(b + 1));
    }

    let is_shown = |&at: &usize| {
        let near = &rows[at.saturating_sub(CONTEXT)..rows.len().min(at + CONTEXT + 1)];
        near.iter().any(|row| row.side != Side::Both)
    };
    // A pattern in Rust source often starts and ends with a line break.
    let is_padding =
        |at: usize| (at == 0 || at + 1 == rows.len()) && rows[at].text.trim().is_empty();
    let shown = (0..rows.len()).filter(is_shown).map(|at| &rows[at].text);
    let indents = shown.filter_map(|line| {
        line.find(|c| !matches!(c, ' ' | '\t' | '…')).filter(|_| !line.starts_with('…'))
    });
    let margin = indents.min().unwrap_or(0);
    let rows = rows.iter().enumerate().filter_map(|(at, row)| {
        if is_padding(at) {
            return None;
        }
        if !is_shown(&at) {
            let is_first = at == 0 || is_shown(&(at - 1)) || is_padding(at - 1);
            return is_first.then(|| "  …".to_owned());
        }
        Some(row.shown(margin))
    });
    shortened(rows)
}
