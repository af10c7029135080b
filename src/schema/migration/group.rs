//! Moves, adds and drops the entries of one group. A comment goes with its entry, while blanks and
//! commas stay where they are.

use std::ops::Range;

use crate::edit::Edits;
use crate::layout::indentation;

/// How new entries are joined to the rest.
#[derive(Clone, Copy, Default)]
pub(super) struct Joints {
    /// Even if the group has none yet.
    pub has_commas: bool,
    /// Whether the first follows a variant's name, and not a bracket.
    pub follows_name: bool,
    /// `Name { a: 1 }` may be two items without its blanks.
    pub is_padded: bool,
}

/// One entry of the group as it is to be.
#[derive(PartialEq)]
pub(super) struct Piece {
    /// A new label or a whole new entry.
    pub prefix: String,
    /// The entry that follows `prefix`, and the offset from which it is kept.
    pub source: Option<(usize, usize)>,
}

impl Piece {
    pub fn kept(entries: &[Range<usize>], index: usize) -> Self {
        Piece { prefix: String::new(), source: Some((index, entries[index].start)) }
    }
}

/// An entry and what belongs to it, in the order of the text.
struct Slot {
    blank: Range<usize>,
    /// The comments before it.
    lead: Range<usize>,
    entry: Range<usize>,
    comma: Range<usize>,
    /// The comments after it on its line.
    trail: Range<usize>,
}

/// The text of `inside`, with `pieces` in place of its `entries`.
pub(super) fn rearranged(
    edits: &mut Edits,
    inside: Range<usize>,
    entries: &[Range<usize>],
    pieces: &[Piece],
    joints: Joints,
) -> String {
    let text = edits.text();
    let slots = slots(text, inside.clone(), entries);
    let rest = slots.last().map_or(inside.start, |last| last.trail.end)..inside.end;
    let outside = comment_after_closer(text, &slots, inside.end);
    let has_commas = joints.has_commas || slots.iter().any(|slot| !slot.comma.is_empty());
    let blanks = || slots.iter().map(|slot| &text[slot.blank.clone()]);
    let indentation = match (blanks().find_map(last_line), last_line(&text[rest.clone()])) {
        (Some(of_entry), _) => of_entry.to_owned(),
        (None, of_closer) => format!("{} ", of_closer.unwrap_or_default()),
    };
    let new_line = format!("{}{indentation}", edits.line_end());
    let separator = match blanks().next_back() {
        Some(blank) if last_line(blank).is_some() => &new_line,
        Some("") if has_commas && slots.len() > 1 => "",
        _ => " ",
    };

    let mut trails: Vec<String> = slots.iter().map(|slot| edits.take(slot.trail.clone())).collect();
    if let (Some(outside), Some(last)) = (&outside, trails.last_mut()) {
        last.push_str(&edits.take(outside.clone()));
    }
    let mut hosts: Vec<usize> = pieces.iter().filter_map(|piece| Some(piece.source?.0)).collect();
    hosts.sort_unstable();
    let mut hosts = hosts.into_iter();

    let follows_opener = !joints.follows_name;
    let (mut out, mut is_in_comment) = (String::new(), false);
    for (index, piece) in pieces.iter().enumerate() {
        let host = piece.source.and_then(|_| hosts.next());
        let source = piece.source.map(|(slot, from)| (&slots[slot], slot, from));
        let lead = source.map_or(String::new(), |(slot, ..)| edits.take(slot.lead.clone()));
        let mut blank = match (index, host, slots.first()) {
            (0, _, Some(first)) => edits.take(first.blank.clone()),
            (0, _, None) if follows_opener => String::new(),
            (_, Some(host @ 1..), _) => edits.take(slots[host].blank.clone()),
            _ => separator.to_owned(),
        };
        let is_first = index == 0 && follows_opener;
        let needs_line = is_in_comment || (!is_first && last_line(&lead).is_some());
        if needs_line && last_line(&blank).is_none() {
            blank = format!("{new_line}{}", blank.trim_start());
        } else if blank.is_empty() && !is_first && !out.ends_with(',') {
            blank.push(' ');
        }
        out.extend([&*blank, &*lead, &*piece.prefix]);
        out.extend(source.map(|(slot, _, from)| edits.take(from..slot.entry.end)));

        let is_last = index + 1 == pieces.len();
        out.push_str(match host.filter(|host| host + 1 < slots.len()) {
            _ if is_last => slots.last().map_or("", |last| &text[last.comma.clone()]),
            Some(host) => &text[slots[host].comma.clone()],
            None if has_commas => ",",
            None => "",
        });
        let mut trail = source.map_or("", |(_, slot, _)| &trails[slot]);
        if let (true, Some(outside)) = (is_last, &outside) {
            edits.replace(outside.clone(), std::mem::take(&mut trail));
        }
        out.push_str(trail);
        is_in_comment = trail.contains("//");
    }
    if let (true, Some(first)) = (pieces.is_empty(), slots.first()) {
        // A comment on the head's line is about the whole.
        let blank = &text[first.blank.clone()];
        out.push_str(blank.trim_end());
        is_in_comment = blank.contains("//");
        outside.into_iter().for_each(|outside| edits.replace(outside, ""));
    }
    let rest = edits.take(rest);
    if is_in_comment && !rest.trim_start_matches([' ', '\t']).starts_with(['\r', '\n']) {
        out.push_str(&new_line);
    }
    // The edits inside what was dropped go with it.
    edits.take(inside);
    out.push_str(&rest);
    if joints.is_padded && !out.starts_with(char::is_whitespace) {
        out = format!(" {out}");
        out.extend((!out.ends_with(char::is_whitespace)).then_some(' '));
    }
    out
}

