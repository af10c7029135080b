//! What `value!` does.
//!
//! A Rust value becomes the definition of an exemplar, in the style that reads back even where serde
//! gives no type. So it can stand wherever an exemplar can, also as `..$name`.

use std::collections::HashSet;

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

use super::source::{Source, Wildcards, exemplars_in};
use crate::de::{Strictness, from_str_strict};
use crate::error::{Error, Result};
use crate::ser::Style;

/// `value!` without any values.
#[track_caller]
pub fn read<'a, T: Deserialize<'a>>(text: &'a str) -> T {
    match from_str_strict(text) {
        Ok(value) => value,
        Err(error) => panic!("{error:#}"),
    }
}

/// The text of one value.
pub fn spliced<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    Style::new().labelled().to_string(value)
}

/// `value!` with the names and the texts of its values.
#[track_caller]
pub fn read_spliced<T: DeserializeOwned>(text: &str, values: &[(&str, Result<String>)]) -> T {
    let read = |source: Source| from_str_strict(&source.text).map_err(|it| source.relocate(it));
    match with_definitions(text, values).and_then(read) {
        Ok(value) => value,
        Err(error) => panic!("{error:#}"),
    }
}

#[inline]
fn with_definitions<'s>(text: &'s str, values: &[(&str, Result<String>)]) -> Result<Source<'s>> {
    let mut source = Source::new(text, Strictness::Full);
    let used: HashSet<&str> = exemplars_in(text).collect();
    for (name, value) in values {
        let name = name.trim_start_matches("r#");
        let value = value.as_ref().map_err(|error| {
            error.clone().reworded(format!("`{name}` cannot be serialized: {}", error.message()))
        })?;
        if !used.contains(name) {
            return Err(Error::data(format!("the text does not use `${name}`")));
        }
        source.push_made_up(&format!("${name} = {value}\n"));
    }
    source.push(0..text.len(), Wildcards::None);
    Ok(source)
}
