//! Files of cases. Users know this module as [`exemplars`](crate::exemplars).

mod calls;
mod case_reader;
mod case_run;
mod cases;
mod diff;
mod field_lookup;
mod field_path;
mod links;
mod report;
mod snapshot;
mod user_type;

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::Serialize;
use serde::de::{Deserialize, DeserializeOwned};

pub use self::calls::{called, in_this_case};
use self::case_reader::CaseReader;
pub use self::case_reader::SuiteSyntax;
use self::case_run::CaseRun;
use self::cases::{Case, Cases};
use self::links::Splitter;
use self::report::LineIndex;
pub use self::report::Report;
use crate::de::source;
use crate::error::{Error, Quote, Result};
use crate::spelling;
use crate::syntax::Syntax;

/// A file of cases. The [module](crate::exemplars) has a sample, and lists the labels.
///
/// The parameter is the suite's [`Syntax`], if it has one. Clones share that syntax and its state.
pub struct Suite<X = ()> {
    text: Arc<str>,
    file: Option<PathBuf>,
    filters: Vec<Filter>,
    splitters: Vec<Splitter>,
    hooks: Arc<Mutex<X>>,
}

#[derive(Clone, Debug)]
enum Filter {
    Category(String),
    PartOfName(String),
}

impl Suite {
    /// Takes the cases of `text`. Their values are read later, when their types are known.
    ///
    /// # Errors
    /// If a case is malformed, a label is unknown, an exemplar is undefined, or a label or the name
    /// of a case is repeated.
    pub fn parse(text: &str) -> Result<Self> {
        Suite::new(text, None, ())
    }

    /// As [`Suite::parse`], from a file. Errors and reports name it.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        source::with_file(path.as_ref(), |text| Suite::new(text, Some(path.as_ref()), ()))
    }
}

impl<S> Suite<Syntax<S>> {
    /// As [`Suite::parse`]. Values are read, and diffs are written, with `syntax`.
    ///
    /// In each run, read hooks see the selected cases in text order: a case's input, and then its
    /// labels in text order. They run once for each place, so once for all cases in `defaults`.
    pub fn parse_with(text: &str, syntax: Syntax<S>) -> Result<Self> {
        Suite::new(text, None, syntax)
    }

    /// As [`Suite::parse_with`], from a file.
    pub fn from_file_with(path: impl AsRef<Path>, syntax: Syntax<S>) -> Result<Self> {
        source::with_file(path.as_ref(), |text| Suite::new(text, Some(path.as_ref()), syntax))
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
        let input = CaseReader::start(&self.text, &self.hooks).and_then(|(mut reader, cases)| {
            let names: Vec<&str> = cases.list.iter().map(|case| &*case.name).collect();
            let Some(index) = names.iter().position(|known| *known == name) else {
                let error = Error::data(format!("there is no case {}", Quote(name)));
                return Err(error.choices("cases", name, &names));
            };
            reader.read(cases.list[index].input)
        });
        input.map_err(|error| self.file.iter().fold(error, |error, file| error.in_file(file)))
    }

    /// Runs `function` on the input of each selected case, whatever fails or panics on the way.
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

    /// As [`Suite::run`], where `errors` stands for the part of the error value that `pick` gives.
    /// `echoes` still looks at all of it.
    pub fn run_picking<Input, Output, Errors, PathSegment>(
        &self,
        function: impl Fn(Input) -> Result<Output, Errors>,
        pick: impl Fn(Errors) -> PathSegment,
    ) -> Report
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
        Errors: Serialize + DeserializeOwned,
        PathSegment: Serialize + DeserializeOwned,
    {
        self.try_each(&|case_run| case_run.run(&function, &pick))
    }

    fn new(text: &str, file: Option<&Path>, hooks: X) -> Result<Self> {
        let hooks = Mutex::new(hooks);
        CaseReader::start(text, &hooks)?;
        Ok(Suite {
            text: text.into(),
            file: file.map(Path::to_owned),
            filters: Vec::new(),
            splitters: Vec::new(),
            hooks: Arc::new(hooks),
        })
    }

    fn try_each(&self, run: &dyn Fn(&mut CaseRun<X>) -> Result<()>) -> Report {
        let report = Report::new(self.file.clone());
        let (mut reader, cases) = match CaseReader::start(&self.text, &self.hooks) {
            Ok(started) => started,
            Err(error) => return report.refused(error),
        };
        let is_selected = |case: &&Case| self.filters.iter().all(|f| f.keeps(case, &cases));
        let selected: Vec<&Case> = cases.list.iter().filter(is_selected).collect();
        if selected.is_empty() {
            return report.refused(self.nothing_selected(&cases));
        }
        let lines = LineIndex::of(&self.text);
        selected.into_iter().fold(report, |report, case| {
            let case_run = CaseRun::new(&mut reader, &self.splitters, &lines, case, &cases);
            report.with_case(&case.name, lines.at(case.offset), case_run.problems(run))
        })
    }

    fn nothing_selected(&self, cases: &Cases) -> Error {
        if cases.list.is_empty() {
            return Error::data("there is no case").hint("a case is `(case name input label: …)`");
        }
        let wishes: Vec<String> = self.filters.iter().map(Filter::to_string).collect();
        let error = Error::data(format!("no case has {}", wishes.join(" and ")));
        let categories = cases.list.iter().flat_map(|case| cases.categories_of(case));
        let categories = Vec::from_iter(categories.map(|name| &**name).collect::<BTreeSet<_>>());
        let names = || cases.list.iter().map(|case| &*case.name);
        self.filters.iter().fold(error, |error, filter| match filter {
            _ if cases.list.iter().any(|case| filter.keeps(case, cases)) => error,
            Filter::Category(typo) => error.choices("categories", typo, &categories),
            Filter::PartOfName(typo) => match spelling::nearest(typo, names()) {
                Some(name) => error.hint(format!("did you mean {}?", Quote(name))),
                None => error,
            },
        })
    }
}

impl Filter {
    fn keeps(&self, case: &Case, cases: &Cases) -> bool {
        match self {
            Filter::Category(wanted) => cases.categories_of(case).iter().any(|c| c == wanted),
            Filter::PartOfName(part) => case.name.contains(part),
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Filter::Category(category) => write!(f, "the category {}", Quote(category)),
            Filter::PartOfName(part) => write!(f, "{} in its name", Quote(part)),
        }
    }
}

impl<X> Clone for Suite<X> {
    fn clone(&self) -> Self {
        Suite {
            text: self.text.clone(),
            file: self.file.clone(),
            filters: self.filters.clone(),
            splitters: self.splitters.clone(),
            hooks: self.hooks.clone(),
        }
    }
}

impl<X> fmt::Debug for Suite<X> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Suite")
            .field("file", &self.file)
            .field("filters", &self.filters)
            .finish_non_exhaustive()
    }
}
