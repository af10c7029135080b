//! Rust source as words, literals and marks, with its brackets paired.

use std::iter::successors;
use std::ops::Range;

use super::TokenRange;
use crate::edit::Literal;

pub(in crate::edit) struct Tokens {
    pub text: String,
    all: Vec<Token>,
    /// The offset at which each line starts.
    lines: Vec<usize>,
}

struct Token {
    span: Range<usize>,
    /// Its closer, or else itself.
    last: usize,
    /// The opener of the group that it is in.
    outer: Option<usize>,
}

impl Tokens {
    #[inline]
    pub fn new(text: String) -> Self {
        let first = text.len() - text.trim_start_matches('\u{feff}').len();
        let (mut all, mut outer, mut start) =
            (Vec::<Token>::new(), None, after_blanks(&text, first));
        while let Some(end) = token_end(&text, start) {
            let index = all.len();
            all.push(Token { span: start..end, last: index, outer });
            match (text.as_bytes()[start], outer) {
                (b'(' | b'[' | b'{', _) => outer = Some(index),
                (b')' | b']' | b'}', Some(opener)) => {
                    (all[opener].last, outer) = (index, all[opener].outer);
                }
                _ => {}
            }
            start = after_blanks(&text, end);
        }
        let lines = [first].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Tokens { lines: lines.collect(), text, all }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Empty where there is no token.
    #[inline]
    pub fn get(&self, at: usize) -> &str {
        self.all.get(at).map_or("", |token| &self.text[token.span.clone()])
    }

    #[inline]
    pub fn source_of(&self, range: TokenRange) -> &str {
        match self.all.get(range) {
            Some(range @ [first, ..]) => {
                &self.text[first.span.start..range[range.len() - 1].span.end]
            }
            _ => "",
        }
    }

    #[inline]
    pub fn literal(&self, at: usize) -> Option<Literal<'_>> {
        Literal::at(&self.text, self.all.get(at)?.span.start)
    }

    #[inline]
    pub fn is_word(&self, at: usize) -> bool {
        self.get(at).ends_with(is_in_word)
    }

    #[inline]
    pub fn is_opener(&self, at: usize) -> bool {
        self.last(at) > at
    }

    #[inline]
    fn last(&self, at: usize) -> usize {
        self.all.get(at).map_or(at, |token| token.last)
    }

    #[inline]
    pub fn inside(&self, opener: usize) -> TokenRange {
        opener + 1..self.last(opener).max(opener + 1)
    }

    #[inline]
    pub fn openers_round(&self, at: usize) -> impl Iterator<Item = usize> {
        successors(Some(at), |&at| self.all.get(at)?.outer).skip(1)
    }

    /// This token and the later ones of its group, with each inner group as its opener.
    #[inline]
    pub fn siblings(&self, at: usize) -> impl Iterator<Item = usize> {
        let all = successors(Some(at), |&at| Some(self.last(at) + 1));
        all.take_while(|&at| !matches!(self.get(at), "" | ")" | "]" | "}"))
    }

    /// The first token of the item that `at` is in the head of, with its attributes.
    #[inline]
    pub fn item_start(&self, mut at: usize) -> usize {
        while !matches!(self.get(at.wrapping_sub(1)), "" | ";" | "{" | "}") {
            let is_closer = matches!(self.get(at - 1), ")" | "]");
            at = self.all[at - 1].outer.filter(|_| is_closer).unwrap_or(at - 1);
        }
        at
    }

    /// Passes over a `<…>` at `at`, unless a blank or a token that no type has shows a comparison.
    #[inline]
    pub fn after_generics(&self, at: usize) -> usize {
        let mut depth = 0;
        for next in self.siblings(at) {
            match self.get(next) {
                "<" if self.text[self.all[next].span.end..].starts_with(' ') => break,
                "<" => depth += 1,
                ">" if depth == 1 => return next + 1,
                ">" if depth > 1 => depth -= 1,
                token if depth == 0 || token.contains(['"', '.', ';', '|']) => break,
                _ => {}
            }
        }
        at
    }

