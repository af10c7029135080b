//! Changes to a text that come in any order, and move with the part that they are in.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Revision, replaced};
use crate::layout::{self, Margin};

/// Every offset is one of the unchanged text.
pub(crate) struct Edits<'t> {
    text: &'t str,
    /// By start and end, so that an insertion comes before a replacement that starts there.
    replacements: BTreeMap<(usize, usize), String>,
    has_conflict: bool,
    line_end: &'static str,
}

impl<'t> Edits<'t> {
    pub fn new(text: &'t str) -> Self {
        let line_end = layout::line_end(text).unwrap_or("\n");
        Edits { text, replacements: BTreeMap::new(), has_conflict: false, line_end }
    }

    /// An empty span inserts, after what was inserted there before. Making the same replacement
    /// twice is no conflict.
    pub fn replace(&mut self, span: Range<usize>, new: &str) {
        let key = (span.start, span.end);
        match self.replacements.get_mut(&key) {
            Some(earlier) if span.is_empty() => earlier.push_str(new),
            Some(earlier) => self.has_conflict |= earlier != new,
            None => drop(self.replacements.insert(key, new.to_owned())),
        }
    }

    /// The changed text, or `None` if two spans overlap or one is no span of the text.
    pub fn apply(&self) -> Option<String> {
        let all = self.replacements.iter().map(|(&(start, end), new)| (start..end, new));
        replaced(self.text, all).filter(|_| !self.has_conflict)
    }

    /// The text of `revision`, whose old pieces are [taken](Edits::take) with their changes.
    pub fn take_for(&mut self, revision: &Revision) -> String {
        let mut all = String::new();
        revision.write(self.text, Margin::ENDLESS, &mut |span, text| match span {
            Some(span) => all += &self.take(span.clone()),
            // A later line break is in a comment or a value, and stays as it is.
            None if text.starts_with('\n') => all.extend([self.line_end, &text[1..]]),
            None => all += text,
        });
        all
    }

    /// The changed text of `span`. The changes inside it are then forgotten.
    pub fn take(&mut self, span: Range<usize>) -> String {
        let (mut out, mut done) = (String::new(), span.start);
        while let Some((start, end)) = self.first_in(span.clone()) {
            self.has_conflict |= start < done || end > span.end;
            out.push_str(self.text.get(done..start).unwrap_or_default());
            out.extend(self.replacements.remove(&(start, end)));
            done = end;
        }
        out + self.text.get(done..span.end).unwrap_or_default()
    }

    /// Whether a change starts in `span`.
    pub fn is_changed(&self, span: Range<usize>) -> bool {
        self.first_in(span).is_some()
    }

    /// What the text from `offset` on starts with, once it is changed.
    pub fn first_char(&self, offset: usize) -> Option<char> {
        match self.first_in(offset..offset + 1) {
            Some(key) => self.replacements[&key].trim_start().chars().next(),
            None => self.text.get(offset..)?.chars().next(),
        }
    }

    fn first_in(&self, span: Range<usize>) -> Option<(usize, usize)> {
        let (&first, _) = self.replacements.range((span.start, 0)..).next()?;
        (first.0 < span.end).then_some(first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, changes: &[(Range<usize>, &str)]) -> Option<String> {
        let mut edits = Edits::new(text);
        changes.iter().for_each(|(span, new)| edits.replace(span.clone(), new));
        edits.apply()
    }

    #[test]
    fn offsets_are_those_of_the_unchanged_text() {
        let changes = [(5..6, ""), (1..3, "long"), (1..1, "a "), (1..1, "b "), (1..3, "long")];
        assert_eq!(edited("(é  x) // c", &changes).unwrap(), "(a b long  ) // c");
    }

    #[test]
    fn spans_that_overlap_or_split_a_character_change_nothing() {
        assert_eq!(edited("abcd", &[(0..2, "x"), (1..3, "y")]), None);
        assert_eq!(edited("abcd", &[(0..2, "x"), (0..2, "y")]), None);
        assert_eq!(edited("abcd", &[(0..3, "x"), (1..1, "y")]), None);
        assert_eq!(edited("é", &[(0..1, "x")]), None);
        assert_eq!(edited("a", &[(0..2, "x")]), None);
    }

    #[test]
    fn new_lines_can_end_as_the_others_do() {
        let mut edits = Edits::new("a\r\nb");
        edits.replace(4..4, &crate::edit::with_line_ends("\nc", "a\r\nb"));
        assert_eq!(edits.apply().unwrap(), "a\r\nb\r\nc");
    }
}
