//! The visitor that stands for the old types. It only says which route each part has.

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use crate::schema::migration::plan::{Kind, Plan, Record, RouteId};
use crate::schema::model::Layout;

/// The route of the part that is read next, and its field. The reader's extension takes them.
pub(super) type Next = Cell<Option<(RouteId, Option<usize>)>>;

#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub next: &'a Next,
    pub plan: &'a Plan<'a>,
    pub route: RouteId,
    /// The struct or the variant whose fields come next.
    pub record: Option<&'a Record<'a>>,
    pub counts_hidden: bool,
}

/// The index of the old variant, if it is one. A schema tells no list from a set, and the reader
/// takes Rust's `{1, 2}` only for a type whose name ends so.
#[derive(Default)]
pub(super) struct ListOrSet(pub usize);

/// Gives `false` if the text leaves the part out.
struct Part<'a>(&'a Next, RouteId, Option<usize>);

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = bool;

    /// Any request would do: the extension answers it, once it has read the part.
    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<bool, D::Error> {
        self.0.set(Some((self.1, self.2)));
        let (read, left) = (reader.deserialize_unit(IgnoredAny), self.0.take());
        read.map(|_| left.is_none())
    }
}

impl<'a> Parts<'a> {
    /// The field, the item or the content at `index`. A map has a key and a value.
    fn part(self, index: usize) -> Part<'a> {
        let route = match (self.record, &self.plan.routes[self.route].kind) {
            (Some(record), _) => record.old.get(index).map(|field| field.route),
            (_, Kind::Tuple(items)) => items.get(index).copied(),
            (_, Kind::ListToTuple(items, rest)) => Some(*items.get(index).unwrap_or(rest)),
            (_, &(Kind::Option(only) | Kind::OutOfOption(only) | Kind::List(only))) => Some(only),
            (_, &Kind::Map(key, value)) => Some(if index == 0 { key } else { value }),
            _ => None,
        };
        Part(self.next, route.unwrap_or(self.plan.foreign), route.and(self.record).map(|_| index))
    }

    /// The indices of the parts that have a position.
    pub fn positions(self) -> impl Iterator<Item = usize> {
        let (fields, count) = match (self.record, &self.plan.routes[self.route].kind) {
            (Some(record), _) => (&record.old[..], record.old.len()),
            (_, Kind::Tuple(items)) => (&[][..], items.len()),
            _ => (&[][..], usize::MAX),
        };
        (0..count)
            .filter(move |&at| self.counts_hidden || fields.get(at).is_none_or(|it| !it.is_hidden))
    }
}

impl<'de> Visitor<'de> for Parts<'_> {
    type Value = ListOrSet;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.record {
            Some(record) => write!(f, "struct {}", record.path),
            None => write!(f, "`{}`", self.plan.routes[self.route].old),
        }
    }

    fn visit_unit<E>(self) -> Result<ListOrSet, E> {
        Ok(ListOrSet::default())
    }

    fn visit_none<E: de::Error>(self) -> Result<ListOrSet, E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<ListOrSet, D::Error> {
        self.part(0).deserialize(content).and(self.visit_unit())
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, field: D) -> Result<ListOrSet, D::Error> {
        self.visit_some(field)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<ListOrSet, A::Error> {
        for index in self.positions() {
            if items.next_element_seed(self.part(index))? != Some(true) && self.record.is_none() {
                break;
            }
        }
        self.visit_unit()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<ListOrSet, A::Error> {
        let Some(record) = self.record else {
            while entries.next_entry_seed(self.part(0), self.part(1))?.is_some() {}
            return self.visit_unit();
        };
        let mut is_given = vec![false; record.old.len()];
        while let Some(label) = entries.next_key_seed(PhantomData::<String>)? {
            let field = record.field_called(&label);
            if field.is_some_and(|field| std::mem::replace(&mut is_given[field], true)) {
                return Err(de::Error::custom(format_args!("duplicate field `{label}`")));
            }
            entries.next_value_seed(self.part(field.unwrap_or(usize::MAX)))?;
        }
        self.visit_unit()
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<ListOrSet, A::Error> {
        let Kind::Enum(variants) = &self.plan.routes[self.route].kind else {
            return Err(de::Error::invalid_type(de::Unexpected::Enum, &self));
        };
        let (name, access) = access.variant_seed(PhantomData::<String>)?;
        let unknown = || de::Error::unknown_variant(&name, variants.spellings);
        let index = variants.find(&name).ok_or_else(unknown)?;
        let record = &self.plan.records[variants.variants[index].1];
        let fields = Parts { record: Some(record), ..self };
        match (record.layouts.0, fields.positions().count()) {
            (Layout::Unit | Layout::Hidden, _) => access.unit_variant()?,
            (Layout::Newtype, 1) => access.newtype_variant_seed(fields.part(0)).map(drop)?,
            (Layout::Newtype | Layout::Tuple, len) => {
                access.tuple_variant(len, fields).map(drop)?
            }
            (Layout::Named, _) => access.struct_variant(record.labels, fields).map(drop)?,
        }
        Ok(ListOrSet(index))
    }
}
