//! Rewrites a fixture as terse text, and puts each comment back beside its part.

use std::collections::HashMap;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cst::{Cst, Kind, Token};
use crate::de::{self, Strictness};
use crate::error::Result;
use crate::pattern::{Matcher, Pattern, PatternType, TypedPart};
use crate::ser::Style;
use crate::syntax::Syntax;
use crate::terse::{Terse, Text};
use crate::tree::{Node, Tree};

/// Turns a JSON fixture, pasted `Debug` output or any other text of a `T` into
/// [terse](crate::to_string_terse) text, laid out in 80 columns, with its comments.
///
/// It reads strictly, so a stale key is an error. So is a field that `T` reads but does not
/// serialize. A field that holds its default is left out unless it has a comment. Exemplars are
/// written out.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// enum Job {
///     Copy { src: String, limit: Option<u32>, retries: u8 },
/// }
///
/// let json = r#"{"Copy": {"src": "orders", "limit": null, "retries": 3 /* flaky */}}"#;
/// assert_eq!(lowertest::shorten::<Job>(json)?, "(copy orders retries: 3 /* flaky */)");
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// Each comment stays beside its part, or, if that has no text, before the part that holds it.
///
/// Under `flatten`, serde does not show why a field is not serialized. There a `null` is taken for
/// a field with `skip_serializing_if` and is left out, and any other value is an error.
pub fn shorten<T: Serialize + DeserializeOwned>(text: &str) -> Result<String> {
    Style::new().shorten::<T>(text)
}

impl Style {
    /// As [`shorten`], within this style's limits, with all labels if it is
    /// [`labelled`](Style::labelled), and in its [width](Style::pretty) if it has one.
    pub fn shorten<T: Serialize + DeserializeOwned>(&self, text: &str) -> Result<String> {
        Syntax::new().with_style(*self).shorten::<T>(text)
    }
}

impl<S> Syntax<S> {
    /// As [`shorten`], with the hooks and the settings, and in the syntax's style.
    pub fn shorten<T: Serialize + DeserializeOwned>(&mut self, text: &str) -> Result<String> {
        let read: Read<S> =
            |syntax, text, _| syntax.read_supplied::<T>(text, Strictness::Full, None);
        shortened(Matcher { syntax: self, of_type: PatternType::of::<T>() }, read, text)
    }
}

type Read<S> = fn(&mut Syntax<S>, &str, &Tree) -> Result<Tree>;

fn shortened<S>(mut matcher: Matcher<S>, read: Read<S>, text: &str) -> Result<String> {
    let (tree, limits) =
        (read(matcher.syntax, text, &Tree::default())?, matcher.syntax.style().limits);
    let mut terse = Terse::new(tree, matcher.syntax, matcher.of_type.replay);
    // A struct without fields needs no text.
    let included = matcher.syntax.included.clone();
    let parts =
        Pattern::within(text.into(), &included, limits, false, |it| matcher.outline(it, &terse))
            .unwrap_or(Ok(Vec::new()))?;
    let (syntax, comments) =
        (matcher.syntax, comments(&de::split_undecoded(text, limits)?, &parts));
    let mut short = terse.settle(syntax, &read)?;
    // Beside another field, the comment would mislead.
    if terse.keep(&short, comments.iter().map(|comment| comment.node)) {
        short = terse.settle(syntax, &read)?;
    }
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end));
    let mut all = with_comments(&short, &terse.tree, &comments, line_end.unwrap_or("\n"));
    all.truncate(all.trim_end_matches(['\r', '\n', ' ']).len());
    all.extend(line_end.filter(|_| text.trim_end_matches([' ', '\t']).ends_with(['\r', '\n'])));
    syntax.style().format(&all)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    After,
    /// Last in its brackets.
    Inside,
    Before,
}

struct Comment<'a> {
    text: &'a str,
    /// The id of the node that it is about.
    node: usize,
    side: Side,
    starts_line: bool,
    /// How many line ends follow it, up to two.
    line_ends: usize,
}

