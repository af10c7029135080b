//! Reads a text as the types that were learnt of a tagged enum, and makes what serde's buffer has to
//! hold for that value. It stands in for their visitors, so the language is the usual one.

mod fields;
mod variants;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::atomic::AtomicUsize;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, IgnoredAny};

use super::map::{self, EntryAccess};
use super::option;
use super::seq::{self, ListAccess};
use super::tuple::{self, TupleFields};
use crate::de::buffer::{self, Data, Group, Node, Recorder};
use crate::de::cursor::{Bookmark, Cursor, ListKind, OptionText, Slot};
use crate::de::duplicates::Meaning;
use crate::de::extension::{Extension, Plain};
use crate::de::part::{Attempt, Parent, Wanted};
use crate::de::path::{Owner, Position};
use crate::de::reader::Reader;
use crate::de::tagged::{Content, ExactTag};
use crate::error::{Error, Result};
use crate::lexer::number::{self, Number};
use crate::lexer::{self, TokenKind, quoted};
use crate::probe::script::Script;
use crate::probe::{Form, Learner, PlaceId, ROOT, Types};
use crate::scalar::Scalar;
use crate::serde_internals::Holder;
use crate::spelling;

pub(crate) struct Reading<'de> {
    pub(in crate::de) content: Content<'de>,
    /// Whether serde would take a struct in it for a variant, and drop its fields.
    pub is_misread: bool,
    pub scalars: Vec<Placed<'de>>,
}

type Placed<'de> = (PlaceId, Script<'de>, Position);

#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Read,
    /// To find the one that its type refuses.
    ListScalars,
    /// To fail at that one, with a path.
    Blame(Position, &'a Error),
}

/// What has to be learnt before a text can be read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Want {
    Form(PlaceId),
    /// Whether this is an alias of a field, or a variant that is not listed.
    Name(PlaceId, String),
    /// The fields that show only with a valid value, which the text here may have.
    Samples(PlaceId, Position),
}

/// One pass over a text.
struct Pass<'a, 'de> {
    types: &'a Types<'de>,
    exact_tag: Option<ExactTag>,
    purpose: Purpose<'a>,
    scalars: RefCell<Vec<Placed<'de>>>,
    wants: RefCell<Vec<Want>>,
    is_misread: Cell<bool>,
    has_untyped: Cell<bool>,
    /// For the one item of a variant, whether it holds all the fields.
    holds_fields: RefCell<HashMap<(Position, PlaceId), bool>>,
}

/// The type at a place. Without one, the text has to describe itself.
#[derive(Clone, Copy)]
struct Learnt<'a, 'de> {
    pass: &'a Pass<'a, 'de>,
    place: Option<PlaceId>,
}

/// Gives nothing if the root is no enum, as far as can be learnt.
pub(in crate::de) fn read<'de>(
    reader: &mut Reader<'de, Plain>,
    start: &Bookmark<'de>,
    types: &Types<'de>,
    exact_tag: Option<ExactTag>,
    purpose: Purpose,
) -> (Option<Result<Reading<'de>>>, Vec<Want>) {
    let Some((_, Form::Enum(_))) = types.get(ROOT) else { return (None, vec![Want::Form(ROOT)]) };
    let (scalars, wants, is_misread, has_untyped, holds_fields) = Default::default();
    let pass =
        &Pass { types, exact_tag, purpose, scalars, wants, is_misread, has_untyped, holds_fields };
    let duplicates = reader.duplicates.as_mut().map(std::mem::take);
    let (recording, retry) = (reader.recording.take(), std::mem::take(&mut reader.retry));
    reader.cursor.go_back(start);
    reader.cursor.marks.bare_text = None;
    let node = reader.read_with_retries(|it| Learnt { pass, place: Some(ROOT) }.read(it, &()));
    (reader.duplicates, reader.recording, reader.retry) = (duplicates, recording, retry);
    let (end, is_checked) = (reader.cursor.position(), !pass.has_untyped.get());
    let read = match node {
        Ok(node) => {
            let content = Content { node, end, is_checked };
            Ok(Reading { content, is_misread: pass.is_misread.get(), scalars: pass.scalars.take() })
        }
        Err(error) => Err(reader.cursor.locate(error, start.position)),
    };
    (Some(read), pass.wants.take())
}

