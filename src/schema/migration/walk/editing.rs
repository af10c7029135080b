//! The small edits that all shapes share, and the tokens that they are made at.

use std::ops::Range;

use super::Walk;
use crate::lexer::{self, Token, TokenKind};
use crate::schema::migration::arrange::name_text;
use crate::schema::migration::group::{self, Joints, Piece};

impl<'a> Walk<'_, 'a> {
    /// The tokens that start in `span`.
    pub(super) fn tokens(&self, span: Range<usize>) -> impl Iterator<Item = Token> + use<'a> {
        let (text, mut at) = (self.text(), span.start);
        std::iter::from_fn(move || {
            let start = if at < span.end { lexer::skip_blanks(text, at) } else { at };
            let token = (start < span.end).then(|| lexer::token(text, start))?;
            at = token.end.max(start + 1);
            Some(token)
        })
    }

    pub(super) fn is_quoted(&self, token: &Range<usize>) -> bool {
        lexer::token(self.text(), token.start).kind == TokenKind::Quoted
    }

    /// The label or the variant that `token` spells.
    pub(super) fn name_at(&self, token: Range<usize>) -> String {
        match (self.is_quoted(&token), &self.text()[token]) {
            (true, spelling) => lexer::quoted::text(spelling).map_or(String::new(), Into::into),
            (false, spelling) => spelling.to_owned(),
        }
    }

    /// Replaces `span`, and what has been edited in it, and keeps it apart from its neighbours.
    pub(super) fn replace(&mut self, span: Range<usize>, new: &str) {
        let text = self.text();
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
        self.state().edits.take(span.clone());
        self.state().edits.replace(span, &new);
    }

    /// A name in quotes stays in quotes.
    pub(super) fn replace_name(&mut self, token: Range<usize>, name: &str) {
        let new = name_text(name, self.is_quoted(&token));
        self.replace(token, &new);
    }

    /// Renames the type where Rust's path at the start of `span` has it.
    pub(super) fn rename_type(&mut self, span: Range<usize>, (old, new): (&str, &str)) {
        if old != new {
            let path = self
                .tokens(span)
                .take_while(|it| matches!(it.kind, TokenKind::Atom | TokenKind::Colon));
            if let Some(token) = path.filter(|token| &self.text()[token.span()] == old).last() {
                self.replace(token.span(), new);
            }
        }
    }

    /// Leaves what is inside `(…)` or `Name(…)`.
    pub(super) fn take_off_brackets(&mut self, span: Range<usize>) {
        let Some(opener) = self.tokens(span.clone()).find(|it| it.kind == TokenKind::Open) else {
            return;
        };
        let inside = self.state().edits.take(opener.end..span.end - 1);
        self.replace(span, inside.trim_matches([' ', ',']));
    }

    /// Puts a pair of parentheses round text that starts with one, as its owner would take that.
    pub(super) fn guard_parentheses(&mut self, span: Range<usize>) {
        if self.state().edits.first_char(span.start) == Some('(') {
            let text = format!("({})", self.state().edits.take(span.clone()));
            self.replace(span, &text);
        }
    }

    /// `entries` are those of `group`, each with whether it is to go.
    pub(super) fn drop_entries(&mut self, group: Range<usize>, entries: Vec<(Range<usize>, bool)>) {
        let inside = group.start + 1..group.end - 1;
        let (mut all, mut at) = (Vec::new(), inside.start);
        for (span, is_dropped) in entries.into_iter().chain([(inside.end..inside.end, false)]) {
            // Such as `..` and `..$name`.
            all.extend(self.tokens(at..span.start).map(|token| (token.span(), false)));
            at = span.end;
            self.state().dropped.extend(is_dropped.then(|| span.clone()));
            all.extend((!span.is_empty()).then_some((span, is_dropped)));
        }
        let spans: Vec<Range<usize>> = all.iter().map(|it| it.0.clone()).collect();
        let kept = (0..all.len()).filter(|&index| !all[index].1);
        let pieces: Vec<Piece> = kept.map(|index| Piece::kept(&spans, index)).collect();
        self.rewrite_inside(inside, &spans, &pieces, Joints::default());
    }

    pub(super) fn rewrite_inside(
        &mut self,
        inside: Range<usize>,
        entries: &[Range<usize>],
        pieces: &[Piece],
        joints: Joints,
    ) {
        let (text, edits) = (self.text(), &mut self.state().edits);
        let new = group::rearranged(edits, inside.clone(), entries, pieces, joints);
        // With the closer, since an empty span would belong to neither side.
        edits.replace(
            inside.start..inside.end + 1,
            &[&new, &text[inside.end..=inside.end]].concat(),
        );
    }

    /// Drops a value of a stream with the comment after it, and its lines if it has them to itself.
    pub(super) fn drop_top_level(&mut self, span: Range<usize>) {
        let text = self.text();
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
        self.state()
            .edits
            .replace(start..text.len() - after.len(), if is_apart { "" } else { " " });
    }
}
