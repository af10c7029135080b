//! What one run of a script finds out.

use std::any::{TypeId, type_name};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem;

use serde::de::{Expected, Visitor};

use super::refusal::Refusal;
use crate::schema::model::{Layout, Scalar};

#[derive(Default)]
pub(super) struct Report {
    /// Who was handed the `Ask`.
    pub reader: Option<Reader>,
    /// What it asked for.
    pub question: Option<Question>,
    /// What the type made of the value in the `Try`.
    pub verdict: Option<Result<Fingerprint, Refusal>>,
    /// What its visitor made of it, before any `try_from`.
    pub visit: Option<Result<(), Refusal>>,
    pub clues: Vec<Refusal>,
    pub is_too_deep: bool,
}

/// The code that reads one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Reader {
    /// The same wherever the same code reads. A seed with state has none: it may ask for
    /// something else each time.
    pub identity: Option<(Role, TypeId)>,
    /// The type that it makes, where serde tells.
    pub type_name: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Seed,
    /// A visitor that is handed the inside of an `Option` or a newtype.
    Inside,
}

impl Reader {
    pub fn of<Code>(role: Role, type_name: Option<&'static str>) -> Self {
        if size_of::<Code>() > 0 {
            return Reader::default();
        }
        Reader { identity: Some((role, typeid::of::<Code>())), type_name }
    }
}

/// A call of a `Deserializer` or `VariantAccess` method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Request {
    Any,
    Identifier,
    Scalar(Scalar),
    Unit,
    Option,
    List,
    Map,
    Tuple(usize),
    /// A struct, or without a name a variant. `labels` includes aliases.
    Fields {
        name: Option<&'static str>,
        layout: Layout,
        len: usize,
        labels: &'static [&'static str],
    },
    Enum {
        name: &'static str,
        variants: &'static [&'static str],
    },
}

impl Request {
    pub fn unnamed(name: Option<&'static str>, layout: Layout, len: usize) -> Self {
        Request::Fields { name, layout, len, labels: &[] }
    }

    pub fn named(name: Option<&'static str>, labels: &'static [&'static str]) -> Self {
        Request::Fields { name, layout: Layout::Named, len: labels.len(), labels }
    }

    /// Serde's name for the struct or enum.
    pub fn container(self) -> Option<&'static str> {
        match self {
            Request::Fields { name, .. } => name,
            Request::Enum { name, .. } => Some(name),
            _ => None,
        }
    }
}

/// A request, and the visitor that came with it.
#[derive(Clone)]
pub(super) struct Question {
    pub request: Request,
    pub visitor: TypeId,
    visitor_name: &'static str,
    pub value_name: &'static str,
    expecting: String,
}

/// Visitors of serde's own, which give away the attribute that they serve.
#[derive(PartialEq)]
pub(super) enum Machinery<'q> {
    /// Keeps any value for later, for `untagged` and `flatten`.
    Buffer,
    InternalTag,
    AdjacentTag,
    UnitVariant,
    /// The fields of the struct variant of this name.
    StructVariant(&'q str),
}

impl Question {
    pub fn new<'de, V: Visitor<'de>>(request: Request, visitor: &V) -> Self {
        Question {
            request,
            visitor: typeid::of::<V>(),
            visitor_name: type_name::<V>(),
            value_name: type_name::<V::Value>(),
            expecting: (visitor as &dyn Expected).to_string(),
        }
    }

    /// For the two methods of `VariantAccess` that take no visitor.
    pub fn without_visitor(request: Request) -> Self {
        let visitor = TypeId::of::<()>();
        Question { request, visitor, visitor_name: "", value_name: "", expecting: String::new() }
    }

    /// The Rust name of a tuple or struct variant.
    pub fn variant_identifier(&self) -> Option<&str> {
        self.expecting.rsplit_once("::").map(|(_, identifier)| identifier)
    }

    /// This is the one place that leans on serde's internals.
    pub fn machinery(&self) -> Option<Machinery<'_>> {
        if self.expecting.starts_with("struct variant ") {
            return self.variant_identifier().map(Machinery::StructVariant);
        }
        let path = self.visitor_name.split('<').next().filter(|path| path.starts_with("serde"))?;
        match path.rsplit("::").next()? {
            "ContentVisitor" => Some(Machinery::Buffer),
            "TaggedContentVisitor" => Some(Machinery::InternalTag),
            "AdjacentlyTaggedEnumVariantVisitor" => Some(Machinery::AdjacentTag),
            "UntaggedUnitVisitor" => Some(Machinery::UnitVariant),
            _ => None,
        }
    }
}

/// What can be seen of a value of an unknown type.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Fingerprint {
    /// Differs between the variants of an enum, and never within another type.
    variant: u64,
    pub is_zero_sized: bool,
}

impl Fingerprint {
    pub fn of<T>(value: &T) -> Self {
        let mut hasher = DefaultHasher::new();
        mem::discriminant(value).hash(&mut hasher);
        Fingerprint { variant: hasher.finish(), is_zero_sized: size_of::<T>() == 0 }
    }
}
