//! Takes the values that are one token.

use std::borrow::Cow;
use std::str::FromStr;

use serde::de::Expected;

use super::{Ambiguity, Cursor, OVERRIDDEN, Omission};
use crate::error::{Error, Kind as ErrorKind, Quote, Result};
use crate::lexer::number::{self, Integer, Number, NumberError};
use crate::lexer::{self, Token, TokenKind, fast, quoted};

impl<'de> Cursor<'de> {
    #[inline(always)]
    pub(crate) fn take_null(&mut self) -> bool {
        self.byte == b'n' && self.take_null_after_n()
    }

    #[inline]
    fn take_null_after_n(&mut self) -> bool {
        let (bytes, end) = (self.text.as_bytes(), self.at + 4);
        let is_null = matches!(bytes[self.at..], [_, b'u', b'l', b'l', ..])
            && (fast::ends_token(bytes, end) || self.spelling() == "null");
        if is_null {
            self.advance(end);
        }
        is_null
    }

    #[inline]
    pub(crate) fn bool(&mut self, expected: &dyn Expected) -> Result<bool> {
        let bytes = self.text.as_bytes();
        let (value, end) = match (self.byte, &bytes[self.at..]) {
            (b't', [_, b'r', b'u', b'e', ..]) => (true, self.at + 4),
            (b'f', [_, b'a', b'l', b's', b'e', ..]) => (false, self.at + 5),
            _ => return self.any_bool(expected),
        };
        if !fast::ends_token(bytes, end) {
            return self.any_bool(expected);
        }
        self.advance(end);
        Ok(value)
    }

    fn any_bool(&mut self, expected: &dyn Expected) -> Result<bool> {
        if self.omission == Omission::OrEmpty {
            return Ok(false);
        }
        self.literal("bool", expected, |atom| match atom {
            _ if atom.eq_ignore_ascii_case("true") => Ok(true),
            _ if atom.eq_ignore_ascii_case("false") => Ok(false),
            _ => Err(NumberError::Malformed),
        })
    }

