//! Finds the cases of a text and their labels. Values are only marked, as they have no type yet.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use crate::de::{Cursor, END, OVERRIDDEN, Override, Position, Strictness};
use crate::error::{Error, Quote, Result};
use crate::lexer;
use crate::pattern::{Source, Wildcards, exemplars_in};
use crate::spelling::{self, Meaning};

type Word<'de> = Cow<'de, str>;

#[derive(Default)]
pub(super) struct Cases<'de> {
    pub text: &'de str,
    /// Where each `$name = value` stands.
    definitions: HashMap<&'de str, Range<usize>>,
    pub defaults: Vec<Clause<'de>>,
    pub list: Vec<Case<'de>>,
}

pub(super) struct Case<'de> {
    pub name: Word<'de>,
    pub span: Range<usize>,
    pub input: Position,
    pub input_span: Range<usize>,
    /// The last label with its value, or else the input.
    pub last_item: Range<usize>,
    pub clauses: Vec<Clause<'de>>,
}

/// A label and its value.
pub(super) struct Clause<'de> {
    pub label: &'static str,
    pub offset: usize,
    pub is_default: bool,
    pub check: Check<'de>,
    pub site: Position,
    /// The text after the colon, which may be a `$name`.
    pub value: Range<usize>,
}

pub(super) enum Check<'de> {
    Gives(Position),
    Errors(Position),
    Matches,
    ErrorsMatch,
    Echoes(Vec<Link>),
    Retains(Vec<Link>),
    Adds(Vec<Addition<'de>>),
    Splits(Vec<Link>),
    Delegates(Vec<Word<'de>>),
    Categories(Vec<Word<'de>>),
    Ignore(Word<'de>),
}

/// The labels of `place.floor`.
pub(super) type DottedName = Vec<String>;

/// A field of the input, and where it should turn up.
pub(super) struct Link {
    pub from: DottedName,
    /// `None` for a field that is only listed.
    pub to: Option<DottedName>,
}

pub(super) struct Addition<'de> {
    pub field: DottedName,
    pub entry: Override<'de>,
    /// The text after the colon.
    pub span: Range<usize>,
}

type Parse = for<'de> fn(&mut Cursor<'de>) -> Result<Check<'de>>;

const LABELS: [(&str, Parse); 11] = [
    ("gives", |cursor| value(cursor).map(Check::Gives)),
    ("errors", |cursor| value(cursor).map(Check::Errors)),
    ("matches", |cursor| value(cursor).map(|_| Check::Matches)),
    ("errors_match", |cursor| value(cursor).map(|_| Check::ErrorsMatch)),
    ("echoes", |cursor| fields(cursor).map(Check::Echoes)),
    ("retains", |cursor| fields(cursor).map(Check::Retains)),
    ("adds", |cursor| entries(cursor, "`{field: value}`").map(Check::Adds)),
    ("splits", |cursor| links(cursor).map(Check::Splits)),
    ("delegates", |cursor| list(cursor, name).map(Check::Delegates)),
    ("categories", |cursor| list(cursor, name).map(Check::Categories)),
    ("ignore", |cursor| match cursor.spelling() {
        "false" | "null" => cursor.atom().map(|_| Check::Ignore("".into())),
        _ => cursor.name(&"the reason").map(Check::Ignore),
    }),
];

impl Check<'_> {
    #[inline]
    pub fn expects_errors(&self) -> bool {
        matches!(self, Check::Errors(_) | Check::ErrorsMatch)
    }

    /// Whether it says what all of the output is.
    #[inline]
    pub fn expects_output(&self) -> bool {
        matches!(self, Check::Gives(_) | Check::Matches)
    }
}

impl Link {
    #[inline]
    pub fn target(&self) -> &DottedName {
        self.to.as_ref().unwrap_or(&self.from)
    }
}

impl<'de> Cases<'de> {
    /// Walks all of the text. Any cursor that has done so has the same marks.
    #[inline]
    pub fn find(cursor: &mut Cursor<'de>) -> Result<Self> {
        const FORMS: [&str; 2] = ["case", "defaults"];
        let (mut cases, mut names) =
            (Cases { text: cursor.whole, ..Cases::default() }, HashMap::new());
        loop {
            cursor.take_definitions()?;
            if cursor.byte == END {
                let definitions =
                    cursor.definitions().map(|(name, start, value)| (name, start..value.end));
                return Ok(Cases { definitions: definitions.collect(), ..cases });
            }
            cursor.check_ahead()?;
            let start = cursor.position();
            if cursor.byte != b'(' {
                return Err(cursor.unexpected("`(case …)`, `(defaults …)` or `$name = …`"));
            }
            cursor.open()?;
            let (site, form) = (cursor.position(), cursor.name(&"`case` or `defaults`")?);
            match spelling::meaning(&form, &FORMS) {
                Meaning::One(0) => cases.list.push(Case::find(cursor, start, &mut names)?),
                Meaning::One(_) => clauses(cursor, &mut cases.defaults, true)?,
                _ => {
                    let error = Error::data(format!("unknown form {}", Quote(&form)));
                    return Err(cursor.locate(error.choices("forms", &form, &FORMS), site));
                }
            }
            cursor.close(start, b')')?;
        }
    }

