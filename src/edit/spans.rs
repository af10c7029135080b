//! Replaces spans of a text, and keeps every other byte.

use std::collections::BTreeMap;
use std::ops::Range;

/// Changes to one text, made in any order. Every offset is one of the unchanged text.
pub(crate) struct Edits<'t> {
    text: &'t str,
    /// By start and end, so that an insertion comes before a replacement that starts there.
    replacements: BTreeMap<(usize, usize), String>,
    has_conflict: bool,
}

impl<'t> Edits<'t> {
    pub fn new(text: &'t str) -> Self {
        Edits { text, replacements: BTreeMap::new(), has_conflict: false }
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

    #[cfg_attr(not(test), allow(dead_code))]
    pub fn insert(&mut self, offset: usize, new: &str) {
        self.replace(offset..offset, new);
    }

    /// `new`, whose lines end in LF, with the line ends of the text.
    pub fn with_line_ends(&self, new: &str) -> String {
        let first = self.text.find(['\r', '\n']).map_or("", |at| &self.text[at..]);
        match first.as_bytes() {
            [b'\r', b'\n', ..] => new.replace('\n', "\r\n"),
            [b'\r', ..] => new.replace('\n', "\r"),
            _ => new.to_owned(),
        }
    }

    /// The changed text, or `None` if two spans overlap or one is no span of the text.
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
        edits.insert(4, &edits.with_line_ends("\nc"));
        assert_eq!(edits.apply().unwrap(), "a\r\nb\r\nc");
    }
}
