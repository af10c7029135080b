//! A recursive type that mixes serde's attributes, so that each meets each of the others.

use std::collections::BTreeMap;

use serde_bytes::ByteBuf;
use serde_with::{As, DisplayFromStr};

use crate::common::generate::{Generate, Source};
use crate::common::model::{Marker, Newtype, One};

fixtures! {
    #[serde(rename_all = "camelCase")]
    pub enum Mixed {
        Unit,
        Null,
        Scalars(bool, i64, u64, f32, char),
        Text(String),
        Bytes(ByteBuf),
        NoFields(),
        NoLabels {},
        Nothings((), Marker, Newtype<Marker>),
        Counts(BTreeMap<i8, bool>),
        #[serde(rename = "a list", alias = "Many")]
        List(Newtype<Vec<Mixed>>),
        Maybe(Option<Option<Box<Mixed>>>),
        Sparse(Box<Sparse>),
        Lopsided(Box<Lopsided>),
        Flattened(Box<Flattened>),
        Internal(Box<Internal>),
        Adjacent(Box<Adjacent>),
        Untagged(Box<Untagged>),
        Converted { through: Converted, clear: Clear },
    }

    #[serde(rename_all = "camelCase", deny_unknown_fields)]
    pub struct Sparse {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        first_item: Option<Mixed>,
        #[serde(skip)]
        cache: u8,
        #[serde(default, skip_serializing_if = "Vec::is_empty", alias = "more")]
        other_items: Vec<Mixed>,
        #[serde(rename = "no word", with = "As::<DisplayFromStr>")]
        shown: i16,
    }

    /// Reads and writes different fields.
    pub struct Lopsided {
        #[serde(default, skip_serializing)]
        unwritten: Option<Mixed>,
        item: Mixed,
        #[serde(skip_deserializing)]
        unread: u8,
    }

    pub struct Flattened {
        id: u8,
        #[serde(flatten)]
        known: One<Mixed>,
        #[serde(flatten)]
        rest: BTreeMap<String, Mixed>,
    }

    #[serde(tag = "type", rename_all = "SCREAMING_SNAKE_CASE")]
    pub enum Internal {
        BareUnit,
        Newtype(One<Mixed>),
        Map(BTreeMap<String, Mixed>),
        Fields { a: Mixed, b: Option<String> },
        #[serde(other)]
        Other,
    }

    #[serde(tag = "t", content = "c")]
    pub enum Adjacent {
        Unit,
        Newtype(Mixed),
        Tuple(Mixed, u8),
        Fields { a: Mixed },
    }

    #[serde(untagged)]
    pub enum Untagged {
        Unit,
        Number(i32),
        Item(Mixed),
        Text(String),
        Couple(Mixed, Mixed),
        Fields { left: Mixed, right: u8 },
    }

    #[serde(from = "Vec<Mixed>", into = "Vec<Mixed>")]
    pub struct Converted {
        items: Vec<Mixed>,
    }

    #[serde(transparent)]
    pub struct Clear {
        item: Option<Box<Mixed>>,
    }
}

impl From<Vec<Mixed>> for Converted {
    fn from(items: Vec<Mixed>) -> Self {
        Converted { items }
    }
}

impl From<Converted> for Vec<Mixed> {
    fn from(converted: Converted) -> Self {
        converted.items
    }
}

impl Mixed {
    pub const VARIANTS: usize = 18;
}

impl Generate for Mixed {
    fn generate(s: &mut Source) -> Self {
        match s.variant(9, Mixed::VARIANTS) {
            0 => Mixed::Unit,
            1 => Mixed::Null,
            2 => Mixed::Scalars(s.any(), s.any(), s.any(), s.any(), s.any()),
            3 => Mixed::Text(s.any()),
            4 => Mixed::Bytes(s.any()),
            5 => Mixed::NoFields(),
            6 => Mixed::NoLabels {},
            7 => Mixed::Nothings((), Marker, s.any()),
            8 => Mixed::Counts(s.any()),
            9 => Mixed::List(s.any()),
            10 => Mixed::Maybe(s.any()),
            11 => Mixed::Sparse(Box::new(Sparse {
                first_item: s.any(),
                cache: 0,
                other_items: s.any(),
                shown: s.any(),
            })),
            12 => Mixed::Lopsided(Box::new(Lopsided { unwritten: None, item: s.any(), unread: 0 })),
            13 => {
                Mixed::Flattened(Box::new(Flattened { id: s.any(), known: s.any(), rest: s.any() }))
            }
            14 => Mixed::Internal(s.any()),
            15 => Mixed::Adjacent(s.any()),
            16 => Mixed::Untagged(s.any()),
            _ => Mixed::Converted {
                through: Converted { items: s.any() },
                clear: Clear { item: s.any() },
            },
        }
    }
}

impl Generate for Internal {
    fn generate(s: &mut Source) -> Self {
        match s.rng.u8(..5) {
            0 => Internal::BareUnit,
            1 => Internal::Newtype(s.any()),
            2 => Internal::Map(s.any()),
            3 => Internal::Fields { a: s.any(), b: s.any() },
            _ => Internal::Other,
        }
    }
}

impl Generate for Adjacent {
    fn generate(s: &mut Source) -> Self {
        match s.rng.u8(..4) {
            0 => Adjacent::Unit,
            1 => Adjacent::Newtype(s.any()),
            2 => Adjacent::Tuple(s.any(), s.any()),
            _ => Adjacent::Fields { a: s.any() },
        }
    }
}

impl Generate for Untagged {
    fn generate(s: &mut Source) -> Self {
        match s.rng.u8(..6) {
            0 => Untagged::Unit,
            1 => Untagged::Number(s.any()),
            2 => Untagged::Item(s.any()),
            3 => Untagged::Text(s.any()),
            4 => Untagged::Couple(s.any(), s.any()),
            _ => Untagged::Fields { left: s.any(), right: s.any() },
        }
    }
}
