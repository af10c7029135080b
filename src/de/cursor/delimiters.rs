//! What stands round the fields of a struct or a variant, the items of a list, and a `Some`.

use serde::de::Expected;

use super::{Cursor, END, OVERRIDDEN, Omission, Slot, nothing_to_override};
use crate::de::path::{Owner, Position};
use crate::error::{Error, Result};
use crate::lexer::{self, TokenKind};
use crate::type_name;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Parentheses,
    /// `{…}` round named fields, `[…]` round unnamed ones and items.
    Json,
    /// `Name(…)`, `Name { … }`, `(1, 2)` or `{1, 2}`.
    Rust,
    /// One item, which is the first field.
    Bare,
    /// No fields are given.
    Empty,
}

/// An opened struct, variant or list.
#[derive(Clone, Copy)]
pub(crate) struct Delimiters {
    pub form: Form,
    pub start: Position,
    /// Of the forms that have one.
    pub closer: u8,
    /// Whether they are a variant's, which its fields only borrow.
    pub is_borrowed: bool,
}

/// What stands before the fields of a variant.
#[derive(Clone, Copy)]
pub(crate) struct Payload {
    pub delimiters: Delimiters,
    /// The one that the variant stands in.
    slot: Slot,
    /// Whether the cursor holds overrides for it.
    pub is_overridden: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum ListKind {
    /// Of the type of this name.
    Seq(&'static str),
    Tuple(usize),
}

/// What an `Option` has found.
#[derive(Clone, Copy)]
pub(crate) enum OptionText {
    None,
    Content,
    /// The atom `None`, which is left to the content.
    WordNone,
    /// `Some(`, which is taken.
    Some,
}

impl Payload {
    pub const NONE: Self = Payload {
        delimiters: Delimiters::new(Form::Empty, Position(0), b')'),
        slot: Slot::Fresh,
        is_overridden: false,
    };
}

impl Delimiters {
    #[inline(always)]
    pub const fn new(form: Form, start: Position, closer: u8) -> Self {
        Delimiters { form, start, closer, is_borrowed: false }
    }

    #[inline(always)]
    pub fn has_brackets(&self) -> bool {
        !matches!(self.form, Form::Bare | Form::Empty)
    }
}

impl Cursor<'_> {
    /// Opens a struct of `len` fields. `json` is the bracket that JSON would write it with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open_struct(
        &mut self,
        owner: &Owner,
        len: usize,
        json: u8,
    ) -> Result<Delimiters> {
        if self.byte != b'(' || len == 0 {
            return detour!(self.open_other_struct(owner, len, json));
        }
        let start = self.position();
        tri!(self.open());
        Ok(Delimiters::new(Form::Parentheses, start, b')'))
    }

    #[inline(never)]
    fn open_other_struct(&mut self, owner: &Owner, len: usize, json: u8) -> Result<Delimiters> {
        let start = self.position();
        let form = match (self.byte, self.slot) {
            (_, Slot::Omitted) if len > 0 => return Err(self.unexpected("a value")),
            (_, Slot::Omitted) => Form::Empty,
            // Any other group belongs to the next field.
            (_, Slot::Field) if len == 0 && !self.at_empty_parentheses() => Form::Empty,
            (b':', _) if self.at_vacancy() && json == b'{' => Form::Empty,
            (b'(', _) => Form::Parentheses,
            (byte, _) if byte == json => Form::Json,
            _ => match self.group_of(owner) {
                Some(group) => return self.open_rust(start, group),
                None if len > 0 => Form::Bare,
                None => tri!(self.without_fields(owner)),
            },
        };
        let closer = if form == Form::Json { lexer::closer_of(json) } else { b')' };
        match form {
            Form::Bare => tri!(self.enter_bare()),
            Form::Empty => {}
            _ => tri!(self.open()),
        }
        if form == Form::Bare && len > 1 {
            self.marks.bare = Some(start);
        }
        Ok(Delimiters::new(form, start, closer))
    }

    /// The offset of the group after the struct's own name, if those come next.
    #[inline]
    pub(crate) fn group_of(&mut self, owner: &Owner) -> Option<usize> {
        if owner.variant.is_none() && self.may_be_rust() {
            self.name_of(owner)?.group
        } else {
            None
        }
    }

    fn without_fields(&mut self, owner: &Owner) -> Result<Form> {
        // A newtype stands alone in a positional field too, where the name may be the next value.
        let may_be_named = self.slot != Slot::Alone || self.depth == 0;
        let slot = self.slot;
        let is_given = (may_be_named && owner.variant.is_none() && self.take_unit_name(owner))
            || slot == Slot::Only
            || self.take_null()
            || slot == Slot::Alone;
        if is_given { Ok(Form::Empty) } else { Err(self.mismatch(&"`()`")) }
    }