    /// An integer from 0 to `max`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unsigned(&mut self, max: u64, expected: &dyn Expected) -> Result<u64> {
        if let Some((value, end)) = fast::short_unsigned(self.text.as_bytes(), self.at) {
            if value <= max && self.byte != OVERRIDDEN {
                self.advance(end);
                return Ok(value);
            }
        }
        self.long_unsigned(max, expected)
    }

    #[inline(never)]
    fn long_unsigned(&mut self, max: u64, expected: &dyn Expected) -> Result<u64> {
        if self.byte != OVERRIDDEN {
            match fast::unsigned(self.text.as_bytes(), self.at) {
                Some((value, end)) if value <= max => {
                    self.advance(end);
                    return Ok(value);
                }
                _ => {}
            }
        }
        self.any_unsigned(max.into(), expected).map(|value| value as u64)
    }

    /// An integer from `-max - 1` to `max`.
    #[inline]
    pub(crate) fn signed(&mut self, max: i64, expected: &dyn Expected) -> Result<i64> {
        let is_negative = self.byte == b'-';
        match fast::short_unsigned(self.text.as_bytes(), self.at + is_negative as usize) {
            Some((value, end)) if value <= max as u64 && self.byte != OVERRIDDEN => {
                self.advance(end);
                Ok(if is_negative { -(value as i64) } else { value as i64 })
            }
            _ => self.long_signed(max, expected),
        }
    }

    #[inline(never)]
    fn long_signed(&mut self, max: i64, expected: &dyn Expected) -> Result<i64> {
        if self.byte != OVERRIDDEN {
            let is_negative = self.byte == b'-';
            match fast::unsigned(self.text.as_bytes(), self.at + is_negative as usize) {
                Some((value, end)) if value <= max as u64 => {
                    self.advance(end);
                    return Ok(if is_negative { -(value as i64) } else { value as i64 });
                }
                _ => {}
            }
        }
        self.any_signed(max.into(), expected).map(|value| value as i64)
    }

    pub(crate) fn any_unsigned(&mut self, max: u128, expected: &dyn Expected) -> Result<u128> {
        self.literal(format_args!("u{}", max.count_ones()), expected, |atom| {
            let value = number::integer(atom)?.narrowed();
            value.filter(|&value| value <= max).ok_or(NumberError::OutOfRange)
        })
    }

    pub(crate) fn any_signed(&mut self, max: i128, expected: &dyn Expected) -> Result<i128> {
        self.literal(format_args!("i{}", max.count_ones() + 1), expected, |atom| {
            let value = number::integer(atom)?.narrowed();
            value.filter(|value| (-max - 1..=max).contains(value)).ok_or(NumberError::OutOfRange)
        })
    }

    #[inline]
    pub(crate) fn f64(&mut self, expected: &dyn Expected) -> Result<f64> {
        match fast::float(self.text, self.at) {
            Some((value, end)) if self.byte != OVERRIDDEN => {
                self.advance(end);
                Ok(value)
            }
            _ => self.any_float(expected),
        }
    }

    pub(crate) fn f32(&mut self, expected: &dyn Expected) -> Result<f32> {
        let wide = fast::float(self.text, self.at).filter(|_| self.byte != OVERRIDDEN);
        let Some((value, end)) = wide.and_then(|(wide, end)| Some((fast::narrow(wide)?, end)))
        else {
            return self.any_float(expected);
        };
        self.advance(end);
        Ok(value)
    }

    fn any_float<F: FromStr + Copy + Into<f64>>(&mut self, expected: &dyn Expected) -> Result<F> {
        self.literal(std::any::type_name::<F>(), expected, number::float)
    }

    /// Decodes an atom, or a key in quotes, which is how JSON has to write it.
    fn literal<T>(
        &mut self,
        type_name: impl std::fmt::Display,
        expected: &dyn Expected,
        decode: impl FnOnce(&str) -> Result<T, NumberError>,
    ) -> Result<T> {
        let token = self.token();
        let spelling = &self.text[token.span()];
        let decoded = match token.kind {
            _ if self.byte == OVERRIDDEN => Err(NumberError::Malformed),
            TokenKind::Atom => decode(spelling),
            TokenKind::Quoted if self.byte_after(token.end) == b':' => {
                quoted::text(spelling).map_or(Err(NumberError::Malformed), |key| decode(&key))
            }
            _ => Err(NumberError::Malformed),
        };
        match decoded {
            Ok(value) => {
                self.advance(token.end);
                Ok(value)
            }
            Err(NumberError::Malformed) => Err(self.mismatch(expected)),
            Err(NumberError::OutOfRange) => Err(self.out_of_range(&type_name)),
        }
    }

    #[cold]
    pub(crate) fn out_of_range(&mut self, type_name: &dyn std::fmt::Display) -> Error {
        let message = format!("{} is out of range for {type_name}", Quote(self.spelling()));
        self.skip_failed(Error::data(message), self.position())
    }

    /// Takes a string. Gives it where it can be borrowed, and otherwise leaves it in `scratch`.
    #[inline]
    pub(crate) fn string(&mut self, expected: &dyn Expected) -> Result<Option<&'de str>> {
        match self.take_plain_text() {
            None => detour!(self.any_string(expected)),
            text => Ok(text),
        }
    }

    /// Takes the next token if it is quoted text that needs no decoding.
    #[inline(always)]
    pub(crate) fn take_plain_text(&mut self) -> Option<&'de str> {
        if self.byte == b'"' {
            let end = match self.scans.token.0 == self.at {
                true => self.scans.token.1,
                false => fast::plain_quoted(self.text.as_bytes(), self.at),
            };
            if let Some(end) = end {
                let text = &self.text[self.at + 1..end - 1];
                self.advance(end);
                return Some(text);
            }
        }
        None
    }

    fn any_string(&mut self, expected: &dyn Expected) -> Result<Option<&'de str>> {
        self.scratch.clear();
        if self.byte == b'"' {
            let start = self.at + 1;
            match quoted::unescape(self.text, self.at, &mut self.scratch) {
                Ok(end) if fast::ends_token(self.text.as_bytes(), end) => {
                    // Every escape is longer than what it stands for.
                    let body = &self.text[start..end - 1];
                    self.advance(end);
                    return Ok((body.len() == self.scratch.len()).then_some(body));
                }
                _ => self.scratch.clear(),
            }
        }
        let token = self.token();
        let spelling = &self.text[token.span()];
        let text = match token.kind {
            _ if self.byte == OVERRIDDEN => return Err(self.mismatch(expected)),
            TokenKind::Quoted => match quoted::decode(spelling, &mut self.scratch) {
                Ok(text) => text,
                Err(bad) => return Err(self.bad_escape(bad, self.position())),
            },
            TokenKind::Atom if spelling != "null" && !lexer::is_reserved(spelling) => {
                if lexer::starts_comment(self.text, token.end) {
                    return Err(self.stuck_comment());
                }
                if self.is_call(token) {
                    return Err(self.mismatch(expected));
                }
                self.marks.bare_text = Some(self.position());
                Some(spelling)
            }
            _ => return Err(self.mismatch(expected)),
        };
        self.advance(token.end);
        Ok(text)
    }

    /// Whether the atom `token` is the name in `Name(…)`, and so no string.
    #[inline]
    fn is_call(&mut self, token: Token) -> bool {
        self.byte.is_ascii_uppercase()
            && self.text[token.end..].starts_with('(')
            && (self.in_rust() || self.reads_otherwise(Ambiguity::Call, self.position()))
    }

    /// Takes the digits that come next, if they are a short integer and no key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take_short_value(&mut self) -> Option<u64> {
        let (start, slot, (value, end)) =
            (self.position(), self.slot, fast::short_unsigned(self.text.as_bytes(), self.at)?);
        self.advance(end);
        if self.byte == b':' {
            self.go_to(start);
            self.slot = slot;
            return None;
        }
        Some(value)
    }

    /// What comes next up to `end`, if that word in lower case is text even without a type.
    #[inline(always)]
    fn text_word(&self, end: usize) -> Option<&'de str> {
        let word = &self.text[self.at..end];
        let is_literal = matches!(word.as_bytes(), b"null" | b"true" | b"false" | b"inf");
        if is_literal || self.in_rust() { None } else { Some(word) }
    }

    #[inline]
    pub(crate) fn take_text_word(&mut self) -> Option<&'de str> {
        let word = self.text_word(fast::word(self.text.as_bytes(), self.at)?)?;
        self.marks.bare_text = Some(self.position());
        self.advance(self.at + word.len());
        Some(word)
    }

    /// Takes such a word, and the colon and the blank after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take_text_label(&mut self) -> Option<&'de str> {
        let (b'a'..=b'z', bytes) = (self.byte, self.text.as_bytes()) else { return None };
        let end = fast::label(bytes, self.at)?;
        let word = self.text_word(end)?;
        self.land(bytes, end + 2);
        Some(word)
    }

    /// Takes the next token if it is a short integer with no sign, or a float with a point.
    pub(crate) fn take_plain_number(&mut self) -> Option<Number> {
        let (number, end) = match fast::unsigned(self.text.as_bytes(), self.at) {
            Some((value, end)) => (Number::Integer(Integer::Unsigned(value.into())), end),
            None => {
                let has_point = |&(_, end): &_| self.text.as_bytes()[self.at..end].contains(&b'.');
                let (value, end) = fast::float(self.text, self.at).filter(has_point)?;
                (Number::Float(value), end)
            }
        };
        self.advance(end);
        Some(number)
    }

    /// A comma is a blank, so `1,000` would be the two numbers 1 and 0.
    pub(crate) fn refuse_digit_group(&mut self) -> Result<()> {
        if !number::is_digit_group(self.text, self.at) {
            return Ok(());
        }
        let digits = |c: char| c.is_ascii_digit() || c == ',';
        let start = self.text[..self.at].trim_end_matches(digits).len();
        let typed = &self.text[start..self.token().end];
        let error = Error::data(format!("{} is not one number: a comma is a blank", Quote(typed)))
            .hint(format!(
                "did you mean {}? If not, put a blank after the comma",
                Quote(&typed.replace(',', "_"))
            ));
        Err(self.skip_failed(error, self.position()))
    }

    #[cold]
    fn stuck_comment(&mut self) -> Error {
        let message = format!(
            "a comment is stuck to {}; quote the whole text, or put a blank before the comment",
            Quote(self.spelling())
        );
        self.skip_failed(Error::new(ErrorKind::Syntax, message), self.position())
    }

    /// Takes a label or a variant's name. Unlike a string, it may be a bare `null`.
    #[inline]
    pub(crate) fn name(&mut self, expected: &dyn Expected) -> Result<Cow<'de, str>> {
        if let (b'A'..=b'Z' | b'a'..=b'z', Some(end)) = (self.byte, self.plain_end()) {
            let name = &self.text[self.at..end];
            self.advance(end);
            return Ok(Cow::Borrowed(name));
        }
        if let Some(name) = self.take_plain_text() {
            return Ok(Cow::Borrowed(name));
        }
        let token = self.token();
        let spelling = &self.text[token.span()];
        if self.byte != OVERRIDDEN && token.kind == TokenKind::Atom && !lexer::is_reserved(spelling)
        {
            self.advance(token.end);
            return Ok(Cow::Borrowed(spelling));
        }
        Ok(self.string(expected)?.map_or_else(|| self.scratch.clone().into(), Cow::Borrowed))
    }

    /// Takes any atom as it is typed, even a reserved one.
    pub(crate) fn atom(&mut self) -> Result<&'de str> {
        let token = self.token();
        let spelling = &self.text[token.span()];
        if self.byte == OVERRIDDEN
            || token.kind != TokenKind::Atom
            || lexer::exemplar_name(spelling).is_some()
        {
            return Err(self.unexpected("an atom"));
        }
        self.advance(token.end);
        Ok(spelling)
    }

    /// Takes `b"…"` or quoted text.
    pub(crate) fn bytes(&mut self, expected: &dyn Expected) -> Result<Cow<'de, [u8]>> {
        let token = self.token();
        if self.byte == OVERRIDDEN || !matches!(token.kind, TokenKind::Quoted | TokenKind::Bytes) {
            return Err(self.mismatch(expected));
        }
        let mut owned = Vec::new();
        match quoted::decode(&self.text[token.span()], &mut owned) {
            Ok(body) => {
                self.advance(token.end);
                Ok(body.map_or(Cow::Owned(owned), |body| Cow::Borrowed(body.as_bytes())))
            }
            Err(bad) => Err(self.bad_escape(bad, self.position())),
        }
    }

    /// As `ignore`, and takes Rust's notation along where only a label can come next.
    pub(crate) fn ignore_value(&mut self) -> Result<()> {
        let before = |at| self.whole[..self.offset_of(at)].trim_end().ends_with(':');
        if let Some(path) = self.path().filter(|_| self.with_uses(self.position()).any(before)) {
            match path.group {
                Some(group) if self.labelled_value_end(self.at) != Some(path.end) => {
                    self.advance(group)
                }
                _ => self.advance(path.end - path.name.len()),
            }
        }
        self.ignore()
    }

    /// Takes any well-formed item, whatever syntax a hook might give it.
    pub(crate) fn ignore(&mut self) -> Result<()> {
        if self.byte == OVERRIDDEN {
            self.take_overrides()?;
        }
        let (start, token) = (self.position(), self.token());
        match token.kind {
            TokenKind::Atom => self.atom().map(drop),
            TokenKind::Open => {
                let closer = lexer::closer_of(self.byte);
                self.open()?;
                while !self.at_stop() {
                    let item = if self.byte == b':' { self.colon() } else { self.ignore() };
                    item.map_err(|error| self.leave_failed(error, start))?;
                }
                self.close(start, closer)
            }
            _ => self.bytes(&"a value").map(drop),
        }
    }
}
