//! Mends one use of an exemplar, and leaves its definition alone.

use std::ops::Range;

use super::{Changes, Job, Mended, Mender};
use crate::error::Result;
use crate::pattern::change::{self, Change, Piece, label};
use crate::pattern::target::Shape;
use crate::pattern::trace::{Part, Step};
use crate::spelling;

/// What a `(..$name …)` needs.
#[derive(Default)]
struct Overrides {
    /// To the values of the labels that it has.
    changes: Changes,
    added: Vec<Piece>,
}

impl Mender<'_> {
    #[inline]
    pub(super) fn in_exemplar(&self, job: Job, span: Range<usize>) -> Result<Mended> {
        let (text, spread) = (self.text(), change::spread(self.text(), &span));
        let mut overrides = Overrides::default();
        if !self.overrides(job, "", &mut overrides)? {
            return Ok(Mended::Replaced(if spread.is_some() { None } else { self.copy(job)? }));
        }
        let Overrides { mut changes, added } = overrides;
        if !added.is_empty() {
            changes.add(Change::override_with(text, span, added), 1);
        }
        Ok(if changes.list.is_empty() { Mended::Kept } else { Mended::Inside(changes) })
    }

    /// Gives `false` unless labels can say all that differs. `path` leads to the job's part.
    #[inline]
    fn overrides(&self, job: Job, path: &str, overrides: &mut Overrides) -> Result<bool> {
        if !self.has_same_head(job) {
            return Ok(false);
        }
        let children = self.children(job);
        let step = job.part.children.first().map(|child| &child.step);
        if let (
            Some(Step::InSome | Step::InNewtype | Step::Payload(_) | Step::Unnamed(0)),
            [Some(only)],
        ) = (step, &children[..])
        {
            return self.overrides(*only, path, overrides);
        }
        let has_labels = job.part.hooked.is_none()
            && matches!(step, None | Some(Step::Named(..) | Step::Key))
            && job.actual.payload().shape() == Shape::Entries
            && children.iter().all(Option::is_some);
        let Some(additions) = self.additions(job, &children).filter(|_| has_labels) else {
            return Ok(false);
        };

        let entries = job.actual.payload().entries();
        let name_of = |value: usize| {
            let key = entries.iter().find(|entry| entry.1.node.id == value)?.0;
            let name = if let Shape::Text(name) = key.shape() { name } else { return None };
            (path.is_empty() || spelling::is_word(name)).then_some(name)
        };
        let labelled = |name: &str| format!("{path}{}", label(name));
        for child in children.into_iter().flatten().filter(|child| !self.is_right(*child)) {
            if child.part.site(job.scope).is_some() {
                if !self.child(child, &(usize::MAX..usize::MAX), &mut overrides.changes)? {
                    return Ok(false);
                }
                continue;
            }
            let Some(name) = name_of(child.actual.node.id) else { return Ok(false) };
            let mut inner = Overrides::default();
            if spelling::is_word(name)
                && self.overrides(child, &format!("{path}{name}."), &mut inner)?
            {
                overrides.changes.add(inner.changes.list, inner.changes.height + 1);
                overrides.added.extend(inner.added);
            } else {
                let value = self.or_written(self.copy(child)?, child.actual)?;
                overrides.added.push(Piece::Item(labelled(name), value));
            }
        }
        for addition in additions {
            let Some(name) = name_of(addition.value.node.id) else { return Ok(false) };
            overrides.added.push(Piece::Item(labelled(name), self.written(addition.value)?));
        }
        Ok(true)
    }

    /// The mended text of a part in a definition, which keeps its wildcards and its spelling.
    #[inline]
    fn copy(&self, job: Job) -> Result<Option<String>> {
        let Part { sites, .. } = job.part;
        let (text, span) = (self.text(), job.part.span());
        let Mended::Inside(mut changes) = self.part(Job { scope: sites[0].scope, ..job })? else {
            return Ok(None);
        };
        Change::sort(&mut changes.list);
        Ok(change::on_one_line(text, span, &changes.list))
    }
}