    /// The case's own clauses and the defaults that they leave, in text order.
    #[inline]
    pub fn clauses_of<'a>(&'a self, case: &'a Case<'de>) -> Vec<&'a Clause<'de>> {
        let replaces = |own: &Clause, default: &Clause| {
            // Otherwise the case would pass by failing, against its own word.
            own.label == default.label
                || own.check.expects_output() && default.check.expects_errors()
        };
        let is_left = |default: &&Clause| !case.clauses.iter().any(|own| replaces(own, default));
        let mut clauses: Vec<_> =
            self.defaults.iter().filter(is_left).chain(&case.clauses).collect();
        clauses.sort_by_key(|clause| clause.offset);
        clauses
    }

    /// The item at `span` as a text of its own, after the definitions that it needs.
    #[inline]
    pub fn source(&self, span: Range<usize>, wildcards: Wildcards) -> Source<'de> {
        self.source_within("", span, wildcards, "")
    }

    #[inline]
    pub fn source_within(
        &self,
        before: &str,
        span: Range<usize>,
        wildcards: Wildcards,
        after: &str,
    ) -> Source<'de> {
        let (mut needed, mut waiting) = (BTreeSet::new(), vec![span.clone()]);
        while let Some(user) = waiting.pop() {
            let used = exemplars_in(&self.text[user]).filter_map(|name| self.definitions.get(name));
            waiting.extend(used.filter(|it| needed.insert((it.start, it.end))).cloned());
        }
        let strictness =
            if wildcards == Wildcards::All { Strictness::Full } else { Strictness::Keys };
        let mut source = Source::new(self.text, strictness);
        for (start, end) in needed {
            source.push(start..end, wildcards);
            source.push_made_up("\n");
        }
        source.push_made_up(before);
        source.push(span, wildcards);
        source.push_made_up(after);
        source
    }

    /// Why the case is not run, if it is not. An empty reason turns a default off.
    #[inline]
    pub fn reason_to_ignore<'a>(&'a self, case: &'a Case<'de>) -> Option<&'a str> {
        let found = case.clauses.iter().chain(&self.defaults).find_map(|clause| {
            if let Check::Ignore(reason) = &clause.check { Some(&**reason) } else { None }
        });
        found.filter(|reason| !reason.is_empty())
    }

    #[inline]
    pub fn categories_of<'a>(&'a self, case: &'a Case<'de>) -> &'a [Word<'de>] {
        let found = case.clauses.iter().chain(&self.defaults).find_map(|clause| {
            if let Check::Categories(names) = &clause.check { Some(names) } else { None }
        });
        found.map_or(&[], Vec::as_slice)
    }
}

impl<'de> Case<'de> {
    #[inline]
    fn find(
        cursor: &mut Cursor<'de>,
        start: Position,
        names: &mut HashMap<Word<'de>, Position>,
    ) -> Result<Self> {
        let expect = |cursor: &mut Cursor, what: &str| {
            if !cursor.at_stop() && !cursor.at_label() {
                return Ok(());
            }
            let error = Error::data(format!("the case lacks its {what}"))
                .hint("a case is `(case name input label: …)`");
            Err(cursor.locate(error, cursor.position()))
        };
        expect(cursor, "name")?;
        let (site, name) = (cursor.position(), cursor.name(&"the name of the case")?);
        if let Some(first) = names.insert(name.clone(), site) {
            return Err(repeated(cursor, "case", &name, first, site));
        }
        expect(cursor, "input")?;
        let input_span = cursor.typed_item(cursor.position());
        let (input, mut own) = (value(cursor)?, Vec::new());
        clauses(cursor, &mut own, false)?;
        let last_item = own.last().map_or(input_span.clone(), |last| last.offset..last.value.end);
        let span = cursor.offset_of(start)..cursor.offset_of(cursor.position()) + 1;
        Ok(Case { name, span, input, input_span, last_item, clauses: own })
    }
}

#[inline]
fn repeated(cursor: &Cursor, what: &str, name: &str, first: Position, again: Position) -> Error {
    let error = cursor.locate(Error::data(format!("duplicate {what} {}", Quote(name))), again);
    cursor.relate(error, "first given here", first)
}

