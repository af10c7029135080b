//! The inside of a list, a map, a struct or a variant.

use std::any::type_name;

use serde::ser::{self, Serialize};

use super::writer::{Extension, Labelling, Mode, Presence, Writer};
use crate::error::{Error, Result, Step};
use crate::lexer::number;
use crate::serde_internals::{JSON_NUMBER, RAW_JSON, SERDES_NAME, is_adjacent_tag, is_serdes_name};
use crate::type_name::TypeKey;
use crate::value::VariantName;

pub struct Compound<'a, X> {
    writer: &'a mut Writer<X>,
    start: usize,
    count: usize,
    variant: Option<&'static str>,
    closer: char,
    fields: Fields,
    needs_space: bool,
    needs_labels: bool,
    /// Whether no setting of a `Syntax` applies to its fields.
    is_exempt: bool,
    /// The mode outside, to be restored.
    outer: Mode,
}

#[derive(Clone, Copy, PartialEq)]
enum Fields {
    OfCollection,
    OfStruct,
    /// `(Name …)`.
    OfVariant,
    /// `(Name …)` with a field that reads back only from `{Name: […]}`.
    OfAmbiguousVariant,
    /// `{Name: […]}` or `{Name: {…}}`.
    InsideBraces,
    /// The one field that a struct is written as.
    Inline,
    /// No brackets at all, but a number of serde_json's.
    JsonNumber,
}

impl<'a, X: Extension> Compound<'a, X> {
    #[inline(always)]
    fn new(writer: &'a mut Writer<X>, start: usize, closer: char, fields: Fields) -> Self {
        let (outer, needs_labels) = (writer.state.mode, !writer.is_positional());
        let (count, variant, needs_space) = (0, None, false);
        Compound {
            writer,
            start,
            count,
            variant,
            closer,
            fields,
            needs_space,
            needs_labels,
            is_exempt: false,
            outer,
        }
    }

    #[inline(always)]
    pub(super) fn open(writer: &'a mut Writer<X>, opener: char, closer: char) -> Result<Self> {
        let start = writer.out.len();
        tri!(writer.open(opener));
        Ok(Compound::new(writer, start, closer, Fields::OfCollection))
    }

    #[inline(always)]
    pub(super) fn after_name(writer: &'a mut Writer<X>, start: usize, name: &'static str) -> Self {
        let compound = Compound::new(writer, start, ')', Fields::OfVariant);
        Compound { variant: Some(name), needs_space: true, ..compound }
    }

    /// Such a struct is read without a type, and known by its label.
    #[cold]
    pub(super) fn private_protocol(writer: &'a mut Writer<X>, name: &str) -> Result<Self> {
        if name == JSON_NUMBER {
            let start = writer.out.len();
            let mut number = Compound::new(writer, start, ')', Fields::JsonNumber);
            (number.writer.state.mode.is_untyped, number.needs_labels) = (true, false);
            return Ok(number);
        }
        if name == RAW_JSON {
            return Err(Error::raw_json());
        }
        let mut compound = Compound::open(writer, '{', '}')?.of_struct();
        compound.describe_untyped();
        Ok(compound)
    }

    pub(super) fn inline(writer: &'a mut Writer<X>) -> Result<Self> {
        // It adds no level, but it does take stack.
        writer.state.guard.descend(0)?;
        let start = writer.out.len();
        Ok(Compound::new(writer, start, ')', Fields::Inline))
    }

    #[inline(always)]
    pub(super) fn exempt_if(self, is_exempt: bool) -> Self {
        Compound { is_exempt, ..self }
    }

    #[inline(always)]
    fn with(self, fields: Fields) -> Self {
        Compound { fields, ..self }
    }

    #[inline(always)]
    pub(super) fn of_struct(self) -> Self {
        self.with(Fields::OfStruct)
    }

    #[inline]
    pub(super) fn inside_braces(self, name: &'static str) -> Self {
        Compound { variant: Some(name), ..self.with(Fields::InsideBraces) }
    }

    fn describe(&mut self) {
        let mode = &mut self.writer.state.mode;
        mode.labelling = mode.labelling.max(Labelling::Labelled);
        self.needs_labels = true;
        if self.fields == Fields::OfStruct && self.closer == ')' {
            self.writer.out.splice(self.start, 1, "{");
            self.closer = '}';
        }
    }

    pub(super) fn describe_untyped(&mut self) {
        self.describe();
        let mode = &mut self.writer.state.mode;
        (mode.is_untyped, mode.is_snake_case) = (true, false);
    }

