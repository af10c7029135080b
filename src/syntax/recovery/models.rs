//! Finds values in the text itself, for a type whose validation refuses every sample.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::lexer::{self, TokenKind};
use crate::limits::Limits;
use crate::panics;

const MOST_ITEMS: usize = 20_000;
const LONGEST_ITEM: usize = 1024;
/// A search may start near the end of the stack that the reading is allowed.
pub(super) const LIMITS: Limits = Limits::new().depth(16).stack(128 << 10);

/// For each type that was looked for, the first item that reads as one.
#[derive(Default)]
pub(super) struct Models<'de>(RefCell<HashMap<&'static str, Option<&'de str>>>);

impl<'de> Models<'de> {
    /// Whether `read` takes some item of `text`.
    pub fn find(
        &self,
        type_name: &'static str,
        text: &'de str,
        read: &mut dyn FnMut(&'de str) -> bool,
    ) -> bool {
        let mut reads = |item| panics::caught(|| read(item)).unwrap_or(false);
        let search = || items(text).take(MOST_ITEMS).find(|item| reads(item));
        let model = *self.0.borrow_mut().entry(type_name).or_insert_with(search);
        model.is_some_and(reads)
    }
}

/// Each short token and group.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut openers = Vec::new();
    let items = lexer::tokens(text).filter_map(move |token| {
        match token.kind {
            TokenKind::Open => openers.push(token.start),
            TokenKind::Close => return Some(&text[openers.pop()?..token.end]),
            _ => return Some(&text[token.span()]),
        }
        None
    });
    items.filter(|item| item.len() <= LONGEST_ITEM)
}
