//! Applies overrides to a finished tree, where there is no exemplar's text to apply them to.

use std::any::type_name;
use std::borrow::Cow;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;

use super::tagged::labelled_tag;
use crate::de::cursor::{
    FieldOverride, Override, Overrides, index_of, no_item, nothing_to_override,
};
use crate::de::extension::Extension;
use crate::de::names::{self, Label, Names};
use crate::de::part::{Seeded, Wanted};
use crate::de::path::PathSegment;
use crate::de::reader::Reader;
use crate::error::{Error, Result};
use crate::serde_internals::{is_derived_identifier, is_tag, is_tagged};
use crate::value::Value;

/// Gives `base` with some fields read from the text, each as its own type. It leaves the cursor
/// anywhere.
pub(crate) struct OverriddenValue<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    base: &'a Value,
    overrides: Vec<Override<'de>>,
    enters_lists: bool,
}

impl<'a, 'de, X: Extension<'de>> OverriddenValue<'a, 'de, X> {
    /// `overrides` must not be empty.
    pub fn new(
        reader: &'a mut Reader<'de, X>,
        base: &'a Value,
        overrides: Vec<Override<'de>>,
    ) -> Self {
        OverriddenValue { reader, base, overrides, enters_lists: false }
    }

    /// Overrides each item of a list that is on the way, where otherwise a label is an index.
    pub fn in_each_item(self) -> Self {
        OverriddenValue { enters_lists: true, ..self }
    }

    fn refusal(&self) -> Error {
        let refusal = match self.overrides.first() {
            Some(first) if self.base.is_null() => {
                Err(self.reader.cursor.locate(nothing_to_override(&first.label), first.site))
            }
            _ => self.reader.cursor.refuse(&self.overrides, "the value"),
        };
        refusal.err().unwrap_or_else(|| Error::data("nothing is overridden"))
    }

    /// `fields` is `None` for a map, which takes any label.
    fn merge<V: Visitor<'de>>(
        self,
        fields: Option<&'static [&'static str]>,
        visitor: V,
    ) -> Result<V::Value> {
        let tag_and_content = if is_tagged::<V>() { Some(type_name::<V::Value>()) } else { None };
        visitor.visit_map(tri!(self.merged(fields, tag_and_content)))
    }

    fn merged(
        self,
        fields: Option<&'static [&'static str]>,
        tag_and_content: Option<&'static str>,
    ) -> Result<Merged<'a, 'de, X>> {
        let entries: Vec<(Cow<Value>, &Value)> = match self.base {
            Value::Map(entries) => entries.iter().map(|(k, v)| (Cow::Borrowed(k), v)).collect(),
            Value::StructVariant(_, fields) => {
                fields.iter().map(|(label, v)| (Cow::Owned(label.as_str().into()), v)).collect()
            }
            Value::Array(items) | Value::Variant(_, items) if fields.is_none() => {
                let is_wrong =
                    |it: &&Override| index_of(&it.label).is_none_or(|at| at >= items.len());
                if let Some(wrong) = self.overrides.iter().find(is_wrong) {
                    return Err(self
                        .reader
                        .cursor
                        .locate(no_item(&wrong.label, items.len()), wrong.site));
                }
                items.iter().enumerate().map(|(at, item)| (Cow::Owned(at.into()), item)).collect()
            }
            _ => return Err(self.refusal()),
        };
        Ok(Merged {
            reader: self.reader,
            names: fields.map(Names::new),
            entries: entries.into_iter(),
            overrides: Overrides::new(self.overrides),
            enters_lists: self.enters_lists,
            tag_and_content,
            base: None,
            change: None,
        })
    }
}

impl<'de, X: Extension<'de>> Deserializer<'de> for OverriddenValue<'_, 'de, X> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.base {
            Value::Map(_) => self.merge(None, visitor),
            Value::Array(items) if self.enters_lists => {
                visitor.visit_seq(EachItem { list: self, items: items.iter() })
            }
            Value::Array(_) => visitor.visit_seq(tri!(self.merged(None, None))),
            _ => Err(self.refusal()),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        static NO_FIELDS: Value = Value::Map(Vec::new());
        self.reader.cursor.guard.descend(0)?;
        let is_vacant = self.base.is_null() && !self.enters_lists;
        visitor.visit_some(OverriddenValue {
            base: if is_vacant { &NO_FIELDS } else { self.base },
            ..self
        })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        self.reader.cursor.guard.descend(0)?;
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.merge(Some(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(self)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map identifier ignored_any
    }
}

impl<'de, X: Extension<'de>> EnumAccess<'de> for OverriddenValue<'_, 'de, X> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let (name, base) = match self.base {
            Value::Variant(name, fields) if fields.len() == 1 => (name, &fields[0]),
            Value::StructVariant(name, _) | Value::Variant(name, _) => (name, self.base),
            Value::Map(entries) => match entries.as_slice() {
                [(Value::String(name), payload)] => (name, payload),
                _ => return Err(self.refusal()),
            },
            _ => return Err(self.refusal()),
        };
        Ok((seed.deserialize(Label(name.clone().into()))?, OverriddenValue { base, ..self }))
    }
}

