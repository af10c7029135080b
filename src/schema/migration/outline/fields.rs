//! Reads a struct or a variant, and finds its name, its brackets and its labels.

use std::borrow::Cow;
use std::ops::Range;

use serde::de::Deserializer;

use super::visitor::Parts;
use super::{Found, Outline, Outliner};
use crate::cst::{self, Item, Items};
use crate::de::{Owner, Position, Slot};
use crate::error::{Error, Quote, Result};
use crate::schema::migration::plan::{EnumRoute, Fate, Kind, Record, RecordId};
use crate::schema::model::{Layout, Tagging};

/// The fields of a struct or a variant in the text.
pub(in crate::schema::migration) struct Occurrence<'a> {
    pub record: RecordId,
    pub variant: Option<Variant<'a>>,
    /// That of the whole, or of the payload in `{variant: payload}`.
    pub span: Range<usize>,
    pub brackets: Brackets,
    /// Those that have text.
    pub entries: Vec<Entry<'a>>,
    /// Whether hidden fields have positions, as they may in JSON and in Rust's notation.
    pub counts_hidden: bool,
    /// Whether a pattern's `..` stands for the fields that are not given.
    pub has_rest: bool,
}

#[derive(Clone, Copy)]
pub(in crate::schema::migration) struct Variant<'a> {
    pub name: Item<'a>,
    pub record: RecordId,
    /// `None` in text that is only read.
    pub fate: Option<Fate>,
    /// Whether the name is the value of an internal tag, among the entries of the fields.
    pub is_beside_fields: bool,
}

/// What stands round the fields. Each has the offset of what it is named for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::schema::migration) enum Brackets {
    Pair(usize),
    /// `(variant …)`, whose name ends here.
    Headed(usize),
    /// A pair after a name, in Rust's notation.
    Rust(usize),
    /// The rest of a variant's parentheses.
    Borrowed,
    /// The text is the first field.
    Bare,
    /// The text, such as `null`, stands for no fields.
    Nothing,
    /// The text is the name of a variant, with any path before it.
    Name(usize),
}

/// One `value` or `label: value`.
pub(in crate::schema::migration) struct Entry<'a> {
    pub span: Range<usize>,
    /// And the offset of what follows its colon.
    pub label: Option<(Item<'a>, usize)>,
    /// The old field. A key that the type ignores has none, and nor has `..`.
    pub field: Option<usize>,
}

impl Occurrence<'_> {
    /// Where the fields are, or would be.
    pub fn inside(&self) -> Range<usize> {
        let Range { start, end } = self.span;
        match self.brackets {
            Brackets::Pair(opener) | Brackets::Rust(opener) => opener + 1..end - 1,
            Brackets::Headed(name_end) => name_end..end - 1,
            Brackets::Borrowed => start..end - 1,
            Brackets::Bare => start..end,
            Brackets::Nothing | Brackets::Name(_) => end..end,
        }
    }

    pub fn has(&self, field: usize) -> bool {
        self.entries.iter().any(|entry| entry.field == Some(field))
    }

    pub fn lacks(&self, record: &Record, field: usize) -> bool {
        !record.old[field].may_be_absent && !self.has(field)
    }
}

