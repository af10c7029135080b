//! Reading under `omit_empty`, `hide` and `inline`.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;

use lowertest::Syntax;
use serde::Deserialize;

use crate::common::cases::prose;

fixtures! {
    #[derive(Copy, Default)]
    struct Span(u8, u8);

    #[derive(Copy, Default)]
    struct Id(u8);

    struct Expr { kind: ExprKind, span: Span, #[serde(default)] id: Id }

    enum ExprKind {
        Int(u8),
        Neg(Box<Expr>),
        Add(Box<Expr>, Span, Box<Expr>),
        Star(Span),
        Call { span: Span, name: String, args: Vec<Expr>, distinct: bool },
    }
}

fn syntax() -> Syntax {
    let last = Cell::new(0);
    let next = move || Id(last.replace(last.get() + 1));
    Syntax::new().omit_empty().hide(Span::default).hide(next).inline::<Expr>()
}

fn expr(kind: ExprKind, id: u8) -> Expr {
    Expr { kind, span: Span::default(), id: Id(id) }
}

#[test]
fn hidden_fields_are_made_once_each() {
    let (one, two) = (expr(ExprKind::Int(1), 0), expr(ExprKind::Int(2), 1));
    let sum = expr(ExprKind::Add(one.into(), Span::default(), two.into()), 2);
    let call = ExprKind::Call {
        span: Span::default(),
        name: "f".into(),
        args: vec![sum],
        distinct: false,
    };
    let mut syntax = syntax();
    assert_eq!(syntax.from_str::<Expr>("(call f [(add (int 1) (int 2))])").unwrap(), expr(call, 3));
    assert_eq!(syntax.from_str::<Expr>("star").unwrap(), expr(ExprKind::Star(Span::default()), 4));
}

#[test]
fn a_hidden_field_can_be_given() {
    let given = Expr { kind: ExprKind::Star(Span(3, 4)), span: Span(1, 2), id: Id(9) };
    let texts = [
        "(kind: Star(Span(3, 4)) span: (1 2) id: 9)".to_owned(),
        serde_json::to_string(&given).unwrap(),
        format!("{given:?}"),
        "$e = Star((3 4)) (..$e span: (1 2) id: 9)".to_owned(),
    ];
    for text in texts {
        assert_eq!(syntax().from_str::<Expr>(&text).unwrap(), given, "{text}");
    }
    let ExprKind::Call { span, name, .. } = syntax().from_str("(call f span: (1 2))").unwrap()
    else {
        panic!()
    };
    assert_eq!((span, &*name), (Span(1, 2), "f"));
}

#[test]
fn overrides_reach_through_an_inline_struct() {
    let read: Vec<Expr> = syntax().from_str("$f = (call f) [$f (..$f name: g id: 7)]").unwrap();
    let call = |name: &str| ExprKind::Call {
        span: Span::default(),
        name: name.into(),
        args: vec![],
        distinct: false,
    };
    assert_eq!(read, [expr(call("f"), 0), expr(call("g"), 7)]);
}

#[test]
fn what_is_empty_may_be_left_out() {
    fixtures! {
        struct Names(Vec<String>);

        struct Options {
            list: Vec<u8>,
            set: BTreeSet<u8>,
            map: BTreeMap<u8, u8>,
            flag: bool,
            #[serde(default = "yes")]
            own: bool,
            count: u8,
            names: Names,
        }
    }
    fn yes() -> bool {
        true
    }
    let mut syntax = Syntax::new().omit_empty();
    let (list, set, map, names) = (vec![], BTreeSet::new(), BTreeMap::new(), Names(vec![]));
    let options = Options { list, set, map, flag: false, own: true, count: 1, names };
    assert_eq!(syntax.from_str::<Options>("(count: 1 names: [])").unwrap(), options);
    assert_eq!(
        syntax.from_str::<Options>("{names: []}").unwrap_err().message(),
        "missing field `count`"
    );
    assert_eq!(
        syntax.from_str::<Options>("(count: 1)").unwrap_err().message(),
        "missing field `names`"
    );
    assert!(Syntax::new().from_str::<Options>("(count: 1 names: [])").is_err());
}

#[test]
fn tuple_structs_and_newtypes_can_be_inline() {
    fixtures! {
        struct Spanned(Span, (u8, u8), PhantomData<u8>);
        struct Root(ExprKind);
    }
    let mut syntax = syntax().inline::<Spanned>().inline::<Root>();
    assert_eq!(
        syntax.from_str::<Spanned>("(1, 2)").unwrap(),
        Spanned(Span::default(), (1, 2), PhantomData)
    );
    assert_eq!(
        syntax.from_str::<Vec<Root>>("[(int 1) Root(Int(2))]").unwrap(),
        [1, 2].map(|n| Root(ExprKind::Int(n)))
    );
}

#[test]
fn a_struct_with_two_fields_left_cannot_be_inline() {
    let error =
        Syntax::new().hide(Span::default).inline::<Expr>().from_str::<Expr>("(int 1)").unwrap_err();
    assert_eq!(
        error.message(),
        "`Expr` cannot be inline: one field must be left to write, not `kind` and `id`"
    );
    let error = Syntax::new().inline::<Span>().from_str::<Span>("1").unwrap_err();
    assert!(error.message().starts_with("`Span` cannot be inline"), "{error}");
}

#[test]
fn the_hint_at_a_second_pair_mentions_inline() {
    let error = Syntax::new()
        .hide(Span::default)
        .hide(Id::default)
        .from_str::<Expr>("(int 1)")
        .unwrap_err();
    assert!(prose(&error).contains("`Syntax::inline`"), "{error:?}");
}

#[test]
fn with_hooks_and_in_a_check() {
    let mut syntax = syntax().on_read::<ExprKind>(|input| {
        let number = input.peek().and_then(|token| token.parse().ok());
        number.map(|number| input.atom().map(|_| ExprKind::Int(number))).transpose()
    });
    assert_eq!(
        syntax.from_str::<Expr>("(neg 5)").unwrap(),
        expr(ExprKind::Neg(expr(ExprKind::Int(5), 0).into()), 1)
    );
    let text = "[(add 1 (int x)) (call f [1] 7) (call) (star 1)]";
    let errors = syntax.check::<Vec<Expr>>(text);
    assert_eq!(
        errors.iter().map(|it| &text[it.span()]).collect::<Vec<_>>(),
        ["x", "7", "(call)", "1"]
    );
}

#[test]
fn a_reading_that_cannot_be_repeated_says_so() {
    let error = Expr::deserialize(&mut syntax().deserializer("(int 1)")).unwrap_err();
    assert!(error.message().contains("`Deserializer::read`"), "{error}");
}

#[test]
fn two_local_types_of_one_name_have_their_own_hooks() {
    let mut syntax = Syntax::new();
    {
        fixtures! { struct Id(u8); }
        syntax = syntax.on_read(|input| Ok(Some(Id(input.read::<u8>()? + 1))));
        syntax = syntax.on_write(|_: &Id, out| out.value(&"hooked").map(|()| true));
        assert_eq!(syntax.from_str::<Vec<Option<Box<Id>>>>("[1]").unwrap(), [Some(Id(2).into())]);
    }
    {
        fixtures! { struct Id(u8); }
        assert_eq!(syntax.from_str::<Vec<Option<Box<Id>>>>("[1]").unwrap(), [Some(Id(1).into())]);
        assert_eq!(syntax.to_string(&[Id(1)]).unwrap(), "[(1)]");
    }
}
