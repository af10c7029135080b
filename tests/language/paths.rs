//! Overrides whose paths lead to an item, or through an `Option` that has no value.

use lowertest::{Syntax, Value, assert_debug, assert_value, from_str};

use crate::common::cases::{reads_only, refuses};
use crate::common::model::*;

fixtures! {
    struct Order { lines: Vec<Line>, corner: (u8, Point), address: Option<Address> }
    struct Run(u8, #[serde(default)] u8, #[serde(default)] u8);
    struct Line { item: String, quantity: u8 }
    struct Address { city: String, floor: Option<u8>, near: Option<Box<Address>> }
    struct Placed { address: Option<Address>, #[serde(flatten)] line: Line }
    #[serde(tag = "kind")]
    enum Event { Placed { lines: Vec<Line>, address: Option<Address> } }
}

const ORDER: &str = "$order = ([(tea 1) Line { item: \"rum\", quantity: 2 }] [1 (2 3)])";

#[track_caller]
fn gives(overrides: &str, expected: &str) {
    let (text, expected) = (format!("{ORDER} (..$order {overrides})"), from_str(expected).unwrap());
    reads_only::<Order>(&text, &expected);
    assert_value!(expected, text);
    assert_value!(&&expected, text);
    assert_debug!(expected, text.replace("(tea", "(line tea"));
}

#[test]
fn an_index_names_an_item() {
    gives("lines.0.quantity: 7", "([(tea 7) (rum 2)] [1 (2 3)])");
    gives("lines.1.item: ale lines.0: ('gin' 3)", "([(gin 3) (ale 2)] [1 (2 3)])");
    gives("lines.1: ('gin' 3) lines.1.quantity: 4", "([(tea 1) (gin 4)] [1 (2 3)])");
    gives("corner.1.y: 9 corner.0: 8", "([(tea 1) (rum 2)] [8 (2 9)])");
    reads_only(
        "$a = [[1 2] [3]] $b = (..$a 0.1: 5 1: []) (..$b 0.0: 4)",
        &vec![vec![4, 5], vec![]],
    );
    reads_only("$p = (1 2) $l = [$p $p] (..$l 1.x: 3)", &[point(1, 2), point(3, 2)]);
    reads_only("$t = (1, 2) (..$t 1: 3)", &Some((1, 3)));
    reads_only("$l = [1 2] (..$l 1: 3)", &Newtype(vec![1, 3]));
    reads_only("$p = (1 2) (..$p 0: 3)", &Pair(3, 2));
    reads_only("$p = Pair(1, 2) (..$p 1: 3)", &Pair(1, 3));
    reads_only(
        "$r = (1) [(..$r 0: 4) (..$r 1: 5) (..$r 2: 6)]",
        &[Run(4, 0, 0), Run(1, 5, 0), Run(1, 0, 6)],
    );
    reads_only("$s = (line 1 2) [(..$s 1: 3) $s]", &[Shape::Line(1, 3), Shape::Line(1, 2)]);
    reads_only("$l = [name(a) dot] (..$l 0: (disc 1))", &[Shape::Disc(1.0), Shape::Dot]);
    reads_only(
        "$v = {a: [1 {b: 2}]} (..$v a.1.b: 3)",
        &from_str::<Value>("{a: [1 {b: 3}]}").unwrap(),
    );
    reads_only("$f = {only: [1 2]} (..$f only.1: 3)", &flat(vec![1, 3]));
}

#[test]
fn in_a_map_digits_stay_a_key() {
    reads_only("$m = {5: a 0: b} (..$m 0: c 1: d)", &map([(5, 'a'), (0, 'c'), (1, 'd')]));
}

#[test]
fn an_index_that_names_nothing_is_an_error() {
    let text = |overrides| format!("{ORDER} (..$order {overrides})");
    let error = refuses::<Order>(
        &text("lines.2.quantity: 1"),
        "item `2`: indexes start at 0, and there are 2",
    );
    assert_eq!(&text("lines.2.quantity: 1")[error.span()], "lines.2.quantity");
    refuses::<Order>(&text("corner.2: 1"), "there are 2");
    refuses::<Order>(&text("lines.quantity: 1"), "goes by its index");
    refuses::<Order>(&text("lines.01: (a 1)"), "goes by its index");
    refuses::<Order>(&text("lines.0: (a 1) lines.0: (b 2)"), "duplicate field `0`");
    refuses::<Order>(&text("lines.0.quantity: x"), "expected u8");
    refuses::<Pair>("$p = (1 2) (..$p 2: 3)", "there are 2");
    refuses::<Pair>("$p = (1 2 3) (..$p 1: 3)", "`Pair` takes 2");
    refuses::<Run>("$r = (1) (..$r 3: 3)", "there are 3");
}

#[test]
fn a_path_passes_through_an_option_without_a_value() {
    let with = |address| format!("([(tea 1) (rum 2)] [1 (2 3)] {address})");
    gives("address.city: Oslo", &with("(Oslo)"));
    gives("address.near.city: Bern address.city: Oslo address.floor: 2", &with("(Oslo 2 (Bern))"));
    reads_only("$o = (null) (..$o only.x: 1 only.y: 2)", &one(Some(point(1, 2))));
    reads_only("$o = One { only: None } (..$o only.a: 1)", &one(Some(map([(string("a"), 1)]))));
    reads_only("$o = () (..$o only.a: 1)", &one(Some(from_str::<Value>("{a: 1}").unwrap())));
    let placed: Placed = from_str("{item: tea quantity: 1 address: (Oslo)}").unwrap();
    reads_only("$p = {item: tea quantity: 1} (..$p address.city: Oslo)", &placed);
    reads_only("$m = {a: null} (..$m a.x: 1 a.y: 2)", &map([('a', Some(point(1, 2)))]));
    refuses::<Order>(&format!("{ORDER} (..$order address.floor: 2)"), "missing field `city`");
    refuses::<One<Option<Shape>>>("$o = () (..$o only.w: 1)", "give the whole value");
    refuses::<One<Option<Vec<u8>>>>("$o = () (..$o only.0: 1)", "give the whole value");
    refuses::<One<Option<String>>>("$o = () (..$o only.a: 1)", "no named fields");
}

#[test]
fn both_reach_into_a_tagged_variant() {
    let expected: Event = from_str("(placed [(tea 2)] (Oslo))").unwrap();
    let text = "$e = (placed [(tea 1)]) (..$e lines.0.quantity: 2 address.city: Oslo)";
    assert_eq!(lowertest::from_str_strict::<Event>(text).unwrap(), expected);
    assert_value!(expected, text);
}

#[test]
fn both_reach_into_what_a_hook_has_made() {
    let mut syntax = Syntax::new().on_read::<Order>(|input| {
        let is_usual = input.atom()? == "usual";
        Ok(is_usual.then(|| from_str("([(tea 1)] [1 (2 3)])").unwrap()))
    });
    let made: Order = syntax
        .from_str("$o = usual (..$o lines.0.quantity: 2 corner.0: 5 address.city: Oslo)")
        .unwrap();
    assert_value!(made, "([(tea 2)] [5 (2 3)] (Oslo))");
    let error = syntax.from_str::<Order>("$o = usual (..$o lines.1.quantity: 2)").unwrap_err();
    assert!(error.message().contains("there are 1"), "{error}");
}
