//! What a failed attempt has shown about a type, for the next attempt.
//!
//! Serde shows a named field's type only once the field is offered, and an offer cannot be taken
//! back. So a field without fields of its own that was left out first comes back as missing.

use super::path::{Owner, Position};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Finding<'de> {
    /// This field has no default, so offer it even if the text leaves it out.
    Required { of: Identity<'de>, field: &'static str },
    /// Nor has the unnamed field at this index, so it is empty if the text leaves it out.
    RequiredAt(Owner, usize),
    /// The field's value here has failed and no placeholder suits it, so leave it out.
    SkipField(Position),
}

/// A struct or a variant. Types in one function may share a name, but then differ in their fields.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Identity<'de> {
    pub owner: Owner,
    pub fields: &'static [&'static str],
    /// An adjacently tagged enum is one struct to serde, whatever its tag. This is it, as typed.
    pub tag: Option<&'de str>,
}

#[derive(Default)]
pub struct RetryState<'de> {
    findings: Vec<Finding<'de>>,
    /// A field, as a debug build would ask the list with two calls.
    pub has_findings: bool,
    /// Whether another attempt would go differently.
    pub needs_retry: bool,
}

impl<'de> RetryState<'de> {
    #[inline(always)]
    pub(crate) fn take_request(&mut self) -> bool {
        let needs_retry = self.needs_retry;
        self.needs_retry = false;
        needs_retry
    }

    pub(crate) fn knows(&self, finding: Finding<'de>) -> bool {
        self.findings.contains(&finding)
    }

    pub(crate) fn add(&mut self, finding: Finding<'de>) {
        if !self.knows(finding) {
            self.findings.push(finding);
            (self.has_findings, self.needs_retry) = (true, true);
        }
    }

    /// Asks for another attempt, since something is now known that this one did not know.
    pub(crate) fn request(&mut self) {
        self.needs_retry = true;
    }

    pub(crate) fn required_by(
        &self,
        identity: Identity<'de>,
    ) -> impl Iterator<Item = &'static str> {
        self.findings.iter().filter_map(move |finding| match *finding {
            Finding::Required { of, field } if of == identity => Some(field),
            _ => None,
        })
    }
}
