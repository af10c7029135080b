//! Serde's buffer, and types that do not read all that they write.

use std::collections::{BTreeMap, HashSet};

use lowertest::assert_value;

use crate::patterns::{Verdicts, failure};

types! {
    enum Shape { Dot, Disc(u8), Line(u8, u8), Rect { w: u8, h: u8 } }
    #[serde(tag = "kind")]
    enum Fill { Dry, Stamp { shape: Shape, note: Option<String> } }
    #[serde(tag = "op", content = "with")]
    enum Step { Stop, Wait(u8), Go { x: u8, y: u8 } }
    struct Place { x: u8, y: Option<u8> }
}

#[test]
fn a_tagged_enum_takes_wildcards_in_both_spellings() {
    Verdicts {
        matching: &[
            "(stamp ..)",
            "(stamp _ a)",
            "(stamp (Rect w: 1 ..) _)",
            "(stamp (Rect ..) ..)",
            "{kind: Stamp ..}",
            "{kind: _ note: a ..}",
            "{shape: {Rect: {h: _ w: 1}} ..}",
            "Stamp { note: \"a\", .. }",
        ],
        differing: &[
            "dry",
            "(dry ..)",
            "{kind: Dry ..}",
            "(stamp (Disc _) _)",
            "(stamp (Line ..) _)",
            "(stamp (Rect w: 2 ..) _)",
            "{kind: Stamp shape: _}",
        ],
        explained: &[
            ("{kind: Stamp noet: a ..}", "`noet` is missing; did you mean `note`?"),
            ("{kind: Stamp shape: _ noet: _}", "`noet` is missing"),
            ("(stmp ..)", "`kind`: expected stmp, found stamp"),
        ],
        ..Verdicts::default()
    }
    .of::<Fill>("(stamp (Rect w: 1 h: 2) a)");
    Verdicts {
        matching: &["(dry ..)", "{..}"],
        differing: &["(stamp ..)", "(stamp _ _)", "{kind: Stamp ..}"],
        ..Verdicts::default()
    }
    .of::<Fill>("dry");
    Verdicts {
        matching: &[
            "[(stamp (Line 1 ..) _) (stamp (Disc _) _)]",
            "[(stamp (Line .. 2) _) (stamp (Disc ..) _)]",
        ],
        differing: &["[(stamp (Line 2 ..) _) _]", "[_ (stamp (Line _ _) _)]"],
        ..Verdicts::default()
    }
    .of::<Vec<Fill>>("[(stamp (Line 1 2) null) (stamp (Disc 1) null)]");
}

#[test]
fn an_adjacent_tag_is_a_field() {
    Verdicts {
        matching: &[
            "(go _)",
            "(go ..)",
            "(go (x: 1 ..))",
            "{op: Go with: {y: _ x: 1}}",
            "(_ (y: 2 ..))",
            "(go _ 2)",
            "(go 1 ..)",
        ],
        differing: &["(wait _)", "(wait ..)", "(stop ..)", "(go (x: 2 ..))"],
        explained: &[("(go (z: 1 ..))", "`z` is missing")],
        ..Verdicts::default()
    }
    .of::<Step>("(go (x: 1 y: 2))");
}

#[test]
fn the_one_group_in_a_tagged_variant_takes_wildcards() {
    types! {
        struct Size { w: u8, h: u8 }
        #[serde(tag = "op", content = "with")]
        enum Draw { Fit { size: Size, note: Option<u8> }, All { sizes: Vec<Size> } }
        #[serde(tag = "op")]
        enum Grow { To(Size) }
    }
    Verdicts {
        matching: &["[[(fit (1 _)) (all [(_ 4)])] (to (5 _))]", "[_ (to Size { h: 6, .. })]"],
        differing: &[
            "[[(fit (2 _)) _] _]",
            "[[_ (all [(_ 3)])] _]",
            "[_ (to (_ 5))]",
            "[_ (go (5 _))]",
        ],
        ..Verdicts::default()
    }
    .of::<(Vec<Draw>, Grow)>("[[(fit (1 2)) (all [(3 4)])] (to 5 6)]");
}

