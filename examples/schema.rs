//! A type's cheat sheet, its examples, its stored schema, and what a refactoring does to fixtures.
//!
//! Run with `cargo run --example schema`.

use lowertest::Style;
use lowertest::schema::{self, Schema};

mod before {
    #[derive(serde::Serialize, serde::Deserialize)]
    pub enum Plan {
        Get(String),
        Slice { input: Box<Plan>, offset: u32, limit: u32 },
        Join(Kind, Vec<Plan>),
    }

    #[derive(serde::Serialize, serde::Deserialize)]
    pub enum Kind {
        Inner,
        LeftOuter,
    }
}

mod after {
    #[derive(serde::Serialize, serde::Deserialize)]
    pub enum Plan {
        Get(String),
        Slice { input: Box<Plan>, limit: u64, offset: u32 },
        Join(JoinKind, Vec<Plan>),
    }

    #[derive(serde::Serialize, serde::Deserialize)]
    pub enum JoinKind {
        Inner,
        LeftOuter,
        Cross,
    }
}

fn main() -> lowertest::Result<()> {
    let schema = schema::of::<before::Plan>()?;
    println!("The cheat sheet:\n{schema}");

    println!("A value for every variant:");
    for plan in schema::examples::<before::Plan>()? {
        println!("{}", Style::new().snake_case().to_string(&plan)?);
    }

    // In a test, `schema.assert_matches_file(path)` does the storing and the comparing.
    let stored = Style::new().labelled().pretty(100).to_string(&schema)?;
    println!("\nThe stored schema:\n{stored}");

    println!("\nAfter the refactoring:");
    let old: Schema = lowertest::from_str(&stored)?;
    for change in schema::of::<after::Plan>()?.changes_since(&old) {
        println!("{change}");
    }
    Ok(())
}
