//! What is filled into JSON is JSON.

use std::collections::BTreeMap;

use super::between;

fixtures! {
    pub struct Point { x: i8, y: Option<u8> }
    pub struct Id(u8);
    pub enum Shape { Dot, Disc(f32), Line(Point, Id), Named { name: String } }
    #[serde(tag = "t")]
    pub enum Tagged { At { x: u8 } }
    pub struct Old { a: u8 }
    pub struct New<T> { a: u8, d: T }
}

#[track_caller]
fn fills<T: serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(text: &str, json: &str) {
    let migration = between::<Old, New<T>>().with(|it| it.fill("Old.d", text));
    let migrated = format!(r#"{{"a": 1, "d": {json}}}"#);
    migration.gives(&[(r#"{"a": 1}"#, &migrated), ("(1)", &format!("(1 {text})"))]);
    let filled = serde_json::from_str::<New<T>>(&migrated).unwrap().d;
    assert_eq!(filled, lowertest::from_str::<T>(text).unwrap());
}

#[test]
fn the_text_is_spelled_by_its_type() {
    fills::<String>("zz", r#""zz""#);
    fills::<String>("007", r#""007""#);
    fills::<String>(r#"'"\u{1}\n'"#, r#""\"\u0001\n""#);
    fills::<BTreeMap<u8, bool>>("{0x10: True}", r#"{"16": true}"#);
    fills::<Vec<Shape>>(
        "[dot (disc .5) (line (-1) 7) (named 5)]",
        r#"["Dot", {"Disc": 0.5}, {"Line": [{"x": -1}, 7]}, {"Named": {"name": "5"}}]"#,
    );
    fills::<Vec<Shape>>(r#"["Dot",{"Disc":0.5}]"#, r#"["Dot",{"Disc":0.5}]"#);
}

#[test]
fn a_position_that_is_written_as_nothing_is_in_the_json() {
    fixtures! {
        pub struct Unit;
        pub struct Empty {}
        pub struct Wrapped(Empty);
        pub struct NoItems();
        pub struct Row(u8, Unit, Wrapped, NoItems, ());
        pub enum Mark { Bare(Unit), Both(u8, Empty) }
    }
    fills::<Row>("(1)", "[1, null, {}, [], null]");
    fills::<Wrapped>("()", "{}");
    fills::<Vec<Mark>>("[bare (both 1)]", r#"[{"Bare": null}, {"Both": [1, {}]}]"#);
}

#[test]
fn of_a_name_and_its_aliases_the_json_has_the_one_in_the_text() {
    fixtures! {
        pub struct Size { #[serde(alias = "w")] width: u8 }
        pub enum Unit { #[serde(alias = "In")] Inch, #[serde(alias = "Metre")] M, #[serde(other)] Other }
    }
    fills::<Vec<Size>>("[(width: 1) (w: 2)]", r#"[{"width": 1}, {"w": 2}]"#);
    fills::<Vec<Unit>>("[inch in metre m ell]", r#"["Inch", "In", "Metre", "M", "ell"]"#);
}

#[test]
fn a_tagged_variant_has_its_tag() {
    fixtures! {
        #[serde(tag = "t", content = "c")]
        pub enum Step { Stop, Wait(u8), Go { x: u8 } }
    }
    fills::<Tagged>("(at 1)", r#"{"t": "At", "x": 1}"#);
    fills::<Vec<Step>>(
        "[stop (wait 5) (go 1)]",
        r#"[{"t": "Stop"}, {"t": "Wait", "c": 5}, {"t": "Go", "c": {"x": 1}}]"#,
    );
}

#[test]
fn where_the_schema_cannot_tell_the_json_it_asks() {
    let shorthand = between::<Old, New<serde_json::Value>>().with(|it| it.fill("Old.d", "(at 1)"));
    shorthand.refuses(r#"{"a": 1}"#, r#"{"a": 1}"#, "give `.fill(\"Old.d\", …)` its text as JSON");
    fills::<Tagged>(r#"{"t": "At", "x": 1}"#, r#"{"t": "At", "x": 1}"#);
}

#[test]
fn so_is_what_goes_into_a_list_of_fields_or_a_variant_that_had_none() {
    versions! {
        old { pub struct Row(u8, Kind); pub enum Kind { Free } }
        new { pub struct Row(u8, Kind, String); pub enum Kind { Free { since: char } } }
    }
    between::<old::Row, new::Row>()
        .with(|it| it.fill("Row.2", "zz").fill("Kind::Free.since", "x"))
        .gives(&[(r#"[1, "Free"]"#, r#"[1, {"Free": {"since": "x"}}, "zz"]"#)]);
}

#[test]
fn a_newtype_that_gains_an_optional_field_gets_its_brackets() {
    versions! {
        old { pub enum Mark { At(Point) } }
        new { pub enum Mark { At(Point, #[serde(default)] u8) } }
    }
    between::<old::Mark, new::Mark>().gives(&[(r#"{"At": {"x": 1}}"#, r#"{"At": [{"x": 1}]}"#)]);
}
