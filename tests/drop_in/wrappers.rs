//! The reader under other people's code: wrappers, seeds and visitors of their own.

use std::fmt;

use lowertest::{Deserializer, Value};
use serde::de::{DeserializeOwned, DeserializeSeed, IgnoredAny, SeqAccess, Visitor};

use crate::common::cases::{reads_only, refuses};
use crate::common::generate::Source;
use crate::common::model::*;
use crate::common::tree::Tree;

type Tracked<T> = Result<T, serde_path_to_error::Error<lowertest::Error>>;

fn tracked<T: DeserializeOwned>(text: &str) -> Tracked<T> {
    serde_path_to_error::deserialize(&mut Deserializer::from_str(text))
}

#[test]
fn serde_path_to_error_sees_the_names_of_positional_fields() {
    let error = tracked::<Owner>("(Ann [(Tom cat) (Rex dgo)])").unwrap_err();
    assert_eq!(error.path().to_string(), "pets[1].species");
    assert_eq!((error.inner().path().as_str(), error.inner().column()), ("pets[1].species", 22));
    let error = tracked::<Vec<Shape>>("[(rect 1 x)]").unwrap_err();
    assert_eq!(error.path().to_string(), "[0].Rect.h");
}

#[test]
fn under_a_wrapper_a_tag_in_snake_case_is_refused_and_never_falls_to_other() {
    #[derive(serde::Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Finish {
        Dry,
        #[serde(rename = "wet")]
        Wet,
        #[serde(other)]
        Other,
    }
    assert!(tracked::<Finish>("dry").unwrap_err().to_string().contains("spelled exactly"));
    assert_eq!(tracked::<Finish>("Dry").unwrap(), Finish::Dry);
    assert_eq!(tracked::<Finish>(r#""wet""#).unwrap(), Finish::Wet);
    assert_eq!(tracked::<Finish>("Glossy").unwrap(), Finish::Other);
}

#[test]
fn values_read_the_same_under_a_wrapper() {
    for seed in 0..300 {
        let tree: Tree = Source::new(seed).any();
        let text = lowertest::to_string(&tree).unwrap();
        assert_eq!(tracked::<Tree>(&text).expect(&text), tree);
    }
    assert_eq!(tracked::<Query>("(t limit: 5)").unwrap(), query("t", None, Some(5)));
    assert_eq!(tracked::<Query>("t").unwrap(), query("t", None, Some(10)));
    assert_eq!(tracked::<Point>("$p = (1 2) (..$p y: 3)").unwrap(), point(1, 3));
    assert_eq!(tracked::<Paint>("(Ink Red)").unwrap(), Paint::Ink { hue: Hue::Red });
    assert!(tracked::<Point>("(1 2 3)").is_err());
}

#[test]
fn aliases_under_a_wrapper_need_labels_and_never_shift_fields() {
    fixtures! {
        struct Aliased { #[serde(alias = "z")] a: Option<u8>, b: Option<u8> }
        struct Sorted { #[serde(alias = "a")] z: Option<u8>, b: Option<u8> }
    }
    assert_eq!(tracked::<Aliased>("(z: 1 b: 2)").unwrap(), Aliased { a: Some(1), b: Some(2) });
    assert!(tracked::<Aliased>("(1 2)").is_err());
    assert!(tracked::<Sorted>("(1 2)").is_err());
}

#[test]
fn a_value_works_under_a_wrapper_too() {
    let value: Value = "{name: Ann pets: [{name: Tom species: 5}]}".parse().unwrap();
    let read: Tracked<Owner> = serde_path_to_error::deserialize(value);
    assert_eq!(read.unwrap_err().path().to_string(), "pets[0].species");
}

/// Appends at most so many items of a list.
struct Append<'a>(&'a mut Vec<Point>, usize);

impl<'de> DeserializeSeed<'de> for Append<'_> {
    type Value = ();

    fn deserialize<D: serde::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Append<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of points")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        for _ in 0..self.1 {
            self.0.extend(items.next_element::<Point>()?);
        }
        Ok(())
    }
}

#[test]
fn a_seed_carries_state_from_value_to_value() {
    let mut points = Vec::new();
    let mut deserializer = Deserializer::from_str("[(1 2)] [(3 4) (5 6)]");
    Append(&mut points, 9).deserialize(&mut deserializer).unwrap();
    Append(&mut points, 9).deserialize(&mut deserializer).unwrap();
    deserializer.end().unwrap();
    assert_eq!(points, [point(1, 2), point(3, 4), point(5, 6)]);
}

#[test]
fn items_that_a_visitor_leaves_are_an_error() {
    let read = Append(&mut Vec::new(), 1).deserialize(&mut Deserializer::from_str("[(1 2) (3 4)]"));
    assert_eq!(read.unwrap_err().column(), 8);
}

#[test]
fn ignored_any_passes_over_one_well_formed_item() {
    reads_only("[(a 1 b: {c: [d]}) 'x' 2]", &(IgnoredAny, IgnoredAny, 2u8));
    for text in ["(a]", "[it's]", ")", "1 2"] {
        refuses::<IgnoredAny>(text, "");
    }
}

#[test]
fn a_type_that_swallows_an_error_causes_no_hang_and_no_wrong_value() {
    #[derive(Debug, PartialEq)]
    struct OrNothing(Option<Point>);
    impl<'de> serde::Deserialize<'de> for OrNothing {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(OrNothing(Point::deserialize(deserializer).ok()))
        }
    }
    for text in ["[(1 x) (3 4)]", "[x (3 4)]", "[[] (3 4)]"] {
        if let Ok(read) = lowertest::from_str::<Vec<OrNothing>>(text) {
            assert_eq!(read, [OrNothing(None), OrNothing(Some(point(3, 4)))], "{text}");
        }
    }
    assert!(lowertest::from_str::<Vec<OrNothing>>("[x").is_err());
}
