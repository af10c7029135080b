//! A pattern within its text, and texts that are put together from pieces of that.

use std::ops::Range;

use super::pasted::Pasted;
use super::range::is_range;
use crate::cst::{Cst, Definitions, Document, Item, Items, Kind};
use crate::de;
use crate::error::{Error, Location, Result};
use crate::limits::Limits;
use crate::syntax::{Included, Joined, Rust};

#[derive(Clone, Copy)]
pub(crate) struct Pattern<'c> {
    pub item: Item<'c>,
    pub definitions: &'c Definitions<'c>,
    pub joined: &'c Joined<'c>,
    /// Otherwise `_` and `..` are text. `?` is always a hole.
    pub has_wildcards: bool,
}

/// An atom that is no text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Any,
    Rest,
    Hole,
}

impl<'c> Pattern<'c> {
    /// Lends `work` the one value of `text`. Fails if that is malformed whatever the type.
    pub fn within<T>(
        text: Pasted,
        included: &Included,
        limits: Limits,
        has_wildcards: bool,
        work: impl FnOnce(Pattern) -> T,
    ) -> Result<T> {
        let masked = text.masked();
        let joined = included.join(&masked)?;
        let relocated = |error: Error| error.relocated(&|span| Some(joined.location(span)));
        let mut cst = de::split(&joined.whole, limits).map_err(relocated)?;
        de::check_exemplars(&joined.whole, &joined.appendix, limits, true)?;
        let whole = [text.text, &joined.whole[masked.len()..]].concat();
        (cst.text, cst.own_end) = (&whole, masked.len());
        text.join_in(&mut cst);
        let Document { definitions, values, .. } = Document::of(&cst, true);
        let item = only_value(&cst, &values)?;
        let pattern = Pattern { item, definitions: &definitions, joined: &joined, has_wildcards };
        pattern.check_rests().map(|()| work(pattern))
    }

    /// The Rust value that `item` is in the text of, and whether it is all of that.
    #[inline]
    pub(super) fn rust(self, item: Item) -> Option<(&'c Rust<'c>, bool)> {
        let (rust, [_, value]) = self.joined.rust_at(item.span().start)?;
        Some((rust, item.span() == *value))
    }

