//! The writer's extension that calls `reverse_syntax_override`.

use std::any::type_name;

use serde::Serialize;

use super::names::Peeled;
use crate::error::Result;
use crate::limits::Guard;
use crate::ser::{Extension, Writer};
use crate::tree::to_value_within;
use crate::value::Value;

pub(super) struct Reversing<'a> {
    pub reverse: &'a mut dyn FnMut(&Value, &str) -> Option<String>,
    pub guard: Guard,
}

impl Extension for Reversing<'_> {
    const HAS_HOOKS: bool = true;

    fn intercept<T: Serialize + ?Sized>(writer: &mut Writer<Self>, value: &T) -> Result<bool> {
        // The writer's own guard knows nothing of the calls round this one.
        writer.state.guard = writer.extension.guard;
        let peeled = Peeled::of(type_name::<T>());
        // The content of an `Option` comes by here next.
        if peeled.options > 0 || peeled.is_serdes_own() {
            return Ok(false);
        }
        let copy = to_value_within(value, &writer.state.guard)?;
        let Some(text) = (writer.extension.reverse)(&copy, &peeled.short()) else {
            return Ok(false);
        };
        writer.out.push_str(&text);
        Ok(true)
    }
}
