//! The definition of the tokens. This file is not compiled: after a change,
//! `cargo run --manifest-path codegen/Cargo.toml` makes `generated.rs` from it.

use super::LexError;
use super::callbacks::{block_comment, escaped_body, line_comment, raw_body};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(error = LexError)]
#[logos(subpattern plain = r#"[^\s,\u{feff}()\[\]{}:"'‘’“”/*]"#)]
pub(super) enum Lexeme {
    #[regex(r"[\s,\u{feff}]+")]
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Blank,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token(":")]
    Colon,
    #[regex(r#"d?"|'"#, escaped_body)]
    #[regex(r#"d?r#*""#, raw_body)]
    Quoted,
    #[token("b\"", escaped_body)]
    #[regex(r#"br#*""#, raw_body)]
    Bytes,
    #[regex(r"(/?(?&plain)|\*)+/?|/")]
    Atom,
}
