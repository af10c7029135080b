//! Takes one value's tokens from a caller's iterator, to which nothing can be given back.

use proc_macro2::{Delimiter, TokenTree};

use crate::tokens::is_doc_comment;

/// An iterator over the caller's tokens that remembers them, so that it can start again.
pub(super) struct Taken<'a> {
    source: &'a mut dyn Iterator<Item = TokenTree>,
    pub tokens: Vec<TokenTree>,
    /// How many of them have been handed out.
    given: usize,
}

impl<'a> Taken<'a> {
    /// Takes the first token of the next value, if there is a value. That token counts as given.
    pub fn start(source: &'a mut dyn Iterator<Item = TokenTree>) -> Option<Self> {
        let mut taken = Taken { source, tokens: Vec::new(), given: 0 };
        loop {
            let is_blank = match taken.next()? {
                TokenTree::Group(group) => {
                    group.delimiter() == Delimiter::None && group.stream().is_empty()
                }
                hash if is_mark(&hash, '#') => {
                    let after = taken.by_ref().take(2).find(|token| !is_mark(token, '!'));
                    after.is_some_and(|token| is_doc_comment(&token))
                }
                token => is_mark(&token, ','),
            };
            if !is_blank {
                taken.given = 1;
                return Some(taken);
            }
            taken.tokens.clear();
            taken.given = 0;
        }
    }

    /// Starts again, and takes one item: any punctuation, and the token after it.
    pub fn take_item(&mut self) {
        self.given = 0;
        self.find(|token| !matches!(token, TokenTree::Punct(_)) || is_mark(token, ','));
    }

    /// A token that has left the caller's iterator, but belongs to no value.
    pub fn surplus(&self) -> Option<&TokenTree> {
        self.tokens[self.given..].iter().find(|token| !is_mark(token, ','))
    }
}

impl Iterator for Taken<'_> {
    type Item = TokenTree;

    fn next(&mut self) -> Option<TokenTree> {
        if self.given == self.tokens.len() {
            self.tokens.push(self.source.next()?);
        }
        self.given += 1;
        Some(self.tokens[self.given - 1].clone())
    }
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}
