//! The reader's place in the text, and how it moves.

mod ambiguities;
mod delimiters;
mod errors;
mod exemplars;
mod hints;
mod items;
mod labels;
mod overrides;
mod rust;
mod scalars;

use std::cell::Cell;

use self::ambiguities::Ambiguities;
pub(crate) use self::ambiguities::Ambiguity;
pub(crate) use self::delimiters::{Delimiters, Form, ListKind, OptionText, Payload};
use self::exemplars::Definitions;
pub(crate) use self::hints::{BY_POSITION, SECOND_PAIR, WITHOUT_TYPE};
pub(crate) use self::items::{ITEMS_OVERRIDDEN, index_of, no_item};
pub(crate) use self::overrides::{FieldOverride, Override, Overrides, Taken, nothing_to_override};
use super::path::Position;
use crate::error::{LineCounter, Result};
use crate::lexer::{self, Lookahead, Token, TokenKind, fast};
use crate::limits::{Guard, Limits};

/// Stands for the next byte at the end of the text. UTF-8 never holds it.
pub(crate) const END: u8 = 0xFF;
/// Stands for the next byte before a value that `..$name` overrides. A type that knows nothing of
/// overrides cannot take it, and so cannot drop them in silence.
pub(crate) const OVERRIDDEN: u8 = 0xFE;

/// Always stands at the start of a token. Walks into and out of exemplars by itself.
pub(crate) struct Cursor<'de> {
    /// Cut off at the end of the exemplar that is being read, if any.
    pub(super) text: &'de str,
    pub(super) at: usize,
    pub(crate) byte: u8,
    pub(crate) slot: Slot,
    /// The last offset where types were entered without a token being taken, and how many.
    idle: (usize, usize),
    pub(crate) depth: usize,
    /// The depth just outside the outermost open group of Rust's notation.
    rust_depth: usize,
    /// What turns an offset into a [`Position`]. Zero outside exemplars.
    shift: usize,
    /// The bytes that the cursor can stop at without a closer look.
    starts_token: &'static [bool; 256],
    pub(super) scans: Scans,
    pub(super) marks: Marks,
    pub(crate) guard: Guard,
    pub(crate) strictness: Strictness,
    pub(crate) omission: Omission,
    /// Where to go on after a value that is left out, and `idle` there.
    after_omitted: Option<(Bookmark<'de>, (usize, usize))>,
    /// Whether anything after the first value is an error.
    pub(crate) holds_one_value: bool,
    pub(super) scratch: String,
    pub(crate) whole: &'de str,
    definitions: Option<Box<Definitions<'de>>>,
    ambiguities: Option<Box<Ambiguities>>,
}

/// What has been found out about the text, to save scanning it again.
pub(super) struct Scans {
    /// Without any, there is no need to look for labels.
    pub has_colons: bool,
    /// The start of the last token that was scanned, and its end if it is plain.
    token: (usize, Option<usize>),
    groups: Lookahead,
    lines: Cell<LineCounter>,
}

/// Places that a hint or a second reading looks back at.
#[derive(Default)]
pub(super) struct Marks {
    /// The last type that could have taken more items, had it had parentheses.
    bare: Option<Position>,
    /// The last atom that was taken as a string.
    pub bare_text: Option<Position>,
    /// The last value that serde has copied into its buffer.
    pub buffered: Option<Position>,
    /// Where the value starts that the caller has asked for.
    pub value_start: usize,
}

/// Where the next value stands, which decides how a struct without fields and an `Option` read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// A token was just taken. Otherwise the same as `Item`.
    Fresh,
    /// In a list or a map, or after a label.
    Item,
    /// One of several positional fields.
    Field,
    /// The only positional field.
    Only,
    Alone,
    InSome,
    /// Nowhere: see [`Omission`].
    Omitted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strictness {
    Lenient,
    /// A key in braces must name a field, as in a file of cases.
    Keys,
    Full,
}

/// Whether the text leaves out the value that is being read. The cursor then shows its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Omission {
    No,
    /// Only `()` and structs without fields can be read.
    Plain,
    /// So can a list, a map and a bool.
    OrEmpty,
}

/// All that is needed to read a value again.
#[derive(Clone)]
pub(crate) struct Bookmark<'de> {
    pub position: Position,
    slot: Slot,
    pub depth: usize,
    rust_depth: usize,
    overrides: Vec<Override<'de>>,
}

