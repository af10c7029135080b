//! Text that an extension puts in the place of an item.

use super::cursor::{Cursor, Slot};
use super::extension::Lenient;
use super::path::Position;
use super::reader::Reader;
use crate::error::{Error, Kind, Quote, Result};

pub struct Rewritten<'de> {
    pub(crate) text: &'de str,
    /// The item that it replaces.
    pub(crate) site: Position,
}

impl<'de> Rewritten<'de> {
    /// Gives the text to `read`, in the default syntax. Errors point at the replaced item.
    pub(crate) fn read<X, T>(
        &self,
        outer: &mut Reader<'de, X>,
        read: impl FnOnce(&mut Reader<'de, Lenient>) -> Result<T>,
    ) -> Result<T> {
        let mut reader = Reader::new(Cursor::new(self.text, outer.cursor.guard.limits), Lenient);
        (reader.cursor.guard, reader.cursor.slot) = (outer.cursor.guard, Slot::Alone);
        // It is the outer reader that tries again.
        std::mem::swap(&mut reader.retry, &mut outer.retry);
        let result = read(&mut reader).and_then(|value| reader.cursor.end().map(|()| value));
        std::mem::swap(&mut reader.retry, &mut outer.retry);
        result.map_err(|error| self.annotate(&outer.cursor, error))
    }

    #[cold]
    fn annotate(&self, outer: &Cursor, error: Error) -> Error {
        let message = format!("{}, in the override's text {}", error.message(), Quote(self.text));
        let site = outer.locate(Error::data(""), self.site);
        error.reworded(message).with_kind(Kind::Data).at_location_of(&site)
    }
}
