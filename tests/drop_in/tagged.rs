//! Internally tagged, adjacently tagged and untagged enums.

use serde::Deserialize;

use crate::common::cases::*;
use crate::common::model::*;

fixtures! {
    #[serde(tag = "type", rename_all = "SCREAMING_SNAKE_CASE")]
    enum Event {
        Started,
        MovedTo(Point),
        #[serde(rename = "key-down", alias = "Press")]
        KeyDown { key: String, #[serde(default)] repeats: u8 },
        Painted { paint: Paint },
        #[serde(other)]
        Unknown,
    }

    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Unit,
        Newtype(Point),
        Optional(Option<u8>),
        Tuple(u8, Hue),
        Struct { at: Point, hue: Hue },
        Empty {},
    }

    #[serde(untagged)]
    enum Loose {
        Nothing,
        Flag(bool),
        Count(u8),
        Ratio(f64),
        Shape(Shape),
        Text(String),
        Both(u8, u8),
        Fields { a: u8 },
    }
}

#[test]
fn an_internal_tag_is_a_field_anywhere_in_braces() {
    all_read(
        &["{kind: Ink hue: DarkRed}", "{hue: DarkRed kind: Ink}", "(kind: Ink hue: DarkRed)"],
        Paint::Ink { hue: Hue::DarkRed },
    );
    drops_in(vec![Paint::Dry, Paint::OilMix { first: Hue::Red, parts: 2 }]);
    drops_in(vec![
        Event::Started,
        Event::MovedTo(point(1, 2)),
        Event::Painted { paint: Paint::Dry },
    ]);
}

#[test]
fn the_shorthand_is_the_variant_and_its_fields_by_position() {
    all_read(&["dry", "Dry", "(dry)"], Paint::Dry);
    all_read(&["(ink DarkRed)", "(Ink DarkRed)"], Paint::Ink { hue: Hue::DarkRed });
    reads("(oil_mix Red 2)", Paint::OilMix { first: Hue::Red, parts: 2 });
    reads("(moved_to 1 2)", Event::MovedTo(point(1, 2)));
    all_read(
        &["(key-down a)", "('key-down' a 0)", "(press a)"],
        Event::KeyDown { key: "a".into(), repeats: 0 },
    );
    reads("[dry null (ink Red)]", vec![Some(Paint::Dry), None, Some(Paint::Ink { hue: Hue::Red })]);
    reads("((ink Red))", one(Paint::Ink { hue: Hue::Red }));
}

#[test]
fn the_shorthand_drops_nothing() {
    for (text, words) in [
        ("ink", "missing field `hue`"),
        ("(ink)", "missing field `hue`"),
        ("(ink Red 2)", "too many fields"),
        ("(dry 1)", "too many fields"),
        ("(dry hue: Red)", "too many fields"),
    ] {
        let error = lowertest::from_str::<Paint>(text).unwrap_err();
        assert!(error.message().starts_with(words), "{error:#}");
        assert!(Paint::deserialize(&mut lowertest::Deserializer::from_str(text)).is_err());
    }
    refuses::<Paint>("(inc Red)", "unknown variant `inc`");
}