    /// The arguments or the parameters in a group. A macro may also part them with `;` or `=>`.
    #[inline]
    pub fn split(&self, opener: usize) -> Vec<TokenRange> {
        let Range { mut start, end } = self.inside(opener);
        let (mut all, mut at) = (Vec::new(), start);
        while at < end {
            let starts_closure =
                || (start..at).all(|it| matches!(self.get(it), "&" | "mut" | "move" | "async"));
            at = match self.get(at) {
                "," | ";" | "=>" => {
                    all.push(start..at);
                    start = at + 1;
                    start
                }
                "|" if starts_closure() => {
                    self.siblings(at + 1).find(|&it| self.get(it) == "|").unwrap_or(at) + 1
                }
                _ => self.after_generics(at).max(self.last(at) + 1),
            };
        }
        all.extend((start < end).then_some(start..end));
        all
    }

    /// The tokens that may start at this place.
    ///
    /// A macro's column counts characters. So does a caller's in another crate, and otherwise it
    /// counts the cells of a terminal, by tables that change with the compiler.
    #[inline]
    pub fn at(&self, line: u32, column: u32, may_count_cells: bool) -> Vec<usize> {
        let Some(&start) = self.lines.get((line as usize).wrapping_sub(1)) else {
            return Vec::new();
        };
        let (mut found, mut cells) = (Vec::new(), 1..=1);
        let chars = self.text[start..].char_indices().take_while(|&(_, c)| c != '\n');
        for ((offset, c), count) in chars.zip(1..) {
            if count == column || may_count_cells && cells.contains(&column) {
                found.extend(self.all.binary_search_by_key(&(start + offset), |it| it.span.start));
            }
            let (least, most) = match c {
                '\t' => (4, 4),
                _ if c.is_ascii() => (1, 1),
                _ => (0, 2),
            };
            cells = cells.start() + least..=cells.end() + most;
        }
        found
    }

    /// Without the commas, which the compiler may add or drop when it prints an expression.
    #[inline]
    pub fn spelled(&self, range: TokenRange) -> impl Iterator<Item = char> {
        range.flat_map(|at| self.get(at).chars()).filter(|c| !matches!(c, ',' | '\r' | ' '))
    }

    /// Whether the same tokens stand nowhere else.
    #[inline]
    pub fn is_unique(&self, range: TokenRange) -> bool {
        let is_same =
            |start: usize| range.clone().zip(start..).all(|(a, b)| self.get(a) == self.get(b));
        (0..self.len()).all(|start| start == range.start || !is_same(start))
    }
}

#[inline]
fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

#[inline]
fn token_end(source: &str, start: usize) -> Option<usize> {
    let rest = &source[start..];
    if matches!(rest.as_bytes().first()?, b'"' | b'r' | b'b' | b'c') {
        let unprefixed = start + usize::from(rest.starts_with(['b', 'c']));
        if let Some(literal) = Literal::at(source, unprefixed) {
            return Some(literal.span.end);
        }
    }
    let word =
        |from: usize| from + rest[from..].find(|c| !is_in_word(c)).unwrap_or(rest.len() - from);
    let mut chars = rest.chars();
    let length = match (chars.next()?, chars.next(), chars.next()) {
        ('\'', Some('\\'), Some(c)) => 3 + c.len_utf8() + chars.as_str().find('\'')?,
        ('\'', Some(c), Some('\'')) => 2 + c.len_utf8(),
        (':', Some(':'), _) | ('-' | '=', Some('>'), _) | ('.', Some('.'), _) => 2,
        ('r', Some('#'), _) => word(2),
        ('$' | '\'', ..) => word(1),
        (c, ..) => word(0).max(c.len_utf8()),
    };
    Some(start + length)
}

#[inline]
fn after_blanks(source: &str, at: usize) -> usize {
    let (mut rest, mut open_comments) = (&source[at..], 0);
    while let Some(c) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => {
                open_comments += 1;
                2
            }
            [b'*', b'/', ..] if open_comments > 0 => {
                open_comments -= 1;
                2
            }
            _ if open_comments > 0 || c.is_whitespace() => c.len_utf8(),
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            _ => break,
        };
        rest = &rest[length..];
    }
    source.len() - rest.len()
}
