//! Writes a mended pattern into the Rust source that it came from.

use std::collections::BTreeSet;
use std::panic::Location;
use std::sync::{Mutex, PoisonError};

use super::change::{Change, laid_out};
pub(crate) use crate::edit::may_rewrite as is_on;
use crate::edit::{self, Callee, Literal, Passed, REWRITE, Verdict};
use crate::error::{Error, Result};

/// rustfmt's.
pub(crate) const SOURCE_WIDTH: usize = 100;

/// For a failure that other text would mend. `literal` is that text, if it came from Rust source.
#[inline]
pub(crate) fn advice(what: &str, literal: Option<(Passed, &str)>) -> String {
    match literal.and_then(|(passed, text)| passed.lasting_refusal(text)) {
        Some(reason) => format!("To update {what}, edit by hand: {reason}."),
        None => edit::obstacle()
            .unwrap_or_else(|| format!("To update {what}, run the test with {REWRITE}=1.")),
    }
}

#[inline]
pub(crate) fn announcement(what: &str, differences: &[String]) -> String {
    let lines = differences.iter().flat_map(|difference| difference.lines());
    lines.fold(format!("lowertest: rewrote {what}"), |all, line| {
        all + "\n  " + &edit::escape_invisible(line)
    })
}

/// Whether the verdict has changed the text.
#[inline]
pub(crate) fn outcome(verdict: Verdict) -> Result<bool> {
    match verdict {
        Verdict::AlreadySo => Ok(false),
        Verdict::Rewritten => Ok(true),
        Verdict::Disputed => Err(Error::data(
            "the expectation ran twice with different results, so it stays as it was",
        )),
        Verdict::Stale => Err(Error::data("the file has changed since it was read")),
    }
}

/// Makes `changes` to the literal for `pattern`. Gives `false` if they were made before.
#[inline]
pub(super) fn literal(passed: Passed, pattern: &str, changes: &[Change]) -> Result<bool> {
    outcome(settle(passed, pattern, changes)?)
}

/// Notes that the pattern has matched, so that no other run of the same assertion changes it.
#[inline]
pub(super) fn keep_literal(passed: Passed, pattern: &str) -> Result<()> {
    /// Spares an assertion in a loop the files. One call of a helper may make several assertions.
    static KEPT: Mutex<BTreeSet<(&Location, u32, String)>> = Mutex::new(BTreeSet::new());
    let line = if let Callee::Macro(call) = passed.callee { call.line } else { 0 };
    let is_new = || {
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        kept.insert((passed.caller, line, pattern.to_owned()))
    };
    if !is_on() || !is_new() {
        return Ok(());
    }
    // A pattern that is not found cannot be rewritten either.
    settle(passed, pattern, &[]).map_or(Ok(()), |verdict| outcome(verdict).map(drop))
}

#[inline]
fn settle(passed: Passed, pattern: &str, changes: &[Change]) -> Result<Verdict> {
    passed.edit(pattern, |literal, journal| {
        let wanted = edited(literal, changes).ok_or_else(|| Error::data("its changes overlap"))?;
        Ok(journal.settle(literal.span.clone(), literal.source(), &wanted))
    })
}

/// A pattern that outgrows its one line moves on to lines of its own.
#[inline]
fn edited(literal: &Literal, changes: &[Change]) -> Option<String> {
    const CLOSERS: usize = r##""#);"##.len();
    let (text, (column, indent)) = (&literal.text, literal.margin());
    let in_place = laid_out(text, changes, column, SOURCE_WIDTH - CLOSERS);
    if literal.source().contains('\n') || !in_place.iter().any(|(_, new)| new.contains('\n')) {
        return literal.edited(&in_place);
    }
    let mut moved = vec![(0..0, format!("\n{indent}    "))];
    moved.extend(laid_out(text, changes, indent.len() + 4, SOURCE_WIDTH));
    moved.push((text.len()..text.len(), format!("\n{indent}")));
    literal.edited(&moved)
}
