//! Types whose serde code is not derived, or not ours.

use std::collections::BTreeMap;
use std::ffi::{CString, OsString};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::{NonZeroU16, Wrapping};
use std::ops::{Bound, Range};
use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};

use chrono::{DateTime, Month, NaiveDate, NaiveTime, TimeDelta, Utc, Weekday};
use indexmap::{IndexMap, IndexSet};
use rust_decimal::Decimal;
use serde_with::{As, Bytes, DisplayFromStr, DurationSeconds, Map, OneOrMany, PickFirst, Same};

use crate::common::cases::{Fixture, all_read, drops_in, reads, reads_from_json, refuses, writes};
use crate::common::model::*;

/// `value` has a short text of its own, and also does all that serde_json does with it.
#[track_caller]
fn works<T: Fixture + Clone>(text: &str, value: T) {
    reads(text, value.clone());
    reads_from_json(&value);
    drops_in(flat(value));
}

#[test]
fn chrono() {
    let date = NaiveDate::from_ymd_opt(2024, 2, 29).unwrap();
    let time = NaiveTime::from_hms_opt(12, 30, 0).unwrap();
    works(
        "[2024-02-29 '12:30:00' '2024-02-29T12:30:00Z' thu feb [90 0]]",
        (
            date,
            time,
            date.and_time(time).and_utc(),
            Weekday::Thu,
            Month::February,
            TimeDelta::seconds(90),
        ),
    );
    refuses::<NaiveDate>("2023-02-29", "out of range");
    refuses::<DateTime<Utc>>("2024-02-29T12:30:00Z", "quote");

    fixtures! {
        struct Stamp(#[serde(with = "chrono::serde::ts_seconds_option")] Option<DateTime<Utc>>);
    }
    works("[60 null]", [Stamp(DateTime::from_timestamp(60, 0)), Stamp(None)]);
}

#[test]
fn uuid_and_url() {
    let id = uuid::Uuid::from_u128(0x3f2a9c1e_7b40_4d58_a1c6_0e9d5b7f2a44);
    let url = url::Url::parse("https://example.com/a?b=c#d").unwrap();
    works("[3f2a9c1e-7b40-4d58-a1c6-0e9d5b7f2a44 'https://example.com/a?b=c#d']", (id, url));
    reads("00000000000000000000000000000000", uuid::Uuid::nil());
}

#[test]
fn bitflags() {
    bitflags::bitflags! {
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        struct Mode: u8 {
            const READ = 1;
            const WRITE = 2;
        }
    }
    works(
        "[READ READ|WRITE 'READ | WRITE' '']",
        [Mode::READ, Mode::all(), Mode::all(), Mode::empty()],
    );
}

#[test]
fn indexmap_keeps_its_order() {
    let entries = IndexMap::from([(string("z"), 1u8), (string("a"), 2)]);
    works("[{z: 1 a: 2} [2 1]]", (entries, IndexSet::from([2u8, 1])));
}

#[test]
fn rust_decimal() {
    let decimal = |text: &str| text.parse::<Decimal>().unwrap();
    works("[19.99 -5 '1.10']", ["19.99", "-5", "1.10"].map(decimal));
    writes(decimal("0.1234567890123456789012345678"), r#""0.1234567890123456789012345678""#);
}

#[test]
fn serde_with() {
    fixtures! {
        struct Adapted {
            #[serde(with = "As::<DisplayFromStr>")]
            shown: u8,
            #[serde(with = "As::<DurationSeconds<u64>>")]
            wait: Duration,
            #[serde(with = "As::<Map<Same, Same>>")]
            pairs: Vec<(String, u8)>,
            #[serde(with = "As::<OneOrMany<Same>>")]
            some: Vec<Hue>,
            #[serde(with = "As::<PickFirst<(Same, DisplayFromStr)>>")]
            either: u8,
            #[serde(with = "As::<Bytes>")]
            bytes: [u8; 2],
        }
    }
    let adapted = Adapted {
        shown: 1,
        wait: Duration::from_secs(2),
        pairs: vec![("a".into(), 3), ("a".into(), 4)],
        some: vec![Hue::Red],
        either: 5,
        bytes: *b"hi",
    };
    works("(1 2 {a: 3 a: 4} Red '5' b\"hi\")", adapted);
}

#[test]
fn serde_with_double_option() {
    fixtures! {
        struct Patch {
            #[serde(default, skip_serializing_if = "Option::is_none")]
            #[serde(with = "serde_with::rust::double_option")]
            age: Option<Option<u8>>,
        }
    }
    works("[() (null) (5)]", [None, Some(None), Some(Some(5))].map(|age| Patch { age }));
}

#[test]
fn serde_bytes() {
    fixtures! {
        struct Blob {
            #[serde(with = "serde_bytes")]
            data: Vec<u8>,
            #[serde(with = "serde_bytes")]
            key: Option<[u8; 2]>,
        }
    }
    works(r#"(b"\xff" [1 2])"#, Blob { data: vec![255], key: Some([1, 2]) });
}

#[test]
fn std_net() {
    let host = Ipv4Addr::new(10, 0, 0, 1);
    works(
        "[10.0.0.1 10.0.0.1 '::1' '10.0.0.1:80']",
        (host, IpAddr::V4(host), Ipv6Addr::LOCALHOST, SocketAddr::from((host, 80))),
    );
    drops_in(BTreeMap::from([(host, 1u8)]));
    refuses::<Ipv4Addr>("10.0.0.256", "invalid IPv4");
}

#[test]
fn std_time() {
    all_read(&["(1 500)", "(1 nanos: 500)", "{nanos: 500 secs: 1}"], Duration::new(1, 500));
    works("[(1 500) (60 0)]", (Duration::new(1, 500), UNIX_EPOCH + Duration::from_secs(60)));
    refuses::<Duration>("(1)", "missing field `nanos`");
    refuses::<Duration>("(1 2 3)", "too many");
}

#[test]
fn std_paths_and_foreign_strings() {
    works(
        r#"[/usr/lib r"C:\dir" ../a.txt]"#,
        ["/usr/lib", r"C:\dir", "../a.txt"].map(PathBuf::from),
    );
    drops_in((OsString::from("a"), CString::new("b").unwrap()));
}

#[test]
fn std_ranges_and_numbers() {
    works(
        "[(1 5) (1 5) (included 1) unbounded 80 7]",
        (
            1u8..5,
            1u8..=5,
            Bound::Included(1u8),
            Bound::<u8>::Unbounded,
            NonZeroU16::new(80),
            Wrapping(7u8),
        ),
    );
    refuses::<Range<u8>>("(1 5 9)", "too many");
    refuses::<NonZeroU16>("0", "nonzero");
}

#[test]
fn strict_reading_rounds_no_decimal() {
    use rust_decimal::Decimal;
    let read = |text| lowertest::from_str_strict::<Vec<Decimal>>(text);
    for text in ["[12345678901234567.89]", "[0.1000000000000000001]", "[1e-400]"] {
        let error = read(text).unwrap_err();
        assert!(
            error.message().ends_with("; quote it") && error.span() == (1..text.len() - 1),
            "{error}"
        );
    }
    let exact = ["12345678901234567.89", "9.90", "-1500", "0", "7"]
        .map(|it| it.parse::<Decimal>().unwrap());
    assert_eq!(read("['12345678901234567.89' 9.90 -1.5e3 0.0 7]").unwrap(), exact);
    assert!(lowertest::from_str_strict::<serde_json::Value>("0.1000000000000000001").is_ok());
}

#[test]
fn an_identifier_that_looks_like_a_number_is_text_if_the_type_wants_that() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(variant_identifier)]
    enum Version {
        #[serde(rename = "2.0")]
        Two,
        #[serde(rename = "true")]
        True,
        #[serde(rename = "-7")]
        Odd,
    }
    let versions = [Version::Two, Version::True, Version::Odd, Version::Two];
    assert_eq!(lowertest::from_str::<Vec<Version>>("[2.0 true -7 '2.0']").unwrap(), versions);
    assert_eq!(lowertest::from_str_strict::<(Version, u8)>("[2.0 1]").unwrap(), (Version::Two, 1));
    assert!(lowertest::check::<Vec<Version>>("[2.0 true]").is_empty());
    assert!(lowertest::from_str::<Version>("2.00").is_err());
}
