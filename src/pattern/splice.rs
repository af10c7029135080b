//! What `value!` does.
//!
//! A Rust value becomes the definition of an exemplar. So it can stand wherever an exemplar can,
//! also as `..$name`.

use serde::de::{Deserialize, DeserializeOwned};

use crate::de::{Deserializer, from_str_strict};
use crate::error::Result;
use crate::syntax::{Binding, Included, Syntax};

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

/// `value!` with values.
#[track_caller]
pub fn read_spliced<T: DeserializeOwned>(text: &str, bindings: &[(&str, Binding)]) -> T {
    let joined = or_panic(Included::default().with(bindings).join(text));
    or_panic(
        Deserializer::from_str(text).including(&joined.whole, &joined.appendix).strict().read_all(),
    )
}

/// The same in a syntax.
#[track_caller]
pub fn read_spliced_in<T: DeserializeOwned, S>(
    text: &str,
    bindings: &[(&str, Binding)],
    syntax: &mut Syntax<S>,
) -> T {
    let joined = or_panic(syntax.included.with(bindings).join(text));
    or_panic(syntax.joined_deserializer(&joined.whole, &joined).strict().read_all())
}

#[track_caller]
fn or_panic<T>(read: Result<T>) -> T {
    match read {
        Ok(value) => value,
        Err(error) => panic!("{error:#}"),
    }
}
