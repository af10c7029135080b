//! Serde's attributes on structs and ordinary enums.

use std::collections::BTreeMap;

use crate::common::cases::{all_read, drops_in, reads, reads_from_json, refuses, writes};
use crate::common::model::*;

#[test]
fn flatten() {
    fixtures! {
        struct Spot {
            name: String,
            #[serde(flatten)]
            at: Point,
            #[serde(flatten)]
            rest: BTreeMap<String, u8>,
        }
    }
    let spot = Spot { name: "a".into(), at: point(1, 2), rest: map([(string("no word"), 3)]) };
    writes(spot.clone(), r#"{name: "a" x: 1 y: 2 "no word": 3}"#);
    all_read(
        &["{y: 2 'no word': 3 x: 1 name: a}", "(name: a x: 1 y: 2 'no word': 3)"],
        spot.clone(),
    );
    reads_from_json(&spot);
    refuses::<Spot>("(a 1 2)", "label");
    refuses::<Spot>("{name: a x: 1}", "missing field `y`");
}

#[test]
fn flatten_on_enums_and_options() {
    fixtures! {
        struct Parts {
            #[serde(flatten)]
            shape: Shape,
            #[serde(flatten)]
            paint: Paint,
            #[serde(flatten)]
            at: Option<Point>,
        }

        enum Holder { Spot { id: u8, #[serde(flatten)] at: Point } }
    }
    for shape in [Shape::Dot, Shape::Disc(1.0), Shape::Line(1, 2), Shape::Rect { w: 1, h: 2 }] {
        drops_in(Parts { shape: shape.clone(), paint: Paint::Dry, at: None });
        drops_in(Parts { shape, paint: Paint::Ink { hue: Hue::Red }, at: Some(point(1, 2)) });
    }
    drops_in(Holder::Spot { id: 0, at: point(1, 2) });
    all_read(
        &["(spot id: 0 x: 1 y: 2)", "$s = (spot id: 0 x: 1 y: 9) (..$s y: 2)"],
        Holder::Spot { id: 0, at: point(1, 2) },
    );
    refuses::<Holder>("(spot 0 1 2)", "label");
}

#[test]
fn a_flattened_map_keeps_the_type_of_its_keys() {
    fixtures! {
        struct Counts { total: u8, #[serde(flatten)] rest: BTreeMap<u8, u8> }
    }
    writes(Counts { total: 1, rest: map([(0, 2)]) }, "{total: 1 0: 2}");
    assert!(lowertest::from_value::<Point>("{0: 1 1: 2}".parse().unwrap()).is_err());
}

#[test]
fn rename_and_rename_all() {
    fixtures! {
        #[serde(rename = "Other", rename_all = "camelCase")]
        struct Account { user_name: String, #[serde(rename = "e-mail")] mail: Option<String> }

        #[serde(rename_all = "kebab-case", rename_all_fields = "UPPERCASE")]
        enum Step { LogIn { user: u8 }, LogOut }
    }
    let account = Account { user_name: "a".into(), mail: Some("b".into()) };
    all_read(&["(a b)", "(userName: a 'e-mail': b)", "(a e-mail: b)"], account.clone());
    drops_in(account);
    refuses::<Account>("(user_name: a)", "did you mean `userName`?");
    writes(vec![Step::LogIn { user: 1 }, Step::LogOut], r#"[("log-in" 1) "log-out"]"#);
    reads("(log_in USER: 1)", Step::LogIn { user: 1 });
    drops_in(Step::LogIn { user: 1 });
}

#[test]
fn skip_takes_no_position() {
    fixtures! {
        struct Named { a: u8, #[serde(skip)] cache: u8, b: u8 }
        struct Tuple(u8, #[serde(skip)] u8, u8);
        struct Short(#[serde(skip)] u8, Vec<u8>);
        struct Hollow { #[serde(skip)] cache: u8 }
        enum Variant { Newtype(#[serde(skip)] u8), Tuple(u8, #[serde(skip)] u8) }
    }
    writes(Named { a: 1, cache: 0, b: 2 }, "(1 2)");
    writes(Tuple(1, 0, 2), "(1 2)");
    refuses::<Named>("(1 2 3)", "too many");
    refuses::<Named>("(1 2 cache: 3)", "unknown field");
    drops_in((
        Named { a: 1, cache: 0, b: 2 },
        Tuple(1, 0, 2),
        Short(0, vec![1]),
        Hollow { cache: 0 },
    ));
    drops_in(vec![Variant::Newtype(0), Variant::Tuple(1, 0)]);
    drops_in(flat(vec![Variant::Newtype(0), Variant::Tuple(1, 0)]));
}

#[test]
fn default_in_braces_and_after_labels() {
    all_read(&["{table: t}", r#"{"table": "t"}"#, "(table: t)"], query("t", None, Some(10)));
}

#[test]
fn with() {
    mod hex {
        use serde::{Deserialize, Deserializer, Serializer, de::Error};

        pub fn serialize<S: Serializer>(value: &u8, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(&format_args!("{value:02x}"))
        }

        pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
            u8::from_str_radix(&String::deserialize(deserializer)?, 16).map_err(D::Error::custom)
        }
    }
    fixtures! {
        struct Tone { #[serde(with = "hex")] red: u8, #[serde(with = "hex")] blue: u8 }
    }
    writes(Tone { red: 255, blue: 16 }, r#"("ff" "10")"#);
    reads("(ff 10)", Tone { red: 255, blue: 16 });
    drops_in(Tone { red: 255, blue: 16 });
    let error = refuses::<Tone>("(ff zz)", "invalid digit");
    assert_eq!((error.span(), error.path().as_str()), (4..6, "blue"));
}

#[test]
fn from_try_from_and_into() {
    fixtures! {
        #[serde(from = "Pair", into = "Pair")]
        struct Packed(u16);

        #[serde(try_from = "u8", into = "u8")]
        struct Even { half: u8 }
    }
    impl From<Pair> for Packed {
        fn from(Pair(high, low): Pair) -> Self {
            Packed(u16::from_be_bytes([high, low]))
        }
    }
    impl From<Packed> for Pair {
        fn from(packed: Packed) -> Self {
            Pair((packed.0 >> 8) as u8, packed.0 as u8)
        }
    }
    impl TryFrom<u8> for Even {
        type Error = &'static str;

        fn try_from(number: u8) -> Result<Self, Self::Error> {
            (number % 2 == 0).then_some(Even { half: number / 2 }).ok_or("is odd")
        }
    }
    impl From<Even> for u8 {
        fn from(even: Even) -> Self {
            even.half * 2
        }
    }
    writes((Packed(0x0102), Even { half: 2 }), "[(1 2) 4]");
    drops_in((Packed(0x0102), Even { half: 2 }));
    assert_eq!(refuses::<(Packed, Even)>("[(1 2) 5]", "is odd").span(), 7..8);
}

#[test]
fn transparent() {
    fixtures! {
        #[serde(transparent)]
        struct Ids { all: Vec<u8>, #[serde(skip)] cursor: u8 }
    }
    writes(one(Ids { all: vec![1], cursor: 0 }), "([1])");
    drops_in(one(Ids { all: vec![1], cursor: 0 }));
}

#[test]
fn deny_unknown_fields() {
    fixtures! {
        #[serde(deny_unknown_fields)]
        struct Strict { a: u8, #[serde(alias = "bee")] b: Option<u8> }
    }
    drops_in(Strict { a: 1, b: Some(2) });
    all_read(&["1", "(1)", "{a: 1}"], Strict { a: 1, b: None });
    refuses::<Strict>("(1 2 3)", "too many");
    refuses::<Strict>("(1 c: 3)", "unknown field `c`");
    assert_eq!(refuses::<Strict>(r#"{"a": 1, "c": 3}"#, "unknown field `c`").span(), 9..12);
}

#[test]
fn other_in_json() {
    fixtures! {
        enum Open { Known, #[serde(other)] Other }
    }
    reads(r#"["Known", "Novel", {"Novel": null}]"#, vec![Open::Known, Open::Other, Open::Other]);
}
