//! What a failed attempt has taught about a type, for the next attempt.
//!
//! Serde shows a named field's type only once the field is offered, and an offer cannot be taken
//! back. So a field without fields of its own that was left out first comes back as missing.

use crate::de::cursor::Position;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Finding {
    /// This field has no default, so offer it even if the text leaves it out.
    Required { owner: Identity, field: &'static str },
    /// The field's value here has failed and nothing can stand in for it, so leave it out.
    Hopeless(Position),
}

/// A struct or a variant. Types in one function may share a name, but then differ in their fields.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Identity {
    pub type_name: &'static str,
    pub variant: Option<&'static str>,
    pub fields: &'static [&'static str],
}

#[derive(Default)]
pub struct RetryState {
    all: Vec<Finding>,
    has_news: bool,
}

impl RetryState {
    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.all.len()
    }

    /// Whether another attempt would go differently.
    pub(crate) fn has_news(&self) -> bool {
        self.has_news
    }

    #[inline(always)]
    pub(crate) fn take_news(&mut self) -> bool {
        let has_news = self.has_news;
        self.has_news = false;
        has_news
    }

    pub(crate) fn knows(&self, lesson: Finding) -> bool {
        self.all.contains(&lesson)
    }

    pub(crate) fn learn(&mut self, lesson: Finding) {
        if !self.knows(lesson) {
            self.all.push(lesson);
            self.has_news = true;
        }
    }

    /// Asks for another attempt by a struct that began before anything was known.
    pub(crate) fn remind(&mut self) {
        self.has_news = true;
    }

    pub(crate) fn required_by(&self, identity: Identity) -> impl Iterator<Item = &'static str> {
        self.all.iter().filter_map(move |lesson| match *lesson {
            Finding::Required { owner, field } if owner == identity => Some(field),
            _ => None,
        })
    }
}
