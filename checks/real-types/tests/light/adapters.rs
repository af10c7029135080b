//! serde_with's adapters, which change how a field is asked for.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;
use std::time::Duration;

use lowertest_real_types::{reads, reads_as_json, round_trips, round_trips_with_labels};
use serde::{Deserialize, Serialize};
use serde_with::base64::Base64;
use serde_with::formats::CommaSeparator;
use serde_with::hex::Hex;
use serde_with::json::JsonString;
use serde_with::*;

macro_rules! fixtures {
    ($($item:item)*) => {
        $(#[serde_as] #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)] $item)*
    };
}

fixtures! {
    struct Point { x: i32, y: i32 }
}

#[test]
fn adapters_of_scalars() {
    fixtures! {
        struct Scalars {
            #[serde_as(as = "DisplayFromStr")]
            shown: u128,
            #[serde_as(as = "NoneAsEmptyString")]
            empty: Option<String>,
            #[serde_as(as = "BoolFromInt")]
            flag: bool,
            #[serde_as(as = "DurationSeconds<u64>")]
            seconds: Duration,
            #[serde_as(as = "DurationSecondsWithFrac<f64>")]
            fraction: Duration,
            #[serde_as(as = "Hex")]
            hex: Vec<u8>,
            #[serde_as(as = "Base64")]
            base64: Vec<u8>,
            #[serde_as(as = "Bytes")]
            bytes: [u8; 2],
            #[serde_as(as = "BytesOrString")]
            either: Vec<u8>,
            #[serde_as(as = "DefaultOnNull")]
            null: u8,
            #[serde_as(as = "PickFirst<(_, DisplayFromStr)>")]
            picked: u8,
            #[serde_as(as = "StringWithSeparator<CommaSeparator, Ipv4Addr>")]
            hosts: Vec<Ipv4Addr>,
            #[serde_as(as = "JsonString")]
            json: Point,
        }
    }
    let value: Scalars = reads_as_json(
        r#"{"shown": "7", "empty": "", "flag": 1, "seconds": 90, "fraction": 1.5, "hex": "00ff",
            "base64": "aGk=", "bytes": [104, 105], "either": "hi", "null": null, "picked": "9",
            "hosts": "10.0.0.1,10.0.0.2", "json": "{\"x\": 1, \"y\": 2}"}"#,
    );
    let typed =
        r#"(7 "" 1 90 1.5 00ff aGk= b"hi" hi null '9' "10.0.0.1,10.0.0.2" '{"x":1,"y":2}')"#;
    reads(typed, &value);
    round_trips(&value);
}

#[test]
fn adapters_of_collections() {
    fixtures! {
        struct Collections {
            #[serde_as(as = "Map<_, _>")]
            pairs: Vec<(u8, Point)>,
            #[serde_as(as = "Seq<(_, _)>")]
            map: BTreeMap<String, Point>,
            #[serde_as(as = "[[_; 2]; 1]")]
            array: [[u8; 2]; 1],
            #[serde_as(as = "SetPreventDuplicates<_>")]
            set: BTreeSet<u8>,
            #[serde_as(as = "MapFirstKeyWins<_, _>")]
            first: BTreeMap<u8, u8>,
            #[serde(default, skip_serializing_if = "Option::is_none", with = "rust::double_option")]
            twice: Option<Option<u8>>,
        }
    }
    let value: Collections = reads_as_json(
        r#"{"pairs": {"2": {"x": 1, "y": 2}}, "map": [["a", {"x": 3, "y": 4}]], "array": [[1, 2]],
            "set": [1, 2], "first": {"1": 1, "1": 2}, "twice": null}"#,
    );
    reads("({2: (1 2)} [[a (3 4)]] [[1 2]] [1 2] {1: 1 1: 2} null)", &value);
    round_trips(&value);
    round_trips(&Collections::default());
}

#[test]
fn adapters_that_move_names() {
    with_prefix!(from "from_");
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    enum Setting {
        Depth(u8),
        Origin(Point),
        Size { w: u8, h: u8 },
    }
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Pet {
        #[serde(rename = "$key$")]
        name: String,
        age: u8,
    }
    fixtures! {
        struct Moved {
            #[serde(flatten, with = "from")]
            from: Point,
            #[serde_as(as = "EnumMap")]
            settings: Vec<Setting>,
            #[serde_as(as = "KeyValueMap<_>")]
            pets: Vec<Pet>,
        }
    }
    round_trips(&reads_as_json::<Moved>(
        r#"{"from_x": 1, "from_y": 2, "pets": {"Rex": {"age": 3}},
            "settings": {"Depth": 1, "Origin": {"x": 0, "y": 5}, "Size": {"w": 1, "h": 2}}}"#,
    ));
}

/// These read their content without a type, which a writer cannot know. So it needs labels.
#[test]
fn adapters_that_buffer_their_content() {
    fixtures! {
        struct Skipping(#[serde_as(as = "VecSkipError<_>")] Vec<Point>);
        struct Defaulting(#[serde_as(as = "DefaultOnError")] Point);
        struct Several(#[serde_as(as = "OneOrMany<_>")] Vec<Point>);
    }
    let (one, two) = (r#"{"x": 1, "y": 2}"#, r#"[{"x": 1, "y": 2}, {"x": 3, "y": 4}]"#);
    round_trips_with_labels(&reads_as_json::<Skipping>(r#"[{"x": 1, "y": 2}, "no", {"x": 3}]"#));
    round_trips_with_labels(&reads_as_json::<Defaulting>(one));
    round_trips_with_labels(&reads_as_json::<Defaulting>("true"));
    round_trips_with_labels(&reads_as_json::<Several>(one));
    round_trips_with_labels(&reads_as_json::<Several>(two));

    let strictly = lowertest::from_str_strict::<Skipping>;
    assert_eq!(strictly(two).unwrap().0.len(), 2);
    assert_eq!(strictly("[{x: 1 y: 2} no]").unwrap_err().span(), 13..15);
    assert!(lowertest::from_str_strict::<Defaulting>("true").is_err());
    assert!(lowertest::from_str_strict::<Several>(two).is_ok());

    fixtures! {
        struct Single { only: u8 }
        struct Singles(#[serde_as(as = "OneOrMany<_>")] Vec<Single>);
    }
    let text = lowertest::to_string(&Singles(vec![Single { only: 1 }])).unwrap();
    let error = lowertest::from_str::<Singles>(&text).unwrap_err();
    assert!(format!("{error:#}").contains("`to_string_terse`"), "{error:#}");
}

#[test]
fn a_raw_value_is_refused_by_name() {
    #[derive(Debug, serde::Serialize, serde::Deserialize)]
    struct Call {
        params: Box<serde_json::value::RawValue>,
    }
    let json = r#"{"params":{"a":[1,2]}}"#;
    let call: Call = serde_json::from_str(json).unwrap();
    for error in [
        lowertest::from_str::<Call>(json).unwrap_err(),
        lowertest::from_value::<Call>(json.parse().unwrap()).unwrap_err(),
        lowertest::to_string(&call).unwrap_err(),
        lowertest::to_string_terse(&call).unwrap_err(),
    ] {
        assert!(error.message().contains("`RawValue`"), "{error:#}");
    }
}
