//! The stored form.

use std::collections::BTreeMap;
use std::num::NonZeroU8;

use lowertest::Style;
use lowertest::schema::{self, Schema};
use serde::Deserialize;

/// Never write this file anew: it stands for the files that users have.
const VERSION_1: &str = include_str!("version-1.schema");

#[track_caller]
pub fn assert_round_trips(schema: &Schema) {
    for style in [Style::new(), Style::new().labelled().pretty(40), Style::new().snake_case()] {
        let text = style.to_string(schema).unwrap();
        assert_eq!(&lowertest::from_str::<Schema>(&text).unwrap(), schema, "{text}");
    }
    let value = lowertest::to_value(schema).unwrap();
    assert_eq!(&lowertest::from_value::<Schema>(value).unwrap(), schema);
    let json = serde_json::to_string(schema).unwrap();
    assert_eq!(&serde_json::from_str::<Schema>(&json).unwrap(), schema, "{json}");
    assert_eq!(&lowertest::from_str::<Schema>(&json).unwrap(), schema, "{json}");
}

/// Uses every word of the format.
#[derive(Deserialize)]
enum Everything {
    Numbers(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64),
    Scalars(bool, char, String, serde_bytes::ByteBuf, (), #[serde(default)] Option<NonZeroU8>),
    #[serde(alias = "bag")]
    Collections(BTreeMap<(u8, char), Vec<[u8; 0]>>),
    Structs {
        marker: Marker,
        id: Id,
        strict: Strict,
        forest: Forest,
        flat: Flat,
    },
    Hidden(Internal, Adjacent, Open, Loose, serde_json::Value),
    Impossible(Never, u8),
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
struct Marker;

#[derive(Deserialize)]
struct Id((u8,));

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Strict {
    #[serde(rename = "3 way", alias = "null")]
    a: u8,
    b: Option<u8>,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Forest(Vec<Forest>);

#[derive(Deserialize)]
struct Flat {
    own: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, u8>,
}

#[derive(Deserialize)]
#[serde(tag = "kind")]
enum Internal {
    A,
}

#[derive(Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    A,
    B(u8),
}

#[derive(Deserialize)]
#[serde(tag = "kind")]
enum Open {
    #[serde(other)]
    A,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Loose {
    A(u8),
}

#[derive(Deserialize)]
enum Never {}

#[test]
fn a_version_1_file_opens_and_still_matches_its_type() {
    let schema = schema::of::<Everything>().unwrap();
    assert_round_trips(&schema);
    assert_eq!(lowertest::from_str::<Schema>(VERSION_1).unwrap(), schema);
}

#[test]
fn a_newer_version_is_refused_before_the_rest_is_looked_at() {
    let error = lowertest::from_str::<Schema>("{version: 3 roots: [1 2]}").unwrap_err();
    assert_eq!(
        error.message(),
        "this schema has format version 3, but this release of lowertest reads only up to \
         version 2; update lowertest"
    );
}

#[test]
fn a_damaged_file_is_refused() {
    for (types, expected) in [
        ("", "the schema does not define `T`"),
        ("(unit T) (unit T)", "the schema defines `T` twice"),
        ("(newtype T (list U))", "the schema does not define `U`"),
        ("(newtype T (set u8))", "the schema has a malformed shape `set` in `T`"),
        ("(newtype T)", "the schema has a malformed type or variant `newtype` in `T`"),
        ("(struct T (field a))", "the schema has a malformed field `a` in `T`"),
        ("(enum T dot)", "the schema has a malformed variant `dot` in `T`"),
        ("(transparent T T)", "the schema has a malformed type `transparent` in `T`"),
    ] {
        let text = format!("{{version: 1 root: T types: [{types}]}}");
        assert_eq!(lowertest::from_str::<Schema>(&text).unwrap_err().message(), expected);
    }
    let error = lowertest::from_str::<Schema>("{root: u8 types: []}").unwrap_err();
    assert!(error.message().contains("version"), "{error}");
}

#[test]
fn whatever_opens_can_be_shown_and_compared() {
    let original: Schema = lowertest::from_str(VERSION_1).unwrap();
    let words: Vec<&str> = VERSION_1.split_inclusive([' ', '(', ')', '\n']).collect();
    let names: Vec<usize> = (0..words.len()).filter(|&i| words[i].trim().len() > 1).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut opened = 0;
    for _ in 0..600 {
        let mut damaged = words.clone();
        damaged[*rng.choice(&names).unwrap()] = words[*rng.choice(&names).unwrap()];
        let Ok(schema) = lowertest::from_str::<Schema>(&damaged.concat()) else { continue };
        opened += 1;
        assert!(!schema.to_string().is_empty());
        let is_same = schema.changes_since(&original).is_empty();
        assert_eq!(original.changes_since(&schema).is_empty(), is_same);
    }
    assert!(opened > 30, "only {opened} opened");
}
