//! Version 1 of a schema has nothing of what reads from serde's buffer. Another one is held to that
//! much where it meets such a schema.

use std::borrow::Cow;
use std::collections::HashSet;

use super::model::{Definition, Fields, Hiding, Layout, Schema, Shape, Tagging, Variant};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    One = 1,
    Two,
}

/// If only one of the two has version 1, they are equal if they are in all that it records.
impl PartialEq for Schema {
    #[inline]
    fn eq(&self, other: &Schema) -> bool {
        let [a, b] = self.beside(other);
        (&a.root, &a.types) == (&b.root, &b.types)
    }
}

impl Eq for Schema {}

impl Schema {
    /// The two, with no more than both can say.
    #[inline]
    pub(super) fn beside<'s>(&'s self, other: &'s Schema) -> [Cow<'s, Schema>; 2] {
        // One that hides nothing is the same in either version.
        let hides = |it: &Schema| {
            it.version == Version::One && it.types.values().any(Definition::is_buffered)
        };
        match (hides(self), hides(other)) {
            (true, false) => [Cow::Borrowed(self), Cow::Owned(other.version_1())],
            (false, true) => [Cow::Owned(self.version_1()), Cow::Borrowed(other)],
            _ => [Cow::Borrowed(self), Cow::Borrowed(other)],
        }
    }

    #[inline]
    pub(super) fn version_1(&self) -> Schema {
        let mut shallow = Schema { version: Version::One, ..self.clone() };
        for definition in shallow.types.values_mut() {
            match definition {
                Definition::Flattened(list, own) => list.truncate(*own),
                Definition::Untagged(_) => *definition = Definition::Hidden(Hiding::Untagged),
                Definition::Enum(of) => match of.tagging {
                    Tagging::External => {}
                    Tagging::Internal { .. } if of.fallback().is_some() => {
                        *definition = Definition::Hidden(Hiding::Tagged);
                    }
                    Tagging::Internal { .. } => of.variants.iter_mut().for_each(hide),
                    Tagging::Adjacent { .. } => {
                        of.variants.iter_mut().for_each(|it| self.hide_named(it))
                    }
                },
                _ => {}
            }
        }
        let reached: HashSet<String> =
            shallow.reachable(&shallow.root).into_iter().map(|it| it.0.to_owned()).collect();
        shallow.types.retain(|name, _| reached.contains(name));
        shallow
    }

    /// Adjacent content that has no names is one value.
    #[inline]
    fn hide_named(&self, variant: &mut Variant) {
        let shapes = Vec::from_iter(variant.fields.list.iter().map(|field| field.shape.clone()));
        let has_flatten = matches!(&shapes[..], [shape @ Shape::Named(name)]
            if name.contains("::") && matches!(self.definition(shape), Some(Definition::Flattened(..))));
        match variant.fields.layout {
            Layout::Tuple => variant.fields = Fields::newtype(Shape::Tuple(shapes)),
            layout if layout == Layout::Named || has_flatten => hide(variant),
            _ => {}
        }
    }
}

fn hide(variant: &mut Variant) {
    (variant.fields, variant.holder) = (Fields::HIDDEN, None);
}

impl Definition {
    /// Whether the versions differ on it.
    pub(super) fn is_buffered(&self) -> bool {
        match self {
            Definition::Enum(of) => of.tagging != Tagging::External,
            Definition::Hidden(hiding) => *hiding != Hiding::Any,
            Definition::Flattened(..) | Definition::Untagged(_) => true,
            Definition::Struct(_) | Definition::Checked(_) | Definition::Transparent(_) => false,
        }
    }
}
