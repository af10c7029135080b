//! Tagged enums read, are guarded and migrate as their externally tagged twins do.

#[allow(dead_code)]
mod model;
mod texts;

#[allow(dead_code, clippy::all)]
mod types {
    include!(concat!(env!("OUT_DIR"), "/types.rs"));
}

use std::fmt::Debug;

use lowertest::schema::{self, Migration, Schema};
use lowertest::{Deserializer, Error, Result};
use model::{Rule, Type, Versions};
use serde::de::DeserializeOwned;
use texts::{SURPLUS, Text, Writer};
use types::{new_plain, new_tagged, old_plain, old_tagged};

/// What the enums hold.
#[allow(dead_code)]
mod parts {
    pub mod old {
        pub use std::collections::BTreeMap;

        pub use serde::Deserialize;

        #[derive(Debug, Deserialize)]
        pub struct Id(u32);

        #[derive(Debug, Deserialize)]
        pub struct Point {
            x: i32,
            y: i32,
        }

        #[derive(Debug, Deserialize)]
        pub enum Hue {
            DarkRed,
            Mix(u8, u8),
            Grey { level: u8, note: Option<String> },
        }
    }

    pub mod new {
        pub use super::old::{BTreeMap, Deserialize, Hue, Id};

        #[derive(Debug, Deserialize)]
        pub struct Point {
            y: i32,
            x: i32,
        }
    }
}

struct Subject {
    /// Leniently or strictly.
    read: fn(&str, bool) -> Result<Box<dyn Debug>>,
    schema: fn() -> Result<Schema>,
}

impl Subject {
    const fn of<T: DeserializeOwned + Debug + 'static>() -> Self {
        let read = |text: &str, is_strict| {
            let reader = Deserializer::from_str(text);
            let mut reader = if is_strict { reader.strict() } else { reader };
            let value = reader.read::<T>()?;
            reader.end().map(|()| Box::new(value) as _)
        };
        Subject { read, schema: schema::of::<T> }
    }

    /// The value as `Debug` has it, or the error.
    fn shown(&self, text: &str, is_strict: bool) -> String {
        (self.read)(text, is_strict).map_or_else(|it| format!("{it:#}"), |it| format!("{it:?}"))
    }

    /// As a file would give it back.
    fn stored(&self) -> Schema {
        lowertest::from_str(&lowertest::to_string(&(self.schema)().unwrap()).unwrap()).unwrap()
    }
}

#[derive(Default)]
struct Differences {
    compared: usize,
    found: Vec<String>,
}

impl Differences {
    fn compare(&mut self, index: usize, text: &str, plain: &str, tagged: &str) {
        self.compared += 1;
        if plain != tagged {
            self.found.push(format!("E{index}: {text}\nplain:  {plain}\ntagged: {tagged}"));
        }
    }

    #[track_caller]
    fn assert_none(mut self) {
        let count = self.found.len();
        println!("{} comparisons", self.compared);
        self.found.sort_by_key(String::len);
        self.found.dedup_by_key(|it| it.split(':').next().map(str::to_owned));
        self.found.truncate(12);
        assert!(count == 0, "{count} of {} differ:\n\n{}", self.compared, self.found.join("\n\n"));
        assert!(self.compared >= model::COUNT);
    }
}

fn texts(all: &[Versions], index: usize) -> Vec<Text> {
    let rounds = std::env::var("LOWERTEST_ROUNDS").map_or(1, |it| it.parse().unwrap());
    let mut writer = Writer::new(all, index);
    (0..8 * rounds).map(|_| writer.text(&all[index].old)).collect()
}

#[test]
fn each_form_reads_as_the_same_value() {
    let (all, mut differences) = (model::all(), Differences::default());
    for (index, (plain, tagged)) in old_plain::ALL.iter().zip(old_tagged::ALL).enumerate() {
        for Text { short, entries } in texts(&all, index) {
            let value = (plain.read)(&short, true).unwrap_or_else(|it| panic!("{short}: {it:#}"));
            let (expected, pretty) = (format!("{value:?}"), format!("{value:#?}"));
            for text in [&short, &entries, &expected, &pretty] {
                for is_strict in [false, true] {
                    differences.compare(index, text, &expected, &tagged.shown(text, is_strict));
                }
            }
        }
    }
    differences.assert_none();
}

