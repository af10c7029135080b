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
}

impl Location {
    pub fn is_in(&self, text: &str) -> bool {
        text.get(self.span.clone()).is_some() && excerpt(text, &self.span).0 == self.excerpt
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
        Location { span, line: self.line_breaks + 1, column: self.characters + 1, excerpt, carets }
    }

    fn move_to(&mut self, text: &str, offset: usize) {
        let between = self.offset.min(offset)..self.offset.max(offset);
        let breaks = between.clone().filter(|&at| starts_line_break(text.as_bytes(), at)).count();
        let is_forward = offset >= self.offset;
        if is_forward {
            self.line_breaks += breaks;
        } else {
            self.line_breaks -= breaks;
        }
        self.characters = if text[between.clone()].contains(is_line_break) {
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
    let on_line = |c: &char| !is_line_break(*c);
    let mut before: Vec<char> =
        text[..span.start].chars().rev().take_while(on_line).take(CONTEXT + 1).collect();
    shorten(&mut before);
    before.reverse();

    let mut under: Vec<char> =
        text[span.clone()].chars().take_while(on_line).take(CONTEXT).collect();
    let under_end = span.start + under.iter().map(|c| c.len_utf8()).sum::<usize>();
    let mut after: Vec<char> =
        text[under_end..].chars().take_while(on_line).take(CONTEXT + 1).collect();
    if under_end < span.end && !after.is_empty() {
        under.push('…');
        after.clear();
    }
    shorten(&mut after);

    let (before, under, after) = (printable(&before), printable(&under), printable(&after));
    let carets = before.width()..before.width() + under.width().max(1);
    (before + &under + &after, carets)
}

fn shorten(chars: &mut [char]) {
    if let Some(excess) = chars.get_mut(CONTEXT) {
        *excess = '…';
    }
}

/// Keeps tabs and control characters from moving the carets or the terminal.
fn printable(chars: &[char]) -> String {
    let visible = chars.iter().filter(|&&c| c != BYTE_ORDER_MARK);
    visible
        .map(|&c| match c {
            _ if c.is_whitespace() && c != '\u{3000}' => ' ',
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
            _ if c.is_control() => char::REPLACEMENT_CHARACTER,
            _ => c,
        })
        .collect()
}
