//! Fits a line of text to a width. It works on tokens, so the text of hooks fits in as well.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::lexer::{self, Kind, Token};
use crate::spelling;

const INDENT: &str = "  ";

/// A group that fits stays as it is. Any other gets a line for each item and for its closer.
pub(super) fn fit(line: &str, width: usize) -> String {
    let mut page = Page { out: String::with_capacity(line.len() * 3 / 2), column: 0, depth: 0 };
    let mut previous = Token { kind: Kind::End, start: 0, end: 0 };
    loop {
        let mut token = lexer::token(line, previous.end);
        let is_before_colon = |token: Token| line[token.end..].starts_with(':');
        let is_head = &line[previous.span()] == "("
            && spelling::is_word(&line[token.span()])
            && !is_before_colon(token);
        match (previous.kind, token.kind) {
            (_, Kind::End) => return page.out,
            (_, Kind::Close) => {
                page.depth = page.depth.saturating_sub(1);
                page.break_line();
            }
            (Kind::End, _) | (_, Kind::Colon) => {}
            (Kind::Colon, _) => page.push(" "),
            _ if is_head => {}
            _ => page.break_line(),
        }
        if token.kind == Kind::Open {
            match flat_group(line, token, width.saturating_sub(page.column)) {
                Some(group) => {
                    token = Token { kind: Kind::Atom, start: group.start, end: group.end }
                }
                None => page.depth += 1,
            }
        }
        page.push(&line[token.span()]);
        previous = token;
    }
}

/// The group that `opener` opens, if it is empty or fits into `room` columns.
fn flat_group(line: &str, opener: Token, room: usize) -> Option<Range<usize>> {
    let (mut depth, mut last, mut used) = (1usize, opener, 1);
    while depth > 0 {
        let next = lexer::token(line, last.end);
        match next.kind {
            Kind::Close if last == opener => return Some(opener.start..next.end),
            Kind::Open => depth += 1,
            Kind::Close => depth -= 1,
            Kind::End => return None,
            _ => {}
        }
        used += columns(&line[last.end..next.end]);
        if used > room {
            return None;
        }
        last = next;
    }
    let colon = usize::from(line[last.end..].starts_with(':'));
    (used + colon <= room).then_some(opener.start..last.end)
}

fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width().max(text.chars().count()) }
}

struct Page {
    out: String,
    column: usize,
    depth: usize,
}

impl Page {
    fn push(&mut self, text: &str) {
        self.out.push_str(text);
        self.column += columns(text);
    }

    fn break_line(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(INDENT, self.depth));
        self.column = INDENT.len() * self.depth;
    }
}
