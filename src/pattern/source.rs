//! The text of a pattern, and where its pieces come from.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use crate::de::Strictness;
use crate::error::{Error, LineCounter, Result};
use crate::layout;
use crate::lexer::{self, TokenKind};
use crate::tree::Node;
use crate::value::Number;

/// Which atoms are no text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wildcards {
    None,
    /// Only `?`.
    Holes,
    All,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wildcard {
    Any,
    Hole,
}

/// A text that reads by itself, put together from pieces of the user's text.
#[derive(Clone)]
pub(crate) struct Source<'s> {
    origin: &'s str,
    pub text: String,
    pieces: Vec<Piece>,
    pub strictness: Strictness,
}

#[derive(Clone)]
struct Piece {
    start: usize,
    /// Where it starts in the user's text, unless it is made up.
    origin: Option<usize>,
    wildcards: Wildcards,
}

/// A `..`, by the offsets of the tokens round it.
#[derive(Clone, Copy)]
pub(super) struct Rest {
    pub opener: usize,
    pub start: usize,
    pub next: usize,
    pub closer: usize,
}

/// What the reader is given. It has blanks in place of each `..`, so that the reader's grammar is
/// that of any other text.
#[derive(Default)]
pub(super) struct Scanned {
    pub text: String,
    /// By `closer`, and by `next`.
    rests: HashMap<usize, Rest>,
    followed: HashMap<usize, Rest>,
    /// For each actual node, the text that a hook has borrowed in place of a `_`.
    digits: OnceCell<Vec<OnceCell<String>>>,
    pub has_wildcards: bool,
}

impl<'s> Source<'s> {
    #[inline]
    pub fn new(origin: &'s str, strictness: Strictness) -> Self {
        Source { origin, text: String::new(), pieces: Vec::new(), strictness }
    }

    #[inline]
    pub fn push(&mut self, span: Range<usize>, wildcards: Wildcards) {
        self.pieces.push(Piece { start: self.text.len(), origin: Some(span.start), wildcards });
        self.text.push_str(&self.origin[span]);
    }

    #[inline]
    pub fn push_made_up(&mut self, text: &str) {
        self.pieces.push(Piece { start: self.text.len(), origin: None, wildcards: Wildcards::All });
        self.text.push_str(text);
    }

    /// An offset where two pieces meet belongs to the user's.
    #[inline]
    fn piece(&self, offset: usize) -> Option<&Piece> {
        let before = &self.pieces[..self.pieces.partition_point(|piece| piece.start <= offset)];
        match before {
            [.., users, made_up] if made_up.origin.is_none() && made_up.start == offset => {
                Some(users)
            }
            _ => before.last(),
        }
    }

    /// Where `span` stands in the user's text.
    #[inline]
    pub fn origin_of(&self, span: Range<usize>) -> Option<Range<usize>> {
        let piece = self.piece(span.start)?;
        let start = piece.origin? + span.start - piece.start;
        let is_inside = self.piece(span.end)?.start == piece.start;
        is_inside.then(|| start..start + span.len())
    }

    /// The last piece that is the user's. Any before it are definitions.
    #[inline]
    pub(super) fn value(&self) -> Range<usize> {
        let last = self.pieces.iter().rposition(|piece| piece.origin.is_some()).unwrap_or(0);
        let start_of = |at: usize| self.pieces.get(at).map_or(self.text.len(), |piece| piece.start);
        start_of(last)..start_of(last + 1)
    }

    /// The column where the value starts in the user's text, if that tells how it is indented.
    #[inline]
    pub(super) fn margin(&self) -> usize {
        let value = self.value();
        let before = self.origin_of(value.clone()).map_or("", |span| &self.origin[..span.start]);
        let line = before.rsplit(['\r', '\n']).next().unwrap_or_default();
        if self.text[value].contains('\n') { layout::columns(line) } else { 0 }
    }

    #[inline]
    pub fn has_wildcards(&self) -> bool {
        self.scan().is_ok_and(|scanned| scanned.has_wildcards)
    }

    /// Makes `error` point into the user's text.
    #[inline]
    pub fn relocate(&self, error: Error) -> Error {
        error.relocated(&|span| {
            Some(LineCounter::default().location(self.origin, self.origin_of(span)?))
        })
    }

    /// The same source with some spans of its text replaced, in order.
    #[inline]
    pub(super) fn edited(&self, changes: &[(Range<usize>, String)]) -> Self {
        let mut edited = Source { text: String::new(), ..self.clone() };
        let mut done = 0;
        for (span, new) in changes {
            edited.text.extend([&self.text[done..span.start], new]);
            done = span.end;
        }
        edited.text.push_str(&self.text[done..]);
        for piece in &mut edited.pieces {
            let is_before =
                |span: &Range<usize>| span.end < piece.start + usize::from(piece.origin.is_none());
            let before = changes.iter().take_while(|(span, _)| is_before(span));
            piece.start =
                before.fold(piece.start, |start, (span, new)| start + new.len() - span.len());
        }
        edited
    }

