//! Changes to the items of a group that leave its comments and its layout alone.

use std::ops::Range;

use crate::edit::{Edits, escape_invisible, is_invisible};
use crate::lexer::{self, TokenKind};
use crate::value::Value;
use crate::{layout, spelling};

/// A span of a text, and the pieces to put there. They are laid out once their column is known.
#[derive(Clone)]
pub(crate) struct Change {
    pub span: Range<usize>,
    pieces: Vec<(Gap, Piece)>,
}

#[derive(Clone)]
pub(crate) enum Piece {
    Verbatim(String),
    /// A value on one line, after its label and colon if it has them.
    Item(String, String),
}

/// What stands before a piece. A new line starts in the column of the offset.
#[derive(Clone, Copy)]
enum Gap {
    None,
    /// A blank, or a new line if the piece does not fit.
    Soft(usize),
    Line(usize),
}

impl Piece {
    #[inline]
    pub fn value(text: String) -> Self {
        Piece::Item(String::new(), text)
    }

    #[inline]
    fn mark(text: &str) -> Self {
        Piece::Verbatim(text.to_owned())
    }
}

impl Change {
    /// In the order of the text.
    #[inline]
    pub fn sort(changes: &mut [Change]) {
        changes.sort_by_key(|change| (change.span.start, change.span.end));
    }

    /// The comments inside `span` come to stand before the new text.
    #[inline]
    pub fn replace(text: &str, span: Range<usize>, new: Option<Piece>) -> Self {
        let (mut pieces, mut gap) = (Vec::new(), Gap::None);
        for comment in comments(text, span.clone()) {
            pieces.push((gap, Piece::mark(comment)));
            let ends_line = comment.contains("//") || comment.contains('\n');
            gap = if ends_line { Gap::Line(span.start) } else { Gap::Soft(span.start) };
        }
        pieces.push((gap, new.unwrap_or(Piece::mark(""))));
        Change { span, pieces }
    }

    #[inline]
    pub fn insert(at: usize, text: &str) -> Self {
        Change { span: at..at, pieces: vec![(Gap::None, Piece::mark(text))] }
    }

    /// Takes the item at `span` away, with the blanks before it, or after it if it `leads`.
    #[inline]
    pub fn remove(text: &str, span: Range<usize>, leads: bool) -> Self {
        let (before, after) = (&text[..span.start], &text[span.end..]);
        let trimmed = before.trim_end_matches(is_blank);
        let ends_line = after.trim_start_matches([' ', '\t', ',']).starts_with(['\r', '\n']);
        // A line break that ends a comment has to stay.
        let last_line = || trimmed.rsplit(['\r', '\n']).next().unwrap_or_default();
        let follows_comment =
            before[trimmed.len()..].contains(['\r', '\n']) && last_line().contains("//");
        let has_comments = !comments(text, span.clone()).is_empty();
        let wider = match () {
            _ if has_comments => span,
            _ if leads => span.start..text.len() - after.trim_start_matches(is_blank).len(),
            _ if ends_line || !follows_comment => trimmed.len()..span.end,
            _ => span,
        };
        Change::replace(text, wider, None)
    }

    /// Puts `new` after the item at `last`, in the manner of the group whose first item is `first`.
    #[inline]
    pub fn append(text: &str, first: usize, last: Range<usize>, new: Vec<Piece>) -> Self {
        let is_own_line = starts_line(text, last.start);
        let has_commas =
            text[..last.start].trim_end().ends_with(',') || text[last.end..].starts_with(',');
        // A comment at the end of the line is about the item before it.
        let rest = text[last.end..].trim_start_matches([' ', '\t', ',']);
        let is_commented = rest.starts_with("//");
        let line_end = text.len() - rest.len() + rest.find(['\r', '\n']).unwrap_or(rest.len());
        let at = if is_commented { line_end } else { last.end };
        let gap = match () {
            _ if is_own_line => Gap::Line(last.start),
            _ if is_commented => Gap::Line(first),
            _ => Gap::Soft(first),
        };
        let mut pieces = Vec::new();
        for piece in new {
            if has_commas && !is_commented {
                pieces.push((Gap::None, Piece::mark(",")));
            }
            pieces.push((gap, piece));
        }
        Change { span: at..at, pieces }
    }

