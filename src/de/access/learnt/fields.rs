//! The fields of a learnt struct or variant.

use std::marker::PhantomData;
use std::ops::Range;

use serde::de::{Error as _, IgnoredAny};

use super::{Learnt, Want, unnamed};
use crate::de::access::fields::FieldCursor;
use crate::de::access::structs::StructAccess;
use crate::de::access::tuple::{self, TupleAccess, TupleFields};
use crate::de::buffer::{Data, Group, Node};
use crate::de::cursor::{Cursor, ListKind, Payload};
use crate::de::extension::Extension;
use crate::de::path::{Owner, Position};
use crate::de::reader::Reader;
use crate::error::{Error, Result};
use crate::interned::Names;
use crate::lexer::number::{Integer, Number};
use crate::lexer::{self, TokenKind};
use crate::probe::{Fields, Form, ROOT};
use crate::serde_internals::{Holder, Style};
use crate::spelling;

/// How many fields a tuple may have, past the one that has shown no value.
const UNKNOWN_LENGTH: usize = 64;

impl Fields {
    pub(super) fn len(&self) -> usize {
        if self.is_whole { self.list.len() } else { UNKNOWN_LENGTH }
    }
}

impl<'de> Learnt<'_, 'de> {
    pub(super) fn structure<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        fields: &Fields,
    ) -> Result<Node<'de>> {
        let owner = &match fields.holder {
            Holder::Struct(name) => Owner { name, ..unnamed(false) },
            Holder::Variant(..) | Holder::Unnamed => unnamed(true),
        };
        let start = reader.cursor.position();
        self.want_samples(&reader.cursor, fields);
        let takes_list = || match self.at(fields.list.first().map(|it| it.place)).core() {
            Form::Fields(first) => first.style == Style::Tuple,
            first => matches!(first, Form::List(_)),
        };
        let data = match (fields.style, fields.holder) {
            (Style::Flattened, _) => return self.untyped(reader),
            // Out of its buffer, serde takes a list for the fields.
            (Style::Named, _) if reader.cursor.byte == b'[' && !takes_list() => {
                return self.untyped(reader);
            }
            (Style::Named, _) => {
                self.pass
                    .is_misread
                    .set(self.pass.is_misread.get() || is_misread(&mut reader.cursor, fields));
                self.named(reader, owner, (fields, fields.labels), None)
            }
            (Style::Unit, _) => tuple::read_unit_struct(reader, owner).map(|()| Data::Null),
            (Style::Tuple, Holder::Struct(_)) => {
                let mut opened = tri!(tuple::open(reader, owner, None, fields.len()));
                self.unnamed(reader, &mut opened, fields)
            }
            (Style::Tuple, _) => {
                let kind =
                    if fields.is_whole { ListKind::Tuple(fields.len()) } else { ListKind::Seq("") };
                let item = |at: usize| self.at(fields.list.get(at).map(|it| it.place));
                self.list(reader, kind, &|at| (at < fields.len()).then(|| item(at)))
            }
        };
        Ok(Node::new(start, tri!(data)))
    }

    pub(super) fn want_samples(self, cursor: &Cursor, fields: &Fields) {
        let is_first = || {
            !self
                .pass
                .wants
                .borrow()
                .iter()
                .any(|it| matches!(it, Want::Samples(place, _) if Some(*place) == self.place))
        };
        if !fields.is_whole && fields.style != Style::Flattened && is_first() {
            self.want(Want::Samples(self.place.unwrap_or(ROOT), cursor.position()));
        }
    }

    pub(super) fn unnamed<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        opened: &mut TupleFields,
        fields: &Fields,
    ) -> Result<Data<'de>> {
        let (mut access, mut items) = (TupleAccess { reader, fields: opened }, Vec::new());
        let result = loop {
            let field = fields.list.get(items.len());
            match access.next(self.at(field.map(|it| it.place))) {
                Ok(Some(item)) => items.push(item),
                Ok(None) if field.is_some_and(|it| it.is_required == Some(true)) => {
                    break Err(Error::invalid_length(items.len(), &"more fields"));
                }
                result => break result.map(|_| Data::Group(Group::List, items)),
            }
        };
        finish!(result, opened.close(reader), |error| opened.failed(reader, error))
    }

    /// `labels` are those of the fields, and may end with that of a tag, whose entry is left out.
    pub(super) fn named<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        owner: &Owner,
        (fields, labels): (&Fields, Names),
        variant: Option<&Payload>,
    ) -> Result<Data<'de>> {
        let mut opened = FieldCursor::new(owner, labels);
        tri!(opened.open(reader, None, variant));
        let entries = self.given(StructAccess { reader, fields: &mut opened }, fields, labels);
        finish!(entries, opened.close(reader), |error| {
            self.want_label(&reader.cursor, &error);
            opened.failed(reader, error)
        })
    }

    fn given<X: Extension<'de>>(
        self,
        mut access: StructAccess<'_, '_, 'de, X>,
        fields: &Fields,
        labels: Names,
    ) -> Result<Data<'de>> {
        let (mut entries, mut is_given) = (Vec::new(), vec![false; fields.list.len()]);
        while let Some(label) = tri!(access.fields.next_name(access.reader)) {
            let Some(index) = fields.called(&label) else {
                if !labels.contains(&&*label) {
                    self.want(Want::Name(self.place.unwrap_or(ROOT), label.to_string()));
                    if fields.is_closed {
                        let error = Error::unknown_field(&label, fields.labels);
                        return Err(access.fields.key_failed(&access.reader.cursor, error));
                    }
                }
                tri!(access.value(PhantomData::<IgnoredAny>));
                continue;
            };
            if std::mem::replace(&mut is_given[index], true) {
                return Err(Error::duplicate_field(fields.labels[index]));
            }
            let value = tri!(access.value(self.at(fields.list[index].place)));
            entries.push(match fields.list[index].names.first() {
                Some(label) => value.labelled(label),
                None => {
                    let key = Data::Number(Number::Integer(Integer::Unsigned(index as u128)));
                    let key = Node::new(value.position, key);
                    value.keyed(key)
                }
            });
        }
        let lacks = |&at: &usize| !is_given[at] && fields.list[at].is_required == Some(true);
        match (0..is_given.len()).find(lacks) {
            Some(index) => Err(Error::missing_field(fields.labels[index])),
            None => Ok(Data::Group(Group::Map, entries)),
        }
    }

    /// The label that `error` is about may be an alias.
    fn want_label(self, cursor: &Cursor, error: &Error) {
        let Range { start, end } = error.span();
        if error.has_location() && lexer::token(cursor.whole, end).kind == TokenKind::Colon {
            let label = cursor.label_at(Position(start));
            let pieces = label.split('.').chain([&*label]).map(str::to_owned);
            pieces.for_each(|label| self.want(Want::Name(self.place.unwrap_or(ROOT), label)));
        }
    }
}

/// Whether `(word …)` comes next, where serde would see one unknown label and miss no field.
fn is_misread(cursor: &mut Cursor, fields: &Fields) -> bool {
    let first = lexer::token(cursor.text, cursor.at + usize::from(cursor.byte == b'('));
    let word = &cursor.text[first.span()];
    cursor.byte == b'('
        && fields.list.iter().all(|field| field.is_required != Some(true))
        && (spelling::is_word(word) && !fields.labels.contains(&word))
        && !matches!(lexer::token(cursor.text, first.end).kind, TokenKind::Colon | TokenKind::Close)
}