impl<'a> Outliner<'_, 'a> {
    pub(super) fn structure(&mut self, visitor: Parts<'a>, id: RecordId) -> Result<Found<'a>> {
        let (start, record) = (self.offset(), &self.plan().records[id]);
        if let Some(field) = record.inline.filter(|_| !self.is_own_text(record)) {
            return self
                .part(record.old[field].route, Some(field))
                .map(|()| Found::Plain { fits: true });
        }
        let counts_hidden = self.read_struct(visitor, id)?;
        let span = self.span_from(start);
        self.refuse_bare(start)?;
        self.occurrence((id, None), (span.clone(), self.brackets(span)), counts_hidden)
    }

    /// Whether the text is that of an inline struct itself, and not of its field.
    fn is_own_text(&self, record: &Record) -> bool {
        let Some(item) = self.peek() else { return false };
        match item.name() {
            Some(name) => name.text() == record.names.0 && item.group().is_some(),
            None => first_label(item).is_some_and(|label| record.field_called(&label).is_some()),
        }
    }

    /// Gives whether hidden fields have positions.
    pub(super) fn read_struct(&mut self, visitor: Parts<'a>, id: RecordId) -> Result<bool> {
        let record = &self.plan().records[id];
        let counts_hidden = self.counts_hidden(self.offset(), record);
        let fields = Parts { record: Some(record), counts_hidden, ..visitor };
        let has_own_name = record.names.0 != Owner::ANY || self.is_own_name(record);
        let (reader, name) = (&mut *self.0, if has_own_name { record.names.0 } else { "" });
        match (record.layouts.0, fields.positions().count()) {
            (Layout::Unit | Layout::Hidden, _) => reader.deserialize_unit_struct(name, fields),
            (Layout::Newtype, 1) => reader.deserialize_newtype_struct(name, fields),
            (Layout::Named, _) => reader.deserialize_struct(name, record.labels, fields),
            (_, len) => reader.deserialize_tuple_struct(name, len, fields),
        }?;
        Ok(counts_hidden)
    }

    /// For a type whose name is not known: whether the next one is not that of its first field's.
    fn is_own_name(&self, record: &Record) -> bool {
        let name = self.peek().and_then(Item::name).map_or("", Item::text);
        if !name.starts_with(char::is_uppercase) || name == "Some" {
            return false;
        }
        match record.old.first().map(|first| &self.plan().routes[first.route].kind) {
            Some(Kind::Enum(of)) => of.find(name).is_none(),
            Some(&Kind::Struct(inner)) => self.plan().records[inner].names.0 != name,
            _ => true,
        }
    }

    /// In `[…]` and in Rust's `Name(…)`, hidden fields have positions if all the fields are there.
    fn counts_hidden(&self, offset: usize, record: &Record) -> bool {
        let has_all = |item: Item| {
            (item.kind() != cst::Kind::Open || item.bracket() == Some(b'['))
                && item.entries().filter(|it| !self.is_rest(it.1)).count() == record.old.len()
        };
        record.layouts.0 != Layout::Named
            && record.old.iter().any(|field| field.is_hidden)
            && Items::from(self.cst(), offset).next_joined(&|_, _| true).is_some_and(has_all)
    }

    /// Serde shows only the required fields.
    pub(super) fn flattened(&mut self, visitor: Parts<'a>, id: RecordId) -> Result<Found<'a>> {
        let (start, record) = (self.offset(), &self.plan().records[id]);
        if self.label().is_none() {
            self.0.deserialize_map(Parts { record: Some(record), ..visitor })?;
            let span = self.span_from(start);
            let found = self.occurrence((id, None), (span.clone(), self.brackets(span)), false)?;
            return self.flattened_variants(record, start).map(|()| found);
        }
        // They have only their variant's parentheses, which the reader leaves to derived visitors.
        while let Some((label, colon)) = self.label() {
            let field = record.field_called(&label);
            self.0.go_to(Position(colon.span().end));
            *self.0.slot() = Slot::Item;
            self.part(field.map_or(self.plan().foreign, |field| record.old[field].route), field)?;
        }
        self.occurrence((id, None), (start..self.offset() + 1, Brackets::Borrowed), false)
    }

    /// The label that comes next, and its colon.
    fn label(&self) -> Option<(Cow<'a, str>, Item<'a>)> {
        let mut items = Items::from(self.cst(), self.offset());
        items.next()?.string().zip(items.next().filter(|it| it.kind() == cst::Kind::Colon))
    }

    pub(super) fn variant(&mut self, visitor: Parts<'a>, of: &'a EnumRoute) -> Result<Found<'a>> {
        match &of.old.tagging {
            Tagging::Adjacent { tag, content } => self.tagged(visitor, of, tag, Some(content)),
            Tagging::Internal { tag } => self.tagged(visitor, of, tag, None),
            Tagging::External => self.named_variant(visitor, of),
        }
    }

    /// A variant that starts with its name.
    pub(super) fn named_variant(
        &mut self,
        visitor: Parts<'a>,
        of: &'a EnumRoute,
    ) -> Result<Found<'a>> {
        let (start, cst) = (self.offset(), self.cst());
        let opener = self.0.whole_text().as_bytes().get(start).copied().unwrap_or_default();
        let name = cst.item_at(start).and_then(name_in);
        // A colon follows the name in `{variant: payload}`.
        let after_colon = |name: Item| cst.tokens_in(name.span().end..cst.text.len()).nth(1);
        let payload =
            name.filter(|_| opener == b'{').and_then(after_colon).map(|it| it.span().start);
        let has_all = |index: usize| {
            self.counts_hidden(payload.unwrap_or(start), &self.plan().records[of.variants[index].1])
        };
        let counts_hidden = self.plan().notation.hides_any
            && name.and_then(|name| of.find(&name.string()?)).is_some_and(has_all);
        let fields = Parts { counts_hidden, ..visitor };
        let index = self.0.deserialize_enum(of.names.0, of.spellings, fields)?.0;
        let (span, name) = (self.span_from(start), name.ok_or_else(|| missing("name"))?);
        let variant = self.variant_at(of, index, name, visitor);
        let place = match payload {
            Some(first) => {
                let last = cst.tokens_in(first..span.end - 1).next_back();
                let payload = first..last.map_or(first, |last| last.span().end);
                (payload.clone(), self.brackets(payload))
            }
            None if opener == b'(' => (span, Brackets::Headed(name.span().end)),
            None => match cst.tokens_in(name.span().end..span.end).next() {
                Some(opener) => (span, Brackets::Rust(opener.span().start)),
                None => (span, Brackets::Name(name.span().start)),
            },
        };
        self.occurrence((variant.record, Some(variant)), place, counts_hidden)
    }

    pub(super) fn variant_at(
        &self,
        of: &EnumRoute,
        at: usize,
        name: Item<'a>,
        parts: Parts,
    ) -> Variant<'a> {
        let (fate, record) = of.variants[at];
        let fate = self.plan().routes[parts.route].new.map(|_| fate);
        Variant { name, record, fate, is_beside_fields: false }
    }

    /// The brackets of a struct, or of the payload in `{variant: payload}`.
    pub(super) fn brackets(&self, span: Range<usize>) -> Brackets {
        if self.0.extension.parts.first().is_some_and(|first| first.span.start == span.start) {
            return Brackets::Bare;
        }
        let opener = self.cst().tokens_in(span.clone()).find(|it| it.kind() == cst::Kind::Open);
        match opener.map(|opener| opener.span().start) {
            Some(opener) if opener == span.start => Brackets::Pair(opener),
            Some(opener) => Brackets::Rust(opener),
            None => Brackets::Nothing,
        }
    }

    pub(super) fn occurrence(
        &self,
        (record, variant): (RecordId, Option<Variant<'a>>),
        (span, brackets): (Range<usize>, Brackets),
        counts_hidden: bool,
    ) -> Result<Found<'a>> {
        let (entries, has_rest) = (Vec::with_capacity(self.0.extension.parts.len()), false);
        let mut found =
            Occurrence { record, variant, span, brackets, entries, counts_hidden, has_rest };
        let (inside, cst) = (found.inside(), self.cst());
        let values = self.0.extension.parts.iter().filter(|part| !part.span.is_empty());
        for value in values.map(Some).chain([None]) {
            let start = found.entries.last().map_or(inside.start, |last| last.span.end);
            let end = value.map_or(inside.end, |value| value.span.start);
            let mut before = Vec::from_iter(cst.tokens_in(start..end));
            let label = match before[..] {
                [.., label, colon] if colon.kind() == cst::Kind::Colon => {
                    before.truncate(before.len() - 2);
                    Some((label, end - cst.text[colon.span().end..end].trim_start().len()))
                }
                _ => None,
            };
            found.has_rest |= !before.is_empty();
            let rests =
                before.iter().map(|rest| Entry { span: rest.span(), label: None, field: None });
            found.entries.extend(rests);
            let Some(Outline { span, field, .. }) = value else { break };
            if found.has_rest && label.is_none() {
                return Err(Error::data("the fields after `..` have no known position"));
            }
            let start = label.map_or(span.start, |(label, _)| label.span().start);
            found.entries.push(Entry { span: start..span.end, label, field: *field });
        }
        let (record, is_open) = (&self.plan().records[record], self.0.extension.context.is_base);
        match (0..record.old.len()).find(|&field| found.lacks(record, field)) {
            Some(field) if !found.has_rest && !is_open => Err(missing(&record.old[field].path)),
            _ => Ok(Found::Fields(Box::new(found))),
        }
    }
}

/// The token that names the variant which `value` is.
pub(super) fn name_in(value: Item) -> Option<Item> {
    if value.kind() == cst::Kind::Open { value.inside().next()?.name() } else { value.name() }
}

/// The label that parentheses or braces start with.
pub(super) fn first_label(group: Item<'_>) -> Option<Cow<'_, str>> {
    let (label, _) = group.entries().find(|(_, value)| value.text() != "..")?;
    label?.string().filter(|_| group.is_plain(b'(') || group.is_plain(b'{'))
}

pub(super) fn missing(field: &str) -> Error {
    Error::data(format!("missing field {}", Quote(field)))
}
