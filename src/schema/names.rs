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
