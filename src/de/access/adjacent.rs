//! An adjacently tagged enum as a variant. Serde asks for it as for a struct of a tag and a content,
//! and for the named fields of that content without giving their names.

use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::enums::Head;
use super::learnt::Want;
use super::{map, structs, tuple};
use crate::de::cursor::{Cursor, OVERRIDDEN};
use crate::de::extension::Extension;
use crate::de::part::{Attempt, Parent, Seeded, Wanted};
use crate::de::path::{Owner, Position};
use crate::de::reader::Reader;
use crate::error::{Error, Result};
use crate::interned::Names;
use crate::probe::{Form, ROOT, Start, Types};
use crate::serde_internals::{Holder, Style};
use crate::spelling::{self, Meaning};

/// What can be told of the text without the types.
pub(crate) struct Looks {
    start: Position,
    spelling: String,
    /// Some may be aliases.
    labels: Vec<String>,
    has_entries: bool,
    has_overrides: bool,
    has_content_label: bool,
    /// Whether there is one item after the name, which could hold all the fields.
    has_one_group: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Variant {
    pub name: &'static str,
    names: Names,
    /// `None` for a newtype, and empty for a tuple or with `flatten`.
    labels: Option<Names>,
    /// Whether the text is `(name fields…)`, and has no entries for the tag and the content.
    pub is_short: bool,
    /// Whether the usual way reads the text as something else, which may be what was meant.
    pub may_be_usual: bool,
}

/// Whether the next item has the brackets in which serde takes the fields of a variant.
pub(super) fn may_hold_fields(cursor: &mut Cursor) -> bool {
    matches!(cursor.byte, b'{' | b'[' | OVERRIDDEN)
        || cursor.at_labels()
        || cursor.byte == b'(' && cursor.has_comma()
}

impl Looks {
    pub fn of(cursor: &mut Cursor, kind: Start) -> Option<Self> {
        let Start::Adjacent { tag, content, .. } = kind else { return None };
        let (before, has_entries) = (cursor.bookmark(), cursor.has_entries());
        let overrides = cursor.take_any_overrides().ok()?.unwrap_or_default();
        let (start, has_overrides) = (cursor.position(), !overrides.is_empty());
        let mut labels =
            Vec::from_iter(overrides.iter().flat_map(|it| it.labels()).map(String::from));
        if has_entries {
            cursor.go_back(&before);
            cursor.go_to_entry(tag).then_some(())?;
        } else if cursor.byte == b'(' {
            cursor.open().ok()?;
        }
        let path = cursor.path();
        path.into_iter().for_each(|path| cursor.advance(path.end - path.name.len()));
        let spelling = cursor.name(&"").ok()?.into_owned();
        let is_rust = path.is_some_and(|path| path.group.is_some()) && cursor.depth == before.depth;
        let has_one_group = !is_rust && may_hold_fields(cursor) && cursor.count_items() == 1;
        let has_content_label =
            has_entries || cursor.at_label() && cursor.label_at(cursor.position()) == content;
        if has_entries {
            cursor.go_back(&before);
            cursor.go_to_entry(content);
        }
        if (is_rust || has_entries) && matches!(cursor.byte, b'(' | b'{') {
            cursor.open().ok()?;
        }
        cursor.look_ahead(&mut |cursor| {
            labels.extend(cursor.at_label().then(|| cursor.label_at(cursor.position())));
        });
        Some(Looks {
            start,
            spelling,
            labels,
            has_entries,
            has_overrides,
            has_content_label,
            has_one_group,
        })
    }
}

impl Variant {
    /// `None` where the usual way is the only one.
    pub fn learnt(types: &Types, looks: &Looks) -> (Option<Self>, Vec<Want>) {
        let Some((_, Form::Enum(of))) = types.get(ROOT) else {
            return (None, vec![Want::Form(ROOT)]);
        };
        let Meaning::One(index) = spelling::meaning(&looks.spelling, of.names) else {
            return (None, vec![Want::Name(ROOT, looks.spelling.clone())]);
        };
        let (labels, wants) = match types.get(of.variants[index]) {
            None => return (None, vec![Want::Form(of.variants[index])]),
            Some((place, Form::Fields(fields))) if matches!(fields.holder, Holder::Variant(..)) => {
                let unknown =
                    looks.labels.iter().filter(|it| !fields.labels.contains(&it.as_str()));
                let mut wants = Vec::from_iter(unknown.map(|it| Want::Name(place, it.clone())));
                match fields.style {
                    Style::Named if !fields.is_whole => {
                        wants.insert(0, Want::Samples(place, looks.start))
                    }
                    Style::Named | Style::Tuple => {}
                    Style::Unit => return (None, Vec::new()),
                    Style::Flattened => {
                        let is_spread = !looks.has_entries && !looks.labels.is_empty();
                        let labels = is_spread.then_some(&[][..]);
                        return (Some(Variant::of(of.names, index, labels, looks)), Vec::new());
                    }
                }
                (Some(fields.labels), wants)
            }
            Some(_) if looks.has_overrides || !looks.has_entries => (None, Vec::new()),
            Some(_) => return (None, Vec::new()),
        };
        (Some(Variant::of(of.names, index, labels, looks)), wants)
    }

