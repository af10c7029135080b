//! Runs one case, and gathers all that is wrong with it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::calls::{self, Calls};
use super::cases::{Addition, Case, Cases, Check, Clause, Link};
use super::checks::{self, Finding, Likeness, Splitter};
use super::reading::{Hooks, Reading};
use super::report::{Lines, Problem};
use super::spots::{self, Found, Spot};
use super::subject::{Role, Serde, Subject};
use super::{diff, probe};
use crate::de::Mark;
use crate::error::{Error, Quote, Result, list_of};
use crate::value::Value;

pub(super) struct Trial<'a, 'de, X> {
    reading: &'a mut Reading<'de, X>,
    splitters: &'a [Splitter],
    lines: &'a Lines,
    input: Mark,
    clauses: Vec<&'a Clause<'de>>,
    /// The label that is being checked, and its line.
    heading: Option<(&'static str, usize)>,
    problems: Vec<Problem>,
}

/// What the function did, if it is what the case expects of it.
enum Outcome<O, E, P> {
    Output(Subject<O>),
    Errors { whole: Subject<E>, picked: Subject<P> },
    Unexpected,
}

impl<'a, 'de, X: Hooks> Trial<'a, 'de, X> {
    pub fn new(
        reading: &'a mut Reading<'de, X>,
        splitters: &'a [Splitter],
        lines: &'a Lines,
        case: &'a Case<'de>,
        cases: &'a Cases<'de>,
    ) -> Self {
        let (input, clauses) = (case.input, cases.clauses_of(case));
        Trial { reading, splitters, lines, input, clauses, heading: None, problems: Vec::new() }
    }

