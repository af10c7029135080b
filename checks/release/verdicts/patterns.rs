//! Takes the place of the helpers of the release's tests/patterns. It also tries mutations of each
//! pattern, and hands all the verdicts to `compare`.

use std::cell::Cell;
use std::path::Path;

use lowertest::Syntax;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::generate::Source;
use crate::texts;

#[derive(Debug)]
pub struct Verdict {
    pub pattern: String,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Passes,
    Differs,
    DoesNotRead,
}

#[derive(Debug)]
pub struct Failure(Outcome);

impl Failure {
    /// The words of a failure may improve, so none are demanded.
    pub fn contains(&self, _: &str) -> bool {
        true
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the assertion fails")
    }
}

thread_local! {
    /// How many times this test has called `compare`.
    static COMPARED: Cell<u64> = const { Cell::new(0) };
}

pub fn failure(test: impl FnOnce()) -> Option<Failure> {
    let is_unread = |message: &String| message.starts_with("the pattern does not read");
    crate::quiet::caught(test).err().map(|panic| {
        match panic.downcast_ref().is_some_and(is_unread) {
            true => Failure(Outcome::DoesNotRead),
            false => Failure(Outcome::Differs),
        }
    })
}

#[derive(Default)]
pub struct Verdicts<'a> {
    pub matching: &'a [&'a str],
    pub differing: &'a [&'a str],
    pub unreadable: &'a [(&'a str, &'a str)],
}

impl Verdicts<'_> {
    pub fn of<T: Serialize + DeserializeOwned>(&self, text: &str) {
        self.with::<T>(Syntax::new(), text);
    }

    pub fn with<T: Serialize + DeserializeOwned>(&self, mut syntax: Syntax, text: &str) {
        let value: T = syntax.from_str(text).unwrap();
        self.check(&mut |pattern| failure(|| syntax.assert_value(&value, pattern)));
    }

    pub fn check(&self, assert: &mut dyn FnMut(&str) -> Option<Failure>) {
        for pattern in self.matching {
            assert!(assert(pattern).is_none(), "{pattern} fails");
        }
        let failing = self.differing.iter().chain(self.unreadable.iter().map(|it| &it.0));
        let patterns = Vec::from_iter(self.matching.iter().chain(failing).copied());
        let is_long = patterns.iter().any(|pattern| pattern.len() > 500);
        compare(&patterns, if is_long { 4 } else { 200 }, assert);
    }
}

pub fn rounds() -> u64 {
    std::env::var("LOWERTEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Judges `patterns`, and about `count` mutations of them.
pub fn compare(patterns: &[&str], count: u64, assert: &mut dyn FnMut(&str) -> Option<Failure>) {
    let ordinal = COMPARED.replace(COMPARED.get() + 1);
    let mutations = (0..count * rounds()).map(|seed| {
        let source = &mut Source::new(ordinal << 32 | seed);
        let first = source.pick(patterns).to_owned();
        (0..source.rng.usize(1..3)).fold(first, |it, _| mutate(source, &it, patterns))
    });
    let all = patterns.iter().map(|it| it.to_string()).chain(mutations).filter(|it| ends(it));
    let verdicts = all.map(|pattern| Verdict {
        outcome: assert(&pattern).map_or(Outcome::Passes, |it| it.0),
        pattern,
    });

    let name = format!("{}-{ordinal}", std::thread::current().name().unwrap().replace("::", "-"));
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("verdicts").join(name);
    crate::compare(&file, &Vec::from_iter(verdicts));
}

fn mutate(source: &mut Source, pattern: &str, donors: &[&str]) -> String {
    let (tokens, donor) = (texts::split(pattern), source.pick(donors));
    if tokens.is_empty() || source.rng.u8(..3) == 0 {
        return texts::mutate(source, pattern, donor, &[]);
    }
    let span = texts::item(&tokens, source.rng.usize(..tokens.len()));
    let old = tokens[span.clone()].concat();
    let is_item = !old.starts_with(|c| texts::is_blank(c) || ":)]}".contains(c));
    let new = match source.rng.u8(..8) {
        0..4 if is_item => source.pick(&["_", "_", "_", "..", "?", "(..)", "[..]", "{..}"]).into(),
        4 if is_item => source.pick(&["0", "1", "2", "3", "a", "b", "null", ""]).into(),
        5 => format!(" _ {old}"),
        _ => format!(" .. {old}"),
    };
    tokens[..span.start].concat() + &new + &tokens[span.end..].concat()
}

/// The release never ends on a `..` in brackets that do not match.
fn ends(pattern: &str) -> bool {
    !pattern.contains("..") || texts::is_balanced(pattern)
}
