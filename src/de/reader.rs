//! The one reader: turns each of serde's requests into tokens taken from the cursor.

use std::any::type_name;
use std::borrow::Cow;
use std::mem;

use serde::de::{self, Deserialize, Visitor};

use super::access::{any, enums, map, option, seq, structs, tagged, tuple};
use super::buffer::{Recording, Root};
use super::cursor::{Bookmark, Cursor, ListKind, Omission, Slot, Strictness};
use super::duplicates::{Duplicates, Meaning};
use super::extension::{Extension, Target};
use super::part::Attempt;
use super::path::{Owner, PathSegment, Position};
use super::retry::RetryState;
use super::tagged::Tagged;
use crate::error::{Error, Kind, Quote, Result};
use crate::lexer::number::Integer;
use crate::limits::{Guard, Limits};
use crate::panics::{self, Panic};
use crate::type_name::TypeKey;
use crate::{serde_internals, value};

pub struct Reader<'de, X> {
    pub(super) cursor: Cursor<'de>,
    pub(super) retry: RetryState<'de>,
    pub(crate) duplicates: Option<Box<Duplicates>>,
    pub(super) recording: Option<Box<Recording<'de>>>,
    pub(super) tagged: Tagged<'de>,
    /// How many parts of a known type are being read.
    open_parts: usize,
    pub(crate) extension: X,
}

/// A part of a known type that is being read.
#[derive(Clone, Copy)]
pub(super) struct Begun {
    pub start: Position,
    /// How many roots of serde's buffer were recorded before.
    pub recorded: usize,
}

/// A key of a map or an item of a set that is being read.
#[derive(Clone, Copy)]
pub(super) struct Distinct {
    at: Position,
    noted: usize,
    faults: Option<usize>,
}

