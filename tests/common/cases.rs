//! Sends one case through every entry point.
//!
//! The generic functions are compiled for hundreds of types, so they leave what they can to others.

use std::fmt::Debug;

use lowertest::{Deserializer, Error, Result, Serializer, Style};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Fixture: Serialize + DeserializeOwned + PartialEq + Debug {}

impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Fixture for T {}

/// `text` reads as `expected` at every entry point, and `expected` round-trips in every style.
#[track_caller]
pub fn reads<T: Fixture>(text: &str, expected: T) {
    reads_only(text, &expected);
    round_trips(&expected);
}

/// Each of `texts` [`reads`] as `expected`.
#[track_caller]
pub fn all_read<T: Fixture>(texts: &[&str], expected: T) {
    for text in texts {
        reads_only(text, &expected);
    }
    round_trips(&expected);
}

/// `value` is written as exactly `text`, and [`reads`] back.
#[track_caller]
pub fn writes<T: Fixture>(value: T, text: &str) {
    let (mut bytes, mut serializer) = (Vec::new(), Serializer::new(Vec::new()));
    lowertest::to_writer(&mut bytes, &value).unwrap();
    value.serialize(&mut serializer).unwrap();
    let string = lowertest::to_string(&value).unwrap().into_bytes();
    assert_all_are(
        [string, lowertest::to_vec(&value).unwrap(), bytes, serializer.into_inner()],
        text,
    );
    reads(text, value);
}

#[track_caller]
fn assert_all_are(written: [Vec<u8>; 4], text: &str) {
    assert_eq!(written.map(|bytes| String::from_utf8(bytes).unwrap()), [text; 4]);
}

/// `style` writes `value` as exactly `text`, which reads back.
#[track_caller]
pub fn writes_in<T: Fixture>(style: Style, value: T, text: &str) {
    assert_eq!(style.to_string(&value).unwrap(), text);
    let mut bytes = Vec::new();
    style.to_writer(&mut bytes, &value).unwrap();
    assert_eq!(bytes, text.as_bytes());
    reads_only(text, &value);
}

/// `text` reads as `expected` at every entry point.
#[track_caller]
pub fn reads_only<T: DeserializeOwned + PartialEq + Debug>(text: &str, expected: &T) {
    for entry in Entry::ALL {
        assert_same(entry.name(), text, entry.read(text), expected);
    }
}

/// Every entry point refuses `text` at one place, in a message or hint that holds `words`.
#[track_caller]
pub fn refuses<T: DeserializeOwned + Debug>(text: &str, words: &str) -> Error {
    let mut errors = Vec::new();
    for entry in Entry::ALL {
        match entry.read::<T>(text) {
            Ok(value) => panic!("{} read {text:?} as {value:?}", entry.name()),
            Err(error) => errors.push(error),
        }
    }
    common_error(errors, text, words)
}

#[track_caller]
fn common_error(mut errors: Vec<Error>, text: &str, words: &str) -> Error {
    let first = errors[0].clone();
    assert_is_placed(&first, text);
    assert!(prose(&first).contains(words), "no {words:?} in the error for {text:?}:\n{first:#}");
    // Under a caller's own `deserialize`, the reader cannot read again to sharpen a message, nor
    // place an error that the type raises after the reader has returned.
    let own = errors.pop().unwrap();
    let reasons = first.message().strip_prefix(own.message());
    let is_same = own.message().starts_with(first.message())
        || reasons.is_some_and(|it| it.starts_with(": "));
    assert!(is_same, "{own:#}\ndiffers from\n{first:#}");
    for error in errors {
        assert_eq!(error.to_string(), first.to_string(), "the entry points differ on {text:?}");
    }
    first
}

/// The message and the hints, without the excerpt, in which any word of the text would be found.
pub fn prose(error: &Error) -> String {
    let full = format!("{error:#}");
    let hints = full.lines().filter_map(|line| line.trim_start().strip_prefix("= hint: "));
    hints.fold(error.message().to_owned(), |prose, hint| prose + "\n" + hint)
}

#[track_caller]
pub fn assert_is_placed(error: &Error, text: &str) {
    let place = format!(" at line {} column {}", error.line(), error.column());
    assert!(error.to_string().ends_with(&place), "no place for {text:?}: {error:#}");
    assert!(text.get(error.span()).is_some(), "{:?} is no span of {text:?}", error.span());
}

/// `value` comes back from every style, and from a `Value`.
#[track_caller]
pub fn round_trips<T: Fixture>(value: &T) {
    round_trips_in("the default style", Style::new(), value);
    round_trips_in("the pretty style", Style::new().pretty(10), value);
    round_trips_with_labels(value);
}

