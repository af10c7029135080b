//! Patterns on random values of the types that `source.rs` writes.

#[path = "../quiet.rs"]
mod quiet;
mod subject;

use fastrand::Rng;
use serde_json::Value;

use crate::subject::{Sample, Subject, all};

/// Calls `check` with two values of each type, several times, and fails with the shortest faults.
fn each_pair(check: impl Fn(&Sample, &Sample, &mut Rng, &mut Vec<String>)) {
    let rounds: u64 = std::env::var("LOWERTEST_ROUNDS").map_or(1, |it| it.parse().unwrap());
    let (mut faults, mut count) = (Vec::new(), 0);
    for (index, Subject { sample }) in all().enumerate() {
        for seed in 0..8 * rounds {
            let (mut random, before) = (Rng::with_seed(seed), faults.len());
            // The second differs from the first in about one of the choices that made it.
            let changed = random.usize(..6);
            let Some((one, other)) = sample(seed, None).zip(sample(seed, Some(changed))) else {
                continue;
            };
            check(&one, &other, &mut random, &mut faults);
            faults[before..]
                .iter_mut()
                .for_each(|it| *it = format!("T{index}, {}: {it}", one.json));
            count += 1;
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
    assert!(count > 1500, "only {count} values can be serialized");
}

/// The `+` side of a failure whose pattern is one line.
fn mended(failure: &str) -> String {
    String::from_iter(failure.split_inclusive('\n').filter_map(|it| it.strip_prefix("  +")))
}

#[test]
fn a_written_pattern_matches_and_a_changed_value_does_not() {
    each_pair(|one, other, _, faults| {
        for (assert, assert_other) in [(&one.assert, &other.assert), (&one.one_way, &other.one_way)]
        {
            let written = mended(&assert("?").expect("a hole never matches"));
            faults.extend(assert(&written).map(|failure| format!("{written}{failure}")));
            if one.json != other.json && assert_other(&written).is_none() {
                faults.push(format!("{written} matches {}", other.json));
            }
        }
    });
}

#[test]
fn a_pattern_from_debug_matches_and_a_changed_value_does_not() {
    each_pair(|one, other, _, faults| {
        let written = mended(&(one.by_debug)("?").expect("a hole never matches"));
        // The comment keeps the two texts from being just equal.
        for pattern in [written, format!("{} // pasted", one.printed)] {
            faults.extend((one.by_debug)(&pattern).map(|failure| format!("{pattern}{failure}")));
            match (other.by_debug)(&pattern) {
                None if one.printed != other.printed => {
                    faults.push(format!("{pattern} matches {}", other.printed))
                }
                Some(failure) if !failure.contains("To update") => faults.push(failure),
                _ => {}
            }
        }
    });
}

#[test]
fn what_a_value_serializes_has_one_verdict_with_deserialize_or_without() {
    each_pair(|one, other, random, faults| {
        // JSON has no way to tell this from `None`.
        if (one.assert)(&one.json.to_string()).is_some_and(|it| it.contains("found Some(null)")) {
            return;
        }
        let (closed, open) = (one.json.to_string(), with_wildcards(&one.json, random));
        for (assert, assert_other) in [(&one.assert, &other.assert), (&one.one_way, &other.one_way)]
        {
            faults.extend([&closed, &open].into_iter().filter_map(|pattern| assert(pattern)));
            if one.json != other.json
                && assert_other(&closed).is_none()
                && (other.released)(&closed).is_some()
            {
                faults.push(format!("it matches {}", other.json));
            }
        }
    });
}

#[test]
fn a_failure_shows_a_pattern_that_matches() {
    each_pair(|one, other, random, faults| {
        for pattern in one.texts.iter().cloned().chain([with_wildcards(&one.json, random)]) {
            for assert in [&other.assert, &other.one_way] {
                // A diff shows only the part of a long line that is round the first change.
                let Some(failure) = assert(&pattern).filter(|_| pattern.len() < 180) else {
                    continue;
                };
                if !failure.contains("To update") || assert(&mended(&failure)).is_some() {
                    faults.push(failure);
                }
            }
        }
    });
}

/// The release fails a right pattern where the type cannot read it, or guesses wrong at a wildcard.
#[test]
fn the_verdicts_are_those_of_the_release_but_for_right_patterns_that_it_fails() {
    each_pair(|one, other, random, faults| {
        for pattern in one.texts.iter().cloned().chain([with_wildcards(&one.json, random)]) {
            for value in [one, other] {
                let is_right = value.json == one.json || pattern.contains(['_', '.']);
                match ((value.released)(&pattern), (value.assert)(&pattern)) {
                    (None, Some(failure)) => {
                        faults.push(format!("{pattern} on {}: {failure}", value.json))
                    }
                    (Some(_), None) if !is_right => {
                        faults.push(format!("{pattern} matches {}", value.json))
                    }
                    _ => {}
                }
            }
        }
    });
}

/// JSON in which some values are `_`, and some entries have given way to `..`.
fn with_wildcards(json: &Value, random: &mut Rng) -> String {
    let has_rest = random.u8(..4) == 0;
    let rest = if has_rest { " .." } else { "" };
    match json {
        _ if random.u8(..6) == 0 => "_".to_owned(),
        Value::Array(items) => {
            let count = if has_rest { random.usize(..=items.len()) } else { items.len() };
            let items = items[..count].iter().map(|item| with_wildcards(item, random));
            format!("[{}{rest}]", Vec::from_iter(items).join(" "))
        }
        Value::Object(entries) => {
            // The one entry of a variant has to stay.
            let left_out = (has_rest && entries.len() > 1).then(|| random.usize(..entries.len()));
            let kept = entries.iter().enumerate().filter(|(at, _)| Some(*at) != left_out);
            let kept =
                kept.map(|(_, (key, value))| format!("{key:?}: {}", with_wildcards(value, random)));
            format!("{{{}{rest}}}", Vec::from_iter(kept).join(" "))
        }
        scalar => scalar.to_string(),
    }
}
