//! Named fields, as serde's visitors ask for them. [`Walk`] finds them in the text.

use std::any::type_name;
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::cursor::Slot;
use super::extension::{Extension, Seeded, Wanted, read_part};
use super::frame::Frame;
use super::lessons::Lesson;
use super::names::{self, Label, Probe};
use super::nothing::Nothing;
use super::part::{Owner, Part};
use super::reader::Reader;
use super::walk::{Current, Walk};
use crate::error::{Error, Result};

struct Fields<'a, 'o, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    walk: &'a mut Walk<'o, 'de>,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    #[inline]
    pub(super) fn read_struct<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let is_amended = !names.is_empty() && tri!(self.cursor.park_if_amended());
        let frame = tri!(self.cursor.open_struct(names.len(), b'{'));
        let result = self.named_fields(owner, frame, names, is_amended, visitor);
        self.cursor.leave_frame(result, frame)
    }

    /// Only `visit_map` gives a field that was left out its own default.
    #[inline]
    pub(super) fn named_fields<V: Visitor<'de>>(
        &mut self,
        owner: &Owner,
        frame: Frame,
        names: &'static [&'static str],
        is_amended: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let mut walk = Walk::new(owner, frame, names);
        if is_amended || self.lessons.count() > 0 {
            walk.take_care(&mut self.cursor, is_amended, type_name::<V::Value>());
        }
        match visitor.visit_map(Fields { reader: self, walk: &mut walk }) {
            Err(error) => Err(walk.failed(self, error, type_name::<V::Value>())),
            value => {
                walk.finish();
                value
            }
        }
    }
}

impl<'de, X: Extension<'de>> Fields<'_, '_, 'de, X> {
    fn key_by_name<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        while let Some(name) = tri!(self.walk.next_name(self.reader)) {
            match K::deserialize(Label(name)) {
                Ok(key) => return Ok(Some(key)),
                Err(error) => tri!(self.walk.refused(self.reader, error)),
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        if !self.walk.is_plain || const { size_of::<W::Value>() == 0 } || X::ACTIVE {
            return self.any_value(wanted);
        }
        self.reader.cursor.slot = Slot::Field;
        read_part!(self.reader, wanted, self.walk.part())
    }

    #[cold]
    fn left_out_value<W: Wanted<'de>>(
        &mut self,
        wanted: W,
        name: &'static str,
    ) -> Result<W::Value> {
        wanted.deserialize(Nothing::new()).or_else(|_| {
            let reported = tri!(self.walk.missing(self.reader, name));
            W::stand_in(self.reader).ok_or(reported)
        })
    }

    fn any_value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        if let Current::Required(name) = self.walk.current {
            return self.left_out_value(wanted, name);
        }
        let resume = tri!(self.walk.before_value(self.reader, size_of::<W::Value>() == 0));
        let mark = self.reader.cursor.mark();
        let result = read_part!(self.reader, wanted, self.walk.part());
        if let Some(resume) = resume {
            self.reader.cursor.go_to(resume);
        }
        if X::ACTIVE && result.as_ref().is_err_and(Error::is_reported) {
            self.reader.lessons.learn(Lesson::Hopeless(mark));
        }
        if const { size_of::<W::Value>() == 0 } {
            tri!(self.judge_replacement::<W>(result.is_ok()));
        }
        result
    }

    /// A type of no size has only one value, but the text that replaces it must still spell that.
    fn judge_replacement<W: Wanted<'de>>(&mut self, has_value: bool) -> Result<()> {
        let change = self.walk.take_postponed().filter(|_| has_value);
        let (Some(change), Some(wanted)) = (change, W::again()) else { return Ok(()) };
        let end = self.reader.cursor.mark();
        self.reader.cursor.apply(change, false)?;
        let result = read_part!(self.reader, wanted, self.walk.part());
        self.reader.cursor.go_to(end);
        result.map(drop)
    }
}

impl<'de, X: Extension<'de>> MapAccess<'de> for Fields<'_, '_, 'de, X> {
    type Error = Error;

    /// Knowing the key's type, this can try the position and still fall back to the name.
    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        let (cursor, walk) = (&mut self.reader.cursor, &mut *self.walk);
        walk.names.same = Some(names::same::<K>);
        if walk.is_plain {
            if cursor.byte == b')' {
                return Ok(None);
            }
            if walk.position < walk.names.all.len() && !cursor.at_label() {
                if let Ok(key) = K::deserialize(Probe::Position(walk.position)) {
                    walk.position += 1;
                    return Ok(Some(key));
                }
            }
        }
        self.key_by_name()
    }

    /// Wrappers come this way. They get names, so that their paths read well.
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Some(name) = tri!(self.walk.next_name(self.reader)) else { return Ok(None) };
        seed.deserialize(Label(name)).map(Some).map_err(|error| {
            let site = self.walk.site(&self.reader.cursor);
            self.reader.cursor.blame(error, site, Part::Only(*self.walk.owner))
        })
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.value(PhantomData)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(Seeded(seed))
    }
}