    pub fn is_newtype(&self) -> bool {
        self.labels.is_none()
    }

    fn of(names: Names, index: usize, labels: Option<Names>, looks: &Looks) -> Self {
        let may_be_usual = looks.has_content_label || looks.has_one_group && labels.is_some();
        Variant { name: names[index], names, labels, is_short: !looks.has_entries, may_be_usual }
    }
}

/// The seed for the content of a variant of `owner`.
pub(super) struct Content<S> {
    pub seed: S,
    pub owner: Owner,
    pub variant: Variant,
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Content<S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, _: D) -> Result<S::Value, D::Error> {
        Err(serde::de::Error::custom("the content of a variant is read from its text"))
    }
}

impl<'de, S: DeserializeSeed<'de>> Wanted<'de> for Content<S> {
    fn read<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        parent: &dyn Parent<'de>,
    ) -> Result<S::Value> {
        let Content { seed, owner, variant } = self;
        let head = &mut Head::new(Owner { variant: None, ..owner }, variant.names);
        if !variant.is_short {
            let (start, owner) = (reader.cursor.position(), Owner { variant: None, ..owner });
            let Some(labels @ [_, ..]) = variant.labels else {
                return Seeded(seed).read(reader, parent);
            };
            let fields = seed.deserialize(Payload { reader, owner, head: None, labels });
            return fields.map_err(|error| parent.annotate(&reader.cursor, error, start));
        }
        tri!(reader.cursor.open_variant(&mut head.payload));
        let value = head.take_name(reader, None).and_then(|_| match variant.labels {
            Some(labels) => {
                seed.deserialize(Payload { reader, owner: head.owner, head: Some(head), labels })
            }
            None => {
                let mut fields = tri!(head.open_newtype(&mut reader.cursor));
                tuple::only_field(reader, &mut fields, Seeded(seed))
            }
        });
        finish!(value, head.close(reader), |error| head.failed(&mut reader.cursor, error))
    }

    fn attempt<X: Extension<'de>>() -> Option<Attempt<'de, X>> {
        None
    }
}

/// The fields of a variant: after its name, or in brackets of their own.
struct Payload<'a, 'de, X> {
    reader: &'a mut Reader<'de, X>,
    owner: Owner,
    head: Option<&'a Head>,
    labels: Names,
}

/// Serde compiles each variant for this, so it takes only what a variant with fields asks for.
macro_rules! refuse {
    ($($method:ident($($type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* _: V) -> Result<V::Value> {
            Err(Error::data("the variant has no fields of its own"))
        }
    )*};
}

impl<'de, X: Extension<'de>> Deserializer<'de> for Payload<'_, 'de, X> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.labels.is_empty() && self.reader.cursor.at_label() {
            return map::read(self.reader, visitor);
        }
        let payload = self.head.map(|head| &head.payload);
        structs::read(self.reader, &self.owner, None, self.labels, payload, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        let Some(head) = self.head else { return self.reader.deserialize_tuple(len, visitor) };
        let mut fields = tri!(head.open_tuple(&mut self.reader.cursor, len));
        tuple::visit(self.reader, &mut fields, visitor)
    }

    refuse! {
        deserialize_bool() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_f32()
        deserialize_f64() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(&str) deserialize_newtype_struct(&str)
        deserialize_tuple_struct(&str, usize) deserialize_struct(&str, &[&str])
        deserialize_enum(&str, &[&str])
    }
}
