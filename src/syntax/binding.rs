//! What `name = value` gives a macro, and [`Syntax::define`](crate::Syntax::define) a syntax.

use std::rc::Rc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::Result;
use crate::ser::Style;
use crate::tree::to_value;
use crate::value::{Value, from_value};

/// Makes a condition for a part of a pattern. The part is read as a `T`, and matches if `test`
/// holds for that.
///
/// ```
/// use lowertest::{assert_value, is};
///
/// let is_even = is(|n: u32| n % 2 == 0);
/// assert_value!(("tea", 4), "[$name $even]", even = is_even, name = is(|s: String| s.len() < 5));
/// ```
///
/// A part that is no `T` does not match. `test` may run several times, and on several items of a
/// list.
pub fn is<'a, T: DeserializeOwned>(test: impl Fn(T) -> bool + 'a) -> Predicate<'a> {
    Predicate(Rc::new(move |value| from_value(value).map(&test)))
}

/// What [`is`] gives.
#[derive(Clone)]
pub struct Predicate<'a>(pub(crate) Rc<dyn Fn(Value) -> Result<bool> + 'a>);

/// What a `$name` is to stand for.
pub struct Binding<'a> {
    pub(crate) text: Result<String>,
    pub(crate) rust: Rust<'a>,
}

/// What a text stands for that no hook and no setting may change.
#[derive(Clone)]
pub(crate) enum Rust<'a> {
    Text,
    Value(Value),
    Predicate(Predicate<'a>),
}

/// Any `Serialize`, or a [`Predicate`].
pub trait Bindable<'a> {
    #[doc(hidden)]
    fn binding(&self) -> Binding<'a>;
}

impl<'a, T: Serialize + ?Sized> Bindable<'a> for T {
    fn binding(&self) -> Binding<'a> {
        match to_value(self) {
            Ok(value) => Binding { rust: Rust::Value(value.clone()), ..Binding::text_of(&value) },
            Err(error) => Binding { text: Err(error), rust: Rust::Text },
        }
    }
}

impl<'a> Bindable<'a> for Predicate<'a> {
    /// No type reads its text.
    #[inline]
    fn binding(&self) -> Binding<'a> {
        Binding { text: Ok("#predicate".to_owned()), rust: Rust::Predicate(self.clone()) }
    }
}

impl Binding<'_> {
    /// In the style that reads back even where serde gives no type.
    pub fn text_of<T: Serialize + ?Sized>(value: &T) -> Self {
        Binding { text: Style::new().labelled().to_string(value), rust: Rust::Text }
    }
}
