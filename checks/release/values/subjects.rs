//! Each way to read a type that is compared, with texts to start from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use released::Style;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::generate::{Generate, Source};
use crate::common::model::{Marker, One, Pair, Point, Query};
use crate::common::tree::Tree;
use crate::mixed::Mixed;
use crate::types::*;
use crate::{Outcome, now, then};

pub struct Subject {
    pub name: &'static str,
    pub then: fn(&str) -> Outcome,
    pub now: fn(&str) -> Outcome,
    /// The release reads some of these, and their mutations grow from those.
    pub texts: Vec<String>,
    /// The names that open a group in Rust's notation, for mutations to bring in.
    pub names: &'static [&'static str],
}

macro_rules! subject {
    ($call:ident $(<$type:ty>)?, $($text:expr),*) => {
        Subject {
            name: concat!(stringify!($call) $(, "<", stringify!($type), ">")?),
            then: then::calls::$call $(::<$type>)?,
            now: now::calls::$call $(::<$type>)?,
            texts: vec![$($text.to_owned()),*],
            names: &[],
        }
    };
}

impl Subject {
    fn names(self, names: &'static [&'static str]) -> Self {
        Subject { names, ..self }
    }

    /// Adds generated values, in each style, as JSON and as `Debug` shows them.
    fn generated<T: Generate + Serialize + DeserializeOwned + Debug>(mut self) -> Self {
        self.texts.extend(crate::seeds(1500).filter_map(|seed| {
            let value: T = Source::new(seed).any();
            match seed % 7 {
                0 => released::to_string(&value).ok(),
                1 => Style::new().snake_case().to_string(&value).ok(),
                2 => Style::new().labelled().to_string(&value).ok(),
                3 => Style::new().labelled().pretty(40).to_string(&value).ok(),
                4 => serde_json::to_string(&value).ok(),
                5 => released::to_string_terse(&value).ok(),
                _ => Some(format!("{value:?}")),
            }
        }));
        self
    }

    pub fn named(name: &str) -> Subject {
        let all = [shapes(), attributes(), untyped(), entry_points()];
        let is_it = |subject: &Subject| subject.name == name;
        all.into_iter().flatten().find(is_it).unwrap()
    }
}

const PLANS: &str =
    "[empty (filter(get x) [dot (disc 1)]) limit (limit (get y) count: 2) {Get: z} (env {a: 1})]";
const PLAN_VARIANTS: &[&str] = &["Get", "Filter", "Limit", "Env"];
const JOBS: &str = "[a (b {k: v} 1) (src: c most: 2) {src: d env: {k: v}} ()]";
const RUST_JOBS: &str =
    r#"[Job { src: "x", env: {"k": "v"}, limit: Some(1) }, Job { limit: None }]"#;
const SCALARS: &str = "[(not (column 1)) (literal -5 int32) (call f [(column 0)])]";
const UNTYPED: &str =
    "[null true 007 1.5 a 'b' {k: 1} (k: 1) () (1 2) (Disc 1) (Rect w: 1 h: 2) Name(x)]";

pub fn shapes() -> Vec<Subject> {
    vec![
        subject!(read<(i8, u64, f32, f64, bool, char)>, "[-1 0x1F 1.5 1e3 true x]"),
        subject!(read<Vec<String>>, "[a Some None 'b c' \"d\\n\" r#\"e\"# 007 a/b]"),
        subject!(read<Vec<Option<String>>>, "[a null None Some]"),
        subject!(read<Vec<Name>>, "[a (b) \"c\" Name]").names(&["Name"]),
        subject!(read<Vec<Option<Name>>>, "[a (b) null None Some]").names(&["Some", "Name"]),
        subject!(read<Vec<Option<Option<String>>>>, "[a (b) null (null) None]").names(&["Some"]),
        subject!(read<Vec<(String, Point)>>, "[[a (1 2)] [Point(1 2)] [Some {x: 1 y: 2}]]"),
        subject!(read<Vec<Job>>, JOBS, RUST_JOBS).names(&["Job"]),
        subject!(read<Job>, "Job", "(Job {k: v})", "{src: a limit: 1 other: [b]}").names(&["Job"]),
        subject!(read<Vec<Query>>, "[a (b None) (c null 5) (Query filter: Some)]")
            .names(&["Query"]),
        subject!(read<Note>, "(() a b (1 2))", "(Marker None)", "(title: None at: {x: 1 y: 2})")
            .names(&["Some", "Name", "Note"]),
        subject!(read<Vec<Cells>>, "[a (b [1 2]) [c ([1 2])] (null (null))]")
            .names(&["Some", "Cells"]),
        subject!(read<(Vec<Pair>, Vec<Marker>, Vec<()>)>, "[[(1 2) [3 4]] [() null] [() null]]"),
        subject!(read<Vec<One<BTreeSet<u8>>>>, "[[1 2] ([3]) {only: [1 1]}]"),
        subject!(read<BTreeMap<String, String>>, "{a: b 'c': None, Some: 1\n a: c}"),
        subject!(read<BTreeMap<Name, Vec<Name>>>, "{a: [b] (c): []}").names(&["Name"]),
        subject!(read<Vec<Plan>>, PLANS).names(PLAN_VARIANTS),
        subject!(read<Vec<Option<Lookalike>>>, "[None (Some 1) null Null (lookalike a) none]")
            .names(&["Some", "Lookalike"]),
        subject!(read<Vec<Result<(), String>>>, "[ok (Ok ()) (err a) {Err: b}]")
            .names(&["Ok", "Err"]),
    ]
}

