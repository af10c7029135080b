//! What ends the list: the cap, malformed text and the limits.

use std::collections::BTreeMap;

use crate::check::{Code, finds};
use crate::common::cases::on_small_stack;
use crate::common::model::*;

fn list_of(item: &str, count: usize) -> String {
    format!("[{}]", vec![item; count].join("\n"))
}

#[test]
fn a_hundred_errors_are_a_whole_list() {
    let errors = lowertest::check::<Vec<u8>>(&list_of("x", 100));
    assert_eq!(errors.len(), 100);
    assert!(errors.iter().all(|error| error.message() == "expected u8, found `x`"));
}

#[test]
fn a_longer_list_is_cut_and_says_so() {
    let keys = format!("{{{}}}", vec!["1: 0"; 5000].join("\n"));
    for (errors, first_line) in [
        (lowertest::check::<Vec<u8>>(&list_of("x", 101)), 1),
        (lowertest::check::<Vec<u8>>(&list_of("x", 50_000)), 1),
        (lowertest::check::<Vec<Point>>(&list_of("(1)", 5000)), 1),
        (lowertest::check::<Vec<One<Code>>>(&list_of("(x)", 5000)), 1),
        (lowertest::check::<BTreeMap<u8, u8>>(&keys), 2),
    ] {
        assert!(errors.iter().map(|error| error.line()).eq(first_line..first_line + 101));
        assert!(errors[100].message().contains("the list is cut after 100"), "{}", errors[100]);
    }
}

#[test]
fn errors_before_malformed_text_are_kept() {
    finds::<Vec<u8>>("[x it's y]", &[("x", "[0]"), ("it'", "[1]")]);
    finds::<Vec<Point>>("[(x 1) (2 3] (y 4)]", &[("x", "[0].x"), ("]", "[1]")]);
    finds::<Vec<u8>>("[x 1", &[("x", "[0]"), ("", "")]);
    finds::<Vec<u8>>("[x] [y]", &[("x", "[0]"), ("[y]", "")]);
    finds::<u8>("", &[("", "")]);
}

#[test]
fn a_fault_at_every_level_does_not_multiply_the_work() {
    fixtures! { struct Link { code: Code, next: Option<Box<Link>>, end: Marker } }
    let text = "(x ".repeat(60) + "null" + &")".repeat(60);
    assert_eq!(lowertest::check::<Link>(&text).len(), 60);
}

#[test]
fn a_type_without_values_ends() {
    fixtures! { enum Never {} struct Ring(Box<Ring>); }
    finds::<Vec<Never>>("[a b]", &[("a", "[0]"), ("b", "[1]")]);
    on_small_stack(|| assert_eq!(lowertest::check::<Vec<Ring>>("[1 2]").len(), 1));
}
