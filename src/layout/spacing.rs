//! A text as the layout sees it: its tokens, and what may stand between each two.

use super::columns;
use crate::cst::{Cst, Kind};
use crate::spelling;

/// The white space that a token gets before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    Touch,
    Space,
    /// A space or a line break.
    Free,
    /// This many line breaks.
    Lines(u32),
}

/// What is known of a token. It is small, as a large text is mostly these.
pub(super) struct Spaced {
    pub gap: Gap,
    /// Zero if it has several lines.
    columns: u32,
    start: Flat,
    /// The last token that has to be on the line where this one ends.
    tail: u32,
}

/// A place in the text as it would be with no more line breaks than it must have.
#[derive(Clone, Copy, Default)]
struct Flat {
    line: u32,
    offset: u32,
}

/// One item of a group, with its label or name before it and its comma after it.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub last: usize,
    pub is_scalar: bool,
    pub has_label: bool,
}

pub(super) struct Spacing<'a> {
    pub cst: &'a Cst<'a>,
    /// One for each token.
    pub list: Vec<Spaced>,
}

impl<'a> Spacing<'a> {
    #[inline]
    pub fn of(cst: &'a Cst) -> Self {
        let count = cst.tokens().len();
        let (mut this, mut open) = (Spacing { cst, list: Vec::with_capacity(count) }, Vec::new());
        for at in 0..count {
            let gap = if at == 0 { Gap::Touch } else { this.gap(at, open.last().copied()) };
            let mut start = this.list.last().map_or(Flat::default(), Spaced::end);
            start.offset += u32::from(gap != Gap::Touch);
            start.line += u32::from(matches!(gap, Gap::Lines(_)));
            let text = cst.spelling(at);
            let has_lines = text.bytes().any(|byte| byte == b'\n' || byte == b'\r');
            let columns = if has_lines { 0 } else { columns(text) as u32 };
            this.list.push(Spaced { gap, columns, start, tail: at as u32 });
            match this.kind(at) {
                Kind::Open => open.push(at),
                Kind::Close => drop(open.pop()),
                _ => {}
            }
        }
        for at in (1..count).rev() {
            if this.is_bound(at) {
                let is_opener = this.kind(at) == Kind::Open;
                this.list[at - 1].tail = if is_opener { at as u32 } else { this.list[at].tail };
            }
        }
        this
    }

    /// Any scalar counts as an atom.
    #[inline]
    pub fn kind(&self, at: usize) -> Kind {
        match self.cst.tokens()[at].kind {
            Kind::Quoted | Kind::Bytes => Kind::Atom,
            kind => kind,
        }
    }

    /// Of an opener. Any other token has its own index.
    #[inline]
    pub fn closer(&self, at: usize) -> usize {
        self.cst.tokens()[at].last()
    }