#[test]
fn flattened_and_untagged_parts_are_checked_strictly() {
    types! {
        struct Pin { id: u8, #[serde(flatten)] place: Place }
        struct Bag { id: u8, #[serde(flatten)] rest: BTreeMap<String, u8> }
        #[serde(untagged)]
        enum Either { Count(u8), Place(Place) }
    }
    Verdicts {
        matching: &["(id: 1 ..)", "(x: 2 ..)", "{id: _ x: _ y: 3}", "(..)"],
        differing: &["(id: _ x: _)", "(y: 4 ..)"],
        explained: &[("(z: 3 ..)", "`z` is missing"), ("(id: _ x: _ y: _ z: _)", "`z` is missing")],
        ..Verdicts::default()
    }
    .of::<Pin>("(id: 1 x: 2 y: 3)");
    Verdicts {
        matching: &["(b: 3 ..)", "(id: _ a: _ b: _)"],
        differing: &["(b: 2 ..)", "(c: _ ..)", "(id: 1 a: 2)"],
        ..Verdicts::default()
    }
    .of::<Bag>("(id: 1 a: 2 b: 3)");
    Verdicts {
        matching: &["[_ _]", "[1 {x: 2 ..}]", "[1 (y: _ x: 2)]", "[_ (..)]"],
        differing: &["[{x: _} _]", "[_ {x: _}]", "[(..) _]"],
        explained: &[("[_ {z: 3 ..}]", "`z` is missing")],
        ..Verdicts::default()
    }
    .of::<Vec<Either>>("[1 {x: 2 y: 3}]");
}

#[test]
fn a_validated_type_is_filled_with_what_it_takes() {
    types! {
        struct Raw { from: u8, to: u8 }
        #[serde(try_from = "Raw")]
        struct Span { from: u8, to: u8 }
        struct Stay { span: Span, day: chrono::NaiveDate, url: Option<url::Url> }
    }
    impl TryFrom<Raw> for Span {
        type Error = &'static str;
        fn try_from(Raw { from, to }: Raw) -> Result<Span, Self::Error> {
            if from < to { Ok(Span { from, to }) } else { Err("it ends before it starts") }
        }
    }
    Verdicts {
        matching: &["(_ _)", "((5 _) ..)", "((to: 9 ..) 2024-02-29 _)"],
        differing: &["((_ 3) _)", "((_ 8) _)", "(_ _ Some(_))"],
        explained: &[("((5 3) _)", "`span.to`: expected 3, found 9")],
        ..Verdicts::default()
    }
    .of::<Stay>("((5 9) 2024-02-29)");
}

#[test]
fn wildcards_cover_fields_that_are_not_written_or_not_read() {
    types! {
        struct Row {
            name: String,
            #[serde(default, skip_serializing_if = "Vec::is_empty")]
            tags: Vec<u8>,
            #[serde(skip_deserializing)]
            serial: u8,
        }
    }
    let rows = vec![Row { name: "a".into(), tags: Vec::new(), serial: 7 }];
    for pattern in ["[_]", "[..]", "[(a ..)]", "[(a _ ..)]", "[(a [] ..)]"] {
        assert_value!(rows, pattern);
    }
    for pattern in ["[(a)]", "[(a _)]", "[(b ..)]", "[(a [_] ..)]"] {
        assert!(failure(|| assert_value!(rows, pattern)).is_some(), "{pattern}");
    }
}

#[test]
fn a_type_that_sorts_its_items_passes_no_pattern_by_accident() {
    types! { #[serde(from = "Vec<(String, u8)>")] struct Sorted(Vec<(String, u8)>); }
    impl From<Vec<(String, u8)>> for Sorted {
        fn from(mut pairs: Vec<(String, u8)>) -> Self {
            pairs.sort();
            Sorted(pairs)
        }
    }
    Verdicts { matching: &["[[a _] [b 2]]"], differing: &["[[b _] [a 1]]"], ..Verdicts::default() }
        .of::<Sorted>("[[a 2] [b 2]]");
}

#[test]
fn a_set_that_does_not_show_its_type_has_no_order_either() {
    #[derive(serde::Deserialize)]
    #[serde(transparent)]
    struct Bag(HashSet<u8>);
    impl serde::Serialize for Bag {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeSeq;
            let mut items = serializer.serialize_seq(None)?;
            self.0.iter().try_for_each(|item| items.serialize_element(item))?;
            items.end()
        }
    }
    let all = String::from_iter((0..20).map(|n| format!("{n} ")));
    Verdicts {
        matching: &[&format!("[{all}]"), "[7 ..]"],
        differing: &["[20 ..]"],
        ..Verdicts::default()
    }
    .of::<Bag>(&format!("[{all}]"));
}

#[test]
fn a_rest_covers_a_key_that_is_serialized_twice() {
    types! { struct Job { #[serde(flatten)] fill: Fill, #[serde(flatten)] rest: BTreeMap<String, String> } }
    Verdicts {
        matching: &["{..}", "{kind: Dry ..}", "{a: b ..}"],
        differing: &["{a: c ..}"],
        ..Verdicts::default()
    }
    .of::<Job>("{kind: Dry a: b}");
}

#[test]
fn a_name_that_the_value_lacks_never_passes() {
    let explained =
        [("{kind: _ x: 1}", "`x` is missing"), ("{kind: _ typo: _}", "`typo` is missing")];
    Verdicts { matching: &["{kind: _}"], explained: &explained, ..Verdicts::default() }
        .of::<Fill>("dry");

    types! { struct Pin { id: u8, #[serde(flatten)] place: Option<Place> } }
    let explained = [("{id: 1 x: _}", "`x` is missing"), ("{x: _ ..}", "`x` is missing")];
    Verdicts { matching: &["{id: 1}"], explained: &explained, ..Verdicts::default() }
        .of::<Pin>("{id: 1}");
}

#[test]
fn a_typo_is_not_the_other_variant() {
    types! {
        #[serde(tag = "type", rename_all = "snake_case")]
        enum Tagged { Paid, #[serde(other, alias = "unclear")] Unknown }
        enum Plain { Paid, #[serde(alias = "gone")] Lost, #[serde(other)] Unknown }
    }
    let differing =
        ["{type: payed}", "payed", "(payed)", "(payed ..)", "{type: 'payed' ..}", "paid"];
    Verdicts {
        matching: &["{type: unknown}", "unknown"],
        differing: &differing,
        ..Verdicts::default()
    }
    .of::<Tagged>("unknown");
    Verdicts {
        matching: &["[gone unknown]"],
        differing: &["[gone payed]", "[_ 'payed']"],
        ..Verdicts::default()
    }
    .of::<Vec<Plain>>("[lost unknown]");
}

#[test]
fn what_a_value_serializes_passes_though_its_type_cannot_read_it() {
    types! {
        #[serde(tag = "kind")]
        struct Ping { seq: u8 }
        struct Page { from: Option<u8> }
        struct Query { q: String, #[serde(flatten)] page: Option<Page> }
        #[serde(untagged)]
        enum Size { Small { w: u8 }, Big { w: u8, h: u8 } }
        #[serde(deny_unknown_fields)]
        struct Closed { #[serde(flatten)] fill: Fill }
        struct Cached { a: u8, #[serde(skip_deserializing)] cache: u8 }
    }
    macro_rules! check {
        ($value:expr, $matching:expr, $differing:expr) => {
            Verdicts { matching: &$matching, differing: &$differing, ..Verdicts::default() }
                .check(&mut |pattern| failure(|| assert_value!($value, pattern)))
        };
    }
    check!(Ping { seq: 1 }, ["{kind: Ping seq: 1}", "(1)"], ["{kind: Pong seq: 1}"]);
    check!(Query { q: "a".into(), page: None }, ["{q: a}"], ["{q: a from: 1}"]);
    check!(Size::Big { w: 1, h: 2 }, ["{w: 1 h: 2}", "{h: _ ..}"], ["{w: 1}", "1", "{w: 1 h: 3}"]);
    check!(Closed { fill: Fill::Dry }, ["_", "{kind: Dry}"], ["{kind: Stamp ..}"]);
    check!(Cached { a: 1, cache: 7 }, ["(1 cache: 7)", "(1 ..)"], ["(1 cache: 8)", "(1)", "(1 7)"]);
}

#[test]
fn an_untagged_variant_is_told_by_the_spelling_of_its_content() {
    types! { #[serde(untagged)] enum Id { Whole(u8), Real(f64), Flag(bool), Text(String) } }
    Verdicts {
        matching: &["['5' 5.0 'true']"],
        differing: &["[_ 5 _]", "[_ _ true]"],
        explained: &[("[5 _ _]", r#"expected 5, found "5""#)],
        ..Verdicts::default()
    }
    .of::<Vec<Id>>("['5' 5.0 'true']");
}

#[test]
fn a_key_by_another_name_is_checked_beside_the_rest() {
    types! { #[derive(PartialEq, Eq, PartialOrd, Ord)] enum Key { #[serde(alias = "first")] A, B } }
    Verdicts {
        differing: &["{first: 9 ..}", "{first: 9 b: _}"],
        matching: &["{first: 1 b: _}"],
        ..Verdicts::default()
    }
    .of::<BTreeMap<Key, u8>>("{a: 1 b: 2}");
    Verdicts {
        differing: &["[_ first]", "[a first ..]"],
        matching: &["[first]"],
        ..Verdicts::default()
    }
    .of::<std::collections::BTreeSet<Key>>("[a]");
}

#[test]
fn a_field_that_is_not_compared_takes_no_text_that_is_meant_for_another() {
    types! { struct Login { #[serde(skip_serializing, default)] _key: Vec<u8>, tries: Option<u8> } }
    Verdicts {
        matching: &["([1])", "(_)", "()", "(_ null)"],
        explained: &[("(3)", "`3` stands for `_key`, which is not compared")],
        differing: &["(?)"],
        ..Verdicts::default()
    }
    .of::<Login>("()");
}

#[test]
fn a_field_that_is_only_read_is_not_one_that_is_only_written() {
    types! {
        struct Login { #[serde(skip_serializing, default)] _key: u8, #[serde(skip_deserializing)] len: u8 }
        struct Page { #[serde(rename(serialize = "Rows"))] rows: Vec<u8>, from: u8 }
    }
    Verdicts {
        matching: &["(len: 1)", "(_key: _ len: 1)"],
        differing: &["(_key: 1)", "(1)", "?"],
        ..Verdicts::default()
    }
    .check(&mut |pattern| failure(|| assert_value!(Login { _key: 7, len: 1 }, pattern)));
    Verdicts {
        matching: &[
            "([1 2] 3)",
            "(_ 3)",
            "([1 ..] _)",
            "(rows: [_ 2] ..)",
            "(from: 3 ..)",
            "{Rows: [1 2] from: 3}",
        ],
        differing: &["([2 ..] _)", "(_ 4)", "(rows: [] ..)"],
        ..Verdicts::default()
    }
    .of::<Page>("([1 2] 3)");
}

#[test]
fn an_item_of_a_set_counts_once_in_a_tagged_enum_too() {
    types! { #[serde(tag = "t")] enum Event { Tags { all: HashSet<u8> } } }
    Verdicts {
        matching: &["(tags [2 1])"],
        differing: &["(tags [1 1 2])", "(tags [1 1 ..])"],
        ..Verdicts::default()
    }
    .of::<Event>("(tags [1 2])");
}
