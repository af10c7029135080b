//! Short cuts for the token that a type asks for. Each one either gives what logos and the full
//! decoders would give, or declines with `None`.
//!
//! Tests run in debug builds, where every iterator step is a call. Hence the plain loops.

use super::swar::{HIGH_BITS, ONES, eight_bytes, glance, text_stops};
use super::{Token, TokenKind, quoted};

/// What a byte means outside quoted text.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    /// Part of an atom, which it turns into an exemplar's name if it stands first.
    Dollar,
    Atom,
    Quote,
    /// A bracket or the colon.
    Delimiter,
    Blank,
    /// A slash, or part of a character beyond ASCII. Only logos can tell.
    Unsure,
}

pub(crate) static CLASS: [Class; 256] = {
    let mut table = [Class::Unsure; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = match byte {
            b' ' | b'\t'..=b'\r' | b',' => Class::Blank,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b':' => Class::Delimiter,
            b'"' | b'\'' => Class::Quote,
            b'$' => Class::Dollar,
            b'/' => Class::Unsure,
            _ => Class::Atom,
        };
        byte += 1;
    }
    table
};

/// Whether each byte is of one of these classes.
macro_rules! table {
    ($classes:pat) => {{
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 256 {
            table[byte] = matches!(CLASS[byte], $classes);
            byte += 1;
        }
        table
    }};
}

/// The bytes that surely start a token, and no exemplar's name.
pub(crate) static STARTS_TOKEN: [bool; 256] = table!(Class::Atom | Class::Quote | Class::Delimiter);
static ENDS_TOKEN: [bool; 256] = table!(Class::Blank | Class::Delimiter);

/// Skips the blanks that are one byte long.
#[inline(always)]
pub(crate) fn skip_blanks(bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() && matches!(CLASS[bytes[at] as usize], Class::Blank) {
        at += 1;
    }
    at
}

/// As [`skip_blanks`], but quicker where there are many.
#[inline(always)]
pub(crate) fn skip_indentation(bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() && matches!(CLASS[bytes[at] as usize], Class::Blank) {
        let others = eight_bytes(bytes, at + 1) ^ const { ONES * b' ' as u64 };
        at += 1 + others.trailing_zeros() as usize / 8;
    }
    at
}

/// Whether a token that reaches up to `at` surely ends there.
#[inline(always)]
pub(crate) fn ends_token(bytes: &[u8], at: usize) -> bool {
    at >= bytes.len() || ENDS_TOKEN[bytes[at] as usize]
}

/// The end of the atom at `start`.
#[inline(always)]
pub(crate) fn atom(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start;
    while at < bytes.len() && matches!(CLASS[bytes[at] as usize], Class::Atom | Class::Dollar) {
        at += 1;
    }
    if at > start && ends_token(bytes, at) { Some(at) } else { None }
}

/// [`atom`], but quicker where it starts with letters and `_`.
#[inline(always)]
pub(crate) fn word(bytes: &[u8], start: usize) -> Option<usize> {
    let at = letters(bytes, start);
    if at > start && ends_token(bytes, at) { Some(at) } else { atom(bytes, start) }
}

/// The end of the letters and `_` at `start`, if a colon and a blank follow them.
#[inline(always)]
pub(crate) fn label(bytes: &[u8], start: usize) -> Option<usize> {
    let end = letters(bytes, start);
    if let [b':', b' ', ..] = bytes[end..] { Some(end) } else { None }
}

/// May stop early near the end of the text.
#[inline(always)]
fn letters(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&eight) = bytes[at..].first_chunk() {
        let eight = u64::from_le_bytes(eight);
        let lower = eight | const { ONES * 0x20 };
        let from_a = lower.wrapping_add(const { ONES * (0x80 - b'a' as u64) });
        let past_z = lower.wrapping_add(const { ONES * (0x7F - b'z' as u64) });
        // Of what lies past `z`, only `_` and DEL then have the bit for four.
        let others = (!from_a | past_z & !(past_z << 5) | eight) & HIGH_BITS;
        at += others.trailing_zeros() as usize / 8;
        if others != 0 {
            break;
        }
    }
    at
}

/// `a == b`, without a call for the usual names.
#[inline(always)]
pub(crate) fn is_same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn at_both_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            2..4 => at_both_ends::<2>(a, b),
            4..8 => at_both_ends::<4>(a, b),
            8..=16 => at_both_ends::<8>(a, b),
            _ => a == b,
        }
}

/// Whether any label can be there. A debug build is quicker with std's search, which comes optimised.
#[inline]
pub(crate) fn has_colon(bytes: &[u8]) -> bool {
    if cfg!(debug_assertions) { bytes.contains(&b':') } else { has_colon_in_blocks(bytes) }
}

