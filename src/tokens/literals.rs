//! Spells Rust's literals in the language.

use proc_macro2::Literal;

use super::pieces::Shape;
use crate::lexer::{number, quoted};

const INTEGER_SUFFIXES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
const FLOAT_SUFFIXES: [&str; 4] = ["f16", "f32", "f64", "f128"];

pub(super) fn spell(literal: &Literal) -> (Shape, String) {
    let source = literal.to_string();
    match source.as_bytes() {
        [b'0'..=b'9' | b'-', ..] => match without_suffix(&source) {
            Some(number) => (Shape::TypedNumber, number),
            None => (Shape::Number, source),
        },
        [b'b', b'\'', .., b'\''] => match byte(&source) {
            Some(byte) => (Shape::TypedNumber, byte.to_string()),
            None => (Shape::Quoted, source),
        },
        // Serde reads a `CString` from bytes.
        [b'c', ..] => (Shape::Quoted, format!("b{}", &source[1..])),
        _ => (Shape::Quoted, source),
    }
}

/// `None` unless the suffix names a type. Any other, as in `10ms`, is part of the atom.
fn without_suffix(source: &str) -> Option<String> {
    let strip = |suffixes: &[&str]| {
        suffixes.iter().find_map(|suffix| Some(source.strip_suffix(suffix)?.trim_end_matches('_')))
    };
    let is_integer = |digits: &&str| number::integer(digits) != Err(number::NoNumber::Malformed);
    if let Some(digits) = strip(&INTEGER_SUFFIXES).filter(is_integer) {
        return Some(digits.to_owned());
    }
    // This also turns away `0x1f32`, whose last three characters are digits.
    let is_float = |digits: &&str| number::float::<f64>(digits) != Err(number::NoNumber::Malformed);
    let digits = strip(&FLOAT_SUFFIXES).filter(is_float)?;
    // `1f32` must not turn into an integer.
    Some(if is_integer(&digits) { format!("{digits}.0") } else { digits.to_owned() })
}

fn byte(source: &str) -> Option<u8> {
    let mut decoded = Vec::new();
    let body = quoted::decode(source, &mut decoded).ok()?;
    match body.map_or(&decoded[..], str::as_bytes) {
        &[byte] => Some(byte),
        _ => None,
    }
}
