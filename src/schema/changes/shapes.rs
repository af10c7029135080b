//! Changes of what stands in one place.

use std::collections::HashSet;
use std::mem::discriminant;

use super::{Change, Comparison, Context, Pair, Verdict};

use crate::schema::model::{Definition, Scalar, Schema, Shape, Tagging};
use crate::schema::names::{self, unnumbered};
use crate::schema::speller::Speller;
use crate::schema::successors;
use crate::spelling::{self, Meaning};

/// Past this many new `Option`s and newtypes round one type, they may well be a cycle.
const MOST_WRAPPERS: usize = 4;

impl<'s, Log: Extend<Change>> Comparison<'s, Log> {
    pub(super) fn shapes(&mut self, pair: Pair<'s>) {
        let Pair { place, old, mut new, mut context } = pair;
        for wrappers in 0..=MOST_WRAPPERS {
            if self.compare_like_with_like(&place, old, new, context) {
                if wrappers > 0 {
                    self.harmless(&place, format!("`{old}` became `{}`", pair.new));
                }
                return;
            }
            let Some(inside) = self.see_through(old, new, context) else { break };
            (new, context) = inside;
        }
        self.breaking(&place, format!("`{old}` became `{}`", pair.new));
    }

    /// Gives false, having noted nothing, if the two are of different kinds.
    fn compare_like_with_like(
        &mut self,
        place: &str,
        old: &'s Shape,
        new: &'s Shape,
        context: Context,
    ) -> bool {
        let became = || format!("`{old}` became `{new}`");
        if let (Some(was), Some(is)) = (Leaf::of(self.old, old), Leaf::of(self.new, new)) {
            if was.scalar != is.scalar || !was.has_check_of(&is) {
                let [from, to] = [&was, &is].map(|leaf| leaf.scalar.rust_name());
                let inside = (old == new).then(|| format!("`{old}` went from `{from}` to `{to}`"));
                self.note(was.becoming(&is), place, inside.unwrap_or_else(became));
            }
            return true;
        }
        let index = |i: usize| format!("{place}[{i}]");
        match (self.old.plain(old), self.new.plain(new)) {
            (Shape::Unit, Shape::Unit) | (Shape::Unknown, Shape::Unknown) => {}
            (Shape::Option(old), Shape::Option(new)) => {
                let inside = if context == Context::Key { context } else { Context::InOption };
                self.compare(place.to_owned(), old, new, inside);
            }
            (Shape::List(old), Shape::List(new)) => {
                self.compare(format!("{place}[..]"), old, new, Context::Plain);
            }
            (Shape::Map(old_key, old), Shape::Map(new_key, new)) => {
                if successors::is_inverted([self.old, self.new], [old_key, old], [new_key, new]) {
                    self.breaking(place, became() + ", whose keys may have been its values");
                }
                self.compare(format!("{place}{{key}}"), old_key, new_key, Context::Key);
                self.compare(format!("{place}{{value}}"), old, new, Context::Plain);
            }
            (Shape::Tuple(old), Shape::Tuple(new)) if old.len() == new.len() => {
                let (successors, has_moved) = successors::of_tuple([self.old, self.new], old, new);
                if has_moved {
                    self.breaking(place, became() + ", whose items may have moved");
                }
                for (old, i) in old.iter().zip(successors) {
                    self.compare(index(i), old, &new[i], Context::Plain);
                }
            }
            (Shape::Tuple(old), Shape::List(new)) if context != Context::Defaulted => {
                self.harmless(place, became());
                for (i, old) in old.iter().enumerate() {
                    self.compare(index(i), old, new, Context::Plain);
                }
            }
            (Shape::Named(old), Shape::Named(new)) => return self.definitions(old, new),
            _ => return false,
        }
        true
    }

