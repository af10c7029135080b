//! The public face of the reader, for several values and for a caller's own `deserialize`.

use std::iter::FusedIterator;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Visitor};

use crate::de::cursor::{Cursor, END, Position, Slot};
use crate::de::extension::{Extension, Plain};
use crate::de::path::PathSegment;
use crate::de::reader::Reader;
use crate::error::{Error, Kind, Result};
use crate::lexer::Groups;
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
pub struct Deserializer<'de, X = Plain> {
    pub(crate) reader: Reader<'de, X>,
}

impl<'de> Deserializer<'de> {
    /// Starts at the first value of `text`.
    #[inline]
    #[expect(clippy::should_implement_trait, reason = "it borrows, and serde_json names it so")]
    pub fn from_str(text: &'de str) -> Self {
        Deserializer::extended(text, Limits::new(), Plain)
    }
}

impl<'de, X: Extension<'de>> Deserializer<'de, X> {
    /// Replaces the default limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.reader.cursor.guard = Guard::new(limits);
        self
    }

    /// Reads the next value. If that fails, the value is skipped where its brackets allow it.
    #[inline]
    pub fn read<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let start = tri!(self.begin());
        let result = if X::ACTIVE {
            X::typed(&mut self.reader, PathSegment::Whole)
        } else {
            self.reader.read_with_retries(|reader| T::deserialize(reader))
        };
        match result {
            Err(error) => Err(self.failed(error, start)),
            value => value,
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
        self.reader.cursor.end()
    }

    /// Reads all the remaining values as one type.
    #[expect(clippy::should_implement_trait, reason = "the caller chooses the item's type")]
    pub fn into_iter<T: Deserialize<'de>>(self) -> StreamDeserializer<'de, T, X> {
        StreamDeserializer { deserializer: self, last: None, has_failed: false, item: PhantomData }
    }

    #[inline]
    pub(crate) fn extended(text: &'de str, limits: Limits, extension: X) -> Self {
        Deserializer { reader: Reader::new(Cursor::new(text, limits), extension) }
    }

    /// Reads a text of one value.
    #[inline]
    pub(crate) fn read_all<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let value = tri!(self.read());
        tri!(self.end());
        Ok(value)
    }

    #[inline]
    pub(crate) fn begin(&mut self) -> Result<Position> {
        self.reader.extension.reset();
        let cursor = &mut self.reader.cursor;
        cursor.guard = Guard::new(cursor.guard.limits);
        tri!(cursor.take_definitions());
        cursor.slot = Slot::Alone;
        Ok(cursor.position())
    }

    #[cold]
    fn failed(&mut self, error: Error, start: Position) -> Error {
        self.reader.cursor.depth = 0;
        let error = self.reader.cursor.skip_failed(error, start);
        self.reader.cursor.hint_at_colon(error, start)
    }

    /// A visitor can be used only once, so this cannot read again as [`read`](Self::read) does.
    fn read_once<T>(&mut self, read: impl FnOnce(&mut Reader<'de, X>) -> Result<T>) -> Result<T> {
        let start = self.begin()?;
        read(&mut self.reader).map_err(|mut error| {
            if self.reader.retry.take_news() && matches!(error.kind(), Kind::MissingField(_)) {
                let message =
                    format!("{}; if it has no fields itself, write `()`", error.message());
                error = error.reworded(message);
            }
            self.failed(error, start)
        })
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
    /// Where the last good value starts.
    last: Option<Position>,
    has_failed: bool,
    item: PhantomData<fn() -> T>,
}

impl<T, X> StreamDeserializer<'_, T, X> {
    /// The offset after the last value that was read.
    pub fn byte_offset(&self) -> usize {
        let cursor = &self.deserializer.reader.cursor;
        let Some(last) = self.last else { return 0 };
        let outermost = std::iter::successors(Some(last), |&at| Some(cursor.use_of(at)?.site));
        let start = cursor.offset_of(outermost.last().unwrap_or(last));
        Groups::default().item_end(cursor.whole, start).unwrap_or(start)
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
            self.last = value.as_ref().map_or(self.last, |_| Some(start));
            Ok(value)
        });
        self.has_failed = next.is_err();
        next.transpose()
    }
}

impl<'de, T: Deserialize<'de>, X: Extension<'de>> FusedIterator for StreamDeserializer<'de, T, X> {}
