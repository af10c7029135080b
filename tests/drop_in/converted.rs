//! Newtypes that are written as such, but read as their content and then checked.

use std::collections::BTreeMap;

use lowertest::{Style, check, from_str, from_str_strict, to_string, to_string_checked};
use serde::{Deserialize, Serialize};

use crate::common::cases::{Fixture, prose};
use crate::common::model::*;

macro_rules! checked {
    ($($name:ident($content:ty = $text:literal) unless $bad:expr;)*) => {$(
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(try_from = $text)]
        struct $name($content);

        impl TryFrom<$content> for $name {
            type Error = &'static str;

            fn try_from(content: $content) -> Result<Self, Self::Error> {
                if content == $bad { Err("that is not allowed") } else { Ok($name(content)) }
            }
        }
    )*};
}

checked! {
    Port(u16 = "u16") unless 0;
    Email(String = "String") unless "";
    Ports(Vec<Port> = "Vec<Port>") unless [];
    Corner(Point = "Point") unless point(0, 0);
    Solid(Shape = "Shape") unless Shape::Line(0, 0);
    Limit(Option<u8> = "Option<u8>") unless Some(0);
    HighPort(Port = "Port") unless Port(1);
}

#[track_caller]
fn comes_back<T: Fixture>(value: T) {
    let written =
        [to_string(&value), Style::new().labelled().to_string(&value), to_string_checked(&value)];
    for text in written.map(Result::unwrap).into_iter().chain([format!("{value:?}")]) {
        assert_eq!(from_str::<T>(&text).unwrap(), value, "{text}");
        assert_eq!(from_str_strict::<T>(&text).unwrap(), value, "{text}");
    }
}

#[test]
fn each_kind_of_content_reads_back() {
    comes_back(Port(80));
    comes_back(Email("a@b".into()));
    comes_back(Ports(vec![Port(1), Port(2)]));
    comes_back(Corner(point(1, 2)));
    comes_back(vec![Solid(Shape::Dot), Solid(Shape::Disc(1.0)), Solid(Shape::Rect { w: 1, h: 2 })]);
    comes_back(vec![Limit(None), Limit(Some(1))]);
    comes_back(HighPort(Port(8080)));
}

#[test]
fn in_each_place() {
    comes_back(vec![Email("a".into()), Email("b".into())]);
    comes_back((Some(Port(1)), Box::new(Port(2)), Newtype(Port(3)), Some(Some(Port(4)))));
    comes_back(one(Some(Corner(point(1, 2)))));

    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    #[serde(from = "u8")]
    struct Key(u8);
    impl From<u8> for Key {
        fn from(key: u8) -> Self {
            Key(key)
        }
    }
    comes_back(BTreeMap::from([(Key(1), Port(2)), (Key(3), Port(4))]));
}

#[test]
fn debug_output_of_a_transparent_type_reads() {
    fixtures! {
        #[serde(transparent)]
        struct Label(String);
    }
    comes_back(Label("x".into()));
    comes_back(vec![one(Label("x".into()))]);
}

#[test]
fn the_content_alone_still_reads_and_errors_are_about_the_content() {
    assert_eq!(from_str::<Vec<Port>>("[80 (81)]").unwrap(), [Port(80), Port(81)]);
    for (text, at, message) in [
        ("[(0)]", "0", "not allowed"),
        ("[(x)]", "x", "expected u16"),
        ("[(1 2)]", "(1 2)", "expected u16"),
    ] {
        let error = from_str::<Vec<Port>>(text).unwrap_err();
        assert!(&text[error.span()] == at && prose(&error).contains(message), "{error:?}");
    }
    let text = "[((1 2)) ((1 x)) ((3 4))]";
    let errors = check::<Vec<Corner>>(text);
    assert_eq!(errors.len(), 1, "{errors:?}");
}

#[test]
fn other_types_take_no_spare_parentheses() {
    assert!(from_str::<Vec<u16>>("[(80)]").is_err());
    assert!(from_str::<Vec<Point>>("[((1 2))]").is_err());
    assert!(from_str::<Vec<Email>>("[Other(x)]").is_err());
    assert!(from_str::<Option<Email>>("(null)").is_err());
}
