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
        let mut types = std::mem::take(&mut self.types);
        let shapes = types.values_mut().flat_map(Definition::shapes_mut).chain([&mut self.root]);
        for leaf in shapes.flat_map(Shape::leaves_mut) {
            if let Some(new) = leaf.name().and_then(|old| names.get(old)) {
                *leaf = Shape::Named(new.clone());
            }
        }
        let (renamed, kept): (BTreeMap<_, _>, _) =
            types.into_iter().partition(|it| names.contains_key(&it.0));
        self.types = kept;
        for (old, definition) in renamed {
            self.types.entry(names[&old].clone()).or_insert(definition);
        }
    }

    pub(crate) fn definition(&self, shape: &Shape) -> Option<&Definition> {
        self.types.get(shape.name()?)
    }

    /// The one field of a newtype struct.
    pub(crate) fn newtype_content(&self, shape: &Shape) -> Option<&Shape> {
        let Definition::Struct(fields) = self.definition(shape)? else { return None };
        fields.list.first().filter(|_| fields.layout == Layout::Newtype).map(|only| &only.shape)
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
        let (mut all, mut mentioned, mut seen) = (Vec::new(), shape.leaves(), HashSet::new());
        for next in 0.. {
            let Some(leaf) = mentioned.get(next) else { break };
            let name = leaf.name().filter(|&name| seen.insert(name));
            if let Some((name, definition)) = name.zip(self.definition(leaf)) {
                all.push((name, definition));
                mentioned.extend(definition.leaves());
            }
        }
        all
    }

    /// Whether a text may end before this field, if it may end before the later ones.
    pub(crate) fn may_be_left_out(&self, field: &Field) -> bool {
        field.is_optional || self.has_no_fields(&field.shape)
    }

    /// Whether it is `()` or a struct without fields.
    pub(crate) fn has_no_fields(&self, shape: &Shape) -> bool {
        match self.definition(shape) {
            Some(Definition::Struct(fields)) => fields.list.is_empty(),
            _ => *shape == Shape::Unit,
        }
    }
}

impl Shape {
    pub fn name(&self) -> Option<&str> {
        if let Shape::Named(name) = self { Some(name) } else { None }
    }

    /// The shapes in it that have no parts, such as names.
    #[inline]
    pub fn leaves(&self) -> Vec<&Shape> {
        match self {
            Shape::Option(inner) | Shape::List(inner) => inner.leaves(),
            Shape::Map(key, value) => [key.leaves(), value.leaves()].concat(),
            Shape::Tuple(items) => items.iter().flat_map(Shape::leaves).collect(),
            leaf => vec![leaf],
        }
    }

    #[inline]
    pub fn leaves_mut(&mut self) -> Vec<&mut Shape> {
        match self {
            Shape::Option(inner) | Shape::List(inner) => inner.leaves_mut(),
            Shape::Map(key, value) => {
                key.leaves_mut().into_iter().chain(value.leaves_mut()).collect()
            }
            Shape::Tuple(items) => items.iter_mut().flat_map(Shape::leaves_mut).collect(),
            leaf => vec![leaf],
        }
    }
}

impl Definition {
    /// Those of all its fields.
    #[inline]
    pub fn leaves(&self) -> Vec<&Shape> {
        let lists = match self {
            Definition::Struct(Fields { list, .. })
            | Definition::Flattened(list, _)
            | Definition::Untagged(list) => vec![list],
            Definition::Enum(body) => body.variants.iter().map(|it| &it.fields.list).collect(),
            Definition::Transparent(shape) => return shape.leaves(),
            Definition::Checked(_) | Definition::Hidden(_) => Vec::new(),
        };
        lists.into_iter().flatten().flat_map(|field| field.shape.leaves()).collect()
    }

    #[inline]
    fn shapes_mut(&mut self) -> Vec<&mut Shape> {
        let lists = match self {
            Definition::Struct(Fields { list, .. })
            | Definition::Flattened(list, _)
            | Definition::Untagged(list) => vec![list],
            Definition::Enum(of) => of.variants.iter_mut().map(|it| &mut it.fields.list).collect(),
            Definition::Transparent(shape) => return vec![shape],
            Definition::Checked(_) | Definition::Hidden(_) => Vec::new(),
        };
        lists.into_iter().flatten().map(|field| &mut field.shape).collect()
    }
}

impl Fields {
    pub const HIDDEN: Self = Fields { layout: Layout::Hidden, list: Vec::new(), is_closed: false };

    pub fn new(layout: Layout, list: Vec<Field>) -> Self {
        Fields { layout, list, is_closed: false }
    }

    pub fn newtype(content: Shape) -> Self {
        Fields::new(Layout::Newtype, vec![Field::unnamed(content)])
    }
}

impl Field {
    pub fn unnamed(shape: Shape) -> Self {
        Field { names: Vec::new(), shape, is_optional: false }
    }
}

impl Variant {
    pub fn new(names: Vec<String>, fields: Fields) -> Self {
        Variant { names, fields, is_fallback: false, holder: None }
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
