//! `assert_debug!`.

// The fields are only printed.
#![allow(dead_code)]

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::ops::Range;

use expect_test::expect;
use lowertest::{Syntax, assert_debug, is};

use crate::common::printing::{Prints, written};
use crate::patterns::{Verdicts, failure};

#[derive(Debug)]
enum Expr {
    Name(ExprName),
    BinOp(ExprBinOp),
    Not(Not),
    Number(f64),
    Ellipsis,
}

#[derive(Debug)]
struct ExprName {
    range: Range<u32>,
    id: &'static str,
}

#[derive(Debug)]
struct ExprBinOp {
    range: Range<u32>,
    left: Box<Expr>,
    op: Op,
    right: Box<Expr>,
}

#[derive(Debug)]
struct Not {
    operand: Box<Expr>,
}

#[derive(Debug)]
enum Op {
    Add,
    FloorDiv,
}

#[derive(Debug)]
enum Payment {
    Card { cents: u32 },
    Cash { cents: u32 },
}

#[derive(Clone, Debug)]
struct Order {
    item: &'static str,
    note: Option<&'static str>,
    tags: Vec<u8>,
    is_paid: bool,
    span: Span,
}

#[derive(Clone, Debug)]
struct Span(u32, u32);

#[derive(Debug)]
struct Holder<T> {
    part: T,
    n: u8,
}

fn name(id: &'static str) -> Expr {
    Expr::Name(ExprName { range: 0..1, id })
}

fn sum() -> Expr {
    let (left, right) = (Box::new(name("x")), Box::new(Expr::Number(2.0)));
    Expr::BinOp(ExprBinOp { range: 0..7, left, op: Op::Add, right })
}

fn order() -> Order {
    Order { item: "tea", note: None, tags: vec![], is_paid: false, span: Span(1, 2) }
}

fn no_ranges() -> Syntax {
    Syntax::new().hide_field("range")
}

impl Verdicts<'_> {
    #[track_caller]
    fn printed(&self, syntax: Syntax, value: impl Debug) {
        self.check(&mut |pattern| failure(|| assert_debug!(in syntax, value, pattern)));
    }
}

fn filled(syntax: Syntax, value: impl Debug) -> String {
    written(&failure(|| assert_debug!(in syntax, value, "?")).unwrap())
}

#[test]
fn a_pattern_is_in_the_language_or_in_rusts_notation() {
    Verdicts {
        matching: &[
            "(bin_op (name x) add _)",
            "(bin_op (name x) add (number 2))",
            "(bin_op op: Add ..)",
            "(BinOp (expr_bin_op left: (Name (ExprName x)) ..))",
            "(expr_bin_op (expr_name x) ..)",
            "(bin_op _)",
            "Expr::BinOp(ExprBinOp { op: Op::Add, right: Number(>1), .. })",
            "BinOp { left: Name { id: \"x\" }, range: 0..7, .. }",
            &format!("{:?}", sum()),
            &format!("{:#?}", sum()).replace("\"x\"", "_"),
            "$x = (name x) (bin_op $x ..)",
            "$e = (bin_op (name y) add _) (..$e left.id: x)",
        ],
        differing: &[
            "(bin_op (name x) add)",
            "(name x)",
            "bin_op",
            "[..]",
            "(bin_op range: 0..8 ..)",
        ],
        explained: &[
            ("(bin_op (name y) add _)", "`BinOp.left.Name.id`: expected \"y\", found \"x\""),
            ("(bin_op _ floor_div _)", "`BinOp.op`: expected floor_div, found Add"),
            ("(bin_op opp: add left: _ right: _)", "did you mean `op`?"),
            ("(bin_op _ _ ellipsis)", "expected ellipsis, found number"),
        ],
        unreadable: &[("(bin_op", "never closed"), ("$x", "undefined")],
    }
    .printed(no_ranges(), sum());
}

#[test]
fn only_a_like_name_may_be_left_out() {
    let paid = Ok::<_, ()>(Payment::Card { cents: 5 });
    Verdicts {
        matching: &["(ok (card 5))", "Ok(Card { .. })", "(ok _)", "(ok {cents: 5})"],
        differing: &[
            "(ok (cash 5))",
            "(ok 5)",
            "(card 5)",
            "(ok cents: 5)",
            "((card 5))",
            "(err _)",
        ],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), paid);

    let not = |operand| Expr::Not(Not { operand: Box::new(operand) });
    let (once, twice) = ("(not ellipsis)", "(not (not ellipsis))");
    Verdicts {
        matching: &[once, "Not(Not { operand: Ellipsis })"],
        differing: &[twice],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), not(Expr::Ellipsis));
    Verdicts { matching: &[twice], differing: &[once], ..Verdicts::default() }
        .printed(Syntax::new(), not(not(Expr::Ellipsis)));
}

