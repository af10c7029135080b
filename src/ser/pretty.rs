//! Fits a line of text to a width. It works on tokens, so the text of hooks fits in as well.
//!
//! It calls the lexer itself, to pass over a group that fits without splitting it.

use crate::layout::columns;
use crate::lexer::fast::{CLASS, Class};
use crate::lexer::{self, TokenKind};
use crate::spelling;

const INDENT: usize = 2;
const SPACES: &str = "                                                                ";

/// A group that fits stays as it is. Any other gets a line for each item and for its closer.
pub(super) fn fit(line: &str, width: usize) -> String {
    let mut page = Page { out: String::with_capacity(line.len() * 3 / 2), line_start: 0, depth: 0 };
    let (mut previous, mut end) = (None, 0);
    loop {
        let token = lexer::token(line, end);
        let spelling = &line[token.span()];
        let is_head = || spelling::is_word(spelling) && !line[token.end..].starts_with(':');
        match (previous, token.kind) {
            (_, TokenKind::End) => return page.out,
            (_, TokenKind::Close) => {
                page.depth = page.depth.saturating_sub(1);
                page.break_line();
            }
            (None, _) | (_, TokenKind::Colon) => {}
            (Some(b':'), _) => page.out.push(' '),
            (Some(b'('), TokenKind::Atom) if is_head() => {}
            _ => page.break_line(),
        }
        end = token.end;
        if token.kind == TokenKind::Open {
            match flat_end(line, token.start, width.saturating_sub(page.column())) {
                Some(group_end) => end = group_end,
                None => page.depth += 1,
            }
        }
        page.out.push_str(&line[token.start..end]);
        previous = Some(line.as_bytes()[end - 1]);
    }
}

/// The end of the group at `start`, if it is empty or fits into `room` columns.
fn flat_end(line: &str, start: usize, room: usize) -> Option<usize> {
    let bytes = line.as_bytes();
    let (mut depth, mut at) = (1usize, start + 1);
    let mut limit = start.saturating_add(room.max("()".len()));
    while depth > 0 {
        let byte = *bytes.get(at).filter(|_| at < limit)?;
        depth = depth.wrapping_add_signed(NESTING[usize::from(byte)].into());
        if let Class::Quote | Class::Unsure = CLASS[usize::from(byte)] {
            // Only the lexer knows where such a token ends.
            let is_in_token =
                |byte: &&u8| matches!(CLASS[usize::from(**byte)], Class::Atom | Class::Dollar);
            let token =
                lexer::token(line, at - bytes[..at].iter().rev().take_while(is_in_token).count());
            limit = limit
                .saturating_add(token.span().len())
                .saturating_sub(columns(&line[token.span()]));
            at = token.end.max(at + 1);
        } else {
            at += 1;
        }
    }
    let colon = usize::from(bytes.get(at) == Some(&b':'));
    (at + colon <= limit || at == start + "()".len()).then_some(at)
}

static NESTING: [i8; 256] = {
    let mut table = [0; 256];
    (table[b'(' as usize], table[b'[' as usize], table[b'{' as usize]) = (1, 1, 1);
    (table[b')' as usize], table[b']' as usize], table[b'}' as usize]) = (-1, -1, -1);
    table
};

struct Page {
    out: String,
    line_start: usize,
    depth: usize,
}

impl Page {
    fn column(&self) -> usize {
        columns(&self.out[self.line_start..])
    }

    fn break_line(&mut self) {
        self.out.push('\n');
        self.line_start = self.out.len();
        let mut left = INDENT * self.depth;
        while left > 0 {
            let spaces = &SPACES[..left.min(SPACES.len())];
            self.out.push_str(spaces);
            left -= spaces.len();
        }
    }
}
