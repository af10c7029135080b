//! Pairs the shapes of two schemas: for each place, what must be done to its text.

mod fates;
mod fields;
mod lookup;
mod suspects;
mod variants;

use std::collections::{BTreeSet, HashMap};

pub(super) use self::fates::Fate;
use self::fates::Spellings;
pub(super) use self::fields::{Absence, Record};
pub(super) use self::lookup::{Lookup, Scope};
pub(super) use self::variants::{EnumRoute, UntaggedRoute};
use super::notation::{self, Notation};
use super::rules::{Action, Rule, Rules};
use crate::de::Owner;
use crate::error::{Error, Quote, Result};
use crate::interned;
use crate::schema::model::{Definition, Hiding, Scalar, Schema, Shape};
use crate::schema::names::{is_same_hidden, is_unnamed, serde_name, unnumbered};
use crate::schema::successors;

pub(super) type RouteId = usize;
pub(super) type RecordId = usize;

pub(super) struct Plan<'m> {
    old: &'m Schema,
    new: &'m Schema,
    pub rules: &'m Rules,
    pub notation: &'m Notation,
    pub root: RouteId,
    /// The route for text that is only passed over.
    pub foreign: RouteId,
    pub routes: Vec<Route<'m>>,
    pub records: Vec<Record<'m>>,
    /// The JSON for the text of each `fill` and its shape, where that can be told.
    pub json_fills: HashMap<(&'m str, &'m Shape), String>,
    known: HashMap<(&'m Shape, Option<&'m Shape>, Typing), RouteId>,
    /// That of the routes which are being added.
    typing: Typing,
    /// How many of the routes have their kind.
    finished: usize,
    /// For each rule, whether its path has been met.
    is_used: Vec<bool>,
    paths: BTreeSet<String>,
    faults: Vec<Error>,
    /// The records and enums whose text may have to change, wherever they stand.
    changed: (Vec<RecordId>, Vec<RouteId>),
}

/// The way from an old shape to a new one.
pub(super) struct Route<'m> {
    pub old: &'m Shape,
    /// `None` for text that is dropped or left, and is read only to find its end.
    pub new: Option<&'m Shape>,
    pub kind: Kind<'m>,
    /// Whether a type that has changed can be inside.
    pub may_change: bool,
    /// Whether the old shape can be written as nothing.
    pub is_empty: bool,
    /// The index of the read hook for its type.
    pub hook: Option<usize>,
    pub typing: Typing,
}

/// How the text of a route comes to its type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Typing {
    Direct,
    /// In an internally tagged enum: the whole language, but no hooks or settings.
    Learnt,
    /// Under `flatten` and in an untagged enum, where the text has to describe itself.
    Untyped,
}

