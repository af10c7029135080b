//! The reader's place in the text, and how it moves.

pub(crate) mod delimiters;
pub(crate) mod errors;
pub(crate) mod exemplars;
pub(crate) mod overrides;
mod scalars;

use std::cell::Cell;

use crate::de::cursor::exemplars::Definitions;
use crate::de::cursor::overrides::Override;
use crate::error::{LineCounter, Result};
use crate::lexer::fast::{self, CLASS, Class};
use crate::lexer::{self, Groups, Kind, Token};
use crate::limits::{Guard, Limits};

/// Stands for the next byte at the end of the text. UTF-8 never holds it.
pub(crate) const END: u8 = 0xFF;
/// Stands for the next byte before a value that `..$name` amends. A type that knows nothing of
/// amendments cannot take it, and so cannot drop them in silence.
pub(crate) const OVERRIDDEN: u8 = 0xFE;

/// Always stands at the start of a token. Walks into and out of exemplars by itself.
pub struct Cursor<'de> {
    /// Cut off at the end of the exemplar that is being read, if any.
    pub(crate) text: &'de str,
    pub(crate) at: usize,
    pub(crate) byte: u8,
    pub(crate) slot: Slot,
    /// The last offset where types were entered without a token being taken, and how many.
    pub(crate) idle: (usize, usize),
    pub(crate) depth: usize,
    /// What turns an offset into a [`Position`]. Zero outside exemplars.
    pub(crate) shift: usize,
    /// The bytes that the cursor can stop at without a closer look.
    pub(crate) starts_token: &'static [bool; 256],
    /// Without any, there is no need to look for labels.
    has_colons: bool,
    /// The start and end of the last plain token that was scanned.
    scanned: (usize, usize),
    /// The last type that could have taken more items, had it had parentheses.
    pub(crate) last_bare: Position,
    pub(crate) guard: Guard,
    /// Whether a key in braces must name a field, whatever the type would let pass.
    pub(crate) is_strict: bool,
    pub(crate) scratch: String,
    pub(crate) whole: &'de str,
    pub(crate) definitions: Option<Box<Definitions<'de>>>,
    pub(crate) groups: Groups,
    pub(crate) lines: Cell<LineCounter>,
}

/// A place in the text. Each use of an exemplar has marks of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub(crate) usize);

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
}

/// All that is needed to read a value again.
#[derive(Clone)]
pub(crate) struct Bookmark<'de> {
    pub position: Position,
    slot: Slot,
    depth: usize,
    overrides: Vec<Override<'de>>,
}

impl<'de> Cursor<'de> {
    #[inline]
    pub(crate) fn new(text: &'de str, limits: Limits) -> Self {
        let mut cursor = Cursor {
            text,
            at: 0,
            byte: END,
            slot: Slot::Fresh,
            idle: (0, 0),
            depth: 0,
            shift: 0,
            starts_token: &fast::STARTS_TOKEN,
            has_colons: text.as_bytes().contains(&b':'),
            scanned: (usize::MAX, 0),
            last_bare: Position(0),
            guard: Guard::new(limits),
            is_strict: false,
            scratch: String::new(),
            whole: text,
            definitions: None,
            groups: Groups::default(),
            lines: Cell::default(),
        };
        cursor.advance(0);
        cursor
    }

    #[inline(always)]
    pub(crate) fn position(&self) -> Position {
        Position(self.at + self.shift)
    }

