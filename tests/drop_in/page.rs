//! Generates the table of docs/writing.md, which sets each attribute against each style.

use lowertest::{Style, from_str, to_string_checked, to_string_terse};
use serde_with::{As, DefaultOnError, DisplayFromStr, OneOrMany, Same, VecSkipError};

use crate::common::cases::Fixture;
use crate::common::model::{Hue, One, Pair, Point, flat, one, point};
use crate::common::pages::{Page, code};

fn verdict<T: Fixture>(text: &str, value: &T) -> Option<&'static str> {
    match from_str::<T>(text) {
        Ok(read) if read == *value => None,
        Ok(_) => Some("**misread**"),
        Err(_) => Some("**refused**"),
    }
}

fn row<T: Fixture>(attribute: &str, value: T) -> Vec<String> {
    let shown = |text: &str| match verdict(text, &value) {
        None => code(text),
        Some(failure) => format!("{} {failure}", code(text)),
    };
    let styles = [Style::new(), Style::new().snake_case(), Style::new().labelled()];
    let [default, snake_case, labelled] = styles.map(|style| {
        let line = style.to_string(&value).unwrap();
        let pretty = style.pretty(0).to_string(&value).unwrap();
        assert_eq!(verdict(&pretty, &value), verdict(&line, &value), "{pretty}");
        line
    });
    let checked = match to_string_checked(&value) {
        Ok(text) if text == default => "default".to_owned(),
        Ok(text) if text == labelled => "labelled".to_owned(),
        Ok(text) => shown(&text),
        Err(_) => "fails".to_owned(),
    };
    let terse = to_string_terse(&value).map_or("fails".to_owned(), |text| shown(&text));
    let json = shown(&serde_json::to_string(&value).unwrap());
    vec![
        attribute.to_owned(),
        json,
        shown(&default),
        shown(&snake_case),
        shown(&labelled),
        checked,
        terse,
    ]
}

