//! A copy of what serde's buffer holds, with the place of each piece in the text.

use std::borrow::Cow;
use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::forward_to_deserialize_any;

use crate::de::cursor::Bookmark;
use crate::de::path::Position;
use crate::error::{Error, Result, Step};
use crate::lexer::number::{Integer, Number};
use crate::probe::script::Script;
use crate::value::{POISON, visit_number};

#[derive(Clone)]
pub(crate) struct Node<'de> {
    pub(in crate::de) position: Position,
    /// How many nodes it holds, with itself.
    pub(in crate::de) size: usize,
    /// Set if it is the value of an entry.
    pub(in crate::de) key: Option<Box<Node<'de>>>,
    pub(in crate::de) shape: Shape<'de>,
}

#[derive(Clone)]
pub(in crate::de) enum Shape<'de> {
    Null,
    None,
    Bool(bool),
    Key(u32),
    Number(Number),
    Text(Cow<'de, str>),
    Bytes(Cow<'de, [u8]>),
    Group(Group, Vec<Node<'de>>),
    /// The value of an entry that serde reads from the text, and not from its buffer. It may be
    /// the tag of an enum, which is then kept as typed.
    Typed {
        start: Bookmark<'de>,
        tag: Option<&'de str>,
    },
    /// What no type takes: this many newtypes, which no text gives, round [`POISON`].
    Poison(u8),
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub(in crate::de) enum Group {
    List,
    Map,
    Some,
    Newtype,
}

impl<'de> Node<'de> {
    pub(in crate::de) fn new(position: Position, shape: Shape<'de>) -> Self {
        let mut node = Node { position, size: 1, key: None, shape };
        node.size += node.children().iter().map(|child| child.size).sum::<usize>();
        node
    }

    pub(in crate::de) fn of(script: &Script<'de>, position: Position) -> Self {
        let node = |script| Node::of(script, position);
        let shape = match *script {
            Script::Bool(value) => Shape::Bool(value),
            Script::Signed(integer) => Shape::Number(Number::Integer(integer.into())),
            Script::Unsigned(integer) => Shape::Number(Number::Integer(Integer::Unsigned(integer))),
            Script::Float(float) => Shape::Number(Number::Float(float)),
            Script::Char(c) => Shape::Text(c.to_string().into()),
            Script::Str(text) => Shape::Text(text.into()),
            Script::Text(ref text) => Shape::Text(text.to_string().into()),
            Script::Bytes(bytes) => Shape::Bytes(bytes.into()),
            Script::Unit | Script::Ask | Script::Try(_) => Shape::Null,
            Script::None => Shape::None,
            Script::Some(ref content) => Shape::Group(Group::Some, vec![node(content)]),
            Script::Newtype(ref content) | Script::Wrapped(ref content) => {
                Shape::Group(Group::Newtype, vec![node(content)])
            }
            Script::Seq(ref items) => Shape::Group(Group::List, items.iter().map(node).collect()),
            Script::Map(ref entries) => Shape::Group(
                Group::Map,
                entries.iter().map(|(key, value)| node(value).keyed(node(key))).collect(),
            ),
        };
        Node::new(position, shape)
    }

    /// As the value of an entry.
    pub(in crate::de) fn keyed(self, key: Self) -> Self {
        Node { key: Some(Box::new(key)), ..self }
    }

    pub(in crate::de) fn labelled(self, label: &'de str) -> Self {
        let key = Node::new(self.position, Shape::Text(label.into()));
        self.keyed(key)
    }

    /// Poison in the place of this node.
    pub(in crate::de) fn poisoned(&self) -> Self {
        self.with(Shape::Poison(8))
    }

    pub(in crate::de) fn with(&self, shape: Shape<'de>) -> Self {
        Node { key: self.key.clone(), ..Node::new(self.position, shape) }
    }

    /// An entry for this map, with poison as its value.
    pub(in crate::de) fn poison_for(&self, key: Shape<'de>) -> Self {
        self.poisoned().keyed(Node::new(self.position, key))
    }

    pub(in crate::de) fn is(&self, group: Group) -> bool {
        matches!(self.shape, Shape::Group(own, _) if own == group)
    }

    pub(in crate::de) fn is_typed(&self) -> bool {
        matches!(self.shape, Shape::Typed { .. })
    }

    pub(in crate::de) fn children(&self) -> &[Node<'de>] {
        if let Shape::Group(_, children) = &self.shape { children } else { &[] }
    }

    pub(in crate::de) fn children_mut(&mut self) -> Option<&mut Vec<Node<'de>>> {
        if let Shape::Group(_, children) = &mut self.shape { Some(children) } else { None }
    }

    pub(in crate::de) fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |node, &index| &node.children()[index])
    }

    pub(in crate::de) fn text(&self) -> Option<&str> {
        if let Shape::Text(text) = &self.shape { Some(text) } else { None }
    }

    /// The key, if that is a string.
    pub(in crate::de) fn label(&self) -> Option<&str> {
        self.key.as_ref()?.text()
    }

    /// The key as a message shows it.
    pub(in crate::de) fn shown_key(&self) -> Option<String> {
        Some(self.key.as_ref()?.shown())
    }

    pub(in crate::de) fn shown(&self) -> String {
        match &self.shape {
            Shape::Text(text) => text.to_string(),
            Shape::Key(key) => key.to_string(),
            Shape::Number(number) => crate::Number(*number).to_string(),
            Shape::Bool(value) => value.to_string(),
            _ => self.unexpected().to_string(),
        }
    }

    /// The place of the key, if there is one.
    pub(in crate::de) fn key_position(&self) -> Position {
        self.key.as_ref().map_or(self.position, |key| key.position)
    }

    pub(in crate::de) fn steps(&self, path: &[usize]) -> Vec<Step> {
        let (mut node, mut steps) = (self, Vec::new());
        for &index in path {
            let is_list = node.is(Group::List);
            node = &node.children()[index];
            steps.extend(node.shown_key().map(|key| Step::key(&key)));
            steps.extend(is_list.then_some(Step::Index(index)));
        }
        steps
    }

    /// What serde calls it in an error.
    pub(in crate::de) fn unexpected(&self) -> Unexpected<'_> {
        match &self.shape {
            Shape::Null => Unexpected::Unit,
            Shape::None | Shape::Group(Group::Some, _) => Unexpected::Option,
            Shape::Bool(value) => Unexpected::Bool(*value),
            Shape::Key(key) => Unexpected::Unsigned((*key).into()),
            Shape::Number(Number::Float(float)) => Unexpected::Float(*float),
            Shape::Number(Number::Integer(integer)) => match integer.narrowed() {
                Some(unsigned) => Unexpected::Unsigned(unsigned),
                None => Unexpected::Signed(integer.narrowed().unwrap_or_default()),
            },
            Shape::Text(text) => Unexpected::Str(text),
            Shape::Bytes(bytes) => Unexpected::Bytes(bytes),
            Shape::Group(Group::List, _) => Unexpected::Seq,
            Shape::Group(Group::Map, _) => Unexpected::Map,
            Shape::Typed { .. } | Shape::Poison(_) | Shape::Group(Group::Newtype, _) => {
                Unexpected::NewtypeStruct
            }
        }
    }
}

