//! Splits a text into its tokens, with the errors that reading it would give.

use super::appendix::Appendix;
use super::cursor::{Cursor, END};
use super::path::Position;
use crate::cst::{self, Cst, Flaw};
use crate::error::{Error, Kind, Result};
use crate::lexer::quoted;
use crate::limits::Limits;

/// Refuses what no type could read.
#[inline]
pub(crate) fn split(text: &str, limits: Limits) -> Result<Cst<'_>> {
    let cst = split_undecoded(text, limits)?;
    // Bytes allow every escape that a string does.
    for token in
        cst.tokens().iter().filter(|it| matches!(it.kind, cst::Kind::Quoted | cst::Kind::Bytes))
    {
        let locate = |bad| Cursor::new(text, limits).bad_escape(bad, Position(token.span().start));
        quoted::decode(&text[token.span()], &mut Vec::new()).map_err(locate)?;
    }
    Ok(cst)
}

/// The same for a text of which some parts may never be read, so that their escapes do not count.
#[inline]
pub(crate) fn split_undecoded(text: &str, limits: Limits) -> Result<Cst<'_>> {
    Cst::parse(text, limits.depth).map_err(|flaw| {
        let cursor = Cursor::new(text, limits);
        match flaw {
            Flaw::Unexpected(unexpected) => cursor.unexpected_token(unexpected, "a value"),
            Flaw::TooDeep(at) => cursor.locate(cursor.guard.refusal(limits.depth), Position(at)),
            Flaw::TooLong => Error::new(Kind::Limit, "the text is longer than 1 GiB"),
        }
    })
}

impl Cursor<'_> {
    /// Takes all the definitions of the text. Refuses one that is repeated, and unless the text
    /// `is_open`, a use without one.
    #[inline]
    pub(crate) fn take_all_definitions(&mut self, is_open: bool) -> Result<()> {
        loop {
            self.take_definitions()?;
            if self.byte == END {
                return Ok(());
            }
            if is_open { self.check_brackets() } else { self.check_ahead() }?;
            if !self.skip_labelled_value() {
                return Err(self.unexpected("a value"));
            }
        }
    }
}

/// Fails as reading would if the exemplars of a text are not in order.
#[inline]
pub(crate) fn check_exemplars(
    text: &str,
    appendix: &Appendix,
    limits: Limits,
    holds_one_value: bool,
) -> Result<()> {
    let mut cursor = Cursor::new(&text[..appendix.start], limits);
    cursor.holds_one_value = holds_one_value;
    cursor.include(text, appendix)?;
    if text.contains('$') { cursor.take_all_definitions(false) } else { Ok(()) }
}
