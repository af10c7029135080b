//! Internally tagged enums, and their shorthand: `dry`, `(ink DarkRed)`.

use std::any::type_name;
use std::borrow::Cow;
use std::marker::PhantomData;

use serde::de::value::StrDeserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::map::{EntryAccess, FIRST_CAPACITY};
use super::seq::ListAccess;
use crate::de::buffer::{self, Node};
use crate::de::cursor::{Ambiguity, Cursor, Delimiters, Form, OVERRIDDEN, Payload, Taken};
use crate::de::duplicates::Meaning as Noted;
use crate::de::extension::Extension;
use crate::de::names::{self, Label};
use crate::de::path::Position;
use crate::de::reader::Reader;
use crate::de::tagged::{Reason, Site, State, Way};
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, TokenKind};
use crate::probe::{Refusal, Start};
use crate::serde_internals::{self, is_tag};
use crate::spelling::{self, Meaning};

pub(crate) fn read<'de, X: Extension<'de>, V: Visitor<'de>>(
    reader: &mut Reader<'de, X>,
    visitor: V,
) -> Result<V::Value> {
    let (start, name) = (reader.cursor.position(), type_name::<V>());
    let site = Site { start, name, kind: Start::Buffered, state: State::Read };
    if reader.tagged.way(start, name).is_some() {
        if let Some(node) = tri!(chosen(reader, site)) {
            return detour!(node.deserialize_any(visitor));
        }
    }
    (reader.tagged.has_variant, reader.tagged.exact_tag) = (false, None);
    if !matches!(reader.cursor.byte, b'(' | b'[' | b'{') && is_rust(&mut reader.cursor) {
        tri!(reader.ask_way(site, Reason::Rust));
    } else if reader.extension.faults().is_some() {
        tri!(reader.ask_way(site, Reason::Failure));
    }
    let mut group =
        Group { site, delimiters: Payload::NONE.delimiters, name: None, is_short: true };
    let taken = match group.open(reader) {
        Ok(taken) => taken,
        Err(error) => return Err(group.failed(reader, error)),
    };
    let Delimiters { start, closer, .. } = group.delimiters;
    let result = if group.is_short {
        let (items, is_group) =
            (ListAccess::new(reader, closer, false), group.delimiters.has_brackets());
        detour!(visitor.visit_seq(Shorthand { items, is_group, has_tag: false }))
    } else {
        let mut entries = EntryAccess::new(reader, start, closer, taken);
        entries.begin_buffering(true);
        visitor.visit_map(Tagged { entries, name: &mut group.name, pair: PhantomData::<V::Value> })
    };
    finish!(result, group.close(reader), |error| group.failed(reader, error))
}

/// What serde's buffer is to hold, unless the text is to be read in the usual way.
#[cold]
fn chosen<'de, X: Extension<'de>>(
    reader: &mut Reader<'de, X>,
    site: Site,
) -> Result<Option<Node<'de>>> {
    match reader.tagged.way(site.start, site.name).cloned() {
        Some(Way::Given(content)) => {
            reader.tagged.last = Some(site);
            if reader.is_noting() {
                reader.note(Noted::Text(reader.cursor.source_of(site.start)));
            }
            Ok(Some(buffer::given(reader, content)))
        }
        Some(Way::Refused(error)) => Err(reader.cursor.skip_failed(error, site.start)),
        _ => Ok(None),
    }
}

/// The text of one enum that is read in the usual way.
struct Group<'de> {
    site: Site,
    delimiters: Delimiters,
    /// If the text is Rust's `Variant { … }`.
    name: Option<Name<'de>>,
    /// Whether the variant comes first, and its fields by position.
    is_short: bool,
}

