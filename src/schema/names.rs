//! The names that types go by in a schema: no module paths, no lifetimes, and no two alike.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use super::model::{Scalar, Shape};
use crate::type_name;

/// `alloc::boxed::Box<app::Two<'_, u8>>` as `Two<u8>`.
pub(super) fn short(full: &str) -> String {
    type_name::short(type_name::innermost(full))
}

/// Serde's name for a struct or an enum, with the arguments of the Rust type if it is the same.
pub(super) fn of_container(serde_name: &str, type_name: &str) -> String {
    let short = short(type_name);
    let is_instance = short.strip_prefix(serde_name).is_some_and(|rest| rest.starts_with('<'));
    if is_instance { short } else { serde_name.to_owned() }
}

/// A name without the number that sets it apart from others like it. A stored one may also have a
/// lifetime left, if its type has several.
pub(crate) fn unnumbered(name: &str) -> String {
    type_name::without_lifetimes(name.rsplit_once('#').map_or(name, |(stem, _)| stem))
}

/// What serde calls the struct or the enum that a schema has under this name.
#[cfg(feature = "tools")]
pub(crate) fn serde_name(name: &str) -> &str {
    name.split(['<', '#']).next().unwrap_or(name)
}

/// Of the variants that serde does not list beside an `other`.
pub(super) const UNKNOWN: &str = "_";

/// Whether serde has not told the name of a type, which then goes by the field that holds it.
pub(super) fn is_unnamed(name: &str) -> bool {
    name.contains('.')
}

/// With no structure to go by, the name is all that says that a hidden type is still the same.
pub(super) fn is_same_hidden(old: &str, new: &str) -> bool {
    unnumbered(old) == unnumbered(new) || is_unnamed(old) && is_unnamed(new)
}

/// For a type in serde's buffer that checks a scalar. It may be any such type.
pub(super) fn validated(scalar: Scalar) -> String {
    format!("Valid<{}>", scalar.rust_name())
}

/// The name that a type in serde's buffer has until it is known to be like no other.
pub(super) struct Draft;

impl Draft {
    pub fn name(wanted: &str, number: usize) -> String {
        format!("{wanted}#?{number}")
    }

    pub fn is(name: &str) -> bool {
        name.contains("#?")
    }

    /// For the drafts among `names`, names that are free.
    #[inline]
    pub fn last_names(names: &[String]) -> HashMap<String, String> {
        let mut register = Register::<&str, ()>::new();
        let (drafts, others): (Vec<_>, Vec<_>) = names.iter().partition(|name| Draft::is(name));
        others.into_iter().for_each(|name| drop(register.refer(name, &unnumbered(name), ())));
        drafts.iter().for_each(|name| drop(register.refer(name, &unnumbered(name), ())));
        drafts.into_iter().map(|name| (name.clone(), register.names[&**name].clone())).collect()
    }
}

/// Whether `name` means something else where a stored schema names a type. Not every format
/// keeps bare words and quoted ones apart.
fn is_keyword(name: &str) -> bool {
    Scalar::from_word(name).is_some() || matches!(name, "unit" | "unknown" | "closed" | "other")
}

/// Gives each type, known by a `Key`, a name of its own, and queues a `Job` to define it.
pub(super) struct Register<Key, Job> {
    names: HashMap<Key, String>,
    uses: HashMap<String, usize>,
    undefined: VecDeque<(String, Job)>,
}

impl<Key: Hash + Eq, Job> Register<Key, Job> {
    pub fn new() -> Self {
        Register { names: HashMap::new(), uses: HashMap::new(), undefined: VecDeque::new() }
    }

    pub fn get(&self, key: &Key) -> Option<Shape> {
        self.names.get(key).cloned().map(Shape::Named)
    }

    pub fn refer(&mut self, key: Key, wanted: &str, job: Job) -> Shape {
        let name = self.names.entry(key).or_insert_with(|| {
            let is_taken = is_keyword(wanted) || wanted == "String" || wanted.contains('#');
            let uses = self.uses.entry(wanted.to_owned()).or_insert(usize::from(is_taken));
            *uses += 1;
            let name = if *uses == 1 { wanted.to_owned() } else { format!("{wanted}#{uses}") };
            self.undefined.push_back((name.clone(), job));
            name
        });
        Shape::Named(name.clone())
    }

    pub fn next_undefined(&mut self) -> Option<(String, Job)> {
        self.undefined.pop_front()
    }
}
