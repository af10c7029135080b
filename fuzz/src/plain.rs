//! A tree of all of serde's types, with no attribute that hides anything from the writer. It
//! round-trips in every style.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use arbitrary::Arbitrary;
use serde::{Deserialize, Serialize};

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub enum Plain {
    Leaf,
    Null,
    Bool(bool),
    Signed(i8, i16, i32, i64, i128),
    Unsigned(u8, u16, u32, u64, u128),
    Floats(f32, f64),
    Char(char),
    Text(String),
    Bytes(#[serde(with = "serde_bytes")] Vec<u8>),
    Unit(()),
    NoItems(),
    NoFields {},
    Marker(Marker),
    Markers(Marker, u8, Marker, Option<Marker>, Vec<Marker>, Marker),
    Maybe(Option<Box<Plain>>),
    Twice(Option<Option<Box<Plain>>>),
    Thrice(Option<Option<Option<()>>>),
    List(Vec<Plain>),
    Tuple((Box<Plain>, Key), [u8; 2], (bool,)),
    Map(BTreeMap<Key, Plain>),
    Keys(BTreeMap<String, u8>, BTreeMap<i64, ()>, BTreeMap<Option<(bool, char)>, Marker>),
    Wrapper(Wrapper),
    Wrapped(Newtype<Newtype<Pair>>, Newtype<Option<Marker>>, Newtype<BTreeMap<String, u8>>),
    Pair(Pair),
    Record(Record),
    Only(Only<Option<Only<Option<Key>>>>, Only<Marker>, Only<BTreeMap<String, u8>>),
    Outcome(Result<(), Box<Plain>>),
    Std(Duration, Range<u8>),
    Branch {
        left: Box<Plain>,
        right: Option<Box<Plain>>,
        end: Marker,
    },
    #[serde(rename = "3 way")]
    ThreeWay {
        #[serde(rename = "<=")]
        low: u8,
        #[serde(rename = "null")]
        high: Option<u8>,
    },
}

#[derive(Arbitrary, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Key {
    True,
    NaN,
    HTTPGet,
    AddInt32,
    Name(String),
    At(u8, i8),
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marker;

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wrapper(Box<Plain>);

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Newtype<T>(T);

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Only<T> {
    only: T,
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pair(Vec<u8>, #[serde(default)] Option<String>);

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    #[serde(alias = "title")]
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    size: Option<u32>,
    #[serde(default)]
    items: Vec<Plain>,
    inner: Option<Box<Record>>,
}
