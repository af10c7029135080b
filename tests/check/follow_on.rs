//! An error that only follows from another is not listed.

use serde::{Deserialize, Deserializer};

use crate::check::{Code, Span, finds};
use crate::common::model::*;

#[test]
fn a_validation_of_a_value_with_a_faulty_part() {
    finds::<Vec<Span>>(
        "[(x 1) (5 y) (9)]",
        &[("x", "[0].start"), ("y", "[1].end"), ("(9)", "[2]")],
    );
}

#[test]
fn a_count_of_items_of_which_one_is_faulty() {
    #[derive(Deserialize)]
    struct Two(#[serde(deserialize_with = "two")] ());

    fn two<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
        match Vec::<Code>::deserialize(deserializer)?.len() {
            2 => Ok(()),
            len => Err(serde::de::Error::invalid_length(len, &"two codes")),
        }
    }
    finds::<Two>("([a b])", &[("a", "[0]"), ("b", "[1]")]);
}

#[test]
fn the_field_that_a_misspelled_label_stands_for() {
    finds::<Pet>("(Tom speceis: cat age: x)", &[("speceis", ""), ("x", "age")]);
    finds::<Pet>("{name: Tom speceis: cat}", &[("{name: Tom speceis: cat}", "")]);
    finds::<Point>("{a: 1 b: 2}", &[("a", "")]);
}

#[test]
fn an_unknown_label_again_for_being_the_only_one() {
    finds::<Query>("(orders limt: 5)", &[("limt", "")]);
    finds::<Query>("(tabel: orders limt: 5)", &[("tabel", ""), ("limt", "")]);
    finds::<Vec<Shape>>("[(rect 1 2 depth: 3)]", &[("depth", "[0].Rect")]);
}

#[test]
fn the_field_whose_variant_has_the_name_of_another_enum() {
    finds::<Pet>("(Tom Hue::Cat)", &[("Hue::Cat", "species")]);
}

#[test]
fn the_field_that_lacks_its_label() {
    finds::<Point>("(x: 1 2)", &[("2", "")]);
}

#[test]
fn the_items_that_a_missing_pair_of_parentheses_leaves_over() {
    finds::<One<Shape>>("(disc 2)", &[("disc", "only.Disc")]);
    finds::<Vec<One<Point>>>("[(1 2) ((3 x))]", &[("1", "[0].only"), ("x", "[1].only.y")]);
    finds::<Point>("1 2", &[("1", "")]);
    finds::<Shape>("line 1 2", &[("line", "Line")]);
}

#[test]
fn each_field_of_a_struct_without_its_parentheses() {
    fixtures! { struct Three { a: u8, b: u8, c: u8 } }
    finds::<Three>("1 2 3", &[("1", "")]);
    finds::<Vec<Shape>>("[rect]", &[("rect", "[0].Rect")]);
}

#[test]
fn the_other_fields_of_a_struct_whose_place_holds_something_else() {
    finds::<Vec<Point>>(
        "[origin [1 2] (1 x)]",
        &[("origin", "[0].x"), ("[1 2]", "[1].x"), ("x", "[2].y")],
    );
    finds::<Vec<Pair>>("[origin (1 x)]", &[("origin", "[0][0]"), ("x", "[1][1]")]);
}

#[test]
fn the_parts_of_a_variant_in_rust_s_notation() {
    finds::<Query>("(t limit: Any(5))", &[("Any(5)", "limit")]);
    finds::<Vec<Shape>>("[Dsic(1.0) (disc x)]", &[("Dsic(1.0)", "[0]"), ("x", "[1].Disc")]);
}

#[test]
fn the_extra_fields_after_a_forgotten_bracket() {
    let errors = lowertest::check::<Vec<Point>>("[(x 2 (3 4) (5 6)]");
    let messages: Vec<_> = errors.iter().map(|error| error.message()).collect();
    assert_eq!(messages, ["expected i32, found `x`", "expected `)`, found `]`"]);
}

#[test]
fn but_an_extra_field_elsewhere_is_listed() {
    finds::<Vec<Point>>("[(1 2 3) (4 5]", &[("3", "[0]"), ("]", "[1]")]);
    finds::<Vec<Point>>("[1 (2 3 4)]", &[("1", "[0]"), ("4", "[1]")]);
    finds::<Vec<Point>>("$v = [(1 2 3) :] $v", &[("3", "[0]"), (":", "[1].x")]);
}

#[test]
fn an_error_that_the_type_itself_deals_with() {
    #[derive(Deserialize)]
    struct Lenient(#[serde(deserialize_with = "or_nothing")] ());

    fn or_nothing<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
        Vec::<u8>::deserialize(deserializer).map(drop).or(Ok(()))
    }
    assert!(lowertest::from_str::<Vec<Lenient>>("[([1 x])]").is_ok());
    finds::<Vec<Lenient>>("[([1 x])]", &[]);
    finds::<std::collections::BTreeMap<u8, Lenient>>("{0x1: ([1 x])}", &[]);
}

#[test]
fn the_fields_of_a_struct_that_takes_the_parentheses_of_its_first_field() {
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Select {
        at: Point,
        a: u8,
        b: u8,
        c: u8,
    }
    #[derive(Deserialize)]
    #[allow(dead_code)]
    enum Body {
        Select(Select),
        Named { name: String, select: Select },
    }
    finds::<Body>("(select (1 2) 3 4 5)", &[("1", "Select.at")]);
    finds::<Body>("(named n (1 2) 3 4 5)", &[("1", "Named.select.at")]);
    finds::<One<Select>>("((1 2) 3 4 5)", &[("1", "only.at")]);
    finds::<Select>("(1 2) 3 4 5", &[("1", "at")]);
    finds::<Vec<Body>>(
        "[(select (1 2) 3 4 5) (select ((1 2) x 4 5) 6)]",
        &[("1", "[0].Select.at"), ("x", "[1].Select.a"), ("6", "[1].Select")],
    );
}

#[derive(Deserialize)]
struct Ends {
    from: u8,
    to: u8,
}

/// Panics unless it ends after its start, as its stand-ins do not.
#[derive(Deserialize)]
#[serde(from = "Ends")]
#[allow(dead_code)]
struct Length(u8);

impl From<Ends> for Length {
    fn from(Ends { from, to }: Ends) -> Self {
        assert!(from < to);
        Length(to - from)
    }
}

#[test]
fn a_panic_of_a_conversion_on_a_placeholder() {
    finds::<Length>("(5 1O)", &[("1O", "to")]);
    finds::<(Length, u8, Length)>("[(5 1O) x (1 2)]", &[("1O", "[0].to"), ("x", "[1]")]);
    finds::<Vec<Length>>("[(5 1O) (1 2) (x 0)]", &[("1O", "[0].to"), ("x", "[2].from")]);
}

#[test]
#[should_panic = "from < to"]
fn but_not_a_panic_on_the_values_of_the_text() {
    drop(lowertest::check::<Vec<Length>>("[(5 1)]"));
}
