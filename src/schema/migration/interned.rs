//! Serde passes the names of fields and variants as `&'static`, so a schema's must live as long.
//!
//! Each distinct list is kept once for the process: migrating again takes no more memory.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

pub(super) type Names = &'static [&'static str];

static LISTS: Mutex<BTreeMap<Vec<String>, Names>> = Mutex::new(BTreeMap::new());

pub(super) fn list(names: &[&str]) -> Names {
    let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = names.iter().map(|&name| name.to_owned()).collect();
    lists.entry(key).or_insert_with_key(|names| {
        Vec::from_iter(names.iter().map(|name| &*name.clone().leak())).leak()
    })
}

pub(super) fn one(name: &str) -> &'static str {
    list(&[name])[0]
}
