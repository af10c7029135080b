//! The terse text while it is being written, and where each node stands in it.

use std::ops::Range;

use crate::error::Result;
use crate::lexer::number::{self, NumberError};
use crate::ser::{Buffer, escape};
use crate::spelling;
use crate::tree::Node;

/// The text of a node, on one line.
pub(crate) struct Text {
    pub line: String,
    first_id: usize,
    spans: Vec<Range<usize>>,
}

impl Text {
    /// Where `node` stands, without its label. `None` if it is left out or inside a hook's text.
    #[inline]
    pub fn span(&self, node: Node) -> Option<Range<usize>> {
        self.spans.get(node.id.checked_sub(self.first_id)?).filter(|span| !span.is_empty()).cloned()
    }

    /// The innermost node in `outer` whose text holds `offset`.
    #[inline]
    pub fn node_at<'t>(&self, outer: Node<'t>, offset: usize) -> Node<'t> {
        let holds = |node: &Node| self.span(*node).is_some_and(|span| span.contains(&offset));
        let inward = std::iter::successors(Some(outer), |node| node.children().find(holds));
        inward.last().unwrap_or(outer)
    }
}

pub(super) struct Draft {
    pub out: Buffer,
    /// The newtypes round the next value. A pair of parentheses belongs to the outermost type that
    /// can take it, so if the value opens one, each of them needs its own first.
    wrappers: usize,
    pub first_id: usize,
    spans: Vec<Range<usize>>,
}

/// The state of a [`Draft`] before a value.
#[derive(Clone, Copy)]
pub(super) struct Start {
    offset: usize,
    wrappers: usize,
}

impl Draft {
    #[inline]
    pub fn new(node: Node) -> Self {
        let spans = vec![0..0; node.ids().len()];
        Draft { out: Buffer::default(), wrappers: 0, first_id: node.id, spans }
    }

    #[inline]
    pub fn finish(self) -> Result<Text> {
        Ok(Text { line: self.out.into_string()?, first_id: self.first_id, spans: self.spans })
    }

    #[inline]
    pub fn start(&self) -> Start {
        Start { offset: self.out.len(), wrappers: self.wrappers }
    }

    #[inline]
    fn has_parenthesis(&self, start: Start) -> bool {
        self.out.since(start.offset).first() == Some(&b'(')
    }

    /// All that was written from `start` on is the text of `node`, or of its wrappers.
    #[inline]
    pub fn mark(&mut self, node: Node, start: Start) {
        let wrappers =
            if start.wrappers > 0 && self.has_parenthesis(start) { start.wrappers } else { 0 };
        self.spans[node.id - self.first_id] = start.offset + wrappers..self.out.len();
    }

    #[inline]
    pub fn is_null(&self, start: Start) -> bool {
        self.out.since(start.offset) == b"null"
    }

    #[inline]
    pub fn undo(&mut self, start: Start) {
        self.out.truncate(start.offset);
        self.wrappers = start.wrappers;
    }

    /// Puts `count` newtypes round the next value, up to [`Draft::unwrap`].
    #[inline]
    pub fn wrap(&mut self, count: usize) {
        self.wrappers += count;
    }

    #[inline]
    pub fn unwrap(&mut self, count: usize, start: Start) {
        if count > 0 && self.has_parenthesis(start) {
            (0..count).for_each(|_| self.out.push(')'));
        }
    }

    #[inline]
    pub fn open(&mut self, opener: char) {
        if opener == '(' {
            (0..self.wrappers).for_each(|_| self.out.push('('));
        }
        self.token().push(opener);
    }

    /// The buffer, for a token that is no opening parenthesis.
    #[inline]
    pub fn token(&mut self) -> &mut Buffer {
        self.wrappers = 0;
        &mut self.out
    }

    /// Any whole item.
    #[inline]
    pub fn item(&mut self, text: &str) {
        let rest = text.strip_prefix('(').inspect(|_| self.open('('));
        self.token().push_str(rest.unwrap_or(text));
    }

    /// Separates the next item from the one before it, if there is one.
    #[inline]
    pub fn space(&mut self) {
        if !matches!(self.out.0.last(), Some(b'(' | b'[' | b'{')) {
            self.out.push(' ');
        }
    }

    #[inline]
    pub fn label(&mut self, label: &str) {
        self.string(label);
        self.out.push_str(": ");
    }

    /// Without quotes if that is safe.
    #[inline]
    pub fn string(&mut self, text: &str) {
        if is_bare(text) { self.token().push_str(text) } else { escape::quote(self.token(), text) }
    }
}

/// Whether `text` reads as a string without quotes, with a type or without, and looks like one.
#[inline]
fn is_bare(text: &str) -> bool {
    if spelling::is_word(text) {
        let is_bool = text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false");
        return !is_bool && !matches!(text, "_" | "None" | "Some");
    }
    let is_operator = text.bytes().all(|byte| b"+-*/%<>=!&^~".contains(&byte));
    let is_plain = |c: char| c.is_alphanumeric() || "_-+./*%@".contains(c);
    let passes_for_syntax = matches!(text, "" | "=" | "<<" | "null" | "true" | "false")
        || text.starts_with("..")
        || text.contains("//")
        || text.contains("/*");
    !passes_for_syntax
        && (is_operator || text.chars().all(is_plain))
        && number::untyped(text) == Err(NumberError::Malformed)
}
