//! Strict reading: nothing that was typed is dropped or taken for something else.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;

use lowertest::{Deserializer, Syntax, Value, from_str, from_str_strict};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::common::cases::prose;
use crate::common::model::*;

/// `from_str` takes `text`, and strict reading refuses the piece `at` in words that hold `words`.
#[track_caller]
fn only_lenient<T: DeserializeOwned + Debug>(text: &str, at: &str, words: &str) {
    from_str::<T>(text).unwrap();
    let error = from_str_strict::<T>(text).expect_err(text);
    assert_eq!(&text[error.span()], at, "{error:?}");
    assert!(prose(&error).contains(words), "no {words:?} in {error:?}");
}

#[track_caller]
fn both<T: DeserializeOwned + Debug>(text: &str) {
    let (strict, lenient) = (from_str_strict::<T>(text).unwrap(), from_str::<T>(text).unwrap());
    assert_eq!(format!("{strict:?}"), format!("{lenient:?}"));
}

fixtures! {
    struct Note {
        #[serde(alias = "remark")]
        note: Option<String>,
        priority: Option<u8>,
    }

    struct Entry {
        id: u8,
        #[serde(flatten)]
        rest: Note,
    }

    #[serde(tag = "t")]
    enum Task {
        Idle,
        Run { id: u8, note: Option<String> },
        Held(Note),
        Both { left: Box<Task>, right: Box<Task> },
        All { tasks: Vec<Task> },
    }

    #[serde(untagged)]
    enum Source {
        File { path: String, mode: Option<u8> },
        Web { url: String, note: Option<String> },
    }

    struct Bounds { v: u8, w: Option<u8> }

    struct Maybe {
        k: u8,
        #[serde(flatten)]
        inner: Option<Bounds>,
    }

    struct Open<T> {
        id: u8,
        #[serde(flatten)]
        rest: T,
    }
}

