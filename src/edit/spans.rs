//! Replaces spans of a text, and keeps every other byte.

use std::ops::Range;

use crate::layout;

/// A span of a text, and what is to stand there.
pub(crate) type Replacement = (Range<usize>, String);

/// `None` if the spans overlap or are out of order, or one is no span of the text.
pub(crate) fn replaced(
    text: &str,
    replacements: impl IntoIterator<Item = (Range<usize>, impl AsRef<str>)>,
) -> Option<String> {
    let (mut all, mut done) = (String::with_capacity(text.len()), 0);
    for (span, new) in replacements {
        text.get(span.clone())?;
        all.push_str(text.get(done..span.start)?);
        all.push_str(new.as_ref());
        done = span.end;
    }
    Some(all + &text[done..])
}

/// `new`, whose lines end in LF, with the line ends of `model`.
#[inline]
pub(crate) fn with_line_ends(new: &str, model: &str) -> String {
    new.replace('\n', layout::line_end(model).unwrap_or("\n"))
}
