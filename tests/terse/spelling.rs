//! Names, strings and parentheses.

use lowertest::{Limits, Style, Value, to_string_terse};

use crate::common::model::*;
use crate::terse::writes;

#[test]
fn variants_are_in_snake_case_where_that_finds_them() {
    fixtures! {
        #[allow(clippy::upper_case_acronyms)]
        enum Step {
            HTTPGet,
            SetUp,
            Setup,
            Abc,
            ABC,
            #[serde(rename = "log-in")] LogIn(u8),
            #[serde(rename = "two words")] Two,
        }
    }
    use Step::*;
    let steps = vec![HTTPGet, SetUp, Setup, Abc, ABC, LogIn(1), Two];
    writes(steps, r#"[http_get set_up setup abc ABC (log_in 1) "two words"]"#);
    writes(vec![Some(Kind::Null), Some(Kind::True), None], "[Null True null]");
    writes(vec![Shape::Line(1, 2), Shape::Rect { w: 3, h: 4 }], "[(line 1 2) (rect 3 4)]");
}

#[test]
fn strings_are_bare_unless_they_could_pass_for_something_else() {
    for bare in ["orders", "Größe", "2024-02-29", "src/main.rs", "<=", "*", "a@b.c", "_a", "none"]
    {
        writes(string(bare), bare);
    }
    let others = [
        "", "_", "..", "?", "None", "Some", "null", "true", "False", "007", "1e3", "inf", "a b",
        "a,b", "#1", "$a", "..$a", ";", "a:b", "a//b", "/*", "it's", "limit=5", "=", "|", "(",
    ];
    for quoted in others {
        writes(string(quoted), &format!("{quoted:?}"));
    }
    writes(('x', ' ', '1'), r#"[x " " "1"]"#);
}

#[test]
fn a_newtype_has_parentheses_only_where_it_needs_them() {
    writes(vec![Newtype(Newtype(7u8))], "[7]");
    writes(Newtype(vec![Newtype(Hue::Red)]), "[red]");
    writes(Newtype(Newtype(point(1, 2))), "(((1 2)))");
    writes(Newtype(None::<u8>), "null");
    writes(Some(Newtype(None::<u8>)), "(null)");
    writes(vec![Some(Some(1u8)), Some(None), None], "[1 (null) null]");
    writes(Some(Some(Some(None::<u8>))), "(((null)))");
    writes(Some(Some(point(1, 2))), "((1 2))");
    writes((Newtype(string("Newtype")), point(1, 2)), r#"["Newtype" (1 2)]"#);
}

#[test]
fn a_struct_keeps_its_parentheses_but_for_a_name_in_a_variant() {
    fixtures! {
        enum Source { Table(Query), Count(One<u8>) }
    }
    let table = query("orders", None, Some(10));
    writes(table.clone(), "(orders)");
    writes(vec![Source::Table(table), Source::Count(one(1))], "[(table orders) (count (1))]");
}

#[test]
fn what_has_no_fields_needs_no_text_at_the_end() {
    fixtures! {
        struct Typed { a: Marker, b: u8, kind: std::marker::PhantomData<u8> }
    }
    writes(Typed { a: Marker, b: 1, kind: std::marker::PhantomData }, "(() 1)");
    writes(vec![Ok::<(), u8>(()), Err(1)], "[ok (err 1)]");
    writes((Marker, Some(())), "[() ()]");
}

#[test]
fn the_text_follows_the_type_that_reads() {
    fixtures! {
        #[serde(from = "u16")]
        struct Port(u16);

        #[serde(from = "Point")]
        struct Swapped { y: i32, x: i32 }

        #[serde(from = "Newtype<Point>", into = "Point")]
        struct Wrapped(Point);

        struct Aliased { #[serde(alias = "z", alias = "y")] a: u8, b: u8 }

        #[serde(rename_all(serialize = "UPPERCASE"))]
        struct Shouted { a: Option<u8>, b: u8 }
    }
    impl From<u16> for Port {
        fn from(port: u16) -> Self {
            Port(port)
        }
    }
    impl From<Point> for Swapped {
        fn from(Point { x, y }: Point) -> Self {
            Swapped { x, y }
        }
    }
    impl From<Newtype<Point>> for Wrapped {
        fn from(Newtype(point): Newtype<Point>) -> Self {
            Wrapped(point)
        }
    }
    impl From<Wrapped> for Point {
        fn from(wrapped: Wrapped) -> Self {
            wrapped.0
        }
    }
    writes((Port(80), Swapped { x: 1, y: 2 }, Wrapped(point(3, 4))), "[80 (1 2) ((3 4))]");
    writes((Aliased { a: 1, b: 2 }, Shouted { a: None, b: 3 }), "[(1 2) (b: 3)]");
}

#[test]
fn a_value_is_written_as_it_would_be_typed() {
    let text =
        r#"{a: [null 1.5 b "2" b"\xff"] [1]: (Disc 1) c: (Line 1 2) d: (Rect w: {Disc: 1})}"#;
    writes(text.parse::<Value>().unwrap(), text);
    writes(serde_json::json!({"a": [1, "x", null]}), "{a: [1 x null]}");
}

#[test]
fn a_labelled_style_labels_all_that_it_writes() {
    let value = (query("t", None, Some(1)), Paint::Ink { hue: Hue::Red });
    let text = Style::new().labelled().to_string_terse(&value).unwrap();
    assert_eq!(text, "[(table: t limit: 1) {kind: Ink hue: Red}]");
}

#[test]
fn the_limits_hold() {
    let shallow = Style::new().with_limits(Limits::new().depth(2));
    assert_eq!(shallow.to_string_terse(&vec![vec![Newtype(1)]]).unwrap(), "[[1]]");
    let error = shallow.to_string_terse(&vec![vec![vec![1]]]).unwrap_err();
    assert!(error.is_syntax() && error.message().contains("depth limit"), "{error}");
    crate::common::cases::on_small_stack(|| {
        let nest = |levels| (0..levels).fold(Value::Null, |inner, _| Value::Array(vec![inner]));
        assert_eq!(to_string_terse(&nest(256)).unwrap().len(), 516);
        assert!(to_string_terse(&nest(3000)).unwrap_err().message().contains("limit"));
    });
}

#[test]
fn a_failing_serialize_has_its_path() {
    #[derive(serde::Serialize, serde::Deserialize)]
    enum Hidden {
        #[serde(skip_serializing)]
        Secret,
    }
    let error = to_string_terse(&one(map([(string("k"), vec![Hidden::Secret])]))).unwrap_err();
    assert_eq!(error.path(), "only.k[0]");
}