    /// Makes the item at `span` the start of a group that goes on with `new`.
    #[inline]
    pub fn wrap(span: Range<usize>, opener: &str, new: Vec<Piece>) -> [Self; 2] {
        let pieces = new.into_iter().map(|piece| (Gap::Soft(span.start + 1), piece));
        let pieces = pieces.chain([(Gap::None, Piece::mark(")"))]).collect();
        [Change::insert(span.start, opener), Change { span: span.end..span.end, pieces }]
    }

    /// Adds labelled values to the `$name` or the `(..$name …)` at `span`.
    #[inline]
    pub fn override_with(text: &str, span: Range<usize>, new: Vec<Piece>) -> Vec<Self> {
        match spread(text, &span) {
            None => Change::wrap(span, "(..", new).into(),
            Some(spread) if spread.start > lexer::skip_blanks(text, span.start + 1) => {
                vec![Change::prepend(text, spread.start, new)]
            }
            Some(spread) => {
                let last = last_entry(text, span).unwrap_or(spread.clone());
                vec![Change::append(text, spread.start, last, new)]
            }
        }
    }

    /// The same change to a copy of its text, where it starts at `start`.
    #[inline]
    pub fn moved_to(&self, start: usize) -> Self {
        let moved = |offset: usize| (offset + start).saturating_sub(self.span.start);
        let pieces = self.pieces.iter().map(|(gap, piece)| match *gap {
            Gap::None => (Gap::None, piece.clone()),
            Gap::Soft(at) => (Gap::Soft(moved(at)), piece.clone()),
            Gap::Line(at) => (Gap::Line(moved(at)), piece.clone()),
        });
        Change { span: start..moved(self.span.end), pieces: pieces.collect() }
    }

    /// Puts `new` before the item at `next`, or before the closing bracket that stands there.
    #[inline]
    pub fn prepend(text: &str, next: usize, new: Vec<Piece>) -> Self {
        let is_closer = lexer::token(text, next).kind == TokenKind::Close;
        let gap =
            if starts_line(text, next) && !is_closer { Gap::Line(next) } else { Gap::Soft(next) };
        let is_apart = text[..next].ends_with(|c| is_blank(c) || "([{".contains(c));
        let gaps =
            std::iter::once(if is_apart { Gap::None } else { gap }).chain(std::iter::repeat(gap));
        let pieces = gaps.zip(new.into_iter().chain((!is_closer).then(|| Piece::mark(""))));
        Change { span: next..next, pieces: pieces.collect() }
    }
}

/// A string that was typed over several lines stays so. `new` is `text` in quotes, on one line.
#[inline]
pub(super) fn in_lines(old: &str, new: &str, text: &str) -> Option<String> {
    let token = lexer::token(old, 0);
    if token.kind != TokenKind::Quoted || !old.contains('\n') || !new.starts_with('"') {
        return None;
    }
    let hashes = old.strip_prefix('r').and_then(|rest| rest.split('"').next());
    let is_plain = !text.contains(is_invisible);
    Some(match hashes.filter(|hashes| is_plain && !text.contains(&format!("\"{hashes}"))) {
        Some(hashes) => format!("r{hashes}\"{text}\"{hashes}"),
        None => Vec::from_iter(new.split(r"\\").map(|it| it.replace(r"\n", "\n"))).join(r"\\"),
    })
}

/// With its colon.
#[inline]
pub(crate) fn label(name: &str) -> String {
    let is_bare = spelling::is_word(name) && name != "_";
    if is_bare {
        format!("{name}: ")
    } else {
        escape_invisible(&format!("{}: ", Value::from(name)))
    }
}

/// The `..$name` that starts or ends the group at `span`.
#[inline]
pub(super) fn spread(text: &str, span: &Range<usize>) -> Option<Range<usize>> {
    let mut found = None;
    if text[span.clone()].starts_with('(') && text[span.clone()].contains("..$") {
        let _ = lexer::check_item(text, span.start, |token, opener| {
            if opener == Some(span.start) && text[token.span()].starts_with("..$") {
                found = Some(token.span());
            }
        });
    }
    found
}

