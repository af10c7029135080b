//! The short forms of plans.

use std::collections::HashMap;

use lowertest::{Input, Output, Result, Style, Syntax};
use serde::Serialize;

use super::types::*;

#[derive(Default)]
pub struct Names {
    pub catalog: HashMap<String, Relation>,
    locals: Vec<String>,
}

pub fn syntax() -> Syntax<Names> {
    Syntax::with_state(Names::default())
        .with_style(Style::new().snake_case())
        .on_read(read_index)
        .on_read(read_scalar)
        .on_read(read_plan)
        .on_write(|index: &usize, out| {
            out.text(format_args!("#{index}"));
            Ok(true)
        })
        .on_write(write_scalar)
        .on_write(write_plan)
        .on_write(write_datum)
        .on_write(|order: &Order, out| first_alone(out, &order.column, !order.is_descending))
        .on_write(|column: &Column, out| first_alone(out, &column.of, column.is_nullable.is_none()))
        .on_write(|it: &Relation, out| first_alone(out, &it.columns, it.keys.is_empty()))
}

fn read_index(input: &mut Input<Names>) -> Result<Option<usize>> {
    let Some(digits) = input.peek().and_then(|token| token.strip_prefix('#')) else {
        return Ok(None);
    };
    input.atom()?;
    digits.parse().map(Some).map_err(|error| input.error(error))
}

fn read_datum(input: &mut Input<Names>, of: Type) -> Result<Datum> {
    match of {
        Type::Int32 => input.read().map(Datum::Int32),
        Type::Int64 => input.read().map(Datum::Int64),
        Type::String => input.read().map(Datum::String),
    }
}

fn read_scalar(input: &mut Input<Names>) -> Result<Option<Scalar>> {
    let implied = match input.peek().and_then(|token| token.chars().next()) {
        Some('#') => return Ok(Some(Scalar::Column(input.read()?))),
        Some('"') => Type::String,
        Some('0'..='9' | '-') => Type::Int64,
        _ => return Ok(None),
    };
    let literal = input.set_aside()?;
    let of = if input.is_empty() { implied } else { input.read()? };
    Ok(Some(Scalar::Literal(input.resume(literal, |input| read_datum(input, of))?)))
}

fn read_plan(input: &mut Input<Names>) -> Result<Option<Plan>> {
    if input.eat("get") {
        read_get(input).map(Some)
    } else if input.eat("let") {
        read_let(input).map(Some)
    } else if input.eat("constant") {
        read_constant(input).map(Some)
    } else {
        Ok(None)
    }
}

fn read_get(input: &mut Input<Names>) -> Result<Plan> {
    let name = input.atom()?.to_owned();
    let Names { catalog, locals } = input.state();
    let local = (0..).zip(locals.iter().rev()).find(|(_, local)| **local == name);
    let source = || catalog.get(&name).cloned().map(Target::Source);
    match local.map(|(distance, _)| Target::Local(distance)).or_else(source) {
        Some(target) => Ok(Plan::Get { name, target }),
        None => Err(input.error(format_args!("nothing is named `{name}`"))),
    }
}

fn read_let(input: &mut Input<Names>) -> Result<Plan> {
    let (name, value) = (input.atom()?.to_owned(), input.read()?);
    input.state().locals.push(name.clone());
    let body = input.read();
    input.state().locals.pop();
    Ok(Plan::Let { name, value, body: body? })
}

fn read_constant(input: &mut Input<Names>) -> Result<Plan> {
    let (rows, relation): (_, Relation) = (input.set_aside()?, input.read()?);
    let read_row = |input: &mut Input<Names>| {
        relation.columns.iter().map(|column| read_datum(input, column.of)).collect()
    };
    let rows = input.resume(rows, |input| {
        input.list(|input| {
            std::iter::from_fn(|| (!input.is_empty()).then(|| input.list(read_row))).collect()
        })
    })?;
    Ok(Plan::Constant { rows, relation })
}

fn first_alone(out: &mut Output<Names>, first: &impl Serialize, is_enough: bool) -> Result<bool> {
    out.value(first).map(|()| is_enough)
}

fn write_datum(datum: &Datum, out: &mut Output<Names>) -> Result<bool> {
    match datum {
        Datum::Int32(number) => out.value(number)?,
        Datum::Int64(number) => out.value(number)?,
        Datum::String(text) => out.value(text)?,
    }
    Ok(true)
}

fn write_scalar(scalar: &Scalar, out: &mut Output<Names>) -> Result<bool> {
    match scalar {
        Scalar::Column(index) => out.value(index)?,
        Scalar::Literal(datum @ Datum::Int32(_)) => {
            out.value(datum)?;
            out.value(&Type::Int32)?;
        }
        Scalar::Literal(datum) => out.value(datum)?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn write_plan(plan: &Plan, out: &mut Output<Names>) -> Result<bool> {
    match plan {
        Plan::Get { name, .. } => out.text(format_args!("get {name}")),
        Plan::Let { name, value, body } => {
            out.text(format_args!("let {name}"));
            out.value(value)?;
            out.value(body)?;
        }
        Plan::Constant { rows, relation } => {
            out.text("constant");
            out.value(rows)?;
            out.value(relation)?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}
