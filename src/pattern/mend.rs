//! Works out the changes that make a pattern match.
//!
//! It walks three trees together: the pattern's parts, the value that they were read as, and the
//! actual value.

mod exemplars;

use std::collections::HashSet;
use std::ops::Range;

use super::align::{self, Aligner};
use super::change::{self, Change, Piece, label};
use super::source::Wildcard;
use super::target::{Shape, Target};
use super::trace::{Part, Step};
use crate::edit::escape_invisible;
use crate::error::Result;
use crate::lexer;
use crate::terse::{SyntaxView, Terse};

pub(super) struct Mender<'a> {
    pub aligner: Aligner<'a>,
    pub terse: &'a Terse,
    pub settings: &'a dyn SyntaxView,
    /// So many levels above each difference are written anew too.
    pub coarseness: usize,
}

/// A part of the pattern, and what it is about.
#[derive(Clone, Copy)]
pub(super) struct Job<'j> {
    pub part: &'j Part,
    /// The use of an exemplar whose text is being changed. Zero for the pattern's own.
    pub scope: usize,
    pub expected: Option<Target<'j>>,
    pub actual: Target<'j>,
}

enum Mended {
    Kept,
    Inside(Changes),
    /// By this text, or else by that of the actual value.
    Replaced(Option<String>),
}

#[derive(Default)]
struct Changes {
    list: Vec<Change>,
    /// How many levels down the nearest one is.
    height: usize,
}

/// A part of the actual value that the text lacks.
struct Addition<'t> {
    key: Option<Target<'t>>,
    value: Target<'t>,
    /// The child that it follows, unless it comes first.
    after: Option<usize>,
}

impl Changes {
    fn add(&mut self, changes: impl IntoIterator<Item = Change>, height: usize) {
        self.height = if self.list.is_empty() { height } else { self.height.min(height) };
        self.list.extend(changes);
    }
}