#[test]
fn an_unknown_key_in_braces() {
    only_lenient::<Query>(r#"{table: "x" limt: 5}"#, "limt", "did you mean `limit`?");
    only_lenient::<Query>(
        r#"{"table": "x", "limit": 1, "other": 5}"#,
        r#""other""#,
        "unknown field",
    );
    only_lenient::<Query>("$base = {limit: 1} {<<: $base table: t}", "<<", "(..$name");
    only_lenient::<Shape>("{Rect: {w: 1 h: 2 hh: 3}}", "hh", "did you mean `h`?");
}

#[test]
fn an_unknown_label_in_serde_s_buffer() {
    only_lenient::<Entry>("(id: 1 noet: x)", "noet", "did you mean `note`?");
    only_lenient::<Entry>("(id: 1 prioirt: 1)", "prioirt", "did you mean `priority`?");
    only_lenient::<Entry>("(id: 1 idd: 2)", "idd", "did you mean `id`?");
    only_lenient::<Entry>("$x = (id: 1) (..$x noet: x)", "noet", "did you mean `note`?");
    only_lenient::<Task>("(t: Run id: 1 noet: x)", "noet", "did you mean `note`?");
    only_lenient::<Task>("{noet: x t: Held}", "noet", "did you mean `note`?");
    only_lenient::<Task>("{t: Idle n: 5}", "n", "unknown field `n`");
    only_lenient::<Task>("(all [{t: Idle} {t: Run id: 1 noet: x}])", "noet", "`note`");
    only_lenient::<Source>("(url: u noet: x)", "noet", "did you mean `note`?");
    only_lenient::<Vec<Option<Source>>>("[null Some({url: u noet: x})]", "noet", "`note`");
    only_lenient::<Flat<Vec<Note>>>(
        "{only: [{note: a} {Note: b}]}",
        "Note",
        "did you mean `note`?",
    );
    only_lenient::<Flat<Note>>("{only: (noet x)}", "(noet x)", "did you mean `note`?");
}

#[test]
fn a_label_that_only_another_variant_has() {
    only_lenient::<Source>("(path: p url: u)", "url", "unknown field `url`");
    only_lenient::<Source>(
        "(url: u mode: 1)",
        "mode",
        "`mode` would be dropped: missing field `path`",
    );
    only_lenient::<Vec<Task>>("[{t: Run id: 1} {t: Held id: 1}]", "id", "unknown field `id`");
    only_lenient::<Task>(
        "{t: All tasks: [{t: Run id: 1} {t: Held id: 1}]}",
        "id",
        "unknown field `id`",
    );
}

#[test]
fn adjacently_tagged_enums() {
    fixtures! {
        #[serde(tag = "op", content = "with")]
        enum Step { Go { speed: Option<u8> }, Halt { force: Option<u8> } }
    }
    only_lenient::<Step>(r#"{op: Go with: {speed: 1 sped: 2}}"#, "sped", "did you mean `speed`?");
    only_lenient::<Step>("{op: Go with: {} wiht: 1}", "wiht", "did you mean `with`?");
    let text = "[{with: {speed: 1} op: Go} {with: {speed: 1} op: Halt}]";
    only_lenient::<Vec<Step>>(text, "speed", "unknown field `speed`");
}

#[test]
fn the_error_of_a_flattened_option() {
    only_lenient::<Maybe>("(k: 1 v: 300)", "300", "300 is out of range for u8");
    only_lenient::<Maybe>("(k: 1 w: 1 v: 300)", "300", "300 is out of range for u8");
    only_lenient::<Maybe>("(k: 1 w: 1)", "w", "missing field `v`");
    only_lenient::<Vec<Maybe>>("[(k: 1 v: 3) (k: 1 v: 300)]", "300", "out of range");
    only_lenient::<Flat<Vec<Maybe>>>("{only: [(k: 1 v: 3) (k: 1 v: 300)]}", "300", "out of range");
    both::<Vec<Maybe>>("[(k: 1) (k: 1 v: 3) (w: 1 k: 1 v: 3)]");
}

#[test]
fn a_repeated_key_or_item() {
    only_lenient::<BTreeMap<String, u8>>(r#"{a: 1 "a": 2}"#, r#""a""#, "duplicate key");
    only_lenient::<HashMap<u8, u8>>("{1: 1 0x1: 2}", "0x1", "duplicate key");
    only_lenient::<Value>("{a: 1 a: 2}", "a", "duplicate key");
    only_lenient::<Open<BTreeMap<String, u8>>>("(id: 1 a: 1 a: 2)", "a", "duplicate key");
    only_lenient::<BTreeSet<u8>>("[1 01]", "01", "duplicate item");
    only_lenient::<BTreeSet<Hue>>("{DarkRed, dark_red}", "dark_red", "duplicate item");
    only_lenient::<BTreeSet<Vec<u8>>>("[[1 2] [1] [1, 2]]", "[1, 2]", "duplicate item");
    both::<BTreeSet<String>>("[1 01 0x1]");
    both::<BTreeSet<Vec<Vec<u8>>>>("[[[1] [2]] [[1 2]] [[] [1 2]]]");
    both::<Vec<BTreeSet<u8>>>("[[1] [1]]");
    both::<Vec<u8>>("[1 1]");
}

#[test]
fn a_comma_inside_a_number() {
    only_lenient::<Vec<u32>>("[1,000 2,500]", "000", "did you mean `1_000`?");
    only_lenient::<Vec<f64>>("[1,050.5]", "050.5", "did you mean `1_050.5`?");
    only_lenient::<Value>("[1,000]", "000", "a comma is a blank");
    both::<Vec<f64>>("[1,2,100,0,0.5, 007]");
    both::<Vec<String>>("[1,000]");
}

#[test]
fn habits_that_would_be_read_as_text() {
    fixtures! {
        struct Mode { flags: String, owner: Option<String>, group: Option<String> }
    }
    only_lenient::<Query>("(orders None)", "None", "did you mean `null`?");
    only_lenient::<Option<Newtype<String>>>("None", "None", "did you mean `null`?");
    only_lenient::<Query>("(orders limit=5)", "limit=5", "did you mean `limit: …`?");
    only_lenient::<Mode>("(owner = x)", "owner", "did you mean `owner: …`?");
    only_lenient::<Mode>("(R | W)", "|", r#"did you mean `"R | W"`?"#);
    both::<Query>(r#"(None "None" None)"#);
    both::<Query>("(a=b x<=y)");
    both::<Mode>(r#"(a | "owner=x")"#);
}

#[test]
fn a_number_that_json_lacks() {
    only_lenient::<serde_json::Value>("[1 inf NaN]", "inf", "would become `null`");
    only_lenient::<Flat<serde_json::Value>>("{only: [1 NaN]}", "NaN", "would become `null`");
    only_lenient::<serde_json::Value>(
        "100000000000000000001",
        "100000000000000000001",
        "out of range",
    );
    both::<Value>("[inf NaN]");
    both::<Flat<Vec<f64>>>("{only: [inf NaN]}");
}

#[test]
fn right_text_is_never_refused() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "t")]
    enum Skipping {
        Skip {
            #[expect(dead_code)]
            any: IgnoredAny,
        },
    }
    both::<Entry>("(remark: x id: 1)");
    both::<Open<BTreeMap<String, u8>>>("(id: 1 anything: 1 else: 2)");
    both::<Open<BTreeMap<u8, Note>>>("{id: 1 7: {note: x}}");
    both::<Open<BTreeMap<String, IgnoredAny>>>("(id: 1 anything: {at: all})");
    both::<Open<serde_json::Value>>("(id: 1 anything: {at: [{all: null}]})");
    both::<Open<Value>>("(id: 1 anything: {at: [{all: null}]})");
    both::<Open<Source>>("(id: 1 url: u note: n)");
    both::<Open<Task>>("(id: 1 t: Held priority: 1)");
    both::<Open<Shape>>("(id: 1 Rect: {w: 1 h: 2})");
    both::<Flat<(Point, Note, Shape)>>("{only: [{x: 1 y: 2} {note: null} (Line 1 2)]}");
    both::<Skipping>("{t: Skip any: {a: 1}}");
    both::<BTreeMap<String, IgnoredAny>>("{a: 1}");
}

/// A tree of `2^levels` tasks, whose last one has this label.
fn tree(levels: u32, label: &str) -> String {
    match levels {
        0 => format!("{{t: Run id: 1 {label}: x}}"),
        _ => format!(
            "{{left: {} right: {} t: Both}}",
            tree(levels - 1, "note"),
            tree(levels - 1, label)
        ),
    }
}

/// Sized so that quadratic work would not end.
#[test]
fn a_typo_is_found_in_a_large_buffer() {
    only_lenient::<Task>(&tree(8, "noet"), "noet", "did you mean `note`?");
    let tasks = "{t: Run id: 1 note: x}".repeat(5000);
    only_lenient::<Task>(
        &format!("{{t: All tasks: [{tasks} {{t: Idle x: 1}}]}}"),
        "x",
        "unknown field",
    );
    let keys: String = (0..5000).map(|n| format!("k{n}: {{note: x}} ")).collect();
    only_lenient::<Open<BTreeMap<String, Note>>>(
        &format!("{{{keys} z: {{noet: x}} id: 1}}"),
        "noet",
        "`note`",
    );
}

#[test]
fn every_entry_point() {
    let text = "[(id: 1 noet: x) (id: 2 priority: 300) (id: 3 note: a prio: 1)]";
    let found = |errors: Vec<lowertest::Error>| {
        errors.iter().map(|it| &text[it.span()]).collect::<Vec<_>>()
    };
    assert_eq!(found(Syntax::new().check::<Vec<Entry>>(text)), ["300"]);
    assert_eq!(found(Syntax::new().strict().check::<Vec<Entry>>(text)), ["noet", "300", "prio"]);
    let hooked = Syntax::new().on_read::<Hue>(|_| Ok(None));
    let error = hooked.strict().from_str::<Vec<Entry>>(text).unwrap_err();
    assert_eq!((error.message(), &*error.path()), ("unknown field `noet`", "[0]"));

    let mut stream =
        Deserializer::from_str("(id: 1 note: x) (id: 1 noet: x)").strict().into_iter::<Entry>();
    assert!(stream.next().unwrap().is_ok() && stream.next().unwrap().is_err());
}

#[test]
fn a_buffer_that_cannot_be_read_again_is_not_passed_unchecked() {
    let strict = |text| Deserializer::from_str(text).strict();
    let error = Entry::deserialize(&mut strict("(id: 1 noet: x)")).unwrap_err();
    assert!(prose(&error).contains("`Deserializer::read`"), "{error:?}");
    assert!(Vec::<Entry>::deserialize(&mut strict("[(id: 1 note: x)]")).is_ok());
    assert!(Vec::<Entry>::deserialize(&mut strict("[(id: 1 noet: x)]")).is_err());
}

#[test]
fn a_wrapper_does_not_hide_the_buffer() {
    fn wrapped<T: DeserializeOwned + Debug>(text: &str) -> String {
        let mut deserializer = Deserializer::from_str(text).strict();
        prose(serde_path_to_error::deserialize::<_, T>(&mut deserializer).unwrap_err().inner())
    }
    assert!(wrapped::<Entry>("(id: 1 noet: x)").contains("`Deserializer::read`"));
    assert!(wrapped::<Task>("{t: Run id: 1 noet: x}").contains("`Deserializer::read`"));
    assert!(wrapped::<Source>("{path: a mdoe: 1}").contains("`Deserializer::read`"));

    /// Here the wrapper is inside a value that can be read again.
    #[derive(Debug)]
    struct Traced<T>(#[allow(dead_code)] T);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Traced<T> {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            serde_path_to_error::deserialize(deserializer).map(Traced).map_err(|it| it.into_inner())
        }
    }
    both::<Traced<Entry>>("(id: 1 note: x)");
    both::<Traced<Task>>("{t: Run id: 1 note: x}");
    only_lenient::<Traced<Entry>>("(id: 1 noet: x)", "noet", "unknown field `noet`");
    only_lenient::<Traced<Task>>("{t: Run id: 1 noet: x}", "noet", "unknown field `noet`");
}

#[test]
fn a_name_that_touches_a_group_is_not_two_items_of_an_untyped_list() {
    only_lenient::<Value>("[Some(1)]", "Some(1)", "Rust's notation cannot be read");
    only_lenient::<serde_json::Value>("[a Disc(1)]", "Disc(1)", "put a blank between them");
    both::<Value>("[Disc (1) (Filter(get x))]");
}
