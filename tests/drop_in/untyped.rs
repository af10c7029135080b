//! How text reads where serde gives no type.

use serde_json::{Value as Json, json};

use crate::common::cases::{all_read, drops_in, reads, reads_only, refuses};
use crate::common::model::*;

#[test]
fn an_atom_is_a_keyword_a_number_or_else_a_string() {
    reads_only("[null true false]", &json!([null, true, false]));
    reads_only("[1 -1 +1 1_000 0x1F 007]", &json!([1, -1, 1, 1000, 31, 7]));
    reads_only("[1.5 1. .5 1e3 -0]", &json!([1.5, 1.0, 0.5, 1000.0, -0.0]));
    let strings = ["True", "Null", "word", "<=", "2024-02-29", "10.0.0.1", "1x", "-", "nan"];
    reads_only(&format!("[{}]", strings.join(" ")), &json!(strings));
    reads_only("['1' \"null\"]", &json!(["1", "null"]));
    reads("{only: -inf}", flat(f64::NEG_INFINITY));
    refuses::<Json>("7e999", "out of range");
    refuses::<Json>("#0", "quote");
    refuses::<Json>("a//b", "quote");
}

#[test]
fn braces_and_labels_are_maps() {
    for text in ["{a: 1 b: [2]}", "(a: 1 b: [2])", "('a': 1 'b': [2])"] {
        reads_only(text, &json!({"a": 1, "b": [2]}));
    }
}

#[test]
fn parentheses_round_nothing_are_unit_and_round_one_item_are_that_item() {
    reads_only("[() (1) ((1)) (Word) ('a') ([1])]", &json!([null, 1, 1, "Word", "a", [1]]));
}

#[test]
fn parentheses_that_open_with_a_word_are_a_variant() {
    reads_only("(Disc 1)", &json!({"Disc": 1}));
    reads_only("(Disc [1 2])", &json!({"Disc": [1, 2]}));
    reads_only("(Line 1 2)", &json!({"Line": [1, 2]}));
    reads_only("(Rect w: 1 h: 2)", &json!({"Rect": {"w": 1, "h": 2}}));
    reads_only("(a (b c) (d e f))", &json!({"a": [{"b": "c"}, {"d": ["e", "f"]}]}));
}

#[test]
fn other_parentheses_are_a_sequence() {
    reads_only("[(1 2) ('a' 1) (<= 1) ((a) 1)]", &json!([[1, 2], ["a", 1], ["<=", 1], ["a", 1]]));
    reads_only("[(true 1) (null 1)]", &json!([[true, 1], [null, 1]]));
}

#[test]
fn positions_and_labels_cannot_be_mixed_without_a_type() {
    refuses::<Json>("(Rect 1 h: 2)", "label");
    refuses::<Json>("(1 y: 2)", "label");
    refuses::<Json>("(x: 1 2)", "");
    refuses::<Json>("[x: 1]", "");
}

#[test]
fn variant_names_must_be_exact_and_the_error_says_so() {
    all_read(&["{only: DarkRed}", "(only: (DarkRed))"], flat(Hue::DarkRed));
    all_read(&["{only: (Line 1 2)}", "{only: {Line: [1 2]}}"], flat(Shape::Line(1, 2)));
    refuses::<Flat<Hue>>("{only: dark_red}", "exactly: `DarkRed`");
    refuses::<Flat<Shape>>("{only: (line 1 2)}", "exactly: `Line`");
}

#[test]
fn a_struct_may_still_go_by_position() {
    all_read(&["{only: (1 2)}", "{only: (x: 1 y: 2)}"], flat(point(1, 2)));
    refuses::<Flat<Point>>("{only: (1 2 3)}", "");
}

#[test]
fn every_kind_of_type_survives_untyped_content() {
    drops_in(flat((true, -1i8, u64::MAX, 0.1f32, 'x', string("1"), None::<u8>, Some(1u8))));
    drops_in(flat(((), Marker, Newtype(Hue::Red), Pair(1, 2), Newtype(Shape::Disc(1.0)))));
    drops_in(flat(vec![Shape::Dot, Shape::Line(1, 2), Shape::Rect { w: 1, h: 2 }]));
}

#[test]
fn what_serdes_buffer_cannot_hold_is_lost_as_in_json_and_the_checked_writer_refuses_it() {
    let value = flat((Some(None::<u8>), Some(())));
    reads_only(&lowertest::to_string(&value).unwrap(), &flat((None::<Option<u8>>, None::<()>)));
    assert!(lowertest::to_string_checked(&value).is_err());
}

#[test]
fn a_json_value_round_trips() {
    drops_in(json!({"a": [1, -2, 3.0, null, true, "x", [], {}], "Word": {"1": "null"}}));
}
