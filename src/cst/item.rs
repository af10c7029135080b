//! The items of a text: tokens and groups, and the definitions among them.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::{Cst, Kind};
use crate::lexer::{self, quoted};

/// A token or a group. It may also be a path such as `Kind::Int`, with or without a group.
#[derive(Clone, Copy)]
pub(crate) struct Item<'c> {
    pub cst: &'c Cst<'c>,
    first: u32,
    last: u32,
}

/// The items that stand side by side. A colon is one too.
#[derive(Clone)]
pub(crate) struct Items<'c> {
    cst: &'c Cst<'c>,
    tokens: Range<usize>,
}

/// Each `$name = value` as a whole, and its value.
pub(crate) type Definitions<'c> = HashMap<&'c str, (Item<'c>, Item<'c>)>;

/// What stands at the top level.
#[derive(Default)]
pub(crate) struct Document<'c> {
    pub definitions: Definitions<'c>,
    pub values: Vec<Item<'c>>,
    /// A definition, and a later one of its name.
    pub repeated: Option<[Item<'c>; 2]>,
}

impl<'c> Cst<'c> {
    /// The item that starts at `offset`, or else the next one.
    #[inline]
    pub fn item_at(&'c self, offset: usize) -> Option<Item<'c>> {
        Items::from(self, offset).next()
    }

    /// All that stands in `span`.
    #[cfg(feature = "tools")]
    pub fn item(&'c self, span: Range<usize>) -> Option<Item<'c>> {
        Some(self.tokens_in(span.clone()).next()?.through(self.tokens_in(span).next_back()?))
    }

    /// One by one, without commas and comments.
    #[cfg(feature = "tools")]
    pub fn tokens_in(&'c self, span: Range<usize>) -> impl DoubleEndedIterator<Item = Item<'c>> {
        self.all_in(span).filter(|it| !self.tokens[it.first as usize].is_blank())
    }

    /// The tokens that start in `span`, one by one.
    #[inline]
    pub fn all_in(&'c self, span: Range<usize>) -> impl DoubleEndedIterator<Item = Item<'c>> {
        let index = |at| self.index_from(at) as u32;
        (index(span.start)..index(span.end)).map(|at| Item { cst: self, first: at, last: at })
    }
}

impl<'c> Item<'c> {
    /// The indices of its tokens.
    #[inline]
    pub fn tokens(self) -> Range<usize> {
        self.first as usize..self.last as usize + 1
    }

    #[inline]
    pub fn span(self) -> Range<usize> {
        let tokens = self.cst.tokens();
        tokens[self.first as usize].span().start..tokens[self.last as usize].span().end
    }

    #[inline]
    pub fn text(self) -> &'c str {
        &self.cst.text[self.span()]
    }

    /// That of its first token.
    #[inline]
    pub fn kind(self) -> Kind {
        self.cst.tokens[self.first as usize].kind
    }

    #[inline]
    pub fn contains(self, other: Item) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    /// From its start to the end of `last`.
    #[inline]
    pub fn through(self, last: Item) -> Self {
        Item { last: last.last, ..self }
    }

    /// Its text, if it is just an atom.
    #[inline]
    pub fn atom(self) -> Option<&'c str> {
        (self.first == self.last && self.kind() == Kind::Atom).then(|| self.text())
    }

    /// What it says, if it is just an atom or quoted text.
    #[inline]
    pub fn string(self) -> Option<Cow<'c, str>> {
        match self.kind() {
            Kind::Quoted if self.first == self.last => quoted::text(self.text()).ok(),
            _ => self.atom().map(Cow::Borrowed),
        }
    }

    /// The name in `$name` or `..$name`.
    #[inline]
    pub fn exemplar(self) -> Option<&'c str> {
        lexer::exemplar_name(self.atom()?)
    }

    /// Whether it is a group with this bracket, and no name before that.
    #[inline]
    pub fn is_plain(self, bracket: u8) -> bool {
        self.kind() == Kind::Open && self.bracket() == Some(bracket)
    }

    /// Whether it is `{a b}`, with items and no keys.
    #[inline]
    pub fn is_list_in_braces(self) -> bool {
        let mut items = self.inside().filter(|it| it.text() != "..").peekable();
        self.is_plain(b'{') && items.peek().is_some() && items.all(|it| it.kind() != Kind::Colon)
    }

