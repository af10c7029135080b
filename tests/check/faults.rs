//! The kinds of error that a check goes on past.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::num::NonZeroU8;
use std::time::Duration;

use chrono::NaiveDate;
use serde::Deserialize;

use crate::check::{Code, Span, finds};
use crate::common::model::*;

#[test]
fn a_text_that_reads_has_no_errors() {
    finds::<Owner>("(Ann [(Tom cat 3) (Rex dog)])", &[]);
    finds::<Owner>("{name: Ann pets: [(Tom species: cat)]}", &[]);
    finds::<Marker>("", &[]);
    finds::<One<Marker>>("()", &[]);
}

#[test]
fn wrong_scalars() {
    let expected = [
        ("300", "[0]"),
        ("yes", "[1]"),
        ("ab", "[2]"),
        ("7e999", "[3]"),
        ("[x]", "[4]"),
        ("1", "[5]"),
    ];
    finds::<(u8, bool, char, f64, String, ())>("[300 yes ab 7e999 [x] 1]", &expected);
    finds::<Vec<String>>(r#"["\q" #x null]"#, &[(r"\q", "[0]"), ("#x", "[1]"), ("null", "[2]")]);
    finds::<u8>("x", &[("x", "")]);
}

#[test]
fn each_error_is_the_one_that_reading_would_give() {
    let alone = |text| format!("{:#}", lowertest::from_str::<Owner>(text).unwrap_err());
    let errors = lowertest::check::<Owner>("(Ann [(Tom cta)\n(Rex dog 300)\n(Bo)])");
    let expected = [
        alone("(Ann [(Tom cta)\n(Rex dog)\n(Bo cat)])"),
        alone("(Ann [(Tom cat)\n(Rex dog 300)\n(Bo cat)])"),
        alone("(Ann [(Tom cat)\n(Rex dog)\n(Bo)])"),
    ];
    assert_eq!(errors.iter().map(|error| format!("{error:#}")).collect::<Vec<_>>(), expected);
}

#[test]
fn unknown_variants() {
    let text = "[dto (dsic x) {Lien: [1 2]} (disc x)]";
    finds::<Vec<Shape>>(
        text,
        &[("dto", "[0]"), ("dsic", "[1]"), ("Lien", "[2]"), ("x", "[3].Disc")],
    );
}

#[test]
fn missing_fields() {
    let errors = finds::<Vec<Point>>(
        "[(1) (y: 2) (x)]",
        &[("(1)", "[0]"), ("(y: 2)", "[1]"), ("(x)", "[2]"), ("x", "[2].x")],
    );
    assert_eq!(errors[1].message(), "missing field `x`");
    finds::<Point>("()", &[("()", ""), ("()", "")]);
    let expected = [("(line 1)", "[0].Line"), ("disc", "[1].Disc"), ("(rect 1)", "[2].Rect")];
    finds::<Vec<Shape>>("[(line 1) disc (rect 1)]", &expected);
    finds::<Vec<(u8, u8)>>("[[1] [x]]", &[("[1]", "[0]"), ("[x]", "[1]"), ("x", "[1][0]")]);
}

#[test]
fn extra_fields() {
    finds::<Vec<Point>>("[(1 2 3 4) (x 2 5)]", &[("3", "[0]"), ("x", "[1].x"), ("5", "[1]")]);
    let expected = [("1", "[0].Dot"), ("3", "[1].Disc"), ("x", "[2].Line[1]"), ("7", "[2].Line")];
    finds::<Vec<Shape>>("[(dot 1) (disc 2 3) (line 1 x 7)]", &expected);
    finds::<Vec<(u8, u8)>>("[[1 2 3 4] [1 x]]", &[("3", "[0]"), ("x", "[1][1]")]);
}

#[test]
fn unknown_and_repeated_labels() {
    let expected = [("colour", ""), ("x", "limit"), ("table", "")];
    finds::<Query>("(t colour: [1 2] limit: x table: u)", &expected);
    fixtures! { #[serde(deny_unknown_fields)] struct Strict { a: u8, b: u8 } }
    finds::<Strict>("{a: x colour: 1 b: y}", &[("x", "a"), ("colour", ""), ("y", "b")]);
}

#[test]
fn structs_with_aliases() {
    fixtures! { struct Aliased { #[serde(alias = "a")] first: u8, second: u8 } }
    let expected = [("x", "[0].first"), ("3", "[0]"), ("y", "[1].second")];
    finds::<Vec<Aliased>>("[(x 2 3) (1 y)]", &expected);
    let expected = [("first", "[0]"), ("y", "[0].second"), ("z", "[1].a")];
    finds::<Vec<Aliased>>("[(a: 1 first: 2 second: y) (a: z second: 1)]", &expected);
}

#[test]
fn values_that_a_type_refuses() {
    type Row = (NonZeroU8, Ipv4Addr, NaiveDate, uuid::Uuid, url::Url, Duration, u8);
    let text = "[0 1.2.3 2023-02-29 abc nowhere (x 1) 256]";
    let expected = [
        ("0", "[0]"),
        ("1.2.3", "[1]"),
        ("2023-02-29", "[2]"),
        ("abc", "[3]"),
        ("nowhere", "[4]"),
        ("x", "[5].secs"),
        ("256", "[6]"),
    ];
    finds::<Row>(text, &expected);
    finds::<Vec<Span>>("[(2 1) (1 2) (3 3)]", &[("(2 1)", "[0]"), ("(3 3)", "[2]")]);
}

#[test]
fn values_of_a_type_that_accepts_nothing_made_up() {
    fixtures! { struct Item { code: Code, count: u8, other: Code } }
    finds::<Vec<Code>>("[a b]", &[("a", "[0]"), ("b", "[1]")]);
    finds::<BTreeMap<Code, Code>>("{a: X-1 X-2: b}", &[("a", ""), ("b", "[X-2]")]);
    finds::<Item>("(a x b)", &[("a", "code"), ("x", "count"), ("b", "other")]);
    let expected = [("(c)", "[1]"), ("(c)", "[1]"), ("c", "[1].code")];
    finds::<Vec<Item>>("[(X-1 1 X-2) (c)]", &expected);
    finds::<Vec<(Code, u8)>>(
        "[[a x] [X-1 y]]",
        &[("a", "[0][0]"), ("x", "[0][1]"), ("y", "[1][1]")],
    );
}

#[test]
fn the_only_sound_value_of_such_a_type_may_come_later_in_the_same_tuple() {
    finds::<(Code, u8, Code)>("[a x X-1]", &[("a", "[0]"), ("x", "[1]")]);
    finds::<(One<Code>, u8, Code)>("[(a) x \"X-1\"]", &[("a", "[0].only"), ("x", "[1]")]);
}

#[test]
fn the_value_of_a_faulty_key_is_checked_too() {
    finds::<BTreeMap<u8, bool>>("{x: y 2: z}", &[("x", ""), ("y", "x"), ("z", "[2]")]);
    finds::<BTreeMap<Code, u8>>("{a: x}", &[("a", ""), ("x", "a")]);
}

#[test]
fn buffered_content_gives_one_error_for_each_value() {
    let text = "[{kind: Ink hue: Blue} dry (oil_mix Red x) wet]";
    finds::<Vec<Paint>>(text, &[("Blue", "[0].hue"), ("x", "[2].OilMix.parts"), ("wet", "[3]")]);
    finds::<Vec<Flat<u8>>>("[{only: x} {}]", &[("x", "[0].only"), ("{}", "[1]")]);
}

#[test]
fn adjacently_tagged_enums() {
    fixtures! { #[serde(tag = "t", content = "c")] enum Tagged { A(u8), B(u8, u8) } }
    let expected = [("x", "[0].c"), ("C", "[1].t"), ("y", "[2].c[0]"), ("z", "[2].c[1]")];
    finds::<Vec<Tagged>>("[{t: A c: x} {t: C c: 1} {t: B c: [y z]}]", &expected);
}

#[test]
fn types_that_borrow() {
    #[derive(Deserialize)]
    struct Borrowing<'a>(#[expect(dead_code)] &'a str, #[expect(dead_code)] u8);
    assert_eq!(lowertest::check::<Borrowing>(r#"("a\n" x)"#).len(), 2);
}

#[test]
fn a_recursive_type_whose_first_variant_never_ends() {
    fixtures! { enum Sum { Add(Box<Sum>, Box<Sum>), Number(u8) } }
    finds::<Sum>(
        "(add x (add (number y) z))",
        &[("x", "Add[0]"), ("y", "Add[1].Add[0].Number"), ("z", "Add[1].Add[1]")],
    );
}

#[test]
fn a_field_that_is_missing_at_each_level_takes_few_readings() {
    thread_local!(static READINGS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    fn counted<'de, D: serde::Deserializer<'de>>(text: D) -> Result<Option<Box<Level>>, D::Error> {
        READINGS.set(READINGS.get() + 1);
        serde::Deserialize::deserialize(text)
    }
    fixtures! { struct Level { #[serde(deserialize_with = "counted")] a: Option<Box<Level>>, b: u8 } }
    for opener in ["(a: ", "{a: ", "("] {
        let closer = if opener == "{a: " { "}" } else { ")" };
        let text = format!("{}null{}", opener.repeat(60), closer.repeat(60));
        READINGS.set(0);
        assert_eq!(lowertest::check::<Level>(&text).len(), 60);
        assert!(READINGS.get() < 6 * 60, "{opener}: {} readings", READINGS.get());
    }
}
