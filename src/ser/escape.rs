//! Quotes text, so that no raw control character or line break is left in it.

use std::fmt::{self, Write};

use super::buffer::Buffer;
use crate::lexer::swar;
use crate::spelling;

/// Writes a label or the like, with quotes only if it is no word.
#[inline]
pub(super) fn name(out: &mut Buffer, name: &str) {
    if spelling::is_word(name) { out.push_str(name) } else { quote(out, name) }
}

#[inline]
pub(crate) fn quote(out: &mut Buffer, text: &str) {
    out.push('"');
    escape(out, text);
    out.push('"');
}

#[inline]
fn escape(out: &mut Buffer, text: &str) {
    let bytes = text.as_bytes();
    let is_done = !cfg!(debug_assertions)
        && match bytes.len() {
            1 => push_short::<1>(out, bytes),
            2..4 => push_short::<2>(out, bytes),
            4..8 => push_short::<4>(out, bytes),
            8..16 => push_short::<8>(out, bytes),
            _ => false,
        };
    if is_done {
        return;
    }
    let plain = if cfg!(debug_assertions) { 0 } else { plain_blocks(bytes) };
    match next_suspect(bytes, plain) {
        stop if stop == text.len() => out.push_str(text),
        stop => escape_from(out, text, stop),
    }
}

/// Adds `N` to `2 * N` bytes if they are plain ASCII. As two pieces that overlap, they need neither a
/// loop nor a call.
#[inline(always)]
fn push_short<const N: usize>(out: &mut Buffer, bytes: &[u8]) -> bool {
    let (Some(first), Some(last)) = (bytes.first_chunk::<N>(), bytes.last_chunk::<N>()) else {
        return false;
    };
    let has_suspect = |piece: &[u8; N]| {
        let mut eight = [b' '; 8];
        eight[..N].copy_from_slice(piece);
        suspects(u64::from_le_bytes(eight)) != 0
    };
    if has_suspect(first) | has_suspect(last) {
        return false;
    }
    out.push_padded(first, bytes.len() - N);
    out.push_padded(last, N);
    true
}

/// Sets the high bit of the first byte that needs an escape or is not ASCII.
#[inline(always)]
fn suspects(eight: u64) -> u64 {
    let delete_or_above = (eight.wrapping_add(swar::ONES) | eight) & swar::HIGH_BITS;
    swar::text_stops(eight) | delete_or_above
}

/// How many of the first bytes are plain ASCII, going by blocks of sixteen. An optimised build makes
/// a few vector instructions of each block, and a debug build is quicker without.
#[inline]
fn plain_blocks(bytes: &[u8]) -> usize {
    let is_plain = |block: &[u8; 16]| {
        let is_odd =
            |byte: u8| (byte.wrapping_add(1) as i8 <= 0x20) | (byte == b'"') | (byte == b'\\');
        !block.iter().fold(false, |any, &byte| any | is_odd(byte))
    };
    let Some(last) = bytes.last_chunk() else { return 0 };
    let mut rest = bytes;
    while let Some((block, after)) = rest.split_first_chunk() {
        if !is_plain(block) {
            return bytes.len() - rest.len();
        }
        rest = after;
    }
    bytes.len() - if is_plain(last) { 0 } else { rest.len() }
}

fn escape_from(out: &mut Buffer, text: &str, mut at: usize) {
    let mut written = 0;
    while let Some(c) = text[at..].chars().next() {
        let after = at + c.len_utf8();
        if c.is_ascii() || c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            out.push_str(&text[written..at]);
            match short_escape(c) {
                Some(letter) => out.push_padded(&[b'\\', letter], 2),
                None => c.escape_unicode().for_each(|c| out.push(c)),
            }
            written = after;
        }
        at = next_suspect(text.as_bytes(), after);
    }
    out.push_str(&text[written..]);
}

/// What follows the backslash.
#[inline]
fn short_escape(c: char) -> Option<u8> {
    Some(match c {
        '"' | '\\' => c as u8,
        '\n' => b'n',
        '\r' => b'r',
        '\t' => b't',
        _ => return None,
    })
}

/// The next byte that needs an escape or starts a longer character that may, or else the end.
#[inline(always)]
fn next_suspect(bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() {
        let stops = suspects(swar::eight_bytes(bytes, at));
        if stops == 0 {
            at += 8;
            continue;
        }
        at += stops.trailing_zeros() as usize / 8;
        loop {
            match bytes.get(at) {
                None | Some(..0x20 | b'"' | b'\\' | 0x7F | 0xC2 | 0xE2) => return at,
                Some(0x80..) => at += 1,
                Some(_) => break,
            }
        }
    }
    bytes.len()
}

pub(crate) fn quote_bytes(out: &mut Buffer, bytes: &[u8]) {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    out.push_str("b\"");
    for &byte in bytes {
        match short_escape(byte.into()) {
            Some(letter) => out.push_padded(&[b'\\', letter], 2),
            None if (b' '..=b'~').contains(&byte) => out.push(byte.into()),
            None => {
                let (high, low) = (HEX[usize::from(byte >> 4)], HEX[usize::from(byte & 15)]);
                out.push_padded(&[b'\\', b'x', high, low], 4);
            }
        }
    }
    out.push('"');
}

pub(super) fn quote_display(out: &mut Buffer, value: &dyn fmt::Display) -> fmt::Result {
    struct Escaping<'a>(&'a mut Buffer);

    impl Write for Escaping<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            escape(self.0, text);
            Ok(())
        }
    }

    out.push('"');
    write!(Escaping(out), "{value}")?;
    out.push('"');
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_text_is_added_whole_unless_a_byte_may_need_an_escape() {
        for len in 1..16u8 {
            for (at, byte) in (0..len).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
                let (mut bytes, mut out) = (Vec::from_iter(b'a'..b'a' + len), Buffer::default());
                bytes[usize::from(at)] = byte;
                let push = [push_short::<1>, push_short::<2>, push_short::<4>, push_short::<8>]
                    [len.ilog2() as usize];
                let is_plain = matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
                assert_eq!(push(&mut out, &bytes), is_plain, "{byte} at {at} of {len}");
                assert_eq!(out.0, if is_plain { bytes } else { Vec::new() });
            }
        }
    }

    #[test]
    fn plain_blocks_end_before_any_byte_that_may_need_an_escape() {
        for len in 16..50 {
            for (at, byte) in (0..len).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
                let mut bytes = vec![b'a'; len];
                bytes[at] = byte;
                let is_plain = matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
                let expected = if is_plain { len } else { at / 16 * 16 };
                assert_eq!(plain_blocks(&bytes), expected, "{byte} at {at} of {len}");
            }
        }
    }
}
