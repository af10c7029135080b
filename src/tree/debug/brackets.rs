//! Pairs the brackets and the quotes of `Debug` text, which need not be balanced.
//!
//! `{:#?}` indents all that is inside a group, whoever prints it. So a bracket that ends a line is
//! closed by one that starts a line of the same indentation, and any other on its own line.

use std::ops::Range;

use crate::layout::indentation;
use crate::lexer::{closer_of, quoted};

/// Openers and their closers, in the order of the former.
pub(super) struct Brackets(Vec<(usize, usize)>);

struct Opener {
    at: usize,
    indent: usize,
}

impl Brackets {
    #[inline]
    pub fn of(text: &str) -> Self {
        let (mut pairs, mut open, mut start) = (Vec::new(), Vec::<Opener>::new(), 0);
        for line in text.split('\n') {
            let (span, own) = (start..start + line.trim_end().len(), indentation(line).len());
            start += line.len() + 1;
            if span.is_empty() {
                continue;
            }
            // A pasted text may start right after the quote of its literal.
            let last_line = || text.trim_end().rsplit('\n').next().unwrap_or_default();
            let indent = if span.start == 0 { indentation(last_line()).len() } else { own };
            let closes = matches!(line.as_bytes()[own], b')' | b']' | b'}');
            while open.last().is_some_and(|it| it.indent >= indent + usize::from(closes)) {
                open.pop();
            }
            pair_line(text.as_bytes(), span.clone(), indent, &mut open, &mut pairs);
            if open.last().is_none_or(|it| it.at + 1 < span.end) {
                open.truncate(open.partition_point(|it| it.at < span.start));
            }
        }
        pairs.sort_unstable();
        Brackets(pairs)
    }

    #[inline]
    pub fn closer(&self, opener: usize) -> Option<usize> {
        self.0.binary_search_by_key(&opener, |pair| pair.0).ok().map(|at| self.0[at].1)
    }

    /// The offsets of `wanted` in `span`, outside brackets and quotes.
    #[inline]
    pub fn find(&self, wanted: u8, text: &str, span: Range<usize>) -> Vec<usize> {
        let (bytes, mut at, mut found) = (text.as_bytes(), span.start, Vec::new());
        while at < span.end {
            match bytes[at] {
                b'(' | b'[' | b'{' | b'"' | b'\'' => at = self.closer(at).unwrap_or(at),
                byte if byte == wanted => found.push(at),
                _ => {}
            }
            at += 1;
        }
        found
    }
}

#[inline]
fn pair_line(
    text: &[u8],
    line: Range<usize>,
    indent: usize,
    open: &mut Vec<Opener>,
    pairs: &mut Vec<(usize, usize)>,
) {
    let (text, mut at, mut has_quotes) = (&text[..line.end], line.start, true);
    while at < text.len() {
        let quote = match text[at..] {
            [b'"', ..] if has_quotes => {
                let quote = quoted::body_end(text, at + 1, b'"');
                has_quotes = quote.is_some();
                quote
            }
            [b'\'', b'\\', _, b'\'', ..] => Some(at + 3),
            [b'\'', _, b'\'', ..] => Some(at + 2),
            [b'(' | b'[' | b'{', ..] => {
                open.push(Opener { at, indent });
                None
            }
            [closer @ (b')' | b']' | b'}'), ..] => {
                let is_its = |it: &Opener| it.indent == indent && closer_of(text[it.at]) == closer;
                if open.last().is_some_and(is_its) {
                    pairs.extend(open.pop().map(|opener| (opener.at, at)));
                }
                None
            }
            _ => None,
        };
        pairs.extend(quote.map(|quote| (at, quote)));
        at = quote.unwrap_or(at) + 1;
    }
}
