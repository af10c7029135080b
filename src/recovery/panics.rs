//! A user's conversion may count on things that hold for every real value, but not for one that a
//! check has made up.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(super) type Panic = Box<dyn Any + Send>;

#[inline(always)]
pub(super) fn caught<T>(mut work: impl FnMut() -> T) -> Result<T, Panic> {
    let mut result = None;
    let panic = run(&mut || result = Some(work()));
    match result {
        Some(result) => Ok(result),
        None => Err(panic.unwrap_or_else(|| Box::new(()))),
    }
}

/// Not generic, so that it is compiled once.
pub(super) fn run(work: &mut dyn FnMut()) -> Option<Panic> {
    catch_unwind(AssertUnwindSafe(work)).err()
}
