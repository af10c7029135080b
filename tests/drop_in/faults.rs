//! Kinds of fault that users have met in other serde formats.
//!
//! Adjacent tags are in `tagged`, `serde_json::Value`'s numbers in tests/json_numbers.rs, and deep
//! or endless nesting in tests/language/limits.rs.

use std::collections::BTreeMap;
use std::fmt;

use lowertest::{Style, Value, from_str, to_string, to_string_checked};
use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};
use serde_bytes::ByteBuf;

use crate::common::cases::*;
use crate::common::model::*;

fixtures! {
    #[serde(tag = "type")]
    enum Tagged<T> {
        Holds { item: T },
    }

    #[serde(untagged)]
    enum Untagged<T> {
        Item(T),
        Fallback(Vec<u8>),
    }
}

#[test]
fn a_field_that_is_left_out_never_shifts_the_later_ones() {
    fixtures! {
        enum Sparse {
            Fields {
                #[serde(skip_serializing_if = "Option::is_none")]
                a: Option<u8>,
                #[serde(skip_serializing_if = "Option::is_none")]
                b: Option<u8>,
                #[serde(skip_serializing_if = "Option::is_none")]
                c: Option<u8>,
            },
        }
    }
    for set in 0..8 {
        let [a, b, c] = [1, 2, 4].map(|bit| (set & bit != 0).then_some(bit));
        drops_in(Sparse::Fields { a, b, c });
        drops_in(flat(Sparse::Fields { a, b, c }));
    }
}

