//! Rust's own notation, as derived `Debug` prints it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::marker::PhantomData;

use lowertest::{Deserializer, Value, from_str, from_str_strict};
use serde::de::DeserializeOwned;

use crate::common::cases::*;
use crate::common::model::*;

/// Both layouts of `Debug` read as `value`, strictly too.
#[track_caller]
fn pastes<T: DeserializeOwned + PartialEq + Debug>(value: T) {
    for text in [format!("{value:?}"), format!("{value:#?}")] {
        assert_same("from_str", &text, from_str(&text), &value);
        assert_same("from_str_strict", &text, from_str_strict(&text), &value);
    }
}

fixtures! {
    struct Name(String);

    struct Job {
        src: String,
        #[serde(default)]
        env: BTreeMap<String, String>,
        limit: Option<String>,
    }

    enum State {
        Idle { since: Option<u8> },
        Busy(u8),
    }
}

fn name(text: &str) -> Name {
    Name(text.into())
}

fn job(src: &str) -> Job {
    Job { src: src.into(), env: BTreeMap::new(), limit: None }
}

#[test]
fn a_name_and_its_group_are_one_value() {
    reads(r#"[Name("x")]"#, vec![name("x")]);
    reads(r#"[Some("x")]"#, vec![Some(name("x"))]);
    reads(r#"[Job { src: "x", env: {} }]"#, vec![job("x")]);
    reads("[Job{src: x} Job(y) z]", vec![job("x"), job("y"), job("z")]);
    reads("Pair(1, 2)", Pair(1, 2));
    reads("[Disc(2) disc(3) Rect { w: 1, h: 2 } rect {w: 1 h: 2} Rect(1, h: 2)]", {
        let rect = Shape::Rect { w: 1, h: 2 };
        vec![Shape::Disc(2.0), Shape::Disc(3.0), rect.clone(), rect.clone(), rect]
    });
}

#[test]
fn a_variant_may_have_the_path_of_its_enum() {
    let texts = ["Shape::Disc(1)", "(Shape::Disc 1)", "model::Shape::Disc(1)", "{Shape::Disc: 1}"];
    all_read(&texts, Shape::Disc(1.0));
    reads(
        "(Tom Species::Cat age: Option::Some(3))",
        Pet { name: "Tom".into(), species: Species::Cat, age: Some(3) },
    );
    reads("(Shape::Dot)", one(Shape::Dot));
    reads("[Option::None]", vec![None::<String>]);
    refuses::<Shape>("Hue::Dot", "expected a variant of `Shape`, found `Hue::Dot`");
}

#[test]
fn tuples_sets_and_units() {
    pastes((1u8, string("a")));
    pastes((None::<String>,));
    pastes(Newtype((1u8, 2u8)));
    pastes(BTreeSet::from([1u8, 2]));
    pastes(one(BTreeSet::<u8>::new()));
    pastes((Marker, (), Some(Marker), vec![Marker]));
    pastes(Marker);
    pastes(one(PhantomData::<fn(u8) -> Vec<(u8, String)>>));
    pastes(vec![Ok::<(), String>(()), Err("e".into())]);
    refuses::<(u8, u8)>("(1 2)", "commas");
    refuses::<(u8, u8)>("(1, 2, 3)", "too many items");
    refuses::<Vec<u8>>("{1, 2}", "a sequence");
}

#[test]
fn none_is_none_wherever_the_text_is_rust() {
    pastes(job("x"));
    pastes(vec![None, Some(string("x"))]);
    pastes(vec![Some(None::<String>), None, Some(Some(string("None")))]);
    pastes(vec![None::<Point>, None]);
    pastes(None::<Shape>);
    assert_eq!(
        from_str::<Vec<Option<String>>>("$a = Some(x) [None $a]").unwrap(),
        [None, Some(string("x"))]
    );
    // With nothing of Rust round it, the word stays text.
    reads("[None]", vec![Some(string("None"))]);
    reads("[Name(x) None]", (name("x"), Some(string("None"))));
}

#[test]
fn a_variant_named_none_stays_in_reach() {
    fixtures! {
        enum Quote { None, Some(u8) }
    }
    reads("None", Some(Quote::None));
    pastes(vec![Some(Quote::None), None, Some(Quote::Some(1))]);
}

#[test]
fn a_group_that_is_malformed_as_fields_may_be_the_next_value() {
    fixtures! {
        enum Call { Stop, Say { text: Option<String> } }
    }
    reads("[Say(stop/* why */)]", vec![Call::Say { text: None }, Call::Stop]);
}

#[test]
fn a_renamed_variant_does_not_fall_to_other() {
    fixtures! {
        enum Need {
            #[serde(rename = "dev")]
            Development,
            #[serde(other)]
            Unknown,
        }
    }
    refuses::<One<Need>>("One { only: Development }", "unknown variant `Development`");
    pastes(One { only: Need::Unknown });
}

#[test]
fn an_unknown_field_is_an_error() {
    refuses::<Job>("Job { src: x, limt: y }", "did you mean `limit`?");
    refuses::<Job>(r#"Job { "src": x, "other": y }"#, "unknown field `other`");
    refuses::<Shape>("Rect { w: 1, h: 2, d: 3 }", "unknown field `d`");
    for text in ["[Idle { snice: 5 }]", "[Idle { snice: 5 } Busy(1)]"] {
        assert_eq!(from_str::<Vec<State>>(text).unwrap_err().message(), "unknown field `snice`");
    }
    assert_eq!(
        from_str::<State>("Idle { snice: 5 }").unwrap_err().message(),
        "unknown field `snice`"
    );
}

#[test]
fn text_that_is_not_rust_keeps_its_value() {
    fixtures! {
        enum Plan { Get(String), Filter(Box<Plan>) }
        struct Worker { state: State, env: BTreeMap<String, u8> }
    }
    all_read(&["(filter(get x))", "(Filter(Get x))"], Plan::Filter(Plan::Get("x".into()).into()));
    reads("[Name (x)]", vec![name("Name"), name("x")]);
    reads("[Other(x)]", vec![name("Other"), name("x")]);
    reads("[Job, {src: x}]", vec![job("Job"), job("x")]);
    reads("[Dot(Disc 1)]", vec![Shape::Dot, Shape::Disc(1.0)]);
    let idle = State::Idle { since: None };
    reads("(idle {since: 5})", Worker { state: idle.clone(), env: map([(string("since"), 5)]) });
    assert_eq!(from_str::<Worker>("(Idle {k: 5})").unwrap().env, map([(string("k"), 5)]));
    assert_eq!(from_str::<Vec<State>>("[Idle {Busy: 1}]").unwrap(), [idle, State::Busy(1)]);
    assert_eq!(from_str::<Vec<Result<(), u8>>>("[ok(err 5)]").unwrap(), [Ok(()), Err(5)]);
    assert_eq!(from_str::<Value>("[Some(1)]").unwrap().to_string(), r#"["Some" 1]"#);
    reads("$k = Dev {kind: $k}", map([(string("kind"), string("Dev"))]));
}

#[test]
fn renamed_types_go_by_their_names_in_rust() {
    fixtures! {
        #[serde(rename = "range", rename_all = "camelCase")]
        struct TextRange { start_line: u8, r#type: Unit }

        #[serde(rename_all = "kebab-case")]
        enum Unit { CodePoint { bit_width: u8 } }
    }
    pastes(TextRange { start_line: 1, r#type: Unit::CodePoint { bit_width: 8 } });
}

#[test]
fn it_mixes_with_exemplars() {
    reads(
        "$j = Job { src: x } [$j (..$j limit: Some(y))]",
        vec![job("x"), Job { limit: Some("y".into()), ..job("x") }],
    );
    reads("$r = Shape::Rect { w: 1, h: 2 } (..$r h: 9)", Shape::Rect { w: 1, h: 9 });
    reads("$d = Shape::Dot [$d]", vec![Shape::Dot]);
    reads("$q = (t Some(a) Some(1)) (..$q filter: null)", query("t", None, Some(1)));
    reads("$o = One { only: Some(Point { x: 1, y: 2 }) } (..$o only.y: 9)", one(Some(point(1, 9))));
    reads("$n = x Name($n)", name("x"));
    refuses::<Job>("$j = (x) (..$j src: Other(y))", "the end of the value");
    refuses::<One<Option<Job>>>(
        "$o = One { only: None } (..$o only.limit: 1)",
        "missing field `src`",
    );
}

#[test]
fn an_ignored_value_may_be_rust() {
    reads("{x: 1 z: Some(Point { x: 1 }) w: A::B y: 2}", point(1, 2));
}

#[test]
fn a_stream_knows_where_a_value_ends() {
    let mut shapes = Deserializer::from_str("Disc(1) Dot(Disc 2)").into_iter::<Shape>();
    let mut ends = Vec::new();
    while let Some(shape) = shapes.next() {
        ends.push((shape.unwrap(), shapes.byte_offset()));
    }
    assert_eq!(ends, [(Shape::Disc(1.0), 7), (Shape::Dot, 11), (Shape::Disc(2.0), 19)]);
}

#[test]
fn tagged_enums() {
    fixtures! {
        #[serde(tag = "op", content = "with")]
        enum Step { Stop, Wait(Option<u8>), Move(u8, u8), At(Point), Go { x: u8, to: Option<String> } }

        #[serde(tag = "kind", rename_all = "snake_case")]
        enum Event { Close, KeyDown { code: u8, text: Option<String>, at: (u8, u8) } }
    }
    pastes(vec![
        Step::Stop,
        Step::Wait(Some(1)),
        Step::Wait(None),
        Step::Move(1, 2),
        Step::At(point(1, 2)),
        Step::Go { x: 1, to: None },
    ]);
    pastes(vec![Event::Close, Event::KeyDown { code: 1, text: None, at: (1, 2) }]);
    pastes(Event::KeyDown { code: 1, text: Some("a".into()), at: (1, 2) });
    refuses::<Step>("Go { x: 1, ot: None }", "did you mean `to`?");
    let error = from_str::<Event>("KeyDown { code: 1, txet: None, at: (1, 2) }").unwrap_err();
    assert_eq!(
        prose(&error),
        "unknown field `txet`\ndid you mean `text`?\nthe fields are `code`, `text` and `at`"
    );
}

#[test]
fn an_option_reads_in_the_buffer_outside_a_group_too() {
    fixtures! {
        #[serde(tag = "t")]
        enum Pick {
            Names { names: Vec<Option<String>>, pair: Option<(u8, u8)> },
        }
    }
    let expected = Pick::Names { names: vec![None, Some("x".into())], pair: Some((1, 2)) };
    for text in
        [r#"{t: Names names: [None Some("x")] pair: Some((1, 2))}"#, "(names [None Some(x)] [1 2])"]
    {
        assert_same("from_str", text, from_str(text), &expected);
        assert_same("from_str_strict", text, from_str_strict(text), &expected);
    }
    fixtures! {
        #[serde(untagged)]
        enum Loose { Text(String), List(Vec<Loose>) }
    }
    // The type has no Option, so these stay the words that they are without Rust's notation.
    let words = from_str::<Loose>("[None Some(\"x\" y)]").unwrap();
    assert_eq!(words, from_str("[None Some [x y]]").unwrap());

    let error = from_str::<Pick>("Names(Point { x: 1 })").unwrap_err();
    assert_eq!(error.message(), "expected a sequence, found `Point`");
}

#[test]
fn where_serde_gives_no_type_a_name_is_refused() {
    for text in ["One { only: [Number(1)] }", "One { only: Object {a: 1} }", "One { only: Null }"] {
        refuses::<One<serde_json::Value>>(text, "Rust's notation cannot be read");
    }
    refuses::<Flat<u8>>("Flat { inner: One { only: 1 } }", "`flatten`");
}

/// A value of a type that is put together at random from the shapes that `Debug` prints.
mod generated {
    use super::*;
    use crate::common::generate::{Generate, Source};

    fixtures! {
        #[derive(Eq, PartialOrd, Ord)]
        pub enum Key { Plain, Number(i8), Text(String), Both(bool, char), Named { r#in: Option<u8> } }

        pub struct Record { first: Box<Any>, text: Option<String>, unit: Marker, last: Option<Box<Any>> }

        pub struct Row(Box<Any>, (), Option<Name>);

        pub enum Any {
            None,
            Some(Box<Any>),
            Scalars(bool, i128, u64, f32, f64, char),
            Text(String),
            Name(Name),
            Unit(Marker),
            NoFields(),
            NoLabels {},
            Optional(Option<Option<Box<Any>>>),
            List(Vec<Option<Any>>),
            Array([Box<Any>; 2]),
            One((Box<Any>,)),
            Tuple((Option<String>, Box<Any>)),
            Set(BTreeSet<Key>),
            Map(BTreeMap<Key, Any>),
            Outcome(Result<Box<Any>, ()>),
            Record(Record),
            Row(Row),
            Newtype(Newtype<Box<Any>>),
            // A variant that has the name of its enum.
            #[allow(clippy::enum_variant_names)]
            Any { any: Box<Any>, more: Option<String> },
        }
    }

    impl Generate for Key {
        fn generate(source: &mut Source) -> Self {
            match source.rng.u8(..5) {
                0 => Key::Plain,
                1 => Key::Number(source.any()),
                2 => Key::Text(source.any()),
                3 => Key::Both(source.any(), source.any()),
                _ => Key::Named { r#in: source.any() },
            }
        }
    }

    pub fn any(source: &mut Source, levels: u8) -> Any {
        let next = |source: &mut Source| Box::new(any(source, levels - 1));
        let maybe = |source: &mut Source| source.rng.bool().then(|| next(source));
        let count = source.rng.usize(..3);
        match source.rng.u8(..if levels == 0 { 8 } else { 20 }) {
            0 => Any::None,
            1 => Any::Scalars(
                source.any(),
                source.any(),
                source.any(),
                source.any(),
                source.any(),
                source.any(),
            ),
            2 => Any::Text(source.any()),
            3 => Any::Name(Name(source.any())),
            4 => Any::Unit(Marker),
            5 => Any::NoFields(),
            6 => Any::NoLabels {},
            7 => Any::Set((0..count).map(|_| source.any()).collect()),
            8 => Any::Some(next(source)),
            9 => Any::Optional((count > 0).then(|| maybe(source))),
            10 => Any::List((0..count).map(|_| maybe(source).map(|it| *it)).collect()),
            11 => Any::Array([next(source), next(source)]),
            12 => Any::One((next(source),)),
            13 => Any::Tuple((source.any(), next(source))),
            14 => Any::Map((0..count).map(|_| (source.any(), *next(source))).collect()),
            15 => Any::Outcome(maybe(source).ok_or(())),
            16 => Any::Record(Record {
                first: next(source),
                text: source.any(),
                unit: Marker,
                last: maybe(source),
            }),
            17 => Any::Row(Row(next(source), (), source.any::<Option<String>>().map(Name))),
            18 => Any::Newtype(Newtype(next(source))),
            _ => Any::Any { any: next(source), more: source.any() },
        }
    }
}

#[test]
fn debug_output_of_generated_types_reads_as_the_value() {
    for seed in 0..2000 {
        pastes(generated::any(&mut crate::common::generate::Source::new(seed), 4));
    }
}
