//! `Debug` output that does not read, and brackets that do not match.

use std::cmp::Reverse;
use std::fmt::Debug;

use lowertest::from_str;
use serde::de::DeserializeOwned;

use crate::common::generate::Source;
use crate::common::model::One;
use crate::common::tree::Tree;
use crate::drop_in::mixed::Mixed;

#[track_caller]
fn is_refused<T: DeserializeOwned + Debug>(text: &str, reason: &str) {
    let in_field = from_str::<One<T>>(&format!("One {{ only: {text} }}")).unwrap_err();
    for error in [from_str::<T>(text).unwrap_err(), in_field] {
        assert!(format!("{error:#}").contains(reason), "{error:#}");
    }
}

#[test]
fn the_error_says_why() {
    fixtures! {
        #[serde(transparent)]
        struct Name { text: String }
        struct Token { #[serde(rename = "type")] kind: u8 }
    }
    is_refused::<Reverse<u8>>("Reverse(1)", "write its content alone");
    is_refused::<Name>("Name { text: \"a\" }", "write its content alone");
    is_refused::<Token>("Token { kind: 1 }", "if serde renames or skips it");
    is_refused::<Token>("Token { type: 1, .. }", "fields that it does not show");
    is_refused::<chrono::NaiveDateTime>("1970-01-01T00:16:40", "quote text that holds one");
}

#[test]
fn a_tuple_of_one_reads_in_a_tagged_variant() {
    fixtures! {
        #[serde(tag = "t")]
        enum Tagged { Row { cells: (u8,) } }
    }
    assert_eq!(from_str::<Tagged>("Row { cells: (1,) }").unwrap(), Tagged::Row { cells: (1,) });
}

#[test]
fn some_takes_only_parentheses() {
    for (text, place) in [("Some{1)", ")"), ("Some{1}", "{1}"), ("Some(1}", "}")] {
        let error = from_str::<Option<u8>>(text).unwrap_err();
        assert_eq!(&text[error.span()], place, "{error:#}");
    }
}

#[test]
fn no_text_reads_with_one_bracket_of_another_kind() {
    fn swap_each<T: DeserializeOwned + Debug>(value: T) -> usize {
        let text = format!("{value:?}");
        if text.contains(['"', '\'']) || from_str::<T>(&text).is_err() {
            return 0;
        }
        let brackets = text.match_indices(['(', '[', '{', ')', ']', '}']);
        let swapped = brackets.flat_map(|(at, own)| {
            let all = if "([{".contains(own) { ["(", "[", "{"] } else { [")", "]", "}"] };
            let others = all.into_iter().filter(move |other| *other != own);
            Vec::from_iter(others.map(|other| [&text[..at], other, &text[at + 1..]].concat()))
        });
        swapped.inspect(|text| assert!(from_str::<T>(text).is_err(), "{text}")).count()
    }
    let count = (0..300).map(|seed| {
        swap_each::<Tree>(Source::new(seed).any()) + swap_each::<Mixed>(Source::new(seed).any())
    });
    assert!(count.sum::<usize>() > 1000);
}
