//! What a schema is made of.

use std::collections::{BTreeMap, HashSet};

/// The shape of a type and of every type that it can reach.
///
/// `Display` prints a cheat sheet, whose layout may improve between releases. `Serialize` and
/// `Deserialize` use a versioned form that every later release reads, from this language or from
/// another format that describes itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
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
    /// A struct with a `flatten` field. Serde shows only its own required fields.
    Flattened(Vec<Field>),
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
    /// A variant of a tagged enum, whose fields serde reads from its own buffer.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tagging<S> {
    External,
    Internal { tag: S },
    Adjacent { tag: S, content: S },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    /// Never empty. Serde does not say which is the name and which are aliases.
    pub names: Vec<String>,
    pub fields: Fields,
    /// Whether unknown names read as this variant: `#[serde(other)]`.
    pub is_fallback: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Bool,
    I8,
    I16,
    I32,
    I64,
    I128,
    Isize,
    U8,
    U16,
    U32,
    U64,
    U128,
    Usize,
    F32,
    F64,
    Char,
    String,
    Bytes,
}

impl Scalar {
    /// In the order of declaration, each with its word in a stored schema.
    const WORDS: [(Scalar, &str); 18] = [
        (Scalar::Bool, "bool"),
        (Scalar::I8, "i8"),
        (Scalar::I16, "i16"),
        (Scalar::I32, "i32"),
        (Scalar::I64, "i64"),
        (Scalar::I128, "i128"),
        (Scalar::Isize, "isize"),
        (Scalar::U8, "u8"),
        (Scalar::U16, "u16"),
        (Scalar::U32, "u32"),
        (Scalar::U64, "u64"),
        (Scalar::U128, "u128"),
        (Scalar::Usize, "usize"),
        (Scalar::F32, "f32"),
        (Scalar::F64, "f64"),
        (Scalar::Char, "char"),
        (Scalar::String, "string"),
        (Scalar::Bytes, "bytes"),
    ];

    pub fn word(self) -> &'static str {
        Scalar::WORDS[self as usize].1
    }

    pub fn from_word(word: &str) -> Option<Scalar> {
        Scalar::WORDS.iter().find(|entry| entry.1 == word).map(|entry| entry.0)
    }

    pub fn rust_name(self) -> &'static str {
        if self == Scalar::String { "String" } else { self.word() }
    }

    /// Serde passes `usize` and `isize` off as 64-bit integers; the type's name tells them apart.
    pub fn refined(self, type_name: &str) -> Scalar {
        match (self, type_name) {
            (Scalar::U64, "usize" | "NonZero<usize>") => Scalar::Usize,
            (Scalar::I64, "isize" | "NonZero<isize>") => Scalar::Isize,
            _ => self,
        }
    }

    pub fn is_number(self) -> bool {
        self.bounds().is_some() || matches!(self, Scalar::F32 | Scalar::F64)
    }

    /// Whether a text that reads as both can mean the same.
    pub fn is_like(self, other: Scalar) -> bool {
        let is_text = |scalar| matches!(scalar, Scalar::Char | Scalar::String);
        self == other
            || (self.is_number() && other.is_number())
            || (is_text(self) && is_text(other))
    }

    /// Whether every text of this scalar reads as `new`, and means the same.
    pub fn widens_to(self, new: Scalar) -> bool {
        match (self.bounds(), new.bounds()) {
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            // Not `f32` to `f64`: `0.1` would be another number.
            _ => self == new || (self, new) == (Scalar::Char, Scalar::String),
        }
    }

    /// The least and the greatest value of an integer. A verdict must not depend on the machine,
    /// so the pointer-sized ones count as 64 bits wide.
    pub fn bounds(self) -> Option<(i128, u128)> {
        let signed = |bits: u32| Some((i128::MIN >> (128 - bits), u128::MAX >> (129 - bits)));
        let unsigned = |bits: u32| Some((0, u128::MAX >> (128 - bits)));
        match self {
            Scalar::I8 => signed(8),
            Scalar::I16 => signed(16),
            Scalar::I32 => signed(32),
            Scalar::I64 | Scalar::Isize => signed(64),
            Scalar::I128 => signed(128),
            Scalar::U8 => unsigned(8),
            Scalar::U16 => unsigned(16),
            Scalar::U32 => unsigned(32),
            Scalar::U64 | Scalar::Usize => unsigned(64),
            Scalar::U128 => unsigned(128),
            _ => None,
        }
    }
}

impl Schema {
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
            Definition::Struct(Fields { list, .. }) | Definition::Flattened(list) => visit(list),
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
    pub fn name(&self) -> &str {
        &self.names[0]
    }
}

impl Enum {
    pub fn fallback(&self) -> Option<usize> {
        self.variants.iter().position(|variant| variant.is_fallback)
    }
}
