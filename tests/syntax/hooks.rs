//! Hooks that many tests use, and assertions on a syntax.

use std::fmt::Debug;

use lowertest::{Error, Input, Output, Result, Style, Syntax};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::cases::{Fixture, assert_is_placed, assert_same, prose};

fixtures! {
    #[derive(Eq, PartialOrd, Ord)]
    pub enum Scalar {
        Column(usize),
        Literal(i64, Width),
        Not(Box<Scalar>),
        All(Vec<Scalar>),
    }

    #[derive(Copy, Eq, PartialOrd, Ord)]
    pub enum Width {
        Int32,
        Int64,
    }
}

pub fn not(scalar: Scalar) -> Scalar {
    Scalar::Not(Box::new(scalar))
}

/// `#3`, `1` and `(1 int32)`.
pub fn read_scalar<S>(input: &mut Input<S>) -> Result<Option<Scalar>> {
    if let Some(index) = hash(input)? {
        return Ok(Some(Scalar::Column(index)));
    }
    let Ok(value) = input.read() else { return Ok(None) };
    Ok(Some(Scalar::Literal(value, if input.is_empty() { Width::Int64 } else { input.read()? })))
}

pub fn write_scalar<S>(scalar: &Scalar, out: &mut Output<S>) -> Result<bool> {
    match scalar {
        Scalar::Column(index) => out.text(format_args!("#{index}")),
        Scalar::Literal(value, Width::Int64) => out.value(value)?,
        Scalar::Literal(value, width) => {
            out.value(value)?;
            out.value(width)?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// Takes `#3`, if that comes next.
pub fn hash<S>(input: &mut Input<S>) -> Result<Option<usize>> {
    let Some(digits) = input.peek().and_then(|token| token.strip_prefix('#')) else {
        return Ok(None);
    };
    input.atom()?;
    digits.parse().map(Some).map_err(|_| input.error("a column is `#` and a number"))
}

pub fn scalars() -> Syntax {
    Syntax::new().on_read(read_scalar).on_write(write_scalar)
}

/// `@` stands for `value`, in both directions.
pub fn at_sign<T: Fixture + Clone + 'static>(value: T) -> Syntax {
    let written = value.clone();
    Syntax::new().on_read(move |input| Ok(input.eat("@").then(|| value.clone()))).on_write(
        move |value: &T, out| {
            out.text("@");
            Ok(*value == written)
        },
    )
}

/// `text` reads as `expected`, and a check agrees.
#[track_caller]
pub fn reads<S, T: Fixture>(syntax: &mut Syntax<S>, text: &str, expected: T) {
    assert_same("from_str", text, syntax.from_str(text), &expected);
    let errors = syntax.check::<T>(text);
    assert!(errors.is_empty(), "{errors:?}");
}

/// `value` is written as exactly `text`, and comes back from every style.
#[track_caller]
pub fn writes<S, T: Fixture>(mut syntax: Syntax<S>, value: T, text: &str) {
    assert_eq!(syntax.to_string(&value).unwrap(), text);
    for style in [Style::new().pretty(5), Style::new().labelled(), Style::new().snake_case()] {
        syntax = syntax.with_style(style);
        let styled = syntax.to_string(&value).unwrap();
        assert_same("a style", &styled, syntax.from_str(&styled), &value);
    }
    reads(&mut syntax, text, value);
}

/// `text` fails at `source`, with `words` in the message or a hint, and a check says the same.
#[track_caller]
pub fn refuses<T: DeserializeOwned + Debug>(
    syntax: &mut Syntax,
    text: &str,
    source: &str,
    words: &str,
) -> Error {
    let error = syntax.from_str::<T>(text).expect_err(text);
    assert_fits(&error, &syntax.check::<T>(text), text, source, words);
    error
}

#[track_caller]
fn assert_fits(error: &Error, listed: &[Error], text: &str, source: &str, words: &str) {
    assert_is_placed(error, text);
    assert!(prose(error).contains(words), "no {words:?} in:\n{error:#}");
    assert_eq!(&text[error.span()], source, "{error:#}");
    let summary = |error: &Error| (error.to_string(), error.path());
    assert_eq!(listed.iter().map(summary).collect::<Vec<_>>(), [summary(error)]);
}

/// A syntax whose one hook makes a value of every text.
pub fn always<T: Serialize + DeserializeOwned>(
    read: impl Fn(&mut Input) -> Result<T> + 'static,
) -> Syntax {
    Syntax::new().on_read(move |input| read(input).map(Some))
}

/// A syntax whose one hook writes every value.
pub fn always_writing<T: Serialize + DeserializeOwned>(
    write: impl Fn(&T, &mut Output) -> Result<()> + 'static,
) -> Syntax {
    Syntax::new().on_write(move |value, out| write(value, out).map(|()| true))
}
