//! The tokens that an override is shown for a value.

use proc_macro2::{Delimiter, TokenTree};

use super::names::Peeled;
use crate::tokens::{Printed, Shape};

/// Some of the tokens of one group, by the indices of their pieces.
pub(super) struct Rest<'de> {
    printed: &'de Printed,
    reach: Reach,
    next: usize,
    end: usize,
    /// The offset after the last token that was taken.
    taken_to: usize,
}

#[derive(Clone, Copy)]
enum Reach {
    /// The inside of a struct's or an enum's parentheses, which end at this offset.
    Parentheses(usize),
    /// The one bare item of a struct or an enum.
    Item,
    /// All that is left of the enclosing group. What is not taken belongs to the next value.
    Group,
}

impl<'de> Rest<'de> {
    /// The first token of the value at `offset`, and the rest. `()` has no first token.
    pub fn split(printed: &'de Printed, offset: usize, of: Peeled) -> Option<(TokenTree, Self)> {
        let (pieces, at) = (&printed.pieces, printed.piece_at(offset)?);
        let piece = &pieces[at];
        let (reach, next, end) = if !of.is_struct_or_enum() {
            (Reach::Group, at, piece.parent.map_or(pieces.len(), |group| pieces[group].after))
        } else if piece.shape == Shape::Group(Delimiter::Parenthesis) {
            (Reach::Parentheses(piece.span.end), at + 1, piece.after)
        } else {
            let mut last = at;
            while let Some(Shape::Mark(_) | Shape::Colon) = printed.shape_beside(at, last) {
                last += 1;
            }
            (Reach::Item, at, printed.shape_beside(at, last).map_or(last, |_| pieces[last].after))
        };
        let mut rest = Rest { printed, reach, next, end, taken_to: offset };
        rest.next = rest.after_commas()?;
        Some((rest.next()?, rest))
    }

    /// The offset of a token that had to be taken, and was not.
    pub fn left_over(&self) -> Option<usize> {
        let left = &self.printed.pieces[self.after_commas()?];
        let had_to = match self.reach {
            Reach::Parentheses(_) => true,
            // The item may be a map's key.
            Reach::Item => left.shape != Shape::Colon,
            Reach::Group => left.is_mid_quote,
        };
        had_to.then_some(left.span.start)
    }

    /// The offset after the value, once the override has taken its tokens.
    pub fn value_end(&self) -> usize {
        if let Reach::Parentheses(end) = self.reach { end } else { self.taken_to }
    }

    fn after_commas(&self) -> Option<usize> {
        (self.next..self.end).find(|&at| self.printed.pieces[at].shape != Shape::Comma)
    }
}

impl Iterator for Rest<'_> {
    type Item = TokenTree;

    fn next(&mut self) -> Option<TokenTree> {
        let piece = self.printed.pieces[..self.end].get(self.next)?;
        (self.next, self.taken_to) = (piece.after, piece.span.end);
        Some(piece.token.clone())
    }
}
