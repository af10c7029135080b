//! Finds the field that a label names, where the reader does not come by.

use super::{Fate, Kind, Plan, RecordId, RouteId};
use crate::cst::{self, Item};
use crate::de::index_of;
use crate::schema::migration::arrange::name_text;
use crate::schema::model::{Layout, Tagging};
use crate::spelling;

/// Where a label is looked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::schema::migration) struct Scope {
    pub route: RouteId,
    /// The variant, if the text tells.
    pub record: Option<RecordId>,
    /// Whether a label names a field of each item of a list.
    pub enters_lists: bool,
}

#[derive(PartialEq)]
pub(in crate::schema::migration) enum Lookup {
    /// The label as it must be now, and the route of the field's value.
    Field(String, RouteId),
    Discarded(RouteId),
    Lost(RecordId, usize),
    /// The schema has no such field, or does not show it.
    Unknown,
    /// It may be one of several, which have not changed alike. Or it has no name now.
    Unclear,
}

impl Plan<'_> {
    /// Dots lead inside, unless the label is quoted.
    pub fn follow(&self, mut scope: Scope, typed: Item) -> Lookup {
        let name = typed.string().unwrap_or_default();
        let is_quoted = typed.kind() == cst::Kind::Quoted;
        let old: Vec<&str> = if is_quoted { vec![&name] } else { name.split('.').collect() };
        let mut new = Vec::new();
        for (index, label) in old.iter().enumerate() {
            match self.look_up(scope, label) {
                Lookup::Field(label, route) => {
                    new.push(label);
                    scope = Scope { route, record: None, ..scope };
                }
                // The content of an adjacently tagged variant has that variant's fields.
                Lookup::Unknown if index + 1 < old.len() && self.is_content(scope.route, label) => {
                    new.push((*label).to_owned());
                }
                Lookup::Unknown if new != old[..index] => return Lookup::Unclear,
                Lookup::Discarded(_) if index + 1 < old.len() => {
                    return Lookup::Discarded(self.foreign);
                }
                other => return other,
            }
        }
        let text = match &new[..] {
            _ if new == old => typed.text().to_owned(),
            [only] => name_text(only, is_quoted),
            _ if new.iter().all(|label| spelling::is_word(label) || index_of(label).is_some()) => {
                new.join(".")
            }
            _ => return Lookup::Unclear,
        };
        Lookup::Field(text, scope.route)
    }

    fn is_content(&self, route: RouteId, label: &str) -> bool {
        matches!(&self.routes[route].kind, Kind::Enum(of)
            if matches!(&of.old.tagging, Tagging::Adjacent { content, .. } if of.is_learnt && content == label))
    }

    /// Where `label` leads, in whichever of the structs and variants of `scope` have it.
    fn look_up(&self, scope: Scope, label: &str) -> Lookup {
        let mut routes = Vec::from_iter(scope.record.is_none().then_some(scope.route));
        let (mut records, mut seen) = (Vec::from_iter(scope.record), Vec::new());
        let mut found = Lookup::Unknown;
        loop {
            while let Some(id) = records.pop() {
                found = self.agree(found, self.in_record(id, label, &mut routes));
            }
            let Some(route) = routes.pop() else { return found };
            if seen.contains(&route) {
                continue;
            }
            seen.push(route);
            match self.routes[route].kind {
                Kind::Option(inner) | Kind::OutOfOption(inner) => routes.push(inner),
                Kind::IntoOption(inner) | Kind::IntoNewtype(inner) => routes.push(inner),
                Kind::List(item) if scope.enters_lists => routes.push(item),
                Kind::List(item) | Kind::ListToTuple(_, item) if index_of(label).is_some() => {
                    found = self.agree(found, self.item(route, item, label));
                }
                Kind::Tuple(ref items) => {
                    let item = index_of(label).and_then(|index| items.get(index));
                    found = item
                        .into_iter()
                        .fold(found, |found, &it| self.agree(found, self.item(route, it, label)));
                }
                Kind::Struct(id) | Kind::Flattened(id) | Kind::OutOfNewtype(id) => records.push(id),
                Kind::Enum(ref it) => records.extend(it.variants.iter().map(|variant| variant.1)),
                Kind::Untagged(ref it) => {
                    routes.extend(it.variants.iter().map(|variant| variant.1))
                }
                Kind::Map(key, value) if !self.routes[key].may_change => {
                    found = self.agree(found, Lookup::Field(label.to_owned(), value));
                }
                Kind::Map(..) | Kind::Incompatible(_) => return Lookup::Unclear,
                _ => {}
            }
        }
    }

    /// An item's index changes if one before it is dropped.
    fn item(&self, list: RouteId, item: RouteId, label: &str) -> Lookup {
        let discards = |route: &super::Route| match &route.kind {
            Kind::Enum(it) => it.variants.iter().any(|variant| variant.0 == Fate::Discarded),
            _ => false,
        };
        match &self.routes[list].kind {
            _ if self.routes[item].may_change && self.routes.iter().any(discards) => {
                Lookup::Unclear
            }
            Kind::ListToTuple(items, _) => {
                let item = index_of(label).and_then(|index| items.get(index));
                item.map_or(Lookup::Unclear, |&item| Lookup::Field(label.to_owned(), item))
            }
            _ => Lookup::Field(label.to_owned(), item),
        }
    }

    /// A newtype and an inline struct pass the label on, to a route that joins `inner`.
    fn in_record(&self, id: RecordId, label: &str, inner: &mut Vec<RouteId>) -> Lookup {
        let record = &self.records[id];
        let is_unnamed =
            |&index: &usize| record.layouts.0 == Layout::Tuple && index < record.old.len();
        let field = record.field_called(label).or(index_of(label).filter(is_unnamed));
        let field = match (record.layouts, field) {
            ((Layout::Newtype, Layout::Newtype), _) => {
                inner.push(record.old[0].route);
                return Lookup::Unknown;
            }
            ((Layout::Newtype, _), _) => return Lookup::Unclear,
            (_, Some(field)) => field,
            (_, None) => {
                inner.extend(record.inline.map(|field| record.old[field].route));
                return Lookup::Unknown;
            }
        };
        let route = record.old[field].route;
        match record.old[field].fate {
            Fate::Kept(new) if record.layouts == (Layout::Tuple, Layout::Tuple) => {
                Lookup::Field(new.to_string(), route)
            }
            Fate::Kept(_) if record.layouts.1 != Layout::Named => Lookup::Unclear,
            Fate::Kept(new) if record.loses_label(field, label) => {
                Lookup::Field(record.new[new].label.clone(), route)
            }
            Fate::Kept(_) => Lookup::Field(label.to_owned(), route),
            Fate::Discarded => Lookup::Discarded(route),
            Fate::Lost | Fate::Unsure(_) => Lookup::Lost(id, field),
        }
    }

    fn agree(&self, a: Lookup, b: Lookup) -> Lookup {
        match (a, b) {
            (Lookup::Unknown, only) | (only, Lookup::Unknown) => only,
            (a, b) if a == b => a,
            (Lookup::Field(a, first), Lookup::Field(b, second))
                if a == b && !self.routes[first].may_change && !self.routes[second].may_change =>
            {
                Lookup::Field(a, self.foreign)
            }
            _ => Lookup::Unclear,
        }
    }
}
