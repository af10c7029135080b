//! Streams, files, readers and writers with a syntax.

use lowertest::{Result, Style};
use serde::Deserialize;

use crate::syntax::hooks::Scalar::Column;
use crate::syntax::hooks::*;

#[test]
fn values_of_several_types_follow_each_other() -> Result<()> {
    let mut syntax = scalars();
    let mut text = syntax.deserializer("#0 orders $c = #2 [#1 $c] (not $c)");
    assert_eq!(text.read::<Scalar>()?, Column(0));
    assert_eq!(text.read::<&str>()?, "orders");
    assert_eq!(text.read_optional::<Vec<Scalar>>()?, Some(vec![Column(1), Column(2)]));
    assert!(text.end().is_err());
    assert_eq!(Scalar::deserialize(&mut text)?, not(Column(2)));
    assert_eq!(text.read_optional::<Scalar>()?, None);
    text.end()
}

#[test]
fn a_stream_goes_on_after_a_hook_s_error_only_if_asked() {
    let mut syntax = scalars();
    let results: Vec<Result<Scalar>> = syntax.deserializer("#0 (#x 1) #2").into_iter().collect();
    assert!(matches!(results[..], [Ok(Column(0)), Err(_)]), "{results:?}");

    let mut text = syntax.deserializer("(#x 1) #2");
    assert!(text.read::<Scalar>().is_err());
    assert_eq!(text.read::<Scalar>().unwrap(), Column(2));
}

#[test]
fn text_after_the_value_is_an_error() {
    refuses::<Scalar>(&mut scalars(), "1 int32", "int32", "the end of the text");
}

#[test]
fn errors_name_the_file() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("hooked.scalars");
    std::fs::write(&path, "\u{feff}[#0\r\n #1]").unwrap();
    assert_eq!(scalars().from_file::<Vec<Scalar>>(&path).unwrap(), [Column(0), Column(1)]);
    std::fs::write(&path, "[#0\n #x]").unwrap();
    let error = scalars().from_file::<Vec<Scalar>>(&path).unwrap_err();
    assert!(error.to_string().contains("hooked.scalars") && error.line() == 2, "{error}");
    std::fs::remove_file(&path).unwrap();
    assert!(scalars().from_file::<Scalar>(&path).unwrap_err().is_io());
}

#[test]
fn the_style_is_the_syntax_s() {
    let value = not(Scalar::Literal(1, Width::Int32));
    let mut syntax = scalars().with_style(Style::new().snake_case());
    assert_eq!(syntax.to_string(&value).unwrap(), "(not (1 int32))");
    assert_eq!(syntax.to_string_checked(&value).unwrap(), "(not (1 int32))");
}
