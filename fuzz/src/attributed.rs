//! A tree that mixes serde's attributes, so that much of it is read without a type.

use std::collections::BTreeMap;

use arbitrary::Arbitrary;
use serde::{Deserialize, Serialize};

use crate::plain::{Key, Marker, Newtype, Plain};

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub enum Attributed {
    End,
    Plain(Plain),
    Many(Vec<Attributed>),
    Internal(Internal),
    Adjacent(Adjacent),
    Untagged(Untagged),
    Flat(Flat),
    Hidden(Hidden),
    Strict(Strict),
    Clear(Clear),
    Even(Even),
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
pub enum Internal {
    Dry,
    Ink {
        hue: Key,
        depth: Option<u8>,
    },
    Boxed(Strict),
    Nested {
        inner: Box<Attributed>,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c", rename_all = "snake_case")]
pub enum Adjacent {
    Nothing,
    One(Box<Attributed>),
    Two(i32, String),
    Named { x: f64, marker: Marker },
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Untagged {
    Number(i64),
    Flag(bool),
    Point { x: i8, y: i8 },
    Choice(Key),
    Words(Vec<String>),
    Deeper { deeper: Box<Attributed> },
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flat {
    id: u8,
    #[serde(flatten)]
    part: Part,
    #[serde(flatten)]
    rest: BTreeMap<String, i16>,
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    list: Newtype<Vec<u8>>,
    child: Option<Box<Attributed>>,
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hidden {
    #[serde(default, skip_serializing)]
    #[arbitrary(default)]
    secret: u8,
    #[serde(skip)]
    #[arbitrary(default)]
    cache: u8,
    #[serde(default)]
    shown: u8,
}

#[derive(Arbitrary, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Strict {
    #[serde(skip_serializing_if = "String::is_empty")]
    first_name: String,
    #[serde(alias = "n")]
    count: u16,
}

#[derive(Arbitrary, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Clear {
    content: Option<Box<Attributed>>,
}

#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u16", into = "u16")]
pub struct Even {
    half: u8,
}

impl TryFrom<u16> for Even {
    type Error = &'static str;

    fn try_from(number: u16) -> Result<Even, Self::Error> {
        let half = u8::try_from(number / 2).ok().filter(|_| number & 1 == 0);
        half.map(|half| Even { half }).ok_or("expected an even number below 512")
    }
}

impl From<Even> for u16 {
    fn from(even: Even) -> u16 {
        u16::from(even.half) * 2
    }
}
