//! The original's cases through its own entry points, and its two extensions through `Syntax`.
//!
//! Every `usize` reads as one more. A `MultiUnnamedArg` may be `"s"`, `n` or `(n "s")`.

use lowertest::{Input, Output, Result, Syntax};

use crate::case_file::{Case, cases};
use crate::corpus;
use crate::original::{MultiUnnamedArg, TestEnum};

fn override_cases() -> Vec<Case> {
    let cases = cases(&corpus("original/build-override"));
    assert_eq!(cases.len(), 26);
    cases
}

/// The last case of `build-override` is the one with short forms.
const SHORT_FORMS: &str = "(MultiUnnamedFields (2 \"goodbye\") null (MultiUnnamedFields 3 null \
                           (MultiUnnamedFields \"again\" (MultiUnnamedFieldsFirstZeroArg () \
                           (false [0.0 0]) (false)) Unit)))";

/// `text` is a token as typed, with its quotes, or empty.
fn repeated(n: usize, text: &str) -> MultiUnnamedArg {
    MultiUnnamedArg(vec![(n, vec![(text.to_owned(), n)], n)], text.to_owned())
}

fn short_form(value: &MultiUnnamedArg) -> Option<String> {
    let MultiUnnamedArg(triples, text) = value;
    match triples.first() {
        None => Some(format!("{text:?}")),
        Some(&(n, ..)) if *value != repeated(n, text) => None,
        Some(&(n, ..)) if text.is_empty() => Some(n.to_string()),
        Some(&(n, ..)) => text.starts_with('"').then(|| format!("({n} {text})")),
    }
}

fn read_short_form(input: &mut Input) -> Result<Option<MultiUnnamedArg>> {
    match input.peek().and_then(|token| token.chars().next()) {
        Some('"') => Ok(Some(MultiUnnamedArg(Vec::new(), input.read()?))),
        Some('0'..='9') => {
            let n = input.read_default()?;
            let text = input.peek().filter(|text| input.eat(text));
            Ok(Some(repeated(n, text.unwrap_or_default())))
        }
        _ => Ok(None),
    }
}

fn write_text(text: Option<impl std::fmt::Display>, out: &mut Output) -> Result<bool> {
    Ok(text.map(|text| out.text(text)).is_some())
}

#[test]
#[ignore = "needs LOWERTEST_CORPUS"]
fn each_override_case_reads_and_writes_back_through_syntax() {
    let mut syntax = Syntax::new()
        .on_read::<usize>(|input| Ok(Some(input.read_default::<usize>()? + 1)))
        .on_write::<usize>(|n, out| write_text(n.checked_sub(1), out))
        .on_read(read_short_form)
        .on_write(|value, out| write_text(short_form(value), out));
    let mut last = String::new();
    for case in override_cases() {
        let mut text = syntax.deserializer(&case.input);
        let read = text.read_optional::<TestEnum>().unwrap();
        text.end().unwrap();
        assert_eq!(format!("{read:?}"), case.expected, "{}", case.input);
        let Some(value) = read else { continue };
        last = syntax.to_string(&value).unwrap();
        assert_eq!(syntax.from_str::<TestEnum>(&last).unwrap(), value, "{last}");
        #[cfg(feature = "tokens")]
        assert_eq!(syntax.from_tokens::<TestEnum>(case.input.parse().unwrap()).unwrap(), value);
    }
    assert_eq!(last, SHORT_FORMS);
}

#[cfg(feature = "tokens")]
mod compat {
    use lowertest::compat::*;
    use lowertest::{Value, from_str, from_value};
    use proc_macro2::TokenTree;

    use super::*;

    struct Extensions;

    impl TestDeserializeContext for Extensions {
        fn override_syntax<I: Iterator<Item = TokenTree>>(
            &mut self,
            first: TokenTree,
            rest: &mut I,
            type_name: &str,
        ) -> Result<Option<String>, String> {
            let TokenTree::Literal(literal) = first else { return Ok(None) };
            let literal = literal.to_string();
            let json = match (type_name, literal.parse::<usize>()) {
                ("usize", Ok(n)) => serde_json::to_string(&(n + 1)),
                ("MultiUnnamedArg", Ok(n)) => {
                    let text = rest.next().map(|text| text.to_string());
                    serde_json::to_string(&repeated(n, &text.unwrap_or_default()))
                }
                ("MultiUnnamedArg", Err(_)) => {
                    let text = from_str(&literal).map_err(|error| error.to_string())?;
                    serde_json::to_string(&MultiUnnamedArg(Vec::new(), text))
                }
                _ => return Ok(None),
            };
            Ok(Some(json.unwrap()))
        }

        fn reverse_syntax_override(&mut self, value: &Value, type_name: &str) -> Option<String> {
            match type_name {
                "usize" => Some(value.as_u64()?.checked_sub(1)?.to_string()),
                "MultiUnnamedArg" => short_form(&from_value(value.clone()).unwrap()),
                _ => None,
            }
        }
    }

    fn read(text: &str, context: &mut impl TestDeserializeContext) -> Option<TestEnum> {
        let mut tokens = tokenize(text).unwrap().into_iter();
        let read = deserialize_optional(&mut tokens, "TestEnum", context).unwrap();
        assert_eq!(tokens.count(), 0, "{text}");
        read
    }

    /// Gives the text that the last case is written back as.
    fn run(cases: Vec<Case>, context: &mut impl TestDeserializeContext) -> String {
        let mut last = String::new();
        for case in cases {
            let value = read(&case.input, context);
            assert_eq!(format!("{value:?}"), case.expected, "{}", case.input);
            let Some(value) = value else { continue };
            last = serialize(&value, "TestEnum", context);
            assert_eq!(read(&last, context), Some(value), "{last}");
        }
        last
    }

    #[test]
    #[ignore = "needs LOWERTEST_CORPUS"]
    fn each_override_case_reads_and_writes_back() {
        assert_eq!(run(override_cases(), &mut Extensions), SHORT_FORMS);
    }

    #[test]
    #[ignore = "needs LOWERTEST_CORPUS"]
    fn each_build_case_reads_and_writes_back() {
        let cases = cases(&corpus("original/build"));
        assert_eq!(cases.len(), 34);
        let last = run(cases, &mut GenericTestDeserializeContext);
        assert_eq!(last, "(OptionStructNesting ((true)))");
    }
}
