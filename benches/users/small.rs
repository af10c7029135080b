//! A user's crate that derives, reads and writes four types.

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Plan {
    Get(Table),
    Filter { input: Box<Plan>, predicates: Vec<Scalar> },
    Limit { input: Box<Plan>, count: Option<u64> },
    Union(Vec<Plan>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Table {
    name: String,
    columns: Vec<(String, Kind)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Scalar {
    Column(usize),
    Float(f64),
    Equal(Box<Scalar>, Box<Scalar>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Kind {
    Int,
    Text,
}

fn main() {
    let plan = Plan::Get(Table { name: "orders".into(), columns: vec![("id".into(), Kind::Int)] });
    let text = format::to_string(&plan).unwrap();
    assert_eq!(format::from_str::<Plan>(&text).unwrap(), plan);
}
