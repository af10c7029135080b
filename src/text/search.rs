//! Decides whether the lines of a text match those of an expectation.

use super::line::Line;

/// As within a line, both ends are fixed, and each block between two `...` takes its first place.
#[inline]
pub(super) fn matches(expected: &[Line], actual: &[&str]) -> bool {
    let mut blocks = expected.split(Line::is_run);
    let first = blocks.next().unwrap_or_default();
    let Some(last) = blocks.next_back() else {
        return first.len() == actual.len() && misfit(first, actual).is_none();
    };
    let Some(spare) = actual.len().checked_sub(first.len() + last.len()) else { return false };
    let (inner, end) = actual[first.len()..].split_at(spare);
    misfit(first, actual).or(misfit(last, end)).is_none() && blocks.try_fold(inner, after).is_some()
}

/// The first line of `block` that does not fit the start of `actual`.
#[inline]
fn misfit(block: &[Line], actual: &[&str]) -> Option<usize> {
    block.iter().zip(actual).position(|(line, text)| !line.fits(text))
}

/// What follows the first place of `block`. Each place is first tried with the two lines that spoilt
/// the last one, so that a text of many equal lines does not take quadratic time.
#[inline]
fn after<'a, 't>(actual: &'a [&'t str], block: &[Line]) -> Option<&'a [&'t str]> {
    let (mut in_block, mut in_actual) = (0, 0_usize);
    for start in 0..=actual.len().checked_sub(block.len())? {
        let fails = |at: usize| block.get(at).is_some_and(|line| !line.fits(actual[start + at]));
        if fails(in_block) || in_actual.checked_sub(start).is_some_and(fails) {
            continue;
        }
        match misfit(block, &actual[start..]) {
            Some(at) => (in_block, in_actual) = (at, start + at),
            None => return Some(&actual[start + block.len()..]),
        }
    }
    None
}
