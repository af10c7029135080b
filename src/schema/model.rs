//! What a schema is made of.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::version::Version;
pub(crate) use crate::probe::Tagging;
pub(crate) use crate::scalar::Scalar;

/// The shape of a type and of every type that it can reach.
///
/// `Display` prints a cheat sheet, whose layout may improve between releases. `Serialize` and
/// `Deserialize` use a versioned form that every later release reads, from this language or from
/// another format that describes itself.
///
/// A schema that was stored in [version 1](Schema::assert_matches_file) has no fields of tagged enums,
/// nor anything of untagged and flattened types. Where it meets another, those play no part.
#[derive(Clone, Debug)]
pub struct Schema {
    pub(crate) version: Version,
    pub(crate) root: Shape,
    /// Has every name that a shape refers to.
    pub(crate) types: BTreeMap<String, Definition>,
}

/// What stands in one place of a text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Scalar(Scalar),
    Unit,
    Option(Box<Shape>),
    List(Box<Shape>),
    Map(Box<Shape>, Box<Shape>),
    Tuple(Vec<Shape>),
    /// The key of a [`Definition`].
    Named(String),
    /// No value can stand here, or no sample had one.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    Struct(Fields),
    Enum(Enum),
    /// A struct with a `flatten` field. Serde shows only the required fields. So many of them are its
    /// own, and come first. A tagged enum is a field that has the label of its tag.
    Flattened(Vec<Field>, usize),
    /// The variants, in the order in which serde tries them.
    Untagged(Vec<Field>),
    /// A scalar of which the type refuses some values.
    Checked(Scalar),
    Hidden(Hiding),
    /// A `transparent` type, which needs a name only because it contains itself.
    Transparent(Shape),
}

/// Why serde does not tell a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hiding {
    Untagged,
    Tagged,
    /// A struct that has not shown all of its fields.
    Unlearnt,
    /// The type looks at whatever comes, as `Value` does.
    Any,
}

