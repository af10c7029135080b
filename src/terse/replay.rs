//! Reads a type from a tree, to see what it asks for, or what it makes of a changed value.
//!
//! It lends nothing of the tree, so it serves types of any lifetime.

mod access;

use std::any::type_name;

use serde::Serialize;
use serde::de::{Deserialize, Deserializer, Visitor};

use self::access::{Fields, Parts, Variant};
use super::survey::{Request, Survey};
use crate::error::{Error, Result};
use crate::interned::{self, Names};
use crate::limits::Guard;
use crate::tree::{Form, Kind, Node, Recorder, Tree, Type};
use crate::{panics, serde_internals, value};

/// Reads the value's own type, and records the result if there is a recorder.
pub(crate) type Read = fn(Replay, Option<Recorder>) -> Result<Tree>;

pub(crate) fn replay<'de, T: Serialize + Deserialize<'de>>(
    replay: Replay,
    recorder: Option<Recorder>,
) -> Result<Tree> {
    let value = tri!(T::deserialize(replay));
    recorder.map_or(Ok(Tree::default()), |recorder| recorder.record(&value))
}

/// One reading of a tree: a survey of all of it, or else a trial.
pub(super) struct Pass<'a> {
    pub guard: Guard,
    pub survey: Option<&'a mut Survey>,
    pub trial: Trial<'a>,
    /// The innermost node that the type has refused.
    pub failed: Option<usize>,
}

/// A reading of what leads to `target`, and of the small parts beside that. Any other collection has
/// only its first item, since many types refuse an empty one, and any other Option is `None`. So its
/// cost does not grow with the value.
#[derive(Clone, Copy, Default)]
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
    /// Gives what a trial has made of the tree.
    #[inline]
    pub fn run(&mut self, read: Read, tree: &Tree) -> Result<Tree> {
        let (guard, is_survey) = (self.guard, self.survey.is_some());
        let recorder = || (!is_survey).then(|| Recorder::new(guard));
        panics::tried(|| read(self.at(tree.root(), is_survey), recorder()))
    }

    #[inline]
    fn at<'r, 't>(&'r mut self, node: Node<'t>, is_in_whole: bool) -> Replay<'r, 'a, 't> {
        let is_whole = is_in_whole || self.trial.keeps_whole(node);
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
    #[inline]
    fn ask(self, request: Request) -> Result<Self> {
        self.ask_for(request, &[])
    }

    /// Notes the request, and goes through each `Some` and newtype that it does not ask for.
    #[inline]
    fn ask_for(mut self, request: Request, fields: Names) -> Result<Self> {
        tri!(self.pass.guard.descend(0));
        loop {
            if let (Some(survey), false) = (&mut self.pass.survey, self.is_payload) {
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
        if let Some(survey) = &mut self.pass.survey {
            survey.notes[self.node.id].visited = Some(visited);
        }
        self
    }

    #[inline]
    fn content(self) -> Self {
        self.pass.at(self.node.content(), self.is_whole)
    }

    /// Whether this `Some` is still one.
    #[inline]
    fn is_kept(&self) -> bool {
        self.is_whole || self.node.ids().contains(&self.pass.trial.target)
    }

    fn describe<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let node = self.node;
        match *node.kind() {
            Kind::Bool(value) => visitor.visit_bool(value),
            Kind::F32(value) => visitor.visit_f64(value.into()),
            Kind::Signed(..)
            | Kind::Unsigned(..)
            | Kind::I128(_)
            | Kind::U128(_)
            | Kind::F64(_) => value::visit_number(node.number().unwrap_or(0.into()).0, visitor),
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
            _ if node.is_list() || node.form() == Some(Form::Tuple) => {
                visitor.visit_seq(Parts::new(self))
            }
            _ => visitor.visit_map(Parts::new(self)),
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
            tri!(self.by(const { Type::of::<V::Value>() }).ask(Request::$request)).describe(visitor)
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Replay<'_, '_, '_> {
    type Error = Error;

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
        tri!(self.ask(if is_tagged { Request::Tagged } else { Request::Any })).describe(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(Parts::new(tri!(self.ask(Request::Other))))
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
        visitor.visit_seq(Parts::new(tri!(self.ask(Request::TupleStruct))))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(Parts::new(tri!(self.ask(Request::Other))))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let owner =
            tri!(self.by(const { Type::of::<V::Value>() }).ask_for(Request::Struct, fields));
        visitor.visit_map(Fields(Parts::new(owner), fields))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let option = tri!(self.ask(Request::Option));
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
        visitor.visit_enum(tri!(Variant::new(self.by(const { Type::of::<V::Value>() }), variants)))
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
            return self.ask(Request::Newtype).map(Replay::content);
        }
        if let Some(survey) = &mut self.pass.survey {
            let newtypes = &mut survey.notes[self.node.id].newtypes;
            *newtypes = newtypes.saturating_add(1);
        }
        self.pass.guard.descend(0).map(|_| self)
    }
}
