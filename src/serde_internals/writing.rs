//! What the writers and the tree know of serde's and serde_json's own types.

use std::any::type_name;

/// The name, and the one field, of a number under serde_json's `arbitrary_precision`.
pub(crate) const JSON_NUMBER: &str = "$serde_json::private::Number";

/// The name of serde_json's `RawValue`.
pub(crate) const RAW_JSON: &str = "$serde_json::private::RawValue";

/// The type in which serde hands over its own tags and labels. No field of a user's can have it.
pub(crate) const SERDES_NAME: &str = "str";

#[inline(always)]
pub(crate) fn is_serdes_name<T: ?Sized>() -> bool {
    let is_unsized = const { size_of::<&T>() > size_of::<usize>() };
    is_unsized && type_name::<T>() == SERDES_NAME
}

/// Whether a field of this type is the tag of an adjacently tagged enum.
#[inline(always)]
pub(crate) fn is_adjacent_tag(type_name: &str) -> bool {
    type_name.as_bytes().ends_with(b"::AdjacentlyTaggedEnumVariant")
}

/// Whether this type holds the fields of a variant of an adjacently tagged enum.
pub(crate) fn is_adjacent_content(type_name: &str) -> bool {
    type_name.contains("::__AdjacentlyTagged")
}

/// Whether a struct of this name is how a format passes a value of its own, such as a toml date.
#[inline(always)]
pub(crate) fn is_private_protocol(name: &str) -> bool {
    matches!(name.as_bytes(), [b'$', ..])
}

/// Whether the visitor of this name copies a value into serde's buffer.
pub(crate) fn buffers(name: &str) -> bool {
    name.starts_with("serde") && name.contains("::ContentVisitor")
}

#[cfg(test)]
mod tests {
    use serde::{Deserialize, Serialize};

    use crate::{Style, from_value, to_string};

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Point {
        x: u8,
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t")]
    enum Internal {
        Dot { at: Point },
    }

    #[test]
    fn an_internal_tag_is_a_str() {
        assert_eq!(
            to_string(&Internal::Dot { at: Point { x: 1 } }).unwrap(),
            "{t: Dot at: {x: 1}}"
        );
    }

    #[test]
    fn an_adjacent_tag_is_known_by_its_type() {
        #[derive(Serialize)]
        #[serde(tag = "t", content = "c")]
        enum Adjacent {
            Wait(u8),
        }
        assert_eq!(to_string(&Adjacent::Wait(1)).unwrap(), "{t: Wait c: 1}");
    }

    #[test]
    fn so_are_the_fields_of_an_adjacently_tagged_variant() {
        #[derive(Serialize)]
        #[serde(tag = "t", content = "c")]
        enum Adjacent {
            Go { x: u8 },
        }
        let syntax = crate::Syntax::new().hide::<u8>(|| 0);
        assert_eq!(syntax.to_string(&Adjacent::Go { x: 1 }).unwrap(), "{t: Go c: {x: 1}}");
    }

    #[test]
    fn a_private_protocol_keeps_its_label_and_a_json_number_is_a_number() {
        #[derive(Serialize)]
        #[serde(rename = "$__toml_private_Datetime")]
        struct Date {
            #[serde(rename = "$__toml_private_datetime")]
            text: &'static str,
        }
        #[derive(Serialize)]
        #[serde(rename = "$serde_json::private::Number")]
        struct Number {
            #[serde(rename = "$serde_json::private::Number")]
            digits: &'static str,
        }
        for style in [Style::new(), Style::new().labelled()] {
            let text = style.to_string(&(Date { text: "1979-05-27" }, Number { digits: "1.10" }));
            assert_eq!(text.unwrap(), r#"[{"$__toml_private_datetime": "1979-05-27"} 1.10]"#);
            assert!(style.to_string(&Number { digits: "1 2" }).is_err());
        }
    }

    #[test]
    fn a_key_in_serdes_buffer_is_no_position() {
        assert!(from_value::<Internal>("{t: Dot at: {0: 1}}".parse().unwrap()).is_err());
    }
}
