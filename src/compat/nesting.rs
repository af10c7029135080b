//! Bounds the calls that overrides make from inside one another.

use std::cell::Cell;

use crate::error::{Error, Kind, Result};
use crate::limits::{Guard, Limits};

thread_local! {
    /// The guard of the outermost running call, and how many are running. The entry points have no
    /// argument that could carry them.
    static RUNNING: Cell<Option<(Guard, usize)>> = const { Cell::new(None) };
}

/// A running call of an entry point. It ends when dropped, so a panicking override ends it too.
pub(super) struct Call {
    /// Counts the stack of the calls round this one as well.
    pub guard: Guard,
    outer: Option<(Guard, usize)>,
}

impl Call {
    pub fn enter() -> Result<Self> {
        let outer = RUNNING.get();
        let (guard, running) = outer.unwrap_or_else(|| (Guard::new(Limits::new()), 0));
        if !guard.allows(running) {
            let message = format!(
                "overrides are nested past the depth limit of {} or the stack limit; \
                 does one call itself for ever?",
                guard.limits.depth
            );
            return Err(Error::new(Kind::Limit, message));
        }
        RUNNING.set(Some((guard, running + 1)));
        Ok(Call { guard, outer })
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        RUNNING.set(self.outer);
    }
}
