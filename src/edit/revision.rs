//! New text that is made of pieces of an old one, and how it is laid out.

use std::ops::Range;

use super::Replacement;
use crate::layout::{self, Margin};

/// Takes each piece of a text, with its span if it is an old one.
type Sink<'a> = &'a mut dyn FnMut(Option<&Range<usize>>, &str);

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Revision(Vec<Piece>);

#[derive(Clone, PartialEq)]
pub(super) enum Piece {
    Old(Range<usize>),
    Text(String),
    /// A value on one line, after its label if it has one. It is broken where it does not fit.
    Value(String, String),
    /// A blank, or a new line if the value after it does not fit.
    Space,
    /// New lines are indented by this much more than the current one, up to the next `Leave`.
    Enter(usize),
    Leave,
}

/// A span of a text, and what is to stand there.
#[derive(Clone)]
pub(crate) struct Change {
    pub span: Range<usize>,
    pub new: Revision,
    /// Whether it is a whole value, all of which may be laid out anew.
    pub is_value: bool,
}

impl Revision {
    #[inline]
    pub fn old(span: Range<usize>) -> Self {
        Revision::default().with(Piece::Old(span))
    }

    pub fn text(text: impl Into<String>) -> Self {
        Revision::default().with(Piece::Text(text.into()))
    }

    /// `label` has its colon, or is empty.
    #[inline]
    pub fn value(label: String, value: String) -> Self {
        Revision(vec![Piece::Value(label, value)])
    }

    /// The old text of `span`, with some spans inside it replaced. They come in order.
    #[inline]
    pub fn spliced(span: Range<usize>, parts: Vec<(Range<usize>, Revision)>) -> Self {
        let (mut all, mut done) = (Revision::default(), span.start);
        for (old, new) in parts {
            all = all.then(Revision::old(done..old.start)).then(new);
            done = old.end;
        }
        all.then(Revision::old(done..span.end))
    }

    #[inline]
    pub fn then(self, more: Revision) -> Self {
        more.0.into_iter().fold(self, Revision::with)
    }

    /// New lines in it are indented by `step` more than the one that it starts on.
    #[inline]
    pub(super) fn indented(self, step: usize) -> Self {
        Revision(vec![Piece::Enter(step)]).then(self).with(Piece::Leave)
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn with(mut self, piece: Piece) -> Self {
        match (self.0.last_mut(), piece) {
            (_, Piece::Old(span)) if span.is_empty() => {}
            (_, Piece::Text(text)) if text.is_empty() => {}
            (Some(Piece::Old(last)), Piece::Old(span)) if last.end == span.start => {
                last.end = span.end;
            }
            (_, piece) => self.0.push(piece),
        }
        self
    }

    /// Its text, with no line break that it can do without.
    #[inline]
    pub fn flat(&self, old: &str) -> String {
        self.written(old, Margin::ENDLESS)
    }

    #[inline]
    fn written(&self, old: &str, margin: Margin) -> String {
        let mut all = String::new();
        self.write(old, margin, &mut |_, text| all.push_str(text));
        all
    }

    #[inline]
    pub(super) fn write(&self, old: &str, mut at: Margin, out: Sink) {
        const NARROWEST: usize = 40;
        let mut indents = Vec::new();
        for (index, piece) in self.0.iter().enumerate() {
            let fits = || match self.0.get(index + 1) {
                Some(Piece::Value(label, value)) => {
                    at.column + 1 + layout::columns(label) + layout::columns(value) < at.width
                }
                _ => true,
            };
            let new = match piece {
                Piece::Enter(step) => {
                    indents.push(at.indent + if at.column > at.indent { 2 } else { *step });
                    continue;
                }
                Piece::Leave => {
                    indents.pop();
                    continue;
                }
                Piece::Old(span) => {
                    out(Some(span), &old[span.clone()]);
                    at = at.after(&old[span.clone()]);
                    continue;
                }
                Piece::Text(text) => text.clone(),
                Piece::Space if fits() => " ".to_owned(),
                Piece::Space => {
                    format!("\n{}", " ".repeat(*indents.last().unwrap_or(&at.indent)))
                }
                Piece::Value(label, value) => {
                    let width = at.width.max(at.indent + NARROWEST);
                    label.clone() + &layout::fit(value, Margin { width, ..at.after(label) })
                }
            };
            out(None, &new);
            at = at.after(&new);
        }
    }
}

impl Change {
    /// All that is to stand in its span. `margin` is that of the first line of `old`.
    #[inline]
    pub fn text(&self, old: &str, margin: Margin) -> String {
        let margin = margin.after(&old[..self.span.start]);
        self.laid_out_anew(old, margin).unwrap_or_else(|| self.new.written(old, margin))
    }

    /// As `text`, but only what differs, in order. So escapes in a literal stay.
    #[inline]
    pub fn replacements(&self, old: &str, margin: Margin) -> Vec<Replacement> {
        let margin = margin.after(&old[..self.span.start]);
        if let Some(new) = self.laid_out_anew(old, margin) {
            return vec![(self.span.clone(), new)];
        }
        let (mut all, mut new, mut done) = (Vec::new(), String::new(), self.span.start);
        self.new.write(old, margin, &mut |span, text| match span {
            Some(span) if done <= span.start && span.end <= self.span.end => {
                all.push((done..span.start, std::mem::take(&mut new)));
                done = span.end;
            }
            _ => new.push_str(&text.replace("\r\n", "\n")),
        });
        all.push((done..self.span.end, new));
        all.retain(|(span, new)| !span.is_empty() || !new.is_empty());
        all
    }

    /// For a value that outgrows its one line, or whose lines are the layout's and not a person's.
    #[inline]
    fn laid_out_anew(&self, old: &str, margin: Margin) -> Option<String> {
        let (typed, edited) = (&old[self.span.clone()], self.new.written(old, margin));
        let is_free = match typed.contains(['\r', '\n']) {
            true => layout::fit(typed, margin) == typed,
            false => edited.contains('\n'),
        };
        let new = (self.is_value && is_free).then(|| layout::fit(&self.new.flat(old), margin));
        new.filter(|new| *new != edited)
    }
}
