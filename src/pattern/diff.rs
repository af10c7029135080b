//! Shows where two values differ, and how their texts do.

use std::fmt::Display;

use super::range::is_range;
use crate::cst::{self, Item};
use crate::diff::{self, CONTEXT, Hunk, Row, Side, shortened};
use crate::edit::{Change, escape_invisible};
use crate::error::Error;
use crate::layout::{self, Margin};
use crate::pairing;
use crate::spelling;
use crate::tree::{Difference, Form, Kind, Node, Order};

/// The width that texts are laid out in, unless the style has one.
pub(crate) const WIDTH: usize = 80;

/// Says what differs, and where.
#[derive(Default)]
pub(crate) struct Differences {
    lines: Vec<String>,
    count: usize,
    pub(super) is_muted: bool,
}

impl Differences {
    const MOST_LISTED: usize = 20;

    /// Between two values, of which `ours` is the expected one.
    #[inline]
    pub fn list(all: &[Difference]) -> Vec<String> {
        let mut differences = Differences::default();
        for &Difference { ours, theirs } in all {
            let Some(node) = theirs.or(ours) else { continue };
            let texts = ours.zip(theirs).map(|(a, b)| (a.plain().text(), b.plain().text()));
            let whole = || format!("expected {}, found {}", summary(ours), summary(theirs));
            differences
                .add(node, || texts.and_then(|(a, b)| first_line(a, b)).unwrap_or_else(whole));
        }
        differences.lines()
    }

    pub(super) fn add(&mut self, node: Node, describe: impl FnOnce() -> String) {
        self.count += usize::from(!self.is_muted);
        if !self.is_muted && self.count <= Self::MOST_LISTED {
            let path = path(node);
            let place = if path.is_empty() { path } else { ending(&path) + ": " };
            self.lines.push(place + &describe());
        }
    }

    #[inline]
    pub(super) fn lines(&self) -> Vec<String> {
        let more = self.count - self.lines.len();
        let last = (more > 0).then(|| format!("… and {more} more differences"));
        self.lines.iter().cloned().chain(last).collect()
    }
}

#[inline]
pub(crate) fn report(differences: &[String], diff: &str) -> String {
    let lines = differences.iter().map(String::as_str).chain(diff.lines());
    escape_invisible(&lines.collect::<Vec<_>>().join("\n"))
}

/// What is typed, and what is there instead.
#[inline]
pub(super) fn contrast(item: Item, node: Node) -> String {
    let whole = || {
        let (expected, found) = (typed(item, Some(node)), summary(Some(node)));
        format!(
            "expected {expected}, found {found}{}",
            slip(item, node.plain()).unwrap_or_default()
        )
    };
    item.string().and_then(|typed| first_line(&typed, node.plain().text())).unwrap_or_else(whole)
}

/// Money and times are strings that do not look so.
#[inline]
fn slip(item: Item, node: Node) -> Option<&'static str> {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_cut = |atom: Item| {
        let after = item.cst.text[atom.span().end..].strip_prefix(':');
        atom.text().ends_with(is_digit) && after.is_some_and(|it| it.starts_with(is_digit))
    };
    match (item.atom(), node.kind()) {
        (Some(atom), Kind::String(_)) if atom == node.text() => {
            Some("; it is a string, so quote it")
        }
        (Some(atom), Kind::String(_)) if is_range(atom) => {
            Some("; for a condition on a string, use `is`")
        }
        _ => item.atoms().any(is_cut).then_some("; quote text that holds a colon"),
    }
}

/// For texts of several lines. The diff has the rest.
#[inline]
fn first_line(expected: &str, actual: &str) -> Option<String> {
    let (mut old, mut new) = (expected.split('\n'), actual.split('\n'));
    let lines = (1..).map(|number| (number, old.next(), new.next()));
    let (number, old, new) =
        lines.take_while(|it| it.1.or(it.2).is_some()).find(|it| it.1 != it.2)?;
    let [old, new] =
        [old, new].map(|line| line.map_or("nothing".to_owned(), |it| clipped(format!("{it:?}"))));
    let has_lines = expected.contains('\n') || actual.contains('\n');
    has_lines.then(|| format!("in line {number}, expected {old}, found {new}"))
}

/// Text is in quotes if `node` is another text.
#[inline]
pub(super) fn typed(item: Item, node: Option<Node>) -> String {
    let is_text = |typed: &str| {
        let text =
            node.map(Node::plain).filter(|it| matches!(it.kind(), Kind::String(_) | Kind::Char(_)));
        text.is_some_and(|it| it.text() != typed && typed != "null")
    };
    let head =
        item.inside().next().and_then(Item::atom).filter(|it| *it != "_" && spelling::is_word(it));
    clipped(match (item.string(), item.kind(), item.bracket()) {
        (Some(text), kind, _) if kind == cst::Kind::Quoted || is_text(&text) => {
            format!("{text:?}")
        }
        (_, cst::Kind::Open, Some(b'[')) => "a list".to_owned(),
        (_, _, Some(b'(')) if item.text().contains('\n') && head.is_some() => {
            format!("({} …)", head.unwrap_or_default())
        }
        _ => Vec::from_iter(item.text().split_whitespace()).join(" "),
    })
}

