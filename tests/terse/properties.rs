//! Generated values.

use lowertest::{Style, from_str_strict, to_string, to_string_terse};

use crate::common::cases::assert_same;
use crate::common::generate::Source;
use crate::common::tree::Tree;

#[test]
fn every_value_reads_back_at_every_width_and_the_texts_are_shorter() {
    let (mut terse, mut plain) = (0, 0);
    for seed in 0..1000 {
        let tree: Tree = Source::new(seed).any();
        let line = to_string_terse(&tree).unwrap_or_else(|error| panic!("{tree:?}: {error}"));
        assert_same("the terse writer", &line, from_str_strict(&line), &tree);
        (terse, plain) = (terse + line.len(), plain + to_string(&tree).unwrap().len());

        let text = Style::new().pretty(seed as usize % 60).to_string_terse(&tree).unwrap();
        assert_same("its layout", &text, from_str_strict(&text), &tree);
        for line in text.lines() {
            assert!(!line.trim_start().starts_with([')', ']', '}']), "{text}");
            assert!(!line.ends_with([':', ' ']), "{text}");
        }
    }
    assert!(terse < plain, "{terse} against {plain}");
}