#[inline]
fn clauses<'de>(
    cursor: &mut Cursor<'de>,
    clauses: &mut Vec<Clause<'de>>,
    is_default: bool,
) -> Result<()> {
    while !cursor.at_stop() {
        if !cursor.at_label() {
            let hint = "the input and each label's value are one item, so put brackets round more";
            return Err(cursor.unexpected("a label or `)`").hint(hint));
        }
        let (site, typed) = (cursor.position(), cursor.name(&"a label")?);
        let Some(&(label, parse)) = LABELS.iter().find(|(label, _)| *label == typed) else {
            let error = Error::data(format!("unknown label {}", Quote(&typed)));
            let error = error.choices("labels", &typed, &LABELS.map(|(label, _)| label));
            return Err(cursor.locate(error, site));
        };
        if let Some(first) = clauses.iter().find(|clause| clause.label == label) {
            return Err(repeated(cursor, "label", label, first.site, site));
        }
        cursor.colon()?;
        let (offset, value) = (cursor.offset_of(site), cursor.typed_item(cursor.position()));
        let check = parse(cursor).map_err(|error| error.reading(Quote(label)))?;
        clauses.push(Clause { label, offset, is_default, check, site, value });
    }
    Ok(())
}

#[inline]
fn value(cursor: &mut Cursor) -> Result<Position> {
    let position = cursor.position();
    if cursor.at_label() || !cursor.skip_labelled_value() {
        return Err(cursor.unexpected("a value"));
    }
    Ok(position)
}

#[inline]
fn name<'de>(cursor: &mut Cursor<'de>) -> Result<Word<'de>> {
    cursor.name(&"a name")
}

/// As in an override, dots lead inside unless the name is quoted.
#[inline]
fn field(cursor: &mut Cursor) -> Result<DottedName> {
    let is_bare = cursor.token().kind == lexer::TokenKind::Atom;
    let name = cursor.name(&"the name of a field")?;
    Ok(if is_bare { name.split('.').map(str::to_owned).collect() } else { vec![name.into()] })
}

fn list<'de, T>(
    cursor: &mut Cursor<'de>,
    item: impl Fn(&mut Cursor<'de>) -> Result<T>,
) -> Result<Vec<T>> {
    if cursor.byte != b'[' {
        return Err(cursor.unexpected("names in square brackets"));
    }
    let (start, mut items) = (cursor.position(), Vec::new());
    cursor.open()?;
    while !cursor.at_stop() {
        items.push(item(cursor)?);
    }
    cursor.close(start, b']')?;
    Ok(items)
}

/// `[field …]`, or `{from: to …}`.
#[inline]
fn fields(cursor: &mut Cursor) -> Result<Vec<Link>> {
    if matches!(cursor.byte, b'{' | b'(' | OVERRIDDEN) {
        return links(cursor);
    }
    list(cursor, |cursor| Ok(Link { from: field(cursor)?, to: None }))
}

#[inline]
fn links(cursor: &mut Cursor) -> Result<Vec<Link>> {
    let entries = entries(cursor, "`{input_field: output_field}`")?;
    let end = cursor.position();
    let links = entries.into_iter().map(|Addition { field: from, entry, .. }| {
        cursor.go_to(entry.value);
        Ok(Link { from, to: Some(field(cursor)?) })
    });
    let links = links.collect::<Result<_>>()?;
    cursor.go_to(end);
    Ok(links)
}

/// A map with labels for keys, in any of the ways to write one.
#[inline]
fn entries<'de>(cursor: &mut Cursor<'de>, expected: &str) -> Result<Vec<Addition<'de>>> {
    let start = cursor.position();
    let mut entries = if cursor.byte == OVERRIDDEN { cursor.take_overrides()? } else { Vec::new() };
    if cursor.byte != b'{' && !cursor.at_labels() {
        return Err(cursor.unexpected(expected));
    }
    let stop = cursor.labelled_values(cursor.token().end, &mut entries)?;
    if stop.kind != lexer::TokenKind::Close {
        cursor.advance(stop.start);
        return Err(cursor.unexpected("the name of a field and a colon"));
    }
    cursor.go_to(start);
    cursor.skip_item();

    let (mut additions, mut seen) = (Vec::new(), HashMap::new());
    for entry in entries {
        let field: DottedName = entry.labels().map(str::to_owned).collect();
        match seen.insert(field.clone(), (entry.rank, entry.site)) {
            None => additions.push(Addition { field, span: cursor.typed_item(entry.value), entry }),
            Some((rank, first)) if rank == entry.rank => {
                return Err(repeated(cursor, "field", &field.join("."), first, entry.site));
            }
            Some(_) => {}
        }
    }
    Ok(additions)
}