/// A comment is about what precedes it on its line, or else about what follows it.
fn comments<'a>(cst: &Cst<'a>, parts: &[TypedPart]) -> Vec<Comment<'a>> {
    let (mut starts, mut ends) = (HashMap::new(), HashMap::new());
    for TypedPart { node, span, label } in parts.iter().rev() {
        starts.extend([Some(span.start), *label].into_iter().flatten().map(|at| (at, *node)));
        ends.insert(span.end, *node);
    }
    let (tokens, mut comments) = (cst.tokens(), Vec::new());
    // For each open group, the innermost part that holds it.
    let (mut holders, mut last) = (Vec::new(), None::<&Token>);
    for (at, token) in tokens.iter().enumerate() {
        let holder = holders.last().copied().unwrap_or(0);
        match token.kind {
            Kind::Open => {
                holders.push(*ends.get(&tokens[token.last()].span().end).unwrap_or(&holder))
            }
            Kind::Close => drop(holders.pop()),
            _ => {}
        }
        if token.kind != Kind::Comment {
            last = Some(token).filter(|it| !it.is_blank()).or(last);
            continue;
        }
        let next = tokens[at..].iter().find(|it| !it.is_blank());
        let is_comma = |at: usize| tokens.get(at).is_some_and(|it| it.kind == Kind::Comma);
        let line_ends = cst
            .breaks_before(at + 1 + usize::from(is_comma(at + 1) && cst.breaks_before(at + 1) == 0))
            .min(2);
        let starts_line = cst.breaks_before(at) > 0;
        let leads = starts_line || (line_ends == 0 && is_comma(at.wrapping_sub(1)));
        let is_last = next.is_some_and(|it| it.kind == Kind::Close)
            && last.is_some_and(|it| it.kind != Kind::Open);
        let before = last.and_then(|it| ends.get(&it.span().end));
        let (node, side) = match (before, next.and_then(|it| starts.get(&it.span().start))) {
            _ if is_last && starts_line => (holder, Side::Inside),
            (Some(_), Some(&next)) if leads => (next, Side::Before),
            (Some(&last), _) => (last, Side::After),
            (None, Some(&next)) => (next, Side::Before),
            (None, None) if is_last => (holder, Side::After),
            (None, None) => (holder, Side::Before),
        };
        comments.push(Comment {
            text: cst.spelling(at).trim_end_matches('\r'),
            node,
            side,
            starts_line,
            line_ends,
        });
    }
    comments
}

fn with_comments(short: &Text, tree: &Tree, comments: &[Comment], line_end: &str) -> String {
    let cst = Cst::parse(&short.line, usize::MAX);
    let tokens = cst.as_ref().map_or(&[][..], Cst::tokens);
    let mut placed = Vec::from_iter(comments.iter().map(|comment| {
        let (offset, side) = place(short, tokens, tree.node(comment.node), comment);
        (offset, side, comment)
    }));
    placed.sort_by_key(|&(offset, side, _)| (offset, side));

    let (mut all, mut done) = (String::new(), 0);
    for (offset, side, comment) in placed {
        let is_before = side == Side::Before;
        all.push_str(&short.line[done..offset]);
        done = offset;
        let is_line_comment = comment.text.starts_with("//");
        let line_ends = comment.line_ends.max(usize::from(is_line_comment));
        let has_own_line = comment.starts_line || (is_before && line_ends > 0);
        let is_line_empty = all.is_empty() || all.trim_end_matches(' ').ends_with(['\r', '\n']);
        if has_own_line && !is_line_empty {
            all.push_str(line_end);
        } else if !is_before {
            all.push(' ');
        }
        all.push_str(comment.text);
        let line_ends = if has_own_line { line_ends } else { usize::from(is_line_comment) };
        all.extend(std::iter::repeat_n(line_end, line_ends));
        all.extend((line_ends == 0 && is_before).then_some(' '));
    }
    all + &short.line[done..]
}

/// Where the comment goes. One about a part without text goes before the part that holds that.
fn place(short: &Text, tokens: &[Token], node: Node, comment: &Comment) -> (usize, Side) {
    let own = short.span(node);
    let side = if own.is_some() { comment.side } else { Side::Before };
    let outer = || node.outward().find_map(|node| short.span(node));
    let span = own.or_else(outer).unwrap_or(0..short.line.len());
    if side == Side::Inside && short.line[span.clone()].ends_with([')', ']', '}']) {
        return (span.end - 1, side);
    }
    if side == Side::Before {
        let start = match tokens[..tokens.partition_point(|token| token.span().start < span.start)]
        {
            [.., label, colon] if colon.kind == Kind::Colon && label.kind != Kind::Close => {
                label.span().start
            }
            _ => span.start,
        };
        return (start, side);
    }
    // A line comment would push the closers onto a line of their own.
    let rest = &short.line[span.end..];
    let closers = rest.len() - rest.trim_start_matches([')', ']', '}']).len();
    let passes_closers = comment.text.starts_with("//") && !comment.starts_line;
    (span.end + if passes_closers { closers } else { 0 }, Side::After)
}
