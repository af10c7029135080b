//! What `std::any::type_name` tells about a type. Serde's traits give no `TypeId`.

use std::any::{TypeId, type_name};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::num::Wrapping;
use std::rc::Rc;
use std::sync::{Arc, Mutex, RwLock};

/// The argument of `name`, if it is an instance of the same generic type as `Sample`.
#[inline]
fn argument<Sample>(name: &str) -> Option<&str> {
    let generic = type_name::<Sample>().strip_suffix("()>")?;
    name.strip_prefix(generic)?.strip_suffix('>')
}

/// The type inside a reference, a pointer or a cell, which serde sees through.
pub(crate) fn unwrapped(name: &str) -> Option<&str> {
    if !name.ends_with('>') && !name.starts_with('&') {
        return None;
    }
    if let Some(referent) = name.strip_prefix('&') {
        return Some(referent.strip_prefix("mut ").unwrap_or(referent));
    }
    argument::<Box<()>>(name)
        .or_else(|| argument::<Rc<()>>(name))
        .or_else(|| argument::<Arc<()>>(name))
        .or_else(|| argument::<Cow<()>>(name))
        .or_else(|| argument::<Cell<()>>(name))
        .or_else(|| argument::<RefCell<()>>(name))
        .or_else(|| argument::<Mutex<()>>(name))
        .or_else(|| argument::<RwLock<()>>(name))
}

/// The type inside all that serde reads and writes as its content, so `app::Plan` for
/// `&Box<Reverse<app::Plan>>`.
pub(crate) fn innermost(mut name: &str) -> &str {
    while let Some(inner) = unwrapped(name)
        .or_else(|| argument::<Wrapping<()>>(name))
        .or_else(|| argument::<Reverse<()>>(name))
    {
        name = inner;
    }
    name
}

pub(crate) fn option_content(name: &str) -> Option<&str> {
    argument::<Option<()>>(name)
}

/// A type that may borrow. Two local types can share a name, and the name alone shows what is
/// inside a wrapper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TypeKey {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
}

impl TypeKey {
    #[inline]
    pub(crate) fn of<T: ?Sized>() -> Self {
        TypeKey { id: typeid::of::<T>(), name: type_name::<T>() }
    }
}

/// A type that a hook or a setting is for, and then the usual wrappers round it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct TypeFamily([TypeKey; 10]);

impl TypeFamily {
    pub fn of<T>() -> Self {
        TypeFamily([
            TypeKey::of::<T>(),
            TypeKey::of::<&T>(),
            TypeKey::of::<&&T>(),
            TypeKey::of::<Box<T>>(),
            TypeKey::of::<&Box<T>>(),
            TypeKey::of::<Rc<T>>(),
            TypeKey::of::<Arc<T>>(),
            TypeKey::of::<Option<T>>(),
            TypeKey::of::<&Option<T>>(),
            TypeKey::of::<Option<Box<T>>>(),
        ])
    }

    pub fn name(&self) -> &'static str {
        self.0[0].name
    }

    /// Whether `key` has the name of a member, but is another type.
    fn is_namesake(&self, key: TypeKey) -> bool {
        self.0.iter().any(|member| member.name == key.name && member.id != key.id)
    }
}

/// The first of `families` for the type `name`, or for one that it wraps. `name` is `key`'s own, or
/// that of the content of the `Option` that `key` is.
#[inline]
pub(crate) fn find<'f>(
    families: impl Iterator<Item = &'f TypeFamily> + Clone,
    key: TypeKey,
    mut name: &str,
) -> Option<usize> {
    loop {
        let is_it = |family: &TypeFamily| family.name() == name && !family.is_namesake(key);
        if let Some(found) = families.clone().position(is_it) {
            return Some(found);
        }
        name = unwrapped(name)?;
    }
}

/// Whether this is a hash map or a hash set, or an iterator over one.
#[inline]
pub(crate) fn is_hashed(mut name: &str) -> bool {
    if name.starts_with("&alloc::") {
        return false;
    }
    loop {
        let (path, arguments) = name.split_once('<').unwrap_or((name, ""));
        if !path.starts_with("core::iter::adapters::") {
            let is_iterator =
                path.contains("collections::hash::") || path.starts_with("hashbrown::");
            return is_iterator || path.ends_with("::HashMap") || path.ends_with("::HashSet");
        }
        name = arguments;
    }
}

pub(crate) fn is_standard(name: &str) -> bool {
    ["core::", "alloc::", "std::"].iter().any(|library| name.starts_with(library))
}

/// Whether the type is a number, a bool, a tuple or a standard collection, or an `Option` of one.
pub(crate) fn is_never_text(name: &str) -> bool {
    let name = innermost(name);
    let collections = ["(", "[", "alloc::vec::", "alloc::collections::", "std::collections::"];
    match option_content(name) {
        Some(content) => is_never_text(content),
        None if name.starts_with(['u', 'i', 'f', 'b']) => !name.contains("::"),
        None => name != "[u8]" && collections.iter().any(|start| name.starts_with(start)),
    }
}

