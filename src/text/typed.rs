//! An expectation as it is typed: its lines, and what stands round them.

use std::ops::Range;

use super::line::Line;
use super::search;
use crate::layout::indentation;

pub(super) struct Typed<'t> {
    pub text: &'t str,
    pub layout: Layout<'t>,
    /// It then matches nothing, and its lines are what it seems to mean.
    pub fault: Option<Fault>,
    body: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout<'t> {
    Plain,
    Indented {
        margin: &'t str,
    },
    /// Its lines may end in CRLF.
    File,
}

/// What breaks the rule for indented text.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    TextBeforeQuote,
    /// That is no fault as such, but the text is more like the actual one without its indentation.
    QuoteOutdented,
    /// The line of this index does not start with the margin.
    Outdented(usize),
}

impl<'t> Typed<'t> {
    #[inline]
    pub fn in_file(text: &'t str) -> Self {
        Typed { text, layout: Layout::File, fault: None, body: 0..text.len() }
    }

    #[inline]
    pub fn inline(text: &'t str) -> Self {
        let Some(rest) = text.strip_prefix('\n') else {
            return Typed { layout: Layout::Plain, ..Typed::in_file(text) };
        };
        let (body, margin) = rest.rsplit_once('\n').unwrap_or(("", rest));
        let is_outdented = |line: &str| !line.starts_with(margin) && !is_blank(line);
        let (body, fault) = match is_blank(margin) {
            true => (body, body.split('\n').position(is_outdented).map(Fault::Outdented)),
            false => (rest, Some(Fault::TextBeforeQuote)),
        };
        let margin = fault.and_then(|_| least_indent(body)).unwrap_or(margin);
        Typed { text, layout: Layout::Indented { margin }, fault, body: 1..1 + body.len() }
    }

    /// What it would be if its closing quote stood under its text, where that is further in.
    #[inline]
    pub fn with_quote_moved(&self) -> Option<Self> {
        let Layout::Indented { margin: own } = self.layout else { return None };
        let margin =
            least_indent(&self.text[self.body.clone()]).filter(|it| it.len() > own.len())?;
        let (layout, fault) = (Layout::Indented { margin }, Some(Fault::QuoteOutdented));
        Some(Typed { layout, fault, body: self.body.clone(), ..*self })
    }

    #[inline]
    pub fn margin(&self) -> &'t str {
        if let Layout::Indented { margin } = self.layout { margin } else { "" }
    }

    /// Where each line stands, with its margin and without its end.
    #[inline]
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        let mut next = self.body.start;
        self.text[self.body.clone()].split('\n').map(move |line| {
            let span = next..next + line.len();
            next = span.end + 1;
            let is_crlf =
                self.layout == Layout::File && line.ends_with('\r') && span.end < self.text.len();
            span.start..span.end - usize::from(is_crlf)
        })
    }

    #[inline]
    pub fn lines(&self) -> impl Iterator<Item = Line<'t>> {
        // Only a blank line can be shorter than the margin.
        let unindented =
            |span: Range<usize>| span.end.min(span.start + self.margin().len())..span.end;
        self.spans().map(move |span| Line::parse(&self.text[unindented(span)]))
    }

    #[inline]
    pub fn matches(&self, actual: &str) -> bool {
        self.fault.is_none() && search::matches(self.lines(), actual)
    }

    /// Where it does not match, such a text says nothing about the one to expect.
    #[inline]
    pub fn is_hole(&self) -> bool {
        matches!(self.text, "" | "?")
    }
}

#[inline]
fn least_indent(text: &str) -> Option<&str> {
    text.split('\n').filter(|line| !is_blank(line)).map(indentation).min_by_key(|it| it.len())
}

#[inline]
fn is_blank(line: &str) -> bool {
    indentation(line).len() == line.len()
}
