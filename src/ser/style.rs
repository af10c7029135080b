//! The choices that a writer has.

use std::io;

use serde::Serialize;

use super::buffer::Buffer;
use super::writer::{Extension, Labelling, Mode, Plain, State, Writer};
use crate::error::{Error, Result};
use crate::limits::Limits;

/// How values are written. [`from_str`](crate::from_str) reads every style.
///
/// A few serde attributes, such as `skip_serializing`, can make a text read back as another value.
/// [`Style::to_string_terse`] and [`Style::to_string_checked`] catch them.
///
/// ```
/// use lowertest::Style;
///
/// #[derive(serde::Serialize)]
/// enum Shape {
///     RoundRect { w: u32, h: u32 },
/// }
///
/// let shape = Shape::RoundRect { w: 1, h: 2 };
/// assert_eq!(Style::new().to_string(&shape)?, "(RoundRect 1 2)");
/// assert_eq!(Style::new().labelled().snake_case().to_string(&shape)?, "(round_rect w: 1 h: 2)");
/// assert_eq!(Style::new().pretty(12).to_string(&shape)?, "(RoundRect\n  1\n  2\n)");
/// # Ok::<(), lowertest::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub(crate) labelling: Labelling,
    pub(crate) is_snake_case: bool,
    pub(crate) is_readable: bool,
    pub(crate) width: Option<usize>,
    pub(crate) limits: Limits,
}

pub(super) const PRETTY: Style = Style::new().pretty(80);

impl Style {
    /// The style of [`to_string`](crate::to_string).
    pub const fn new() -> Self {
        Style {
            labelling: Labelling::Positional,
            is_snake_case: false,
            is_readable: false,
            width: None,
            limits: Limits::new(),
        }
    }

    /// Names every field, so that the text describes itself and reads back even without a type.
    #[must_use]
    pub const fn labelled(mut self) -> Self {
        self.labelling = Labelling::Labelled;
        self
    }

    /// Has [`Style::to_string_terse`] and `shorten` label the fields whose values say little: bools,
    /// `Option`s, all that follows one of those, and the fields of a tagged variant or under `flatten`.
    ///
    /// ```
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Sort { key: String, descending: bool }
    ///
    /// let sort = Sort { key: "age".into(), descending: true };
    /// assert_eq!(lowertest::Style::new().readable().to_string_terse(&sort)?, "(age descending: true)");
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    #[must_use]
    pub const fn readable(mut self) -> Self {
        self.is_readable = true;
        self
    }

    /// Writes the names of variants in snake_case, where that gives the name back.
    ///
    /// The writer sees neither a variant's siblings nor an untagged enum round it, and either can
    /// make the text read back as something else. [`Style::to_string_checked`] notices.
    #[must_use]
    pub const fn snake_case(mut self) -> Self {
        self.is_snake_case = true;
        self
    }

    /// Breaks and indents the groups that do not fit into `width` columns.
    #[must_use]
    pub const fn pretty(mut self, width: usize) -> Self {
        self.width = Some(width);
        self
    }

    /// Replaces the default limits.
    #[must_use]
    pub const fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Writes `value` in this style.
    pub fn to_string<T: Serialize + ?Sized>(&self, value: &T) -> Result<String> {
        self.write_with(Plain, value)
    }

    /// Writes `value` in this style into `writer`. Nothing is written if `value` fails.
    pub fn to_writer<W: io::Write, T: Serialize + ?Sized>(
        &self,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        writer.write_all(self.to_string(value)?.as_bytes()).map_err(Error::io)
    }

    #[inline]
    pub(crate) fn write_with<X: Extension, T: Serialize + ?Sized>(
        &self,
        extension: X,
        value: &T,
    ) -> Result<String> {
        let mut writer = Writer::new(self.state(), extension);
        tri!(writer.value(value));
        self.lay_out(writer.out)
    }

    /// The state of a writer that has written nothing.
    #[inline]
    pub(crate) fn state(&self) -> State {
        let Style { labelling, is_snake_case, .. } = *self;
        State::new(Mode { labelling, is_snake_case, is_untyped: false }, self.limits)
    }

    #[inline(always)]
    pub(super) fn lay_out(&self, line: Buffer) -> Result<String> {
        match self.width {
            Some(width) => Ok(super::pretty::fit(&line.into_string()?, width)),
            None => line.into_string(),
        }
    }
}
