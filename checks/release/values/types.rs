//! Small types that read many texts. A change to the language is likeliest to show on these.

use std::collections::BTreeMap;

use crate::common::model::{Marker, Point, Shape};

fixtures! {
    #[derive(Eq, PartialOrd, Ord)]
    pub struct Name(pub String);

    pub struct Job {
        #[serde(default)]
        src: String,
        #[serde(default)]
        env: BTreeMap<String, String>,
        #[serde(alias = "most")]
        limit: Option<u8>,
    }

    pub struct Note {
        gap: Marker,
        title: Option<String>,
        author: Option<Name>,
        at: Option<Point>,
    }

    pub struct Cells(Option<String>, #[serde(default)] Option<Option<(u8, u8)>>);

    pub enum Plan {
        Empty,
        Get(String),
        Filter(Box<Plan>, #[serde(default)] Vec<Shape>),
        Limit { input: Option<Box<Plan>>, count: Option<u8> },
        Env(BTreeMap<String, u8>),
    }

    /// Its variants are spelled as words of Rust and of the language.
    #[allow(clippy::enum_variant_names)]
    pub enum Lookalike {
        None,
        Some(u8),
        Null,
        Lookalike(String),
    }

    pub enum Channel {
        Dev,
        #[serde(alias = "prod")]
        Stable,
        #[serde(other)]
        Unknown,
    }

    #[serde(tag = "kind")]
    pub enum Fill {
        NoInk,
        Stamp { shape: Shape, #[serde(default)] name: Option<String> },
        At(Point),
    }

    #[serde(tag = "op", content = "with")]
    pub enum Step {
        Stop,
        Wait(u8),
        Say(Option<String>),
        Go { x: i32, y: Option<i32> },
    }

    #[serde(untagged)]
    pub enum Loose {
        Number(i32),
        Text(String),
        Point(Point),
        Shape(Shape),
        List(Vec<Loose>),
    }

    pub struct Bounded {
        k: u8,
        #[serde(flatten)]
        bounds: Option<Bounds>,
    }

    pub struct Bounds {
        inf: Option<u8>,
        sup: Option<u8>,
    }

    #[serde(try_from = "u16", into = "u16")]
    pub struct Port(u16);

    #[serde(rename_all = "kebab-case", deny_unknown_fields)]
    pub struct Server {
        host_name: String,
        port: Port,
        #[serde(default)]
        address: Option<std::net::Ipv4Addr>,
        #[serde(default)]
        wait: std::time::Duration,
    }

    pub enum Scalar {
        Column(usize),
        Literal(i64, Width),
        Not(Box<Scalar>),
        Call { name: String, arguments: Vec<Scalar> },
    }

    pub enum Width {
        Int32,
        Int64,
    }

    pub struct Form {
        pub names: Vec<String>,
        days: u8,
        note: Option<String>,
    }

    pub struct Row {
        name: String,
        days: u8,
        price: u16,
    }

    pub struct Refusal {
        days: u8,
        reason: String,
    }
}

impl TryFrom<u16> for Port {
    type Error = &'static str;

    fn try_from(port: u16) -> Result<Self, Self::Error> {
        if port == 0 { Err("0 is no port") } else { Ok(Port(port)) }
    }
}

impl From<Port> for u16 {
    fn from(port: Port) -> Self {
        port.0
    }
}

/// The function that the files of cases test.
pub fn book(Form { names, days, .. }: Form) -> Result<Vec<Row>, Refusal> {
    if names.is_empty() {
        return Err(Refusal { days, reason: "nobody".into() });
    }
    Ok(names.into_iter().map(|name| Row { name, days, price: 10 * u16::from(days) }).collect())
}
