//! Finds a part of a tree: by key, by position, or by JSON Pointer.

use std::ops::{Deref, Index, IndexMut};

use self::sealed::{Key, Sealed, Text};
use super::{NULL, Value};

/// What a [`Value`] is indexed by: a `usize`, a `String`, or a reference to any string.
pub trait ValueIndex: Sealed {}

impl<T: Sealed> ValueIndex for T {}

mod sealed {
    #[derive(Clone, Copy)]
    pub enum Key<'a> {
        Position(usize),
        Name(&'a str),
    }

    pub trait Sealed {
        fn key(&self) -> Key<'_>;
    }

    /// All that would be coerced to `&str`, behind a reference.
    pub trait Text {
        fn text(&self) -> &str;
    }
}

impl Text for str {
    fn text(&self) -> &str {
        self
    }
}

impl<T: Deref<Target: Text>> Text for T {
    fn text(&self) -> &str {
        (**self).text()
    }
}

impl Sealed for usize {
    fn key(&self) -> Key<'_> {
        Key::Position(*self)
    }
}

macro_rules! names {
    ($($(<$T:ident>)? for $type:ty;)*) => {$(
        impl$(<$T: Text + ?Sized>)? Sealed for $type {
            fn key(&self) -> Key<'_> {
                Key::Name(self.text())
            }
        }
    )*};
}

names! { for String; <T> for &T; <T> for &mut T; }

/// The body of `get` and of `get_mut`.
macro_rules! part {
    ($value:expr, $key:expr, $get:ident, $iter:ident) => {
        match ($value, $key) {
            (Value::Array(items) | Value::Variant(_, items), Key::Position(at)) => items.$get(at),
            (Value::Map(entries), Key::Name(name)) => {
                entries.$iter().rfind(|(key, _)| key.as_str() == Some(name)).map(|(_, value)| value)
            }
            (Value::StructVariant(_, fields), Key::Name(name)) => {
                fields.$iter().rfind(|(label, _)| label == name).map(|(_, value)| value)
            }
            _ => None,
        }
    };
}

impl Value {
    /// By a string, the value for a key of a map or for a label of a variant. By a `usize`, an item
    /// of an array or a field of a variant.
    pub fn get<I: ValueIndex>(&self, index: I) -> Option<&Value> {
        self.part(index.key())
    }

    /// As [`Value::get`], to change the part.
    pub fn get_mut<I: ValueIndex>(&mut self, index: I) -> Option<&mut Value> {
        self.part_mut(index.key())
    }

    /// The part that a JSON Pointer (RFC 6901) names. The pointer sees the value as serde_json
    /// would write it: a variant's name is a step, and so is a key that is a number or a bool.
    ///
    /// ```
    /// let value: lowertest::Value = "{shapes: [(Rect w: 1 h: 2)] 'a/b': {7: x}}".parse()?;
    /// assert_eq!(value.pointer("/shapes/0/Rect/h").unwrap(), 2);
    /// assert_eq!(value.pointer("/a~1b/7").unwrap(), "x");
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    pub fn pointer(&self, pointer: &str) -> Option<&Value> {
        self.positions(pointer)?.into_iter().try_fold(self, Value::child)
    }

    /// As [`Value::pointer`], to change the part.
    pub fn pointer_mut(&mut self, pointer: &str) -> Option<&mut Value> {
        self.positions(pointer)?.into_iter().try_fold(self, |value, at| match value {
            Value::Map(entries) => entries.get_mut(at).map(|(_, value)| value),
            Value::StructVariant(_, fields) => fields.get_mut(at).map(|(_, value)| value),
            _ => value.get_mut(at),
        })
    }

    fn part(&self, key: Key) -> Option<&Value> {
        part!(self, key, get, iter)
    }

    fn part_mut(&mut self, key: Key) -> Option<&mut Value> {
        part!(self, key, get_mut, iter_mut)
    }

    fn child(&self, at: usize) -> Option<&Value> {
        match self {
            Value::Map(entries) => entries.get(at).map(|(_, value)| value),
            Value::StructVariant(_, fields) => fields.get(at).map(|(_, value)| value),
            _ => self.get(at),
        }
    }

    /// Which child `pointer` goes to at each level.
    fn positions(&self, pointer: &str) -> Option<Vec<usize>> {
        let mut steps = pointer.split('/').map(|step| step.replace("~1", "/").replace("~0", "~"));
        steps.next().filter(String::is_empty)?;
        let (mut value, mut positions) = (self, Vec::new());
        while let Some(mut step) = steps.next() {
            if let Value::Variant(name, _) | Value::StructVariant(name, _) = value {
                (step == *name).then_some(())?;
                let is_newtype = matches!(value, Value::Variant(_, fields) if fields.len() == 1);
                // Several fields have no value of their own, so the variant stands for them.
                let next = if is_newtype { Some("0".to_owned()) } else { steps.next() };
                let Some(next) = next else { break };
                step = next;
            }
            let at = match value {
                Value::Map(entries) => entries.iter().rposition(|(key, _)| match key {
                    Value::Number(number) => number.to_string() == step,
                    Value::Bool(bool) => bool.to_string() == step,
                    _ => *key == step,
                }),
                Value::StructVariant(_, fields) => fields.iter().rposition(|(l, _)| *l == step),
                _ => step.parse().ok().filter(|at: &usize| at.to_string() == step),
            }?;
            value = value.child(at)?;
            positions.push(at);
        }
        Some(positions)
    }

    #[track_caller]
    fn part_or_new(&mut self, key: Key) -> &mut Value {
        if let (None, Key::Name(name)) = (self.part(key), key) {
            match self {
                Value::Null => *self = Value::Map(vec![(name.into(), Value::Null)]),
                Value::Map(entries) => entries.push((name.into(), Value::Null)),
                Value::StructVariant(_, fields) => fields.push((name.into(), Value::Null)),
                _ => {}
            }
        }
        match (self.part_mut(key), key) {
            (Some(part), _) => part,
            (None, Key::Position(at)) => panic!("the value has no item {at}"),
            (None, Key::Name(name)) => {
                panic!("the value is no map, so it cannot get a key {name:?}")
            }
        }
    }
}

/// As [`Value::get`], but gives `null` where there is no such part, as serde_json does.
impl<I: ValueIndex> Index<I> for Value {
    type Output = Value;

    fn index(&self, index: I) -> &Value {
        self.get(index).unwrap_or(&NULL)
    }
}

/// A key that is not there is added, and `null` turns into a map for it. A key is looked for entry by
/// entry, so collect a large map instead.
///
/// # Panics
///
/// As in serde_json: for a position that is not there, and for a key on what is no map.
impl<I: ValueIndex> IndexMut<I> for Value {
    #[track_caller]
    fn index_mut(&mut self, index: I) -> &mut Value {
        self.part_or_new(index.key())
    }
}
