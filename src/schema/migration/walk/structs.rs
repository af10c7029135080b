//! Reads a struct, and finds the brackets round its fields.

use std::ops::Range;

use serde::de::Deserializer;

use super::fields::{Brackets, Occurrence};
use super::visitors::{FieldsVisitor, Given};
use super::{Node, Walk};
use crate::error::Result;
use crate::lexer::{self, TokenKind};
use crate::schema::migration::plan::{Fate, Record, RecordId, RouteId};
use crate::schema::model::Layout;
use crate::value::Value;

impl<'a> Walk<'_, 'a> {
    pub(super) fn structure(&mut self, route: RouteId, id: RecordId) -> Result<Node> {
        let (start, record) = (self.offset(), &self.plan().records[id]);
        if let Some(field) = record.inline.filter(|_| !self.is_own_text(record)) {
            return self.inline(route, record, field);
        }
        let (outer, fields) = (self.enter_json(), self.visitor(record));
        let given = self.read_struct(fields);
        self.state().context.is_json = outer;
        self.after_struct((route, id), start, given?, fields.counts_hidden)
    }

    fn visitor(&mut self, record: &'a Record<'a>) -> FieldsVisitor<'a> {
        let counts_hidden = self.counts_hidden(self.offset(), record);
        FieldsVisitor { handover: self.state().handover, plan: self.plan(), record, counts_hidden }
    }

    fn read_struct(&mut self, fields: FieldsVisitor) -> Result<Vec<Given>> {
        let (reader, name) = (&mut *self.0, fields.record.names.0);
        match (fields.record.layouts.0, fields.positional().count()) {
            (Layout::Unit | Layout::Hidden, _) => reader.deserialize_unit_struct(name, fields),
            (Layout::Newtype, 1) => reader.deserialize_newtype_struct(name, fields),
            (Layout::Newtype | Layout::Tuple, len) => {
                reader.deserialize_tuple_struct(name, len, fields)
            }
            (Layout::Named, _) => reader.deserialize_struct(name, fields.record.labels, fields),
        }
    }

    fn after_struct(
        &mut self,
        (route, id): (RouteId, RecordId),
        start: usize,
        given: Vec<Given>,
        counts_hidden: bool,
    ) -> Result<Node> {
        let node = self.node(start);
        let (span, brackets) = (node.span.clone(), self.brackets(node.span.clone(), &given));
        if matches!(brackets, Brackets::Rust(_) | Brackets::Nothing) {
            self.rename_type(span.clone(), self.plan().records[id].names);
        }
        let record = self.fields(route, id, Occurrence { span, brackets, given, counts_hidden })?;
        Ok(Node { record, ..node })
    }

    /// The brackets of a struct, or of the payload in `{variant: payload}`.
    pub(super) fn brackets(&self, span: Range<usize>, given: &[Given]) -> Brackets {
        if given.first().is_some_and(|first| first.1.span.start == span.start) {
            return Brackets::Bare;
        }
        match self.tokens(span.clone()).find(|token| token.kind == TokenKind::Open) {
            Some(opener) if opener.start == span.start => Brackets::Pair(opener.start),
            Some(opener) => Brackets::Rust(opener.start),
            None => Brackets::Nothing,
        }
    }

    /// Notes whether the group that comes next has JSON's keys, and gives what was noted before.
    pub(super) fn enter_json(&mut self) -> bool {
        let (outer, after) = (self.context().is_json, self.offset() + 1);
        self.state().context.is_json = match self.cursor().byte {
            b'{' => match lexer::token(self.text(), after).kind {
                TokenKind::Close => outer,
                first => first == TokenKind::Quoted,
            },
            b'(' => false,
            _ => outer,
        };
        outer
    }

    /// In `[…]` and in Rust's `Name(…)`, hidden fields have positions if all the fields are there.
    pub(super) fn counts_hidden(&mut self, offset: usize, record: &Record) -> bool {
        if record.layouts.0 == Layout::Named || !record.old.iter().any(|field| field.is_hidden) {
            return false;
        }
        self.elsewhere(self.context(), offset, |walk| {
            let opener = match (walk.cursor().byte, walk.cursor().path()) {
                (b'[', _) => Some(offset),
                (_, path) => path.and_then(|path| path.group),
            };
            opener.is_some_and(|opener| {
                walk.cursor().advance(opener + 1);
                walk.cursor().count_items() == record.old.len()
            })
        })
    }

    /// Whether the text is that of an inline struct itself, and not of its field.
    fn is_own_text(&mut self, record: &Record) -> bool {
        self.cursor().first_label().is_some_and(|label| record.field_called(&label).is_some())
            || self
                .cursor()
                .path()
                .is_some_and(|it| it.name == record.names.0 && it.group.is_some())
    }

    fn inline(&mut self, route: RouteId, record: &Record, field: usize) -> Result<Node> {
        let node = self.value(record.old[field].route)?;
        match record.old[field].fate {
            Fate::Lost | Fate::Unsure(_) => self.lost_field(node.span.clone(), record, field),
            Fate::Kept(_) if record.stays_inline => {}
            _ => drop(self.by_hand(
                node.span.clone(),
                route,
                "this inline struct has other fields now",
            )),
        }
        Ok(node)
    }

    pub(super) fn out_of_newtype(&mut self, id: RecordId) -> Result<Node> {
        let (start, fields) = (self.offset(), self.visitor(&self.plan().records[id]));
        let content = self.read_struct(fields)?.pop();
        let node = self.node(start);
        let Some((_, content)) = content else { return Ok(node) };
        if content.span.start != start {
            self.take_off_brackets(node.span.clone());
        }
        Ok(Node { span: node.span, ..content })
    }

    /// The reader gives these only to a visitor that serde has derived.
    fn loose_labels(&mut self, record: &Record) -> Result<Vec<Given>> {
        let mut given = Vec::new();
        while let Some(label) = self.take_label()? {
            let field = record.field_called(&self.name_at(label));
            let route = field.map_or(self.plan().foreign, |field| record.old[field].route);
            given.push((field, self.value(route)?));
        }
        Ok(given)
    }

    /// Serde shows only the required fields of the struct itself.
    pub(super) fn flattened(&mut self, route: RouteId, id: RecordId) -> Result<Node> {
        let (start, record) = (self.offset(), &self.plan().records[id]);
        // The labels of a variant with `flatten` have only the variant's parentheses.
        let is_in_variant = self.cursor().at_label();
        let (outer, fields) = (self.enter_json(), self.visitor(record));
        let given = match is_in_variant {
            true => self.loose_labels(record),
            false => self.0.deserialize_map(fields),
        };
        self.state().context.is_json = outer;
        let (given, node) = (given?, self.node(start));
        let (span, brackets) = if is_in_variant {
            for (_, other) in given.iter().filter(|it| it.0.is_none()) {
                self.look_for_suspects(route, other.span.clone(), &|value| value);
            }
            (start..self.offset() + 1, Brackets::Borrowed)
        } else {
            let is_own = |label: &str| record.field_called(label).is_some();
            self.look_for_suspects(route, node.span.clone(), &|value| {
                without_labels(value, &is_own)
            });
            (node.span.clone(), self.brackets(node.span.clone(), &given))
        };
        let record =
            self.fields(route, id, Occurrence { span, brackets, given, counts_hidden: false })?;
        Ok(Node { record, ..node })
    }
}

/// A map or a labelled group without some of its entries.
pub(super) fn without_labels(mut value: Value, is_known: &dyn Fn(&str) -> bool) -> Value {
    if let Value::Map(entries) = &mut value {
        entries.retain(|(key, _)| !key.as_str().is_some_and(is_known));
    }
    value
}
