//! What the names of serde's own types give away about a type that is traced.

use serde::de::Expected;

use crate::type_name;

/// A visitor of serde's own, which gives away the attribute that it serves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SerdeVisitor {
    /// Keeps any value for later, for `untagged` and `flatten`.
    Buffer,
    InternalTag,
    AdjacentTag,
    UnitVariant,
    /// One that the derive has written.
    Derived,
}

impl SerdeVisitor {
    pub fn named(visitor: &str) -> Option<Self> {
        if !is_serdes_own(visitor) {
            return None;
        }
        match type_name::short(visitor).split('<').next()? {
            "ContentVisitor" => Some(SerdeVisitor::Buffer),
            "TaggedContentVisitor" => Some(SerdeVisitor::InternalTag),
            "AdjacentlyTaggedEnumVariantVisitor" => Some(SerdeVisitor::AdjacentTag),
            "UntaggedUnitVisitor" => Some(SerdeVisitor::UnitVariant),
            "__Visitor" => Some(SerdeVisitor::Derived),
            _ => None,
        }
    }
}

/// Whether the type of this full name is one that serde and its derives use among themselves.
pub(crate) fn is_serdes_own(name: &str) -> bool {
    let is_in_serde = name.starts_with("serde::") || name.starts_with("serde_core::");
    // Such as `__Field`. A user's module may start so too, as those of doctests do.
    let is_derived = |rest: &str| rest.starts_with(char::is_uppercase);
    is_in_serde || name.split("::__").skip(1).any(is_derived)
}

/// Whether the derive has made up the type of this short name, as it does for `deserialize_with`.
pub(crate) fn is_made_up(short_name: &str) -> bool {
    short_name.starts_with("__")
}

/// The Rust name of the variant that a derived visitor reads. `#[serde(expecting)]` hides it, so
/// nothing but a name that is shown may depend on it.
pub(crate) fn variant_identifier(visitor: &dyn Expected) -> Option<String> {
    let text = visitor.to_string();
    let path = text.strip_prefix("struct variant ").or(text.strip_prefix("tuple variant "))?;
    Some(path.rsplit_once("::")?.1.to_owned())
}

#[cfg(test)]
mod tests {
    #![allow(dead_code)]

    use serde::Deserialize;

    use crate::schema;

    /// Tracing is the one way to meet these visitors.
    fn sheet<'de, T: Deserialize<'de>>() -> String {
        schema::of::<T>().unwrap().to_string()
    }

    #[test]
    fn the_buffer_is_recognised() {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Loose {
            A(u8),
        }
        assert!(sheet::<Loose>().contains("// untagged"));
    }

    #[test]
    fn an_internal_tag_is_recognised() {
        #[derive(Deserialize)]
        #[serde(tag = "t")]
        enum Inner {
            A,
        }
        assert!(sheet::<Inner>().starts_with("Inner =  // or {t: variant ..}\n  | a\n"));
    }

    #[test]
    fn an_adjacent_tag_and_its_unit_and_struct_variants_are_recognised() {
        #[derive(Deserialize)]
        #[serde(tag = "t", content = "c")]
        enum Beside {
            A,
            B { n: u8 },
        }
        assert!(sheet::<Beside>().ends_with("{t: variant c: ..}\n  | a\n  | (b n: u8)\n"));
    }

    #[test]
    fn a_variants_identifier_is_found() {
        #[derive(Deserialize)]
        enum Named {
            #[serde(alias = "LongerAlias")]
            Tuple(u8, u8),
            #[serde(alias = "LongestAlias")]
            Struct { n: u8 },
        }
        assert!(
            sheet::<Named>().contains("(tuple u8 u8)") && sheet::<Named>().contains("(struct ")
        );
    }

    #[test]
    fn the_types_that_the_derive_makes_up_are_passed_over() {
        fn refuse<'de, D: serde::Deserializer<'de>>(input: D) -> Result<u8, D::Error> {
            u8::deserialize(input).and(Err(serde::de::Error::custom("no")))
        }
        #[derive(Deserialize)]
        struct Picky(#[serde(deserialize_with = "refuse")] u8, u8);
        assert!(schema::of::<Picky>().unwrap_err().message().starts_with("`Picky` refuses"));
    }

    #[test]
    fn the_writer_of_an_adjacent_tag_is_serdes_own() {
        #[derive(serde::Serialize)]
        #[serde(tag = "t", content = "c")]
        enum Beside {
            A(u8),
        }
        let schema = schema::Tracer::new().sample(&Beside::A(1)).unwrap().of_samples::<Beside>();
        assert!(schema.unwrap().to_string().contains("// tagged"));
    }
}
