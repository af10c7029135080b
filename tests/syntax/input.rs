//! What a read hook sees and can do.

use lowertest::{Aside, Input, Result, Syntax};
use serde::de::{Error as _, IgnoredAny};

use crate::common::model::*;
use crate::syntax::hooks::Scalar::{Column, Literal};
use crate::syntax::hooks::*;

/// The first token of each item.
fn peeks(input: &mut Input) -> Result<Vec<String>> {
    let mut seen = Vec::new();
    while let Some(token) = input.peek() {
        assert!(!input.is_empty());
        seen.push(token.to_owned());
        input.read::<IgnoredAny>()?;
    }
    assert!(input.is_empty());
    Ok(seen)
}

#[test]
fn a_struct_s_hook_sees_the_inside_of_the_parentheses_or_the_one_item() {
    let mut syntax = always(|input| peeks(input).map(|seen| Newtype(seen.join(" "))));
    let text = r#"[(a "b c" /* no */ 'd' (e) [f]) g () [h i] {j: k} r"l"]"#;
    let seen = [r#"a "b c" 'd' ( ["#, "g", "", "[", "{", r#"r"l""#];
    reads(&mut syntax, text, seen.map(|seen| Newtype(string(seen))));
}

#[test]
fn any_other_hook_sees_the_one_item_as_it_is() {
    let mut syntax = always(|input| peeks(input).map(|seen| seen.join(" ")));
    reads(&mut syntax, "[(a b) c [d]]", ["(", "c", "["].map(string));
}

#[test]
fn one_piece_of_code_reads_a_bare_and_a_typed_literal() {
    let expected = [Literal(1, Width::Int64), Literal(2, Width::Int32), Literal(3, Width::Int64)];
    reads(&mut scalars(), "[1 (2 int32) (3)]", expected);
}

#[test]
fn none_puts_back_whatever_was_taken() {
    let mut syntax = Syntax::new().on_read::<Shape>(|input| peeks(input).map(|_| None));
    let shapes = [Shape::Dot, Shape::Line(1, 2), Shape::Disc(3.0)];
    reads(&mut syntax, "[dot (line 1 2) {Disc: 3}]", shapes);
}

#[test]
fn what_a_hook_leaves_over_is_an_error() {
    refuses::<Scalar>(&mut scalars(), "(1 int32 [x y])", "[x y]", "left over");
    refuses::<Vec<u8>>(&mut always(|_| Ok(0u8)), "[7]", "7", "left over");
    let mut first = always(|input| input.list(|input| input.read::<u8>()).map(Newtype));
    refuses::<Newtype<u8>>(&mut first, "[1 2]", "2", "left over");
}

#[test]
fn a_hook_cannot_take_what_follows_its_value() {
    let mut syntax = always(|input| Ok(point(input.read()?, input.read()?)));
    reads(&mut syntax, "[(1 2)]", vec![point(1, 2)]);
    refuses::<Vec<Point>>(&mut syntax, "[1 (2 3)]", "1", "several items go in parentheses");
    refuses::<Vec<Point>>(&mut syntax, "[(1) (2 3)]", ")", "expected a value");
}

#[test]
fn a_hook_for_a_struct_without_fields_may_take_nothing() {
    let mut syntax = always(|_| Ok(Marker));
    reads(&mut syntax, "", Marker);
    reads(&mut syntax, "[()]", vec![Marker]);
}

#[test]
fn atom_takes_only_atoms() {
    let mut syntax = always(|input| input.atom().map(str::to_owned));
    reads(&mut syntax, "[#0 null 1.5 ;x é]", ["#0", "null", "1.5", ";x", "é"].map(string));
    refuses::<String>(&mut syntax, r#""a""#, r#""a""#, "expected an atom");
    refuses::<String>(&mut syntax, "[a]", "[a]", "expected an atom");
}

#[test]
fn a_failed_step_takes_nothing() {
    let mut syntax = always(|input| {
        assert!(input.atom().is_err());
        assert!(input.read::<Vec<bool>>().is_err());
        assert!(input.group(|input| input.atom()).is_err());
        assert!(input.list(|input| input.atom()).is_err());
        assert!(input.read_default::<Pair>().is_ok_and(|pair| pair == Pair(1, 2)));
        Ok(Pair(3, 4))
    });
    reads(&mut syntax, "[[1 2]]", vec![Pair(3, 4)]);
}

#[test]
fn eat_takes_just_the_given_token() {
    let mut syntax = Syntax::new().on_read(|input| {
        let (hour, has_colon) = (input.read()?, input.eat(":"));
        assert!(!input.eat(")") && !input.eat("3"));
        Ok(has_colon.then_some(Pair(hour, input.read()?)))
    });
    reads(&mut syntax, "[(12:30) (1 2)]", [Pair(12, 30), Pair(1, 2)]);
}

#[test]
fn nested_values_are_read_with_hooks() {
    let mut syntax = Syntax::new().on_read(|input| match input.eat("!") {
        true => Ok(Some(not(input.read()?))),
        false => read_scalar(input),
    });
    reads(&mut syntax, "(! (all [(! #1)]))", not(Scalar::All(vec![not(Column(1))])));
}

#[test]
fn read_default_skips_the_hook_for_one_value_only() {
    let mut syntax = always(|input| {
        Ok(match input.read_default()? {
            Column(index) => Column(index + 1),
            other => other,
        })
    });
    reads(&mut syntax, "(column 1)", Column(2));
    let all = Scalar::All(vec![Column(2), not(Column(3))]);
    reads(&mut syntax, "(all [(column 1) (not (column 2))])", all);
}

#[test]
fn read_default_after_a_keyword_reads_the_next_item() {
    let mut syntax = Syntax::new().on_read(|input| match input.eat("plain") {
        true => input.read_default().map(Some),
        false => read_scalar(input),
    });
    reads(&mut syntax, "(plain (not #1))", not(Column(1)));
    refuses::<Scalar>(&mut syntax, "(plain #1)", "#1", "");
}

#[test]
fn read_default_skips_the_hook_of_another_type() {
    let mut syntax =
        always(|input| Ok(Newtype((input.read_default::<u8>()?, input.read::<u8>()?))))
            .on_read(|input| Ok(Some(input.read_default::<u8>()? + 1)));
    reads(&mut syntax, "(1 1)", Newtype((1u8, 2u8)));
}

#[test]
fn read_default_works_inside_options() {
    let mut syntax = always(|input| input.read_default::<Option<u8>>());
    reads(&mut syntax, "[null (null) (1) 2]", [None, Some(None), Some(Some(1u8)), Some(Some(2))]);
}

/// `(values width)`, where the width says how to read the values.
fn column(input: &mut Input) -> Result<Newtype<Vec<i64>>> {
    let values = input.set_aside()?;
    let width = input.read()?;
    input.resume(values, |input| match width {
        Width::Int32 => Ok(Newtype(input.read::<Vec<i32>>()?.into_iter().map(i64::from).collect())),
        Width::Int64 => input.read().map(Newtype),
    })
}

#[test]
fn an_item_is_set_aside_and_read_later() {
    let expected = [Newtype(vec![1i64, 2]), Newtype(vec![1 << 40])];
    reads(&mut always(column), "[([1 2] int32) ([1099511627776] int64)]", expected);
    let text = "[([1 1099511627776] int32)]";
    let error =
        refuses::<Vec<Newtype<Vec<i64>>>>(&mut always(column), text, "1099511627776", "i32");
    assert_eq!(error.path(), "[0][1]");
}

#[test]
fn a_resumed_item_must_be_taken_and_is_all_there_is() {
    let resuming = |count: usize| {
        always(move |input| {
            let item = input.set_aside()?;
            input.atom()?;
            input
                .resume(item, |input| (0..count).map(|_| input.atom()).collect())
                .map(Newtype::<String>)
        })
    };
    reads(&mut resuming(1), "(a b)", Newtype(string("a")));
    refuses::<Newtype<String>>(&mut resuming(0), "(a b)", "a", "left over");
    refuses::<Newtype<String>>(&mut resuming(2), "(a b)", "a", "expected an atom");
}

#[test]
fn an_item_cannot_be_resumed_in_another_text() {
    let mut syntax = Syntax::with_state(None::<Aside>).on_read::<u8>(|input| {
        let item = input.set_aside()?;
        let first = *input.state().get_or_insert(item);
        input.resume(first, |input| input.read_default()).map(Some)
    });
    assert_eq!(syntax.from_str::<Vec<u8>>("[1 2]").unwrap(), [1, 1]);
    let error = syntax.from_str::<u8>("3").unwrap_err();
    assert!(error.message().contains("another text"), "{error}");
}

#[test]
fn errors_have_a_place_and_a_path() {
    type Rows = Vec<One<Scalar>>;
    let error = refuses::<Rows>(&mut scalars(), "[(#0)\n ((not #x))]", "#x", "a column is");
    assert_eq!((error.line(), error.column(), error.path().as_str()), (2, 8, "[1].only.Not"));
    assert!(error.is_data());
    let error = refuses::<Rows>(&mut scalars(), "[((1 int3))]", "int3", "unknown variant");
    assert_eq!(error.path(), "[0].only");
}

#[test]
fn an_error_before_any_item_or_of_serde_s_is_at_the_whole_value() {
    let mut early = always::<Pair>(|input| Err(input.error("no")));
    refuses::<Vec<Pair>>(&mut early, "[(1 2)]", "(1 2)", "no");
    let mut custom = always::<Pair>(|input| Err(lowertest::Error::custom(input.atom()?)));
    refuses::<Vec<Pair>>(&mut custom, "[(no 2)]", "(no 2)", "no");
}

#[test]
fn the_error_of_another_text_is_moved_to_this_one() {
    let mut syntax = always::<Pair>(|input| lowertest::from_str(&input.read::<String>()?));
    reads(&mut syntax, r#""(1 2)""#, Pair(1, 2));
    let long = format!(r#""({} 1 x)""#, " ".repeat(9));
    refuses::<Vec<Pair>>(&mut syntax, &format!("[{long}]"), &long, "expected u8");
    let mut short = always::<Pair>(|_| lowertest::from_str("\n\n\n(1         x)"));
    refuses::<Vec<Pair>>(&mut short, "[é]", "é", "expected u8");
}

#[test]
fn a_bracket_that_is_never_closed_is_named() {
    for text in ["(1 int32", "(1", "(#0]", "(not #0"] {
        let error = scalars().from_str::<Scalar>(text).unwrap_err();
        assert!(error.message().starts_with("expected `)`"), "{error:#}");
    }
}

#[test]
fn an_atom_of_a_hook_that_is_one_too_many_is_only_that() {
    let mut syntax = Syntax::new().on_read::<u8>(|input| Ok(input.atom()?[1..].parse().ok()));
    let error = syntax.from_str::<crate::common::model::Pair>("(#0 #1 #2)").unwrap_err();
    assert_eq!(error.message(), "too many fields: `Pair` takes 2, found `#2`");
    let error = syntax.from_str::<(u8,)>("[#0 #1]").unwrap_err();
    assert_eq!(error.message(), "too many items: expected 1, found `#1`");
    let error = syntax.from_str::<u8>("#0 #1").unwrap_err();
    assert_eq!(error.message(), "expected the end of the text, found `#1`");
}
