//! Hooks, settings and the tolerance.

use std::collections::HashMap;

use lowertest::Syntax;

use crate::patterns::{Verdicts, failure};

types! {
    enum Scalar { Column(usize), Number(i64), Gt(Box<Scalar>, Box<Scalar>), Get { table: String, arity: usize } }
    #[derive(Default)]
    struct Span(u32, u32);
    struct Expr { kind: Kind, span: Span }
    enum Kind { Int(i64), Add(Box<Expr>, Box<Expr>), Call { name: String, at: Span, args: Vec<Expr>, pure: bool } }
}

/// `#0`, `5`, `(get orders)`, `(column_at 3)`, and `(< a b)` for `(gt b a)`.
fn hooks() -> Syntax {
    Syntax::new()
        .on_read::<Scalar>(|input| {
            let Some(token) = input.peek() else { return Ok(None) };
            Ok(Some(if let Some(index) = token.strip_prefix('#') {
                input.atom()?;
                Scalar::Column(index.parse().map_err(|error| input.error(error))?)
            } else if token.starts_with(|c: char| c.is_ascii_digit()) {
                Scalar::Number(input.read()?)
            } else if input.eat("<") {
                let less = input.read()?;
                Scalar::Gt(input.read()?, less)
            } else if input.eat("column_at") {
                Scalar::Column(input.atom()?.parse().map_err(|error| input.error(error))?)
            } else if input.eat("get") {
                let table = input.atom()?;
                Scalar::Get { table: table.to_owned(), arity: table.len() }
            } else {
                return Ok(None);
            }))
        })
        .on_write::<Scalar>(|scalar, out| {
            let Scalar::Column(index) = scalar else { return Ok(false) };
            out.text(format_args!("#{index}"));
            Ok(true)
        })
}

#[test]
fn wildcards_stand_beside_and_inside_a_hooks_syntax() {
    Verdicts {
        matching: &[
            "(gt #0 _)",
            "(gt _ 5)",
            "(gt (column _) ..)",
            "(gt (column_at _) _)",
            "(< 5 _)",
            "(< _ #0)",
        ],
        differing: &["(gt #1 _)", "(< #0 _)", "(< _ 5)", "(gt _ (column_at _))"],
        explained: &[("(gt #x _)", "invalid digit")],
        ..Verdicts::default()
    }
    .with::<Scalar>(hooks(), "(gt #0 5)");
    Verdicts {
        matching: &["(get _)", "(get ..)", "(get orders)", "(get orders ..)"],
        differing: &["(get items)", "(gt ..)"],
        ..Verdicts::default()
    }
    .with::<Scalar>(hooks(), "(get orders)");
}

#[test]
fn a_diff_is_written_with_the_hooks() {
    let actual: Scalar = hooks().from_str("(gt #1 5)").unwrap();
    for (pattern, mended) in [("(gt #0 _)", "+ (gt #1 _)"), ("(< 5 #0)", "+ (< 5 #1)")] {
        let message = failure(|| hooks().assert_value(&actual, pattern)).unwrap();
        assert!(message.contains(mended), "{message}");
    }
}

#[test]
fn hidden_fields_are_passed_over() {
    let syntax = || Syntax::new().omit_empty().hide::<Span>(Span::default).inline::<Expr>();
    let int = |n| Expr { kind: Kind::Int(n), span: Span(1, 2) };
    let call = Kind::Call { name: "f".into(), at: Span(3, 4), args: vec![int(2)], pure: false };
    let sum = Kind::Add(Box::new(int(1)), Box::new(Expr { kind: call, span: Span(5, 6) }));
    let actual = Expr { kind: sum, span: Span(7, 8) };
    Verdicts {
        matching: &[
            "(add (int 1) (call f [(int 2)]))",
            "(add _ (call f [_]))",
            "(add (int _) (call ..))",
            "(add ..)",
            "(add .. (call _ _ _))",
        ],
        differing: &[
            "(add _ (call f))",
            "(add (int 2) _)",
            "(add _ (call f _ true))",
            "(int _)",
            "?",
        ],
        ..Verdicts::default()
    }
    .check(&mut |pattern| failure(|| syntax().assert_value(&actual, pattern)));
    let message = failure(|| syntax().assert_value(&actual, "(add _ (call f))")).unwrap();
    assert!(message.contains("+ (add _ (call f args: [(int 2)]))"), "{message}");
}

#[test]
fn floats_may_be_near() {
    let near = || Syntax::new().with_tolerance(1e-6);
    let actual = "[0.30000001 1e12 inf NaN 0]";
    Verdicts {
        matching: &["[0.3 1.0000001e12 inf NaN -1e-7]"],
        differing: &["[0.301 ..]", "[_ 1.00001e12 ..]", "[_ _ 1e308 ..]", "[.. 0 _]", "[NaN ..]"],
        ..Verdicts::default()
    }
    .with::<Vec<f64>>(near(), actual);
    Verdicts { differing: &["[0.3 ..]"], ..Verdicts::default() }.of::<Vec<f64>>(actual);
    Verdicts { matching: &["{a: 0.1 ..}"], ..Verdicts::default() }
        .with::<HashMap<String, f32>>(near(), "{a: 0.1000001 b: 2}");
    Verdicts { differing: &["10000001"], ..Verdicts::default() }.with::<u64>(near(), "10000000");
}
