//! Contexts made of closures, so that each test shows its own override.

use lowertest::Value;
use lowertest::compat::{self, TestDeserializeContext};
use proc_macro2::TokenTree;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub type Answer = Result<Option<String>, String>;
pub type Rest<'a> = &'a mut dyn Iterator<Item = TokenTree>;

pub struct Reads<F>(pub F);

impl<F: FnMut(String, Rest, &str) -> Answer> TestDeserializeContext for Reads<F> {
    fn override_syntax<I>(&mut self, first: TokenTree, rest: &mut I, type_name: &str) -> Answer
    where
        I: Iterator<Item = TokenTree>,
    {
        self.0(first.to_string(), rest, type_name)
    }
}

struct Writes<F>(F);

impl<F: FnMut(&Value, &str) -> Option<String>> TestDeserializeContext for Writes<F> {
    fn reverse_syntax_override(&mut self, value: &Value, type_name: &str) -> Option<String> {
        self.0(value, type_name)
    }
}

/// The first value of `source`, and the tokens that are left.
pub fn read_first<T: DeserializeOwned>(
    source: &str,
    hook: impl FnMut(String, Rest, &str) -> Answer,
) -> (Result<T, String>, String) {
    let mut tokens = super::cases::tokens(source).into_iter();
    let result = compat::deserialize(&mut tokens, "unused", &mut Reads(hook));
    (result, spelled(&mut tokens))
}

/// The one value of `source`.
#[track_caller]
pub fn read<T: DeserializeOwned>(
    source: &str,
    hook: impl FnMut(String, Rest, &str) -> Answer,
) -> Result<T, String> {
    let (result, left) = read_first(source, hook);
    assert!(result.is_err() || left.is_empty(), "`{left}` is left of `{source}`");
    result
}

pub fn write(value: &impl Serialize, hook: impl FnMut(&Value, &str) -> Option<String>) -> String {
    compat::serialize(value, "unused", &mut Writes(hook))
}

pub fn spelled(rest: Rest) -> String {
    rest.map(|token| token.to_string()).collect::<Vec<_>>().join(" ")
}

/// Answers `text` where the type `name` starts with the token `token`.
pub fn replace(name: &str, token: &str, text: &str) -> impl FnMut(String, Rest, &str) -> Answer {
    move |first, _, type_name| Ok((type_name == name && first == token).then(|| text.to_owned()))
}
