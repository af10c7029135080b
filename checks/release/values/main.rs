//! Today's code beside the latest release, on seeded values and mutated texts: what read then has the same
//! value now, what was written then is written the same now, and stored files work as they did.
//! [`corrections`] lists the exceptions. Run it with `bash checks/release/run`.

macro_rules! fixtures {
    ($($item:item)*) => {
        $(#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)] $item)*
    };
}

// The library's own tests have the generators, and two types that cover serde between them.
#[allow(dead_code)]
#[path = "../../../tests/common"]
mod common {
    pub mod generate;
    pub mod model;
    pub mod tree;
}
#[allow(dead_code)]
#[path = "../../../tests/drop_in/mixed.rs"]
mod mixed;

mod changed;
mod corrections;
mod migrations;
mod reading;
mod schemas;
mod subjects;
mod suites;
#[allow(dead_code)]
mod texts;
mod types;
mod writing;

// One file, compiled against each version.
#[path = "."]
mod then {
    use released as library;
    pub mod calls;
}

#[path = "."]
#[allow(clippy::duplicate_mod)]
mod now {
    use lowertest as library;
    pub mod calls;
}

/// What a call gave, as text, or its error's message.
type Outcome = Result<String, String>;

/// Messages may improve, so any two errors agree.
fn agree(left: &Outcome, right: &Outcome) -> bool {
    left.as_ref().ok() == right.as_ref().ok()
}

/// The seeds of a test that takes `count` by default.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let rounds = std::env::var("LOWERTEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    0..count * rounds
}

/// Fails with the shortest of the differences.
#[track_caller]
fn assert_none(mut differences: Vec<String>) {
    let count = differences.len();
    differences.sort_by_key(String::len);
    differences.dedup();
    differences.truncate(12);
    assert!(count == 0, "{count} differences from the release:\n\n{}", differences.join("\n\n"));
}
