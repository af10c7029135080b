//! What the reader asks of a pattern's guide.

use super::Reader;
use crate::de::buffer;
use crate::de::cursor::Cursor;
use crate::de::extension::Extension;
use crate::de::guide::{Guide, Way};
use crate::error::Error;
use crate::value::Value;

impl<'de, X: Extension<'de>> Reader<'de, X> {
    /// `None` without a guide.
    #[inline(always)]
    pub(crate) fn guided<T>(
        &mut self,
        ask: impl FnOnce(&mut dyn Guide<'de>, &mut Cursor<'de>) -> T,
    ) -> Option<T> {
        if !X::ACTIVE {
            return None;
        }
        match self.extension.guide() {
            Some(guide) => Some(ask(&mut *guide.borrow_mut(), &mut self.cursor)),
            None => None,
        }
    }

    pub(crate) fn enter(&mut self, way: Way<'de>) {
        self.guided(|guide, cursor| guide.enter(cursor, way));
    }

    pub(crate) fn leave(&mut self, error: Option<&Error>) {
        self.guided(|guide, cursor| guide.leave(cursor, error));
    }

    pub(crate) fn fill(&mut self, is_untyped: bool) -> Option<Value> {
        // A replay of serde's buffer has the value already.
        if self.recording.as_ref().is_some_and(|recording| recording.next.is_some()) {
            return None;
        }
        // Only where it reads without a type does the reader note the place of a recorded value.
        if !is_untyped && buffer::is_recording_nodes(self) {
            return None;
        }
        self.guided(|guide, cursor| guide.fill(cursor, is_untyped)).flatten()
    }

    pub(crate) fn is_open(&mut self) -> bool {
        self.guided(|guide, cursor| guide.is_open(cursor)) == Some(true)
    }

    pub(crate) fn supplies_item(&mut self, left: Option<usize>) -> bool {
        self.guided(|guide, cursor| guide.supplies_item(cursor, left)) == Some(true)
    }
}
