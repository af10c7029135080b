//! Reading where serde names no type, so that the text has to describe itself.

mod scalars;

use std::any::type_name;
use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, IgnoredAny, MapAccess,
    Unexpected, VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;

use super::map::{self, EntryAccess};
use super::seq::{self, ListAccess};
use crate::de::buffer;
use crate::de::cursor::{BY_POSITION, ListKind, OVERRIDDEN, Slot, Taken};
use crate::de::duplicates::Meaning;
use crate::de::extension::Extension;
use crate::de::names::Label;
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::error::{Error, Result, Step};
use crate::lexer::TokenKind;
use crate::{serde_internals, spelling};

/// What the value goes into.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sink {
    /// This crate's tree, which is shown `(Word …)` as an enum. The others see a map of one entry.
    Tree,
    /// Serde's buffer, from which a type reads it later.
    Buffer,
    Json,
    /// A type that has more digits than a float, where the reader is strict.
    Decimal,
    Other,
}

impl Sink {
    #[inline(always)]
    fn of<'de, X: Extension<'de>, V: Visitor<'de>>(reader: &Reader<'de, X>) -> Sink {
        let name = type_name::<V::Value>();
        match () {
            () if serde_internals::is_json_value(name) => Sink::Json,
            () if serde_internals::is_buffer(name) || buffer::is_recording_nodes(reader) => {
                Sink::Buffer
            }
            () if reader.is_strict() && name.contains("Decimal") => Sink::Decimal,
            () => Sink::Other,
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    let sink = Sink::of::<X, V>(reader);
    if const { serde_internals::may_be_buffer::<V::Value>() } && matches!(sink, Sink::Buffer) {
        reader.cursor.marks.buffered = Some(reader.cursor.position());
        if reader.recording.is_some() {
            return detour!(read_recorded(reader, visitor));
        }
    }
    if X::ACTIVE || X::MAY_BE_STRICT && reader.duplicates.is_some() || reader.recording.is_some() {
        return detour!(read_into(reader, sink, visitor));
    }
    match reader.cursor.byte {
        b'{' => return detour!(map::read(reader, visitor)),
        b'[' => return detour!(seq::read(reader, ListKind::Seq(""), visitor)),
        b'"' => {
            if let Some(text) = reader.cursor.take_plain_text() {
                return visitor.visit_borrowed_str(text);
            }
        }
        b'0'..=b'9' => {
            if let Some(number) = reader.cursor.take_short_value() {
                return visitor.visit_u64(number);
            }
        }
        b'a'..=b'z' => {
            if let Some(word) = reader.cursor.take_text_word() {
                return visitor.visit_borrowed_str(word);
            }
        }
        _ => {}
    }
    detour!(read_into(reader, sink, visitor))
}

#[cold]
fn read_recorded<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    match tri!(buffer::next_node(reader, type_name::<V::Value>())) {
        Some(node) => node.deserialize_any(visitor),
        None => read_into(reader, Sink::Buffer, visitor),
    }
}

pub(crate) fn read_tree<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    read_into(reader, Sink::Tree, visitor)
}

/// The key of a struct with `flatten` may be a map's. Any other key is a name, however it looks.
pub(crate) fn read_identifier<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    let is_flattened = serde_internals::is_derived_identifier(type_name::<V::Value>());
    if const { !std::mem::needs_drop::<V::Value>() } && reader.cursor.at_label()
        || !is_flattened && reader.cursor.is_literal_a_name()
    {
        let name = tri!(reader.cursor.name(&visitor));
        reader.note(Meaning::Text(&name));
        return Label(name).deserialize_any(visitor);
    }
    if let Some(node) = reader.recording.as_mut().and_then(|recording| recording.next.take()) {
        return node.deserialize_any(visitor);
    }
    read_into(reader, if is_flattened { Sink::Buffer } else { Sink::Other }, visitor)
}

