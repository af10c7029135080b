//! How the rest of the crate moves a reader, and asks where it stands. The cursor stays inside.

use super::cursor::{Bookmark, OVERRIDDEN, Override, Slot};
use super::path::{PathSegment, Position};
use super::reader::Reader;
use super::retry::RetryState;
use crate::error::{Error, Result};
use crate::limits::Guard;

impl<'de, X> Reader<'de, X> {
    pub(crate) fn whole_text(&self) -> &'de str {
        self.cursor.whole
    }

    pub(crate) fn guard(&self) -> Guard {
        self.cursor.guard
    }

    pub(crate) fn position(&self) -> Position {
        self.cursor.position()
    }

    pub(crate) fn offset_of(&self, position: Position) -> usize {
        self.cursor.offset_of(position)
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset_of(self.position())
    }

    #[cfg(feature = "tools")]
    pub(crate) fn slot(&mut self) -> &mut Slot {
        &mut self.cursor.slot
    }

    /// Whether no further item of the enclosing group comes next.
    pub(crate) fn at_stop(&self) -> bool {
        self.cursor.at_stop()
    }

    /// Whether what comes next has to be text: it has overrides, or goes into serde's buffer.
    pub(crate) fn needs_text(&self) -> bool {
        self.cursor.byte == OVERRIDDEN
            || self.recording.as_ref().is_some_and(|recording| recording.next.is_some())
            || super::buffer::is_recording_nodes(self)
    }

    /// Whether a list or entries come next, which describe themselves, perhaps after overrides.
    pub(crate) fn at_collection(&mut self) -> bool {
        let (start, cursor) = (self.bookmark(), &mut self.cursor);
        let is_there = cursor.take_any_overrides().is_ok()
            && (matches!(cursor.byte, b'{' | b'[') || cursor.at_labels());
        cursor.go_back(&start);
        is_there
    }

    pub(crate) fn bookmark(&self) -> Bookmark<'de> {
        self.cursor.bookmark()
    }

    pub(crate) fn go_back(&mut self, bookmark: &Bookmark<'de>) {
        self.cursor.go_back(bookmark);
    }

    /// Goes back, and forgets what the attempts since have shown.
    pub(crate) fn start_over(&mut self, bookmark: &Bookmark<'de>) {
        self.go_back(bookmark);
        self.retry = RetryState::default();
    }

    pub(crate) fn go_to(&mut self, position: Position) {
        self.cursor.go_to(position);
    }

    /// Starts on a value that stands by itself, `depth` levels down.
    pub(crate) fn begin_at(&mut self, position: Position, depth: usize, slot: Slot) {
        self.go_to(position);
        self.cursor.begin_value(depth, slot);
    }

    /// Moves past the next item, if a whole one is there.
    pub(crate) fn skip_item(&mut self) -> bool {
        self.cursor.skip_item()
    }

    /// Takes the entries that come next, with their overrides, as overrides of something else.
    pub(crate) fn take_entries(&mut self) -> Result<Vec<Override<'de>>> {
        let mut entries = self.cursor.take_any_overrides()?.unwrap_or_default().into();
        self.cursor.labelled_values(self.cursor.token().end, &mut entries).map(|_| entries)
    }

    /// Fails unless the text ends here.
    pub(crate) fn end(&self) -> Result<()> {
        self.cursor.end()
    }

    /// Fails if the value that has been read is only the start of one in Rust's notation.
    pub(crate) fn end_value(&self) -> Result<()> {
        self.cursor.refuse_leftover()
    }

    #[cfg(feature = "tools")]
    pub(crate) fn unexpected(&self, expected: &str) -> Error {
        self.cursor.unexpected(expected)
    }

    /// Puts `error` at the item at `position`, unless it has a location.
    pub(crate) fn locate(&self, error: Error, position: Position) -> Error {
        self.cursor.locate(error, position)
    }

    /// Adds the step to `part` to the path of `error`.
    pub(crate) fn step_out(&self, error: Error, part: PathSegment) -> Error {
        self.cursor.step_out(error, part)
    }

    /// Both of these.
    pub(crate) fn annotate(&self, error: Error, position: Position, part: PathSegment) -> Error {
        self.cursor.annotate(error, position, part)
    }

    /// Whether `error` says that one item without parentheses lacks some of its type's fields.
    pub(crate) fn lacks_parentheses(&self, error: &Error) -> bool {
        let is_group = || self.whole_text()[error.span()].starts_with(['(', '[', '{']);
        error.is_short() && (!is_group() || self.cursor.is_at_last_bare(error))
    }
}
