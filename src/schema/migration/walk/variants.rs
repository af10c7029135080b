//! The name of a variant, and where its fields are.

use std::ops::Range;

use serde::de::Deserializer;

use super::fields::{Brackets, Occurrence};
use super::structs::without_labels;
use super::visitors::{Given, VariantVisitor};
use super::{Node, Outcome, Walk};
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, TokenKind};
use crate::schema::migration::plan::{EnumRoute, Fate, RouteId};
use crate::schema::model::{Layout, Tagging};
use crate::value::Value;

impl<'a> Walk<'_, 'a> {
    pub(super) fn variant(&mut self, route: RouteId, variants: &'a EnumRoute<'a>) -> Result<Node> {
        match &variants.old.tagging {
            Tagging::Adjacent { tag, content } => {
                return self.tagged(route, variants, tag, Some(content));
            }
            Tagging::Internal { tag } => return self.tagged(route, variants, tag, None),
            Tagging::External => {}
        }
        let (start, outer) = (self.offset(), self.enter_json());
        let counts_hidden = self.variant_counts_hidden(variants);
        let (handover, plan) = (self.state().handover, self.plan());
        let visitor = VariantVisitor { handover, plan, route: variants, counts_hidden };
        let read = self.0.deserialize_enum(variants.names.0, variants.spellings, visitor);
        let node =
            read.and_then(|it| self.after_variant(route, variants, start, it, counts_hidden));
        self.state().context.is_json = outer;
        node
    }

    /// The token of the variant's name in the value at `start`.
    fn name_token(&self, start: usize) -> Range<usize> {
        let text = self.text();
        let mut token = lexer::token(text, start);
        if token.kind == TokenKind::Open {
            token = lexer::token(text, token.end);
        }
        while text[token.end..].starts_with("::") {
            token = lexer::token(text, token.end + 2);
        }
        token.span()
    }

    fn variant_counts_hidden(&mut self, variants: &EnumRoute) -> bool {
        let (start, plan) = (self.offset(), self.plan());
        if !plan.notation.hides_any() || self.cursor().byte == b'(' {
            return false;
        }
        let name = self.name_token(start);
        let Some(index) = variants.find(&self.name_at(name.clone())) else { return false };
        let fields =
            if self.cursor().byte == b'{' { self.payload(name, &[], 0).start } else { start };
        self.counts_hidden(fields, &plan.records[variants.variants[index].1])
    }

    fn after_variant(
        &mut self,
        route: RouteId,
        variants: &EnumRoute,
        start: usize,
        (index, given): (usize, Vec<Given>),
        counts_hidden: bool,
    ) -> Result<Node> {
        let (node, name) = (self.node(start), self.name_token(start));
        let (text, plan, (fate, id)) = (self.text(), self.plan(), variants.variants[index]);
        let (span, brackets) = match text.as_bytes()[start] {
            b'(' => (node.span.clone(), Brackets::Headed(name.end)),
            b'{' => {
                let payload = self.payload(name.clone(), &given, node.span.end - 1);
                (payload.clone(), self.brackets(payload, &given))
            }
            _ if name.end == node.span.end => (node.span.clone(), Brackets::Name(name.start)),
            _ => (node.span.clone(), Brackets::Rust(lexer::token(text, name.end).start)),
        };
        let outcome = self.rename_variant(route, variants, index, name.clone());
        let path = self.tokens(start..name.start).find(|token| token.kind == TokenKind::Atom);
        self.rename_type(path.map_or(name.start, |path| path.start)..name.start, variants.names);
        let owner = if let Fate::Kept(_) = fate { route } else { plan.foreign };
        let record = match plan.records[id].layouts {
            // The payload is the field, whatever brackets it starts with.
            (Layout::Newtype, Layout::Newtype)
                if span != node.span && !plan.records[id].changes =>
            {
                given.iter().for_each(|only| self.must_stay(&only.1));
                given.first().and_then(|only| only.1.record)
            }
            (_, Layout::Newtype) if span != node.span && plan.routes[owner].new.is_some() => {
                let found = Occurrence { span: span.clone(), brackets, given, counts_hidden };
                self.fields(owner, id, found)?;
                self.unwrap_payload(span);
                None
            }
            _ => self.fields(owner, id, Occurrence { span, brackets, given, counts_hidden })?,
        };
        Ok(Node { span: node.span, record, outcome })
    }

    /// Parentheses round the one field of a payload would be the field's own.
    fn unwrap_payload(&mut self, span: Range<usize>) {
        let text = self.state().edits.take(span.clone());
        let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        self.replace(span, inside.filter(|inside| !inside.is_empty()).unwrap_or(&text));
    }

    fn rename_variant(
        &mut self,
        route: RouteId,
        variants: &EnumRoute,
        index: usize,
        token: Range<usize>,
    ) -> Outcome {
        match variants.variants[index] {
            _ if self.plan().routes[route].new.is_none() => {}
            (Fate::Kept(new), _) => {
                let (spelling, is_quoted) = (self.name_at(token.clone()), self.is_quoted(&token));
                if let Some(name) = variants.respelled(&spelling, new, is_quoted) {
                    self.replace_name(token, &name);
                }
            }
            (Fate::Discarded, id) => return Outcome::Discarded(id),
            (_, id) => self.lost_variant(token, variants, &self.plan().records[id]),
        }
        Outcome::Read
    }

    /// A schema has the tag and the names, and of the fields only an adjacent newtype's.
    fn tagged(
        &mut self,
        route: RouteId,
        variants: &EnumRoute,
        tag: &str,
        content: Option<&str>,
    ) -> Result<Node> {
        let start = self.offset();
        let (name, content_at) = self.find_tag(tag, content)?;
        let spelling = self.name_at(name.clone());
        let unknown = || Error::data(format!("unknown variant {}", Quote(&spelling)));
        let index = variants.find(&spelling).ok_or_else(unknown)?;
        let (fate, record) =
            (variants.variants[index].0, &self.plan().records[variants.variants[index].1]);
        let node = Node {
            outcome: self.rename_variant(route, variants, index, name.clone()),
            ..self.node(start)
        };
        match (content_at, record.old.first()) {
            _ if !matches!(fate, Fate::Kept(_)) => {}
            _ if record.changes => {
                self.by_hand(
                    node.span.clone(),
                    route,
                    "this variant has another kind of content now",
                );
            }
            // Serde buffers content that comes before its tag.
            (Some(at), Some(field)) if at > name.start => {
                let outer = self.state().place;
                if !self.plan().rules.leaves(outer) {
                    self.state().place = &record.path;
                }
                let content = self.elsewhere(self.context(), at, |walk| walk.value(field.route));
                self.state().place = outer;
                self.must_stay(&content?);
            }
            _ => {
                self.verbatim(start);
                self.look_for_suspects(route, node.span.clone(), &|value| match value {
                    Value::String(_) => Value::Bool(false),
                    Value::Variant(_, fields) => Value::Array(fields),
                    Value::StructVariant(_, fields) => Value::StructVariant(String::new(), fields),
                    other => without_labels(other, &|label| label == tag),
                });
            }
        }
        Ok(node)
    }

    /// Passes over a tagged value. Gives the token of its tag, and the offset of its content.
    fn find_tag(
        &mut self,
        tag: &str,
        content: Option<&str>,
    ) -> Result<(Range<usize>, Option<usize>)> {
        let (start, opener) = (self.offset(), self.cursor().position());
        if !matches!(self.cursor().byte, b'(' | b'{') {
            let group = self.cursor().path().and_then(|path| path.group);
            self.skip()?;
            let first =
                group.filter(|&at| at < self.offset() && self.text()[at..].starts_with('('));
            return Ok((self.name_token(start), first.map(|at| at + 1)));
        }
        let closer = lexer::closer_of(self.cursor().byte);
        let (mut name, mut content_at, mut position) = (None, None, 0);
        self.cursor().open()?;
        while !self.cursor().at_stop() {
            let label = self.take_label()?.map(|token| self.name_at(token));
            let (at, label) = (self.offset(), label.as_deref());
            if label == Some(tag) || (label.is_none() && position == 0) {
                name = Some(self.name_token(at));
            } else if content.is_some() && (label == content || (label.is_none() && position == 1))
            {
                content_at = Some(at);
            }
            position += 1;
            if !self.cursor().skip_item() {
                return Err(self.cursor().unexpected("a value"));
            }
        }
        self.cursor().close(opener, closer)?;
        Ok((name.ok_or_else(|| Error::data(format!("missing field {}", Quote(tag))))?, content_at))
    }
}