impl<'de> Deserializer<'de> for Node<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.shape {
            Shape::Null => visitor.visit_unit(),
            Shape::None => visitor.visit_none(),
            Shape::Bool(value) => visitor.visit_bool(value),
            Shape::Key(key) => visitor.visit_u32(key),
            Shape::Number(number) => visit_number(number, visitor),
            Shape::Text(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Shape::Text(Cow::Owned(text)) => visitor.visit_string(text),
            Shape::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Shape::Bytes(Cow::Owned(bytes)) => visitor.visit_byte_buf(bytes),
            Shape::Group(Group::List, items) => {
                visitor.visit_seq(Children(items.into_iter(), None))
            }
            Shape::Group(Group::Map, entries) => {
                visitor.visit_map(Children(entries.into_iter(), None))
            }
            Shape::Group(group, mut content) => match content.pop() {
                Some(content) if group == Group::Newtype => visitor.visit_newtype_struct(content),
                Some(content) => visitor.visit_some(content),
                None => visitor.visit_none(),
            },
            Shape::Typed { .. } | Shape::Poison(0) => visitor.visit_borrowed_bytes(&POISON),
            Shape::Poison(left) => {
                visitor.visit_newtype_struct(Node::new(self.position, Shape::Poison(left - 1)))
            }
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// Those that are left, and the value of the current key.
struct Children<'de>(std::vec::IntoIter<Node<'de>>, Option<Node<'de>>);

impl<'de> SeqAccess<'de> for Children<'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.0.next() {
            Some(item) => Ok(Some(tri!(seed.deserialize(item)))),
            None => Ok(None),
        }
    }
}

