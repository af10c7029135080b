//! `{:#?}` dumps of the syntax trees of ruff and minijinja.

use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use lowertest::{Syntax, assert_debug};

use crate::common::printing::{Prints, written};

fn dumps(project: &str) -> Vec<String> {
    let paths = std::fs::read_dir(crate::corpus("debug").join(project)).unwrap();
    let paths = paths.map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "txt"));
    paths.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn failure(syntax: &Syntax, dump: &str, pattern: &str) -> Option<String> {
    let test = AssertUnwindSafe(|| assert_debug!(in syntax, Prints(dump), pattern));
    let message = *panic::catch_unwind(test).err()?.downcast::<String>().unwrap();
    Some(["\x1b[31m", "\x1b[32m", "\x1b[0m"].iter().fold(message, |it, code| it.replace(code, "")))
}

/// Each name, number and word of a string, which is all but the labels.
fn words(dump: &str) -> Vec<Range<usize>> {
    let mut words = Vec::<Range<usize>>::new();
    for (at, _) in dump.char_indices().filter(|(_, c)| c.is_ascii_alphanumeric() || *c == '_') {
        match words.last_mut() {
            Some(last) if last.end == at => last.end += 1,
            _ => words.push(at..at + 1),
        }
    }
    words.retain(|word| !dump[word.end..].starts_with(": "));
    words
}

#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn a_dump_matches_its_own_text_and_its_written_pattern_and_a_changed_one_neither() {
    const CHANGES: usize = 12;
    let (all, syntax) = ([dumps("ruff"), dumps("minijinja")].concat(), Syntax::new());
    assert_eq!(all.len(), 75);
    let mut random = fastrand::Rng::with_seed(22);
    for dump in &all {
        let short = written(&failure(&syntax, dump, "?").unwrap());
        // The comment keeps the two texts from being just equal.
        for pattern in [dump, &format!("{dump}\n// pasted"), &short] {
            assert_eq!(failure(&syntax, dump, pattern), None);
        }
        for word in random.choose_multiple(words(dump), CHANGES) {
            let is_number = dump[word.clone()].bytes().all(|it| it.is_ascii_digit());
            let changed = [&dump[..word.end], if is_number { "1" } else { "q" }, &dump[word.end..]];
            for pattern in [dump, &short] {
                let failure = failure(&syntax, &changed.concat(), pattern).unwrap_or_default();
                assert!(failure.contains("To update"), "{word:?} of\n{dump}\n{failure}");
                assert!(pattern != dump || failure.lines().count() < 20, "{failure}");
            }
        }
    }
}

#[cfg(feature = "tools")]
#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn the_patterns_for_ruff_are_a_fraction_of_its_dumps() {
    let syntax = Syntax::new().hide_field("range").hide_field("node_index");
    let size = |text: &str| [text.lines().count(), text.split_whitespace().map(str::len).sum()];
    let (mut before, mut after) = ([0; 2], [0; 2]);
    for dump in dumps("ruff") {
        let short = written(&failure(&syntax, &dump, "?").unwrap());
        let short = lowertest::Style::new().pretty(100).format(&short).unwrap();
        assert_eq!(failure(&syntax, &dump, &short), None);
        for at in 0..2 {
            (before[at], after[at]) = (before[at] + size(&dump)[at], after[at] + size(&short)[at]);
        }
    }
    println!("lines and bytes: {after:?} of {before:?}");
    assert!(after[0] * 5 <= before[0] && after[1] * 3 <= before[1], "{after:?} of {before:?}");
}
