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
    pub position: Position,
    /// How many nodes it holds, with itself.
    pub size: usize,
    /// Set if it is the value of an entry.
    pub key: Option<Box<Node<'de>>>,
    pub data: Data<'de>,
}

#[derive(Clone)]
pub(crate) enum Data<'de> {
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
pub(crate) enum Group {
    List,
    Map,
    Some,
    Newtype,
}

impl<'de> Node<'de> {
    pub fn new(position: Position, data: Data<'de>) -> Self {
        let mut node = Node { position, size: 1, key: None, data };
        node.size += node.children().iter().map(|child| child.size).sum::<usize>();
        node
    }

    pub fn of(script: &Script<'de>, position: Position) -> Self {
        let node = |script| Node::of(script, position);
        let data = match *script {
            Script::Bool(value) => Data::Bool(value),
            Script::Signed(integer) => Data::Number(Number::Integer(integer.into())),
            Script::Unsigned(integer) => Data::Number(Number::Integer(Integer::Unsigned(integer))),
            Script::Float(float) => Data::Number(Number::Float(float)),
            Script::Char(c) => Data::Text(c.to_string().into()),
            Script::Str(text) => Data::Text(text.into()),
            Script::Text(ref text) => Data::Text(text.to_string().into()),
            Script::Bytes(bytes) => Data::Bytes(bytes.into()),
            Script::Unit | Script::Ask | Script::Try(_) => Data::Null,
            Script::None => Data::None,
            Script::Some(ref content) => Data::Group(Group::Some, vec![node(content)]),
            Script::Newtype(ref content) | Script::Wrapped(ref content) => {
                Data::Group(Group::Newtype, vec![node(content)])
            }
            Script::Seq(ref items) => Data::Group(Group::List, items.iter().map(node).collect()),
            Script::Map(ref entries) => Data::Group(
                Group::Map,
                entries.iter().map(|(key, value)| node(value).keyed(node(key))).collect(),
            ),
        };
        Node::new(position, data)
    }

    /// As the value of an entry.
    pub fn keyed(self, key: Self) -> Self {
        Node { key: Some(Box::new(key)), ..self }
    }

    pub fn labelled(self, label: &'de str) -> Self {
        let key = Node::new(self.position, Data::Text(label.into()));
        self.keyed(key)
    }

    /// Poison in the place of this node.
    pub fn poisoned(&self) -> Self {
        self.with(Data::Poison(8))
    }

    pub fn with(&self, data: Data<'de>) -> Self {
        Node { key: self.key.clone(), ..Node::new(self.position, data) }
    }

    /// An entry for this map, with poison as its value.
    pub fn poison_for(&self, key: Data<'de>) -> Self {
        self.poisoned().keyed(Node::new(self.position, key))
    }

    pub fn is(&self, group: Group) -> bool {
        matches!(self.data, Data::Group(own, _) if own == group)
    }

    pub fn is_typed(&self) -> bool {
        matches!(self.data, Data::Typed { .. })
    }

    pub fn children(&self) -> &[Node<'de>] {
        if let Data::Group(_, children) = &self.data { children } else { &[] }
    }