    /// Moves to the first token at or after `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn advance(&mut self, mut at: usize) {
        let bytes = self.text.as_bytes();
        if at < bytes.len() && bytes[at] == b' ' {
            at += 1;
        }
        self.land(bytes, at);
    }

    #[inline(always)]
    fn land(&mut self, bytes: &[u8], at: usize) {
        self.slot = Slot::Fresh;
        if at < bytes.len() && self.starts_token[bytes[at] as usize] {
            (self.at, self.byte) = (at, bytes[at]);
        } else {
            self.advance_further(at);
        }
    }

    #[inline(never)]
    fn advance_further(&mut self, at: usize) {
        let bytes = self.text.as_bytes();
        let at = fast::skip_indentation(bytes, at);
        if at < bytes.len() && self.starts_token[bytes[at] as usize] {
            (self.at, self.byte) = (at, bytes[at]);
        } else if at == bytes.len() && self.definitions.is_none() {
            (self.at, self.byte) = (at, END);
        } else {
            self.settle(at);
        }
    }

    /// The rest of `advance`: comments, wide blanks and exemplars.
    #[inline(never)]
    fn settle(&mut self, mut at: usize) {
        loop {
            self.at = lexer::skip_blanks(self.text, at);
            self.byte = self.text.as_bytes().get(self.at).copied().unwrap_or(END);
            if self.definitions.is_none() {
                return;
            }
            let Some(next) = self.detour() else { return };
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
        self.leave(Ok(()), opener, closer)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take_closer(&mut self) {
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
        if self.byte != b':' {
            return Err(self.no_colon());
        }
        self.advance(self.at + 1);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn end(&self) -> Result<()> {
        if self.byte == END { Ok(()) } else { Err(self.trailing()) }
    }

    /// The end of the next token, if it is an ASCII atom or quoted text that needs no decoding.
    #[inline(always)]
    pub(crate) fn plain_end(&mut self) -> Option<usize> {
        let end = match self.byte {
            OVERRIDDEN => return None,
            _ if self.scanned.0 == self.at => return Some(self.scanned.1),
            b'"' => fast::plain_quoted(self.text.as_bytes(), self.at),
            _ => fast::atom(self.text.as_bytes(), self.at),
        };
        if let Some(end) = end {
            self.scanned = (self.at, end);
        }
        end
    }

    /// Whether a name and a colon come next.
    #[inline(always)]
    pub(crate) fn at_label(&mut self) -> bool {
        self.has_colons && !matches!(self.byte, b'(' | b'[' | b'{') && self.is_before_colon()
    }

    fn is_before_colon(&mut self) -> bool {
        if let Some(end) = self.plain_end() {
            let bytes = self.text.as_bytes();
            let next = end + (end < bytes.len() && bytes[end] == b' ') as usize;
            let next = fast::skip_indentation(bytes, next);
            if next < bytes.len() && !matches!(CLASS[bytes[next] as usize], Class::Unsure) {
                return bytes[next] == b':';
            }
        }
        self.at_any_label()
    }

    #[inline(never)]
    fn at_any_label(&self) -> bool {
        let token = self.token();
        self.byte != OVERRIDDEN
            && matches!(token.kind, Kind::Atom | Kind::Quoted)
            && self.byte_after(token.end) == b':'
    }

    pub(crate) fn at_empty_parentheses(&self) -> bool {
        self.byte == b'(' && self.byte_after(self.at + 1) == b')'
    }

    /// Whether no further item of the enclosing group comes next.
    pub(crate) fn at_stop(&self) -> bool {
        matches!(self.byte, b')' | b']' | b'}' | END)
    }

    pub(crate) fn byte_after(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(lexer::skip_blanks(self.text, offset)).copied().unwrap_or(END)
    }

    pub(crate) fn token(&self) -> Token {
        lexer::token(self.text, self.at)
    }

    /// The next token as typed.
    pub(crate) fn spelling(&self) -> &'de str {
        &self.text[self.token().span()]
    }

    /// Moves past the next token or group, if a whole one is there.
    pub(crate) fn skip_item(&mut self) -> bool {
        let Some(end) = self.groups.item_end(self.whole, self.at) else { return false };
        self.clear_overrides();
        self.advance(end);
        true
    }

    #[inline]
    pub(crate) fn bookmark(&self) -> Bookmark<'de> {
        let overrides =
            if self.byte == OVERRIDDEN { self.next_overrides().to_vec() } else { Vec::new() };
        Bookmark { position: self.position(), slot: self.slot, depth: self.depth, overrides }
    }

    pub(crate) fn go_back(&mut self, bookmark: &Bookmark<'de>) {
        self.depth = bookmark.depth;
        self.go_to(bookmark.position);
        self.slot = bookmark.slot;
        self.set_overrides(bookmark.overrides.clone());
    }
}
