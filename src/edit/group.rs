//! Replaces, inserts, removes and moves the items of a group.
//!
//! An item has the comments that follow it on its line, and those on the lines above it. They stay
//! with it or go with it, while blanks and commas stay where they are.

use std::ops::Range;

use super::revision::{Piece, Revision};
use crate::cst::{Cst, Item, Kind};
use crate::layout::indentation;
use crate::spelling;

type Span = Range<usize>;

/// An item of the new group, and the index of the old one that it stands for.
pub(crate) type Entry = (Option<usize>, Revision);

/// How the items are joined to each other, and to what is round them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Joints {
    /// Even if the group has none yet.
    pub has_commas: bool,
    /// Whether the first follows a variant's name or a comment, and not a bracket.
    pub follows_name: bool,
    /// Whether a comment after the closer may change too.
    pub reaches_out: bool,
}

/// An old item and what belongs to it, in the order of the text.
struct Slot {
    blank: Span,
    /// The comments before it.
    lead: Span,
    item: Span,
    comma: Span,
    /// The comments after it on its line.
    trail: Span,
}

/// `group` with `new` in place of `old`, which are all the items in its brackets.
#[inline]
pub(crate) fn regroup(group: Item, old: &[Item], new: Vec<Entry>) -> Revision {
    let brackets = group.group().unwrap_or(group).span();
    // A comment in an empty group stays first.
    let is_kept = |span: &Span| group.cst.text[span.clone()].starts_with("/*");
    let empty = if old.is_empty() { brackets.clone() } else { 0..0 };
    let comment = comments(group.cst, empty).take_while(is_kept).last();
    let joints = Joints { follows_name: comment.is_some(), ..Joints::default() };
    let inside = comment.map_or(brackets.start + 1, |comment| comment.end)..brackets.end - 1;
    let has_head = group.bracket() == Some(b'(')
        && old.first().and_then(|it| it.atom()).is_some_and(spelling::is_word);
    let old = Vec::from_iter(old.iter().map(|it| it.span()));
    let (items, _) = rearranged(group.cst, inside.clone(), &old, new, joints);
    Revision::spliced(group.span(), vec![(inside, items)]).indented(1 + usize::from(has_head))
}

/// `group` with `more` after the first `count` of its entries, and with `changes` to their values.
#[inline]
pub(crate) fn insert(
    group: Item,
    count: usize,
    more: Vec<Revision>,
    mut changes: Vec<(Span, Revision)>,
) -> Revision {
    let old =
        Vec::from_iter(group.entries().map(|(key, value)| key.unwrap_or(value).through(value)));
    let kept = old.iter().enumerate().map(|(at, item)| {
        let change = changes.iter().position(|(span, _)| span.end == item.span().end);
        let change = Vec::from_iter(change.map(|at| changes.remove(at)));
        (Some(at), Revision::spliced(item.span(), change))
    });
    let (mut new, at) = (Vec::from_iter(kept), count.min(old.len()));
    new.splice(at..at, more.into_iter().map(|item| (None, item)));
    regroup(group, &old, new)
}

/// Makes `first` the start of a group in which `more` follows it.
#[inline]
pub(crate) fn wrap(first: Revision, more: Vec<Revision>) -> Revision {
    let start = Revision::text("(").then(first);
    let all = more.into_iter().fold(start, |all, item| all.with(Piece::Space).then(item));
    all.then(Revision::text(")")).indented(2)
}