#[test]
fn settings_leave_fields_out() {
    Verdicts {
        matching: &[
            "(order tea null [] false (span 1 2))",
            "(tea tags: [] is_paid: false span: (1 2))",
        ],
        differing: &["(order tea)", "(order tea tags: [] is_paid: false)"],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), order());
    let terse = || Syntax::new().omit_empty().hide_type("Span");
    Verdicts {
        matching: &["(order tea)", "(tea)", "Order { item: \"tea\" }", "(tea span: (span 1 _))"],
        differing: &["(order)", "(tea span: (span 2 _))", "(tea is_paid: true)"],
        ..Verdicts::default()
    }
    .printed(terse(), order());
    let paid = Order { note: Some("hot"), is_paid: true, ..order() };
    Verdicts { differing: &["(tea)", "(tea hot)"], ..Verdicts::default() }.printed(terse(), &paid);
    assert_eq!(filled(terse(), paid), "(order tea note: hot is_paid: true)");
}

#[test]
fn maps_and_sets_match_in_any_order() {
    let map = HashMap::from([("a", Some(1)), ("b", None), ("c d", Some(3))]);
    Verdicts {
        matching: &["{'c d': 3 b: null a: 1}", r#"{"b": None, "a": Some(1), ..}"#, "{_: 3 ..}"],
        differing: &["{a: 1 'c d': 3}", "{a: 2 ..}", "{}", "{a b ..}"],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), &map);
    assert_eq!(filled(Syntax::new(), map), r#"{a: 1 b: null "c d": 3}"#);
    Verdicts {
        matching: &["{(2, b), (1, a)}", "[[2 _] [_ a]]", "{[1 a] ..}"],
        differing: &["{[1 a]}", "{[1 a] [1 a]}"],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), HashSet::from([(1, 'a'), (2, 'b')]));
    assert_debug!(BTreeMap::<u8, u8>::new(), "{}");
    assert_debug!(vec![3, 1, 2], "{1 2 3}");
    assert_debug!(vec![3, 1, 2], "[.. 0..2 ..]");
}

#[test]
fn a_scalar_matches_only_its_like() {
    let verdicts = |value: &dyn Debug, matching, differing| {
        Verdicts { matching, differing, ..Verdicts::default() }.printed(Syntax::new(), value)
    };
    verdicts(&5, &["5", "0x5", "1..=5"], &["5.0", "\"5\"", "6", "1..5"]);
    verdicts(&"5", &["\"5\""], &["5", "1..9"]);
    verdicts(&0.1_f32, &["0.1", "<=0.1"], &["0.2", "<0.1"]);
    verdicts(&[f64::NAN, f64::NEG_INFINITY], &["[NaN -inf]"], &["[0 _]", "[>0 _]"]);
    verdicts(&(u128::MAX, i128::MIN), &["[>1e38 <0]"], &["[<1e38 _]"]);
    verdicts(&true, &["true"], &["false", "\"true\"", "True"]);
    verdicts(&Some(None::<u8>), &["Some(None)", "Some(null)"], &["null", "None"]);
    verdicts(&Some("None"), &["\"None\"", "Some(_)"], &["None", "null", "Some(None)"]);
    verdicts(&Some(1), &["Some(1)"], &["Some((1,))"]);
    verdicts(&Prints("None"), &["Token::None"], &["none", "()"]);
    verdicts(&"a\n\"é\u{200b}", &["'a\\n\"é\\u{200b}'"], &["a"]);
    verdicts(&((), ('(',)), &["[() ['(']]", "((), ('(',))"], &["[() [')']]"]);
    verdicts(
        &Op::FloorDiv,
        &["floor_div", "FloorDiv", "Op::FloorDiv"],
        &["floor", "(floor_div 1)"],
    );
}

const HANDWRITTEN: &[&str] = &[
    "0..7",
    "'a.html'",
    "R | W",
    "PhantomData<fn(&'_ u8) -> u8>",
    "Foo<A, B>",
    "Foo { a: 1, .. }",
    "Foo { .. }",
    "Tp { 0: 1 }",
    "Flags(R | W)",
    "Var {\n    id: \"x\",\n} @ 1:3-1:8",
    "Array [\n    1,\n]",
    "Object {\n    \"a\": Null,\n}",
    "Some(1) or so",
    "Some(Foo {\n    a: 1,\n})",
    "a::B { c: 1 }",
    "Point(x: 1, y: 2)",
    "1:3",
    "[0, 1)",
    "((",
    "}",
    "{",
    "it's \"open",
    "\"a\\d\"",
    "“curly”",
    "/* open",
    "http://a.b/c?d",
    "$HOME",
    "#[attr] ;",
    "?",
    "<locked>",
    "2027-01-02T10:00:00Z",
    "1.50",
    "two\n  lines",
    "1,\nb: 2",
    "a\n}\n\nb {\n",
    " padded ",
    "",
];

