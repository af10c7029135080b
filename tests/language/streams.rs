//! Several values in one text.

use lowertest::{Deserializer, Result};
use serde::de::DeserializeOwned;

use crate::common::model::*;

/// A stream that never ends fails its test instead of hanging it.
fn items<T: DeserializeOwned>(text: &str) -> Vec<Result<T>> {
    Deserializer::from_str(text).into_iter().take(100).collect()
}

fn values<T: DeserializeOwned>(text: &str) -> Vec<T> {
    items(text).into_iter().map(Result::unwrap).collect()
}

#[test]
fn values_of_one_type() {
    assert_eq!(
        values::<Shape>("dot (disc 1)(line 1 2)\n// the end"),
        [Shape::Dot, Shape::Disc(1.0), Shape::Line(1, 2)]
    );
    assert_eq!(values::<Option<u8>>("1, null, 2"), [Some(1), None, Some(2)]);
    assert_eq!(values::<Query>("a b").len(), 2);
    assert_eq!(values::<u8>(" /* none */ "), [0u8; 0]);
}

#[test]
fn values_of_different_types() {
    let mut reader = Deserializer::from_str("(1 2) dot [a b] 7");
    assert_eq!(reader.read::<Point>().unwrap(), point(1, 2));
    assert_eq!(reader.read::<Shape>().unwrap(), Shape::Dot);
    assert_eq!(reader.read::<Vec<&str>>().unwrap(), ["a", "b"]);
    assert_eq!(reader.end().unwrap_err().column(), 17);
    assert_eq!(reader.read::<u8>().unwrap(), 7);
    reader.end().unwrap();
    assert!(reader.read::<u8>().unwrap_err().is_eof());
}

#[test]
fn read_optional_tells_null_from_the_end() {
    let mut reader = Deserializer::from_str("null 1 // no more");
    assert_eq!(reader.read_optional::<Option<u8>>().unwrap(), Some(None));
    assert_eq!(reader.read_optional::<u8>().unwrap(), Some(1));
    assert_eq!(reader.read_optional::<u8>().unwrap(), None);
    assert_eq!(reader.read_optional::<Marker>().unwrap(), None);
    assert!(Deserializer::from_str(")").read_optional::<u8>().is_err());
    assert!(Deserializer::from_str("/* open").read_optional::<u8>().is_err());
}

#[test]
fn a_stream_ends_after_its_first_error() {
    let items = items::<u8>("1\n2\nx 4");
    let [Ok(1), Ok(2), Err(error)] = &items[..] else { panic!("{items:?}") };
    assert_eq!((error.line(), error.column()), (3, 1));
}

#[test]
fn a_value_that_is_cut_off_is_an_error_not_the_end() {
    let items = items::<Point>("(1 2) (3");
    assert!(matches!(&items[..], [Ok(_), Err(error)] if error.is_eof()), "{items:?}");
}

#[test]
fn values_that_take_no_text_do_not_make_a_stream_endless() {
    assert_eq!(values::<Marker>("() null"), [Marker, Marker]);
    assert_eq!(values::<Marker>(""), []);
    assert!(matches!(items::<Marker>("5")[..], [Err(_)]));
    assert!(matches!(items::<Newtype<Marker>>("5")[..], [Err(_)]));
}

#[test]
fn byte_offset_is_the_end_of_the_last_value() {
    let mut stream = Deserializer::from_str("[1] [2 3] [x]").into_iter::<Vec<u8>>();
    assert_eq!(stream.byte_offset(), 0);
    stream.next().unwrap().unwrap();
    assert_eq!(stream.byte_offset(), 3);
    stream.next().unwrap().unwrap();
    assert_eq!(stream.byte_offset(), 9);
    stream.next().unwrap().unwrap_err();
    assert!((9..=10).contains(&stream.byte_offset()), "{}", stream.byte_offset());
}
