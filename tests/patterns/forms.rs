//! Several `..` in a list, items in any order, and ranges.

use std::collections::BTreeMap;
use std::net::Ipv6Addr;

use fastrand::Rng;
use lowertest::{Syntax, Value, assert_value};

use crate::patterns::{Verdicts, failure};

types! {
    enum Tag { Gift, Rush, Note(String) }
    struct Host { address: Ipv6Addr, port: u16 }
    struct Cents(u32);
}

#[test]
fn a_list_may_have_several_rests() {
    Verdicts {
        matching: &[
            "[.. 2 .. 5 ..]",
            "[1 .. 2 5 .. 6]",
            "[.. 2 _ 6 ..]",
            "[.. 2 .. 2 ..]",
            "[.. ..]",
        ],
        differing: &["[2 .. 2 ..]", "[.. 2 .. 5]"],
        ..Verdicts::default()
    }
    .of::<Vec<u8>>("[1 2 3 2 5 6]");
    let message = failure(|| assert_value!([1, 2, 5], "[.. 5 .. 2 ..]")).unwrap();
    assert!(message.contains("expected 2, found nothing") && message.contains("=all"), "{message}");
}

#[test]
fn braces_take_a_list_in_any_order() {
    Verdicts {
        matching: &[
            "{rush (note _) gift}",
            "{rush ..}",
            "{_ gift _}",
            "{Note(\"x\"), ..}",
            "{.. gift}",
        ],
        differing: &["{rush gift}", "{gift gift _}", "{}", "{..}", "{_ _ _ _}"],
        explained: &[("{rush (note y) gift}", "+ {rush (note x) gift}")],
        ..Verdicts::default()
    }
    .of::<Vec<Tag>>("[gift (note x) rush]");
    assert_value!([1, 2], "{_ 1}");
    assert_value!((1, "a"), "{a 1}");
    assert_value!(lowertest::json!({"a": [1, 2]}), "{a: {2 1}}");
    assert_value!([1, 2, 3], "{<3 1 >1}");
    let many = |low: &str| {
        format!("{{{}{}{}}}", ">=0 ".repeat(100), "50..250 ".repeat(100), low.repeat(100))
    };
    assert_value!(Vec::from_iter(0..300), many("<150 "));
    assert!(failure(|| assert_value!(Vec::from_iter(0..300), many("<99 "))).is_some());
}

/// Tries every way.
fn is_match(pattern: &[&str], list: &[u8], keeps_order: bool) -> bool {
    let Some((&first, later)) = pattern.split_first() else { return list.is_empty() };
    let fits = |item: u8| first == "_" || first == "<2" && item < 2 || first == item.to_string();
    let with = |at: usize| {
        fits(list[at]) && is_match(later, &[&list[..at], &list[at + 1..]].concat(), keeps_order)
    };
    match first {
        ".." => (0..=list.len()).any(|skipped| is_match(later, &list[skipped..], keeps_order)),
        _ => (0..list.len()).take(if keeps_order { 1 } else { usize::MAX }).any(with),
    }
}

#[test]
fn a_match_is_found_whenever_there_is_one() {
    let (mut random, mut matches) = (Rng::with_seed(22), 0);
    for round in 0..1500 {
        let (keeps_order, count) = (round % 2 == 0, random.usize(1..6));
        let list = Vec::from_iter((0..random.usize(..7)).map(|_| random.u8(..3)));
        let choices = &["0", "1", "2", "_", "<2", "..", ".."][..if keeps_order { 7 } else { 5 }];
        let mut items = Vec::from_iter((0..count).map(|_| choices[random.usize(..choices.len())]));
        items.extend((!keeps_order && random.bool()).then_some(".."));
        let [opener, closer] = if keeps_order { ["[", "]"] } else { ["{", "}"] };
        let pattern = [opener, &items.join(" "), closer].concat();
        let is_passed = failure(|| assert_value!(list, pattern)).is_none();
        assert_eq!(is_passed, is_match(&items, &list, keeps_order), "{pattern} on {list:?}");
        matches += usize::from(is_passed);
    }
    assert!((250..1250).contains(&matches), "{matches}");
}

#[test]
fn a_range_stands_for_a_number_in_it() {
    Verdicts {
        matching: &["1..6", "5..=5", ">4", ">=5", "<5.5", "<=10", "-1..0x10", "4.5..5.5", "(>4)"],
        differing: &[
            "1..5", "6..9", ">5", "<=4.9", "5..", "..9", "..=9", "1...9", "'1..9'", ">", ">NaN",
        ],
        explained: &[("<5", "expected <5, found 5")],
        ..Verdicts::default()
    }
    .of::<Option<Cents>>("5");
    Verdicts { matching: &["0.1..0.2", "<=0.1"], differing: &[">0.1"], ..Verdicts::default() }
        .of::<f32>("0.1");
    Verdicts {
        matching: &[">18446744073709551614", "<18446744073709551616.0"],
        differing: &["<18446744073709551615"],
        ..Verdicts::default()
    }
    .of::<u64>("18446744073709551615");
    Verdicts { differing: &["[1 2..]"], ..Verdicts::default() }.of::<Vec<u8>>("[1 2]");
    Verdicts { matching: &["{1..3: >0}"], differing: &["{3..4: _}"], ..Verdicts::default() }
        .of::<BTreeMap<u8, Value>>("{2: 0.5}");
}

#[test]
fn against_a_string_a_range_stays_text() {
    Verdicts { matching: &["[1..5 _]"], differing: &["[_ 1..5]"], ..Verdicts::default() }.of::<Vec<
        String,
    >>(
        "[1..5 3]",
    );
}

#[test]
fn a_hook_comes_before_a_range() {
    let length = Syntax::new().on_read::<u8>(|input| {
        let Some((start, end)) = input.peek().and_then(|it| it.split_once("..")) else {
            return Ok(None);
        };
        input.atom()?;
        Ok(Some(end.parse::<u8>().unwrap() - start.parse::<u8>().unwrap()))
    });
    Verdicts {
        matching: &["[1..5 3]", "[1..5 _]", "[>3 <4]"],
        differing: &["[1..5 1..5]", "[_ 1..5]"],
        ..Verdicts::default()
    }
    .with::<Vec<u8>>(length, "[4 3]");

    let dollars = Syntax::new().on_read::<Cents>(|input| {
        input.atom()?;
        Ok(Some(Cents(input.read()?)))
    });
    Verdicts { matching: &["(usd 1..9)"], differing: &["(usd >5)"], ..Verdicts::default() }
        .with::<Cents>(dollars, "(usd 5)");
}

#[test]
fn the_forms_go_with_another_spelling() {
    Verdicts {
        matching: &[
            "[[('0::1' >79) _] {2 1}]",
            "[{(_ 81) ('0::1' 80)} [.. 2 ..]]",
            "[[('0::1' _) ..] [.. 1 .. 2 ..]]",
        ],
        differing: &["[[('0::1' >80) _] _]", "[{(_ 81) ('0::3' 80)} _]", "[[('0::1' _) ..] {2 2}]"],
        ..Verdicts::default()
    }
    .of::<(Vec<Host>, Vec<u8>)>("[[('::1' 80) ('::2' 81)] [1 2]]");
}
