//! Decides the order of a record's entries, and which of them have labels.

use std::ops::Range;

use super::group::Piece;
use super::plan::{Fate, Record};
use crate::schema::model::Layout;
use crate::spelling;

/// One `value` or `label: value` of the text.
pub(super) struct Entry {
    pub span: Range<usize>,
    /// The label's token, and the offset of what follows its colon.
    pub label: Option<(Range<usize>, usize)>,
    /// The old field. A key that the type ignores has none, and nor has `..`.
    pub field: Option<usize>,
}

/// What the brackets round the entries allow.
#[derive(Clone, Copy, Default)]
pub(super) struct Form {
    pub needs_labels: bool,
    /// Whether hidden fields have positions, as they may in JSON and in Rust's notation.
    pub counts_hidden: bool,
    pub is_json: bool,
    /// Whether a pattern's `..` stands for the fields that are not given.
    pub has_rest: bool,
}

/// The `entries` and the `added` values of new fields, in their new order. Fails with a field that
/// has no value, though one after it must be given by position.
pub(super) fn arrange(
    record: &Record,
    entries: &[Entry],
    added: Vec<(usize, String)>,
    form: Form,
) -> Result<Vec<Piece>, usize> {
    let has_names = record.layouts.1 == Layout::Named;
    let has_position = |field: usize| form.counts_hidden || !record.new[field].is_hidden;
    let label = |field: usize| {
        let blank = if form.is_json && is_compact(entries) { "" } else { " " };
        format!("{}:{blank}", name_text(&record.new[field].label, form.is_json))
    };

    // Each with its new field, and whether it is to have a position.
    let mut all: Vec<(Option<usize>, bool, Piece)> = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let field = match entry.field.map(|field| record.old[field].fate) {
            Some(Fate::Kept(field)) => Some(field),
            Some(_) => continue,
            None => None,
        };
        let from = entry.label.as_ref().filter(|_| !has_names && field.is_some());
        let source = Some((index, from.map_or(entry.span.start, |label| label.1)));
        let is_positional = entry.label.is_none() || !has_names;
        all.push((field, is_positional, Piece { prefix: String::new(), source }));
    }
    let is_labelled = entries.first().is_some_and(|entry| entry.label.is_some());
    let end = all.iter().rposition(|it| it.0.is_some()).map_or(0, |last| last + 1);
    let added = added.into_iter().map(|(field, prefix)| {
        (Some(field), !has_names || !is_labelled, Piece { prefix, source: None })
    });
    all.splice(end..end, added);

    let mut at_position = vec![None; record.new.len()];
    for (index, &(field, is_positional, _)) in all.iter().enumerate() {
        if let Some(field) = field.filter(|_| is_positional && !form.needs_labels) {
            at_position[field] = Some(index);
        }
    }
    let mut all: Vec<_> = all.into_iter().map(Some).collect();
    let mut pieces = Vec::new();
    let last = at_position.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    for field in (0..last).filter(|&field| has_position(field)) {
        let new = &record.new[field];
        let filler = match at_position[field].and_then(|index| all[index].take()) {
            Some((.., piece)) => {
                pieces.push(piece);
                continue;
            }
            None if new.is_empty => {
                if form.is_json {
                    "null"
                } else {
                    "()"
                }
            }
            None if has_names => break,
            None if form.has_rest => "_",
            None => new.absent_text.ok_or(field)?,
        };
        pieces.push(Piece { prefix: filler.to_owned(), source: None });
    }
    for (field, _, mut piece) in all.into_iter().flatten() {
        let has_label = piece.source.is_some_and(|(index, _)| entries[index].label.is_some());
        match field {
            Some(field) if !has_names => return Err(field),
            Some(field) if !has_label => piece.prefix.insert_str(0, &label(field)),
            _ => {}
        }
        pieces.push(piece);
    }
    Ok(pieces)
}

/// Whether the first label's colon has no blank after it.
fn is_compact(entries: &[Entry]) -> bool {
    let label = entries.first().and_then(|entry| entry.label.as_ref());
    label.is_some_and(|(token, value)| token.end + 1 == *value)
}

/// A label or a variant's name, as a token.
pub(super) fn name_text(name: &str, is_quoted: bool) -> String {
    if !is_quoted && spelling::is_word(name) {
        return name.to_owned();
    }
    crate::ser::to_string(name).unwrap_or_default()
}
