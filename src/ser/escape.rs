//! Quotes text, so that no raw control character or line break is left in it.

use std::fmt::{self, Write};

#[inline]
pub(super) fn quote(out: &mut String, text: &str) {
    out.reserve(text.len() + 2);
    out.push('"');
    escape(out, text);
    out.push('"');
}

#[inline]
fn escape(out: &mut String, text: &str) {
    match next_suspect(text.as_bytes(), 0) {
        stop if stop == text.len() => out.push_str(text),
        stop => escape_from(out, text, stop),
    }
}

fn escape_from(out: &mut String, text: &str, mut at: usize) {
    let mut written = 0;
    while let Some(c) = text[at..].chars().next() {
        let after = at + c.len_utf8();
        if c.is_ascii() || c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            out.push_str(&text[written..at]);
            match short_escape(c) {
                Some(escape) => out.push_str(escape),
                None => out.extend(c.escape_unicode()),
            }
            written = after;
        }
        at = next_suspect(text.as_bytes(), after);
    }
    out.push_str(&text[written..]);
}

#[inline]
fn short_escape(c: char) -> Option<&'static str> {
    Some(match c {
        '"' => "\\\"",
        '\\' => "\\\\",
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        _ => return None,
    })
}

/// The bytes that need an escape, and the first bytes of the longer characters that may.
static IS_SUSPECT: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, 0..0x20 | b'"' | b'\\' | 0x7F | 0xC2 | 0xE2);
        byte += 1;
    }
    table
};

#[inline]
fn next_suspect(bytes: &[u8], mut at: usize) -> usize {
    while let Some(chunk) = bytes[at..].first_chunk::<8>() {
        if chunk.iter().fold(false, |any, &byte| any | IS_SUSPECT[byte as usize]) {
            break;
        }
        at += chunk.len();
    }
    while at < bytes.len() && !IS_SUSPECT[bytes[at] as usize] {
        at += 1;
    }
    at
}

pub(super) fn quote_bytes(out: &mut String, bytes: &[u8]) {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    out.push_str("b\"");
    for &byte in bytes {
        match short_escape(byte.into()) {
            Some(escape) => out.push_str(escape),
            None if (b' '..=b'~').contains(&byte) => out.push(byte.into()),
            None => {
                let (high, low) = (HEX[usize::from(byte >> 4)], HEX[usize::from(byte & 15)]);
                out.extend([b'\\', b'x', high, low].map(char::from));
            }
        }
    }
    out.push('"');
}

pub(super) fn quote_display(out: &mut String, value: &dyn fmt::Display) -> fmt::Result {
    struct Escaping<'a>(&'a mut String);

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
