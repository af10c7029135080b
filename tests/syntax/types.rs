//! Which types take a hook, and where it finds them.

use std::collections::{BTreeMap, HashMap};
use std::net::Ipv4Addr;
use std::num::NonZeroU8;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use lowertest::{Syntax, Value};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::common::cases::Fixture;
use crate::common::model::*;
use crate::syntax::hooks::Scalar::Column;
use crate::syntax::hooks::*;

fixtures! {
    struct Two<T>(T, T);

    enum Holder<T> {
        Newtype(T),
        Tuple(T, T),
        Struct { first: T, second: Option<T> },
    }

    #[serde(transparent)]
    struct Clear<T>(T);

    #[serde(from = "(u8, u8)", into = "(u8, u8)")]
    struct Converted {
        high: u8,
        low: u8,
    }

    #[serde(untagged)]
    enum Untagged {
        Number(u8),
        Words(Vec<String>),
    }

    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Unit,
        Tuple(u8, u8),
    }
}

impl From<(u8, u8)> for Converted {
    fn from((high, low): (u8, u8)) -> Self {
        Converted { high, low }
    }
}

impl From<Converted> for (u8, u8) {
    fn from(converted: Converted) -> Self {
        (converted.high, converted.low)
    }
}

#[track_caller]
fn is_hooked_everywhere<T: Fixture + Clone + 'static>(value: T) {
    let (syntax, v) = (|| at_sign(value.clone()), || value.clone());
    writes(syntax(), v(), "@");
    writes(
        syntax(),
        (
            (Box::new(v()), Some(Box::new(v())), Some(Some(v())), None::<T>),
            (vec![v()], map([(1, v())]), Newtype(v()), one(v())),
            [
                Holder::Newtype(v()),
                Holder::Tuple(v(), v()),
                Holder::Struct { first: v(), second: Some(v()) },
            ],
        ),
        "[[@ @ (@) null] [[@] {1: @} (@) (@)] [(Newtype @) (Tuple @ @) (Struct @ @)]]",
    );
}

#[test]
fn structs_and_enums() {
    is_hooked_everywhere(point(1, 2));
    is_hooked_everywhere(Pair(1, 2));
    is_hooked_everywhere(Shape::Rect { w: 1, h: 2 });
    is_hooked_everywhere(Marker);
}

#[test]
fn primitives_and_collections() {
    is_hooked_everywhere(u128::MAX);
    is_hooked_everywhere(string("text"));
    is_hooked_everywhere(vec![point(1, 2)]);
}

#[test]
fn types_that_serde_never_names() {
    is_hooked_everywhere(Clear(7u8));
    is_hooked_everywhere(Converted { high: 1, low: 2 });
    is_hooked_everywhere(Untagged::Words(vec![string("a")]));
    is_hooked_everywhere(Paint::Ink { hue: Hue::DarkRed });
    is_hooked_everywhere(Adjacent::Tuple(1, 2));
    is_hooked_everywhere(flat(5u8));
}

#[test]
fn every_other_kind_of_value_passes_through_a_hook_unchanged() {
    #[track_caller]
    fn passes<T: Fixture + Clone + 'static>(value: T) {
        writes(at_sign(value.clone()), vec![value], "[@]");
    }
    passes(true);
    passes('é');
    passes(0.1f32);
    passes(-0.0f64);
    passes(i128::MIN);
    passes(());
    passes((1u8, string("x")));
    passes([1u8, 2]);
    passes(Some(None::<u8>));
    passes(Some(()));
    passes(Newtype(Some(Kind::Null)));
    passes(ByteBuf::from([0, 255]));
    passes(HashMap::from([((1u8, 2u8), true)]));
    passes(indexmap::IndexMap::from([(2u8, 0u8), (1, 0)]).into_iter().collect::<Vec<_>>());
    passes(indexmap::IndexMap::from([(2u8, 0u8), (1, 0)]));
    passes(Duration::from_millis(1500));
    passes(Ipv4Addr::LOCALHOST);
    passes(NonZeroU8::MAX);
    passes("(Rect w: 1)".parse::<Value>().unwrap());
}

#[test]
fn a_hook_is_for_one_exact_type() {
    writes(at_sign(7usize), (7usize, 7u64, 7u32), "[@ 7 7]");
    writes(at_sign(Two(1u8, 1)), (Two(1u8, 1), Two(1u16, 1)), "[@ (1 1)]");
    writes(at_sign(vec![1u8]), (vec![1u8], vec![1u16]), "[@ [1]]");
    refuses::<u64>(&mut at_sign(7usize), "@", "@", "expected u64");
    refuses::<Two<u16>>(&mut at_sign(Two(1u8, 1)), "(@ 1)", "@", "expected u16");
}

#[test]
fn a_type_of_the_same_name_in_another_module_has_no_hook() {
    fixtures! { struct Pair(u8, u8); }
    writes(at_sign(Pair(1, 2)), (Pair(1, 2), crate::common::model::Pair(1, 2)), "[@ (1 2)]");
}

#[test]
fn shared_pointers_are_seen_through() {
    writes(scalars(), (Rc::new(Column(0)), Some(Arc::new(Column(1)))), "[#0 #1]");
}

