//! Types that have no `Deserialize`, or that borrow.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use lowertest::{assert_value, to_value};
use serde::{Deserialize, Serialize};

use crate::patterns::{Verdicts, failure};

/// The same types twice, and a value of them.
macro_rules! twins {
    ($($module:ident: $($derive:ident),*;)*) => {$(
        mod $module {
            use super::*;

            #[derive($($derive),*)]
            pub struct Order {
                id: Id,
                lines: Vec<Line>,
                tags: HashSet<String>,
                pay: Pay,
                ship: Ship,
                #[serde(skip_serializing_if = "Option::is_none")]
                coupon: Option<String>,
                note: Option<String>,
                extra: Extra,
            }

            #[derive($($derive),*)]
            struct Id(u32);

            #[derive($($derive),*)]
            enum Line { GiftWrap, Item { name: String, price: f64 }, Pair(u8, u8) }

            #[derive($($derive),*)]
            #[serde(tag = "type")]
            enum Pay { CreditCard { last4: String, month: u8 } }

            #[derive($($derive),*)]
            #[serde(tag = "t", content = "c")]
            enum Ship { ByPost { days: u8 } }

            #[derive($($derive),*)]
            struct Extra { #[serde(flatten)] size: Size, #[serde(flatten)] rest: BTreeMap<String, u8> }

            #[derive($($derive),*)]
            #[serde(untagged)]
            enum Size { Cube { side: u8 } }

            pub fn order() -> Order {
                Order {
                    id: Id(7),
                    lines: vec![Line::GiftWrap, Line::Item { name: "007".into(), price: 2.0 }, Line::Pair(1, 2)],
                    tags: ["gift", "rush", "eu"].map(String::from).into(),
                    pay: Pay::CreditCard { last4: "0042".into(), month: 12 },
                    ship: Ship::ByPost { days: 3 },
                    coupon: None,
                    note: None,
                    extra: Extra { size: Size::Cube { side: 4 }, rest: BTreeMap::new() },
                }
            }
        }
    )*};
}

twins! {
    one_way: Serialize;
    two_way: Serialize, Deserialize;
}

#[test]
fn a_pattern_has_one_verdict_with_deserialize_or_without() {
    let verdicts = Verdicts {
        matching: &[
            "(7 [gift_wrap (item 007 2) (pair 1 2)] [gift rush eu] (credit_card 0042 12) (by_post (3)) extra: {side: 4})",
            "(id: (7) tags: [eu ..] coupon: _ note: null ..)",
            "{lines: [GiftWrap Item { price: 2.0, .. } {Pair: [_ 2]}] ..}",
            "(pay: {type: CreditCard month: 12 ..} ship: {t: ByPost c: {days: 3}} ..)",
            "(pay: (credit_card month: 12 ..) ship: (by_post days: 3) ..)",
            "$line = (item x 2) (lines: [_ (..$line name: 007) _] ..)",
        ],
        differing: &[
            "(8 ..)",
            "(7 [gift_wrap (item 7 2) _] ..)",
            "(7 [(pair 1 2) gift_wrap _] ..)",
            "(tags: [gift rush] ..)",
            "(pay: (credit_card 42 12) ..)",
            "(pay: (debit_card ..) ..)",
            "(ship: (by_post (4)) ..)",
            "(coupon: x ..)",
            "(extra: {side: 4 top: 1} ..)",
            "(7 _ _ _ _)",
        ],
        explained: &[("(nte: _ ..)", "did you mean `note`?")],
        ..Verdicts::default()
    };
    verdicts.check(&mut |pattern| failure(|| assert_value!(one_way::order(), pattern)));
    verdicts.check(&mut |pattern| failure(|| assert_value!(two_way::order(), pattern)));
}

types! {
    enum Plan { Empty, Get(String), Range(u8, u8, u8), Limit { input: Box<Plan>, rows: u32, offset: Option<u32> } }
}

#[test]
fn references_and_borrowed_types_need_no_copy() {
    #[derive(Serialize, Deserialize)]
    struct Token<'a> {
        #[serde(alias = "lexeme")]
        text: &'a str,
        #[serde(borrow)]
        note: Cow<'a, str>,
        #[serde(default)]
        line: u32,
    }
    let (plan, text) = (Plan::Get("t".into()), String::from("let x"));
    assert_value!(Some(&plan), "(get t)");
    assert_value!(vec![&plan, &Plan::Empty], "[(get _) empty]");
    assert_value!(Vec::from_iter(text.split(' ')), "[let x]");

    let token = Token { text: &text[..3], note: text[4..].into(), line: 0 };
    assert_value!(token, "(let x)");
    assert_value!(&token, "(lexeme: let note: x)");
    assert!(failure(|| assert_value!(token, "(let y)")).unwrap().contains("+ (let x)"));
}

#[test]
fn the_spellings_of_a_value_pass_too() {
    #[derive(Serialize)]
    struct View<'a> {
        name: &'a str,
        plans: &'a [Plan],
    }
    let limit = Plan::Limit { input: Box::new(Plan::Get("t".into())), rows: 5, offset: None };
    let view = View { name: "v", plans: &[Plan::Empty, Plan::Range(1, 2, 3), limit] };
    let verdicts = Verdicts {
        matching: &[
            "{name: v plans: [Empty (Range 1 2 3) (Limit input: (Get t) rows: 5 offset: null)]}",
            "(plans: [_ (Range 1 ..) (Limit rows: 5 ..)] ..)",
            "{plans: [.. (Range _ _ 3) (Limit input: (Get _) ..)] name: _}",
            "{plans: [.. (Limit ..)] ..}",
        ],
        differing: &[
            "{name: v}",
            "{nme: v ..}",
            "{nme: _ ..}",
            "{plans: [.. (Get ..)] ..}",
            "{plans: [Empty] ..}",
        ],
        ..Verdicts::default()
    };
    verdicts.check(&mut |pattern| failure(|| assert_value!(view, pattern)));
    verdicts.check(&mut |pattern| failure(|| assert_value!(to_value(&view).unwrap(), pattern)));
}
