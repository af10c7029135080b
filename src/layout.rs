//! Lays text out as a Lisp programmer would. It sees tokens and no types, and changes only blanks.
//!
//! ```text
//! (filter (get orders)                 a short head stays with its variant
//!   keys: [1 2 3 4 5 6 7 8 9 10 11     a label stays with its value, and scalars fill the line
//!          12 13]
//!   having: (and (gt #0 5)
//!     (or (lt #1 10) (eq #2 never))))  closers stay on the last line
//! ```

// All here is `#[inline]`, so that only a build that uses it compiles it.

mod spacing;

use unicode_width::UnicodeWidthStr;

use self::spacing::{Element, Gap, Spacing};
use crate::cst::{Cst, Kind};
use crate::lexer::indented;

const INDENT: usize = 2;

/// The room for a text that may start in the middle of a line.
#[derive(Clone, Copy)]
pub(crate) struct Margin {
    /// Where the text starts.
    pub column: usize,
    /// Where its first line does. Further lines are indented from there.
    pub indent: usize,
    pub width: usize,
}

impl Margin {
    /// For a text that is to stay on one line.
    pub const ENDLESS: Margin = Margin { column: 0, indent: 0, width: usize::MAX / 2 };

    #[inline]
    pub fn new(width: usize) -> Self {
        Margin { column: 0, indent: 0, width }
    }

    /// For what follows `text`.
    #[inline]
    pub fn after(self, text: &str) -> Self {
        match text.rfind(['\r', '\n']).map(|end| &text[end + 1..]) {
            Some(line) => Margin { column: columns(line), indent: indentation(line).len(), ..self },
            None if self.column == self.indent => {
                let indent = self.indent + indentation(text).len();
                Margin { column: self.column + columns(text), indent, ..self }
            }
            None => Margin { column: self.column + columns(text), ..self },
        }
    }
}

/// Lays out a text that a writer has made. Indented text moves with what is round it.
#[inline]
pub(crate) fn fit(text: &str, margin: Margin) -> String {
    let Ok(cst) = Cst::parse(text, usize::MAX) else { return text.to_owned() };
    lay_out(&cst, margin, "\n", true)
}

#[inline]
pub(crate) fn lay_out(cst: &Cst, margin: Margin, line_end: &str, moves_text: bool) -> String {
    let (tokens, Margin { column, indent, width }) = (Spacing::of(cst), margin);
    let out = String::with_capacity(cst.text.len());
    let mut page = Page { tokens: &tokens, out, column, width, line_end };
    let (mut group, mut outer) = (Group::new(indent, Joinable::TopLevel), Vec::new());
    let mut at = 0;
    while at < tokens.list.len() {
        page.blank_before(at, &mut group);
        let (mut last, closer) = (at, tokens.closer(at));
        match tokens.kind(at) {
            Kind::Open if closer == at + 1 || page.fits(page.column, at, closer) => {
                last = closer;
            }
            Kind::Open => {
                let inner = page.broken(at, &group);
                outer.push(std::mem::replace(&mut group, inner));
            }
            Kind::Close => {
                group = outer.pop().unwrap_or(group);
                group.joinable = Joinable::Nothing;
            }
            _ => {}
        }
        page.push(at, last, moves_text.then_some(group.element + INDENT));
        at = last + 1;
    }
    page.out
}

/// A group that does not fit on its line, or the whole text.
#[derive(Clone, Copy)]
struct Group {
    indent: usize,
    /// The column at which its current element starts, with any label.
    element: usize,
    joinable: Joinable,
    /// Whether even its first element gets a line of its own.
    hangs: bool,
    is_top_level: bool,
}

/// What may still join the current line of a group.
#[derive(Clone, Copy, PartialEq)]
enum Joinable {
    /// Any value that the text had there.
    TopLevel,
    /// After a variant's name: scalars, and one short group.
    Head,
    Scalars,
    Nothing,
}

impl Group {
    #[inline]
    fn new(indent: usize, joinable: Joinable) -> Self {
        Group {
            indent,
            element: indent,
            joinable,
            hangs: false,
            is_top_level: joinable == Joinable::TopLevel,
        }
    }

    #[inline]
    fn start_line(&mut self, element: Element) {
        self.joinable = match element.is_scalar {
            _ if self.is_top_level => Joinable::TopLevel,
            true => Joinable::Scalars,
            false => Joinable::Nothing,
        };
    }
}

struct Page<'a> {
    tokens: &'a Spacing<'a>,
    out: String,
    column: usize,
    width: usize,
    line_end: &'a str,
}

