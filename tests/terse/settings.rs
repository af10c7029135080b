//! `omit_empty`, `hide` and `inline`, in each of a `Syntax`'s writers.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;

use lowertest::{Style, Syntax};

use crate::common::cases::{Fixture, assert_same};
use crate::common::generate::Source;
use crate::common::model::*;
use crate::common::tree::{Record, Tree};

fixtures! {
    #[derive(Default)]
    struct Span(u8, u8);

    struct Expr { span: Span, kind: ExprKind }

    enum ExprKind { Int(i64), Add(Box<Expr>, Span, Box<Expr>), Star(Span), Name { at: Box<Span>, text: String } }
}

const NOWHERE: Span = Span(0, 0);

fn syntax() -> Syntax {
    Syntax::new().omit_empty().hide::<Span>(Span::default).inline::<Expr>()
}

fn expr(kind: ExprKind) -> Box<Expr> {
    Box::new(Expr { span: NOWHERE, kind })
}

/// The terse, the plain and the checked writer give these texts, which read back.
#[track_caller]
fn writes<T: Fixture>(mut syntax: Syntax, value: T, texts: [&str; 3]) {
    let written = [
        syntax.to_string_terse(&value),
        syntax.to_string(&value),
        syntax.to_string_checked(&value),
    ];
    assert_eq!(written.map(Result::unwrap), texts);
    for text in texts {
        assert_same("the syntax", text, syntax.from_str(text), &value);
    }
}

#[test]
fn hidden_fields_take_no_position_and_an_inline_struct_no_parentheses() {
    let name = ExprKind::Name { at: Box::new(NOWHERE), text: string("a") };
    let inner = expr(ExprKind::Add(expr(name), NOWHERE, expr(ExprKind::Star(NOWHERE))));
    let sum = Some(expr(ExprKind::Add(expr(ExprKind::Int(1)), NOWHERE, inner)));
    let plain = r#"(Add (Int 1) (Add (Name "a") Star))"#;
    writes(syntax(), sum, ["(add (int 1) (add (name a) star))", plain, plain]);
}

#[test]
fn only_fields_are_hidden() {
    fixtures! {
        struct Spans { all: Vec<Span>, maybe: Option<Span>, pair: (Span, u8), only: One<Span>, new: Newtype<Span> }
    }
    let spans = Spans {
        all: vec![Span(1, 2)],
        maybe: Some(Span(3, 4)),
        pair: (Span(5, 6), 7),
        only: one(NOWHERE),
        new: Newtype(NOWHERE),
    };
    writes(syntax(), spans, ["([(1 2)] (3 4) [(5 6) 7] () ())"; 3]);
}

#[test]
fn every_kind_of_struct_can_be_inline() {
    fixtures! {
        struct Tuple(Span, Point);
        struct Typed { kind: PhantomData<u8>, at: Option<Point> }
    }
    let syntax = || syntax().inline::<Tuple>().inline::<Typed>().inline::<Newtype<Point>>();
    let typed = |at| Typed { kind: PhantomData, at };
    let value = (
        Tuple(NOWHERE, point(1, 2)),
        Newtype(point(3, 4)),
        [typed(Some(point(5, 6))), typed(None)],
    );
    writes(syntax(), value, ["[(1 2) (3 4) [(5 6) null]]"; 3]);
}

#[test]
fn an_inline_struct_with_two_fields_is_an_error() {
    let (mut syntax, value) = (Syntax::new().inline::<Point>(), vec![point(1, 2)]);
    for written in
        [syntax.to_string(&value), syntax.to_string_terse(&value), syntax.to_string_checked(&value)]
    {
        let error = written.unwrap_err();
        assert!(error.message().contains("inline") && error.path() == "[0]", "{error}");
    }
}