    #[inline]
    fn wildcards_at(&self, offset: usize) -> Wildcards {
        self.pieces[..self.pieces.partition_point(|piece| piece.start <= offset)]
            .last()
            .map_or(Wildcards::None, |piece| piece.wildcards)
    }

    /// What the token at `offset` is, if it is a wildcard.
    #[inline]
    pub(super) fn wildcard(&self, offset: usize) -> Option<Wildcard> {
        if !matches!(self.text.as_bytes().get(offset), Some(b'_' | b'?')) {
            return None;
        }
        match (&self.text[lexer::token(&self.text, offset).span()], self.wildcards_at(offset)) {
            ("_", Wildcards::All) => Some(Wildcard::Any),
            ("?", Wildcards::All | Wildcards::Holes) => Some(Wildcard::Hole),
            _ => None,
        }
    }

    /// Whatever is malformed in another way is left to the reader.
    #[inline]
    pub(super) fn scan(&self) -> Result<Scanned> {
        let mut scanned = Scanned { text: self.text.clone(), ..Scanned::default() };
        let mut open: Vec<(usize, Option<Rest>)> = Vec::new();
        let (mut token, mut before) = (lexer::token(&self.text, 0), TokenKind::End);
        while !matches!(token.kind, TokenKind::End | TokenKind::Error(_)) {
            let next = lexer::token(&self.text, token.end);
            let is_rest = &self.text[token.span()] == ".."
                && self.wildcards_at(token.start) == Wildcards::All;
            match token.kind {
                TokenKind::Open => open.push((token.start, None)),
                TokenKind::Close => {
                    let (bytes, rest) = (self.text.as_bytes(), open.pop().and_then(|it| it.1));
                    if let Some(rest) =
                        rest.filter(|it| lexer::closer_of(bytes[it.opener]) == bytes[token.start])
                    {
                        let rest = Rest { closer: token.start, ..rest };
                        scanned.rests.insert(rest.closer, rest);
                        scanned.followed.insert(rest.next, rest);
                    }
                }
                _ if is_rest => {
                    let group = open
                        .last_mut()
                        .filter(|_| before != TokenKind::Colon && next.kind != TokenKind::Colon);
                    let Some((opener, rest)) = group else {
                        return Err(self.refusal(
                            token.start,
                            "`..` stands for the rest of a group",
                            "one value is `_`",
                        ));
                    };
                    if rest
                        .replace(Rest {
                            opener: *opener,
                            start: token.start,
                            next: next.start,
                            closer: 0,
                        })
                        .is_some()
                    {
                        return Err(self.refusal(
                            token.start,
                            "`..` stands twice in one group",
                            "one value is `_`",
                        ));
                    }
                    scanned.text.replace_range(token.span(), "  ");
                }
                _ => {}
            }
            scanned.has_wildcards |= is_rest || self.wildcard(token.start).is_some();
            (before, token) = (token.kind, next);
        }
        Ok(scanned)
    }

    /// An error at the `..` that starts there.
    #[inline]
    pub(super) fn refusal(&self, start: usize, message: &str, hint: &str) -> Error {
        let location = LineCounter::default().location(&self.text, start..start + 2);
        Error::data(message).hint(hint).at(location)
    }
}

/// The name in each `$name` and `..$name` of `text`.
#[inline]
pub(crate) fn exemplars_in(text: &str) -> impl Iterator<Item = &str> {
    lexer::tokens(text).filter_map(|token| lexer::exemplar_name(&text[token.span()]))
}

impl Scanned {
    #[inline]
    pub fn has_rests(&self) -> bool {
        !self.rests.is_empty()
    }

    /// The `..` of the item at `span`.
    #[inline]
    pub fn rest_in(&self, span: Range<usize>) -> Option<Rest> {
        self.rest_before(span.end.checked_sub(1)?).filter(|rest| rest.opener >= span.start)
    }

    #[inline]
    pub fn rest_before(&self, closer: usize) -> Option<Rest> {
        self.rests.get(&closer).copied()
    }

    #[inline]
    pub fn rest_followed_by(&self, next: usize) -> Option<Rest> {
        self.followed.get(&next).copied()
    }

    #[inline]
    pub fn digits(&self, node: Node, number: Number) -> &str {
        let all = self.digits.get_or_init(|| vec![OnceCell::new(); node.tree().len()]);
        all[node.id].get_or_init(|| number.to_string())
    }
}
