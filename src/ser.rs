//! Writes values as text.

mod buffer;
mod compound;
pub(crate) mod escape;
mod names;
mod pretty;
mod serializer;
mod style;
mod writer;

use std::{fmt, io};

use serde::Serialize;

pub(crate) use self::buffer::Buffer;
pub use self::serializer::Serializer;
use self::style::PRETTY;
pub use self::style::Style;
pub(crate) use self::writer::{Extension, Labelling, Presence, StructForm, Writer};
use crate::error::Result;
use crate::value::Value;

/// Writes `value` on one line, with its fields by position.
///
/// ```
/// #[derive(serde::Serialize)]
/// enum Shape {
///     Dot,
///     Rect { w: u32, h: u32 },
/// }
///
/// let text = lowertest::to_string(&[Shape::Dot, Shape::Rect { w: 1, h: 2 }])?;
/// assert_eq!(text, "[Dot (Rect 1 2)]");
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// A few serde attributes are invisible to a positional writer. To write a fixture, use
/// [`to_string_terse`](crate::to_string_terse), which knows how the type reads.
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    Style::new().to_string(value)
}

/// As [`to_string`], but broken and indented to fit 80 columns.
pub fn to_string_pretty<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    PRETTY.to_string(value)
}

/// As [`to_string`], in UTF-8 bytes.
pub fn to_vec<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    to_string(value).map(String::into_bytes)
}

/// As [`to_string_pretty`], in UTF-8 bytes.
pub fn to_vec_pretty<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    to_string_pretty(value).map(String::into_bytes)
}

/// As [`to_string`], into `writer`. Nothing is written if `value` fails.
pub fn to_writer<W: io::Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    Style::new().to_writer(writer, value)
}

/// As [`to_string_pretty`], into `writer`.
pub fn to_writer_pretty<W: io::Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    PRETTY.to_writer(writer, value)
}

impl fmt::Display for Value {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let style = if f.alternate() { PRETTY } else { Style::new() };
        // An `Err` would make `to_string` panic, and only a limit can cause one.
        f.write_str(&style.to_string(self).unwrap_or_else(|error| format!("<{}>", error.message())))
    }
}
