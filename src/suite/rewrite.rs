//! Writes mended cases back to where the suite came from.

use std::collections::HashMap;
use std::ops::Range;
use std::panic::Location;
use std::path::PathBuf;

use super::cases::{Case, Cases};
use super::report::{CaseResult, Problem};
use crate::de::Cursor;
use crate::edit::{self, Callee, Edits, Journals, Passed, Verdict};
use crate::error::{Error, Quote, Result};
use crate::limits::Limits;
use crate::pattern::{Change, SOURCE_WIDTH, diff, laid_out};

#[derive(Clone, Debug)]
pub(super) enum Origin {
    File(PathBuf),
    /// The call that was given the text, maybe as a literal.
    Call(&'static Location<'static>),
}

/// A case that has passed, or will with these changes.
struct Wish<'a, 'de> {
    case: &'a Case<'de>,
    changes: Vec<Change>,
    result: &'a mut CaseResult,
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
        edit::advice("update the expectations", literal)
    }

    /// Takes the problems that it mends out of `results`.
    #[inline]
    pub fn rewrite<'de>(
        &self,
        cases: &Cases<'de>,
        limits: Limits,
        results: &mut [(&Case<'de>, CaseResult)],
    ) {
        let wishes = results.iter_mut().filter_map(|(case, result)| {
            let repairs = result.problems.iter().filter_map(|problem| problem.repair.clone());
            let mut changes: Vec<Change> = repairs.flatten().collect();
            Change::sort(&mut changes);
            let has_passed = result.problems.is_empty() && !result.is_ignored;
            (has_passed || !changes.is_empty()).then_some(Wish { case, changes, result })
        });
        let wishes: Vec<Wish> = wishes.collect();
        let verdicts = match self {
            Origin::File(path) => in_file(path, cases, limits, &wishes),
            Origin::Call(call) => in_literal(passed(call), cases.text, &wishes),
        };
        for (at, Wish { case, changes, result }) in wishes.into_iter().enumerate() {
            let verdict = verdicts.as_ref().map_err(Error::clone).and_then(|all| all[at].clone());
            if changes.is_empty() && !matches!(verdict, Ok(Verdict::Disputed)) {
                continue;
            }
            match verdict.and_then(Verdict::has_changed) {
                Ok(is_new) => {
                    let (mended, left) = result.problems.drain(..).partition::<Vec<_>, _>(|it| {
                        it.repair.as_ref().is_some_and(|all| !all.is_empty())
                    });
                    result.problems = left;
                    if is_new {
                        self.announce(&case.name, result.line, &mended);
                    }
                }
                Err(error) => result.problems.push(Problem::new(
                    None,
                    format!("not rewritten: {error}"),
                    String::new(),
                )),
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
    wishes: &[Wish],
) -> Result<Vec<Result<Verdict>>> {
    let (text, mut journals) = (cases.text, Journals::lock()?);
    let mut journal = journals.open_data(path)?;
    let spans: HashMap<String, Range<usize>> = {
        let original = Cases::find(&mut Cursor::new(journal.original(), limits))?;
        // Exemplars and defaults are part of each case. A migration or a person may have changed them.
        if !between_cases(&original).eq(between_cases(cases)) {
            return Ok(wishes.iter().map(|_| Ok(Verdict::Stale)).collect());
        }
        original.list.into_iter().map(|case| (case.name.into_owned(), case.span)).collect()
    };
    let whole = Edits::new(text);
    let settle = |Wish { case, changes, .. }: &Wish| {
        let (seen, start) = (&text[case.span.clone()], case.span.start);
        let mut edits = Edits::new(seen);
        for (span, new) in laid_out(text, changes, 0, diff::WIDTH) {
            edits.replace(
                span.start.wrapping_sub(start)..span.end.wrapping_sub(start),
                &whole.with_line_ends(&new),
            );
        }
        let wanted = edits.apply().ok_or_else(|| Error::data("its changes overlap"))?;
        Ok(spans
            .get(&*case.name)
            .map_or(Verdict::Stale, |span| journal.settle(span.clone(), seen, &wanted)))
    };
    let verdicts = wishes.iter().map(settle).collect();
    journal.commit().map(|()| verdicts)
}

#[inline]
fn between_cases<'a>(cases: &'a Cases) -> impl Iterator<Item = &'a str> {
    let starts = [0].into_iter().chain(cases.list.iter().map(|case| case.span.end));
    let ends = cases.list.iter().map(|case| case.span.start).chain([cases.text.len()]);
    starts.zip(ends).map(|(start, end)| &cases.text[start..end])
}

#[inline]
fn passed(caller: &'static Location<'static>) -> Passed {
    Passed { callee: Callee::Suite, caller }
}

#[inline]
fn in_literal(passed: Passed, text: &str, wishes: &[Wish]) -> Result<Vec<Result<Verdict>>> {
    passed.edit(text, |literal, journal| {
        let settle = |Wish { case, changes, .. }: &Wish| {
            let changes = laid_out(text, changes, literal.margin().0, SOURCE_WIDTH);
            let wanted = literal.edited_part(case.span.clone(), &changes);
            let wanted =
                wanted.ok_or_else(|| Error::data("the literal needs one more `#` on each side"))?;
            let span = literal.origin(case.span.clone());
            let seen = journal.original()[span.clone()].to_owned();
            Ok(journal.settle(span, &seen, &wanted))
        };
        Ok(wishes.iter().map(settle).collect())
    })
}