impl<'de, X> Reader<'de, X> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(text: &'de str, limits: Limits, extension: X) -> Self {
        let (cursor, retry, tagged) =
            (Cursor::new(text, limits), RetryState::default(), Tagged::new());
        Reader {
            cursor,
            retry,
            duplicates: None,
            recording: None,
            tagged,
            open_parts: 0,
            extension,
        }
    }

    /// For a text that stands for a value of another, whose limits it shares.
    pub(crate) fn nested(text: &'de str, guard: Guard, extension: X) -> Self {
        let mut reader = Reader::new(text, guard.limits, extension);
        (reader.cursor.guard, reader.cursor.slot) = (guard, Slot::Alone);
        reader
    }

    /// Swaps all but the extensions.
    pub(crate) fn swap<Y>(&mut self, other: &mut Reader<'de, Y>) {
        mem::swap(&mut self.cursor, &mut other.cursor);
        mem::swap(&mut self.retry, &mut other.retry);
        mem::swap(&mut self.duplicates, &mut other.duplicates);
        mem::swap(&mut self.recording, &mut other.recording);
        mem::swap(&mut self.tagged, &mut other.tagged);
        mem::swap(&mut self.open_parts, &mut other.open_parts);
    }

    /// A new reader of the same text, which knows its exemplars.
    pub(crate) fn renewed<Y>(self, extension: impl FnOnce(X) -> Y) -> Reader<'de, Y> {
        let (limits, strictness) = (self.guard().limits, self.cursor.strictness);
        let vacant = Reader::new("", limits, extension(self.extension));
        let mut reader = Reader { cursor: self.cursor, ..vacant };
        reader.make_strict(strictness);
        reader
    }

    /// Makes it at least as strict as `least`.
    pub(crate) fn make_strict(&mut self, least: Strictness) {
        self.cursor.strictness = self.cursor.strictness.max(least);
        if least == Strictness::Full {
            (self.duplicates, self.recording) = (Some(Box::default()), Some(Box::default()));
        }
    }

    /// Looks for repeated keys, also if the reader is not strict.
    pub(crate) fn find_duplicates(&mut self) {
        self.duplicates = Some(Box::default());
    }

    /// Reads the next value, and again for as long as an attempt finds something out.
    #[inline]
    pub(crate) fn read_with_retries<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = self.cursor.bookmark();
        loop {
            let result = read(self);
            if !self.is_retried(&start) {
                return result;
            }
        }
    }

    /// Whether another attempt would go differently.
    pub(crate) fn needs_retry(&self) -> bool {
        self.retry.needs_retry
    }

    /// Goes back to `start` if the last attempt has found something out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_retried(&mut self, start: &Bookmark<'de>) -> bool {
        let needs_retry = self.retry.take_request();
        if needs_retry {
            self.cursor.go_back(start);
        }
        needs_retry
    }

    /// Gives the panic of a type's own code, which `read` runs.
    pub(crate) fn catch(&mut self, mut read: impl FnMut(&mut Self)) -> Option<Panic> {
        let open_parts = self.open_parts;
        let panic = panics::run(&mut || read(self));
        if panic.is_some() {
            self.open_parts = open_parts;
            self.cursor.resume();
        }
        panic
    }

    /// Reads the next value for nothing but the outcome, maybe with a part of it poisoned.
    pub(crate) fn probe(&mut self, attempt: Attempt<'de, X>) -> Result<()> {
        let mut result = Ok(());
        let panic = self.catch(|reader| result = reader.read_with_retries(attempt));
        panic.map_or(result, |panic| Err(panics::refusal(&panic)))
    }
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    /// A top-level value starts.
    #[inline]
    pub(super) fn reset(&mut self) {
        self.extension.reset();
        self.tagged.reset();
        if X::MAY_BE_STRICT && self.duplicates.is_some() {
            self.find_duplicates();
            self.take_roots(0);
        }
    }

    /// Gives how many roots have been recorded before the part.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_part(&mut self) -> usize {
        self.open_parts += usize::from(X::MAY_BE_STRICT);
        self.recorded()
    }

    /// Gives whether the part has recorded any roots.
    #[inline(always)]
    pub(super) fn end_part(&mut self, before: usize) -> bool {
        if X::MAY_BE_STRICT {
            self.open_parts -= 1;
        }
        self.recorded() > before
    }

    #[inline(always)]
    pub(super) fn recorded(&self) -> usize {
        match &self.recording {
            Some(recording) => recording.roots.len(),
            None => 0,
        }
    }

    pub(super) fn take_roots(&mut self, before: usize) -> Vec<Root<'de>> {
        // Where parts are not counted, only one that is being explained records, and keeps them.
        match &mut self.recording {
            Some(it) if X::MAY_BE_STRICT => it.roots.split_off(before.min(it.roots.len())),
            _ => Vec::new(),
        }
    }

    /// Whether a failure would be read again. Under a caller's own `deserialize`, it may not be.
    pub(super) fn can_reread(&self) -> bool {
        !X::MAY_BE_STRICT || self.open_parts > 0
    }

    #[inline(always)]
    pub(super) fn is_strict(&self) -> bool {
        X::MAY_BE_STRICT && self.cursor.is_strict()
    }

    #[inline(always)]
    pub(crate) fn is_noting(&self) -> bool {
        X::MAY_BE_STRICT && matches!(&self.duplicates, Some(it) if it.is_noting())
    }

    #[inline(always)]
    pub(crate) fn note(&mut self, meaning: Meaning) {
        if X::MAY_BE_STRICT {
            match &mut self.duplicates {
                Some(duplicates) if duplicates.is_noting() => duplicates.note(meaning),
                _ => {}
            }
        }
    }

    pub(super) fn begin_distinct(&mut self) -> Option<Distinct> {
        let noted = self.duplicates.as_mut()?.begin();
        Some(Distinct { at: self.cursor.position(), noted, faults: self.extension.faults() })
    }

    pub(super) fn cancel_distinct(&mut self, distinct: Option<Distinct>) {
        if let (Some(duplicates), Some(_)) = (&mut self.duplicates, distinct) {
            duplicates.cancel();
        }
    }

    /// Refuses `distinct` if `collection` has had its like. `what` is "key" or "item".
    pub(super) fn end_distinct(
        &mut self,
        distinct: Distinct,
        collection: Position,
        what: &str,
    ) -> Result<()> {
        let Some(duplicates) = &mut self.duplicates else { return Ok(()) };
        if self.extension.faults() != distinct.faults {
            duplicates.cancel();
            return Ok(());
        }
        let Some(first) = duplicates.end(distinct.noted, collection, distinct.at) else {
            return Ok(());
        };
        let message = format!("duplicate {what} {}", Quote(self.cursor.source_of(distinct.at)));
        let error = self.cursor.locate(Error::new(Kind::RepeatedKey, message), distinct.at);
        let error = self.cursor.relate(error, "first given here", first);
        X::tolerate(self, error.settled(), PathSegment::Whole)
    }

    #[inline]
    pub(super) fn read_string<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let borrowed = tri!(self.cursor.string(&visitor));
        if X::MAY_BE_STRICT {
            if let Some(duplicates) = self.duplicates.as_mut().filter(|it| it.is_noting()) {
                duplicates.note(Meaning::Text(borrowed.unwrap_or(&self.cursor.scratch)));
            }
        }
        match borrowed {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(&self.cursor.scratch),
        }
    }

    pub(super) fn read_bytes<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let bytes = match self.cursor.byte {
            b'[' => Cow::Owned(tri!(Vec::deserialize(&mut *self))),
            _ => tri!(self.cursor.bytes(&visitor)),
        };
        self.note(Meaning::Bytes(&bytes));
        match bytes {
            Cow::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Cow::Owned(bytes) => visitor.visit_byte_buf(bytes),
        }
    }
}

