//! Tells which errors are those of one variant of an untagged enum.
//!
//! Serde tries the variants in turn. Each ends in one error, and then the enum makes its own. That of
//! a variant may be an inner enum's own, which comes after those of the inner variants.

use crate::probe::Refusal;
use crate::serde_internals::untagged_name;

/// Of an enum that is met in another variant before it is learnt.
const MOST_VARIANTS: usize = 16;

/// For each enum, its errors for poison.
#[derive(Default)]
pub(super) struct Untagged(Vec<Vec<Refusal>>);

impl Untagged {
    pub fn add(&mut self, errors: &[Refusal]) {
        if self.0.iter().all(|known| known.last() != errors.last()) {
            self.0.push(errors.to_vec());
        }
    }

    /// `all` are the errors of the enum for poison, of which the variant makes the one at `index`.
    pub fn of_variant<'l>(
        &self,
        log: &'l [Refusal],
        index: usize,
        all: &[Refusal],
    ) -> &'l [Refusal] {
        let Some((_, tried)) = log.split_last().filter(|it| Some(it.0) == all.last()) else {
            return self.after(log, index, all);
        };
        let later = all.len() - index - 2;
        let exact = (1..=MOST_VARIANTS).find_map(|guess| {
            let through = self.before(tried, later, all, guess)?;
            let before = self.before(through, 1, all, guess)?;
            self.before(before, index, all, guess)?.is_empty().then(|| &through[before.len()..])
        });
        // An inner enum that has found a variant leaves the errors of those before it.
        exact.unwrap_or_else(|| {
            self.after(self.before(tried, later, all, 0).unwrap_or(&[]), index, all)
        })
    }

    /// `log` without the errors of its last `count` variants. An unknown enum has `guess` variants.
    fn before<'l>(
        &self,
        log: &'l [Refusal],
        count: usize,
        all: &[Refusal],
        guess: usize,
    ) -> Option<&'l [Refusal]> {
        (0..count).try_fold(log, |log, _| {
            let (last, rest) = log.split_last()?;
            match (self.0.iter().find(|known| known.last() == Some(last)), last) {
                // It is itself a variant, so its variants are among `all`.
                _ if all[..all.len().saturating_sub(1)].contains(last) => Some(rest),
                (Some(known), _) => self.before(rest, known.len() - 1, known, guess),
                (_, Refusal::Other(it)) if untagged_name(it).is_some() => {
                    self.before(rest, guess, &[], guess)
                }
                _ => Some(rest),
            }
        })
    }

    /// `log` without the errors of its first `count` variants.
    fn after<'l>(&self, log: &'l [Refusal], count: usize, all: &[Refusal]) -> &'l [Refusal] {
        (0..count).fold(log, |log, _| {
            let is_one = |&length: &usize| self.before(&log[..length], 1, all, 0) == Some(&[]);
            &log[(1..=log.len()).rfind(is_one).unwrap_or(log.len().min(1))..]
        })
    }
}
