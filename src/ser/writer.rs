//! The one writer. It writes a single line, which the pretty style then breaks.

mod extension;

use std::fmt::Display;

use serde::ser::{self, Serialize};

pub use self::extension::{Extension, Plain, Presence, StructForm};
use super::buffer::Buffer;
use super::compound::{self, Compound};
use super::escape;
use super::names::{self, NameStyle};
use crate::error::{Error, Result};
use crate::limits::{Guard, Limits};
use crate::type_name::TypeKey;
use crate::value::Payload;
use crate::{serde_internals, spelling};

pub struct Writer<X> {
    pub(crate) out: Buffer,
    pub(crate) state: State,
    pub(crate) extension: X,
}

#[derive(Clone, Copy)]
pub(crate) struct State {
    pub(super) mode: Mode,
    pub depth: usize,
    pub guard: Guard,
    /// Where the content of the last `Some` starts.
    pub(super) some_at: usize,
    /// Where a string is a name, which needs no quotes if it is a word.
    pub(super) name_at: usize,
    /// Where the last `{}` or `[]` starts that is a struct without fields.
    pub(super) fieldless_at: usize,
}

/// From the shortest text to the one that assumes least about the type that reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Labelling {
    #[default]
    Positional,
    Labelled,
    /// `{Variant: payload}` too.
    Braces,
    /// With every label quoted too.
    Quoted,
}

/// The style, as far as it changes on the way down.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub labelling: Labelling,
    pub is_snake_case: bool,
    /// Serde's buffer will do the reading, with no hooks and no loose spellings.
    pub is_untyped: bool,
}

impl State {
    #[inline]
    pub(super) fn new(mode: Mode, limits: Limits) -> Self {
        const NOWHERE: usize = usize::MAX;
        State {
            mode,
            depth: 0,
            guard: Guard::new(limits),
            some_at: NOWHERE,
            name_at: NOWHERE,
            fieldless_at: NOWHERE,
        }
    }
}

impl<X: Extension> Writer<X> {
    #[inline]
    pub(crate) fn new(state: State, extension: X) -> Self {
        // A hundred bytes or so, and the padding after a name.
        Writer { out: Buffer(Vec::with_capacity(160)), state, extension }
    }

    #[inline(always)]
    pub(crate) fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if X::HAS_HOOKS && !self.state.mode.is_untyped && tri!(X::intercept(self, value)) {
            return Ok(());
        }
        value.serialize(self)
    }

    #[inline(always)]
    pub(crate) fn open(&mut self, opener: char) -> Result<()> {
        if !self.state.guard.allows(self.state.depth) {
            return Err(self.state.guard.refusal(self.state.depth));
        }
        self.state.depth += 1;
        self.out.push(opener);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, closer: char) {
        self.state.depth -= 1;
        self.out.push(closer);
    }

    #[inline(always)]
    pub(super) fn is_positional(&self) -> bool {
        matches!(self.state.mode.labelling, Labelling::Positional)
    }

    #[inline(always)]
    pub(crate) fn is_in_some(&self) -> bool {
        self.state.some_at == self.out.len()
    }

    /// Whether a value that starts at `start` is the whole text.
    pub(super) fn is_alone(&self, start: usize) -> bool {
        start == 0 && self.state.some_at != 0
    }

    #[inline]
    fn name(&mut self, name: &str) {
        match self.state.mode.labelling {
            Labelling::Quoted => escape::quote(&mut self.out, name),
            _ => escape::name(&mut self.out, name),
        }
    }

    #[inline]
    pub(super) fn label(&mut self, label: &'static str) {
        match self.state.mode.labelling {
            Labelling::Quoted => self.quoted_label(label),
            _ => names::push(&mut self.out, label, NameStyle::Label),
        }
    }

    #[cold]
    fn quoted_label(&mut self, label: &str) {
        escape::quote(&mut self.out, label);
        self.out.push_str(": ");
    }

    #[inline]
    fn variant_name(&mut self, name: &'static str) {
        let style =
            if self.state.mode.is_snake_case { NameStyle::SnakeCase } else { NameStyle::Exact };
        names::push(&mut self.out, name, style);
    }

    /// Opens `(Name`, or `{Name:` where parentheses would not describe the value. Gives the closer.
    #[inline(always)]
    fn open_variant(&mut self, name: &'static str, is_ambiguous: bool) -> Result<char> {
        let has_braces = !self.is_positional() && self.needs_braces(name, is_ambiguous);
        tri!(self.open(if has_braces { '{' } else { '(' }));
        self.variant_name(name);
        if has_braces {
            self.out.push(':');
        }
        Ok(if has_braces { '}' } else { ')' })
    }

    #[inline(never)]
    fn needs_braces(&self, name: &str, is_ambiguous: bool) -> bool {
        self.state.mode.labelling > Labelling::Labelled || is_ambiguous || !spelling::is_word(name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_compound(
        &mut self,
        name: &'static str,
        is_ambiguous: bool,
        (opener, closer): (char, char),
    ) -> Result<Compound<'_, X>> {
        let start = self.out.len();
        if tri!(self.open_variant(name, is_ambiguous)) == ')' {
            return Ok(Compound::after_name(self, start, name));
        }
        self.out.push(' ');
        Ok(tri!(Compound::open(self, opener, closer)).inside_braces(name))
    }

    #[inline(always)]
    fn open_struct(&mut self, (opener, closer): (char, char)) -> Result<Compound<'_, X>> {
        let form = if X::HAS_HOOKS && !self.state.mode.is_untyped {
            X::struct_form(self)
        } else {
            StructForm::Plain
        };
        if form == StructForm::Inline {
            return Compound::inline(self);
        }
        Ok(tri!(Compound::open(self, opener, closer))
            .of_struct()
            .exempt_if(form == StructForm::Exempt))
    }

    /// Serde's buffer knows no settings.
    #[inline]
    pub(super) fn presence(&self, label: &str, field: TypeKey) -> Presence {
        if self.state.mode.is_untyped { Presence::Written } else { X::presence(self, label, field) }
    }

    /// A variant of a `Value`, whose name is known only at run time.
    fn value_variant(
        &mut self,
        payload: Payload,
        name: impl Serialize,
        fields: impl Serialize,
    ) -> Result<()> {
        tri!(self.open('('));
        self.state.name_at = self.out.len();
        tri!(name.serialize(&mut *self));
        if payload == Payload::Only {
            self.out.push(' ');
            tri!(self.value(&fields));
            self.close(')');
            return Ok(());
        }
        // The fields come in brackets, which turn into the blank and the closer.
        let opener = self.out.len();
        self.state.depth -= 1;
        tri!(fields.serialize(&mut *self));
        self.out.splice(opener, 1, " ");
        self.out.splice(self.out.len() - 1, 1, ")");
        Ok(())
    }
}

