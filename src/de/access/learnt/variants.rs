//! A variant of a learnt enum: by name and fields whatever its tag, or as the entries that serde has
//! for a tagged one.

use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::{Error as _, IgnoredAny};

use super::{Learnt, Want, text, unnamed};
use crate::de::access::adjacent;
use crate::de::access::enums::Head;
use crate::de::access::fields::FieldCursor;
use crate::de::access::map::EntryAccess;
use crate::de::access::structs::StructAccess;
use crate::de::access::tuple;
use crate::de::buffer::{Data, Group, Node};
use crate::de::cursor::{Cursor, Form as Brackets, OVERRIDDEN, Slot};
use crate::de::extension::Extension;
use crate::de::path::{Owner, Position};
use crate::de::reader::Reader;
use crate::error::{Error, Quote, Result};
use crate::interned;
use crate::probe::{Enum, Fields, Form, PlaceId, ROOT, Tagging};
use crate::serde_internals::{Holder, Style};

/// A variant's name, and its place unless it is `other` or cannot be told from that.
type Named<'de> = (Node<'de>, Option<PlaceId>);

impl Enum {
    fn head(&self) -> Head {
        let owner = if self.name.is_empty() {
            unnamed(true)
        } else {
            Owner { name: self.name, ..unnamed(false) }
        };
        Head::new(owner, self.names)
    }
}

