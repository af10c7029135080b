//! Finds the string literal that a call in Rust source has passed.

use std::env;
use std::ops::Range;
use std::panic::Location;
use std::path::PathBuf;

use unicode_width::UnicodeWidthChar;

use super::journal::Journal;
use super::literal::Literal;
use crate::error::{Error, Result};

/// The compiler names a file from the root of the workspace, and Cargo runs a test in its package.
#[inline]
pub(crate) fn source_file(call: &Location) -> Result<PathBuf> {
    let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let starts: Vec<PathBuf> = package.into_iter().chain(env::current_dir()).collect();
    let roots = || starts.iter().flat_map(|start| start.ancestors());
    let files = || roots().map(|root| root.join(call.file())).filter(|file| file.is_file());
    // A member may have a folder of its own name, but the outermost file in it is the one meant.
    let own = files().filter(|file| file.starts_with(&starts[0])).last();
    own.or_else(|| files().next())
        .ok_or_else(|| Error::data(format!("the source file {} was not found", call.file())))
}

/// The argument of `call` that is a literal for `text`.
#[inline]
pub(crate) fn argument<'s>(
    journal: &'s Journal,
    call: &Location,
    text: &str,
) -> Result<Literal<'s>> {
    let source = journal.original();
    let found = offset(source, call.line(), call.column()).and_then(|at| passed(source, at, text));
    match found {
        // Lines may have moved, so that another call with the same text now stands there.
        Some(literal) if journal.is_as_compiled() || is_only(source, text) => Ok(literal),
        _ if journal.is_as_compiled() => {
            Err(Error::data("the text is no string literal in the call itself"))
        }
        _ => Err(Error::data("the source file has changed since the test was compiled")),
    }
}

/// A caller's column counts the cells of a terminal.
#[inline]
fn offset(source: &str, line: u32, column: u32) -> Option<usize> {
    let text = source.strip_prefix('\u{feff}').unwrap_or(source);
    let before = text.split_inclusive('\n').take((line as usize).checked_sub(1)?);
    let start = source.len() - text.len() + before.map(str::len).sum::<usize>();
    let mut cells = 1;
    for (at, c) in source[start..].char_indices().take_while(|&(_, c)| c != '\n') {
        let width = if c == '\t' { 4 } else { c.width().unwrap_or(1) };
        if cells == column as usize && width > 0 {
            return Some(start + at);
        }
        cells += width;
    }
    None
}

#[inline]
fn passed<'s>(source: &'s str, start: usize, text: &str) -> Option<Literal<'s>> {
    let mut tokens = tokens(source, start);
    let callee = tokens.by_ref().map(|span| &source[span]);
    let callee: Vec<&str> = callee.take_while(|token| !is_opener(token)).collect();
    if callee.is_empty() || callee.iter().any(|token| is_closer(token) || *token == ";") {
        return None;
    }

    let (mut arguments, mut depth) = (vec![Vec::new()], 0);
    for span in tokens {
        match &source[span.clone()] {
            "," if depth == 0 => {
                arguments.push(Vec::new());
                continue;
            }
            token if is_opener(token) => depth += 1,
            token if is_closer(token) && depth == 0 => break,
            token if is_closer(token) => depth -= 1,
            _ => {}
        }
        arguments.last_mut()?.push(span.start);
    }
    arguments.retain(|tokens| !tokens.is_empty());

    // A helper with `#[track_caller]` may take the text anywhere.
    let first = if callee.contains(&"assert_value") { arguments.len().checked_sub(1)? } else { 0 };
    let mut fitting = arguments[first..].iter().filter_map(|tokens| match tokens[..] {
        [only] => Literal::at(source, only).filter(|literal| literal.text == text),
        _ => None,
    });
    fitting.next().filter(|_| fitting.next().is_none())
}

#[inline]
fn is_only(source: &str, text: &str) -> bool {
    let literals = tokens(source, 0).filter_map(|span| Literal::at(source, span.start));
    literals.filter(|literal| literal.text == text).count() == 1
}

#[inline]
fn is_opener(token: &str) -> bool {
    matches!(token, "(" | "[" | "{")
}

#[inline]
fn is_closer(token: &str) -> bool {
    matches!(token, ")" | "]" | "}")
}

/// Words, literals and single marks: enough to tell which brackets and commas count.
#[inline]
fn tokens(source: &str, mut at: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = after_blanks(source, at);
        at = token_end(source, start)?;
        Some(start..at)
    })
}

#[inline]
fn token_end(source: &str, start: usize) -> Option<usize> {
    let rest = &source[start..];
    let unprefixed = start + usize::from(rest.starts_with(['b', 'c']));
    if let Some(literal) = Literal::at(source, unprefixed) {
        return Some(literal.span.end);
    }
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut chars = rest.chars();
    let length = match (chars.next()?, chars.next(), chars.next()) {
        ('\'', Some('\\'), Some(c)) => 3 + c.len_utf8() + chars.as_str().find('\'')?,
        ('\'', Some(c), Some('\'')) => 2 + c.len_utf8(),
        (c, ..) if is_in_word(c) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
        (c, ..) => c.len_utf8(),
    };
    Some(start + length)
}

#[inline]
fn after_blanks(source: &str, at: usize) -> usize {
    let (mut rest, mut open_comments) = (&source[at..], 0);
    while let Some(c) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => {
                open_comments += 1;
                2
            }
            [b'*', b'/', ..] if open_comments > 0 => {
                open_comments -= 1;
                2
            }
            _ if open_comments > 0 || c.is_whitespace() => c.len_utf8(),
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            _ => break,
        };
        rest = &rest[length..];
    }
    source.len() - rest.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What follows the literal for `?` that the call at the start has passed.
    fn after(source: &str) -> Option<&str> {
        passed(source, 0, "?").map(|literal| &source[literal.span.end..])
    }

    #[test]
    fn brackets_and_quotes_in_other_tokens_do_not_count() {
        let call = r##"a::assert_value!(f::<'a, T>(')', '\'', '"', br#"")"#, "?") /* /* ) */ " */,
            // "?")
            r"?",); g("?")"##;
        assert_eq!(after(call), Some(r#",); g("?")"#));
    }

    #[test]
    fn only_the_pattern_itself_is_taken() {
        assert_eq!(after(r#"assert_value!("?", "?")"#), Some(")"));
        assert_eq!(after(r#"assert_value!("?", pattern)"#), None);
        assert_eq!(after(r#"assert_value(&x, "?".trim())"#), None);
        assert_eq!(after(r#"helper("?", "b")"#), Some(r#", "b")"#));
        assert_eq!(after(r#"helper("?", "?")"#), None);
        assert_eq!(after(r#"x; helper("?")"#), None);
    }

    #[test]
    fn columns_are_counted_as_the_compiler_does() {
        #[rustfmt::skip]
        let (_, call) = ("日本é	e\u{301}😀", Location::caller());
        let source = include_str!("call.rs");
        let at = offset(source, call.line(), call.column()).unwrap();
        assert!(source[at..].starts_with("Location::caller()"), "{}", &source[at..at + 20]);
    }
}
