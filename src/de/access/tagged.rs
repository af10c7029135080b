//! Internally tagged enums, and their shorthand: `dry`, `(ink DarkRed)`.

use std::any::type_name;
use std::borrow::Cow;
use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::mem::discriminant;

use serde::de::value::StrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::de::access::map::EntryAccess;
use crate::de::access::seq::ListAccess;
use crate::de::cursor::Cursor;
use crate::de::extension::Extension;
use crate::de::names::Label;
use crate::de::reader::Reader;
use crate::error::{Error, Quote, Result};
use crate::lexer::{self, Kind};
use crate::spelling::{self, Meaning};

/// Whether `V` is serde's visitor for an internally tagged enum, or wraps it.
///
/// Serde does not promise these names. If they change, only the shorthand is lost.
#[inline]
pub(crate) fn is_tagged<'de, V: Visitor<'de>>() -> bool {
    matches!(type_name::<V::Value>().as_bytes(), [b'(', ..])
        && type_name::<V>().contains("TaggedContentVisitor")
}

impl<'de, X: Extension<'de>> Reader<'de, X> {
    pub(crate) fn read_tagged<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let taken = self.cursor.take_any_overrides()?;
        let (opener, byte) = (self.cursor.position(), self.cursor.byte);
        let (is_group, closer) = (matches!(byte, b'(' | b'[' | b'{'), lexer::closer_of(byte));
        if is_group {
            self.cursor.open()?;
        }
        let result = if byte == b'{' || (byte == b'(' && self.cursor.at_label()) {
            let entries = EntryAccess::new(self, opener, closer, taken);
            visitor.visit_map(Tagged { entries, tag_and_content: type_name::<V::Value>() })
        } else {
            let overrides = taken.unwrap_or_default();
            let items = ListAccess { reader: self, closer, index: 0, is_list: false };
            let allowed = items.reader.cursor.refuse(&overrides, "the shorthand of a tagged enum");
            allowed.and_then(|()| visitor.visit_seq(Shorthand { items, is_group, has_tag: false }))
        };
        if is_group { self.cursor.leave(result, opener, closer) } else { result }
    }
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
        let cursor = &mut self.items.reader.cursor;
        let site = cursor.position();
        let spelling = cursor.name(&"a variant")?;
        let name = variant_meant::<T>(&spelling).map(|name| name.map_or(spelling, Cow::Owned));
        let tag = name.and_then(|name| T::deserialize(Label(name)));
        tag.map(Some).map_err(|error| cursor.locate(error, site))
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

/// A seed takes only one spelling, and snake_case for another name could fall to `other`.
fn exact_tag<'de>(cursor: &mut Cursor<'de>) -> Result<Cow<'de, str>> {
    let (site, is_bare) = (cursor.position(), cursor.token().kind == Kind::Atom);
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
struct Tagged<'a, 'de, X> {
    entries: EntryAccess<'a, 'de, X>,
    tag_and_content: &'static str,
}

impl<'de, X: Extension<'de>> MapAccess<'de> for Tagged<'_, 'de, X> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.entries.next_key_seed(seed)
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if !is_tag::<T>(self.tag_and_content) {
            return self.entries.next_value();
        }
        let resume = self.entries.amend()?;
        let cursor = &mut self.entries.reader.cursor;
        let tag = cursor.labelled_tag();
        if let Some(resume) = resume {
            cursor.go_to(resume);
        }
        tag
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.entries.next_value_seed(seed)
    }
}

/// Whether `T` is the tag in the pair of this name, which a tagged visitor makes.
pub(crate) fn is_tag<T>(tag_and_content: &str) -> bool {
    tag_and_content[1..].starts_with(type_name::<T>())
}

impl<'de> Cursor<'de> {
    /// Takes the value of the entry that holds the tag.
    pub(crate) fn labelled_tag<Tag: Deserialize<'de>>(&mut self) -> Result<Tag> {
        let (site, is_bare) = (self.position(), self.token().kind == Kind::Atom);
        let spelling = self.name(&"a variant")?;
        let tag = match variant_meant::<Tag>(&spelling) {
            Ok(Some(name)) if is_bare && name != spelling => Err(Error::data(format!(
                "unknown variant {}; after its label, a tag must be spelled exactly: {}",
                Quote(&spelling),
                Quote(&name)
            ))),
            _ => Tag::deserialize(Label(spelling)),
        };
        tag.map_err(|error| self.locate(error, site))
    }
}

