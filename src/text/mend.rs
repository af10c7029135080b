//! Keeps the wildcards of the lines that have changed or moved.

use std::borrow::Cow;

use super::align::Alignment;
use super::line::Line;
use super::table::Likeness;

pub(super) struct NewLines<'a> {
    actual: &'a [&'a str],
    /// For each actual line, the expected one that has become it.
    sources: Vec<Option<&'a Line<'a>>>,
    /// Some lines with wildcards that do not fit where they stand.
    loose: Vec<&'a Line<'a>>,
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
        let changed = expected.iter().zip(links).filter(|it| it.1.likeness != Likeness::Fits);
        let mut sources = vec![None; actual.len()];
        changed.clone().for_each(|(line, link)| sources[link.span.clone()].fill(Some(line)));
        let has_text = |line: &Line| line.pieces().iter().any(|piece| !piece.trim().is_empty());
        let loose = changed.map(|it| it.0).filter(|it| matches!(it, Line::Open(_)) && has_text(it));
        NewLines { actual, sources, loose: loose.take(MOST_LOOSE).collect() }
    }

    /// What to expect of the actual line of this index.
    #[inline]
    pub fn line(&mut self, at: usize) -> Line<'a> {
        let text = self.actual[at];
        match (self.loose.iter().position(|line| line.fits(text)), self.sources[at]) {
            (Some(moved), _) => Line::Open(self.loose.remove(moved).pieces().into()),
            (None, Some(Line::Open(pieces))) => mended(pieces, text),
            _ => Line::Exact(text.into()),
        }
    }
}

/// A line that fits `text`, with each wildcard between `pieces` that still holds.
///
/// A wildcard that is dropped makes a later run fail, but one that is wrongly kept checks less in
/// silence. So the two lines must be alike, and a wildcard whose neighbour has changed may take no
/// more than a word.
#[inline]
fn mended<'t>(pieces: &[Cow<str>], text: &'t str) -> Line<'t> {
    let edges = edges(pieces);
    let mut expected = Vec::new();
    for piece in pieces {
        expected.extend(tokens(piece, &edges).map(|it| Line::Exact(it.into())).chain([Line::Run]));
    }
    expected.pop();
    let actual = tokens(text, &edges).collect();
    let Alignment { expected, actual, links } = Alignment::new(expected, actual, may_change);

    let fits = |at: usize| links.get(at).is_none_or(|link| link.likeness == Likeness::Fits);
    let is_text = |at: usize| kind_of(&expected[at]).is_some_and(|it| it != Kind::Blank);
    let [old, new] = [&pieces.concat(), text].map(|line| line.matches(' ').count());
    // They have a word or a sign in common, or just as many words.
    let is_alike = (0..links.len()).any(|at| fits(at) && is_text(at)) || new > 0 && new == old;

    let (mut kept, mut done) = (Vec::new(), 0);
    for at in (0..links.len()).filter(|&at| is_alike && expected[at].is_run()) {
        let link = &links[at];
        let taken = &actual[link.span.clone()];
        let is_word = !taken.is_empty() && !taken.contains(&" ");
        if is_word || fits(at.wrapping_sub(1)) && fits(at + 1) {
            kept.push(actual[done..link.span.start].concat().into());
            done = link.span.end;
        }
    }
    Line::of(kept, actual[done..].concat().into())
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
