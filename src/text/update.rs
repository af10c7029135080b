//! Changes the lines of an expectation that differ, and checks that it then matches.

use std::iter;

use super::align::Alignment;
use super::line::Line;
use super::typed::{Layout, Typed};
use super::wildcards::NewLines;
use crate::diff::Hunk;
use crate::edit::{self, Literal, Replacement};
use crate::error::{Error, Result};

pub(super) struct Update<'a> {
    typed: &'a Typed<'a>,
    actual: &'a str,
    expected: &'a [Line<'a>],
    /// Each with its new lines.
    changes: Vec<(Hunk, Vec<Line<'a>>)>,
}

impl<'a> Update<'a> {
    #[inline]
    pub fn new(typed: &'a Typed, actual: &'a str, alignment: &'a Alignment) -> Self {
        let mut new = NewLines::new(alignment);
        let with_lines = |part: Hunk| (part.clone(), part.1.map(|at| new.line(at)).collect());
        let changes = alignment.changes().into_iter().map(with_lines).collect();
        Update { typed, actual, expected: &alignment.expected, changes }
    }

    /// New lines end as the file's first one does.
    #[inline]
    pub fn of_file(&self) -> Result<String> {
        let text = self.typed.text;
        let is_crlf = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        let line_end = if is_crlf { "\r\n" } else { "\n" };
        let in_place = self.replacements(Line::written, line_end);
        let in_place = in_place.and_then(|all| edit::replaced(text, all));
        let anew = || Vec::from_iter(self.lines().into_iter().map(Line::written)).join(line_end);
        first_matching(in_place, anew, |new| Typed::in_file(new).matches(self.actual))
    }

    /// A literal that outgrows its one line moves on to lines of its own.
    #[inline]
    pub fn of_literal(&self, literal: &Literal) -> Result<String> {
        let is_on_one_line = !literal.source().contains('\n');
        let write = if is_on_one_line { Line::written_inside_line } else { Line::written };
        let in_place = self.replacements(write, "\n").and_then(|all| literal.edited(&all));
        let in_place = in_place.filter(|new| !is_on_one_line || !new.contains('\n'));
        let anew = || match (self.typed.layout, &self.lines()[..]) {
            (Layout::Plain, [line]) => literal.replaced(&line.written_inside_line()),
            (layout, lines) => {
                let margin = match layout {
                    Layout::Indented { margin } if !margin.is_empty() && !is_on_one_line => {
                        margin.to_owned()
                    }
                    _ => literal.inner_indent(),
                };
                let lines =
                    lines.iter().map(|line| format!("\n{}", indented(&margin, line.written())));
                literal.replaced(&(String::from_iter(lines) + "\n" + &margin))
            }
        };
        first_matching(in_place, anew, |new| {
            Literal::at(new, 0).is_some_and(|it| Typed::inline(&it.text).matches(self.actual))
        })
    }

    /// All the lines that it is to have.
    #[inline]
    fn lines(&self) -> Vec<&Line<'a>> {
        let (expected, mut lines, mut done) = (self.expected, Vec::new(), 0);
        for ((old, _), new) in &self.changes {
            lines.extend(expected[done..old.start].iter().chain(new));
            done = old.end;
        }
        lines.extend(&expected[done..]);
        lines
    }

    /// Line by line, so that what stands between them keeps its spelling. `None` if there is nothing
    /// to keep.
    #[inline]
    fn replacements(
        &self,
        write: fn(&Line<'a>) -> String,
        line_end: &str,
    ) -> Option<Vec<Replacement>> {
        let (typed, mut all) = (self.typed, Vec::new());
        if typed.is_hole() || typed.fault.is_some() {
            return None;
        }
        let spans = Vec::from_iter(typed.spans());
        for ((old, _), new) in &self.changes {
            let mut new = new.iter().map(|line| indented(typed.margin(), write(line)));
            let before = all.len();
            all.extend(spans[old.clone()].iter().cloned().zip(&mut new));
            // What is left on either side takes a line end with it: the one before, if there is one.
            let next = old.start + all.len() - before;
            all.push(match next.checked_sub(1) {
                Some(last) => (
                    spans[last].end..spans[old.end - 1].end,
                    new.map(|it| [line_end, &it].concat()).collect(),
                ),
                None => {
                    (spans[0].start..spans[old.end].start, new.map(|it| it + line_end).collect())
                }
            });
        }
        Some(all)
    }
}

/// An edit in place can go wrong at its borders, as after a backslash that swallows the next blanks.
#[inline]
fn first_matching(
    in_place: Option<String>,
    anew: impl FnOnce() -> String,
    matches: impl Fn(&str) -> bool,
) -> Result<String> {
    let found = in_place.into_iter().chain(iter::once_with(anew)).find(|new| matches(new));
    found.ok_or_else(|| Error::data("the new text would not match"))
}

/// An empty line has no margin, which an editor would take away.
#[inline]
fn indented(margin: &str, line: String) -> String {
    if line.is_empty() { line } else { [margin, &line].concat() }
}
