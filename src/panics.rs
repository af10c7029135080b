//! A user's type may count on things that hold for every real value, but not for one that this crate
//! has made up, changed or pieced together. A panic on such a value is only a refusal of it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::{Error, Result};

pub(crate) type Panic = Box<dyn Any + Send>;

#[inline(always)]
pub(crate) fn caught<T>(mut work: impl FnMut() -> T) -> Result<T, Panic> {
    let mut result = None;
    let panic = run(&mut || result = Some(work()));
    match result {
        Some(result) => Ok(result),
        None => Err(panic.unwrap_or_else(|| Box::new(()))),
    }
}

/// With an error in place of a panic.
#[inline(always)]
pub(crate) fn tried<T>(work: impl FnMut() -> Result<T>) -> Result<T> {
    caught(work).unwrap_or_else(|panic| Err(refusal(&panic)))
}

/// Not generic, so that it is compiled once.
pub(crate) fn run(work: &mut dyn FnMut()) -> Option<Panic> {
    catch_unwind(AssertUnwindSafe(work)).err()
}

pub(crate) fn refusal(panic: &Panic) -> Error {
    Error::data(format!("the type panicked: {}", message(panic)))
}

pub(crate) fn message(panic: &Panic) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default()
}