/// Returns early with the extension's value for the visitor's type, if it has one.
macro_rules! intercept {
    ($reader:ident, $method:ident($($argument:ident),*)) => {
        if X::ACTIVE && matches!($reader.cursor.omission, Omission::No) {
            let target = &Target::Visited(TypeKey::of::<V::Value>(), type_name::<V>());
            if let Some(value) = tri!(X::value($reader, target)) {
                return value.replay(&$reader.cursor.guard.for_copy()).$method($($argument),*);
            }
            if X::HAS_TEXTS {
                if let Some(text) = tri!(X::text($reader, target)) {
                    return text.read($reader, |plain| plain.$method($($argument),*));
                }
            }
        }
    };
}

macro_rules! numbers {
    ($($method:ident: $take:ident($($max:expr)?) -> $visit:ident, |$value:ident| $meaning:expr;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            intercept!(self, $method(visitor));
            if X::MAY_BE_STRICT && self.cursor.is_strict() {
                tri!(self.cursor.refuse_digit_group());
            }
            let $value = tri!(self.cursor.$take($($max,)? &visitor));
            if X::MAY_BE_STRICT && self.is_noting() {
                self.note($meaning);
            }
            visitor.$visit($value)
        }
    )*};
}

macro_rules! others {
    ($($method:ident($($argument:ident: $type:ty),*): |$reader:ident, $visitor:ident| $read:expr;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* $visitor: V) -> Result<V::Value> {
            let $reader = self;
            intercept!($reader, $method($($argument,)* $visitor));
            $read
        }
    )*};
}

fn integer(value: impl Into<i128>) -> Meaning<'static> {
    Meaning::Integer(value.into().into())
}

type Names = &'static [&'static str];

impl<'de, X: Extension<'de>> de::Deserializer<'de> for &mut Reader<'de, X> {
    type Error = Error;

