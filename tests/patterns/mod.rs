//! `assert_value!`, `assert_debug!`, `assert_text!` and `value!`.

/// Declares types with no more traits than an assertion may ask for.
macro_rules! types {
    ($($item:item)*) => {
        $(#[derive(serde::Serialize, serde::Deserialize)] $item)*
    };
}

mod arguments;
mod attributes;
mod bindings;
mod collections;
mod debug;
mod forms;
mod hidden;
mod messages;
mod one_way;
mod page;
mod splices;
mod syntaxes;
mod texts;
mod wildcards;

use std::panic::{AssertUnwindSafe, catch_unwind};

use lowertest::Syntax;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The message of the panic, without the colours that it has on a terminal.
fn failure(test: impl FnOnce()) -> Option<String> {
    let message = *catch_unwind(AssertUnwindSafe(test)).err()?.downcast::<String>().unwrap();
    Some(["\x1b[31m", "\x1b[32m", "\x1b[0m"].iter().fold(message, |it, code| it.replace(code, "")))
}

/// What patterns make of one value.
#[derive(Default)]
struct Verdicts<'a> {
    matching: &'a [&'a str],
    differing: &'a [&'a str],
    /// Those that differ, each with some words of its failure.
    explained: &'a [(&'a str, &'a str)],
    /// Each with some words of its error.
    unreadable: &'a [(&'a str, &'a str)],
}

impl Verdicts<'_> {
    #[track_caller]
    fn of<T: Serialize + DeserializeOwned>(&self, text: &str) {
        self.with::<T>(Syntax::new(), text);
    }

    #[track_caller]
    fn with<T: Serialize + DeserializeOwned>(&self, mut syntax: Syntax, text: &str) {
        let value: T = syntax.from_str(text).unwrap();
        self.check(&mut |pattern| failure(|| syntax.assert_value(&value, pattern)));
    }

    #[track_caller]
    fn check(&self, assert: &mut dyn FnMut(&str) -> Option<String>) {
        let mut wrong = String::new();
        let mut expect = |pattern: &str, words: &[&str]| match assert(pattern) {
            None if words.is_empty() => {}
            Some(message) if !words.is_empty() && words.iter().all(|it| message.contains(it)) => {}
            outcome => {
                wrong += &format!("{pattern}\n  {}\n", outcome.as_deref().unwrap_or("matches"))
            }
        };
        self.matching.iter().for_each(|pattern| expect(pattern, &[]));
        self.differing.iter().for_each(|pattern| expect(pattern, &["does not match", "To update"]));
        self.explained.iter().for_each(|(pattern, words)| expect(pattern, &["To update", words]));
        self.unreadable
            .iter()
            .for_each(|(pattern, words)| expect(pattern, &["does not read", words]));
        assert!(wrong.is_empty(), "\n{wrong}");
    }
}
