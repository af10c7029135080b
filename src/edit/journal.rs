//! What the tests of one run have done to a file.
//!
//! Each test knows its place in the text that it started from, while others change that text, maybe
//! in other processes. So the journal keeps that text, and the file is always made anew from it.
//! That also lets a change be taken back.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;
use std::{env, fs, io, process};

use super::lock::Lock;
use super::{Edits, TextFile};
use crate::error::{Error, Result};

/// When the tests got the text of a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loaded {
    WhenCompiled,
    WhenRun,
}

/// A file that is locked against other tests.
pub(crate) struct Journal {
    file: TextFile,
    path: PathBuf,
    record: Record,
    _lock: Lock,
}

struct Record {
    run: u64,
    /// Whether the file had not been touched since the tests were compiled.
    is_as_compiled: bool,
    original: String,
    entries: BTreeMap<(usize, usize), Entry>,
}

enum Entry {
    /// A test of this run has passed on it.
    Kept(u64),
    Written(String),
    Undone,
}

/// What has come of a test's wish.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    AlreadySo,
    Rewritten,
    /// Another run of the same expectation had another result. The text is the original one.
    Disputed,
    /// The text is not what the test has seen.
    Stale,
}

impl Journal {
    #[inline]
    pub fn open(path: &Path, loaded: Loaded) -> Result<Self> {
        let program = env::current_exe().map_err(Error::io)?;
        let journal = journal_path(&program, path).map_err(|e| Error::io(e).in_file(path))?;
        let lock = journal.with_extension("lock");
        let lock = Lock::wait_for(&lock).map_err(|error| Error::io(error).in_file(&lock))?;
        let file = TextFile::open(path)?;

        let modified = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
        let compiled = modified(&program);
        let is_current = |record: &Record| match loaded {
            Loaded::WhenCompiled => modified(&journal) >= compiled,
            Loaded::WhenRun => record.run == this_run(),
        };
        let stored = fs::read_to_string(&journal).ok().and_then(|text| Record::parse(&text));
        let record = match stored.filter(is_current) {
            Some(record) if record.text().as_deref() == Some(file.text()) => record,
            Some(record) if record.original == file.text() => {
                Record { entries: BTreeMap::new(), ..record }
            }
            _ => Record {
                run: this_run(),
                is_as_compiled: modified(path) <= compiled,
                original: file.text().to_owned(),
                entries: BTreeMap::new(),
            },
        };
        Ok(Journal { file, path: journal, record, _lock: lock })
    }

    /// The text before any test changed it.
    #[inline]
    pub fn original(&self) -> &str {
        &self.record.original
    }

    #[inline]
    pub fn is_as_compiled(&self) -> bool {
        self.record.is_as_compiled
    }

    /// Notes that a test has `seen` this `span` of the original, and passes on `wanted`.
    #[inline]
    pub fn settle(&mut self, span: Range<usize>, seen: &str, wanted: &str) -> Verdict {
        let (original, key) = (&self.record.original[span.clone()], (span.start, span.end));
        let (entry, verdict) = match self.record.entries.get(&key) {
            Some(Entry::Written(text)) if text == wanted => return Verdict::AlreadySo,
            Some(Entry::Written(text)) if seen == original || seen == text => {
                (Entry::Undone, Verdict::Disputed)
            }
            Some(Entry::Undone) => return Verdict::Disputed,
            _ if seen != original => return Verdict::Stale,
            _ if wanted == original => (Entry::Kept(this_run()), Verdict::AlreadySo),
            Some(Entry::Kept(run)) if *run == this_run() => return Verdict::Disputed,
            _ => (Entry::Written(wanted.to_owned()), Verdict::Rewritten),
        };
        self.record.entries.insert(key, entry);
        verdict
    }

    /// A kill between the two writes leaves a journal that does not fit, which is then dropped.
    #[inline]
    pub fn commit(mut self) -> Result<()> {
        let text = self.record.text().ok_or_else(|| Error::data("two expectations overlap"))?;
        let stored = fs::write(&self.path, self.record.stored());
        stored.map_err(|error| Error::io(error).in_file(&self.path))?;
        self.file.replace(&text)
    }
}

/// In Cargo's target folder, which all the test programs of a workspace share.
#[inline]
fn journal_path(program: &Path, file: &Path) -> io::Result<PathBuf> {
    let target = program.ancestors().find(|folder| folder.join("CACHEDIR.TAG").exists());
    let folder = target.or(program.parent()).unwrap_or(program).join("lowertest-journals");
    fs::create_dir_all(&folder)?;
    Ok(folder.join(format!("{:016x}", digest(fs::canonicalize(file)?))))
}

/// Nextest starts a process for each test.
#[inline]
fn this_run() -> u64 {
    static RUN: OnceLock<u64> = OnceLock::new();
    *RUN.get_or_init(|| match env::var_os("NEXTEST_RUN_ID") {
        Some(id) => digest(id),
        None => digest((process::id(), SystemTime::now())),
    })
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Record {
    #[inline]
    fn text(&self) -> Option<String> {
        let mut edits = Edits::new(&self.original);
        for (&(start, end), entry) in &self.entries {
            if let Entry::Written(text) = entry {
                edits.replace(start..end, text);
            }
        }
        edits.apply()
    }

    /// A run of fields, each with its length in front.
    #[inline]
    fn stored(&self) -> String {
        let mut out = String::new();
        let mut push = |field: &str| out.push_str(&format!("{} {field}", field.len()));
        push(&self.run.to_string());
        push(&self.is_as_compiled.to_string());
        push(&self.original);
        for ((start, end), entry) in &self.entries {
            push(&start.to_string());
            push(&end.to_string());
            push(&match entry {
                Entry::Kept(run) => format!("={run}"),
                Entry::Written(text) => format!("+{text}"),
                Entry::Undone => "-".to_owned(),
            });
        }
        out
    }

    #[inline]
    fn parse(mut text: &str) -> Option<Self> {
        let mut next = || {
            let (length, rest) = text.split_once(' ')?;
            let (field, rest) = rest.split_at_checked(length.parse().ok()?)?;
            text = rest;
            Some(field)
        };
        let (run, is_as_compiled) = (next()?.parse().ok()?, next()?.parse().ok()?);
        let (original, mut entries) = (next()?.to_owned(), BTreeMap::new());
        while let Some(start) = next() {
            let span = (start.parse().ok()?, next()?.parse().ok()?);
            let entry = match next()?.split_at_checked(1)? {
                ("=", run) => Entry::Kept(run.parse().ok()?),
                ("+", text) => Entry::Written(text.to_owned()),
                _ => Entry::Undone,
            };
            entries.insert(span, entry);
        }
        Some(Record { run, is_as_compiled, original, entries })
    }
}