#[inline]
pub(super) fn items(count: usize) -> String {
    format!("{count} item{}", if count == 1 { "" } else { "s" })
}

/// "the output", or "`rows[0]` of the output".
pub(crate) fn part_of(whole: impl Display, path: &str) -> String {
    if path.is_empty() { whole.to_string() } else { format!("{} of {whole}", ending(path)) }
}

/// The items of a hash set have no index.
#[inline]
pub(crate) fn path(node: Node) -> String {
    let is_in_set = |outer: &Node| matches!(outer.kind(), Kind::List(Order::Hashed, _));
    node.lineage().into_iter().find(is_in_set).unwrap_or(node).annotate(Error::data("")).path()
}

/// The end of a long path says most.
#[inline]
fn ending(path: &str) -> String {
    const LONGEST: usize = 50;
    let mut starts = path.match_indices(['.', '[']).map(|(at, _)| at);
    match starts.find(|at| path.len() - at <= LONGEST).filter(|_| path.len() > LONGEST) {
        Some(at) => format!("`…{}`", path[at..].trim_start_matches('.')),
        None => format!("`{path}`"),
    }
}

#[inline]
pub(super) fn summary(node: Option<Node>) -> String {
    let Some((node, plain)) = node.map(|node| (node, node.plain())) else {
        return "nothing".to_owned();
    };
    clipped(match *plain.kind() {
        Kind::Skipped => "a field that is not serialized".to_owned(),
        Kind::List(..) => items(plain.children().count()),
        Kind::Variant { name, form: Form::Unit, .. } => name.to_owned(),
        Kind::Opaque(_) if !plain.text().trim().is_empty() => plain.text().replace('\n', " "),
        // This also shows whether an accent is a character of its own.
        Kind::String(_) | Kind::Char(_) => format!("{:?}", plain.text()),
        _ if plain.is_unit() || matches!(plain.kind(), Kind::None) => {
            let somes = node.all().filter(|it| matches!(it.kind(), Kind::Some)).count();
            format!("{}null{}", "Some(".repeat(somes), ")".repeat(somes))
        }
        _ => plain.to_value().to_string(),
    })
}

#[inline]
fn clipped(text: String) -> String {
    const LONGEST: usize = 40;
    text.char_indices().nth(LONGEST).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

/// The diff between an item and what is to stand there.
#[inline]
pub(super) fn of_change(item: Item, change: &Change) -> String {
    let (text, old) = (item.cst.text, item.text());
    let Margin { column, indent, .. } = Margin::new(WIDTH).after(&text[..item.span().start]);
    let new = change
        .text(text, Margin::new(WIDTH + if old.contains('\n') { 0 } else { column - indent }));
    let mut later = old.lines().skip(1).chain(new.lines().skip(1));
    let is_aligned = later.all(|line| layout::indentation(line).len() >= column);
    let margin = " ".repeat(if is_aligned { column } else { indent });
    lines(&(margin.clone() + old), &(margin + &new))
}

/// The lines that differ, with a few round them.
#[inline]
pub(crate) fn lines(expected: &str, actual: &str) -> String {
    let (old, new): (Vec<&str>, Vec<&str>) = (expected.lines().collect(), actual.lines().collect());
    let pairs = pairing::in_order(old.len(), new.len(), &|a, b| old[a] == new[b]);
    let fitting = pairs.all().map(|(a, b)| (a, b..b + 1));
    let hunks = diff::hunks(fitting, old.len(), new.len());
    let changed = |(gone, come): &Hunk| {
        let (gone, come) = (&old[gone.clone()], &new[come.clone()]);
        let mut rows = diff::changed(gone, come);
        // What can be pasted over a short part is shown in full.
        if rows.iter().map(|row| &row.text).take(gone.len()).eq(gone) {
            rows.truncate(gone.len());
            rows.extend(come.iter().map(|&it| Row { side: Side::Actual, text: it.to_owned() }));
        }
        rows
    };
    let rows = diff::rows(&hunks, old.len(), CONTEXT, &|at| Row::unchanged(old[at]), &changed);
    let shown = rows.iter().filter(|row| !row.text.starts_with('…'));
    let indents = shown.filter_map(|row| row.text.find(|c| !matches!(c, ' ' | '\t' | '…')));
    let margin = indents.min().unwrap_or(0);
    let rows = rows.iter().map(|row| row.shown(margin));
    if hunks.len() > 1 { shortened(rows) } else { Vec::from_iter(rows).join("\n") }
}
