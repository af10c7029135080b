//! The samples of the reference pages under docs/ that are no doctests.

#[rustfmt::skip]
mod types;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use lowertest::{Style, from_str, from_str_strict};
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;
use serde_json::Value as Json;

use crate::common::cases::{Fixture, all_read};
use crate::common::model;
use crate::common::pages::{Page, code, text_of};

fn outcome<T: DeserializeOwned>(text: &str, show: fn(T) -> String) -> String {
    from_str(text).map_or_else(|error| format!("error: {}", error.message()), |v| code(&show(v)))
}

fn debug(value: impl Debug) -> String {
    format!("{value:?}")
}

fn outcome_as(name: &str, text: &str) -> String {
    use types::*;
    macro_rules! among {
        ($($type:ty),*) => {
            $(if name.replace(' ', "") == stringify!($type).replace(' ', "") {
                return outcome::<$type>(text, debug);
            })*
        };
    }
    among!(bool, u8, i32, f32, char, String, (), Vec<u8>, Vec<String>, (u8, bool), Result<(), u8>);
    among!(Option<u8>, Option<()>, Option<Option<u8>>, Option<Option<Point>>, Option<Marker>);
    among!(BTreeMap<u8, bool>, BTreeMap<(u8, u8), String>, Shape, Point, Vec<Point>, Query, Pair);
    among!(Id, Marker, Vec<Marker>, Slot<Marker>, Slot<Shape>, Slot<Point>, Slot<Vec<u8>>, Fill);
    among!(Slot<BTreeMap<u8, bool>>, Slot<Option<Slot<Option<u8>>>>, (u8, String));
    among!(Option<String>, Vec<Option<String>>, Option<Id>, BTreeSet<u8>, Step);
    panic!("the samples have no type {name}")
}

#[test]
fn the_language_page() {
    let page = Page::open("language.md");
    let types = include_str!("pages/types.rs").replace("\r\n", "\n");
    assert!(page.blocks("rust").contains(&types.trim_end()));

    page.fill("| Type | Text | Reads as |", |rows| {
        rows.iter_mut().for_each(|row| row[2] = outcome_as(text_of(&row[0]), text_of(&row[1])));
    })
    .fill("| Text | Reads as, in JSON |", |rows| {
        for row in rows {
            row[1] = outcome(text_of(&row[0]), |json: Json| json.to_string());
        }
    })
    .assert_unchanged();
}

#[test]
fn the_table_of_slips() {
    fn both<T: DeserializeOwned + Debug>(text: &str, show: fn(T) -> String) -> [String; 2] {
        let refusal = from_str_strict::<T>(text).expect_err(text);
        [code(&show(from_str(text).unwrap())), refusal.message().to_owned()]
    }
    let header = "| Slip | Type | Text | `from_str` gives | Strict reading says |";
    let page = Page::open("errors.md").fill(header, |rows| {
        use types::*;
        for row in rows {
            let text = text_of(&row[2]);
            let outcomes = match text_of(&row[1]) {
                "Point" => both::<Point>(text, debug),
                "Query" => both::<Query>(text, debug),
                "Fill" => both::<Fill>(text, debug),
                "Vec<u8>" => both::<Vec<u8>>(text, debug),
                "BTreeSet<u8>" => both::<BTreeSet<u8>>(text, debug),
                "BTreeMap<u8, bool>" => both::<BTreeMap<u8, bool>>(text, debug),
                "serde_json::Value" => both(text, |json: Json| json.to_string()),
                name => panic!("the samples have no type {name}"),
            };
            row.splice(3.., outcomes);
        }
    });
    page.assert_unchanged();
}

#[test]
fn the_page_on_writers() {
    let shapes: Vec<types::Shape> = from_str("[dot (rect 1 2) (free_form [(3 4)])]").unwrap();
    let page = Page::open("writing.md");
    page.fill("| Style | Output |", |rows| {
        macro_rules! styles {
            ($($style:expr),*) => {
                vec![$(vec![code(stringify!($style)), code(&$style.to_string(&shapes).unwrap())]),*]
            };
        }
        *rows = styles!(Style::new(), Style::new().snake_case(), Style::new().labelled());
    })
    .assert_unchanged();
}

