//! What serde's buffer would misread, blame on the wrong item, or take too long over.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::catch_unwind;

use lowertest::{Error, assert_value, from_str, from_str_strict, to_string, to_string_terse};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::common::cases::prose;
use crate::common::model::*;

fixtures! {
    struct Spread<T> {
        #[serde(flatten)]
        inner: T,
    }

    #[serde(untagged)]
    enum Either<A, B> { First(A), Second(B) }

    #[serde(tag = "v")]
    enum Version {
        #[serde(rename = "1")]
        Old { a: u8 },
        #[serde(rename = "2")]
        New { a: u8 },
    }

    enum Colour {
        Red,
        DarkBlue,
        #[serde(untagged)]
        Named(String),
    }
}

/// The strict error, which lies at the `^` and has `words` in its message.
#[track_caller]
fn refused<T: DeserializeOwned + Debug>(marked: &str, words: &str) -> Error {
    let (start, text) = (marked.find('^').unwrap(), marked.replace('^', ""));
    let error = from_str_strict::<T>(&text).expect_err(&text);
    assert!(error.span().start == start && error.message().contains(words), "{error:?}");
    error
}

#[track_caller]
fn only_lenient<T: DeserializeOwned + Debug>(marked: &str, words: &str) -> T {
    refused::<T>(marked, words);
    from_str(&marked.replace('^', "")).unwrap()
}

#[track_caller]
fn both<T: DeserializeOwned + Debug + PartialEq>(text: &str) -> T {
    let value = from_str_strict(text).unwrap();
    assert_eq!(from_str::<T>(text).unwrap(), value);
    value
}

