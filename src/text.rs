//! `assert_text!`: compares any text with lines that may hold wildcards.
//!
//! To pass needs only [`search`]. For a failure, [`align`] finds the lines that each expected line is
//! about, which [`report`] shows and [`update`] writes.

// As in `pattern`, all is generic or `#[inline]`, so that only those who use it compile it.

mod align;
mod line;
mod macros;
mod report;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod typed;
mod update;
mod wildcards;
mod words;

use std::fmt::{Display, Write};

use self::align::Alignment;
use self::typed::Typed;
use self::update::Update;
use crate::assertion::{Expectation, Expected, Failure};
use crate::diff;
use crate::edit::{Callee, MacroCall};

/// The text of an assertion.
pub struct Displayed<'a, T: ?Sized>(pub &'a T);

impl<T: Display + ?Sized> Displayed<'_, T> {
    /// Succeeds if the text matches, or its expectation has been rewritten.
    #[track_caller]
    pub fn assert_matches(
        &self,
        expected: Expected,
        call: &'static MacroCall,
    ) -> Result<(), Failure> {
        let mut actual = String::new();
        let failed = |_| Failure("the value's `Display` has returned an error".to_owned());
        write!(actual, "{}", self.0).map_err(failed)?;
        check(&actual, &Expectation::open(expected, Callee::Macro(call))?)
    }
}

#[inline]
fn check(actual: &str, expectation: &Expectation) -> Result<(), Failure> {
    let text = expectation.text();
    let typed = if expectation.path.is_none() { Typed::inline(text) } else { Typed::in_file(text) };
    if expectation.text.is_some() && typed.matches(actual) {
        return expectation.keep();
    }
    let alignment = Alignment::of_lines(&typed, actual);
    let moved = typed.with_quote_moved().map(|it| (Alignment::of_lines(&it, actual), it));
    let moved = moved.as_ref().filter(|it| it.0.score() > alignment.score());
    let (best, meant) = moved.map_or((&alignment, &typed), |it| (&it.0, &it.1));
    let changes =
        || if typed.is_hole() { String::new() } else { report::rows(best, &best.changes(), 0) };
    let updated = expectation.update("expectation", false, &changes, &|literal| {
        let update = Update::new(meant, actual, best);
        literal.map_or_else(|| update.of_file(), |literal| update.of_literal(literal))
    });
    updated.map_err(|advice| {
        let headline = expectation.headline("the text", "expectation");
        let message = format!("{headline}\n{}{advice}", report::of(meant, actual, &alignment));
        // An unchanged line may start with a `-` of its own.
        Failure(diff::for_terminal(&message, |line| line.strip_prefix("  ").unwrap_or_default()))
    })
}
