//! Lets the reader read one value of any shape, and notes each part as it comes by.

use std::collections::HashMap;
use std::mem;
use std::ops::Range;
use std::rc::Rc;

use serde::de::{Deserialize, Deserializer, IgnoredAny};

use super::visitor::{Next, Parts};
use super::{Context, Exemplars, Found, Outline, Reading, Use};
use crate::cst::{Cst, Definitions, Item, Items};
use crate::de::{
    self, Arrange, Bookmark, Extension, Position, Reader, Recover, Slot, Supply, Target,
};
use crate::error::{self, Error, Result};
use crate::lexer::number::Number;
use crate::limits::Limits;
use crate::pattern::is_range;
use crate::schema::migration::plan::{Kind, Lookup, Plan, RouteId, Scope};
use crate::schema::migration::source::Source;
use crate::schema::model::Scalar;
use crate::value::Value;

/// A text, and what it takes to read it.
#[derive(Clone, Copy)]
pub(in crate::schema::migration) struct Input<'a> {
    pub plan: &'a Plan<'a>,
    pub cst: &'a Cst<'a>,
    pub definitions: &'a Definitions<'a>,
    /// What the reader sees of it in a pattern.
    pub as_pattern: &'a str,
    pub limits: Limits,
}

pub(in crate::schema::migration) struct State<'a> {
    pub input: Input<'a>,
    pub exemplars: Exemplars<'a>,
    /// Without it, no hook runs.
    pub source: Option<&'a mut dyn Source>,
    next: &'a Next,
    /// Takes turns with the reader, as a pattern has a text of its own.
    other: Option<Reader<'a, ()>>,
    pub(super) context: Context,
    /// Those of the value in hand, so far.
    pub(super) parts: Vec<Outline<'a>>,
}

/// The reader, with the state as its extension.
pub(in crate::schema::migration) struct Outliner<'r, 'a>(pub &'r mut Reader<'a, State<'a>>);

impl<'a> Extension<'a> for State<'a> {
    const MAY_BE_STRICT: bool = false;
}

impl Arrange for State<'_> {}
impl<'a> Recover<'a> for State<'a> {}

impl<'a> Supply<'a> for State<'a> {
    fn value(reader: &mut Reader<'a, Self>, _: &Target) -> Result<Option<Rc<Value>>> {
        let Some((route, field)) = reader.extension.next.take() else { return Ok(None) };
        Outliner(reader).part(route, field).map(|()| Some(Rc::default()))
    }
}

impl Input<'_> {
    pub fn outline<T>(
        self,
        source: Option<&mut dyn Source>,
        work: impl FnOnce(Outliner) -> T,
    ) -> T {
        let (Input { plan, limits, .. }, next) = (self, Next::default());
        let state = State {
            input: self,
            exemplars: Exemplars { plan, read: Vec::new(), known: HashMap::new() },
            source: source.map(|it| it as _),
            next: &next,
            other: Some(Reader::new(self.as_pattern, limits, ())),
            context: Context::default(),
            parts: Vec::new(),
        };
        work(Outliner(&mut Reader::new(self.cst.text, limits, state)))
    }
}