#[test]
fn the_shorthand_leaves_out_options_and_fields_with_a_default() {
    fixtures! {
        #[serde(tag = "type")]
        enum Move { Step { by: Option<u8>, #[serde(default)] back: bool } }
    }
    reads("(step null)", Move::Step { by: None, back: false });
    assert_eq!(lowertest::from_str::<Move>("step").unwrap(), Move::Step { by: None, back: false });
}

#[test]
fn where_serde_reads_ahead_only_the_type_can_refuse_an_unknown_label() {
    fixtures! {
        #[serde(tag = "type", deny_unknown_fields)]
        enum Strict { Step { by: Option<u8> } }
    }
    reads("(kind: Ink hue: Red typo: 1)", Paint::Ink { hue: Hue::Red });
    refuses::<Strict>("(type: Step typo: 1)", "unknown field `typo`");
    refuses::<Strict>("$s = {type: Step} (..$s typo: 1)", "unknown field `typo`");
}

#[test]
fn the_shorthand_is_not_for_flattened_content() {
    reads("(painted {kind: Dry})", Event::Painted { paint: Paint::Dry });
    let painted = lowertest::from_str::<Event>("(painted dry)").unwrap();
    assert_eq!(painted, Event::Painted { paint: Paint::Dry });
    refuses::<Flat<Paint>>("{only: (ink Red)}", "");
}

#[test]
fn a_known_variant_never_falls_to_other_because_of_its_case() {
    fixtures! {
        #[serde(tag = "type")]
        enum Verb { HTTPGet, AddInt32, #[serde(rename = "topK")] TopK, #[serde(other)] Other }
    }
    all_read(&["started", "STARTED", "(started)"], Event::Started);
    reads("key_down_hard", Event::Unknown);
    reads("(key_down a)", Event::KeyDown { key: "a".into(), repeats: 0 });
    reads("{type: novel a: 1}", Event::Unknown);
    reads("[add_int32 top_k novel]", vec![Verb::AddInt32, Verb::TopK, Verb::Other]);
    reads("http_get", Verb::HTTPGet);
}

#[test]
fn a_tag_on_a_struct_does_not_shift_its_fields() {
    fixtures! {
        #[serde(tag = "type")]
        struct Note { text: String, #[serde(default)] by: String }
    }
    drops_in(Note { text: "a".into(), by: "b".into() });
    reads("(a)", Note { text: "a".into(), by: String::new() });
}

#[test]
fn adjacent_tags_round_trip_each_kind_of_variant() {
    drops_in(vec![
        Adjacent::Unit,
        Adjacent::Newtype(point(1, 2)),
        Adjacent::Optional(None),
        Adjacent::Optional(Some(1)),
        Adjacent::Tuple(1, Hue::Red),
        Adjacent::Struct { at: point(1, 2), hue: Hue::Red },
        Adjacent::Empty {},
    ]);
    drops_in(flat(vec![Adjacent::Unit, Adjacent::Struct { at: point(1, 2), hue: Hue::Red }]));
    writes(Adjacent::Unit, "{t: Unit}");
}

#[test]
fn an_adjacently_tagged_variant_refuses_unknown_labels_as_a_struct_does() {
    #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
    #[serde(tag = "t", content = "c")]
    enum Loose {
        Fields { a: Option<u8> },
    }
    for text in ["(fields (zz: 1))", "(fields {zz: 1})", "$f = {a: 1} (fields (..$f zz: 1))"] {
        refuses::<Loose>(text, "unknown field `zz`");
    }
    reads(r#"(fields {"zz": 1})"#, Loose::Fields { a: None });
    reads("(fields {zz: 1 a: 2})", Loose::Fields { a: Some(2) });
}

#[test]
fn an_adjacent_tag_may_come_second_or_by_position() {
    all_read(
        &["{t: Tuple c: [1 Red]}", "{c: [1 Red] t: Tuple}", "(tuple [1 red])"],
        Adjacent::Tuple(1, Hue::Red),
    );
    all_read(&["unit", "(unit)"], Adjacent::Unit);
    reads("(newtype (1 2))", Adjacent::Newtype(point(1, 2)));
    refuses::<Adjacent>("(newtype (1 2) 3)", "");
}

#[test]
fn an_untagged_enum_takes_the_first_variant_that_fits() {
    let values = vec![
        Loose::Nothing,
        Loose::Flag(true),
        Loose::Count(1),
        Loose::Ratio(1.0),
        Loose::Shape(Shape::Dot),
        Loose::Shape(Shape::Line(1, 2)),
        Loose::Text("dot".into()),
        Loose::Both(1, 2),
        Loose::Fields { a: 1 },
    ];
    reads_only("[null true 1 1.0 Dot (Line 1 2) dot [1 2] (a: 1)]", &values);
    round_trips_with_labels(&values);
    reads_from_json(&values);
    refuses::<Loose>("[1 2 3]", "untagged enum Loose");
}

#[test]
fn one_untagged_variant_among_ordinary_ones() {
    fixtures! {
        enum Term { Sum(Box<Term>, Box<Term>), Zero, #[serde(untagged)] Number(u8) }
    }
    let sum = Term::Sum(Box::new(Term::Zero), Box::new(Term::Number(1)));
    writes(sum.clone(), "(Sum Zero 1)");
    drops_in(sum);
}
