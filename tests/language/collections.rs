//! Lists, tuples, maps, Options and the types that are only their content.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use crate::common::cases::{all_read, reads, refuses, writes};
use crate::common::model::*;

#[test]
fn lists_sets_tuples_and_arrays_share_the_square_brackets() {
    writes(vec![1u8, 2, 3], "[1 2 3]");
    writes(Vec::<u8>::new(), "[]");
    writes(vec![vec![], vec![1u8]], "[[] [1]]");
    writes(VecDeque::from([1u8, 2]), "[1 2]");
    reads("[2 1]", BTreeSet::from([1u8, 2]));
    writes((1u8, string("a"), true), r#"[1 "a" true]"#);
    writes((1u8,), "[1]");
    writes([1u8, 2], "[1 2]");
    writes([0u8; 0], "[]");
    for text in ["1", "(1 2)", "{}", "null"] {
        refuses::<Vec<u8>>(text, "expected");
    }
}

#[test]
fn a_tuple_of_the_wrong_length_is_an_error() {
    for text in ["[]", "[1]", "[1 2 3]"] {
        refuses::<[u8; 2]>(text, "2");
        refuses::<(u8, Option<u8>)>(text, "2");
    }
    refuses::<[u8; 0]>("[1]", "");
}

#[test]
fn map_keys_have_any_type() {
    writes(BTreeMap::<u8, u8>::new(), "{}");
    writes(map([(1u8, 2u8), (3, 4)]), "{1: 2 3: 4}");
    writes(map([(string("a b"), 1u8)]), r#"{"a b": 1}"#);
    all_read(&["{a: 1}", "{'a': 1}", "{ a : 1 , }"], map([(string("a"), 1u8)]));
    writes(map([((1u8, true), Hue::Red)]), "{[1 true]: Red}");
    writes(map([(None, 0u8), (Some(1u8), 1)]), "{null: 0 1: 1}");
    writes(map([(Ok(1u8), 0u8), (Err(Hue::Red), 1)]), "{(Ok 1): 0 (Err Red): 1}");
    writes(map([(map([(1u8, 2u8)]), 3u8)]), "{{1: 2}: 3}");
    reads("{dark_red: 1}", map([(Hue::DarkRed, 1u8)]));
}

#[test]
fn a_quoted_key_may_hold_a_number_or_a_bool() {
    reads(r#"{"1": 2}"#, map([(1u8, 2u8)]));
    reads(r#"{"-1": 2}"#, map([(-1i128, 2u8)]));
    reads(r#"{"true": 2}"#, map([(true, 2u8)]));
    refuses::<BTreeMap<u8, u8>>(r#"{"256": 2}"#, "out of range");
    refuses::<BTreeMap<u8, u8>>(r#"{"1 2": 2}"#, "u8");
    refuses::<BTreeMap<u8, u8>>(r#"{"": 2}"#, "u8");
    refuses::<BTreeMap<u8, u8>>(r#"{1: "2"}"#, "u8");
}

#[test]
fn an_entry_needs_its_key_its_colon_and_its_value() {
    refuses::<BTreeMap<u8, u8>>("{1 2}", "`:`");
    for text in ["{1}", "{1:}", "{: 2}", "{1:: 2}", "{1: 2: 3}", "[1 2]"] {
        refuses::<BTreeMap<u8, u8>>(text, "");
    }
    refuses::<BTreeMap<String, String>>("{a: b: c}", "");
}

#[test]
fn an_option_is_null_or_the_value_itself() {
    writes(None::<u8>, "null");
    writes(Some(5u8), "5");
    writes(Some(point(1, 2)), "(1 2)");
    writes(Some(string("null")), "\"null\"");
    reads("nullable", Some(string("nullable")));
    writes(vec![Some(1u8), None], "[1 null]");
    reads("None", None::<u8>);
    refuses::<Option<u8>>("none", "`null`");
    refuses::<Option<u8>>("(Some 5)", "");
}

#[test]
fn an_option_in_an_option_is_like_a_struct_of_one_field() {
    writes(None::<Option<u8>>, "null");
    writes(Some(None::<u8>), "(null)");
    writes(Some(Some(5u8)), "(5)");
    reads("5", Some(Some(5u8)));
    writes(Some(Some(point(1, 2))), "((1 2))");
    refuses::<Option<Option<Point>>>("(1 2)", "pair");
    refuses::<Option<Option<u8>>>("(5 6)", "");
}

#[test]
fn three_options_stay_apart() {
    writes(None::<Option<Option<u8>>>, "null");
    writes(Some(None::<Option<u8>>), "(null)");
    writes(Some(Some(None::<u8>)), "((null))");
    writes(Some(Some(Some(5u8))), "((5))");
    all_read(&["5", "(5)"], Some(Some(Some(5u8))));
}

#[test]
fn an_option_in_a_list_in_an_option_is_not_directly_inside() {
    writes(Some(vec![Some(1u8), None]), "[1 null]");
    writes(Some(one(Some(1u8))), "(1)");
}

#[test]
fn pointers_and_transparent_types_are_their_content() {
    fixtures! {
        #[serde(transparent)]
        struct Clear {
            point: Point,
        }
    }
    writes(Box::new(point(1, 2)), "(1 2)");
    writes(Rc::new(point(1, 2)), "(1 2)");
    writes(Clear { point: point(1, 2) }, "(1 2)");
    writes(Some(Box::new(None::<u8>)), "(null)");
}

#[test]
fn bytes_for_a_plain_vec_get_a_hint() {
    refuses::<Vec<u8>>(r#"b"hi""#, "use `serde_bytes`");
}
