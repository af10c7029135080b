//! The parts of a replayed node, one at a time.

use std::marker::PhantomData;
use std::mem::discriminant;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::{Refusal, Replay, Result};
use crate::cache::digest;
use crate::terse::survey::{Names, Request, name_read};
use crate::tree::{Children, Form, Kind, Node, Role};

/// The items, entries or fields of a node, or a variant as a map of one entry.
pub(super) struct Parts<'r, 'a, 't> {
    owner: Replay<'r, 'a, 't>,
    children: Children<'t>,
    /// The fields that the type reads, if it has said so.
    fields: Option<Names>,
    index: usize,
    next: Next<'t>,
}

#[derive(Clone, Copy)]
enum Next<'t> {
    Child,
    Value(Node<'t>),
    VariantName(&'static str),
    Payload,
    End,
}

enum Key<'t> {
    Name(&'static str),
    Node(Node<'t>),
}

impl<'r, 'a, 't> Parts<'r, 'a, 't> {
    #[inline]
    pub fn new(owner: Replay<'r, 'a, 't>, fields: Option<Names>) -> Self {
        Parts { children: owner.node.children(), owner, fields, index: 0, next: Next::Child }
    }

    #[inline]
    pub fn of_variant(owner: Replay<'r, 'a, 't>, name: &'static str) -> Self {
        Parts { next: Next::VariantName(name), ..Parts::new(owner, None) }
    }

    #[inline]
    fn is_given(&self, part: Node) -> bool {
        let is_left_out = self.owner.pass.trial().is_some_and(|it| it.left_out.contains(&part.id));
        !is_left_out && !matches!(part.kind(), Kind::Skipped)
    }

    /// Whether a trial keeps the item or the entry of a collection that has these ids.
    #[inline]
    fn is_kept(&self, ids: std::ops::Range<usize>) -> bool {
        let all = self.owner.node.ids();
        let inner = all.start + 1..all.end;
        let wanted = |target| if inner.contains(&target) { target } else { inner.start };
        self.owner.is_whole
            || self.owner.pass.trial().is_none_or(|it| ids.contains(&wanted(it.target)))
    }

    #[inline]
    fn item(&mut self) -> Option<Node<'t>> {
        let is_list = matches!(self.owner.node.kind(), Kind::List(..));
        if is_list && !self.is_kept(self.children.ids()) {
            return None;
        }
        loop {
            let item = self.children.next()?;
            if if is_list { self.is_kept(item.ids()) } else { self.is_given(item) } {
                return Some(item);
            }
        }
    }

    #[inline]
    fn key(&mut self) -> Option<Key<'t>> {
        match self.next {
            Next::VariantName(name) => {
                self.next = Next::Payload;
                return Some(Key::Name(name));
            }
            Next::Payload | Next::End => return None,
            Next::Child | Next::Value(_) => {}
        }
        loop {
            let (first, index) = (self.children.next()?, self.index);
            self.index += 1;
            let (key, value) = match (first.label(), self.fields) {
                (Some(label), None) => (Some(Key::Name(label)), first),
                (Some(label), Some(names)) => {
                    (name_read(self.owner.node, index, label, names).map(Key::Name), first)
                }
                (None, _) => {
                    let value = self.children.next()?;
                    let is_kept =
                        first.role() == Role::Name || self.is_kept(first.id..value.ids().end);
                    (is_kept.then_some(Key::Node(first)), value)
                }
            };
            if key.is_some() && self.is_given(value) {
                self.next = Next::Value(value);
                return key;
            }
        }
    }

    #[inline]
    fn value(&mut self) -> Result<Replay<'_, 'a, 't>> {
        let Replay { pass, node, is_whole, .. } = &mut self.owner;
        match self.next {
            Next::Value(value) => Ok(pass.at(value, *is_whole)),
            Next::Payload => {
                self.next = Next::End;
                Ok(pass.at(*node, *is_whole).payload())
            }
            _ => Err(Refusal::Stop),
        }
    }

    #[inline]
    fn at(&mut self, part: Node<'t>) -> Replay<'_, 'a, 't> {
        self.owner.pass.at(part, self.owner.is_whole)
    }
}

impl Replay<'_, '_, '_> {
    #[inline]
    fn give<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        let Replay { pass, node, is_whole, is_payload } = self;
        let result = seed.deserialize(Replay { pass, node, is_whole, is_payload });
        if result.is_err() {
            pass.failed.get_or_insert(node.id);
        }
        result
    }
}

impl<'de> SeqAccess<'de> for Parts<'_, '_, '_> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.item() else { return Ok(None) };
        Ok(Some(tri!(self.at(item).give(seed))))
    }
}

impl<'de> MapAccess<'de> for Parts<'_, '_, '_> {
    type Error = Refusal;

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        if self.index == 0 {
            let node = self.owner.node;
            if let Some(signature) =
                self.owner.pass.survey().and_then(|survey| survey.signature_mut(node))
            {
                signature.identify = Some(identify::<K>);
            }
        }
        self.next_key_seed(PhantomData)
    }

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        Ok(Some(tri!(match self.key() {
            Some(Key::Name(name)) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            Some(Key::Node(key)) => self.at(key).give(seed),
            None => return Ok(None),
        })))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        tri!(self.value()).give(seed)
    }
}

fn identify<'de, K: Deserialize<'de>>(name: &'static str) -> Option<u64> {
    let key = K::deserialize(BorrowedStrDeserializer::<Refusal>::new(name)).ok()?;
    Some(digest(discriminant(&key)))
}

/// A node that is read as an enum: a variant, a string, or a map of one entry.
pub(super) struct Variant<'r, 'a, 't> {
    replay: Replay<'r, 'a, 't>,
    name: &'t str,
    variants: Names,
}

impl<'r, 'a, 't> Variant<'r, 'a, 't> {
    #[inline]
    pub fn new(mut replay: Replay<'r, 'a, 't>, variants: Names) -> Result<Self> {
        if !matches!(replay.node.kind(), Kind::Variant { .. }) || !replay.pass.guard.allows(0) {
            replay = replay.ask(Request::Other, &[])?;
        }
        let name = match *replay.node.kind() {
            Kind::Variant { name, .. } => name,
            Kind::Map(..) => replay.node.content().text(),
            _ => replay.node.text(),
        };
        Ok(Variant { replay, name, variants })
    }

    /// Goes on to the payload, which the type reads in `form`.
    #[inline]
    fn payload(self, form: Form, fields: Names) -> Result<Replay<'r, 'a, 't>> {
        let Variant { replay, variants, .. } = self;
        let node = replay.node;
        if let Kind::Variant { form: written, .. } = *node.kind() {
            if let Some(survey) = replay.pass.survey() {
                let request = if written == form { Request::Enum } else { Request::Unknown };
                survey.add(node, request, variants, fields);
            }
            return Ok(replay.payload());
        }
        match node.entries().next() {
            Some((_, payload)) => Ok(replay.pass.at(payload, replay.is_whole)),
            None if form == Form::Unit => Ok(replay),
            None => Err(Refusal::Stop),
        }
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, '_, '_> {
    type Error = Refusal;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((tri!(seed.deserialize(StrDeserializer::new(self.name))), self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, '_, '_> {
    type Error = Refusal;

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
