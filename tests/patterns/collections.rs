//! Lists, tuples, sets and maps.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use lowertest::assert_value;

use crate::patterns::Verdicts;

types! {
    #[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
    enum Colour { DarkRed, Blue, Grey(u8) }
    #[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
    struct Pet { name: String, age: u8 }
}

#[test]
fn the_rest_of_a_list_is_any_run_at_one_place() {
    Verdicts {
        matching: &[
            "[..]",
            "[1 ..]",
            "[.. 4]",
            "[1 .. 3 _]",
            "[1 2 .. 3 4]",
            "[_ _ _ _]",
            "$n = 4 [.. $n]",
            "[1, .., 4]",
        ],
        differing: &[
            "[]",
            "[2 ..]",
            "[.. 1]",
            "[_ _ _]",
            "[_ _ _ _ _]",
            "[1 2 3 .. 3 4]",
            "[4 3 2 1]",
        ],
        explained: &[("[.. x]", "`[3]`: expected x, found 4")],
        unreadable: &[("(.. 2 ..)", "twice")],
    }
    .of::<Vec<u8>>("[1 2 3 4]");
    Verdicts { matching: &["[]", "[..]"], differing: &["[_]", "[_ ..]"], ..Verdicts::default() }
        .of::<Vec<u8>>("[]");
    Verdicts {
        matching: &["[[1 ..] .. [.. 4]]", "[.. [_ 4]]", "[_ [] _]"],
        differing: &["[.. [1 ..]]", "[[..] [_] ..]"],
        ..Verdicts::default()
    }
    .of::<Vec<Vec<u8>>>("[[1 2] [] [3 4]]");
}

#[test]
fn a_tuple_has_its_length() {
    Verdicts {
        matching: &["[..]", "[1 ..]", "[.. true]", "[1 .. true]", "[_ a _]", "(1, ..)"],
        differing: &["[.. false]", "[2 ..]"],
        explained: &[
            ("[_ _]", "expected 2 items, found 3 items"),
            ("[_ _ _ _]", "expected 4 items, found 3 items"),
        ],
        ..Verdicts::default()
    }
    .of::<(u8, String, bool)>("[1 a true]");
    Verdicts {
        matching: &["null"],
        differing: &["[1 ..]", "[.. 1]", "[_ _]"],
        ..Verdicts::default()
    }
    .of::<Option<(u8, u8)>>("null");
}

#[test]
fn each_item_of_a_set_matches_one_of_its_own() {
    let numbers = Verdicts {
        matching: &["[3 1 2]", "[3 ..]", "[.. 0x1]", "[_ 1 _]", "[_ _ _ ..]", "{2, .., 1}"],
        differing: &["[4 ..]", "[1 2]", "[1 _]", "[1 2 3 _]", "[_ _ _ _ ..]", "[1 2 3 4 ..]"],
        explained: &[("[1 1 ..]", "expected 1, found nothing")],
        ..Verdicts::default()
    };
    numbers.of::<HashSet<u8>>("[1 2 3]");
    numbers.of::<BTreeSet<u8>>("[1 2 3]");

    let pets = Verdicts {
        matching: &[
            "[(b _) (a 2) (a _)]",
            "[(_ 1) (a 1) _]",
            "[(a _) (_ 2) ..]",
            "[(a _) (a _) (b ..)]",
            "[(age: 2 ..) ..]",
        ],
        differing: &[
            "[(b _) (b _) ..]",
            "[(b 2) ..]",
            "[(_ 2) (_ 2) _]",
            "[(b _) (a 3) _]",
            "[(c _) ..]",
        ],
        ..Verdicts::default()
    };
    // Each hash set has an order of its own.
    for _ in 0..8 {
        pets.of::<HashSet<Pet>>("[(a 1) (a 2) (b 1)]");
    }
    pets.of::<BTreeSet<Pet>>("[(a 1) (a 2) (b 1)]");
}

#[test]
fn entries_are_found_by_their_keys() {
    let words = Verdicts {
        matching: &[
            "{b: 2 a: 1}",
            "{b: _ a: 1}",
            "{'b': 2 ..}",
            "{.. a: 1}",
            "{..}",
            "(a: 1 ..)",
            "{_: 2 ..}",
            "{_: _ a: _}",
        ],
        differing: &[
            "{a: 1}",
            "{b: 1 ..}",
            "{c: _ ..}",
            "{a: _ b: _ c: _}",
            "{_: 3 ..}",
            "{_: 1 a: _}",
            "{A: 1 ..}",
            "{_: _ _: _ _: _}",
        ],
        explained: &[("{a: 2 a: 1 ..}", "`a` is given twice")],
        ..Verdicts::default()
    };
    words.of::<HashMap<String, u8>>("{a: 1 b: 2}");
    words.of::<BTreeMap<String, u8>>("{a: 1 b: 2}");
    Verdicts {
        matching: &["{0x10: 2 ..}", "{\"16\": _ 3: 1}"],
        differing: &["{0x10: 1 ..}", "{0x10: _ 3: 2}"],
        ..Verdicts::default()
    }
    .of::<BTreeMap<u8, u8>>("{3: 1 16: 2}");
    Verdicts {
        matching: &["{blue: 2 ..}", "{(grey _): 3 dark_red: _ ..}"],
        differing: &["{blue: 1 ..}", "{(grey 1): _ ..}"],
        ..Verdicts::default()
    }
    .of::<HashMap<Colour, u8>>("{dark_red: 1 blue: 2 (grey 5): 3}");
}

#[test]
fn a_large_set_is_matched_by_its_rarest_tokens() {
    let pets: HashSet<Pet> =
        (0..2000).map(|n| Pet { name: format!("p{n}"), age: n as u8 }).collect();
    let pattern = String::from_iter((1..2000).map(|n| format!("(p{n} _) ")));
    assert_value!(pets, format!("[{pattern} ..]"));
}

#[test]
fn a_deep_value_is_compared_or_refused_within_the_stack() {
    types! { enum Chain { End(u8), Link(Box<Chain>) } }
    let chain = |depth| (0..depth).fold(Chain::End(1), |next, _| Chain::Link(Box::new(next)));
    let nested = |end: &str| format!("{}{end}{}", "(link ".repeat(200), ")".repeat(200));
    let (open, wrong) = (nested("(end _)"), nested("(end 2)"));
    Verdicts { matching: &["_", &open], differing: &[&wrong, "?"], ..Verdicts::default() }
        .of::<Chain>(&nested("(end 1)"));
    let failure =
        |depth, pattern| crate::patterns::failure(|| assert_value!(chain(depth), pattern));
    // `..` does not look inside, so it also covers what is too deep for a text.
    assert_eq!([failure(510, "_"), failure(600, "(link ..)")], [None, None]);
    assert!(failure(510, "(end 1)").unwrap().contains("expected end, found link"));
    for (depth, pattern) in [(600, "(end 1)"), (3000, "_"), (3000, "(end 1)")] {
        assert!(failure(depth, pattern).unwrap().contains("limit"));
    }
}

#[test]
fn a_rest_before_the_wrong_bracket_is_an_error_at_that_bracket() {
    let unreadable = [
        ("[..)", "found `)` at line 1 column 4"),
        ("[[1 ..} ..]", "found `}`"),
        ("[[..]..)", "found `)`"),
    ];
    Verdicts { unreadable: &unreadable, ..Verdicts::default() }.of::<Vec<Vec<u8>>>("[[1 2] [3]]");
}
