//! What `std::any::type_name` tells about a type. Serde's traits give no `TypeId`.

use std::any::type_name;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex, RwLock};

/// The argument of `name`, if it is an instance of the same generic type as `Sample`.
#[inline]
fn argument<Sample>(name: &str) -> Option<&str> {
    let generic = type_name::<Sample>().strip_suffix("()>")?;
    name.strip_prefix(generic)?.strip_suffix('>')
}

/// The type inside a reference or a wrapper that serde sees through.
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

pub(crate) fn option_content(name: &str) -> Option<&str> {
    argument::<Option<()>>(name)
}

/// The first of `hooks` for the type of this name, or for a type that it wraps.
#[inline]
pub(super) fn find<'h>(
    hooks: impl Iterator<Item = &'h str> + Clone,
    mut name: &str,
) -> Option<usize> {
    loop {
        if let Some(found) = hooks.clone().position(|hook| hook == name) {
            return Some(found);
        }
        name = unwrapped(name)?;
    }
}

/// `alloc::vec::Vec<plans::Expr>` as `Vec<Expr>`.
pub(crate) fn short(name: &str) -> String {
    let is_delimiter = |c: char| "<>()[],;& ".contains(c);
    name.split_inclusive(is_delimiter).filter_map(|path| path.rsplit("::").next()).collect()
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
        let hooks = [type_name::<u8>(), type_name::<Own<u8>>()];
        let find = |name| find(hooks.iter().copied(), name);
        assert_eq!(find(type_name::<&Box<Rc<Arc<Own<u8>>>>>()), Some(1));
        assert_eq!(find(type_name::<Cow<u8>>()), Some(0));
        assert_eq!(find(type_name::<Mutex<RefCell<Cell<RwLock<u8>>>>>()), Some(0));
        assert_eq!(find(type_name::<Own<u16>>()), None);
        assert_eq!(find(type_name::<Vec<u8>>()), None);
        assert_eq!(option_content(type_name::<Option<Own<u8>>>()), Some(hooks[1]));
    }

    #[test]
    fn short_names_have_no_paths() {
        assert_eq!(
            short(type_name::<Vec<(Own<u8>, [String; 2])>>()),
            "Vec<(Own<u8>, [String; 2])>"
        );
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
