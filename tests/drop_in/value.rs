//! `Value`, the untyped tree.

use lowertest::{Value, from_str, from_value, to_string, to_value};
use serde::Deserialize;

use crate::common::cases::{assert_same, drops_in, reads};
use crate::common::generate::Source;
use crate::common::model::*;
use crate::common::tree::Tree;

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

fn number(number: u8) -> Value {
    to_value(number).unwrap()
}

#[test]
fn each_form_of_text_has_its_variant() {
    reads("null", Value::Null);
    reads("()", Value::Null);
    reads("true", Value::Bool(true));
    reads("Dot", Value::String("Dot".into()));
    reads(r#"b"\xff""#, Value::Bytes(vec![255]));
    reads("[1 2]", Value::Array(vec![number(1), number(2)]));
    reads("{2: 1 [1]: 2}", Value::Map(vec![(number(2), number(1)), (value("[1]"), number(2))]));
    reads("(disc 1)", Value::Variant("disc".into(), vec![number(1)]));
    reads("(Line 1 2)", Value::Variant("Line".into(), vec![number(1), number(2)]));
    reads("(Line [1 2])", Value::Variant("Line".into(), vec![value("[1 2]")]));
    reads("(Rect w: 1)", Value::StructVariant("Rect".into(), vec![("w".into(), number(1))]));
    assert!("[1".parse::<Value>().unwrap_err().is_eof());
}

#[test]
fn to_value_keeps_variants_apart_from_maps() {
    assert_eq!(to_value(Shape::Dot).unwrap(), value("Dot"));
    assert_eq!(to_value(Shape::Line(1, 2)).unwrap(), value("(Line 1 2)"));
    assert_eq!(to_value(Shape::Rect { w: 1, h: 2 }).unwrap(), value("(Rect w: 1 h: 2)"));
    assert_eq!(to_value(point(1, 2)).unwrap(), value("{x: 1 y: 2}"));
    assert_ne!(value("(Disc 1)"), value("{Disc: 1}"));
    assert_eq!(to_value(Some(1u8)).unwrap(), number(1));
    assert_eq!(to_value(Some(None::<u8>)).unwrap(), Value::Some(Box::new(Value::Null)));
}

#[test]
fn numbers_keep_128_bits_and_stay_integers_or_floats() {
    for text in [u128::MAX.to_string(), i128::MIN.to_string(), "1.0".into(), "-0.0".into()] {
        assert_eq!(value(&text).to_string(), text);
    }
    assert_eq!(from_value::<u128>(value(&u128::MAX.to_string())).unwrap(), u128::MAX);
    assert_eq!(to_value(1i128).unwrap(), number(1));
    assert_ne!(value("1.0"), number(1));
    assert_eq!(to_value(0.1f32).unwrap().to_string(), "0.1");
    // Its shortest digits, read as an `f64`, round to the next `f32`.
    let awkward = 7.038531e-26f32;
    assert_eq!(from_value::<f32>(to_value(awkward).unwrap()).unwrap(), awkward);
    assert!(from_value::<u8>(value("256")).is_err());
    assert!(from_value::<u8>(value("1.5")).is_err());
    assert!(from_value::<f32>(value("1e300")).is_err());
    assert!(from_str::<Value>("340282366920938463463374607431768211456").is_err());
}

#[test]
fn it_prints_as_the_language() {
    let text = r#"[null 1 "a b" b"\xff" (Disc 1.5) (Line 1 2) (Rect w: 1) {1: []}]"#;
    assert_eq!(value(text).to_string(), text);
    assert_eq!(to_string(&value(text)).unwrap(), text);
}

#[test]
fn a_tree_comes_back_from_itself_and_from_what_it_prints() {
    for seed in 0..1000 {
        let tree: Tree = Source::new(seed).any();
        let made = to_value(&tree).unwrap();
        assert_eq!(to_value(&made).unwrap(), made);
        assert_eq!(from_value::<Value>(made.clone()).unwrap(), made);
        // Untyped text has no `Some`.
        if !format!("{made:?}").contains("Some(") {
            let text = made.to_string();
            assert_same("Display", &text, from_str(&text).and_then(from_value), &tree);
        }
    }
}

#[test]
fn indexing_gives_null_for_what_is_not_there() {
    let owner = value("{name: Ann pets: [{age: 3 tame: true}]}");
    assert_eq!(owner["name"].as_str(), Some("Ann"));
    assert_eq!(owner["pets"][0]["age"].as_u64(), Some(3));
    assert_eq!(owner["pets"][0]["age"].as_i64(), Some(3));
    assert_eq!(owner["pets"][0]["age"].as_f64(), Some(3.0));
    assert_eq!(owner["pets"][0]["tame"].as_bool(), Some(true));
    assert_eq!(owner["pets"].as_array().map(|pets| pets.len()), Some(1));
    assert_eq!(owner["name"].as_u64(), None);
    let age = owner["pets"][0]["age"].as_number().unwrap();
    assert_eq!((age.as_u64(), age.as_i64(), age.as_f64()), (Some(3), Some(3), Some(3.0)));
    assert_eq!(owner["pets"][1]["age"], Value::Null);
    assert_eq!(owner[0], Value::Null);
}

#[test]
fn it_is_a_deserializer_owned_or_borrowed() {
    let words = value("[a b]");
    assert_eq!(Vec::<&str>::deserialize(&words).unwrap(), ["a", "b"]);
    assert_eq!(Vec::<String>::deserialize(words).unwrap(), ["a", "b"]);
    assert_eq!(from_value::<Point>(value("(1 2)")).unwrap(), point(1, 2));
    assert_eq!(from_value::<Shape>(value("(line 1 2)")).unwrap(), Shape::Line(1, 2));
    assert_eq!(from_value::<Shape>(value("{Line: [1 2]}")).unwrap(), Shape::Line(1, 2));
}

#[test]
fn nothing_in_it_is_dropped_in_silence() {
    assert!(from_value::<Point>(value("[1 2 3]")).is_err());
    assert!(from_value::<Pair>(value("[1 2 3]")).is_err());
    for text in ["(Dot 1)", "(Disc 1 2)", "(Line 1 2 3)", "(Rect 1 2 3)", "{Dot: null Disc: 1}"] {
        assert!(from_value::<Shape>(value(text)).is_err(), "{text}");
    }
}

#[test]
fn its_errors_have_a_path_in_place_of_a_line() {
    let error = from_value::<Owner>(value("{name: a pets: [{name: b species: Cow}]}")).unwrap_err();
    assert_eq!(error.to_string(), "unknown variant `Cow` at pets[0].species");
    assert_eq!((error.line(), error.column(), error.span()), (1, 1, 0..0));
}

#[test]
fn it_crosses_to_and_from_other_formats() {
    let json = r#"{"a":[1,-2,0.5,null,true,"x"],"Disc":{}}"#;
    assert_eq!(serde_json::from_str::<Value>(json).unwrap(), value(json));
    assert_eq!(serde_json::to_string(&value(json)).unwrap(), json);
    let shapes = vec![Shape::Dot, Shape::Disc(1.0), Shape::Line(1, 2), Shape::Rect { w: 1, h: 2 }];
    let through_value = serde_json::to_string(&to_value(&shapes).unwrap()).unwrap();
    assert_eq!(through_value, serde_json::to_string(&shapes).unwrap());
    assert_eq!(
        from_value::<serde_json::Value>(to_value(&shapes).unwrap()).unwrap(),
        serde_json::to_value(&shapes).unwrap()
    );
}

#[test]
fn it_can_be_a_field() {
    reads("((Disc 1))", one(value("(Disc 1)")));
    drops_in(flat(value("{a: [1 x]}")));
}

#[test]
fn its_variants_are_maps_to_all_but_this_crates_own_serializers() {
    fixtures! {
        struct Open { id: u8, #[serde(flatten)] rest: Value }
    }
    for (text, json) in
        [("(A 1)", "1"), ("(A [1] 2)", "[[1] 2]"), ("(A b: (C 1 2))", "{b: (C 1 2)}")]
    {
        let mut serializer = lowertest::Serializer::new(Vec::new());
        serde::Serialize::serialize(&value(text), &mut serializer).unwrap();
        assert_eq!(serializer.into_inner(), text.as_bytes());
        let open = Open { id: 1, rest: value(text) };
        assert_eq!(to_string(&open).unwrap(), format!("{{id: 1 A: {json}}}"));
    }
}

#[test]
fn a_string_that_is_no_exact_name_goes_to_other_as_in_serde_json() {
    fixtures! {
        enum Kind { Dev, Port(u8), #[serde(other)] Unknown }
    }
    let kinds = from_value::<Vec<Kind>>(value(r#"["DEV" "Dev" (port 1)]"#)).unwrap();
    assert_eq!(kinds, [Kind::Unknown, Kind::Dev, Kind::Port(1)]);
    assert_eq!(from_value::<Shape>(value("dot")).unwrap(), Shape::Dot);
}

#[test]
fn a_label_is_a_name_and_a_maps_key_keeps_its_type() {
    fixtures! {
        struct Bounds { inf: Option<u8>, sup: Option<u8> }
        struct Range { k: u8, #[serde(flatten)] bounds: Bounds }
        #[serde(tag = "t", content = "c")]
        enum Adjacent { V { #[serde(rename = "1")] a: Option<u8>, #[serde(rename = "2")] b: Option<u8> } }
    }
    let range = from_value::<Range>(value("(k: 1 inf: 2 sup: 3)")).unwrap();
    assert_eq!(range.bounds, Bounds { inf: Some(2), sup: Some(3) });
    let adjacent = from_value::<Adjacent>(value("{t: V c: {1: 9}}")).unwrap();
    assert_eq!(adjacent, Adjacent::V { a: Some(9), b: None });
    assert!(from_value::<Flat<Point>>(value("{only: {0: 1 1: 2}}")).is_err());
    let keyed = flat(map([(0u8, 1u8)]));
    assert_eq!(from_value::<Flat<_>>(to_value(&keyed).unwrap()).ok(), Some(keyed));
}

#[test]
fn an_f32_is_rounded_once() {
    assert_eq!(from_value::<f32>(value("7.038531e-26")).unwrap(), 7.038531e-26);
}

#[test]
fn a_validated_newtype_comes_back() {
    fixtures! {
        #[derive(Eq, PartialOrd, Ord)]
        #[serde(try_from = "u16")]
        struct Port(u16);
    }
    impl From<u16> for Port {
        fn from(port: u16) -> Self {
            Port(port)
        }
    }
    let ports = map([(Port(80), vec![Port(443)])]);
    assert_eq!(from_value(to_value(&ports).unwrap()).ok(), Some(ports));
}
