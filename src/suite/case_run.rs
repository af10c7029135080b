//! Runs one case, and gathers all that is wrong with it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;

use super::calls::{self, Calls};
use super::case_reader::{CaseReader, SuiteSyntax};
use super::cases::{Case, Cases, Check, Clause, Link, position};
use super::field_path::{FieldPath, FoundFields};
use super::links::{self, Carried, CheckFailure, Splitter};
use super::report::{LineIndex, Problem};
use super::snapshot::Snapshot;
use super::user_type::{self, Role, Serde, UserType};
use crate::cst::Item;
use crate::diff::{LEGEND, shortened};
use crate::edit;
use crate::error::{Error, Quote, Result, list_of};
use crate::panics::{self, Panic};
use crate::pattern::diff;
use crate::terse::{self, SyntaxView};
use crate::value::Value;

pub(super) struct CaseRun<'a, 'de, X> {
    pub reader: &'a mut CaseReader<'de, X>,
    splitters: &'a [Splitter],
    lines: &'a LineIndex,
    pub case: &'a Case<'a>,
    pub cases: &'a Cases<'a>,
    pub clauses: Vec<&'a Clause<'a>>,
    /// The label that is being checked, and its line.
    heading: Option<(&'static str, usize)>,
    pub problems: Vec<Problem>,
}

/// What the function did. Once that is known to be against the case's word, it is `Unexpected`.
enum Returned<X: SuiteSyntax> {
    Output(Box<Snapshot<X>>),
    Errors { whole: Box<Snapshot<X>>, picked: Box<Snapshot<X>> },
    Unexpected,
}

/// The types that the labels are read as, whatever the function did.
pub(super) struct ExpectedTypes<X: SuiteSyntax> {
    pub output: UserType<X>,
    pub errors: UserType<X>,
    pub picked: UserType<X>,
}

impl<'a, 'de, X: SuiteSyntax> CaseRun<'a, 'de, X> {
    pub fn new(
        reader: &'a mut CaseReader<'de, X>,
        splitters: &'a [Splitter],
        lines: &'a LineIndex,
        case: &'a Case<'a>,
        cases: &'a Cases<'a>,
    ) -> Self {
        let (clauses, problems) = (cases.clauses_of(case), Vec::new());
        CaseRun { reader, splitters, lines, case, cases, clauses, heading: None, problems }
    }

    /// Hooks, splitters and the types' own serde code may panic too.
    pub fn problems(mut self, run: &dyn Fn(&mut CaseRun<X>) -> Result<()>) -> Vec<Problem> {
        match catch_unwind(AssertUnwindSafe(|| run(&mut self))) {
            Ok(result) => self.note(result),
            Err(panic) => self.panicked("panicked outside the function", &panic),
        }
        self.problems
    }

    pub fn run<I: Serde, O: Serialize, E: Serialize, P: Serialize>(
        &mut self,
        types: &ExpectedTypes<X>,
        function: &dyn Fn(I) -> Result<O, E>,
        pick: &dyn Fn(E) -> P,
    ) -> Result<()> {
        let value: I = self.reader.read(position(self.case.input))?;
        let input = self.take_input(*self.snapshot(&value, UserType::of::<I>(Role::Input))?)?;
        let (result, calls) = calls::during(|| catch_unwind(AssertUnwindSafe(|| function(value))));
        let calls = result.is_ok().then_some(calls);
        let outcome = match result {
            Ok(Ok(output)) => Returned::Output(self.snapshot(&output, types.output)?),
            Ok(Err(errors)) => Returned::Errors {
                whole: self.snapshot(&errors, types.errors)?,
                picked: self.snapshot(&pick(errors), types.picked)?,
            },
            Err(panic) => {
                self.panicked("the function panicked", &panic);
                Returned::Unexpected
            }
        };
        self.check_all(&input, outcome, types, calls);
        Ok(())
    }

    fn snapshot<T: Serialize>(&self, value: &T, of_type: UserType<X>) -> Result<Box<Snapshot<X>>> {
        let recorded = user_type::record(value, self.reader, of_type.role)?;
        Ok(Box::new(Snapshot::new(of_type, recorded, self.reader.limits)))
    }

    fn take_input(&mut self, input: Snapshot<X>) -> Result<Snapshot<X>> {
        self.heeds_labels(self.case.input, &input)?;
        for splitter in self.splitters {
            let field: Vec<String> = splitter.field.split('.').map(str::to_owned).collect();
            let named = names_a_field(&input, &field).or_else(|error| {
                names_a_field(&input, std::slice::from_ref(&splitter.field)).map_err(|_| error)
            });
            self.note(named.map_err(|error| error.hint("`Suite::split_with` names it")));
        }
        Ok(input)
    }