/// The optimiser makes a few vector instructions of each block.
#[inline]
pub(super) fn has_colon_in_blocks(bytes: &[u8]) -> bool {
    let has = |block: &[u8; 32]| block.iter().fold(false, |has, &byte| has | (byte == b':'));
    let Some(last) = bytes.last_chunk() else {
        let Some(last) = bytes.len().checked_sub(8) else { return bytes.contains(&b':') };
        let colons =
            |at: usize| zeros(eight_bytes(bytes, at.min(last)) ^ const { ONES * b':' as u64 });
        return colons(0) | colons(8) | colons(16) | colons(24) != 0;
    };
    bytes.chunks_exact(32).filter_map(<[u8]>::first_chunk).any(has) || has(last)
}

/// Sets the high bit of the first zero byte.
#[inline(always)]
fn zeros(eight: u64) -> u64 {
    eight.wrapping_sub(ONES) & !eight & HIGH_BITS
}

/// The end of the text that the `"` at `start` opens, if its body holds no escape and no control.
#[inline(always)]
pub(crate) fn plain_quoted(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    let stop = loop {
        match text_stops(eight_bytes(bytes, at)) {
            0 => at += 8,
            stops => break at + stops.trailing_zeros() as usize / 8,
        }
    };
    if stop < bytes.len() && bytes[stop] == b'"' && ends_token(bytes, stop + 1) {
        Some(stop + 1)
    } else {
        None
    }
}

const ZEROS: u64 = ONES * b'0' as u64;

/// Up to 32 bytes, padded with zeros.
pub(crate) type Packed = [u64; 4];

/// Sets the high bit of the first byte at which a word would most likely end.
#[inline(always)]
fn word_stops(eight: u64) -> u64 {
    let below_digits = eight.wrapping_sub(ZEROS);
    let closers = (eight | const { ONES * 0x20 }) ^ const { ONES * b'}' as u64 };
    (below_digits | closers.wrapping_sub(ONES)) & !eight & HIGH_BITS
}

/// The bytes from `start` up to where a word there would most likely end, and that end. They are a
/// token only if they equal a word, and if [`ends_token`] holds.
#[inline(always)]
pub(crate) fn pack_word(bytes: &[u8], start: usize) -> (Packed, usize) {
    match bytes[start..].first_chunk() {
        Some(window) => pack(window, start),
        None => pack_last_word(bytes, start),
    }
}

#[inline(never)]
fn pack_last_word(bytes: &[u8], start: usize) -> (Packed, usize) {
    let mut window = [0; 32];
    window[..bytes.len() - start].copy_from_slice(&bytes[start..]);
    pack(&window, start)
}

/// In an optimised build no branch depends on the length, which is hard to predict.
#[inline(always)]
fn pack(window: &[u8; 32], mut end: usize) -> (Packed, usize) {
    let (mut packed, mut part, mut is_open) = ([0; 4], 0, u64::MAX);
    while part < 4 && (is_open != 0 || !cfg!(debug_assertions)) {
        let eight = eight_bytes(window, 8 * part);
        let stops = word_stops(eight);
        let mask = ((stops & stops.wrapping_neg()) >> 7).wrapping_sub(1) & is_open;
        packed[part] = eight & mask;
        end += (stops.trailing_zeros() as usize / 8) & is_open as usize;
        (part, is_open) = (part + 1, (mask as i64 >> 63) as u64);
    }
    (packed, end)
}

/// The first two parts of [`pack_word`] and their end, in a text of eight bytes or more.
#[inline(always)]
pub(crate) fn pack_short_word(bytes: &[u8], start: usize) -> (u64, u64, usize) {
    let first = glance(bytes, start);
    let stops = word_stops(first);
    if stops != 0 {
        return (before(stops, first), 0, start + stops.trailing_zeros() as usize / 8);
    }
    let second = glance(bytes, start + 8);
    let stops = word_stops(second);
    (
        first,
        if stops == 0 { second } else { before(stops, second) },
        start + 8 + stops.trailing_zeros() as usize / 8,
    )
}

#[inline(always)]
fn before(stops: u64, eight: u64) -> u64 {
    eight & ((stops ^ (stops - 1)) >> 8)
}

/// The value of the digits that `eight` starts with, and how many those are.
#[inline(always)]
fn leading_digits(eight: u64) -> (u64, usize) {
    let eight = eight ^ ZEROS;
    let above_nine = (eight.wrapping_add(const { ONES * (0x80 - 10) }) | eight) & HIGH_BITS;
    let count = above_nine.trailing_zeros() as usize / 8;
    if count == 0 {
        return (0, 0);
    }
    // Each step joins every two neighbouring lanes.
    let ones = eight << (64 - 8 * count);
    let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count)
}