#[test]
fn empty_fields_are_left_out_unless_they_have_another_default() {
    fn yes() -> bool {
        true
    }
    fixtures! {
        struct Table { name: char, keys: BTreeSet<u8>, notes: BTreeMap<u8, u8>, temporary: bool, rows: Vec<bool> }
        struct Flag { #[serde(default = "yes")] on: bool }
        struct Unnamed(Vec<u8>, bool);
    }
    let table =
        Table { name: 't', keys: [].into(), notes: [].into(), temporary: false, rows: vec![false] };
    let texts = ["(t rows: [false])", r#"("t" [] {} false [false])"#, r#"("t" rows: [false])"#];
    writes(syntax(), table, texts);
    let flags = [Flag { on: false }, Flag { on: true }];
    writes(syntax(), flags, ["[(false) ()]", "[(false) (true)]", "[(false) (true)]"]);
    writes(
        syntax(),
        (Unnamed(vec![], false), one(Newtype(false))),
        ["[() (false)]", "[([] false) ((false))]", "[([] false) ((false))]"],
    );
}

#[test]
fn so_are_the_last_unnamed_ones() {
    fn yes() -> bool {
        true
    }
    fixtures! {
        enum Part { Number(u8, bool), Group(Vec<u8>, Vec<u8>, Span), On(u8, #[serde(default = "yes")] bool), All(Vec<u8>) }
    }
    use Part::*;
    let group = |last| Group(vec![], last, NOWHERE);
    let parts = vec![
        Number(1, false),
        group(vec![]),
        group(vec![2]),
        On(3, false),
        On(4, true),
        All(vec![]),
    ];
    let plain = "[(Number 1 false) (Group [] []) (Group [] [2]) (On 3 false) (On 4 true) (All [])]";
    let terse = "[(number 1) group (group [] [2]) (on 3 false) (on 4) (all [])]";
    assert!(syntax().check::<Vec<Part>>(terse).is_empty());
    writes(syntax(), parts, [terse, plain, plain]);
    assert!(syntax().from_str::<Part>("number").unwrap_err().message().contains("missing field"));
    assert!(Syntax::new().hide(Span::default).from_str::<Part>("(number 1)").is_err());
}

#[test]
fn no_setting_applies_where_the_reader_has_none() {
    fixtures! {
        struct Open { span: Span, #[serde(flatten)] rest: One<Box<Expr>> }

        #[serde(tag = "t")]
        enum Internal { V { span: Span, all: Vec<u8> } }

        #[serde(tag = "t", content = "c")]
        enum Adjacent { V { span: Span, expr: Box<Expr> }, W(Span) }
    }
    let open = Open { span: Span(1, 2), rest: one(expr(ExprKind::Int(1))) };
    let plain = "{span: [1 2] only: {span: [0 0] kind: (Int 1)}}";
    writes(syntax(), open, ["{span: (1 2) only: {span: [0 0] kind: (Int 1)}}", plain, plain]);
    let plain = "{t: V span: [1 2] all: []}";
    writes(syntax(), Internal::V { span: Span(1, 2), all: vec![] }, ["(v [1 2] [])", plain, plain]);
    let adjacent =
        [Adjacent::V { span: Span(1, 2), expr: expr(ExprKind::Int(1)) }, Adjacent::W(Span(3, 4))];
    let plain = "[{t: V c: {span: [1 2] expr: (Int 1)}} {t: W c: [3 4]}]";
    writes(syntax(), adjacent, ["[(v {span: (1 2) expr: (int 1)}) (w (3 4))]", plain, plain]);
}

#[test]
fn the_writers_that_read_back_see_an_untagged_enum() {
    fixtures! {
        #[serde(untagged)]
        enum Loose { Expr(Box<Expr>) }
    }
    let value = (expr(ExprKind::Int(1)), Loose::Expr(expr(ExprKind::Int(2))));
    let text = "[(int 1) {span: [0 0] kind: (Int 2)}]";
    assert_eq!(syntax().to_string_terse(&value).unwrap(), text);
    assert_eq!(syntax().to_string_checked(&value).unwrap(), text);
}

#[test]
fn the_check_passes_over_hidden_fields() {
    let next = Cell::new(0);
    let mut syntax =
        Syntax::new().inline::<Expr>().hide::<Span>(move || Span(next.replace(next.get() + 1), 0));
    let value = Expr { span: Span(90, 91), kind: ExprKind::Star(Span(92, 93)) };
    assert_eq!(syntax.to_string_terse(&value).unwrap(), "star");
    assert_eq!(syntax.to_string_checked(&value).unwrap(), "Star");
}

#[test]
fn they_hold_inside_what_a_hook_writes() {
    let syntax = syntax()
        .on_write::<Newtype<Box<Expr>>>(|quoted, out| {
            out.text("quote");
            out.value(&quoted.0).map(|()| true)
        })
        .on_write::<Expr>(|expr, out| out.value_default(expr).map(|()| true))
        .on_read::<Newtype<Box<Expr>>>(|input| {
            input.eat("quote").then(|| input.read().map(Newtype)).transpose()
        });
    let texts = ["[(quote (int 1)) (int 2)]", "[(Int 1) (Int 2)]"];
    let plain = texts[1].replacen("(Int 1)", "(quote (Int 1))", 1);
    writes(
        syntax,
        (Newtype(expr(ExprKind::Int(1))), expr(ExprKind::Int(2))),
        [texts[0], &plain, &plain],
    );
}

#[test]
fn generated_values_read_back_in_every_style() {
    for seed in 0..400 {
        let style =
            [Style::new(), Style::new().labelled(), Style::new().pretty(30)][seed as usize % 3];
        let syntax =
            Syntax::new().omit_empty().hide::<Marker>(|| Marker).inline::<Newtype<Box<Tree>>>();
        let mut syntax = syntax.with_style(style);
        let value: Record = Source::new(seed).any();
        let texts = [
            syntax.to_string_terse(&value),
            syntax.to_string(&value),
            syntax.to_string_checked(&value),
        ];
        for text in texts.map(Result::unwrap) {
            assert_same("the syntax", &text, syntax.from_str(&text), &value);
        }
    }
}
