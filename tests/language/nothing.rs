//! `()` and structs without fields, which may take no text at all.

use std::marker::PhantomData;

use lowertest::{Deserializer, from_str};
use serde::Deserialize;

use crate::common::cases::{all_read, prose, reads, refuses, writes};
use crate::common::model::*;

fixtures! {
    struct Braced {}

    struct Parenthesised();

    struct Among<T>(T, u8, T, u8, T);

    struct Named {
        first: Marker,
        a: u8,
        middle: Marker,
        b: u8,
        last: Marker,
    }

    enum Holder {
        Only(Marker),
        Both(Marker, Marker),
        Last { a: u8, last: Marker },
    }
}

const NAMED: Named = Named { first: Marker, a: 1, middle: Marker, b: 2, last: Marker };

#[test]
fn unit_is_empty_parentheses_or_null() {
    all_read(&["()", "( )", "null"], ());
    writes((), "null");
    writes(vec![(), ()], "[null null]");
    refuses::<()>("(1)", "");
    refuses::<()>("0", "");
}

#[test]
fn unit_may_be_left_out_as_a_last_field() {
    all_read(&["ok", "(ok)", "(ok ())", "(ok null)"], Ok::<(), u8>(()));
    assert_eq!(from_str::<(Newtype<()>, u8)>("[() 1]").unwrap(), (Newtype(()), 1));
    fixtures! {
        struct Tuple(u8, ());
        struct Fields { a: u8, last: () }
    }
    all_read(&["(1)", "(1 ())", "1"], Tuple(1, ()));
    assert_eq!(from_str::<Fields>("(1)").unwrap(), Fields { a: 1, last: () });
}

#[test]
fn in_an_option_both_are_empty_parentheses() {
    writes(Some(()), "()");
    writes(None::<()>, "null");
    writes(Some(Marker), "()");
    writes(None::<Marker>, "null");
    writes(Some(Braced {}), "()");
    writes(Some(Some(())), "(())");
    writes(Some(Some(Marker)), "(())");
    refuses::<Option<Marker>>("5", "");
}

#[test]
fn alone_a_struct_without_fields_is_the_empty_text() {
    let texts = ["", " // nothing", "()", "null"];
    all_read(&texts, Marker);
    all_read(&texts, Braced {});
    all_read(&texts, Parenthesised());
    all_read(&texts, PhantomData::<u8>);
    all_read(&texts, Newtype(Marker));
    writes(Marker, "");
    writes(Braced {}, "");
    writes(Parenthesised(), "");
    refuses::<Marker>("5", "");
    refuses::<Marker>("(5)", "");
    refuses::<Braced>("(5)", "");
}

#[test]
fn as_a_positional_field_it_takes_parentheses_or_nothing() {
    let texts = ["(1 2)", "(() 1 2)", "(1 () 2)", "(1 2 ())", "(() 1 () 2 ())"];
    all_read(&texts, Among(Marker, 1, Marker, 2, Marker));
    all_read(&texts, Among(Braced {}, 1, Braced {}, 2, Braced {}));
    all_read(&texts, Among(Parenthesised(), 1, Parenthesised(), 2, Parenthesised()));
    for text in texts {
        assert_eq!(from_str::<Named>(text).unwrap(), NAMED, "{text}");
    }
    writes(NAMED, "(() 1 () 2 ())");
    refuses::<Named>("(() () 1 2 ())", "");
}

#[test]
fn as_a_positional_field_it_leaves_null_and_other_groups_to_the_next() {
    fixtures! {
        struct Before<T>(Marker, T);
    }
    reads("(null)", Before(Marker, None::<u8>));
    reads("((1 2))", Before(Marker, point(1, 2)));
}

#[test]
fn variants_need_not_mention_it() {
    all_read(&["only", "(only)", "(only ())"], Holder::Only(Marker));
    all_read(&["both", "(both)", "(both ())", "(both () ())"], Holder::Both(Marker, Marker));
    writes(Holder::Only(Marker), "(Only ())");
    let last = Holder::Last { a: 1, last: Marker };
    assert_eq!(from_str::<Vec<Holder>>("[(last 1) (last a: 1)]").unwrap(), [last.clone(), last]);
}

#[test]
fn in_a_list_in_a_map_and_after_a_label_it_must_be_there() {
    all_read(&["[() ()]", "[null ()]"], vec![Marker, Marker]);
    writes(vec![Marker], "[()]");
    reads("[]", Vec::<Marker>::new());
    refuses::<Vec<Marker>>("[1]", "");
    refuses::<Vec<Newtype<Marker>>>("[1]", "");
    refuses::<(Marker, u8)>("[1]", "");
    all_read(&["{1: ()}", "{1: null}"], map([(1u8, Marker)]));
    all_read(&["(only: ())", "(only: null)", "{only: null}"], one(Marker));
    refuses::<One<Marker>>("(only:)", "");
}

#[test]
fn a_callers_own_deserialize_says_that_a_last_one_needs_its_parentheses() {
    let error = Named::deserialize(&mut Deserializer::from_str("(1 2)")).unwrap_err();
    assert!(prose(&error).contains("`()`"), "{error:#}");
    assert_eq!(Deserializer::from_str("(1 2)").read::<Named>().unwrap(), NAMED);
}

#[test]
fn leaving_it_out_excuses_no_other_field() {
    assert_eq!(from_str::<Named>("(1)").unwrap_err().message(), "missing field `b`");
    // Two types of one name, whose last fields have one name too.
    let error = from_str::<(One<Marker>, One<u8>)>("[() ()]").unwrap_err();
    assert_eq!((error.message(), error.column()), ("missing field `only`", 5));
}
