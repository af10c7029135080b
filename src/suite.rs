//! Files of cases. Users know this module as [`exemplars`](crate::exemplars).

mod additions;
mod calls;
mod case_reader;
mod case_run;
pub(crate) mod cases;
mod expectation;
mod field_lookup;
mod field_path;
#[cfg(feature = "libtest-mimic")]
mod harness;
mod links;
mod outline;
mod reading_errors;
mod report;
mod rewrite;
mod selection;
mod snapshot;
mod user_type;

use std::panic::Location;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::{env, fmt};

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

pub use self::calls::{called, in_this_case};
use self::case_reader::CaseReader;
pub use self::case_reader::SuiteSyntax;
use self::case_run::{CaseRun, ExpectedTypes};
use self::cases::{Case, Cases, position};
#[cfg(feature = "libtest-mimic")]
pub use self::harness::Harness;
use self::links::Splitter;
use self::reading_errors::{Listing, ReadType};
pub use self::report::Report;
use self::report::{CaseResult, LineIndex};
use self::rewrite::Origin;
use self::selection::{CASE, Filter, nothing_selected, select};
use self::user_type::{Role, UserType};
use crate::de::source;
use crate::edit;
use crate::error::{Error, Quote, Result};
use crate::syntax::Syntax;

type Runner<'a, X> = dyn Fn(&mut CaseRun<X>) -> Result<()> + 'a;

/// A file of cases. The [module](crate::exemplars) has a sample, and lists the labels.
///
/// The parameter is the suite's [`Syntax`], if it has one. Clones share that syntax and its state.
pub struct Suite<X = ()> {
    text: Arc<str>,
    origin: Origin,
    filters: Vec<Filter>,
    splitters: Vec<Splitter>,
    hooks: Arc<Mutex<X>>,
}

impl Suite {
    /// Takes the cases of `text`. Their values are read later, when their types are known.
    ///
    /// # Errors
    /// If a case is malformed, a label is unknown, an exemplar is undefined, or a label or the name
    /// of a case is repeated.
    #[track_caller]
    #[inline]
    pub fn parse(text: &str) -> Result<Self> {
        Suite::new(text, Origin::Call(Location::caller()), ())
    }

    /// As [`Suite::parse`], from a file. Errors and reports name it.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        source::with_file(path.as_ref(), |text| {
            Suite::new(text, Origin::File(path.as_ref().into()), ())
        })
    }

    /// The same cases, read with `syntax` as by [`Suite::parse_with`].
    #[must_use]
    pub fn with_syntax<S>(self, syntax: Syntax<S>) -> Suite<Syntax<S>> {
        let Suite { text, origin, filters, splitters, .. } = self;
        Suite { text, origin, filters, splitters, hooks: Arc::new(Mutex::new(syntax)) }
    }
}

impl<S> Suite<Syntax<S>> {
    /// As [`Suite::parse`]. Values are read, and diffs are written, with `syntax`.
    ///
    /// In each run, read hooks see the selected cases in text order: a case's input, and then its
    /// labels in text order. They run once for each place, so once for all cases in `defaults`.
    ///
    /// A pattern, and a value that is being updated, may be read several times.
    #[track_caller]
    pub fn parse_with(text: &str, syntax: Syntax<S>) -> Result<Self> {
        Suite::new(text, Origin::Call(Location::caller()), syntax)
    }

    /// As [`Suite::parse_with`], from a file.
    pub fn from_file_with(path: impl AsRef<Path>, syntax: Syntax<S>) -> Result<Self> {
        source::with_file(path.as_ref(), |text| {
            Suite::new(text, Origin::File(path.as_ref().into()), syntax)
        })
    }
}

impl<X: SuiteSyntax> Suite<X> {
    /// Keeps the cases that have `category` among their `categories`. Each filter narrows the
    /// selection further.
    #[must_use]
    pub fn only(mut self, category: &str) -> Self {
        self.filters.push(Filter::Category(category.to_owned()));
        self
    }

    /// Keeps the cases whose name contains `part`, as the filter of `cargo test` does.
    #[must_use]
    pub fn matching(mut self, part: &str) -> Self {
        self.filters.push(Filter::PartOfName(part.to_owned()));
        self
    }

    /// Tells `splits` what the elements of the input's `field` are. A list needs no splitter.
    ///
    /// ```
    /// # let suite = lowertest::exemplars::Suite::parse("")?;
    /// let suite = suite.split_with("names", |names: String| {
    ///     names.split(',').map(|name| name.trim().to_owned()).collect()
    /// });
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    #[must_use]
    pub fn split_with<Field: DeserializeOwned, Element: Serialize>(
        mut self,
        field: &str,
        split: impl Fn(Field) -> Vec<Element> + Send + Sync + 'static,
    ) -> Self {
        self.splitters.retain(|earlier| earlier.field != field);
        self.splitters.push(Splitter::new(field, split));
        self
    }

