//! Tokens as text, and the way back from that text to the tokens.

use std::ops::Range;

use proc_macro2::{Span, TokenTree};

use super::flat::{self, FlatKind, FlatToken};
use crate::lexer;

pub(crate) struct Printed {
    /// Has a blank between any two items, and none inside one.
    pub text: String,
    /// In the order of the text.
    pub tokens: Vec<FlatToken>,
}

impl Printed {
    pub fn new(trees: impl IntoIterator<Item = TokenTree>) -> Self {
        let mut printed = Printed { text: String::new(), tokens: flat::flatten(trees) };
        let (mut index, mut open) = (0, None);
        while let Some(flat) = printed.tokens.get(index) {
            open = if let FlatKind::Group(_) = flat.kind { Some(index) } else { open };
            let end = printed.item_end(index);
            printed.print(index..end);
            index = end;
            while let Some(group) = open.map(|group| &mut printed.tokens[group]) {
                if group.after > index {
                    break;
                }
                printed.text.push(lexer::closer_of(group.spelling.as_bytes()[0]).into());
                (group.span.end, open) = (printed.text.len(), group.parent);
            }
        }
        printed
    }

    /// The kind of the token at `index`, if it is in the same group as the one at `beside`.
    pub fn kind_beside(&self, beside: usize, index: usize) -> Option<FlatKind> {
        let flat = self.tokens.get(index)?;
        (flat.parent == self.tokens[beside].parent).then_some(flat.kind)
    }

    /// The end of the tokens from `start` on that make one of the language.
    fn item_end(&self, start: usize) -> usize {
        let kind = |index| self.kind_beside(start, index);
        let mut end = start;
        while let Some(FlatKind::Mark(_)) = kind(end) {
            end += 1;
        }
        match kind(end) {
            Some(FlatKind::Identifier) if end == start => self.dotted_label_end(start),
            Some(FlatKind::Identifier | FlatKind::Number | FlatKind::TypedNumber) => end + 1,
            _ => end.max(start + 1),
        }
    }

    /// Only a colon after it tells that `place.floor` is one atom rather than two.
    fn dotted_label_end(&self, start: usize) -> usize {
        let kind = |index| self.kind_beside(start, index);
        let mut end = start + 1;
        while kind(end) == Some(FlatKind::Mark('.')) && kind(end + 1) == Some(FlatKind::Identifier)
        {
            end += 2;
        }
        if kind(end) == Some(FlatKind::Colon) { end } else { start + 1 }
    }

    fn print(&mut self, item: Range<usize>) {
        let (text, tokens) = (&mut self.text, &mut self.tokens[item]);
        let is_separator = matches!(tokens[0].kind, FlatKind::Comma | FlatKind::Colon);
        if !(is_separator || text.is_empty() || text.ends_with(['(', '[', '{'])) {
            text.push(' ');
        }
        // Marks that would open a quote or a comment still mean just their own text.
        let marks = tokens.iter().filter(|it| matches!(it.kind, FlatKind::Mark(_)));
        let marks = String::from_iter(marks.map(|it| &*it.spelling));
        let needs_quotes = ["'", "//", "/*"].iter().any(|opener| marks.contains(opener));
        let last = tokens.len() - 1;
        for (position, flat) in tokens.iter_mut().enumerate() {
            let start = text.len();
            text.extend((needs_quotes && position == 0).then_some('"'));
            text.push_str(&flat.spelling);
            text.extend((needs_quotes && position == last).then_some('"'));
            (flat.span, flat.is_mid_quote) = (start..text.len(), needs_quotes && position > 0);
        }
    }

    /// The last token that starts at or before `offset`.
    pub fn token_at(&self, offset: usize) -> Option<usize> {
        self.tokens.partition_point(|flat| flat.span.start <= offset).checked_sub(1)
    }

    /// The spans of the first and the last token of a part of the text.
    pub(super) fn spans(&self, part: Range<usize>) -> (Span, Span) {
        let span_at = |offset| {
            let outward = |&index: &usize| self.tokens[index].parent;
            let around = std::iter::successors(self.token_at(offset), outward);
            let mut span = Span::call_site();
            // Past the end of the text, this stops at the last of the outermost tokens.
            for flat in around.map(|index| &self.tokens[index]) {
                span = match &flat.token {
                    TokenTree::Group(group) if flat.span.start < part.start => group.span_close(),
                    token => token.span(),
                };
                if offset < flat.span.end {
                    break;
                }
            }
            span
        };
        (span_at(part.start), span_at(part.end.saturating_sub(1).max(part.start)))
    }
}
