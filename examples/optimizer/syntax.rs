//! Short forms for plans: `#3`, `5` and `(get orders)`.

use std::collections::HashMap;

use lowertest::{Input, Output, Result, Syntax};

use crate::plan::{Column, Plan, Scalar};

/// The number of columns of each table.
pub type Catalog = HashMap<String, usize>;

pub fn plans(tables: Catalog) -> Syntax<Catalog> {
    Syntax::with_state(tables)
        .on_read(read_column)
        .on_read(read_scalar)
        .on_read(read_get)
        .on_write(write_column)
        .on_write(write_scalar)
        .on_write(write_get)
}

fn read_column(input: &mut Input<Catalog>) -> Result<Option<Column>> {
    match input.atom()?.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
        Some(index) => Ok(Some(Column(index))),
        None => Err(input.error("expected a column, such as `#0`")),
    }
}

fn read_scalar(input: &mut Input<Catalog>) -> Result<Option<Scalar>> {
    Ok(match input.peek().and_then(|token| token.chars().next()) {
        Some('#') => Some(Scalar::Column(input.read()?)),
        Some('0'..='9' | '-') => Some(Scalar::Number(input.read()?)),
        _ => None,
    })
}

fn read_get(input: &mut Input<Catalog>) -> Result<Option<Plan>> {
    if !input.eat("get") {
        return Ok(None);
    }
    let table = input.atom()?;
    match input.state().get(table) {
        Some(&arity) => Ok(Some(Plan::Get { table: table.to_owned(), arity })),
        None => Err(input.error(format_args!("there is no table `{table}`"))),
    }
}

fn write_column(column: &Column, out: &mut Output<Catalog>) -> Result<bool> {
    out.text(format_args!("#{}", column.0));
    Ok(true)
}

fn write_scalar(scalar: &Scalar, out: &mut Output<Catalog>) -> Result<bool> {
    match scalar {
        Scalar::Column(column) => out.value(column)?,
        Scalar::Number(number) => out.value(number)?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn write_get(plan: &Plan, out: &mut Output<Catalog>) -> Result<bool> {
    let Plan::Get { table, .. } = plan else { return Ok(false) };
    out.text(format_args!("get {table}"));
    Ok(true)
}
