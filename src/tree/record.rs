//! Builds a tree from any `Serialize`.

use std::any::type_name;

use serde::ser::{self, Serialize};

use super::{Entries, Form, Kind, Order, Role, Slice, Stored, Tree};
use crate::error::{Error, Result};
use crate::limits::Guard;
use crate::serde_internals::{SERDES_NAME, is_adjacent_tag};
use crate::type_name::{TypeKey, innermost, is_hashed};
use crate::value::Payload;

/// A [`TypeKey`] in one word.
#[derive(Clone, Copy)]
pub(crate) struct Type(fn() -> TypeKey);

impl Type {
    /// Where it is used for each of a user's types, make it `const`, so that it is not compiled.
    pub const fn of<T: ?Sized>() -> Self {
        Type(TypeKey::of::<T>)
    }

    #[inline]
    pub fn key(self) -> TypeKey {
        self.0()
    }

    /// Without `&`, `Box` and the like.
    #[inline]
    pub fn name(self) -> &'static str {
        innermost(self.key().name)
    }

    /// No two types share an address, but one type may have several.
    #[inline]
    pub fn address(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Recorder {
    tree: Tree,
    guard: Guard,
    /// The innermost node whose `Serialize` has failed.
    failed: Option<usize>,
}

impl Recorder {
    #[inline]
    pub fn new(guard: Guard) -> Self {
        Recorder { tree: Tree::default(), guard, failed: None }
    }

    /// Makes room for about as many nodes as `tree` has.
    #[inline]
    pub fn like(mut self, tree: &Tree) -> Self {
        self.tree.nodes.reserve(tree.nodes.len());
        self.tree.strings.reserve(tree.strings.len());
        self
    }

    pub fn record<T: Serialize + ?Sized>(mut self, value: &T) -> Result<Tree> {
        let result = self.part(None, value);
        self.finish(result)
    }

    fn finish(self, result: Result<()>) -> Result<Tree> {
        tri!(self.tree.check_depth(self.guard.limits, 1));
        match result {
            Ok(()) => Ok(self.tree),
            Err(error) => Err(self.tree.node(self.failed.unwrap_or(0)).annotate(error)),
        }
    }

    #[inline]
    fn part<T: Serialize + ?Sized>(&mut self, label: Option<Name>, value: &T) -> Result<()> {
        let id = self.begin(label, type_name::<T>(), const { Type::of::<T>() });
        let result = if self.guard.allows(0) {
            value.serialize(&mut *self)
        } else {
            Err(self.guard.refusal(0))
        };
        self.end(id, result)
    }

    #[inline]
    fn begin(&mut self, label: Option<Name>, type_name: &str, of_type: Type) -> usize {
        let is_name = type_name == SERDES_NAME || is_adjacent_tag(type_name);
        let (kind, role) = (Kind::Skipped, if is_name { Role::Name } else { Role::Plain });
        let nodes = &mut self.tree.nodes;
        // Doubling would leave a large tree with far more room than it needs.
        if nodes.len() == nodes.capacity() {
            nodes.reserve_exact(nodes.len() / 4 + 16);
        }
        nodes.push(Stored { kind, label, of_type, size: 1, role, has_hook: false });
        nodes.len() - 1
    }

    #[inline]
    fn end(&mut self, id: usize, result: Result<()>) -> Result<()> {
        self.tree.nodes[id].size = (self.tree.nodes.len() - id) as u32;
        if result.is_err() {
            self.failed.get_or_insert(id);
        }
        result
    }

    /// Says what the node is that has just begun.
    #[inline]
    fn is(&mut self, kind: Kind) -> Result<&mut Self> {
        if let Some(node) = self.tree.nodes.last_mut() {
            node.kind = kind;
        }
        Ok(self)
    }
}

#[inline]
fn order_of(type_name: &str) -> Order {
    if is_hashed(type_name) { Order::Hashed } else { Order::Kept }
}

macro_rules! leaves {
    ($($method:ident($($argument:ident: $type:ty),*) => $kind:expr;)*) => {$(
        #[inline]
        fn $method(self, $($argument: $type),*) -> Result<()> {
            self.is($kind).map(drop)
        }
    )*};
}

macro_rules! compounds {
    ($($method:ident($($argument:ident: $type:ty),*) => $kind:expr;)*) => {$(
        #[inline]
        fn $method(self, $($argument: $type),*) -> Result<Self> {
            self.is($kind)
        }
    )*};
}

type Name = &'static str;

impl ser::Serializer for &mut Recorder {
    type Ok = ();
    type Error = Error;
    compounds_are!(Self);

    leaves! {
        serialize_bool(value: bool) => Kind::Bool(value);
        serialize_i8(value: i8) => Kind::Signed(value.into(), 8);
        serialize_i16(value: i16) => Kind::Signed(value.into(), 16);
        serialize_i32(value: i32) => Kind::Signed(value.into(), 32);
        serialize_i64(value: i64) => Kind::Signed(value, 64);
        serialize_i128(value: i128) => Kind::I128(value.to_ne_bytes());
        serialize_u8(value: u8) => Kind::Unsigned(value.into(), 8);
        serialize_u16(value: u16) => Kind::Unsigned(value.into(), 16);
        serialize_u32(value: u32) => Kind::Unsigned(value.into(), 32);
        serialize_u64(value: u64) => Kind::Unsigned(value, 64);
        serialize_u128(value: u128) => Kind::U128(value.to_ne_bytes());
        serialize_f32(value: f32) => Kind::F32(value);
        serialize_f64(value: f64) => Kind::F64(value);
        serialize_none() => Kind::None;
        serialize_unit() => Kind::Unit;
        serialize_unit_struct(name: Name) => Kind::Struct { name, form: Form::Unit };
        serialize_unit_variant(of: Name, index: u32, name: Name)
            => Kind::Variant { of, name, index, form: Form::Unit };
    }

    compounds! {
        serialize_seq(_len: Option<usize>) => Kind::List(Order::Unknown, "");
        serialize_tuple(_len: usize) => Kind::Tuple;
        // Only a struct with `flatten` does not know its length.
        serialize_map(len: Option<usize>)
            => Kind::Map(Order::Unknown, len.map_or(Entries::Flattened, |_| Entries::Plain));
        serialize_tuple_struct(name: Name, _len: usize) => Kind::Struct { name, form: Form::Tuple };
        serialize_struct(name: Name, _len: usize) => Kind::Struct { name, form: Form::Named };
        serialize_tuple_variant(of: Name, index: u32, name: Name, _len: usize)
            => Kind::Variant { of, name, index, form: Form::Tuple };
        serialize_struct_variant(of: Name, index: u32, name: Name, _len: usize)
            => Kind::Variant { of, name, index, form: Form::Named };
    }

    #[inline]
    fn serialize_char(self, value: char) -> Result<()> {
        let text = self.tree.keep(value.encode_utf8(&mut [0; 4]));
        self.is(Kind::Char(text)).map(drop)
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        let text = self.tree.keep(text);
        self.is(Kind::String(text)).map(drop)
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        let start = self.tree.bytes.len();
        self.tree.bytes.extend_from_slice(bytes);
        self.is(Kind::Bytes(Slice(start, start + bytes.len()))).map(drop)
    }

    fn collect_str<T: std::fmt::Display + ?Sized>(self, value: &T) -> Result<()> {
        let start = self.tree.strings.len();
        std::fmt::write(&mut self.tree.strings, format_args!("{value}"))
            .map_err(|_| Error::data("a `Display` implementation has failed"))?;
        self.is(Kind::String(Slice(start, self.tree.strings.len()))).map(drop)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Result<()> {
        tri!(self.is(Kind::Some)).part(None, content)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, field: &T) -> Result<()> {
        tri!(self.is(Kind::Struct { name, form: Form::Newtype })).part(None, field)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        of: Name,
        index: u32,
        name: Name,
        field: &T,
    ) -> Result<()> {
        tri!(self.is(Kind::Variant { of, name, index, form: Form::Newtype })).part(None, field)
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        tri!(self.is(Kind::List(order_of(type_name::<I>()), type_name::<I>())));
        for item in items {
            tri!(self.part(None, &item));
        }
        Ok(())
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let kind = Payload::of::<I>().map_or(Entries::Plain, Entries::Variant);
        tri!(self.is(Kind::Map(order_of(type_name::<I>()), kind)));
        for (key, value) in entries {
            tri!(self.part(None, &key));
            tri!(self.part(None, &value));
        }
        Ok(())
    }
}

macro_rules! compound_traits {
    ($($trait:ident: $($method:ident($($label:ident)?)),* $(| $skip:ident)?;)*) => {$(
        impl ser::$trait for &mut Recorder {
            type Ok = ();
            type Error = Error;

            $(#[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($label: Name,)? part: &T) -> Result<()> {
                self.part(None$(.or(Some($label)))?, part)
            })*

            $(#[inline]
            fn $skip(&mut self, label: Name) -> Result<()> {
                self.begin(Some(label), "()", Type::of::<()>());
                Ok(())
            })?

            #[inline]
            fn end(self) -> Result<()> {
                Ok(())
            }
        }
    )*};
}

compound_traits! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(label) | skip_field;
    SerializeStructVariant: serialize_field(label) | skip_field;
}