impl<'de, X: Extension<'de>> VariantAccess<'de> for OverriddenValue<'_, 'de, X> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Err(self.refusal())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(tri!(self.merged(None, None)))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.merge(Some(fields), visitor)
    }
}

struct EachItem<'a, 'de, X> {
    list: OverriddenValue<'a, 'de, X>,
    items: std::slice::Iter<'a, Value>,
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for EachItem<'_, 'de, X> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.items.next() else { return Ok(None) };
        let overridden = OverriddenValue::new(self.list.reader, item, self.list.overrides.clone());
        Ok(Some(tri!(seed.deserialize(overridden.in_each_item()))))
    }
}

struct Merged<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    names: Option<Names<'de>>,
    entries: std::vec::IntoIter<(Cow<'a, Value>, &'a Value)>,
    overrides: Overrides<'de>,
    enters_lists: bool,
    /// What the visitor makes, if it is that of an internally tagged enum.
    tag_and_content: Option<&'static str>,
    /// The current field's value in the tree, and what is to become of it.
    base: Option<&'a Value>,
    change: Option<FieldOverride<'de>>,
}

impl<'a, 'de, X: Extension<'de>> Merged<'a, 'de, X> {
    fn key(&mut self) -> Result<Option<Cow<'a, Value>>> {
        let cursor = &self.reader.cursor;
        let (key, base) = match self.entries.next() {
            Some((key, base)) => (key, Some(base)),
            None => match (self.overrides.next_unused(), self.names) {
                (None, _) => return Ok(None),
                (Some((label, site)), Some(names)) if !names.all.contains(&&*label) => {
                    return Err(cursor.locate(Error::unknown_field(&label, names.all), site));
                }
                (Some((label, _)), _) => (Cow::Owned(Value::from(&*label)), None),
            },
        };
        let label = key.as_str().map(str::to_owned).or(key.as_number().map(ToString::to_string));
        let mut aliases = Vec::from_iter(label.as_deref());
        if let Some(names) = &self.names {
            let index = label.as_deref().and_then(|label| names.index_of(label));
            index.into_iter().flat_map(|at| names.all_at(at)).for_each(|name| aliases.push(name));
        }
        let change = self.overrides.take(cursor, &aliases)?;
        if let (Some(change), Some(names), Some(label)) = (&change, self.names, &label) {
            // The tree has a field with `skip_deserializing`, but the type would ignore its value.
            if !names.all.contains(&label.as_str()) {
                return Err(cursor.locate(Error::unknown_field(label, names.all), change.site));
            }
        }
        (self.base, self.change) = (base, change);
        Ok(Some(key))
    }

    fn apply(&mut self, change: FieldOverride<'de>, segment: PathSegment<'de>) -> Result<()> {
        X::within(self.reader, segment, |reader| reader.cursor.apply(change, false).map(drop))
    }

    fn value<W: Wanted<'de>>(&mut self, wanted: W) -> Result<W::Value> {
        match (self.base.take(), self.change.take()) {
            (Some(base), None) => {
                wanted.deserialize(base.replay(&self.reader.cursor.guard.for_copy()))
            }
            (Some(base), Some(FieldOverride { label, value: None, inner, .. })) => {
                X::within(self.reader, PathSegment::Overridden(label), |reader| {
                    let overridden = OverriddenValue::new(reader, base, inner);
                    wanted.deserialize(OverriddenValue {
                        enters_lists: self.enters_lists,
                        ..overridden
                    })
                })
            }
            (_, Some(change)) => {
                let segment = PathSegment::Overridden(change.label);
                tri!(self.apply(change, segment));
                finish!(
                    wanted.read(self.reader, &segment),
                    self.reader.cursor.refuse_leftover(),
                    |error| error
                )
            }
            (None, None) => Err(Error::data("no key was read")),
        }
    }
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for Merged<'_, 'de, X> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        tri!(self.key()).map(|_| self.value(Seeded(seed))).transpose()
    }
}

impl<'de, X: Extension<'de>> MapAccess<'de> for Merged<'_, 'de, X> {
    type Error = Error;

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        if let Some(names) = &mut self.names {
            names.same = Some(names::same::<K>);
            names.is_in_order = is_derived_identifier(type_name::<K>());
        }
        self.next_key_seed(std::marker::PhantomData)
    }

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(key) = tri!(self.key()) else { return Ok(None) };
        Ok(Some(tri!(seed.deserialize(key.replay_key(&self.reader.cursor.guard.for_copy())))))
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let is_tag = self.tag_and_content.is_some_and(is_tag::<T>);
        let Some(change) = self.change.take_if(|_| is_tag) else {
            return self.value(std::marker::PhantomData);
        };
        X::within(self.reader, PathSegment::Overridden(change.label), |reader| {
            reader.cursor.apply(change, false)?;
            labelled_tag(&mut reader.cursor)
        })
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(Seeded(seed))
    }
}
