//! Decides whether the lines of a text match those of an expectation.

use super::line::Line;

/// As within a line, both ends are fixed, and each block between two `...` takes its first place.
#[inline]
pub(super) fn matches<'t>(mut expected: impl Iterator<Item = Line<'t>>, actual: &str) -> bool {
    let mut actual = actual.split('\n');
    loop {
        match expected.next() {
            None => return actual.next().is_none(),
            Some(Line::Run) => break,
            Some(line) if actual.next().is_some_and(|text| line.fits(text)) => {}
            Some(_) => return false,
        }
    }
    let (mut rest, mut block) = (&Vec::from_iter(actual)[..], Vec::new());
    for line in expected {
        if line.is_run() {
            let Some(later) = after(rest, &block) else { return false };
            rest = later;
            block.clear();
        } else {
            block.push(line);
        }
    }
    rest.len().checked_sub(block.len()).is_some_and(|end| misfit(&block, &rest[end..]).is_none())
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
