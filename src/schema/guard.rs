//! The test that keeps a type, its stored schema and its fixtures in step.

mod locate;
mod migrate;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::migration::{FileShape, Migration};
use super::model::{Definition, Schema};
use super::tracer::Tracer;
use super::version::Version;
use super::{assertion, stored};

use crate::edit::{self, Batch, Journals, REWRITE, TextFile};
use crate::error::{Error, Result};
use crate::suite::Suite;
use crate::syntax::Syntax;

/// Guards a stored schema as [`Schema::assert_matches_file`] does, and migrates the files that were
/// written for it. This needs the feature `tools`.
///
/// ```no_run
/// # #[derive(serde::Serialize, serde::Deserialize)] struct Plan;
/// lowertest::schema::of::<Plan>()?
///     .guard("tests/plan.schema")
///     .fixtures::<Plan>("tests/plans")
///     .cases::<Plan, Plan, String>("tests/optimizer.cases")
///     .migrating(|it| it.rename("Plan::Top.limit", "most"))
///     .assert_matches();
/// # Ok::<(), lowertest::Error>(())
/// ```
#[must_use = "a guard does nothing by itself; call `assert_matches`"]
pub struct Guard<S = ()> {
    schema: Schema,
    path: PathBuf,
    files: Vec<Files<S>>,
    tracer: Tracer,
    syntax: Box<dyn Fn() -> Syntax<S>>,
    rules: Box<dyn Fn(Migration) -> Migration>,
}

/// Reads a text strictly.
type Check<S> = fn(&str, Syntax<S>) -> Result<()>;

/// A file or a folder, and its types.
struct Files<S> {
    path: PathBuf,
    shape: fn(&Tracer, &Schema) -> Result<FileShape>,
    check: Check<S>,
}

/// One file.
struct Guarded<S> {
    path: PathBuf,
    shape: FileShape,
    check: Check<S>,
}

impl Schema {
    /// Starts a [`Guard`] of the schema that is stored at `path`.
    pub fn guard(&self, path: impl AsRef<Path>) -> Guard {
        self.guard_with(path, Syntax::new)
    }

    /// As [`Schema::guard`], for files that are written for a syntax. Each reading of a file gets a
    /// new one.
    pub fn guard_with<S>(
        &self,
        path: impl AsRef<Path>,
        syntax: impl Fn() -> Syntax<S> + 'static,
    ) -> Guard<S> {
        Guard {
            schema: self.clone(),
            path: path.as_ref().to_owned(),
            files: Vec::new(),
            tracer: Tracer::new(),
            syntax: Box::new(syntax),
            rules: Box::new(|migration| migration),
        }
    }
}

impl<S> Guard<S> {
    /// Names a file that holds a `T`, or a stream of them. A folder stands for all the files in it,
    /// at any depth, whose names do not start with a dot.
    ///
    /// A file that the syntax [includes](Syntax::include) is named so too, with any of its types.
    ///
    /// `T` is a type of the schema, or a list, a map, a tuple or an `Option` of such types.
    pub fn fixtures<T: DeserializeOwned>(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(Files {
            path: path.as_ref().to_owned(),
            shape: |tracer, schema| {
                locate::shape_in(schema, &tracer.of::<T>()?).map(FileShape::Values)
            },
            check: |text, syntax| {
                let mut syntax = syntax.strict();
                syntax.from_str::<T>(text).map(drop).or_else(|_| {
                    syntax.deserializer(text).into_iter::<T>().try_for_each(|value| value.map(drop))
                })
            },
        });
        self
    }

    /// Names a file of [cases](crate::exemplars), or a folder of them. A type that has nothing to
    /// do with the schema, such as a `String` for errors, is only checked.
    pub fn cases<Input, Output, Errors>(mut self, path: impl AsRef<Path>) -> Self
    where
        Input: Serialize + DeserializeOwned,
        Output: Serialize + DeserializeOwned,
        Errors: Serialize + DeserializeOwned,
    {
        self.files.push(Files {
            path: path.as_ref().to_owned(),
            shape: |tracer, schema| {
                let [input, output, errors] =
                    [tracer.of::<Input>(), tracer.of::<Output>(), tracer.of::<Errors>()]
                        .map(|own| locate::shape_in(schema, &own?));
                Ok(FileShape::Cases([input?, output?, errors?]))
            },
            check: |text, syntax| {
                let errors =
                    Suite::parse_with(text, syntax.strict())?.check::<Input, Output, Errors>();
                errors.into_iter().next().map_or(Ok(()), Err)
            },
        });
        self
    }

