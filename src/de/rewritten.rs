//! Text that an extension puts in the place of an item.

use super::extension::{Lenient, Plain};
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
        let mut reader = self.begin(outer);
        finish!(read(&mut reader), self.end(&mut reader, outer), |error| {
            self.failed(&mut reader, outer, error)
        })
    }

    fn begin<X>(&self, outer: &mut Reader<'de, X>) -> Reader<'de, Lenient> {
        let mut reader = Reader::nested(self.text, outer.guard(), Plain);
        reader.tagged.is_off = true;
        // It is the outer reader that tries again.
        std::mem::swap(&mut reader.retry, &mut outer.retry);
        reader
    }

    fn end<X>(&self, reader: &mut Reader<'de, Lenient>, outer: &mut Reader<'de, X>) -> Result<()> {
        reader.cursor.end().map_err(|error| self.failed(reader, outer, error))?;
        std::mem::swap(&mut reader.retry, &mut outer.retry);
        Ok(())
    }

    #[cold]
    fn failed<X>(
        &self,
        reader: &mut Reader<'de, Lenient>,
        outer: &mut Reader<'de, X>,
        error: Error,
    ) -> Error {
        std::mem::swap(&mut reader.retry, &mut outer.retry);
        let message = format!("{}, in the override's text {}", error.message(), Quote(self.text));
        let site = outer.cursor.locate(Error::data(""), self.site);
        error.reworded(message).with_kind(Kind::Data).at_location_of(&site)
    }
}