impl<'de> MapAccess<'de> for Children<'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.1 = self.0.next();
        match self.1.as_mut().and_then(|value| value.key.take()) {
            Some(key) => Ok(Some(tri!(seed.deserialize(*key)))),
            None => Ok(None),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match self.1.take() {
            Some(value) => seed.deserialize(value),
            None => Err(Error::data("no key was read")),
        }
    }
}

/// Makes nodes. The reader keeps the position up to date.
#[derive(Clone, Copy)]
pub(in crate::de) struct Recorder<'a>(pub &'a AtomicUsize);

impl Recorder<'_> {
    fn position(self) -> Position {
        Position(self.0.load(Ordering::Relaxed))
    }
}

impl<'de> DeserializeSeed<'de> for Recorder<'_> {
    type Value = Node<'de>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node<'de>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) => $shape:expr;)*) => {$(
        fn $method<E>(self $(, $value: $type)?) -> Result<Node<'de>, E> {
            Ok(Node::new(self.position(), $shape))
        }
    )*};
}

impl<'de> Visitor<'de> for Recorder<'_> {
    type Value = Node<'de>;

    // Serde's buffer says the same, and like it this holds no 128-bit integers.
    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    scalars! {
        visit_unit() => Shape::Null;
        visit_none() => Shape::None;
        visit_bool(value: bool) => Shape::Bool(value);
        visit_u32(key: u32) => Shape::Key(key);
        visit_u64(value: u64) => Shape::Number(Number::Integer(Integer::Unsigned(value.into())));
        visit_i64(value: i64) => Shape::Number(Number::Integer(i128::from(value).into()));
        visit_f64(value: f64) => Shape::Number(Number::Float(value));
        visit_str(text: &str) => Shape::Text(text.to_owned().into());
        visit_borrowed_str(text: &'de str) => Shape::Text(text.into());
        visit_bytes(bytes: &[u8]) => Shape::Bytes(bytes.to_owned().into());
        visit_borrowed_bytes(bytes: &'de [u8]) => Shape::Bytes(bytes.into());
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Node<'de>, D::Error> {
        let position = self.position();
        Ok(Node::new(position, Shape::Group(Group::Some, vec![tri!(self.deserialize(content))])))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let (position, mut items) = (self.position(), Vec::new());
        while let Some(item) = tri!(access.next_element_seed(self)) {
            items.push(item);
        }
        Ok(Node::new(position, Shape::Group(Group::List, items)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let (position, mut entries) = (self.position(), Vec::new());
        while let Some(key) = tri!(access.next_key_seed(self)) {
            entries.push(tri!(access.next_value_seed(self)).keyed(key));
        }
        Ok(Node::new(position, Shape::Group(Group::Map, entries)))
    }
}
