//! Whatever serde_json round-trips does so here, tried on seeded samples.

use std::collections::HashSet;

use lowertest::{Style, from_str};

use crate::common::cases::*;
use crate::common::generate::{Generate, Source};
use crate::common::tree::Tree;
use crate::drop_in::mixed::Mixed;

const SEEDS: u64 = 2000;

fn samples<T: Generate>() -> impl Iterator<Item = T> {
    (0..SEEDS).map(|seed| Source::new(seed).any())
}

fn samples_that_suit_json<T: Generate + Fixture>() -> Vec<T> {
    let suited: Vec<T> = samples().filter(suits_json).collect();
    assert!(suited.len() > SEEDS as usize / 3, "only {} samples suit serde_json", suited.len());
    suited
}

#[test]
fn the_text_of_serde_json_reads_as_the_same_value() {
    let mixed = samples_that_suit_json::<Mixed>();
    let roots: HashSet<_> = mixed.iter().map(std::mem::discriminant).collect();
    assert_eq!(roots.len(), Mixed::VARIANTS);
    mixed.iter().for_each(reads_from_json);
    samples_that_suit_json::<Tree>().iter().for_each(reads_from_json);
}

#[test]
fn the_labelled_style_and_the_checked_writer_round_trip_what_serde_json_does() {
    samples_that_suit_json::<Mixed>().iter().for_each(round_trips_with_labels);
}

#[test]
fn the_labelled_style_describes_what_json_describes() {
    for mixed in samples_that_suit_json::<Mixed>() {
        let text = Style::new().labelled().to_string(&mixed).unwrap();
        let untyped = from_str(&text).and_then(lowertest::from_value);
        assert_same("an untyped reading", &text, untyped, &mixed);
    }
}

#[test]
fn the_checked_writer_never_lies() {
    let mut refused = 0;
    for mixed in samples::<Mixed>() {
        match lowertest::to_string_checked(&mixed) {
            Ok(text) => assert_eq!(from_str::<Mixed>(&text).unwrap(), mixed, "{text}"),
            Err(_) => refused += 1,
        }
    }
    // `Some(None)` inside untyped content, and text that an earlier untagged variant takes.
    assert!((1..SEEDS / 5).contains(&refused), "{refused} were refused");
}

#[test]
fn pretty_text_of_any_width_reads_as_the_one_line_does() {
    let mut rng = fastrand::Rng::with_seed(0);
    for mixed in samples::<Mixed>() {
        for style in [Style::new(), Style::new().labelled(), Style::new().snake_case()] {
            let line = style.to_string(&mixed).unwrap();
            let pretty = style.pretty(rng.usize(..120)).to_string(&mixed).unwrap();
            assert_eq!(from_str::<Mixed>(&pretty).ok(), from_str(&line).ok(), "{pretty}");
        }
    }
}
