//! What a migration has to be told.

use std::collections::BTreeMap;

use expect_test::expect;
use lowertest::schema::Migration;

use super::{Typed, between};

versions! {
    old {
        pub enum Job { Rest, Idle, Copy { src: String, limit: Option<u8>, verify: Option<bool> }, Fit(Size) }
        pub struct Size { w: u8, h: Option<u8> }
    }
    new {
        pub enum Job { DeepSleep, Copy { src: String, most: Option<u8> }, Fit(Size) }
        pub struct Size { w: u8, depth: u8, h: u8 }
    }
}

fn jobs() -> Typed<Vec<old::Job>, Vec<new::Job>> {
    between()
}

fn all(migration: Migration) -> Migration {
    migration
        .rename("Job::Copy.limit", "most")
        .rename("Job::Rest", "DeepSleep")
        .fill("Size.depth", "9")
        .fill("Size.h", "0")
        .discard("Job::Copy.verify")
        .discard("Job::Idle")
}

#[test]
fn text_that_uses_nothing_of_a_change_needs_no_call() {
    jobs().keeps(&["[(copy a) (copy src: b)] // as it was"]);
}

#[test]
fn the_error_gives_every_place_and_the_call_to_add() {
    let error =
        jobs().0.apply("[(copy a 5)\n rest\n (copy a verify: true)\n (fit (1 2))]").unwrap_err();
    expect![[r#"
        the field `Job::Copy.limit` is gone; add `.rename("Job::Copy.limit", "most")` or `.discard("Job::Copy.limit")` at line 1 column 10
        1 | [(copy a 5)
          |          ^
        2 |  rest
          |  ^^^^ the variant `Job::Rest` is gone; add `.rename("Job::Rest", "DeepSleep")` or `.discard("Job::Rest")`
        3 |  (copy a verify: true)
          |          ^^^^^^^^^^^^ the field `Job::Copy.verify` is gone; add `.rename("Job::Copy.verify", "most")` or `.discard("Job::Copy.verify")`
        4 |  (fit (1 2))]
          |       ^^^^^ the field `Size.depth` needs a value here; add `.fill("Size.depth", "…")`"#]].assert_eq(&format!("{error:#}"));
    jobs().refuses("[(fit 1)]", "1", r#".fill("Size.depth", "…")"#);
}

#[test]
fn renaming() {
    jobs().with(all).gives(&[
        ("[(copy a 5) (copy a limit: 5)]", "[(copy a 5) (copy a most: 5)]"),
        (
            "[rest Rest (rest) \"Rest\" Job::Rest]",
            "[deep_sleep DeepSleep (deep_sleep) \"DeepSleep\" Job::DeepSleep]",
        ),
        (r#"[{"Copy": {"limit": 5, "src": "a"}}]"#, r#"[{"Copy": {"most": 5, "src": "a"}}]"#),
    ]);
}

#[test]
fn two_names_can_be_swapped() {
    fixtures! { struct Range { from: u8, to: u8 } }
    between::<Range, Range>()
        .with(|it| it.rename("Range.from", "to").rename("Range.to", "from"))
        .gives(&[("(1 2)", "(2 1)"), ("(from: 1 to: 2)", "(to: 1 from: 2)")]);
}

#[test]
fn a_spelling_that_a_new_variant_takes_is_made_exact() {
    versions! {
        old { pub enum Step { Setup, #[serde(other)] Other } }
        new { pub enum Step { Setup, SetUp, Run, #[serde(other)] Other } }
    }
    between::<Vec<old::Step>, Vec<new::Step>>()
        .gives(&[("[set_up setup run walk]", "[setup setup other walk]")]);
}

#[test]
fn filling() {
    jobs().with(all).gives(&[(
        "[(fit (1 2)) (fit 1) (fit (w: 1))]",
        "[(fit (1 9 2)) (fit (1 9 0)) (fit (w: 1 depth: 9 h: 0))]",
    )]);
    versions! {
        old { pub struct Id(u8); pub enum Op { Stop, Go(u8) } }
        new { pub struct Id(u8, u8); pub enum Op { Stop(bool), Go(u8, u8) } }
    }
    let ids = || between::<Vec<old::Id>, Vec<new::Id>>();
    ids().refuses("[7]", "7", r#".fill("Id.1", "…")"#);
    ids().with(|it| it.fill("Id.1", "0")).gives(&[("[7 (7) Id(7)]", "[(7 0) (7 0) Id(7, 0)]")]);
    ids().with(|it| it.fill("Id.0", "0")).gives(&[("[7]", "[(0 7)]")]);
    between::<Vec<old::Op>, Vec<new::Op>>()
        .with(|it| it.fill("Op::Stop.0", "true").fill("Op::Go.1", "0"))
        .gives(&[
            ("[stop (go 1)]", "[(stop true) (go 1 0)]"),
            (r#"[{"Stop": null}, {"Go": 1}]"#, r#"[{"Stop": true}, {"Go": [1, 0]}]"#),
        ]);
}

#[test]
fn discarding() {
    jobs().with(all).gives(&[
        ("[(copy a null true) (copy a verify: true)]", "[(copy a null) (copy a)]"),
        ("[idle (copy a) // a\n idle // why\n]", "[(copy a) // a\n]"),
    ]);
    type Places<T> = (BTreeMap<u8, T>, Option<T>, T);
    let places = between::<Places<old::Job>, Places<new::Job>>().with(all);
    places.gives(&[("[{1: idle 2: (copy a)} idle rest]", "[{2: (copy a)} null deep_sleep]")]);
    places.refuses("[{} null idle]", "idle", "a value must stand here");
    let stream = between::<old::Job, new::Job>().with(all).0;
    assert_eq!(stream.apply("rest\n  idle // why\n(copy a)\n").unwrap(), "deep_sleep\n(copy a)\n");
}

#[test]
fn a_path_may_have_the_new_names_of_a_change_report() {
    fixtures! { struct Box3 { w: u8, h: Option<u8>, depth: u8 } }
    between::<old::Size, Box3>()
        .with(|it| it.fill("Box3.depth", "9"))
        .gives(&[("(1 2)", "(1 2 9)")]);
}

#[test]
fn a_wrong_call_is_an_error_whatever_the_text() {
    let said = |rules: fn(Migration) -> Migration| {
        format!("{:#}", jobs().with(rules).0.apply("[]").unwrap_err())
    };
    assert!(said(|it| it.discard("Job::Copy.verfy")).contains("did you mean `Job::Copy.verify`?"));
    assert!(said(|it| it.rename("Job::Copy.limit", "mots")).contains("did you mean `most`?"));
    assert!(
        said(|it| it.rename("Job::Copy.limit", "most").rename("Job::Copy.verify", "most"))
            .contains("another field")
    );
    assert!(
        said(|it| it.rename("Job::Rest", "DeepSleep").discard("Job::Rest")).contains("two calls")
    );
    assert!(said(|it| it.fill("Size.width", "1")).contains("the new schema lacks it"));
    assert!(said(|it| it.leave("Sise")).contains("the old schema lacks it"));
    assert!(
        said(|it| it.fill("Size.depth", "nine")).contains("cannot fill `Size.depth` with `nine`")
    );
    assert!(said(|it| it.fill("Size.depth", "1 2")).contains("cannot fill"));
    assert!(said(|it| it.fill("Size.depth", "1 // one")).contains("comment"));
}

#[test]
fn a_key_that_was_ignored_does_not_become_a_field_in_silence() {
    jobs().refuses("[{Copy: {src: a most: 5}}]", "most", "was not a field, and is one now");
}
