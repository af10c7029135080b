//! Checks with hooks and with exemplars.

use std::collections::BTreeMap;

use lowertest::{Limits, Syntax};

use crate::check::{assert_at, finds};
use crate::common::model::*;

fixtures! {
    #[derive(Eq, PartialOrd, Ord)]
    enum Plan {
        Source(u8),
        Limit(Box<Plan>, u8),
        Union(Vec<Plan>),
    }
}

/// `(get orders)`, and `(first plan)` for a limit of 1.
fn plans() -> Syntax {
    Syntax::new().on_read(|input| match input.atom() {
        Ok("get") if input.atom()? == "orders" => Ok(Some(Plan::Source(0))),
        Ok("get") => Err(input.error("no such source")),
        Ok("first") => Ok(Some(Plan::Limit(input.read()?, 1))),
        _ => Ok(None),
    })
}

#[test]
fn the_errors_of_hooks_stand_among_the_others() {
    let text = "(union [(get a) (get orders 1) (limit (get b) x) (get)])";
    let expected = [
        ("a", "Union[0]"),
        ("1", "Union[1]"),
        ("b", "Union[2].Limit[0]"),
        ("x", "Union[2].Limit[1]"),
        (")", "Union[3]"),
    ];
    assert_at(&plans().check::<Plan>(text), text, &expected);
}

#[test]
fn all_the_errors_of_a_value_that_a_hook_reads() {
    let text = "[(first (first (limit (get a) x))) (get b)]";
    let expected = [("a", "[0].Limit[0]"), ("x", "[0].Limit[1]"), ("b", "[1]")];
    assert_at(&plans().check::<Vec<Plan>>(text), text, &expected);
}

#[test]
fn the_list_is_cut_inside_a_hook_too() {
    let errors = plans().check::<Plan>(&format!("(first (union [{}]))", "x ".repeat(200)));
    assert!(errors.len() == 101 && errors[100].message().contains("cut"), "{errors:?}");
}

#[test]
fn an_error_that_a_hook_deals_with_is_not_listed() {
    let mut syntax =
        Syntax::new().on_read(|input| Ok(input.read::<[u8; 2]>().ok().map(|[a, b]| Pair(a, b))));
    let text = "[[1 2] (3 4) (5 x)]";
    assert_at(&syntax.check::<Vec<Pair>>(text), text, &[("x", "[2][1]")]);
}

#[test]
fn a_hook_never_gets_a_placeholder() {
    let mut syntax = Syntax::with_state(Vec::new()).on_read(|input| {
        let items: Vec<u8> = input.read()?;
        input.state().push(items.clone());
        Ok(Some(Newtype(items)))
    });
    assert_eq!(syntax.check::<Vec<Newtype<Vec<u8>>>>("[[1 x] [2]]").len(), 1);
    assert_eq!(syntax.into_state(), [[2]]);
}

#[test]
fn keys_that_hooks_make_are_compared() {
    let text = "{(get orders): 0 (first (get orders)): 0 (get  orders): 0}";
    assert_at(&plans().check::<BTreeMap<Plan, u8>>(text), text, &[("(get  orders)", "")]);
}

#[test]
fn keys_that_a_hook_makes_are_compared_by_their_values() {
    let mut syntax = Syntax::new().on_read(|input| Ok(Some(input.read::<String>()?.len())));
    let text = "{ab: 0 abc: 0 cd: 0}";
    assert_at(&syntax.check::<BTreeMap<usize, u8>>(text), text, &[("cd", "")]);
}

#[test]
fn a_repeated_key_inside_a_hook_s_value_is_listed() {
    let mut syntax =
        Syntax::new().on_read(|input| input.read::<BTreeMap<u8, u8>>().map(one).map(Some));
    let text = "[{1: 0 1: 0}]";
    assert_at(&syntax.check::<Vec<One<BTreeMap<u8, u8>>>>(text), text, &[("1", "[0]")]);
}

#[test]
fn the_limits_are_the_syntax_s() {
    let errors = Syntax::new().with_limits(Limits::new().depth(1)).check::<Vec<Vec<u8>>>("[[1]]");
    assert!(errors[0].message().contains("depth limit of 1"), "{errors:?}");
}

#[test]
fn an_error_in_an_exemplar_is_listed_once_with_its_first_use() {
    let errors = finds::<Vec<Point>>("$p = (1 x) [$p (y 2) $p]", &[("x", "[0].y"), ("y", "[1].x")]);
    assert!(format!("{:#}", errors[0]).contains("`$p` is used here"));
}

#[test]
fn an_exemplar_may_be_wrong_in_several_ways() {
    finds::<(u8, bool, String)>("$v = x [$v $v $v]", &[("x", "[0]"), ("x", "[1]")]);
}

#[test]
fn faulty_overrides_and_names() {
    let text = "$p = (1 2) [(..$p x: a y: b) (..$p z: 1 x: c) $q (..$q x: 1) (d 1)]";
    let expected = [
        ("a", "[0].x"),
        ("b", "[0].y"),
        ("z", "[1]"),
        ("c", "[1].x"),
        ("$q", "[2].x"),
        ("..$q", "[3]"),
        ("d", "[4].x"),
    ];
    finds::<Vec<Point>>(text, &expected);
}

#[test]
fn dotted_labels() {
    let text = "$o = ((1 2)) [(..$o only.x: a only.y: b) (..$o only.x.z: 1)]";
    finds::<Vec<One<Point>>>(
        text,
        &[("a", "[0].only.x"), ("b", "[0].only.y"), ("only.x.z", "[1].only.x")],
    );
}

#[test]
fn a_replaced_field_of_an_exemplar_is_not_read() {
    finds::<Point>("$p = (1 x) (..$p y: 2)", &[]);
}
