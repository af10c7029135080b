//! The public face of the reader, for several values and for a caller's own `deserialize`.

use std::iter::FusedIterator;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Visitor};

use super::appendix::Appendix;
use super::cursor::{Ambiguity, END, Slot, Strictness};
use super::extension::{Extension, Plain};
use super::path::{PathSegment, Position};
use super::reader::Reader;
use super::{buffer, part, source};
use crate::error::{Error, Kind, Result};
use crate::limits::{Guard, Limits};

/// Reads the values of a text one after the other.
///
/// ```
/// let mut text = lowertest::Deserializer::from_str("orders [1 2] 0.5");
/// assert_eq!(text.read::<String>()?, "orders");
/// assert_eq!(text.read::<Vec<u8>>()?, [1, 2]);
/// assert_eq!(text.read_optional::<f64>()?, Some(0.5));
/// assert_eq!(text.read_optional::<f64>()?, None);
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// `&mut Deserializer` is a [`serde::Deserializer`], for seeds and wrappers. The second parameter
/// tells the default syntax from that of a [`Syntax`](crate::Syntax); leave it to be inferred.
///
/// # Calling `deserialize` yourself
/// Some features read a part of the text twice, and only [`Deserializer::read`] and functions such
/// as [`from_str`](crate::from_str) can start again. `T::deserialize(&mut deserializer)` loses them
/// for the outermost value. A wrapper such as serde_path_to_error loses them at every depth.
///
/// | Feature | Without it |
/// |---|---|
/// | `(80)` for a newtype with `from` or `try_from` | An error. Write `80` |
/// | Leaving out a last field that has no fields itself, such as a `PhantomData` | An error, at every depth also in a direct call. Write `()` |
/// | Labels, optional fields and nested short forms in a tagged variant | An error. Write its entries, as `{kind: Stamp shape: Dot}` |
/// | The reasons why an untagged enum failed, and places inside serde's buffer | Serde's plain message, placed at the enclosing value or nowhere |
/// | `hide`, `inline` and `omit_empty` | An error that says to use `read`, wherever they need a second reading |
/// | The strict check of labels in serde's buffer | An error that says to use `read`, even if the labels are right |
/// | The digits of `arbitrary_precision` | They are rounded to an `f64` |
///
/// Under a wrapper, a struct that has aliases also needs labels. And the tag of an internally
/// tagged enum must be spelled exactly, so one that starts in lower case needs quotes at the head
/// of a group.
pub struct Deserializer<'de, X = Plain> {
    pub(crate) reader: Reader<'de, X>,
    /// Why there is no text.
    failure: Option<Error>,
}

impl<'de> Deserializer<'de> {
    /// Starts at the first value of `text`.
    #[inline]
    #[expect(clippy::should_implement_trait, reason = "it borrows, and serde_json names it so")]
    pub fn from_str(text: &'de str) -> Self {
        Deserializer::extended(text, Limits::new(), Plain)
    }

    /// Starts at the first value of `bytes`. If they are not UTF-8, reading fails.
    pub fn from_slice(bytes: &'de [u8]) -> Self {
        Deserializer::of(source::utf8(bytes))
    }

    /// Reads `reader` to its end, as [`from_reader`](crate::from_reader) does, and starts at the
    /// first value. If that fails, reading does.
    ///
    /// Values borrow from the text, which has no other owner, so its memory is never freed. Where
    /// that matters, read into a `String` and use [`Deserializer::from_str`].
    pub fn from_reader<R: std::io::Read>(mut reader: R) -> Self {
        Deserializer::of(source::read(&mut reader).map(|text| &*text.leak()))
    }

    fn of(text: Result<&'de str>) -> Self {
        let deserializer = Deserializer::from_str(text.as_ref().map_or("", |text| text));
        Deserializer { failure: text.err(), ..deserializer }
    }
}