    /// Says what a [`Migration`] cannot know. Take the call out once the files are migrated, as it
    /// would apply to the next change too.
    pub fn migrating(mut self, rules: impl Fn(Migration) -> Migration + 'static) -> Self {
        self.rules = Box::new(rules);
        self
    }

    /// For files whose types need samples to be traced.
    pub fn with_tracer(mut self, tracer: Tracer) -> Self {
        self.tracer = tracer;
        self
    }

    /// Asserts that there are no changes since the stored schema, and that no file goes by position
    /// where the schema cannot see the fields. If it has `flatten`, each file must read strictly.
    ///
    /// With the environment variable `LOWERTEST_REWRITE` set to `1`, it migrates the files instead,
    /// checks that each reads strictly, and only then writes them and the schema. A second process
    /// waits for it. If it is killed, the next such run finishes the job. With `CI` set, it writes nothing.
    ///
    /// Before it replaces any file, it writes both texts of each beside the schema, to
    /// `size.schema.unfinished` for `size.schema`. While that file is there, the test fails. The
    /// next migration takes back what was half done, so no file is migrated twice. It also takes
    /// back what a suite has updated in its case files since the tests were compiled.
    ///
    /// # Panics
    /// If anything has changed and is not to be written, or if any file cannot be migrated.
    #[track_caller]
    pub fn assert_matches(&self) {
        if let Err(complaint) = self.run() {
            panic!("{complaint}");
        }
    }

    fn run(&self) -> Result<(), String> {
        let shown = |error: Error| format!("{error:#}");
        if edit::may_rewrite() {
            let batch = Batch::lock(&self.path).map_err(shown)?;
            batch.recover().map_err(shown)?;
            return self.judge(Some(&batch));
        }
        self.judge(None).or_else(|complaint| {
            // What it has seen may be another process's migration, half done.
            match self.path.exists().then(|| Batch::lock(&self.path)) {
                Some(Ok(_batch)) => self.judge(None),
                _ => Err(complaint),
            }
        })
    }

    /// With a `batch`, it migrates.
    fn judge(&self, batch: Option<&Batch>) -> Result<(), String> {
        let (shown, name) = (|error: Error| format!("{error:#}"), self.path.display());
        let advice = edit::obstacle().unwrap_or_else(|| {
            format!("Run this test alone with {REWRITE}=1 to migrate the files and write {name}.")
        });
        if edit::log_beside(&self.path).exists() {
            return Err(format!("a migration to {name} was cut short.\n{advice}"));
        }
        let files = self.find_files().map_err(shown)?;
        if !self.path.exists() {
            self.schema.match_file(&self.path)?;
            return self.refuse_positions(&files, &[]);
        }

        let file = TextFile::open(&self.path).map_err(shown)?;
        let old = stored::read(&file).map_err(|error| assertion::unreadable(error, &self.path))?;
        let changes = assertion::list(&self.schema.changes_since(&old), &self.path);
        let is_outdated = old.version < self.schema.version;
        // A type that is only renamed is no change, though Rust's notation has its name.
        if (old == self.schema && !is_outdated) || (changes.is_none() && batch.is_none()) {
            if is_outdated {
                assertion::advise_upgrade(&self.path);
                return Ok(());
            }
            return self.refuse_positions(&files, &[]);
        }
        let upgrade = is_outdated.then(|| format!("{}\n", assertion::UPGRADED));
        let changes = changes.or(upgrade).unwrap_or_default();
        // Until the last write, so that no suite rewrites a file in between.
        let mut journals = batch.map(|_| Journals::lock()).transpose().map_err(shown)?;
        let mut migrated = self.migrate(&old, &files, journals.as_mut()).map_err(|errors| {
            format!(
                "{changes}The files cannot be migrated yet, and nothing was written:\n\n{errors}"
            )
        })?;
        let list: String =
            migrated.iter().map(|it| format!("\n  {}", it.0.path().display())).collect();
        let counts = format!("{} of {} files", migrated.len(), files.len());
        let Some(batch) = batch else {
            return Err(format!("{changes}{counts} need migrating.{list}\n{advice}"));
        };
        migrated.push((file, self.schema.stored_text().map_err(shown)?));
        batch.replace(&migrated).map_err(shown)?;
        edit::announce(&format!("{changes}Wrote {name}, and migrated {counts}.{list}"));
        drop(journals);
        self.refuse_positions(&files, &migrated)
    }