impl Want {
    pub fn add_samples<'de>(&self, cursor: &Cursor<'de>, types: &mut Types<'de>) {
        const MOST_TOKENS: usize = 256;
        let Want::Samples(_, start) = *self else { return };
        let own = &cursor.whole[cursor.offset_of(start)..];
        // Exemplars come first in a text.
        for text in [own, cursor.whole] {
            for token in lexer::tokens(text).take(MOST_TOKENS) {
                let spelling = &text[token.span()];
                let shapes = match token.kind {
                    TokenKind::Atom => [
                        number::untyped(spelling).ok().map(Data::Number),
                        Some(Data::Text(spelling.into())),
                    ],
                    TokenKind::Quoted => [None, quoted::text(spelling).ok().map(Data::Text)],
                    _ => continue,
                };
                shapes.iter().flatten().filter_map(script_of).for_each(|it| types.add_sample(it));
            }
        }
    }

    pub fn learn(&self, learner: &mut Learner) {
        /// Each level that is left out costs a pass over the text.
        const LEVELS_AHEAD: usize = 3;
        match *self {
            Want::Form(place) | Want::Samples(place, _) => learner.learn_ahead(place, LEVELS_AHEAD),
            Want::Name(place, ref name) => {
                learner.learn_label(place, name);
                learner.learn_variant(place, name);
            }
        }
    }
}

impl<'de> DeserializeSeed<'de> for Learnt<'_, 'de> {
    type Value = Node<'de>;

    /// Only for a key that an override adds to a map.
    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Node<'de>, D::Error> {
        Recorder(&AtomicUsize::new(0)).deserialize(key)
    }
}

impl<'de> Wanted<'de> for Learnt<'_, 'de> {
    fn read<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        parent: &dyn Parent<'de>,
    ) -> Result<Node<'de>> {
        let start = reader.cursor.position();
        self.node(reader).map_err(|error| parent.annotate(&reader.cursor, error, start))
    }

    fn attempt<X: Extension<'de>>() -> Option<Attempt<'de, X>> {
        None
    }

    fn hides_option(&self) -> bool {
        matches!(self.form(), Some((_, Form::Option(_))))
    }
}

fn script_of<'de>(scalar: &Data<'de>) -> Option<Script<'de>> {
    Some(match *scalar {
        Data::Number(Number::Float(float)) => Script::Float(float),
        Data::Number(Number::Integer(integer)) => match integer.narrowed::<u64>() {
            Some(unsigned) => Script::Unsigned(unsigned.into()),
            None => Script::Signed(integer.narrowed::<i64>()?.into()),
        },
        Data::Text(Cow::Borrowed(text)) => Script::Str(text),
        Data::Text(ref text) => Script::Text(text.as_ref().into()),
        _ => return None,
    })
}

/// For a type whose name serde does not tell. It goes by any name, or by none.
fn unnamed(takes_any_name: bool) -> Owner {
    Owner {
        name: if takes_any_name { Owner::ANY } else { Owner::UNTOLD },
        type_name: "",
        variant: None,
    }
}

fn text<'de>(position: Position, text: impl Into<Cow<'de, str>>) -> Node<'de> {
    Node::new(position, Data::Text(text.into()))
}

impl<'a, 'de> Learnt<'a, 'de> {
    fn at(self, place: impl Into<Option<PlaceId>>) -> Self {
        Learnt { place: place.into(), ..self }
    }

    fn want(self, want: Want) {
        let mut wants = self.pass.wants.borrow_mut();
        if !wants.iter().rev().take(16).any(|known| *known == want) {
            wants.push(want);
        }
    }

