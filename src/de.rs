//! Reads text straight into serde's visitors.

/// A type, where the extension `X` may ask for it. A function would be compiled for each.
macro_rules! key_of {
    ($type:ty) => {
        if X::ACTIVE { Some(crate::type_name::TypeKey::of::<$type>()) } else { None }
    };
}

mod access;
mod appendix;
mod buffer;
mod cursor;
mod deserializer;
mod duplicates;
mod extension;
mod item_reader;
mod layouts;
mod names;
pub(crate) mod part;
mod path;
mod reader;
mod reread;
mod retry;
mod rewritten;

pub(crate) mod source;
mod split;
mod steering;
mod tagged;
mod variant_cache;

use std::io;
use std::path::Path;
use std::str::FromStr;

use serde::de::{Deserialize, DeserializeOwned};

pub(crate) use self::access::overridden::OverriddenValue;
pub(crate) use self::appendix::{Appendix, Excerpt};
pub(crate) use self::cursor::{Bookmark, Override, Slot, Strictness, index_of};
pub use self::deserializer::{Deserializer, StreamDeserializer};
pub(crate) use self::duplicates::Meaning;
#[cfg(feature = "tokens")]
pub(crate) use self::extension::Lenient;
use self::extension::Plain;
pub(crate) use self::extension::{Arrange, Extension, FieldSite, Recover, Supply, Target};
pub(crate) use self::item_reader::ItemReader;
pub(crate) use self::layouts::{Layouts, Role};
pub(crate) use self::names::{Identifier, Label, Same, UNKNOWN, same};
#[cfg(feature = "tools")]
pub(crate) use self::path::Owner;
pub(crate) use self::path::{PathSegment, Position};
pub(crate) use self::reader::Reader;
pub(crate) use self::reread::try_ahead;

#[cfg(feature = "tokens")]
pub(crate) use self::rewritten::Rewritten;

pub(crate) use self::split::{check_exemplars, split, split_undecoded};
use crate::error::Result;
use crate::limits::Limits;
use crate::value::Value;

/// Reads the one value of `text`.
///
/// ```
/// #[derive(serde::Deserialize, Debug, PartialEq)]
/// enum Shape {
///     Dot,
///     Rect { w: u32, h: u32 },
/// }
///
/// let shapes: Vec<Shape> = lowertest::from_str("[dot (rect 1 h: 2)]")?;
/// assert_eq!(shapes, [Shape::Dot, Shape::Rect { w: 1, h: 2 }]);
/// # Ok::<(), lowertest::Error>(())
/// ```
pub fn from_str<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    Deserializer::extended(text, Limits::new(), Plain::<false>).read_all()
}

/// As [`from_str`], but nothing that was typed is dropped or taken for something else: a mistyped
/// key, also under `flatten` and in tagged and untagged enums, a repeated key or item of a set,
/// `1,000`, or `None` where it would be text.
///
/// ```
/// #[derive(serde::Deserialize, Debug)]
/// struct Job {
///     src: String,
///     limit: Option<u32>,
/// }
///
/// assert!(lowertest::from_str::<Job>("{src: x limt: 5}").is_ok());
/// let error = lowertest::from_str_strict::<Job>("{src: x limt: 5}").unwrap_err();
/// assert_eq!(error.to_string(), "unknown field `limt` at line 1 column 9");
/// ```
///
/// A struct with `#[serde(tag = "kind")]` reads as it is written: `{kind: Ping seq: 1}`. Serde does
/// not tell the tag's label, so any struct takes one unknown key whose value is its own name. Leave
/// the tag out if the struct has `flatten`, is flattened, or is all that an internally tagged
/// variant holds. Elsewhere in serde's buffer, leave it out if the struct is renamed, or is a
/// variant of an untagged enum that is itself buffered. So too if one variant refuses a field that
/// another reads as an untagged enum, since it is then unclear which of them reads the tag.
///
/// # What it cannot see
/// - A mistyped variant beside `#[serde(other)]`, which asks for any name.
/// - Anything inside a value that the type takes without looking, as `IgnoredAny` does.
/// - Two keys or items that become equal only inside their own `Deserialize`, such as two spellings
///   of one IPv6 address.
/// - Inside `flatten`, an untagged or a tagged enum: a repeated item of a set, and a `Decimal` that
///   loses digits.
/// - A variant in another spelling, if that is not all that keeps an untagged enum from reading it
///   as one: `[red dark_blue]` as a list of colours or else of strings.
/// - Such a spelling, or a number as a tag, among more than 64 items that a seed or a tagged
///   variant by position reads.
/// - In a large value of an untagged enum, a key that only another variant takes. Past about 500
///   items, only the first of two maps is checked if they and the four levels above them have the
///   same keys and tags.
/// - The same for maps more than 32 levels deep. There it may also miss that a flattened `Option`
///   or an untagged variant has failed, unless the cause is the type or the range of one of the
///   map's own values.
pub fn from_str_strict<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    Deserializer::from_str(text).strict().read_all()
}

/// Reads the one value of `bytes`, which must be UTF-8.
pub fn from_slice<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    from_str(source::utf8(bytes)?)
}

/// Reads `reader` to its end, and then its one value. It holds UTF-8, or UTF-16 with a byte-order
/// mark.
pub fn from_reader<R: io::Read, T: DeserializeOwned>(mut reader: R) -> Result<T> {
    from_str(&source::read(&mut reader)?)
}

/// Reads the one value of a file, as [`from_reader`] does. Errors name the file.
pub fn from_file<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    source::with_file(path.as_ref(), |text| from_str(text))
}

impl FromStr for Value {
    type Err = crate::Error;

    #[inline]
    fn from_str(text: &str) -> Result<Value> {
        from_str(text)
    }
}