#[test]
fn a_slip_is_found_at_the_same_place() {
    let (all, mut differences) = (model::all(), Differences::default());
    let gist = |error: Error| {
        let whole = format!("{error:#}");
        let offer = whole.lines().find(|line| line.contains("did you mean"));
        format!("{:?} {:?} {offer:?}", error.span(), error.path())
    };
    for (index, (plain, tagged)) in old_plain::ALL.iter().zip(old_tagged::ALL).enumerate() {
        let mut writer = Writer::new(&all, index);
        for Text { short, .. } in texts(&all, index) {
            let text = writer.slip(&short);
            // A tagged variant has more forms, so another item may be the one too many.
            let gist = |error| if text.contains(SURPLUS) { String::new() } else { gist(error) };
            let [plain, tagged] = [plain, tagged]
                .map(|it| (it.read)(&text, true).map_or_else(gist, |value| format!("{value:?}")));
            differences.compare(index, &text, &plain, &tagged);
        }
    }
    differences.assert_none();
}

#[test]
fn the_same_changes_are_reported() {
    let (mut differences, mut unchanged) = (Differences::default(), 0);
    let changes = |old: &Subject, new: &Subject| {
        assert_eq!((old.schema)().unwrap().changes_since(&old.stored()), []);
        let changes = (new.schema)().unwrap().changes_since(&old.stored());
        let mut lines = Vec::from_iter(changes.iter().map(|change| format!("\n  {change}")));
        lines.sort();
        lines.concat()
    };
    for index in 0..model::COUNT {
        let plain = changes(&old_plain::ALL[index], &new_plain::ALL[index]);
        let tagged = changes(&old_tagged::ALL[index], &new_tagged::ALL[index]);
        unchanged += usize::from(plain.is_empty());
        differences.compare(index, "", &plain, &tagged);
    }
    differences.assert_none();
    assert!((1..model::COUNT / 2).contains(&unchanged), "{unchanged}");
}

/// The indices of the enums that `of_type` holds, before the change.
fn reach(all: &[Versions], of_type: &Type, found: &mut Vec<usize>) {
    match of_type {
        Type::Option(inner) | Type::List(inner) | Type::Map(inner) => reach(all, inner, found),
        Type::Enum(index) if !found.contains(index) => {
            found.push(*index);
            let fields = all[*index].new.variants.iter().flat_map(|variant| &variant.fields);
            fields.for_each(|field| reach(all, &field.of_type, found));
        }
        _ => {}
    }
}

fn migration(all: &[Versions], index: usize, old: &Subject, new: &Subject) -> Migration {
    let mut reached = Vec::new();
    reach(all, &Type::Enum(index), &mut reached);
    let rules = reached.iter().flat_map(|&index| &all[index].rules);
    rules.fold(Migration::between(&old.stored(), &(new.schema)().unwrap()), |it, rule| match rule {
        Rule::Rename(path, name) => it.rename(path, name),
        Rule::Fill(path) => it.fill(path, "77"),
        Rule::Discard(path) => it.discard(path),
    })
}

#[test]
fn a_text_migrates_to_the_same_text() {
    let (all, mut differences, mut edited) = (model::all(), Differences::default(), 0);
    for index in 0..model::COUNT {
        let (new_plain, new_tagged) = (&new_plain::ALL[index], &new_tagged::ALL[index]);
        let plain = migration(&all, index, &old_plain::ALL[index], new_plain);
        let tagged = migration(&all, index, &old_tagged::ALL[index], new_tagged);
        let migrated = |text: &str| tagged.apply(text).unwrap_or_else(|it| format!("{it:#}"));
        for Text { short, entries } in texts(&all, index) {
            let pasted = old_plain::ALL[index].shown(&short, true);
            for text in [&pasted, &short] {
                let expected = plain.apply(text).unwrap_or_else(|it| panic!("{text}: {it:#}"));
                edited += usize::from(expected != *text);
                // A renamed tag is spelled exactly.
                let folded = |text: &str| text.replace('_', "").to_lowercase();
                differences.compare(index, text, &folded(&expected), &folded(&migrated(text)));
                let value = format!("{:?}", (new_plain.read)(&expected, true).unwrap());
                for text in [text].into_iter().chain((*text == short).then_some(&entries)) {
                    let read = new_tagged.shown(&migrated(text), true);
                    differences.compare(index, text, &value, &read);
                }
            }
        }
    }
    differences.assert_none();
    assert!(edited > 5 * model::COUNT, "{edited}");
}
