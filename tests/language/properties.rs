//! What holds for every value and every text, tried on seeded samples.

use std::collections::HashSet;

use lowertest::{Style, Value, from_str};
use serde::de::IgnoredAny;

use crate::common::cases::{
    assert_is_placed, assert_same, reads_only, round_trips, round_trips_in,
};
use crate::common::generate::Source;
use crate::common::model::{Flat, Paint};
use crate::common::tree::Tree;

#[test]
fn values_of_all_29_types_round_trip() {
    let mut roots = HashSet::new();
    for seed in 0..1500 {
        let tree: Tree = Source::new(seed).any();
        reads_only(&lowertest::to_string(&tree).unwrap(), &tree);
        round_trips(&tree);
        round_trips_in("the snake_case style", Style::new().snake_case(), &tree);
        roots.insert(std::mem::discriminant(&tree));
    }
    assert_eq!(roots.len(), Tree::VARIANTS);
}

#[test]
fn pretty_text_differs_from_one_line_in_its_blanks_alone() {
    for seed in 0..1000 {
        let mut source = Source::new(seed);
        let (tree, width): (Tree, _) = (source.any(), source.rng.usize(..120));
        let style = || if seed % 2 == 0 { Style::new() } else { Style::new().labelled() };
        let line = style().to_string(&tree).unwrap();
        let pretty = style().pretty(width).to_string(&tree).unwrap();

        assert!(!line.contains(char::is_control), "{line:?}");
        assert_eq!(pretty.replace([' ', '\n'], ""), line.replace(' ', ""));
        assert!(pretty.lines().all(|line| !line.is_empty() && !line.ends_with(' ')), "{pretty}");
        if line.is_ascii() && line.len() <= width {
            assert_eq!(pretty, line);
        }
        assert_same("the pretty style", &pretty, from_str(&pretty), &tree);
    }
}

#[test]
fn pretty_lines_keep_to_a_width_that_leaves_room() {
    for seed in 0..1000 {
        let tree: Tree = Source::new(seed).any();
        let pretty = Style::new().labelled().pretty(100).to_string(&tree).unwrap();
        // A token cannot be broken, and a character is not always one column.
        for line in pretty.lines().filter(|line| line.is_ascii() && !line.contains('"')) {
            assert!(line.len() <= 100, "{pretty}");
        }
    }
}

#[test]
fn a_mutated_text_gives_a_value_or_a_placed_error() {
    let (mut read, mut refused) = (0, 0);
    for seed in 0..6000 {
        let mut source = Source::new(seed);
        let tree: Tree = source.any();
        let text = match seed % 4 {
            0 => lowertest::to_string(&tree).unwrap(),
            1 => Style::new().labelled().pretty(30).to_string(&tree).unwrap(),
            2 => serde_json::to_string(&tree).unwrap_or_default(),
            _ => format!(
                "$t = {} $a = ({{}} $t) $c = (..$a next: $a) (struct (..$c next.table: {{1: $t}}))",
                lowertest::to_string(&tree).unwrap()
            ),
        };
        let text = source.mutate(&text);

        let outcomes = std::panic::catch_unwind(|| {
            [
                from_str::<Tree>(&text).map(drop),
                from_str::<Value>(&text).map(drop),
                from_str::<IgnoredAny>(&text).map(drop),
                from_str::<Paint>(&text).map(drop),
                from_str::<Flat<u8>>(&text).map(drop),
            ]
        });
        let outcomes = outcomes.unwrap_or_else(|_| panic!("reading {text:?} panicked"));
        *(if outcomes[0].is_ok() { &mut read } else { &mut refused }) += 1;
        for error in outcomes.into_iter().filter_map(Result::err) {
            assert_is_placed(&error, &text);
            assert!(format!("{error:#}").lines().count() >= 3, "{error:#}");
        }
    }
    assert!(read > 100 && refused > 100, "{read} read and {refused} were refused");
}
