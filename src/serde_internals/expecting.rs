//! What the words of a visitor give away about its type, where serde's buffer shows nothing else.

use crate::scalar::Scalar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expecting<'a> {
    Scalar(Scalar),
    /// `&str` or `&[u8]`.
    Borrowed(Scalar),
    Unit,
    List,
    /// An externally tagged enum.
    Enum,
    Internal(&'a str),
    Adjacent(&'a str),
    /// The label of a derived struct.
    Label,
    /// The name of a variant.
    Tag,
    Fields(Style, Holder<'a>),
    /// Serde's buffer.
    Buffer,
    JsonValue,
    /// The buffer's list, which has more items than this many were taken of.
    Fewer(&'a str),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Unit,
    Tuple,
    Named,
    /// Named, with `flatten`. Only trying tells it from `Named`.
    Flattened,
}

/// What has the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holder<'a> {
    Struct(&'a str),
    /// With the names that its enum and it have in Rust, or two empty ones.
    Variant(&'a str, &'a str),
    /// A tuple, or a type that does not say.
    Unnamed,
}

impl<'a> Expecting<'a> {
    pub(crate) fn of(expected: &'a str) -> Self {
        let expected = expected.split(" with ").next().unwrap_or(expected);
        let fields = |style, start: &str| {
            let rest = expected.strip_prefix(start)?;
            let holder = match (rest.strip_prefix("variant"), rest.strip_prefix("struct ")) {
                (Some(path), _) => {
                    let (owner, name) = path.trim_start().rsplit_once("::").unwrap_or_default();
                    Holder::Variant(owner, name)
                }
                (_, name) => Holder::Struct(name.or((style == Style::Named).then_some(rest))?),
            };
            Some(Expecting::Fields(style, holder))
        };
        let word = expected.strip_prefix("a nonzero ").unwrap_or(expected);
        let is_tuple = ["a tuple of size ", "an array of length ", "an empty array"];
        match expected {
            "a boolean" => Expecting::Scalar(Scalar::Bool),
            "a character" => Expecting::Scalar(Scalar::Char),
            "a string" => Expecting::Scalar(Scalar::String),
            "a borrowed string" => Expecting::Borrowed(Scalar::String),
            "byte array" | "a byte array" => Expecting::Scalar(Scalar::Bytes),
            "a borrowed byte array" => Expecting::Borrowed(Scalar::Bytes),
            "any value" => Expecting::Buffer,
            "any valid JSON value" => Expecting::JsonValue,
            "unit" => Expecting::Unit,
            "a sequence" => Expecting::List,
            "string or map" => Expecting::Enum,
            "field identifier" => Expecting::Label,
            "variant identifier" => Expecting::Tag,
            _ if expected.starts_with("variant index ") => Expecting::Tag,
            _ if is_tuple.iter().any(|start| expected.starts_with(start)) => {
                Expecting::Fields(Style::Tuple, Holder::Unnamed)
            }
            _ => (Scalar::from_word(word).filter(|it| it.is_number()).map(Expecting::Scalar))
                .or(expected.strip_prefix("internally tagged enum ").map(Expecting::Internal))
                .or(expected.strip_prefix("adjacently tagged enum ").map(Expecting::Adjacent))
                .or(expected.strip_suffix(" in sequence").map(Expecting::Fewer))
                .or(fields(Style::Unit, "unit "))
                .or(fields(Style::Tuple, "tuple "))
                .or(fields(Style::Named, "struct "))
                .unwrap_or(Expecting::Other),
        }
    }

    /// That of the struct or the variant, in Rust.
    pub(crate) fn name(self) -> Option<&'a str> {
        match self {
            Expecting::Fields(_, Holder::Struct(name) | Holder::Variant(_, name)) => Some(name),
            _ => None,
        }
    }
}

/// Whether `message` says that a struct with `deny_unknown_fields` has no field at an index.
pub(crate) fn is_past_last_field(message: &str) -> bool {
    message.contains("expected field index 0 <= i < ")
}

/// The name of the untagged enum that fails with `message`.
pub(crate) fn untagged_name(message: &str) -> Option<&str> {
    message.strip_prefix("data did not match any variant of untagged enum ")
}

#[cfg(test)]
mod tests {
    #![allow(dead_code)]

    use std::marker::PhantomData;
    use std::num::NonZeroU8;

    use serde::Deserialize;
    use serde::de::IntoDeserializer;

    use super::*;
    use crate::probe::Refusal;

    #[derive(Deserialize)]
    struct Pair(u8, u8);

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Point {
        x: u8,
    }

    #[derive(Deserialize)]
    #[serde(tag = "t")]
    enum Inner {
        At { x: u8 },
    }

    #[derive(Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Beside {
        Stop,
    }

    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Loose {
        Stop,
    }

    fn refusal<'de, T: Deserialize<'de>>(value: impl IntoDeserializer<'de, Refusal>) -> Refusal {
        T::deserialize(value.into_deserializer()).err().unwrap()
    }

    #[test]
    fn each_kind_of_type_is_told_by_its_words() {
        let named = |holder| Expecting::Fields(Style::Named, holder);
        for (refusal, expected) in [
            (refusal::<bool>(1), Expecting::Scalar(Scalar::Bool)),
            (refusal::<char>(1), Expecting::Scalar(Scalar::Char)),
            (refusal::<String>(1), Expecting::Scalar(Scalar::String)),
            (refusal::<f32>(true), Expecting::Scalar(Scalar::F32)),
            (refusal::<NonZeroU8>(true), Expecting::Scalar(Scalar::U8)),
            (refusal::<PhantomData<u8>>(1), Expecting::Unit),
            (refusal::<Vec<u8>>(1), Expecting::List),
            (refusal::<[u8; 2]>(1), Expecting::Fields(Style::Tuple, Holder::Unnamed)),
            (refusal::<(u8, u8)>(1), Expecting::Fields(Style::Tuple, Holder::Unnamed)),
            (refusal::<Pair>(1), Expecting::Fields(Style::Tuple, Holder::Struct("Pair"))),
            (refusal::<Point>(1), named(Holder::Struct("Point"))),
            (refusal::<Inner>(1), Expecting::Internal("Inner")),
            (refusal::<Inner>(vec![true]), Expecting::Tag),
            (refusal::<Inner>(vec!["At"]), named(Holder::Variant("Inner", "At"))),
            (refusal::<Beside>(1), Expecting::Adjacent("Beside")),
        ] {
            let (Refusal::Type(_, words) | Refusal::Length(_, words)) = &refusal else {
                panic!("{refusal}");
            };
            assert_eq!(Expecting::of(words), expected);
        }
    }

    #[test]
    fn the_ends_of_fields_items_and_variants_are_recognised() {
        let entries = std::collections::BTreeMap::from([(1u64, 1u8)]);
        assert!(is_past_last_field(&refusal::<Point>(entries).to_string()));
        let surplus = refusal::<Pair>(vec![1u8, 2, 3]);
        assert!(
            matches!(surplus, Refusal::Length(3, words) if matches!(Expecting::of(&words), Expecting::Fewer(_)))
        );
        assert_eq!(untagged_name(&refusal::<Loose>(1).to_string()), Some("Loose"));
    }
}