pub fn attributes() -> Vec<Subject> {
    vec![
        subject!(read<Vec<Option<Channel>>>, "[dev DEV \"Dev\" prod beta None (stable) null]")
            .names(&["Some"]),
        subject!(
            read<Vec<Fill>>,
            "[no_ink (stamp (Disc 1) a) {kind: At x: 1 y: 2} (kind: Stamp shape: Dot)]"
        )
        .names(&["Stamp", "At"]),
        subject!(
            read<Vec<Step>>,
            "[stop (wait 5) (say a) (go (x: 1 y: 2)) {with: 1 op: Wait} {op: Say}]"
        )
        .names(&["Wait", "Say", "Go"]),
        subject!(read<Loose>, "[1 a {x: 1 y: 2} (x: 1 y: 2) (Disc 1) (1 2) [None Some(1)]]"),
        subject!(read<Vec<Bounded>>, "[(k: 1 sup: 3) {k: 1 \"inf\": 2} (k: 1 sup: 300 other: a)]"),
        subject!(read<Vec<Server>>, "[(a 80) (b 1 10.0.0.1 (1 2)) {host-name: c port: 2}]")
            .names(&["Server"]),
    ]
}

/// `value!` and patterns read so.
pub fn strict() -> Vec<Subject> {
    vec![
        subject!(read_strictly<Vec<Job>>, JOBS, RUST_JOBS).names(&["Job", "Some"]),
        subject!(read_strictly<Vec<Plan>>, PLANS).names(PLAN_VARIANTS),
        subject!(read_strictly<Vec<Fill>>, "[no_ink (stamp (Disc 1) a) {kind: At x: 1 y: 2}]"),
        subject!(read_strictly<Vec<Bounded>>, "[(k: 1 inf: 2 sup: 3) {k: 1}]"),
        subject!(read_strictly<Loose>, "[1 1.5 a {x: 1 y: 2} (Disc 1)]", "[1 a (x: 1 y: 2) [2]]"),
        subject!(read_strictly<serde_json::Value>, "[null 007 1.5 9.90 a {k: 1} (Disc 1)]"),
    ]
}

pub fn untyped() -> Vec<Subject> {
    vec![subject!(read_value, UNTYPED), subject!(read<serde_json::Value>, UNTYPED)]
}

pub fn entry_points() -> Vec<Subject> {
    vec![
        subject!(read_stream<Name>, "a (b) Name 'c'").names(&["Name"]),
        subject!(read_stream<Plan>, PLANS.trim_matches(['[', ']'])).names(PLAN_VARIANTS),
        subject!(check<Vec<Job>>, JOBS).names(&["Job"]),
        subject!(
            read_through_value<Vec<Scalar>>,
            "[(Not (Column 1)) (Call name: f arguments: [])]"
        ),
        subject!(format, PLANS, "$a = (b /* c */ 1) // d\n[$a (..$a e: 'f')]"),
        subject!(read_tokens<Vec<Scalar>>, SCALARS),
        subject!(read_as_the_original<Vec<Scalar>>, SCALARS),
        subject!(
            read_with_hooks,
            SCALARS,
            "[#3 1 (1 int32) (not #0) (any #1 [#2])]",
            "$c = (call f [#1]) [$c (..$c name: g)]"
        ),
    ]
}

pub fn generated() -> Vec<Subject> {
    let tree = subject!(read<Tree>,).generated::<Tree>();
    let mixed = subject!(read<Mixed>,).generated::<Mixed>();
    vec![
        tree.names(&[
            "Option",
            "Options",
            "OneField",
            "Unit",
            "UnitStruct",
            "NoFields",
            "NoLabels",
        ]),
        mixed.names(&["noFields", "noLabels"]),
        subject!(read_value,).generated::<Mixed>(),
    ]
}