/// Calls `check` with `part` in each kind of place, and a 7 beside it.
fn in_each_place(part: Prints, check: &mut dyn FnMut(usize, &dyn Debug)) {
    let places: [&dyn Debug; 6] = [
        &Holder { part, n: 77 },
        &(part, 77),
        &Some(vec![(77, Ok::<_, ()>(part))]),
        &(77, [part, part]),
        &BTreeMap::from([(77, part)]),
        &part,
    ];
    places.into_iter().enumerate().for_each(|(at, value)| check(at, value));
}

#[test]
fn a_handwritten_part_is_compared_as_text() {
    let mut wrong = Vec::new();
    for &text in HANDWRITTEN {
        in_each_place(Prints(text), &mut |place, value| {
            let pasted = format!("{value:#?}");
            let hole =
                failure(|| assert_debug!(value, "\n?")).map_or("?".to_owned(), |it| written(&it));
            let indented = format!("\n{pasted}\n").replace('\n', "\n        ");
            for pattern in [pasted.replace("77", "_"), indented.replace("77", "_"), pasted, hole] {
                wrong.extend(
                    failure(|| assert_debug!(value, pattern)).map(|it| format!("{pattern}\n{it}")),
                );
                // A pasted `..` is a wildcard, also for what follows the closer.
                let longer = if text.ends_with(".. }") {
                    text.replace(" {", "z {")
                } else {
                    format!("{text}z")
                };
                for other in [longer, format!("z{text}"), text.replace('1', "4")] {
                    in_each_place(Prints(&other), &mut |at, value| {
                        let is_changed = at == place && other != text;
                        if is_changed && failure(|| assert_debug!(value, pattern)).is_none() {
                            wrong.push(format!("{pattern}\nmatches {other}"));
                        }
                    });
                }
            }
        });
    }
    assert!(wrong.is_empty(), "{} faults:\n{}", wrong.len(), wrong.join("\n\n"));
}

#[test]
fn a_wildcard_stands_for_a_handwritten_part() {
    for &text in HANDWRITTEN.iter().filter(|text| !text.contains(",\nb")) {
        let value = Holder { part: Prints(text), n: 7 };
        assert_debug!(value, "(holder _ 7)", "for {text}");
        assert_debug!(value, "Holder { part: _, n: 7 }", "for {text}");
        assert!(failure(|| assert_debug!(value, "(holder _ 8)")).is_some(), "{text}");
    }
    Verdicts {
        matching: &[
            "Holder { part: R | W, n: _ }",
            "(holder \"R | W\" 7)",
            "Holder { part: 'R | W', .. }",
        ],
        differing: &[
            "Holder { part: R, n: _ }",
            "Holder { part: R | X, n: _ }",
            "(holder \"R|W\" 7)",
        ],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), Holder { part: Prints("R | W"), n: 7 });
    let marker = Holder { part: PhantomData::<fn(&u8) -> u8>, n: 7 };
    assert_debug!(marker, format!("Holder {{ part: {:?}, n: _ }}", marker.part));
    assert_debug!(Holder { part: Prints("Span(1..2)"), n: 7 }, "(holder 'Span(1..2)' 7)");
}

#[test]
fn the_text_after_a_closer_is_one_more_field() {
    let value = [Prints("Var {\n    id: \"x\",\n} @ 1:3-1:8")];
    Verdicts {
        matching: &[
            "[(var x '@ 1:3-1:8')]",
            "[(var x _)]",
            "[Var { id: _ } @ 1:3-1:8]",
            "[Var { id: \"x\" } @ _]",
            "[Var { id: \"x\", .. }]",
            "[\n    Var {\n        id: \"x\", // the name\n    } _,\n]",
        ],
        differing: &["[(var x)]", "[Var { id: \"x\" }]", "[Var { id: \"y\" } @ _]"],
        explained: &[("[Var { id: _ } @ 1:3-1:9]", "+ [Var { id: _ } @ 1:3-1:8]")],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), value);
    assert_debug!(in Syntax::new().hide_field("trailer"), value, "[(var x)]");
}

/// The `+` side of the failure of a pattern of one line.
fn mended(printed: &str, pattern: &str) -> String {
    let mended = written(&failure(|| assert_debug!(Prints(printed), pattern)).unwrap());
    assert_debug!(Prints(printed), mended);
    mended
}

#[test]
fn a_printed_path_may_be_left_out() {
    let printed = "Expr::Binary { op: BinOp::Sub(Minus), kind: a::Kind::Int }";
    Verdicts {
        matching: &["(binary (sub minus) int)", "(Binary _ Kind::Int)", "syn::Expr::Binary { .. }"],
        differing: &["(Stmt::Binary ..)", "(binary _ Type::Int)"],
        ..Verdicts::default()
    }
    .printed(Syntax::new(), Prints(printed));
    assert_eq!(
        mended(printed, "Expr::Binary { op: BinOp::Add(_), .. }"),
        "Expr::Binary { op: BinOp::Sub(_), .. }"
    );
    assert_eq!(mended(printed, "(binary (add _) _)"), "(binary (sub _) _)");
}

