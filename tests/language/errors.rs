//! What an `Error` tells a program. Its wording is pinned in `messages`.

use std::collections::BTreeMap;
use std::io;

use lowertest::{Error, from_str};

use crate::common::cases::refuses;
use crate::common::model::*;

#[test]
fn an_error_is_one_pointer_that_can_cross_threads() {
    assert_eq!(size_of::<Error>(), size_of::<usize>());
    assert_eq!(size_of::<lowertest::Result<()>>(), size_of::<usize>());
    let error = from_str::<u8>("x").unwrap_err();
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.clone().into();
    assert_eq!(boxed.to_string(), error.to_string());
}

#[test]
fn an_error_has_a_line_a_column_a_span_a_message_and_a_path() {
    let text = "(Zoë [(Tom cat)\n  (Zoë dgo)])";
    let error = refuses::<Owner>(text, "did you mean `Dog`?");
    assert_eq!((error.line(), error.column()), (2, 8));
    assert_eq!(&text[error.span()], "dgo");
    assert_eq!(error.message(), "unknown variant `dgo`");
    assert_eq!(error.path(), "pets[1].species");
    assert_eq!(error.to_string(), "unknown variant `dgo` at line 2 column 8");
    assert_eq!(format!("{error:?}"), format!("{error:#}"));
}

#[test]
fn the_path_is_the_same_however_the_value_is_spelled() {
    let texts = [
        "(a [(b cat 300)])",
        "(a pets: [(b age: 300 species: cat)])",
        r#"{"name": "a", "pets": [{"name": "b", "species": "Cat", "age": 300}]}"#,
        "$pet = (b cat) (a [(..$pet age: 300)])",
    ];
    for text in texts {
        assert_eq!(refuses::<Owner>(text, "out of range").path(), "pets[0].age", "{text}");
    }
}

#[test]
fn the_path_goes_through_maps_tuples_and_variants() {
    assert_eq!(refuses::<u8>("x", "").path(), "");
    assert_eq!(refuses::<BTreeMap<String, Point>>("{home: (1 x)}", "").path(), "home.y");
    assert_eq!(refuses::<BTreeMap<String, Point>>("{'a b': (1 x)}", "").path(), "['a b'].y");
    assert_eq!(refuses::<(u8, Pair)>("[1 (2 x)]", "").path(), "[1][1]");
    assert_eq!(refuses::<Vec<Shape>>("[dot (rect 1 x)]", "").path(), "[1].Rect.h");
}

#[test]
fn each_error_is_of_one_class() {
    let classes = |text| {
        let error = refuses::<Vec<Point>>(text, "");
        [error.is_eof(), error.is_syntax(), error.is_data(), error.is_io()]
    };
    for text in ["", "[", "[(1", "[(1 2)", "[{x:", "[{x", "[(1 \"a", "[/* a"] {
        assert_eq!(classes(text), [true, false, false, false], "{text}");
    }
    for text in ["[(1 2]", "[(1 2))", "]", "[(1 it's)]", "[{x 1}]", "[] ]", "[:]"] {
        assert_eq!(classes(text), [false, true, false, false], "{text}");
    }
    for text in ["5", "[(1)]", "[(1 x)]", "[(1 2 3)]", "[(1 z: 2)]"] {
        assert_eq!(classes(text), [false, false, true, false], "{text}");
    }
}

#[test]
fn an_error_converts_to_an_io_error_as_in_serde_json() {
    let kind = |text| io::Error::from(from_str::<Vec<u8>>(text).unwrap_err()).kind();
    assert_eq!(kind("[1"), io::ErrorKind::UnexpectedEof);
    assert_eq!(kind("[x]"), io::ErrorKind::InvalidData);
}

#[test]
fn the_short_form_is_one_line_whatever_the_text_holds() {
    let shown = refuses::<Hue>("'two\nlines \u{1b}[31m'", "unknown variant").to_string();
    assert!(!shown.contains(char::is_control), "{shown:?}");
}

#[test]
fn a_types_own_refusal_is_placed_at_its_value() {
    fixtures! {
        #[serde(try_from = "Pair")]
        struct Ordered(u8, u8);
    }
    impl TryFrom<Pair> for Ordered {
        type Error = &'static str;

        fn try_from(Pair(low, high): Pair) -> Result<Self, Self::Error> {
            (low <= high).then_some(Ordered(low, high)).ok_or("out of order")
        }
    }
    let text = "[(1 2) (4 3) (5 6)]";
    let error = refuses::<Vec<Ordered>>(text, "out of order");
    assert_eq!((&text[error.span()], error.path().as_str()), ("(4 3)", "[1]"));
    let error = from_str::<Ordered>("\n (4 3)").unwrap_err();
    assert_eq!((error.line(), error.column()), (2, 2));
}
