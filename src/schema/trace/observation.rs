//! What one run of a script finds out.

use std::any::{TypeId, type_name};
use std::mem::discriminant;

use serde::de::{Expected, Visitor};

use crate::cache::digest;
use crate::probe::Refusal;
use crate::schema::model::{Layout, Scalar};
use crate::serde_internals::{self, SerdeVisitor};

#[derive(Default)]
pub(in crate::schema) struct Observation {
    /// Who was handed the `Ask`.
    pub(super) requester: Option<Requester>,
    /// What it asked for.
    pub(super) question: Option<Question>,
    /// What the type made of the value in the `Try`.
    pub(super) verdict: Option<Result<Fingerprint, Refusal>>,
    /// What its visitor made of it, before any `try_from`.
    pub(super) visit: Option<Result<(), Refusal>>,
    pub(super) clues: Vec<Refusal>,
    /// How many of them came before the value in the `Try`.
    pub(super) earlier_clues: usize,
    pub(super) is_too_deep: bool,
}

/// The code that reads one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Requester {
    /// The same wherever the same code reads. A seed with state has none: it may ask for
    /// something else each time.
    pub identity: Option<(Handoff, TypeId)>,
    /// The type that it makes, where serde tells.
    pub type_name: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Handoff {
    Seed,
    /// A visitor that is handed the inside of an `Option` or a newtype.
    Inside,
}

impl Requester {
    pub fn of<Code>(handoff: Handoff, type_name: Option<&'static str>) -> Self {
        if size_of::<Code>() > 0 {
            return Requester::default();
        }
        Requester { identity: Some((handoff, typeid::of::<Code>())), type_name }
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
    pub serde_visitor: Option<SerdeVisitor>,
    pub value_name: &'static str,
    /// The Rust name of a tuple or struct variant, where serde tells it.
    pub variant_identifier: Option<String>,
}

impl Question {
    pub fn new<'de, V: Visitor<'de>>(request: Request, visitor: &V) -> Self {
        let names = (type_name::<V>(), type_name::<V::Value>());
        Question::from_parts(request, typeid::of::<V>(), names, visitor)
    }

    fn from_parts(
        request: Request,
        visitor: TypeId,
        (visitor_name, value_name): (&str, &'static str),
        expected: &dyn Expected,
    ) -> Self {
        let serde_visitor = SerdeVisitor::named(visitor_name);
        let variant_identifier = serde_internals::variant_identifier(expected);
        Question { request, visitor, serde_visitor, value_name, variant_identifier }
    }

    /// For the two methods of `VariantAccess` that take no visitor.
    pub fn without_visitor(request: Request) -> Self {
        Question::from_parts(request, TypeId::of::<()>(), ("", ""), &"")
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
        Fingerprint { variant: digest(discriminant(value)), is_zero_sized: size_of::<T>() == 0 }
    }
}