    /// The input of the case `name`, whether or not it is selected, for a hand-written test.
    pub fn input<'a, T: Deserialize<'a>>(&'a self, name: &str) -> Result<T> {
        let input = CaseReader::with(&self.text, &self.hooks, |reader, cases| {
            let names: Vec<&str> = cases.list.iter().map(|case| &*case.name).collect();
            let Some(index) = names.iter().position(|known| *known == name) else {
                let error = Error::data(format!("there is no case {}", Quote(name)));
                return Err(error.choices("cases", name, &names));
            };
            reader.read(position(cases.list[index].input))
        });
        input.and_then(|input| input).map_err(|error| self.in_file(error))
    }

    /// The names of the cases that [`Suite::only`] and [`Suite::matching`] leave, in text order.
    #[must_use]
    pub fn names(&self) -> Vec<String> {
        self.selected(|case, _| case.name.to_string())
    }

    /// Lists the errors in reading the selected cases, in text order, and runs none of them. For
    /// [`Suite::run_plain`], `Errors` is `()`.
    ///
    /// ```
    /// let suite = lowertest::exemplars::Suite::parse("(case a [1 x] gives: -1) (case b [y])")?;
    /// assert_eq!(suite.check::<Vec<u8>, u8, ()>().len(), 3);
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    ///
    /// It passes over the parts of a pattern that hold a wildcard, a range or items in any order.
    #[must_use]
    pub fn check<Input, Output, Errors>(&self) -> Vec<Error>
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
        Errors: Serialize + DeserializeOwned,
    {
        self.reading_errors(&[
            ReadType::of::<Input>(),
            ReadType::of::<Output>(),
            ReadType::of::<Errors>(),
        ])
    }

    /// Runs `function` on the input of each selected case, whatever fails or panics on the way.
    ///
    /// The environment variable `LOWERTEST_CASE` narrows the selection to the case of that name.
    /// With `LOWERTEST_REWRITE` set to `1`, expectations that fail are mended where they stand.
    pub fn run<Input, Output, Errors>(
        &self,
        function: impl Fn(Input) -> Result<Output, Errors>,
    ) -> Report
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
        Errors: Serialize + DeserializeOwned,
    {
        self.run_picking(function, |errors| errors)
    }

    /// As [`Suite::run`], for a function that cannot fail.
    pub fn run_plain<Input, Output>(&self, function: impl Fn(Input) -> Output) -> Report
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
    {
        self.run(|input| Ok::<_, ()>(function(input)))
    }

    /// As [`Suite::run`], where `errors` is the text that the error displays.
    pub fn run_displaying<Input, Output, Errors: fmt::Display>(
        &self,
        function: impl Fn(Input) -> Result<Output, Errors>,
    ) -> Report
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
    {
        self.run(|input| function(input).map_err(|errors| errors.to_string()))
    }

    /// As [`Suite::run`], where `errors` stands for the part of the error value that `pick` gives.
    /// `echoes` still looks at all of it.
    ///
    /// ```
    /// use lowertest::exemplars::Suite;
    /// use serde::{Deserialize, Serialize};
    ///
    /// #[derive(Serialize, Deserialize)]
    /// struct Form { names: String }
    ///
    /// #[derive(Serialize, Deserialize)]
    /// struct Row { name: String }
    ///
    /// #[derive(Serialize, Deserialize)]
    /// struct Refusal { form: Form, message: String }
    ///
    /// fn register(form: Form) -> Result<Vec<Row>, Refusal> {
    ///     if form.names.trim().is_empty() {
    ///         return Err(Refusal { form, message: "names nobody".into() });
    ///     }
    ///     Ok(form.names.split(',').map(|name| Row { name: name.trim().into() }).collect())
    /// }
    ///
    /// Suite::parse(r#"
    ///     (case two ("Daisy, Clover") splits: {names: name})
    ///     (case blank ("  ") errors: "names nobody" echoes: [names])
    /// "#)?
    /// .split_with("names", |names: String| names.split(", ").map(String::from).collect())
    /// .run_picking(register, |refusal| refusal.message)
    /// .assert_passed();
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    pub fn run_picking<Input, Output, Errors, Part>(
        &self,
        function: impl Fn(Input) -> Result<Output, Errors>,
        pick: impl Fn(Errors) -> Part,
    ) -> Report
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
        Errors: Serialize + DeserializeOwned,
        Part: Serialize + DeserializeOwned,
    {
        let types = ExpectedTypes {
            output: UserType::of::<Output>(Role::Output),
            errors: UserType::of::<Errors>(Role::Error),
            picked: UserType::of::<Part>(Role::Error),
        };
        self.try_each(&|case_run| case_run.run(&types, &function, &pick))
    }

