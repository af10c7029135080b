//! The tokens that an override is shown for a value.

use proc_macro2::{Delimiter, TokenTree};

use super::names::Peeled;
use crate::tokens::{FlatKind, Printed};

/// Some of the tokens of one group, by their indices.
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
        let (tokens, at) = (&printed.tokens, printed.token_at(offset)?);
        let flat = &tokens[at];
        let (reach, next, end) = if !of.is_struct_or_enum() {
            (Reach::Group, at, flat.parent.map_or(tokens.len(), |group| tokens[group].after))
        } else if flat.kind == FlatKind::Group(Delimiter::Parenthesis) {
            (Reach::Parentheses(flat.span.end), at + 1, flat.after)
        } else {
            let mut last = at;
            while let Some(FlatKind::Mark(_) | FlatKind::Colon) = printed.kind_beside(at, last) {
                last += 1;
            }
            (Reach::Item, at, printed.kind_beside(at, last).map_or(last, |_| tokens[last].after))
        };
        let mut rest = Rest { printed, reach, next, end, taken_to: offset };
        rest.next = rest.after_commas()?;
        Some((rest.next()?, rest))
    }

    /// The offset of a token that had to be taken, and was not.
    pub fn left_over(&self) -> Option<usize> {
        let left = &self.printed.tokens[self.after_commas()?];
        let had_to = match self.reach {
            Reach::Parentheses(_) => true,
            // The item may be a map's key.
            Reach::Item => left.kind != FlatKind::Colon,
            Reach::Group => left.is_mid_quote,
        };
        had_to.then_some(left.span.start)
    }

    /// The offset after the value, once the override has taken its tokens.
    pub fn value_end(&self) -> usize {
        if let Reach::Parentheses(end) = self.reach { end } else { self.taken_to }
    }

    fn after_commas(&self) -> Option<usize> {
        (self.next..self.end).find(|&at| self.printed.tokens[at].kind != FlatKind::Comma)
    }
}

impl Iterator for Rest<'_> {
    type Item = TokenTree;

    fn next(&mut self) -> Option<TokenTree> {
        let flat = self.printed.tokens[..self.end].get(self.next)?;
        (self.next, self.taken_to) = (flat.after, flat.span.end);
        Some(flat.token.clone())
    }
}
