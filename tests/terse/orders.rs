//! The order of maps and sets.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};
use lowertest::to_string_terse;
use serde::{Deserialize, Serialize, Serializer};
use serde_with::{As, DisplayFromStr, Same};

use crate::common::model::*;
use crate::terse::writes;

#[track_caller]
fn always<T: Serialize + for<'de> Deserialize<'de>>(make: impl Fn() -> T, text: &str) {
    for _ in 0..20 {
        assert_eq!(to_string_terse(&make()).unwrap(), text);
    }
}

#[test]
fn hash_maps_and_hash_sets_are_sorted() {
    always(|| HashSet::from([10, -1, 9, 100]), "[-1 9 10 100]");
    let inner = || HashSet::from([(2, string("a")), (1, string("b"))]);
    always(
        || HashMap::from([(string("b"), inner()), (string("a"), HashSet::new())]),
        "{a: [] b: [[1 b] [2 a]]}",
    );
}

#[test]
fn so_are_those_that_hide_their_types() {
    fixtures! {
        struct Open { z: u8, #[serde(flatten)] rest: HashMap<String, u8> }

        struct Adapted(#[serde(with = "As::<HashMap<DisplayFromStr, Same>>")] HashMap<char, u8>);

        struct ByHand(#[serde(serialize_with = "one_by_one")] HashSet<u8>);
    }
    fn one_by_one<S: Serializer>(set: &HashSet<u8>, serializer: S) -> Result<S::Ok, S::Error> {
        let mut items = serializer.serialize_seq(Some(set.len()))?;
        set.iter()
            .try_for_each(|item| serde::ser::SerializeSeq::serialize_element(&mut items, item))?;
        serde::ser::SerializeSeq::end(items)
    }
    always(|| Open { z: 0, rest: [(string("b"), 2), (string("a"), 1)].into() }, "{z: 0 a: 1 b: 2}");
    always(|| Adapted([('b', 2), ('c', 3), ('a', 1)].into()), "{a: 1 b: 2 c: 3}");
    always(|| ByHand([3, 1, 2].into()), "[1 2 3]");
    always(|| ByHand([1, 2].into()), "[1 2]");
}

#[test]
fn ordered_collections_keep_their_order() {
    fixtures! {
        struct Open { #[serde(flatten)] rest: IndexMap<String, u8> }
    }
    let rest = IndexMap::from([(string("b"), 2), (string("a"), 1)]);
    writes((rest.clone(), Open { rest }), "[{b: 2 a: 1} {b: 2 a: 1}]");
    writes(
        (vec![2, 1], IndexSet::from([2, 1]), BTreeSet::from([1, 2].map(Reverse))),
        "[[2 1] [2 1] [2 1]]",
    );
}

/// With two looks at each key, this would not end.
#[test]
fn keys_inside_keys_are_compared_once() {
    fixtures! {
        #[derive(Eq, PartialOrd, Ord)]
        enum Key { Leaf, Node(std::collections::BTreeMap<Key, u8>) }
    }
    let key = (0..60).fold(Key::Leaf, |inner, _| Key::Node([(inner, 1)].into()));
    let text = format!("{}leaf{}", "(node {".repeat(60), ": 1})".repeat(60));
    assert_eq!(lowertest::to_string_terse(&key).unwrap(), text);
}
