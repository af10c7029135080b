//! Lays out any text, with no type.

use crate::de::split;
use crate::edit::BYTE_ORDER_MARK;
use crate::error::{Error, Result};
use crate::layout::{self, Margin};
use crate::ser::Style;

const WIDTH: usize = 80;

/// Lays out any text or case file as the terse writer would, in 80 columns. It needs no type.
///
/// Only white space changes. Comments, commas, blank lines between values and the kind of line end
/// stay, and formatting again changes nothing. A malformed text gets the error that reading gives.
///
/// ```
/// let text = "(filter ( get orders ) // cheap ones\n [(lt price 5)\n]\n)\n";
/// assert_eq!(lowertest::format(text)?, "(filter (get orders) // cheap ones\n  [(lt price 5)])\n");
/// # Ok::<(), lowertest::Error>(())
/// ```
///
/// These stay as they are too:
///
/// - Line breaks between top-level values, and quoted text that spans lines.
/// - A comment at the end of a line, even if it runs past the width.
/// - What tells Rust's notation from two items: whether a name touches its `(`, whether a `{` is on
///   its line, and whether a blank follows that.
///
/// If a text mixes line ends, all become like its first. An exemplar need not be defined, but a bad
/// escape is an error even in one that nothing uses.
pub fn format(text: &str) -> Result<String> {
    Style::new().format(text)
}

impl Style {
    /// As [`format()`], within this style's limits, and in its [width](Style::pretty) if it has one.
    pub fn format(&self, text: &str) -> Result<String> {
        let cst = split(text, self.limits).map_err(|error| hint_at_colours(error, text))?;
        let count = cst.tokens().len();
        // The first one outside quotes and comments.
        let first_break = (0..=count).find_map(|at| layout::line_end(cst.space_before(at)));
        let line_end = first_break.unwrap_or("\n");
        let mut all =
            layout::lay_out(&cst, Margin::new(self.width.unwrap_or(WIDTH)), line_end, false);
        all.extend((count > 0 && cst.breaks_before(count) > 0).then_some(line_end));
        Ok(if text.starts_with(BYTE_ORDER_MARK) { format!("{BYTE_ORDER_MARK}{all}") } else { all })
    }
}

/// Each of those opens a square bracket.
fn hint_at_colours(error: Error, text: &str) -> Error {
    if text.contains("\u{1b}[") {
        error.hint("the text holds a terminal's colour codes")
    } else {
        error
    }
}