impl<'a> Outliner<'_, 'a> {
    /// Reads the value at `offset`, which stands in no other.
    pub fn read(
        &mut self,
        offset: usize,
        reading: Reading,
        context: Context,
        slot: Slot,
    ) -> Result<Outline<'a>> {
        self.begin(offset, context, slot);
        self.value(reading)
    }

    /// The same for the value of a definition.
    pub fn unused(&mut self, value: Item<'a>, reading: Reading, context: Context) -> Result<Use> {
        self.begin(value.span().start, context, Slot::Item);
        self.definition(value, reading, context)
    }

    fn begin(&mut self, offset: usize, context: Context, slot: Slot) {
        if context.is_pattern != mem::replace(&mut self.state().context, context).is_pattern {
            let mut other = self.state().other.take();
            other.iter_mut().for_each(|other| self.0.swap(other));
            self.state().other = other;
        }
        self.0.begin_at(Position(offset), 0, slot);
    }

    /// Fails if anything follows the value that has been read.
    pub fn end(&self) -> Result<()> {
        self.0.end()
    }

    pub fn state(&mut self) -> &mut State<'a> {
        &mut self.0.extension
    }

    pub(super) fn plan(&self) -> &'a Plan<'a> {
        self.0.extension.input.plan
    }

    pub(super) fn cst(&self) -> &'a Cst<'a> {
        self.0.extension.input.cst
    }

    pub(super) fn offset(&self) -> usize {
        self.0.offset()
    }

    /// The next item. A name takes any group after it along.
    pub(super) fn peek(&self) -> Option<Item<'a>> {
        Items::from(self.cst(), self.offset())
            .next_joined(&|_, _| true)
            .filter(|_| !self.0.at_stop())
    }

    pub(super) fn is_rest(&self, item: Item) -> bool {
        self.0.extension.context.is_pattern && item.text() == ".."
    }

    /// From `start` to the end of the last token that the cursor has taken.
    pub(super) fn span_from(&self, start: usize) -> Range<usize> {
        let last = self.cst().tokens_in(start..self.offset()).rfind(|&it| !self.is_rest(it));
        start..last.map_or(start, |last| last.span().end)
    }

    /// Passes over the next item.
    pub(super) fn skip(&mut self) -> Result<Item<'a>> {
        let (start, is_there) = (self.offset(), self.0.skip_item());
        let item = self.cst().item(self.span_from(start)).filter(|_| is_there);
        item.ok_or_else(|| self.0.unexpected("a value"))
    }

    /// Runs `work` at `offset`, and comes back.
    pub(super) fn elsewhere<T>(&mut self, offset: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let (bookmark, context) = (self.0.bookmark(), self.state().context);
        self.0.go_to(Position(offset));
        *self.0.slot() = Slot::Item;
        let result = work(self);
        self.state().context = context;
        self.0.go_back(&bookmark);
        result
    }

    /// Reads a part of the value in hand.
    pub(super) fn part(&mut self, route: RouteId, field: Option<usize>) -> Result<()> {
        let part = self.value(Reading::Value(route))?;
        self.state().parts.push(Outline { field, ..part });
        Ok(())
    }

    fn value(&mut self, reading: Reading) -> Result<Outline<'a>> {
        let (Reading::Value(route) | Reading::Labels((Scope { route, .. }, _))) = reading;
        let (start, is_in_some) = (self.offset(), *self.0.slot() == Slot::InSome);
        let before = Box::new(self.0.bookmark());
        let outer = mem::take(&mut self.state().parts);
        let found = self.special(route, reading).transpose().unwrap_or_else(|| self.by_kind(route));
        let found = found.or_else(|error| self.unread(error, &before));
        let parts = mem::replace(&mut self.state().parts, outer).into();
        let span = self.span_from(start);
        Ok(Outline { route, span, field: None, is_in_some, found: found?, parts })
    }

    /// Passes over text that the old schema does not fit.
    fn unread(&mut self, error: Error, start: &Bookmark<'a>) -> Result<Found<'a>> {
        if matches!(error.kind(), error::Kind::Limit) || self.state().context.must_read {
            return Err(error);
        }
        self.0.go_back(start);
        self.state().parts.clear();
        if self.0.skip_item() { Ok(Found::Unread(error)) } else { Err(error) }
    }

    /// What comes before a type's own syntax.
    fn special(&mut self, route: RouteId, reading: Reading) -> Result<Option<Found<'a>>> {
        let (slot, context) = (*self.0.slot(), self.0.extension.context);
        // Newtypes and exemplars nest without brackets.
        self.0.guard().descend(0).map_err(|error| self.0.locate(error, self.0.position()))?;
        let (pair, definitions) = (&self.plan().routes[route], self.0.extension.input.definitions);
        let Some(item) = self.cst().item_at(self.offset()).filter(|_| !self.0.at_stop()) else {
            return Ok(None);
        };
        let is_empty_pair =
            |item: Item| item.bracket() == Some(b'(') && item.inside().peek().is_none();
        if pair.is_empty && slot == Slot::Field && !is_empty_pair(item.resolved(definitions)) {
            return Ok(None);
        }
        let base = item.inside().find(|it| it.is_base() && it.exemplar().is_some());
        let has_shape = !matches!(pair.kind, Kind::Hidden(_) | Kind::Foreign);
        let found = match (item.text(), pair.hook) {
            ("_", _) if context.is_pattern => Found::Open,
            (text, None)
                if context.is_pattern
                    && matches!(pair.kind, Kind::Scalar(..))
                    && is_range(text) =>
            {
                Found::Open
            }
            ("?", _) if context.has_holes => Found::Open,
            (text, _) if text.starts_with('$') && item.exemplar().is_some() => {
                match item.definition(definitions) {
                    Some(value) => Found::Exemplar(self.definition(value, reading, context)?),
                    None => Found::Open,
                }
            }
            _ if reading != Reading::Value(route) || base.is_some() && has_shape => {
                self.labels(item, base, reading)?
            }
            (_, Some(_)) if context.must_read => Found::Hooked { has_failed: false },
            (_, Some(hook)) => {
                let source = self.state().source.as_mut();
                match source.map(|it| it.run_hook(hook, item.span().start)) {
                    None | Some(Ok(false)) => return Ok(None),
                    Some(taken) => Found::Hooked { has_failed: taken.is_err() },
                }
            }
            _ => return Ok(None),
        };
        self.skip().map(|_| Some(found))
    }

    fn definition(&mut self, value: Item<'a>, reading: Reading, context: Context) -> Result<Use> {
        let is_in_some = *self.0.slot() == Slot::InSome;
        let key = (value.span().start, reading, context, is_in_some);
        if let Some(&known) = self.state().exemplars.known.get(&key) {
            return Ok(known);
        }
        let outline = self.elsewhere(value.span().start, |this| {
            *this.0.slot() = if is_in_some { Slot::InSome } else { Slot::Item };
            this.state().context = context;
            this.value(reading)
        })?;
        let Exemplars { read, known, .. } = &mut self.state().exemplars;
        read.push((value, Rc::new(outline)));
        known.insert(key, read.len() - 1);
        Ok(read.len() - 1)
    }

    /// `(..$name label: value …)`, or the labels of a case.
    fn labels(
        &mut self,
        group: Item,
        base: Option<Item<'a>>,
        reading: Reading,
    ) -> Result<Found<'a>> {
        let is_override = matches!(reading, Reading::Value(_));
        let context = Context { is_base: is_override, ..self.state().context };
        let value = base.and_then(|base| base.definition(self.0.extension.input.definitions));
        let used = value.map(|value| self.definition(value, reading, context)).transpose()?;
        let exemplars = &self.0.extension.exemplars;
        let (scope, target) = match reading {
            Reading::Labels(labels) => labels,
            Reading::Value(route) => {
                let record = used.and_then(|used| exemplars.record(&exemplars.read[used].1));
                (Scope { route, record, enters_lists: false }, None)
            }
        };
        for (label, value) in group.entries().filter(|_| target.is_none()) {
            let label = label.filter(|it| it.string().is_some() && it.exemplar().is_none());
            let route = match label.map(|label| self.plan().follow(scope, label)) {
                Some(Lookup::Field(_, route) | Lookup::Discarded(route)) => route,
                Some(_) => self.plan().foreign,
                None if base.is_some_and(|it| it.contains(value)) || self.is_rest(value) => {
                    continue;
                }
                None => return Err(Error::data("expected `label: value` or `..$name`")),
            };
            self.elsewhere(value.span().start, |this| this.part(route, None))?;
        }
        Ok(Found::Labels(used, Box::new((scope, target))))
    }

    fn by_kind(&mut self, route: RouteId) -> Result<Found<'a>> {
        let (next, plan, start) = (self.state().next, self.plan(), self.offset());
        let visitor = Parts { next, plan, route, record: None, counts_hidden: false };
        let mut fits = true;
        match plan.routes[route].kind {
            Kind::Scalar(old, new) => fits = self.scalar(old, new)?,
            Kind::Unit => self.0.deserialize_unit(visitor).map(drop)?,
            Kind::Option(_) | Kind::OutOfOption(_) => self.option(visitor)?,
            Kind::List(_) => self.0.deserialize_seq(visitor).map(drop)?,
            Kind::Map(..) => self.0.deserialize_map(visitor).map(drop)?,
            Kind::Tuple(ref items) => {
                self.0.deserialize_tuple(items.len(), visitor)?;
                if !self.has_length(start, items.len()) {
                    return Err(Error::data(format!("expected {} items", items.len())));
                }
            }
            Kind::ListToTuple(ref items, _) => {
                self.0.deserialize_seq(visitor)?;
                fits = self.has_length(start, items.len());
            }
            Kind::Struct(record) => return self.structure(visitor, record),
            Kind::Flattened(record) => return self.flattened(visitor, record),
            Kind::Enum(ref variants) => return self.variant(visitor, variants),
            Kind::Untagged(ref of) => return self.untagged(of),
            Kind::OutOfNewtype(record) => self.read_struct(visitor, record).map(drop)?,
            Kind::Hidden(_) | Kind::Foreign => self.skip().map(drop)?,
            Kind::IntoOption(inner) | Kind::IntoNewtype(inner) | Kind::Incompatible(inner) => {
                self.part(inner, None)?
            }
        }
        Ok(Found::Plain { fits })
    }

    /// Gives whether `new` can hold it.
    fn scalar(&mut self, old: Scalar, new: Scalar) -> Result<bool> {
        let (start, was) = (self.offset(), read_scalar(old, &mut *self.0)?);
        let text = || de::Deserializer::from_str(&self.cst().text[self.span_from(start)]);
        // A float may round an integer.
        let is_kept = |is| old.bounds().is_none() || was == is;
        Ok(old.widens_to(new) || read_scalar(new, &mut text()).is_ok_and(is_kept))
    }

    fn option(&mut self, visitor: Parts) -> Result<()> {
        let (start, must_read) = (self.offset(), self.state().context.must_read);
        // The content is offered the word `None` first, and may well refuse it.
        let is_none = self.cst().item_at(start).is_some_and(|it| it.text() == "None");
        self.state().context.must_read &= !is_none;
        let read = self.0.deserialize_option(visitor);
        self.state().context.must_read = must_read;
        match read.and_then(|_| self.refuse_bare(start)) {
            Err(_) if &self.cst().text[self.span_from(start)] == "None" => {
                self.state().parts.clear()
            }
            read => return read,
        }
        Ok(())
    }

    /// Text without brackets that the first part cannot read may be a hook's, for the whole.
    pub(super) fn refuse_bare(&self, start: usize) -> Result<()> {
        match &self.0.extension.parts[..] {
            [only] if only.span.start == start => {
                self.0.extension.exemplars.error(only).cloned().map_or(Ok(()), Err)
            }
            _ => Ok(()),
        }
    }

    /// Whether the group at `start` has so many items, or a `..` for the rest.
    fn has_length(&self, start: usize, length: usize) -> bool {
        let parts = &self.0.extension.parts;
        let rest = parts.last().map_or(start + 1, |last| last.span.end)..self.span_from(start).end;
        parts.len() == length || self.cst().tokens_in(rest).nth(1).is_some()
    }
}

/// Gives the whole part of a number, as far as an `i128` has it.
fn read_scalar<'de, D: Deserializer<'de>>(
    scalar: Scalar,
    text: D,
) -> Result<Option<i128>, D::Error> {
    match scalar {
        Scalar::Bool => bool::deserialize(text).map(|_| None),
        Scalar::Char => char::deserialize(text).map(|_| None),
        Scalar::String => text.deserialize_str(IgnoredAny).map(|_| None),
        Scalar::Bytes => text.deserialize_bytes(IgnoredAny).map(|_| None),
        _ => scalar.number(text).map(|number| match number {
            Number::Integer(integer) => integer.narrowed(),
            Number::Float(float) => Some(float as i128),
        }),
    }
}
