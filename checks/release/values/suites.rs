//! The release's files of cases work as they did.

use crate::common::generate::Source;
use crate::corrections::is_corrected;
use crate::reading::differences;
use crate::subjects::Subject;
use crate::{agree, assert_none, now, seeds, then};

const INPUTS: &[&str] = &["$valid", "(..$valid days: 3)", "([] 2)", "{names: [] days: 2 note: a}"];

/// Each label, with values that are right for some inputs, and values that are right for none.
const LABELS: &[(&str, &[&str])] = &[
    ("gives", &["[(Al 2 20) (Bo 2 20)]", "[(Al 2 20) {name: Bo days: 2 price: 20}]", "[]"]),
    ("matches", &["[(Al ..) _]", "[.. (Bo _ 20)]", "[{price: 30 ..} ..]", "[]", "[_]", "?"]),
    ("retains", &["[days]", "{days: days}", "[]", "{days: price}", "[dais]"]),
    ("adds", &["{price: 20}", "{price: 30 days: 3}", "{}", "{prize: 20}"]),
    ("splits", &["{names: name}", "{names: name}", "{names: days}"]),
    ("errors", &["(2 nobody)", "{days: 2 reason: nobody}", "{days: 2 reason: nobody other: 1}"]),
    ("errors_match", &["(_ nobody)", "(days: 2 ..)", "(3 _)"]),
    ("ignore", &["false", "null", "\"\"", "slow"]),
    ("echoes", &["[days]", "[]", "[names]"]),
    ("delegates", &["[count]", "[refuse]", "[]"]),
    ("categories", &["[good]", "[]"]),
];

fn labels(source: &mut Source, one_in: u8) -> String {
    let mut text = String::new();
    for (label, values) in LABELS {
        if source.rng.u8(..one_in) == 0 {
            text += &format!(" {label}: {}", source.pick(values));
        }
    }
    text
}

fn file(seed: u64) -> String {
    let source = &mut Source::new(seed);
    let (defaults, input, own) = (labels(source, 8), source.pick(INPUTS), labels(source, 4));
    format!("$valid = ([Al Bo] 2)\n(defaults{defaults})\n(case it {input}{own})")
}

pub fn subject(texts: Vec<String>) -> Subject {
    let (then, now) = (then::calls::run_suite, now::calls::run_suite);
    Subject { name: "a file of cases", then, now, texts, names: &[] }
}

#[test]
fn a_case_passes_or_fails_as_it_did() {
    let (subject, mut differences, mut passed) = (subject(Vec::new()), Vec::new(), 0);
    for text in seeds(2000).map(file) {
        let (then, now) = ((subject.then)(&text), (subject.now)(&text));
        passed += u64::from(then.is_ok());
        if !agree(&then, &now) && !is_corrected(&subject, &text) {
            differences.push(format!("{text}\n  then: {then:?}\n   now: {now:?}"));
        }
    }
    assert!((200..seeds(1800).end).contains(&passed), "{passed} cases passed");
    assert_none(differences);
}

#[test]
fn a_mutated_file_that_passed_still_passes() {
    let passing = seeds(500).map(file).filter(|text| then::calls::run_suite(text).is_ok());
    assert_none(differences(&subject(passing.collect()), 3000));
}
