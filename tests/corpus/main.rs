//! Public test data, which is not part of this repository. Point `LOWERTEST_CORPUS` at its folder,
//! then run `cargo test --test corpus -- --include-ignored`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

mod case_file;
mod debug;
mod json;
#[cfg(feature = "tools")]
mod migration;
mod original;
mod overrides;
mod plans;

use std::path::PathBuf;

/// A file or a folder of the corpus.
fn corpus(path: &str) -> PathBuf {
    let root = std::env::var_os("LOWERTEST_CORPUS").expect("LOWERTEST_CORPUS names no folder");
    PathBuf::from(root).join(path)
}