    #[inline(always)]
    fn space(&mut self) {
        if self.needs_space {
            self.writer.out.push(' ');
        }
        self.needs_space = true;
    }

    /// Writes `value`, without quotes if it is one of serde's names.
    #[inline(always)]
    fn part<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if is_serdes_name::<T>() {
            self.writer.state.name_at = self.writer.out.len();
            return value.serialize(&mut *self.writer);
        }
        self.writer.value(value)
    }

    // What is generic in `T` is compiled for each of a user's types, so it does little itself.

    #[inline(always)]
    fn item<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
        self.space();
        if let Err(error) = self.writer.value(item) {
            return Err(inside(error, Step::Index(self.count), self.variant));
        }
        self.count += 1;
        Ok(())
    }

    #[inline]
    fn unnamed_field<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<()> {
        if X::HAS_HOOKS && tri!(self.presence("", TypeKey::of::<T>())) == Presence::Hidden {
            return Ok(());
        }
        self.item(field)
    }

    /// Makes ready for a field of this type. A marker counts as hidden where it is left out.
    fn presence(&mut self, label: &str, field: TypeKey) -> Result<Presence> {
        let is_inline = self.fields == Fields::Inline;
        match if self.is_exempt { Presence::Written } else { self.writer.presence(label, field) } {
            Presence::Marker if !is_inline => Ok(Presence::Written),
            Presence::Hidden | Presence::Marker => {
                self.count += 1;
                Ok(Presence::Hidden)
            }
            _ if is_inline && self.needs_space => {
                let name = crate::type_name::short(field.name);
                let message = "an inline struct has more than one field left to write";
                Err(Error::data(message).hint(format!("hide `{name}`, or do without `inline`")))
            }
            _ if is_inline => {
                self.needs_labels = false;
                Ok(Presence::Written)
            }
            presence => Ok(presence),
        }
    }

    #[inline]
    fn variant_field<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<()> {
        let start = self.writer.out.len() + 1;
        let result = self.unnamed_field(field);
        self.after_variant_field(start);
        result
    }

    /// As a positional field, `{}` and `[]` would be left for the next one.
    #[inline]
    fn after_variant_field(&mut self, start: usize) {
        if self.needs_labels && self.writer.state.fieldless_at == start && self.closer == ')' {
            self.fields = Fields::OfAmbiguousVariant;
        }
    }

    #[inline]
    fn named_field<T: Serialize + ?Sized>(&mut self, label: &'static str, value: &T) -> Result<()> {
        let presence = if X::HAS_HOOKS {
            tri!(self.presence(label, TypeKey::of::<T>()))
        } else {
            Presence::Written
        };
        if X::HAS_HOOKS && presence == Presence::Hidden {
            return Ok(());
        }
        let before = (self.writer.out.len(), self.needs_space);
        self.before_field(label, type_name::<T>());
        match self.part(value) {
            Err(error) => Err(inside_field(error, label, self.variant)),
            Ok(()) if X::HAS_HOOKS && presence == Presence::UnlessEmpty => {
                self.omit_if_empty(before)
            }
            done => done,
        }
    }

    /// Takes back the field that was written from `start` on, if it is `false` or empty.
    fn omit_if_empty(&mut self, (start, needed_space): (usize, bool)) -> Result<()> {
        let last_word = self.writer.out.since(start).rsplit(|&byte| byte == b' ').next();
        if !matches!(last_word, Some(b"false" | b"[]" | b"{}")) {
            return Ok(());
        }
        self.writer.out.truncate(start);
        self.needs_space = needed_space;
        self.skip()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn before_field(&mut self, label: &'static str, type_name: &str) {
        if !self.needs_space && matches!(self.fields, Fields::OfStruct) {
            if type_name == SERDES_NAME {
                self.describe_untyped();
            } else if is_adjacent_tag(type_name) {
                self.describe();
                self.is_exempt = true;
            }
        }
        self.space();
        if self.needs_labels {
            self.writer.label(label);
        }
    }

    #[inline]
    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        // An internally tagged variant that holds a map starts with its tag.
        if is_serdes_name::<T>() && !self.needs_space {
            self.describe_untyped();
        }
        self.space();
        self.start = self.writer.out.len();
        if VariantName::is::<T>() {
            self.writer.state.name_at = self.start;
        }
        tri!(self.part(key));
        self.count = self.writer.out.len();
        self.writer.out.push_str(": ");
        Ok(())
    }

    #[inline]
    fn entry_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.part(value) {
            Err(error) => Err(self.inside_entry(error)),
            done => done,
        }
    }

    #[cold]
    fn inside_entry(&self, error: Error) -> Error {
        let key = self.writer.out.0.get(self.start..self.count).unwrap_or_default();
        error.inside(Step::key(&String::from_utf8_lossy(key)))
    }

    /// Later fields would shift into the gap.
    fn skip(&mut self) -> Result<()> {
        (self.needs_labels, self.count) = (true, 1);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn finish(self) -> Result<()> {
        self.writer.close(self.closer);
        self.writer.state.mode = self.outer;
        X::closed(self.writer)
    }

    #[inline]
    pub(super) fn finish_struct(self) -> Result<()> {
        match self.fields {
            Fields::JsonNumber => self.finish_json_number(),
            Fields::Inline if X::HAS_HOOKS => {
                // `skip_serializing_if` has left the field out, and an Option is what it is used for.
                if !self.needs_space {
                    self.writer.out.push_str("null");
                }
                Ok(())
            }
            _ if self.needs_space || self.count > 0 => self.finish(),
            _ => self.finish_fieldless(),
        }
    }

    /// Its one field is its digits, as a string.
    #[cold]
    fn finish_json_number(self) -> Result<()> {
        let written = self.writer.out.0.split_off(self.start);
        let digits = std::str::from_utf8(&written).unwrap_or_default().trim_matches('"');
        if number::untyped(digits) == Err(number::NumberError::Malformed) {
            return Err(Error::data("a JSON number is malformed"));
        }
        self.writer.out.push_str(digits);
        self.writer.state.mode = self.outer;
        X::closed(self.writer)
    }

    fn finish_fieldless(self) -> Result<()> {
        let writer = &mut *self.writer;
        if self.closer != ')' {
            writer.state.fieldless_at = self.start;
        } else if writer.is_positional() && writer.is_alone(self.start) {
            writer.close(')');
            writer.out.truncate(0);
            return Ok(());
        }
        self.finish()
    }

    #[inline]
    fn finish_variant(mut self) -> Result<()> {
        if !matches!(self.fields, Fields::OfVariant) {
            tri!(self.close_payload());
        }
        self.finish()
    }

    fn close_payload(&mut self) -> Result<()> {
        if self.fields == Fields::OfAmbiguousVariant {
            let out = &mut self.writer.out;
            let head = out.since(self.start).iter().take_while(|&&byte| byte != b' ').count();
            out.splice(self.start + head, 1, ": [");
            out.splice(self.start, 1, "{");
            out.push(']');
            self.writer.state.fieldless_at = usize::MAX;
        } else {
            self.writer.close(self.closer);
        }
        self.closer = '}';
        Ok(())
    }
}

