//! A text as the layout sees it: its pieces, and what may stand between each two.

use std::ops::Index;

use super::columns;
use crate::{lexer, spelling};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Open,
    Close,
    Colon,
    #[cfg_attr(not(feature = "tools"), expect(dead_code, reason = "no writer writes one"))]
    Comma,
    Scalar,
    Comment,
}

/// The white space that the text has before a piece.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Blank {
    None,
    LineBreaks(usize),
}

/// The white space that a piece gets before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    Touch,
    Space,
    /// A space or a line break.
    Free,
    /// This many line breaks.
    Lines(usize),
}

pub(crate) struct Piece<'a> {
    pub(super) text: &'a str,
    pub(super) kind: Kind,
    pub(super) gap: Gap,
    /// `None` if it has several lines.
    pub columns: Option<usize>,
    /// Of an opener. Any other piece has its own index.
    pub closer: usize,
    did_touch: bool,
    start: Flat,
    /// The last piece that has to be on the line where this one ends.
    tail: usize,
}

/// A place in the text as it would be with no more line breaks than it must have.
#[derive(Clone, Copy, Default)]
struct Flat {
    line: usize,
    offset: usize,
}

/// One item of a group, with its label or name before it and its comma after it.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub last: usize,
    pub is_scalar: bool,
    pub has_label: bool,
}

#[derive(Default)]
pub(crate) struct Pieces<'a> {
    list: Vec<Piece<'a>>,
    /// The groups that are not closed yet.
    open: Vec<usize>,
}

impl<'a> Pieces<'a> {
    #[inline]
    pub fn push_token(&mut self, kind: lexer::TokenKind, text: &'a str, blank: Blank) {
        let kind = match kind {
            lexer::TokenKind::Open => Kind::Open,
            lexer::TokenKind::Close => Kind::Close,
            lexer::TokenKind::Colon => Kind::Colon,
            _ => Kind::Scalar,
        };
        self.push(kind, text, blank);
    }

    /// Adds a comma or a comment, which the reader takes for blanks.
    #[cfg(feature = "tools")]
    #[inline]
    pub fn push_blank(&mut self, text: &'a str, blank: Blank) {
        self.push(if text == "," { Kind::Comma } else { Kind::Comment }, text, blank);
    }

    #[inline]
    fn push(&mut self, kind: Kind, text: &'a str, blank: Blank) {
        let (at, gap) = (self.list.len(), self.gap(kind, text, blank));
        let mut start = self.list.last().map_or(Flat::default(), Piece::end);
        start.offset += usize::from(gap != Gap::Touch);
        start.line += usize::from(matches!(gap, Gap::Lines(_)));
        let columns = (!text.bytes().any(|b| b == b'\n' || b == b'\r')).then(|| columns(text));
        self.list.push(Piece {
            text,
            kind,
            gap,
            columns,
            closer: at,
            did_touch: blank == Blank::None,
            start,
            tail: at,
        });
        if kind == Kind::Open {
            self.open.push(at);
        } else if let Some(opener) = (kind == Kind::Close).then(|| self.open.pop()).flatten() {
            self.list[opener].closer = at;
        }
    }

