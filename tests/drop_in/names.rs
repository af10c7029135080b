//! Labels, tags and numbers that could pass for something else.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use lowertest::{Deserializer, check, from_str};
use serde::Deserialize;
use serde::de::{self, EnumAccess, MapAccess, VariantAccess, Visitor};

use crate::common::cases::*;
use crate::common::model::*;

#[test]
fn each_adjacently_tagged_variant_has_its_own_needs() {
    fixtures! {
        #[serde(tag = "op", content = "with")]
        enum Step { Stop, Wait(u8), Ping(()), Maybe(Option<u8>) }
    }
    let steps = [Step::Stop, Step::Ping(()), Step::Stop, Step::Maybe(None)];
    assert_eq!(from_str::<Vec<Step>>("[(stop) (ping) stop (maybe)]").unwrap(), steps);
    for (text, faulty) in [
        ("[(stop) (wait)]", "(wait)"),
        (r#"[{"op": "Stop"}, {"op": "Wait"}]"#, r#"{"op": "Wait"}"#),
    ] {
        assert_eq!(&text[from_str::<Vec<Step>>(text).unwrap_err().span()], faulty);
        assert_eq!(
            check::<Vec<Step>>(text).iter().map(|it| &text[it.span()]).collect::<Vec<_>>(),
            [faulty]
        );
    }
    let mut stream = Deserializer::from_str("(wait) (stop)");
    assert!(stream.read::<Step>().is_err());
    assert_eq!(stream.read::<Step>().unwrap(), Step::Stop);
}

fixtures! {
    struct Open<T> {
        k: u8,
        #[serde(flatten)]
        rest: T,
    }

    struct Odd {
        inf: Option<u8>,
        #[serde(rename = "NaN")]
        nan: Option<u8>,
        #[serde(rename = "1")]
        one: Option<u8>,
        #[serde(rename = "true")]
        yes: Option<u8>,
    }

    #[serde(tag = "t")]
    enum Holder<T> { A { v: T } }
}

#[test]
fn a_flattened_label_is_a_name_however_it_looks() {
    let rest = Odd { inf: Some(2), nan: Some(3), one: Some(4), yes: Some(5) };
    assert_eq!(from_str::<Open<Odd>>("(k: 1 inf: 2 NaN: 3 1: 4 true: 5)").unwrap().rest, rest);
    assert_eq!(
        from_str::<Holder<Odd>>("{t: A v: {inf: 2 NaN: 3 1: 4 true: 5}}").unwrap(),
        Holder::A { v: rest }
    );
    fixtures! {
        struct Own {
            #[serde(rename = "1")]
            one: Option<u8>,
            #[serde(flatten)]
            rest: BTreeMap<u8, u8>,
        }
    }
    reads("{1: 7 2: 8}", Own { one: Some(7), rest: map([(2, 8)]) });
    assert_eq!(from_str::<Open<BTreeMap<u8, u8>>>("(k: 1 2: 3)").unwrap().rest, map([(2, 3)]));
}

#[test]
fn a_number_as_a_label_is_no_position() {
    fixtures! {
        #[serde(tag = "t", content = "c")]
        enum Adjacent {
            V {
                #[serde(rename = "1")]
                first: Option<u8>,
                #[serde(rename = "2")]
                second: Option<u8>,
            },
        }
    }
    reads("(v (1: 9))", Adjacent::V { first: Some(9), second: None });
    assert_eq!(
        from_str::<Holder<One<Option<String>>>>("{t: A v: {0: x}}").unwrap(),
        Holder::A { v: one(None) }
    );
    assert!(from_str::<Holder<One<String>>>("{t: A v: {0: x}}").is_err());
    reads("{t: A v: {0: x}}", Holder::A { v: map([(0u8, string("x"))]) });
}

#[test]
fn a_quoted_name_is_exact_where_there_is_an_other() {
    fixtures! {
        enum Plain { Dev, #[serde(other)] Unknown }

        #[serde(tag = "t")]
        enum Internal { Dev, #[serde(other)] Unknown }
    }
    // In this order, so that the bare spelling is remembered first.
    reads_only(
        r#"[DEV "DEV" "Dev" 'dev']"#,
        &vec![Plain::Dev, Plain::Unknown, Plain::Dev, Plain::Unknown],
    );
    reads_only(
        r#"[dev "dev" {t: "dev"}]"#,
        &vec![Internal::Dev, Internal::Unknown, Internal::Unknown],
    );
    reads(r#""DARK_RED""#, Hue::DarkRed);
}

#[test]
fn positions_follow_the_list_of_fields() {
    #[derive(Debug, PartialEq)]
    struct Size(u8, u8);
    #[derive(Deserialize)]
    #[serde(field_identifier, rename_all = "lowercase")]
    enum Field {
        H,
        #[serde(alias = "width")]
        W,
    }
    impl<'de> Visitor<'de> for Size {
        type Value = Size;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a size")
        }

        fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Size, A::Error> {
            while let Some(field) = map.next_key()? {
                *(if let Field::W = field { &mut self.0 } else { &mut self.1 }) =
                    map.next_value()?;
            }
            Ok(self)
        }
    }
    impl<'de> Deserialize<'de> for Size {
        fn deserialize<D: de::Deserializer<'de>>(from: D) -> Result<Size, D::Error> {
            from.deserialize_struct("Size", &["w", "width", "h"], Size(0, 0))
        }
    }
    reads_only("[(1 2) (1 h: 2)]", &vec![Size(1, 2), Size(1, 2)]);
}

#[test]
fn a_bare_url_is_no_key_and_comment() {
    type Strings = BTreeMap<String, String>;
    refuses::<Strings>(
        "{https://example.com\n b}",
        "`https://example.com` would be a key and a comment; quote it",
    );
    refuses::<Flat<String>>("(only://x\n b)", "quote it");
    refuses::<One<String>>("$a = (x) (..$a only://x\n b)", "quote it");
    reads("{a:// a note\n b}", map([(string("a"), string("b"))]));
}

#[test]
fn numbers_that_not_every_visitor_takes() {
    use rust_decimal::Decimal;
    let wide = "100000000000000000000";
    assert_eq!(from_str::<Decimal>(wide).unwrap(), serde_json::from_str::<Decimal>(wide).unwrap());
    assert_eq!(from_str::<Flat<f64>>(&format!("{{only: {wide}}}")).unwrap(), flat(1e20));
    assert_eq!(from_str::<Holder<i32>>("(a -0)").unwrap(), Holder::A { v: 0 });
    assert!(matches!(from_str("(a -0)"), Ok(Holder::<f64>::A { v }) if v.is_sign_negative()));
}

#[test]
fn a_flattened_variant_may_say_what_it_expects() {
    fixtures! {
        #[serde(expecting = "a thing")]
        enum Thing {
            V { a: u8, #[serde(flatten)] rest: One<u8> },
        }
    }
    reads("(v a: 1 only: 2)", Thing::V { a: 1, rest: one(2) });
}

#[test]
fn two_lists_of_variants_may_start_at_one_address() {
    static ALL: [&str; 3] = ["A", "B", "C"];
    #[derive(Debug, Deserialize)]
    #[serde(variant_identifier)]
    enum Name {
        A,
        B,
        C,
    }
    #[derive(Debug)]
    struct First<const N: usize>(PhantomData<Name>);
    impl<'de, const N: usize> Visitor<'de> for First<N> {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a name")
        }

        fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Self, A::Error> {
            access.variant::<Name>()?.1.unit_variant().map(|()| self)
        }
    }
    impl<'de, const N: usize> Deserialize<'de> for First<N> {
        fn deserialize<D: de::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            from.deserialize_enum("First", &ALL[..N], First(PhantomData))
        }
    }
    assert!(from_str::<First<3>>("c").is_ok());
    refuses::<First<2>>("c", "unknown variant `c`");
}

#[test]
fn a_line_end_that_keeps_a_str_from_borrowing_is_named() {
    let error = from_str::<Vec<&str>>("[r\"a\r\nb\"]").unwrap_err();
    assert!(error.message().contains("CRLF"), "{error}");
}

#[test]
fn a_deserializer_takes_bytes_and_readers() {
    assert_eq!(
        Deserializer::from_slice(b"1 2").into_iter().collect::<Result<Vec<u8>, _>>().unwrap(),
        [1, 2]
    );
    let mut from_reader = Deserializer::from_reader(&b"[1] x"[..]);
    assert_eq!(Vec::<u8>::deserialize(&mut from_reader).unwrap(), [1]);
    assert!(from_reader.end().is_err());
    let mut broken = Deserializer::from_slice(b"\xFF");
    assert_eq!(broken.read_optional::<u8>().unwrap_err().classify(), lowertest::Category::Syntax);
    assert!(broken.end().is_err());
}

#[test]
fn a_deserializer_can_move_to_another_thread() {
    let mut strict = Deserializer::from_str("5").strict();
    assert_eq!(std::thread::spawn(move || strict.read::<u8>()).join().unwrap().unwrap(), 5);
}
