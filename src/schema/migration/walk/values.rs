//! One value of any shape, and what to do with one that the schema cannot see into.

use std::ops::Range;

use serde::de::{Deserializer, IgnoredAny};

use super::{Checkpoint, Node, Outcome, Walk};
use crate::de::{Bookmark, Slot};
use crate::error::{Error, Kind as ErrorKind, Quote, Result};
use crate::lexer;
use crate::schema::migration::plan::{Kind, RouteId};
use crate::value::Value;

impl<'a> Walk<'_, 'a> {
    /// Text that the old schema does not fit is passed over, and listed if that may matter.
    pub(super) fn value(&mut self, route: RouteId) -> Result<Node> {
        if let Some(node) = self.special(route)? {
            return Ok(node);
        }
        let before = Box::new((self.cursor().bookmark(), self.checkpoint()));
        match self.by_kind(route) {
            Err(error) => self.unread(route, error, &before),
            node => node,
        }
    }

    /// What comes before a type's own syntax.
    fn special(&mut self, route: RouteId) -> Result<Option<Node>> {
        // Newtypes and exemplars nest without brackets.
        if !self.cursor().guard.allows(0) {
            let cursor = self.cursor();
            return Err(cursor.locate(cursor.guard.refusal(0), cursor.position()));
        }
        let (start, context, spelling) = (self.offset(), self.context(), self.cursor().spelling());
        let (pair, is_positional) = (&self.plan().routes[route], self.cursor().slot == Slot::Field);
        if pair.is_empty && is_positional && !self.at_empty_parentheses() {
            return Ok(None);
        }
        if (context.is_pattern && spelling == "_") || (context.has_holes && spelling == "?") {
            self.cursor().advance(start + 1);
            return Ok(Some(self.node(start)));
        }
        if spelling.starts_with('$') && lexer::exemplar_name(spelling).is_some() {
            return self.exemplar(route).map(Some);
        }
        if self.index().is_spread(start) && !matches!(pair.kind, Kind::Hidden | Kind::Foreign) {
            return self.spread(route).map(Some);
        }
        match pair.hook {
            Some(hook) if !self.cursor().at_stop() => self.hooked(route, hook),
            _ => Ok(None),
        }
    }

    fn hooked(&mut self, route: RouteId, hook: usize) -> Result<Option<Node>> {
        let start = self.offset();
        if self.context().must_read {
            return self.skip().map(Some);
        }
        let taken = self.state().source.run_hook(hook, start);
        if let Ok(false) = taken {
            return Ok(None);
        }
        let node = self.skip()?;
        // No type can read a reserved atom, so the hook has made all of the value by itself.
        let text = &self.text()[node.span.clone()];
        let is_own = text.starts_with(['#', ';']) && lexer::token(text, 0).end == text.len();
        let pair = &self.plan().routes[route];
        if pair.may_change && !(is_own && taken.is_ok()) {
            let what =
                format!("a hook reads this `{}`, and a changed type can be inside", pair.old);
            self.by_hand(node.span.clone(), route, &what);
        }
        Ok(Some(node))
    }

    pub(super) fn by_kind(&mut self, route: RouteId) -> Result<Node> {
        match self.plan().routes[route].kind {
            Kind::Scalar(old, new) => self.scalar(route, old, new),
            Kind::Unit => self.unit(),
            Kind::Option(inner) | Kind::OutOfOption(inner) => self.option(route, inner),
            Kind::List(item) => self.list(item),
            Kind::Tuple(ref items) => self.tuple(route, items, None),
            Kind::ListToTuple(ref items, rest) => self.tuple(route, items, Some(rest)),
            Kind::Map(key, value) => self.map(key, value),
            Kind::Struct(record) => self.structure(route, record),
            Kind::Flattened(record) => self.flattened(route, record),
            Kind::OutOfNewtype(record) => self.out_of_newtype(record),
            Kind::Enum(ref variants) => self.variant(route, variants),
            Kind::Hidden => self.hidden(route),
            Kind::Foreign => self.skip(),
            Kind::IntoOption(inner) | Kind::IntoNewtype(inner) => self.wrapped(route, inner),
            Kind::Incompatible(old) => self.incompatible(route, old),
        }
    }

    fn unread(
        &mut self,
        route: RouteId,
        error: Error,
        before: &(Bookmark<'a>, Checkpoint),
    ) -> Result<Node> {
        if matches!(error.kind(), ErrorKind::Limit) || self.context().must_read {
            return Err(error);
        }
        self.cursor().go_back(&before.0);
        let start = self.offset();
        if !self.cursor().skip_item() {
            return Err(error);
        }
        self.roll_back(before.1, start);
        let (node, pair) = (self.verbatim(start), &self.plan().routes[route]);
        if pair.may_change {
            let old = pair.old;
            let what =
                format!("this does not read as the old `{old}`, and a changed type can be inside");
            if let Some(problem) = self.by_hand(node.span.clone(), route, &what) {
                problem.hint = Some(format!("the old schema says: {}", error.message()));
            }
        }
        Ok(Node { outcome: Outcome::Unread(error), ..node })
    }

    fn unit(&mut self) -> Result<Node> {
        let start = self.offset();
        self.0.deserialize_unit(IgnoredAny).map(|_| self.node(start))
    }

    fn incompatible(&mut self, route: RouteId, old: RouteId) -> Result<Node> {
        let node = self.value(old)?;
        self.retyped(node.span.clone(), route, "");
        Ok(Node { outcome: Outcome::Read, ..node })
    }

    /// Passes over an item that stays as it is.
    pub(super) fn skip(&mut self) -> Result<Node> {
        let start = self.offset();
        match self.cursor().skip_item() {
            true => Ok(self.verbatim(start)),
            false => Err(self.cursor().unexpected("a value")),
        }
    }

    fn hidden(&mut self, route: RouteId) -> Result<Node> {
        let node = self.skip()?;
        self.look_for_suspects(route, node.span.clone(), &|value| value);
        Ok(node)
    }

    /// Lists text of a hidden shape if a changed type could be read from it. `payload` takes off
    /// what the schema does know of.
    pub(super) fn look_for_suspects(
        &mut self,
        route: RouteId,
        span: Range<usize>,
        payload: &dyn Fn(Value) -> Value,
    ) {
        let plan = self.plan();
        if !plan.changes_any_type() || plan.routes[route].new.is_none() {
            return;
        }
        let suspect = match self.state().source.value_at(span.start) {
            Ok(value) => plan.suspect_in(&payload(value)).map(|path| Quote(path).to_string()),
            Err(_) => Some("type".to_owned()),
        };
        if let Some(suspect) = suspect {
            let what =
                format!("serde hides the shape of this, and it may hold a changed {suspect}");
            self.by_hand(span, route, &what);
        }
    }
}