    #[inline]
    fn is_name(&self, at: usize) -> bool {
        self.cst.spelling(at).starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    /// Wherever touching has a meaning, what touches goes on touching, and what does not, does not.
    #[inline]
    fn gap(&self, at: usize, opener: Option<usize>) -> Gap {
        let (cst, last, before_last) = (self.cst, at - 1, at.checked_sub(2));
        let (text, touches) = (cst.spelling(at), cst.space_before(at).is_empty());
        let did_touch = || cst.space_before(last).is_empty();
        let as_typed = if touches { Gap::Touch } else { Gap::Space };
        let breaks = if touches { 0 } else { cst.breaks_before(at) as u32 };
        let is_top_level = opener.is_none();
        let is_exemplar = |at: usize| is_top_level && cst.spelling(at).starts_with('$');
        let is_defined = || cst.spelling(last) == "=" && before_last.is_some_and(is_exemplar);
        let is_padded = || matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        match (self.kind(last), self.kind(at)) {
            (Kind::Open, Kind::Comment) | (Kind::Comment, Kind::Close) if breaks > 0 => {
                Gap::Lines(1)
            }
            (Kind::Comment, _) | (_, Kind::Comment) if breaks > 0 => Gap::Lines(breaks),
            (_, Kind::Comment) | (Kind::Colon, Kind::Colon) => as_typed,
            // `Point { x: 1 }` looks like one item, and `Point {x: 1}` like two.
            (Kind::Open, _) if self.is_named_brace(last) => as_typed,
            (_, Kind::Close) if opener.is_some_and(|at| self.is_spaced(at)) => Gap::Space,
            (Kind::Open, _) | (_, Kind::Close | Kind::Comma | Kind::Colon) => Gap::Touch,
            // `Kind::Int`
            (Kind::Colon, _) if before_last.is_some_and(|it| self.kind(it) == Kind::Colon) => {
                as_typed
            }
            (Kind::Colon, _) => Gap::Space,
            // `Some(5)`, `$n=5`
            (Kind::Atom, Kind::Atom) if touches && cst.tokens()[at].kind == Kind::Atom => {
                Gap::Touch
            }
            (Kind::Atom, Kind::Open) if touches => Gap::Touch,
            // `1,000`, which strict reading refuses.
            (Kind::Comma, _) if touches && did_touch() && is_padded() => Gap::Touch,
            // `$name = value`
            _ if text == "=" && is_exemplar(last) => Gap::Space,
            _ if is_defined() && !did_touch() => Gap::Space,
            _ if breaks > u32::from(!is_top_level) => Gap::Lines(breaks),
            // Braces can hold a name's fields only if they open on its line.
            _ if text == "{" && self.is_name(last) && breaks > 0 => Gap::Lines(1),
            _ if text == "{" && self.is_name(last) => Gap::Space,
            _ => Gap::Free,
        }
    }

    /// Whether this is a `{` after a name on its line.
    #[inline]
    pub fn is_named_brace(&self, at: usize) -> bool {
        self.cst.spelling(at) == "{" && at > 0 && self.is_name(at - 1) && self.is_bound(at)
    }

    /// Whether there is white space after this opener, as in `Point { x: 1 }`.
    #[inline]
    pub fn is_spaced(&self, at: usize) -> bool {
        self.is_named_brace(at) && self.list.get(at + 1).is_some_and(|it| it.gap != Gap::Touch)
    }

    /// Whether the token has to follow the one before it. A comment may run past the width.
    #[inline]
    fn is_bound(&self, at: usize) -> bool {
        let is_bound = |it: &Spaced| matches!(it.gap, Gap::Touch | Gap::Space);
        self.list.get(at).is_some_and(|token| is_bound(token) && self.kind(at) != Kind::Comment)
    }

    /// How wide these tokens and their tail are on one line, if they can be on one.
    #[inline]
    pub fn columns_with_tail(&self, first: usize, last: usize) -> Option<usize> {
        let (start, end) = (self.list[first].start, self.list[self.list[last].tail as usize].end());
        (start.line == end.line).then(|| (end.offset - start.offset) as usize)
    }

    #[inline]
    pub fn element(&self, first: usize) -> Element {
        let mut element = Element { last: first, is_scalar: true, has_label: false };
        loop {
            let kind = self.kind(element.last);
            element.is_scalar &= matches!(kind, Kind::Atom | Kind::Comma);
            element.has_label |= kind == Kind::Colon;
            element.last = self.closer(element.last);
            if !self.is_bound(element.last + 1) || self.kind(element.last + 1) == Kind::Close {
                return element;
            }
            element.last += 1;
        }
    }

    /// The first and the last token of each element of the group at `opener`.
    #[inline]
    pub fn elements(&self, opener: usize) -> impl Iterator<Item = (usize, usize)> {
        let from = move |at| (at < self.closer(opener)).then(|| (at, self.element(at).last));
        let all = std::iter::successors(from(opener + 1), move |&(_, last)| from(last + 1));
        all.filter(|&(first, _)| self.kind(first) != Kind::Comment)
    }

    /// Whether the group at `opener` starts as `(variant …)` and `(..$name …)` do.
    #[inline]
    pub fn has_head(&self, opener: usize) -> bool {
        let follows_name = opener > 0
            && self.list[opener].gap == Gap::Touch
            && self.kind(opener - 1) == Kind::Atom;
        let head = self.cst.spelling(opener + 1);
        self.cst.spelling(opener) == "("
            && !follows_name
            && (spelling::is_word(head) || head.starts_with("..$"))
            && self.element(opener + 1).is_scalar
    }
}

impl Spaced {
    /// `None` if it has several lines.
    #[inline]
    pub fn columns(&self) -> Option<u32> {
        Some(self.columns).filter(|&columns| columns > 0)
    }

    #[inline]
    fn end(&self) -> Flat {
        let Flat { line, offset } = self.start;
        match self.columns() {
            Some(columns) => Flat { line, offset: offset + columns },
            None => Flat { line: line + 1, offset },
        }
    }
}
