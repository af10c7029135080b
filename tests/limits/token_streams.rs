//! No stream and no override overflows the stack.

use lowertest::compat::{TestDeserializeContext, deserialize, deserialize_generic, serialize};
use lowertest::{Limits, Syntax, Value, from_tokens};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::common::cases::on_small_stack;
use crate::common::model::*;
use crate::tokens::cases::{reads, tokens};
use crate::tokens::contexts::{Answer, Rest, read, read_first};

fn nested(delimiter: Delimiter, depth: usize) -> TokenStream {
    (0..depth).fold(tokens("1"), |inner, _| TokenTree::from(Group::new(delimiter, inner)).into())
}

#[test]
fn a_very_deep_stream_meets_the_depth_limit() {
    on_small_stack(|| {
        for delimiter in [Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace] {
            let stream = nested(delimiter, 50_000);
            let error = from_tokens::<Value>(stream.clone()).unwrap_err();
            assert!(error.to_string().contains("limit"), "{error}");
            let error = deserialize_generic::<Value, _>(&mut stream.into_iter(), "").unwrap_err();
            assert!(error.contains("limit"), "{error}");
        }
        reads(nested(Delimiter::None, 50_000), 1);
    });
}

#[test]
fn a_very_deep_token_can_be_named_in_an_error() {
    on_small_stack(|| {
        let source = format!("1 {}{}", "[".repeat(50_000), "]".repeat(50_000));
        let (result, _) = read_first::<u8>(&source, |_, rest, _| Ok(rest.next().and(None)));
        assert!(result.unwrap_err().contains("cannot be put back"));
    });
}

fixtures! {
    pub enum Chain {
        End,
        Link(Box<Chain>),
    }

    pub struct Ring(Option<Box<Ring>>);
}

#[test]
fn the_default_depth_reads_and_writes() {
    on_small_stack(|| {
        let text = "(Link ".repeat(256) + "End" + &")".repeat(256);
        let chain = (0..256).fold(Chain::End, |inner, _| Chain::Link(Box::new(inner)));
        assert_eq!(crate::tokens::contexts::write(&chain, |_, _| None), text);
        reads(tokens(&text), chain);
        assert!(read::<Ring>("1", |_, _, _| Ok(None)).unwrap_err().contains("limit"));
    });
}

#[test]
fn a_syntax_sets_the_limits_for_tokens() {
    let mut shallow = Syntax::new().with_limits(Limits::new().depth(2));
    assert!(shallow.from_tokens::<Value>(nested(Delimiter::Bracket, 2)).is_ok());
    assert!(shallow.from_tokens::<Value>(nested(Delimiter::Bracket, 3)).is_err());
}

/// Reads `again` by reading `again`, inside this many links.
struct Endless(usize);

impl TestDeserializeContext for Endless {
    fn override_syntax<I>(&mut self, first: TokenTree, _: &mut I, type_name: &str) -> Answer
    where
        I: Iterator<Item = TokenTree>,
    {
        if type_name != "Chain" || first.to_string() != "again" {
            return Ok(None);
        }
        let source = "(link ".repeat(self.0) + "again" + &")".repeat(self.0);
        deserialize::<Chain, _, _>(&mut tokens(&source).into_iter(), "Chain", self).map(|_| None)
    }

    fn reverse_syntax_override(&mut self, value: &Value, _: &str) -> Option<String> {
        Some(serialize(value, "Value", self))
    }
}

#[test]
fn an_override_that_calls_itself_for_ever_meets_a_limit() {
    on_small_stack(|| {
        for links in [0, 200] {
            let mut again = tokens("again").into_iter();
            let error =
                deserialize::<Chain, _, _>(&mut again, "", &mut Endless(links)).unwrap_err();
            assert!(error.contains("limit") && error.len() < 1000, "{error}");
        }
        assert!(serialize(&1, "u8", &mut Endless(0)).starts_with("#error \"overrides are nested"));
        reads(tokens("(1 2)"), point(1, 2));
    });
}

#[test]
fn a_panicking_override_does_not_count_against_later_calls() {
    // Unlike `panic!`, this prints nothing.
    let unwind = |_, _: Rest, _: &str| std::panic::resume_unwind(Box::new(()));
    for _ in 0..300 {
        assert!(std::panic::catch_unwind(|| read::<u8>("1", unwind)).is_err());
    }
    reads(tokens("1"), 1);
}

#[test]
fn many_answers_are_kept_and_dropped() {
    on_small_stack(|| {
        let source = format!("[{}]", "x ".repeat(100_000));
        let ones = read(&source, |_, _, name| Ok((name == "u8").then(|| string("1"))));
        assert_eq!(ones, Ok(vec![1u8; 100_000]));
    });
}
