//! What one token is where serde names no type.

use std::any::type_name;
use std::sync::atomic::{AtomicU8, Ordering};

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::Sink;
use crate::de::cursor::{Ambiguity, Cursor, OptionText, WITHOUT_TYPE};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::names::Label;
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::error::{Error, Quote, Result};
use crate::lexer::number::{self, Integer, Number, NumberError};
use crate::lexer::{Token, TokenKind};
use crate::serde_internals::{self, JSON_NUMBER};
use crate::value::visit_number;

/// What the next token is. All but the first two are taken.
enum Scalar<'de> {
    Text,
    Bytes,
    Null,
    Bool(bool),
    Number(Number),
    /// A key that is a number. Serde's buffer would take a `u64` for the index of a field.
    Key(u32),
    Name(&'de str),
    /// A number for serde_json's `arbitrary_precision`.
    Digits(&'de str),
    None,
    /// Rust's `Some(`.
    Some(Position),
}

#[inline]
pub(super) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    sink: Sink,
    visitor: V,
) -> Result<V::Value> {
    if reader.cursor.byte == b'"' {
        return reader.read_string(visitor);
    }
    match tri!(take(reader, sink)) {
        Scalar::Text => reader.read_string(visitor),
        Scalar::Bytes => reader.read_bytes(visitor),
        Scalar::Null => visitor.visit_unit(),
        Scalar::Bool(value) => visitor.visit_bool(value),
        Scalar::Number(number) => visit_number(number, visitor),
        Scalar::Key(key) => visitor.visit_u32(key),
        Scalar::Name(name) => visitor.visit_borrowed_str(name),
        Scalar::Digits(digits) => match visitor.visit_map(DigitAccess(Some(digits))) {
            Err(error) => Err(no_digits(error)),
            value => value,
        },
        Scalar::None => visitor.visit_none(),
        Scalar::Some(start) => finish!(
            visitor.visit_some(&mut *reader),
            reader.cursor.close_option(OptionText::Some, start),
            |error| reader.cursor.leave_failed(error, start)
        ),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take<'de, X: Extension<'de>>(reader: &mut Reader<'de, X>, sink: Sink) -> Result<Scalar<'de>> {
    let is_strict = reader.is_strict();
    if is_strict {
        tri!(reader.cursor.refuse_digit_group());
    }
    let wants_digits =
        matches!(sink, Sink::Json) && DIGITS.load(Ordering::Relaxed) != NO && reader.can_reread();
    let (start, cursor) = (reader.cursor.position(), &mut reader.cursor);
    let scalar = match if wants_digits || matches!(sink, Sink::Decimal) {
        None
    } else {
        cursor.take_plain_number()
    } {
        Some(number) if cursor.byte != b':' || !matches!(sink, Sink::Buffer) => {
            Scalar::Number(number)
        }
        Some(_) => {
            cursor.go_to(start);
            tri!(take_any(cursor, sink, false))
        }
        None => tri!(take_any(cursor, sink, wants_digits)),
    };
    if reader.is_noting() {
        note(reader, &scalar);
    }
    Ok(scalar)
}

fn take_any<'de>(cursor: &mut Cursor<'de>, sink: Sink, wants_digits: bool) -> Result<Scalar<'de>> {
    let (token, start) = (cursor.token(), cursor.position());
    let atom = &cursor.text[token.span()];
    let scalar = match (token.kind, atom.as_bytes()) {
        (TokenKind::Bytes, _) => return Ok(Scalar::Bytes),
        (TokenKind::Atom, b"null") => Scalar::Null,
        (TokenKind::Atom, b"true" | b"false") => Scalar::Bool(atom == "true"),
        (TokenKind::Atom, [b'0'..=b'9' | b'-' | b'+' | b'.', ..] | b"inf" | b"NaN") => {
            match number::untyped(atom) {
                Err(NumberError::Malformed) => return Ok(Scalar::Text),
                Ok(Number::Integer(integer)) if is_narrow(integer) => {
                    Scalar::Number(Number::Integer(integer))
                }
                _ if wants_digits
                    && number::is_json(atom)
                    && !cursor.reads_otherwise(Ambiguity::Digits, start) =>
                {
                    Scalar::Digits(atom)
                }
                number => Scalar::Number(odd_number(cursor, sink, number, token)?),
            }
        }
        (TokenKind::Atom, _) if cursor.in_rust() => return take_rust(cursor, sink),
        (TokenKind::Atom, [b'A'..=b'Z', ..]) => return take_capitalised(cursor, sink, token),
        _ => return Ok(Scalar::Text),
    };
    cursor.advance(token.end);
    if sink != Sink::Buffer || cursor.byte != b':' {
        return Ok(scalar);
    }
    Ok(match scalar {
        _ if matches!(atom, "inf" | "NaN") && cursor.reads_otherwise(Ambiguity::NameKey, start) => {
            scalar
        }
        _ if matches!(atom, "inf" | "NaN")
            || cursor.reads_otherwise(Ambiguity::LiteralKey, start) =>
        {
            Scalar::Name(atom)
        }
        Scalar::Number(Number::Integer(key)) => key.narrowed().map_or(scalar, Scalar::Key),
        _ => scalar,
    })
}

fn is_narrow(integer: Integer) -> bool {
    integer.narrowed::<u64>().is_some() || integer.narrowed::<i64>().is_some()
}

/// A float, or an integer that not every visitor takes.
fn odd_number(
    cursor: &mut Cursor,
    sink: Sink,
    number: Result<Number, NumberError>,
    token: Token,
) -> Result<Number> {
    let (atom, start) = (&cursor.text[token.span()], cursor.position());
    // As in serde_json, unless digits would be lost where the reader is strict or sees no type.
    let may_round = !cursor.is_strict() && sink != Sink::Buffer;
    let as_float = number::float::<f64>(atom).ok().filter(|_| sink != Sink::Tree);
    let as_float = as_float.filter(|float| may_round || format!("{float:.0}") == atom);
    match (number, as_float) {
        (Ok(Number::Float(float)), _)
            if !float.is_finite() && sink == Sink::Json && cursor.is_strict() =>
        {
            Err(cursor.skip_failed(crate::de::buffer::not_json(atom), start))
        }
        (Ok(Number::Float(float)), _) if sink == Sink::Decimal && !has_same_digits(atom, float) => {
            let message = format!("{} would be rounded to {float:?}; quote it", Quote(atom));
            Err(cursor.skip_failed(Error::data(message).settled(), start))
        }
        (Ok(Number::Float(0.0)), _)
            if number::integer(atom).is_ok()
                && cursor.reads_otherwise(Ambiguity::Number, start) =>
        {
            Ok(Number::Integer(Integer::Unsigned(0)))
        }
        (Ok(Number::Integer(_)), Some(float))
            if cursor.reads_otherwise(Ambiguity::Number, start) =>
        {
            Ok(Number::Float(float))
        }
        (Ok(number), _) => Ok(number),
        (Err(_), Some(float)) => Ok(Number::Float(float)),
        (Err(_), None) => Err(cursor.out_of_range(&"any number type")),
    }
}

fn has_same_digits(atom: &str, float: f64) -> bool {
    let digits = |number: &str| {
        let mantissa = number.split(['e', 'E']).next().unwrap_or(number);
        mantissa.replace(|c: char| !c.is_ascii_digit(), "").trim_matches('0').to_owned()
    };
    digits(atom) == digits(&format!("{float:e}"))
}

/// A capitalised word outside Rust's notation, which may start some.
fn take_capitalised<'de>(
    cursor: &mut Cursor<'de>,
    sink: Sink,
    token: Token,
) -> Result<Scalar<'de>> {
    if sink == Sink::Buffer && cursor.is_buffered_option(token) {
        return take_rust(cursor, sink);
    }
    if cursor.is_strict() && cursor.text[token.end..].starts_with('(') {
        return Err(untyped_rust(cursor).hint("if these are two items, put a blank between them"));
    }
    Ok(Scalar::Text)
}

