//! Positions, labels, defaults, and who takes which brackets.

use std::collections::BTreeMap;

use crate::common::cases::{all_read, prose, reads, refuses, writes};
use crate::common::model::*;

fixtures! {
    struct Outer {
        a: Option<Inner>,
    }

    struct Inner {
        b: Option<u32>,
    }

    struct Defaults(Vec<u8>, #[serde(default = "seven")] u8, #[serde(default)] String);

    #[serde(deny_unknown_fields)]
    struct Strict {
        a: Option<u8>,
    }
}

fn seven() -> u8 {
    7
}

#[test]
fn fields_are_given_in_order() {
    writes(point(1, -2), "(1 -2)");
    writes(Pair(1, 2), "(1 2)");
    writes(Newtype(1u8), "(1)");
    writes(query("t", None, Some(5)), r#"("t" null 5)"#);
}

#[test]
fn a_trailing_field_that_is_left_out_gets_its_own_default() {
    all_read(&["(orders)", "(orders null)", "(orders null 10)"], query("orders", None, Some(10)));
    reads("(orders null null)", query("orders", None, None));
    all_read(&["([1])", "([1] 7)", "([1] 7 '')"], Defaults(vec![1], 7, String::new()));
}

#[test]
fn a_default_on_the_struct_covers_every_field() {
    fixtures! {
        #[serde(default)]
        struct Size { w: u8, h: Option<u8> }
    }
    impl Default for Size {
        fn default() -> Self {
            Size { w: 80, h: Some(24) }
        }
    }
    all_read(&["()", "{}", "(80)"], Size::default());
    reads("(h: 1)", Size { w: 80, h: Some(1) });
}

#[test]
fn other_fields_must_be_given() {
    refuses::<Point>("(1)", "missing field `y`");
    refuses::<Point>("()", "missing field `x`");
    refuses::<Point>("(y: 2)", "missing field `x`");
    refuses::<Pair>("(1)", "missing");
    refuses::<Defaults>("()", "missing");
    fixtures! {
        struct Unnamed(u8, Option<u8>);
    }
    refuses::<Unnamed>("(1)", "missing");
}

#[test]
fn labels_follow_the_positional_fields_in_any_order() {
    all_read(
        &["(orders limit: 5)", "(limit: 5 table: orders)", "(orders null limit:5)"],
        query("orders", None, Some(5)),
    );
    all_read(&["(x: 1, y: 2)", "(y : 2 x /* c */ : 1)", "(1 'y': 2)"], point(1, 2));
    refuses::<Point>("(y: 2 1)", "label");
    refuses::<Point>("(x: 1 2)", "label");
    refuses::<Query>("(table: filter: x)", "");
    refuses::<Query>("(orders filter:)", "");
}

#[test]
fn a_bare_string_that_spells_a_label_is_still_a_string() {
    reads("(limit table)", query("limit", Some("table"), Some(10)));
}

#[test]
fn an_unknown_or_repeated_label_is_an_error() {
    refuses::<Query>("(orders limt: 5)", "did you mean `limit`?");
    refuses::<Query>("(orders Limit: 5)", "unknown field `Limit`");
    refuses::<Query>("(orders limit: 5 limit: 5)", "duplicate field `limit`");
    refuses::<Query>("(orders table: orders)", "duplicate field `table`");
    refuses::<Pair>("(1 b: 2)", "");
}

#[test]
fn a_label_that_is_no_word_is_quoted() {
    fixtures! {
        struct Header {
            #[serde(rename = "content type")]
            content_type: u8,
        }
    }
    all_read(&[r#"("content type": 1)"#, "{'content type': 1}"], Header { content_type: 1 });
}

#[test]
fn parentheses_belong_to_the_outermost_type_that_can_take_them() {
    all_read(&["null", "(null)", "()"], Outer { a: None });
    all_read(&["((null))", "(())"], Outer { a: Some(Inner { b: None }) });
    all_read(&["1", "(1)", "((1))"], Outer { a: Some(Inner { b: Some(1) }) });
    refuses::<Outer>("(((1)))", "");
    refuses::<u8>("(1)", "");
}

#[test]
fn a_group_as_the_only_field_needs_two_pairs() {
    reads("((disc 2))", one(Shape::Disc(2.0)));
    reads("((1 2))", one(point(1, 2)));
    reads("((disc 2))", Newtype(Shape::Disc(2.0)));
    all_read(&["dot", "(dot)", "((dot))"], one(Shape::Dot));
    refuses::<One<Shape>>("(disc 2)", "pair");
    refuses::<One<Point>>("(1 2)", "pair");
    refuses::<Newtype<Shape>>("(rect 1 2)", "pair");
    refuses::<Newtype<Point>>("(1 2)", "pair");
}

#[test]
fn a_struct_without_parentheses_takes_one_item_as_its_first_field() {
    reads("-1.1", Newtype(-1.1f64));
    reads("red", one(Hue::Red));
    reads("[red dark_red]", one(vec![Hue::Red, Hue::DarkRed]));
    reads("[a b]", vec![query("a", None, Some(10)), query("b", None, Some(10))]);
    reads("5", one(Newtype(one(5u8))));
    refuses::<Point>("1 2", "missing field `y`");
    refuses::<Vec<Point>>("[1 2]", "missing field `y`");
}

#[test]
fn a_bare_struct_leaves_labels_to_the_group_round_it() {
    fixtures! {
        struct Page { query: Query, limit: Option<u32> }
    }
    reads("(orders limit: 5)", Page { query: query("orders", None, Some(10)), limit: Some(5) });
}

#[test]
fn square_brackets_list_the_fields_of_a_tuple_struct() {
    reads("[1 2]", Pair(1, 2));
    reads("[[1 2] 3]", Defaults(vec![1, 2], 3, String::new()));
    refuses::<Defaults>("[1 2]", "");
    refuses::<Pair>("[1 2 3]", "too many");
    reads("[1 2]", Newtype(Pair(1, 2)));
    reads("[1]", Newtype(vec![1u8]));
    refuses::<Newtype<u8>>("[1]", "");
}

#[test]
fn braces_are_a_named_struct_itself() {
    all_read(&["{x: 1 y: 2}", r#"{"y": 2, "x": 1}"#], point(1, 2));
    reads("({a: 1})", one(map([(string("a"), 1u8)])));
    reads("{only: {only: 1}}", one(map([(string("only"), 1u8)])));
    refuses::<One<BTreeMap<String, u8>>>("{a: 1}", "");
    refuses::<Point>("{1 2}", "");
    // A number is a key like any other, and never a position.
    let error = refuses::<Point>("{0: 1 1: 2}", "unknown field");
    assert!(!prose(&error).contains("did you mean"), "{error:#}");
    refuses::<Point>("{x: 1 y: 2 x: 1}", "duplicate field `x`");
}

#[test]
fn a_newtype_passes_braces_inward() {
    reads("{a: 1}", Newtype(map([(string("a"), 1u8)])));
    reads("{x: 1 y: 2}", Newtype(point(1, 2)));
}

#[test]
fn in_braces_the_type_decides_about_unknown_keys() {
    all_read(&["{x: 1 y: 2 z: [(3) {a: b}]}", r#"{"z": 3, "x": 1, "y": 2}"#], point(1, 2));
    reads(r#"{"z": 3}"#, Inner { b: None });
    refuses::<Strict>("{a: 1 z: 3}", "unknown field `z`");
    refuses::<Point>("{x: 1 y: 2 z: [3)}", "");
}

#[test]
fn bare_keys_of_which_none_names_a_field_are_an_error() {
    refuses::<Inner>("{z: 3}", "`z`");
    refuses::<Outer>("{b: 1}", "`b`");
    reads("{}", Inner { b: None });
}

#[test]
fn anything_left_over_is_an_error() {
    for (text, extra) in
        [("(1 2 3)", "3"), ("(1 2 null)", "null"), ("(1 2) 3", "3"), ("(1 2))", ")")]
    {
        assert_eq!(&text[refuses::<Point>(text, "").span()], extra);
        assert_eq!(&text[refuses::<Pair>(text, "").span()], extra);
    }
    refuses::<Query>("(t f 1 ())", "too many");
    refuses::<Newtype<u8>>("(1 2)", "too many");
}