    /// As [`Suite::run`], where the output and the error need only `Serialize`. Their labels then
    /// state what they serialize, as [patterns](crate::assert_value) do.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// enum Reply { Found { id: u32, kind: &'static str } }
    ///
    /// let suite = lowertest::exemplars::Suite::parse("
    ///     (case known 7 gives: (found 7 cow))
    ///     (case unknown 0 errors: 404)
    /// ")?;
    /// let find = |id: u32| if id > 0 { Ok(Reply::Found { id, kind: "cow" }) } else { Err(404) };
    /// suite.run_one_way(find).assert_passed();
    /// # Ok::<(), lowertest::Error>(())
    /// ```
    pub fn run_one_way<Input, Output: Serialize, Errors: Serialize>(
        &self,
        function: impl Fn(Input) -> Result<Output, Errors>,
    ) -> Report
    where
        Input: Serialize + DeserializeOwned,
    {
        let (output, errors) = (UserType::one_way(Role::Output), UserType::one_way(Role::Error));
        let types = ExpectedTypes { output, errors, picked: errors };
        self.try_each(&|case_run| case_run.run(&types, &function, &|errors| errors))
    }

    fn new(text: &str, origin: Origin, hooks: X) -> Result<Self> {
        let hooks = Mutex::new(hooks);
        CaseReader::with(text, &hooks, |_, _| ())?;
        Ok(Suite {
            text: text.into(),
            origin,
            filters: Vec::new(),
            splitters: Vec::new(),
            hooks: Arc::new(hooks),
        })
    }

    fn in_file(&self, error: Error) -> Error {
        self.origin.file().into_iter().fold(error, |error, file| error.in_file(file))
    }

    /// The text has been walked once, so only lower limits can make that fail.
    fn selected<T>(&self, each: impl Fn(&Case, &Cases) -> T) -> Vec<T> {
        let all = |_: &mut CaseReader<X>, cases: &Cases| {
            select(cases, &self.filters).map(|case| each(case, cases)).collect()
        };
        CaseReader::with(&self.text, &self.hooks, all).unwrap_or_default()
    }

    fn reading_errors(&self, types: &[ReadType<X>; 3]) -> Vec<Error> {
        let errors = CaseReader::with(&self.text, &self.hooks, |reader, cases| {
            let mut listing = Listing { reader, cases, errors: Vec::new() };
            for case in select(cases, &self.filters) {
                listing.value(case.input, false, &types[0]);
                case.clauses.iter().for_each(|clause| listing.clause(clause, types));
            }
            cases.defaults.iter().for_each(|clause| listing.clause(clause, types));
            listing.errors
        });
        let mut errors = errors.unwrap_or_else(|error| vec![error]);
        // Each use of an exemplar finds its errors again.
        errors.sort_by_key(|error| error.span().start);
        errors.dedup_by(|a, b| a.is_same(b));
        errors.into_iter().map(|error| self.in_file(error)).collect()
    }

    fn try_each(&self, run: &Runner<X>) -> Report {
        let all = CaseReader::with(&self.text, &self.hooks, |reader, cases| {
            self.try_cases(reader, cases, run)
        });
        let all = all.and_then(|all| all).map_err(|error| self.in_file(error));
        let (refusal, cases) = (all.as_ref().err().cloned(), all.unwrap_or_default());
        let is_mendable = cases.iter().flat_map(|it| &it.problems).any(|it| it.repair.is_some());
        let advice = (is_mendable && !edit::may_rewrite()).then(|| self.origin.advice(&self.text));
        Report { file: self.origin.file().cloned(), cases, refusal, advice }
    }

    fn try_cases(
        &self,
        reader: &mut CaseReader<X>,
        cases: &Cases,
        run: &Runner<X>,
    ) -> Result<Vec<CaseResult>> {
        let mut filters = self.filters.clone();
        let is_named = |filters: &[Filter]| filters.iter().any(|it| matches!(it, Filter::Name(_)));
        if !is_named(&filters) {
            filters.extend(env::var(CASE).ok().filter(|name| !name.is_empty()).map(Filter::Name));
        }

        let lines = LineIndex::of(&self.text);
        let results = select(cases, &filters).map(|case| {
            let ignored =
                cases.reason_to_ignore(case).filter(|_| !is_named(&filters)).map(String::from);
            let case_run = CaseRun::new(reader, &self.splitters, &lines, case, cases);
            let problems = if ignored.is_some() { Vec::new() } else { case_run.problems(run) };
            let (name, span) = (case.name.to_string(), case.item.span());
            CaseResult { name, line: lines.at(span.start), span, ignored, problems }
        });
        let mut results: Vec<_> = results.collect();
        if results.is_empty() {
            return Err(nothing_selected(cases, &filters));
        }
        if edit::may_rewrite() {
            self.origin.rewrite(cases, reader.limits, &mut results);
        }
        Ok(results)
    }
}

impl<X> Clone for Suite<X> {
    fn clone(&self) -> Self {
        Suite {
            text: self.text.clone(),
            origin: self.origin.clone(),
            filters: self.filters.clone(),
            splitters: self.splitters.clone(),
            hooks: self.hooks.clone(),
        }
    }
}

impl<X> fmt::Debug for Suite<X> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Suite")
            .field("file", &self.origin.file())
            .field("filters", &self.filters)
            .finish_non_exhaustive()
    }
}
