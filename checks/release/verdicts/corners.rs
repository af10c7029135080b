//! Verdicts that a look at the serialized value alone would get wrong.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::LazyLock;

use lowertest::{Syntax, assert_value};

use crate::patterns::Verdicts;

fn verdicts<'a>(matching: &'a [&'a str], differing: &'a [&'a str]) -> Verdicts<'a> {
    Verdicts { matching, differing, unreadable: &[] }
}

#[test]
fn a_hook_comes_before_the_default_syntax() {
    let one_more = Syntax::new().on_read::<usize>(|input| {
        Ok(Some(input.atom()?.parse::<usize>().map_err(|error| input.error(error))? + 1))
    });
    verdicts(&["[2 _]", "[2 8]"], &["[3 _]", "[3 9]"]).with::<Vec<usize>>(one_more, "[2 8]");

    types! {
        enum Width { Int32, Int64 }
        enum Scalar { Column(u8), Literal(i64, Width) }
    }
    let literals = Syntax::new().on_read::<Scalar>(|input| {
        let Ok(value) = input.read() else { return Ok(None) };
        let width = if input.is_empty() { Width::Int64 } else { input.read()? };
        Ok(Some(Scalar::Literal(value, width)))
    });
    verdicts(&["(_ int32)", "(5 _)"], &["(_ int64)", "5"]).with::<Scalar>(literals, "(5 int32)");
}

#[test]
fn positions_are_those_of_reading() {
    types! {
        struct Cached { a: u8, #[serde(skip_deserializing)] cache: u8, b: u8 }
        struct Login { #[serde(skip_serializing)] _password: u8, tries: u8 }
    }
    verdicts(&["(1 2)"], &["(1 0 ..)", "(1 0 2)"]).of::<Cached>("(1 2)");
    verdicts(&["(7 3)", "(8 3)", "(_ 3)"], &["(3)", "(7 4)"]).of::<Login>("(7 3)");
}

#[test]
fn a_conversion_gives_other_spellings() {
    types! {
        struct Raw(u8, String);
        #[serde(from = "Raw")]
        struct Lowered(u8, String);
        struct Ends(u8, u8);
        #[serde(from = "Ends")]
        struct Sorted(u8, u8);
    }
    impl From<Raw> for Lowered {
        fn from(Raw(number, text): Raw) -> Self {
            Lowered(number, text.to_lowercase())
        }
    }
    impl From<Ends> for Sorted {
        fn from(Ends(a, b): Ends) -> Self {
            Sorted(a.min(b), a.max(b))
        }
    }
    verdicts(&["(_ ABC)", "(1 abc)"], &["(_ abd)"]).of::<Lowered>("(1 abc)");
    verdicts(&["(2 1)", "(1 2)"], &["(2 2)"]).of::<Sorted>("(1 2)");
}

#[test]
fn a_field_that_is_left_out_holds_its_default() {
    fn five() -> Option<u8> {
        Some(5)
    }
    types! { struct Page { from: u8, #[serde(default = "five")] rows: Option<u8> } }
    verdicts(&["(1 null)", "(1 ..)"], &["(1)"]).of::<Page>("(1 null)");
}

#[test]
fn a_hidden_field_may_be_named_with_a_stale_value() {
    types! {
        #[derive(Default)]
        struct Span(u8, u8);
        struct Int { value: u8, span: Span }
    }
    let syntax = Syntax::new().hide::<Span>(Span::default);
    verdicts(&["(1)", "(1 span: (8 9))"], &["(2)"]).with::<Int>(syntax, "(1 span: (3 4))");
}

#[test]
fn nothing_has_several_spellings() {
    types! { struct Marker; }
    verdicts(&["", "()", "null"], &["1"]).of::<Marker>("");
    verdicts(&["{}", "{..}", "[]"], &["{1}"]).of::<BTreeSet<u8>>("[]");
}

#[test]
fn a_pattern_is_anything_that_derefs_to_text() {
    static LAZY: LazyLock<String> = LazyLock::new(|| "1".to_owned());
    assert_value!(1, Cow::Borrowed("1"));
    assert_value!(1, Rc::<str>::from("1"));
    assert_value!(1, LAZY);
}
