//! Writes a mended pattern into the Rust source that it came from.

use std::collections::BTreeSet;
use std::panic::Location;
use std::sync::{Mutex, PoisonError};

use super::change::{Change, laid_out};
pub(crate) use crate::edit::may_rewrite as is_on;
use crate::edit::{self, Journal, Literal, Loaded, REWRITE, Verdict};
use crate::error::{Error, Result};

/// rustfmt's.
pub(crate) const SOURCE_WIDTH: usize = 100;

/// For a failure that a rewrite would mend.
#[inline]
pub(crate) fn advice(what: &str) -> String {
    if edit::is_requested() {
        format!("{REWRITE} changes nothing while CI is set.")
    } else {
        format!("To update {what}, run the test with {REWRITE}=1.")
    }
}

#[inline]
pub(crate) fn announcement(what: &str, differences: &[String]) -> String {
    let lines = differences.iter().flat_map(|difference| difference.lines());
    lines.fold(format!("lowertest: rewrote {what}"), |all, line| all + "\n  " + line)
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

/// Makes `changes` to the literal for `pattern` in `call`. Gives `false` if they were made before.
#[inline]
pub(super) fn literal(call: &Location, pattern: &str, changes: &[Change]) -> Result<bool> {
    outcome(settle(call, pattern, changes)?)
}

/// Notes that the pattern has matched, so that no other run of the same assertion changes it.
#[inline]
pub(super) fn keep_literal(call: &'static Location<'static>, pattern: &str) -> Result<()> {
    /// Spares an assertion in a loop the files.
    static KEPT: Mutex<BTreeSet<(&Location, String)>> = Mutex::new(BTreeSet::new());
    let is_new =
        || KEPT.lock().unwrap_or_else(PoisonError::into_inner).insert((call, pattern.to_owned()));
    if !is_on() || !is_new() {
        return Ok(());
    }
    // A pattern that is not found cannot be rewritten either.
    settle(call, pattern, &[]).map_or(Ok(()), |verdict| outcome(verdict).map(drop))
}

#[inline]
fn settle(call: &Location, pattern: &str, changes: &[Change]) -> Result<Verdict> {
    let mut journal = Journal::open(&edit::source_file(call)?, Loaded::WhenCompiled)?;
    let literal = edit::argument(&journal, call, pattern)?;
    let wanted = edited(&literal, changes).ok_or_else(|| Error::data("its changes overlap"))?;
    let (span, seen) = (literal.span.clone(), literal.source().to_owned());
    let verdict = journal.settle(span, &seen, &wanted);
    journal.commit().map(|()| verdict)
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