impl<'de> Learnt<'_, 'de> {
    pub(super) fn variant<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        of: &Enum,
    ) -> Result<Node<'de>> {
        let (start, head) = (reader.cursor.position(), &mut of.head());
        let (name, payload) = match of.tagging {
            Tagging::Internal { .. } | Tagging::Adjacent { .. } if reader.cursor.byte == b'[' => {
                return self.untyped(reader);
            }
            Tagging::Internal { tag } | Tagging::Adjacent { tag, .. }
                if reader.cursor.has_entries() =>
            {
                tri!(self.labelled(reader, head, of, tag))
            }
            _ => {
                tri!(reader.cursor.open_variant(&mut head.payload));
                tri!(finish!(self.short(reader, head, of), head.close(reader), |error| {
                    head.failed(&mut reader.cursor, error)
                }))
            }
        };
        let entries = match (of.tagging, payload) {
            (Tagging::External, None) => return Ok(name),
            (Tagging::External, Some(payload)) => vec![payload.keyed(name)],
            (Tagging::Adjacent { tag, content }, payload) => [name.labelled(tag)]
                .into_iter()
                .chain(payload.map(|it| it.labelled(content)))
                .collect(),
            (Tagging::Internal { tag }, payload) => {
                let entries =
                    tri!(payload.map_or(Ok(Vec::new()), entries_of).map_err(|(error, at)| {
                        head.owner.claim(reader.cursor.locate(error, at))
                    }));
                [name.labelled(tag)].into_iter().chain(entries).collect()
            }
        };
        Ok(Node::new(start, Data::Group(Group::Map, entries)))
    }

    fn name<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        head: &mut Head,
        of: &Enum,
        is_labelled: bool,
    ) -> Result<Named<'de>> {
        let (mut name, site) = tri!(head.take_name(reader, None));
        let (cursor, owner) = (&reader.cursor, Owner { variant: None, ..head.owner });
        let is_quoted = cursor.token_at(site).kind == crate::lexer::TokenKind::Quoted;
        // What is quoted may be JSON, where a name is exact.
        if is_quoted && (is_labelled || of.has_other) {
            name = cursor.label_at(site).into();
        }
        let exact_tag = self.pass.exact_tag.filter(|_| of.has_other && self.place == Some(ROOT));
        if let Some(exact_tag) = exact_tag {
            name = tri!(exact_tag(&name, is_quoted)).map_or(name, Cow::Owned);
        }
        let place = of.names.iter().position(|known| *known == name).map(|at| of.variants[at]);
        if place.is_none() && !of.has_other {
            return Err(cursor.locate(Error::unknown_variant(&name, of.names).reading(owner), site));
        }
        if place.is_none() {
            self.want(Want::Name(self.place.unwrap_or(ROOT), name.to_string()));
            let may_differ = !is_quoted && !is_labelled && name.starts_with(char::is_lowercase);
            if may_differ && exact_tag.is_none() {
                let message = format!(
                    "beside `other` in a tagged enum, {} must be spelled exactly; if it is, quote it",
                    Quote(&name)
                );
                return Err(cursor.locate(Error::data(message).reading(owner), site));
            }
        }
        Ok((text(site, name), place))
    }

    /// `name`, `(name fields…)` or Rust's notation, which is opened.
    fn short<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        head: &mut Head,
        of: &Enum,
    ) -> Result<(Node<'de>, Option<Node<'de>>)> {
        let (name, place) = tri!(self.name(reader, head, of, false));
        if head.payload.delimiters.form == Brackets::Json {
            tri!(reader.cursor.colon());
        }
        let (start, this) = (head.payload.delimiters.start, self.at(place));
        let (this, fields) = match (place, this.form()) {
            (None, _) => (this, None),
            (_, Some((place, Form::Fields(fields))))
                if self.at(place).has_own_fields(reader, head, of.tagging, fields) =>
            {
                (self.at(place), Some(fields).filter(|it| it.style != Style::Unit))
            }
            _ => {
                let mut fields = tri!(head.open_newtype(&mut reader.cursor));
                return Ok((name, Some(tri!(tuple::only_field(reader, &mut fields, this)))));
            }
        };
        let Some(fields) = fields else {
            head.is_unit = true;
            return Ok((name, None));
        };
        this.want_samples(&reader.cursor, fields);
        let data = match fields.style {
            Style::Tuple => {
                let mut opened = tri!(head.open_tuple(&mut reader.cursor, fields.len()));
                this.unnamed(reader, &mut opened, fields)
            }
            Style::Flattened => {
                let taken = head.payload.is_overridden.then(|| reader.cursor.take_held().into());
                this.at(None).entries(EntryAccess::new(reader, start, b')', taken), this.at(None))
            }
            _ => this.named(reader, &head.owner, (fields, fields.labels), Some(&head.payload)),
        };
        Ok((name, Some(Node::new(start, tri!(data)))))
    }

    /// Whether the fields come next, and not one item that holds them. A tagged variant has both forms.
    fn has_own_fields<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        head: &Head,
        tagging: Tagging<&str>,
        fields: &Fields,
    ) -> bool {
        let (cursor, brackets) = (&mut reader.cursor, head.payload.delimiters);
        let is_variant = matches!(fields.holder, Holder::Variant(..));
        let is_internal = matches!(tagging, Tagging::Internal { .. });
        let is_group = |cursor: &mut Cursor| {
            matches!(cursor.byte, b'(' | b'[' | b'{' | OVERRIDDEN)
                || cursor.path().is_some_and(|path| path.group.is_some())
        };
        match fields.style {
            Style::Flattened => {
                return (is_variant || is_internal)
                    && brackets.form == Brackets::Parentheses
                    && (cursor.at_label() || cursor.at_stop());
            }
            Style::Named if is_internal && !is_variant && brackets.form == Brackets::Empty => {
                let name = cursor.source_of(brackets.start);
                return !(name.starts_with(char::is_uppercase) && name.ends_with(')'));
            }
            Style::Named if is_internal && !is_variant => {}
            Style::Named | Style::Tuple
                if is_variant && matches!(tagging, Tagging::Adjacent { .. }) =>
            {
                if !adjacent::may_hold_fields(cursor) {
                    return true;
                }
            }
            _ => return is_variant,
        }
        if brackets.form != Brackets::Parentheses || !is_group(cursor) || cursor.count_items() != 1
        {
            return true;
        }
        let key = (cursor.position(), self.place.unwrap_or(ROOT));
        let known = self.pass.holds_fields.borrow().get(&key).copied();
        let holds_fields = known.unwrap_or_else(|| {
            let held = head.payload.is_overridden.then(|| reader.cursor.take_held());
            let first = self.at(fields.list.first().map(|field| field.place)).reach(reader);
            let lacks_others = fields.list.iter().skip(1).any(|it| it.is_required == Some(true));
            let is_first = first.is_none() && (!lacks_others || held.is_some());
            // The reading that comes further is more likely the one that was meant.
            let holds_fields = !(is_first && is_internal)
                && self.reach(reader).is_none_or(|whole| first.is_some_and(|first| whole >= first));
            held.into_iter().for_each(|held| reader.cursor.hold(held));
            holds_fields
        });
        self.pass.holds_fields.borrow_mut().insert(key, holds_fields);
        !holds_fields
    }

    /// The offset where the next item fails to read, if it does. The cursor stays.
    fn reach<X: Extension<'de>>(self, reader: &mut Reader<'de, X>) -> Option<usize> {
        let (start, is_misread) = (reader.cursor.bookmark(), self.pass.is_misread.get());
        reader.cursor.slot = Slot::Item;
        let error = self.node(reader).err();
        reader.cursor.go_back(&start);
        self.pass.is_misread.set(is_misread);
        error.map(|error| reader.cursor.locate(error, start.position).span().start)
    }

    /// `{tag: name …}`.
    fn labelled<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        head: &mut Head,
        of: &Enum,
        tag: &'static str,
    ) -> Result<(Node<'de>, Option<Node<'de>>)> {
        let start = reader.cursor.bookmark();
        let named = match reader.cursor.go_to_entry(tag) {
            true => self.name(reader, head, of, true),
            false => Err(Error::missing_field(tag).reading(head.owner)),
        };
        reader.cursor.go_back(&start);
        let (name, place) = tri!(named);
        // A path names what the text has, which is no variant here.
        let (this, owner) = (self.at(place), &Owner { variant: None, ..head.owner });
        let payload = match (of.tagging, this.form()) {
            (Tagging::Adjacent { content, .. }, _) => {
                tri!(this.content(reader, owner, [tag, content]))
            }
            (_, Some((place, Form::Fields(fields))))
                if matches!(fields.style, Style::Named | Style::Unit) =>
            {
                let labels = interned::list(&[fields.labels, &[tag]].concat());
                self.at(place).want_samples(&reader.cursor, fields);
                let data = self.at(place).named(reader, owner, (fields, labels), None);
                Some(Node::new(start.position, tri!(data)))
            }
            _ => {
                let mut whole = tri!(self.untyped(reader));
                whole
                    .children_mut()
                    .into_iter()
                    .for_each(|it| it.retain(|it| it.label() != Some(tag)));
                Some(whole)
            }
        };
        Ok((name, payload))
    }

    /// The entries of an adjacently tagged variant, of which `self` is the content.
    fn content<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        owner: &Owner,
        labels: [&'static str; 2],
    ) -> Result<Option<Node<'de>>> {
        let mut content = None;
        let mut opened = FieldCursor::new(owner, interned::list(&labels));
        tri!(opened.open(reader, None, None));
        opened.pass_overrides_to_content();
        let mut access = StructAccess { reader, fields: &mut opened };
        let result = loop {
            let read = match access.fields.next_name(access.reader) {
                Ok(Some(label)) if label == labels[1] => {
                    access.value(self).map(|it| content = Some(it))
                }
                Ok(Some(_)) => access.value(PhantomData::<IgnoredAny>).map(drop),
                end => break end.map(|_| content),
            };
            if let Err(error) = read {
                break Err(error);
            }
        };
        finish!(result, opened.close(reader), |error| opened.failed(reader, error))
    }
}

/// What an internally tagged variant holds, as entries beside its tag.
fn entries_of(content: Node) -> Result<Vec<Node>, (Error, Position)> {
    match content.data {
        Data::Group(Group::Map, entries) => Ok(entries),
        Data::Null | Data::None => Ok(Vec::new()),
        Data::Text(_) => Ok(vec![Node::new(content.position, Data::Null).keyed(content)]),
        _ => {
            let message =
                "an internally tagged variant holds only what has labels: `{label: value}`";
            Err((Error::data(message), content.position))
        }
    }
}
