//! What `assert_value!` does.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::matcher::{Matcher, Mismatch, PatternType};
use super::source::{Source, Wildcards};
use super::target::record;
use super::{diff, update};
use crate::assertion::{Expectation, Expected, Failure};
use crate::de::Strictness;
use crate::diff::for_terminal;
use crate::edit::{Callee, MacroCall};
use crate::error::{Error, Result};
use crate::syntax::Syntax;
use crate::tree::Tree;
use crate::value::{Value, to_value};

impl<S> Syntax<S> {
    /// As [`assert_value!`](crate::assert_value), with the hooks, the settings and the tolerance.
    /// The read hooks may run several times for one place in the pattern.
    ///
    /// ```
    /// let mut syntax = lowertest::Syntax::new().with_tolerance(1e-9);
    /// syntax.assert_value(&vec![0.1 + 0.2, 7.0], "[0.3 _]");
    /// ```
    ///
    /// # Panics
    /// If the value does not match, or the pattern does not read.
    #[track_caller]
    pub fn assert_value<T: Serialize + DeserializeOwned>(&mut self, actual: &T, pattern: &str) {
        let result = self.assert_typed(actual, Expected::Inline(pattern), Callee::Assertion);
        if let Err(failure) = result {
            failure.raise(None)
        }
    }

    #[track_caller]
    fn assert_typed<T: Serialize + DeserializeOwned>(
        &mut self,
        actual: &T,
        pattern: Expected,
        callee: Callee,
    ) -> Result<(), Failure> {
        let actual = record(actual, self);
        self.assert_tree(PatternType::of::<T>(), actual, pattern, callee)
    }

    #[track_caller]
    fn assert_tree(
        &mut self,
        of_type: PatternType<S>,
        actual: Result<Tree>,
        pattern: Expected,
        callee: Callee,
    ) -> Result<(), Failure> {
        let unwritable = |error| Failure(format!("the value cannot be serialized: {error:#}"));
        let (actual, expectation) =
            (actual.map_err(unwritable)?, Expectation::open(pattern, callee)?);
        let mut matcher = Matcher { syntax: self, of_type };
        let unreadable =
            |error| Failure(format!("the pattern does not read: {:#}", expectation.located(error)));
        match mismatch(&mut matcher, expectation.text(), &actual).map_err(unreadable)? {
            Some(mismatch) => update_or_report(&expectation, mismatch),
            None => expectation.keep(),
        }
    }
}

/// A pattern that is missing is a hole, and so is a blank one that does not match.
fn mismatch<S>(
    matcher: &mut Matcher<S>,
    pattern: Option<&str>,
    actual: &Tree,
) -> Result<Option<Mismatch>> {
    let mut check = |pattern: &str| {
        let mut source = Source::new(pattern, Strictness::Full);
        source.push(0..pattern.len(), Wildcards::All);
        matcher.check(&source, actual)
    };
    let blank = match pattern.map(|pattern| (pattern, check(pattern))) {
        Some((_, Ok(None))) => return Ok(None),
        Some((pattern, result)) if !pattern.trim().is_empty() => return result,
        _ => pattern.unwrap_or_default(),
    };
    Ok(check("?")?.map(|Mismatch { diff, mut repair, .. }| {
        repair
            .iter_mut()
            .flatten()
            .for_each(|change| change.span = 0..blank.trim_end_matches(['\r', '\n']).len());
        Mismatch { differences: Vec::new(), diff: diff.replacen("- ?\n", "", 1), repair }
    }))
}

#[inline]
fn update_or_report(expectation: &Expectation, mismatch: Mismatch) -> Result<(), Failure> {
    let updated = match &mismatch.repair {
        Err(error) => Err(format!("The pattern cannot be rewritten: {error}")),
        Ok(changes) => {
            expectation.update("pattern", &|| mismatch.differences.join("\n"), &|literal| {
                let new = match literal {
                    Some(literal) => update::of_literal(literal, changes),
                    None => update::of_file(expectation.text().unwrap_or_default(), changes),
                };
                new.ok_or_else(|| Error::data("its changes overlap"))
            })
        }
    };
    updated.map_err(|advice| {
        let headline = expectation.headline("the value", "pattern");
        let report = diff::report(&mismatch.differences, &mismatch.diff).replace('\n', "\n  ");
        Failure(for_terminal(&format!("{headline}\n  {report}\n{advice}"), str::trim_start))
    })
}

/// The value of an assertion. The macro calls a method on `&&&&Actual`, and the compiler takes the
/// first of the four traits below whose bounds the type meets.
pub struct Actual<'a, T: ?Sized>(pub &'a T);

/// For a slice or a `str`.
pub trait Slice {
    /// Succeeds if the value matches, or its pattern has been rewritten.
    #[track_caller]
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure>;
}

/// For a type that can be read.
pub trait Owned {
    /// Succeeds if the value matches, or its pattern has been rewritten.
    #[track_caller]
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure>;
}

/// For a reference to such a type.
pub trait Borrowed {
    /// Succeeds if the value matches, or its pattern has been rewritten.
    #[track_caller]
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure>;
}

/// For a type that has only `Serialize`.
pub trait Untyped {
    /// Succeeds if the value matches, or its pattern has been rewritten.
    #[track_caller]
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure>;
}

impl<T: Serialize + DeserializeOwned> Owned for &&Actual<'_, T> {
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure> {
        Syntax::new().assert_typed(self.0, pattern, Callee::Macro(call))
    }
}

impl<T: Serialize + DeserializeOwned> Borrowed for &Actual<'_, &T> {
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure> {
        Syntax::new().assert_typed(*self.0, pattern, Callee::Macro(call))
    }
}

impl<T: Serialize + DeserializeOwned> Borrowed for &Actual<'_, &mut T> {
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure> {
        Syntax::new().assert_typed(&**self.0, pattern, Callee::Macro(call))
    }
}

/// Each is read as its owned form, which serializes as it does.
macro_rules! as_owned {
    ($([$($generics:tt)*] $actual:ty => $owned:ty;)*) => {$(
        impl<$($generics)*> Slice for &&&Actual<'_, $actual> {
            #[inline]
            fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure> {
                let mut syntax = Syntax::new();
                let actual = record(self.0, &syntax);
                syntax.assert_tree(PatternType::of::<$owned>(), actual, pattern, Callee::Macro(call))
            }
        }
    )*};
}

as_owned! {
    [] &str => String;
    [T: Serialize + DeserializeOwned] [T] => Vec<T>;
    [T: Serialize + DeserializeOwned] &[T] => Vec<T>;
}

impl<T: Serialize + ?Sized> Untyped for Actual<'_, T> {
    fn assert_matches(&self, pattern: Expected, call: &'static MacroCall) -> Result<(), Failure> {
        const NOTE: &str =
            "\nThe type has no `Deserialize`, so label its fields and spell its variants exactly.";
        let mut syntax = Syntax::new();
        let actual = to_value(self.0).and_then(|value| record(&value, &syntax));
        let result =
            syntax.assert_tree(PatternType::of::<Value>(), actual, pattern, Callee::Macro(call));
        result.map_err(|failure| Failure(failure.0 + NOTE))
    }
}