    numbers! {
        deserialize_bool: bool() -> visit_bool, |value| Meaning::Bool(value);
        deserialize_i8: signed(i8::MAX as i64) -> visit_i64, |value| integer(value);
        deserialize_i16: signed(i16::MAX as i64) -> visit_i64, |value| integer(value);
        deserialize_i32: signed(i32::MAX as i64) -> visit_i64, |value| integer(value);
        deserialize_i64: signed(i64::MAX) -> visit_i64, |value| integer(value);
        deserialize_i128: any_signed(i128::MAX) -> visit_i128, |value| integer(value);
        deserialize_u8: unsigned(u8::MAX as u64) -> visit_u64, |value| integer(value);
        deserialize_u16: unsigned(u16::MAX as u64) -> visit_u64, |value| integer(value);
        deserialize_u32: unsigned(u32::MAX as u64) -> visit_u64, |value| integer(value);
        deserialize_u64: unsigned(u64::MAX) -> visit_u64, |value| integer(value);
        deserialize_u128: any_unsigned(u128::MAX) -> visit_u128,
            |value| Meaning::Integer(Integer::Unsigned(value));
        deserialize_f32: f32() -> visit_f32, |value| Meaning::Float(value.to_bits().into());
        deserialize_f64: f64() -> visit_f64, |value| Meaning::Float(value.to_bits());
    }

    others! {
        deserialize_char(): |reader, visitor| reader.read_string(visitor);
        deserialize_str(): |reader, visitor| reader.read_string(visitor);
        deserialize_string(): |reader, visitor| reader.read_string(visitor);
        deserialize_bytes(): |reader, visitor| reader.read_bytes(visitor);
        deserialize_byte_buf(): |reader, visitor| reader.read_bytes(visitor);
        deserialize_option(): |reader, visitor| option::read(reader, visitor);
        deserialize_map(): |reader, visitor| map::read(reader, visitor);
        deserialize_identifier(): |reader, visitor| any::read_identifier(reader, visitor);
        deserialize_seq(): |reader, visitor| {
            seq::read(reader, ListKind::Seq(type_name::<V::Value>()), visitor)
        };
        deserialize_tuple(len: usize): |reader, visitor| {
            seq::read(reader, ListKind::Tuple(len), visitor)
        };
        deserialize_any(): |reader, visitor| match serde_internals::is_tagged::<V>() {
            true => tagged::read(reader, visitor),
            false => any::read(reader, visitor),
        };
        deserialize_ignored_any(): |reader, visitor| {
            tri!(reader.cursor.ignore_value());
            visitor.visit_unit()
        };
        deserialize_unit(): |reader, visitor| {
            if reader.cursor.slot != Slot::Omitted && !reader.cursor.take_null() {
                if !reader.cursor.at_empty_parentheses() {
                    return Err(reader.cursor.mismatch(&"`()` or `null`"));
                }
                tri!(tuple::read_unit_struct(reader, &Owner::of::<()>("()")));
            }
            visitor.visit_unit()
        };
        deserialize_unit_struct(name: &'static str): |reader, visitor| {
            tri!(tuple::read_unit_struct(reader, &Owner::of::<V::Value>(name)));
            visitor.visit_unit()
        };
        deserialize_newtype_struct(name: &'static str): |reader, visitor| {
            if name != value::NAME {
                let key = key_of!(V::Value);
                tuple::read_newtype(reader, &Owner::of::<V::Value>(name), key, visitor)
            } else if const { size_of::<V::Value>() == size_of::<value::Value>() } {
                any::read_tree(reader, visitor)
            } else {
                // The size spares every other newtype the code above. This wrapper hides the type.
                visitor.visit_newtype_struct(reader)
            }
        };
        deserialize_tuple_struct(name: &'static str, len: usize): |reader, visitor| {
            let key = key_of!(V::Value);
            tuple::read(reader, &Owner::of::<V::Value>(name), key, len, visitor)
        };
        deserialize_struct(name: &'static str, fields: Names): |reader, visitor| {
            let key = key_of!(V::Value);
            structs::read(reader, &Owner::of::<V::Value>(name), key, fields, None, visitor)
        };
        deserialize_enum(name: &'static str, variants: Names): |reader, visitor| {
            enums::read(reader, name, variants, visitor)
        };
    }
}