#[test]
fn skip_serializing_moves_the_checked_writer_to_labels() {
    fixtures! {
        struct Login { #[serde(default, skip_serializing)] secret: String, user: String }
    }
    let login = Login { secret: String::new(), user: "ann".into() };
    assert_eq!(to_string_checked(&login).unwrap(), r#"{user: "ann"}"#);
    round_trips_with_labels(&login);
    reads_from_json(&login);
}

#[test]
fn aliases_and_skipped_variants_move_no_position_and_no_name() {
    fixtures! {
        struct Aliased { #[serde(alias = "z", alias = "first")] m: u8, #[serde(alias = "a")] n: u8 }

        enum Verb {
            #[serde(skip)]
            Hidden,
            #[serde(alias = "Zap", alias = "Abort")]
            Stop,
            Go { #[serde(alias = "a", alias = "b")] speed: u8 },
            Wait,
        }
    }
    all_read(&["(1 2)", "(1 a: 2)", "(n: 2 first: 1)", "{z: 1 a: 2}"], Aliased { m: 1, n: 2 });
    refuses::<Aliased>("(1 2 3)", "too many");
    refuses::<Aliased>("(1 2 z: 3)", "duplicate field");
    refuses::<Aliased>("(1)", "missing field `n`");
    // Serde does not say which of a field's names is the main one, but it is never another's.
    assert!(["n", "a"].contains(&refuses::<Aliased>("(1 x)", "u8").path().as_str()));

    reads(
        "[stop zap (go 1) wait]",
        vec![Verb::Stop, Verb::Stop, Verb::Go { speed: 1 }, Verb::Wait],
    );
    drops_in(vec![Verb::Stop, Verb::Go { speed: 1 }, Verb::Wait]);
    refuses::<Verb>("(go 1 2)", "too many");
    refuses::<Verb>("hidden", "unknown variant");
    assert!(to_string(&Verb::Hidden).is_err());
}

#[test]
fn a_visitor_with_only_visit_map_reads_by_position() {
    #[derive(Debug, PartialEq)]
    struct Size(u8, u8);
    struct SizeVisitor;

    impl<'de> Visitor<'de> for SizeVisitor {
        type Value = Size;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a size")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Size, A::Error> {
            let mut size = Size(0, 0);
            while let Some(key) = fields.next_key::<String>()? {
                match key.as_str() {
                    "w" => size.0 = fields.next_value()?,
                    "h" => size.1 = fields.next_value()?,
                    _ => return Err(A::Error::unknown_field(&key, &["w", "h"])),
                }
            }
            Ok(size)
        }
    }
    impl<'de> Deserialize<'de> for Size {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Size, D::Error> {
            deserializer.deserialize_struct("Size", &["w", "h"], SizeVisitor)
        }
    }
    for text in ["(1 2)", "(1 h: 2)", "{h: 2 w: 1}"] {
        reads_only(text, &Size(1, 2));
    }
    refuses::<Size>("(1 2 3)", "too many");
}

#[test]
fn empty_things_round_trip() {
    fixtures! {
        enum Empty { A, B(), C {}, D(()), Map(BTreeMap<String, u8>), List(Vec<u8>) }
    }
    let all =
        [Empty::A, Empty::B(), Empty::C {}, Empty::D(()), Empty::Map(map([])), Empty::List(vec![])];
    for empty in all {
        drops_in(empty.clone());
        round_trips(&flat(empty));
    }
    drops_in(flat((BTreeMap::<String, u8>::new(), Vec::<u8>::new())));
}

#[test]
fn a_newtype_round_a_list_keeps_its_length_under_flatten() {
    for length in 0..3 {
        drops_in(flat(Newtype(vec![Hue::Red; length])));
        drops_in(flat(Ok::<_, ()>(vec![Hue::Red; length])));
    }
}

#[test]
fn an_ordinary_enum_keeps_its_variant_inside_an_untagged_or_a_tagged_one() {
    for shape in [Shape::Dot, Shape::Disc(1.0), Shape::Line(1, 2), Shape::Name("Dot".into())] {
        drops_in(Untagged::Item(shape.clone()));
        drops_in(Tagged::Holds { item: shape });
    }
    let rect = Shape::Rect { w: 1, h: 2 };
    round_trips_with_labels(&Untagged::Item(rect.clone()));
    drops_in(Tagged::Holds { item: rect });
}

#[test]
fn keys_of_any_type_round_trip_also_inside_a_tagged_enum() {
    let maps = (
        map([(-1i8, 0u8), (1, 1)]),
        map([(false, 0u8), (true, 1)]),
        map([((1u8, string("a")), 0u8)]),
        map([(Ok(Hue::Red), 0u8), (Err(1u8), 1)]),
        map([(Hue::DarkRed, 0u8)]),
        map([(string("1"), 0u8), (string("true"), 1)]),
    );
    round_trips(&maps);
    round_trips(&Tagged::Holds { item: maps });
}

#[test]
fn a_128_bit_integer_under_flatten_is_an_error_and_never_rounded() {
    let text = to_string(&flat(u128::MAX)).unwrap();
    refuses::<Flat<u128>>(&text, "128");
    refuses::<Flat<f64>>(&text, "128");
    assert!(to_string_checked(&flat(u128::MAX)).is_err());
}

#[test]
fn bytes_inside_an_untagged_enum_go_twice_round_unchanged() {
    for bytes in [&b""[..], b"aGk=", b"\xff\0\"\\"] {
        let value = Untagged::Item(ByteBuf::from(bytes));
        let text = to_string(&value).unwrap();
        let again: Untagged<ByteBuf> = from_str(&text).unwrap();
        assert_eq!(to_string(&again).unwrap(), text);
        assert_eq!(again, value);
        drops_in(again);
    }
}

#[test]
fn the_values_that_look_like_nothing_stay_distinct() {
    writes(vec![None, Some(None), Some(Some(()))], "[null (null) (())]");
    let kinds = [Kind::Null, Kind::True, Kind::Nullable, Kind::Info, Kind::NaN].map(Some);
    writes((kinds, None::<Kind>), r#"[[Null True Nullable Info "NaN"] null]"#);
    reads("[Null true nullable info nan]", kinds);
    drops_in(flat(kinds));
}

#[test]
fn names_that_are_no_words_are_quoted() {
    fixtures! {
        enum Odd {
            #[serde(rename = "<=")]
            AtMost(u8),
            #[serde(rename = "3 way")]
            ThreeWay(u8, u8),
            #[serde(rename = "null")]
            Null,
            #[serde(rename = "")]
            Blank {
                #[serde(rename = "<=")]
                a: u8,
                #[serde(rename = "3 way")]
                b: u8,
                #[serde(rename = "null")]
                c: u8,
                #[serde(rename = "")]
                d: u8,
                #[serde(rename = "a.b")]
                e: u8,
            },
        }
    }
    let blank = Odd::Blank { a: 1, b: 2, c: 3, d: 4, e: 5 };
    let all = [Odd::AtMost(1), Odd::ThreeWay(1, 2), Odd::Null, blank.clone()].map(Some);
    writes(all.clone(), r#"[("<=" 1) ("3 way" 1 2) "null" ("" 1 2 3 4 5)]"#);
    drops_in(all.clone());
    drops_in(flat(all));
    writes_in(
        Style::new().labelled(),
        blank,
        r#"{"": {"<=": 1 "3 way": 2 "null": 3 "": 4 "a.b": 5}}"#,
    );
    reads("(<= 1)", Odd::AtMost(1));
}

#[test]
fn strings_that_look_like_something_else_stay_text() {
    for text in ["0042", "1e3", "null", "true", "a,b", "", "$a", "\0\u{7}\u{1b}\r\n\u{7f}\u{9b}"] {
        let value = flat(map([(string(text), string(text))]));
        let written = to_string(&value).unwrap();
        assert!(!written.contains(char::is_control), "{written:?}");
        drops_in(value);
        round_trips(&Value::String(text.into()));
    }
}

#[test]
fn a_str_that_cannot_be_borrowed_suggests_the_types_that_can_hold_it() {
    for text in [r#"["a\nb"]"#, "['a\r\nb']"] {
        let error = from_str::<Vec<&str>>(text).unwrap_err();
        assert!(error.message().contains("`String` or `Cow<str>`"), "{error:#}");
        assert_eq!(error.column(), 2);
    }
}

#[test]
fn numbers_at_the_edges() {
    let halfway = "1.00000005960464477540";
    assert_ne!(halfway.parse::<f64>().unwrap() as f32, halfway.parse::<f32>().unwrap());
    reads(halfway, halfway.parse::<f32>().unwrap());
    reads("[-0 -0]", (0i32, -0.0f64));
    refuses::<f64>("7e999", "out of range");
    refuses::<u8>("256", "out of range");
}

#[test]
fn an_untidy_file_reads_as_the_clean_one() {
    all_read(&["\u{feff}(1 2)", "(1 2) // the end", "(1\u{a0}2)"], point(1, 2));
}

#[test]
fn an_error_has_the_right_place_and_a_clean_excerpt_on_any_line() {
    // The text, the line and column of `oops`, and the terminal cells that stand before it.
    let cases = [
        ("[[a 1]\r[b oops]]", 2, 4, 3),
        ("[[a 1]\r\n\r\n[b oops]\r\n]", 3, 4, 3),
        ("[\t[b\toops]]", 1, 6, 5),
        ("[[é oops]]", 1, 5, 4),
        ("[[猫猫 oops]]", 1, 6, 7),
        ("\u{feff}[[a oops]]", 1, 5, 4),
        ("[['\u{1b}' oops]]", 1, 7, 6),
    ];
    for (text, line, column, cells) in cases {
        let error = refuses::<Vec<(String, u8)>>(text, "`oops`");
        assert_eq!((error.line(), error.column()), (line, column), "{text:?}");
        let shown = format!("{error:#}");
        assert!(shown.contains(&format!("\n  | {}^^^^\n", " ".repeat(cells))), "{shown}");
        assert!(!shown.replace('\n', "").contains(char::is_control), "{shown:?}");
    }
}

#[test]
fn an_error_in_a_megabyte_of_text_is_short() {
    let half = "1 ".repeat(250_000);
    let error = from_str::<Vec<u8>>(&format!("[{half}oops {half}]")).unwrap_err();
    assert_eq!((error.line(), error.column()), (1, 500_002));

    let long = "é".repeat(500_000);
    let errors = [
        error,
        from_str::<u8>(&long).unwrap_err(),
        from_str::<Hue>(&long).unwrap_err(),
        from_str::<Point>(&format!("({long}: 1)")).unwrap_err(),
        from_str::<Point>(&format!("${long}")).unwrap_err(),
        from_str::<Flat<u8>>(&format!("{{only: {long}}}")).unwrap_err(),
        from_str::<BTreeMap<String, u8>>(&format!("{{{long}: x}}")).unwrap_err(),
    ];
    for error in errors {
        assert!(format!("{error:#}").chars().count() < 600, "{:.900}", format!("{error:#}"));
    }
}

#[test]
fn an_error_inside_a_tagged_or_untagged_enum_is_placed_at_the_item() {
    let text = "[\n  {type: Holds item: Dot}\n  {type: Holds item: 5}\n]";
    let error = refuses::<Vec<Tagged<Shape>>>(text, "");
    assert_eq!((error.line(), error.column(), error.path().as_str()), (3, 22, "[1].item"));
    let error = refuses::<Vec<Untagged<Shape>>>("[\n  Dot\n  (Disc x)\n]", "untagged");
    assert_eq!((error.line(), error.column(), error.path().as_str()), (3, 9, "[1].Disc"));
    assert_eq!(from_str::<Untagged<Shape>>("\n\n  5").unwrap_err().line(), 3);
}

/// Sized so that quadratic work would not end.
#[test]
fn long_inputs_are_read() {
    on_small_stack(|| {
        let escapes = format!("\"{}\"", r"\n\u00e9".repeat(100_000));
        assert!(from_str::<String>(&escapes).unwrap() == "\né".repeat(100_000));
        let floats = format!("(V {})", "1.5 ".repeat(200_000));
        let read: serde_json::Value = from_str(&floats).unwrap();
        assert!(read == serde_json::json!({"V": vec![1.5; 200_000]}));
    });
}
