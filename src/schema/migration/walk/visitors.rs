//! The visitors that stand for the old types. They only pass each part on to the walk.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::{Handover, Node};
use crate::schema::migration::plan::{EnumRoute, Plan, Record, RouteId};
use crate::schema::model::Layout;

/// Reads one part. Gives `None` if the text leaves it out.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub handover: &'a Handover<'a>,
    pub route: RouteId,
    pub place: Option<&'a str>,
}

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = Option<Node>;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<Option<Node>, D::Error> {
        self.handover.wanted.set(Some((self.route, self.place)));
        let read = reader.deserialize_unit(IgnoredAny);
        self.handover.wanted.set(None);
        read.map(|_| self.handover.found.take())
    }
}

impl<'de> Visitor<'de> for Part<'_> {
    type Value = Option<Node>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an option")
    }

    fn visit_none<E>(self) -> Result<Option<Node>, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, reader: D) -> Result<Option<Node>, D::Error> {
        self.deserialize(reader)
    }
}

/// The items of a list, or the keys and values of a map in turn. A schema tells no list from a set,
/// and the reader takes Rust's `{1, 2}` only for a type whose name ends so.
pub(super) struct ListOrSet(pub Vec<Node>);

pub(super) struct ItemsVisitor<'a, 'r> {
    pub handover: &'a Handover<'a>,
    /// Those of the first items, or of a map's keys and values.
    pub routes: &'r [RouteId],
    /// That of any further items.
    pub rest: Option<RouteId>,
}

impl<'de> Visitor<'de> for ItemsVisitor<'_, '_> {
    type Value = ListOrSet;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.routes.is_empty() { "a list" } else { "a tuple or a map" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<ListOrSet, A::Error> {
        let mut nodes = Vec::new();
        while let Some(route) = self.routes.get(nodes.len()).copied().or(self.rest) {
            match items.next_element_seed(Part { handover: self.handover, route, place: None })? {
                Some(Some(node)) => nodes.push(node),
                _ => break,
            }
        }
        Ok(ListOrSet(nodes))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<ListOrSet, A::Error> {
        let part =
            |at: usize| Part { handover: self.handover, route: self.routes[at], place: None };
        let mut nodes = Vec::new();
        while let Some(key) = entries.next_key_seed(part(0))? {
            if let (Some(key), Some(value)) = (key, entries.next_value_seed(part(1))?) {
                nodes.extend([key, value]);
            }
        }
        Ok(ListOrSet(nodes))
    }
}

/// A value of a record, and the old field that it is for. A key that the type ignores has none.
pub(super) type Given = (Option<usize>, Node);

#[derive(Clone, Copy)]
pub(super) struct FieldsVisitor<'a> {
    pub handover: &'a Handover<'a>,
    pub plan: &'a Plan<'a>,
    pub record: &'a Record<'a>,
    pub counts_hidden: bool,
}

impl<'a> FieldsVisitor<'a> {
    fn part(&self, field: usize) -> Part<'a> {
        let field = &self.record.old[field];
        Part { handover: self.handover, route: field.route, place: Some(&field.path) }
    }

    pub fn positional(&self) -> impl Iterator<Item = usize> {
        (0..self.record.old.len())
            .filter(|&it| self.counts_hidden || !self.record.old[it].is_hidden)
    }
}

impl<'de> Visitor<'de> for FieldsVisitor<'_> {
    type Value = Vec<Given>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "struct {}", self.record.path)
    }

    fn visit_unit<E>(self) -> Result<Vec<Given>, E> {
        Ok(Vec::new())
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, field: D) -> Result<Vec<Given>, D::Error> {
        Ok(Vec::from_iter(self.part(0).deserialize(field)?.map(|node| (Some(0), node))))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Vec<Given>, A::Error> {
        let mut given = Vec::new();
        for field in self.positional() {
            let node = fields.next_element_seed(self.part(field))?.flatten();
            given.extend(node.map(|node| (Some(field), node)));
        }
        Ok(given)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Vec<Given>, A::Error> {
        let (record, mut given) = (self.record, Vec::<Given>::new());
        let mut is_given = vec![false; record.old.len()];
        while let Some(label) = fields.next_key_seed(Name)? {
            let field = record.field_called(&label);
            if field.is_some_and(|field| std::mem::replace(&mut is_given[field], true)) {
                return Err(de::Error::custom(format_args!("duplicate field `{label}`")));
            }
            let other = Part { handover: self.handover, route: self.plan.foreign, place: None };
            let node = fields.next_value_seed(field.map_or(other, |field| self.part(field)))?;
            given.extend(node.map(|node| (field, node)));
        }
        Ok(given)
    }
}

pub(super) struct VariantVisitor<'a> {
    pub handover: &'a Handover<'a>,
    pub plan: &'a Plan<'a>,
    pub route: &'a EnumRoute<'a>,
    pub counts_hidden: bool,
}

impl<'de> Visitor<'de> for VariantVisitor<'_> {
    /// The old variant, and its values.
    type Value = (usize, Vec<Given>);

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "enum {}", self.route.names.0)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Self::Value, A::Error> {
        let VariantVisitor { handover, plan, route, counts_hidden } = self;
        let (name, access) = access.variant_seed(Name)?;
        let unknown = || de::Error::unknown_variant(&name, route.spellings);
        let index = route.find_exactly(&name).ok_or_else(unknown)?;
        let record = &plan.records[route.variants[index].1];
        let fields = FieldsVisitor { handover, plan, record, counts_hidden };
        let given = match (record.layouts.0, fields.positional().count()) {
            (Layout::Unit | Layout::Hidden, _) => access.unit_variant().map(|()| Vec::new())?,
            (Layout::Newtype, 1) => {
                let node = access.newtype_variant_seed(fields.part(0))?;
                Vec::from_iter(node.map(|node| (Some(0), node)))
            }
            (Layout::Newtype | Layout::Tuple, len) => access.tuple_variant(len, fields)?,
            (Layout::Named, _) => access.struct_variant(record.labels, fields)?,
        };
        Ok((index, given))
    }
}

/// A label or the name of a variant.
struct Name;

impl<'de> DeserializeSeed<'de> for Name {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<String, D::Error> {
        de::Deserialize::deserialize(reader)
    }
}
