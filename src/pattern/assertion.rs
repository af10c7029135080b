//! What `assert_value!` and `assert_debug!` do.

use std::any::type_name;
use std::fmt::{Debug, Write};

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::matcher::{Matcher, Mismatch, PatternType, Repair, record};
use super::pasted::{self, Pasted};
use super::source::Pattern;
use super::{diff, update};
use crate::assertion::{Expectation, Expected, Failure};
use crate::de::Strictness;
use crate::diff::for_terminal;
use crate::edit::{self, Callee, Literal, MacroCall, Revision};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::syntax::{Bindable, Binding, Included, Predicate, Rust, Syntax};
use crate::terse::{self, Explicitness, SyntaxView};
use crate::tree::{Node, Tree};
use crate::{cst, panics};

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
        let subject = Subject::new(PatternType::of::<T>(), serialized(actual, self), self);
        if let Err(failure) = subject.assert(Expected::Inline(pattern), Callee::Assertion) {
            failure.raise(None)
        }
    }
}

/// A value with its type, and the syntax to match it in.
pub struct Subject<'a, S> {
    syntax: &'a mut Syntax<S>,
    included: Included<'a>,
    of_type: PatternType<S>,
    actual: Recorded,
}

type Recorded = Result<Tree, Failure>;

impl<'a, S> Subject<'a, S> {
    fn new(of_type: PatternType<S>, actual: Recorded, syntax: &'a mut Syntax<S>) -> Self {
        Subject { included: syntax.included.clone(), syntax, of_type, actual }
    }

    /// Defines `$name`, which the pattern then has to use.
    pub fn with(self, name: &str, binding: Binding<'a>) -> Self {
        Subject { included: self.included.with(&[(name, binding)]), ..self }
    }

    /// Succeeds if the value matches, or its pattern has been rewritten.
    #[track_caller]
    pub fn assert_matches(
        self,
        pattern: Expected,
        call: &'static MacroCall,
    ) -> Result<(), Failure> {
        self.assert(pattern, Callee::Macro(call))
    }

    #[track_caller]
    fn assert(self, pattern: Expected, callee: Callee) -> Result<(), Failure> {
        let Subject { syntax, included, of_type, actual } = self;
        let (actual, mut expectation) = (actual?, Expectation::open(pattern, callee)?);
        let unreadable =
            |error| Failure(format!("the pattern does not read: {:#}", expectation.located(error)));
        let text = expectation.text.as_deref();
        let mismatch = mismatch(Matcher { syntax, of_type }, text, &included, actual);
        let too_deep = |error| Failure(format!("the value cannot be compared: {error:#}"));
        let mismatch = mismatch.map_err(unreadable)?.map_err(too_deep)?;
        if mismatch.is_some() || edit::may_rewrite() {
            expectation.follow_include();
        }
        match mismatch {
            Some(mismatch) => update_or_report(&expectation, mismatch),
            None => expectation.keep(),
        }
    }
}

fn serialized<T: Serialize + ?Sized>(value: &T, syntax: &dyn SyntaxView) -> Recorded {
    let unwritable = |error| Failure(format!("the value cannot be serialized: {error:#}"));
    record(value, syntax).map_err(unwritable)
}

/// A pattern that is missing is a hole. So is a blank one, unless the value has nothing to state.
fn mismatch<S>(
    mut matcher: Matcher<S>,
    text: Option<&str>,
    included: &Included,
    actual: Tree,
) -> Result<Result<Option<Mismatch>>> {
    let (limits, blank) = (matcher.syntax.style().limits, text.unwrap_or_default());
    if actual.is_debug() && text.is_some_and(|it| pasted::is_all_of(it, &actual)) {
        return Ok(Ok(None));
    }
    if !cst::is_blank(blank) {
        let text = Pasted::beside(blank, &actual);
        return Pattern::within(text, included, limits, true, |it| matcher.check(it, actual));
    }
    let read = matcher.of_type.read.filter(|_| text.is_some());
    let made = read.map(|read| panics::tried(|| read(matcher.syntax, "", Strictness::Full, None)));
    let is_void =
        |root: Node| root.container().is_some() && root.is_leaf() && root.name().is_empty();
    if made.map_or(text.is_some() && is_void(actual.root()), |it| {
        it.is_ok_and(|it| it.root().is_same(actual.root()))
    }) {
        return Ok(Ok(None));
    }
    // Comments stay, before the value.
    let comments = blank.trim_end();
    let start = if comments.is_empty() { 0 } else { comments.len() };
    let filled = |mut mismatch: Mismatch| {
        if let Ok(Repair { change, .. }) = &mut mismatch.repair {
            change.span = start..blank.trim_end_matches(['\r', '\n']).len().max(start);
            change.new =
                Revision::text(if start == 0 { "" } else { "\n" }).then(change.new.clone());
        }
        let diff = mismatch.diff.replacen("- ?\n", "", 1);
        Mismatch { differences: Vec::new(), diff, ..mismatch }
    };
    let fill = |hole: Pattern| Ok(matcher.check(hole, actual)?.map(filled));
    Pattern::within("?".into(), included, limits, true, fill)
}

