//! Lists, sets and tuples: `[a b c]`, and Rust's `{a, b}` and `(a, b)`.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Expected, SeqAccess, Visitor};

use super::fields::skip_positional;
use crate::de::cursor::{Delimiters, Form, ITEMS_OVERRIDDEN, ListKind, Slot};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::part::{Attempt, Seeded, Wanted};
use crate::de::path::{PathSegment, Position};
use crate::de::reader::{Distinct, Reader};
use crate::error::{Error, Result};
use crate::type_name;

pub(super) struct ListAccess<'a, 'de, X> {
    pub reader: &'a mut Reader<'de, X>,
    closer: u8,
    /// Of the last item.
    index: usize,
    /// Whether an item can be left out without shifting the others into another type.
    is_list: bool,
    /// Where it starts, if it is a set whose items must differ.
    set: Option<Position>,
}

#[inline]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    kind: ListKind,
    visitor: V,
) -> Result<V::Value> {
    let list = tri!(open(reader, kind, &visitor));
    let mut items = ListAccess::new(reader, list.closer, matches!(kind, ListKind::Seq(_)));
    if X::MAY_BE_STRICT
        && items.reader.is_strict()
        && matches!(kind, ListKind::Seq(name) if type_name::is_set(name))
    {
        items.set = Some(list.start);
    }
    finish!(visitor.visit_seq(items), close(reader, kind, list), |error| failed(
        reader, error, list
    ))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn open<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    kind: ListKind,
    expected: &dyn Expected,
) -> Result<Delimiters> {
    reader.note(Meaning::Open);
    if reader.cursor.byte != b'[' {
        return detour!(reader.cursor.open_other_list(kind, expected));
    }
    let start = reader.cursor.position();
    tri!(reader.cursor.open());
    Ok(Delimiters::new(Form::Json, start, b']'))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn close<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    kind: ListKind,
    list: Delimiters,
) -> Result<()> {
    reader.note(Meaning::Close);
    if reader.cursor.byte != b']' || list.closer != b']' {
        return close_other(reader, kind, list);
    }
    reader.cursor.take_closer();
    Ok(())
}

#[cold]
fn close_other<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    kind: ListKind,
    mut list: Delimiters,
) -> Result<()> {
    if list.closer == ITEMS_OVERRIDDEN {
        list.closer = reader.cursor.end_items().map_err(|it| failed(reader, it, list))?;
    }
    if reader.cursor.byte != list.closer {
        let limit = match kind {
            ListKind::Seq(_) => "the type takes fewer".to_owned(),
            ListKind::Tuple(len) => format!("expected {len}"),
        };
        let error = reader.cursor.extra("items", &limit, Position(usize::MAX));
        X::tolerate(reader, error, PathSegment::Whole).map_err(|it| failed(reader, it, list))?;
        reader.cursor.skip_rest();
    }
    reader.cursor.close_fields(list)
}

#[cold]
pub(super) fn failed<X>(reader: &mut Reader<X>, error: Error, list: Delimiters) -> Error {
    if list.has_brackets() { reader.cursor.leave_failed(error, list.start) } else { error }
}

/// Turns to the item after that at `last`, or to what replaces it. Gives whether there is one.
#[cold]
fn next_overridden<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    last: usize,
    attempt: Option<Attempt<'de, X>>,
) -> Result<bool> {
    if !reader.cursor.after_item()? {
        return Ok(false);
    }
    override_item(reader, last.wrapping_add(1), true, attempt).map(|_| true)
}

/// Gives whether the item is replaced. `is_given` says that the exemplar's own comes next.
#[cold]
pub(super) fn override_item<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    index: usize,
    is_given: bool,
    attempt: Option<Attempt<'de, X>>,
) -> Result<bool> {
    let Some(change) = reader.cursor.item_change(index)? else { return Ok(false) };
    let is_replaced = change.value.is_some();
    if is_replaced && is_given {
        skip_positional(reader, false, attempt)?;
    }
    reader.cursor.apply_to_item(change, is_given && !is_replaced).map(|()| is_replaced)
}

impl<'a, 'de, X: Extension<'de>> ListAccess<'a, 'de, X> {
    #[inline(always)]
    pub fn new(reader: &'a mut Reader<'de, X>, closer: u8, is_list: bool) -> Self {
        ListAccess { reader, closer, index: usize::MAX, is_list, set: None }
    }

    #[inline(always)]
    pub fn next<W: Wanted<'de>>(&mut self, wanted: W) -> Result<Option<W::Value>> {
        if self.reader.cursor.byte == self.closer
            || self.closer == ITEMS_OVERRIDDEN
                && !tri!(next_overridden(self.reader, self.index, W::attempt()))
        {
            return Ok(None);
        }
        let cursor = &mut self.reader.cursor;
        // Without this, a type that reads nothing would fill a list for ever.
        let Slot::Fresh = cursor.slot else {
            return Err(cursor.unexpected("an item that the type takes"));
        };
        cursor.slot = Slot::Item;
        self.index = self.index.wrapping_add(1);
        let item = if X::MAY_BE_STRICT && self.set.is_some() {
            self.reader.begin_distinct()
        } else {
            None
        };
        // A copy, so that the access itself can stay in registers.
        match wanted.read(self.reader, &{ self.index }) {
            Ok(value) => {
                if X::MAY_BE_STRICT && item.is_some() {
                    tri!(self.end_distinct(item));
                }
                Ok(Some(value))
            }
            Err(error) => {
                self.reader.cancel_distinct(item);
                Err(error)
            }
        }
    }

    fn end_distinct(&mut self, item: Option<Distinct>) -> Result<()> {
        let Some((item, set)) = item.zip(self.set) else { return Ok(()) };
        self.reader.end_distinct(item, set, "item")
    }
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for ListAccess<'_, 'de, X> {
    type Error = Error;

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        loop {
            let item = self.next(PhantomData);
            if !matches!(&item, Err(error) if X::goes_past(error) && self.is_list) {
                return item;
            }
        }
    }

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next(Seeded(seed))
    }
}