    fn check_all(
        &mut self,
        input: &Snapshot<X>,
        outcome: Returned<X>,
        types: &ExpectedTypes<X>,
        calls: Option<Calls>,
    ) {
        let outcome = self.if_expected(outcome);
        for clause in self.clauses.clone() {
            self.heading = Some((clause.label, self.lines.at(clause.key.span().start)));
            let checked = self.check(clause, input, &outcome, types, calls.as_ref());
            self.note(checked);
        }
    }

    fn has(&self, test: impl Fn(&Check) -> bool) -> bool {
        self.clauses.iter().any(|clause| test(&clause.check))
    }

    fn expects_errors(&self) -> bool {
        self.has(|check| check.expects_errors())
    }

    pub fn read(&mut self, item: Item, of_type: UserType<X>) -> Result<Snapshot<X>> {
        let recorded = (of_type.read)(self.reader, position(item), of_type.role)?;
        let snapshot = Snapshot::new(of_type, recorded, self.reader.limits);
        self.heeds_labels(item, &snapshot).map(|()| snapshot)
    }

    fn heeds_labels(&mut self, item: Item, read: &Snapshot<X>) -> Result<()> {
        // A hook may give labels a meaning of its own.
        if !self.reader.with_syntax(|syntax| syntax.has_read_hooks()) {
            if let Some(text) = self.reader.read_labelled(position(item)) {
                read.heeds_all_of(&text)
                    .map_err(|error| self.reader.locate(error, position(item)))?;
            }
        }
        Ok(())
    }

    fn if_expected(&mut self, outcome: Returned<X>) -> Returned<X> {
        let (message, actual, label) = match (&outcome, self.expects_errors()) {
            (Returned::Output(output), true) => {
                ("expected errors, but the function succeeded with", output, "gives")
            }
            (Returned::Errors { picked, .. }, false) => {
                ("expected no errors, but the function failed with", picked, "errors")
            }
            _ => return outcome,
        };
        self.add(Error::data(message), self.show(actual));
        self.offer_label(label, actual);
        Returned::Unexpected
    }

    fn check(
        &mut self,
        clause: &Clause<'a>,
        input: &Snapshot<X>,
        outcome: &Returned<X>,
        types: &ExpectedTypes<X>,
        calls: Option<&Calls>,
    ) -> Result<()> {
        let adds_fields = matches!(&clause.check, Check::Adds(all) if !all.is_empty());
        if self.expects_errors()
            && !clause.is_default
            && (clause.check.expects_output() || adds_fields)
        {
            has_sound_names(clause, input, types.output)?;
            return Err(Error::data("the case expects errors, so it has no output to check"));
        }
        match (&clause.check, outcome) {
            (Check::Gives, Returned::Output(actual))
            | (Check::Errors, Returned::Errors { picked: actual, .. }) => {
                self.equals(clause, actual)?
            }
            (Check::Matches, Returned::Output(actual))
            | (Check::ErrorsMatch, Returned::Errors { picked: actual, .. }) => {
                self.matches(clause, true, actual)?;
            }
            // What hooks do to their state should not depend on whether a case passes.
            (Check::Gives | Check::Errors, _)
                if self.expects_errors() == clause.check.expects_errors() =>
            {
                let of_type = if self.expects_errors() { types.picked } else { types.output };
                let is_read = of_type.pattern.read.is_some()
                    && !self.cases.pattern(clause.value, false).has_hole();
                let is_replaced =
                    self.problems.iter().any(|it| it.repair.is_some()) && edit::may_rewrite();
                if is_read && !is_replaced {
                    self.read(clause.value, of_type)?;
                }
            }
            (Check::Echoes(links), Returned::Errors { whole, picked }) => {
                self.each(links, whole, |_, link| echoes(input, link, whole, &picked.tree))?;
            }
            (Check::Retains(links), Returned::Output(output)) => {
                self.each(links, output, |case_run, link| {
                    let paths = case_run.paths_in(output, link.target())?;
                    links::carried_over(input, &link.from, output, &paths, Carried::Converted)
                })?;
            }
            (Check::Splits(links), Returned::Output(output)) => {
                self.each(links, output, |case_run, link| {
                    let found = find_in_output(output, link.target())?;
                    links::splits(input, link, case_run.splitters, output, &found)
                })?;
            }
            (Check::Adds(all), Returned::Output(output)) => self.adds_all(clause, all, output)?,
            (Check::Delegates(names), _) => calls.map_or(Ok(()), |it| delegates(names, it))?,
            _ => has_sound_names(clause, input, types.output)?,
        }
        Ok(())
    }

