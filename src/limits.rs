//! How deep and how large a text may get.

use crate::error::{Error, Kind};

/// Bounds that turn a runaway text, type or hook into a quick error.
///
/// The defaults are safe in a debug build on a 2 MiB thread, which is how tests run. Pass other
/// limits to [`Deserializer::with_limits`](crate::Deserializer::with_limits),
/// [`Style::with_limits`](crate::Style::with_limits) or `Syntax::with_limits`.
///
/// ```
/// use lowertest::{Deserializer, Limits, Value};
///
/// let mut shallow = Deserializer::from_str("[[[1]]]").with_limits(Limits::new().depth(2));
/// assert!(shallow.read::<Value>().is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) depth: usize,
    stack: usize,
    expansion: Option<usize>,
}

impl Limits {
    /// The default limits.
    pub const fn new() -> Self {
        Limits { depth: 256, stack: 1536 * 1024, expansion: None }
    }

    /// Allows this many levels of brackets, and this many types or hooks round one token.
    /// The default is 256.
    #[must_use]
    pub const fn depth(mut self, levels: usize) -> Self {
        self.depth = levels;
        self
    }

    /// Allows one read or write this much stack. The default is 1.5 MiB; raise it only on a thread
    /// that has the room.
    #[must_use]
    pub const fn stack(mut self, bytes: usize) -> Self {
        self.stack = bytes;
        self
    }

    /// Allows the exemplars of one text to stand for this much text in all. The default is 16 MiB,
    /// or 100 times the text if that is more.
    #[must_use]
    pub const fn expansion(mut self, bytes: usize) -> Self {
        self.expansion = Some(bytes);
        self
    }

    pub(crate) fn expansion_for(&self, text: &str) -> usize {
        self.expansion.unwrap_or(text.len().saturating_mul(100).max(16 << 20))
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits::new()
    }
}

/// The limits of one read or write. Levels alone do not bound the stack: one frame of a wide enum's
/// visitor can take 100 KiB.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub(crate) limits: Limits,
    /// The stack grows downwards on every target that Rust has.
    lowest_address: usize,
}

impl Guard {
    #[inline]
    pub(crate) fn new(limits: Limits) -> Self {
        Guard { limits, lowest_address: stack_address!().saturating_sub(limits.stack) }
    }

    /// Whether there is room for one more level below `depth`.
    #[inline(always)]
    pub(crate) fn allows(&self, depth: usize) -> bool {
        depth < self.limits.depth && stack_address!() > self.lowest_address
    }

    /// For the copy of a hooked value, which may have more levels than its text.
    pub(crate) fn for_copy(&self) -> Self {
        Guard { limits: self.limits.depth(usize::MAX), ..*self }
    }

    /// Says which limit stands in the way of one more level below `depth`.
    #[cold]
    pub(crate) fn refusal(&self, depth: usize) -> Error {
        let Limits { depth: levels, stack, .. } = self.limits;
        let message = if depth >= levels {
            format!("nested deeper than the depth limit of {levels}; raise it with `Limits::depth`")
        } else {
            format!(
                "nested too deep for the stack limit of {} KiB, before the depth limit; \
                 raise it with `Limits::stack` on a larger thread",
                stack / 1024
            )
        };
        Error::new(Kind::Limit, message)
    }

    /// The depth one level further down, if there is room for it.
    pub(crate) fn descend(&self, depth: usize) -> Result<usize, Error> {
        if self.allows(depth) { Ok(depth + 1) } else { Err(self.refusal(depth)) }
    }
}
