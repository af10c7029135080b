//! Lays a tree of tokens out flat, so that nothing has to recurse over it.

use std::ops::Range;

use proc_macro2::{Delimiter, Literal, TokenTree};

use crate::lexer::{number, quoted};

const INTEGER_SUFFIXES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
const FLOAT_SUFFIXES: [&str; 4] = ["f16", "f32", "f64", "f128"];

/// One token. Those inside a group follow it.
pub(crate) struct FlatToken {
    pub token: TokenTree,
    pub kind: FlatKind,
    /// How the language spells it. For a group, that is its opening bracket.
    pub(super) spelling: String,
    /// Where it stands in the printed text.
    pub span: Range<usize>,
    /// Whether it goes on with an atom that had to be printed in quotes.
    pub is_mid_quote: bool,
    pub parent: Option<usize>,
    /// The index past its content.
    pub after: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FlatKind {
    Group(Delimiter),
    Comma,
    Colon,
    /// Any other punctuation.
    Mark(char),
    Identifier,
    Number,
    /// `1u8` or `b'a'`, which is surely no part of a date.
    TypedNumber,
    Quoted,
}

/// Leaves out doc comments, and the invisible groups round what `macro_rules!` has captured.
pub(super) fn flatten(trees: impl IntoIterator<Item = TokenTree>) -> Vec<FlatToken> {
    let mut tokens: Vec<FlatToken> = Vec::new();
    let mut outermost = trees.into_iter();
    let mut open: Vec<(proc_macro2::token_stream::IntoIter, Option<usize>)> = Vec::new();
    let mut parent = None;
    loop {
        let next = open.last_mut().map_or_else(|| outermost.next(), |(inside, _)| inside.next());
        let Some(token) = next else {
            match open.pop() {
                Some((_, Some(group))) => {
                    (tokens[group].after, parent) = (tokens.len(), tokens[group].parent);
                }
                Some((_, None)) => {}
                None => return tokens,
            }
            continue;
        };
        if let Some(hash) = doc_comment_start(&tokens, parent, &token) {
            tokens.truncate(hash);
            continue;
        }
        let (index, outside) = (tokens.len(), parent);
        if let TokenTree::Group(group) = &token {
            let is_visible = group.delimiter() != Delimiter::None;
            open.push((group.stream().into_iter(), is_visible.then_some(index)));
            if !is_visible {
                continue;
            }
            parent = Some(index);
        }
        let (kind, spelling) = spell(&token);
        let (span, is_mid_quote, after) = (0..0, false, index + 1);
        tokens.push(FlatToken {
            token,
            kind,
            spelling,
            span,
            is_mid_quote,
            parent: outside,
            after,
        });
    }
}

fn spell(token: &TokenTree) -> (FlatKind, String) {
    match token {
        TokenTree::Group(group) => {
            let opener = match group.delimiter() {
                Delimiter::Parenthesis | Delimiter::None => "(",
                Delimiter::Bracket => "[",
                Delimiter::Brace => "{",
            };
            (FlatKind::Group(group.delimiter()), opener.to_owned())
        }
        TokenTree::Punct(punct) => {
            let kind = match punct.as_char() {
                ',' => FlatKind::Comma,
                ':' => FlatKind::Colon,
                mark => FlatKind::Mark(mark),
            };
            (kind, punct.as_char().into())
        }
        TokenTree::Ident(ident) => {
            (FlatKind::Identifier, ident.to_string().trim_start_matches("r#").to_owned())
        }
        TokenTree::Literal(literal) => spell_literal(literal),
    }
}

fn spell_literal(literal: &Literal) -> (FlatKind, String) {
    let source = literal.to_string();
    match source.as_bytes() {
        [b'0'..=b'9' | b'-', ..] => match without_suffix(&source) {
            Some(number) => (FlatKind::TypedNumber, number),
            None => (FlatKind::Number, source),
        },
        [b'b', b'\'', .., b'\''] => match byte(&source) {
            Some(byte) => (FlatKind::TypedNumber, byte.to_string()),
            None => (FlatKind::Quoted, source),
        },
        // Serde reads a `CString` from bytes.
        [b'c', ..] => (FlatKind::Quoted, format!("b{}", &source[1..])),
        _ => (FlatKind::Quoted, source),
    }
}

/// `None` unless the suffix names a type. Any other, as in `10ms`, is part of the atom.
fn without_suffix(source: &str) -> Option<String> {
    let strip = |suffixes: &[&str]| {
        suffixes.iter().find_map(|suffix| Some(source.strip_suffix(suffix)?.trim_end_matches('_')))
    };
    let is_integer = |digits: &&str| number::integer(digits) != Err(number::NumberError::Malformed);
    if let Some(digits) = strip(&INTEGER_SUFFIXES).filter(is_integer) {
        return Some(digits.to_owned());
    }
    // This also turns away `0x1f32`, whose last three characters are digits.
    let is_float =
        |digits: &&str| number::float::<f64>(digits) != Err(number::NumberError::Malformed);
    let digits = strip(&FLOAT_SUFFIXES).filter(is_float)?;
    // `1f32` must not turn into an integer.
    Some(if is_integer(&digits) { format!("{digits}.0") } else { digits.to_owned() })
}

fn byte(source: &str) -> Option<u8> {
    let mut decoded = Vec::new();
    let body = quoted::decode(source, &mut decoded).ok()?;
    match body.map_or(&decoded[..], str::as_bytes) {
        &[byte] => Some(byte),
        _ => None,
    }
}

/// The index of the `#`, if `token` ends a doc comment.
fn doc_comment_start(
    tokens: &[FlatToken],
    parent: Option<usize>,
    token: &TokenTree,
) -> Option<usize> {
    let is = |flat: &FlatToken, mark| flat.kind == FlatKind::Mark(mark) && flat.parent == parent;
    let marks = match tokens {
        [.., hash] if is(hash, '#') => 1,
        [.., hash, bang] if is(hash, '#') && is(bang, '!') => 2,
        _ => return None,
    };
    is_doc_comment(token).then(|| tokens.len() - marks)
}

/// Whether this is the `[doc = "…"]` that Rust makes of `///`, after a `#` or a `#!`.
pub(crate) fn is_doc_comment(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else { return false };
    let inside: Vec<TokenTree> = group.stream().into_iter().take(4).collect();
    let [TokenTree::Ident(name), TokenTree::Punct(sign), TokenTree::Literal(_)] = &inside[..]
    else {
        return false;
    };
    group.delimiter() == Delimiter::Bracket && name == "doc" && sign.as_char() == '='
}
