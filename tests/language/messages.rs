//! Whole messages, as `unwrap` prints them. `UPDATE_EXPECT=1` rewrites them.

use std::collections::BTreeMap;
use std::fmt::Debug;

use expect_test::{ExpectFile, expect_file};
use serde::de::DeserializeOwned;

use crate::common::model::*;

fn message<T: DeserializeOwned + Debug>(text: &str) -> String {
    format!("{:?}\n", lowertest::from_str::<T>(text).expect_err(text))
}

fn pin(snapshot: ExpectFile, messages: &[String]) {
    snapshot.assert_eq(&messages.join("\n"));
}

#[test]
fn scalars() {
    pin(
        expect_file!["messages/scalars.txt"],
        &[
            message::<Vec<u8>>("[1 2 300]"),
            message::<Point>("(1 2.5)"),
            message::<Point>("(1 \"2\")"),
            message::<Point>("(1 [2 3])"),
            message::<Shape>("(disc 7e999)"),
            message::<bool>("yes"),
            message::<char>("xy"),
            message::<Query>("(null)"),
            message::<Query>("(orders limit: none)"),
            message::<Query>("(orders limit: Some(5 6))"),
            message::<Query>("(orders limit: 5u32)"),
            message::<Query>("(orders limit: (Some 5))"),
            message::<u8>(""),
        ],
    );
}

#[test]
fn tokens() {
    pin(
        expect_file!["messages/tokens.txt"],
        &[
            message::<Query>("(it's)"),
            message::<Query>("(“orders”)"),
            message::<Query>("(\"orders\n  x)"),
            message::<Query>(r#"("C:\dir")"#),
            message::<Query>("(orders a//b\n)"),
            message::<Query>("(#orders)"),
            message::<Query>("(https://example.com\n)"),
            message::<Vec<String>>("[12:30]"),
            message::<Vec<chrono::NaiveTime>>("[12:30:00]"),
            message::<Point>("; a note\n(1 2)"),
            message::<Point>("(1 /* a note\n 2)"),
        ],
    );
}

#[test]
fn brackets() {
    pin(
        expect_file!["messages/brackets.txt"],
        &[
            message::<Owner>("(Ann [\n  (Tom cat)\n  (Rex dog)\n"),
            message::<Owner>("(Ann [\n  (Tom cat\n  (Rex dog)\n])"),
            message::<Owner>("(Ann [(Tom cat]))"),
            message::<Point>("(1 2))"),
            message::<Point>("(1 2) (3 4)"),
            message::<Vec<u8>>("(1 2)"),
            message::<Point>("[1 2]"),
            message::<(u8, u8)>("[1]"),
            message::<(u8, u8)>("[1 2 3]"),
            message::<BTreeMap<String, u8>>("{a 1}"),
            message::<BTreeMap<String, u8>>("{a = 1}"),
            message::<BTreeMap<String, u8>>("{a: }"),
            message::<One<Shape>>("(disc 2)"),
            message::<One<Point>>("(1 2)"),
            message::<Result<Point, String>>("(ok 1 2)"),
        ],
    );
}

#[test]
fn fields() {
    pin(
        expect_file!["messages/fields.txt"],
        &[
            message::<Owner>("(Ann [(Tom)])"),
            message::<Owner>("(Ann [(Tom cat 3 4)])"),
            message::<Pair>("(1)"),
            message::<Pair>("(1 2 3)"),
            message::<Pair>("(1 b: 2)"),
            message::<Query>("(orders limt: 5)"),
            message::<Query>("(orders table: items)"),
            message::<Query>("(table: orders 5)"),
            message::<Query>("(orders filter: limit: 5)"),
            message::<Query>("{tabel: orders}"),
            message::<One<BTreeMap<String, u8>>>("{a: 1}"),
            message::<Point>("Piont { x: 1, y: 2 }"),
            message::<Point>("Point { x: 1, z: 2 }"),
            message::<Point>("(x = 1, y = 2)"),
            message::<Pet>("(Tom Hue::Cat)"),
            message::<Query>("(table: localhost:80)"),
        ],
    );
}

#[test]
fn variants() {
    fixtures! {
        enum Alike { Setup, SetUp }
    }
    pin(
        expect_file!["messages/variants.txt"],
        &[
            message::<Owner>("(Ann [(Tom cat)\n      (Pip guinea_pgi)])"),
            message::<Shape>("(triangle 1 2 3)"),
            message::<Alike>("SETUP"),
            message::<Vec<Shape>>("[dot disc 2]"),
            message::<Vec<Shape>>("[Dot(2)]"),
            message::<Shape>("(name hello world)"),
            message::<Shape>("Hue::Dot"),
            message::<Shape>("(dot 1)"),
            message::<Shape>("(rect 1)"),
            message::<Shape>("(line 1 x)"),
            message::<Shape>("()"),
            message::<Shape>("((disc 2))"),
            message::<Shape>("{Disc: 1 Dot: null}"),
        ],
    );
}

#[test]
fn untyped_content() {
    fixtures! {
        #[serde(untagged)]
        enum Loose { At(Point), Hue(Hue) }
    }
    pin(
        expect_file!["messages/untyped.txt"],
        &[
            message::<Flat<Hue>>("{only: dark_red}"),
            message::<Flat<String>>("{only: 007}"),
            message::<Flat<u128>>("{only: 340282366920938463463374607431768211455}"),
            message::<Flat<Hue>>("(Red)"),
            message::<Flat<Shape>>("{only: (Rect 1 h: 2)}"),
            message::<Vec<Paint>>("[dry\n (ink dark_rde)]"),
            message::<Vec<Paint>>("[(inc Red)]"),
            message::<Vec<Paint>>("[(ink heu: Red)]"),
            message::<Vec<Paint>>("[(ink Red 2)]"),
            message::<Vec<Paint>>("[(ink)]"),
            message::<Vec<Paint>>("[{hue: Red}]"),
            message::<Vec<Loose>>("[Red\n dark_red]"),
        ],
    );
}

#[test]
fn exemplars() {
    pin(
        expect_file!["messages/exemplars.txt"],
        &[
            message::<Owner>("$tom = (Tom cta)\n(Ann [$tom])"),
            message::<Owner>("$kind = cta\n$tom = (Tom $kind)\n(Ann [(..$tom age: 3)])"),
            message::<Owner>("$tom = (Tom cat)\n(Ann [$tim])"),
            message::<Owner>("$tom = (Tom cat)\n(Ann [(..$tom aeg: 3)])"),
            message::<Owner>("$tom = (Tom cat)\n(Ann [(..$tom name.first: T)])"),
            message::<Owner>("$tom = (Tom cat)\n(Ann [(..$tom 3)])"),
            message::<u8>("$a = 1\n$a = 2\n$a"),
            message::<Vec<u8>>("$b = [$a]\n$a = 1\n$b"),
            message::<Vec<u8>>("[$a = 1]"),
        ],
    );
}

#[test]
fn limits() {
    pin(expect_file!["messages/limits.txt"], &[message::<lowertest::Value>(&"[".repeat(300))]);
}
