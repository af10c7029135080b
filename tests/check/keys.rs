//! Repeated map keys, which reading accepts.

use std::collections::{BTreeMap, HashMap};

use lowertest::Value;

use crate::check::finds;
use crate::common::model::*;

#[test]
fn each_repeat_is_listed_and_shows_the_first() {
    let text = "{a: 1 b: 2\n a: 3 a: 4}";
    assert!(lowertest::from_str::<HashMap<String, u8>>(text).is_ok());
    let errors = finds::<HashMap<String, u8>>(text, &[("a", ""), ("a", "")]);
    assert_eq!((errors[0].line(), errors[0].column(), errors[1].column()), (2, 2, 7));
    assert_eq!(errors[0].message(), "duplicate key `a`");
    assert!(format!("{:#}", errors[0]).contains("first given here"));
}

#[test]
fn keys_are_compared_by_meaning() {
    finds::<BTreeMap<String, u8>>(
        r#"{a: 0 "a": 0 "\u0061": 0}"#,
        &[(r#""a""#, ""), (r#""\u0061""#, "")],
    );
    finds::<BTreeMap<u8, u8>>(r#"{1: 0 0x1: 0 "1": 0}"#, &[("0x1", ""), (r#""1""#, "")]);
    finds::<BTreeMap<bool, u8>>("{true: 0 TRUE: 0}", &[("TRUE", "")]);
    finds::<BTreeMap<Hue, u8>>("{dark_red: 0 red: 0 DarkRed: 0}", &[("DarkRed", "")]);
    finds::<BTreeMap<(u8, u8), u8>>("{[1 2]: 0 [2 1]: 0 [1, 2]: 0}", &[("[1, 2]", "")]);
    finds::<BTreeMap<u8, u8>>("$k = 1 {$k: 0 1: 0}", &[("1", "")]);
}

#[test]
fn an_alias_is_the_same_key() {
    fixtures! {
        #[derive(Eq, PartialOrd, Ord)]
        enum Tint { #[serde(alias = "Gray")] Grey, Blue }
    }
    for _ in 0..2 {
        finds::<BTreeMap<Tint, u8>>("{grey: 0 blue: 0 gray: 0}", &[("gray", "")]);
    }
}

#[test]
fn struct_keys_are_compared_field_by_field() {
    fixtures! {
        #[derive(Eq, PartialOrd, Ord)]
        struct Cell { row: Option<u8>, column: Option<u8> }
    }
    finds::<BTreeMap<Cell, u8>>("{(1 2): 0 (row: 1 column: 2): 0}", &[("(row: 1 column: 2)", "")]);
    finds::<BTreeMap<Cell, u8>>("{(row: 1): 0 (column: 1): 0}", &[]);
}

#[test]
fn keys_that_only_look_alike_are_no_repeats() {
    finds::<BTreeMap<String, u8>>("{1: 0 0x1: 0 01: 0 a: 0 A: 0 a_: 0}", &[]);
    finds::<BTreeMap<Vec<Vec<u8>>, u8>>("{[[1] []]: 0 [[] [1]]: 0 [[1]]: 0 []: 0 [[]]: 0}", &[]);
    finds::<BTreeMap<Option<Option<u8>>, u8>>("{null: 0 (null): 0 0: 0}", &[]);
    finds::<Value>(r#"{1: a "1": a 1.0: a null: a "null": a true: a "true": a}"#, &[]);
    finds::<Vec<BTreeMap<u8, u8>>>("$m = {1: 0} [{1: 0} $m $m]", &[]);
    finds::<BTreeMap<u8, BTreeMap<u8, u8>>>("{1: {1: 0 2: 0} 2: {1: 0}}", &[]);
}

#[test]
fn repeats_are_found_at_any_depth_and_without_a_type() {
    type Nested = BTreeMap<u8, BTreeMap<u8, u8>>;
    finds::<Nested>("{1: {2: 0 2: 0} 1: {}}", &[("2", "[1]"), ("1", "")]);
    finds::<Value>("[{a: 1 a: 2} (b: 1 b: 2)]", &[("a", "[0]"), ("b", "[1]")]);
    finds::<serde_json::Value>(r#"{"a": 1, "a": 2}"#, &[(r#""a""#, "")]);
    finds::<Flat<BTreeMap<String, u8>>>("{only: {a: 1 a: 2}}", &[("a", "only")]);
}

#[test]
fn a_repeated_field_is_listed_once() {
    finds::<Point>("{x: 1 y: 2 x: 3}", &[("x", "")]);
    finds::<Flat<u8>>("{only: 1 only: 2}", &[("only", "")]);
    finds::<Paint>("{kind: Ink hue: Red hue: Red}", &[("hue", "hue")]);
}

#[test]
fn repeats_stand_among_other_errors_and_faulty_keys_are_none() {
    let expected = [("x", ""), ("y", ""), ("300", "[1]"), ("1", "")];
    finds::<BTreeMap<u8, u8>>("{x: 0 y: 0 1: 300 1: 0}", &expected);
}

#[test]
fn an_override_is_no_repeat() {
    finds::<BTreeMap<String, u8>>("$m = {a: 1} (..$m a: 2 b: 3)", &[]);
}
