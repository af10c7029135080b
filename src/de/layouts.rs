//! What has been found out about the fields of structs, where some have no place in the text.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Layouts(RefCell<BTreeMap<LayoutKey, Rc<Layout>>>);

/// A type, and its variant.
pub(super) type LayoutKey = (TypeId, Option<&'static str>);

/// The named fields of a struct or a variant. Serde shows one field's type for each attempt to
/// read it, so the first few attempts stop there.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub fields: Vec<FieldLayout>,
    pub is_complete: bool,
}

#[derive(Clone)]
pub(super) struct FieldLayout {
    pub name: &'static str,
    pub role: Role,
    /// Whether it has turned out to have no default.
    pub is_required: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Written,
    /// Of the hidden type at this index.
    Hidden(usize),
    /// Hidden by name, so there is nothing to make it with.
    Unlisted,
    /// `PhantomData`, which does not keep a struct from being inline.
    Marker,
}

impl Layouts {
    #[inline]
    pub(super) fn get(&self, key: LayoutKey) -> Option<Rc<Layout>> {
        self.0.borrow().get(&key).filter(|layout| layout.is_complete).cloned()
    }

    /// Lets `survey` add to what is known of a layout.
    pub(super) fn survey<T>(&self, key: LayoutKey, survey: impl FnOnce(&mut Layout) -> T) -> T {
        survey(Rc::make_mut(self.0.borrow_mut().entry(key).or_default()))
    }
}
