//! How the reader knows serde's and serde_json's own visitors, seeds and messages.
//!
//! The tests on names of types are slice patterns, which cost little in a debug build and nothing
//! in a release build.

use std::any::type_name;

use serde::de::{Expected, Visitor};

/// Whether `V` is the visitor for an internally tagged enum, or wraps it. The optimiser can
/// settle the usual case.
#[inline]
pub(crate) fn is_tagged<'de, V: Visitor<'de>>() -> bool {
    matches!(type_name::<V::Value>().as_bytes(), [b'(', ..])
        && (type_name::<V>().starts_with("serde::private::de::content::TaggedContentVisitor")
            || type_name::<V>().contains("TaggedContentVisitor"))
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

pub(crate) fn is_adapters_buffer(name: &str) -> bool {
    name.starts_with("serde_with")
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

/// Whether the type of this name stands for a field with `deserialize_with`.
pub(crate) fn is_adapter(name: &str) -> bool {
    name.contains("::__DeserializeWith")
}

/// Whether the type of this name is a key of an internally tagged enum.
#[inline(always)]
pub(crate) fn is_tagged_key(name: &str) -> bool {
    matches!(
        without_lifetime(name),
        [b's', b'e', b'r', b'd', b'e', .., b'O', b'r', b'C', _, _, _, _, _, b't']
    )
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

/// Whether a message says that a struct, a struct variant or a tagged enum was expected.
pub(crate) fn wants_fields(message: &str) -> bool {
    message.contains("expected struct ") || message.contains(" tagged enum ")
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::BTreeMap;
    use std::fmt;

    use serde::de::value::Error;
    use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, Unexpected};

    use super::*;
    use crate::scalar::Scalar;
    use crate::serde_internals::{Expecting, Holder, Style};

    /// Notes what a type shows of itself, down to the first entry of a map.
    #[derive(Default)]
    struct Spy {
        visitors: RefCell<Vec<Seen>>,
        /// The types that the map is asked for.
        parts: RefCell<Vec<&'static str>>,
    }

    struct Seen {
        visitor: &'static str,
        value: &'static str,
        may_be_buffer: bool,
        is_tagged: bool,
        tag_label: Option<String>,
    }

    impl<'de> Deserializer<'de> for &Spy {
        type Error = Error;

        fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.visitors.borrow_mut().push(Seen {
                visitor: type_name::<V>(),
                value: type_name::<V::Value>(),
                may_be_buffer: may_be_buffer::<V::Value>(),
                is_tagged: is_tagged::<V>(),
                tag_label: tag_label(&visitor),
            });
            let is_first = self.visitors.borrow().len() == 1;
            if is_first { visitor.visit_map(self) } else { visitor.visit_str("a") }
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
            option unit unit_struct newtype_struct seq tuple tuple_struct map struct enum
            identifier ignored_any
        }
    }

    impl<'de> MapAccess<'de> for &Spy {
        type Error = Error;

        fn next_key_seed<K: DeserializeSeed<'de>>(
            &mut self,
            seed: K,
        ) -> Result<Option<K::Value>, Error> {
            self.parts.borrow_mut().push(type_name::<K::Value>());
            seed.deserialize(*self).map(Some)
        }

        fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Error> {
            self.parts.borrow_mut().push(type_name::<S::Value>());
            Err(de::Error::custom("seen"))
        }
    }

    fn spy<'de, T: Deserialize<'de>>() -> (Vec<Seen>, Vec<&'static str>) {
        let spy = Spy::default();
        assert!(T::deserialize(&spy).is_err());
        (spy.visitors.take(), spy.parts.take())
    }

    #[derive(serde::Deserialize, Debug)]
    struct Plain {
        #[serde(rename = "a", deserialize_with = "u8::deserialize")]
        _a: u8,
    }

    #[derive(serde::Deserialize, Debug)]
    #[serde(tag = "a")]
    enum Internal {
        Dry,
    }

    #[derive(serde::Deserialize, Debug)]
    #[serde(untagged)]
    enum Untagged {
        Dry,
    }

    #[test]
    fn a_derived_struct_shows_its_visitor_its_keys_and_its_adapters() {
        let (seen, parts) = spy::<Plain>();
        assert!(is_derived_visitor(seen[0].visitor) && !visits_payload(seen[0].visitor));
        assert!(is_derived_identifier(parts[0]) && is_adapter(parts[1]));
        let (seen, parts) = spy::<BTreeMap<String, u8>>();
        assert!(!is_derived_visitor(seen[0].visitor) && !is_derived_identifier(parts[0]));
    }

    #[test]
    fn an_internally_tagged_enum_shows_its_tag() {
        let (seen, parts) = spy::<Internal>();
        assert!(seen[0].is_tagged && is_tagged_key(parts[0]));
        assert_eq!(seen[1].tag_label.as_deref(), Some("a"));
        assert!(seen[0].value[1..].starts_with(parts[1]) && !is_tag::<u8>(seen[0].value));
        assert!(!spy::<Untagged>().0[0].is_tagged && !spy::<(u8, u8)>().0[0].is_tagged);
    }

    #[test]
    fn the_buffer_is_known_by_its_type() {
        #[derive(serde::Deserialize, Debug)]
        struct Flattened {
            #[serde(flatten)]
            _rest: Plain,
        }
        let (seen, _) = spy::<Untagged>();
        assert!(is_buffer(seen[0].value) && seen[0].may_be_buffer);
        let (_, parts) = spy::<Flattened>();
        assert!(is_derived_identifier(parts[0]) && is_buffer(parts[1]));
        assert!(!is_buffer(type_name::<serde_json::Value>()));
    }

    #[test]
    fn an_adjacently_tagged_enum_shows_its_keys() {
        #[derive(serde::Deserialize, Debug)]
        #[serde(tag = "t", content = "c")]
        enum Open {
            Dry,
        }
        #[derive(serde::Deserialize, Debug)]
        #[serde(tag = "t", content = "c", deny_unknown_fields)]
        enum Closed {
            Dry,
        }
        assert!(is_adjacent_key(spy::<Open>().1[0]) && is_adjacent_key(spy::<Closed>().1[0]));
    }

    #[test]
    fn the_visitor_of_a_variant_is_told_from_that_of_its_enum() {
        #[derive(serde::Deserialize, serde::Serialize, Debug, PartialEq)]
        enum Thing {
            V {
                #[serde(flatten)]
                rest: BTreeMap<String, u8>,
            },
        }
        assert!(crate::from_str::<Thing>("(v a: 1)").is_ok());
    }

    /// `tests/json_numbers.rs` meets the type for digits, which takes a feature of serde_json.
    #[test]
    fn serde_json_s_types_are_known_by_name() {
        assert!(is_json_value(type_name::<serde_json::Value>()));
        assert!(is_json_value(type_name::<serde_json::Number>()));
        assert!(!is_json_value(type_name::<crate::Value>()));
    }

    /// Keeps what was expected.
    #[derive(Debug)]
    struct Said(String);

    impl de::Error for Said {
        fn custom<T: fmt::Display>(message: T) -> Self {
            Said(message.to_string())
        }

        fn invalid_type(_: Unexpected, expected: &dyn Expected) -> Self {
            Said(expected.to_string())
        }

        fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
            Said(expected.to_string())
        }
    }

    impl fmt::Display for Said {
        fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str(&self.0)
        }
    }

    impl std::error::Error for Said {}

    fn said<'de, T: Deserialize<'de> + fmt::Debug>(
        from: impl de::IntoDeserializer<'de, Said>,
    ) -> String {
        T::deserialize(from.into_deserializer()).unwrap_err().0
    }

    #[test]
    fn what_visitors_expect() {
        #[derive(serde::Deserialize, Debug)]
        #[serde(tag = "t")]
        enum Holds {
            Enum { _item: Result<u8, u8> },
        }
        let holds = BTreeMap::from([("t", "Enum".into()), ("_item", serde_json::json!(1))]);
        let in_buffer =
            serde_json::from_value::<Holds>(serde_json::json!(holds)).unwrap_err().to_string();
        for (said, expectation) in [
            (said::<Plain>(true), Expecting::Fields(Style::Named, Holder::Struct("Plain"))),
            (
                said::<Plain>(Vec::<u8>::new()),
                Expecting::Fields(Style::Named, Holder::Struct("Plain")),
            ),
            (said::<u16>(true), Expecting::Scalar(Scalar::U16)),
            (said::<&str>(true), Expecting::Borrowed(Scalar::String)),
            (said::<&[u8]>(true), Expecting::Borrowed(Scalar::Bytes)),
            (said::<Untagged>(u128::MAX), Expecting::Buffer),
            (said::<serde_json::Value>(&b"x"[..]), Expecting::JsonValue),
            (said::<(u8,)>(vec![1u8, 2]), Expecting::Fewer("1 element")),
            (said::<Internal>(vec![true]), Expecting::Tag),
            (in_buffer.rsplit("expected ").next().unwrap().to_owned(), Expecting::Enum),
            (said::<bool>(1u8), Expecting::Scalar(Scalar::Bool)),
        ] {
            assert_eq!(Expecting::of(&said), expectation, "{said}");
        }

        for expected in [said::<Plain>(true), said::<Internal>(true)] {
            assert!(wants_fields(&format!("expected {expected}")), "{expected}");
        }
        let error = crate::from_str::<Untagged>("1").unwrap_err();
        assert!(error.message().contains("as `Dry`"), "{error}");
    }
}
