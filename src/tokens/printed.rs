//! Tokens as text, and the way back from that text to the tokens.

use std::ops::Range;

use proc_macro2::{Span, TokenTree};

use super::pieces::{self, Piece, Shape};
use crate::lexer;

pub(crate) struct Printed {
    /// Has a blank between any two items, and none inside one.
    pub text: String,
    /// In the order of the text.
    pub pieces: Vec<Piece>,
}

impl Printed {
    pub fn new(tokens: impl IntoIterator<Item = TokenTree>) -> Self {
        let mut printed = Printed { text: String::new(), pieces: pieces::flatten(tokens) };
        let (mut index, mut open) = (0, None);
        while let Some(piece) = printed.pieces.get(index) {
            open = if let Shape::Group(_) = piece.shape { Some(index) } else { open };
            let end = printed.item_end(index);
            printed.print(index..end);
            index = end;
            while let Some(group) = open.map(|group| &mut printed.pieces[group]) {
                if group.after > index {
                    break;
                }
                printed.text.push(lexer::closer_of(group.spelling.as_bytes()[0]).into());
                (group.span.end, open) = (printed.text.len(), group.parent);
            }
        }
        printed
    }

    /// The shape of the piece at `index`, if it is in the same group as the one at `beside`.
    pub fn shape_beside(&self, beside: usize, index: usize) -> Option<Shape> {
        let piece = self.pieces.get(index)?;
        (piece.parent == self.pieces[beside].parent).then_some(piece.shape)
    }

    /// The end of the pieces from `start` on that make one token of the language.
    fn item_end(&self, start: usize) -> usize {
        let shape = |index| self.shape_beside(start, index);
        let mut end = start;
        while let Some(Shape::Mark(_)) = shape(end) {
            end += 1;
        }
        match shape(end) {
            Some(Shape::Identifier) if end == start => self.dotted_label_end(start),
            Some(Shape::Identifier | Shape::Number | Shape::TypedNumber) => end + 1,
            _ => end.max(start + 1),
        }
    }

    /// Only a colon after it tells that `place.floor` is one atom rather than two.
    fn dotted_label_end(&self, start: usize) -> usize {
        let shape = |index| self.shape_beside(start, index);
        let mut end = start + 1;
        while shape(end) == Some(Shape::Mark('.')) && shape(end + 1) == Some(Shape::Identifier) {
            end += 2;
        }
        if shape(end) == Some(Shape::Colon) { end } else { start + 1 }
    }

    fn print(&mut self, item: Range<usize>) {
        let (text, pieces) = (&mut self.text, &mut self.pieces[item]);
        let is_separator = matches!(pieces[0].shape, Shape::Comma | Shape::Colon);
        if !(is_separator || text.is_empty() || text.ends_with(['(', '[', '{'])) {
            text.push(' ');
        }
        // Marks that would open a quote or a comment still mean just their own text.
        let shapes = || pieces.iter().map(|piece| piece.shape);
        let needs_quotes = shapes().any(|shape| shape == Shape::Mark('\''))
            || shapes()
                .zip(shapes().skip(1))
                .any(|pair| matches!(pair, (Shape::Mark('/'), Shape::Mark('/' | '*'))));
        let last = pieces.len() - 1;
        for (position, piece) in pieces.iter_mut().enumerate() {
            let start = text.len();
            text.extend((needs_quotes && position == 0).then_some('"'));
            text.push_str(&piece.spelling);
            text.extend((needs_quotes && position == last).then_some('"'));
            (piece.span, piece.is_mid_quote) = (start..text.len(), needs_quotes && position > 0);
        }
    }

    /// The last piece that starts at or before `offset`.
    pub fn piece_at(&self, offset: usize) -> Option<usize> {
        self.pieces.partition_point(|piece| piece.span.start <= offset).checked_sub(1)
    }

    /// The spans of the first and the last token of a part of the text.
    pub(super) fn spans(&self, part: Range<usize>) -> (Span, Span) {
        let span_at = |offset| {
            let outward = |&index: &usize| self.pieces[index].parent;
            let around = std::iter::successors(self.piece_at(offset), outward);
            let mut span = Span::call_site();
            // Past the end of the text, this stops at the last of the outermost tokens.
            for piece in around.map(|index| &self.pieces[index]) {
                span = match &piece.token {
                    TokenTree::Group(group) if piece.span.start < part.start => group.span_close(),
                    token => token.span(),
                };
                if offset < piece.span.end {
                    break;
                }
            }
            span
        };
        (span_at(part.start), span_at(part.end.saturating_sub(1).max(part.start)))
    }
}
