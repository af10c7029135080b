//! The syntax trees of a small language.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::records::{list, pick};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Statement {
    Let { name: Name, is_mutable: bool, value: Expression },
    If { test: Expression, then: Vec<Statement>, otherwise: Option<Vec<Statement>> },
    Return(Option<Expression>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Expression {
    Integer(i64),
    Variable(Name),
    Negate(Box<Expression>),
    Binary(Box<Expression>, Operator, Box<Expression>),
    Call { function: Name, arguments: Vec<Expression> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Name {
    text: String,
    span: (u32, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Multiply,
    Less,
    GreaterOrEqual,
}

fn name(rng: &mut Rng) -> Name {
    let (text, start) = (pick(rng, &["x", "count", "len", "total_size", "f"]), rng.u32(..5000));
    Name { text: text.to_owned(), span: (start, start + text.len() as u32) }
}

pub fn expression(rng: &mut Rng, depth: u32) -> Expression {
    use Operator::{Add, GreaterOrEqual, Less, Multiply};
    let part = |rng: &mut Rng| expression(rng, depth - 1);
    match rng.u8(if depth == 0 { 0..2 } else { 1..6 }) {
        0 => Expression::Integer(rng.i64(0..1000)),
        1 => Expression::Variable(name(rng)),
        2 => Expression::Negate(part(rng).into()),
        3 => Expression::Call { function: name(rng), arguments: list(rng, 0..=2, part) },
        _ => {
            let operator = pick(rng, &[Add, Multiply, Less, GreaterOrEqual]);
            Expression::Binary(part(rng).into(), operator, part(rng).into())
        }
    }
}

pub fn statement(rng: &mut Rng, depth: u32) -> Statement {
    let block = |rng: &mut Rng| list(rng, 1..=3, |rng| statement(rng, depth - 1));
    match rng.u8(if depth == 0 { 0..3 } else { 0..5 }) {
        0 | 1 => {
            Statement::Let { name: name(rng), is_mutable: rng.bool(), value: expression(rng, 3) }
        }
        2 => Statement::Return(rng.bool().then(|| expression(rng, 2))),
        _ => Statement::If {
            test: expression(rng, 2),
            then: block(rng),
            otherwise: rng.bool().then(|| block(rng)),
        },
    }
}
