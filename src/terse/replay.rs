//! Reads a type from a tree, to see what it asks for, or what it makes of a changed value.
//!
//! It lends nothing of the tree, so it serves types of any lifetime.

mod access;

use std::any::type_name;

use serde::de::{Deserializer, Visitor};

use self::access::{Parts, Variant};
use super::survey::{Names, Request, Survey};
use crate::limits::Guard;
use crate::probe::Refusal;
use crate::tree::{Form, Kind, Node, Type};
use crate::{interned, serde_internals, value};

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

/// One reading of a tree.
pub(super) struct Pass<'a> {
    guard: Guard,
    purpose: Purpose<'a>,
    /// The innermost node that the type has refused.
    pub failed: Option<usize>,
}

pub(super) enum Purpose<'a> {
    Survey(&'a mut Survey),
    Trial(Trial<'a>),
}

/// A reading of what leads to `target`, and of the small parts beside that. Any other collection has
/// only its first item, since many types refuse an empty one, and any other Option is `None`. So its
/// cost does not grow with the value.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub target: usize,
    /// Fields of the target.
    pub left_out: &'a [usize],
    /// The types that have refused to be thinned out.
    pub whole_types: &'a [Type],
    /// A node that is not thinned out either.
    pub whole: Option<usize>,
}

impl Trial<'_> {
    #[inline]
    pub fn keeps_whole(&self, node: Node) -> bool {
        const SMALL: usize = 32;
        let (address, ids) = (node.of_type().address(), node.ids());
        self.whole == Some(node.id)
            || ids.len() <= SMALL && !ids.contains(&self.target)
            || self.whole_types.iter().any(|it| it.address() == address)
    }
}

impl<'a> Pass<'a> {
    #[inline]
    pub fn new(purpose: Purpose<'a>, guard: Guard) -> Self {
        Pass { guard, purpose, failed: None }
    }

    #[inline]
    fn survey(&mut self) -> Option<&mut Survey> {
        if let Purpose::Survey(survey) = &mut self.purpose { Some(survey) } else { None }
    }

    #[inline]
    fn trial(&self) -> Option<&Trial<'a>> {
        if let Purpose::Trial(trial) = &self.purpose { Some(trial) } else { None }
    }

    #[inline]
    pub fn at<'r, 't>(&'r mut self, node: Node<'t>, is_in_whole: bool) -> Replay<'r, 'a, 't> {
        let is_whole = is_in_whole || self.trial().is_none_or(|trial| trial.keeps_whole(node));
        Replay { pass: self, node, is_whole, is_payload: false }
    }
}

pub(crate) struct Replay<'r, 'a, 't> {
    pass: &'r mut Pass<'a>,
    node: Node<'t>,
    is_whole: bool,
    /// Whether it stands for the fields of the variant at `node`.
    is_payload: bool,
}

impl<'r, 'a, 't> Replay<'r, 'a, 't> {
    /// Notes the request, and goes through each `Some` and newtype that it does not ask for.
    #[inline]
    fn ask(mut self, request: Request, fields: Names) -> Result<Self> {
        if !self.pass.guard.allows(0) {
            return Err(Refusal::Stop);
        }
        loop {
            if let Some(survey) = self.pass.survey().filter(|_| !self.is_payload) {
                survey.add(self.node, request, &[], fields);
            }
            let is_passed_over = match self.node.kind() {
                Kind::Some => request != Request::Option && self.is_kept(),
                Kind::Struct { form: Form::Newtype, .. } => request != Request::Newtype,
                _ => false,
            };
            if !is_passed_over {
                return Ok(self);
            }
            self = self.content();
        }
    }

    /// Notes the type that a visitor makes of this node, for which there may be a hook.
    #[inline]
    fn by(self, visited: Type) -> Self {
        self.pass.survey().into_iter().for_each(|survey| survey.add_visited(self.node, visited));
        self
    }

    #[inline]
    fn content(self) -> Self {
        self.pass.at(self.node.content(), self.is_whole)
    }

    /// Whether this `Some` is still one.
    #[inline]
    fn is_kept(&self) -> bool {
        self.is_whole
            || self.pass.trial().is_none_or(|trial| self.node.ids().contains(&trial.target))
    }

    #[inline]
    fn has_items(&self) -> bool {
        matches!(self.node.kind(), Kind::List(..) | Kind::Tuple)
            || self.node.form() == Some(Form::Tuple)
    }

