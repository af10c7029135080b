//! Values that cover every variant.

use std::collections::BTreeMap;

use lowertest::schema::{self, Tracer};
use serde::{Deserialize, Serialize};

use crate::schema::samples::Sku;

#[derive(Serialize, Deserialize, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Left,
    Right,
}

#[test]
fn variants_are_found_behind_every_container() {
    #[derive(Deserialize, Debug, PartialEq)]
    enum Tree {
        Fork(Box<Tree>, Box<Tree>),
        Keyed(BTreeMap<Side, Option<Vec<Result<u8, bool>>>>),
    }
    let keyed = |side, value| Tree::Keyed(BTreeMap::from([(side, value)]));
    let empty = || Tree::Keyed(BTreeMap::new());
    assert_eq!(
        schema::examples::<Tree>().unwrap(),
        [
            Tree::Fork(empty().into(), empty().into()),
            empty(),
            keyed(Side::Left, None),
            keyed(Side::Right, None),
            keyed(Side::Left, Some(vec![Ok(1)])),
            keyed(Side::Left, Some(vec![Err(true)])),
        ]
    );
}

#[test]
fn a_type_without_enums_has_one_example() {
    assert_eq!(schema::examples::<(u8, &str, Option<f32>)>().unwrap(), [(1, "a", None)]);
}

#[derive(Deserialize, Debug, PartialEq)]
#[serde(try_from = "Side")]
struct OnlyRight;

impl TryFrom<Side> for OnlyRight {
    type Error = &'static str;
    fn try_from(side: Side) -> Result<Self, Self::Error> {
        if side == Side::Right { Ok(OnlyRight) } else { Err("left") }
    }
}

#[test]
fn a_variant_refused_in_one_place_is_covered_in_another() {
    assert_eq!(
        schema::examples::<(OnlyRight, Vec<Side>)>().unwrap(),
        [(OnlyRight, vec![]), (OnlyRight, vec![Side::Left])]
    );
}

#[test]
fn an_uncovered_variant_is_an_error() {
    assert_eq!(
        schema::examples::<OnlyRight>().unwrap_err().to_string(),
        "`OnlyRight` refuses every value that was tried with one of the variants; \
         give a valid `OnlyRight` that has it to `Tracer::sample` at Left"
    );

    #[derive(Deserialize, Debug, PartialEq)]
    enum Item {
        Free,
        Sold(Sku),
    }
    let error = schema::examples::<Item>().unwrap_err();
    assert!(error.message().starts_with("`Sku` refuses every value"), "{error}");
    let tracer = Tracer::new().sample(&Sku::valid()).unwrap();
    assert_eq!(tracer.examples::<Item>().unwrap(), [Item::Free, Item::Sold(Sku::valid())]);
}

#[test]
fn samples_of_the_root_cover_what_cannot_be_made_up() {
    #[derive(Serialize, Deserialize, Debug, PartialEq, Clone)]
    #[serde(try_from = "(Side, u32)", into = "(Side, u32)")]
    struct Signed(u32);
    impl TryFrom<(Side, u32)> for Signed {
        type Error = &'static str;
        fn try_from(pair: (Side, u32)) -> Result<Self, Self::Error> {
            match pair {
                (Side::Left, 77) | (Side::Right, 88) => Ok(Signed(pair.1)),
                _ => Err("wrong signature"),
            }
        }
    }
    impl From<Signed> for (Side, u32) {
        fn from(Signed(n): Signed) -> Self {
            (if n == 77 { Side::Left } else { Side::Right }, n)
        }
    }
    let tracer = Tracer::new().sample(&Signed(77)).unwrap();
    assert_eq!(tracer.examples::<Signed>().unwrap_err().path(), "[0].Right");
    let tracer = tracer.sample(&Signed(88)).unwrap();
    assert_eq!(tracer.examples::<Signed>().unwrap(), [Signed(77), Signed(88)]);
}

#[test]
fn parts_that_check_each_other_are_varied_in_serdes_buffer_too() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(try_from = "(u8, u8)")]
    struct Rising(u8, u8);
    impl TryFrom<(u8, u8)> for Rising {
        type Error = &'static str;
        fn try_from((low, high): (u8, u8)) -> Result<Self, Self::Error> {
            if low < high { Ok(Rising(low, high)) } else { Err("does not rise") }
        }
    }
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Filter {
        Between { range: Rising },
    }
    assert_eq!(schema::examples::<Filter>().unwrap(), [Filter::Between { range: Rising(1, 2) }]);
}
