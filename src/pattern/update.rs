//! Lays the change to a pattern out for where it is kept.

use super::diff::WIDTH;
use crate::edit::{self, Change, Literal};
use crate::layout::Margin;

/// rustfmt's.
pub(crate) const SOURCE_WIDTH: usize = 100;

/// A pattern that outgrows its one line moves on to lines of its own.
#[inline]
pub(super) fn of_literal(literal: &Literal, change: &Change) -> Option<String> {
    const CLOSERS: usize = r##""#);"##.len();
    let (text, (column, indent)) = (&literal.text, literal.margin());
    let closers = if text[change.span.end..].contains('\n') { 0 } else { CLOSERS };
    let margin = Margin { column, indent: indent.len(), width: SOURCE_WIDTH - closers };
    let in_place = change.replacements(text, margin);
    if literal.source().contains('\n') || !in_place.iter().any(|(_, new)| new.contains('\n')) {
        return literal.edited(&in_place);
    }
    let (mut moved, column) = (vec![(0..0, format!("\n{indent}    "))], indent.len() + 4);
    moved.extend(change.replacements(text, Margin { column, indent: column, width: SOURCE_WIDTH }));
    moved.push((text.len()..text.len(), format!("\n{indent}")));
    literal.edited(&moved)
}

/// A new file ends with a line break.
#[inline]
pub(super) fn of_file(text: &str, change: &Change) -> Option<String> {
    let all = change.replacements(text, Margin::new(WIDTH)).into_iter();
    let all = all.map(|(span, new)| (span, edit::with_line_ends(&new, text)));
    edit::replaced(text, all).map(|new| if text.is_empty() { new + "\n" } else { new })
}
