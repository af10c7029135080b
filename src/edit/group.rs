//! Replaces, inserts, removes and moves the items of a group.
//!
//! An item has the comments that follow it on its line, and those on the lines above it. They stay
//! with it or go with it.

use std::ops::Range;

use super::revision::{Piece, Revision};
use crate::cst::{Cst, Item, Kind};
use crate::layout::indentation;
use crate::spelling;

/// An item of the new group, and the index of the old one that it stands for.
pub(crate) type Entry = (Option<usize>, Revision);

/// The commas and the comments between two items, as tokens.
struct Gap {
    /// Those of the item before.
    trail: Range<usize>,
    /// Those of the item after.
    lead: Range<usize>,
}

struct Editor<'c> {
    cst: &'c Cst<'c>,
    /// One before each old item, and one before the closer.
    gaps: Vec<Gap>,
    out: Revision,
    /// Whether what has been written ends in a `//` comment.
    needs_break: bool,
}

/// `group` with `new` in place of `old`, which are all the items in its brackets.
#[inline]
pub(crate) fn regroup(group: Item, old: &[Item], new: Vec<Entry>) -> Revision {
    let (cst, brackets) = (group.cst, group.group().unwrap_or(group).tokens());
    let starts = [brackets.start + 1].into_iter().chain(old.iter().map(|it| it.tokens().end));
    let ends = old.iter().map(|it| it.tokens().start).chain([brackets.end - 1]);
    let gaps = starts.zip(ends).map(|(start, end)| Gap::of(cst, start..end, old.is_empty()));
    let mut editor =
        Editor { cst, gaps: gaps.collect(), out: Revision::default(), needs_break: false };
    let opener = cst.tokens()[brackets.start].span();
    let has_head = group.bracket() == Some(b'(')
        && old.first().and_then(|it| it.atom()).is_some_and(spelling::is_word);
    editor.out.push(Piece::Enter(1 + usize::from(has_head)));
    editor.out.push(Piece::Old(group.span().start..opener.end));
    editor.trail(0, true);
    editor.entries(new);
    editor.out.push(Piece::Old(group.span().end - 1..group.span().end));
    editor.out.push(Piece::Leave);
    editor.out
}

/// Makes `first` the start of a group in which `more` follows it.
#[inline]
pub(crate) fn wrap(first: Revision, more: Vec<Revision>) -> Revision {
    let mut all = Revision::default();
    all.push(Piece::Enter(2));
    all = all.then(Revision::text("(")).then(first);
    for item in more {
        all.push(Piece::Space);
        all = all.then(item);
    }
    all.push(Piece::Leave);
    all.then(Revision::text(")"))
}

impl Gap {
    #[inline]
    fn of(cst: &Cst, tokens: Range<usize>, is_alone: bool) -> Self {
        let is_first = cst.tokens()[tokens.start - 1].kind == Kind::Open && !is_alone;
        let line_end = (tokens.start..=tokens.end).find(|&at| cst.breaks_before(at) > 0);
        let comma = tokens.clone().rfind(|&at| cst.tokens()[at].kind == Kind::Comma);
        let on_one_line =
            comma.map_or(if is_first { tokens.start } else { tokens.end }, |at| at + 1);
        let middle = line_end.filter(|_| !is_alone).unwrap_or(on_one_line);
        Gap { trail: tokens.start..middle, lead: middle..tokens.end }
    }
}

impl Editor<'_> {
    #[inline]
    fn entries(&mut self, new: Vec<Entry>) {
        let (count, last) = (self.gaps.len() - 1, new.len().wrapping_sub(1));
        let has_commas = (1..=count).any(|gap| self.has_comma(gap));
        // The old item whose manner a new one takes up.
        let (mut neighbour, mut previous) = (0, None);
        for (at, (old, item)) in new.into_iter().enumerate() {
            let follows = old.filter(|&old| previous.is_some_and(|it| it + 1 == old));
            neighbour = old.unwrap_or(neighbour);
            match follows {
                _ if at == 0 && count > 0 => self.space(0),
                Some(old) => self.space(old),
                None if at > 0 || !self.gaps[0].trail.is_empty() => self.new_space(neighbour),
                None => {}
            }
            if let Some(Gap { lead, .. }) = old.map(|old| &self.gaps[old]) {
                self.out.push(Piece::Old(self.start(lead.start)..self.start(lead.end)));
            }
            self.out = std::mem::take(&mut self.out).then(item);
            self.needs_break = false;

            let has_comma = old.is_some_and(|old| self.has_comma(old + 1));
            let needs_comma = match old {
                _ if at == last => count > 0 && self.has_comma(count),
                Some(old) if old + 1 < count => has_comma,
                _ => has_commas,
            };
            if needs_comma && !has_comma {
                self.out.push(Piece::Text(",".into()));
            }
            old.into_iter().for_each(|old| self.trail(old + 1, needs_comma));
            previous = old;
        }
        let Gap { lead, .. } = &self.gaps[count];
        let (first, closer) = (lead.start, lead.end);
        if self.needs_break && self.cst.breaks_before(first) == 0 {
            self.out.push(Piece::Break);
        } else if self.needs_break || last != usize::MAX || first < closer {
            self.space(count);
        }
        self.out.push(Piece::Old(self.start(first)..self.start(closer)));
    }

    #[inline]
    fn start(&self, token: usize) -> usize {
        self.cst.tokens()[token].span().start
    }

    #[inline]
    fn has_comma(&self, gap: usize) -> bool {
        self.gaps[gap].trail.clone().any(|at| self.cst.tokens()[at].kind == Kind::Comma)
    }

    /// The white space in the middle of a gap.
    #[inline]
    fn space(&mut self, gap: usize) {
        let next = self.gaps[gap].lead.start;
        self.out.push(Piece::Old(self.cst.tokens()[next - 1].span().end..self.start(next)));
    }

    /// A line of its own if the item after this gap has one.
    #[inline]
    fn new_space(&mut self, gap: usize) {
        let starts_line = |&gap: &usize| self.cst.breaks_before(self.gaps[gap].lead.start) > 0;
        // The first item may share the opener's line, though the others have their own.
        let model = if gap == 0 && self.gaps.len() > 2 { 1 } else { gap };
        self.out.push(match Some(model).filter(starts_line).filter(|_| self.gaps.len() > 1) {
            Some(model) => {
                let space = self.cst.space_before(self.gaps[model].lead.start);
                let line = space.rsplit(['\r', '\n']).next().unwrap_or_default();
                Piece::Text(format!("\n{}", indentation(line)))
            }
            None if self.needs_break => Piece::Break,
            None => Piece::Space,
        });
    }

    #[inline]
    fn trail(&mut self, gap: usize, keeps_comma: bool) {
        let tokens = self.cst.tokens();
        for at in self.gaps[gap].trail.clone() {
            if keeps_comma || tokens[at].kind != Kind::Comma {
                self.out.push(Piece::Old(tokens[at - 1].span().end..tokens[at].span().end));
            }
            self.needs_break = self.cst.spelling(at).starts_with("//");
        }
    }
}
