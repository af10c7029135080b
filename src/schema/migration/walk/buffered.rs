//! Text that serde reads from its buffer, of which a schema may know only some.

use std::ops::Range;

use super::{Problem, Walk};
use crate::cst::{self, Item};
use crate::de::from_str;
use crate::error::Quote;
use crate::schema::migration::fit;
use crate::schema::migration::outline::Outline;
use crate::schema::migration::plan::{RouteId, UntaggedRoute};
use crate::spelling;
use crate::value::Value;

/// Which unlabelled items of a text of unknown shape may be fields.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Positions {
    /// Those in parentheses, but for one after a name, which may be a newtype's.
    Several,
    /// Also one without parentheses. The text is that of a struct.
    OfStruct,
    /// Also one after the name of a variant.
    OfVariant,
}

impl<'a> Walk<'_, 'a> {
    pub(super) fn untagged(&mut self, node: &Outline<'a>, of: &UntaggedRoute) {
        let span = node.span.clone();
        let ([variant], Some(old)) = (&node.parts[..], node.parts.first().and_then(|it| it.field))
        else {
            self.verbatim(span.clone());
            self.list_positions(span.clone(), node.route, Positions::Several);
            if self.plan.routes[node.route].may_change {
                let what = "it is not clear which untagged variant this is, and one has changed";
                self.by_hand(span, node.route, what);
            }
            return;
        };
        let problems = self.problems.len();
        self.required(variant);
        if !self.plan.routes[node.route].may_change || self.problems.len() > problems {
            return;
        }
        let is_changed = self.edits.is_changed(span.clone());
        let value = match is_changed {
            true => {
                let text = self.edits.take(span.clone());
                self.edits.replace(span.clone(), &text);
                from_str::<Value>(&text).ok()
            }
            false => self.value_at(span.start),
        };
        let new = value.and_then(|value| fit::variant(self.plan.schemas()[1], of.new, &value));
        // Where an exemplar has to change too, only the strict reading of the result can tell.
        let has_exemplar = self.cst.tokens_in(span.clone()).any(|token| token.exemplar().is_some());
        if (new.is_some() || !has_exemplar) && (new != of.variants[old].0 || new.is_none()) {
            let what = "serde may not take this for the same untagged variant now";
            self.by_hand(span, node.route, what);
        }
    }

    fn value_at(&mut self, offset: usize) -> Option<Value> {
        self.outliner.state().source.as_mut()?.value_at(offset).ok()
    }

    /// Lists text of a hidden shape if a changed type could be read from it. `payload` takes off
    /// what the schema does know of.
    pub(super) fn look_for_suspects(
        &mut self,
        route: RouteId,
        span: Range<usize>,
        payload: &dyn Fn(Value) -> Value,
    ) {
        let plan = self.plan;
        if !plan.changes_any_type() || plan.routes[route].new.is_none() {
            return;
        }
        let suspect = match self.value_at(span.start) {
            Some(value) => plan.suspect_in(&payload(value)).map(|path| Quote(path).to_string()),
            None => Some("type".to_owned()),
        };
        if let Some(suspect) = suspect {
            let what =
                format!("serde hides the shape of this, and it may hold a changed {suspect}");
            self.by_hand(span, route, &what);
        }
    }

    /// Where a guard asks for that, lists what goes by position in a text of unknown shape.
    pub(super) fn list_positions(&mut self, span: Range<usize>, route: RouteId, outer: Positions) {
        let definitions = self.outliner.state().input.definitions;
        let Some(whole) = self.cst.item(span).filter(|_| self.plan.rules.lists_positions) else {
            return;
        };
        let whole = whole.resolved(definitions);
        let name = self.plan.routes[route].type_name().unwrap_or(self.place);
        let mut pending = vec![(whole, outer)];
        pending.extend(whole.needs(definitions).into_iter().map(|it| (it, Positions::Several)));
        while let Some((item, positions)) = pending.pop() {
            if goes_by_position(item, positions) {
                let message = format!(
                    "this goes by position, and the schema cannot see its fields in {}",
                    Quote(name)
                );
                let hint = "give each field its label, or write fields that have no names in `[…]`";
                self.problems.push(Problem { span: item.span(), message, hint: Some(hint.into()) });
            } else {
                pending.extend(item.entries().map(|(_, value)| (value, Positions::Several)));
            }
        }
    }
}

fn goes_by_position(item: Item, positions: Positions) -> bool {
    let is_field = |item: &Item| !item.is_base() && !matches!(item.text(), ".." | "_" | "?");
    if item.bracket() != Some(b'(') {
        return positions == Positions::OfStruct
            && item.bracket() != Some(b'{')
            && is_field(&item)
            && item.text() != "null";
    }
    let mut unlabelled =
        item.entries().filter(|it| it.0.is_none()).map(|it| it.1).filter(is_field).peekable();
    let is_name = |first: &Item| {
        positions == Positions::OfVariant || first.atom().is_some_and(spelling::is_word)
    };
    let has_name = item.kind() != cst::Kind::Open
        || positions != Positions::OfStruct && unlabelled.next_if(is_name).is_some();
    let may_be_newtype = positions == Positions::Several && has_name;
    item.text() != "(null)" && unlabelled.count() > usize::from(may_be_newtype)
}

/// A map or a labelled group without some of its entries.
pub(super) fn without_labels(mut value: Value, is_known: &dyn Fn(&str) -> bool) -> Value {
    if let Value::Map(entries) = &mut value {
        entries.retain(|(key, _)| !key.as_str().is_some_and(is_known));
    }
    value
}
