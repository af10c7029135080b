//! The names that types go by in a schema: no module paths, no lifetimes, and no two alike.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use super::model::Shape;
use super::stored;

/// Types of the standard library that serde reads and writes as their content.
const WRAPPERS: [&str; 10] =
    ["Box", "Rc", "Arc", "Cow", "Cell", "RefCell", "Mutex", "RwLock", "Wrapping", "Reverse"];

/// `alloc::boxed::Box<app::Plan>` as `app::Plan`.
pub(super) fn unwrapped(mut type_name: &str) -> &str {
    loop {
        type_name = type_name.trim_start_matches('&').trim_start_matches("mut ");
        let Some((path, rest)) = type_name.split_once('<') else { return type_name };
        let is_std = ["core::", "alloc::", "std::"].iter().any(|root| path.starts_with(root));
        if !is_std || !path.rsplit("::").next().is_some_and(|last| WRAPPERS.contains(&last)) {
            return type_name;
        }
        type_name = rest.strip_suffix('>').unwrap_or(rest).trim_start_matches("'_, ");
    }
}

/// `app::Two<'_, alloc::string::String>` as `Two<String>`.
pub(super) fn short(type_name: &str) -> String {
    // Only some compilers print lifetimes.
    let text = unwrapped(type_name).replace("<'_>", "").replace("'_, ", "").replace("'_ ", "");
    let mut out = String::new();
    for (index, piece) in text.split("::").enumerate() {
        if index > 0 {
            drop_last_segment(&mut out);
        }
        out.push_str(piece);
    }
    out
}

/// A segment of a path may have arguments, or be a whole `<T as Trait>`.
fn drop_last_segment(out: &mut String) {
    let mut open = 0;
    while let Some(c) = out.chars().next_back() {
        match c {
            '>' => open += 1,
            '<' if open > 0 => open -= 1,
            _ if open > 0 || c.is_alphanumeric() || matches!(c, '_' | '{' | '}') => {}
            _ => break,
        }
        out.pop();
    }
}

/// Serde's name for a struct or an enum, with the arguments of the Rust type if it is the same.
pub(super) fn of_container(serde_name: &str, type_name: &str) -> String {
    let short = short(type_name);
    let is_instance = short.strip_prefix(serde_name).is_some_and(|rest| rest.starts_with('<'));
    if is_instance { short } else { serde_name.to_owned() }
}

/// A name without the number that sets it apart from others like it.
pub(super) fn unnumbered(name: &str) -> &str {
    name.rsplit_once('#').map_or(name, |(stem, _)| stem)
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
            let is_taken = stored::is_keyword(wanted) || wanted == "String" || wanted.contains('#');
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

#[cfg(test)]
mod tests {
    use super::short;

    #[test]
    fn short_names_have_no_paths_wrappers_or_lifetimes() {
        for (full, expected) in [
            ("app::Two<'_, alloc::string::String, (u8, a::B)>", "Two<String, (u8, B)>"),
            ("alloc::sync::Arc<alloc::borrow::Cow<'_, app::Name<'_>>>", "Name"),
            ("app::Box<u8>", "Box<u8>"),
            ("app::test::{{closure}}::Local", "Local"),
            ("a::List<<a::B<u8> as c::D>::run::Local>", "List<Local>"),
            ("a::_::<impl c::D<'_> for a::B>::deserialize::__With", "__With"),
        ] {
            assert_eq!(short(full), expected);
        }
    }
}
