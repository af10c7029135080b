//! What stands round the fields of a struct or a variant.

use super::errors::SECOND_PAIR;
use crate::de::cursor::overrides::Override;
use crate::de::cursor::{Cursor, OVERRIDDEN, Position, Slot};
use crate::de::path::Owner;
use crate::error::{Error, Result};
use crate::lexer;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Parentheses,
    /// `{…}` round named fields, `[…]` round unnamed ones.
    Json,
    /// One item, which is the first field.
    Bare,
    /// No fields are given.
    Empty,
}

/// An opened struct or variant.
#[derive(Clone, Copy)]
pub(crate) struct Delimiters {
    pub form: Form,
    pub start: Position,
    /// Of the two forms that have one.
    pub closer: u8,
}

/// Boxed, so that a reader without exemplars carries only a null pointer.
pub(crate) type Taken<'de> = Option<Box<[Override<'de>]>>;

impl<'de> Cursor<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take_any_overrides(&mut self) -> Result<Taken<'de>> {
        if self.byte == OVERRIDDEN {
            Ok(Some(tri!(self.take_overrides()).into()))
        } else {
            Ok(None)
        }
    }

    /// As `lift_if_amended`, but the amendments wait in the cursor for `unpark`. So the frames of
    /// the common path own nothing that would have to be dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn hold_any_overrides(&mut self) -> Result<bool> {
        if self.byte == OVERRIDDEN { self.hold_overrides().map(|()| true) } else { Ok(false) }
    }

    /// Opens a struct of `len` fields. `json` is the bracket that JSON would write it with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open_struct(&mut self, len: usize, json: u8) -> Result<Delimiters> {
        if self.byte != b'(' || len == 0 {
            return self.open_other_struct(len, json);
        }
        let start = self.position();
        tri!(self.open());
        Ok(Delimiters { form: Form::Parentheses, start, closer: b')' })
    }

    fn open_other_struct(&mut self, len: usize, json: u8) -> Result<Delimiters> {
        let start = self.position();
        let form = match (self.byte, self.slot) {
            // Any other group belongs to the next field.
            (_, Slot::Field) if len == 0 && !self.at_empty_parentheses() => Form::Empty,
            (b'(', _) => Form::Parentheses,
            (byte, _) if byte == json => Form::Json,
            _ if len > 0 => Form::Bare,
            (_, Slot::Only) => Form::Empty,
            (_, slot) if self.take_null() || slot == Slot::Alone => Form::Empty,
            _ => return Err(self.mismatch(&"`()`")),
        };
        let closer = if form == Form::Json { lexer::closer_of(json) } else { b')' };
        match form {
            Form::Parentheses | Form::Json => tri!(self.open()),
            Form::Bare => tri!(self.enter_bare()),
            Form::Empty => {}
        }
        if form == Form::Bare && len > 1 {
            self.note_bare(start);
        }
        Ok(Delimiters { form, start, closer })
    }

    #[inline(always)]
    pub(crate) fn note_bare(&mut self, start: Position) {
        self.last_bare = Position(start.0 + 1);
    }

    /// Closes `frame`, whose fields gave `result`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn leave_fields<T>(
        &mut self,
        result: Result<T>,
        delimiters: Delimiters,
    ) -> Result<T> {
        match delimiters.form {
            Form::Parentheses | Form::Json => {
                self.leave(result, delimiters.start, delimiters.closer)
            }
            Form::Bare | Form::Empty => match result {
                Err(error) => Err(self.locate(error, delimiters.start)),
                value => value,
            },
        }
    }

    /// Adds the likely reason why a struct or a variant without parentheses lacks a field.
    pub(crate) fn hint_at_parentheses(
        &self,
        error: Error,
        owner: Owner,
        delimiters: Delimiters,
    ) -> Error {
        let start = self.offset_of(delimiters.start);
        let source = self.source_of(delimiters.start);
        let is_short = error.is_short();
        let follows_opener = self.whole[..start].trim_end().ends_with('(');
        let is_followed = !self.at_stop();
        match delimiters.form {
            Form::Empty if is_short && owner.variant.is_some() => {
                let is_rust = self.whole[start + source.len()..].starts_with(['(', '{']);
                if follows_opener && is_followed && !is_rust {
                    error.hint(SECOND_PAIR)
                } else {
                    error.hint(format!("a variant with fields goes in parentheses: `({source} …)`"))
                }
            }
            Form::Bare if is_followed && self.depth > 0 && (is_short || self.byte == b':') => error
                .hint(if follows_opener {
                    SECOND_PAIR.to_owned()
                } else {
                    format!("a second pair of parentheses is probably missing, round {owner}")
                }),
            Form::Bare if is_short || (source.starts_with('[') && !error.has_hint()) => error
                .hint(format!("without parentheses, {owner} takes one item, as its first field")),
            _ => error,
        }
    }
}
