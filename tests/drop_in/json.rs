//! What serde_json writes reads the same here.

use std::collections::BTreeMap;

use serde_bytes::ByteBuf;
use serde_with::{As, Map, Same};

use crate::common::cases::{all_read, reads_from_json, reads_only, refuses};
use crate::common::model::*;

#[test]
fn scalars() {
    reads_from_json(&(true, -1i8, u64::MAX, i128::MIN, u128::MAX, 1.5f32, 1e21f64, -0.0f64));
    reads_from_json(&('"', string("\u{0}\u{8}\u{1f}\u{7f}/\\ // 🦀 $a"), ByteBuf::from([0, 255])));
}

#[test]
fn structs_of_each_kind() {
    fixtures! {
        struct Braced {}
        struct Parenthesised();
        struct Gaps(Marker, (), u8, Braced, Parenthesised, Marker);
    }
    reads_from_json(&query("t", None, None));
    reads_from_json(&Pair(1, 2));
    reads_from_json(&Marker);
    reads_from_json(&Braced {});
    reads_from_json(&Parenthesised());
    reads_from_json(&one(Marker));
    reads_from_json(&Some(Braced {}));
    reads_from_json(&Gaps(Marker, (), 1, Braced {}, Parenthesised(), Marker));
}

#[test]
fn newtypes_are_their_content() {
    reads_from_json(&Newtype(point(1, 2)));
    reads_from_json(&Newtype(Newtype(Pair(1, 2))));
    reads_from_json(&Newtype(vec![vec![1u8]]));
    reads_from_json(&Newtype(Shape::Line(1, 2)));
    reads_from_json(&vec![Newtype(None), Newtype(Some(1u8))]);
    reads_from_json(&vec![Newtype(Marker)]);
    reads_from_json(&Newtype(()));
    reads_from_json(&Some(Some(point(1, 2))));
}

#[test]
fn a_string_or_a_map_of_one_entry_is_a_variant() {
    let rect = Shape::Rect { w: 1, h: 2 };
    reads_from_json(&vec![Shape::Dot, Shape::Disc(1.0), Shape::Line(1, 2), rect.clone()]);
    reads_from_json(&vec![Ok(()), Err(vec![1u8])]);
    reads_from_json(&Ok::<Marker, ()>(Marker));
    all_read(&["\"Dot\"", "{Dot: null}", "{dot: ()}"], Shape::Dot);
    all_read(&["{Rect: {w: 1 h: 2}}", "{rect: (1 2)}"], rect);
    for text in ["{}", "{Dot: 1}", "{Disc: 1 Disc: 2}", "{Line: [1 2 3]}", "{Line: [1]}", "{Disc}"]
    {
        refuses::<Shape>(text, "");
    }
}

#[test]
fn keys_that_json_has_to_quote() {
    fixtures! {
        #[derive(Eq, PartialOrd, Ord)]
        struct Id(u8);

        struct Weights(#[serde(with = "As::<Map<Same, Same>>")] Vec<(f64, u8)>);
    }
    reads_from_json(&map([(-1i64, 0u8), (1, 0)]));
    reads_from_json(&map([(u128::MAX, 0u8)]));
    reads_from_json(&map([(true, 0u8)]));
    reads_from_json(&map([('1', 0u8)]));
    reads_from_json(&map([(Hue::DarkRed, 0u8)]));
    reads_from_json(&map([(Id(1), 0u8)]));
    reads_from_json(&map([(Some(1u8), 0u8)]));
    reads_from_json(&map([(string("null"), 0u8), (string("a.b"), 0), (string(""), 0)]));
    reads_from_json(&Weights(vec![(1.5, 1), (-2.0, 2)]));
}

#[test]
fn a_repeated_key_of_a_map_keeps_its_last_value() {
    let text = r#"{"a": 1, "a": 2}"#;
    reads_only(text, &serde_json::from_str::<BTreeMap<String, u8>>(text).unwrap());
}

#[test]
fn a_fixture_can_be_shortened_one_part_at_a_time() {
    let pet = Pet { name: "Pip".into(), species: Species::GuineaPig, age: None };
    all_read(
        &[
            r#"{"name": "Ann", "pets": [{"name": "Pip", "species": "GuineaPig", "age": null}]}"#,
            r#"{"name": "Ann", "pets": [{name: Pip, species: guinea_pig}]}"#,
            r#"{"name": "Ann", "pets": [(Pip guinea_pig)]}"#,
            r#"(Ann [{"name": "Pip", "species": "GuineaPig"}])"#,
            "(Ann [(Pip guinea_pig)])",
        ],
        Owner { name: "Ann".into(), pets: vec![pet] },
    );
}

/// The calls are written once, and must compile and agree under the name of either crate.
#[test]
fn the_entry_points_have_the_signatures_of_serde_json() {
    macro_rules! tour {
        ($format:ident) => {{
            use $format::{Deserializer, Error, Result, Serializer, Value};
            let run = || -> Result<Vec<Vec<u8>>> {
                let items: &[u8] = &[1, 2];
                let (mut plain, mut pretty, mut own) = (Vec::new(), Vec::new(), Vec::new());
                $format::to_writer::<_, [u8]>(&mut plain, items)?;
                $format::to_writer_pretty::<_, [u8]>(&mut pretty, items)?;
                serde::Serialize::serialize(items, &mut Serializer::new(&mut own))?;
                let value: Value = $format::to_value::<&[u8]>(items)?;
                let mut deserializer = Deserializer::from_str("[1, 2]");
                let by_hand = serde::Deserialize::deserialize(&mut deserializer)?;
                deserializer.end()?;
                let stream = Deserializer::from_str("1 2").into_iter::<u8>();
                Ok(vec![
                    $format::from_str::<Vec<u8>>(&$format::to_string::<[u8]>(items)?)?,
                    $format::from_str(&$format::to_string_pretty::<[u8]>(items)?)?,
                    $format::from_slice::<Vec<u8>>(&$format::to_vec::<[u8]>(items)?)?,
                    $format::from_slice(&$format::to_vec_pretty::<[u8]>(items)?)?,
                    $format::from_reader::<_, Vec<u8>>(&plain[..])?,
                    $format::from_reader(&pretty[..])?,
                    $format::from_reader(&own[..])?,
                    $format::from_value::<Vec<u8>>(value)?,
                    by_hand,
                    stream.collect::<std::result::Result<_, Error>>()?,
                ])
            };
            run().unwrap()
        }};
    }
    assert_eq!(tour!(lowertest), tour!(serde_json));
}