/// The exact name that `spelling` stands for, where that is another one.
fn variant_meant<'de, Tag: Deserialize<'de>>(spelling: &str) -> Result<Option<String>> {
    let probe = |name: &str| Tag::deserialize(StrDeserializer::<Known>::new(name));
    match probe("\0") {
        Err(Known(names)) => match spelling::meaning(spelling, names) {
            Meaning::One(index) if names[index] != spelling => Ok(Some(names[index].to_owned())),
            Meaning::Several(fits) => Err(Error::ambiguous_variant(spelling, names, &fits)),
            _ => Ok(None),
        },
        // With an `other`, serde never tells the names, so they have to be guessed.
        Ok(other) => {
            let is_known = |name: &str| {
                probe(name).is_ok_and(|tag| discriminant(&tag) != discriminant(&other))
            };
            if is_known(spelling) {
                return Ok(None);
            }
            Ok(respellings(spelling).into_iter().find(|name| is_known(name)))
        }
    }
}

/// The error of a probe for a tag: the valid names, if the type told them.
#[derive(Debug)]
struct Known(&'static [&'static str]);

impl de::Error for Known {
    fn custom<T: Display>(_: T) -> Self {
        Known(&[])
    }

    fn unknown_variant(_: &str, names: &'static [&'static str]) -> Self {
        Known(names)
    }
}

impl Display for Known {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "one of {:?}", self.0)
    }
}

impl std::error::Error for Known {}

/// The names that differ from `spelling` in case and separators, as far as naming styles do.
fn respellings(spelling: &str) -> Vec<String> {
    const MOST_MIXED: usize = 5;
    const LONGEST_UNSPLIT: usize = 32;
    let mut snake = String::new();
    spelling::push_snake_case(&mut snake, spelling);
    let pieces: Vec<&str> = snake.split(['_', '-']).collect();
    let cases = |piece: &str| {
        [spelling::capitalised(piece).collect(), piece.to_uppercase(), piece.to_owned()]
    };
    let mut mixed = vec![String::new()];
    for piece in pieces.iter().take(MOST_MIXED) {
        mixed =
            mixed.iter().flat_map(|so_far| cases(piece).map(|c| format!("{so_far}{c}"))).collect();
    }
    let rest: String =
        pieces.iter().skip(MOST_MIXED).flat_map(|p| spelling::capitalised(p)).collect();
    let mut names: Vec<String> = mixed.into_iter().map(|start| start + &rest).collect();
    for separator in ["", "_", "-"] {
        names.extend(cases(&pieces.join(separator)));
    }
    if let [word] = pieces[..] {
        let splits = word.char_indices().take(LONGEST_UNSPLIT).map(|(at, _)| word.split_at(at));
        names.extend(splits.map(|(a, b)| spelling::capitalised(&format!("{a}_{b}")).collect()));
    }
    names
}

#[cfg(test)]
mod tests {
    use serde::de::{Deserialize, Deserializer, Error as _, Visitor};

    use super::{Known, is_tagged};

    /// Fails with a list of names just if it meets the tagged visitor.
    struct Spy;

    impl<'de> Deserializer<'de> for Spy {
        type Error = Known;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Known> {
            Err(if is_tagged::<V>() { Known(&["tagged"]) } else { Known::custom("") })
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
            option unit unit_struct newtype_struct seq tuple tuple_struct map struct enum
            identifier ignored_any
        }
    }

    #[test]
    fn only_serdes_visitor_for_internally_tagged_enums_is_recognised() {
        #[derive(serde::Deserialize)]
        #[serde(tag = "kind")]
        enum Internal {
            Dry,
        }
        #[derive(serde::Deserialize)]
        #[serde(untagged)]
        enum Untagged {
            Dry,
        }
        assert!(matches!(Internal::deserialize(Spy), Err(Known(["tagged"]))));
        assert!(matches!(Untagged::deserialize(Spy), Err(Known([]))));
        assert!(matches!(<(u8, u8)>::deserialize(Spy), Err(Known([]))));
    }
}
