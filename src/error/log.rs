//! The errors that serde makes while it reads from its buffer, also those that it then drops.

use std::cell::RefCell;

use serde::de::Unexpected;

use super::{Error, Result};

thread_local! {
    /// Set only during [`logged`]. Serde makes errors with no way to pass a context.
    static LOG: RefCell<Option<Vec<Logged>>> = const { RefCell::new(None) };
}

pub(crate) struct Logged {
    pub error: Error,
    pub cause: Cause,
    /// How far down the stack the error was dropped, which tells one frame from another.
    pub dropped_at: usize,
}

/// What an error says about the item that it is about.
#[derive(Clone)]
pub(crate) enum Cause {
    /// It is a newtype, which no text gives.
    Poison {
        expected: String,
    },
    Value {
        found: String,
        expected: String,
    },
    /// It is this name, and none of those.
    Variant(String, &'static [&'static str]),
    /// It has this key.
    Field(String),
    Missing,
    Length(usize),
    Custom,
}

/// The place of an error in the log.
#[derive(Clone)]
pub(super) struct Entry(usize);

impl Logged {
    pub fn is_poison(&self) -> bool {
        self.poison().is_some()
    }

    /// What was expected, if the error is about poison.
    pub fn poison(&self) -> Option<&str> {
        if let Cause::Poison { expected } = &self.cause { Some(expected) } else { None }
    }
}

impl Cause {
    pub(super) fn of(found: Unexpected, expected: String) -> Self {
        match found {
            Unexpected::NewtypeStruct => Cause::Poison { expected },
            _ => Cause::Value { found: found.to_string(), expected },
        }
    }

    pub fn is_about(&self, item: Unexpected) -> bool {
        match (self, item) {
            (Cause::Value { found, .. }, _) => *found == item.to_string(),
            (Cause::Variant(name, _), Unexpected::Str(text)) => name == text,
            _ => false,
        }
    }
}

/// Runs `read`, and gives all the errors that visitors have made in that time.
pub(crate) fn logged(read: &mut dyn FnMut() -> Result<()>) -> (Result<()>, Vec<Logged>) {
    /// Puts the outer log back, also after a panic.
    struct Outer(Option<Vec<Logged>>);
    impl Drop for Outer {
        fn drop(&mut self) {
            let _ = LOG.try_with(|log| log.replace(self.0.take()));
        }
    }
    let _outer = Outer(LOG.try_with(|log| log.replace(Some(Vec::new()))).ok().flatten());
    let mut result = read();
    if let Err(error) = &mut result {
        error.0.entry = None;
    }
    let (mut log, top) =
        (LOG.try_with(RefCell::take).ok().flatten().unwrap_or_default(), stack_address!());
    for logged in log.iter_mut().filter(|it| it.dropped_at != 0) {
        logged.dropped_at = top.wrapping_sub(logged.dropped_at);
    }
    (result, log)
}

impl Error {
    pub(super) fn log(mut self, cause: &dyn Fn() -> Cause) -> Self {
        let _ = LOG.try_with(|log| {
            if let Ok(Some(log)) = log.try_borrow_mut().as_deref_mut() {
                log.push(Logged { error: self.clone(), cause: cause(), dropped_at: 0 });
                self.0.entry = Some(Entry(log.len() - 1));
            }
        });
        self
    }
}

impl Drop for Entry {
    #[inline(never)]
    fn drop(&mut self) {
        let address = stack_address!();
        let _ = LOG.try_with(|log| {
            if let Ok(Some(log)) = log.try_borrow_mut().as_deref_mut() {
                log.get_mut(self.0).into_iter().for_each(|logged| logged.dropped_at = address);
            }
        });
    }
}
