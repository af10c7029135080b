//! Looks at eight bytes at once, in a `u64`.

pub(crate) const ONES: u64 = u64::MAX / 255;
pub(crate) const HIGH_BITS: u64 = ONES << 7;

/// The eight bytes at `at`, the first in the lowest place, and zeros past the end.
#[inline(always)]
pub(crate) fn eight_bytes(bytes: &[u8], at: usize) -> u64 {
    match bytes[at..].first_chunk() {
        Some(&eight) => u64::from_le_bytes(eight),
        None => last_bytes(bytes, at),
    }
}

/// The same without a call, which would cost a short cut its registers. So a text of fewer than
/// eight bytes gives zeros.
#[inline(always)]
pub(super) fn glance(bytes: &[u8], at: usize) -> u64 {
    if let Some(&eight) = bytes[at..].first_chunk() {
        return u64::from_le_bytes(eight);
    }
    match bytes.last_chunk() {
        Some(last) if at < bytes.len() => u64::from_le_bytes(*last) >> (8 * (at + 8 - bytes.len())),
        _ => 0,
    }
}

#[inline(never)]
fn last_bytes(bytes: &[u8], at: usize) -> u64 {
    match bytes.len() {
        8.. => glance(bytes, at),
        _ => bytes[at..].iter().rfold(0, |word, &byte| word << 8 | byte as u64),
    }
}

/// Sets the high bit of the first quote, backslash or control character.
#[inline(always)]
pub(crate) fn text_stops(eight: u64) -> u64 {
    // Flipping one bit makes `"` the next character after the controls.
    let quotes = (eight ^ const { ONES * 2 }).wrapping_sub(const { ONES * 0x21 });
    let backslashes = (eight ^ const { ONES * b'\\' as u64 }).wrapping_sub(ONES);
    (quotes | backslashes) & !eight & HIGH_BITS
}
