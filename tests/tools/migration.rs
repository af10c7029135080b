//! Migrating text, and the files that a stored schema guards.

// The old types exist only to be traced.
#![allow(dead_code)]

/// Declares types in a module `old` and a module `new`.
macro_rules! versions {
    (old { $($old:item)* } new { $($new:item)* }) => {
        mod old {
            #[allow(unused_imports)]
            use super::*;
            fixtures! { $($old)* }
        }
        mod new {
            #[allow(unused_imports)]
            use super::*;
            fixtures! { $($new)* }
        }
    };
}

mod buffered;
mod exemplars;
mod fields;
mod generated;
mod guard;
mod hidden;
mod json;
mod layout;
mod property;
mod rules;
mod unnamed;

use std::marker::PhantomData;

use lowertest::schema::{self, Migration};
use serde::de::DeserializeOwned;

/// A migration that knows its two types.
struct Typed<Old, New>(Migration, PhantomData<(Old, New)>);

fn between<Old: DeserializeOwned, New: DeserializeOwned>() -> Typed<Old, New> {
    let (old, new) = (schema::of::<Old>().unwrap(), schema::of::<New>().unwrap());
    Typed(Migration::between(&old, &new), PhantomData)
}

impl<Old: DeserializeOwned, New: DeserializeOwned> Typed<Old, New> {
    fn with(self, rules: impl FnOnce(Migration) -> Migration) -> Self {
        Typed(rules(self.0), PhantomData)
    }

    /// Each text reads as the old type, and becomes one that reads strictly as the new.
    #[track_caller]
    fn gives(&self, texts: &[(&str, &str)]) {
        for (text, expected) in texts {
            lowertest::from_str::<Old>(text).unwrap();
            assert_eq!(self.0.apply(text).unwrap(), *expected, "from {text}");
            lowertest::from_str_strict::<New>(expected).unwrap();
        }
    }

    #[track_caller]
    fn keeps(&self, texts: &[&str]) {
        for text in texts {
            assert_eq!(self.0.apply(text).unwrap(), *text);
        }
    }

    /// The error is at `place`, and its message has `words`.
    #[track_caller]
    fn refuses(&self, text: &str, place: &str, words: &str) {
        let error = self.0.apply(text).unwrap_err();
        assert!(&text[error.span()] == place && error.message().contains(words), "{error:#}");
    }
}