impl Mender<'_> {
    /// In the order of the text.
    #[inline]
    pub fn changes(&self, whole: Job) -> Result<Vec<Change>> {
        let span = whole.part.site(0).unwrap_or_else(|| whole.part.span());
        let mended =
            if self.coarseness == usize::MAX { Mended::Replaced(None) } else { self.part(whole)? };
        let mut changes = match mended {
            Mended::Kept => Vec::new(),
            Mended::Inside(changes) => changes.list,
            Mended::Replaced(copy) => {
                vec![self.replacement(span, self.or_written(copy, whole.actual)?, whole.actual)]
            }
        };
        Change::sort(&mut changes);
        Ok(changes)
    }

    #[inline]
    fn text(&self) -> &str {
        self.aligner.text
    }

    #[inline]
    fn written(&self, target: Target) -> Result<String> {
        Ok(escape_invisible(&self.terse.text(target.node, self.settings)?.line))
    }

    #[inline]
    fn or_written(&self, copy: Option<String>, target: Target) -> Result<String> {
        copy.map_or_else(|| self.written(target), Ok)
    }

    #[inline]
    fn replacement(&self, span: Range<usize>, new: String, target: Target) -> Change {
        let in_lines = match target.shape() {
            Shape::Text(text) => change::in_lines(&self.text()[span.clone()], &new, text),
            _ => None,
        };
        Change::replace(
            self.text(),
            span,
            Some(in_lines.map_or(Piece::value(new), Piece::Verbatim)),
        )
    }

    #[inline]
    fn is_right(&self, job: Job) -> bool {
        let is_same = |expected| self.aligner.comparison.is_same(expected, job.actual);
        job.part.wildcard == Some(Wildcard::Any)
            || !job.part.is_unsettled && job.expected.is_some_and(is_same)
    }

    #[inline]
    fn part(&self, job: Job) -> Result<Mended> {
        if self.is_right(job) {
            return Ok(Mended::Kept);
        }
        let mended = match job.part.site(job.scope) {
            Some(span) if job.part.wildcard.is_none() && self.is_use(job, &span) => {
                self.in_exemplar(job, span)?
            }
            Some(span) if self.has_same_head(job) => self.inside(job, span)?,
            _ => Mended::Replaced(None),
        };
        Ok(match mended {
            Mended::Inside(changes) if changes.height <= self.coarseness => Mended::Replaced(None),
            mended => mended,
        })
    }

    /// Whether only parts of it differ. The variant of an untagged enum shows in its type alone.
    #[inline]
    fn has_same_head(&self, Job { part, expected, actual, .. }: Job) -> bool {
        let Some(expected) = expected.filter(|_| part.wildcard.is_none() && part.misfit.is_none())
        else {
            return false;
        };
        let is_in_wrapper = matches!(
            part.children[..],
            [Part { step: Step::InSome | Step::InNewtype | Step::Same, .. }]
        );
        let (ours, theirs) = (expected.plain().node, actual.plain().node);
        is_in_wrapper
            || matches!(actual.shape(), Shape::Variant(_) | Shape::Items | Shape::Entries)
                && expected.shape() == actual.shape()
                && ours.compare_head(theirs).is_eq()
                && align::tag(expected) == align::tag(actual)
    }

    /// A job for each child that has a counterpart.
    #[inline]
    fn children<'j>(&self, job: Job<'j>) -> Vec<Option<Job<'j>>> {
        let in_expected =
            job.expected.map(|it| self.aligner.counterparts(job.part, it)).unwrap_or_default();
        let in_actual = self.aligner.counterparts(job.part, job.actual);
        let jobs =
            job.part.children.iter().zip(in_actual).enumerate().map(|(at, (part, actual))| {
                let expected = in_expected.get(at).copied().flatten();
                let inner = Job { part, expected, actual: actual?, ..job };
                (!inner.actual.is_skipped() || self.is_right(inner)).then_some(inner)
            });
        jobs.collect()
    }

    #[inline]
    fn inside(&self, job: Job, span: Range<usize>) -> Result<Mended> {
        let (children, mut changes) = (self.children(job), Changes::default());
        for child in children.iter().flatten() {
            if !self.child(*child, &span, &mut changes)? {
                return Ok(Mended::Replaced(None));
            }
        }
        let is_done = match job.part.hooked {
            Some(_) => !changes.list.is_empty(),
            None => self.regroup(job, span, &children, &mut changes)?.is_some(),
        };
        Ok(match () {
            _ if !is_done => Mended::Replaced(None),
            _ if changes.list.is_empty() && job.part.is_open => Mended::Kept,
            _ if changes.list.is_empty() => Mended::Replaced(None),
            _ => Mended::Inside(changes),
        })
    }

    /// Gives `false` if the part at `outer` has to be written anew instead.
    #[inline]
    fn child(&self, job: Job, outer: &Range<usize>, changes: &mut Changes) -> Result<bool> {
        match (self.part(job)?, job.part.site(job.scope)) {
            (Mended::Kept, _) => {}
            (Mended::Inside(inner), _) => changes.add(inner.list, inner.height + 1),
            (Mended::Replaced(copy), Some(span)) if job.actual.is_whole() => {
                let is_copy = copy.is_some();
                let new = self.or_written(copy, job.actual)?;
                // A type without brackets of its own would take those of the new text.
                let is_ambiguous = new.starts_with(['(', '[', '{']) || new == "null";
                if span.start == outer.start && is_ambiguous && !is_copy {
                    return Ok(false);
                }
                changes.add([self.replacement(span, new, job.actual)], 1);
            }
            (Mended::Replaced(_), _) => return Ok(false),
        }
        Ok(true)
    }

    /// Takes away the children that are about nothing, and adds those that are missing. Gives `None`
    /// where the group's notation has no way to do so.
    #[inline]
    fn regroup(
        &self,
        job: Job,
        span: Range<usize>,
        children: &[Option<Job>],
        changes: &mut Changes,
    ) -> Result<Option<()>> {
        let (text, parts) = (self.text(), &job.part.children);
        let Some(additions) = self.additions(job, children) else { return Ok(None) };
        if additions.is_empty() && children.iter().all(Option::is_some) {
            return Ok(Some(()));
        }
        let Some(spans) = item_spans(job) else { return Ok(None) };
        let is_bare =
            spans.first().map_or(lexer::token(text, span.start).end == span.end, |first| {
                first.start == span.start
            });

        let mut last_kept = None;
        let mut lost_position = false;
        for (at, part) in
            parts.iter().enumerate().filter(|(_, part)| !matches!(part.step, Step::Key))
        {
            match (&part.step, children[at]) {
                (Step::Named(field, None), Some(_)) if lost_position => {
                    changes.add(
                        [Change::insert(
                            spans[at].start,
                            &label(field.names.first().unwrap_or(&"")),
                        )],
                        1,
                    );
                }
                (_, Some(_)) => {}
                (Step::Named(..) | Step::Value, None) | (Step::Item, None) if !is_bare => {
                    let leads = last_kept.is_none()
                        && text[..spans[at].start].trim_end().ends_with(['(', '[', '{'])
                        || last_kept.is_none()
                            && changes.list.last().is_some_and(|it| it.span.end == spans[at].start);
                    changes.add([Change::remove(text, spans[at].clone(), leads)], 1);
                    lost_position = true;
                    continue;
                }
                (_, None) => return Ok(None),
            }
            last_kept = Some(at);
        }

        for run in additions.chunk_by(|a, b| a.after == b.after) {
            let new = run.iter().map(|it| self.piece(it)).collect::<Result<Vec<_>>>()?;
            let after =
                if job.actual.is_list() && !job.actual.is_set() { run[0].after } else { last_kept };
            let first_kept = children.iter().position(Option::is_some).map(|at| spans[at].start);
            match after {
                _ if is_bare
                    && !matches!(job.actual.shape(), Shape::Variant(_))
                    && parts.is_empty() =>
                {
                    return Ok(None);
                }
                _ if is_bare => changes.add(Change::wrap(span.clone(), "(", new), 1),
                Some(at) => {
                    changes.add([Change::append(text, spans[0].start, spans[at].clone(), new)], 1)
                }
                // An empty list without comments is best laid out as a whole.
                None if parts.is_empty() && job.actual.is_list() && span.len() == 2 => {
                    return Ok(None);
                }
                None => {
                    changes.add([Change::prepend(text, first_kept.unwrap_or(span.end - 1), new)], 1)
                }
            }
        }
        Ok(Some(()))
    }

    /// `None` if one of them has no text, or no place.
    #[inline]
    fn additions<'j>(&self, job: Job<'j>, children: &[Option<Job>]) -> Option<Vec<Addition<'j>>> {
        let step = job.part.children.first().map(|child| &child.step);
        let is_wrapper =
            matches!(step, Some(Step::InSome | Step::InNewtype | Step::Payload(_) | Step::Same));
        let is_json_variant =
            matches!((step, job.actual.shape()), (Some(Step::Key), Shape::Variant(_)));
        if job.part.rest.is_some() || is_wrapper || is_json_variant {
            return Some(Vec::new());
        }
        let (expected, actual) = (job.expected?.payload(), job.actual.payload());
        let is_same = |a, b| self.aligner.comparison.is_same(a, b);
        let mut given = children
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, (*it)?.actual.node.id)))
            .peekable();
        let mut all = Vec::new();
        if actual.shape() == Shape::Entries {
            let (given, defaults): (HashSet<usize>, _) =
                (given.map(|(_, id)| id).collect(), expected.entries());
            for (key, value) in
                actual.entries().into_iter().filter(|it| !given.contains(&it.1.node.id))
            {
                let default =
                    key.label().and_then(|_| defaults.iter().find(|it| is_same(it.0, key)));
                let was_typed = value.is_skipped() && children.iter().any(Option::is_none);
                if !(was_typed
                    || value.is_hidden()
                    || default.is_some_and(|it| is_same(it.1, value)))
                {
                    all.push(Addition { key: Some(key), value, after: None });
                }
            }
            let has_place =
                |it: &Addition| !it.value.is_skipped() && !matches!(step, Some(Step::Item));
            return all.iter().all(has_place).then_some(all);
        }

        let mut items = actual.items();
        if actual.is_set() {
            let given: HashSet<usize> = given.map(|(_, id)| id).collect();
            items.retain(|item| !given.contains(&item.node.id));
            items.sort_by(|a, b| a.node.compare(b.node));
            return Some(
                items.into_iter().map(|value| Addition { key: None, value, after: None }).collect(),
            );
        }
        let (defaults, mut after, mut needed) = (expected.items(), None, 0);
        for (index, value) in items.into_iter().enumerate() {
            if let Some((at, _)) = given.next_if(|(_, id)| *id == value.node.id) {
                after = Some(at);
            } else if !value.is_hidden() {
                all.push(Addition { key: None, value, after });
                if actual.is_list() || !defaults.get(index).is_some_and(|it| is_same(*it, value)) {
                    needed = all.len();
                }
            }
        }
        all.truncate(needed);
        Some(all)
    }

    #[inline]
    fn piece(&self, Addition { key, value, .. }: &Addition) -> Result<Piece> {
        let key = match key.map(|key| (key, key.label())) {
            None => String::new(),
            Some((_, Some(name))) => label(name),
            Some((key, None)) => self.written(key)? + ": ",
        };
        Ok(Piece::Item(key, self.written(*value)?))
    }

    #[inline]
    fn is_use(&self, job: Job, span: &Range<usize>) -> bool {
        job.part.sites[0].scope != job.scope || change::spread(self.text(), span).is_some()
    }
}

/// For each child, its text with its label or its key.
#[inline]
fn item_spans(Job { part, scope, .. }: Job) -> Option<Vec<Range<usize>>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for child in &part.children {
        let span = child.site(scope)?;
        spans.push(match child.step {
            Step::Named(_, Some(label)) => label..span.end,
            Step::Value => spans.last()?.start..span.end,
            _ => span,
        });
    }
    Some(spans)
}
