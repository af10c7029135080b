//! Fields that are left out.

use std::cell::Cell;

use lowertest::to_string_terse;

use crate::common::model::*;
use crate::terse::{cannot_write, writes};

#[test]
fn a_field_that_holds_its_own_default_is_left_out() {
    writes(query("t", None, Some(10)), "(t)");
    writes(query("t", Some("f"), Some(10)), "(t f)");
    writes(query("t", None, Some(5)), "(t limit: 5)");
    writes(query("t", Some("f"), None), "(t f null)");
}

#[test]
fn every_kind_of_default_is_found() {
    fixtures! {
        #[derive(Default)]
        #[serde(default)]
        struct Options { depth: u8, at: Point, next: Option<Box<Options>> }

        struct Tuple(u8, #[serde(default)] u8, #[serde(default)] bool);

        enum Job { Run { options: Option<Options> }, Wait(u8, #[serde(default)] u8) }
    }
    let deep = Options { depth: 2, ..Options::default() };
    writes(Options { next: Some(Box::new(deep)), ..Options::default() }, "(next: (2))");
    writes(
        vec![Tuple(1, 0, false), Tuple(1, 2, false), Tuple(1, 0, true)],
        "[(1) (1 2) (1 0 true)]",
    );
    let jobs = [None, Some(Options::default())].map(|options| Job::Run { options });
    writes((jobs, Job::Wait(1, 0)), "[[run (run ())] (wait 1)]");
    writes(map([(1, query("t", None, Some(10)))]), "{1: (t)}");
}

#[test]
fn a_negative_zero_is_no_default_and_nan_is_itself() {
    fixtures! {
        struct Gauge { #[serde(default)] level: f64 }
    }
    writes(vec![Gauge { level: 0.0 }, Gauge { level: -0.0 }], "[() (-0.0)]");
    assert_eq!(to_string_terse(&Gauge { level: f64::NAN }).unwrap(), "(NaN)");
}

#[test]
fn defaults_are_found_beside_types_that_validate() {
    fixtures! {
        #[serde(try_from = "Vec<u8>")]
        struct NonEmpty(Vec<u8>);

        struct Either { a: Option<u8>, b: Option<u8> }

        #[serde(try_from = "Either")]
        struct OneOf { a: Option<u8>, b: Option<u8> }
    }
    impl TryFrom<Vec<u8>> for NonEmpty {
        type Error = &'static str;

        fn try_from(items: Vec<u8>) -> Result<Self, Self::Error> {
            if items.is_empty() { Err("is empty") } else { Ok(NonEmpty(items)) }
        }
    }
    impl TryFrom<Either> for OneOf {
        type Error = &'static str;

        fn try_from(Either { a, b }: Either) -> Result<Self, Self::Error> {
            a.or(b).map(|_| OneOf { a, b }).ok_or("needs a or b")
        }
    }
    writes((NonEmpty(vec![1]), query("t", None, Some(10))), "[[1] (t)]");
    writes(OneOf { a: None, b: Some(1) }, "(b: 1)");
    // What may be left out is learnt from one value of the type, and there `b` is needed.
    writes(vec![OneOf { a: None, b: Some(1) }, OneOf { a: Some(2), b: None }], "[(b: 1) (2 null)]");
    cannot_write(one(vec![NonEmpty(vec![1]), NonEmpty(vec![])]), "only[1]");
}

#[test]
fn a_default_that_changes_is_not_relied_on() {
    thread_local!(static NEXT: Cell<u8> = const { Cell::new(0) });
    fn next() -> u8 {
        NEXT.replace(NEXT.get() + 1)
    }
    fixtures! {
        struct Row { name: String, #[serde(default = "next")] id: u8 }
    }
    let rows: Vec<Row> = (0..3).map(|id| Row { name: string("a"), id }).collect();
    writes(rows, "[(a 0) (a 1) (a 2)]");
}

#[test]
fn skipped_fields_shift_nothing() {
    fixtures! {
        struct Unwritten { #[serde(default, skip_serializing)] a: u8, #[serde(default)] b: u8 }

        #[serde(deny_unknown_fields)]
        struct Unread {
            #[serde(skip_deserializing)] a: u8,
            b: u8,
            #[serde(skip_serializing_if = "Option::is_none")] c: Option<u8>,
        }

        enum Variant { V { #[serde(skip_deserializing)] a: u8, b: u8 } }
    }
    writes((Unwritten { a: 0, b: 2 }, point(1, 2)), "[(b: 2) (1 2)]");
    writes((Unread { a: 0, b: 2, c: None }, Variant::V { a: 0, b: 3 }), "[(2) (v 3)]");
    cannot_write(vec![Variant::V { a: 1, b: 3 }], "[0].V.a");
}

#[test]
fn a_type_is_read_a_few_times_and_not_once_for_each_field() {
    thread_local!(static READS: Cell<usize> = const { Cell::new(0) });
    fn counted<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
        READS.set(READS.get() + 1);
        serde::Deserialize::deserialize(deserializer)
    }
    fixtures! {
        struct Row { #[serde(deserialize_with = "counted")] id: u8, a: Option<u8>, b: u8, query: Query }
    }
    let row = Row { id: 1, a: None, b: 2, query: query("t", None, None) };
    to_string_terse(&vec![row; 1000]).unwrap();
    assert!((2000..2020).contains(&READS.get()), "{}", READS.get());
}
