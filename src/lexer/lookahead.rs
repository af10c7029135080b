//! Finds where an item ends without reading it.

use std::cell::{Cell, OnceCell};

use super::{Token, TokenKind, closer_of, token};

/// Looks ahead by scanning, which allocates nothing, until that has cost a few passes over the
/// text. From then on it uses an index, so that nesting cannot make looking ahead quadratic.
#[derive(Default)]
pub(crate) struct Lookahead {
    scanned: Cell<usize>,
    index: OnceCell<Index>,
}

/// Where each group starts and, if it is closed, where it ends.
type Index = Box<[(usize, Option<usize>)]>;

impl Lookahead {
    /// The end of the token or group at `start`. `None` if no whole item stands there.
    pub fn item_end(&self, text: &str, start: usize) -> Option<usize> {
        self.shallow_item_end(text, start, usize::MAX)
    }

    /// As `item_end`, but may give up on an item that has more than `levels` levels.
    pub fn shallow_item_end(&self, text: &str, start: usize, levels: usize) -> Option<usize> {
        const PASSES: usize = 8;
        let first = token(text, start);
        match first.kind {
            TokenKind::Atom | TokenKind::Quoted | TokenKind::Bytes => return Some(first.end),
            TokenKind::Open => {}
            _ => return None,
        }
        if self.scanned.get() / PASSES > text.len() {
            let index = self.index.get_or_init(|| index(text));
            if let Ok(found) = index.binary_search_by_key(&first.start, |&(start, _)| start) {
                return index[found].1;
            }
        }
        let (mut depth, mut last) = (1usize, first);
        while (1..=levels).contains(&depth)
            && !matches!(last.kind, TokenKind::End | TokenKind::Error(_))
        {
            last = token(text, last.end);
            match last.kind {
                TokenKind::Open => depth += 1,
                TokenKind::Close => depth -= 1,
                _ => {}
            }
        }
        self.scanned.set(self.scanned.get() + (last.end - start));
        (depth == 0).then_some(last.end)
    }
}

fn index(text: &str) -> Index {
    let (mut groups, mut open) = (Vec::new(), Vec::new());
    let mut next = token(text, 0);
    loop {
        match next.kind {
            TokenKind::Open => {
                open.push(groups.len());
                groups.push((next.start, None));
            }
            TokenKind::Close => {
                if let Some(group) = open.pop() {
                    groups[group].1 = Some(next.end);
                }
            }
            TokenKind::Error(_) => open.clear(),
            TokenKind::End => return groups.into(),
            _ => {}
        }
        next = token(text, next.end);
    }
}

/// A token that cannot stand where it does, and the bracket that was open there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnexpectedToken {
    pub token: Token,
    pub opener: Option<usize>,
}

/// Shows `visit` each token of the item at `start` with the bracket that is open there. Checks the
/// brackets, and gives the item's end.
pub(crate) fn check_item(
    text: &str,
    start: usize,
    mut visit: impl FnMut(Token, Option<usize>),
) -> Result<usize, UnexpectedToken> {
    let bytes = text.as_bytes();
    let mut openers = Vec::new();
    let mut at = start;
    loop {
        let token = token(text, at);
        let opener = openers.last().copied();
        match token.kind {
            TokenKind::Open => openers.push(token.start),
            TokenKind::Close
                if opener.is_some_and(|at| closer_of(bytes[at]) == bytes[token.start]) =>
            {
                openers.pop();
            }
            TokenKind::Colon if opener.is_some() => {}
            TokenKind::Atom | TokenKind::Quoted | TokenKind::Bytes => {}
            _ => return Err(UnexpectedToken { token, opener }),
        }
        visit(token, opener);
        if openers.is_empty() {
            return Ok(token.end);
        }
        at = token.end;
    }
}