#[test]
fn map_keys() {
    writes(scalars(), map([(Column(0), 1), (not(Column(1)), 2)]), "{#0: 1 (Not #1): 2}");
    writes(scalars(), map([(Scalar::Literal(1, Width::Int32), 1)]), "{(1 Int32): 1}");
    writes(at_sign(string("x")), map([(string("x"), 1), (string("y"), 2)]), r#"{@: 1 "y": 2}"#);
}

#[test]
fn a_hook_for_strings_leaves_labels_and_names_alone() {
    let mut upper = always(|input| Ok(input.atom()?.to_uppercase()));
    reads(&mut upper, "(table: t filter: f)", query("T", Some("F"), Some(10)));
    reads(&mut upper, "{Name: x}", Shape::Name(string("X")));
}

#[test]
fn parentheses_belong_to_the_outermost_type() {
    let literal = Scalar::Literal(1, Width::Int32);
    reads(&mut scalars(), "#0", Newtype(Column(0)));
    reads(&mut scalars(), "(#0)", one(Column(0)));
    writes(scalars(), Newtype(literal.clone()), "((1 Int32))");
    writes(scalars(), one(literal), "((1 Int32))");
}

#[test]
fn an_option_takes_null_before_the_hook_of_its_content() {
    let mut syntax = always(|input| input.atom().map(|atom| Newtype(atom.len())));
    reads(&mut syntax, "[null (null) x]", vec![None, Some(Newtype(4usize)), Some(Newtype(1))]);
}

#[test]
fn a_hook_for_an_option_comes_before_that_of_its_content() {
    let syntax = at_sign(None::<Scalar>).on_read(read_scalar).on_write(write_scalar);
    writes(syntax, vec![None, Some(Column(1))], "[@ #1]");
}

#[test]
fn a_later_hook_replaces_an_earlier_one() {
    let syntax = at_sign(Column(0)).on_read(read_scalar).on_write(write_scalar);
    writes(syntax, Column(0), "#0");
}

#[test]
fn the_types_round_a_hooked_one_may_borrow() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Named<'a>(&'a str, Scalar);
    assert_eq!(scalars().from_str::<Named>("(a #1)").unwrap(), Named("a", Column(1)));
}

#[test]
fn only_a_read_hook_runs_for_the_inside_of_a_transparent_or_converted_type() {
    reads(&mut scalars(), "#1", Clear(Column(1)));
    writes(scalars(), Clear(Column(1)), "(Column 1)");
    writes(scalars(), Clear(vec![Column(1)]), "[#1]");
    let converted = Converted { high: 1, low: 2 };
    reads(&mut at_sign((1u8, 2u8)), "@", converted.clone());
    writes(at_sign((1u8, 2u8)), converted, "[1 2]");
}

#[test]
fn the_checked_writer_catches_a_hook_that_runs_one_way_only() {
    let mut from_one = always(|input| Ok(input.read_default::<usize>()? - 1))
        .on_write::<usize>(|index, out| out.value_default(&(index + 1)).map(|()| true));
    assert_eq!(from_one.to_string_checked(&vec![4usize]).unwrap(), "[5]");
    let error = from_one.to_string_checked(&Clear(4usize)).unwrap_err();
    assert!(error.message().contains("a different value"), "{error}");
}

#[test]
fn a_skipped_field_does_not_survive_a_hook() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Cached(u8, #[serde(skip)] u8);
    reads(&mut always(|input| Ok(Cached(input.read()?, 9))), "1", Cached(1, 0));
}

#[test]
fn hooks_run_under_a_wrapper_and_under_deserialize_with() {
    let mut syntax = scalars();
    let mut text = syntax.deserializer("{a: [#0 (not #1)]}");
    let read: BTreeMap<String, Vec<Scalar>> = serde_path_to_error::deserialize(&mut text).unwrap();
    assert_eq!(read["a"], [Column(0), not(Column(1))]);

    fixtures! { struct With(#[serde(deserialize_with = "Scalar::deserialize")] Scalar, u8); }
    reads(&mut scalars(), "(#1 2)", With(Column(1), 2));
}

#[test]
fn without_hooks_it_is_the_default_syntax() {
    writes(Syntax::new(), not(Column(1)), "(Not (Column 1))");
    refuses::<Scalar>(&mut Syntax::new(), "(column #1)", "#1", "expected usize");
}

#[test]
fn a_hook_may_make_a_type_that_writes_bytes_and_asks_for_a_list() {
    #[derive(Debug, PartialEq)]
    struct Digest(Vec<u8>);

    impl Serialize for Digest {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(&self.0)
        }
    }

    impl<'de> Deserialize<'de> for Digest {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(Digest(Vec::new()))
        }
    }

    impl serde::de::Visitor<'_> for Digest {
        type Value = Self;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("bytes")
        }

        fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
            Ok(Digest(bytes.to_vec()))
        }
    }

    let mut syntax = always(|input| Ok(Digest(input.atom()?.into())));
    assert_eq!(syntax.from_str::<Digest>("#a").unwrap(), Digest(b"#a".to_vec()));
}