    /// Wherever touching has a meaning, what touches goes on touching, and what does not, does not.
    #[inline]
    fn gap(&self, kind: Kind, text: &str, blank: Blank) -> Gap {
        let Some((last, earlier)) = self.list.split_last() else { return Gap::Touch };
        let before_last = earlier.last();
        let touches = blank == Blank::None;
        let as_typed = if touches { Gap::Touch } else { Gap::Space };
        let breaks = if let Blank::LineBreaks(count) = blank { count } else { 0 };
        let is_top_level = self.open.is_empty();
        let is_exemplar = |piece: &Piece| is_top_level && piece.text.starts_with('$');
        match (last.kind, kind) {
            (Kind::Open, Kind::Comment) | (Kind::Comment, Kind::Close) if breaks > 0 => {
                Gap::Lines(1)
            }
            (Kind::Comment, _) | (_, Kind::Comment) if breaks > 0 => Gap::Lines(breaks),
            (_, Kind::Comment) | (Kind::Colon, Kind::Colon) => as_typed,
            // `Point { x: 1 }` looks like one item, and `Point {x: 1}` like two.
            (Kind::Open, _) if self.is_named_brace(earlier.len()) => as_typed,
            (_, Kind::Close) if self.open.last().is_some_and(|&at| self.is_spaced(at)) => {
                Gap::Space
            }
            (Kind::Open, _) | (_, Kind::Close | Kind::Comma | Kind::Colon) => Gap::Touch,
            // `Kind::Int`
            (Kind::Colon, _) if before_last.is_some_and(|it| it.kind == Kind::Colon) => as_typed,
            (Kind::Colon, _) => Gap::Space,
            // `Some(5)`
            (Kind::Scalar, Kind::Open) if touches => Gap::Touch,
            // `1,000`, which strict reading refuses.
            (Kind::Comma, _)
                if touches
                    && last.did_touch
                    && matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]) =>
            {
                Gap::Touch
            }
            // `$name = value`
            _ if text == "=" && is_exemplar(last) => Gap::Space,
            _ if last.text == "=" && before_last.is_some_and(is_exemplar) => Gap::Space,
            _ if breaks > usize::from(!is_top_level) => Gap::Lines(breaks),
            // Braces can hold a name's fields only if they open on its line.
            _ if text == "{" && last.is_name() && breaks > 0 => Gap::Lines(1),
            _ if text == "{" && last.is_name() => Gap::Space,
            _ => Gap::Free,
        }
    }

    /// Whether this is a `{` after a name on its line.
    #[inline]
    pub(super) fn is_named_brace(&self, at: usize) -> bool {
        self[at].text == "{" && at > 0 && self[at - 1].is_name() && self.is_bound(at)
    }

    /// Whether there is white space after this opener, as in `Point { x: 1 }`.
    #[inline]
    pub(super) fn is_spaced(&self, at: usize) -> bool {
        self.is_named_brace(at) && self.list.get(at + 1).is_some_and(|it| it.gap != Gap::Touch)
    }

    /// Works out what needs the whole text.
    #[inline]
    pub(super) fn measure(&mut self) {
        for at in (1..self.list.len()).rev() {
            if self.is_bound(at) {
                let piece = &self.list[at];
                self.list[at - 1].tail = if piece.kind == Kind::Open { at } else { piece.tail };
            }
        }
    }

    /// Whether the piece has to follow the one before it. A comment may run past the width.
    #[inline]
    fn is_bound(&self, at: usize) -> bool {
        let is_bound = |it: &Piece| matches!(it.gap, Gap::Touch | Gap::Space);
        self.list.get(at).is_some_and(|piece| is_bound(piece) && piece.kind != Kind::Comment)
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// How wide these pieces and their tail are on one line, if they can be on one.
    #[inline]
    pub(super) fn columns_with_tail(&self, first: usize, last: usize) -> Option<usize> {
        let (start, end) = (self[first].start, self[self[last].tail].end());
        (start.line == end.line).then_some(end.offset - start.offset)
    }

    #[inline]
    pub(super) fn element(&self, first: usize) -> Element {
        let mut element = Element { last: first, is_scalar: true, has_label: false };
        loop {
            let piece = &self[element.last];
            element.is_scalar &= matches!(piece.kind, Kind::Scalar | Kind::Comma);
            element.has_label |= piece.kind == Kind::Colon;
            element.last = piece.closer;
            if !self.is_bound(element.last + 1) || self[element.last + 1].kind == Kind::Close {
                return element;
            }
            element.last += 1;
        }
    }

    /// The first and the last piece of each element of the group at `opener`.
    pub(super) fn elements(&self, opener: usize) -> impl Iterator<Item = (usize, usize)> {
        let from = move |at| (at < self[opener].closer).then(|| (at, self.element(at).last));
        let all = std::iter::successors(from(opener + 1), move |&(_, last)| from(last + 1));
        all.filter(|&(first, _)| self[first].kind != Kind::Comment)
    }

    /// Whether the group at `opener` starts as `(variant …)` and `(..$name …)` do.
    #[inline]
    pub(super) fn has_head(&self, opener: usize) -> bool {
        let follows_name =
            opener > 0 && self[opener].gap == Gap::Touch && self[opener - 1].kind == Kind::Scalar;
        let is_head = |it: &Piece| spelling::is_word(it.text) || it.text.starts_with("..$");
        self[opener].text == "("
            && !follows_name
            && self.list.get(opener + 1).is_some_and(is_head)
            && self.element(opener + 1).is_scalar
    }
}

impl Piece<'_> {
    #[inline]
    fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    #[inline]
    fn end(&self) -> Flat {
        let Flat { line, offset } = self.start;
        match self.columns {
            Some(columns) => Flat { line, offset: offset + columns },
            None => Flat { line: line + 1, offset },
        }
    }
}

impl<'a> Index<usize> for Pieces<'a> {
    type Output = Piece<'a>;

    #[inline]
    fn index(&self, at: usize) -> &Piece<'a> {
        &self.list[at]
    }
}
