//! `adds`: some fields of the output, against their values.

use std::cell::Cell;

use super::case_reader::SuiteSyntax;
use super::case_run::CaseRun;
use super::cases::{Addition, Clause};
use super::links::{self, CheckFailure, Likeness};
use super::outline;
use super::snapshot::Snapshot;
use crate::edit;
use crate::error::{Error, Result};
use crate::pattern::{self, Change, Piece, Shape, Target, Wildcards};
use crate::value::Value;

impl<'de, X: SuiteSyntax> CaseRun<'_, 'de, X> {
    pub(super) fn adds_all(
        &mut self,
        clause: &Clause<'de>,
        all: &[Addition<'de>],
        output: &Snapshot<X>,
    ) -> Result<()> {
        let has_holes = Cell::new(false);
        let differs = self.each(all, output, |case_run, addition| {
            let result = case_run.adds(addition, all, output);
            let source = || case_run.cases.source(addition.span.clone(), Wildcards::Holes);
            if result.is_err() && source().has_wildcards() {
                case_run.paths_in(output, &addition.field)?;
                has_holes.set(true);
                return Ok(());
            }
            result
        })?;
        if has_holes.get() && !differs {
            self.add(Error::data("`?` is a hole"), String::new());
        }
        if differs || has_holes.get() {
            self.offer(clause, edit::may_rewrite().then(|| self.repair_all(clause, all, output)));
        }
        Ok(())
    }

    fn adds(
        &mut self,
        Addition { field, entry, .. }: &Addition<'de>,
        all: &[Addition<'de>],
        output: &Snapshot<X>,
    ) -> Result<(), CheckFailure> {
        let paths = self.paths_in(output, field)?;
        if paths.is_empty() {
            return Ok(());
        }
        if !output.heeds(&paths) {
            let value: Value = self.reader.read(entry.value)?;
            return links::holds(output, paths.iter().map(|path| (path, &value)), Likeness::Same);
        }
        // `place.floor` goes together with a `place` that it overrides, or that replaces it.
        let is_kin =
            |other: &&Addition| other.field.starts_with(field) || field.starts_with(&other.field);
        let entries = all.iter().filter(is_kin).map(|kin| kin.entry.clone()).collect();
        let expected = (output.of_type.read_over)(
            self.reader,
            &output.tree,
            entries,
            entry.value,
            output.role,
        )?;
        let expected = outline::plain(&outline::of(expected.root()));
        let wrong = paths.iter().filter(|path| path.get(&expected) != path.get(&output.tree));
        let changes: Vec<_> = wrong.map(|at| (at.clone(), at.get(&expected).cloned())).collect();
        if changes.is_empty() { Ok(()) } else { Err(CheckFailure::Differs(changes)) }
    }

    /// An entry that stands in an exemplar is overridden for this use alone.
    fn repair_all(
        &self,
        clause: &Clause,
        all: &[Addition],
        output: &Snapshot<X>,
    ) -> Result<Vec<Change>> {
        let (text, mut changes, mut overrides) = (self.cases.text, Vec::new(), Vec::new());
        for addition in all {
            let repair = self.repair_one(addition, output)?;
            if repair.is_empty() || clause.value.contains(&addition.span.start) {
                changes.extend(repair);
            } else if let Some(value) = pattern::on_one_line(text, addition.span.clone(), &repair) {
                overrides.push(Piece::Item(format!("{}: ", addition.field.join(".")), value));
            }
        }
        if !overrides.is_empty() {
            changes.extend(Change::override_with(text, clause.value.clone(), overrides));
        }
        Change::sort(&mut changes);
        Ok(changes)
    }

    /// Takes the entry's value for the one field of a pattern that leaves out all else.
    fn repair_one(&self, addition: &Addition, output: &Snapshot<X>) -> Result<Vec<Change>> {
        let Addition { field, span, .. } = addition;
        let unfit = || Error::data(format!("`{}` has no one value to write", field.join(".")));
        let paths = output.find(field)?.paths;
        let values: Vec<_> = paths.iter().map(|path| path.get(&output.tree)).collect();
        if values.windows(2).any(|two| two[0] != two[1]) {
            return Err(unfit());
        }
        let (before, after) = way_to(output.recorded.root().into(), field).ok_or_else(unfit)?;
        let source = self.cases.source_within(&before, span.clone(), Wildcards::Holes, &after);
        self.mismatch(&source, output)?.map_or(Ok(Vec::new()), |mismatch| mismatch.repair)
    }
}

/// What stands before and after the value of a field, in a pattern that has nothing else.
#[inline]
fn way_to(mut target: Target, mut labels: &[String]) -> Option<(String, String)> {
    let (mut before, mut after) = (String::new(), String::new());
    while let Some((label, rest)) = labels.split_first() {
        if target.shape() == Shape::Items {
            (before, after) = (before + "[", format!(" ..]{after}"));
            target = *target.items().first()?;
            continue;
        }
        let name = match target.shape() {
            Shape::Variant(name) => name,
            _ => {
                labels = rest;
                label
            }
        };
        (before, after) = (format!("{before}{{{}", pattern::label(name)), format!(" ..}}{after}"));
        let is_named = |key: &Target| match key.shape() {
            Shape::Number(number) => number.to_string() == name,
            shape => shape == Shape::Text(name),
        };
        target = target.entries().into_iter().find(|(key, _)| is_named(key))?.1;
    }
    Some((before, after))
}
