//! Runs one case, and gathers all that is wrong with it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::calls::{self, Calls};
use super::case_reader::{CaseReader, SuiteSyntax};
use super::cases::{Addition, Case, Cases, Check, Clause, Link};
use super::field_path::{self, FieldPath, FoundFields};
use super::links::{self, CheckFailure, Likeness, Splitter};
use super::report::{LineIndex, Problem};
use super::snapshot::{Role, Serde, Snapshot};
use super::{diff, field_lookup};
use crate::de::Mark;
use crate::error::{Error, Quote, Result, list_of};
use crate::value::Value;

pub(super) struct CaseRun<'a, 'de, X> {
    reader: &'a mut CaseReader<'de, X>,
    splitters: &'a [Splitter],
    lines: &'a LineIndex,
    input: Mark,
    clauses: Vec<&'a Clause<'de>>,
    /// The label that is being checked, and its line.
    heading: Option<(&'static str, usize)>,
    problems: Vec<Problem>,
}

/// What the function did, if it is what the case expects of it.
enum Outcome<O, E, P> {
    Output(Snapshot<O>),
    Errors { whole: Snapshot<E>, picked: Snapshot<P> },
    Unexpected,
}

impl<'a, 'de, X: SuiteSyntax> CaseRun<'a, 'de, X> {
    pub fn new(
        reader: &'a mut CaseReader<'de, X>,
        splitters: &'a [Splitter],
        lines: &'a LineIndex,
        case: &'a Case<'de>,
        cases: &'a Cases<'de>,
    ) -> Self {
        let (input, clauses) = (case.input, cases.clauses_of(case));
        CaseRun { reader, splitters, lines, input, clauses, heading: None, problems: Vec::new() }
    }

    /// Hooks, splitters and the types' own serde code may panic too.
    pub fn problems(mut self, run: &dyn Fn(&mut CaseRun<X>) -> Result<()>) -> Vec<Problem> {
        match catch_unwind(AssertUnwindSafe(|| run(&mut self))) {
            Ok(result) => self.note(result),
            Err(panic) => self.panicked("panicked outside the function", &*panic),
        }
        self.problems
    }

    pub fn run<I: Serde, O: Serde, E: Serde, P: Serde>(
        &mut self,
        function: &dyn Fn(I) -> Result<O, E>,
        pick: &dyn Fn(E) -> P,
    ) -> Result<()> {
        let (value, input) = self.read::<I>(self.input, Role::Input)?;
        for splitter in self.splitters {
            let field: Vec<String> = splitter.field.split('.').map(str::to_owned).collect();
            let named = names_a_field(&input, &field).or_else(|error| {
                names_a_field(&input, std::slice::from_ref(&splitter.field)).map_err(|_| error)
            });
            self.note(named.map_err(|error| error.hint("`Suite::split_with` names it")));
        }

        let (result, calls) = calls::during(|| catch_unwind(AssertUnwindSafe(|| function(value))));
        let calls = result.is_ok().then_some(calls);
        let outcome = match result {
            Ok(result) => self.outcome(result, pick)?,
            Err(panic) => {
                self.panicked("the function panicked", &*panic);
                Outcome::Unexpected
            }
        };
        for clause in self.clauses.clone() {
            self.heading = Some((clause.label, self.lines.at(clause.offset)));
            let checked = self.check(clause, &input, &outcome, calls.as_ref());
            self.note(checked);
        }
        Ok(())
    }

    fn has(&self, test: impl Fn(&Check) -> bool) -> bool {
        self.clauses.iter().any(|clause| test(&clause.check))
    }

    fn expects_errors(&self) -> bool {
        self.has(|check| matches!(check, Check::Errors(_)))
    }

    fn read<T: Serde>(&mut self, mark: Mark, role: Role) -> Result<(T, Snapshot<T>)> {
        let value = self.reader.read(mark)?;
        let snapshot = Snapshot::of(&value, role, self.reader.limits)?;
        // A hook may give labels a meaning of its own.
        if !self.reader.with_syntax(|syntax| syntax.has_read_hooks()) {
            if let Some(text) = self.reader.read_labelled(mark) {
                snapshot.heeds_all_of(&text).map_err(|error| self.reader.place(error, mark))?;
            }
        }
        Ok((value, snapshot))
    }

    fn outcome<O: Serde, E: Serde, P: Serde>(
        &mut self,
        result: Result<O, E>,
        pick: &dyn Fn(E) -> P,
    ) -> Result<Outcome<O, E, P>> {
        let limits = self.reader.limits;
        let (message, shown) = match result {
            Ok(output) => {
                let output = Snapshot::of(&output, Role::Output, limits)?;
                if !self.expects_errors() {
                    return Ok(Outcome::Output(output));
                }
                ("expected errors, but the function succeeded with", self.show(&output))
            }
            Err(errors) => {
                let whole = Snapshot::of(&errors, Role::Error, limits)?;
                let picked = Snapshot::of(&pick(errors), Role::Error, limits)?;
                if self.expects_errors() {
                    return Ok(Outcome::Errors { whole, picked });
                }
                ("expected no errors, but the function failed with", self.show(&picked))
            }
        };
        self.add(Error::data(message), shown);
        Ok(Outcome::Unexpected)
    }