    /// Fills in `payload`, which starts as [`Payload::NONE`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open_variant(&mut self, payload: &mut Payload) -> Result<()> {
        if self.byte == OVERRIDDEN {
            tri!(self.hold_overrides());
            payload.is_overridden = true;
        }
        let form = match self.byte {
            b'(' => Form::Parentheses,
            b'{' => Form::Json,
            _ => Form::Empty,
        };
        let closer = if self.byte == b'{' { b'}' } else { b')' };
        payload.delimiters =
            Delimiters { form, start: self.position(), closer, is_borrowed: false };
        payload.slot = self.slot;
        if let Form::Empty = form { Ok(()) } else { self.open() }
    }

    /// Opens the `len` fields of a variant whose name is taken. In `{variant: payload}` and in
    /// Rust's notation they have brackets of their own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open_payload(
        &mut self,
        owner: &Owner,
        variant: Payload,
        len: usize,
        json: u8,
    ) -> Result<Delimiters> {
        match variant.delimiters.form {
            Form::Json => self.open_struct(owner, len, json),
            Form::Empty if len > 0 => {
                detour!(self.open_after_name(variant, json == b'{'))
            }
            _ => Ok(Delimiters { is_borrowed: true, ..variant.delimiters }),
        }
    }

    fn open_after_name(&mut self, variant: Payload, has_names: bool) -> Result<Delimiters> {
        let start = variant.delimiters.start;
        let is_capitalised =
            self.in_rust() || self.whole[self.offset_of(start)..].starts_with(char::is_uppercase);
        // `(idle {k: v})` and `(idle(1 2))` are two values, unless `Debug` could have printed them.
        let may_open = match self.byte {
            b'(' => !has_names || is_capitalised,
            b'{' => has_names && (is_capitalised || variant.slot != Slot::Field),
            _ => false,
        };
        match if may_open { self.variant_group(start) } else { None } {
            Some(group) => self.open_rust(start, group),
            None => {
                self.marks.bare = Some(start);
                Ok(Delimiters { is_borrowed: true, ..variant.delimiters })
            }
        }
    }

    /// Opens a struct that has no brackets of its own, and leaves the slot to its field.
    pub(crate) fn open_inline(&mut self) -> Result<Delimiters> {
        self.enter_bare()?;
        Ok(Delimiters::new(Form::Bare, self.position(), b')'))
    }

    /// Opens a type of one unnamed field, and passes any overrides on to that field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open_newtype(&mut self, owner: &Owner) -> Result<Delimiters> {
        if self.byte != b'(' {
            return detour!(self.open_other_newtype(owner));
        }
        let start = self.position();
        tri!(self.open());
        self.slot = Slot::Only;
        Ok(Delimiters::new(Form::Parentheses, start, b')'))
    }

    #[inline(never)]
    fn open_other_newtype(&mut self, owner: &Owner) -> Result<Delimiters> {
        if self.byte == OVERRIDDEN {
            tri!(self.hold_overrides());
            let delimiters = tri!(self.open_newtype(owner));
            self.pass_on_held();
            return Ok(delimiters);
        }
        let start = self.position();
        if let Some(group) = self.group_of(owner).filter(|&at| self.text.as_bytes()[at] == b'(') {
            return self.open_rust(start, group);
        }
        tri!(self.enter_bare());
        self.slot = match self.slot {
            Slot::Field | Slot::Only | Slot::Alone => Slot::Alone,
            Slot::Fresh | Slot::Item | Slot::InSome => Slot::Item,
            Slot::Omitted => {
                self.omission = Omission::Plain;
                Slot::Omitted
            }
        };
        Ok(Delimiters::new(Form::Bare, start, b')'))
    }

    /// Opens what a list may have other than square brackets.
    #[cold]
    pub(crate) fn open_other_list(
        &mut self,
        kind: ListKind,
        expected: &dyn Expected,
    ) -> Result<Delimiters> {
        let start = self.position();
        let hint = match (self.byte, kind) {
            (OVERRIDDEN, _) => {
                self.hold_overrides()?;
                let list = match (self.byte, self.position()) {
                    (b'[', start) => self.open().map(|()| Delimiters::new(Form::Json, start, b']')),
                    _ => self.open_other_list(kind, expected),
                }?;
                return self.override_items(list, usize::MAX);
            }
            (END, ListKind::Seq(_)) if self.omission == Omission::OrEmpty => {
                return Ok(Delimiters::new(Form::Empty, start, END));
            }
            (b'(', ListKind::Tuple(_)) if self.in_rust() || self.has_comma() => {
                return self.open_rust_list();
            }
            (b'{', ListKind::Seq(name)) if type_name::is_set(name) => return self.open_rust_list(),
            (b'(', ListKind::Tuple(_)) => {
                "a tuple goes in square brackets, or has commas as in Rust"
            }
            (b'(', _) => "lists go in square brackets",
            _ if self.token().kind == TokenKind::Bytes => {
                "serde reads `Vec<u8>` as a list; for bytes, use `serde_bytes`"
            }
            _ => return Err(self.mismatch(expected)),
        };
        Err(self.mismatch(expected).hint(hint))
    }

    fn open_rust_list(&mut self) -> Result<Delimiters> {
        let delimiters = self.open_rust(self.position(), self.at)?;
        self.slot = Slot::Fresh;
        Ok(delimiters)
    }

    /// `option` is the name of the type, where that tells what its content can take.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open_option(&mut self, option: &str) -> Result<OptionText> {
        let byte = self.byte;
        match byte {
            b'n' if self.take_null() => Ok(OptionText::None),
            b'N' | b'S' | b'O' | OVERRIDDEN => detour!(self.open_other_option(option)),
            _ => {
                self.slot = Slot::InSome;
                Ok(OptionText::Content)
            }
        }
    }

    #[inline(never)]
    fn open_other_option(&mut self, option: &str) -> Result<OptionText> {
        self.slot = Slot::InSome;
        if self.byte == OVERRIDDEN {
            return self.open_overridden_option();
        }
        let starts = |start: &str| self.text[self.at..].starts_with(start);
        let path =
            if starts("None") || starts("Some") || starts("Option:") { self.path() } else { None };
        let Some(path) = path.filter(|path| matches!(path.qualifier, None | Some("Option"))) else {
            return Ok(OptionText::Content);
        };
        match path.name {
            "Some" if path.group == Some(path.end) && self.text.as_bytes()[path.end] == b'{' => {
                self.advance(path.end);
                Err(self
                    .check_brackets()
                    .err()
                    .unwrap_or_else(|| self.mismatch(&"`(` after `Some`")))
            }
            "Some" if path.group == Some(path.end) => {
                self.open_rust(self.position(), path.end).map(|_| OptionText::Some)
            }
            "None"
                if path.qualifier.is_some()
                    || type_name::is_never_text(option)
                    || self.is_none() =>
            {
                self.advance(path.end);
                Ok(OptionText::None)
            }
            "None" => Ok(OptionText::WordNone),
            _ => Ok(OptionText::Content),
        }
    }

    fn open_overridden_option(&mut self) -> Result<OptionText> {
        let start = self.bookmark();
        let overrides = self.take_overrides()?;
        match (self.open_other_option("")?, overrides.first()) {
            (OptionText::None, Some(first)) => {
                Err(self.locate(nothing_to_override(&first.label), first.site))
            }
            (found @ (OptionText::None | OptionText::Some), _) => {
                self.set_overrides(overrides);
                Ok(found)
            }
            _ => {
                self.go_back(&start);
                Ok(OptionText::Content)
            }
        }
    }

    /// Closes the `Option` at `start`, whose content has been read.
    #[inline(never)]
    pub(crate) fn close_option(&mut self, text: OptionText, start: Position) -> Result<()> {
        match text {
            OptionText::Some if self.byte != b')' => {
                let error = self.extra("fields", "`Some` takes 1", start);
                Err(self.option_failed(error, text, start))
            }
            OptionText::Some => self.close_fields(Delimiters::new(Form::Rust, start, b')')),
            OptionText::WordNone if self.is_strict() && self.marks.bare_text == Some(start) => {
                self.forget(super::Ambiguity::None);
                let error = Error::data("`None` would be read as the text \"None\"")
                    .hint("did you mean `null`? If it is text, quote it");
                Err(self.locate(error, start))
            }
            _ => Ok(()),
        }
    }

    #[cold]
    pub(crate) fn option_failed(
        &mut self,
        error: Error,
        text: OptionText,
        start: Position,
    ) -> Error {
        match text {
            OptionText::Some => self.leave_failed(error, start),
            _ => self.hint_at_null(error, start),
        }
    }

    /// Whether a further positional field comes next, after `taken` of them.
    #[inline(always)]
    pub(crate) fn has_field(&self, delimiters: &Delimiters, taken: usize) -> bool {
        match delimiters.form {
            Form::Parentheses | Form::Json | Form::Rust => self.byte != delimiters.closer,
            Form::Bare => taken == 0,
            Form::Empty => false,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close_fields(&mut self, delimiters: Delimiters) -> Result<()> {
        match delimiters.form {
            _ if delimiters.is_borrowed => Ok(()),
            Form::Parentheses | Form::Json if self.byte == delimiters.closer => {
                self.take_closer();
                Ok(())
            }
            Form::Parentheses | Form::Json => {
                Err(self.not_closed(delimiters.start, delimiters.closer))
            }
            Form::Bare | Form::Empty => Ok(()),
            Form::Rust => {
                let closed = self.close(delimiters.start, delimiters.closer);
                self.leave_rust();
                closed
            }
        }
    }

    /// Leaves the fields of `owner` after `error`.
    #[cold]
    pub(crate) fn fields_failed(&mut self, error: Error, owner: &Owner, of: Delimiters) -> Error {
        self.note_failed(of.start, owner.type_name);
        match of.has_brackets() && !of.is_borrowed {
            true => self.leave_failed(error, of.start),
            false => self.locate(error, of.start),
        }
    }
}
