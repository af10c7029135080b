//! What the running test program was compiled from, and when.
//!
//! The compiler lists the sources beside the program, and Cargo notes when it started the compiler.
//! Neither is promised, so each may be unknown.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;
use std::{env, fs, thread};

use super::rust::Source;
use crate::error::{Error, Result};

pub(super) struct Program {
    pub path: PathBuf,
    pub linked: SystemTime,
    started: Option<SystemTime>,
    /// Where the compiler's paths start.
    root: Option<PathBuf>,
    /// The files of its own crate, the crate's root first.
    pub sources: Vec<PathBuf>,
}

/// When a file was last changed.
#[derive(Clone, Copy)]
pub(super) struct Times {
    pub modified: SystemTime,
    /// Also by a move or a copy that has kept the other time, or only in its permissions.
    pub touched: SystemTime,
}

/// Whether a text is the one that was compiled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Age {
    AsCompiled,
    Unknown,
    Newer,
}

impl Times {
    #[inline]
    pub fn of(path: &Path) -> Result<Self> {
        let times = fs::metadata(path).and_then(|metadata| {
            let modified = metadata.modified()?;
            #[cfg(unix)]
            let touched = {
                use std::os::unix::fs::MetadataExt;
                let (seconds, nanos) = (metadata.ctime().max(0), metadata.ctime_nsec());
                SystemTime::UNIX_EPOCH + std::time::Duration::new(seconds as u64, nanos as u32)
            };
            #[cfg(not(unix))]
            let touched = modified;
            Ok(Times { modified, touched })
        });
        times.map_err(|error| Error::io(error).in_file(path))
    }
}

impl Program {
    #[inline]
    pub fn this() -> Result<&'static Program> {
        static THIS: OnceLock<Result<Program>> = OnceLock::new();
        THIS.get_or_init(Program::find).as_ref().map_err(Error::clone)
    }

    #[inline]
    fn find() -> Result<Program> {
        let path = env::current_exe().map_err(Error::io)?;
        let (linked, started) = match Times::of(&path) {
            // A later start is that of a build which has failed.
            Ok(times) => (times.modified, compiler_start(&path).filter(|&it| it <= times.modified)),
            // Another build has replaced the program, so any source may have changed.
            Err(_) => (SystemTime::now(), Some(SystemTime::UNIX_EPOCH)),
        };
        let listed = fs::read_to_string(path.with_extension("d")).unwrap_or_default();
        let listed = listed.lines().filter_map(|line| line.strip_suffix(".rs:"));
        let listed = Vec::from_iter(listed.map(|name| name.replace("\\ ", " ") + ".rs"));
        let root = listed.first().and_then(|first| root_of(first));
        let sources =
            listed.iter().filter_map(|name| root.as_ref()?.join(name).canonicalize().ok());
        Ok(Program { sources: sources.collect(), path, linked, started, root })
    }

    /// Rustdoc compiles a copy of a doctest, whose lines are not those of the user's file.
    #[inline]
    pub fn is_doctest(&self) -> bool {
        self.path.file_stem().is_some_and(|name| name == "rust_out")
    }

    /// The file that the compiler knew by this name.
    #[inline]
    pub fn source(&self, name: &str) -> Result<PathBuf> {
        let path = self.root_for(name).and_then(|root| root.join(name).canonicalize().ok());
        path.ok_or_else(|| Error::data(format!("the source file {name} was not found")))
    }

    #[inline]
    pub fn root_for(&self, name: &str) -> Option<PathBuf> {
        self.root.clone().or_else(|| root_of(name))
    }

    /// Another crate was compiled earlier than this one, and nothing says when.
    #[inline]
    pub fn age(&self, source: &Path, times: Times) -> Age {
        let is_older = self.started.is_some_and(|start| times.modified.max(times.touched) < start);
        match () {
            _ if times.modified > self.started.unwrap_or(self.linked) => Age::Newer,
            _ if is_older && self.sources.iter().any(|own| own == source) => Age::AsCompiled,
            _ => Age::Unknown,
        }
    }
}

/// The program `deps/NAME-HASH` has its note in `.fingerprint/PACKAGE-HASH`. In Cargo's newer layout,
/// that is `fingerprint`, beside the program's folder.
#[inline]
fn compiler_start(program: &Path) -> Option<SystemTime> {
    let (_, hash) = program.file_stem()?.to_str()?.rsplit_once('-')?;
    let outer = program.parent()?.parent()?;
    let units = fs::read_dir(outer.join(".fingerprint")).into_iter().flatten().flatten();
    let own = units.filter(|unit| unit.file_name().to_string_lossy().ends_with(hash));
    let mut folders = own.map(|unit| unit.path()).chain([outer.join("fingerprint")]);
    folders.find_map(|folder| Some(Times::of(&folder.join("invoked.timestamp")).ok()?.modified))
}

/// The compiler names a file from the root of the workspace, and Cargo runs a test in its package.
#[inline]
fn root_of(file: &str) -> Option<PathBuf> {
    let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let starts: Vec<PathBuf> = package.into_iter().chain(env::current_dir()).collect();
    let roots = || starts.iter().flat_map(|it| it.ancestors()).filter(|it| it.join(file).is_file());
    // A member may have a folder of its own name, but the outermost file in it is the one meant.
    let own = roots().filter(|root| root.join(file).starts_with(&starts[0])).last();
    own.or_else(|| roots().next()).map(Path::to_owned)
}

#[inline]
pub(super) fn module_name(file: &Path) -> Option<&str> {
    if file.ends_with("mod.rs") { file.parent()?.file_name() } else { file.file_stem() }?.to_str()
}

/// Whether this thread runs a `#[should_panic]` test. The harness names it after the test.
#[inline]
pub(super) fn expects_panic() -> bool {
    /// The end of each one's path. That of the crate's root starts with `crate`.
    static TESTS: OnceLock<Vec<String>> = OnceLock::new();
    let tests = TESTS.get_or_init(|| {
        let sources = Program::this().map_or(&[][..], |program| &program.sources);
        let tests = sources.iter().enumerate().filter_map(|(index, path)| {
            let text = fs::read_to_string(path).ok().filter(|it| it.contains("should_panic"))?;
            let module = if index == 0 { "crate" } else { module_name(path)? };
            let tests = Source::new(text).panicking_tests();
            Some(tests.into_iter().map(move |test| format!("::{module}::{test}::")))
        });
        tests.flatten().collect()
    });
    // A macro such as rstest's makes a module of the function, with a test for each case.
    let own = format!("::crate::{}::", thread::current().name().unwrap_or_default());
    tests.iter().any(|test| own.contains(test))
}
