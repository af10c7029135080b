//! The verdicts of `changes_since`, held against the reader.

use std::collections::{BTreeMap, BTreeSet};

use lowertest::Style;
use lowertest::schema::{self, Change, Schema};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A type, as far as these tests need it.
pub struct Subject {
    name: &'static str,
    schema: Schema,
    read: fn(&str) -> Option<Value>,
    /// Its examples, in every style.
    texts: Vec<String>,
}

impl Subject {
    pub fn of<T: Serialize + DeserializeOwned>() -> Self {
        let styles = [Style::new(), Style::new().labelled(), Style::new().snake_case()];
        let mut texts = Vec::new();
        for example in schema::examples::<T>().unwrap() {
            for style in &styles {
                texts.push(style.to_string(&example).unwrap());
            }
            texts.push(serde_json::to_string(&example).unwrap());
        }
        Subject {
            name: std::any::type_name::<T>(),
            schema: schema::of::<T>().unwrap(),
            read: |text| Some(serde_json::to_value(lowertest::from_str::<T>(text).ok()?).unwrap()),
            texts,
        }
    }

    fn keeps(&self, text: &str, before: &Value) -> bool {
        (self.read)(text).is_some_and(|after| extends(&after, before))
    }
}

/// Whether `new` is `old`, but for further fields.
fn extends(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| extends(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() >= old.len() && new.iter().zip(old).all(|(new, old)| extends(new, old))
        }
        (Value::Object(new), Value::String(variant)) => new.contains_key(variant),
        (Value::Object(new), Value::Null) => new.is_empty(),
        _ => new == old,
    }
}

/// Checks the list of changes, and that `texts` break if and only if it says so.
#[track_caller]
pub fn confirm(old: &Subject, new: &Subject, texts: &[&str], expected: &[&str]) {
    let changes = new.schema.changes_since(&old.schema);
    assert_eq!(changes.iter().map(Change::to_string).collect::<Vec<_>>(), expected);
    let is_breaking = changes.iter().any(Change::is_breaking);
    let written = old.texts.iter().map(String::as_str).filter(|_| !is_breaking);
    for text in texts.iter().copied().chain(written) {
        let before = (old.read)(text).unwrap_or_else(|| panic!("`{text}` never read"));
        assert_eq!(new.keeps(text, &before), !is_breaking, "{text}");
    }
}

macro_rules! types {
    ($($item:item)*) => { $(#[derive(Serialize, Deserialize)] $item)* };
}

types! {
    struct Marker;
    struct Empty {}
    struct New<T>(T);
    struct One<T> { x: T }
    struct OneMore<T> { x: T, #[serde(default)] z: u8 }
    struct Two(u8, u8);
    struct TwoMore(u8, u8, #[serde(default)] u8);
    struct OneEmpty<T> { x: T, z: Marker }
    struct TwoEmpty(u8, u8, (), Empty);
    enum Few { Dot, Disc(u8) }
    enum More { Null, Disc(u16), Dot { z: Option<u8> } }
    enum Padded { Dot(()), Disc(u8) }
    struct Before<T> { x: T, y: Option<u8> }
}

macro_rules! subjects {
    ($($type:ty),*) => {
        [
            vec![$(Subject::of::<$type>()),*],
            vec![$(Subject::of::<Option<$type>>()),*],
            vec![$(Subject::of::<Before<$type>>()),*],
        ]
    };
}

fn random_text(rng: &mut fastrand::Rng, depth: u8) -> String {
    const ATOMS: [&str; 12] =
        ["1", "1", "1", "300", "0x2", "null", "null", "()", "a", "dot", "disc", "\"1\""];
    if depth == 0 || rng.u8(..4) == 0 {
        return rng.choice(ATOMS).unwrap().to_owned();
    }
    let (open, close) = rng.choice([('(', ')'), ('(', ')'), ('[', ']'), ('{', '}')]).unwrap();
    let count = rng.usize(1..=2);
    let item = |_| {
        let has_label = open == '{' || (open == '(' && rng.u8(..6) == 0);
        let label = if has_label { rng.choice(["x: ", "w: ", "1: "]).unwrap() } else { "" };
        format!("{label}{}", random_text(rng, depth - 1))
    };
    let items: Vec<String> = (0..count).map(item).collect();
    format!("{open}{}{close}", items.join(" "))
}

#[test]
fn no_text_breaks_between_any_two_types_that_are_called_compatible() {
    let families = subjects! {
        (), u8, u16, char, String, Option<u8>, Vec<u8>, (u8, u8), BTreeMap<u8, u8>, Marker, Empty,
        New<u8>, New<Option<u8>>, New<Vec<u8>>, New<BTreeMap<u8, u8>>, New<Few>, One<u8>,
        One<Option<u8>>, OneMore<u8>, One<Few>, OneMore<Few>, Two, TwoMore, Few, More, Option<Few>,
        Option<Two>, OneEmpty<u8>, TwoEmpty, Padded
    };
    let mut rng = fastrand::Rng::with_seed(5);
    let mut texts: BTreeSet<String> = (0..2500).map(|_| random_text(&mut rng, 2)).collect();
    // An ignored key that becomes a field is the documented exception, so `z` stays with its types.
    let written = families.iter().flatten().flat_map(|subject| subject.texts.clone());
    texts.extend(written.filter(|text| !text.contains('z')));

    let (mut pairs, mut readings, mut broken) = (0, 0, Vec::new());
    for old in families.iter().flatten() {
        let valid: Vec<_> =
            texts.iter().chain(&old.texts).filter_map(|t| Some((t, (old.read)(t)?))).collect();
        for new in families.iter().flatten().filter(|new| new.name != old.name) {
            if new.schema.changes_since(&old.schema).iter().any(Change::is_breaking) {
                continue;
            }
            pairs += 1;
            readings += valid.len();
            let lost = valid.iter().find(|(text, before)| !new.keeps(text, before));
            broken.extend(lost.map(|(text, _)| format!("{} to {}: {text}", old.name, new.name)));
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    assert!(pairs > 80 && readings > 1000, "only {pairs} pairs and {readings} readings");
}
