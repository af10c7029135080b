//! What `reverse_syntax_override` is shown, and what becomes of its answer.

use expect_test::expect;
use lowertest::compat::{TestDeserializeContext, serialize};
use lowertest::{Value, from_value};
use serde::Serialize;

use crate::common::model::*;
use crate::tokens::contexts::write;

/// Each call as `type: value`.
fn calls(value: &impl Serialize) -> String {
    let mut calls = String::new();
    let text = write(value, |value, name| {
        calls += &format!("{name}: {value}\n");
        None
    });
    assert_eq!(text, lowertest::to_string(value).unwrap());
    calls
}

#[test]
fn each_value_is_shown_once_without_box_and_option() {
    let value = vec![Some(Box::new(one(Some(Shape::Line(1, 2))))), None];
    expect![[r#"
        Vec<Option<Box<One<Option<Shape>>>>>: [{only: (Line 1 2)} null]
        One<Option<Shape>>: {only: (Line 1 2)}
        Shape: (Line 1 2)
        u32: 1
        u32: 2
    "#]]
    .assert_eq(&calls(&value));
    assert_eq!(calls(&Box::new(Some(Some(1usize)))), "usize: 1\n");
}

#[test]
fn nothing_is_shown_where_no_override_could_read_it() {
    assert_eq!(calls(&flat(1u8)), "Flat<u8>: {only: 1}\n");
    assert_eq!(calls(&Paint::Ink { hue: Hue::Red }).lines().count(), 1);
}

#[test]
fn the_answer_stands_for_the_whole_value() {
    let text = write(&(point(0, 0), Some(point(1, 2)), map([(3, 4)])), |value, name| match name {
        "Point" if value["x"] == 0 => Some(string("origin")),
        "i32" => Some(format!("#{value}")),
        _ => None,
    });
    assert_eq!(text, "[origin (#1 #2) {#3: #4}]");
}

struct Ages;

impl TestDeserializeContext for Ages {
    fn reverse_syntax_override(&mut self, value: &Value, type_name: &str) -> Option<String> {
        match type_name {
            "u8" => Some(format!("{value}y")),
            "Pet" => {
                let age: Option<u8> = from_value(value["age"].clone()).unwrap();
                Some(format!("({} {})", value["name"].as_str()?, serialize(&age, "u8", self)))
            }
            _ => None,
        }
    }
}

#[test]
fn an_override_writes_nested_values() {
    let pet = |name, age| Pet { name: string(name), species: Species::Cat, age };
    let pets = [pet("Tom", Some(3)), pet("Kit", None)];
    assert_eq!(serialize(&pets, "Vec<Pet>", &mut Ages), "[(Tom 3y) (Kit null)]");
}
