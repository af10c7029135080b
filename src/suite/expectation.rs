//! `gives`, `errors`, `matches` and `errors_match`: a whole value against its text, and the changes
//! that would mend that text.

use super::case_reader::SuiteSyntax;
use super::case_run::CaseRun;
use super::cases::Clause;
use super::outline;
use super::snapshot::Snapshot;
use crate::de::Position;
use crate::diff::LEGEND;
use crate::edit;
use crate::error::{Error, Result};
use crate::layout;
use crate::pattern::{self, Change, Comparison, Matcher, Mismatch, Piece, Source, Wildcards, diff};
use crate::terse::{self, SyntaxView, Terse};
use crate::tree::Tree;
use crate::value::Value;

impl<X: SuiteSyntax> CaseRun<'_, '_, X> {
    /// In a value, `?` is text for as long as that passes.
    pub(super) fn equals(
        &mut self,
        clause: &Clause,
        position: Position,
        actual: &Snapshot<X>,
    ) -> Result<()> {
        let marked =
            self.reader.with_syntax(|it| actual.of_type.pattern.with_sets(&actual.recorded, it));
        let recorded = marked.as_ref().unwrap_or(&actual.recorded);
        let expected = self.read(position, actual.of_type).map(|it| it.recorded);
        if expected
            .as_ref()
            .is_ok_and(|it| self.comparison().is_same(it.root().into(), recorded.root().into()))
        {
            return Ok(());
        }
        let source = self.cases.source(clause.value.clone(), Wildcards::Holes);
        if source.has_wildcards() {
            return self.matches(clause, &source, actual);
        }
        let is_pattern = self.cases.source(clause.value.clone(), Wildcards::All).has_wildcards();
        let hint = "`_` and `..` are wildcards only in `matches` and `errors_match`";
        let expected =
            expected.map_err(|error| if is_pattern { error.hint(hint) } else { error })?;
        self.differs(actual, expected, recorded.clone(), true);
        if let Some(problem) = self.problems.last_mut().filter(|_| is_pattern) {
            problem.details += &format!("\n{hint}");
        }
        // Reading the text again runs its hooks again, which only a rewrite may do.
        let mismatch = edit::may_rewrite().then(|| self.mismatch(&source, actual));
        self.offer(clause, mismatch.and_then(|it| it.ok().flatten()).map(|it| it.repair));
        Ok(())
    }

    pub(super) fn matches(
        &mut self,
        clause: &Clause,
        source: &Source,
        actual: &Snapshot<X>,
    ) -> Result<()> {
        if let Some(Mismatch { differences, diff, repair }) = self.mismatch(source, actual)? {
            let error = Error::data(format!("{} does not match {LEGEND}", actual.role));
            self.add(error, diff::report(&differences, &diff));
            self.offer(clause, Some(repair));
        }
        Ok(())
    }

    pub(super) fn mismatch(
        &self,
        source: &Source,
        actual: &Snapshot<X>,
    ) -> Result<Option<Mismatch>> {
        let of_type = actual.of_type.pattern;
        self.reader
            .with_syntax(|syntax| Matcher { syntax, of_type }.check(source, &actual.recorded))
    }

    /// Says that the last problem is one for a rewrite, and gives its changes if they are known.
    pub(super) fn offer(&mut self, clause: &Clause, repair: Option<Result<Vec<Change>>>) {
        let (text, case) = (self.cases.text, self.case);
        let as_own_label = |changes: Vec<Change>| {
            let value = pattern::on_one_line(text, clause.value.clone(), &changes)?;
            let (first, last) = (case.span.start + 2, case.last_item.clone());
            Some(vec![Change::append(
                text,
                first,
                last,
                vec![Piece::Item(pattern::label(clause.label), value)],
            )])
        };
        let repair = repair.map(|repair| match repair {
            Ok(changes) if clause.is_default => {
                as_own_label(changes).ok_or_else(|| Error::data("its changes overlap"))
            }
            repair => repair,
        });
        let Some(problem) = self.problems.last_mut() else { return };
        match repair {
            Some(Err(error)) if edit::may_rewrite() => {
                problem.details += &format!("\nIt cannot be rewritten: {error}")
            }
            Some(Err(_)) => {}
            Some(Ok(changes)) => problem.repair = Some(changes),
            None => problem.repair = Some(Vec::new()),
        }
    }

    fn comparison(&self) -> Comparison<'static> {
        Comparison { tolerance: self.reader.with_syntax(|it| it.tolerance()), ignored: None }
    }

    /// Compares `actual` with a changed copy of its tree. Gives whether they differ.
    pub(super) fn differs_from(&mut self, actual: &Snapshot<X>, expected: &Value) -> Result<bool> {
        // Only the type has write hooks and hidden fields, and tells a variant from a string. So it
        // is used unless it would show something else than the trees hold.
        let typed = |value: &Value| {
            let tree = self.reader.with_syntax(|it| actual.of_type.reread(value, it)).ok()?;
            (outline::plain(&outline::of(tree.root())) == *value).then_some(tree)
        };
        let untyped = |value: &Value| self.reader.with_syntax(|it| terse::record(value, it));
        Ok(match typed(expected) {
            Some(expected) => self.differs(actual, expected, actual.recorded.clone(), true),
            _ => self.differs(actual, untyped(expected)?, untyped(&actual.tree)?, false),
        })
    }

    fn differs(&mut self, of: &Snapshot<X>, expected: Tree, actual: Tree, is_typed: bool) -> bool {
        let differences = self.comparison().differences(expected.root(), actual.root());
        let Some(first) = differences.first() else { return false };
        let error = Error::data(format!("{} differs {LEGEND}", diff::part_of(of.role, first)));
        let differences = diff::list(&differences, &[]);
        let terse = if is_typed { of.of_type.pattern.terse } else { Terse::of_tree::<Value> };
        let [expected, actual] = [expected, actual].map(|tree| self.text_of(tree, terse));
        self.add(error, diff::report(&differences, &diff::lines(&expected, &actual)));
        true
    }

    /// The terse text, unchecked, since a check would run read hooks.
    pub(super) fn text_of(&self, tree: Tree, terse: fn(Tree, &dyn SyntaxView) -> Terse) -> String {
        self.reader.with_syntax(|syntax| {
            let terse = terse(tree, syntax);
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
