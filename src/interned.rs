//! Texts that live as long as the process. Serde wants that of the names of fields and variants, and
//! a type that borrows wants it of a text that it reads for an assertion.
//!
//! Each distinct one is kept once: migrating or asserting again takes no more memory.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

pub(crate) type Names = &'static [&'static str];

static LISTS: Mutex<BTreeMap<Vec<String>, Names>> = Mutex::new(BTreeMap::new());

#[inline]
pub(crate) fn list(names: &[&str]) -> Names {
    let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = names.iter().map(|&name| name.to_owned()).collect();
    lists.entry(key).or_insert_with_key(|names| {
        Vec::from_iter(names.iter().map(|name| &*name.clone().leak())).leak()
    })
}

#[inline]
pub(crate) fn one(name: &str) -> &'static str {
    list(&[name])[0]
}
