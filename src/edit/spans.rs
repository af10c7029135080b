//! Replaces spans of a text, and keeps every other byte.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::layout;

/// Changes to one text, made in any order. Every offset is one of the unchanged text.
pub(crate) struct Edits<'t> {
    pub(super) text: &'t str,
    /// By start and end, so that an insertion comes before a replacement that starts there.
    replacements: BTreeMap<(usize, usize), String>,
    has_conflict: bool,
    pub(super) line_end: &'static str,
}

impl<'t> Edits<'t> {
    #[inline]
    pub fn new(text: &'t str) -> Self {
        let line_end = layout::line_end(text).unwrap_or("\n");
        Edits { text, replacements: BTreeMap::new(), has_conflict: false, line_end }
    }

    /// An empty span inserts, after what was inserted there before. Making the same replacement
    /// twice is no conflict.
    #[inline]
    pub fn replace(&mut self, span: Range<usize>, new: &str) {
        let key = (span.start, span.end);
        match self.replacements.get_mut(&key) {
            Some(earlier) if span.is_empty() => earlier.push_str(new),
            Some(earlier) => self.has_conflict |= earlier != new,
            None => drop(self.replacements.insert(key, new.to_owned())),
        }
    }

    /// `new`, whose lines end in LF, with the line ends of the text.
    #[inline]
    pub fn with_line_ends(&self, new: &str) -> String {
        new.replace('\n', self.line_end)
    }

    /// The changed text, or `None` if two spans overlap or one is no span of the text.
    #[inline]
    pub fn apply(&self) -> Option<String> {
        let (mut out, mut done) = (String::with_capacity(self.text.len()), 0);
        for (&(start, end), new) in &self.replacements {
            self.text.get(start..end)?;
            out.push_str(self.text.get(done..start)?);
            out.push_str(new);
            done = end;
        }
        out.push_str(&self.text[done..]);
        (!self.has_conflict).then_some(out)
    }
}

/// For moving a part of the text together with the changes inside it.
#[cfg(feature = "tools")]
impl<'t> Edits<'t> {
    /// The changed text of `span`. The changes inside it are then forgotten.
    #[inline]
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
    #[inline]
    pub fn is_changed(&self, span: Range<usize>) -> bool {
        self.first_in(span).is_some()
    }

    /// What the text from `offset` on starts with, once it is changed.
    #[inline]
    pub fn first_char(&self, offset: usize) -> Option<char> {
        match self.first_in(offset..offset + 1) {
            Some(key) => self.replacements[&key].trim_start().chars().next(),
            None => self.text.get(offset..)?.chars().next(),
        }
    }

    #[inline]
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
        edits.replace(4..4, &edits.with_line_ends("\nc"));
        assert_eq!(edits.apply().unwrap(), "a\r\nb\r\nc");
    }
}
