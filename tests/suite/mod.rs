//! Files of cases, run against right and wrong implementations.

/// Declares types with no more traits than a suite may ask for.
macro_rules! types {
    ($($item:item)*) => {
        $(#[derive(serde::Serialize, serde::Deserialize)] $item)*
    };
}

mod booking;
mod calls;
mod echoes;
mod fields;
mod files;
mod hooks;
mod labels;
mod page;
mod patterns;
mod reports;
mod selection;

use lowertest::exemplars::{Report, Suite};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Runs the one case `(case it …)` against a function that cannot fail.
#[track_caller]
fn run<I, O>(case: &str, function: impl Fn(I) -> O) -> Report
where
    I: Serialize + DeserializeOwned,
    O: Serialize + DeserializeOwned,
{
    suite(case).run_plain(function)
}

#[track_caller]
fn suite(case: &str) -> Suite {
    Suite::parse(&format!("(case it {case})")).unwrap()
}

#[track_caller]
fn passes(report: Report) {
    assert!(report.passed() > 0 && report.failed() == 0, "{report}");
}

/// One case fails, for the reason that holds `words`.
#[track_caller]
fn fails(report: Report, words: &str) {
    assert!(report.failed() == 1 && report.to_string().contains(words), "{report}");
}