impl<'de, X: Extension<'de>> Deserializer<'de, X> {
    /// Replaces the default limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.reader.cursor.guard = Guard::new(limits);
        self
    }

    /// Reads as [`from_str_strict`](crate::from_str_strict) does.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.reader.make_strict(Strictness::Full);
        self
    }

    /// Reads the next value. If that fails, the value is skipped where its brackets allow it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let start = tri!(self.begin());
        loop {
            let result = match X::ACTIVE {
                true => X::typed(&mut self.reader, &PathSegment::Whole),
                false => part::read(&mut self.reader, &()),
            };
            let Reader { cursor, retry, .. } = &self.reader;
            if let Err(error) = result {
                tri!(self.try_again(start, Some(error)));
            } else if retry.needs_retry || cursor.holds_one_value && cursor.byte != END {
                tri!(self.try_again(start, None));
            } else {
                return result;
            }
        }
    }

    /// Reads the next value, or gives `None` at the end of the text.
    pub fn read_optional<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let start = self.begin()?;
        if self.reader.cursor.byte == END {
            return Ok(None);
        }
        let value = self.read()?;
        if self.reader.cursor.position() == start {
            return Err(self.reader.cursor.mismatch(&"a value that the type takes"));
        }
        Ok(Some(value))
    }

    /// Fails if anything but blanks and comments is left.
    #[inline]
    pub fn end(&mut self) -> Result<()> {
        match &self.failure {
            None => self.reader.cursor.end(),
            Some(failure) => Err(failure.clone()),
        }
    }

    /// Reads all the remaining values as one type.
    #[expect(clippy::should_implement_trait, reason = "the caller chooses the item's type")]
    pub fn into_iter<T: Deserialize<'de>>(self) -> StreamDeserializer<'de, T, X> {
        StreamDeserializer { deserializer: self, last: None, has_failed: false, item: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn extended(text: &'de str, limits: Limits, extension: X) -> Self {
        Deserializer { reader: Reader::new(text, limits, extension), failure: None }
    }

    /// Takes the definitions that follow its text in `whole`.
    #[inline]
    pub(crate) fn including(mut self, whole: &'de str, appendix: &Appendix) -> Self {
        let failure = self.reader.cursor.include(whole, appendix).err();
        Deserializer { failure, ..self }
    }

    #[inline]
    pub(crate) fn failing(self, error: Error) -> Self {
        Deserializer { failure: Some(error), ..self }
    }

    /// Reads a text of one value.
    #[inline(always)]
    pub(crate) fn read_all<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.reader.cursor.holds_one_value = true;
        self.read()
    }

    /// The value at `start` has an `error`, or has left some text. `Ok` if it is to be read again.
    #[cold]
    fn try_again(&mut self, start: Position, error: Option<Error>) -> Result<()> {
        if self.reader.retry.take_request() {
            self.reader.begin_at(start, 0, Slot::Alone);
            return Ok(());
        }
        if let Some(error) = error {
            return Err(self.failed(error, start));
        }
        // `Name(…)` may have been taken for a string and more.
        let (error, cursor) = (self.reader.cursor.trailing(), &mut self.reader.cursor);
        let value = Position(cursor.marks.value_start);
        let name = cursor.ambiguity_since(Ambiguity::Call, value).map(|name| cursor.token_at(name));
        if name.is_none_or(|name| name.end != error.span().start) {
            return Err(error);
        }
        cursor.flip(Ambiguity::Call, value);
        cursor.go_to(value);
        self.begin().map(drop)
    }

    /// Starts on the one value of the text.
    pub(crate) fn begin_only(&mut self) -> Result<Position> {
        self.reader.cursor.holds_one_value = true;
        self.begin()
    }

    /// Takes all the definitions, for values to be read in any order. Refuses one that is repeated,
    /// and unless the text `is_open`, a use without one.
    pub(crate) fn defined(self, holds_one_value: bool, is_open: bool) -> Result<Reader<'de, X>> {
        let Deserializer { mut reader, failure } = self;
        reader.cursor.holds_one_value = holds_one_value;
        failure.map_or_else(|| reader.cursor.take_all_definitions(is_open), Err).map(|()| reader)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin(&mut self) -> Result<Position> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        self.reader.reset();
        let cursor = &mut self.reader.cursor;
        tri!(cursor.take_definitions());
        cursor.begin_value(0, Slot::Alone);
        Ok(cursor.position())
    }

    #[cold]
    fn failed(&mut self, error: Error, start: Position) -> Error {
        self.reader.cursor.depth = 0;
        let error = self.reader.cursor.skip_failed(error, start);
        self.reader.cursor.hint_at_colon(error, start)
    }

    /// Only a type that can be read again shows what serde's buffer has dropped.
    fn refuse_unverified(&mut self, start: Position) -> Result<()> {
        match self.reader.take_roots(0).iter().any(buffer::may_drop) {
            true => {
                let error = self.reader.cursor.locate(buffer::unverifiable(), start);
                Err(self.failed_once(error, start))
            }
            false => Ok(()),
        }
    }

    /// A visitor can be used only once, so this cannot read again as [`read`](Self::read) does.
    fn read_once<T>(&mut self, read: impl FnOnce(&mut Reader<'de, X>) -> Result<T>) -> Result<T> {
        let start = tri!(self.begin());
        finish!(read(&mut self.reader), self.refuse_unverified(start), |error| self
            .failed_once(error, start))
    }

    #[cold]
    fn failed_once(&mut self, mut error: Error, start: Position) -> Error {
        if self.reader.retry.take_request() && matches!(error.kind(), Kind::MissingField(_)) {
            let message = format!("{}; if it has no fields itself, write `()`", error.message());
            error = error.reworded(message);
        }
        self.failed(error, start)
    }
}

