//! What `assert_value!` does.

use std::panic::Location;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::matcher::{Matcher, PatternType};
use super::source::{Source, Wildcards};
use super::target::record;
use super::{diff, rewrite};
use crate::de::Strictness;
use crate::edit::{self, Callee, MacroCall, Passed};
use crate::error::{Error, Result};
use crate::syntax::Syntax;
use crate::terse::Tree;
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
        self.assert_typed(actual, pattern, Callee::Assertion);
    }

    #[track_caller]
    fn assert_typed<T: Serialize + DeserializeOwned>(
        &mut self,
        actual: &T,
        pattern: &str,
        callee: Callee,
    ) {
        let actual = record(actual, self);
        self.assert_tree(PatternType::of::<T>(), actual, pattern, callee, "");
    }

    #[track_caller]
    fn assert_tree(
        &mut self,
        of_type: PatternType<S>,
        actual: Result<Tree>,
        pattern: &str,
        callee: Callee,
        note: &str,
    ) {
        let matcher = Matcher { syntax: self, of_type };
        if let Err(message) =
            check(matcher, actual, pattern, Passed { callee, caller: Location::caller() })
        {
            panic!("{}{note}", diff::for_terminal(&message));
        }
    }
}

fn check<S>(
    mut matcher: Matcher<S>,
    actual: Result<Tree>,
    pattern: &str,
    passed: Passed,
) -> Result<(), String> {
    let actual = actual.map_err(|error| format!("the value cannot be serialized: {error:#}"))?;
    let mut source = Source::new(pattern, Strictness::Full);
    source.push(0..pattern.len(), Wildcards::All);
    let unreadable = |error: Error| format!("the pattern does not read: {error:#}");
    let Some(mismatch) = matcher.check(&source, &actual).map_err(unreadable)? else {
        return rewrite::keep_literal(passed, pattern).map_err(|error| error.to_string());
    };
    let advice = match &mismatch.repair {
        Err(error) => format!("The pattern cannot be rewritten: {error}"),
        Ok(_) if !rewrite::is_on() => rewrite::advice("the pattern", Some((passed, pattern))),
        Ok(changes) => match rewrite::literal(passed, pattern, changes) {
            Ok(is_new) => {
                if is_new {
                    edit::announce(&rewrite::announcement(
                        &format!("the pattern at {}", passed.caller),
                        &mismatch.differences,
                    ));
                }
                return Ok(());
            }
            Err(error) => format!("The pattern is not rewritten: {error}"),
        },
    };
    let report = diff::report(&mismatch.differences, &mismatch.diff).replace('\n', "\n  ");
    Err(format!("the value does not match the pattern {}\n  {report}\n{advice}", diff::LEGEND))
}

/// The value of an assertion. The macro calls a method on `&&&&Actual`, and the compiler takes the
/// first of the four traits below whose bounds the type meets.
pub struct Actual<'a, T: ?Sized>(pub &'a T);

/// For a slice or a `str`.
pub trait Slice {
    /// Fails the test unless the value matches.
    #[track_caller]
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall);
}

/// For a type that can be read.
pub trait Owned {
    /// Fails the test unless the value matches.
    #[track_caller]
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall);
}

/// For a reference to such a type.
pub trait Borrowed {
    /// Fails the test unless the value matches.
    #[track_caller]
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall);
}

/// For a type that has only `Serialize`.
pub trait Untyped {
    /// Fails the test unless the value matches.
    #[track_caller]
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall);
}

impl<T: Serialize + DeserializeOwned> Owned for &&Actual<'_, T> {
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall) {
        Syntax::new().assert_typed(self.0, pattern, Callee::Macro(call));
    }
}

impl<T: Serialize + DeserializeOwned> Borrowed for &Actual<'_, &T> {
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall) {
        Syntax::new().assert_typed(*self.0, pattern, Callee::Macro(call));
    }
}

impl<T: Serialize + DeserializeOwned> Borrowed for &Actual<'_, &mut T> {
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall) {
        Syntax::new().assert_typed(&**self.0, pattern, Callee::Macro(call));
    }
}

/// Each is read as its owned form, which serializes as it does.
macro_rules! as_owned {
    ($([$($generics:tt)*] $actual:ty => $owned:ty;)*) => {$(
        impl<$($generics)*> Slice for &&&Actual<'_, $actual> {
            #[inline]
            fn assert_matches(&self, pattern: &str, call: &'static MacroCall) {
                let mut syntax = Syntax::new();
                let actual = record(self.0, &syntax);
                syntax.assert_tree(PatternType::of::<$owned>(), actual, pattern, Callee::Macro(call), "");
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
    fn assert_matches(&self, pattern: &str, call: &'static MacroCall) {
        const NOTE: &str =
            "\nThe type has no `Deserialize`, so label its fields and spell its variants exactly.";
        let mut syntax = Syntax::new();
        let actual = to_value(self.0).and_then(|value| record(&value, &syntax));
        syntax.assert_tree(PatternType::of::<Value>(), actual, pattern, Callee::Macro(call), NOTE);
    }
}
