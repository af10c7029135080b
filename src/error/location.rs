//! Turns a span into a line, a column and an excerpt. Nothing here runs until something fails.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The most characters that an excerpt shows before, under and after its carets.
const CONTEXT: usize = 48;

/// A span of a text, with all that is needed to show it once the text is gone.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    pub excerpt: String,
    /// Where the carets go, in terminal cells.
    pub carets: Range<usize>,
    /// Outside the user's text, the span is that of the `$name` which leads there.
    pub origin: Origin,
}

/// The text that a line is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Own,
    Included,
    /// That of a Rust value.
    Rust,
}

impl Location {
    pub fn of(text: &str, span: Range<usize>) -> Self {
        LineCounter::default().location(text, span)
    }

    pub fn is_in(&self, text: &str) -> bool {
        let is_shown = || self.origin != Origin::Own || excerpt(text, &self.span).0 == self.excerpt;
        text.get(self.span.clone()).is_some() && is_shown()
    }
}

/// Counts on from the last location it was asked for, so that a hook which tries one reading after
/// another does not pay for the whole text each time.
#[derive(Clone, Copy, Default)]
pub(crate) struct LineCounter {
    offset: usize,
    line_breaks: usize,
    characters: usize,
}

impl LineCounter {
    pub fn location(&mut self, text: &str, span: Range<usize>) -> Location {
        self.move_to(text, span.start);
        let (excerpt, carets) = excerpt(text, &span);
        let (line, column) = (self.line_breaks + 1, self.characters + 1);
        Location { span, line, column, excerpt, carets, origin: Origin::Own }
    }

    fn move_to(&mut self, text: &str, offset: usize) {
        let between = self.offset.min(offset)..self.offset.max(offset);
        let (bytes, mut at, mut breaks, mut has_break) = (text.as_bytes(), between.start, 0, false);
        while at < between.end {
            if let b'\n' | b'\r' = bytes[at] {
                (breaks, has_break) = (breaks + starts_line_break(bytes, at) as usize, true);
            }
            at += 1;
        }
        let is_forward = offset >= self.offset;
        if is_forward {
            self.line_breaks += breaks;
        } else {
            self.line_breaks -= breaks;
        }
        self.characters = if has_break {
            let line_start = text[..offset].rfind(is_line_break).map_or(0, |at| at + 1);
            characters(text, line_start..offset)
        } else if is_forward {
            self.characters + characters(text, between)
        } else {
            self.characters - characters(text, between)
        };
        self.offset = offset;
    }
}

fn is_line_break(c: char) -> bool {
    c == '\n' || c == '\r'
}

fn starts_line_break(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\r' || (bytes[at] == b'\n' && (at == 0 || bytes[at - 1] != b'\r'))
}

/// Editors do not count the byte-order mark that opens a file.
fn characters(text: &str, range: Range<usize>) -> usize {
    let hidden = range.start == 0 && text[range.clone()].starts_with(BYTE_ORDER_MARK);
    text[range].chars().count() - usize::from(hidden)
}

fn excerpt(text: &str, span: &Range<usize>) -> (String, Range<usize>) {
    let (before, is_cut_before) = last_on_line(&text[..span.start]);
    let under = first_on_line(&text[span.clone()]).0;
    let (after, is_cut_after) = first_on_line(&text[span.start + under.len()..]);
    let mut excerpt = String::from(if is_cut_before { "…" } else { "" });
    push_printable(&mut excerpt, before);
    let (start, before) = (excerpt.len(), columns(&excerpt));
    push_printable(&mut excerpt, under);
    let is_cut_under = under.len() < span.len() && !after.is_empty();
    excerpt.push_str(if is_cut_under { "…" } else { "" });
    let carets = before..before + columns(&excerpt[start..]).max(1);
    if !is_cut_under {
        push_printable(&mut excerpt, after);
        excerpt.push_str(if is_cut_after { "…" } else { "" });
    }
    (excerpt, carets)
}

/// As much of the first line as is shown, and whether there is more of it.
fn first_on_line(text: &str) -> (&str, bool) {
    let (bytes, mut end, mut count) = (text.as_bytes(), 0, 0);
    while end < bytes.len() && !matches!(bytes[end], b'\n' | b'\r') {
        if starts_character(bytes[end]) {
            if count == CONTEXT {
                return (&text[..end], true);
            }
            count += 1;
        }
        end += 1;
    }
    (&text[..end], false)
}

/// The same for the end of the last line.
fn last_on_line(text: &str) -> (&str, bool) {
    let (bytes, mut start, mut count) = (text.as_bytes(), text.len(), 0);
    while start > 0 && !matches!(bytes[start - 1], b'\n' | b'\r') {
        if count == CONTEXT {
            return (&text[start..], true);
        }
        start -= 1;
        count += starts_character(bytes[start]) as usize;
    }
    (&text[start..], false)
}

fn starts_character(byte: u8) -> bool {
    !matches!(byte, 0x80..0xC0)
}

fn columns(printable: &str) -> usize {
    if printable.is_ascii() { printable.len() } else { printable.width() }
}

/// Keeps tabs and control characters from moving the carets or the terminal.
fn push_printable(out: &mut String, text: &str) {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return out.push_str(text);
    }
    for c in text.chars() {
        out.push(match c {
            BYTE_ORDER_MARK => continue,
            _ if c.is_whitespace() && c != '\u{3000}' => ' ',
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
            _ if c.is_control() => char::REPLACEMENT_CHARACTER,
            _ => c,
        });
    }
}