fixtures! {
    struct Rename { #[serde(rename = "a-b")] a: Hue }

    #[serde(rename_all = "kebab-case")]
    enum RenameAll { LogIn(u8) }

    struct Alias { #[serde(alias = "z")] a: u8, b: u8 }

    struct WithDefault { a: u8, #[serde(default)] b: u8 }

    #[serde(deny_unknown_fields)]
    struct Deny { a: u8 }

    #[serde(transparent)]
    struct Transparent { a: u8 }

    struct With { #[serde(with = "As::<DisplayFromStr>")] a: u8 }

    #[serde(from = "Pair", into = "Pair")]
    struct Converted(Pair);

    #[serde(from = "Point")]
    struct Swapped { y: i32, x: i32 }

    #[serde(into = "(u8, u8)")]
    struct Listed { a: u8, b: u8 }

    #[serde(rename_all(serialize = "UPPERCASE"))]
    struct Shouted { a: Option<u8> }

    enum Open { Known, #[serde(other)] Other }

    struct Skip { #[serde(skip)] a: u8, b: u8 }

    struct SkipIf { #[serde(skip_serializing_if = "Option::is_none")] a: Option<u8>, b: u8 }

    struct TupleSkipIf(
        u8,
        #[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>,
        #[serde(default)] u8,
    );

    struct Unwritten { #[serde(default, skip_serializing)] a: u8, #[serde(default)] b: u8 }

    struct Unread { #[serde(skip_deserializing)] a: u8, b: u8 }

    enum UnreadVariant { V { #[serde(skip_deserializing)] a: u8, b: u8 } }

    struct Shifted {
        #[serde(skip_deserializing)] a: u8,
        b: u8,
        #[serde(skip_serializing_if = "Option::is_none")] c: Option<u8>,
    }

    struct SkipError { #[serde(with = "As::<VecSkipError<Same>>")] a: Vec<Lone> }

    struct OnError { #[serde(with = "As::<DefaultOnError>")] a: Lone }

    struct Many { #[serde(with = "As::<OneOrMany<Same>>")] a: Vec<Lone> }

    #[derive(Default)]
    struct Lone { n: u8 }

    struct Late { #[serde(deserialize_with = "through_value")] a: Lone }

    #[serde(untagged)]
    enum Loose { Lone(Lone), Point(Point) }

    #[serde(untagged)]
    enum Twins { First(u8), Second(u8) }

    enum Mixed { Known, #[serde(untagged)] Rest(Lone) }

    struct Flatten { a: u8, #[serde(flatten)] rest: One<Hue> }

    #[serde(tag = "t")]
    enum Internal { Ink { a: Hue } }

    #[serde(tag = "t", content = "c")]
    enum Adjacent { Ink(Hue) }

    #[serde(untagged)]
    enum Untagged { Number(u8), Hue(Hue), Fields { a: u8 } }
}

fn through_value<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Lone, D::Error> {
    let value: serde_json::Value = serde::Deserialize::deserialize(deserializer)?;
    serde_json::from_value(value).map_err(serde::de::Error::custom)
}

impl From<Pair> for Converted {
    fn from(pair: Pair) -> Self {
        Converted(pair)
    }
}

impl From<Converted> for Pair {
    fn from(converted: Converted) -> Self {
        converted.0
    }
}

impl From<Listed> for (u8, u8) {
    fn from(Listed { a, b }: Listed) -> Self {
        (a, b)
    }
}

impl From<Point> for Swapped {
    fn from(Point { x, y }: Point) -> Self {
        Swapped { x, y }
    }
}

#[test]
fn each_attribute_against_each_style() {
    let all = vec![
        row("`rename`", Rename { a: Hue::Red }),
        row("`rename_all`", RenameAll::LogIn(1)),
        row("`alias`", Alias { a: 1, b: 2 }),
        row("`default`", WithDefault { a: 1, b: 0 }),
        row("`deny_unknown_fields`", Deny { a: 1 }),
        row("`transparent`", Transparent { a: 1 }),
        row("`with`", With { a: 1 }),
        row("`from` or `try_from`, with `into`", Converted(Pair(1, 2))),
        row("`from` alone, fields in another order", Swapped::from(point(1, 2))),
        row("`into` alone, to another shape", Listed { a: 1, b: 2 }),
        row("`rename_all` for writing alone", Shouted { a: Some(1) }),
        row("`other`", [Open::Known, Open::Other]),
        row("`skip`", Skip { a: 0, b: 2 }),
        row("`skip_serializing_if`", SkipIf { a: None, b: 2 }),
        row("`skip_serializing_if` amid a tuple struct", TupleSkipIf(1, None, 3)),
        row("`skip_serializing`", Unwritten { a: 0, b: 2 }),
        row("`skip_deserializing`", Unread { a: 0, b: 2 }),
        row("`skip_deserializing`, and a last field left out", Shifted { a: 0, b: 2, c: None }),
        row("`skip_deserializing` in a variant", UnreadVariant::V { a: 0, b: 2 }),
        row("`flatten`", Flatten { a: 1, rest: one(Hue::Red) }),
        row("`flatten`, round `Some(None)`", flat(Some(None::<u8>))),
        row("`tag`", Internal::Ink { a: Hue::Red }),
        row("`tag` and `content`", Adjacent::Ink(Hue::Red)),
        row("`untagged`, round an enum", Untagged::Hue(Hue::Red)),
        row("`untagged`, round a struct like another variant", Untagged::Fields { a: 1 }),
        row("`untagged`, round any other struct of one field", Loose::Lone(Lone { n: 1 })),
        row("`untagged`, round a struct of several", Loose::Point(point(1, 2))),
        row("`untagged`, two variants alike", Twins::Second(1)),
        row("`untagged` on one variant", Mixed::Rest(Lone { n: 1 })),
        row("`deserialize_with`, through a `Value`", Late { a: Lone { n: 1 } }),
        row("serde_with's `VecSkipError`", SkipError { a: vec![Lone { n: 1 }] }),
        row("serde_with's `DefaultOnError`", OnError { a: Lone { n: 1 } }),
        row("serde_with's `OneOrMany`", Many { a: vec![Lone { n: 1 }] }),
    ];
    let header = "| Attribute | JSON | Default | `snake_case` | `labelled` | Checked | Terse |";
    Page::open("writing.md").fill(header, |rows| rows.clone_from(&all)).assert_unchanged();
}
