//! Definitions from elsewhere, which are put after the text that uses them. So each offset in that
//! text stays what it is.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Location, Origin};

#[derive(Clone, Default)]
pub(crate) struct Appendix {
    /// The length of the user's text.
    pub start: usize,
    /// The name and the value of each, before its uses. No two have one name.
    pub definitions: Vec<[Range<usize>; 2]>,
    pub excerpts: Vec<Excerpt>,
}

/// Where a stretch of the appendix is from.
#[derive(Clone)]
pub(crate) struct Excerpt {
    pub start: usize,
    pub text: Arc<str>,
    pub origin: Origin,
    /// In `text`.
    pub span: Range<usize>,
    /// The `$name` in the user's text that first needs it.
    pub site: Range<usize>,
}

impl Appendix {
    /// `None` for a span of the user's text.
    #[inline]
    pub fn location(&self, span: Range<usize>) -> Option<Location> {
        let before = &self.excerpts[..self.excerpts.partition_point(|it| it.start <= span.start)];
        let Excerpt { start, text, origin, span: within, site } = before.last()?;
        let moved = |offset: usize| within.end.min(within.start + offset - start);
        let location = Location::of(text, moved(span.start)..moved(span.end));
        Some(Location { span: site.clone(), origin: *origin, ..location })
    }
}
