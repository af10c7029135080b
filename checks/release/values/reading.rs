//! What read then has the same value now.

use std::collections::HashSet;

use crate::common::generate::Source;
use crate::corrections::is_corrected;
use crate::subjects::{self, Subject};
use crate::{Outcome, agree, assert_none, now, seeds, texts};

/// Mutates the texts that the release reads, and then the mutations that it reads too.
pub fn differences(subject: &Subject, rounds: u64) -> Vec<String> {
    let mut differences = Vec::new();
    let mut seen = HashSet::new();
    let mut reads = |text: &str| {
        if !seen.insert(text.to_owned()) {
            return false;
        }
        let then = (subject.then)(text);
        if then.is_ok() {
            let now = (subject.now)(text);
            if !agree(&then, &now) && !is_corrected(subject, text) {
                let name = subject.name;
                differences.push(format!("{name} of {text:?}\n  then: {then:?}\n   now: {now:?}"));
            }
        }
        then.is_ok()
    };

    let mut pool = Vec::from_iter(subject.texts.iter().filter(|text| reads(text)).cloned());
    let start = pool.len();
    assert!(4 * start > subject.texts.len(), "the release refuses the texts of {}", subject.name);
    let longest = pool.iter().map(String::len).fold(200, usize::max);
    for seed in seeds(rounds) {
        let mut source = Source::new(seed);
        let [text, donor] = [(); 2].map(|()| &pool[source.rng.usize(..pool.len())]);
        let text = texts::mutate(&mut source, text, donor, subject.names);
        if reads(&text) && text.len() < 2 * longest {
            pool.push(text);
        }
    }
    let read = (pool.len() - start) as u64;
    assert!(read > rounds / 50, "the release read only {read} mutations for {}", subject.name);
    differences
}

fn compare(subjects: &[Subject], rounds: u64) {
    assert_none(subjects.iter().flat_map(|subject| differences(subject, rounds)).collect());
}

#[test]
fn each_shape_reads_as_it_did() {
    compare(&subjects::shapes(), 3000);
}

#[test]
fn each_attribute_reads_as_it_did() {
    compare(&subjects::attributes(), 3000);
}

#[test]
fn strict_reading_takes_what_it_did() {
    compare(&subjects::strict(), 2000);
}

#[test]
fn untyped_text_reads_as_it_did() {
    compare(&subjects::untyped(), 3000);
}

#[test]
fn streams_checks_tokens_and_hooks_read_as_they_did() {
    compare(&subjects::entry_points(), 2000);
}

#[test]
fn generated_values_read_as_they_did() {
    compare(&subjects::generated(), 5000);
}

#[test]
fn a_reader_that_changes_or_refuses_a_value_is_caught() {
    fn read(text: &str) -> Outcome {
        now::calls::read::<Vec<Option<crate::types::Name>>>(text)
    }
    let faulty: [fn(&str) -> Outcome; 3] = [
        |text| read(&text.replace("None", "null")),
        // Rust's notation, but with a blank before the group.
        |text| read(&text.replace("Some (", "(")),
        |text| read(&text.replace("$a", "a")),
    ];
    for now in faulty {
        let subject = Subject { now, ..Subject::named("read<Vec<Option<Name>>>") };
        assert!(!differences(&subject, 3000).is_empty());
    }
}
