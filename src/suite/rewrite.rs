//! Writes mended cases back to where the suite came from.

use std::collections::HashMap;
use std::ops::Range;
use std::panic::Location;
use std::path::PathBuf;

use super::cases::Cases;
use super::report::{CaseResult, Problem};
use crate::de;
use crate::edit::{self, CallSite, Callee, Change, Journals, Replacement, Verdict};
use crate::error::{Error, Quote, Result};
use crate::layout::Margin;
use crate::limits::Limits;
use crate::pattern::{SOURCE_WIDTH, diff};

#[derive(Clone, Debug)]
pub(super) enum Origin {
    File(PathBuf),
    /// The call that was given the text, maybe as a literal.
    Call(&'static Location<'static>),
}

impl Origin {
    #[inline]
    pub fn file(&self) -> Option<&PathBuf> {
        if let Origin::File(path) = self { Some(path) } else { None }
    }

    /// For a suite of this `text` whose expectations fail.
    #[inline]
    pub fn advice(&self, text: &str) -> String {
        let literal =
            if let Origin::Call(call) = *self { Some((passed(call), text)) } else { None };
        let literal = literal.filter(|(passed, text)| passed.included(text).is_none());
        edit::advice("update the expectations", literal, false)
    }

    /// Takes the problems that it mends out of `results`.
    #[inline]
    pub fn rewrite(&self, cases: &Cases, limits: Limits, results: &mut [CaseResult]) {
        // One that has passed keeps others from changing it.
        let votes = |it: &&mut CaseResult| it.has_passed() || changes(it).next().is_some();
        let results = Vec::from_iter(results.iter_mut().filter(votes));
        let verdicts = match self {
            Origin::File(path) => in_file(path, cases, limits, &results),
            Origin::Call(call) => match passed(call).included(cases.text) {
                Some(path) => in_file(&path, cases, limits, &results),
                None => in_literal(passed(call), cases.text, &results),
            },
        };
        for (at, result) in results.into_iter().enumerate() {
            let verdict = verdicts.as_ref().map_err(Error::clone).and_then(|all| all[at].clone());
            if result.has_passed() && !matches!(verdict, Ok(Verdict::Disputed)) {
                continue;
            }
            match verdict.and_then(Verdict::has_changed) {
                Ok(is_new) => {
                    let (mended, left) = result.problems.drain(..).partition::<Vec<_>, _>(|it| {
                        it.repair.as_ref().is_some_and(|all| !all.is_empty())
                    });
                    result.problems = left;
                    if is_new {
                        self.announce(&result.name, result.line, &mended);
                    }
                }
                Err(error) => {
                    let error = format!("not rewritten: {error}");
                    result.problems.push(Problem { error, ..Problem::default() });
                }
            }
        }
    }

    #[inline]
    fn announce(&self, name: &str, line: usize, mended: &[Problem]) {
        let place = match self {
            Origin::File(path) => format!("{}:{line}", path.display()),
            Origin::Call(call) => call.to_string(),
        };
        let told = mended.iter().flat_map(|problem| problem.details.lines());
        let differences = told.filter(|line| !line.starts_with([' ', '-', '+']));
        let differences = Vec::from_iter(differences).join("\n");
        edit::announce(&edit::announcement(
            &format!("the case {} at {place}", Quote(name)),
            &differences,
        ));
    }
}

/// A case is found by its name, since others may have changed the file after it was read.
#[inline]
fn in_file(
    path: &std::path::Path,
    cases: &Cases,
    limits: Limits,
    results: &[&mut CaseResult],
) -> Result<Vec<Result<Verdict>>> {
    let (text, mut journals) = (cases.text, Journals::lock()?);
    let mut journal = journals.open_data(path)?;
    let spans: HashMap<String, Range<usize>> = {
        let joined = cases.joined.included.join(journal.original())?;
        let cst = joined.split()?;
        de::check_exemplars(cst.text, &joined.appendix, limits, false)?;
        let original = Cases::find(&cst, &joined)?;
        // Exemplars and defaults are part of each case. A migration or a person may have changed them.
        if !between_cases(&original).eq(between_cases(cases)) {
            return Ok(results.iter().map(|_| Ok(Verdict::Stale)).collect());
        }
        original.list.into_iter().map(|case| (case.name.into_owned(), case.item.span())).collect()
    };
    let settle = |case: &&mut CaseResult| {
        let (seen, start) = (&text[case.span.clone()], case.span.start);
        let in_case = |(span, new): Replacement| {
            let span = span.start.wrapping_sub(start)..span.end.wrapping_sub(start);
            (span, edit::with_line_ends(&new, text))
        };
        let changes = laid_out(text, case, Margin::new(diff::WIDTH)).into_iter().map(in_case);
        let wanted =
            edit::replaced(seen, changes).ok_or_else(|| Error::data("its changes overlap"))?;
        Ok(spans
            .get(&*case.name)
            .map_or(Verdict::Stale, |span| journal.settle(span.clone(), seen, &wanted)))
    };
    let verdicts = results.iter().map(settle).collect();
    journal.commit().map(|()| verdicts)
}

#[inline]
fn between_cases<'a>(cases: &'a Cases) -> impl Iterator<Item = &'a str> {
    let starts = [0].into_iter().chain(cases.list.iter().map(|case| case.item.span().end));
    let ends = cases.list.iter().map(|case| case.item.span().start).chain([cases.text.len()]);
    starts.zip(ends).map(|(start, end)| &cases.text[start..end])
}

#[inline]
fn passed(caller: &'static Location<'static>) -> CallSite {
    CallSite { callee: Callee::Suite, caller }
}

#[inline]
fn in_literal(
    passed: CallSite,
    text: &str,
    results: &[&mut CaseResult],
) -> Result<Vec<Result<Verdict>>> {
    passed.edit(text, |literal, journal| {
        let settle = |case: &&mut CaseResult| {
            let (column, indent) = literal.margin();
            let margin = Margin { column, indent: indent.len(), width: SOURCE_WIDTH };
            let wanted = literal.edited_part(case.span.clone(), &laid_out(text, case, margin));
            let wanted =
                wanted.ok_or_else(|| Error::data("the literal needs one more `#` on each side"))?;
            let span = literal.origin(case.span.clone());
            let seen = journal.original()[span.clone()].to_owned();
            Ok(journal.settle(span, &seen, &wanted))
        };
        Ok(results.iter().map(settle).collect())
    })
}

#[inline]
fn changes(case: &CaseResult) -> impl Iterator<Item = &Change> {
    case.problems.iter().flat_map(|problem| problem.repair.iter().flatten())
}

#[inline]
fn laid_out(text: &str, case: &CaseResult, margin: Margin) -> Vec<Replacement> {
    let mut all = Vec::from_iter(changes(case).flat_map(|it| it.replacements(text, margin)));
    all.sort_by_key(|(span, _)| (span.start, span.end));
    // Two checks may ask for the same change.
    all.dedup_by(|a, b| a == b && !a.0.is_empty());
    all
}