/// The fields of a struct or a variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fields {
    pub layout: Layout,
    pub list: Vec<Field>,
    /// Whether unknown keys are refused.
    pub is_closed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layout {
    Unit,
    Newtype,
    Tuple,
    Named,
    /// A variant of a tagged enum that has not shown all of its fields.
    Hidden,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The label, then its aliases. Empty for an unnamed field.
    pub names: Vec<String>,
    pub shape: Shape,
    /// Whether the type has a value for the field when it is absent.
    pub is_optional: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Enum {
    pub tagging: Tagging<String>,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    /// Never empty. Serde does not say which is the name and which are aliases.
    pub names: Vec<String>,
    pub fields: Fields,
    /// Whether unknown names read as this variant: `#[serde(other)]`.
    pub is_fallback: bool,
    /// The struct whose fields an internally tagged variant has as its own.
    pub holder: Option<String>,
}

impl Schema {
    /// In the first version that can say all of it.
    #[inline]
    pub(super) fn new(root: Shape, types: BTreeMap<String, Definition>) -> Self {
        let version =
            if types.values().any(Definition::is_buffered) { Version::Two } else { Version::One };
        Schema { version, root, types }
    }

    /// Of two types that get one name, the one stays that had it.
    #[inline]
    pub(super) fn rename(&mut self, names: &HashMap<String, String>) {
        self.root.rename(names);
        let mut types = std::mem::take(&mut self.types);
        for definition in types.values_mut() {
            let lists = match definition {
                Definition::Struct(Fields { list, .. })
                | Definition::Flattened(list, _)
                | Definition::Untagged(list) => vec![list],
                Definition::Enum(body) => {
                    body.variants.iter_mut().map(|it| &mut it.fields.list).collect()
                }
                Definition::Transparent(shape) => {
                    shape.rename(names);
                    continue;
                }
                Definition::Checked(_) | Definition::Hidden(_) => continue,
            };
            lists.into_iter().flatten().for_each(|field| field.shape.rename(names));
        }
        let (renamed, kept): (BTreeMap<_, _>, _) =
            types.into_iter().partition(|it| names.contains_key(&it.0));
        self.types = kept;
        for (old, definition) in renamed {
            self.types.entry(names[&old].clone()).or_insert(definition);
        }
    }

    pub(crate) fn definition(&self, shape: &Shape) -> Option<&Definition> {
        if let Shape::Named(name) = shape { self.types.get(name) } else { None }
    }

    /// Also one that a type checks.
    pub(crate) fn scalar(&self, shape: &Shape) -> Option<Scalar> {
        match (shape, self.definition(shape)) {
            (&Shape::Scalar(scalar), _) | (_, Some(&Definition::Checked(scalar))) => Some(scalar),
            _ => None,
        }
    }

    /// The shape behind the name of a `transparent` type.
    pub(crate) fn plain<'s>(&'s self, shape: &'s Shape) -> &'s Shape {
        match self.definition(shape) {
            Some(Definition::Transparent(inner)) => inner,
            _ => shape,
        }
    }

    /// The names that `shape` leads to, in the order in which they are first mentioned.
    #[inline]
    pub(crate) fn reachable<'s>(&'s self, shape: &'s Shape) -> Vec<(&'s str, &'s Definition)> {
        let (mut all, mut mentioned, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        shape.references(&mut mentioned);
        for next in 0.. {
            let Some(&name) = mentioned.get(next) else { break };
            if let Some(definition) = self.types.get(name).filter(|_| seen.insert(name)) {
                all.push((name, definition));
                definition.references(&mut mentioned);
            }
        }
        all
    }

    /// Whether a text may end before this field, if it may end before the later ones.
    pub(crate) fn may_be_left_out(&self, field: &Field) -> bool {
        let is_empty = match self.definition(&field.shape) {
            Some(Definition::Struct(fields)) => fields.list.is_empty(),
            _ => field.shape == Shape::Unit,
        };
        field.is_optional || is_empty
    }
}

impl Shape {
    #[inline]
    fn rename(&mut self, names: &HashMap<String, String>) {
        match self {
            Shape::Named(name) => names.get(name).into_iter().for_each(|new| name.clone_from(new)),
            Shape::Option(inner) | Shape::List(inner) => inner.rename(names),
            Shape::Map(key, value) => [key, value].into_iter().for_each(|part| part.rename(names)),
            Shape::Tuple(items) => items.iter_mut().for_each(|item| item.rename(names)),
            Shape::Scalar(_) | Shape::Unit | Shape::Unknown => {}
        }
    }

    /// Appends the names of the definitions that this shape refers to.
    pub fn references<'s>(&'s self, found: &mut Vec<&'s str>) {
        match self {
            Shape::Named(name) => found.push(name),
            Shape::Option(inner) | Shape::List(inner) => inner.references(found),
            Shape::Map(key, value) => [key, value].iter().for_each(|part| part.references(found)),
            Shape::Tuple(items) => items.iter().for_each(|item| item.references(found)),
            Shape::Scalar(_) | Shape::Unit | Shape::Unknown => {}
        }
    }
}

impl Definition {
    /// Appends the names of the definitions that this one refers to.
    pub fn references<'s>(&'s self, found: &mut Vec<&'s str>) {
        let mut visit = |list: &'s [Field]| list.iter().for_each(|f| f.shape.references(found));
        match self {
            Definition::Struct(Fields { list, .. })
            | Definition::Flattened(list, _)
            | Definition::Untagged(list) => visit(list),
            Definition::Enum(body) => body.variants.iter().for_each(|v| visit(&v.fields.list)),
            Definition::Transparent(shape) => shape.references(found),
            Definition::Checked(_) | Definition::Hidden(_) => {}
        }
    }
}

impl Fields {
    pub fn new(layout: Layout, list: Vec<Field>) -> Self {
        Fields { layout, list, is_closed: false }
    }
}

impl Field {
    pub fn unnamed(shape: Shape) -> Self {
        Field { names: Vec::new(), shape, is_optional: false }
    }
}

impl Variant {
    pub fn hidden(names: Vec<String>) -> Self {
        Variant {
            names,
            fields: Fields::new(Layout::Hidden, Vec::new()),
            is_fallback: false,
            holder: None,
        }
    }

    pub fn name(&self) -> &str {
        &self.names[0]
    }
}

impl Enum {
    /// The label of an internal tag.
    pub fn tag(&self) -> Option<&str> {
        if let Tagging::Internal { tag } = &self.tagging { Some(tag) } else { None }
    }

    pub fn fallback(&self) -> Option<usize> {
        self.variants.iter().position(|variant| variant.is_fallback)
    }
}
