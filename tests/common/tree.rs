//! A recursive type that uses all 29 types of serde's data model.

use std::collections::BTreeMap;

use serde_bytes::ByteBuf;

use super::generate::{Generate, Source};
use super::model::{Marker, Newtype, One};

fixtures! {
    pub enum Tree {
        UnitVariant,
        Null,
        Bool(bool),
        Signed(i8, i16, i32, i64, i128),
        Unsigned(u8, u16, u32, u64, u128),
        Floats(f32, f64),
        Char(char),
        String(String),
        Bytes(ByteBuf),
        Unit(()),
        UnitStruct(Marker),
        Nothings(Marker, Option<()>, Option<Marker>, Vec<Marker>, Newtype<Marker>, ()),
        NoFields(),
        NoLabels {},
        Option(Option<Box<Tree>>),
        Options(Option<Option<Box<Tree>>>),
        NewtypeVariant(Box<Tree>),
        NewtypeStruct(Newtype<Box<Tree>>),
        OneField(Option<One<Option<Box<Tree>>>>),
        Seq(Vec<Tree>),
        Tuple(Box<(Tree, Tree)>),
        TupleStruct(Box<Couple>),
        #[serde(rename = "tuple variant")]
        TupleVariant(Box<Tree>, Option<Box<Tree>>),
        Map(BTreeMap<Key, Tree>),
        Dictionary(Newtype<BTreeMap<String, Tree>>),
        Struct(Box<Record>),
        StructVariant { first: Box<Tree>, gap: Marker, rest: Vec<Tree> },
    }

    pub struct Couple(pub Vec<Tree>, pub Tree);

    pub struct Record {
        pub table: BTreeMap<i16, Tree>,
        #[serde(rename = "no word")]
        pub item: Tree,
        pub next: Option<Box<Record>>,
    }

    #[derive(Eq, PartialOrd, Ord)]
    pub enum Key {
        Plain,
        Text(String),
        Tuple((i8, bool)),
        Fields { set: Option<char> },
    }
}

impl Tree {
    pub const VARIANTS: usize = 27;
}

impl Generate for Tree {
    fn generate(s: &mut Source) -> Self {
        match s.variant(14, Tree::VARIANTS) {
            0 => Tree::UnitVariant,
            1 => Tree::Null,
            2 => Tree::Bool(s.any()),
            3 => Tree::Signed(s.any(), s.any(), s.any(), s.any(), s.any()),
            4 => Tree::Unsigned(s.any(), s.any(), s.any(), s.any(), s.any()),
            5 => Tree::Floats(s.any(), s.any()),
            6 => Tree::Char(s.any()),
            7 => Tree::String(s.any()),
            8 => Tree::Bytes(s.any()),
            9 => Tree::Unit(()),
            10 => Tree::UnitStruct(Marker),
            11 => Tree::Nothings(Marker, s.any(), s.any(), s.any(), s.any(), ()),
            12 => Tree::NoFields(),
            13 => Tree::NoLabels {},
            14 => Tree::Option(s.any()),
            15 => Tree::Options(s.any()),
            16 => Tree::NewtypeVariant(s.any()),
            17 => Tree::NewtypeStruct(s.any()),
            18 => Tree::OneField(s.any()),
            19 => Tree::Seq(s.any()),
            20 => Tree::Tuple(s.any()),
            21 => Tree::TupleStruct(Box::new(Couple(s.any(), s.any()))),
            22 => Tree::TupleVariant(s.any(), s.any()),
            23 => Tree::Map(s.any()),
            24 => Tree::Dictionary(s.any()),
            25 => Tree::Struct(s.any()),
            _ => Tree::StructVariant { first: s.any(), gap: Marker, rest: s.any() },
        }
    }
}

impl Generate for Record {
    fn generate(s: &mut Source) -> Self {
        Record { table: s.any(), item: s.any(), next: (s.rng.u8(..4) == 0).then(|| s.any()) }
    }
}

impl Generate for Key {
    fn generate(s: &mut Source) -> Self {
        match s.rng.u8(..4) {
            0 => Key::Plain,
            1 => Key::Text(s.any()),
            2 => Key::Tuple(s.any()),
            _ => Key::Fields { set: s.any() },
        }
    }
}

impl Generate for Marker {
    fn generate(_: &mut Source) -> Self {
        Marker
    }
}

impl<T: Generate> Generate for Newtype<T> {
    fn generate(s: &mut Source) -> Self {
        Newtype(s.any())
    }
}

impl<T: Generate> Generate for One<T> {
    fn generate(s: &mut Source) -> Self {
        One { only: s.any() }
    }
}