/// Whether the type is `bool`, or by its name a list, a set or a map.
pub(crate) fn can_be_empty(name: &str) -> bool {
    let path = innermost(name).split('<').next().unwrap_or(name);
    path == "bool"
        || path.starts_with('[')
        || ["Vec", "VecDeque", "List", "Set", "Map"].iter().any(|end| path.ends_with(end))
}

/// Whether the type is a set, by the custom that sets are named so.
pub(crate) fn is_set(name: &str) -> bool {
    name.split('<').next().is_some_and(|path| path.ends_with("Set"))
}

/// `Name` of `app::Name<T>`.
pub(crate) fn identifier(name: &str) -> &str {
    let path = if name.starts_with('<') { name } else { name.split('<').next().unwrap_or(name) };
    path.rsplit("::").next().unwrap_or(path)
}

/// `alloc::vec::Vec<plans::Expr<'_>>` as `Vec<Expr>`.
pub(crate) fn short(name: &str) -> String {
    let mut out = String::new();
    for (index, piece) in without_lifetimes(name).split("::").enumerate() {
        if index > 0 {
            drop_last_segment(&mut out);
        }
        out.push_str(piece);
    }
    out
}

/// Only some compilers print lifetimes.
pub(crate) fn without_lifetimes(name: &str) -> String {
    name.replace("'_, ", "").replace("<'_>", "").replace("'_ ", "")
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

/// Whether the type is no primitive, tuple, array, string, `Option` or standard collection.
pub(crate) fn is_struct_or_enum(name: &str) -> bool {
    let path = name.split('<').next().unwrap_or(name);
    path.contains("::")
        && !path.starts_with(['(', '[', '&'])
        && !path.starts_with("alloc::")
        && !path.starts_with("std::collections::")
        && option_content(name).is_none()
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, HashSet};

    use super::*;

    struct Own<T>(T);

    #[test]
    fn wrappers_are_seen_through() {
        fn hook_for<T>() -> Option<usize> {
            let hooks = [TypeFamily::of::<u8>(), TypeFamily::of::<Own<u8>>()];
            find(hooks.iter(), TypeKey::of::<T>(), type_name::<T>())
        }
        assert_eq!(hook_for::<&Box<Rc<Arc<Own<u8>>>>>(), Some(1));
        assert_eq!(hook_for::<Cow<u8>>(), Some(0));
        assert_eq!(hook_for::<Mutex<RefCell<Cell<RwLock<u8>>>>>(), Some(0));
        assert_eq!(hook_for::<Own<u16>>(), None);
        assert_eq!(hook_for::<Vec<u8>>(), None);
        assert_eq!(option_content(type_name::<Option<Own<u8>>>()), Some(type_name::<Own<u8>>()));
    }

    #[test]
    fn only_the_standard_wrappers_are_taken_off() {
        assert_eq!(innermost(type_name::<&mut Arc<Reverse<Cow<Wrapping<u8>>>>>()), "u8");
        assert_eq!(innermost("app::Box<u8>"), "app::Box<u8>");
    }

    #[test]
    fn short_names_have_no_paths_or_lifetimes() {
        for (full, expected) in [
            (type_name::<Vec<(Own<u8>, [String; 2])>>(), "Vec<(Own<u8>, [String; 2])>"),
            ("app::Two<'_, alloc::string::String, (u8, a::B)>", "Two<String, (u8, B)>"),
            ("app::Name<'_>", "Name"),
            ("a::List<app::Name<'_, '_>>", "List<Name>"),
            ("app::test::{{closure}}::Local", "Local"),
            ("a::List<<a::B<u8> as c::D>::run::Local>", "List<Local>"),
            ("a::_::<impl c::D<'_> for a::B>::deserialize::__With", "__With"),
        ] {
            assert_eq!(short(full), expected);
        }
    }

    #[test]
    fn structs_and_enums_are_told_from_the_rest() {
        assert!(is_struct_or_enum(type_name::<Own<Vec<u8>>>()));
        assert!(is_struct_or_enum(type_name::<std::time::Duration>()));
        assert!(is_struct_or_enum(type_name::<Result<u8, u8>>()));
        for name in [
            type_name::<usize>(),
            type_name::<String>(),
            type_name::<Vec<Own<u8>>>(),
            type_name::<(Own<u8>, u8)>(),
            type_name::<[Own<u8>; 2]>(),
            type_name::<Option<Own<u8>>>(),
            type_name::<HashSet<u8>>(),
            type_name::<BTreeMap<u8, u8>>(),
        ] {
            assert!(!is_struct_or_enum(name), "{name}");
        }
    }
}
