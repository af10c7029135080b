//! Reads a query plan into Rust types, then prints the value and the text written back.
//!
//! ```text
//! cargo run --example plan                            # the plan in this file
//! cargo run --example plan -- examples/report.plan    # or any other
//! ```

use std::process::ExitCode;

use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
enum Plan {
    Get(String),
    Filter { input: Box<Plan>, predicates: Vec<Expr> },
    Project { input: Box<Plan>, columns: Vec<usize> },
    Join { left: Box<Plan>, right: Box<Plan>, on: Vec<(usize, usize)> },
    TopK { input: Box<Plan>, order: Vec<SortKey>, limit: Option<u64> },
    Union(Vec<Plan>),
}

#[derive(Debug, Serialize, Deserialize)]
enum Expr {
    Column(usize),
    Int(i64),
    Float(f64),
    Text(String),
    Not(Box<Expr>),
    Eq(Box<Expr>, Box<Expr>),
    Lt(Box<Expr>, Box<Expr>),
    Gt(Box<Expr>, Box<Expr>),
    Or(Vec<Expr>),
}

#[derive(Debug, Serialize, Deserialize)]
struct SortKey {
    column: usize,
    #[serde(default)]
    descending: bool,
}

const PLAN: &str = "(top_k (filter (get orders) [(gt (column 0) (int 5))]) [2] limit: 10)";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // With `#`, the error shows the line and what would mend it.
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> lowertest::Result<()> {
    let plan: Plan = match std::env::args_os().nth(1) {
        Some(path) => lowertest::from_file(path)?,
        None => lowertest::from_str(PLAN)?,
    };
    println!("{plan:?}\n");
    println!("{}", lowertest::to_string_pretty(&plan)?);
    Ok(())
}
