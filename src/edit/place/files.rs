//! The user's source files, with the text that was compiled.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::CHANGED;
use crate::edit::program::{Age, Program, Times};
use crate::edit::rust::Source;
use crate::edit::{self, Journals, TextFile};
use crate::error::{Error, Result};

pub(super) struct SourceFile {
    pub path: PathBuf,
    pub source: Source,
    pub age: Age,
}

/// What was compiled stays the same for as long as the program runs, so each file is read once.
#[inline]
pub(super) fn open(path: &Path) -> Result<&'static SourceFile> {
    static KNOWN: Mutex<BTreeMap<PathBuf, &SourceFile>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(file) = known.get(path) {
        return Ok(file);
    }
    let (text, times) = if edit::may_rewrite() {
        let mut journals = Journals::lock()?;
        let journal = journals.open(path)?;
        (journal.original().to_owned(), journal.times())
    } else {
        (TextFile::open(path)?.text().to_owned(), Times::of(path)?)
    };
    let age = Program::this()?.age(path, times);
    if age == Age::Newer {
        return Err(Error::data(CHANGED));
    }
    let file =
        Box::leak(Box::new(SourceFile { path: path.into(), source: Source::new(text), age }));
    known.insert(path.into(), file);
    Ok(file)
}

/// The files that may define a helper: first the program's own, then those of the workspace of the
/// file `caller`.
#[inline]
pub(super) fn with_helpers(
    program: &'static Program,
    caller: &'static str,
) -> impl Iterator<Item = Vec<&'static SourceFile>> {
    static FOUND: [OnceLock<Vec<&SourceFile>>; 2] = [OnceLock::new(), OnceLock::new()];
    let opened = |paths: &[PathBuf]| {
        let has_helper =
            |text: String| text.contains("track_caller") || text.contains("macro_rules");
        let paths = paths.iter().filter(|path| fs::read_to_string(path).is_ok_and(has_helper));
        paths.filter_map(|path| open(path).ok()).collect()
    };
    FOUND.iter().zip([true, false]).map(move |(found, is_own)| {
        let find = || match is_own {
            true => opened(&program.sources),
            false => opened(&rust_files(program.root_for(caller))),
        };
        found.get_or_init(find).clone()
    })
}

/// Follows no link, and enters no hidden folder and none that a build has made.
#[inline]
fn rust_files(root: Option<PathBuf>) -> Vec<PathBuf> {
    let (mut folders, mut files) =
        (Vec::from_iter(root.and_then(|it| it.canonicalize().ok())), Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, is_folder) = (entry.path(), entry.file_type().is_ok_and(|it| it.is_dir()));
            match entry.file_name().as_encoded_bytes() {
                [b'.', ..] => {}
                _ if is_folder => {
                    folders.extend((!path.join("CACHEDIR.TAG").exists()).then_some(path))
                }
                name => files.extend(name.ends_with(b".rs").then_some(path)),
            }
        }
    }
    files
}
