// The modules of both programs. The release's tests name the crate `lowertest`, so one program
// cannot run them against two versions.

macro_rules! fixtures {
    ($($item:item)*) => {
        $(#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)] $item)*
    };
}

macro_rules! types {
    ($($item:item)*) => {
        $(#[derive(serde::Serialize, serde::Deserialize)] $item)*
    };
}

// One test wants a type that validates its text. `url` would take longer to build than all of them.
extern crate self as url;
type Url = std::net::Ipv4Addr;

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
#[path = "../values/texts.rs"]
mod texts;

mod corners;
mod generated;
mod patterns;

#[path = "../../../target/released/tests/patterns"]
mod its_tests {
    mod attributes;
    mod collections;
    mod syntaxes;
    mod wildcards;
}
#[path = "../quiet.rs"]
mod quiet;
