//! Decides the order of a record's entries, and which of them have labels.

use super::outline::{Entry, Occurrence};
use super::plan::{Fate, Record};
use crate::edit::{self, Revision};
use crate::schema::model::Layout;
use crate::spelling;

/// The entries and the `added` values of new fields, in their new order. Fails with a field that
/// has no value, though one after it must be given by position.
pub(super) fn arrange(
    record: &Record,
    found: &Occurrence,
    added: Vec<(usize, String)>,
    needs_labels: bool,
    is_json: bool,
) -> Result<Vec<edit::Entry>, usize> {
    let (entries, has_names) = (&found.entries, record.layouts.1 == Layout::Named);
    let has_position = |field: usize| found.counts_hidden || !record.new[field].is_hidden;
    let label = |field: usize| {
        let blank = if is_json && is_compact(entries) { "" } else { " " };
        format!("{}:{blank}", name_text(&record.new[field].label, is_json))
    };

    // Each with its new field, and whether it is to have a position.
    let mut all: Vec<(Option<usize>, bool, edit::Entry)> = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let field = match entry.field.map(|field| record.old[field].fate) {
            Some(Fate::Kept(field)) => Some(field),
            Some(_) => continue,
            None => None,
        };
        let from = entry.label.as_ref().filter(|_| !has_names && field.is_some());
        let text = Revision::old(from.map_or(entry.span.start, |label| label.1)..entry.span.end);
        let is_positional = entry.label.is_none() || !has_names;
        all.push((field, is_positional, (Some(index), text)));
    }
    let is_labelled = entries.first().is_some_and(|entry| entry.label.is_some());
    let has_tag = found.variant.is_some_and(|variant| variant.is_beside_fields);
    let end = all.iter().rposition(|it| it.0.is_some() || has_tag).map_or(0, |last| last + 1);
    let added = added.into_iter().map(|(field, text)| {
        (Some(field), !has_names || !is_labelled, (None, Revision::text(text)))
    });
    all.splice(end..end, added);

    let mut at_position = vec![None; record.new.len()];
    for (index, &(field, is_positional, _)) in all.iter().enumerate() {
        if let Some(field) = field.filter(|_| is_positional && !needs_labels) {
            at_position[field] = Some(index);
        }
    }
    let mut all: Vec<_> = all.into_iter().map(Some).collect();
    let mut arranged = Vec::new();
    let last = at_position.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    for field in (0..last).filter(|&field| has_position(field)) {
        let new = &record.new[field];
        let filler = match at_position[field].and_then(|index| all[index].take()) {
            Some((.., entry)) => {
                arranged.push(entry);
                continue;
            }
            None if new.is_empty && is_json => "null",
            None if new.is_empty => "()",
            None if has_names => break,
            None if found.has_rest => "_",
            None => new.absent_text.ok_or(field)?,
        };
        arranged.push((None, Revision::text(filler)));
    }
    for (field, _, (old, text)) in all.into_iter().flatten() {
        let has_label = old.is_some_and(|index| entries[index].label.is_some());
        arranged.push(match field {
            Some(field) if !has_names => return Err(field),
            Some(field) if !has_label => (old, Revision::text(label(field)).then(text)),
            _ => (old, text),
        });
    }
    Ok(arranged)
}

/// Whether the first label's colon has no blank after it.
fn is_compact(entries: &[Entry]) -> bool {
    let label = entries.first().and_then(|entry| entry.label.as_ref());
    label.is_some_and(|(token, value)| token.span().end + 1 == *value)
}

/// A label or a variant's name, as a token.
pub(super) fn name_text(name: &str, is_quoted: bool) -> String {
    if !is_quoted && spelling::is_word(name) {
        return name.to_owned();
    }
    crate::ser::to_string(name).unwrap_or_default()
}