    fn check<I: Serde, O: Serde, E: Serde, P: Serde>(
        &mut self,
        clause: &Clause<'de>,
        input: &Snapshot<I>,
        outcome: &Outcome<O, E, P>,
        calls: Option<&Calls>,
    ) -> Result<()> {
        match (&clause.check, outcome) {
            (Check::Gives(mark), Outcome::Output(output)) => self.equals(*mark, output)?,
            (Check::Errors(mark), Outcome::Errors { picked, .. }) => self.equals(*mark, picked)?,
            // What hooks do to their state should not depend on whether a case passes.
            (Check::Gives(mark), _) if !self.expects_errors() => {
                self.read::<O>(*mark, Role::Output)?;
            }
            (Check::Errors(mark), _) => drop(self.read::<P>(*mark, Role::Error)?),
            (Check::Echoes(links), Outcome::Errors { whole, picked }) => {
                self.each(links, whole, |_, link| echoes(input, link, whole, &picked.tree));
            }
            (Check::Retains(links), Outcome::Output(output)) => {
                self.each(links, output, |case_run, link| {
                    let paths = case_run.paths_in(output, link.target())?;
                    links::carried_over(input, &link.from, output, &paths, Likeness::Converted)
                });
            }
            (Check::Splits(links), Outcome::Output(output)) => {
                self.each(links, output, |case_run, link| {
                    let found = find_in_output(output, link.target())?;
                    links::splits(input, link, case_run.splitters, output, &found)
                });
            }
            (Check::Adds(all), Outcome::Output(output)) => {
                self.each(all, output, |case_run, addition| case_run.adds(addition, all, output));
            }
            (Check::Delegates(names), _) => calls.map_or(Ok(()), |it| delegates(names, it))?,
            _ => has_sound_names::<I, O>(clause, input)?,
        }
        Ok(())
    }

    fn equals<T: Serde>(&mut self, mark: Mark, actual: &Snapshot<T>) -> Result<()> {
        let (_, expected) = self.read::<T>(mark, actual.role)?;
        if expected.tree != actual.tree {
            self.differs(actual, &expected.tree, expected.outline.is_hashed);
        }
        Ok(())
    }

    /// Checks all the fields of one label, and shows those that differ in one diff.
    fn each<F, T: Serde>(
        &mut self,
        fields: &[F],
        snapshot: &Snapshot<T>,
        check: impl Fn(&mut Self, &F) -> Result<(), CheckFailure>,
    ) {
        let mut changes = Vec::new();
        for field in fields {
            match check(self, field) {
                Ok(()) => {}
                Err(CheckFailure::Differs(more)) => changes.extend(more),
                Err(CheckFailure::Error(error)) => self.add(error, String::new()),
                Err(CheckFailure::Miscounts { elements, items }) => {
                    let (wanted, found) = (elements.len(), items.len());
                    let plural = if wanted == 1 { "" } else { "s" };
                    let message = format!("expected {wanted} item{plural}, found {found}");
                    let trees = [&Value::Array(elements), &Value::Array(items)];
                    let [expected, actual] = self.reader.with_syntax(|it| diff::trees(it, trees));
                    self.add(Error::data(message + diff::LEGEND), diff::lines(&expected, &actual));
                }
            }
        }
        if !changes.is_empty() {
            self.differs(snapshot, &snapshot.changed(changes), false);
        }
    }

