//! The small edits that all shapes share.

use std::ops::Range;

use super::Walk;
use crate::cst::{Item, Kind};
use crate::edit::{self, Entry, Joints, Revision};
use crate::schema::migration::arrange::name_text;

impl Walk<'_, '_> {
    /// Replaces `span`, and what has been edited in it, and keeps it apart from its neighbours.
    pub(super) fn replace(&mut self, span: Range<usize>, new: &str) {
        let text = self.cst.text;
        let is_apart = |c: char| c.is_whitespace() || "()[]{}:,\u{feff}".contains(c);
        let (before, after) = (&text[..span.start], &text[span.end..]);
        let touches = |a: &str, b: &str| {
            let is_comment = a.ends_with("*/") || b.starts_with("//") || b.starts_with("/*");
            !(a.is_empty()
                || b.is_empty()
                || is_comment
                || a.ends_with(is_apart)
                || b.starts_with(is_apart))
        };
        let blank = |a, b| if touches(a, b) { " " } else { "" };
        let new = [blank(before, new), new, blank(new, after)].concat();
        self.edits.take(span.clone());
        self.edits.replace(span, &new);
    }

    /// A name in quotes stays in quotes.
    pub(super) fn replace_name(&mut self, token: Item, name: &str) {
        self.replace(token.span(), &name_text(name, token.kind() == Kind::Quoted));
    }

    /// Renames the type where Rust's path at the start of `span` has it.
    pub(super) fn rename_type(&mut self, span: Range<usize>, (old, new): (&str, &str)) {
        let path =
            self.cst.tokens_in(span).take_while(|it| matches!(it.kind(), Kind::Atom | Kind::Colon));
        if let Some(token) = path.filter(|token| old != new && token.text() == old).last() {
            self.replace(token.span(), new);
        }
    }

    /// Leaves what is inside `(…)` or `Name(…)`.
    pub(super) fn take_off_brackets(&mut self, span: Range<usize>) {
        let Some(opener) = self.cst.tokens_in(span.clone()).find(|it| it.kind() == Kind::Open)
        else {
            return;
        };
        let inside = self.edits.take(opener.span().end..span.end - 1);
        self.replace(span, inside.trim_matches([' ', ',']));
    }

    /// Puts a pair of parentheses round text that starts with one, as its owner would take that.
    pub(super) fn guard_parentheses(&mut self, span: Range<usize>) {
        if self.edits.first_char(span.start) == Some('(') {
            let text = format!("({})", self.edits.take(span.clone()));
            self.replace(span, &text);
        }
    }

    /// `entries` are those of `group`, each with whether it stays.
    pub(super) fn keep_entries(&mut self, group: Range<usize>, entries: Vec<(Range<usize>, bool)>) {
        if entries.iter().all(|(_, stays)| *stays) {
            return;
        }
        let inside = group.start + 1..group.end - 1;
        let (mut all, mut at) = (Vec::new(), inside.start);
        for (span, stays) in entries.into_iter().chain([(inside.end..inside.end, true)]) {
            // Such as `..`.
            all.extend(self.cst.tokens_in(at..span.start).map(|token| (token.span(), true)));
            at = span.end;
            all.extend((!span.is_empty()).then_some((span, stays)));
        }
        let old = Vec::from_iter(all.iter().map(|(span, _)| span.clone()));
        let kept = (0..all.len()).filter(|&at| all[at].1);
        let new = kept.map(|at| (Some(at), Revision::old(old[at].clone()))).collect();
        let items = self.rearranged(inside.clone(), &old, new, Joints::default());
        let whole = Revision::spliced(group.clone(), vec![(inside, Revision::text(items))]);
        self.edits.replace(group, &whole.flat(self.cst.text));
    }

    /// The new text of `inside`, whose changes it takes along or drops.
    pub(super) fn rearranged(
        &mut self,
        inside: Range<usize>,
        old: &[Range<usize>],
        new: Vec<Entry>,
        joints: Joints,
    ) -> String {
        let joints = Joints { reaches_out: true, ..joints };
        let (items, after) = edit::rearranged(self.cst, inside.clone(), old, new, joints);
        let items = self.edits.take_for(&items);
        if let Some((span, comment)) = after {
            let comment = self.edits.take_for(&comment);
            self.edits.take(span.clone());
            self.edits.replace(span, &comment);
        }
        self.edits.take(inside);
        items
    }

    /// Drops a value of a stream with the comment after it, and its lines if it has them to itself.
    pub(super) fn drop_top_level(&mut self, span: Range<usize>) {
        let text = &self.cst.text[..self.cst.own_end];
        let before = text[..span.start].trim_end_matches([' ', '\t']);
        let mut after = text[span.end..].trim_start_matches([' ', '\t', ',']);
        if after.starts_with("//") {
            after = after.trim_start_matches(|c| !matches!(c, '\r' | '\n'));
        }
        let starts_line = before.is_empty() || before.ends_with(['\r', '\n']);
        let next_line = ["\r\n", "\n", "\r"].iter().find_map(|end| after.strip_prefix(end));
        let (start, after) = match next_line.filter(|_| starts_line) {
            Some(next_line) => (before.len(), next_line),
            None => (span.start, after),
        };
        let is_apart = start == 0 || text[..start].ends_with(char::is_whitespace);
        self.edits.replace(start..text.len() - after.len(), if is_apart { "" } else { " " });
    }
}
