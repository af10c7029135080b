//! What the assertions share: where an expectation is kept, how it is updated, and the failure.

mod expectation;
mod expected;
mod macros;

use std::fmt;

pub(crate) use self::expectation::Expectation;
pub use self::expected::{Argument, AsExpected, Expected, ExpectedFile, Inferred, Package, file};

/// The report of an assertion that has failed.
pub struct Failure(pub(crate) String);

impl Failure {
    /// Fails the test, with the user's message above the report.
    #[inline]
    #[track_caller]
    pub fn raise(self, message: Option<fmt::Arguments>) -> ! {
        match message {
            Some(message) => panic!("{message}\n{}", self.0),
            None => panic!("{}", self.0),
        }
    }
}
