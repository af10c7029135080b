//! What a `Syntax` says of types that were not made for this language.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::error::Result;
use crate::limits::Guard;
use crate::tree::{self, Node};
use crate::type_name::{self, TypeFamily, TypeKey};
use crate::value::Value;

#[derive(Default)]
pub struct Settings {
    pub(crate) omits_empty: bool,
    hidden: Vec<Hidden>,
    inline: Vec<TypeFamily>,
    layouts: RefCell<BTreeMap<LayoutKey, Rc<Layout>>>,
}

type Make = dyn Fn(&Guard) -> Result<Value>;

struct Hidden {
    family: TypeFamily,
    make: Box<Make>,
}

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
pub(crate) enum Role {
    Written,
    /// Of the hidden type at this index.
    Hidden(usize),
    /// `PhantomData`, which does not keep a struct from being inline.
    Marker,
}

impl Settings {
    pub(crate) fn hide(&mut self, family: TypeFamily, make: Box<Make>) {
        self.hidden.retain(|earlier| earlier.family != family);
        self.hidden.push(Hidden { family, make });
        self.layouts.get_mut().clear();
    }

    pub(crate) fn inline(&mut self, family: TypeFamily) {
        self.inline.push(family);
    }

    pub(crate) fn is_default(&self) -> bool {
        !self.omits_empty && self.hidden.is_empty() && self.inline.is_empty()
    }

    /// The index of the hidden type that a field of this type has, if any.
    pub(crate) fn hidden(&self, field: TypeKey) -> Option<usize> {
        type_name::find(self.hidden.iter().map(|hidden| &hidden.family), field, field.name)
    }

    pub(crate) fn is_inline(&self, key: TypeKey) -> bool {
        type_name::find(self.inline.iter(), key, key.name).is_some()
    }

    pub(crate) fn role(&self, field: TypeKey) -> Role {
        match self.hidden(field) {
            Some(hidden) => Role::Hidden(hidden),
            None if field.name.starts_with("core::marker::PhantomData<") => Role::Marker,
            None => Role::Written,
        }
    }

    /// `label` is that of a field, and empty if it has no name.
    pub(crate) fn role_of(&self, node: Node, label: Option<&str>) -> tree::Role {
        match node.of_type().key() {
            key if label.is_some() && self.hidden(key).is_some() => tree::Role::Hidden,
            key if self.is_inline(key) => tree::Role::Inline,
            _ => tree::Role::Plain,
        }
    }

    pub(crate) fn make(&self, hidden: usize, guard: &Guard) -> Result<Value> {
        (self.hidden[hidden].make)(guard)
    }

    pub(crate) fn hidden_names(&self) -> impl Iterator<Item = &'static str> {
        self.hidden.iter().map(|hidden| hidden.family.name())
    }

    pub(crate) fn inline_names(&self) -> impl Iterator<Item = &'static str> {
        self.inline.iter().map(TypeFamily::name)
    }

    pub(super) fn layout(&self, key: LayoutKey) -> Option<Rc<Layout>> {
        self.layouts.borrow().get(&key).filter(|layout| layout.is_complete).cloned()
    }

    /// Lets `survey` add to what is known of a layout.
    pub(super) fn survey<T>(&self, key: LayoutKey, survey: impl FnOnce(&mut Layout) -> T) -> T {
        survey(Rc::make_mut(self.layouts.borrow_mut().entry(key).or_default()))
    }
}
