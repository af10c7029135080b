//! Gets a `&mut Syntax` from whatever follows `in` in a macro. Both traits have the same method, and
//! the compiler takes the first that fits.

use super::Syntax;

/// For a syntax without a state, whose variable need not be `mut`.
pub trait Shared {
    /// A copy.
    fn lowertest_lent(&self) -> Box<Syntax>;
}

/// For any other.
pub trait Lent {
    /// Itself.
    fn lowertest_lent(&mut self) -> &mut Self;
}

impl Shared for Syntax {
    #[inline]
    fn lowertest_lent(&self) -> Box<Syntax> {
        let (read_hooks, write_hooks) = (self.read_hooks.clone(), self.write_hooks.clone());
        let (settings, included) = (self.settings.clone(), self.included.clone());
        Box::new(Syntax { read_hooks, write_hooks, settings, included, state: ().into(), ..*self })
    }
}

impl<S> Lent for Syntax<S> {
    fn lowertest_lent(&mut self) -> &mut Self {
        self
    }
}
