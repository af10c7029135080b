//! Reads text straight into serde's visitors.

mod access;
mod cursor;
mod deserializer;
mod extension;
mod names;
mod omitted;
mod path;
mod reader;
mod retry;
mod rewritten;
pub(crate) mod source;
mod variant_cache;

use std::io;
use std::path::Path;
use std::str::FromStr;

use serde::de::{Deserialize, DeserializeOwned};

pub(crate) use self::access::overridden::OverriddenValue;
pub(crate) use self::cursor::overrides::Override;
pub(crate) use self::cursor::{Bookmark, Cursor, END, OVERRIDDEN, Position, Slot};
pub use self::deserializer::{Deserializer, StreamDeserializer};
pub(crate) use self::extension::{Extension, Target};
pub(crate) use self::path::PathSegment;
pub(crate) use self::reader::Reader;
pub(crate) use self::retry::RetryState;
#[cfg(feature = "tokens")]
pub(crate) use self::rewritten::Rewritten;
use crate::error::{Error, Result};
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
    Deserializer::from_str(text).read_all()
}

/// Reads the one value of `bytes`, which must be UTF-8.
pub fn from_slice<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    from_str(source::utf8(bytes)?)
}

/// Reads `reader` to its end, and then its one value. It holds UTF-8, or UTF-16 with a byte-order
/// mark.
pub fn from_reader<R: io::Read, T: DeserializeOwned>(mut reader: R) -> Result<T> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(Error::io)?;
    from_str(&source::decode(bytes)?)
}

/// Reads the one value of a file, as [`from_reader`] does. Errors name the file.
pub fn from_file<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    source::with_file(path.as_ref(), |text| from_str(text))
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Value> {
        from_str(text)
    }
}
