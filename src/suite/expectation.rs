//! `gives`, `errors`, `matches` and `errors_match`: a whole value against its text, and the changes
//! that would mend that text.

use super::case_reader::SuiteSyntax;
use super::case_run::CaseRun;
use super::cases::{Check, Clause};
use super::outline;
use super::snapshot::Snapshot;
use crate::cst::Item;
use crate::diff::LEGEND;
use crate::edit::{self, Change, REWRITE, Revision};
use crate::error::{Error, Result};
use crate::layout;
use crate::pattern::diff::{self, Differences};
use crate::pattern::{self, Matcher, Mismatch, Pattern, Repair};
use crate::terse::{self, SyntaxView, Terse};
use crate::tree::{Likeness, Tree};
use crate::value::Value;

impl<'a, X: SuiteSyntax> CaseRun<'a, '_, X> {
    /// A value is a pattern without wildcards. In it, `?` is text for as long as that passes.
    pub(super) fn equals(&mut self, clause: &Clause<'a>, actual: &Snapshot<X>) -> Result<()> {
        let (expected, pattern) =
            (self.read(clause.value, actual.of_type), self.cases.pattern(clause.value, false));
        let is_same =
            |it: &Snapshot<X>| it.recorded.root().is_like(actual.recorded.root(), self.likeness());
        if expected.as_ref().is_ok_and(is_same) {
            return Ok(());
        }
        let count = self.problems.len();
        match expected {
            // Matching runs the hooks again, which only a rewrite may do.
            Ok(expected)
                if self.reader.with_syntax(|it| it.has_read_hooks()) && !pattern.has_hole() =>
            {
                if self.differs(actual, expected.recorded, actual.recorded.clone(), true) {
                    let mismatch = edit::may_rewrite().then(|| self.mismatch(pattern, actual));
                    self.offer(clause, mismatch.and_then(|it| Some(it.ok()??.repair)));
                }
            }
            _ => self.matches(clause, false, actual)?,
        }
        let has_wildcards =
            self.cases.pattern(clause.value, true).marks().any(|it| it.text() != "?");
        if let Some(problem) = self.problems.get_mut(count).filter(|_| has_wildcards) {
            problem.details += "\n`_` and `..` are wildcards only in `matches` and `errors_match`";
        }
        Ok(())
    }

    pub(super) fn matches(
        &mut self,
        clause: &Clause<'a>,
        has_wildcards: bool,
        actual: &Snapshot<X>,
    ) -> Result<()> {
        let pattern = self.cases.pattern(clause.value, has_wildcards);
        pattern.check_rests()?;
        if let Some(Mismatch { differences, diff, repair }) = self.mismatch(pattern, actual)? {
            let verb = if has_wildcards { "does not match" } else { "differs" };
            let error = Error::data(format!("{} {verb} {LEGEND}", actual.role));
            self.add(error, diff::report(&differences, &diff));
            self.offer(clause, Some(repair));
        }
        Ok(())
    }

    fn mismatch(&self, pattern: Pattern, actual: &Snapshot<X>) -> Result<Option<Mismatch>> {
        let of_type = actual.of_type.pattern;
        self.reader.with_syntax(|syntax| {
            Matcher { syntax, of_type }.check(pattern, actual.recorded.clone())
        })
    }

    /// Says that the last problem is one for a rewrite, and gives the change to the clause's value if
    /// that is known. A default stays, and the case gets a label of its own.
    pub(super) fn offer(&mut self, clause: &Clause<'a>, repair: Option<Result<Repair>>) {
        let (text, case) = (self.cases.text, self.case);
        let as_own_label = |Repair { change, weakens }| {
            let added = Revision::value(pattern::label(clause.label), change.new.flat(text));
            let new = edit::insert(case.item, usize::MAX, vec![added], Vec::new());
            Repair { change: Change { span: case.item.span(), new, is_value: false }, weakens }
        };
        self.offer_change(
            repair.map(|repair| if clause.is_default { repair.map(as_own_label) } else { repair }),
        );
    }

    fn offer_change(&mut self, repair: Option<Result<Repair>>) {
        let Some(problem) = self.problems.last_mut() else { return };
        match repair {
            Some(Err(error)) if edit::may_rewrite() => {
                problem.details += &format!("\nIt cannot be rewritten: {error}")
            }
            Some(Err(_)) => {}
            Some(Ok(Repair { weakens: true, .. })) if !edit::may_weaken() => {
                problem.details +=
                    &format!("\nA rewrite would check less, so it needs {REWRITE}=all.")
            }
            Some(Ok(Repair { change, .. })) => problem.repair = Some(vec![change]),
            None => problem.repair = Some(Vec::new()),
        }
    }

    /// Offers `label` in place of the one that expects the other outcome, if the case has just one.
    pub(super) fn offer_label(&mut self, label: &str, actual: &Snapshot<X>) {
        let is_about_outcome = |it: &&&Clause| {
            it.check.expects_errors()
                || !it.is_default
                    && (it.check.expects_output() || matches!(it.check, Check::Adds(_)))
        };
        let clauses = Vec::from_iter(self.clauses.iter().filter(is_about_outcome).copied());
        let [
            old @ Clause {
                is_default: false,
                check: Check::Gives | Check::Errors | Check::Matches | Check::ErrorsMatch,
                ..
            },
        ] = clauses[..]
        else {
            return;
        };
        let (weakens, whole): (bool, Item) = (old.value.text() != "?", old.key.through(old.value));
        let filled = |hole: Pattern| {
            let new = self.mismatch(hole, actual).ok()??.repair.ok()?.change.new.flat("?");
            let change = Change {
                span: whole.span(),
                new: Revision::value(pattern::label(label), new),
                is_value: false,
            };
            Some(Ok(Repair { change, weakens }))
        };
        // Only a rewrite may run the hooks for that.
        if edit::may_rewrite() || !weakens {
            let repair = edit::may_rewrite().then(|| {
                Pattern::within("?".into(), &Default::default(), self.reader.limits, false, filled)
            });
            self.offer_change(repair.and_then(|it| it.ok()?));
        }
    }

    fn likeness(&self) -> Likeness {
        Likeness::Within(self.reader.with_syntax(|it| it.tolerance()))
    }

    /// Compares `actual` with a changed copy of its tree. Gives whether they differ.
    pub(super) fn differs_from(&mut self, actual: &Snapshot<X>, expected: &Value) -> Result<bool> {
        // Only the type has write hooks and hidden fields, and tells a variant from a string. So it
        // is used unless it would show something else than the trees hold.
        let typed = |value: &Value| {
            let tree = self.reader.with_syntax(|it| actual.of_type.reread(value, it)).ok()?;
            (outline::plain(tree.root()) == *value).then_some(tree)
        };
        let untyped = |value: &Value| self.reader.with_syntax(|it| terse::record(value, it));
        Ok(match typed(expected) {
            Some(expected) => self.differs(actual, expected, actual.recorded.clone(), true),
            _ => self.differs(actual, untyped(expected)?, untyped(&actual.tree)?, false),
        })
    }

    fn differs(&mut self, of: &Snapshot<X>, expected: Tree, actual: Tree, is_typed: bool) -> bool {
        let differences = expected.root().all_differences(actual.root(), self.likeness());
        let Some(first) = differences.first() else { return false };
        let path = first.theirs.or(first.ours).map(diff::path).unwrap_or_default();
        let error = Error::data(format!("{} differs {LEGEND}", diff::part_of(of.role, &path)));
        let differences = Differences::list(&differences);
        let read = of.of_type.pattern.replay.filter(|_| is_typed);
        let [expected, actual] = [expected, actual].map(|tree| self.text_of(tree, read));
        self.add(error, diff::report(&differences, &diff::lines(&expected, &actual)));
        true
    }

    /// The terse text, unchecked, since a check would run read hooks.
    pub(super) fn text_of(&self, tree: Tree, read: Option<terse::Read>) -> String {
        self.reader.with_syntax(|syntax| {
            let terse = Terse::for_pattern(tree, syntax, read);
            match terse.text(terse.tree.root(), syntax) {
                Ok(text) => layout::fit(
                    &text.line,
                    layout::Margin::new(syntax.style().width.unwrap_or(diff::WIDTH)),
                ),
                Err(error) => format!("// {error}"),
            }
        })
    }
}