impl<'de> Group<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open<X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<Taken<'de>> {
        let taken = tri!(reader.cursor.take_any_overrides());
        let (start, byte) = (reader.cursor.position(), reader.cursor.byte);
        reader.cursor.marks.buffered = Some(start);
        if let b'(' | b'[' | b'{' = byte {
            tri!(reader.cursor.open());
            let form = if byte == b'(' { Form::Parentheses } else { Form::Json };
            self.delimiters = Delimiters::new(form, start, lexer::closer_of(byte));
        } else {
            tri!(self.open_named(reader));
        }
        self.is_short = match byte {
            b'(' => !reader.cursor.at_label(),
            _ => self.delimiters.closer != b'}',
        };
        if let (Some(overrides), true) = (&taken, self.is_short) {
            tri!(reader.cursor.refuse(overrides, "the shorthand of a tagged enum"));
        }
        Ok(taken)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<X: Extension<'de>>(&self, reader: &mut Reader<'de, X>) -> Result<()> {
        let closed = reader.cursor.close_fields(self.delimiters);
        let state = if closed.is_ok() { State::Read } else { State::Failed };
        reader.tagged.last = Some(Site { state, ..self.site });
        tri!(closed);
        match self.is_short && reader.tagged.has_variant {
            true => reader.ask_way(self.site, Reason::Variant),
            false => Ok(()),
        }
    }

    #[cold]
    fn failed<X>(&self, reader: &mut Reader<'de, X>, error: Error) -> Error {
        reader.tagged.last = Some(Site { state: State::Failed, ..self.site });
        match self.delimiters.has_brackets() {
            true => reader.cursor.leave_failed(error, self.delimiters.start),
            false => error,
        }
    }

    /// Opens Rust's `Variant { … }`, or moves to a variant that stands alone.
    fn open_named<X: Extension<'de>>(&mut self, reader: &mut Reader<'de, X>) -> Result<()> {
        let (is_watched, can_reread) = (reader.recording.is_some(), reader.can_reread());
        let (start, cursor) = (reader.cursor.position(), &mut reader.cursor);
        let path = cursor.path().filter(|path| path.is_capitalised());
        let group =
            path.and_then(|path| path.group).filter(|&at| cursor.whole.as_bytes()[at] == b'{');
        // Serde takes any entries for a variant without fields, so only Rust's spacing opens a group.
        let group = group.filter(|&at| {
            cursor.in_rust() || cursor.whole[at + 1..].starts_with(char::is_whitespace)
        });
        match path.zip(group) {
            Some((path, group))
                if cursor.in_rust() || !cursor.reads_otherwise(Ambiguity::Fields, start) =>
            {
                // An unknown field is an error here, which takes a reading of its own to find.
                if !is_watched
                    && (!can_reread || !cursor.reads_otherwise(Ambiguity::Unchecked, start))
                {
                    return Err(cursor.skip_failed(buffer::unverifiable(), start));
                }
                self.delimiters = cursor.open_rust(start, group)?;
                self.name = Some(Name { spelling: path.name, site: start });
            }
            _ => {
                if let Some(path) = cursor.path() {
                    cursor.advance(path.end - path.name.len());
                }
            }
        }
        Ok(())
    }
}

/// Whether `Variant(…)` or `Variant { … }` comes next, perhaps after overrides.
fn is_rust(cursor: &mut Cursor) -> bool {
    let start = (cursor.byte == OVERRIDDEN).then(|| cursor.bookmark());
    let is_rust = cursor.take_any_overrides().is_ok()
        && cursor.may_be_rust()
        && cursor.path().is_some_and(|it| it.is_capitalised() && it.group.is_some());
    start.inspect(|start| cursor.go_back(start));
    is_rust
}

/// The name before the braces in Rust's notation.
#[derive(Clone, Copy)]
struct Name<'de> {
    spelling: &'de str,
    site: Position,
}

struct Shorthand<'a, 'de, X> {
    items: ListAccess<'a, 'de, X>,
    is_group: bool,
    has_tag: bool,
}

impl<'de, X: Extension<'de>> SeqAccess<'de> for Shorthand<'_, 'de, X> {
    type Error = Error;

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if self.has_tag {
            return self.next_element_seed(PhantomData);
        }
        self.has_tag = true;
        self.items.reader.tagged.exact_tag = Some(variant_meant::<T>);
        let cursor = &mut self.items.reader.cursor;
        let (site, is_quoted) = (cursor.position(), cursor.at_quoted());
        let spelling = cursor.name(&"a variant")?;
        loose_tag(spelling, is_quoted).map(Some).map_err(|error| cursor.locate(error, site))
    }

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let cursor = &mut self.items.reader.cursor;
        if !std::mem::replace(&mut self.has_tag, true) {
            return seed.deserialize(Label(exact_tag(cursor)?)).map(Some);
        }
        if self.is_group && cursor.at_label() {
            return Err(label_in_shorthand(cursor));
        }
        if self.is_group { self.items.next_element_seed(seed) } else { Ok(None) }
    }
}

fn loose_tag<'de, Tag: Deserialize<'de>>(spelling: Cow<'de, str>, is_quoted: bool) -> Result<Tag> {
    let name = variant_meant::<Tag>(&spelling, is_quoted)?;
    Tag::deserialize(Label(name.map_or(spelling, Cow::Owned)))
}

