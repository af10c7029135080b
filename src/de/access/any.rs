//! Reading where serde names no type, so that the text has to describe itself.

use std::borrow::Cow;

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, Unexpected, VariantAccess,
    Visitor,
};
use serde::forward_to_deserialize_any;

use crate::de::access::map::EntryAccess;
use crate::de::access::seq::ListAccess;
use crate::de::cursor::delimiters::Taken;
use crate::de::cursor::{Cursor, Position, Slot};
use crate::de::extension::Extension;
use crate::de::names::Label;
use crate::de::reader::Reader;
use crate::error::{Error, Result, Step};
use crate::lexer::number::{self, Integer, NoNumber, Number};
use crate::lexer::{Kind, fast};
use crate::spelling;
use crate::value::visit_number;

/// How a visitor is shown `(Word …)`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Variants {
    /// As a map of one entry, which is all that serde's own buffer understands.
    AsMaps,
    /// As an enum whose payload is always a sequence or a map.
    AsEnums,
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    pub(crate) fn read_any<V: Visitor<'de>>(
        &mut self,
        variants: Variants,
        visitor: V,
    ) -> Result<V::Value> {
        let taken = tri!(self.cursor.take_any_overrides());
        let (opener, byte) = (self.cursor.position(), self.cursor.byte);
        if byte != b'(' {
            self.cursor.set_overrides(taken.unwrap_or_default().into());
            return match byte {
                b'[' => self.read_list(None, visitor),
                b'{' => self.read_map(visitor),
                _ => self.read_scalar(visitor),
            };
        }
        tri!(self.cursor.open());
        let result = self.parenthesised(opener, taken, variants, visitor);
        self.note(b')');
        self.cursor.leave(result, opener, b')')
    }

    fn parenthesised<V: Visitor<'de>>(
        &mut self,
        opener: Position,
        taken: Taken<'de>,
        variants: Variants,
        visitor: V,
    ) -> Result<V::Value> {
        let cursor = &mut self.cursor;
        if cursor.byte == b')' && taken.is_none() {
            return visitor.visit_unit();
        }
        let name = cursor.take_variant_name();
        let unwraps = name.is_none() || variants == Variants::AsMaps;
        self.note(name);
        let rest = Rest { reader: self, opener, taken, variants, unwraps };
        let Some(name) = name else { return rest.deserialize_any(visitor) };
        let variant = UntypedVariant { name, is_named: false, payload: Some(rest) };
        match variants {
            Variants::AsMaps => visitor.visit_map(variant),
            Variants::AsEnums => visitor.visit_enum(variant),
        }
    }

    fn read_scalar<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let cursor = &mut self.cursor;
        if cursor.byte == b'"' || cursor.byte == crate::de::cursor::OVERRIDDEN {
            return self.read_string(visitor);
        }
        if let Some(number) = cursor.take_plain_number() {
            return self.visit_number(number, visitor);
        }
        let token = cursor.token();
        let atom = &cursor.text[token.span()];
        let number = match (token.kind, atom.as_bytes()) {
            (Kind::Bytes, _) => return self.read_bytes(visitor),
            (Kind::Atom, b"null" | b"true" | b"false") => {
                cursor.advance(token.end);
                self.note([atom == "null", atom == "true"]);
                return if atom == "null" {
                    visitor.visit_unit()
                } else {
                    visitor.visit_bool(atom == "true")
                };
            }
            (Kind::Atom, [b'0'..=b'9' | b'-' | b'+' | b'.' | b'i' | b'N', ..]) => {
                number::untyped(atom)
            }
            _ => Err(NoNumber::Malformed),
        };
        let number = match number {
            Ok(number) => number,
            Err(NoNumber::Malformed) => return self.read_string(visitor),
            Err(NoNumber::OutOfRange) => return Err(cursor.out_of_range(&"any number type")),
        };
        cursor.advance(token.end);
        self.visit_number(number, visitor)
    }

    fn visit_number<V: Visitor<'de>>(&mut self, number: Number, visitor: V) -> Result<V::Value> {
        match number {
            Number::Integer(integer) => self.note(integer),
            Number::Float(float) => self.note(float.to_bits()),
        }
        visit_number(number, visitor)
    }
}