/// The last `label: value` of the group at `span`.
#[inline]
fn last_entry(text: &str, span: Range<usize>) -> Option<Range<usize>> {
    let (mut label, mut last) = (None, span.start..span.start);
    let _ = lexer::check_item(text, span.start, |token, opener| {
        if token.kind == TokenKind::Colon
            && opener == Some(span.start)
            && !text[token.end..].starts_with(':')
            && !text[..token.start].ends_with(':')
        {
            label = Some(last.start);
        }
        if token.end < span.end {
            last = token.span();
        }
    });
    Some(label?..last.end)
}

#[inline]
fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == ','
}

#[inline]
fn starts_line(text: &str, at: usize) -> bool {
    text[..at].trim_end_matches([' ', '\t']).ends_with(['\r', '\n'])
}

/// Each run of comments between two tokens of `span`.
#[inline]
fn comments(text: &str, span: Range<usize>) -> Vec<&str> {
    let (mut all, mut end) = (Vec::new(), span.start);
    while end < span.end {
        let token = lexer::token(&text[..span.end], end);
        let run = text[end..token.start].trim_start_matches(is_blank).trim_end();
        all.extend(Some(run).filter(|run| !run.is_empty()));
        end = if token.kind == TokenKind::End { span.end } else { token.end };
    }
    all
}

/// The item at `span` with `changes` made, without its comments and its line breaks.
#[inline]
pub(crate) fn on_one_line(text: &str, span: Range<usize>, changes: &[Change]) -> Option<String> {
    let mut edits = Edits::new(&text[span.clone()]);
    for (changed, new) in laid_out(text, changes, 0, usize::MAX / 2) {
        edits.replace(changed.start.checked_sub(span.start)?..changed.end - span.start, &new);
    }
    let text = &edits.apply()?;
    let (mut line, mut last) = (String::new(), lexer::token(text, 0));
    while last.kind != TokenKind::End {
        line.push_str(&text[last.span()]);
        let next = lexer::token(text, last.end);
        let hugs = &text[last.span()] != "{" && last.kind == TokenKind::Open
            || next.kind == TokenKind::Close;
        if next.start > last.end && next.kind != TokenKind::End && !hugs {
            line.push_str(if text[last.end..].starts_with(',') { ", " } else { " " });
        }
        last = next;
    }
    Some(line)
}

/// The new text for each of `changes`, which are in order. The first line of `text` starts at
/// `margin`.
#[inline]
pub(crate) fn laid_out(
    text: &str,
    changes: &[Change],
    margin: usize,
    width: usize,
) -> Vec<(Range<usize>, String)> {
    const NARROWEST: usize = 40;
    let advanced = |column: usize, over: &str| match over.rfind(['\r', '\n']) {
        Some(end) => layout::columns(&over[end + 1..]),
        None => column + layout::columns(over),
    };
    let (mut column, mut done, mut anchor) = (margin, 0, None);
    let mut indent_at = |offset: usize| match anchor {
        Some((known, indent)) if known == offset => indent,
        _ => anchor.insert((offset, advanced(margin, text.get(..offset).unwrap_or_default()))).1,
    };
    let mut all = Vec::new();
    for Change { span, pieces } in changes {
        column = advanced(column, text.get(done..span.start).unwrap_or_default());
        let mut new = String::new();
        for (gap, piece) in pieces {
            let start = new.len();
            let (label, value) = match piece {
                Piece::Verbatim(text) => (text, ""),
                Piece::Item(label, value) => (label, value.as_str()),
            };
            let end = column + 1 + layout::columns(label) + layout::columns(value);
            match *gap {
                Gap::None => {}
                Gap::Soft(_) if end < width => new.push(' '),
                Gap::Soft(at) | Gap::Line(at) => {
                    new.push('\n');
                    new.push_str(&" ".repeat(indent_at(at)));
                }
            }
            new.push_str(label);
            column = advanced(column, &new[start..]);
            if !value.is_empty() {
                let fitted = layout::fit(
                    value,
                    layout::Margin { column, indent: column, width: width.max(column + NARROWEST) },
                );
                column = advanced(column, &fitted);
                new.push_str(&fitted);
            }
        }
        done = span.end;
        all.push((span.clone(), new));
    }
    all
}