    /// Whether it is the `..$name` that overrides apply to.
    #[inline]
    pub fn is_base(self) -> bool {
        self.text().starts_with("..$")
    }

    /// The value that `$name` or `..$name` stands for, if that is defined before it.
    #[inline]
    pub fn definition(self, definitions: &Definitions<'c>) -> Option<Self> {
        let (_, value) = definitions.get(self.exemplar()?)?;
        ((value.is_own(), value.last) < (self.is_own(), self.first)).then_some(*value)
    }

    /// Whether it stands in the user's text.
    #[inline]
    pub fn is_own(self) -> bool {
        self.span().start < self.cst.own_end
    }

    /// What it stands for in the end.
    #[inline]
    pub fn resolved(self, definitions: &Definitions<'c>) -> Self {
        std::iter::successors(Some(self), |it| it.definition(definitions)).last().unwrap_or(self)
    }

    /// The brackets that it is, or that end it.
    #[inline]
    pub fn group(self) -> Option<Self> {
        let first = self.tokens().find(|&at| self.cst.tokens[at].kind == Kind::Open)?;
        Some(Item { first: first as u32, last: self.last.min(self.cst.tokens[first].last), ..self })
    }

    /// All up to its closer, and the token that has been joined to that.
    #[inline]
    pub fn split_trailer(self) -> Option<(Self, Self)> {
        let group = self.group().filter(|group| group.last < self.last)?;
        Some((self.through(group), Item { first: self.last, ..self }))
    }

    /// The token before those brackets, or else its last one.
    #[inline]
    pub fn name(self) -> Option<Self> {
        let at = self.group().map_or(Some(self.last), |group| group.first.checked_sub(1))?;
        (at >= self.first).then_some(Item { first: at, last: at, ..self })
    }

    /// The segment of its path that stands before that name.
    #[inline]
    pub fn qualifier(self) -> Option<&'c str> {
        let at = self.name()?.first.checked_sub(3).filter(|&at| at >= self.first)?;
        Some(self.cst.spelling(at as usize))
    }

    /// The opener of its group.
    #[inline]
    pub fn bracket(self) -> Option<u8> {
        self.group().map(|group| self.cst.text.as_bytes()[group.span().start])
    }

    /// The items in its group.
    #[inline]
    pub fn inside(self) -> Items<'c> {
        let tokens = self.group().map_or(0..0, |it| it.first as usize + 1..it.last as usize);
        Items { cst: self.cst, tokens }
    }

    /// Each value in its group, and the key before it.
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = (Option<Self>, Self)> {
        let mut items = self.inside();
        std::iter::from_fn(move || {
            let first = items.next_as_spaced()?;
            let value = items.take_colon().then(|| items.next_value()).flatten();
            Some((value.and(Some(first)), value.unwrap_or(first)))
        })
    }

    /// Its atoms, at any depth.
    #[inline]
    pub fn atoms(self) -> impl Iterator<Item = Self> {
        let atoms = self.tokens().filter(move |&at| self.cst.tokens[at].kind == Kind::Atom);
        atoms.map(move |at| Item { first: at as u32, last: at as u32, ..self })
    }

    /// The definitions that it needs, each before its uses.
    #[inline]
    pub fn needs(self, definitions: &Definitions<'c>) -> Vec<Self> {
        let (mut needed, mut waiting) = (BTreeMap::new(), vec![self]);
        while let Some(user) = waiting.pop().filter(|_| !definitions.is_empty()) {
            for (whole, value) in user.atoms().filter_map(|it| definitions.get(it.exemplar()?)) {
                let is_new = needed.insert((whole.is_own(), whole.first), *whole).is_none();
                waiting.extend(is_new.then_some(*value));
            }
        }
        needed.into_values().collect()
    }

    /// Whether a name and this group after it are spaced as `Debug` prints them.
    #[inline]
    pub fn looks_joined(self, group: Item) -> bool {
        let is_spaced = || !self.cst.space_before(group.first as usize + 1).is_empty();
        self.name().is_some_and(|name| name.text().starts_with(char::is_uppercase))
            && (self.span().end == group.span().start || is_spaced())
    }
}

impl<'c> Items<'c> {
    /// From the token that starts at `offset` on.
    #[inline]
    pub fn from(cst: &'c Cst<'c>, offset: usize) -> Self {
        Items { cst, tokens: cst.index_from(offset)..cst.tokens.len() }
    }