/// [`round_trips`], for a type that a positional writer cannot see through.
#[track_caller]
pub fn round_trips_with_labels<T: Fixture>(value: &T) {
    round_trips_in("the labelled style", Style::new().labelled(), value);
    round_trips_in("the pretty labelled style", Style::new().labelled().pretty(10), value);
    round_trips_checked(value);
    let tree = lowertest::to_value(value).unwrap();
    assert_same("from_value", &tree.to_string(), lowertest::from_value(tree), value);
}

#[track_caller]
pub fn round_trips_checked<T: Fixture>(value: &T) {
    let snake_case = Style::new().snake_case().to_string_checked(value);
    for written in [lowertest::to_string_checked(value), snake_case] {
        let text = checked_text(written, value);
        assert_same("the checked writer", &text, lowertest::from_str(&text), value);
    }
}

#[track_caller]
fn checked_text(written: Result<String>, value: &dyn Debug) -> String {
    written.unwrap_or_else(|error| panic!("no checked text for {value:?}: {error}"))
}

#[track_caller]
pub fn round_trips_in<T: Fixture>(name: &str, style: Style, value: &T) {
    let text = style.to_string(value).unwrap();
    assert_same(name, &text, lowertest::from_str(&text), value);
}

/// Whether serde_json reads `value` back from its own text.
pub fn suits_json<T: Fixture>(value: &T) -> bool {
    let read = serde_json::to_string(value).and_then(|json| serde_json::from_str::<T>(&json));
    read.is_ok_and(|read| is_same(&read, value))
}

/// serde_json round-trips `value`, and its texts read here as the same.
#[track_caller]
pub fn reads_from_json<T: Fixture>(value: &T) {
    assert!(suits_json(value), "serde_json does not round-trip {value:?}");
    reads_only(&serde_json::to_string(value).unwrap(), value);
    reads_only(&serde_json::to_string_pretty(value).unwrap(), value);
}

/// [`round_trips`] and [`reads_from_json`].
#[track_caller]
pub fn drops_in<T: Fixture>(value: T) {
    round_trips(&value);
    reads_from_json(&value);
}

#[derive(Clone, Copy)]
enum Entry {
    FromStr,
    FromSlice,
    FromReader,
    Read,
    Deserialize,
}

impl Entry {
    const ALL: [Entry; 5] =
        [Entry::FromStr, Entry::FromSlice, Entry::FromReader, Entry::Read, Entry::Deserialize];

    fn name(self) -> &'static str {
        match self {
            Entry::FromStr => "from_str",
            Entry::FromSlice => "from_slice",
            Entry::FromReader => "from_reader",
            Entry::Read => "Deserializer::read",
            Entry::Deserialize => "T::deserialize",
        }
    }

    fn read<T: DeserializeOwned>(self, text: &str) -> Result<T> {
        let mut deserializer = Deserializer::from_str(text);
        let result = match self {
            Entry::FromStr => return lowertest::from_str(text),
            Entry::FromSlice => return lowertest::from_slice(text.as_bytes()),
            Entry::FromReader => return lowertest::from_reader(text.as_bytes()),
            Entry::Read => deserializer.read(),
            Entry::Deserialize => T::deserialize(&mut deserializer),
        };
        match (result, deserializer.end()) {
            (Ok(_), Err(error)) => Err(error),
            (result, _) => result,
        }
    }
}

/// `Debug` tells `0.0` from `-0.0`, and one order of an `IndexMap` from another. `==` does not.
pub fn is_same<T: PartialEq + Debug>(left: &T, right: &T) -> bool {
    left == right && look_alike(left, right)
}

fn look_alike(left: &dyn Debug, right: &dyn Debug) -> bool {
    format!("{left:?}") == format!("{right:?}")
}

#[track_caller]
pub fn assert_same<T: PartialEq + Debug>(route: &str, text: &str, read: Result<T>, expected: &T) {
    match &read {
        Ok(read) if is_same(read, expected) => {}
        Ok(read) => fail(route, text, Ok(read), expected),
        Err(error) => fail(route, text, Err(error), expected),
    }
}

#[track_caller]
fn fail(
    route: &str,
    text: &str,
    read: std::result::Result<&dyn Debug, &Error>,
    expected: &dyn Debug,
) {
    match read {
        Ok(read) => panic!("{route}\n    text: {text}\n    read: {read:?}\nexpected: {expected:?}"),
        Err(error) => panic!("{route}\n    text: {text}\nexpected: {expected:?}\n{error:#}"),
    }
}

/// Runs `work` with the stack that the test harness gives by default, whatever `RUST_MIN_STACK` is.
pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    on_stack_of(2 << 20, work);
}

pub fn on_stack_of(bytes: usize, work: impl FnOnce() + Send + 'static) {
    let name = std::thread::current().name().unwrap_or_default().to_owned();
    let thread = std::thread::Builder::new().name(name).stack_size(bytes).spawn(work).unwrap();
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}