macro_rules! numbers {
    (|$out:ident, $value:ident| $push:expr; $($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, $value: $type) -> Result<()> {
            let $out = &mut self.out;
            $push;
            Ok(())
        }
    )*};
}

impl<'a, X: Extension> ser::Serializer for &'a mut Writer<X> {
    type Ok = ();
    type Error = Error;
    compounds_are!(Compound<'a, X>);

    numbers! { |out, value| out.push_signed(value);
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
    }
    numbers! { |out, value| out.push_unsigned(value);
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }
    numbers! { |out, value| out.push_str(&value.to_string());
        serialize_i128(i128) serialize_u128(u128)
    }
    numbers! { |out, value| out.push_str(zmij::Buffer::new().format(value));
        serialize_f32(f32)
    }
    numbers!(|out, value| out.push_float(value); serialize_f64(f64));

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        if value {
            self.out.push_str("true")
        } else {
            self.out.push_str("false")
        }
        Ok(())
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        if self.state.name_at == self.out.len() {
            self.name(text);
        } else {
            escape::quote(&mut self.out, text);
        }
        Ok(())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        escape::quote_display(&mut self.out, &value)
            .map_err(|_| Error::data("a `Display` implementation has failed"))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        escape::quote_bytes(&mut self.out, bytes);
        Ok(())
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        if self.is_in_some() {
            tri!(self.open('('));
            self.out.push_str("null");
            self.close(')');
        } else {
            self.out.push_str("null");
        }
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Result<()> {
        let is_nested = self.is_in_some();
        if is_nested {
            tri!(self.open('('));
        }
        self.state.some_at = self.out.len();
        tri!(self.value(content));
        if is_nested {
            self.close(')');
        }
        Ok(())
    }

    fn serialize_unit(self) -> Result<()> {
        if self.is_in_some() {
            return tri!(Compound::open(self, '(', ')')).finish();
        }
        self.out.push_str("null");
        Ok(())
    }

    fn serialize_unit_struct(self, _: &str) -> Result<()> {
        tri!(Compound::open(self, '(', ')')).of_struct().finish_struct()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &str, _: u32, variant: &'static str) -> Result<()> {
        self.variant_name(variant);
        Ok(())
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, field: &T) -> Result<()> {
        if X::HAS_HOOKS && !self.state.mode.is_untyped && X::struct_form(self) == StructForm::Inline
        {
            tri!(self.state.guard.descend(0));
            return self.value(field);
        }
        tri!(self.open('('));
        if !(X::HAS_HOOKS && self.presence("", TypeKey::of::<T>()) == Presence::Hidden) {
            tri!(self.value(field));
        }
        self.close(')');
        Ok(())
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        field: &T,
    ) -> Result<()> {
        if X::HAS_HOOKS && self.presence("", TypeKey::of::<T>()) == Presence::Hidden {
            self.variant_name(variant);
            return Ok(());
        }
        let closer = tri!(self.open_variant(variant, false));
        self.out.push(' ');
        if let Err(error) = self.value(field) {
            return Err(compound::inside_variant(error, Some(variant)));
        }
        self.close(closer);
        Ok(())
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'a, X>> {
        Compound::open(self, '[', ']')
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Compound<'a, X>> {
        Compound::open(self, '[', ']')
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Compound<'a, X>> {
        let brackets = if self.is_positional() { ('(', ')') } else { ('[', ']') };
        self.open_struct(brackets)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Compound<'a, X>> {
        self.variant_compound(variant, len < 2, ('[', ']'))
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Compound<'a, X>> {
        let mut compound = tri!(Compound::open(self, '{', '}'));
        // That is how serde writes a struct with `flatten`.
        if len.is_none() {
            compound.describe_untyped();
        }
        Ok(compound)
    }

    #[inline]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let mut entries = entries.into_iter();
        if let Some(payload) = Payload::of::<I>() {
            return entries
                .try_for_each(|(name, fields)| self.value_variant(payload, name, fields));
        }
        let (least, most) = entries.size_hint();
        let mut map = tri!(self.serialize_map(most.filter(|&most| most == least)));
        for (key, value) in entries {
            tri!(ser::SerializeMap::serialize_entry(&mut map, &key, &value));
        }
        map.finish()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &str, _: usize) -> Result<Compound<'a, X>> {
        if serde_internals::is_private_protocol(name) {
            return Compound::private_protocol(self, name);
        }
        let brackets = if self.is_positional() { ('(', ')') } else { ('{', '}') };
        self.open_struct(brackets)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Compound<'a, X>> {
        self.variant_compound(variant, len == 0, ('{', '}'))
    }
}
