//! The seam where write hooks, settings and the public `Serializer` plug in.

use serde::Serialize;

use super::Writer;
use crate::error::Result;
use crate::type_name::TypeKey;

pub trait Extension: Sized {
    const HAS_HOOKS: bool = false;

    /// Whether the extension has written `value`.
    fn intercept<T: Serialize + ?Sized>(_: &mut Writer<Self>, _value: &T) -> Result<bool> {
        Ok(false)
    }

    /// Whether a field is left out. The label of an unnamed one is empty.
    fn presence(_: &Writer<Self>, _label: &str, _field: TypeKey) -> Presence {
        Presence::Written
    }

    /// What the settings make of the struct that starts here.
    fn struct_form(_: &Writer<Self>) -> StructForm {
        StructForm::Plain
    }

    /// A compound has been closed.
    #[inline(always)]
    fn closed(_: &mut Writer<Self>) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Presence {
    Written,
    Hidden,
    /// It is left out of an inline struct.
    Marker,
    /// It is left out if it is named, and `false` or empty.
    UnlessEmpty,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StructForm {
    Plain,
    /// It is its one field.
    Inline,
    /// No setting applies to its own fields.
    Exempt,
}

pub struct Plain;

impl Extension for Plain {}
