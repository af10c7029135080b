//! Options: `null` or the value itself, and `None` or `Some(value)`.

use serde::de::Visitor;

use super::tuple::TupleFields;
use crate::de::cursor::{Form, OptionText, Slot};
use crate::de::duplicates::Meaning;
use crate::de::extension::{Extension, Target};
use crate::de::path::Owner;
use crate::de::reader::Reader;
use crate::error::Result;
use crate::type_name::TypeKey;

pub(super) const SOME: &Owner = &Owner { name: "Some", type_name: "", variant: None };

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    if let Slot::InSome | Slot::Omitted = reader.cursor.slot {
        return detour!(read_inner(reader, visitor));
    }
    let start = reader.cursor.position();
    let text = tri!(reader.cursor.open_option(if X::ACTIVE {
        ""
    } else {
        std::any::type_name::<V::Value>()
    }));
    if let OptionText::None = text {
        reader.note(Meaning::Null);
        return visitor.visit_none();
    }
    reader.note(Meaning::Some);
    finish!(
        if X::ACTIVE { visit_content(reader, visitor) } else { visitor.visit_some(&mut *reader) },
        if let OptionText::Content = text {
            Ok(())
        } else {
            reader.cursor.close_option(text, start)
        },
        |error| reader.cursor.option_failed(error, text, start)
    )
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn visit_content<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    let target = &Target::ContentOf(TypeKey::of::<V::Value>());
    if let Some(content) = tri!(X::value(reader, target)) {
        return visitor.visit_some(content.replay(&reader.cursor.guard.for_copy()));
    }
    if X::HAS_TEXTS {
        if let Some(text) = tri!(X::text(reader, target)) {
            return text.read(reader, |plain| visitor.visit_some(plain));
        }
    }
    visitor.visit_some(reader)
}

/// An `Option` directly inside another is like a newtype, so that `(null)` is `Some(None)`.
#[inline(never)]
fn read_inner<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    let mut fields = tri!(open_inner(reader, SOME));
    finish!(read(reader, visitor), fields.close(reader), |error| fields.failed(reader, error))
}

pub(super) fn open_inner<'o, 'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    owner: &'o Owner,
) -> Result<TupleFields<'o>> {
    let cursor = &mut reader.cursor;
    // Only a named field's `Option` may be left out, and serde sees to that.
    if cursor.slot == Slot::Omitted {
        return Err(cursor.unexpected("a value"));
    }
    // `Some(…)` is the inner `Option`'s own.
    let delimiters = match cursor.may_be_rust() {
        true => cursor.open_inline()?,
        false => cursor.open_newtype(owner)?,
    };
    if delimiters.form == Form::Bare {
        cursor.slot = Slot::Item;
    }
    Ok(TupleFields::newtype(owner, delimiters))
}
