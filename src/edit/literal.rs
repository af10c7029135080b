//! A string literal in Rust source, and changes to the text that it stands for.

use std::ops::Range;

use super::{Replacement, replaced, with_line_ends};
use crate::layout::indentation;

pub(crate) struct Literal<'s> {
    source: &'s str,
    /// With the delimiters.
    pub span: Range<usize>,
    body: Range<usize>,
    /// How many there are on each side, if it is raw.
    hashes: Option<usize>,
    pub text: String,
    /// For each byte of `text`, the source of its character.
    origins: Vec<Range<usize>>,
}

impl<'s> Literal<'s> {
    /// The literal that starts at `start`, if one does.
    #[inline]
    pub fn at(source: &'s str, start: usize) -> Option<Self> {
        let rest = &source[start..];
        let hashes = rest.strip_prefix('r').map(|r| r.len() - r.trim_start_matches('#').len());
        let quote = start + hashes.map_or(0, |count| count + 1);
        source[quote..].strip_prefix('"')?;
        let closer = closer(hashes);
        let (mut at, mut text, mut origins) = (quote + 1, String::new(), Vec::new());
        while !source[at..].starts_with(&closer) {
            let (c, length) = character(&source[at..], hashes.is_some())?;
            text.extend(c);
            origins.resize(text.len(), at..at + length);
            at += length;
        }
        let (span, body) = (start..at + closer.len(), quote + 1..at);
        Some(Literal { source, span, body, hashes, text, origins })
    }

    #[inline]
    pub fn source(&self) -> &'s str {
        &self.source[self.span.clone()]
    }

    /// How many characters stand before the text on its first line, and how many of them indent it.
    #[inline]
    pub fn margin(&self) -> (usize, &'s str) {
        let line = self.source[..self.body.start].rsplit('\n').next().unwrap_or_default();
        (line.chars().count(), indentation(line))
    }

    /// The indentation of its text, should that move on to lines of its own.
    #[inline]
    pub fn inner_indent(&self) -> String {
        let (column, indent) = self.margin();
        let starts_line = column == indent.len() + (self.body.start - self.span.start);
        match () {
            _ if starts_line => indent.to_owned(),
            _ if indent.starts_with('\t') => format!("{indent}\t"),
            _ => format!("{indent}    "),
        }
    }

    /// Where `span` of the text stands in the source.
    #[inline]
    pub fn origin(&self, span: Range<usize>) -> Range<usize> {
        let end = span.end.checked_sub(1).map_or(self.body.start, |last| self.origins[last].end);
        if span.is_empty() { end..end } else { self.origins[span.start].start..end }
    }

    /// The source of the changed literal. It becomes raw where that spares escapes.
    #[inline]
    pub fn edited(&self, changes: &[Replacement]) -> Option<String> {
        let needs_escapes = changes.iter().any(|(_, new)| new.contains(['"', '\\']));
        let has_escapes = self.source[self.body.clone()].contains('\\');
        let is_raw = self.hashes.is_some() || (needs_escapes && !has_escapes);
        let body = |is_raw| self.spliced(self.body.clone(), changes, is_raw);
        if is_raw { self.raw(&body(true)?) } else { Some(format!("\"{}\"", body(false)?)) }
    }

    /// The source of a literal for `text`, to stand in place of this one.
    #[inline]
    pub fn replaced(&self, text: &str) -> String {
        let is_raw = self.hashes.is_some() || text.contains(['"', '\\']);
        let raw = (is_raw && !text.contains(is_invisible)).then(|| self.raw(text)).flatten();
        with_line_ends(&raw.unwrap_or_else(|| format!("\"{}\"", escaped(text))), self.source)
    }

    /// `None` if that needs more `#`s than the compiler takes.
    #[inline]
    fn raw(&self, body: &str) -> Option<String> {
        let count = (self.hashes.unwrap_or(0)..=255).find(|&n| !body.contains(&closer(Some(n))))?;
        Some(format!("r{}\"{body}{}", "#".repeat(count), closer(Some(count))))
    }

    /// The source of `part` of the text with `changes`, if the delimiters can hold it as they are.
    #[inline]
    pub fn edited_part(&self, part: Range<usize>, changes: &[Replacement]) -> Option<String> {
        let new = self.spliced(self.origin(part), changes, self.hashes.is_some())?;
        (self.hashes.is_none() || !new.contains(&closer(self.hashes))).then_some(new)
    }

    #[inline]
    fn spliced(&self, part: Range<usize>, changes: &[Replacement], is_raw: bool) -> Option<String> {
        let in_source = |(span, new): &Replacement| {
            let new = with_line_ends(&if is_raw { new.clone() } else { escaped(new) }, self.source);
            let Range { start, end } = self.origin(span.clone());
            (start.wrapping_sub(part.start)..end.wrapping_sub(part.start), new)
        };
        replaced(&self.source[part.clone()], changes.iter().map(in_source))
    }
}

