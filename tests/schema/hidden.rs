//! Shapes that serde hides, and what is still traced round them.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use lowertest::schema;
use serde::Deserialize;

use crate::schema::assert_sheet;

#[derive(Deserialize, Debug, PartialEq)]
enum Hue {
    Red,
    Mix(u8, u8),
}

#[derive(Deserialize, Debug, PartialEq)]
struct Point {
    id: u8,
    host: Ipv4Addr,
}

#[derive(Deserialize, Debug, PartialEq)]
#[serde(untagged)]
enum Loose {
    Nested { at: Point, id: bool, hue: Hue },
    Pair(char, Point),
    Named { name: String },
}

#[derive(Deserialize, Debug, PartialEq)]
#[serde(tag = "kind")]
enum Internal {
    Dry,
    #[serde(alias = "paint")]
    Ink {
        hue: Hue,
        next: Box<Internal>,
    },
    At(Point),
}

#[derive(Deserialize, Debug, PartialEq)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Unit,
    Newtype(Hue),
    Tuple(u8, String),
    Struct { x: u8 },
}

#[test]
fn untagged_enums_and_values() {
    #[derive(Deserialize)]
    struct Row(Loose, serde_json::Value, Hue);
    assert_sheet::<Row>(
        "Row = (Loose Value Hue)
         Loose = Loose::Nested | Loose::Pair | Loose::Named  // untagged: the first that fits
         Value = ..  // reads any value: serde hides the shape
         Hue =
           | red
           | (mix u8 u8)
         Loose::Nested = {at: Point id: bool hue: Hue}
         Loose::Pair = (char Point)
         Loose::Named = {name: String}
         Point = (id: u8 host: Valid<String>)
         Valid<String> = String  // not every value is valid",
    );
}

#[test]
fn named_fields_are_traced_past_a_hidden_type_that_takes_no_guess() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Picky {
        Only(crate::schema::samples::Sku),
    }
    #[derive(Deserialize)]
    struct Row {
        picky: Picky,
        count: u8,
        note: Option<char>,
    }
    assert_sheet::<Row>(
        "Row = (picky: Picky count: u8 note?: char)
         Picky = Valid<String>  // untagged: the first that fits
         Valid<String> = String  // not every value is valid",
    );
}

#[test]
fn a_flattened_struct_shows_all_required_fields() {
    #[derive(Deserialize)]
    struct Outer {
        hue: Hue,
        #[serde(flatten)]
        point: Point,
        note: Option<String>,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    #[derive(Deserialize)]
    enum Event {
        Moved {
            speed: f32,
            #[serde(flatten)]
            to: Point,
        },
    }
    assert_sheet::<(Outer, Event, bool)>(
        "[Outer Event bool]
         Outer = {hue: Hue id: u8 host: Valid<String> ..}  // flatten: serde hides the other fields
         Event =
           | (moved Moved)
         Hue =
           | red
           | (mix u8 u8)
         Valid<String> = String  // not every value is valid
         Moved = {speed: f32 id: u8 host: Valid<String> ..}  // flatten: serde hides the other fields",
    );
}

#[test]
fn tagged_enums_show_their_variants_and_fields() {
    #[derive(Deserialize)]
    #[serde(tag = "kind")]
    enum Open {
        Known,
        #[serde(other)]
        Other,
    }
    assert_sheet::<(Internal, Box<Internal>, Adjacent, Open, u8)>(
        "[Internal Internal Adjacent Open u8]
         Internal =  // or {kind: variant ..}
           | dry
           | (ink hue: Hue next: Internal)  // also paint
           | (at id: u8 host: Valid<String>)
         Adjacent =  // or {t: variant c: ..}
           | unit
           | (newtype Hue)
           | (tuple u8 String)
           | (struct x: u8)
         Open =  // or {kind: variant ..}
           | (_ ..)  // serde hides the fields; and any unknown name
         Hue =
           | red
           | (mix u8 u8)
         Valid<String> = String  // not every value is valid",
    );
}

fn point() -> Point {
    Point { id: 1, host: Ipv4Addr::LOCALHOST }
}

#[test]
fn examples_cover_tagged_and_untagged_variants() {
    let ink = Internal::Ink { hue: Hue::Red, next: Box::new(Internal::Dry) };
    assert_eq!(
        schema::examples::<Internal>().unwrap(),
        [Internal::Dry, ink, Internal::At(point())]
    );
    assert_eq!(
        schema::examples::<Adjacent>().unwrap(),
        [
            Adjacent::Unit,
            Adjacent::Newtype(Hue::Red),
            Adjacent::Tuple(1, "a".into()),
            Adjacent::Struct { x: 1 },
            Adjacent::Newtype(Hue::Mix(1, 1)),
        ]
    );
    assert_eq!(
        schema::examples::<Loose>().unwrap(),
        [
            Loose::Nested { at: point(), id: true, hue: Hue::Red },
            Loose::Named { name: "a".into() },
            Loose::Pair('a', point()),
        ]
    );
}

#[test]
fn expecting_changes_no_schema() {
    macro_rules! traced {
        ($($expecting:meta)?) => {{
            #[derive(Deserialize)]
            struct Rest {
                b: u8,
            }
            #[derive(Deserialize)]
            #[serde(tag = "op", content = "with")]
            $(#[$expecting])?
            enum Step {
                Stop,
                Pair(u8, u8),
                Go { x: i32 },
                Flat { a: u8, #[serde(flatten)] rest: Rest },
            }
            #[derive(Deserialize)]
            $(#[$expecting])?
            enum Plain {
                Flat { a: u8, #[serde(flatten)] rest: Rest },
                Go { x: i32 },
            }
            #[derive(Deserialize)]
            #[serde(tag = "op")]
            $(#[$expecting])?
            enum Inner {
                Go { x: i32 },
            }
            lowertest::schema::of::<(Step, Plain, Inner)>().unwrap()
        }};
    }
    assert_eq!(traced!(serde(expecting = "a step")), traced!());
    assert_eq!(
        traced!(serde(expecting = "struct variant Of::Another")).changes_since(&traced!()),
        []
    );
}

#[test]
fn a_file_that_took_a_struct_variant_for_any_value_still_matches() {
    #[derive(Deserialize)]
    #[serde(tag = "op", content = "with", expecting = "a step")]
    enum Step {
        Go { x: i32 },
    }
    let stored = r#"{version: 1 root: "Step" types: [
        (enum "Step" (tag "op" "with") (newtype "Go" "Step#2")) (any "Step#2")
    ]}"#;
    let schema = lowertest::schema::of::<Step>().unwrap();
    assert_eq!(schema.changes_since(&lowertest::from_str(stored).unwrap()), []);
}