/// The indentation of the last line of `text`, if it has several.
fn last_line(text: &str) -> Option<&str> {
    Some(indentation(&text[text.rfind(['\r', '\n'])? + 1..]))
}

fn slots(text: &str, inside: Range<usize>, entries: &[Range<usize>]) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::new();
    // In `(/* a */ 1 /* b */ 2)` a comment is about what follows it.
    let mut comments_lead = false;
    for index in 0..=entries.len() {
        let next = entries.get(index);
        let gap = slots.last().map_or(inside.start, |last| last.entry.end)
            ..next.map_or(inside.end, |next| next.start);
        let line_end = text[gap.clone()].find(['\r', '\n']).map(|at| gap.start + at);
        let comments = comments(text, gap.clone());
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
        let Some(entry) = next.cloned() else { break };
        let lead = comments.get(on_line).map_or(gap.end, |comment| comment.start)..gap.end;
        slots.push(Slot { blank: start..lead.start, lead, entry, comma: 0..0, trail: 0..0 });
    }
    slots
}

/// In `(1 // a`, and `2) // b` on the next line, the second comment is about `2`.
fn comment_after_closer(text: &str, slots: &[Slot], closer: usize) -> Option<Range<usize>> {
    let (last, others) = slots.split_last()?;
    let is_commented = |slot: &Slot| text[slot.trail.clone()].contains("//");
    let is_alone = last_line(&text[last.blank.start..last.entry.start]).is_some()
        && last_line(&text[last.entry.end..closer]).is_none();
    if !is_alone || !others.iter().any(is_commented) {
        return None;
    }
    let start = text.len() - text[closer..].trim_start_matches([')', ']', '}', ',']).len();
    let comment = text[start..].trim_start_matches([' ', '\t']);
    let length =
        comment.starts_with("//").then(|| comment.find(['\r', '\n']).unwrap_or(comment.len()))?;
    Some(start..text.len() - comment.len() + length)
}

/// `gap` holds only blanks and comments.
fn comments(text: &str, gap: Range<usize>) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), gap.start);
    while let Some(start) = text[at..gap.end].find('/').map(|slash| at + slash) {
        let rest = &text.as_bytes()[start..gap.end];
        let (mut length, mut depth) = (2, 1);
        if rest.starts_with(b"//") {
            length =
                rest.iter().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(rest.len());
            depth = 0;
        }
        while depth > 0 && length < rest.len() {
            let step = match rest[length..] {
                [b'/', b'*', ..] => 1,
                [b'*', b'/', ..] => -1,
                _ => 0,
            };
            (length, depth) = (length + if step == 0 { 1 } else { 2 }, depth + step);
        }
        at = gap.end.min(start + length);
        found.push(start..at);
    }
    found
}
