//! Raw bytes through a migration. Text that reads as the old types must come out as text that has
//! the same values as the new ones, and no text may change when the types do not.

#![no_main]

use std::collections::BTreeMap;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use lowertest::schema::{self, Migration};
use lowertest_fuzz::{assert_well_formed, is_limit};
use serde::Deserialize;

mod old {
    use super::*;

    #[derive(Deserialize)]
    pub enum Tree {
        Leaf,
        Id(Id),
        Pair(u8, String),
        Node { left: Box<Tree>, marker: Marker, right: Option<Box<Tree>>, note: Option<u8> },
        List(Vec<Tree>),
        Map(BTreeMap<u8, Option<Option<Size>>>),
    }

    #[derive(Deserialize)]
    pub struct Id(pub Size);

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Size {
        pub w: u8,
        pub h: Option<u8>,
    }
}

#[derive(Debug, PartialEq, Deserialize)]
enum Tree {
    Tip,
    Id(Id),
    Pair(String, u8),
    Node { right: Option<Box<Tree>>, first: Box<Tree>, marker: Marker },
    List(Vec<Tree>),
    Map(BTreeMap<u8, Option<Option<Size>>>),
}

#[derive(Debug, PartialEq, Deserialize)]
struct Id(Size, u8);

#[derive(Debug, PartialEq, Deserialize)]
struct Size {
    h: Option<u8>,
    w: u8,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Marker;

fn size(old::Size { w, h }: old::Size) -> Size {
    Size { w, h }
}

fn tree(old: old::Tree) -> Tree {
    match old {
        old::Tree::Leaf => Tree::Tip,
        old::Tree::Id(id) => Tree::Id(Id(size(id.0), 7)),
        old::Tree::Pair(number, text) => Tree::Pair(text, number),
        old::Tree::Node { left, marker, right, note: _note } => Tree::Node {
            right: right.map(|it| tree(*it).into()),
            first: tree(*left).into(),
            marker,
        },
        old::Tree::List(items) => Tree::List(items.into_iter().map(tree).collect()),
        old::Tree::Map(entries) => Tree::Map(
            entries.into_iter().map(|(key, it)| (key, it.map(|it| it.map(size)))).collect(),
        ),
    }
}

static MIGRATIONS: LazyLock<[Migration; 2]> = LazyLock::new(|| {
    let (old, new) = (schema::of::<old::Tree>().unwrap(), schema::of::<Tree>().unwrap());
    let changed = Migration::between(&old, &new)
        .rename("Tree::Leaf", "Tip")
        .rename("Tree::Node.left", "first")
        .discard("Tree::Node.note")
        .fill("Id.1", "7");
    [Migration::between(&old, &old), changed]
});

fuzz_target!(|text: &str| {
    let [unchanged, changed] = &*MIGRATIONS;
    if let Ok(same) = unchanged.apply(text) {
        assert_eq!(same, text);
    }
    match (changed.apply(text), lowertest::from_str::<old::Tree>(text)) {
        (Ok(migrated), Ok(before)) => match lowertest::from_str::<Tree>(&migrated) {
            Ok(after) => assert_eq!(after, tree(before), "{migrated}"),
            Err(error) => assert!(is_limit(&error), "{migrated}\n{error:#}"),
        },
        (Ok(_), Err(_)) => {}
        (Err(error), _) => {
            assert_well_formed(&error, text);
            assert!(!error.message().contains("overlap"), "{error:#}");
        }
    }
});
