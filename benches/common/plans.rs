//! Query plans: trees made mostly of enums.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::records::{list, pick};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Plan {
    Get { table: String, columns: Vec<Column> },
    Constant { rows: Vec<Vec<Datum>> },
    Filter { input: Box<Plan>, predicates: Vec<Scalar> },
    Map { input: Box<Plan>, scalars: Vec<Scalar> },
    Project { input: Box<Plan>, outputs: Vec<usize> },
    Join { inputs: Vec<Plan>, equivalences: Vec<Vec<Scalar>> },
    TopK { input: Box<Plan>, order: Vec<(usize, Direction)>, limit: Option<u64> },
    Negate(Box<Plan>),
    Union(Vec<Plan>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scalar {
    Column(usize),
    Literal(Datum),
    Not(Box<Scalar>),
    Cast(Box<Scalar>, Kind),
    Binary { op: Operator, left: Box<Scalar>, right: Box<Scalar> },
    If { condition: Box<Scalar>, then: Box<Scalar>, otherwise: Box<Scalar> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Datum {
    Missing,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    kind: Kind,
    nullable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Bool,
    Int32,
    Int64,
    Float64,
    Text,
    Timestamp,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Equal,
    NotEqual,
    LessThan,
    GreaterThan,
    And,
    Or,
    Like,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Direction {
    Ascending,
    Descending,
}

const TABLES: &[&str] = &["orders", "customers", "line_items", "parts", "suppliers", "regions"];

pub fn plan(rng: &mut Rng, depth: u32) -> Plan {
    let input = |rng: &mut Rng| plan(rng, depth - 1);
    let scalars = |rng: &mut Rng| list(rng, 1..=3, |rng| scalar(rng, depth.min(3)));
    match rng.u32(if depth == 0 { 0..4 } else { 3..14 }) {
        0..=2 => Plan::Get { table: pick(rng, TABLES).into(), columns: list(rng, 1..=4, column) },
        3 => Plan::Constant { rows: list(rng, 0..=3, |rng| list(rng, 2..=2, datum)) },
        4..=6 => Plan::Filter { input: input(rng).into(), predicates: scalars(rng) },
        7 | 8 => Plan::Map { input: input(rng).into(), scalars: scalars(rng) },
        9 => Plan::Project {
            input: input(rng).into(),
            outputs: list(rng, 1..=6, |rng| rng.usize(..12)),
        },
        10 => {
            Plan::Join { inputs: list(rng, 2..=3, input), equivalences: list(rng, 1..=2, scalars) }
        }
        11 => Plan::TopK {
            input: input(rng).into(),
            order: list(rng, 1..=2, |rng| {
                (rng.usize(..12), pick(rng, &[Direction::Ascending, Direction::Descending]))
            }),
            limit: rng.bool().then(|| rng.u64(1..1000)),
        },
        12 => Plan::Negate(input(rng).into()),
        _ => Plan::Union(list(rng, 2..=3, input)),
    }
}

fn scalar(rng: &mut Rng, depth: u32) -> Scalar {
    use Operator::*;
    let operand = |rng: &mut Rng| Box::new(scalar(rng, depth - 1));
    match rng.u32(if depth == 0 { 0..5 } else { 0..12 }) {
        0..=2 => Scalar::Column(rng.usize(..12)),
        3 | 4 => Scalar::Literal(datum(rng)),
        5 => Scalar::Not(operand(rng)),
        6 => Scalar::Cast(operand(rng), kind(rng)),
        7 => Scalar::If { condition: operand(rng), then: operand(rng), otherwise: operand(rng) },
        _ => Scalar::Binary {
            op: pick(
                rng,
                &[Add, Subtract, Multiply, Equal, NotEqual, LessThan, GreaterThan, And, Or, Like],
            ),
            left: operand(rng),
            right: operand(rng),
        },
    }
}

fn datum(rng: &mut Rng) -> Datum {
    match rng.u32(0..8) {
        0 => Datum::Missing,
        1 => Datum::Bool(rng.bool()),
        2 => Datum::Float(f64::from(rng.u32(..100_000)) / 100.0),
        3 | 4 => Datum::Text(pick(rng, &["open", "shipped", "%steel%", "1998-12-01", "EU"]).into()),
        _ => Datum::Int(rng.i64(-10..2000)),
    }
}

fn column(rng: &mut Rng) -> Column {
    Column { kind: kind(rng), nullable: rng.bool() }
}

fn kind(rng: &mut Rng) -> Kind {
    use Kind::*;
    pick(rng, &[Bool, Int32, Int64, Float64, Text, Timestamp])
}