    fn describe<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match *self.node.kind() {
            Kind::Bool(value) => visitor.visit_bool(value),
            Kind::Signed(value, _) if value < 0 => visitor.visit_i64(value),
            Kind::Signed(value, _) => visitor.visit_u64(value as u64),
            Kind::Unsigned(value, _) => visitor.visit_u64(value),
            Kind::I128(bytes) => match i128::from_ne_bytes(bytes) {
                wide if wide as i64 as i128 == wide => visitor.visit_i64(wide as i64),
                wide => visitor.visit_i128(wide),
            },
            Kind::U128(bytes) => match u128::from_ne_bytes(bytes) {
                wide if wide as u64 as u128 == wide => visitor.visit_u64(wide as u64),
                wide => visitor.visit_u128(wide),
            },
            Kind::F32(value) => visitor.visit_f64(value.into()),
            Kind::F64(value) => visitor.visit_f64(value),
            Kind::Char(_) | Kind::String(_) if type_name::<V::Value>().starts_with('&') => {
                visitor.visit_borrowed_str(interned::one(self.node.text()))
            }
            Kind::Char(_) | Kind::String(_) => visitor.visit_str(self.node.text()),
            Kind::Bytes(_) => visitor.visit_bytes(self.node.bytes()),
            Kind::Unit | Kind::None | Kind::Some | Kind::Skipped => visitor.visit_unit(),
            Kind::Struct { form: Form::Unit, .. } => visitor.visit_unit(),
            Kind::Variant { name, form: Form::Unit, .. } => visitor.visit_borrowed_str(name),
            Kind::Variant { name, .. } if !self.is_payload => {
                visitor.visit_map(Parts::of_variant(self, name))
            }
            _ if self.has_items() => visitor.visit_seq(Parts::new(self, None)),
            _ => visitor.visit_map(Parts::new(self, None)),
        }
    }

    /// What follows the name of this variant.
    #[inline]
    fn payload(self) -> Self {
        if self.node.form() == Some(Form::Newtype) {
            self.content()
        } else {
            Replay { is_payload: true, ..self }
        }
    }
}

macro_rules! described {
    ($($request:ident: $($method:ident($($argument:ty),*))*;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $argument,)* visitor: V) -> Result<V::Value> {
            tri!(self.by(Type::of::<V::Value>()).ask(Request::$request, &[])).describe(visitor)
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Replay<'_, '_, '_> {
    type Error = Refusal;

    described! {
        Other: deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_f32() deserialize_f64() deserialize_bytes() deserialize_byte_buf()
            deserialize_unit() deserialize_unit_struct(&'static str);
        Any: deserialize_identifier() deserialize_ignored_any();
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_tagged = serde_internals::is_tagged::<V>();
        tri!(self.ask(if is_tagged { Request::Tagged } else { Request::Any }, &[]))
            .describe(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(Parts::new(tri!(self.ask(Request::Other, &[])), None))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_seq(Parts::new(tri!(self.ask(Request::TupleStruct, &[])), None))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(Parts::new(tri!(self.ask(Request::Other, &[])), None))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_map(Parts::new(
            tri!(self.by(Type::of::<V::Value>()).ask(Request::Struct, fields)),
            Some(fields),
        ))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let option = tri!(self.ask(Request::Option, &[]));
        match option.node.kind() {
            Kind::Some if option.is_kept() => visitor.visit_some(option.content()),
            Kind::Some | Kind::None | Kind::Unit => visitor.visit_none(),
            _ => visitor.visit_some(option),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(tri!(self.newtype(name)))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(tri!(Variant::new(self.by(Type::of::<V::Value>()), variants)))
    }
}

impl Replay<'_, '_, '_> {
    /// The field of the newtype that is asked for, whether or not one was written.
    #[inline]
    fn newtype(self, name: &str) -> Result<Self> {
        if name == value::NAME {
            return Ok(self);
        }
        if matches!(self.node.kind(), Kind::Struct { form: Form::Newtype, .. }) {
            return self.ask(Request::Newtype, &[]).map(Replay::content);
        }
        if let Some(survey) = self.pass.survey() {
            survey.add_newtype(self.node);
        }
        if self.pass.guard.allows(0) { Ok(self) } else { Err(Refusal::Stop) }
    }
}
