//! Finds the cases of a text and their labels. Values are only marked, as they have no type yet.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::cst::{Cst, Definitions, Document, Item, Items, Kind};
use crate::de::Position;
use crate::error::{Error, Location, Quote, Result};
use crate::lexer;
use crate::pattern::Pattern;
use crate::spelling::{self, Meaning};
use crate::syntax::Joined;

type Word<'c> = Cow<'c, str>;

pub(crate) struct Cases<'c> {
    /// Without the definitions that it includes.
    pub text: &'c str,
    pub joined: &'c Joined<'c>,
    definitions: Definitions<'c>,
    pub defaults: Vec<Clause<'c>>,
    pub list: Vec<Case<'c>>,
}

pub(crate) struct Case<'c> {
    pub name: Word<'c>,
    /// All of `(case …)`.
    pub item: Item<'c>,
    pub input: Item<'c>,
    pub clauses: Vec<Clause<'c>>,
}

/// A label and its value.
pub(crate) struct Clause<'c> {
    pub label: &'static str,
    pub is_default: bool,
    pub check: Check<'c>,
    pub key: Item<'c>,
    /// It may be a `$name`.
    pub value: Item<'c>,
}

pub(crate) enum Check<'c> {
    Gives,
    Errors,
    Matches,
    ErrorsMatch,
    Echoes(Vec<Link>),
    Retains(Vec<Link>),
    Adds(Vec<Addition<'c>>),
    Splits(Vec<Link>),
    Delegates(Vec<Word<'c>>),
    Categories(Vec<Word<'c>>),
    Ignore(Word<'c>),
}

/// The labels of `place.floor`.
pub(crate) type DottedName = Vec<String>;

/// A field of the input, and where it should turn up.
pub(crate) struct Link {
    pub from: DottedName,
    /// `None` for a field that is only listed.
    pub to: Option<DottedName>,
}

pub(crate) struct Addition<'c> {
    pub field: DottedName,
    pub key: Item<'c>,
    pub value: Item<'c>,
}

type Parse = for<'c> fn(&Cases<'c>, Item<'c>) -> Result<Check<'c>>;

const LABELS: [(&str, Parse); 11] = [
    ("gives", |_, _| Ok(Check::Gives)),
    ("errors", |_, _| Ok(Check::Errors)),
    ("matches", |_, _| Ok(Check::Matches)),
    ("errors_match", |_, _| Ok(Check::ErrorsMatch)),
    ("echoes", |cases, value| cases.fields(value).map(Check::Echoes)),
    ("retains", |cases, value| cases.fields(value).map(Check::Retains)),
    ("adds", |cases, value| cases.entries(value, "`{field: value}`").map(Check::Adds)),
    ("splits", |cases, value| cases.links(value).map(Check::Splits)),
    ("delegates", |cases, value| cases.names(value).map(Check::Delegates)),
    ("categories", |cases, value| cases.names(value).map(Check::Categories)),
    ("ignore", |cases, value| match value.resolved(&cases.definitions).text() {
        "false" | "null" => Ok(Check::Ignore("".into())),
        _ => cases.name(value, "the reason").map(Check::Ignore),
    }),
];

impl Check<'_> {
    #[inline]
    pub fn expects_errors(&self) -> bool {
        matches!(self, Check::Errors | Check::ErrorsMatch)
    }

    /// Whether it says what all of the output is.
    #[inline]
    pub fn expects_output(&self) -> bool {
        matches!(self, Check::Gives | Check::Matches)
    }
}

impl Link {
    #[inline]
    pub fn target(&self) -> &DottedName {
        self.to.as_ref().unwrap_or(&self.from)
    }
}

impl<'c> Cases<'c> {
    /// An exemplar that the text does not define stands for no names, as it may be joined to others.
    #[inline]
    pub fn find(cst: &'c Cst<'c>, joined: &'c Joined<'c>) -> Result<Self> {
        const FORMS: [&str; 2] = ["case", "defaults"];
        let Document { definitions, values, .. } = Document::of(cst, false);
        let text = &cst.text[..cst.own_end];
        let mut cases = Cases { text, joined, definitions, defaults: Vec::new(), list: Vec::new() };
        let mut names = HashMap::new();
        for item in values {
            let item = item.resolved(&cases.definitions);
            let mut items = item.inside();
            if !item.is_plain(b'(') {
                return Err(unexpected(item, "`(case …)`, `(defaults …)` or `$name = …`"));
            }
            let head = items.next().unwrap_or(item);
            let form = cases.name(head, "`case` or `defaults`")?;
            match spelling::meaning(&form, &FORMS) {
                Meaning::One(0) => cases.list.push(cases.case(item, items, &mut names)?),
                Meaning::One(_) => {
                    let earlier = std::mem::take(&mut cases.defaults);
                    cases.defaults = cases.clauses(items, earlier, true)?;
                }
                _ => {
                    let error = Error::data(format!("unknown form {}", Quote(&form)));
                    return Err(error.choices("forms", &form, &FORMS).at(location(head)));
                }
            }
        }
        Ok(cases)
    }

    /// The case's own clauses and the defaults that they leave, in text order.
    #[inline]
    pub fn clauses_of<'a>(&'a self, case: &'a Case<'c>) -> Vec<&'a Clause<'c>> {
        let replaces = |own: &Clause, default: &Clause| {
            // Otherwise the case would pass by failing, against its own word.
            own.label == default.label
                || own.check.expects_output() && default.check.expects_errors()
        };
        let is_left = |default: &&Clause| !case.clauses.iter().any(|own| replaces(own, default));
        let mut clauses: Vec<_> =
            self.defaults.iter().filter(is_left).chain(&case.clauses).collect();
        clauses.sort_by_key(|clause| clause.key.span().start);
        clauses
    }

    #[inline]
    pub fn pattern(&self, item: Item<'c>, has_wildcards: bool) -> Pattern<'_> {
        Pattern { item, definitions: &self.definitions, joined: self.joined, has_wildcards }
    }

    /// Why the case is not run, if it is not. An empty reason turns a default off.
    #[inline]
    pub fn reason_to_ignore<'a>(&'a self, case: &'a Case<'c>) -> Option<&'a str> {
        let found = case.clauses.iter().chain(&self.defaults).find_map(|clause| {
            if let Check::Ignore(reason) = &clause.check { Some(&**reason) } else { None }
        });
        found.filter(|reason| !reason.is_empty())
    }

    #[inline]
    pub fn categories_of<'a>(&'a self, case: &'a Case<'c>) -> &'a [Word<'c>] {
        let found = case.clauses.iter().chain(&self.defaults).find_map(|clause| {
            if let Check::Categories(names) = &clause.check { Some(names) } else { None }
        });
        found.map_or(&[], Vec::as_slice)
    }

    #[inline]
    fn case(
        &self,
        item: Item<'c>,
        mut items: Items<'c>,
        names: &mut HashMap<Word<'c>, Item<'c>>,
    ) -> Result<Case<'c>> {
        let lacks = |items: &Items, what: &str| {
            let mut rest = items.clone();
            let next = rest.next().filter(|_| !rest.take_colon());
            let at = items.peek().map_or(item.span().end - 1..item.span().end, Item::span);
            let error = Error::data(format!("the case lacks its {what}"))
                .hint("a case is `(case name input label: …)`");
            next.map(drop).ok_or_else(|| error.at(Location::of(self.text, at)))
        };
        lacks(&items, "name")?;
        let typed = items.next().unwrap_or(item);
        let name = self.name(typed, "the name of the case")?;
        if let Some(first) = names.insert(name.clone(), typed) {
            return Err(repeated("case", &name, first, typed));
        }
        lacks(&items, "input")?;
        let input = value(&mut items, typed)?;
        Ok(Case { name, item, input, clauses: self.clauses(items, Vec::new(), false)? })
    }

    #[inline]
    fn clauses(
        &self,
        mut items: Items<'c>,
        mut clauses: Vec<Clause<'c>>,
        is_default: bool,
    ) -> Result<Vec<Clause<'c>>> {
        while let Some(key) = items.next() {
            let Some(typed) = key.string().filter(|_| items.take_colon()) else {
                let hint =
                    "the input and each label's value are one item, so put brackets round more";
                return Err(unexpected(key, "a label or `)`").hint(hint));
            };
            let Some(&(label, parse)) = LABELS.iter().find(|(label, _)| *label == typed) else {
                let error = Error::data(format!("unknown label {}", Quote(&typed)));
                return Err(error
                    .choices("labels", &typed, &LABELS.map(|(label, _)| label))
                    .at(location(key)));
            };
            if let Some(first) = clauses.iter().find(|clause| clause.label == label) {
                return Err(repeated("label", label, first.key, key));
            }
            let value = value(&mut items, key).map_err(|error| error.reading(Quote(label)))?;
            let check = parse(self, value).map_err(|error| error.reading(Quote(label)))?;
            clauses.push(Clause { label, is_default, check, key, value });
        }
        Ok(clauses)
    }

    #[inline]
    fn name(&self, item: Item<'c>, expected: &str) -> Result<Word<'c>> {
        let item = item.resolved(&self.definitions);
        item.string()
            .filter(|_| !lexer::is_reserved(item.text()))
            .ok_or_else(|| unexpected(item, expected))
    }

    /// As in an override, dots lead inside unless the name is quoted.
    #[inline]
    fn field(&self, item: Item<'c>) -> Result<DottedName> {
        let name = self.name(item, "the name of a field")?;
        let is_bare = item.resolved(&self.definitions).atom().is_some();
        Ok(if is_bare { name.split('.').map(str::to_owned).collect() } else { vec![name.into()] })
    }

    #[inline]
    fn listed(&self, list: Item<'c>) -> Result<Items<'c>> {
        let list = list.resolved(&self.definitions);
        let is_list = list.bracket() == Some(b'[') || list.exemplar().is_some();
        is_list.then(|| list.inside()).ok_or_else(|| unexpected(list, "names in square brackets"))
    }

    #[inline]
    fn names(&self, list: Item<'c>) -> Result<Vec<Word<'c>>> {
        self.listed(list)?.map(|item| self.name(item, "a name")).collect()
    }

    /// `[field …]`, or `{from: to …}`.
    #[inline]
    fn fields(&self, value: Item<'c>) -> Result<Vec<Link>> {
        if matches!(value.resolved(&self.definitions).bracket(), Some(b'{' | b'(')) {
            return self.links(value);
        }
        self.listed(value)?.map(|item| Ok(Link { from: self.field(item)?, to: None })).collect()
    }

    #[inline]
    fn links(&self, map: Item<'c>) -> Result<Vec<Link>> {
        let entries = self.entries(map, "`{input_field: output_field}`")?.into_iter();
        let name = |value: Item<'c>| {
            let value = value.resolved(&self.definitions);
            value.atoms().next().filter(|_| value.kind() == Kind::Atom).unwrap_or(value)
        };
        entries
            .map(|it| Ok(Link { from: it.field, to: Some(self.field(name(it.value))?) }))
            .collect()
    }

    /// A map with labels for keys, in any of the ways to write one. Overrides come first.
    #[inline]
    fn entries(&self, map: Item<'c>, expected: &str) -> Result<Vec<Addition<'c>>> {
        let (mut all, mut next) = (Vec::<Addition>::new(), Some(map));
        while let Some(map) = next
            .take()
            .map(|it| it.resolved(&self.definitions))
            .filter(|it| it.exemplar().is_none())
        {
            let (mut items, overridden) = (map.inside(), all.len());
            let is_empty = map.bracket() == Some(b'(') && items.peek().is_none();
            if map.kind() != Kind::Open || map.bracket() == Some(b'[') || is_empty {
                return Err(unexpected(map, expected));
            }
            while let Some(key) = items.next() {
                if key.is_base() {
                    next = Some(key);
                    continue;
                }
                if !items.take_colon() {
                    return Err(unexpected(key, "the name of a field and a colon"));
                }
                let addition =
                    Addition { field: self.field(key)?, key, value: value(&mut items, key)? };
                match all.iter().position(|it| it.field == addition.field) {
                    None => all.push(addition),
                    Some(at) if at < overridden => {}
                    Some(at) => {
                        return Err(repeated("field", &addition.field.join("."), all[at].key, key));
                    }
                }
            }
        }
        Ok(all)
    }
}

/// Where the reader finds `item`.
#[inline]
pub(super) fn position(item: Item) -> Position {
    Position(item.span().start)
}

/// The item that follows `before` and is no label.
#[inline]
fn value<'c>(items: &mut Items<'c>, before: Item) -> Result<Item<'c>> {
    let next = items.peek();
    items.next_value().filter(|_| !items.take_colon()).ok_or_else(|| match next {
        Some(next) => unexpected(next, "a value"),
        None => Error::data(format!("expected a value after {}", Quote(before.text())))
            .at(location(before)),
    })
}

#[inline]
fn location(item: Item) -> Location {
    Location::of(item.cst.text, item.span())
}

#[inline]
fn unexpected(item: Item, expected: &str) -> Error {
    let first = item.cst.spelling(item.tokens().start);
    Error::data(format!("expected {expected}, found {}", Quote(first))).at(location(item))
}

#[inline]
fn repeated(what: &str, name: &str, first: Item, again: Item) -> Error {
    let error = Error::data(format!("duplicate {what} {}", Quote(name))).at(location(again));
    error.related("first given here".to_owned(), location(first))
}