    fn definitions(&mut self, old_name: &'s str, name: &'s str) -> bool {
        let (Some(old), Some(new)) = (self.old.types.get(old_name), self.new.types.get(name))
        else {
            return false;
        };
        match (old, new) {
            (Definition::Hidden(old), Definition::Hidden(new)) => {
                return old == new && names::is_same_hidden(old_name, name);
            }
            _ if discriminant(old) != discriminant(new) => return false,
            _ if !self.seen_types.insert((old_name, name)) => {}
            (Definition::Struct(old), Definition::Struct(new)) => {
                self.struct_fields(name, old, new)
            }
            (Definition::Enum(old), Definition::Enum(new)) => self.variants(name, old, new),
            (Definition::Untagged(old), Definition::Untagged(new)) => {
                self.untagged_variants(name, old, new)
            }
            (Definition::Flattened(old, _), Definition::Flattened(new, _)) => {
                self.flattened_fields(name, old, new)
            }
            _ => return false,
        }
        true
    }

    /// What is inside `new`, if it is a wrapper that hands every text of `old` on unchanged.
    fn see_through(
        &self,
        old: &Shape,
        new: &'s Shape,
        context: Context,
    ) -> Option<(&'s Shape, Context)> {
        if let Shape::Option(inner) = self.new.plain(new) {
            let is_safe = context == Context::Plain && !takes_null(self.old, old);
            return is_safe.then_some((inner, Context::InOption));
        }
        // The newtype would take the parentheses of anything that may have them, a map too.
        let is_bare =
            self.old.scalar(old).is_some() || matches!(old, Shape::List(_) | Shape::Tuple(_));
        (is_bare && context != Context::Key).then_some((self.new.newtype_content(new)?, context))
    }
}

/// Whether a bare `null` may be a text of `shape`.
#[inline]
fn takes_null<'s>(schema: &'s Schema, mut shape: &'s Shape) -> bool {
    let mut seen = HashSet::new();
    loop {
        let Shape::Named(name) = shape else {
            return matches!(shape, Shape::Unit | Shape::Option(_) | Shape::Unknown);
        };
        shape = match schema.definition(shape).filter(|_| seen.insert(name)) {
            // A struct without its parentheses gives the item to its first field.
            Some(Definition::Struct(fields)) => match fields.list.first() {
                Some(first) => &first.shape,
                None => return true,
            },
            Some(Definition::Transparent(inner)) => inner,
            Some(Definition::Enum(body)) => {
                return body.fallback().is_some()
                    || spelling::meaning("null", &Speller::new(body).names) != Meaning::Unknown
                    || matches!(body.tagging, Tagging::Internal { .. });
            }
            Some(Definition::Hidden(_) | Definition::Untagged(_)) => return true,
            Some(Definition::Checked(_) | Definition::Flattened(..)) | None => return false,
        };
    }
}

/// A scalar, and the name of the type that checks it, if one does.
struct Leaf {
    scalar: Scalar,
    check: Option<String>,
}

impl Leaf {
    fn of(schema: &Schema, shape: &Shape) -> Option<Self> {
        Some(Leaf { scalar: schema.scalar(shape)?, check: shape.name().map(unnumbered) })
    }

    fn has_check_of(&self, other: &Leaf) -> bool {
        let is_any = |leaf: &Leaf| leaf.check == Some(names::validated(leaf.scalar));
        self.check == other.check
            || self.check.is_some() == other.check.is_some() && (is_any(self) || is_any(other))
    }

    fn becoming(&self, new: &Leaf) -> Verdict {
        let is_as_wide = self.scalar.widens_to(new.scalar);
        let is_as_lenient = match (self.check.as_deref(), new.check.as_deref()) {
            (_, None) => true,
            (None, Some(_)) => false,
            (Some(old), Some(new)) => old == new || [old, new].into_iter().all(is_non_zero),
        };
        if is_as_wide && is_as_lenient { Verdict::Harmless } else { Verdict::Breaking }
    }
}

fn is_non_zero(name: &str) -> bool {
    name.strip_prefix("NonZero").is_some_and(|n| Scalar::from_word(&n.to_lowercase()).is_some())
}
