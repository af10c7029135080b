//! Finds the end of quoted text, and decodes its escapes.

use std::borrow::Cow;
use std::ops::Range;

use super::indented;
use super::swar::{HIGH_BITS, ONES, eight_bytes};

#[derive(Debug, PartialEq)]
pub(crate) struct BadEscape {
    /// Within the token.
    pub span: Range<usize>,
    /// What it is called.
    pub what: &'static str,
    pub reason: &'static str,
}

/// The first `quote`, backslash or carriage return at or after `at`, or else the end.
#[inline(always)]
pub(crate) fn next_stop(bytes: &[u8], mut at: usize, quote: u8) -> usize {
    let quotes = ONES * quote as u64;
    while at < bytes.len() {
        let eight = eight_bytes(bytes, at);
        // Subtracting one sets the high bit of a byte that was zero; all three stops are ASCII.
        let hits = ((eight ^ quotes).wrapping_sub(ONES)
            | (eight ^ const { ONES * b'\\' as u64 }).wrapping_sub(ONES)
            | (eight ^ const { ONES * b'\r' as u64 }).wrapping_sub(ONES))
            & !eight
            & HIGH_BITS;
        if hits != 0 {
            return at + hits.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    bytes.len()
}

/// Where the `quote` stands that closes the body starting at `at`.
#[inline]
pub(crate) fn body_end(bytes: &[u8], mut at: usize, quote: u8) -> Option<usize> {
    loop {
        at = next_stop(bytes, at, quote);
        if at >= bytes.len() {
            return None;
        }
        match bytes[at] {
            b'\\' => at += 2,
            b'\r' => at += 1,
            _ => return Some(at),
        }
    }
}

/// Where decoded text goes. Only bytes may hold `\x80` and above.
pub(crate) trait Sink {
    fn text(&mut self, text: &str);
    fn char(&mut self, c: char);
    fn byte(&mut self, byte: u8) -> bool;
}

impl Sink for String {
    #[inline]
    fn text(&mut self, text: &str) {
        self.push_str(text);
    }

    #[inline]
    fn char(&mut self, c: char) {
        self.push(c);
    }

    fn byte(&mut self, byte: u8) -> bool {
        self.push(byte.into());
        byte.is_ascii()
    }
}

impl Sink for Vec<u8> {
    fn text(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }

    fn char(&mut self, c: char) {
        self.text(c.encode_utf8(&mut [0; 4]));
    }

    fn byte(&mut self, byte: u8) -> bool {
        self.push(byte);
        true
    }
}

/// Decodes a whole quoted token of any kind. Gives its body where that can be borrowed as it is,
/// and otherwise appends to `out`.
pub(crate) fn decode<'t>(
    token: &'t str,
    out: &mut impl Sink,
) -> Result<Option<&'t str>, BadEscape> {
    let body = token.trim_start_matches(['b', 'd', 'r', '#']);
    let prefix = &token[..token.len() - body.len()];
    let hashes = prefix.trim_start_matches(['b', 'd', 'r']).len();
    let body = &body[1..body.len() - 1 - hashes];

    let is_raw = prefix.contains('r');
    if prefix.starts_with('d') && body.trim_start_matches([' ', '\t']).starts_with(['\n', '\r']) {
        return indented::decode(token, prefix.len() + 1..token.len() - 1 - hashes, out)
            .map(|()| None);
    }
    if !body.contains("\r\n") && (is_raw || !body.contains('\\')) {
        return Ok(Some(body));
    }
    if is_raw {
        out.text(&body.replace("\r\n", "\n"));
    } else {
        unescape(token, prefix.len(), out)?;
    }
    Ok(None)
}

/// [`decode`], for callers with no buffer of their own.
pub(crate) fn text(token: &str) -> Result<Cow<'_, str>, BadEscape> {
    let mut owned = String::new();
    Ok(decode(token, &mut owned)?.map_or(Cow::Owned(owned), Cow::Borrowed))
}

/// Appends the body that the quote at `opener` opens. Gives the offset after the closing quote.
pub(crate) fn unescape(text: &str, opener: usize, out: &mut impl Sink) -> Result<usize, BadEscape> {
    let bytes = text.as_bytes();
    let quote = bytes[opener];
    let mut at = opener + 1;
    loop {
        let stop = next_stop(bytes, at, quote);
        if stop > at {
            out.text(&text[at..stop]);
        }
        let (c, length) = match bytes[stop..] {
            [b'\\', b'n', ..] | [b'\r', b'\n', ..] => ('\n', 2),
            [b'\\', c @ (b'"' | b'\'' | b'\\' | b'/'), ..] => (c as char, 2),
            [b'\\', b't', ..] => ('\t', 2),
            [b'\\', b'r', ..] => ('\r', 2),
            [b'\\', b'0', ..] => ('\0', 2),
            [b'\\', b'b', ..] => ('\u{8}', 2),
            [b'\\', b'f', ..] => ('\u{c}', 2),
            [b'\\', ..] => {
                at = long_escape(text, stop, out)?;
                continue;
            }
            [b'\r', ..] => ('\r', 1),
            [_, ..] => return Ok(stop + 1),
            [] => {
                return Err(BadEscape {
                    span: opener..stop,
                    what: "escape",
                    reason: "is never closed",
                });
            }
        };
        out.char(c);
        at = stop + length;
    }
}

/// Decodes the escape at `start`, and gives its end.
fn long_escape(text: &str, start: usize, out: &mut impl Sink) -> Result<usize, BadEscape> {
    let escape = &text[start..];
    let bad = |chars: usize, reason| {
        let inside = escape.chars().take(chars).take_while(|c| !matches!(c, '"' | '\''));
        let span = start..start + inside.map(char::len_utf8).sum::<usize>();
        BadEscape { span, what: "escape", reason }
    };
    let length = match escape.as_bytes()[1..] {
        [b'\n' | b'\r', ..] => {
            escape.len() - escape[1..].trim_start_matches([' ', '\t', '\n', '\r']).len()
        }
        [b'x', ..] => match escape.get(2..4).and_then(hex) {
            Some(byte) if out.byte(byte as u8) => 4,
            Some(_) => return Err(bad(4, "is beyond ASCII; write `\\u{…}`, or use `b\"…\"`")),
            None => return Err(bad(4, "needs two hexadecimal digits")),
        },
        [b'u', b'{', ..] => {
            let digits = escape[3..].bytes().take_while(|b| b.is_ascii_hexdigit() || *b == b'_');
            let end = 3 + digits.count();
            let is_closed = escape[end..].starts_with('}');
            let code = hex(&escape[3..end].replace('_', "")).filter(|_| is_closed);
            out.char(code.and_then(char::from_u32).ok_or_else(|| bad(end + 1, NO_CHARACTER))?);
            end + 1
        }
        [b'u', ..] => {
            let (c, length) = utf16_escape(escape).ok_or_else(|| bad(6, NO_CHARACTER))?;
            out.char(c);
            length
        }
        _ => return Err(bad(2, "is unknown; write `\\\\` for a backslash, or use `r\"…\"`")),
    };
    Ok(start + length)
}

const NO_CHARACTER: &str = "names no Unicode character";

/// JSON's `\u00e9`, or a surrogate pair of two such.
fn utf16_escape(escape: &str) -> Option<(char, usize)> {
    let unit = |at: usize| hex(escape.get(at..at + 6)?.strip_prefix("\\u")?);
    let first = unit(0)?;
    match char::from_u32(first) {
        Some(c) => Some((c, 6)),
        None => Some((char::decode_utf16([first as u16, unit(6)? as u16]).next()?.ok()?, 12)),
    }
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
