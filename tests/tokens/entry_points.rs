//! The original's functions, with no overrides.

use lowertest::compat::*;

use crate::common::model::*;
use crate::tokens::contexts::spelled;
use crate::tokens::tokens;

#[test]
fn each_call_takes_one_values_tokens() {
    let mut rest = tokens("(line 1 2), -3 dot [a] null <=, 4 tail").into_iter();
    let context = &mut GenericTestDeserializeContext;
    assert_eq!(deserialize(&mut rest, "Shape", context), Ok(Shape::Line(1, 2)));
    assert_eq!(deserialize::<i8, _, _>(&mut rest, "i8", context), Ok(-3));
    assert_eq!(deserialize_optional(&mut rest, "Shape", context), Ok(Some(Shape::Dot)));
    assert_eq!(deserialize_generic(&mut rest, "Vec<String>"), Ok(vec![string("a")]));
    assert_eq!(deserialize_optional_generic::<Option<u8>, _>(&mut rest, "u8"), Ok(Some(None)));
    assert_eq!(deserialize_generic(&mut rest, "String"), Ok(string("<=")));
    assert_eq!(deserialize_generic(&mut rest, "One<u8>"), Ok(one(4u8)));
    assert_eq!(spelled(&mut rest), "tail");
}

#[test]
fn a_value_that_fails_is_taken_too() {
    let mut rest = tokens("(lime 1 2) -3 dot").into_iter();
    assert!(deserialize_generic::<Shape, _>(&mut rest, "Shape").is_err());
    assert!(deserialize_generic::<u8, _>(&mut rest, "u8").is_err());
    assert_eq!(spelled(&mut rest), "dot");
}

#[test]
fn only_the_optional_forms_accept_the_end() {
    for source in ["", ", ,", "// Nothing.", "/// Nothing."] {
        let rest = || tokens(source).into_iter();
        assert_eq!(deserialize_optional_generic::<Shape, _>(&mut rest(), "Shape"), Ok(None));
        assert_eq!(
            deserialize_generic::<Option<Shape>, _>(&mut rest(), "Shape").unwrap_err(),
            "expected a value of the type `Shape`, found the end of the tokens"
        );
    }
}

#[test]
fn a_struct_without_fields_takes_no_token() {
    let mut rest = tokens("() 5").into_iter();
    assert_eq!(deserialize_generic(&mut rest, "()"), Ok(()));
    assert_eq!(deserialize_generic(&mut rest, "Marker"), Ok(Marker));
    assert_eq!(deserialize_generic(&mut rest, "u8"), Ok(5));
    assert_eq!(deserialize_generic(&mut rest, "Marker"), Ok(Marker));
}

#[test]
fn a_loop_over_structs_without_fields_ends() {
    let mut rest = tokens("() null 5").into_iter();
    let mut next = || deserialize_optional_generic::<Marker, _>(&mut rest, "Marker");
    assert_eq!([next(), next()], [Ok(Some(Marker)), Ok(Some(Marker))]);
    assert!(next().unwrap_err().contains("found `5`"));
    assert_eq!(next(), Ok(None));
}

#[test]
fn marks_and_their_group_are_not_half_read() {
    let error = deserialize_generic::<String, _>(&mut tokens("<= (a b)").into_iter(), "String");
    assert!(error.unwrap_err().starts_with("expected the end of the text, found `(`"));
}

#[test]
fn an_exemplar_is_refused_with_the_reason() {
    let mut rest = tokens("$a = 1 $a").into_iter();
    let error = deserialize_generic::<u8, _>(&mut rest, "u8").unwrap_err();
    assert!(error.contains("so has no exemplars"), "{error}");
}

#[test]
fn what_rust_cannot_split_is_an_error() {
    for source in ["(a", "a]", "\"open", "'two words'", "\\"] {
        assert!(tokenize(source).unwrap_err().contains("bracket or a quote"), "{source}");
    }
}

#[test]
fn values_are_written_in_the_default_style() {
    let shapes = [Shape::Dot, Shape::Rect { w: 1, h: 2 }, Shape::Name(string("a\n"))];
    let text = r#"[Dot (Rect 1 2) (Name "a\n")]"#;
    assert_eq!(serialize_generic(&shapes, "Vec<Shape>"), text);
    assert_eq!(serialize(&shapes[..], "Vec<Shape>", &mut GenericTestDeserializeContext), text);
}

#[test]
fn numbers_that_look_like_a_date_are_written_apart() {
    let value = (string("2024 -10 -12"), vec![2024, -10, -12, 2024, -13, -1]);
    let text = serialize_generic(&value, "");
    assert_eq!(text, r#"["2024 -10 -12" [2024, -10 -12 2024 -13 -1]]"#);
    crate::tokens::reads(tokens(&text), value);
}

#[test]
fn a_value_that_cannot_be_written_does_not_read_back() {
    let cell = std::cell::RefCell::new(string("a"));
    let _borrowed = cell.borrow_mut();
    let text = serialize_generic(&cell, "String");
    assert_eq!(text, r#"#error "already mutably borrowed""#);
    assert!(deserialize_generic::<String, _>(&mut tokens(&text).into_iter(), "String").is_err());
}
