//! The styles, and the checked writer.

use lowertest::{Serializer, Style, from_str, to_string, to_string_checked, to_string_pretty};
use serde::Serialize;

use crate::common::cases::{reads_only, round_trips_with_labels, writes, writes_in};
use crate::common::model::*;

fn shapes() -> Vec<Shape> {
    vec![Shape::Dot, Shape::Rect { w: 1, h: 2 }, Shape::Disc(1.0), Shape::Name("x".into())]
}

fn owner() -> Owner {
    let pet = |name: &str, species, age| Pet { name: name.into(), species, age };
    let pets = vec![pet("Tom", Species::Cat, Some(3)), pet("Pip", Species::GuineaPig, None)];
    Owner { name: "Ann".into(), pets }
}

fn labelled() -> Style {
    Style::new().labelled()
}

#[test]
fn the_default_style_is_one_line_by_position() {
    writes(shapes(), r#"[Dot (Rect 1 2) (Disc 1.0) (Name "x")]"#);
    writes(owner(), r#"("Ann" [("Tom" Cat 3) ("Pip" GuineaPig null)])"#);
}

#[test]
fn no_control_character_is_written_raw() {
    let controls: String = ('\0'..='\u{a0}').filter(|c| c.is_control()).collect();
    let text = to_string(&controls).unwrap();
    assert!(!text.contains(char::is_control), "{text:?}");
    reads_only(&text, &controls);
    writes(string("tab\t \\ \"é猫🦀'"), r#""tab\t \\ \"é猫🦀'""#);
}

#[test]
fn labels_start_after_a_field_that_is_left_out() {
    fixtures! {
        struct Sparse {
            a: u8,
            #[serde(default, skip_serializing_if = "Option::is_none")]
            b: Option<u8>,
            c: Point,
            d: u8,
        }
    }
    writes(Sparse { a: 1, b: Some(2), c: point(3, 4), d: 5 }, "(1 2 (3 4) 5)");
    writes(Sparse { a: 1, b: None, c: point(3, 4), d: 5 }, "(1 c: (3 4) d: 5)");
}

#[test]
fn flattened_and_tagged_content_is_labelled_and_its_neighbours_are_not() {
    fixtures! {
        #[serde(tag = "t", content = "c")]
        enum Adjacent { At(Point) }
    }
    writes((flat(point(1, 2)), point(3, 4)), "[{only: {x: 1 y: 2}} (3 4)]");
    writes((Paint::Ink { hue: Hue::DarkRed }, point(3, 4)), "[{kind: Ink hue: DarkRed} (3 4)]");
    writes((Adjacent::At(point(1, 2)), point(3, 4)), "[{t: At c: {x: 1 y: 2}} (3 4)]");
}

#[test]
fn the_labelled_style_describes_itself() {
    writes_in(labelled(), point(1, 2), "{x: 1 y: 2}");
    writes_in(labelled(), shapes(), r#"[Dot (Rect w: 1 h: 2) (Disc 1.0) (Name "x")]"#);
    writes_in(labelled(), Shape::Line(1, 2), "(Line 1 2)");
    writes_in(labelled(), Newtype(1u8), "(1)");
    writes_in(labelled(), Pair(1, 2), "[1 2]");
}

#[test]
fn the_labelled_style_takes_braces_where_parentheses_would_be_ambiguous() {
    fixtures! {
        enum Odd {
            NoFields(),
            NoLabels {},
            #[serde(rename = "3 way")]
            Quoted(u8),
        }
    }
    writes_in(labelled(), Odd::NoFields(), "{NoFields: []}");
    writes_in(labelled(), Odd::NoLabels {}, "{NoLabels: {}}");
    writes_in(labelled(), Odd::Quoted(1), r#"{"3 way": 1}"#);
}

#[test]
fn pretty_text_stays_on_one_line_exactly_while_it_fits() {
    let line = to_string(&shapes()).unwrap();
    writes_in(Style::new().pretty(line.len()), shapes(), &line);
    let broken = "[\n  Dot\n  (Rect 1 2)\n  (Disc 1.0)\n  (Name \"x\")\n]";
    writes_in(Style::new().pretty(line.len() - 1), shapes(), broken);
}

#[test]
fn pretty_text_breaks_only_the_groups_that_do_not_fit() {
    let positional = Style::new().pretty(30).to_string(&owner()).unwrap();
    expect_test::expect![[r#"
        (
          "Ann"
          [
            ("Tom" Cat 3)
            ("Pip" GuineaPig null)
          ]
        )"#]]
    .assert_eq(&positional);
    let with_labels = labelled().snake_case().pretty(44).to_string(&owner()).unwrap();
    expect_test::expect![[r#"
        {
          name: "Ann"
          pets: [
            {name: "Tom" species: cat age: 3}
            {
              name: "Pip"
              species: guinea_pig
              age: null
            }
          ]
        }"#]]
    .assert_eq(&with_labels);
    reads_only(&positional, &owner());
    reads_only(&with_labels, &owner());
}

#[test]
fn the_pretty_entry_points_fit_80_columns() {
    for (length, lines) in [(76, 1), (77, 3)] {
        let value = ["x".repeat(length)];
        let text = to_string_pretty(&value).unwrap();
        assert_eq!(text.lines().count(), lines, "{text}");
        assert_eq!(lowertest::to_vec_pretty(&value).unwrap(), text.as_bytes());
        let mut bytes = Vec::new();
        lowertest::to_writer_pretty(&mut bytes, &value).unwrap();
        assert_eq!(bytes, text.as_bytes());
        let mut serializer = Serializer::pretty(Vec::new());
        value.serialize(&mut serializer).unwrap();
        assert_eq!(serializer.into_inner(), text.as_bytes());
    }
}

#[test]
fn the_width_is_not_counted_in_bytes() {
    writes_in(Style::new().pretty(10), vec![string("éééééé")], "[\"éééééé\"]");
}

#[test]
fn snake_case_is_used_where_capitalising_gives_the_name_back() {
    fixtures! {
        enum Op { AddInt32, HTTPGet, TopK(u8), Größe }
    }
    let style = || Style::new().snake_case();
    writes_in(style(), shapes(), r#"[dot (rect 1 2) (disc 1.0) (name "x")]"#);
    writes_in(
        style(),
        vec![Op::AddInt32, Op::HTTPGet, Op::TopK(1), Op::Größe],
        "[add_int32 HTTPGet (top_k 1) größe]",
    );
    writes_in(
        style(),
        vec![Some(Kind::Null), Some(Kind::True), Some(Kind::Info)],
        "[Null True info]",
    );
}

#[test]
fn snake_case_stops_where_names_must_be_exact() {
    writes_in(
        Style::new().snake_case(),
        (flat(Hue::DarkRed), Hue::DarkRed),
        "[{only: DarkRed} dark_red]",
    );
}

#[test]
fn the_checked_writer_sees_the_siblings_and_parents_that_snake_case_does_not() {
    fixtures! {
        enum Twins {
            Up,
            #[serde(rename = "up")]
            Lower,
        }

        #[serde(untagged)]
        enum Loose { Hue(Hue), Text(String) }
    }
    let style = || Style::new().snake_case();
    assert_eq!(style().to_string_checked(&Hue::DarkRed).unwrap(), "dark_red");
    reads_only(&style().to_string_checked(&Twins::Up).unwrap(), &Twins::Up);
    let loose = Loose::Hue(Hue::DarkRed);
    reads_only(&style().to_string_checked(&loose).unwrap(), &loose);
}

#[test]
fn the_checked_writer_keeps_the_default_style_where_that_reads_back() {
    assert_eq!(to_string_checked(&owner()).unwrap(), to_string(&owner()).unwrap());
}

#[test]
fn labels_handle_what_a_positional_writer_cannot_see() {
    fixtures! {
        struct Unwritten { #[serde(default, skip_serializing)] a: u8, #[serde(default)] b: u8 }

        struct Unread { #[serde(skip_deserializing)] a: u8, b: u8 }

        #[serde(from = "Point")]
        struct Swapped { y: i32, x: i32 }

        #[serde(untagged)]
        enum Loose { At(Point), Number(u8) }
    }
    impl From<Point> for Swapped {
        fn from(Point { x, y }: Point) -> Self {
            Swapped { x, y }
        }
    }
    let value = (Unwritten { a: 0, b: 1 }, Unread { a: 0, b: 1 });
    assert_eq!(to_string_checked(&value).unwrap(), "[{b: 1} {a: 0 b: 1}]");
    round_trips_with_labels(&value);
    assert_eq!(to_string_checked(&Swapped { y: 2, x: 1 }).unwrap(), "{y: 2 x: 1}");
    round_trips_with_labels(&Loose::At(point(1, 2)));
}

#[test]
fn the_checked_writer_moves_on_to_braces() {
    fixtures! {
        enum Cached { Entry { #[serde(skip_deserializing)] hits: u8, key: u8 } }
    }
    let value = Cached::Entry { hits: 0, key: 1 };
    assert!(from_str::<Cached>(&labelled().to_string(&value).unwrap()).is_err());
    assert_eq!(to_string_checked(&value).unwrap(), "{Entry: {hits: 0 key: 1}}");
}

#[test]
fn the_checked_writer_fails_rather_than_lie() {
    fixtures! {
        struct Gap(
            u8,
            #[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>,
            #[serde(default)] u8,
        );

        struct Lossy { #[serde(skip)] cache: u8 }
    }
    assert_eq!(to_string_checked(&Gap(1, Some(2), 3)).unwrap(), "(1 2 3)");
    for written in [to_string_checked(&Gap(1, None, 3)), to_string_checked(&Lossy { cache: 1 })] {
        let error = written.unwrap_err();
        assert!(error.message().contains("read"), "{error:#}");
    }
}

#[test]
fn a_failing_serialize_keeps_its_message() {
    let cell = std::cell::RefCell::new(1);
    let _borrowed = cell.borrow_mut();
    assert_eq!(to_string(&[&cell]).unwrap_err().message(), "already mutably borrowed");
    assert_eq!(lowertest::to_value([&cell]).unwrap_err().message(), "already mutably borrowed");
}
