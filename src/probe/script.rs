//! Made-up input for a `Deserialize` implementation.

use std::sync::Arc;

use crate::samples;
use crate::scalar::Scalar;

/// A value, laid out as in JSON: a struct is a map, and a variant a string or a one-entry map.
/// One place in it may hold a mark, [`Ask`](Script::Ask) or [`Try`](Script::Try).
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Script<'de> {
    Bool(bool),
    Signed(i128),
    Unsigned(u128),
    Float(f64),
    Char(char),
    Str(&'de str),
    /// A string that no type can borrow.
    Text(Arc<str>),
    Bytes(&'de [u8]),
    Unit,
    None,
    Some(Arc<Script<'de>>),
    /// The content of a newtype struct or variant.
    Newtype(Arc<Script<'de>>),
    /// A newtype that stays one where no type is known, as in serde's buffer.
    Wrapped(Arc<Script<'de>>),
    Seq(Arc<[Script<'de>]>),
    Map(Arc<[(Script<'de>, Script<'de>)]>),
    /// Note what the type in this place asks for, and stop.
    Ask,
    /// Note whether the type in this place accepts the value, and stop.
    Try(Arc<Script<'de>>),
}

impl<'de> Script<'de> {
    pub fn seq(items: impl IntoIterator<Item = Self>) -> Self {
        Script::Seq(items.into_iter().collect())
    }

    pub fn map(entries: impl IntoIterator<Item = (Self, Self)>) -> Self {
        Script::Map(entries.into_iter().collect())
    }

    pub fn labelled(fields: impl IntoIterator<Item = (&'de str, Self)>) -> Self {
        Script::map(fields.into_iter().map(|(label, value)| (Script::Str(label), value)))
    }

    pub fn tried(self) -> Self {
        Script::Try(Arc::new(self))
    }

    pub fn is_one_of(&self, names: &[&str]) -> bool {
        matches!(self, Script::Str(text) if names.contains(text))
    }
}

#[inline]
pub(crate) fn scalars(scalar: Scalar) -> Vec<Script<'static>> {
    match scalar {
        Scalar::Bool => vec![Script::Bool(true), Script::Bool(false)],
        Scalar::F32 | Scalar::F64 => samples::FLOATS.iter().map(|&x| Script::Float(x)).collect(),
        Scalar::Char => samples::CHARS.iter().map(|&c| Script::Char(c)).collect(),
        Scalar::String => samples::STRINGS.iter().map(|text| Script::Str(text)).collect(),
        Scalar::Bytes => samples::BYTES.iter().map(|bytes| Script::Bytes(bytes)).collect(),
        _ => integers(scalar, samples::INTEGERS),
    }
}

#[inline]
pub(crate) fn integers(scalar: Scalar, values: &[i64]) -> Vec<Script<'static>> {
    let (least, greatest) = scalar.bounds().unwrap_or_default();
    let script = |&value: &i64| match u128::try_from(value) {
        Ok(value) if value > greatest => None,
        Ok(value) if least == 0 => Some(Script::Unsigned(value)),
        _ => (i128::from(value) >= least).then_some(Script::Signed(value.into())),
    };
    values.iter().filter_map(script).collect()
}
