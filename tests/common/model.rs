//! Small types that many tests read.

use std::collections::BTreeMap;

fixtures! {
    pub enum Shape {
        Dot,
        Disc(f64),
        Line(u32, u32),
        Rect { w: u32, h: u32 },
        Name(String),
    }

    #[derive(Default)]
    pub struct Point {
        pub x: i32,
        pub y: i32,
    }

    pub struct Pair(pub u8, pub u8);

    pub struct Newtype<T>(pub T);

    pub struct One<T> {
        pub only: T,
    }

    pub struct Marker;

    pub struct Query {
        pub table: String,
        pub filter: Option<String>,
        #[serde(default = "ten")]
        pub limit: Option<u32>,
    }

    #[derive(Copy, Eq, PartialOrd, Ord)]
    pub enum Hue {
        Red,
        DarkRed,
    }

    #[derive(Copy)]
    pub enum Kind {
        Null,
        True,
        Nullable,
        Info,
        NaN,
    }

    pub struct Owner {
        pub name: String,
        pub pets: Vec<Pet>,
    }

    pub struct Pet {
        pub name: String,
        pub species: Species,
        pub age: Option<u8>,
    }

    pub enum Species {
        Cat,
        Dog,
        GuineaPig,
    }

    #[serde(tag = "kind")]
    pub enum Paint {
        Dry,
        Ink { hue: Hue },
        OilMix { first: Hue, parts: u8 },
    }

    /// Puts its content where serde gives no types.
    pub struct Flat<T> {
        #[serde(flatten)]
        pub inner: One<T>,
    }
}

fn ten() -> Option<u32> {
    Some(10)
}

pub fn point(x: i32, y: i32) -> Point {
    Point { x, y }
}

pub fn one<T>(only: T) -> One<T> {
    One { only }
}

pub fn flat<T>(only: T) -> Flat<T> {
    Flat { inner: One { only } }
}

pub fn query(table: &str, filter: Option<&str>, limit: Option<u32>) -> Query {
    Query { table: table.into(), filter: filter.map(Into::into), limit }
}

pub fn string(text: &str) -> String {
    text.to_owned()
}

/// `BTreeMap::from` would compile a sort for each type of entry and each length.
pub fn map<K: Ord, V, const N: usize>(entries: [(K, V); N]) -> BTreeMap<K, V> {
    let mut map = BTreeMap::new();
    for (key, value) in entries {
        map.insert(key, value);
    }
    map
}