#[cold]
fn untyped_rust(cursor: &mut Cursor) -> Error {
    let start = cursor.position();
    let error = Error::data(format!(
        "serde gives no type here, so Rust's notation cannot be read: {}",
        Quote(cursor.source_of(start))
    ));
    cursor.skip_failed(error.hint(WITHOUT_TYPE), start)
}

/// A name in a group of Rust's notation. Only `Some` and `None` mean the same for every type.
#[cold]
fn take_rust<'de>(cursor: &mut Cursor<'de>, sink: Sink) -> Result<Scalar<'de>> {
    let (start, path) = (cursor.position(), cursor.path());
    match cursor.open_option("")? {
        OptionText::None => return Ok(Scalar::None),
        OptionText::Some => return Ok(Scalar::Some(start)),
        _ => {}
    }
    let is_json_null = |name| name == "Null" && matches!(sink, Sink::Json | Sink::Tree);
    match path {
        Some(path)
            if path.group.is_some() || path.qualifier.is_some() || is_json_null(path.name) =>
        {
            Err(untyped_rust(cursor))
        }
        _ => Ok(Scalar::Text),
    }
}

fn note<'de, X: Extension<'de>>(reader: &mut Reader<'de, X>, scalar: &Scalar) {
    reader.note(match *scalar {
        Scalar::Text | Scalar::Bytes => return,
        Scalar::Null | Scalar::None => Meaning::Null,
        Scalar::Bool(value) => Meaning::Bool(value),
        Scalar::Number(Number::Integer(integer)) => Meaning::Integer(integer),
        Scalar::Number(Number::Float(float)) => Meaning::Float(float.to_bits()),
        Scalar::Key(key) => Meaning::Integer(Integer::Unsigned(key.into())),
        Scalar::Name(text) | Scalar::Digits(text) => Meaning::Text(text),
        Scalar::Some(_) => Meaning::Some,
    });
}

/// Whether serde_json has `arbitrary_precision`, which shows only when it is offered digits.
static DIGITS: AtomicU8 = AtomicU8::new(UNKNOWN);
const UNKNOWN: u8 = 0;
const YES: u8 = 1;
const NO: u8 = 2;

#[cold]
fn no_digits(error: Error) -> Error {
    let _ = DIGITS.compare_exchange(UNKNOWN, NO, Ordering::Relaxed, Ordering::Relaxed);
    error
}

struct DigitAccess<'de>(Option<&'de str>);

impl<'de> MapAccess<'de> for DigitAccess<'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.0.map(|_| seed.deserialize(Label(JSON_NUMBER.into()))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let digits =
            self.0.take().filter(|_| serde_internals::is_json_digits(type_name::<S::Value>()));
        let digits = digits.ok_or_else(|| Error::data("serde_json takes no digits"))?;
        DIGITS.store(YES, Ordering::Relaxed);
        seed.deserialize(Label(digits.into()))
    }
}