pub(crate) fn read_into<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    sink: Sink,
    visitor: V,
) -> Result<V::Value> {
    let opened = match reader.cursor.byte {
        b'(' | OVERRIDDEN => tri!(open(reader)),
        _ => None,
    };
    if let Sink::Buffer = sink {
        let start = if let Some(group) = &opened { group.start } else { reader.cursor.position() };
        buffer::note_node(reader, start);
    }
    let Some(Parentheses { start, taken, name }) = opened else {
        return match reader.cursor.byte {
            b'[' => seq::read(reader, ListKind::Seq(""), visitor),
            b'{' => map::read(reader, visitor),
            OVERRIDDEN => read_overridden(reader, visitor),
            _ => scalars::read(reader, sink, visitor),
        };
    };
    let is_empty = reader.cursor.byte == b')' && taken.is_none();
    let unwraps = name.is_none() || sink != Sink::Tree;
    let rest = Rest { reader, opener: start, taken, sink, unwraps };
    let result = match name {
        None if is_empty => visitor.visit_unit(),
        None => rest.deserialize_any(visitor),
        Some(name) => {
            let variant = UntypedVariant { name, is_named: false, payload: Some(rest) };
            if let Sink::Tree = sink {
                visitor.visit_enum(variant)
            } else {
                visitor.visit_map(variant)
            }
        }
    };
    reader.note(Meaning::Close);
    finish!(result, reader.cursor.close(start, b')'), |it| reader.cursor.leave_failed(it, start))
}

/// Overrides before anything but parentheses, which only a map and a list take.
#[cold]
fn read_overridden<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    match reader.cursor.spelling() {
        "{" | ":" => map::read(reader, visitor),
        "[" => seq::read(reader, ListKind::Seq(""), visitor),
        _ => Err(reader.cursor.mismatch(&visitor)),
    }
}

struct Parentheses<'de> {
    start: Position,
    taken: Taken<'de>,
    /// The word that makes them a variant.
    name: Option<&'de str>,
}

/// Opens the parentheses that come next, perhaps after overrides.
fn open<'de, X: Extension<'de>>(reader: &mut Reader<'de, X>) -> Result<Option<Parentheses<'de>>> {
    let cursor = &mut reader.cursor;
    let taken = tri!(cursor.take_any_overrides());
    if cursor.byte != b'(' {
        cursor.set_overrides(taken.unwrap_or_default().into());
        return Ok(None);
    }
    let (start, is_tuple) = (cursor.position(), cursor.in_rust() && cursor.has_comma());
    tri!(cursor.open());
    let token = cursor.token();
    let is_word = token.kind == TokenKind::Atom && spelling::is_word(&cursor.text[token.span()]);
    let is_variant = is_word && !is_tuple && !cursor.at_label() && !cursor.at_last_item();
    let name = if is_variant { reader.cursor.atom().ok() } else { None };
    reader.tagged.has_variant |= is_variant;
    reader.note(name.map_or(Meaning::Open, Meaning::Text));
    Ok(Some(Parentheses { start, taken, name }))
}

/// What is left inside a pair of parentheses: labels, one value, or a sequence.
struct Rest<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    opener: Position,
    taken: Taken<'de>,
    sink: Sink,
    /// Whether a single item stands for itself.
    unwraps: bool,
}

impl<'de, X: Extension<'de>> Rest<'_, 'de, X> {
    /// Passes the overrides on to the only item that is left. Gives whether there is just one.
    fn pass_to_only_item(&mut self) -> Result<bool> {
        let (cursor, overrides) = (&mut self.reader.cursor, self.taken.take().unwrap_or_default());
        let is_single = cursor.at_last_item();
        if !is_single {
            cursor.refuse(&overrides, "a value that is read by position and without a type")?;
        }
        cursor.set_overrides(overrides.into());
        Ok(is_single)
    }
}

impl<'de, X: Extension<'de>> Deserializer<'de> for Rest<'_, 'de, X> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.reader.cursor.byte == b')' || self.reader.cursor.at_label() {
            return visitor.visit_map(EntryAccess::new(self.reader, self.opener, b')', self.taken));
        }
        if tri!(self.pass_to_only_item()) && self.unwraps {
            self.reader.cursor.slot = Slot::Item;
            let is_own = matches!(self.sink, Sink::Tree | Sink::Buffer);
            let sink = if is_own { self.sink } else { Sink::of::<X, V>(self.reader) };
            return read_into(self.reader, sink, visitor);
        }
        match visitor.visit_seq(ListAccess::new(self.reader, b')', true)) {
            Err(error) if self.reader.cursor.byte == b':' => {
                let error =
                    error.hint("where serde gives no type, label either all fields or none");
                if self.sink != Sink::Buffer || error.asks_for_labels() {
                    return Err(error);
                }
                Err(error.needs_labels(&["label: value".to_owned()], true).hint(BY_POSITION))
            }
            result => result,
        }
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

    /// The fields of an adjacently tagged variant would take the name for a label, and drop it all.
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if type_name::<T>() == type_name::<IgnoredAny>() {
            return Err(Error::data(format!("unknown field {}", crate::error::Quote(self.name))));
        }
        self.next_value_seed(PhantomData)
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
