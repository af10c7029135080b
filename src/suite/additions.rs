//! `adds`: some fields of the output, against their values.

use super::case_reader::SuiteSyntax;
use super::case_run::CaseRun;
use super::cases::{Addition, Clause, position};
use super::links::{self, Carried, CheckFailure};
use super::outline;
use super::snapshot::Snapshot;
use crate::edit::{self, Change, Revision};
use crate::error::{Error, Result};
use crate::pattern::{Matcher, Repair};
use crate::value::Value;

impl<'a, X: SuiteSyntax> CaseRun<'a, '_, X> {
    pub(super) fn adds_all(
        &mut self,
        clause: &Clause<'a>,
        all: &[Addition<'a>],
        output: &Snapshot<X>,
    ) -> Result<()> {
        let (mut failed, mut has_hole) = (Vec::new(), false);
        let differs = self.each(all, output, |case_run, addition| {
            match case_run.adds(clause, addition, output) {
                Err(_) if case_run.cases.pattern(addition.value, false).has_hole() => {
                    case_run.paths_in(output, &addition.field)?;
                    failed.push(addition);
                    has_hole = true;
                    Ok(())
                }
                result => {
                    failed.extend(
                        matches!(result, Err(CheckFailure::Differs(_))).then_some(addition),
                    );
                    result
                }
            }
        })?;
        if has_hole && !differs {
            self.add(Error::data("`?` is a hole"), String::new());
        }
        if has_hole || differs {
            self.offer(clause, edit::may_rewrite().then(|| self.repair(clause, &failed, output)));
        }
        Ok(())
    }

    fn adds(
        &mut self,
        clause: &Clause,
        addition: &Addition<'a>,
        output: &Snapshot<X>,
    ) -> Result<(), CheckFailure> {
        let field = &addition.field;
        let paths = self.paths_in(output, field)?;
        if paths.is_empty() {
            return Ok(());
        }
        if !output.heeds(&paths) {
            let holds = self
                .reader
                .read::<Value>(position(addition.value))
                .map_err(CheckFailure::from)
                .and_then(|value| {
                    links::holds(output, paths.iter().map(|path| (path, &value)), Carried::Same)
                });
            return holds.or_else(|failure| {
                matches!(self.revised(addition, output), Ok(None)).then_some(()).ok_or(failure)
            });
        }
        // `place.floor` goes together with a `place` that it overrides, or that replaces it.
        let is_kin = |other: &[String]| other.starts_with(field) || field.starts_with(other);
        let expected = (output.of_type.read_over)(
            self.reader,
            &output.tree,
            position(clause.value),
            &is_kin,
            output.role,
        )?;
        let expected = outline::plain(expected.root());
        let wrong = paths.iter().filter(|path| path.get(&expected) != path.get(&output.tree));
        let changes: Vec<_> = wrong.map(|at| (at.clone(), at.get(&expected).cloned())).collect();
        if changes.is_empty() { Ok(()) } else { Err(CheckFailure::Differs(changes)) }
    }

    /// An entry that stands in an exemplar is overridden for this use alone.
    fn repair(
        &self,
        clause: &Clause,
        failed: &[&Addition<'a>],
        output: &Snapshot<X>,
    ) -> Result<Repair> {
        let (map, mut parts, mut overrides) = (clause.value, Vec::new(), Vec::new());
        for addition in failed {
            match self.revised(addition, output)? {
                Some(new) if map.contains(addition.value) => {
                    parts.push((addition.value.span(), new))
                }
                Some(new) => overrides.push(Revision::value(
                    format!("{}: ", addition.key.text()),
                    new.flat(self.cases.text),
                )),
                None => {}
            }
        }
        let new = match map.group() {
            _ if overrides.is_empty() => Revision::spliced(map.span(), parts),
            None => edit::wrap(Revision::text(format!("..{}", map.text())), overrides),
            // They go next to the `..$name`, which stands first or last.
            Some(_) => {
                let is_first = map.inside().next().is_some_and(|it| it.is_base());
                let count = if is_first { 1 } else { map.entries().count() - 1 };
                edit::insert(map, count, overrides, parts)
            }
        };
        Ok(Repair { change: Change { span: map.span(), new, is_value: true }, weakens: false })
    }

    fn revised(&self, addition: &Addition<'a>, output: &Snapshot<X>) -> Result<Option<Revision>> {
        let (pattern, of_type) =
            (self.cases.pattern(addition.value, false), output.of_type.pattern);
        self.reader.with_syntax(|syntax| {
            Matcher { syntax, of_type }.revise_field(
                pattern,
                output.recorded.clone(),
                &addition.field,
            )
        })
    }
}
