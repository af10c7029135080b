//! Debug info makes frames about a sixth larger, and users' tests have it. So the tests of the
//! limits are also a binary of their own, which is cheap to build that way:
//! `cargo test --profile dev --test limits`.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

#[path = "mod.rs"]
mod limits;

#[allow(dead_code)]
#[path = "../syntax"]
mod syntax {
    pub mod hooks;
}

#[cfg(feature = "tokens")]
#[allow(dead_code)]
#[path = "../tokens"]
mod tokens {
    pub mod cases;
    pub mod contexts;
}