    /// Checks all the fields of one label, and shows those that differ in one diff. Gives whether
    /// any does.
    pub fn each<'f, F>(
        &mut self,
        fields: &'f [F],
        snapshot: &Snapshot<X>,
        mut check: impl FnMut(&mut Self, &'f F) -> Result<(), CheckFailure>,
    ) -> Result<bool> {
        let mut changes = Vec::new();
        for field in fields {
            match check(self, field) {
                Ok(()) => {}
                Err(CheckFailure::Differs(more)) => changes.extend(more),
                Err(CheckFailure::Error(error)) => self.add(error, String::new()),
                Err(CheckFailure::Miscounts { elements, items }) => {
                    let (wanted, found) = (elements.len(), items.len());
                    let plural = if wanted == 1 { "" } else { "s" };
                    let message = format!("expected {wanted} item{plural}, found {found} {LEGEND}");
                    let text = |list: Vec<Value>| {
                        let tree =
                            self.reader.with_syntax(|it| terse::record(&Value::Array(list), it));
                        tree.map(|tree| self.text_of(tree, None))
                    };
                    self.add(Error::data(message), diff::lines(&text(elements)?, &text(items)?));
                }
            }
        }
        Ok(!changes.is_empty() && self.differs_from(snapshot, &snapshot.changed(changes))?)
    }

    /// A check of no items would pass whatever the function does, so another label has to say that
    /// there should be none.
    pub fn paths_in(&self, output: &Snapshot<X>, field: &[String]) -> Result<Vec<FieldPath>> {
        let found = find_in_output(output, field)?;
        let counts = |link: &Link, void| {
            output.find(link.target()).is_ok_and(|found| found.voids.contains(void))
        };
        let is_meant = |void| {
            self.has(|check| match check {
                Check::Splits(links) => links.iter().any(|link| counts(link, void)),
                _ => check.expects_output(),
            })
        };
        match found.voids.iter().find(|void| !is_meant(void)) {
            Some(void) => Err(output.void(void).hint("if that is right, say so with `gives`")),
            None => Ok(found.paths),
        }
    }

    fn show(&self, snapshot: &Snapshot<X>) -> String {
        let text = self.text_of(snapshot.recorded.clone(), snapshot.of_type.pattern.replay);
        shortened(text.lines().map(str::to_owned))
    }

    fn panicked(&mut self, message: &str, panic: &Panic) {
        self.add(Error::data(message), panics::message(panic).to_owned());
    }

    fn note(&mut self, result: Result<()>) {
        result.unwrap_or_else(|error| self.add(error, String::new()));
    }

    pub fn add(&mut self, error: Error, details: String) {
        let problem =
            Problem { heading: self.heading, error: format!("{error:#}"), details, repair: None };
        if self.problems.last().is_none_or(|last| last.to_string() != problem.to_string()) {
            self.problems.push(problem);
        }
    }
}

fn find_in_output<X: SuiteSyntax>(output: &Snapshot<X>, field: &[String]) -> Result<FoundFields> {
    let found = output.find(field)?;
    if found.paths.is_empty() {
        (output.of_type.has_field)(field)?;
    }
    Ok(found)
}

fn echoes<X: SuiteSyntax>(
    input: &Snapshot<X>,
    link: &Link,
    error: &Snapshot<X>,
    picked: &Value,
) -> Result<(), CheckFailure> {
    input.find(&link.from)?;
    let found = match &link.to {
        Some(field) => error.find(field)?,
        None => links::echo_of(input, &link.from, error, picked)?,
    };
    match found.voids.first() {
        Some(void) => Err(error.void(void).into()),
        None => links::carried_over(input, &link.from, error, &found.paths, Carried::Same),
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
fn has_sound_names<X: SuiteSyntax>(
    clause: &Clause,
    input: &Snapshot<X>,
    output: UserType<X>,
) -> Result<()> {
    // Another case shows what is wrong with a default, and has a value to be sure of it.
    let in_output = |field| if clause.is_default { Ok(()) } else { (output.has_field)(field) };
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
fn names_a_field<X: SuiteSyntax>(input: &Snapshot<X>, field: &[String]) -> Result<()> {
    (input.of_type.has_field)(field).or_else(|_| input.find(field).map(drop))
}
