//! Where a changed type can be: inside which shapes, and inside which text of a hidden shape.

use super::{Absence, EnumRoute, Kind, Plan, Record, RouteId};
use crate::schema::model::{Layout, Scalar, Tagging};
use crate::spelling::folded;
use crate::value::Value;

impl Plan<'_> {
    /// Sets `may_change` of every route.
    pub(super) fn mark_changes(&mut self) {
        let mut holders = vec![Vec::new(); self.routes.len()];
        let (mut pending, mut hidden, mut changed) =
            (Vec::new(), Vec::new(), (Vec::new(), Vec::new()));
        for (id, route) in self.routes.iter().enumerate().filter(|(_, it)| it.new.is_some()) {
            self.parts(id).into_iter().for_each(|part| holders[part].push(id));
            let is_changed = match &route.kind {
                &(Kind::Struct(record) | Kind::Flattened(record)) => {
                    let is_changed = self.is_changed(&self.records[record]);
                    changed.0.extend(is_changed.then_some(record));
                    is_changed
                }
                Kind::Enum(it) => {
                    let is_changed =
                        (0..it.variants.len()).any(|at| self.is_changed_variant(it, at));
                    changed.1.extend(is_changed.then_some(id));
                    let is_tagged = it.old.tagging != Tagging::External;
                    let hides = it.old.variants.iter().any(|it| it.fields.layout == Layout::Hidden);
                    hidden.extend((is_tagged && (hides || !it.is_learnt)).then_some(id));
                    is_changed
                }
                Kind::Untagged(it) => {
                    // Even a wider variant may take the text of a later one.
                    let [old, new] = self.schemas();
                    let differs = |(at, variant): (usize, &(Option<usize>, _))| {
                        let shapes = || [&it.old[at].shape, &it.new[at].shape];
                        variant.0 != Some(at)
                            || self.routes[id].new.is_some()
                                && at + 1 < it.old.len()
                                && !new.changes_between(old, shapes()).is_empty()
                    };
                    it.variants.iter().enumerate().any(differs)
                }
                Kind::Hidden(_) => {
                    hidden.push(id);
                    false
                }
                _ => self.is_retyped(id, 0),
            };
            pending.extend(is_changed.then_some(id));
        }
        if !(changed.0.is_empty() && changed.1.is_empty()) {
            pending.extend(hidden);
        }
        self.changed = changed;
        self.routes.iter_mut().for_each(|route| route.may_change = false);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut self.routes[id].may_change, true) {
                pending.append(&mut holders[id]);
            }
        }
    }

    fn parts(&self, id: RouteId) -> Vec<RouteId> {
        let fields = |record: usize| self.records[record].old.iter().map(|field| field.route);
        match &self.routes[id].kind {
            &(Kind::Option(part) | Kind::List(part) | Kind::IntoOption(part)) => vec![part],
            Kind::Tuple(parts) => parts.clone(),
            &Kind::Map(key, value) => vec![key, value],
            &(Kind::Struct(record) | Kind::Flattened(record)) => fields(record).collect(),
            Kind::Enum(it) => it.variants.iter().flat_map(|variant| fields(variant.1)).collect(),
            Kind::Untagged(it) => it.variants.iter().map(|variant| variant.1).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the shape itself has changed, and not merely a struct or an enum that it names.
    fn is_retyped(&self, id: RouteId, depth: usize) -> bool {
        // A transparent type may hold itself.
        const DEEPEST: usize = 8;
        match self.routes[id].kind {
            Kind::Scalar(old, new) => !old.widens_to(new),
            Kind::Option(_) | Kind::List(_) | Kind::Tuple(..) | Kind::Map(..) => {
                depth < DEEPEST
                    && self.parts(id).iter().any(|&part| self.is_retyped(part, depth + 1))
            }
            Kind::IntoOption(inner) => depth < DEEPEST && self.is_retyped(inner, depth + 1),
            Kind::ListToTuple(..) | Kind::IntoNewtype(_) | Kind::Incompatible(_) => true,
            Kind::OutOfOption(_) | Kind::OutOfNewtype(_) => true,
            _ => false,
        }
    }

    fn retypes(&self, record: &Record) -> bool {
        record.old.iter().any(|field| self.is_retyped(field.route, 0))
    }

    fn is_changed(&self, record: &Record) -> bool {
        record.changes || self.retypes(record)
    }

    fn is_changed_variant(&self, route: &EnumRoute, index: usize) -> bool {
        route.loses_name(index) || self.is_changed(&self.records[route.variants[index].1])
    }

    pub fn changes_any_type(&self) -> bool {
        !(self.changed.0.is_empty() && self.changed.1.is_empty())
    }

    /// A changed struct or variant that serde could read from some part of `value`, which it has
    /// buffered. There a struct is a list of its fields, or a map of them.
    pub fn suspect_in(&self, value: &Value) -> Option<&str> {
        self.suspect_of(value).or_else(|| match value {
            Value::Array(items) | Value::Variant(_, items) => {
                items.iter().find_map(|item| self.suspect_in(item))
            }
            Value::Map(entries) => entries
                .iter()
                .find_map(|(key, value)| self.suspect_in(key).or_else(|| self.suspect_in(value))),
            Value::StructVariant(_, fields) => fields.iter().find_map(|it| self.suspect_in(&it.1)),
            Value::Some(inner) => self.suspect_in(inner),
            _ => None,
        })
    }

    fn suspect_of(&self, value: &Value) -> Option<&str> {
        let structs = self.changed.0.iter().map(|&id| &self.records[id]);
        let variants = self.changed.1.iter().flat_map(|&id| {
            let Kind::Enum(route) = &self.routes[id].kind else { return None };
            let name = match value {
                Value::String(name) | Value::Variant(name, _) | Value::StructVariant(name, _) => {
                    name
                }
                _ => return None,
            };
            let is_named = |it: &String| folded(it).eq(folded(name));
            let index = route.old.variants.iter().position(|it| it.names.iter().any(is_named))?;
            let record = &self.records[route.variants[index].1];
            let is_affected = match value {
                _ if route.loses_name(index) => true,
                Value::StructVariant(..) => self.could_be(value, record),
                _ => self.is_changed(record),
            };
            is_affected.then_some(record)
        });
        let mut suspects = structs.filter(|record| self.could_be(value, record)).chain(variants);
        suspects.next().map(|record| &*record.path)
    }

    /// Whether `value` could be the fields of `record`, in a form that has to change.
    fn could_be(&self, value: &Value, record: &Record) -> bool {
        let is_affected = self.retypes(record) || record.layouts.0 != record.layouts.1;
        let labels: Vec<&str> = match value {
            _ if record.layouts.0 == Layout::Newtype => {
                return self.fits(value, record.old[0].route);
            }
            Value::Null => return record.old.is_empty(),
            Value::Array(items) | Value::Variant(_, items) => {
                let Some((given, absent)) = record.old.split_at_checked(items.len()) else {
                    return false;
                };
                return (is_affected || record.moves_positions() || record.needs_values())
                    && (!items.is_empty() || record.needs_values())
                    && absent.iter().all(|field| field.may_be_absent)
                    && items.iter().zip(given).all(|(item, field)| self.fits(item, field.route));
            }
            _ if record.layouts.0 != Layout::Named => return false,
            Value::Map(entries) => entries.iter().filter_map(|entry| entry.0.as_str()).collect(),
            Value::StructVariant(_, fields) => fields.iter().map(|field| &*field.0).collect(),
            _ => return false,
        };
        let label_of = |at: usize| record.old[at].names.iter().find(|it| labels.contains(&&***it));
        let old = || 0..record.old.len();
        let lacks_value = record.new.iter().any(|field| {
            field.absence != Absence::Harmless && field.source.and_then(label_of).is_none()
        });
        let loses = |at| label_of(at).is_some_and(|label| record.loses_label(at, label));
        old().all(|at| record.old[at].may_be_absent || label_of(at).is_some())
            && (labels.is_empty() || old().any(|at| label_of(at).is_some()))
            && (is_affected || lacks_value || old().any(loses))
    }

    fn fits(&self, value: &Value, route: RouteId) -> bool {
        let route = match self.routes[route].kind {
            Kind::Option(_) if value.is_null() => return true,
            Kind::Option(inner) => inner,
            _ => route,
        };
        match (&self.routes[route].kind, value) {
            (Kind::Scalar(Scalar::Bytes, _), _) => true,
            (Kind::Scalar(scalar, _), Value::Number(_)) => scalar.is_number(),
            (Kind::Scalar(scalar, _), Value::Bool(_)) => *scalar == Scalar::Bool,
            (Kind::Scalar(scalar, _), Value::String(_)) => {
                !scalar.is_number() && *scalar != Scalar::Bool
            }
            (Kind::Scalar(..), _) => false,
            (Kind::List(_) | Kind::Tuple(..), _) => matches!(value, Value::Array(_)),
            _ => true,
        }
    }
}