    /// Hooks, splitters and the types' own serde code may panic too.
    pub fn problems(mut self, run: &dyn Fn(&mut Trial<X>) -> Result<()>) -> Vec<Problem> {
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

    fn read<T: Serde>(&mut self, mark: Mark, role: Role) -> Result<(T, Subject<T>)> {
        let value = self.reading.read(mark)?;
        let subject = Subject::of(&value, role, self.reading.limits)?;
        // A hook may give labels a meaning of its own.
        if !self.reading.with_syntax(|syntax| syntax.has_read_hooks()) {
            if let Some(text) = self.reading.read_labelled(mark) {
                subject.heeds_all_of(&text).map_err(|error| self.reading.place(error, mark))?;
            }
        }
        Ok((value, subject))
    }

    fn outcome<O: Serde, E: Serde, P: Serde>(
        &mut self,
        result: Result<O, E>,
        pick: &dyn Fn(E) -> P,
    ) -> Result<Outcome<O, E, P>> {
        let limits = self.reading.limits;
        let (message, shown) = match result {
            Ok(output) => {
                let output = Subject::of(&output, Role::Output, limits)?;
                if !self.expects_errors() {
                    return Ok(Outcome::Output(output));
                }
                ("expected errors, but the function succeeded with", self.show(&output))
            }
            Err(errors) => {
                let whole = Subject::of(&errors, Role::Error, limits)?;
                let picked = Subject::of(&pick(errors), Role::Error, limits)?;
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
        input: &Subject<I>,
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
                self.each(links, output, |trial, link| {
                    let spots = trial.spots_in(output, link.target())?;
                    checks::carried_over(input, &link.from, output, &spots, Likeness::Converted)
                });
            }
            (Check::Splits(links), Outcome::Output(output)) => {
                self.each(links, output, |trial, link| {
                    let found = find_in_output(output, link.target())?;
                    checks::splits(input, link, trial.splitters, output, &found)
                });
            }
            (Check::Adds(all), Outcome::Output(output)) => {
                self.each(all, output, |trial, addition| trial.adds(addition, all, output));
            }
            (Check::Delegates(names), _) => calls.map_or(Ok(()), |it| delegates(names, it))?,
            _ => has_sound_names::<I, O>(clause, input)?,
        }
        Ok(())
    }

    fn equals<T: Serde>(&mut self, mark: Mark, actual: &Subject<T>) -> Result<()> {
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
        subject: &Subject<T>,
        check: impl Fn(&mut Self, &F) -> Result<(), Finding>,
    ) {
        let mut changes = Vec::new();
        for field in fields {
            match check(self, field) {
                Ok(()) => {}
                Err(Finding::Differs(more)) => changes.extend(more),
                Err(Finding::Error(error)) => self.add(error, String::new()),
                Err(Finding::Miscounts { elements, items }) => {
                    let (wanted, found) = (elements.len(), items.len());
                    let plural = if wanted == 1 { "" } else { "s" };
                    let message = format!("expected {wanted} item{plural}, found {found}");
                    let trees = [&Value::Array(elements), &Value::Array(items)];
                    let [expected, actual] = self.reading.with_syntax(|it| diff::trees(it, trees));
                    self.add(Error::data(message + diff::LEGEND), diff::lines(&expected, &actual));
                }
            }
        }
        if !changes.is_empty() {
            self.differs(subject, &subject.changed(changes), false);
        }
    }

    fn adds<O: Serde>(
        &mut self,
        Addition { field, entry }: &Addition<'de>,
        all: &[Addition<'de>],
        output: &Subject<O>,
    ) -> Result<(), Finding> {
        let spots = self.spots_in(output, field)?;
        if spots.is_empty() {
            return Ok(());
        }
        if !output.heeds(&spots) {
            let value: Value = self.reading.read(entry.value)?;
            return checks::holds(output, spots.iter().map(|spot| (spot, &value)), Likeness::Same);
        }
        // `place.floor` goes together with a `place` that it amends, or that replaces it.
        let is_kin =
            |other: &&Addition| other.field.starts_with(field) || field.starts_with(&other.field);
        let entries = all.iter().filter(is_kin).map(|kin| kin.entry.clone()).collect();
        let expected = self.reading.read_over(&output.tree, entries, entry.value)?;
        let expected = output.tree_of(&expected)?;
        let wrong = spots.iter().filter(|spot| spot.get(&expected) != spot.get(&output.tree));
        let changes: Vec<_> = wrong.map(|at| (at.clone(), at.get(&expected).cloned())).collect();
        if changes.is_empty() { Ok(()) } else { Err(Finding::Differs(changes)) }
    }

    /// A check of no items would pass whatever the function does, so another label has to say that
    /// there should be none.
    fn spots_in<O: Serde>(&self, output: &Subject<O>, field: &[String]) -> Result<Vec<Spot>> {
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
            None => Ok(found.spots),
        }
    }

    fn show<T: Serde>(&self, subject: &Subject<T>) -> String {
        let trees = [&subject.tree];
        let [text] = self.reading.with_syntax(|syntax| diff::texts(syntax, subject, trees, false));
        diff::shortened(text.lines().map(str::to_owned))
    }

    fn differs<T: Serde>(&mut self, actual: &Subject<T>, expected: &Value, is_hashed: bool) {
        let spot = Spot::of_difference(expected, &actual.tree);
        let message = format!("{} differs", spots::describe(&spot, actual.role));
        let trees = [expected, &actual.tree];
        let [expected, actual] =
            self.reading.with_syntax(|syntax| diff::texts(syntax, actual, trees, is_hashed));
        self.add(Error::data(message + diff::LEGEND), diff::lines(&expected, &actual));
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

fn find_in_output<O: Serde>(output: &Subject<O>, field: &[String]) -> Result<Found> {
    let found = output.find(field)?;
    if found.spots.is_empty() {
        probe::has_field::<O>(field)?;
    }
    Ok(found)
}

fn echoes<I: Serde, E: Serde>(
    input: &Subject<I>,
    link: &Link,
    error: &Subject<E>,
    picked: &Value,
) -> Result<(), Finding> {
    input.find(&link.from)?;
    let found = match &link.to {
        Some(field) => error.find(field)?,
        None => checks::echo_of(input, &link.from, error, picked)?,
    };
    match found.voids.first() {
        Some(void) => Err(error.void(void).into()),
        None => checks::carried_over(input, &link.from, error, &found.spots, Likeness::Same),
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
fn has_sound_names<I: Serde, O: Serde>(clause: &Clause, input: &Subject<I>) -> Result<()> {
    // Another case shows what is wrong with a default, and has a value to be sure of it.
    let in_output = |field| if clause.is_default { Ok(()) } else { probe::has_field::<O>(field) };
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
fn names_a_field<I: Serde>(input: &Subject<I>, field: &[String]) -> Result<()> {
    probe::has_field::<I>(field).or_else(|_| input.find(field).map(drop))
}