#[test]
fn a_pasted_pattern_outlasts_a_change_of_the_value() {
    assert_eq!(mended("At(l: 1, c: 4)", "At(l: _, c: 3)"), "At(l: _, c: 4)");
    assert_eq!(mended("Null", "Array [1]"), "Null");
    assert_eq!(mended("Class(1)", "Class({'a'..='z'})"), "Class(1)");
    assert_eq!(
        mended("Object {\"a\": Array [2], \"b\": 1}", "Object {a: Array [1], ..}"),
        "Object {a: Array [2], ..}"
    );
    let long = format!("Pair(R | W, Many({}))", ["a_long_word"; 12].join(", "));
    assert!(!mended(&long, "Pair(R | W, 0)").contains('\n'));
    assert_debug!(Prints("Flags(R | W)"), "Flags(R | _)");
    assert_debug!(Err::<(), _>(Prints("error: it is bad")), "Err(error: it is bad)");
    let message = failure(|| assert_debug!(Prints("Line(\"tea\", 1)"), "(tea 1)")).unwrap();
    assert!(message.contains("if `tea` is its first field, quote it"), "{message}");
}

#[test]
fn a_hole_is_filled_with_short_text() {
    assert_eq!(filled(no_ranges(), sum()), "(bin_op (name x) add (number 2.0))");
    assert_eq!(filled(Syntax::new(), name("a b")), "(name 0..1 \"a b\")");
    assert_eq!(
        filled(Syntax::new(), Err::<(), _>((Op::FloorDiv, Some(())))),
        "(err [floor_div Some(())])"
    );
    assert_eq!(filled(Syntax::new(), Prints("Key(KeyDown { code: 1 })")), "(key (key_down 1))");
    assert_eq!(filled(Syntax::new(), Prints("[HTTPGet, True, ok]")), "[HTTPGet \"True\" ok]");
}

#[test]
fn a_pasted_snapshot_is_mended_in_its_own_notation() {
    let pasted = format!("{:#?}", sum()).replace("Add", "FloorDiv").replace("0..1", "2..3");
    expect![[r#"
        the value does not match the pattern (- expected, + actual)
          `BinOp.left.Name.range`: expected 2..3, found 0..1
          `BinOp.op`: expected FloorDiv, found Add
            …
            ExprBinOp {
                range: 0..7,
                left: Name(
                    ExprName {
          -             range: 2..3,
          +             range: 0..1,
                        id: "x",
                    },
                ),
          -     op: FloorDiv,
          +     op: Add,
                right: Number(
                    2.0,
                ),
            },
            …
        To update the pattern, edit by hand: `pasted` is no string literal, and no `#[track_caller]` function has passed one on."#]].assert_eq(&failure(|| assert_debug!(sum(), pasted)).unwrap());
}

#[test]
fn bindings_need_only_debug() {
    let (left, order) = (name("x"), order());
    assert_debug!(sum(), "(bin_op _ $left _ (number $n))", left = left, n = is(|n: f64| n > 1.5));
    assert_debug!(
        Some(&order),
        "(..$order item: tea)",
        order = Order { item: "ale", ..order.clone() }
    );
    let moved = Order { span: Span(3, 4), ..order.clone() };
    assert_debug!(in Syntax::new().hide_type("Span"), [moved], "[$order]", order = order, "for {}", 1);
    let message =
        failure(|| assert_debug!(sum(), "(bin_op _ $left ..)", left = name("y"), "in {}", 2));
    assert!(message.as_ref().unwrap().starts_with("in 2\n"), "{message:?}");
    assert!(message.unwrap().ends_with("`$left` is given in Rust, and does not match"));
}

#[test]
fn any_depth_has_a_verdict() {
    let nested = |leaf| format!("{}{leaf}{}", "A([".repeat(5000), "])".repeat(5000));
    let (one, two) = (nested(1), nested(2));
    assert_debug!(Prints(&one), one);
    assert_debug!(Prints(&one), "(a [(a _)])");
    let pattern = filled(Syntax::new(), Prints(&one));
    assert_debug!(Prints(&one), pattern);
    assert!(failure(|| assert_debug!(Prints(&two), pattern)).unwrap().contains("does not match"));
}

#[test]
fn a_debug_that_fails_is_reported() {
    struct Failing;
    impl Debug for Failing {
        fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
            Err(fmt::Error)
        }
    }
    let message = failure(|| assert_debug!(Failing, "_"));
    assert_eq!(message.as_deref(), Some("a `Debug` implementation has failed"));
}