    #[inline]
    pub fn peek(&self) -> Option<Item<'c>> {
        self.clone().next()
    }

    /// Takes a colon, if one comes next.
    #[inline]
    pub fn take_colon(&mut self) -> bool {
        self.peek().is_some_and(|it| it.kind() == Kind::Colon) && self.next().is_some()
    }

    /// The value after a label. Only a key could follow it, so a group is its own unless it is one.
    #[inline]
    pub fn next_value(&mut self) -> Option<Item<'c>> {
        let is_key = |items: &Self| items.clone().nth(2).is_some_and(|it| it.kind() == Kind::Colon);
        let before = self.clone();
        self.next_joined(&|_, _| !is_key(&before)).filter(|it| it.kind() != Kind::Colon)
    }

    /// The next item, with the group after it if the two [look joined](Item::looks_joined).
    #[inline]
    pub fn next_as_spaced(&mut self) -> Option<Item<'c>> {
        self.next_joined(&|name, group| name.looks_joined(group))
    }

    /// The next item. A name takes the group after it along if `joins` says so.
    #[inline]
    pub fn next_joined(&mut self, joins: &dyn Fn(Item, Item) -> bool) -> Option<Item<'c>> {
        let (name, text) = (self.next()?, self.cst.text);
        let is_name = |it: char| it.is_alphabetic() || it == '_';
        if name.kind() != Kind::Atom || !name.text().starts_with(is_name) || name.text() == "_" {
            return Some(name);
        }
        let (after, mut rest) = (&text[name.span().end..], self.clone());
        let may_open =
            after.starts_with('(') || after.trim_start_matches([' ', '\t']).starts_with('{');
        match rest.next().filter(|_| may_open) {
            Some(group) if joins(name, group) => {
                *self = rest;
                Some(name.through(group))
            }
            _ => Some(name),
        }
    }
}

impl<'c> Iterator for Items<'c> {
    type Item = Item<'c>;

    #[inline]
    fn next(&mut self) -> Option<Item<'c>> {
        let (cst, end) = (self.cst, self.tokens.end);
        let first = self.tokens.find(|&at| !cst.tokens[at].is_blank())?;
        let mut last = cst.tokens[first].last();
        let goes_on = |at: usize| {
            let (segment, next) = (&cst.tokens[at], &cst.tokens[at + 3]);
            (segment.kind, next.kind) == (Kind::Atom, Kind::Atom)
                && &cst.text[segment.span().end..next.span().start] == "::"
        };
        while last + 3 < end && goes_on(last) {
            last = cst.tokens[last + 3].last();
        }
        self.tokens.start = last + 1;
        Some(Item { cst, first: first as u32, last: last as u32 })
    }
}

impl<'c> Document<'c> {
    /// Where there is one value, any group after a name is that name's.
    #[inline]
    pub fn of(cst: &'c Cst<'c>, has_one_value: bool) -> Self {
        let (mut document, own) = (Document::default(), cst.index_from(cst.own_end));
        let items = Items { cst, tokens: 0..own };
        document.add(items.clone(), has_one_value, items.last());
        document.add(Items { cst, tokens: own..cst.tokens.len() }, true, None);
        document
    }

    /// For a text that should have no value.
    #[inline]
    pub fn of_definitions(cst: &'c Cst<'c>) -> Self {
        let mut document = Document::default();
        document.add(Items::from(cst, 0), true, None);
        document
    }

    /// `last` is a value, even if it follows a definition's name.
    #[inline]
    fn add(&mut self, mut items: Items<'c>, has_one_value: bool, last: Option<Item>) {
        while let Some(item) = items.next_joined(&|_, _| has_one_value) {
            let is_defined = items.peek().is_some_and(|sign| sign.text() == "=");
            let Some(name) = item.exemplar().filter(|_| is_defined) else {
                self.values.push(item);
                continue;
            };
            items.next();
            // Otherwise the group is the value after the definition.
            let joins = |path: Item, group: Item| {
                (has_one_value || path.looks_joined(group))
                    && last.is_none_or(|last| group.last != last.last)
                    && (last.is_none() || group.atoms().all(|atom| atom.exemplar() != Some(name)))
            };
            let value = items.next_joined(&joins).unwrap_or(item);
            let earlier = self.definitions.insert(name, (item.through(value), value));
            self.repeated = self.repeated.or(earlier.map(|(whole, _)| [whole, item]));
        }
    }
}
