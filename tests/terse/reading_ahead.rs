//! Types that serde reads without saying what it wants.

use serde_with::{As, DefaultOnError, OneOrMany, Same, VecSkipError};

use crate::common::model::*;
use crate::terse::{cannot_write, writes};

#[test]
fn only_the_part_that_would_misread_gets_labels() {
    fixtures! {
        struct Options { text: bool, at: Option<Point> }

        #[serde(untagged)]
        enum Save { On(bool), Options(Options), Shape(Shape) }
    }
    let options = Save::Options(Options { text: false, at: None });
    writes((point(1, 2), options, Hue::DarkRed), "[(1 2) {text: false} dark_red]");
    let shapes = [Shape::Dot, Shape::Name(string("1")), Shape::Rect { w: 1, h: 2 }];
    writes(shapes.map(Save::Shape), r#"[Dot (Name "1") (Rect w: 1 h: 2)]"#);
}

#[test]
fn a_field_that_tells_two_untagged_variants_apart_stays() {
    fixtures! {
        #[serde(untagged)]
        enum Reply { Short { a: u8, b: u8 }, Long { a: u8, c: Option<u8> } }

        #[serde(untagged)]
        enum Size { Wide(u64), Narrow(u8) }

        #[serde(untagged)]
        enum List { Hues(Vec<Hue>), Points(Vec<Point>) }
    }
    writes(
        vec![Reply::Short { a: 1, b: 2 }, Reply::Long { a: 1, c: None }],
        "[{a: 1 b: 2} {a: 1}]",
    );
    cannot_write(one(Size::Narrow(1)), "only");
    cannot_write(vec![List::Hues(vec![]), List::Points(vec![])], "[1]");
}

#[test]
fn adapters_keep_their_structs() {
    fixtures! {
        struct Adapted {
            #[serde(with = "As::<VecSkipError<Same>>")] a: Vec<One<u8>>,
            #[serde(with = "As::<DefaultOnError>")] b: Point,
            #[serde(with = "As::<OneOrMany<Same>>")] c: Vec<One<u8>>,
            d: Point,
        }
    }
    let value = Adapted { a: vec![one(1)], b: point(2, 3), c: vec![one(4)], d: point(5, 6) };
    writes(value, "([{only: 1}] {x: 2 y: 3} {only: 4} (5 6))");
}

#[test]
fn tagged_enums_use_their_shorthands() {
    fixtures! {
        #[serde(tag = "op", content = "with")]
        enum Step { Stop, Wait(u8), Go { x: u8, by: Option<Hue> } }

        #[serde(tag = "t")]
        enum Event { Key { code: u8, text: Option<String> }, Move(Point) }
    }
    let mix = Paint::OilMix { first: Hue::DarkRed, parts: 2 };
    writes(vec![Paint::Dry, mix], "[dry (oil_mix DarkRed 2)]");
    let go = |by| Step::Go { x: 1, by };
    let steps = vec![Step::Stop, Step::Wait(5), go(None), go(Some(Hue::Red))];
    writes(steps, "[(stop) (wait 5) (go {x: 1}) (go {x: 1 by: red})]");
    let events = vec![Event::Key { code: 1, text: None }, Event::Move(point(1, 2))];
    writes(events, "[{t: Key code: 1} (move 1 2)]");
}

#[test]
fn a_struct_with_flatten_has_labels_and_its_own_fields_have_types() {
    fixtures! {
        struct Spot { hue: Hue, note: Option<String>, #[serde(flatten)] query: Query, #[serde(flatten)] paint: Paint }
    }
    let paint = Paint::Ink { hue: Hue::Red };
    writes(flat(paint), "{only: {kind: Ink hue: Red}}");
    let spot =
        Spot { hue: Hue::Red, note: None, query: query("t", None, Some(10)), paint: Paint::Dry };
    writes(spot, "{hue: red table: t kind: Dry}");
    writes(flat(7.038531e-26f32), "{only: 7.038530691851209e-26}");
    cannot_write(flat(Some(None::<u8>)), "only");
    cannot_write(vec![flat(u128::MAX)], "[0].only");
}