pub(super) enum Kind<'m> {
    Scalar(Scalar, Scalar),
    Unit,
    Option(RouteId),
    List(RouteId),
    Tuple(Vec<RouteId>),
    /// The last route reads the items that the tuple has no room for.
    ListToTuple(Vec<RouteId>, RouteId),
    Map(RouteId, RouteId),
    Struct(RecordId),
    Flattened(RecordId),
    Enum(EnumRoute<'m>),
    Untagged(UntaggedRoute<'m>),
    /// Serde hides the shape, so any type may be inside.
    Hidden(Hiding),
    /// No type of the schema is inside.
    Foreign,
    IntoOption(RouteId),
    IntoNewtype(RouteId),
    OutOfOption(RouteId),
    /// The record reads the newtype, and its one field's route leads to the new shape.
    OutOfNewtype(RecordId),
    /// Only a person can tell. The route reads the old text.
    Incompatible(RouteId),
}

impl<'m> Plan<'m> {
    pub fn new(
        old: &'m Schema,
        new: &'m Schema,
        rules: &'m Rules,
        notation: &'m Notation,
    ) -> Result<Self> {
        let mut plan = Plan {
            old,
            new,
            rules,
            notation,
            root: 0,
            foreign: 0,
            routes: Vec::new(),
            records: Vec::new(),
            json_fills: HashMap::new(),
            known: HashMap::new(),
            typing: Typing::Direct,
            finished: 0,
            is_used: vec![false; rules.list.len()],
            paths: BTreeSet::new(),
            faults: Vec::new(),
            changed: Default::default(),
        };
        plan.foreign = plan.route(&Shape::Unknown, None);
        plan.root = plan.route_between(&old.root, &new.root);
        if let Some(fault) = plan.faults.first() {
            return Err(fault.clone());
        }
        let names_nothing = |(rule, is_used): &(&Rule, &bool)| match rule.action {
            Action::Leave => {
                let is_type = rule.path.is_empty() || old.types.contains_key(&rule.path);
                !is_type && !rule.path.starts_with('$') && !plan.paths.contains(&rule.path)
            }
            Action::Exemplar(_) => plan.routes_of(Some(&rule.path)).next().is_none(),
            _ => !**is_used,
        };
        if let Some((rule, _)) = rules.list.iter().zip(&plan.is_used).find(names_nothing) {
            let (verb, path) = (rule.action.verb(), Quote(&rule.path));
            let side = if let Action::Fill(_) = rule.action { "new" } else { "old" };
            let error = Error::data(format!("cannot {verb} {path}: the {side} schema lacks it"));
            let paths: Vec<&str> = plan.paths.iter().map(String::as_str).collect();
            return Err(error.choices("paths", &rule.path, &paths));
        }
        Ok(plan)
    }

    pub fn route_between(&mut self, old: &'m Shape, new: &'m Shape) -> RouteId {
        let route = self.route(old, Some(new));
        self.finish();
        route
    }

    /// The route that ends at `new`, which need not be the root.
    pub fn route_to(&mut self, new: &'m Shape) -> Result<RouteId> {
        let route = self.route_back_from(new)?;
        self.finish();
        Ok(route)
    }

    fn route_back_from(&mut self, new: &'m Shape) -> Result<RouteId> {
        if *new == self.new.root {
            return Ok(self.root);
        }
        let kind = match new {
            Shape::Named(name) => return self.route_into(new, name),
            Shape::Option(inner) => Kind::Option(self.route_back_from(inner)?),
            Shape::List(item) => Kind::List(self.route_back_from(item)?),
            Shape::Map(key, value) => {
                Kind::Map(self.route_back_from(key)?, self.route_back_from(value)?)
            }
            Shape::Tuple(items) => {
                let routes = items.iter().map(|item| self.route_back_from(item));
                Kind::Tuple(routes.collect::<Result<_>>()?)
            }
            _ => return Ok(self.route(new, Some(new))),
        };
        self.finish();
        self.push_route(new, Some(new), kind);
        self.finished += 1;
        Ok(self.routes.len() - 1)
    }

    fn route_into(&mut self, new: &'m Shape, name: &str) -> Result<RouteId> {
        let leading_there = self
            .routes
            .iter()
            .filter(|it| it.new == Some(new) && matches!(it.old, Shape::Named(_)));
        let mut olds = Vec::from_iter(leading_there.map(|route| route.old));
        olds.sort_by_key(|old| (name_of(old) != name, name_of(old)));
        olds.dedup();
        match olds[..] {
            [old] => Ok(self.route(old, Some(new))),
            [old, ..] if name_of(old) == name => Ok(self.route(old, Some(new))),
            // It has moved to another place of the root type, or it is new.
            [] if self.old.types.contains_key(name) => Ok(self.route(new, Some(new))),
            [] => Ok(self.foreign),
            _ => Err(Error::data(format!("several old types have become {}", Quote(name)))),
        }
    }

    /// The routes of the old type or field at `path`, or else all that lead to a new shape.
    pub fn routes_of(&self, path: Option<&str>) -> impl Iterator<Item = RouteId> {
        let fields = self.records.iter().flat_map(|record| &record.old);
        let of_fields =
            Vec::from_iter(fields.filter(|it| Some(&*it.path) == path).map(|it| it.route));
        (0..self.routes.len()).filter(move |id| {
            let Route { old, new, typing, .. } = self.routes[*id];
            let is_named = |path| name_of(old) == path && !name_of(new.unwrap_or(old)).is_empty();
            new.is_some()
                && (path.is_some() || typing != Typing::Untyped)
                && *old != Shape::Unknown
                && (path.is_none_or(is_named) || of_fields.contains(id))
        })
    }

    /// Each path that is filled, with its text and its shape.
    pub fn fills(&self) -> impl Iterator<Item = (String, &'m str, &'m Shape)> {
        self.records.iter().flat_map(|record| {
            record.new.iter().filter_map(|field| match field.absence {
                Absence::Filled(text) => Some((record.path_of(&field.label), text, field.shape)),
                _ => None,
            })
        })
    }

    /// Only queues a new route, since types may nest without end.
    fn route(&mut self, old: &'m Shape, new: Option<&'m Shape>) -> RouteId {
        let id = *self.known.entry((old, new, self.typing)).or_insert(self.routes.len());
        if id == self.routes.len() {
            self.push_route(old, new, Kind::Foreign);
        }
        id
    }

    fn push_route(&mut self, old: &'m Shape, new: Option<&'m Shape>, kind: Kind<'m>) {
        let (is_empty, hook) = (is_empty(self.old, old), self.settings().hook(new.unwrap_or(old)));
        let typing = self.typing;
        self.routes.push(Route { old, new, kind, may_change: false, is_empty, hook, typing });
    }

    pub fn schemas(&self) -> [&'m Schema; 2] {
        [self.old, self.new]
    }

    /// Those that reach the routes which are being added.
    fn settings(&self) -> &'m Notation {
        if self.typing == Typing::Direct { self.notation } else { &notation::NONE }
    }

    /// Runs `work` for routes that are read so, or with yet less of their types.
    fn within<T>(&mut self, typing: Typing, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.typing;
        self.typing = outer.max(typing);
        let result = work(self);
        self.typing = outer;
        result
    }

    fn finish(&mut self) {
        while let Some(&Route { old, new, typing, .. }) = self.routes.get(self.finished) {
            let id = self.finished;
            self.routes[id].kind = self.within(typing, |plan| plan.kind(old, new));
            self.finished += 1;
        }
        self.mark_changes();
    }

    fn kind(&mut self, old: &'m Shape, new: Option<&'m Shape>) -> Kind<'m> {
        let schemas @ [old_schema, new_schema] = [self.old, new.map_or(self.old, |_| self.new)];
        let (was, is) = (old_schema.plain(old), new_schema.plain(new.unwrap_or(old)));
        let (was_defined, is_defined) = (old_schema.definition(was), new_schema.definition(is));
        let to = |shape: &'m Shape| new.map(|_| shape);
        if let (Some(was), Some(is)) = (old_schema.scalar(was), new_schema.scalar(is)) {
            if was.is_like(is) {
                return Kind::Scalar(was, is);
            }
        }
        let (was_name, is_name) = (name_of(was), name_of(is));
        let (was_inner, is_inner) =
            (old_schema.newtype_content(was), new_schema.newtype_content(is));
        let is_renamed = was_name != is_name;
        match (was, is, was_defined, is_defined) {
            (Shape::Unknown, ..) => Kind::Foreign,
            // These read whatever comes as plain data.
            (.., Some(Definition::Hidden(Hiding::Any)), _)
                if unnumbered(was_name) == "Value" && unnumbered(is_name) == "Value" =>
            {
                Kind::Foreign
            }
            _ if !is_renamed && was_name.starts_with('$') => Kind::Foreign,
            (Shape::Unit, Shape::Unit, ..) => Kind::Unit,
            (Shape::Option(was), Shape::Option(is), ..) => Kind::Option(self.route(was, to(is))),
            (Shape::List(was), Shape::List(is), ..) => Kind::List(self.route(was, to(is))),
            (Shape::Map(was_key, was), Shape::Map(is_key, is), ..) => {
                match successors::is_inverted(schemas, [was_key, was], [is_key, is]) {
                    true => Kind::Incompatible(self.route(old, None)),
                    false => Kind::Map(self.route(was_key, to(is_key)), self.route(was, to(is))),
                }
            }
            (Shape::Tuple(was), Shape::Tuple(is), ..) if was.len() == is.len() => {
                let (successors, has_moved) = successors::of_tuple(schemas, was, is);
                let routes =
                    was.iter().zip(successors).map(|(was, at)| self.route(was, to(&is[at])));
                // The types in it are paired in any case, as a file may hold one of them alone.
                let kind = Kind::Tuple(routes.collect());
                if has_moved { Kind::Incompatible(self.route(old, None)) } else { kind }
            }
            (Shape::Tuple(was), Shape::List(is), ..) => {
                Kind::Tuple(was.iter().map(|was| self.route(was, to(is))).collect())
            }
            (Shape::List(was), Shape::Tuple(is), ..) => {
                let routes = is.iter().map(|is| self.route(was, to(is))).collect();
                Kind::ListToTuple(routes, self.route(was, None))
            }
            _ if is_renamed && is_inner == Some(was) => {
                Kind::IntoNewtype(self.route(was, is_inner))
            }
            (.., Some(Definition::Struct(fields)), _) if is_renamed && was_inner == Some(is) => {
                Kind::OutOfNewtype(self.unwrapping_record(was_name, fields, is))
            }
            (.., Some(Definition::Struct(was)), Some(Definition::Struct(is))) => {
                Kind::Struct(self.struct_record([was_name, is_name], was, new.map(|_| is)))
            }
            (.., Some(Definition::Flattened(was, own)), Some(Definition::Flattened(is, _))) => {
                let owner = self.type_spellings(was_name, is_name);
                Kind::Flattened(self.flattened_record(owner, (was, *own), new.map(|_| &is[..])))
            }
            (.., Some(Definition::Untagged(was)), Some(Definition::Untagged(is))) => {
                Kind::Untagged(
                    self.within(Typing::Untyped, |plan| {
                        plan.untagged_route(was, new.map(|_| &is[..]))
                    }),
                )
            }
            (.., Some(Definition::Enum(was)), Some(Definition::Enum(is)))
                if was.tagging == is.tagging =>
            {
                Kind::Enum(self.enum_route((was_name, was), (is_name, is), new.is_some()))
            }
            (.., Some(Definition::Hidden(was)), Some(Definition::Hidden(is)))
                if was == is && is_same_hidden(was_name, is_name) =>
            {
                Kind::Hidden(*was)
            }
            (_, Shape::Option(is), ..) => Kind::IntoOption(self.route(old, to(is))),
            (Shape::Option(was), ..) => Kind::OutOfOption(self.route(was, new)),
            _ if is_inner.is_some() => Kind::IntoNewtype(self.route(was, is_inner)),
            (.., Some(Definition::Struct(fields)), _) if was_inner.is_some() => {
                Kind::OutOfNewtype(self.unwrapping_record(was_name, fields, is))
            }
            _ => Kind::Incompatible(self.route(old, None)),
        }
    }
}

impl Route<'_> {
    /// The name of the old type, if it is a struct or an enum, or an `Option` of one.
    pub fn type_name(&self) -> Option<&str> {
        if let Shape::Option(inner) = self.old { inner.name() } else { self.old.name() }
    }
}

/// What Rust's notation called a type, and calls it now.
fn serde_names<'m>(old: &str, new: &'m str) -> (&'static str, &'m str) {
    match is_unnamed(old) || is_unnamed(new) {
        true => (Owner::ANY, Owner::ANY),
        false => (interned::one(serde_name(old)), serde_name(new)),
    }
}

fn name_of(shape: &Shape) -> &str {
    shape.name().unwrap_or_default()
}

/// `()`, a struct without fields, or newtypes round one of those.
fn is_empty(schema: &Schema, shape: &Shape) -> bool {
    const MOST_NEWTYPES: usize = 32;
    let layers = std::iter::successors(Some(shape), |it| schema.newtype_content(it));
    layers.take(MOST_NEWTYPES).any(|it| schema.has_no_fields(it))
}

fn is_phantom(shape: &Shape) -> bool {
    serde_name(name_of(shape)) == "PhantomData"
}
