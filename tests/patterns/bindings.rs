//! Rust values and predicates in patterns.

use std::collections::{BTreeMap, HashSet};

use expect_test::expect;
use lowertest::{Syntax, assert_value, is, value};

use crate::common::generate::Source;
use crate::common::tree::Tree;
use crate::patterns::failure;

types! {
    #[derive(Clone)]
    struct Order { id: u64, rate: f64, item: String }
    enum Event { Paid(Order), Void }
}

fn order() -> Order {
    Order { id: 7, rate: 0.75, item: "a) _".into() }
}

#[test]
fn a_binding_compares_as_its_text_would() {
    let (order, least) = (order(), 0.5);
    assert_value!(order, "($id $rate ..)", id = order.id, rate = is(|r: f64| r > least));
    assert_value!(order, "(7 _ $item)", item = order.item.as_str(), "for {}", order.id);
    assert_value!(Event::Paid(order.clone()), "(paid $order)", order = order,);
    assert_value!(Event::Paid(order.clone()), "($kind _)", kind = "Paid");
    assert_value!(order, "(..$other id: _)", other = Order { id: 8, ..order.clone() });
    assert_value!([&order, &order], "$one = ($id ..) [$one $one]", id = 7);
    assert_value!(BTreeMap::from([(7, 1.0)]), "{$id: $one}", id = 7, one = 1);
    assert_value!(
        vec![1, 2, 3],
        "{$odd $odd $small}",
        odd = is(|n: u8| n % 2 == 1),
        small = is(|n: u8| n < 3)
    );
    assert_value!(HashSet::from([1, 2, 3]), "$all", all = HashSet::from([3, 2, 1]));
    assert!(failure(|| assert_value!(order, "(_ _ $item)", item = "_")).is_some());
    assert!(failure(|| assert_value!([1, 2], "[$one $one]", one = 1)).is_some());
    assert!(failure(|| assert_value!(None::<Option<u8>>, "$x", x = Some(None::<u8>))).is_some());
    assert!(failure(|| assert_value!(&&None::<Option<u8>>, "$x", x = Some(None::<u8>))).is_some());
    assert!(failure(|| assert_value!(3, "$range", range = "1..5")).is_some());
    assert!(failure(|| assert_value!(Event::Void, "$event", event = Event::Paid(order))).is_some());
}

#[test]
fn any_value_matches_itself_and_no_other() {
    for seed in 0..150 {
        let (one, other): (Tree, Tree) = (Source::new(seed).any(), Source::new(seed + 1).any());
        assert_value!(one, "$one", one = one);
        let is_same = lowertest::to_string(&one).unwrap() == lowertest::to_string(&other).unwrap();
        assert_eq!(
            failure(|| assert_value!(other, "$one", one = one)).is_none(),
            is_same,
            "{seed}"
        );
    }
}

#[test]
fn a_failure_names_the_binding_and_offers_no_update() {
    let test = || {
        assert_value!(order(), "($id $rate x)", id = 8, rate = is(|r: f64| r > 0.8), "case {}", 1)
    };
    expect![[r#"
        case 1
        the value does not match the pattern (- expected, + actual)
          `id`: expected 8, found 7 (for `$id`)
          `rate`: `$rate` does not hold for 0.75
          `item`: expected "x", found "a) _"
          - ($id $rate x)
          + (7 0.75 "a) _")
        The pattern cannot be rewritten: `$id` is given in Rust, and does not match"#]]
    .assert_eq(&failure(test).unwrap());
    let refusal = "is given in Rust, and does not match";
    let other = Order { id: 8, ..order() };
    for message in [
        failure(|| assert_value!(order(), "$other", other = other)),
        failure(|| assert_value!(order(), "(..$other rate: _)", other = other)),
        failure(|| assert_value!(Event::Void, "(paid $other)", other = other)),
        failure(|| assert_value!([order()], "[.. $other ..]", other = other)),
        failure(|| assert_value!(in Syntax::new().define("other", &other), order(), "$other")),
    ] {
        assert!(message.as_ref().unwrap().ends_with(refusal), "{message:?}");
    }
    let message = failure(|| assert_value!(order(), "($id 0.5 _)", id = 7)).unwrap();
    assert!(message.contains("+ ($id 0.75 _)") && message.contains("To update"), "{message}");
}

#[test]
fn a_predicate_of_another_type_fails_and_says_why() {
    let message = failure(|| assert_value!(order(), "(_ _ $n)", n = is(|_: u8| true))).unwrap();
    assert!(message.contains("`$n` does not hold") && message.contains("expected u8"), "{message}");
}

#[test]
fn an_unused_binding_is_an_error() {
    for pattern in ["(7 ..)", "$id = 7 ($id ..)", "(_ _ '$id')"] {
        let message = failure(|| assert_value!(order(), pattern, id = 7)).unwrap();
        assert_eq!(message, "the pattern does not read: the text does not use `$id`");
    }
}

#[test]
fn hooks_and_settings_leave_a_binding_alone() {
    let plus_one =
        || Syntax::new().on_read::<u64>(|input| Ok(Some(input.read_default::<u64>()? + 1)));
    assert_value!(in plus_one(), [3_u64, 9], "[$three 8]", three = 3);
    assert!(failure(|| assert_value!(in plus_one(), [3_u64, 9], "[$two 8]", two = 2)).is_some());
    let made: [u64; 2] = value!(in plus_one().define("three", 3), "[$three 8]");
    assert_eq!(made, [3, 9]);

    let (no_ids, other) = (Syntax::new().hide_field("id"), Order { id: 8, ..order() });
    assert_value!(in no_ids, order(), "$other", other = other);
    assert!(failure(|| assert_value!(in no_ids, order(), "(.. id: $id)", id = 8)).is_some());
}
