//! The parts of a replayed node, one at a time.
//!
//! Names are offered as the reader offers them, so that a user's build has that code only once.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Range;

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::Replay;
use crate::de::{self, Label, Same};
use crate::error::{Error, Result};
use crate::interned::{self, Names};
use crate::terse::signature::name_read;
use crate::terse::survey::Request;
use crate::tree::{Children, Form, Kind, Node, Role};

/// The items or the entries of a node.
pub(super) struct Parts<'r, 'a, 't> {
    owner: Replay<'r, 'a, 't>,
    children: Children<'t>,
    /// If it stands for a variant, as a map of one entry.
    variant: Option<&'static str>,
    index: usize,
    /// That of the last key.
    value: Node<'t>,
}

/// The same for a type that has told the names of its fields.
pub(super) struct Fields<'r, 'a, 't>(pub Parts<'r, 'a, 't>, pub Names);

enum Key<'t> {
    Name(&'static str),
    Node(Node<'t>),
}

impl<'r, 'a, 't> Parts<'r, 'a, 't> {
    #[inline]
    pub fn new(owner: Replay<'r, 'a, 't>) -> Self {
        Parts { children: owner.node.children(), value: owner.node, owner, variant: None, index: 0 }
    }

    #[inline]
    pub fn of_variant(owner: Replay<'r, 'a, 't>, name: &'static str) -> Self {
        Parts { variant: Some(name), ..Parts::new(owner) }
    }

    #[inline]
    fn is_given(&self, part: Node) -> bool {
        !self.owner.pass.trial.left_out.contains(&part.id) && !part.is_skipped()
    }

    /// Whether a trial keeps the item or the entry of a collection that has these ids.
    #[inline]
    fn is_kept(&self, ids: Range<usize>) -> bool {
        let (inner, target) = (self.owner.node.children().ids(), self.owner.pass.trial.target);
        self.owner.is_whole
            || ids.contains(&if inner.contains(&target) { target } else { inner.start })
    }

    #[inline]
    fn item(&mut self) -> Option<Replay<'_, 'a, 't>> {
        let is_list = matches!(self.owner.node.kind(), Kind::List(..));
        while !is_list || self.is_kept(self.children.ids()) {
            let item = self.children.next()?;
            if if is_list { self.is_kept(item.ids()) } else { self.is_given(item) } {
                return Some(self.at(item));
            }
        }
        None
    }

    #[inline]
    fn key(&mut self, fields: Option<Names>) -> Option<Key<'t>> {
        loop {
            let index = self.index;
            self.index += 1;
            if let Some(name) = self.variant {
                return (index == 0).then_some(Key::Name(name));
            }
            let first = self.children.next()?;
            self.value = if first.label().is_some() { first } else { self.children.next()? };
            let key = match (first.label(), fields) {
                (Some(label), None) => Some(Key::Name(label)),
                (Some(label), Some(names)) => {
                    name_read(self.owner.node, index, label, names).map(Key::Name)
                }
                _ if first.role() == Role::Name => Some(Key::Node(first)),
                _ => self.is_kept(first.id..self.value.ids().end).then_some(Key::Node(first)),
            };
            if key.is_some() && self.is_given(self.value) {
                return key;
            }
        }
    }

    #[inline]
    fn value(&mut self) -> Replay<'_, 'a, 't> {
        let (is_payload, value) = (self.variant.is_some(), self.at(self.value));
        if is_payload { value.payload() } else { value }
    }

    #[inline]
    fn at(&mut self, part: Node<'t>) -> Replay<'_, 'a, 't> {
        self.owner.pass.at(part, self.owner.is_whole)
    }
}

impl Fields<'_, '_, '_> {
    /// `same` compares names as the type of the keys does.
    #[inline]
    fn label(&mut self, same: Option<Same<'static>>) -> Option<Label<'static>> {
        let Fields(parts, names) = self;
        if let (Some(survey), 0) = (&mut parts.owner.pass.survey, parts.index) {
            survey.add_same(parts.owner.node, same);
        }
        Some(Label(Cow::Borrowed(match parts.key(Some(names))? {
            Key::Name(name) => name,
            Key::Node(key) => interned::one(&parts.at(key).ask(Request::Any).ok()?.node.atom()?),
        })))
    }
}

impl Replay<'_, '_, '_> {
    fn give<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let result = seed.deserialize(Replay { pass: &mut *self.pass, ..self });
        if let (Err(_), None) = (&result, self.pass.failed) {
            self.pass.failed = Some(self.node.id);
        }
        result
    }
}

impl<'de> SeqAccess<'de> for Parts<'_, '_, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.item() else { return Ok(None) };
        Ok(Some(tri!(item.give(seed))))
    }
}

impl<'de> MapAccess<'de> for Parts<'_, '_, '_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        Ok(Some(tri!(match self.key(None) {
            Some(Key::Name(name)) => seed.deserialize(Label(Cow::Borrowed(name))),
            Some(Key::Node(key)) => self.at(key).give(seed),
            None => return Ok(None),
        })))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value().give(seed)
    }
}

impl<'de> MapAccess<'de> for Fields<'_, '_, '_> {
    type Error = Error;

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        let Some(label) = self.label(Some(de::same::<K> as Same<'de>)) else { return Ok(None) };
        Ok(Some(tri!(K::deserialize(label))))
    }

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.label(None).map(|label| seed.deserialize(label)).transpose()
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.0.value().give(PhantomData)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.0.value().give(seed)
    }
}

/// A node that is read as an enum: a variant, a string, or a map of one entry.
pub(super) struct Variant<'r, 'a, 't> {
    replay: Replay<'r, 'a, 't>,
    variants: Names,
}

impl<'r, 'a, 't> Variant<'r, 'a, 't> {
    #[inline]
    pub fn new(mut replay: Replay<'r, 'a, 't>, variants: Names) -> Result<Self> {
        if !matches!(replay.node.kind(), Kind::Variant { .. }) || !replay.pass.guard.allows(0) {
            replay = replay.ask(Request::Other)?;
        }
        Ok(Variant { replay, variants })
    }

    #[inline]
    fn name(&self) -> Label<'static> {
        Label(match *self.replay.node.kind() {
            Kind::Variant { name, .. } => name.into(),
            Kind::Map(..) => self.replay.node.content().text().to_owned().into(),
            _ => self.replay.node.text().to_owned().into(),
        })
    }

    /// Goes on to the payload, which the type reads in `form`.
    #[inline]
    fn payload(self, form: Form, fields: Names) -> Result<Replay<'r, 'a, 't>> {
        let Variant { replay, variants } = self;
        if let Kind::Variant { form: written, .. } = *replay.node.kind() {
            if let Some(survey) = &mut replay.pass.survey {
                let request = if written == form { Request::Enum } else { Request::Unknown };
                survey.add(replay.node, request, variants, fields);
            }
            return Ok(replay.payload());
        }
        match replay.node.entries().next() {
            Some((_, payload)) => Ok(replay.pass.at(payload, replay.is_whole)),
            None if form == Form::Unit => Ok(replay),
            None => Err(Error::data("the variant has no fields")),
        }
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, '_, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((tri!(seed.deserialize(self.name())), self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, '_, '_> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        self.payload(Form::Unit, &[]).map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        tri!(self.payload(Form::Newtype, &[])).give(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        tri!(self.payload(Form::Tuple, &[])).deserialize_tuple_struct("", len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        tri!(self.payload(Form::Named, fields)).deserialize_struct("", fields, visitor)
    }
}
