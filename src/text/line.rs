//! One line of an expectation: its wildcards, and its escapes.
//!
//! An escape has no backslash, so it is the same in a plain literal, a raw one and a file.

use std::borrow::Cow;
use std::slice;

use crate::edit::is_invisible;

const ANY_LINES: &str = "...";
const ANY_CHARACTERS: &str = "..";
const NAMES: [(char, &str); 4] = [(' ', "space"), ('\t', "tab"), ('\r', "cr"), ('\x1b', "esc")];

pub(super) enum Line<'t> {
    /// `...`
    Run,
    Exact(Cow<'t, str>),
    /// What stands round its `[..]`s.
    Open(Box<[Cow<'t, str>]>),
}

/// What has a meaning of its own between square brackets.
enum Mark {
    Wildcard,
    Escape(String),
}

impl<'t> Line<'t> {
    #[inline]
    pub fn parse(typed: &'t str) -> Self {
        if typed == ANY_LINES {
            return Line::Run;
        }
        // This halves the time for short lines.
        if !typed.as_bytes().contains(&b'[') {
            return Line::Exact(typed.into());
        }
        let (mut pieces, mut piece, mut done) = (Vec::new(), Cow::Borrowed(""), 0);
        for (at, _) in typed.match_indices('[') {
            let Some((mark, length)) = mark(&typed[at..]) else { continue };
            piece += &typed[done..at];
            match mark {
                Mark::Wildcard => pieces.push(std::mem::take(&mut piece)),
                Mark::Escape(text) => piece.to_mut().push_str(&text),
            }
            done = at + length;
        }
        piece += &typed[done..];
        Line::of(pieces, piece)
    }

    /// With a `[..]` after each of `pieces`.
    #[inline]
    pub fn of(mut pieces: Vec<Cow<'t, str>>, last: Cow<'t, str>) -> Self {
        if pieces.is_empty() {
            return Line::Exact(last);
        }
        pieces.push(last);
        Line::Open(pieces.into())
    }

    #[inline]
    pub fn pieces(&self) -> &[Cow<'t, str>] {
        match self {
            Line::Run => &[],
            Line::Exact(text) => slice::from_ref(text),
            Line::Open(pieces) => pieces,
        }
    }

    #[inline]
    pub fn is_run(&self) -> bool {
        matches!(self, Line::Run)
    }

    /// With both ends fixed, the first place of each inner piece leaves most room for the others.
    #[inline]
    pub fn fits(&self, text: &str) -> bool {
        match self.pieces() {
            [] => false,
            [exact] => exact == text,
            [first, inner @ .., last] => {
                let rest = text.strip_prefix(&**first).and_then(|it| it.strip_suffix(&**last));
                rest.is_some_and(|rest| {
                    inner.iter().try_fold(rest, |it, piece| after(it, piece)).is_some()
                })
            }
        }
    }

    /// As it stands at the end of a line, where an editor would take a blank away.
    #[inline]
    pub fn written(&self) -> String {
        let mut written = self.written_inside_line();
        if let Some(blank) = written.chars().next_back().filter(|c| matches!(c, ' ' | '\t')) {
            written.pop();
            written.push_str(&escape(blank));
        }
        written
    }

    #[inline]
    pub fn written_inside_line(&self) -> String {
        match self {
            Line::Run => ANY_LINES.to_owned(),
            Line::Exact(text) if text == ANY_LINES => format!("[#{ANY_LINES}]"),
            _ => Vec::from_iter(self.pieces().iter().map(|piece| escaped(piece))).join("[..]"),
        }
    }
}

/// To prepare a search takes as long as `piece` is, however short `text` may be.
#[inline]
fn after<'t>(text: &'t str, piece: &str) -> Option<&'t str> {
    if piece.len() > text.len() { None } else { Some(text.split_once(piece)?.1) }
}

/// The mark that `text` starts with, and its length.
#[inline]
fn mark(text: &str) -> Option<(Mark, usize)> {
    const LONGEST_NAME: usize = "U+10FFFF".len();
    let rest = text.strip_prefix('[')?.trim_start_matches('#');
    let name = &rest[..rest.bytes().take(LONGEST_NAME + 1).position(|byte| byte == b']')?];
    let hashes = text.len() - rest.len() - 1;
    let length = hashes + name.len() + 2;
    let escaped = match (hashes, name, character(name)) {
        (0, ANY_CHARACTERS, _) => return Some((Mark::Wildcard, length)),
        (1, ANY_LINES, _) => name.to_owned(),
        (1, _, Some(c)) => c.to_string(),
        (1.., ANY_CHARACTERS | ANY_LINES, _) | (1.., _, Some(_)) => {
            format!("[{}", &text[2..length])
        }
        _ => return None,
    };
    Some((Mark::Escape(escaped), length))
}

#[inline]
fn character(name: &str) -> Option<char> {
    match name.strip_prefix("U+").filter(|code| code.bytes().all(|it| it.is_ascii_hexdigit())) {
        Some(code) => char::from_u32(u32::from_str_radix(code, 16).ok()?),
        None => NAMES.iter().find(|it| it.1 == name).map(|it| it.0),
    }
}

#[inline]
pub(super) fn escape(c: char) -> String {
    match NAMES.iter().find(|it| it.0 == c) {
        Some((_, name)) => format!("[#{name}]"),
        None => format!("[#U+{:04X}]", u32::from(c)),
    }
}

#[inline]
fn escaped(piece: &str) -> String {
    let mut written = String::with_capacity(piece.len());
    for (at, c) in piece.char_indices() {
        match c {
            '[' if mark(&piece[at..]).is_some() => written.push_str("[#"),
            _ if is_invisible(c) => written.push_str(&escape(c)),
            _ => written.push(c),
        }
    }
    written
}
