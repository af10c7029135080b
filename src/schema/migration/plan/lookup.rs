//! Finds the field that a label names, where the reader does not come by.

use super::{Fate, Kind, Plan, RecordId, RouteId};
use crate::schema::model::Layout;

/// Where a label is looked for.
#[derive(Clone, Copy)]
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
    /// Where `label` leads, in whichever of the structs and variants of `scope` have it.
    pub fn look_up(&self, scope: Scope, label: &str) -> Lookup {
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
                Kind::Struct(id) | Kind::Flattened(id) | Kind::OutOfNewtype(id) => records.push(id),
                Kind::Enum(ref it) => records.extend(it.variants.iter().map(|variant| variant.1)),
                Kind::Map(key, value) if !self.routes[key].may_change => {
                    found = self.agree(found, Lookup::Field(label.to_owned(), value));
                }
                Kind::Map(..) | Kind::Incompatible(_) => return Lookup::Unclear,
                _ => {}
            }
        }
    }

    /// A newtype and an inline struct pass the label on, to a route that joins `inner`.
    fn in_record(&self, id: RecordId, label: &str, inner: &mut Vec<RouteId>) -> Lookup {
        let record = &self.records[id];
        let field = match (record.layouts, record.field_called(label)) {
            (_, Some(field)) => field,
            ((Layout::Newtype, Layout::Newtype), _) => {
                inner.push(record.old[0].route);
                return Lookup::Unknown;
            }
            ((Layout::Newtype, _), _) => return Lookup::Unclear,
            (_, None) => {
                inner.extend(record.inline.map(|field| record.old[field].route));
                return Lookup::Unknown;
            }
        };
        let route = record.old[field].route;
        match record.old[field].fate {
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