impl Page<'_> {
    /// Whether these tokens, and those that must follow them on the line, fit from `column` on.
    #[inline]
    fn fits(&self, column: usize, first: usize, last: usize) -> bool {
        let needed = self.tokens.columns_with_tail(first, last);
        needed.is_some_and(|needed| column.saturating_add(needed) <= self.width)
    }

    #[inline]
    fn blank_before(&mut self, at: usize, group: &mut Group) {
        let is_first = at > 0 && self.tokens.kind(at - 1) == Kind::Open;
        let is_item = matches!(self.tokens.kind(at), Kind::Atom | Kind::Open);
        match self.tokens.list[at].gap {
            Gap::Touch | Gap::Space if is_first && is_item => {
                if group.hangs {
                    self.break_lines(1, group.indent);
                }
                if group.joinable != Joinable::Head {
                    group.start_line(self.tokens.element(at));
                }
            }
            Gap::Touch => return,
            Gap::Space => return self.space(),
            Gap::Lines(count) => {
                self.break_lines(count as usize, group.indent);
                group.start_line(self.tokens.element(at));
            }
            Gap::Free => {
                let element = self.tokens.element(at);
                if !self.joins(at, element, group.joinable) {
                    self.break_lines(1, group.indent);
                    group.start_line(element);
                } else {
                    self.space();
                    if group.joinable == Joinable::Head && !element.is_scalar {
                        group.joinable = Joinable::Scalars;
                    }
                }
            }
        }
        group.element = self.column;
    }

    #[inline]
    fn joins(&self, at: usize, element: Element, joinable: Joinable) -> bool {
        let is_short = || self.fits(self.width - self.width / 3, at, element.last);
        let is_welcome = match joinable {
            Joinable::TopLevel => true,
            Joinable::Head => element.is_scalar || (!element.has_label && is_short()),
            Joinable::Scalars => element.is_scalar,
            Joinable::Nothing => false,
        };
        is_welcome && self.fits(self.column + 1, at, element.last)
    }

    /// Decides how to indent the inside of the group that opens at `at`.
    #[inline]
    fn broken(&self, at: usize, outer: &Group) -> Group {
        if self.tokens.has_head(at) {
            return Group::new(outer.element + INDENT, Joinable::Head);
        }
        // Under a long label, elements that are aligned with the bracket would have little room.
        let aligned = self.column + 1;
        // After a name, whether there is white space inside the brace has to stay as it is.
        let has_room = if self.tokens.is_named_brace(at) {
            !self.tokens.is_spaced(at)
        } else {
            self.column <= (outer.element + INDENT).max(self.width / 4)
                || self.tokens.elements(at).all(|(first, last)| self.fits(aligned, first, last))
        };
        let indent = if has_room { aligned } else { outer.element + INDENT };
        Group { hangs: !has_room, ..Group::new(indent, Joinable::Nothing) }
    }

    /// `margin` is a new one for indented text.
    #[inline]
    fn push(&mut self, first: usize, last: usize, margin: Option<usize>) {
        for at in first..=last {
            let (token, text) = (&self.tokens.list[at], self.tokens.cst.spelling(at));
            let margin = margin.filter(|_| token.columns().is_none());
            let moved = margin.map(|margin| indented::moved(text, &" ".repeat(margin)));
            let text = moved.as_deref().unwrap_or(text);
            if at > first && token.gap != Gap::Touch {
                self.space();
            }
            self.out.push_str(text);
            self.column = match token.columns() {
                Some(columns) => self.column + columns as usize,
                None => text.rsplit(['\n', '\r']).next().map_or(0, columns),
            };
        }
    }

    #[inline]
    fn space(&mut self) {
        self.out.push(' ');
        self.column += 1;
    }

    #[inline]
    fn break_lines(&mut self, count: usize, indent: usize) {
        self.out.extend(std::iter::repeat_n(self.line_end, count));
        self.out.extend(std::iter::repeat_n(' ', indent));
        self.column = indent;
    }
}

/// The blanks and tabs that `line` starts with.
#[inline]
pub(crate) fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// How wide a line's worth of text is in a terminal, and never less than its characters.
#[inline]
pub(crate) fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width().max(text.chars().count()) }
}

/// What ends the first line of `text`.
#[inline]
pub(crate) fn line_end(text: &str) -> Option<&'static str> {
    let rest = &text[text.find(['\r', '\n'])?..];
    ["\r\n", "\r", "\n"].into_iter().find(|end| rest.starts_with(end))
}
