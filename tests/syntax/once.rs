//! A hook may change the state, so it must not run again when the reader comes by a second time.

use std::fmt::Debug;

use lowertest::{Input, Result, Syntax};
use serde::de::DeserializeOwned;

use crate::common::model::*;

fixtures! {
    /// Leaving the marker out takes a second attempt.
    struct Marked<T> {
        value: T,
        marker: Marker,
    }

    #[serde(transparent)]
    struct Clear(String);

    #[serde(try_from = "u8")]
    struct Rare(u8);
}

impl TryFrom<u8> for Rare {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        if number == 77 { Ok(Rare(number)) } else { Err("too common") }
    }
}

/// Logs each string. It makes `a` itself, refuses `bad`, and leaves the rest to the default.
fn logging() -> Syntax<String> {
    Syntax::with_state(String::new()).on_read(|input: &mut Input<String>| {
        let atom = input.atom()?;
        *input.state() += &format!("{atom} ");
        if atom == "bad" { Err(input.error("bad")) } else { Ok((atom == "a").then(|| string("A"))) }
    })
}

#[track_caller]
fn runs<T: DeserializeOwned + Debug>(syntax: impl Fn() -> Syntax<String>, text: &str, log: &str) {
    let (mut reading, mut checking) = (syntax(), syntax());
    reading.from_str::<T>(text).unwrap();
    assert_eq!(reading.into_state().trim_end(), log);
    assert!(checking.check::<T>(text).is_empty());
    assert_eq!(checking.into_state().trim_end(), log);
}

#[test]
fn behind_wrappers_that_each_ask() {
    runs::<Vec<Option<Box<Clear>>>>(logging, "[a b a]", "a b a");
    runs::<Newtype<Option<Option<One<String>>>>>(logging, "b", "b");
}

#[test]
fn in_a_second_attempt() {
    runs::<Vec<Marked<String>>>(logging, "[(a) (b) (c ())]", "a b c");
    runs::<Marked<Marked<Vec<String>>>>(logging, "(([a b]))", "a b");
}

#[test]
fn in_a_second_attempt_that_an_inner_value_of_the_same_type_has_called_for() {
    fixtures! { struct Chain { name: String, next: Option<Box<Chain>>, end: Marker } }
    runs::<Chain>(logging, "(a (b (c)))", "a b c");
}

#[test]
fn in_a_second_attempt_through_exemplars() {
    runs::<Marked<Vec<String>>>(logging, "$x = a $y = [$x b $x] ($y)", "a b a");
    let text = "$x = (a b) ([(..$x filter: c) $x])";
    runs::<Marked<Vec<Query>>>(logging, text, "a c a b");
}

#[test]
fn after_a_hook_round_it_has_fallen_back() {
    let syntax =
        || logging().on_read::<One<Vec<String>>>(|input| input.read::<Vec<String>>().map(|_| None));
    runs::<One<Vec<String>>>(syntax, "([a b])", "a b");
}

#[test]
fn when_a_hook_round_it_tries_again() {
    let syntax = || {
        logging().on_read(|input| {
            assert!(input.read::<(String, bool)>().is_err());
            Ok(Some(one(input.read::<(String, u8)>()?)))
        })
    };
    runs::<One<(String, u8)>>(syntax, "[a 1]", "a");
}

#[test]
fn when_a_stream_looks_for_its_end() {
    let mut syntax = logging();
    assert_eq!(syntax.deserializer("a b a").into_iter::<String>().count(), 3);
    assert_eq!(syntax.into_state(), "a b a ");
}

#[test]
fn in_a_check_that_reads_several_times() {
    let mut syntax = logging();
    let text = "[[a 1 bad] [b 77 c] [bad 2 d]]";
    assert_eq!(syntax.check::<Vec<(String, Rare, String)>>(text).len(), 4);
    let mut log: Vec<String> = syntax.into_state().split_whitespace().map(string).collect();
    log.sort();
    assert_eq!(log, ["a", "b", "bad", "bad", "c", "d"]);
}