#[inline]
fn update_or_report(expectation: &Expectation, mismatch: Mismatch) -> Result<(), Failure> {
    let new = |change, literal: Option<&Literal>| match literal {
        Some(literal) => update::of_literal(literal, change),
        None => update::of_file(expectation.text(), change),
    };
    let updated = match &mismatch.repair {
        Err(error) => Err(format!("The pattern cannot be rewritten: {error}")),
        Ok(Repair { change, weakens }) => {
            expectation.update("pattern", *weakens, &|| mismatch.differences.join("\n"), &|it| {
                new(change, it).ok_or_else(|| Error::data("its changes overlap"))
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

impl<T: Debug + ?Sized> Actual<'_, T> {
    /// Records what `{:#?}` prints.
    pub fn printed<'s, S>(&self, syntax: &'s mut Syntax<S>) -> Subject<'s, S> {
        let tree = printed(&self.0, type_name::<T>(), syntax.style().limits);
        let tree = tree.map(|it| syntax.marked(it)).map_err(|it| Failure(it.to_string()));
        Subject::new(PatternType::ONE_WAY, tree, syntax)
    }
}

#[inline]
fn printed(value: &dyn Debug, type_name: &str, limits: Limits) -> Result<Tree> {
    let mut text = String::new();
    write!(text, "{value:#?}").map_err(|_| Error::data("a `Debug` implementation has failed"))?;
    Ok(Tree::of_debug(&text, type_name, limits))
}

/// What a `$name` can stand for in `assert_debug!`: any `Debug`, or a predicate.
pub trait Printable<'a> {
    /// Its text is a pattern.
    fn binding(&self) -> Binding<'a>;
}

impl<'a, T: Debug + ?Sized> Printable<'a> for T {
    fn binding(&self) -> Binding<'a> {
        let tree = printed(&self, "", Limits::new());
        let text = tree.and_then(|it| terse::debug::text(it.root(), Explicitness::Explicit, false));
        Binding { text: text.map(|it| it.line), rust: Rust::Text }
    }
}

impl<'a> Printable<'a> for Predicate<'a> {
    #[inline]
    fn binding(&self) -> Binding<'a> {
        Bindable::binding(self)
    }
}

macro_rules! subjects {
    ($(#[$doc:meta] $name:ident: $([$($generics:tt)*] $actual:ty => $of_type:expr),*;)*) => {$(
        #[$doc]
        pub trait $name {
            /// Records the value.
            fn lowertest_subject<'s, S>(&self, syntax: &'s mut Syntax<S>) -> Subject<'s, S>;
        }

        $(impl<$($generics)*> $name for $actual {
            fn lowertest_subject<'s, S>(&self, syntax: &'s mut Syntax<S>) -> Subject<'s, S> {
                Subject::new($of_type, serialized(self.0, syntax), syntax)
            }
        })*
    )*};
}

subjects! {
    /// For a slice or a `str`. It is read as its owned form, which serializes as it does.
    Slice:
        [] &&&Actual<'_, &str> => PatternType::of::<String>(),
        [T: Serialize + DeserializeOwned] &&&Actual<'_, [T]> => PatternType::of::<Vec<T>>(),
        [T: Serialize + DeserializeOwned] &&&Actual<'_, &[T]> => PatternType::of::<Vec<T>>();
    /// For a type that can be read.
    Owned: ['de, T: Serialize + Deserialize<'de>] &&Actual<'_, T> => PatternType::borrowing::<T>();
    /// For a reference to such a type.
    Borrowed:
        ['de, T: Serialize + Deserialize<'de>] &Actual<'_, &T> => PatternType::borrowing::<T>(),
        ['de, T: Serialize + Deserialize<'de>] &Actual<'_, &mut T> => PatternType::borrowing::<T>();
    /// For a type that has only `Serialize`.
    Untyped: [T: Serialize + ?Sized] Actual<'_, T> => PatternType::ONE_WAY;
}
