//! Keeps the texts that overrides return for as long as visitors may borrow from them.

use std::cell::OnceCell;

/// A link of a chain that grows through a shared reference.
#[derive(Default)]
pub(super) struct Texts {
    pub text: String,
    next: OnceCell<Box<Texts>>,
}

impl Texts {
    /// Adds a link after this one, which has to be the last.
    pub fn push(&self, text: String) -> &Texts {
        self.next.get_or_init(|| Box::new(Texts { text, next: OnceCell::new() }))
    }
}

/// The derived drop would recurse once for each link.
impl Drop for Texts {
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut link) = next {
            next = link.next.take();
        }
    }
}