fn row<T: Fixture>(name: &str, rust: &str, value: T, other_texts: &[&str]) -> Vec<String> {
    let default = lowertest::to_string(&value).unwrap();
    let labelled = Style::new().labelled().to_string(&value).unwrap();
    all_read(other_texts, value);
    let others: Vec<String> = other_texts.iter().map(|text| code(text)).collect();
    vec![name.to_owned(), code(rust), code(&default), code(&labelled), others.join(", ")]
}

#[test]
fn the_table_of_serdes_types() {
    use model::*;
    macro_rules! rows {
        ($($name:literal: $value:expr, $others:expr;)*) => {
            vec![$(row($name, stringify!($value), $value, &$others)),*]
        };
    }
    let all = rows! {
        "bool": true, ["True", "TRUE"];
        "i8": -128i8, ["-0x80"];
        "i16": 7i16, ["+7", "007"];
        "i32": 0i32, ["-0"];
        "i64": -1000i64, ["-1_000"];
        "i128": -1i128, ["-0b1"];
        "u8": 255u8, ["0xFF"];
        "u16": 8u16, ["0o10"];
        "u32": 5u32, ["0b101"];
        "u64": 1000000u64, ["1_000_000"];
        "u128": 1u128 << 64, ["0x1_0000_0000_0000_0000"];
        "f32": 0.5f32, [".5", "5e-1"];
        "f64": 1000f64, ["1000", "1000.", "1e3"];
        "char": 'x', ["x", "'x'"];
        "string": String::from("a-b"), ["a-b", "'a-b'", "r\"a-b\""];
        "byte array": ByteBuf::from("hi"), ["\"hi\"", "[104 105]"];
        "option": [Some(1u8), None], ["[1, null]"];
        "unit": (), ["()"];
        "unit struct": Marker, ["()", "null"];
        "unit variant": Shape::Dot, ["dot", "(dot)", "\"Dot\""];
        "newtype struct": Newtype(1u8), ["1"];
        "newtype variant": Shape::Disc(1.5), ["(disc 1.5)", "{Disc: 1.5}"];
        "seq": vec![1u8, 2], ["[1, 2,]"];
        "tuple": (1u8, true), ["[1, true]"];
        "tuple struct": Pair(1, 2), ["(1, 2)", "[1, 2]"];
        "tuple variant": Shape::Line(1, 2), ["(line 1 2)", "{Line: [1 2]}"];
        "map": BTreeMap::from([(1u8, 2u8)]), ["{\"1\": 2}"];
        "struct": Point { x: 1, y: 2 }, ["(1 y: 2)", "(y: 2 x: 1)"];
        "struct variant": Shape::Rect { w: 1, h: 2 }, ["(rect 1 h: 2)", "{Rect: {w: 1 h: 2}}"];
    };
    assert_eq!(all.len(), 29);
    let header = "| Serde type | Value | Default style | Labelled style | Also reads from |";
    Page::open("writing.md").fill(header, |rows| rows.clone_from(&all)).assert_unchanged();
}

#[test]
fn the_errors_page() {
    let page = Page::open("errors.md");
    let error = from_str::<model::Owner>("(Ann [\n  (Tom cat)\n  (Rex dgo)])").unwrap_err();
    assert!(page.blocks("text").contains(&format!("{error:#}").as_str()), "{error:#}");

    page.fill("| Type | Text | Message | First hint |", |rows| {
        use types::*;
        for row in rows {
            let text = text_of(&row[1]);
            let error = match text_of(&row[0]) {
                "Point" => from_str::<Point>(text).unwrap_err(),
                "Query" => from_str::<Query>(text).unwrap_err(),
                "Slot<Shape>" => from_str::<Slot<Shape>>(text).unwrap_err(),
                "Fill" => from_str::<Fill>(text).unwrap_err(),
                "Option<u8>" => from_str::<Option<u8>>(text).unwrap_err(),
                name => panic!("the samples have no type {name}"),
            };
            row[2] = error.message().to_owned();
            row[3] = crate::common::cases::prose(&error).lines().skip(1).take(1).collect();
        }
    })
    .assert_unchanged();
}
