//! Turns bytes into text.

use std::path::Path;

use crate::error::{Error, Kind, Location, Result};

pub(crate) fn utf8(bytes: &[u8]) -> Result<&str> {
    std::str::from_utf8(bytes).map_err(|error| {
        let start = error.valid_up_to();
        let mut error =
            invalid(format!("the byte 0x{:02X} is not UTF-8", bytes[start]), bytes, start);
        if is_utf16(bytes) {
            error =
                error.hint("this looks like UTF-16, which `from_reader` and `from_file` decode");
        }
        error
    })
}

fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
}

/// An error at `start`, up to which `bytes` are valid.
fn invalid(message: String, bytes: &[u8], start: usize) -> Error {
    const SHOWN: usize = 200;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(start + SHOWN)]);
    let end = start + text[start..].chars().next().map_or(0, char::len_utf8);
    let mut place = Location::of(&text, start..end);
    place.span = start..start + 1;
    Error::new(Kind::Syntax, message).at(place)
}

/// UTF-8, or UTF-16 that says so with a byte-order mark.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    // ASCII in UTF-16 is valid UTF-8 too, and would pass for an atom.
    if let [0, _] | [_, 0] | [0, _, 0, _, ..] | [_, 0, _, 0, ..] = bytes[..] {
        let message = "the text is not UTF-8; it looks like UTF-16 without a byte-order mark";
        return Err(invalid(message.to_owned(), &bytes, 0));
    }
    if !is_utf16(&bytes) {
        return String::from_utf8(bytes).or_else(|error| utf8(error.as_bytes()).map(str::to_owned));
    }
    let unit = if bytes[0] == 0xFF { u16::from_le_bytes } else { u16::from_be_bytes };
    const LONE_SURROGATE: u16 = 0xDC00;
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(LONE_SURROGATE, unit));
    let mut text = String::with_capacity(bytes.len() / 2);
    for c in char::decode_utf16(units) {
        let Ok(c) = c else {
            let start = text.len();
            text.push(char::REPLACEMENT_CHARACTER);
            let message = "the text is neither UTF-8 nor valid UTF-16".to_owned();
            return Err(invalid(message, text.as_bytes(), start));
        };
        text.push(c);
    }
    Ok(text)
}

pub(crate) fn read(reader: &mut dyn std::io::Read) -> Result<String> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(Error::io)?;
    decode(bytes)
}

/// Gives the text of a file to `read`. Every error names the file.
pub(crate) fn with_file<T>(path: &Path, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let text = std::fs::read(path).map_err(Error::io).and_then(decode);
    text.and_then(|text| read(&text)).map_err(|error| error.in_file(path))
}