// Apart from their callers, whose frames stay on the stack at each level of a deep text.
impl<'de> Cursor<'de> {
    /// Takes the next token if it is a short integer with no sign, or a float with a point.
    fn take_plain_number(&mut self) -> Option<Number> {
        let (number, end) = match fast::unsigned(self.text.as_bytes(), self.at) {
            Some((value, end)) => (Number::Integer(Integer::Unsigned(value.into())), end),
            None => {
                let has_point = |&(_, end): &_| self.text.as_bytes()[self.at..end].contains(&b'.');
                let (value, end) = fast::float(self.text, self.at).filter(has_point)?;
                (Number::Float(value), end)
            }
        };
        self.advance(end);
        Some(number)
    }

    /// Takes the word that makes a pair of parentheses a variant, if there is one.
    fn take_variant_name(&mut self) -> Option<&'de str> {
        let is_word = self.token().kind == Kind::Atom && spelling::is_word(self.spelling());
        if is_word && !self.at_label() && !self.at_last_item() { self.atom().ok() } else { None }
    }

    fn at_labels_or_closer(&mut self) -> bool {
        self.byte == b')' || self.at_label()
    }

    /// Passes the amendments on to the only item that is left. Gives whether there is just one.
    fn pass_to_only_item(&mut self, taken: Taken<'de>) -> Result<bool> {
        let overrides = Vec::from(taken.unwrap_or_default());
        let is_single = self.at_last_item();
        if !is_single {
            self.refuse(&overrides, "a value that is read by position and without a type")?;
        }
        self.set_overrides(overrides);
        Ok(is_single)
    }

    /// Whether one item comes next, and then `)`.
    fn at_last_item(&mut self) -> bool {
        let (start, levels) = (self.position(), self.guard.limits.depth);
        let Some(end) = self.groups.shallow_item_end(self.whole, self.at, levels) else {
            return false;
        };
        self.advance(end);
        let is_last = self.byte == b')';
        self.go_to(start);
        is_last
    }
}

/// What is left inside a pair of parentheses: labels, one value, or a sequence.
struct Rest<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    opener: Position,
    taken: Taken<'de>,
    variants: Variants,
    /// Whether a single item stands for itself.
    unwraps: bool,
}

impl<'de, X: Extension<'de>> Deserializer<'de> for Rest<'_, 'de, X> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Rest { reader, opener, taken, .. } = self;
        let cursor = &mut reader.cursor;
        if cursor.at_labels_or_closer() {
            return visitor.visit_map(EntryAccess::new(reader, opener, b')', taken));
        }
        if tri!(cursor.pass_to_only_item(taken)) && self.unwraps {
            cursor.slot = Slot::Item;
            return reader.read_any(self.variants, visitor);
        }
        let result =
            visitor.visit_seq(ListAccess { reader, closer: b')', index: 0, is_list: true });
        result.map_err(|error| match reader.cursor.byte {
            b':' => error.hint("where serde gives no type, label either all fields or none"),
            _ => error,
        })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let cursor = &mut self.reader.cursor;
        if cursor.at_last_item() && cursor.take_null() {
            return visitor.visit_none();
        }
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// `(Word …)`, after its word.
struct UntypedVariant<'a, 'de, X> {
    name: &'de str,
    is_named: bool,
    payload: Option<Rest<'a, 'de, X>>,
}

impl<'de, X: Extension<'de>> MapAccess<'de> for UntypedVariant<'_, 'de, X> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if std::mem::replace(&mut self.is_named, true) {
            return Ok(None);
        }
        seed.deserialize(Label(Cow::Borrowed(self.name))).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let payload =
            self.payload.take().ok_or_else(|| Error::data("a variant has one payload"))?;
        seed.deserialize(payload).map_err(|error| error.inside(Step::Name(self.name.to_owned())))
    }
}

impl<'de, X: Extension<'de>> EnumAccess<'de> for UntypedVariant<'_, 'de, X> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(Label(Cow::Borrowed(self.name)))?, self))
    }
}

impl<'de, X: Extension<'de>> VariantAccess<'de> for UntypedVariant<'_, 'de, X> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Err(Error::invalid_type(Unexpected::NewtypeVariant, &"a unit variant"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        Err(Error::invalid_type(Unexpected::NewtypeVariant, &visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        Err(Error::invalid_type(Unexpected::NewtypeVariant, &visitor))
    }
}