    /// The syntax as it will be once the test has been compiled with the `migrated` files.
    fn syntax_after(&self, migrated: &[(TextFile, String)]) -> Syntax<S> {
        let mut syntax = (self.syntax)();
        migrated.iter().for_each(|(file, new)| syntax.included.replace(file.text(), new));
        syntax
    }

    /// Fails if a file leans on a part where the schema would miss a change.
    fn refuse_positions(
        &self,
        files: &[Guarded<S>],
        migrated: &[(TextFile, String)],
    ) -> Result<(), String> {
        // Only the type itself can tell that a field which it hides has lost its label.
        let hides_labels =
            self.schema.types.values().any(|it| matches!(it, Definition::Flattened(..)));
        let check = |file: &Guarded<S>| {
            let opened = TextFile::open(&file.path)?;
            self.positions_in(file, opened.text(), self.syntax_after(migrated))?;
            if hides_labels {
                file.check(opened.text(), self.syntax_after(migrated))
            } else {
                Ok(())
            }
        };
        let files = files.iter().filter(|_| self.schema.version > Version::One);
        let errors = Vec::from_iter(files.filter_map(|file| file.complaint(check(file))));
        match errors.is_empty() {
            true => Ok(()),
            false => Err(format!("the schema cannot vouch for these:\n\n{}", errors.join("\n\n"))),
        }
    }

    fn positions_in(&self, file: &Guarded<S>, text: &str, mut syntax: Syntax<S>) -> Result<()> {
        let listing = Migration::between(&self.schema, &self.schema).listing_positions();
        listing.apply_to(text, Some((&file.path, &file.shape)), &mut syntax).map(drop)
    }

    fn find_files(&self) -> Result<Vec<Guarded<S>>> {
        let own = fs::canonicalize(&self.path).ok();
        let (mut all, mut known) = (Vec::new(), HashMap::new());
        for files in &self.files {
            let shape =
                (files.shape)(&self.tracer, &self.schema).map_err(|it| it.in_file(&files.path))?;
            let mut pending = vec![files.path.clone()];
            while let Some(path) = pending.pop() {
                let failed = |error| Error::io(error).in_file(&path);
                let real = fs::canonicalize(&path).map_err(failed)?;
                match known.insert(real.clone(), shape.clone()) {
                    Some(earlier) if earlier != shape && !real.is_dir() => {
                        return Err(Error::data("the file is named with two types").in_file(&path));
                    }
                    Some(earlier) if earlier == shape => {}
                    _ if real.is_dir() => pending.extend(visible_entries(&path).map_err(failed)?),
                    _ if Some(&real) == own.as_ref() => {}
                    _ => all.push(Guarded { path, shape: shape.clone(), check: files.check }),
                }
            }
        }
        Ok(all)
    }
}

impl<S> Guarded<S> {
    /// An included text is read where it is used.
    fn check(&self, text: &str, syntax: Syntax<S>) -> Result<()> {
        match syntax.included.has(text) {
            true => syntax.included.join("").map(drop),
            false => (self.check)(text, syntax),
        }
    }

    fn complaint(&self, result: Result<()>) -> Option<String> {
        result.err().map(|error| format!("{:#}", error.in_file(&self.path)))
    }
}

/// In reverse order, for a stack.
fn visible_entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut names =
        fs::read_dir(folder)?.map(|it| Ok(it?.file_name())).collect::<std::io::Result<Vec<_>>>()?;
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort_unstable();
    Ok(names.iter().rev().map(|name| folder.join(name)).collect())
}

impl<S> fmt::Debug for Guard<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Guard")
            .field("path", &self.path)
            .field("files", &Vec::from_iter(self.files.iter().map(|files| &files.path)))
            .finish_non_exhaustive()
    }
}