impl<'de> Cursor<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(text: &'de str, limits: Limits) -> Self {
        let at = match text.as_bytes() {
            &[first, ..] if fast::STARTS_TOKEN[first as usize] => 0,
            _ => lexer::skip_blanks(text, 0),
        };
        Cursor {
            text,
            at,
            byte: if at < text.len() { text.as_bytes()[at] } else { END },
            slot: Slot::Fresh,
            idle: (0, 0),
            depth: 0,
            rust_depth: usize::MAX,
            shift: 0,
            starts_token: &fast::STARTS_TOKEN,
            scans: Scans {
                has_colons: fast::has_colon(text.as_bytes()),
                token: (usize::MAX, None),
                groups: Lookahead::default(),
                lines: Cell::default(),
            },
            marks: Marks::default(),
            guard: Guard::new(limits),
            strictness: Strictness::Lenient,
            omission: Omission::No,
            after_omitted: None,
            holds_one_value: false,
            scratch: String::new(),
            whole: text,
            definitions: None,
            ambiguities: None,
        }
    }

    /// Starts on a value that the caller has asked for, `depth` levels down.
    #[inline]
    pub(crate) fn begin_value(&mut self, depth: usize, slot: Slot) {
        (self.depth, self.rust_depth, self.slot) = (depth, usize::MAX, slot);
        (self.guard, self.marks.value_start) = (Guard::new(self.guard.limits), self.at);
    }

    #[inline(always)]
    pub(crate) fn position(&self) -> Position {
        Position(self.at + self.shift)
    }

    #[inline(always)]
    pub(crate) fn is_strict(&self) -> bool {
        matches!(self.strictness, Strictness::Full)
    }

    /// Moves to the first token at or after `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn advance(&mut self, mut at: usize) {
        let bytes = self.text.as_bytes();
        self.slot = Slot::Fresh;
        if at < bytes.len() {
            let mut byte = bytes[at];
            if byte == b' ' {
                at += 1;
                byte = if at < bytes.len() { bytes[at] } else { END };
            }
            if self.starts_token[byte as usize] {
                self.at = at;
                self.byte = byte;
                return;
            }
        }
        self.advance_further(at);
    }

    /// The same, where no blank is likely.
    #[inline(always)]
    fn land(&mut self, bytes: &[u8], at: usize) {
        self.slot = Slot::Fresh;
        if at < bytes.len() {
            self.byte = bytes[at];
            if self.starts_token[self.byte as usize] {
                self.at = at;
                return;
            }
        }
        self.advance_further(at);
    }

    #[inline(never)]
    fn advance_further(&mut self, at: usize) {
        let bytes = self.text.as_bytes();
        if at == bytes.len() && self.definitions.is_none() {
            (self.at, self.byte) = (at, END);
            return;
        }
        let at = fast::skip_indentation(bytes, at);
        if at < bytes.len() && self.starts_token[bytes[at] as usize] {
            (self.at, self.byte) = (at, bytes[at]);
        } else {
            self.settle(at);
        }
    }

    /// The rest of `advance`: comments, wide blanks, exemplars and brackets that no type asks for.
    #[inline(never)]
    fn settle(&mut self, mut at: usize) {
        loop {
            self.at = lexer::skip_blanks(self.text, at);
            self.byte = self.text.as_bytes().get(self.at).copied().unwrap_or(END);
            if self.definitions.is_none() && self.ambiguities.is_none() {
                return;
            }
            let Some(next) = self.past_wrapping().or_else(|| self.detour()) else { return };
            at = next;
        }
    }

    /// Takes an opening bracket.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn open(&mut self) -> Result<()> {
        if !self.guard.allows(self.depth) {
            return Err(self.too_deep(self.depth));
        }
        self.depth += 1;
        self.land(self.text.as_bytes(), self.at + 1);
        Ok(())
    }

    /// Takes the bracket that closes the group at `opener`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close(&mut self, opener: Position, closer: u8) -> Result<()> {
        if self.byte != closer {
            return Err(self.not_closed(opener, closer));
        }
        self.take_closer();
        Ok(())
    }

    #[inline(always)]
    pub(super) fn take_closer(&mut self) {
        self.depth -= 1;
        self.advance(self.at + 1);
    }

    /// Enters a type that has no brackets of its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn enter_bare(&mut self) -> Result<()> {
        let entered = if self.idle.0 == self.at { self.idle.1 } else { 0 };
        if !self.guard.allows(entered) {
            return Err(self.too_deep(entered));
        }
        self.idle = (self.at, entered + 1);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn colon(&mut self) -> Result<()> {
        let (bytes, next) = (self.text.as_bytes(), self.at + 1);
        if self.byte != b':' || (next < bytes.len() && bytes[next] == b'/') {
            tri!(self.odd_colon());
        }
        self.advance(next);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn end(&self) -> Result<()> {
        if self.byte == END { Ok(()) } else { Err(self.trailing()) }
    }

    /// The end of the next token, if it is an ASCII atom or quoted text that needs no decoding.
    #[inline(always)]
    pub(super) fn plain_end(&mut self) -> Option<usize> {
        let end = match self.byte {
            OVERRIDDEN | END => return None,
            _ if self.scans.token.0 == self.at => return self.scans.token.1,
            b'"' => fast::plain_quoted(self.text.as_bytes(), self.at),
            b'a'..=b'z' => fast::word(self.text.as_bytes(), self.at),
            _ => fast::atom(self.text.as_bytes(), self.at),
        };
        self.scans.token = (self.at, end);
        end
    }

    pub(crate) fn at_quoted(&mut self) -> bool {
        self.byte == b'"' || self.plain_end().is_none() && self.token().kind == TokenKind::Quoted
    }

    pub(crate) fn at_empty_parentheses(&self) -> bool {
        self.byte == b'(' && self.byte_after(self.at + 1) == b')'
    }

    /// Whether no further item of the enclosing group comes next.
    pub(crate) fn at_stop(&self) -> bool {
        matches!(self.byte, b')' | b']' | b'}' | END)
    }

    /// Whether one token or group comes next, and then `)`.
    pub(crate) fn at_last_item(&mut self) -> bool {
        let (start, levels) = (self.position(), self.guard.limits.depth);
        let Some(end) = self.scans.groups.shallow_item_end(self.whole, self.at, levels) else {
            return false;
        };
        self.advance(end);
        let is_last = self.byte == b')';
        self.go_to(start);
        is_last
    }

    pub(super) fn byte_after(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(lexer::skip_blanks(self.text, offset)).copied().unwrap_or(END)
    }

    pub(crate) fn token(&self) -> Token {
        lexer::token(self.text, self.at)
    }

    /// The next token as typed.
    pub(crate) fn spelling(&self) -> &'de str {
        &self.text[self.token().span()]
    }

    /// Moves past the next item, if a whole one is there. No type tells where it ends, so what
    /// looks like Rust's notation is taken for that.
    pub(crate) fn skip_item(&mut self) -> bool {
        let Some(end) = self.item_end(self.at).filter(|_| self.byte != END) else { return false };
        self.clear_overrides();
        self.advance(end);
        true
    }

    /// Calls `visit` before each item and colon that is left in the group, and comes back.
    pub(crate) fn look_ahead(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        let (start, idle) = (self.bookmark(), self.idle);
        while !self.at_stop() {
            visit(self);
            if !(self.skip_item() || (self.byte == b':' && self.colon().is_ok())) {
                break;
            }
        }
        self.go_back(&start);
        self.idle = idle;
    }

    pub(crate) fn count_items(&mut self) -> usize {
        let mut count = 0;
        self.look_ahead(&mut |_| count += 1);
        count
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn bookmark(&self) -> Bookmark<'de> {
        let overrides =
            if self.byte == OVERRIDDEN { self.next_overrides().to_vec() } else { Vec::new() };
        let Cursor { slot, depth, rust_depth, .. } = *self;
        Bookmark { position: self.position(), slot, depth, rust_depth, overrides }
    }

    /// The bookmark of the value at `start` that has just been read, unless its overrides are lost.
    pub(crate) fn bookmark_of(&self, start: Position) -> Option<Bookmark<'de>> {
        let overrides = self.overrides_that_were_at(start)?;
        Some(Bookmark { position: start, slot: Slot::Item, overrides, ..self.bookmark() })
    }

    pub(crate) fn go_back(&mut self, bookmark: &Bookmark<'de>) {
        (self.depth, self.rust_depth) = (bookmark.depth, bookmark.rust_depth);
        self.go_to(bookmark.position);
        self.slot = bookmark.slot;
        self.set_overrides(bookmark.overrides.clone());
    }

    /// Shows the next type the end of the text, and so needs no second deserializer to be compiled
    /// for every type.
    pub(crate) fn omit(&mut self, omission: Omission) {
        self.after_omitted = Some((self.bookmark(), self.idle));
        self.clear_overrides();
        (self.text, self.byte) = (&self.text[..self.at], END);
        (self.slot, self.omission) = (Slot::Omitted, omission);
    }

    pub(crate) fn resume(&mut self) {
        if let Some((bookmark, idle)) = self.after_omitted.take() {
            self.go_back(&bookmark);
            (self.idle, self.omission) = (idle, Omission::No);
        }
    }
}
