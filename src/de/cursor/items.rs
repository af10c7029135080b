//! `(..$name 0: value)`: overrides whose labels are the indexes of items or of unnamed fields.

use super::{Cursor, Delimiters, FieldOverride, Override, Overrides};
use crate::de::path::Position;
use crate::error::{Error, Quote, Result};

/// Stands for the closer of a group that has such overrides. No byte of the cursor equals it.
pub(crate) const ITEMS_OVERRIDDEN: u8 = 0xFD;

/// Those of one group. They wait in the cursor, so that the common path owns nothing that would have
/// to be dropped.
pub(crate) struct ItemOverrides<'de> {
    overrides: Overrides<'de>,
    /// Where to come back to from the value of an override.
    resume: Option<Position>,
    closer: u8,
    count: usize,
}

impl<'de> Cursor<'de> {
    /// Keeps the held overrides for the items of the group that has just been opened, of which
    /// there are at most `most`.
    #[cold]
    pub(crate) fn override_items(&mut self, group: Delimiters, most: usize) -> Result<Delimiters> {
        let held = self.take_held();
        let is_wrong = |it: &Override| !group.has_brackets() || index_of(&it.label).is_none();
        if let Some(wrong) = held.iter().find(|it| is_wrong(it)) {
            let error = Error::data(format!(
                "cannot replace {}: there are no named fields",
                Quote(&wrong.label)
            ));
            let error =
                error.hint("an item in brackets goes by its index, as in `lines.0.quantity`");
            return Err(self.locate(error, wrong.site));
        }
        if let Some(late) = held.iter().find(|it| index_of(&it.label) >= Some(most)) {
            return Err(self.locate(no_item(&late.label, most), late.site));
        }
        let (overrides, closer) = (Overrides::new(held), group.closer);
        let items = ItemOverrides { overrides, resume: None, closer, count: 0 };
        self.definitions.get_or_insert_default().items.insert(self.depth, items);
        Ok(Delimiters { closer: ITEMS_OVERRIDDEN, ..group })
    }

    fn item_overrides(&mut self) -> Option<&mut ItemOverrides<'de>> {
        self.definitions.as_mut()?.items.get_mut(&self.depth)
    }

    /// Comes back from the last item's override. Gives whether the group has another item.
    #[cold]
    pub(crate) fn after_item(&mut self) -> Result<bool> {
        let Some(items) = self.item_overrides() else { return Ok(false) };
        let (closer, resume) = (items.closer, items.resume.take());
        resume.map_or(Ok(()), |resume| self.leave_override(resume))?;
        Ok(self.byte != closer)
    }

    /// Takes the overrides of the item at `index`.
    #[cold]
    pub(crate) fn item_change(&mut self, index: usize) -> Result<Option<FieldOverride<'de>>> {
        let Some(items) = self.item_overrides() else { return Ok(None) };
        let mut overrides = std::mem::take(&mut items.overrides);
        let change = overrides.take(self, &[&index.to_string()]);
        if let Some(items) = self.item_overrides() {
            (items.overrides, items.count) = (overrides, index + 1);
        }
        change
    }

    #[cold]
    pub(crate) fn apply_to_item(
        &mut self,
        change: FieldOverride<'de>,
        is_given: bool,
    ) -> Result<()> {
        let resume = self.apply(change, is_given)?;
        self.item_overrides().into_iter().for_each(|items| items.resume = resume);
        Ok(())
    }

    /// Refuses an index that no item has had. Gives the group's closer.
    #[cold]
    pub(crate) fn end_items(&mut self) -> Result<u8> {
        self.after_item()?;
        let Some(items) = self.item_overrides() else { return Ok(b']') };
        match (items.overrides.next_unused(), items.count) {
            (None, _) => Ok(items.closer),
            (Some((label, site)), count) => Err(self.locate(no_item(&label, count), site)),
        }
    }
}

pub(crate) fn no_item(label: &str, count: usize) -> Error {
    Error::data(format!(
        "cannot replace item {}: indexes start at 0, and there are {count}",
        Quote(label)
    ))
}

/// The index that a label is, if it is just digits.
pub(crate) fn index_of(label: &str) -> Option<usize> {
    label.parse().ok().filter(|index: &usize| index.to_string() == label)
}
