//! All that is compiled for each generated type.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub struct Subject {
    /// A value from a seed, perhaps with its choice at this index changed. `None` if it has no JSON.
    pub sample: fn(u64, Option<usize>) -> Option<Sample>,
}

/// Gives the failure of an assertion with this pattern.
pub type Assert = Box<dyn Fn(&str) -> Option<String>>;

pub struct Sample {
    pub json: serde_json::Value,
    /// By the writers that need no `Deserialize`.
    pub texts: Vec<String>,
    pub assert: Assert,
    /// As if the type had only `Serialize`.
    pub one_way: Assert,
    pub released: Assert,
    /// As `{:#?}` prints it.
    pub printed: String,
    pub by_debug: Assert,
}

pub fn all() -> impl Iterator<Item = Subject> {
    types::ALL.into_iter().map(|subject| subject())
}

fn subject<T: Any + Clone + Debug + Serialize + DeserializeOwned + 'static>() -> Subject {
    Subject {
        sample: |seed, changed| {
            let value: T = any(&mut Rng { changed, ..Rng::with_seed(seed) });
            let styles = [lowertest::Style::new().snake_case(), lowertest::Style::new().labelled()];
            let (lent, old, shown) = (value.clone(), value.clone(), value.clone());
            Some(Sample {
                json: serde_json::to_value(&value).ok()?,
                texts: styles.iter().filter_map(|style| style.to_string(&value).ok()).collect(),
                printed: format!("{value:#?}"),
                by_debug: asserting(move |it| lowertest::assert_debug!(shown, it)),
                assert: asserting(move |it| lowertest::Syntax::new().assert_value(&value, it)),
                one_way: asserting(move |it| lowertest::assert_value!(&&lent, it)),
                released: asserting(move |it| released::Syntax::new().assert_value(&old, it)),
            })
        },
    }
}

fn asserting(assert: impl Fn(&str) + 'static) -> Assert {
    Box::new(move |pattern| failure(&|| assert(pattern)))
}

fn failure(test: &dyn Fn()) -> Option<String> {
    let message = *crate::quiet::caught(test).err()?.downcast::<String>().unwrap();
    Some(["\x1b[31m", "\x1b[32m", "\x1b[0m"].iter().fold(message, |it, code| it.replace(code, "")))
}

struct Rng {
    numbers: fastrand::Rng,
    /// How many choices come before the one that is changed.
    changed: Option<usize>,
}

impl Rng {
    fn with_seed(seed: u64) -> Self {
        Rng { numbers: fastrand::Rng::with_seed(seed), changed: None }
    }

    fn usize(&mut self, range: std::ops::RangeTo<usize>) -> usize {
        let shift = usize::from(self.changed == Some(0));
        self.changed = self.changed.and_then(|left| left.checked_sub(1));
        (self.numbers.usize(range) + shift) % range.end
    }
}

trait Any {
    fn any(random: &mut Rng) -> Self;
}

fn any<T: Any>(random: &mut Rng) -> T {
    T::any(random)
}

macro_rules! any {
    ($([$($parameter:ident),*] $type:ty: |$random:ident| $value:expr;)*) => {$(
        impl<$($parameter: Any),*> Any for $type {
            fn any($random: &mut Rng) -> Self {
                $value
            }
        }
    )*};
}

any! {
    [] u8: |random| random.usize(..3) as u8;
    [] i64: |random| [-1, 0, i64::MAX][random.usize(..3)];
    [] bool: |random| random.usize(..2) == 1;
    [] f64: |random| [0.0, 1.0, -2.5][random.usize(..3)];
    [] String: |random| ["a", "", "1", "true", "null", "None", "two words", "?"][random.usize(..8)].into();
    [A, B] (A, B): |random| (any(random), any(random));
    [T] Option<T>: |random| (random.usize(..3) > 0).then(|| any(random));
    [T] Vec<T>: |random| (0..random.usize(..3)).map(|_| any(random)).collect();
    [] BTreeSet<u8>: |random| Vec::<u8>::any(random).into_iter().collect();
    [T] BTreeMap<String, T>: |random| Vec::<(String, T)>::any(random).into_iter().collect();
}

// Fields with `skip` are never read.
#[expect(dead_code)]
mod types {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/types.rs"));
}
