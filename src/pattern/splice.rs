//! What `value!` does.
//!
//! A Rust value becomes the definition of an exemplar, in the style that reads back even where serde
//! gives no type. So it can stand wherever an exemplar can, also as `..$name`.

use std::collections::HashSet;
use std::rc::Rc;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::source::Source;
use crate::de::{Strictness, from_str_strict};
use crate::error::{Error, Result};
use crate::lexer;
use crate::ser::Style;
use crate::syntax::{Syntax, Values};
use crate::value::Value;

/// `value!` without any values.
#[track_caller]
pub fn read<'a, T: Deserialize<'a>>(text: &'a str) -> T {
    or_panic(from_str_strict(text))
}

/// The same in a syntax.
#[track_caller]
pub fn read_in<'a, T: Deserialize<'a>, S>(text: &'a str, syntax: &mut Syntax<S>) -> T {
    or_panic(syntax.deserializer(text).strict().read_all())
}

/// The text of one value.
pub fn spliced<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    Style::new().labelled().to_string(value)
}

/// `value!` with the names and the texts of its values.
#[track_caller]
pub fn read_spliced<T: DeserializeOwned>(text: &str, values: &[(&str, Result<String>)]) -> T {
    let read =
        |(source, _): (Source, _)| from_str_strict(&source.text).map_err(|it| source.relocate(it));
    or_panic(with_definitions(text, values).and_then(read))
}

/// The same in a syntax, whose hooks and settings must not change those values.
#[track_caller]
pub fn read_spliced_in<T: DeserializeOwned, S>(
    text: &str,
    values: &[(&str, Result<Value>)],
    syntax: &mut Syntax<S>,
) -> T {
    let texts = Vec::from_iter(
        values.iter().map(|(name, value)| (*name, value.clone().and_then(|it| spliced(&it)))),
    );
    or_panic(with_definitions(text, &texts).and_then(|(source, offsets)| {
        let values = offsets.into_iter().zip(values.iter().flat_map(|it| it.1.clone())).collect();
        let supplier = Rc::new(Values { values, hooks_from: source.text.len() - text.len() });
        let read = syntax.supplied(&source.text, Strictness::Full, Some(supplier)).read_all();
        read.map_err(|error| source.relocate(error))
    }))
}

#[track_caller]
fn or_panic<T>(read: Result<T>) -> T {
    match read {
        Ok(value) => value,
        Err(error) => panic!("{error:#}"),
    }
}

/// Also gives the offset of each value.
#[inline]
fn with_definitions<'s>(
    text: &'s str,
    values: &[(&str, Result<String>)],
) -> Result<(Source<'s>, Vec<usize>)> {
    let (mut source, mut offsets) = (Source::new(text), Vec::new());
    let used = lexer::tokens(text).filter_map(|token| lexer::exemplar_name(&text[token.span()]));
    let used: HashSet<&str> = used.collect();
    for (name, value) in values {
        let name = name.trim_start_matches("r#");
        let value = value.as_ref().map_err(|error| {
            error.clone().reworded(format!("`{name}` cannot be serialized: {}", error.message()))
        })?;
        if !used.contains(name) {
            return Err(Error::data(format!("the text does not use `${name}`")));
        }
        source.text += &format!("${name} = {value}\n");
        offsets.push(source.text.len() - value.len() - 1);
    }
    source.push(0..text.len());
    Ok((source, offsets))
}
