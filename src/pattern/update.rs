//! Lays the changes to a pattern out for where it is kept.

use super::change::{Change, laid_out};
use super::diff::WIDTH;
use crate::edit::{Edits, Literal};

/// rustfmt's.
pub(crate) const SOURCE_WIDTH: usize = 100;

/// A pattern that outgrows its one line moves on to lines of its own.
#[inline]
pub(super) fn of_literal(literal: &Literal, changes: &[Change]) -> Option<String> {
    const CLOSERS: usize = r##""#);"##.len();
    let (text, (column, indent)) = (&literal.text, literal.margin());
    let in_place = laid_out(text, changes, column, SOURCE_WIDTH - CLOSERS);
    if literal.source().contains('\n') || !in_place.iter().any(|(_, new)| new.contains('\n')) {
        return literal.edited(&in_place);
    }
    let mut moved = vec![(0..0, format!("\n{indent}    "))];
    moved.extend(laid_out(text, changes, indent.len() + 4, SOURCE_WIDTH));
    moved.push((text.len()..text.len(), format!("\n{indent}")));
    literal.edited(&moved)
}

/// A new file ends with a line break.
#[inline]
pub(super) fn of_file(text: &str, changes: &[Change]) -> Option<String> {
    let mut edits = Edits::new(text);
    for (span, new) in laid_out(text, changes, 0, WIDTH) {
        edits.replace(span, &edits.with_line_ends(&new));
    }
    edits.apply().map(|new| if text.is_empty() { new + "\n" } else { new })
}
