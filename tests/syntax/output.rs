//! What a write hook can do.

use lowertest::{Style, Syntax};
use serde::ser::Error as _;

use crate::common::model::*;
use crate::syntax::hooks::Scalar::{All, Column, Literal};
use crate::syntax::hooks::*;

fn as_text(text: &'static str) -> Syntax {
    always_writing(move |_: &Pair, out| {
        out.text(text);
        Ok(())
    })
}

#[test]
fn one_item_stands_bare_and_several_get_parentheses() {
    let all = All(vec![Column(0), Literal(1, Width::Int64), Literal(2, Width::Int32)]);
    writes(scalars(), all, "(All [#0 1 (2 Int32)])");
    for (text, written) in [
        ("get  orders", "(get orders)"),
        ("(get orders)", "(get orders)"),
        ("limit:5", "(limit: 5)"),
        ("[ 1,\n 2 ] // no", "[1 2]"),
        (r#""a b""#, r#""a b""#),
        ("", "()"),
    ] {
        assert_eq!(as_text(text).to_string(&Pair(0, 0)).unwrap(), written);
    }
}

#[test]
fn text_groups_and_values_mix() {
    let syntax = scalars().on_write(|pair: &Pair, out| {
        out.text("pair");
        out.group(|out| out.value(&Column(pair.0.into())))?;
        out.text("rest:");
        out.list(|out| [pair.1, 9].iter().try_for_each(|item| out.value(item)))?;
        out.value("a b")?;
        Ok(true)
    });
    assert_eq!(syntax.to_string(&[Pair(1, 2)]).unwrap(), r#"[(pair (#1) rest: [2 9] "a b")]"#);
}

#[test]
fn false_drops_what_was_written() {
    let syntax = Syntax::new().on_write(|_: &Pair, out| {
        out.text("(( 'open");
        out.value(&Marker).map(|()| false)
    });
    writes(syntax, vec![Pair(1, 2)], "[(1 2)]");
}

#[test]
fn value_default_skips_the_hook_for_one_value_only() {
    let syntax = Syntax::new().on_write(|scalar: &Scalar, out| {
        match scalar {
            Column(index) => out.value_default(&Column(index + 1))?,
            other => out.value_default(other)?,
        }
        Ok(true)
    });
    assert_eq!(syntax.to_string(&not(Column(1))).unwrap(), "(Not (Column 2))");
}

#[test]
fn value_default_skips_the_hook_behind_a_reference_or_a_box_too() {
    let syntax = always_writing(|pair: &Pair, out| out.value_default(&Box::new(pair)));
    writes(syntax, Pair(1, 2), "(1 2)");
}

/// The hooks pass the one field on, whatever it is.
fn passing_on<T: crate::common::cases::Fixture + 'static>() -> Syntax {
    always_writing(|one: &One<T>, out| out.value(&one.only))
        .on_read(|input| Ok(Some(one(input.read::<T>()?))))
}

#[test]
fn a_nested_value_reads_back_wherever_the_hooked_one_stands() {
    writes(passing_on::<Pair>(), one(Pair(1, 2)), "((1 2))");
    writes(passing_on::<Marker>(), one(Marker), "(())");
    writes(passing_on::<Option<u8>>(), Some(one(Some(1u8))), "1");
    writes(passing_on::<Option<u8>>(), Some(one(None::<u8>)), "(null)");
    writes(passing_on::<()>(), vec![Some(one(()))], "[(null)]");
}

#[test]
fn null_from_a_hook_never_passes_for_none() {
    let syntax = || {
        let read = |input: &mut lowertest::Input| Ok(input.eat("null").then_some(Pair(0, 0)));
        as_text("null").on_read(read)
    };
    writes(syntax(), (Pair(0, 0), Some(Pair(0, 0)), None::<Pair>), "[null (null) null]");
    writes(syntax(), Some(Some(Pair(0, 0))), "((null))");

    let zero = always_writing(|_: &u8, out| out.value(&()));
    assert_eq!(zero.to_string(&0u8).unwrap(), "null");
    let error = zero.to_string(&Some(0u8)).unwrap_err();
    assert!(error.message().contains("`None`"), "{error}");
}

#[test]
fn a_hook_that_writes_the_default_changes_nothing() {
    fn same<T: crate::common::cases::Fixture + 'static, Outer: serde::Serialize>(outer: Outer) {
        let syntax = always_writing(|value: &T, out| out.value_default(value));
        assert_eq!(syntax.to_string(&outer).unwrap(), lowertest::to_string(&outer).unwrap());
    }
    same::<Option<u8>, _>([None, Some(None), Some(Some(1u8))]);
    same::<(), _>([None, Some(())]);
    same::<Marker, _>((Marker, Some(Marker)));
    same::<Marker, _>(Marker);
}

#[test]
fn text_that_could_not_be_read_is_an_error() {
    for (text, words) in [
        ("(a", "left out a `)`"),
        ("a)", "closes nothing"),
        ("[a)", "closes nothing"),
        ("it's", "quote"),
        ("\"a", "never closed"),
        ("a//b", "comment"),
    ] {
        let error = as_text(text).to_string(&[one(Pair(0, 0))]).unwrap_err();
        assert!(error.message().contains(words), "{text}: {error}");
        assert_eq!(error.path(), "[0].only");
    }
}

#[test]
fn an_error_that_a_hook_drops_still_fails_the_writing() {
    let syntax = always_writing(|_: &Pair, out| {
        let _ = out.value(&[7u8]);
        Ok(())
    })
    .on_write::<u8>(|_, _| Err(lowertest::Error::custom("no bytes")));
    assert_eq!(syntax.to_string(&Pair(0, 0)).unwrap_err().message(), "no bytes");
}

#[test]
fn hooks_fit_into_the_pretty_style() {
    let syntax = scalars().with_style(Style::new().snake_case().pretty(24)).on_write(
        |one: &One<Scalar>, out| {
            out.text("where orders");
            out.value(&one.only)?;
            out.text("limit: 5");
            Ok(true)
        },
    );
    let value = one(All(vec![Literal(1, Width::Int32), not(Column(0)), Column(1)]));
    expect_test::expect![[r#"
        (where
          orders
          (all
            [
              (1 int32)
              (not #0)
              #1
            ]
          )
          limit: 5
        )"#]]
    .assert_eq(&syntax.to_string(&value).unwrap());
    assert_eq!(syntax.to_string(&Literal(1, Width::Int32)).unwrap(), "(1 int32)");
}

#[test]
fn nested_values_follow_the_style() {
    let syntax = passing_on::<Vec<Point>>().with_style(Style::new().labelled());
    assert_eq!(syntax.to_string(&one(vec![point(1, 2)])).unwrap(), "[{x: 1 y: 2}]");
}