/// A seed takes only one spelling, and snake_case for another name could fall to `other`.
fn exact_tag<'de>(cursor: &mut Cursor<'de>) -> Result<Cow<'de, str>> {
    let (site, is_bare) = (cursor.position(), cursor.token().kind == TokenKind::Atom);
    let tag = cursor.name(&"a variant")?;
    if is_bare && tag.starts_with(char::is_lowercase) {
        let message = format!(
            "under a wrapper, the tag {} must be spelled exactly; if it is, quote it",
            Quote(&tag)
        );
        return Err(cursor.locate(Error::data(message), site));
    }
    Ok(tag)
}

fn label_in_shorthand(cursor: &mut Cursor) -> Error {
    let message = "the shorthand of an internally tagged enum takes its fields by position only";
    let hint = "for labels, write `{tag: Variant label: value}`, with `tag` as in `#[serde(tag)]`";
    let error = Error::data(message).hint(hint);
    cursor.locate(error, cursor.position())
}

/// The entries, with a guard that keeps a misspelled tag from falling to `other`.
struct Tagged<'a, 'de, X, Pair> {
    entries: EntryAccess<'a, 'de, X>,
    /// Until it has been given as the first entry.
    name: &'a mut Option<Name<'de>>,
    /// The tag and the content, which the visitor makes.
    pair: PhantomData<Pair>,
}

impl<'de, X: Extension<'de>, Pair> MapAccess<'de> for Tagged<'_, 'de, X, Pair> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        match self.name {
            Some(_) => detour!(seed.deserialize(TagLabel).map(Some)),
            None => self.entries.next_key_seed(seed),
        }
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if let Some(Name { spelling, site }) = self.name.take() {
            let cursor = &self.entries.reader.cursor;
            return loose_tag(spelling.into(), false).map_err(|error| cursor.locate(error, site));
        }
        if !is_tag::<T>(type_name::<Pair>()) {
            return self.entries.next_value();
        }
        self.entries.reader.tagged.exact_tag = Some(variant_meant::<T>);
        if let Some(tag) = self.entries.take_plain_tag() {
            return Ok(tag);
        }
        self.entries.before_value(type_name::<T>())?;
        let tag = labelled_tag(&mut self.entries.reader.cursor);
        self.entries.after_value().and(tag)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.entries.next_value_seed(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(FIRST_CAPACITY)
    }
}

/// The label of the tag, which Rust's notation leaves out.
struct TagLabel;

impl<'de> Deserializer<'de> for TagLabel {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let label = serde_internals::tag_label(&visitor).ok_or_else(buffer::unverifiable)?;
        visitor.visit_string(label)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// Takes the value of the entry that holds the tag.
pub(super) fn labelled_tag<'de, Tag: Deserialize<'de>>(cursor: &mut Cursor<'de>) -> Result<Tag> {
    let (site, is_quoted) = (cursor.position(), cursor.at_quoted());
    let spelling = cursor.name(&"a variant")?;
    let tag = match variant_meant::<Tag>(&spelling, is_quoted) {
        Ok(Some(name)) if !is_quoted && name != spelling => Err(Error::data(format!(
            "unknown variant {}; after its label, a tag must be spelled exactly: {}",
            Quote(&spelling),
            Quote(&name)
        ))),
        _ => Tag::deserialize(Label(spelling)),
    };
    tag.map_err(|error| cursor.locate(error, site))
}

/// The exact name that `spelling` stands for, where that is another one.
fn variant_meant<'de, Tag: Deserialize<'de>>(
    spelling: &str,
    is_quoted: bool,
) -> Result<Option<String>> {
    if names::is_known::<Tag>(spelling) {
        return Ok(None);
    }
    match Tag::deserialize(StrDeserializer::<Refusal>::new("\0")) {
        Err(Refusal::UnknownVariant(_, names)) => match spelling::meaning(spelling, names) {
            Meaning::One(index) if names[index] != spelling => Ok(Some(names[index].to_owned())),
            Meaning::Several(fits) => Err(Error::ambiguous_variant(spelling, names, &fits)),
            _ => Ok(None),
        },
        Err(_) => Ok(None),
        // What is quoted may be JSON, where any other spelling is the `other` variant.
        Ok(_) if is_quoted => Ok(None),
        // With an `other`, serde never tells the names, so they have to be guessed.
        Ok(_) => {
            Ok(spelling::respellings(spelling).into_iter().find(|it| names::is_known::<Tag>(it)))
        }
    }
}
