//! A check agrees with reading on any text.

use lowertest::{Error, Style, Syntax, Value};
use serde::de::DeserializeOwned;

use crate::common::cases::assert_is_placed;
use crate::common::generate::Source;
use crate::common::tree::{Key, Record, Tree};

fn mutated(seed: u64) -> String {
    let mut source = Source::new(seed);
    let tree: Tree = source.any();
    let text = match seed % 3 {
        0 => lowertest::to_string(&tree).unwrap(),
        1 => Style::new().labelled().to_string(&tree).unwrap(),
        _ => format!(
            "$t = {} $a = ({{}} $t) (struct (..$a next: $a next.table: {{1: $t}}))",
            lowertest::to_string(&tree).unwrap()
        ),
    };
    source.mutate(&text)
}

/// Gives the check's errors other than repeated keys.
fn assert_agrees<T: DeserializeOwned>(syntax: &mut Syntax, text: &str) -> Vec<Error> {
    let mut errors = syntax.check::<T>(text);
    errors.iter().for_each(|error| assert_is_placed(error, text));
    assert!(errors.is_sorted_by_key(|error| error.span().start), "{text}");
    errors.retain(|error| !error.message().starts_with("duplicate key"));
    let Err(first) = syntax.from_str::<T>(text) else {
        assert!(errors.is_empty(), "{text}\n{errors:?}");
        return errors;
    };
    let is_first = |error: &Error| error.span() == first.span();
    // Reading meets the extra field that a wrong bracket causes before it meets that bracket.
    let is_unbalanced = errors.iter().any(|error| format!("{error:#}").contains("never closed"));
    let may_follow = is_unbalanced && first.message().starts_with("too many");
    assert!(may_follow || errors.iter().any(is_first), "{text}\n{first:?}\nis not in {errors:?}");
    errors
}

#[test]
fn a_check_is_empty_just_if_the_text_reads_and_otherwise_holds_the_reader_s_error() {
    let mut counts = [0; 3];
    for seed in 0..5000 {
        let text = mutated(seed);
        counts[assert_agrees::<Tree>(&mut Syntax::new(), &text).len().min(2)] += 1;
        assert_agrees::<Value>(&mut Syntax::new(), &text);
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn so_it_is_with_hooks() {
    let mut syntax = Syntax::new()
        .on_read::<Tree>(|input| input.read_default().map(Some))
        .on_read::<Record>(|input| input.set_aside().map(|_| None).or(Ok(None)))
        .on_read::<Key>(|input| Ok(input.read_default().ok()));
    for seed in 0..3000 {
        assert_agrees::<Tree>(&mut syntax, &mutated(seed));
    }
}

#[test]
fn keys_repeat_just_if_the_map_is_shorter_than_its_text() {
    const SPELLINGS: &[&str] = &["1", "01", "+1", "0x1", "1_0", "10", "\"1\"", "'10'", "0", "-0"];
    fn agrees<K: DeserializeOwned + Ord>(text: &str, count: usize) {
        let Ok(map) = lowertest::from_str::<std::collections::BTreeMap<K, u8>>(text) else {
            return;
        };
        let errors = lowertest::check::<std::collections::BTreeMap<K, u8>>(text);
        assert_eq!(errors.len(), count - map.len(), "{text}");
    }
    for seed in 0..1000 {
        let mut source = Source::new(seed);
        let count = source.rng.usize(..5);
        let entries: String =
            (0..count).map(|_| format!("{}: 0 ", source.pick(SPELLINGS))).collect();
        agrees::<i8>(&format!("{{{entries}}}"), count);
        agrees::<String>(&format!("{{{entries}}}"), count);
    }
}