    /// The `$name` of that value.
    #[inline]
    pub(super) fn rust_name(self, item: Item) -> Option<&'c str> {
        let (_, [name, _]) = self.joined.rust_at(item.span().start)?;
        Some(&self.joined.whole[name.start - 1..name.end])
    }

    /// The name of the first Rust value that it leans on.
    #[inline]
    pub(super) fn binding(self) -> Option<&'c str> {
        self.joined.appendix.definitions.first()?;
        self.wholes().find_map(|whole| self.rust_name(whole))
    }

    #[inline]
    pub(super) fn mark(self, item: Item) -> Option<Mark> {
        match item.atom()? {
            "_" if self.has_wildcards => Some(Mark::Any),
            ".." if self.has_wildcards => Some(Mark::Rest),
            "?" => Some(Mark::Hole),
            _ => None,
        }
    }

    /// The definitions that it needs, and then itself.
    #[inline]
    fn wholes(self) -> impl Iterator<Item = Item<'c>> {
        self.item.needs(self.definitions).into_iter().chain([self.item])
    }

    /// Its wildcards and holes.
    #[inline]
    pub fn marks(self) -> impl Iterator<Item = Item<'c>> {
        self.wholes().flat_map(Item::atoms).filter(move |&atom| self.mark(atom).is_some())
    }

    /// Whether a part of the value has to stand in for some of its text before that can be read.
    #[inline]
    pub fn is_open(self) -> bool {
        self.marks().next().is_some() || self.binding().is_some()
    }

    /// Whether any of its atoms is a range if it stands for a number.
    #[inline]
    pub fn has_range(self) -> bool {
        self.has_wildcards && self.wholes().flat_map(Item::atoms).any(|it| is_range(it.text()))
    }

    #[inline]
    pub fn has_hole(self) -> bool {
        Pattern { has_wildcards: false, ..self }.marks().next().is_some()
    }

    #[inline]
    pub fn at(self, item: Item<'c>) -> Self {
        Pattern { item, ..self }
    }

    /// Refuses a `..` that is not the rest of a group.
    #[inline]
    pub fn check_rests(self) -> Result<()> {
        const LONE: &str = "`..` stands for the rest of a group";
        let (cst, is_rest) = (self.item.cst, |item| self.mark(item) == Some(Mark::Rest));
        let refusal = |item: Item, message| {
            Err(Error::data(message).hint("one value is `_`").at(self.joined.location(item.span())))
        };
        for whole in self.wholes().filter(|whole| whole.text().contains("..")) {
            if let Some(last) = whole.name().filter(|&it| whole.group().is_none() && is_rest(it)) {
                return refusal(last, LONE);
            }
            let openers =
                whole.tokens().map(|at| cst.tokens()[at]).filter(|it| it.kind == Kind::Open);
            for group in openers.filter_map(|it| cst.item_at(it.span().start)) {
                let (mut items, mut has_rest, mut follows_colon) = (group.inside(), false, false);
                while let Some(item) = items.next() {
                    if is_rest(item) && (follows_colon || items.take_colon()) {
                        return refusal(item, LONE);
                    }
                    let is_again = is_rest(item) && std::mem::replace(&mut has_rest, true);
                    if is_again && !group.is_plain(b'[') {
                        return refusal(item, "`..` stands twice in a group that is no list");
                    }
                    follows_colon = item.kind() == Kind::Colon;
                }
            }
        }
        Ok(())
    }

    /// The definitions that it needs, as far as they are wanted.
    #[inline]
    pub(super) fn prelude(self, is_wanted: &dyn Fn(&Item) -> bool) -> Source<'c> {
        let mut source = Source { pattern: self, text: String::new(), pieces: Vec::new() };
        for definition in self.item.needs(self.definitions).into_iter().filter(is_wanted) {
            source.push(definition.span());
            source.text.push('\n');
        }
        source
    }

    /// As a text that reads by itself.
    #[inline]
    pub fn source(self) -> Source<'c> {
        let mut source = self.prelude(&|_| true);
        source.push(self.item.span());
        source
    }

    /// The same with blanks for each `..`, and for the items after it that have no label.
    #[inline]
    pub fn without_rests(self) -> Source<'c> {
        let mut source = self.source();
        for rest in self.marks().filter(|&it| self.mark(it) == Some(Mark::Rest)) {
            let (mut items, mut last) = (Items::from(rest.cst, rest.span().end), rest);
            while let Some(item) =
                items.next().filter(|it| it.kind() != Kind::Close && !items.take_colon())
            {
                last = item;
            }
            let piece =
                source.pieces.iter().find(|(_, origin)| origin.contains(&rest.span().start));
            let start = piece.map_or(0, |(start, origin)| start + rest.span().start - origin.start);
            let length = rest.through(last).text().len();
            source.text.replace_range(start..start + length, &" ".repeat(length));
        }
        source
    }

    /// Whether the item that starts or ends at `offset` holds what only a pattern can.
    #[inline]
    pub fn is_open_at(self, offset: usize) -> bool {
        let (cst, tokens) = (self.item.cst, self.item.cst.tokens());
        let at = tokens.partition_point(|token| token.span().start < offset);
        let opener = tokens[..at].iter().rfind(|token| token.last() == at);
        let start = opener.map_or(offset, |opener| opener.span().start);
        let is_list = |item: Item| self.has_wildcards && item.is_list_in_braces();
        let is_open = |it| self.at(it).is_open() || self.at(it).has_range() || is_list(it);
        Items::from(cst, start).next_as_spaced().is_some_and(is_open)
    }
}

#[inline]
fn only_value<'c>(cst: &Cst, values: &[Item<'c>]) -> Result<Item<'c>> {
    let rest = values.first().and_then(|value| cst.item_at(value.span().end));
    let rest = rest.filter(|it| it.is_own());
    let (message, span) = match (values, rest) {
        ([value, ..], None) => return Ok(*value),
        (_, Some(rest)) => ("expected the end of the text, found another item", rest.span()),
        _ => ("expected a value, found the end of the text", cst.own_end..cst.own_end),
    };
    Err(Error::data(message).at(Location::of(cst.text, span)))
}

/// A text that holds pieces of the user's.
pub(crate) struct Source<'s> {
    pattern: Pattern<'s>,
    pub text: String,
    /// Where each starts here, and where it stands there.
    pieces: Vec<(usize, Range<usize>)>,
}

impl Source<'_> {
    #[inline]
    pub fn push(&mut self, span: Range<usize>) {
        self.pieces.push((self.text.len(), span.clone()));
        self.text.push_str(&self.pattern.item.cst.text[span]);
    }

    /// Where `span` stands in the user's text.
    #[inline]
    pub fn origin_of(&self, span: Range<usize>) -> Option<Range<usize>> {
        let before = &self.pieces[..self.pieces.partition_point(|piece| piece.0 <= span.start)];
        let (start, origin) = before.last()?;
        let (start, end) = (origin.start + span.start - start, origin.start + span.end - start);
        (end <= origin.end).then_some(start..end)
    }

    /// Makes `error` point into the user's text.
    #[inline]
    pub fn relocate(&self, error: Error) -> Error {
        error.relocated(&|span| Some(self.pattern.joined.location(self.origin_of(span)?)))
    }
}
