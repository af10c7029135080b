//! Keeps the wildcards of the lines that have changed or moved.

use std::borrow::Cow;
use std::ops::Range;

use super::align::Alignment;
use super::line::Line;

pub(super) struct NewLines<'a> {
    actual: &'a [&'a str],
    /// For each actual line, the expected one that has become it.
    sources: Vec<Option<&'a Line<'a>>>,
    /// Some lines with wildcards that do not fit where they stand, each with how often it is left.
    loose: Vec<(&'a Line<'a>, usize)>,
}

#[derive(PartialEq)]
enum Kind {
    Letter,
    Digit,
    Blank,
    Sign,
}

impl<'a> NewLines<'a> {
    #[inline]
    pub fn new(Alignment { expected, actual, links }: &'a Alignment) -> Self {
        const MOST_LOOSE: usize = 64;
        let (mut sources, mut loose) = (vec![None; actual.len()], Vec::<(&Line, usize)>::new());
        for (line, link) in expected.iter().zip(links).filter(|it| !it.1.fits) {
            sources[link.span.clone()].fill(Some(line));
            let Line::Open(pieces) = line else { continue };
            let has_text = pieces.iter().any(|piece| !piece.trim().is_empty());
            match loose.iter().position(|it| it.0.pieces() == line.pieces()) {
                Some(known) => loose[known].1 += 1,
                None => loose.extend((has_text && loose.len() < MOST_LOOSE).then_some((line, 1))),
            }
        }
        NewLines { actual, sources, loose }
    }

    /// What to expect of the actual line of this index.
    #[inline]
    pub fn line(&mut self, at: usize) -> Line<'a> {
        let text = self.actual[at];
        match (self.loose.iter_mut().find(|it| it.1 > 0 && it.0.fits(text)), self.sources[at]) {
            (Some((moved, count)), _) => {
                *count -= 1;
                Line::Open(moved.pieces().into())
            }
            (None, Some(Line::Open(pieces))) => mended(pieces, text),
            _ => Line::Exact(text.into()),
        }
    }
}

/// A line that fits `text`, with each wildcard between `pieces` that still holds.
///
/// A wildcard that is dropped makes a later run fail, but one that is wrongly kept checks less in
/// silence. So the two lines must have a word in common, or else a sign and as many blanks. And a
/// wildcard whose neighbour has changed may take no more than a word.
#[inline]
fn mended<'t>(pieces: &[Cow<str>], text: &'t str) -> Line<'t> {
    let edges = edges(pieces);
    let mut expected = Vec::new();
    for piece in pieces {
        expected.extend(tokens(piece, &edges).map(|it| Line::Exact(it.into())).chain([Line::Run]));
    }
    expected.pop();
    let actual = tokens(text, &edges).collect();
    let alignment = Alignment::new(expected, actual, may_change);
    let Alignment { expected, actual, links } = &alignment;

    let fits = |at: usize| links.get(at).is_none_or(|link| link.fits);
    let [old, new] = [&pieces.concat(), text].map(|line| line.matches(' ').count());
    let is_telling = |kind| matches!(kind, Kind::Letter | Kind::Digit) || new == old;
    let is_alike =
        (0..links.len()).any(|at| fits(at) && kind_of(&expected[at]).is_some_and(is_telling));

    let (mut kept, mut done) = (Vec::new(), 0);
    for at in (0..links.len()).filter(|&at| is_alike && expected[at].is_run()) {
        let span = links[at].span.start..early_end(&alignment, at).unwrap_or(links[at].span.end);
        let is_word = !span.is_empty() && !actual[span.clone()].contains(&" ");
        if is_word || fits(at.wrapping_sub(1)) && fits(at + 1) {
            kept.push(actual[done..span.start].concat().into());
            done = span.end;
        }
    }
    Line::of(kept, actual[done..].concat().into())
}

/// If the text after the wildcard at `run` has changed, what is left of its start may stand at an
/// earlier place too, and all from there on be new. But before a digit it is likely part of a date.
#[inline]
fn early_end(Alignment { expected, actual, links }: &Alignment, run: usize) -> Option<usize> {
    const MOST_COMPARED: usize = 16;
    let Range { start, end } = links[run].span;
    let piece = (run + 1..links.len()).take_while(|&at| !expected[at].is_run());
    let is_kept = |&(at, place): &(usize, usize)| links[at].fits && links[at].span.start == place;
    let count = piece.clone().zip(end..).take_while(is_kept).count();
    let lead = &actual[end..end + count.min(MOST_COMPARED)];
    let is_end = |&at: &usize| {
        actual[at..].starts_with(lead) && kind(actual[at + lead.len()]) != Some(Kind::Digit)
    };
    (start + 1..end).find(is_end).filter(|_| count > 0 && count < piece.count())
}

/// A wildcard would take the new form of a token that touches it. Any other is simply gone.
#[inline]
fn may_change(expected: &[Line], at: usize, token: &str) -> bool {
    let is_run = |at: usize| expected.get(at).is_some_and(Line::is_run);
    (is_run(at.wrapping_sub(1)) || is_run(at + 1)) && kind_of(&expected[at]) == kind(token)
}

/// Some of the words that touch a wildcard, and so may be a part of a longer one in the text.
#[inline]
fn edges<'p>(pieces: &'p [Cow<str>]) -> Vec<&'p str> {
    const MOST: usize = 8;
    let ends = |pair: &'p [Cow<str>]| [tokens(&pair[0], &[]).last(), tokens(&pair[1], &[]).next()];
    let mut edges = Vec::new();
    for edge in pieces.windows(2).flat_map(ends).flatten() {
        let is_new = edges.len() < MOST && !edges.contains(&edge);
        edges.extend((is_new && edge.starts_with(char::is_alphanumeric)).then_some(edge));
    }
    edges
}

/// Each of `edges`, each other run of letters or of digits, and each other character.
#[inline]
fn tokens<'t>(mut text: &'t str, edges: &[&str]) -> impl Iterator<Item = &'t str> {
    std::iter::from_fn(move || {
        let first = kind(text)?;
        let edge = |at: usize| edges.iter().find(|it| text[at..].starts_with(**it));
        let ends_token = |&at: &usize| {
            matches!(first, Kind::Blank | Kind::Sign)
                || kind(&text[at..]).as_ref() != Some(&first)
                || edge(at).is_some()
        };
        let end = || text.char_indices().skip(1).map(|it| it.0).find(ends_token);
        let token;
        (token, text) =
            text.split_at(edge(0).map(|it| it.len()).or_else(end).unwrap_or(text.len()));
        Some(token)
    })
}

#[inline]
fn kind_of(token: &Line) -> Option<Kind> {
    kind(token.pieces().first()?)
}

/// Of the first character.
#[inline]
fn kind(text: &str) -> Option<Kind> {
    text.chars().next().map(|c| match c {
        _ if c.is_numeric() => Kind::Digit,
        _ if c.is_alphabetic() => Kind::Letter,
        _ if c.is_whitespace() => Kind::Blank,
        _ => Kind::Sign,
    })
}