/// The text of `inside`, with `new` in place of its items, which are `old`. Also gives a comment
/// after the closer that has to change with them, and what is to stand there.
#[inline]
pub(crate) fn rearranged(
    cst: &Cst,
    inside: Span,
    old: &[Span],
    new: Vec<Entry>,
    joints: Joints,
) -> (Revision, Option<(Span, Revision)>) {
    let (text, slots) = (cst.text, slots(cst, inside.clone(), old));
    let rest = slots.last().map_or(inside.start, |last| last.trail.end)..inside.end;
    let outside = comment_after_closer(cst, &slots, inside.end).filter(|_| joints.reaches_out);
    let has_commas = joints.has_commas || slots.iter().any(|slot| !slot.comma.is_empty());
    let blanks = || slots.iter().map(|slot| &text[slot.blank.clone()]);
    let new_line = || match blanks().find_map(last_line) {
        Some(of_item) => format!("\n{of_item}"),
        None => format!("\n{} ", last_line(&text[rest.clone()]).unwrap_or_default()),
    };
    let separator = match blanks().next_back() {
        Some(blank) if last_line(blank).is_some() => new_line(),
        Some("") if has_commas && slots.len() > 1 => String::new(),
        _ => " ".to_owned(),
    };
    // The items that stay take the places that they had between them.
    let mut hosts = Vec::from_iter(new.iter().filter_map(|(old, _)| *old));
    hosts.sort_unstable();
    let mut hosts = hosts.into_iter();

    let (count, mut out, mut after) = (new.len(), Revision::default(), Revision::default());
    let (mut is_in_comment, mut follows_comma) = (false, false);
    for (index, (old, item)) in new.into_iter().enumerate() {
        let (host, is_first) = (old.and_then(|_| hosts.next()), index == 0 && !joints.follows_name);
        let model = if index == 0 { Some(0) } else { host.filter(|&host| host > 0) };
        let span = model.and_then(|at| slots.get(at)).map(|slot| slot.blank.clone());
        let blank = span.clone().map_or(if is_first { "" } else { &separator }, |it| &text[it]);
        let lead = old.map_or(0..0, |old| slots[old].lead.clone());
        let needs_line = is_in_comment || !is_first && last_line(&text[lead.clone()]).is_some();
        out = out.with(match span {
            _ if needs_line && last_line(blank).is_none() => {
                Piece::Text(new_line() + blank.trim_start())
            }
            _ if blank.is_empty() && !is_first && !follows_comma => Piece::Space,
            Some(span) => Piece::Old(span),
            None if blank == " " => Piece::Space,
            None => Piece::Text(blank.to_owned()),
        });
        let is_last = index + 1 == count;
        let comma = match host.filter(|host| host + 1 < slots.len()) {
            _ if is_last => Revision::old(slots.last().map_or(0..0, |last| last.comma.clone())),
            Some(host) => Revision::old(slots[host].comma.clone()),
            None => Revision::text(if has_commas { "," } else { "" }),
        };
        let mut trail = Revision::old(old.map_or(0..0, |old| slots[old].trail.clone()));
        if let Some(outside) = &outside {
            if old == Some(slots.len() - 1) {
                trail = trail.with(Piece::Old(outside.clone()));
            }
            after = if is_last { std::mem::take(&mut trail) } else { after };
        }
        follows_comma = !comma.is_empty() && trail.is_empty();
        is_in_comment = trail.flat(text).contains("//");
        out = out.then(Revision::old(lead)).then(item).then(comma).then(trail);
    }
    if let (0, Some(Slot { blank, .. })) = (count, slots.first()) {
        // A comment on the opener's line is about the whole.
        let comment = text[blank.clone()].trim_end();
        out = out.with(Piece::Old(blank.start..blank.start + comment.len()));
        is_in_comment = comment.contains("//");
    }
    let closes_line = text[rest.clone()].trim_start_matches([' ', '\t']).starts_with(['\r', '\n']);
    if is_in_comment && !closes_line {
        out = out.with(Piece::Text(new_line()));
    }
    (out.then(Revision::old(rest)), outside.map(|outside| (outside, after)))
}

/// The indentation of the last line of `text`, if it has several.
#[inline]
fn last_line(text: &str) -> Option<&str> {
    Some(indentation(&text[text.rfind(['\r', '\n'])? + 1..]))
}

#[inline]
fn slots(cst: &Cst, inside: Span, items: &[Span]) -> Vec<Slot> {
    let (text, mut slots) = (cst.text, Vec::<Slot>::new());
    // In `(/* a */ 1 /* b */ 2)` a comment is about what follows it.
    let mut comments_lead = false;
    for index in 0..=items.len() {
        let next = items.get(index);
        let gap = slots.last().map_or(inside.start, |last| last.item.end)
            ..next.map_or(inside.end, |next| next.start);
        let line_end = text[gap.clone()].find(['\r', '\n']).map(|at| gap.start + at);
        let comments = Vec::from_iter(comments(cst, gap.clone()));
        let after_blanks = text[gap.clone()].trim_start_matches([' ', '\t']);
        let comma = after_blanks.starts_with(',').then(|| gap.end - after_blanks.len() + 1);
        let on_line = match line_end {
            Some(end) => comments.iter().take_while(|comment| comment.start < end).count(),
            None if next.is_some() && (index == 0 || comments_lead || comma.is_some()) => 0,
            None => comments.len(),
        };
        comments_lead |= index == 0 && line_end.is_none() && !comments.is_empty();

        let mut start = gap.start;
        if let Some(last) = slots.last_mut() {
            last.comma = gap.start..comma.unwrap_or(gap.start);
            start = comments[..on_line].last().map_or(last.comma.end, |comment| comment.end);
            last.trail = last.comma.end..start;
        }
        let Some(item) = next.cloned() else { break };
        let lead = comments.get(on_line).map_or(gap.end, |comment| comment.start)..gap.end;
        slots.push(Slot { blank: start..lead.start, lead, item, comma: 0..0, trail: 0..0 });
    }
    slots
}

/// In `(1 // a`, and `2) // b` on the next line, the second comment is about `2`.
#[inline]
fn comment_after_closer(cst: &Cst, slots: &[Slot], closer: usize) -> Option<Span> {
    let (text, (last, others)) = (cst.text, slots.split_last()?);
    let is_alone = last_line(&text[last.blank.start..last.item.start]).is_some()
        && last_line(&text[last.item.end..closer]).is_none();
    let start = text.len() - text[closer..].trim_start_matches([')', ']', '}', ',']).len();
    let is_about_last = is_alone
        && others.iter().any(|slot| text[slot.trail.clone()].contains("//"))
        && text[start..].trim_start_matches([' ', '\t']).starts_with("//");
    let comment = is_about_last.then(|| comments(cst, start..text.len()).next())??;
    Some(start..comment.end)
}

#[inline]
fn comments<'c>(cst: &'c Cst, span: Span) -> impl Iterator<Item = Span> + 'c {
    cst.all_in(span).filter(|token| token.kind() == Kind::Comment).map(Item::span)
}
