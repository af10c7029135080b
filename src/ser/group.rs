//! The inside of a list, a map, a struct or a variant.

use std::any::type_name;

use serde::ser::{self, Serialize};

use super::style::Layout;
use super::writer::{Extension, Mode, Writer};
use crate::error::{Error, Result, Step};
use crate::lexer::number;
use crate::value;

pub struct Group<'a, X> {
    writer: &'a mut Writer<X>,
    start: usize,
    count: usize,
    variant: Option<&'static str>,
    closer: char,
    fields: Fields,
    needs_space: bool,
    needs_labels: bool,
    /// The mode outside, to be restored.
    outer: Mode,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fields {
    OfCollection,
    OfStruct,
    /// `(Name …)`.
    OfVariant,
    /// `(Name …)` with a field that reads back only from `{Name: […]}`.
    OfAmbiguousVariant,
    /// `{Name: […]}` or `{Name: {…}}`.
    InsideBraces,
    /// The two kinds of variant of a `Value`.
    OwnVariant,
    OwnLabelled,
    /// No group at all, but a number of serde_json's.
    JsonNumber,
}

/// Serde hands over its own tags and labels as `str`, which no field of a user's can be.
#[inline(always)]
fn is_serdes_name<T: ?Sized>() -> bool {
    let is_unsized = const { size_of::<&T>() > size_of::<usize>() };
    is_unsized && type_name::<T>() == "str"
}

#[inline(always)]
fn is_adjacent_tag<T: ?Sized>() -> bool {
    type_name::<T>().as_bytes().ends_with(b"::AdjacentlyTaggedEnumVariant")
}

impl<'a, X: Extension> Group<'a, X> {
    #[inline(always)]
    fn new(writer: &'a mut Writer<X>, start: usize, closer: char, fields: Fields) -> Self {
        let (outer, needs_labels) = (writer.state.mode, !writer.is_positional());
        let (count, variant, needs_space) = (0, None, false);
        Group { writer, start, count, variant, closer, fields, needs_space, needs_labels, outer }
    }

    #[inline(always)]
    pub(super) fn open(writer: &'a mut Writer<X>, opener: char, closer: char) -> Result<Self> {
        let start = writer.out.len();
        tri!(writer.open(opener));
        Ok(Group::new(writer, start, closer, Fields::OfCollection))
    }

    #[inline(always)]
    pub(super) fn after_name(writer: &'a mut Writer<X>, start: usize, name: &'static str) -> Self {
        let group = Group::new(writer, start, ')', Fields::OfVariant);
        Group { variant: Some(name), needs_space: true, ..group }
    }

    pub(super) fn json_number(writer: &'a mut Writer<X>) -> Self {
        Group::new(writer, 0, ')', Fields::JsonNumber)
    }

    #[inline(always)]
    pub(super) fn with(self, fields: Fields) -> Self {
        Group { fields, ..self }
    }

    #[inline(always)]
    pub(super) fn of_struct(self) -> Self {
        self.with(Fields::OfStruct)
    }

    pub(super) fn inside_braces(self, name: &'static str) -> Self {
        Group { variant: Some(name), ..self.with(Fields::InsideBraces) }
    }

    fn describe(&mut self) {
        let mode = &mut self.writer.state.mode;
        mode.layout = mode.layout.max(Layout::Labelled);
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
    fn tuple_field<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<()> {
        if !is_serdes_name::<T>() || self.fields == Fields::OfStruct {
            return self.item(field);
        }
        let is_label = self.needs_space && self.fields == Fields::OwnLabelled;
        self.space();
        tri!(self.part(field));
        if is_label {
            self.writer.out.push(':');
        }
        Ok(())
    }

    #[inline]
    fn variant_field<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<()> {
        let start = self.writer.out.len() + 1;
        tri!(self.item(field));
        // As a positional field, `{}` and `[]` would be left for the next one.
        if self.needs_labels && self.writer.state.fieldless_at == start && self.closer == ')' {
            self.fields = Fields::OfAmbiguousVariant;
        }
        Ok(())
    }

    #[inline]
    fn named_field<T: Serialize + ?Sized>(&mut self, label: &str, value: &T) -> Result<()> {
        if !self.needs_space && matches!(self.fields, Fields::OfStruct) {
            if is_serdes_name::<T>() {
                self.describe_untyped();
            } else if is_adjacent_tag::<T>() {
                self.describe();
            }
        }
        if matches!(self.fields, Fields::JsonNumber) {
            return self.digits(value::to_value_within(value, &self.writer.state.guard));
        }
        self.space();
        if self.needs_labels {
            self.writer.name(label);
            self.writer.out.push_str(": ");
        }
        match self.part(value) {
            Err(error) => Err(inside(error, Step::Name(label.to_owned()), self.variant)),
            done => done,
        }
    }

    #[cold]
    fn digits(&mut self, digits: Result<value::Value>) -> Result<()> {
        let is_number = |text: &&str| number::untyped(text) != Err(number::NoNumber::Malformed);
        let digits = digits?;
        let text = digits.as_str().filter(is_number);
        self.writer.out.push_str(text.ok_or_else(|| Error::data("a JSON number is malformed"))?);
        Ok(())
    }

    #[inline]
    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        // An internally tagged variant that holds a map starts with its tag.
        if is_serdes_name::<T>() && !self.needs_space {
            self.describe_untyped();
        }
        self.space();
        self.start = self.writer.out.len();
        tri!(self.part(key));
        self.count = self.writer.out.len();
        self.writer.out.push_str(": ");
        Ok(())
    }

    #[inline]
    fn entry_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.part(value).map_err(|error| {
            let key = self.writer.out.0.get(self.start..self.count).unwrap_or_default();
            inside(error, Step::key(&String::from_utf8_lossy(key)), None)
        })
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
        if self.needs_space || self.count > 0 {
            return self.finish();
        }
        self.finish_fieldless()
    }

    fn finish_fieldless(self) -> Result<()> {
        let writer = &mut *self.writer;
        if self.fields == Fields::JsonNumber {
            return X::closed(writer);
        }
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

#[cold]
fn inside(error: Error, step: Step, variant: Option<&str>) -> Error {
    let error = error.inside(step);
    variant.into_iter().fold(error, |error, name| error.inside(Step::Name(name.to_owned())))
}

macro_rules! group_traits {
    ($(
        $trait:ident { $($method:ident($($label:ident)?) => $write:ident),* } => $end:ident
        $(, $skip:ident)?;
    )*) => {$(
        impl<X: Extension> ser::$trait for Group<'_, X> {
            type Ok = ();
            type Error = Error;

            $(#[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($label: &str,)? value: &T) -> Result<()> {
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

group_traits! {
    SerializeSeq { serialize_element() => item } => finish;
    SerializeTuple { serialize_element() => item } => finish;
    SerializeTupleStruct { serialize_field() => tuple_field } => finish_struct;
    SerializeTupleVariant { serialize_field() => variant_field } => finish_variant;
    SerializeMap { serialize_key() => key, serialize_value() => entry_value } => finish;
    SerializeStruct { serialize_field(label) => named_field } => finish_struct, skip_field;
    SerializeStructVariant { serialize_field(label) => named_field } => finish_variant, skip_field;
}
