//! Each case as a test of its own.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, fmt, fs, io};

use libtest_mimic::{Arguments, Trial};

use super::{Filter, Report, Suite};
use crate::diff;
use crate::edit::escape_invisible;
use crate::error::{Error, Result};

type RunCase = Arc<dyn Fn(Suite) -> Report + Send + Sync>;

/// The `main` of a test target in which each case is a test, so that `cargo test NAME`, `--list`,
/// `--ignored` and nextest work. It needs the feature `libtest-mimic`, and `harness = false` for
/// that target in `Cargo.toml`.
///
/// ```no_run
/// use lowertest::exemplars::Harness;
///
/// fn main() -> std::process::ExitCode {
///     Harness::new().folder("tests/doubling", |case| case.run_plain(|n: u32| n * 2)).run()
/// }
/// ```
///
/// For a [`Syntax`](crate::Syntax), write `case.with_syntax(syntax()).run_plain(…)`. A line break
/// in a case's name is `\n` in the test's. Output is never captured, so `--no-capture` changes
/// nothing.
#[derive(Default)]
#[must_use = "a harness runs no test until `run` is called"]
pub struct Harness {
    trials: Vec<Trial>,
}

impl Harness {
    /// A harness without tests.
    pub fn new() -> Self {
        Harness::default()
    }

    /// Adds the cases of each `.cases` file in `folder`, at any depth. `run` is given a suite of one
    /// case. The case `two` of `sums/small.cases` in the folder `tests/math` is the test
    /// `math::sums::small::two`.
    ///
    /// A malformed file, a file without cases and a folder without files are each a failing test.
    pub fn folder(
        mut self,
        folder: impl AsRef<Path>,
        run: impl Fn(Suite) -> Report + Send + Sync + 'static,
    ) -> Self {
        self.add_folder(folder.as_ref(), &(Arc::new(run) as RunCase));
        self
    }

    /// Runs the tests that the command line selects.
    #[must_use = "return it from `main`, or the tests pass whatever they find"]
    pub fn run(self) -> ExitCode {
        let (arguments, filters) = arguments_and_filters();
        let is_chosen = |trial: &Trial| {
            let fits = |filter: &String| match arguments.exact {
                true => trial.name() == filter,
                false => trial.name().contains(filter),
            };
            filters.is_empty() || filters.iter().any(fits)
        };
        let chosen = self.trials.into_iter().filter(is_chosen).collect();
        libtest_mimic::run(&arguments, chosen).exit_code()
    }

    fn add_folder(&mut self, folder: &Path, run: &RunCase) {
        let name_of = |path: &Path| {
            let inside = path.strip_prefix(folder.parent().unwrap_or(folder)).unwrap_or(path);
            inside
                .with_extension("")
                .iter()
                .map(|it| it.to_string_lossy())
                .collect::<Vec<_>>()
                .join("::")
        };
        let mut files = Vec::new();
        match find_files(folder, &mut files) {
            Err(error) => self.fail(name_of(folder), Error::io(error).in_file(folder)),
            Ok(()) if files.is_empty() => {
                self.fail(
                    name_of(folder),
                    Error::data("there is no `.cases` file").in_file(folder),
                );
            }
            Ok(()) => files.sort(),
        }
        for file in files {
            if let Err(error) = self.add_file(&file, &name_of(&file), run) {
                self.fail(name_of(&file), error);
            }
        }
    }

    fn add_file(&mut self, file: &Path, prefix: &str, run: &RunCase) -> Result<()> {
        let suite = Suite::from_file(file)?;
        let cases = suite.selected(|case, cases| {
            (case.name.to_string(), cases.reason_to_ignore(case).is_some())
        });
        if cases.is_empty() {
            return Err(Error::data("there is no case").in_file(file));
        }
        for (name, is_ignored) in cases {
            let (mut case, run) = (suite.clone(), run.clone());
            case.filters.push(Filter::Name(name.clone()));
            let test = move || match run(case) {
                report if report.failed() == 0 => Ok(()),
                report => Err(diff::for_terminal(&report.to_string(), str::trim_start).into()),
            };
            self.trials.push(
                Trial::test(on_one_line(&format!("{prefix}::{name}")), test)
                    .with_ignored_flag(is_ignored),
            );
        }
        Ok(())
    }

    fn fail(&mut self, name: String, error: Error) {
        let message = format!("{error:#}");
        self.trials.push(Trial::test(on_one_line(&name), move || Err(message.into())));
    }
}

impl fmt::Debug for Harness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.trials.iter().map(Trial::name)).finish()
    }
}

/// Runners list the tests by line.
fn on_one_line(name: &str) -> String {
    escape_invisible(name).replace('\n', "\\n")
}

/// Libtest takes several filters and `--no-capture`, and its mimic takes neither. That captures nothing.
fn arguments_and_filters() -> (Arguments, Vec<String>) {
    const WITH_VALUE: [&str; 6] =
        ["--color", "--format", "--logfile", "--skip", "--test-threads", "-Z"];
    let (mut options, mut filters, mut is_value) = (Vec::new(), Vec::new(), true);
    for argument in env::args_os().filter(|argument| argument != "--no-capture") {
        let is_filter = !is_value && !argument.as_encoded_bytes().starts_with(b"-");
        is_value = !is_value && WITH_VALUE.iter().any(|option| argument == *option);
        if is_filter {
            filters.push(argument.to_string_lossy().into())
        } else {
            options.push(argument)
        }
    }
    // With one filter, it can count the tests that it leaves out.
    let only = if filters.len() == 1 { filters.pop() } else { None };
    (Arguments { filter: only, ..Arguments::from_iter(options) }, filters)
}

/// Editors leave copies whose names start with a dot.
fn find_files(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        match entry.path() {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
            path if path.is_dir() => find_files(&path, files)?,
            path => {
                files.extend(Some(path).filter(|it| it.extension().is_some_and(|e| e == "cases")))
            }
        }
    }
    Ok(())
}
