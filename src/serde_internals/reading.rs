//! How the reader knows serde's and serde_json's own visitors, seeds and messages.
//!
//! The tests on names of types are slice patterns, which cost little in a debug build and nothing
//! in a release build.

use std::any::type_name;

use serde::de::{Expected, Visitor};

/// Whether `V` is the visitor for an internally tagged enum, or wraps it.
#[inline]
pub(crate) fn is_tagged<'de, V: Visitor<'de>>() -> bool {
    matches!(type_name::<V::Value>().as_bytes(), [b'(', ..])
        && type_name::<V>().contains("TaggedContentVisitor")
}

/// Whether `T` is the tag in the pair of this name, which a tagged visitor makes.
pub(crate) fn is_tag<T>(tag_and_content: &str) -> bool {
    tag_and_content[1..].starts_with(type_name::<T>())
}

/// The label of an internal tag, which only the visitor of the keys tells.
pub(crate) fn tag_label(key_visitor: &dyn Expected) -> Option<String> {
    let expecting = key_visitor.to_string();
    let label = expecting.strip_prefix("a type tag `")?.strip_suffix("` or any other value")?;
    Some(label.to_owned())
}

/// Whether a `T` is small enough to be serde's buffer. Larger types are spared the code for it.
pub(crate) const fn may_be_buffer<T>() -> bool {
    size_of::<T>() <= 32
}

/// Whether the type of this name is the buffer of serde or of serde_with.
#[inline(always)]
pub(crate) fn is_buffer(name: &str) -> bool {
    let name = without_lifetime(name);
    matches!(name, [b's', b'e', b'r', b'd', b'e', .., b'C', b'o', b'n', b't', b'e', b'n', b't'])
}

/// Whether the type of this name is one that serde derives for the keys of a struct or the names of
/// an enum's variants. That of a struct with `flatten` owns the keys that it does not know.
#[inline(always)]
pub(crate) fn is_derived_identifier(name: &str) -> bool {
    matches!(without_lifetime(name), [.., b':', b'_', b'_', b'F', b'i', b'e', b'l', b'd'])
}

/// Only some compilers print it.
#[inline(always)]
fn without_lifetime(name: &str) -> &[u8] {
    match name.as_bytes() {
        [rest @ .., b'<', b'\'', b'_', b'>'] | rest => rest,
    }
}

#[inline]
pub(crate) fn is_derived_visitor(name: &str) -> bool {
    matches!(without_lifetime(name), [.., b'_', b'_', b'V', b'i', b's', b'i', b't', b'o', b'r'])
        || name.contains("::__Visitor")
}

/// Whether the visitor of this name makes an enum of the fields of one variant.
pub(crate) fn visits_payload(name: &str) -> bool {
    name.contains("::__Seed") || name.contains("::visit_enum::__Visitor")
}

/// Whether an error says that no variant of an untagged enum has taken a value.
#[inline]
pub(crate) fn is_untagged_failure(message: &str) -> bool {
    message.starts_with("data did not match any variant")
}

/// Whether the type of this name stands for a field with `deserialize_with`.
pub(crate) fn is_adapter(name: &str) -> bool {
    name.contains("::__DeserializeWith")
}

/// Whether the type of this name is a key of an adjacently tagged enum.
pub(crate) fn is_adjacent_key(name: &str) -> bool {
    name.ends_with("::TagContentOtherField") || name.ends_with("::TagOrContentField")
}

#[inline(always)]
pub(crate) fn is_json_value(name: &str) -> bool {
    matches!(name.as_bytes(), [b's', _, _, _, _, b'_', b'j', ..])
        && matches!(name, "serde_json::value::Value" | "serde_json::number::Number")
}

/// Whether the type of this name takes the digits of a number under `arbitrary_precision`.
pub(crate) fn is_json_digits(name: &str) -> bool {
    name == "serde_json::number::NumberFromString"
}

/// What a visitor or serde's buffer says that it expects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expectation<'a> {
    /// A struct, or a variant with fields or without, and its own name.
    Struct(&'a str),
    UnitVariant(&'a str),
    /// An enum that the buffer reads, or the tag of one.
    Variant,
    Integer,
    BorrowedStr,
    BorrowedBytes,
    Buffer,
    JsonValue,
    /// The buffer's list, which has more items than this many were taken of.
    Fewer(&'a str),
    Other,
}

impl<'a> Expectation<'a> {
    pub(crate) fn of(expected: &'a str) -> Self {
        let name = |rest: &'a str| {
            let path = rest.split(" with ").next().unwrap_or(rest);
            path.rsplit("::").next().unwrap_or(path)
        };
        let of_struct = ["struct variant ", "tuple variant ", "tuple struct ", "struct "];
        if let Some(rest) = of_struct.iter().find_map(|start| expected.strip_prefix(start)) {
            return Expectation::Struct(name(rest));
        }
        if let Some(rest) = expected.strip_prefix("unit variant ") {
            return Expectation::UnitVariant(name(rest));
        }
        if let Some(taken) = expected.strip_suffix(" in sequence") {
            return Expectation::Fewer(taken);
        }
        match expected {
            "string or map" | "variant identifier" => Expectation::Variant,
            "a borrowed string" => Expectation::BorrowedStr,
            "a borrowed byte array" => Expectation::BorrowedBytes,
            "any value" => Expectation::Buffer,
            "any valid JSON value" => Expectation::JsonValue,
            _ => match expected.strip_prefix(['u', 'i']) {
                Some("8" | "16" | "32" | "64" | "128" | "size") => Expectation::Integer,
                _ => Expectation::Other,
            },
        }
    }
}