// These take no compound, so that the compiler can keep one in registers.

#[cold]
fn inside(error: Error, step: Step, variant: Option<&str>) -> Error {
    inside_variant(error.inside(step), variant)
}

#[cold]
fn inside_field(error: Error, label: &str, variant: Option<&str>) -> Error {
    inside(error, Step::Name(label.to_owned()), variant)
}

#[cold]
pub(super) fn inside_variant(error: Error, variant: Option<&str>) -> Error {
    variant.into_iter().fold(error, |error, name| error.inside(Step::Name(name.to_owned())))
}

macro_rules! compound_traits {
    ($(
        $trait:ident { $($method:ident($($label:ident)?) => $write:ident),* } => $end:ident
        $(, $skip:ident)?;
    )*) => {$(
        impl<X: Extension> ser::$trait for Compound<'_, X> {
            type Ok = ();
            type Error = Error;

            $(#[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($label: &'static str,)? value: &T) -> Result<()> {
                self.$write($($label,)? value)
            })*

            $(fn $skip(&mut self, _: &str) -> Result<()> {
                self.skip()
            })?

            #[inline]
            fn end(self) -> Result<()> {
                self.$end()
            }
        }
    )*};
}

compound_traits! {
    SerializeSeq { serialize_element() => item } => finish;
    SerializeTuple { serialize_element() => item } => finish;
    SerializeTupleStruct { serialize_field() => unnamed_field } => finish_struct;
    SerializeTupleVariant { serialize_field() => variant_field } => finish_variant;
    SerializeMap { serialize_key() => key, serialize_value() => entry_value } => finish;
    SerializeStruct { serialize_field(label) => named_field } => finish_struct, skip_field;
    SerializeStructVariant { serialize_field(label) => named_field } => finish_variant, skip_field;
}
