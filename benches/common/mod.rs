//! The values and formats that the benchmarks compare.

mod formats;
mod functions;
pub mod plans;
mod programs;
#[cfg(feature = "real")]
pub mod real;
pub mod records;
mod service;
mod workloads;

pub use formats::Format;
pub use workloads::{Documents, Job, Workload};

/// Prints the head of a Markdown table whose first column is text and whose others are figures.
pub fn print_table_head(title: &str, columns: &[&str]) {
    println!("\n### {title}\n");
    println!("| workload | {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len()));
}