const SCALES: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// Adds the digits at `at` to `value`, eight at a time. Gives the sum, which may have wrapped, and
/// their end.
#[inline(always)]
fn digits(bytes: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    loop {
        let (number, count) = leading_digits(eight_bytes(bytes, at));
        (value, at) = (value.wrapping_mul(SCALES[count]).wrapping_add(number), at + count);
        if count < 8 {
            return (value, at);
        }
    }
}

/// [`unsigned`] for fewer than eight digits.
#[inline(always)]
pub(crate) fn short_unsigned(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let (value, count) = leading_digits(glance(bytes, start));
    let end = start + count;
    if count != 0 && count != 8 && ends_token(bytes, end) { Some((value, end)) } else { None }
}

/// As many decimal digits as always fit a `u64`.
const SAFE_DIGITS: usize = 19;

/// The value and the end of the decimal digits at `start`, if they end the atom.
#[inline(always)]
pub(crate) fn unsigned(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    if start < bytes.len() && bytes[start].is_ascii_digit() && ends_token(bytes, start + 1) {
        return Some(((bytes[start] - b'0') as u64, start + 1));
    }
    let (value, end) = digits(bytes, start, 0);
    if end > start && end - start <= SAFE_DIGITS && ends_token(bytes, end) {
        Some((value, end))
    } else {
        None
    }
}

/// The value and the end of the finite float at `start`.
#[inline(always)]
pub(crate) fn float(text: &str, start: usize) -> Option<(f64, usize)> {
    match short_float(text.as_bytes(), start) {
        None => long_float(text, start),
        found => found,
    }
}

/// `wide` as the `f32` that its digits mean. Rounding twice is off only from the middle of two.
#[inline(always)]
pub(crate) fn narrow(wide: f64) -> Option<f32> {
    const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS;
    let is_middle = wide.to_bits() % (1 << DROPPED_BITS) == 1 << (DROPPED_BITS - 1);
    Some(wide as f32)
        .filter(|narrow| !is_middle && narrow.abs() > f32::MIN_POSITIVE && narrow.is_finite())
}

/// For fewer than eight digits on each side of a point.
#[inline(always)]
fn short_float(bytes: &[u8], start: usize) -> Option<(f64, usize)> {
    let window: &[u8; 24] = bytes[start..].first_chunk()?;

    let first = (window[0] == b'-') as usize;
    let (whole, count @ 1..8) = leading_digits(eight_bytes(window, first)) else { return None };
    let point = first + count;
    let (fraction, decimals @ 1..8) = leading_digits(eight_bytes(window, point + 1)) else {
        return None;
    };
    let end = point + 1 + decimals;
    if window[point] != b'.' || !ends_token(window, end) {
        return None;
    }
    // Both operands are exact, so the division is the only rounding.
    let size = (whole * SCALES[decimals] + fraction) as i64 as f64 / POWERS_OF_TEN[decimals];
    Some((f64::from_bits(size.to_bits() | (first as u64) << 63), start + end))
}

#[inline(never)]
fn long_float(text: &str, start: usize) -> Option<(f64, usize)> {
    let bytes = text.as_bytes();
    let is_negative = start < bytes.len() && bytes[start] == b'-';
    let first = start + is_negative as usize;
    let (whole, point) = digits(bytes, first, 0);
    if point == first {
        return None;
    }
    let has_point = point < bytes.len() && bytes[point] == b'.';
    let (mantissa, end) = if has_point { digits(bytes, point + 1, whole) } else { (whole, point) };
    let decimals = end - point - has_point as usize;

    if point - first + decimals <= SAFE_DIGITS && mantissa < 1 << 53 && ends_token(bytes, end) {
        let value = mantissa as f64 / POWERS_OF_TEN[decimals];
        return Some((if is_negative { -value } else { value }, end));
    }
    let end = if ends_token(bytes, end) { end } else { atom(bytes, end)? };
    match text[start..end].parse::<f64>() {
        Ok(value) if value.is_finite() => Some((value, end)),
        _ => None,
    }
}

static POWERS_OF_TEN: [f64; SAFE_DIGITS] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

/// The first token at or after `at`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn token(bytes: &[u8], at: usize) -> Option<Token> {
    let start = skip_blanks(bytes, at);
    if start == bytes.len() {
        return Some(Token { kind: TokenKind::End, start, end: start });
    }
    let (kind, end) = match bytes[start] {
        b'(' | b'[' | b'{' => (TokenKind::Open, start + 1),
        b')' | b']' | b'}' => (TokenKind::Close, start + 1),
        b':' => (TokenKind::Colon, start + 1),
        b'"' => match quoted::body_end(bytes, start + 1, b'"') {
            Some(quote) if ends_token(bytes, quote + 1) => (TokenKind::Quoted, quote + 1),
            _ => return None,
        },
        _ => (TokenKind::Atom, atom(bytes, start)?),
    };
    Some(Token { kind, start, end })
}