macro_rules! forward_to_reader {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.read_once(|reader| reader.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de, X: Extension<'de>> de::Deserializer<'de> for &mut Deserializer<'de, X> {
    type Error = Error;

    every_request!(forward_to_reader);
}

/// An iterator over the values of a text, from [`Deserializer::into_iter`]. It ends after an error.
///
/// ```
/// let commands = lowertest::Deserializer::from_str("[1 2] [3 4]").into_iter::<(u8, u8)>();
/// assert_eq!(commands.collect::<Result<Vec<_>, _>>()?, [(1, 2), (3, 4)]);
/// # Ok::<(), lowertest::Error>(())
/// ```
pub struct StreamDeserializer<'de, T, X = Plain> {
    deserializer: Deserializer<'de, X>,
    /// Where the last good value starts, and what comes after it.
    last: Option<(Position, Position)>,
    has_failed: bool,
    item: PhantomData<fn() -> T>,
}

impl<T, X> StreamDeserializer<'_, T, X> {
    /// The offset after the last value that was read.
    pub fn byte_offset(&self) -> usize {
        let cursor = &self.deserializer.reader.cursor;
        let Some((last, next)) = self.last else { return 0 };
        let start = cursor.offset_of(cursor.with_uses(last).last().unwrap_or(last));
        cursor.value_end(start, cursor.offset_of(next))
    }
}

impl<'de, T: Deserialize<'de>, X: Extension<'de>> Iterator for StreamDeserializer<'de, T, X> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.has_failed {
            return None;
        }
        let next = self.deserializer.begin().and_then(|start| {
            let value = self.deserializer.read_optional()?;
            let cursor = &self.deserializer.reader.cursor;
            let next = cursor.with_uses(cursor.position()).last().unwrap_or(start);
            self.last = value.as_ref().map_or(self.last, |_| Some((start, next)));
            Ok(value)
        });
        self.has_failed = next.is_err();
        next.transpose()
    }
}

impl<'de, T: Deserialize<'de>, X: Extension<'de>> FusedIterator for StreamDeserializer<'de, T, X> {}
