//! Lists and tuples: `[a b c]`.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use crate::de::cursor::{Cursor, Position, Slot};
use crate::de::extension::{Extension, Seeded, Wanted, read_part};
use crate::de::path::PathSegment;
use crate::de::reader::Reader;
use crate::error::{Error, Result};
use crate::lexer::Kind;

pub(crate) struct ListAccess<'a, 'de, X> {
    pub reader: &'a mut Reader<'de, X>,
    pub closer: u8,
    pub index: usize,
    /// Whether an item can be left out without shifting the others into another type.
    pub is_list: bool,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    /// `len` is that of a tuple.
    #[inline]
    pub(crate) fn read_list<V: Visitor<'de>>(
        &mut self,
        len: Option<usize>,
        visitor: V,
    ) -> Result<V::Value> {
        if self.cursor.byte != b'[' {
            return Err(self.cursor.no_list(&visitor));
        }
        let opener = self.cursor.position();
        tri!(self.cursor.open());
        let is_list = X::ACTIVE && len.is_none();
        let result =
            visitor.visit_seq(ListAccess { reader: self, closer: b']', index: 0, is_list });
        self.note(b']');
        if self.cursor.byte != b']' && result.is_ok() {
            tri!(self.extra_item(len, opener));
        }
        self.cursor.leave(result, opener, b']')
    }

    #[cold]
    fn extra_item(&mut self, len: Option<usize>, opener: Position) -> Result<()> {
        let limit = len.map_or("the type takes fewer".into(), |len| format!("expected {len}"));
        let error = self.cursor.extra("items", &limit, Position(usize::MAX));
        X::tolerate(self, error, PathSegment::Whole)
            .map_err(|e| self.cursor.leave_failed(e, opener))?;
        self.cursor.skip_rest();
        Ok(())
    }
}

impl Cursor<'_> {
    /// Closes the group at `opener`, whose content gave `result`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn leave<T>(
        &mut self,
        result: Result<T>,
        opener: Position,
        closer: u8,
    ) -> Result<T> {
        if let (Ok(_), true) = (&result, self.byte == closer) {
            self.take_closer();
            return result;
        }
        Err(self.not_closed(result.err(), opener, closer))
    }

    #[cold]
    fn no_list(&mut self, expected: &dyn serde::de::Expected) -> Error {
        let hint = match (self.byte, self.token().kind) {
            (b'(', _) => "lists and tuples go in square brackets",
            (_, Kind::Bytes) => "serde reads `Vec<u8>` as a list; for bytes, use `serde_bytes`",
            _ => return self.mismatch(expected),
        };
        self.mismatch(expected).hint(hint)
    }

    /// Without this, a type that reads nothing would fill a list for ever.
    #[cold]
    pub(crate) fn stuck(&self) -> Error {
        self.unexpected("an item that the type takes")
    }
}

impl<'de, X: Extension<'de>> ListAccess<'_, 'de, X> {
    #[inline(always)]
    fn next<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        let cursor = &mut self.reader.cursor;
        if cursor.byte == self.closer {
            return Ok(None);
        }
        let Slot::Fresh = cursor.slot else { return Err(cursor.stuck()) };
        cursor.slot = Slot::Item;
        self.index += 1;
        Ok(Some(tri!(read_part!(self.reader, wanted, PathSegment::Index(self.index - 1)))))
    }
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for ListAccess<'_, 'de, X> {
    type Error = Error;

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        loop {
            match self.next(PhantomData) {
                Err(error) if X::ACTIVE && self.is_list && error.is_reported() => {}
                item => return item,
            }
        }
    }

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(Seeded(seed))
    }
}
