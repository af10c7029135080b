//! The text that is being written, as bytes, so that short pieces can be added without a call.

use crate::error::{Error, Result};

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

#[derive(Default)]
pub(crate) struct Buffer(pub Vec<u8>);

impl Buffer {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn push(&mut self, ascii: char) {
        self.0.push(ascii as u8);
    }

    #[inline(always)]
    pub fn push_str(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    /// Copying all of `padded` takes no branch, where copying `len` bytes would take several.
    #[inline(always)]
    pub fn push_padded<const N: usize>(&mut self, padded: &[u8; N], len: usize) {
        let end = self.0.len() + len;
        self.0.extend_from_slice(padded);
        self.0.truncate(end);
    }

    #[inline]
    pub fn push_unsigned(&mut self, value: impl Into<u64>) {
        match value.into() {
            digit @ ..10 => self.0.push(b'0' + digit as u8),
            value @ ..EIGHT_DIGITS => self.push_short(value),
            value => self.push_long(value),
        }
    }

    #[inline(always)]
    fn push_short(&mut self, value: u64) {
        let digits = digits(value);
        let leading_zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        let text = (digits | ZEROS) >> (8 * leading_zeros);
        self.push_padded(&text.to_le_bytes(), 8 - leading_zeros);
    }

    #[inline(never)]
    fn push_long(&mut self, value: u64) {
        self.push_unsigned(value / EIGHT_DIGITS);
        self.push_padded(&(digits(value % EIGHT_DIGITS) | ZEROS).to_le_bytes(), 8);
    }

    #[inline]
    pub fn push_signed(&mut self, value: impl Into<i64>) {
        let value = value.into();
        self.push_padded(b"-", usize::from(value < 0));
        self.push_unsigned(value.unsigned_abs());
    }

    /// A decimal of at most 15 digits that gives `value` back is its shortest text. Most floats that
    /// people type are such, and need no search for their digits.
    #[inline]
    pub fn push_float(&mut self, value: f64) {
        let (size, scale) = (value.abs(), EIGHT_DIGITS as f64);
        // From here on a float has no fraction, so the sum is rounded, and its low bits are the integer.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let sum = size * scale + WHOLE;
        if !(1e-4..1e7).contains(&size) || (sum - WHOLE) / scale != size {
            return self.push_str(zmij::Buffer::new().format(value));
        }
        let scaled = sum.to_bits() - WHOLE.to_bits();
        let decimals = digits(scaled % EIGHT_DIGITS);
        let trailing_zeros = (decimals | 1).leading_zeros() as usize / 8;
        self.push_padded(b"-", usize::from(value < 0.0));
        self.push_short(scaled / EIGHT_DIGITS);
        let [a, b, c, d, e, f, g, h] = (decimals | ZEROS).to_le_bytes();
        self.push_padded(&[b'.', a, b, c, d, e, f, g, h], 9 - trailing_zeros);
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    /// What was written from `start` on, which lies between two tokens.
    pub fn since(&self, start: usize) -> &[u8] {
        self.0.get(start..).unwrap_or_default()
    }

    /// Puts `text` in place of `len` bytes.
    pub fn splice(&mut self, at: usize, len: usize, text: &str) {
        self.0.splice(at..at + len, text.bytes());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn into_string(self) -> Result<String> {
        String::from_utf8(self.0).map_err(|error| Error::data(error.to_string()))
    }
}

/// The eight decimal digits of `value`, one in each byte, with the first in the lowest.
#[inline(always)]
fn digits(value: u64) -> u64 {
    let (high, low) = (value / 10_000, value % 10_000);
    FOUR_DIGITS[high as usize] as u64 | (FOUR_DIGITS[low as usize] as u64) << 32
}

static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut value) = ([0; 10_000], 1);
    while value < 10_000 {
        table[value] = table[value / 10] >> 8 | (value as u32 % 10) << 24;
        value += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_written_as_zmij_writes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = || match rng.u32(..4) {
            0 => f64::from_bits(rng.u64(..)),
            _ => (rng.i64(..) >> rng.u32(..64)) as f64 / 10f64.powi(rng.i32(0..12)),
        };
        let edges = [0.0, -0.0, 1e-4, 9.999e-5, 1e7, 9_999_999.999_999_99, f64::NAN, f64::INFINITY];
        for value in std::iter::repeat_with(&mut random).take(100_000).chain(edges) {
            let mut line = Buffer::default();
            line.push_float(value);
            assert_eq!(line.into_string().unwrap(), zmij::Buffer::new().format(value));
        }
    }

    #[test]
    fn integers_are_written_as_std_writes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = std::iter::repeat_with(|| rng.i64(..) >> rng.u32(..64)).take(50_000);
        let round = (0..19).flat_map(|power| [-1, 0, 1].map(|off| 10i64.pow(power) + off));
        let all_lanes = (0..10_000).map(|lane| lane * 10_001);
        for value in random.chain(round).chain(all_lanes).chain([i64::MIN, i64::MAX]) {
            let mut line = Buffer::default();
            line.push_signed(value);
            line.push_unsigned(value as u64);
            assert_eq!(line.into_string().unwrap(), format!("{value}{}", value as u64));
        }
    }
}
