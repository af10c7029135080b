//! The shapes that have no names: scalars, options, lists, tuples and maps.

use serde::de::{Deserialize, Deserializer, IgnoredAny};

use super::visitors::{ItemsVisitor, Part};
use super::{Checkpoint, Node, Outcome, Walk};
use crate::de::Slot;
use crate::error::{Error, Result};
use crate::schema::migration::plan::{Kind, RouteId};
use crate::schema::model::Scalar;

impl Walk<'_, '_> {
    pub(super) fn scalar(&mut self, route: RouteId, old: Scalar, new: Scalar) -> Result<Node> {
        let start = self.offset();
        let was = read_scalar(old, &mut *self.0)?;
        let node = self.node(start);
        if !old.widens_to(new) {
            let mut text = crate::de::Deserializer::from_str(&self.text()[node.span.clone()]);
            // A float may round an integer.
            if !read_scalar(new, &mut text).is_ok_and(|is| old.bounds().is_none() || was == is) {
                self.retyped(node.span.clone(), route, ", which cannot hold this");
            }
        }
        Ok(node)
    }

    pub(super) fn option(&mut self, route: RouteId, inner: RouteId) -> Result<Node> {
        let before = (self.offset(), self.checkpoint(), self.cursor().slot);
        let part = Part { handover: self.state().handover, route: inner, place: None };
        // The content is offered the word `None` first, and may well refuse it.
        let must_read = self.context().must_read;
        self.state().context.must_read &= self.cursor().spelling() != "None";
        let content = self.0.deserialize_option(part);
        self.state().context.must_read = must_read;
        self.after_option(route, before, content?)
    }

    fn after_option(
        &mut self,
        route: RouteId,
        (start, checkpoint, slot): (usize, Checkpoint, Slot),
        mut content: Option<Node>,
    ) -> Result<Node> {
        let (node, stays) =
            (self.node(start), matches!(self.plan().routes[route].kind, Kind::Option(_)));
        // Rust's `None` is text only if the type can take it so.
        let is_word = &self.text()[node.span.clone()] == "None";
        if content.take_if(|it| is_word && matches!(it.outcome, Outcome::Unread(_))).is_some() {
            self.roll_back(checkpoint, start);
        }
        let Some(content) = content else {
            if !stays {
                self.retyped(node.span.clone(), route, ", which cannot be `null`");
            }
            return Ok(node);
        };
        let is_bare = content.span.start == start;
        match content.outcome {
            Outcome::Unread(error) if is_bare => return Err(error),
            Outcome::Discarded(_) if stays => {
                self.roll_back(checkpoint, start);
                self.replace(node.span.clone(), "null");
            }
            Outcome::Discarded(_) => return Ok(Node { span: node.span, ..content }),
            _ if !stays && !is_bare => self.take_off_brackets(node.span.clone()),
            _ if stays && is_bare && slot == Slot::InSome => {
                self.guard_parentheses(node.span.clone())
            }
            _ => {}
        }
        Ok(Node { record: content.record, ..node })
    }

    /// The new shape has an `Option` or a newtype round the old one.
    pub(super) fn wrapped(&mut self, route: RouteId, inner: RouteId) -> Result<Node> {
        let is_option = matches!(self.plan().routes[route].kind, Kind::IntoOption(_));
        let takes_parentheses = !is_option || self.cursor().slot == Slot::InSome;
        let node = self.value(inner)?;
        if is_option && matches!(&self.text()[node.span.clone()], "null" | "None" | "") {
            self.retyped(node.span.clone(), route, ", which would take this for `None`");
        } else if takes_parentheses && !node.span.is_empty() {
            self.guard_parentheses(node.span.clone());
        }
        Ok(node)
    }

    pub(super) fn list(&mut self, item: RouteId) -> Result<Node> {
        let start = self.offset();
        let items = ItemsVisitor { handover: self.state().handover, routes: &[], rest: Some(item) };
        let nodes = self.0.deserialize_seq(items)?.0;
        Ok(self.drop_discarded(start, &nodes, 1))
    }

    pub(super) fn map(&mut self, key: RouteId, value: RouteId) -> Result<Node> {
        let start = self.offset();
        let items =
            ItemsVisitor { handover: self.state().handover, routes: &[key, value], rest: None };
        let nodes = self.0.deserialize_map(items)?.0;
        Ok(self.drop_discarded(start, &nodes, 2))
    }

    /// Each entry of the group at `start` is `width` of the `nodes`.
    fn drop_discarded(&mut self, start: usize, nodes: &[Node], width: usize) -> Node {
        let node = self.node(start);
        let is_discarded = |node: &Node| matches!(node.outcome, Outcome::Discarded(_));
        let entry =
            |it: &[Node]| (it[0].span.start..it[width - 1].span.end, it.iter().any(is_discarded));
        if nodes.iter().any(is_discarded) {
            self.drop_entries(node.span.clone(), nodes.chunks_exact(width).map(entry).collect());
        }
        node
    }

    /// With a `rest`, the old shape is a list.
    pub(super) fn tuple(
        &mut self,
        route: RouteId,
        routes: &[RouteId],
        rest: Option<RouteId>,
    ) -> Result<Node> {
        let start = self.offset();
        let items = ItemsVisitor { handover: self.state().handover, routes, rest };
        let nodes = match rest {
            Some(_) => self.0.deserialize_seq(items)?.0,
            None => self.0.deserialize_tuple(routes.len(), items)?.0,
        };
        let node = self.node(start);
        let last = nodes.last().map_or(start + 1, |last| last.span.end);
        let ends_in_rest = self.tokens(last..node.span.end - 1).next().is_some();
        if nodes.len() != routes.len() && !ends_in_rest {
            if rest.is_none() {
                return Err(Error::data(format!("expected {} items", routes.len())));
            }
            self.retyped(node.span.clone(), route, ", which has another length");
        }
        nodes.iter().for_each(|item| self.must_stay(item));
        Ok(node)
    }
}

/// Gives the whole part of a number, as far as an `i128` has it.
fn read_scalar<'de, D: Deserializer<'de>>(
    scalar: Scalar,
    text: D,
) -> Result<Option<i128>, D::Error> {
    fn integer<'de, T: Deserialize<'de> + TryInto<i128>, D: Deserializer<'de>>(
        text: D,
    ) -> Result<Option<i128>, D::Error> {
        T::deserialize(text).map(|number| number.try_into().ok())
    }
    match scalar {
        Scalar::I8 => integer::<i8, D>(text),
        Scalar::I16 => integer::<i16, D>(text),
        Scalar::I32 => integer::<i32, D>(text),
        Scalar::I64 | Scalar::Isize => integer::<i64, D>(text),
        Scalar::I128 => integer::<i128, D>(text),
        Scalar::U8 => integer::<u8, D>(text),
        Scalar::U16 => integer::<u16, D>(text),
        Scalar::U32 => integer::<u32, D>(text),
        Scalar::U64 | Scalar::Usize => integer::<u64, D>(text),
        Scalar::U128 => integer::<u128, D>(text),
        Scalar::F32 => f32::deserialize(text).map(|number| Some(number as i128)),
        Scalar::F64 => f64::deserialize(text).map(|number| Some(number as i128)),
        Scalar::Bool => bool::deserialize(text).map(|_| None),
        Scalar::Char => char::deserialize(text).map(|_| None),
        Scalar::String => text.deserialize_str(IgnoredAny).map(|_| None),
        Scalar::Bytes => text.deserialize_bytes(IgnoredAny).map(|_| None),
    }
}