    pub fn children_mut(&mut self) -> Option<&mut Vec<Node<'de>>> {
        if let Data::Group(_, children) = &mut self.data { Some(children) } else { None }
    }

    pub fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |node, &index| &node.children()[index])
    }

    pub fn text(&self) -> Option<&str> {
        if let Data::Text(text) = &self.data { Some(text) } else { None }
    }

    /// The key, if that is a string.
    pub fn label(&self) -> Option<&str> {
        self.key.as_ref()?.text()
    }

    /// The key as a message shows it.
    pub fn shown_key(&self) -> Option<String> {
        Some(self.key.as_ref()?.shown())
    }

    pub fn shown(&self) -> String {
        match &self.data {
            Data::Text(text) => text.to_string(),
            Data::Key(key) => key.to_string(),
            Data::Number(number) => crate::Number(*number).to_string(),
            Data::Bool(value) => value.to_string(),
            _ => self.unexpected().to_string(),
        }
    }

    /// The place of the key, if there is one.
    pub fn key_position(&self) -> Position {
        self.key.as_ref().map_or(self.position, |key| key.position)
    }

    pub fn steps(&self, path: &[usize]) -> Vec<Step> {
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
    pub fn unexpected(&self) -> Unexpected<'_> {
        match &self.data {
            Data::Null => Unexpected::Unit,
            Data::None | Data::Group(Group::Some, _) => Unexpected::Option,
            Data::Bool(value) => Unexpected::Bool(*value),
            Data::Key(key) => Unexpected::Unsigned((*key).into()),
            Data::Number(Number::Float(float)) => Unexpected::Float(*float),
            Data::Number(Number::Integer(integer)) => match integer.narrowed() {
                Some(unsigned) => Unexpected::Unsigned(unsigned),
                None => Unexpected::Signed(integer.narrowed().unwrap_or_default()),
            },
            Data::Text(text) => Unexpected::Str(text),
            Data::Bytes(bytes) => Unexpected::Bytes(bytes),
            Data::Group(Group::List, _) => Unexpected::Seq,
            Data::Group(Group::Map, _) => Unexpected::Map,
            Data::Typed { .. } | Data::Poison(_) | Data::Group(Group::Newtype, _) => {
                Unexpected::NewtypeStruct
            }
        }
    }
}

impl<'de> Deserializer<'de> for Node<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.data {
            Data::Null => visitor.visit_unit(),
            Data::None => visitor.visit_none(),
            Data::Bool(value) => visitor.visit_bool(value),
            Data::Key(key) => visitor.visit_u32(key),
            Data::Number(number) => visit_number(number, visitor),
            Data::Text(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Data::Text(Cow::Owned(text)) => visitor.visit_string(text),
            Data::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Data::Bytes(Cow::Owned(bytes)) => visitor.visit_byte_buf(bytes),
            Data::Group(Group::List, items) => visitor.visit_seq(Children(items.into_iter(), None)),
            Data::Group(Group::Map, entries) => {
                visitor.visit_map(Children(entries.into_iter(), None))
            }
            Data::Group(group, mut content) => match content.pop() {
                Some(content) if group == Group::Newtype => visitor.visit_newtype_struct(content),
                Some(content) => visitor.visit_some(content),
                None => visitor.visit_none(),
            },
            Data::Typed { .. } | Data::Poison(0) => visitor.visit_borrowed_bytes(&POISON),
            Data::Poison(left) => {
                visitor.visit_newtype_struct(Node::new(self.position, Data::Poison(left - 1)))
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
pub(crate) struct Recorder<'a>(pub &'a AtomicUsize);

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
    ($($method:ident($($value:ident: $type:ty)?) => $data:expr;)*) => {$(
        fn $method<E>(self $(, $value: $type)?) -> Result<Node<'de>, E> {
            Ok(Node::new(self.position(), $data))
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
        visit_unit() => Data::Null;
        visit_none() => Data::None;
        visit_bool(value: bool) => Data::Bool(value);
        visit_u32(key: u32) => Data::Key(key);
        visit_u64(value: u64) => Data::Number(Number::Integer(Integer::Unsigned(value.into())));
        visit_i64(value: i64) => Data::Number(Number::Integer(i128::from(value).into()));
        visit_f64(value: f64) => Data::Number(Number::Float(value));
        visit_str(text: &str) => Data::Text(text.to_owned().into());
        visit_borrowed_str(text: &'de str) => Data::Text(text.into());
        visit_bytes(bytes: &[u8]) => Data::Bytes(bytes.to_owned().into());
        visit_borrowed_bytes(bytes: &'de [u8]) => Data::Bytes(bytes.into());
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Node<'de>, D::Error> {
        let position = self.position();
        Ok(Node::new(position, Data::Group(Group::Some, vec![tri!(self.deserialize(content))])))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let (position, mut items) = (self.position(), Vec::new());
        while let Some(item) = tri!(access.next_element_seed(self)) {
            items.push(item);
        }
        Ok(Node::new(position, Data::Group(Group::List, items)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let (position, mut entries) = (self.position(), Vec::new());
        while let Some(key) = tri!(access.next_key_seed(self)) {
            entries.push(tri!(access.next_value_seed(self)).keyed(key));
        }
        Ok(Node::new(position, Data::Group(Group::Map, entries)))
    }
}
