//! Renames a variant, and mends what is round its fields.

use std::ops::Range;

use super::Walk;
use super::buffered::{Positions, without_labels};
use crate::cst;
use crate::schema::migration::outline::{Brackets, Occurrence, Outline, Variant};
use crate::schema::migration::plan::{EnumRoute, Fate, Kind};
use crate::schema::model::{Layout, Tagging};
use crate::value::Value;

const OTHER_CONTENT: &str = "this variant has another kind of content now";

impl<'a> Walk<'_, 'a> {
    pub(super) fn variant(&mut self, node: &Outline<'a>, found: &Occurrence<'a>, variant: Variant) {
        let (record, start) = (&self.plan.records[found.record], node.span.start);
        let Some(of) = self.rename_variant(node, variant) else { return };
        let path =
            self.cst.tokens_in(start..found.span.end).find(|it| it.kind() != cst::Kind::Open);
        self.rename_type(
            path.map_or(start, |it| it.span().start)..variant.name.span().start,
            of.names,
        );
        if let (Brackets::Rust(_), true) = (found.brackets, found.span != node.span) {
            self.rename_type(found.span.clone(), record.names);
        }
        let may_have_layout = match of.old.tagging {
            Tagging::External => true,
            _ if record.layouts.1 == Layout::Hidden => false,
            _ if variant.is_beside_fields => {
                matches!(record.layouts.1, Layout::Unit | Layout::Named)
            }
            _ => found.span == node.span || record.layouts.0 == record.layouts.1,
        };
        if !may_have_layout {
            return self.by_hand(node.span.clone(), node.route, OTHER_CONTENT);
        }
        let is_payload = found.span != node.span && record.layouts.1 == Layout::Newtype;
        // Otherwise the payload is the field, whatever brackets it starts with.
        if !is_payload || record.changes {
            self.fields(node, found);
            if is_payload {
                self.unwrap_payload(found.span.clone());
            }
        }
    }

    /// Parentheses round the one field of a payload would be the field's own.
    fn unwrap_payload(&mut self, span: Range<usize>) {
        let text = self.edits.take(span.clone());
        let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        self.replace(span, inside.filter(|inside| !inside.is_empty()).unwrap_or(&text));
    }

    /// Gives its enum, if the variant is kept.
    fn rename_variant(&mut self, node: &Outline, variant: Variant) -> Option<&'a EnumRoute<'a>> {
        let Kind::Enum(of) = &self.plan.routes[node.route].kind else { return None };
        match variant.fate? {
            Fate::Kept(new) => {
                let (name, is_quoted) = (variant.name, variant.name.kind() == cst::Kind::Quoted);
                let respelled = of.respelled(&name.string().unwrap_or_default(), new, is_quoted);
                respelled.into_iter().for_each(|new| self.replace_name(name, &new));
                return Some(of);
            }
            Fate::Discarded => {}
            _ => self.lost_variant(variant.name.span(), of, &self.plan.records[variant.record]),
        }
        None
    }

    pub(super) fn tagged(&mut self, node: &Outline<'a>, variant: Variant) {
        let (record, span) = (&self.plan.records[variant.record], node.span.clone());
        let Some(of) = self.rename_variant(node, variant) else { return self.verbatim(span) };
        if record.changes {
            self.by_hand(span, node.route, OTHER_CONTENT);
        } else if let [content] = &node.parts[..] {
            let place = if self.plan.rules.leaves(self.place) { self.place } else { &record.path };
            self.at_place(place, content);
        } else if let Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } = &of.old.tagging {
            self.verbatim(span.clone());
            if record.layouts.0 == Layout::Hidden {
                self.list_positions(span.clone(), node.route, Positions::OfVariant);
            }
            self.look_for_suspects(node.route, span, &|value| match value {
                Value::String(_) => Value::Bool(false),
                Value::Variant(_, fields) => Value::Array(fields),
                Value::StructVariant(_, fields) => Value::StructVariant(String::new(), fields),
                other => without_labels(other, &|label| label == tag),
            });
        }
    }
}