    fn adds<O: Serde>(
        &mut self,
        Addition { field, entry }: &Addition<'de>,
        all: &[Addition<'de>],
        output: &Snapshot<O>,
    ) -> Result<(), CheckFailure> {
        let paths = self.paths_in(output, field)?;
        if paths.is_empty() {
            return Ok(());
        }
        if !output.heeds(&paths) {
            let value: Value = self.reader.read(entry.value)?;
            return links::holds(output, paths.iter().map(|path| (path, &value)), Likeness::Same);
        }
        // `place.floor` goes together with a `place` that it amends, or that replaces it.
        let is_kin =
            |other: &&Addition| other.field.starts_with(field) || field.starts_with(&other.field);
        let entries = all.iter().filter(is_kin).map(|kin| kin.entry.clone()).collect();
        let expected = self.reader.read_over(&output.tree, entries, entry.value)?;
        let expected = output.tree_of(&expected)?;
        let wrong = paths.iter().filter(|path| path.get(&expected) != path.get(&output.tree));
        let changes: Vec<_> = wrong.map(|at| (at.clone(), at.get(&expected).cloned())).collect();
        if changes.is_empty() { Ok(()) } else { Err(CheckFailure::Differs(changes)) }
    }

    /// A check of no items would pass whatever the function does, so another label has to say that
    /// there should be none.
    fn paths_in<O: Serde>(&self, output: &Snapshot<O>, field: &[String]) -> Result<Vec<FieldPath>> {
        let found = find_in_output(output, field)?;
        let counts = |link: &Link, void| {
            output.find(link.target()).is_ok_and(|found| found.voids.contains(void))
        };
        let is_meant = |void| {
            self.has(|check| match check {
                Check::Splits(links) => links.iter().any(|link| counts(link, void)),
                _ => matches!(check, Check::Gives(_)),
            })
        };
        match found.voids.iter().find(|void| !is_meant(void)) {
            Some(void) => Err(output.void(void).hint("if that is right, say so with `gives`")),
            None => Ok(found.paths),
        }
    }

    fn show<T: Serde>(&self, snapshot: &Snapshot<T>) -> String {
        let trees = [&snapshot.tree];
        let [text] = self.reader.with_syntax(|syntax| diff::texts(syntax, snapshot, trees, false));
        diff::shortened(text.lines().map(str::to_owned))
    }

    fn differs<T: Serde>(&mut self, actual: &Snapshot<T>, expected: &Value, is_hashed: bool) {
        const MOST_TEXTS: usize = 8;
        let mut expected = expected.clone();
        // Each text of several lines gets a diff of its own, and all else one together.
        for shown in 0..=MOST_TEXTS {
            let path = FieldPath::of_difference(&expected, &actual.tree);
            let place = field_path::describe(&path, actual.role);
            let error = Error::data(format!("{place} differs{}", diff::LEGEND));
            match path.text_in(&expected).zip(path.text_in(&actual.tree)) {
                Some((a, b)) if shown < MOST_TEXTS && (a.contains('\n') || b.contains('\n')) => {
                    self.add(error, diff::text_lines(a, b));
                    path.set(&mut expected, Some(b.into()));
                }
                _ => {
                    let trees = [&expected, &actual.tree];
                    let [a, b] =
                        self.reader.with_syntax(|it| diff::texts(it, actual, trees, is_hashed));
                    return self.add(error, diff::lines(&a, &b));
                }
            }
            if expected == actual.tree {
                return;
            }
        }
    }

    fn panicked(&mut self, message: &str, panic: &(dyn Any + Send)) {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        self.add(Error::data(message), text.to_owned());
    }

    fn note(&mut self, result: Result<()>) {
        result.unwrap_or_else(|error| self.add(error, String::new()));
    }

    fn add(&mut self, error: Error, details: String) {
        let problem = Problem { heading: self.heading, error: format!("{error:#}"), details };
        if self.problems.last() != Some(&problem) {
            self.problems.push(problem);
        }
    }
}

fn find_in_output<O: Serde>(output: &Snapshot<O>, field: &[String]) -> Result<FoundFields> {
    let found = output.find(field)?;
    if found.paths.is_empty() {
        field_lookup::has_field::<O>(field)?;
    }
    Ok(found)
}

fn echoes<I: Serde, E: Serde>(
    input: &Snapshot<I>,
    link: &Link,
    error: &Snapshot<E>,
    picked: &Value,
) -> Result<(), CheckFailure> {
    input.find(&link.from)?;
    let found = match &link.to {
        Some(field) => error.find(field)?,
        None => links::echo_of(input, &link.from, error, picked)?,
    };
    match found.voids.first() {
        Some(void) => Err(error.void(void).into()),
        None => links::carried_over(input, &link.from, error, &found.paths, Likeness::Same),
    }
}

fn delegates(names: &[impl AsRef<str>], calls: &Calls) -> Result<()> {
    let names = names.iter().map(AsRef::as_ref);
    let missed: Vec<&str> = names.filter(|name| !calls.contains(*name)).collect();
    if missed.is_empty() {
        return Ok(());
    }
    let error = Error::data(format!("there was no call of {}", list_of(&missed)));
    Err(error.hint(match calls.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        [] => "nothing was `called`; another thread needs `exemplars::in_this_case`".to_owned(),
        [only] => format!("the only call was {}", Quote(only)),
        called => format!("the calls were {}", list_of(called)),
    }))
}

/// For a label that does not apply to this case. Its fields must exist all the same.
fn has_sound_names<I: Serde, O: Serde>(clause: &Clause, input: &Snapshot<I>) -> Result<()> {
    // Another case shows what is wrong with a default, and has a value to be sure of it.
    let in_output =
        |field| if clause.is_default { Ok(()) } else { field_lookup::has_field::<O>(field) };
    match &clause.check {
        Check::Echoes(links) => links.iter().try_for_each(|link| names_a_field(input, &link.from)),
        Check::Retains(links) | Check::Splits(links) => links.iter().try_for_each(|link| {
            names_a_field(input, &link.from).and_then(|()| in_output(link.target()))
        }),
        Check::Adds(additions) => additions.iter().try_for_each(|it| in_output(&it.field)),
        _ => Ok(()),
    }
}

/// Passes if this input lacks the field, but another of its type could have it.
fn names_a_field<I: Serde>(input: &Snapshot<I>, field: &[String]) -> Result<()> {
    field_lookup::has_field::<I>(field).or_else(|_| input.find(field).map(drop))
}