    /// `None` if it has yet to be learnt.
    fn form(self) -> Option<(PlaceId, &'a Form)> {
        let Some(place) = self.place else { return Some((ROOT, &Form::Any)) };
        self.pass.types.get(place).or_else(|| {
            self.want(Want::Form(place));
            None
        })
    }

    /// The form inside any `Option`s and newtypes.
    fn core(self) -> &'a Form {
        const MOST_LAYERS: usize = 8;
        let inner = |form: &&Form| match **form {
            Form::Option(inner) | Form::Newtype(inner) => Some(self.at(inner).form()?.1),
            _ => None,
        };
        let layers = std::iter::successors(self.form().map(|it| it.1), inner);
        layers.take(MOST_LAYERS).last().unwrap_or(&Form::Any)
    }

    fn node<X: Extension<'de>>(self, reader: &mut Reader<'de, X>) -> Result<Node<'de>> {
        let start = reader.cursor.position();
        let Some((place, form)) = self.form() else {
            reader.cursor.skip_item();
            return Ok(Node::new(start, Data::Null));
        };
        let data = match *form {
            Form::Any | Form::Untagged(..) => return self.untyped(reader),
            Form::Newtype(content) => return self.at(content).newtype(reader),
            Form::Fields(ref fields) => return self.at(place).structure(reader, fields),
            Form::Enum(ref of) => return self.at(place).variant(reader, of),
            Form::Scalar(scalar) => {
                self.scalar(reader, scalar).and_then(|it| self.noted(it, start))
            }
            Form::Unit => reader.deserialize_unit(IgnoredAny).map(|_| Data::Null),
            Form::Option(content) => self.at(content).option(reader),
            // Nothing tells a set from a list, so either may have Rust's braces.
            Form::List(item) => self.list(reader, ListKind::Seq("Set"), &|_| Some(self.at(item))),
            Form::Map(key, value) => self.map(reader, key, value),
        };
        Ok(Node::new(start, tri!(data)))
    }

    fn untyped<X: Extension<'de>>(self, reader: &mut Reader<'de, X>) -> Result<Node<'de>> {
        self.pass.has_untyped.set(true);
        let node = buffer::record(reader);
        reader.recording = None;
        node
    }

    /// A newtype with `try_from` or `transparent` looks like its content, but is written as a newtype.
    fn scalar<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        of: Scalar,
    ) -> Result<Data<'de>> {
        let cursor = &mut reader.cursor;
        if cursor.byte == b'('
            || cursor.in_rust() && cursor.path().is_some_and(|it| it.group.is_some())
        {
            let start = cursor.bookmark();
            match self.newtype(reader) {
                Ok(content) => return Ok(content.data),
                Err(_) => reader.cursor.go_back(&start),
            }
        }
        match of {
            Scalar::Bool => bool::deserialize(reader).map(Data::Bool),
            Scalar::Char => char::deserialize(reader).map(|it| Data::Text(it.to_string().into())),
            Scalar::String => {
                let text = tri!(reader.cursor.string(&"a string"));
                let text = text.map_or_else(|| reader.cursor.scratch.clone().into(), Into::into);
                let text: Cow<str> = text;
                reader.note(Meaning::Text(&text));
                Ok(Data::Text(text))
            }
            Scalar::Bytes => reader.read_bytes(Recorder(&AtomicUsize::new(0))).map(|it| it.data),
            _ => of.number(reader).map(Data::Number),
        }
    }

    fn noted(self, scalar: Data<'de>, position: Position) -> Result<Data<'de>> {
        match self.pass.purpose {
            Purpose::ListScalars => {
                let placed = self.place.zip(script_of(&scalar)).map(|it| (it.0, it.1, position));
                self.pass.scalars.borrow_mut().extend(placed);
            }
            Purpose::Blame(blamed, error) if blamed == position => {
                return Err(Error::data(error.message()));
            }
            _ => {}
        }
        Ok(scalar)
    }

    /// `self` is the content.
    fn option<X: Extension<'de>>(self, reader: &mut Reader<'de, X>) -> Result<Data<'de>> {
        if let Slot::InSome | Slot::Omitted = reader.cursor.slot {
            let mut fields = tri!(option::open_inner(reader, option::SOME));
            return finish!(self.option(reader), fields.close(reader), |it| fields
                .failed(reader, it));
        }
        let takes_none = match self.core() {
            Form::Any | Form::Untagged(..) | Form::Scalar(Scalar::String) => true,
            Form::Enum(of) => spelling::meaning("None", of.names) != spelling::Meaning::Unknown,
            _ => false,
        };
        let start = reader.cursor.position();
        let text = tri!(reader.cursor.open_option(if takes_none { "" } else { "bool" }));
        if let OptionText::None = text {
            reader.note(Meaning::Null);
            return Ok(Data::None);
        }
        let content = self.node(reader).map(|it| Data::Group(Group::Some, vec![it]));
        finish!(content, reader.cursor.close_option(text, start), |error| {
            reader.cursor.option_failed(error, text, start)
        })
    }

    /// `self` is the content, which has the first claim to a name.
    fn newtype<X: Extension<'de>>(self, reader: &mut Reader<'de, X>) -> Result<Node<'de>> {
        let is_own = reader.cursor.path().is_some_and(|path| {
            let is_contents = match self.core() {
                Form::Fields(fields) => fields.holder == Holder::Struct(path.name),
                Form::Enum(of) => {
                    spelling::meaning(path.name, of.names) != spelling::Meaning::Unknown
                }
                _ => false,
            };
            path.is_capitalised() && path.name != "Some" && !is_contents
        });
        let owner = &unnamed(is_own);
        let mut fields = TupleFields::newtype(owner, tri!(reader.cursor.open_newtype(owner)));
        tuple::only_field(reader, &mut fields, self)
    }

    /// Reads the items for which there is a type.
    fn list<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        kind: ListKind,
        item: &dyn Fn(usize) -> Option<Self>,
    ) -> Result<Data<'de>> {
        let expected = match kind {
            ListKind::Seq(_) => "a sequence".into(),
            ListKind::Tuple(len) => Cow::from(format!("a tuple of size {len}")),
        };
        let list = tri!(seq::open(reader, kind, &&*expected));
        let (mut access, mut items) = (ListAccess::new(reader, list.closer, false), Vec::new());
        let result = loop {
            match (item(items.len()).map_or(Ok(None), |item| access.next(item)), kind) {
                (Ok(Some(item)), _) => items.push(item),
                (Ok(None), ListKind::Tuple(len)) if items.len() < len => {
                    break Err(serde::de::Error::invalid_length(items.len(), &&*expected));
                }
                (result, _) => break result.map(|_| Data::Group(Group::List, items)),
            }
        };
        finish!(result, seq::close(reader, kind, list), |it| seq::failed(reader, it, list))
    }

    fn map<X: Extension<'de>>(
        self,
        reader: &mut Reader<'de, X>,
        key: PlaceId,
        value: PlaceId,
    ) -> Result<Data<'de>> {
        let taken = tri!(reader.cursor.take_any_overrides());
        let map = tri!(map::open(reader, "", "", &"a map"));
        let access = EntryAccess::new(reader, map.start, map.closer, taken);
        let entries = self.at(key).entries(access, self.at(value));
        finish!(entries, map::close(reader, map), |error| map::failed(reader, error, map, ""))
    }

    /// `self` is the type of the keys.
    fn entries<X: Extension<'de>>(
        self,
        mut access: EntryAccess<'_, 'de, X>,
        value: Self,
    ) -> Result<Data<'de>> {
        let mut entries = Vec::new();
        while let Some(key) = tri!(access.key(self)) {
            entries.push(tri!(access.value(value)).keyed(key));
        }
        Ok(Data::Group(Group::Map, entries))
    }
}