/// Whether `c` shows as nothing, or as a blank that it is not. The compiler refuses some of these in
/// a literal, such as those that change the direction of text.
#[inline]
pub(crate) fn is_invisible(c: char) -> bool {
    // After a letter, a combining mark is left as it is.
    !matches!(c, ' '..='~' | '\n' | '\t') && format!("a{c}").escape_debug().count() > 2
}

/// The escapes mean the same in Rust and in this language.
#[inline]
pub(crate) fn escape_invisible(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_invisible(c) { escaped.extend(c.escape_debug()) } else { escaped.push(c) }
    }
    escaped
}

/// For a literal that is not raw.
#[inline]
fn escaped(text: &str) -> String {
    escape_invisible(&text.replace('\\', r"\\").replace('"', "\\\""))
}

#[inline]
fn closer(hashes: Option<usize>) -> String {
    format!("\"{}", "#".repeat(hashes.unwrap_or(0)))
}

/// The character that starts `source`, and its length there. An escaped line break gives none.
#[inline]
fn character(source: &str, is_raw: bool) -> Option<(Option<char>, usize)> {
    let code = |digits: &str| {
        char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?).map(Some)
    };
    Some(match source.as_bytes() {
        [b'\r', b'\n', ..] => (Some('\n'), 2),
        [b'\\', escape, ..] if !is_raw => match escape {
            b'n' => (Some('\n'), 2),
            b'r' => (Some('\r'), 2),
            b't' => (Some('\t'), 2),
            b'0' => (Some('\0'), 2),
            b'\\' | b'"' | b'\'' => (Some(char::from(*escape)), 2),
            b'x' => (code(source.get(2..4)?)?, 4),
            b'u' => {
                let end = source.find('}')?;
                (code(source.get(3..end)?)?, end + 1)
            }
            b'\n' | b'\r' => {
                (None, source.len() - source[1..].trim_start_matches([' ', '\t', '\n', '\r']).len())
            }
            _ => return None,
        },
        _ => source.chars().next().map(|c| (Some(c), c.len_utf8()))?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Replaces the first `old` in the text of the literal.
    fn edited(source: &str, old: &str, new: &str) -> String {
        let literal = Literal::at(source, 0).unwrap();
        let start = literal.text.find(old).unwrap();
        let changed = literal.edited(&[(start..start + old.len(), new.to_owned())]).unwrap();
        assert_eq!(Literal::at(&changed, 0).unwrap().text, literal.text.replacen(old, new, 1));
        changed
    }

    #[test]
    fn a_literal_means_what_it_does_to_the_compiler() {
        macro_rules! same {
            ($($literal:literal)*) => {$(
                assert_eq!(Literal::at(stringify!($literal), 0).unwrap().text, $literal);
            )*};
        }
        same!("" "é\n\r\t\0\\\"\'\x41\u{1_F600}" r"\n" r##"a"#b"## "a \
            b");
    }

    #[test]
    fn escapes_and_line_ends_stay() {
        assert_eq!(edited("\"[\\u{e9} \\\n  1]\"", "1", "\"a\""), "\"[\\u{e9} \\\n  \\\"a\\\"]\"");
        assert_eq!(edited("r\"[é\r\n1]\"", "1", "2\n3"), "r\"[é\r\n2\r\n3]\"");
    }

    #[test]
    fn the_delimiters_change_only_where_they_must() {
        assert_eq!(edited(r#""[1]""#, "1", "2"), r#""[2]""#);
        assert_eq!(edited(r#""[1]""#, "1", r#""a b""#), r##"r#"["a b"]"#"##);
        assert_eq!(edited(r##"r#"[1]"#"##, "1", "2"), r##"r#"[2]"#"##);
        assert_eq!(edited(r##"r#"[1]"#"##, "1", r##""#1""##), r###"r##"["#1"]"##"###);
    }
}
