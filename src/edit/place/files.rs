//! The user's source files, with the text that was compiled.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::edit::program::{Age, Program, Times};
use crate::edit::rust::Source;
use crate::edit::{self, Journals, TextFile};
use crate::error::Result;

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
        (TextFile::open(path)?.text().to_owned(), None)
    };
    let times = times.map_or_else(|| Times::of(path), Ok)?;
    let (age, source) = (Program::this()?.age(path, times), Source::new(text));
    let file = Box::leak(Box::new(SourceFile { path: path.into(), source, age }));
    known.insert(path.into(), file);
    Ok(file)
}

/// The files that may define a helper of this name: the program's own, and those of the other crates
/// in the workspace of the file `caller`.
#[inline]
pub(super) fn defining(program: &Program, caller: &str, name: &str) -> Vec<&'static SourceFile> {
    static TEXTS: OnceLock<Vec<(PathBuf, String)>> = OnceLock::new();
    static FOUND: Mutex<BTreeMap<String, Vec<&SourceFile>>> = Mutex::new(BTreeMap::new());
    let texts = TEXTS.get_or_init(|| {
        let root = program.root_for(caller).and_then(|root| root.canonicalize().ok());
        let mut paths = rust_files(root, program.sources.is_empty());
        paths.retain(|path| !program.sources.contains(path));
        let paths = paths.into_iter().chain(program.sources.iter().cloned());
        let texts =
            paths.filter_map(|path| fs::read_to_string(&path).ok().map(|text| (path, text)));
        texts.filter(|(_, it)| it.contains("track_caller") || it.contains("macro_rules")).collect()
    });
    let defines = |text: &str| {
        let mut before = text.match_indices(name).map(|(at, _)| text[..at].trim_end());
        before.any(|it| {
            it.ends_with("macro_rules!") || it.ends_with("fn") && text.contains("track_caller")
        })
    };
    let find =
        || texts.iter().filter(|it| defines(&it.1)).filter_map(|it| open(&it.0).ok()).collect();
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    found.entry(name.to_owned()).or_insert_with(find).clone()
}

/// Those in a folder `src`, or all of them. It follows no link, and enters no hidden folder and none
/// that a build has made.
#[inline]
fn rust_files(root: Option<PathBuf>, wants_all: bool) -> Vec<PathBuf> {
    let (mut folders, mut files) = (Vec::from_iter(root.map(|it| (it, wants_all))), Vec::new());
    while let Some((folder, is_wanted)) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, is_folder) = (entry.path(), entry.file_type().is_ok_and(|it| it.is_dir()));
            match entry.file_name().as_encoded_bytes() {
                [b'.', ..] => {}
                _ if is_folder && path.join("CACHEDIR.TAG").exists() => {}
                name if is_folder => folders.push((path, is_wanted || name == b"src")),
                name => files.extend((is_wanted && name.ends_with(b".rs")).then_some(path)),
            }
        }
    }
    files
}