#[test]
fn a_number_is_not_the_index_of_a_variant() {
    fixtures! {
        #[serde(tag = "op", content = "with")]
        enum Step { Wait(u8), Go(u8) }
        #[serde(tag = "v")]
        enum Open { #[serde(rename = "1")] One, #[serde(other)] Other }
    }
    let quote = "quote the tag";
    let lenient = only_lenient::<Spread<Version>>("{v: ^1 a: 5}", quote);
    assert_eq!(lenient.inner, Version::New { a: 5 });
    refused::<Spread<Version>>("{v: ^2 a: 5}", quote);
    refused::<Spread<Version>>("{v: ^1.5 a: 5}", quote);
    only_lenient::<Spread<Open>>("{v: ^1}", quote);
    only_lenient::<Spread<Option<Version>>>("{v: ^1 a: 5}", quote);
    only_lenient::<Flat<Vec<Version>>>(r#"{only: [{v: "1" a: 1} {a: 1 v: ^1}]}"#, quote);
    only_lenient::<Either<Version, bool>>("(^1 5)", quote);
    only_lenient::<Either<Step, bool>>("[^1 5]", quote);
    only_lenient::<Either<Version, BTreeMap<String, u8>>>("{v: ^1 a: 5}", quote);
    assert_eq!(both::<Spread<Version>>(r#"{v: "1" a: 5}"#).inner, Version::Old { a: 5 });
}

#[test]
fn a_number_that_comes_out_right_still_reads() {
    fixtures! {
        struct Plain { v: u8, b: u8 }
        #[serde(tag = "v")]
        enum Counted { #[serde(rename = "0")] Zero, #[serde(rename = "1")] One }
    }
    let plain = Either::Second(Plain { v: 1, b: 5 });
    assert_eq!(both::<Either<Version, Plain>>("{v: 1 b: 5}"), plain);
    assert_eq!(both::<Spread<Counted>>("{v: 1}").inner, Counted::One);
    assert_eq!(both::<Version>("{v: 1 a: 5}"), Version::Old { a: 5 });
}

#[test]
fn a_pattern_takes_a_number_for_the_name() {
    assert_value!(Spread { inner: Version::Old { a: 5 } }, "{v: 1 a: 5}");
    for pattern in ["{v: 1 a: 5}", "{v: 1 a: _}", "{v: 1 ..}"] {
        let new = Spread { inner: Version::New { a: 5 } };
        assert!(catch_unwind(|| assert_value!(new, pattern)).is_err(), "{pattern}");
    }
}

#[test]
fn a_variant_in_another_spelling_is_not_text() {
    fixtures! {
        #[serde(tag = "t")]
        enum Event { LogIn, #[serde(untagged)] Other { t: String } }
    }
    let spell = "spell it `DarkBlue`, or quote it";
    assert_eq!(only_lenient::<Colour>("^dark_blue", spell), Colour::Named("dark_blue".into()));
    only_lenient::<Vec<Colour>>("[teal Red 'dark_blue' ^dark_blue]", spell);
    only_lenient::<Flat<Vec<Colour>>>(r#"{only: ["dark_blue" ^dark_blue]}"#, spell);
    only_lenient::<Flat<(String, Colour)>>("{only: [dark_blue ^dark_blue]}", spell);
    only_lenient::<BTreeMap<u8, Colour>>("$c = ^dark_blue {1: $c}", spell);
    only_lenient::<Either<Hue, String>>("^red", "`Red`");
    only_lenient::<Event>("{t: ^log_in}", "`LogIn`");

    let named = |name: &str| Colour::Named(name.into());
    let colours = vec![Colour::DarkBlue, named("dark_blue"), named("red"), named("dark_blu")];
    assert_eq!(both::<Vec<Colour>>(r##"[DarkBlue "dark_blue" r#"red"# dark_blu]"##), colours);
    assert_eq!(both::<Vec<Colour>>(&to_string_terse(&colours).unwrap()), colours);
}

#[test]
fn a_word_that_another_variant_wants_still_reads() {
    fixtures! {
        #[serde(rename_all = "snake_case")]
        enum Lower { DarkRed }
        #[serde(untagged)]
        enum Mark { Dyed { name: Either<Hue, u8>, depth: u8 }, Told { name: String, by: u8 } }
        #[serde(tag = "t")]
        enum Pen { Felt { colour: Colour } }
    }
    assert_eq!(both::<Either<Hue, Lower>>("dark_red"), Either::Second(Lower::DarkRed));
    assert_eq!(both::<Mark>("{name: red by: 1}"), Mark::Told { name: "red".into(), by: 1 });
    // Rust's notation has its labels checked also where the reading is lenient.
    let pen = Pen::Felt { colour: Colour::Named("red".into()) };
    assert_eq!(from_str::<Pen>("Felt { colour: red }").unwrap(), pen);
}

#[test]
fn a_struct_reads_with_its_own_tag() {
    fixtures! {
        #[serde(tag = "kind")]
        struct Ping { seq: u8 }
        #[serde(tag = "kind")]
        struct Pong { ack: u8 }
        #[serde(tag = "kind", rename = "hang up")]
        struct Bye { #[serde(skip_serializing_if = "Option::is_none")] why: Option<u8> }
    }
    assert_eq!(both::<Ping>(&to_string(&Ping { seq: 1 }).unwrap()), Ping { seq: 1 });
    assert_eq!(both::<Ping>(r#"{"seq": 1, "kind": "Ping"}"#), Ping { seq: 1 });
    assert_eq!(both::<Bye>(&to_string(&Bye { why: None }).unwrap()), Bye { why: None });
    assert!(lowertest::Syntax::new().strict().check::<Ping>("{kind: Ping seq: 1}").is_empty());
    only_lenient::<Ping>("{^kind: Pong seq: 1}", "unknown field");
    only_lenient::<Ping>("{kind: Ping seq: 1 ^sort: Ping}", "unknown field");
    only_lenient::<Ping>("{kind: Ping seq: 1 ^kind: Ping}", "unknown field");

    assert_eq!(both::<Flat<Ping>>("{only: {kind: Ping seq: 1}}"), flat(Ping { seq: 1 }));
    let pong = Either::Second(Pong { ack: 1 });
    assert_eq!(both::<Either<Ping, Pong>>("{kind: Pong ack: 1}"), pong);
    only_lenient::<Either<Ping, Pong>>("{^kind: Pong seq: 1}", "unknown field");
    only_lenient::<Either<Ping, Pong>>("{^kind: Ping ack: 1}", "unknown field");
    only_lenient::<Flat<Ping>>("{only: {kind: Ping seq: 1 ^sort: Ping}}", "unknown field");
    let list = "{only: [{kind: Ping seq: 1} {^kind: Pong seq: 1}]}";
    only_lenient::<Flat<Vec<Ping>>>(list, "unknown field");
}

#[test]
fn the_value_that_fails_a_variant_is_blamed() {
    fixtures! {
        #[serde(untagged)]
        enum Id { Null, Num(u64) }
        #[serde(untagged)]
        enum Call { Method { method: String, id: Id }, Invalid { id: Id } }
        struct Request { id: Id, method: String, n: u8 }
    }
    only_lenient::<Call>("{method: ^5 id: 1}", "`5`, expected a string");
    only_lenient::<Call>("{id: 5 method: ^5}", "`5`, expected a string");
    only_lenient::<Flat<Vec<Call>>>("{only: [{id: 1} {id: 1 method: ^5} {id: 2}]}", "a string");
    only_lenient::<Spread<Option<Request>>>("{id: 5 method: ^5}", "`5`, expected a string");
    only_lenient::<Spread<Option<Request>>>("{^method: m id: 5}", "missing field `n`");
}

thread_local!(static READS: Cell<usize> = const { Cell::new(0) });

/// Counts how often a `T` is read.
#[derive(Clone, Debug, PartialEq, Serialize)]
struct Counted<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        READS.set(READS.get() + 1);
        T::deserialize(deserializer).map(Counted)
    }
}

fn reads<T>(work: impl FnOnce() -> T) -> (T, usize) {
    READS.set(0);
    (work(), READS.get())
}

fixtures! {
    #[serde(untagged)]
    enum Chain { End(i64), Link { id: Either<bool, u8>, n: Box<Counted<Chain>> } }
}

fn chain(levels: usize, end: &str) -> String {
    String::from_iter((0..levels).map(|id| format!("{{id: {id} n: "))) + end + &"}".repeat(levels)
}

#[test]
fn a_deep_value_is_read_a_fixed_number_of_times() {
    for levels in [50, 100, 200] {
        let (read, count) = reads(|| from_str_strict::<Chain>(&chain(levels, "1")));
        assert!(read.is_ok() && count < 30 * levels, "{count} for {levels} levels");
    }
}

#[test]
fn a_deep_value_is_still_checked() {
    fixtures! {
        struct Link { n: Option<Box<Link>>, #[serde(flatten)] at: Option<One<u8>> }
    }
    only_lenient::<Chain>(&chain(50, "{id: 1 ^typo: 1 n: 1}"), "unknown field");
    let links = "{only: 1 n: ".repeat(50) + "{only: ^300 n: {only: 1 n: null}}" + &"}".repeat(50);
    only_lenient::<Link>(&links, "out of range");
}

#[test]
fn an_enum_that_holds_itself_fails_at_the_faulty_item() {
    fixtures! {
        #[serde(untagged)]
        enum Json {
            Null,
            Int(i64),
            Text(String),
            List(Vec<Counted<Json>>),
            Map(BTreeMap<String, Json>),
        }
    }
    let maps = "{a: 1 b: x} ".repeat(300);
    for text in ["[… ^1.5]", "[… ^1.5 …]", "[[… {a: [1 [^1.5]]}] [2]]", "{a: [[… ^1.5]] b: [[]]}"]
    {
        let (error, count) = reads(|| refused::<Json>(&text.replace('…', &maps), "`1.5`"));
        assert!(error.message().len() < 300 && count < 30 * 300, "{count} reads: {error:?}");
    }
}

fixtures! {
    #[serde(untagged)]
    enum Figure { Rect { w: u8, h: u8 }, Named { name: String, size: u8 } }

    struct Sparse { a: u8, b: u8, c: Option<u8> }
}

#[test]
fn the_message_says_which_labels_to_type() {
    fixtures! {
        struct Pin { name: String, #[serde(flatten)] at: Point }
        #[serde(tag = "op", content = "with")]
        enum Step { Wait(u8) }
        enum Round { Circle { r: u8 } }
    }
    refused::<Spread<Point>>("^(1 2)", "`{x: … y: …}`");
    refused::<Spread<Point>>("^(1 y: 2)", "`{x: … y: …}`");
    refused::<Vec<Pin>>("$n = 1 [^(home $n 2)]", "`{name: … x: … y: …}`");
    refused::<Pin>("^(home)", "`{name: … x: …, …}`");
    refused::<Flat<Pin>>("{only: ^(home 1 2)}", "`{name: … x: … y: …}`");
    refused::<Figure>("^(1 2)", "`{w: … h: …}`");
    refused::<Figure>("^(a 2)", "`{name: … size: …}`");
    refused::<Figure>("(1 h^: 2)", "in braces: `{label: value}`");
    refused::<Flat<Sparse>>("{only: ^(1 2)}", "`{a: … b: …}`");
    refused::<Flat<Round>>("{only: (Circle ^1)}", "`{r: …}`");
    refused::<Flat<Paint>>("{only: ^(ink Red)}", "`{kind: Ink hue: …}`");
    refused::<Spread<Paint>>("^(ink Red)", "`{kind: Ink hue: …}`");
    refused::<Flat<Paint>>("{only: ^dry}", "`{kind: Dry}`");
    refused::<Flat<Step>>("{only: ^(wait 5)}", "`{op: Wait with: …}`");
    refused::<Flat<Round>>("{only: ^(circle r: 1)}", "exactly: `Circle`");

    let lenient = from_str::<Pin>("(home 1 2)").unwrap_err();
    assert!(lenient.message().contains("`{name: … x: … y: …}`"), "{lenient:?}");
    let checked = lowertest::check::<Vec<Pin>>("[(home 1 2) {name: a x: 1 y: 2} (work 3 4)]");
    assert_eq!(Vec::from_iter(checked.iter().map(Error::message)), [lenient.message(); 2]);
}

#[test]
fn the_writers_are_named_only_where_positions_are_the_cause() {
    let names_writers = |error: Error| prose(&error).contains("`to_string_terse`");
    let written = to_string(&Figure::Rect { w: 1, h: 2 }).unwrap();
    assert!(names_writers(from_str::<Figure>(&written).unwrap_err()));
    for error in [
        refused::<Flat<Point>>("{only: (1 ^x)}", "expected i32"),
        refused::<Flat<(Point, Sparse)>>("{only: [(1 2) ^{a: 1}]}", "missing field `b`"),
        refused::<Flat<Point>>("{only: ^(1 2 3)}", "too many"),
        refused::<Figure>("^true", "expected struct variant"),
    ] {
        assert!(!error.message().contains("label") && !names_writers(error.clone()), "{error:?}");
    }
}

#[test]
fn an_untagged_enum_may_end_in_another() {
    fixtures! {
        #[serde(untagged)]
        enum Key { Number(u8), Flag(bool) }
        #[serde(untagged)]
        enum Place { At { x: u8, y: u8 }, Key(Key) }
    }
    let message = refused::<Place>("^(1 2)", "`{x: … y: …}`").message().to_owned();
    assert!(
        message.contains("enum Place: as `At`") && message.matches("`At`").count() == 1,
        "{message}"
    );
}
