//! Runs the files in `cases/` under the `datadriven` crate.
//!
//! ```text
//! cargo test              # in this folder
//! REWRITE=1 cargo test    # datadriven's own way to update the outputs
//! ```

use std::collections::HashMap;

use datadriven::TestCase;
use lowertest::{Input, Output, Result, Syntax};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Plan {
    Get { table: String, columns: usize },
    Limit(Box<Plan>, u64),
    Join(Box<Plan>, Box<Plan>),
}

impl Plan {
    fn columns(&self) -> usize {
        match self {
            Plan::Get { columns, .. } => *columns,
            Plan::Limit(input, _) => input.columns(),
            Plan::Join(left, right) => left.columns() + right.columns(),
        }
    }

    fn merge_limits(self) -> Plan {
        match self {
            Plan::Get { .. } => self,
            Plan::Limit(input, rows) => match input.merge_limits() {
                Plan::Limit(inner, inner_rows) => Plan::Limit(inner, rows.min(inner_rows)),
                input => Plan::Limit(input.into(), rows),
            },
            Plan::Join(a, b) => Plan::Join(a.merge_limits().into(), b.merge_limits().into()),
        }
    }
}

/// A case's directive is the variant, and its input the fields.
#[derive(Deserialize)]
enum Directive {
    Table { name: String, columns: usize },
    Columns(Plan),
    MergeLimits(Plan),
}

/// The number of columns of each table.
type Catalog = HashMap<String, usize>;

/// Reads `(get orders)`, and looks the columns up.
fn read_get(input: &mut Input<Catalog>) -> Result<Option<Plan>> {
    if !input.eat("get") {
        return Ok(None);
    }
    let table = input.atom()?;
    match input.state().get(table) {
        Some(&columns) => Ok(Some(Plan::Get { table: table.to_owned(), columns })),
        None => Err(input.error(format_args!("there is no table `{table}`"))),
    }
}

fn write_get(plan: &Plan, out: &mut Output<Catalog>) -> Result<bool> {
    let Plan::Get { table, .. } = plan else { return Ok(false) };
    out.text(format_args!("get {table}"));
    Ok(true)
}

fn run(syntax: &mut Syntax<Catalog>, case: &TestCase) -> Result<String> {
    if case.directive == "define" {
        *syntax = std::mem::take(syntax).include(&case.input);
        return Ok("ok".into());
    }
    match syntax.from_str(&format!("({} {})", case.directive, case.input))? {
        Directive::Table { name, columns } => {
            syntax.state().insert(name, columns);
            Ok("ok".into())
        }
        Directive::Columns(plan) => Ok(plan.columns().to_string()),
        Directive::MergeLimits(plan) => syntax.to_string_terse(&plan.merge_limits()),
    }
}

#[test]
fn plans() {
    datadriven::walk("cases", |file| {
        // One syntax for each file, so its tables and definitions last from case to case.
        let mut syntax =
            Syntax::with_state(Catalog::new()).strict().on_read(read_get).on_write(write_get);
        file.run(|case| match run(&mut syntax, case) {
            Ok(output) => format!("{output}\n"),
            Err(error) => format!("error: {}\n", error.message()),
        });
    });
}

#[test]
fn the_manual_shows_real_cases() {
    let page = include_str!("../../docs/original.md");
    let shown = page.split("```").find_map(|block| block.strip_prefix("text")).unwrap();
    assert!(include_str!("cases/limits").contains(shown));
}
