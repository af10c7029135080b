//! What the tests of one build have done to a file.
//!
//! Each test knows its place in the text that it started from, while others change that text, maybe
//! in other processes. So a journal keeps that text and what each test has wanted of it. The file is
//! made from those, which also lets a change be taken back.

mod record;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;
use std::{env, process};

pub(crate) use self::record::Verdict;
use self::record::{Record, Voter};
use super::file::{folder_of, real_path};
use super::program::{Program, Times};
use super::{Lock, TextFile};
use crate::cache::digest;
use crate::error::{Error, Result};

/// The journals of all files, locked against other tests.
pub(crate) struct Journals {
    program: &'static Program,
    folder: PathBuf,
    _lock: Lock,
    known: MutexGuard<'static, Known>,
}

struct Known {
    /// What this process has read of each journal, so that it reads only what others have added.
    records: BTreeMap<PathBuf, Record>,
    /// The files and the whole folders that it has cleared of what a killed process left.
    tidy: BTreeSet<PathBuf>,
}

pub(crate) struct Journal<'j> {
    file: TextFile,
    path: PathBuf,
    record: &'j mut Record,
    tidy: &'j mut BTreeSet<PathBuf>,
    voter: Voter,
}

impl Journals {
    /// They lie in Cargo's target folder, which all the test programs of a workspace share.
    #[inline]
    pub fn lock() -> Result<Self> {
        static KNOWN: Mutex<Known> =
            Mutex::new(Known { records: BTreeMap::new(), tidy: BTreeSet::new() });
        let program = Program::this()?;
        let target = program.path.ancestors().find(|it| it.join("CACHEDIR.TAG").exists());
        let folder = target.or(program.path.parent()).unwrap_or(&program.path);
        let folder = folder.join("lowertest-journals");
        let known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(Journals { program, _lock: Lock::beside(&folder.join("any"))?, folder, known })
    }

    /// A program that has not been built again needs the original of a file that was changed.
    #[inline]
    pub fn open(&mut self, path: &Path) -> Result<Journal<'_>> {
        self.open_file(TextFile::open(path)?, |it| it.content() != Some(&it.original))
    }

    /// For a file that tests read as they run, which need not exist.
    #[inline]
    pub fn open_data(&mut self, path: &Path) -> Result<Journal<'_>> {
        self.open_file(TextFile::open_or_blank(path)?, |_| false)
    }

    /// A journal from before this program was built is about other code. So each round begins one of
    /// its own, unless the last `is_needed`, and a program that was built in between takes part.
    #[inline]
    fn open_file(&mut self, file: TextFile, is_needed: fn(&Record) -> bool) -> Result<Journal<'_>> {
        let (Known { records, tidy }, linked) = (&mut *self.known, self.program.linked);
        let path = self.folder.join(format!("{:016x}", digest(real_path(file.path()))));
        let voter = Voter { program: digest(&self.program.path), run: this_run() };
        let stored = read(&path, records.remove(&path));
        let goes_on = |record: &Record| !record.ends_round(voter) || is_needed(record);
        let record = match stored.filter(|record| record.began >= linked) {
            Some(record) if record.content() == file.content() && goes_on(&record) => record,
            stored => {
                let taken_back = stored.filter(|record| record.original == file.text());
                let times = taken_back.and_then(|it| it.times);
                let times =
                    file.content().map(|_| times.map_or_else(|| Times::of(file.path()), Ok));
                Record::new(file.text(), times.transpose()?, SystemTime::now().max(linked))
            }
        };
        let record = records.entry(path.clone()).or_insert(record);
        Ok(Journal { file, path, record, tidy, voter })
    }
}

impl Journal<'_> {
    /// The text before any test changed it.
    #[inline]
    pub fn original(&self) -> &str {
        &self.record.original
    }

    /// `None` if there was no file then.
    #[inline]
    pub(super) fn times(&self) -> Option<Times> {
        self.record.times
    }

    /// Notes that a test has `seen` this `span` of the original, and passes on `wanted`.
    #[inline]
    pub fn settle(&mut self, span: Range<usize>, seen: &str, wanted: &str) -> Verdict {
        self.record.vote(self.voter, span, seen, wanted)
    }

    /// The same for all of the file. To make it is a change, also if it is to be empty.
    #[inline]
    pub fn settle_whole(&mut self, seen: &str, wanted: &str) -> Verdict {
        match self.settle(0..self.original().len(), seen, wanted) {
            Verdict::AlreadySo if self.file.content().is_none() => Verdict::Rewritten,
            verdict => verdict,
        }
    }

    /// A kill between the two writes leaves a journal that does not fit, which is then dropped.
    #[inline]
    pub fn commit(mut self) -> Result<()> {
        // To list a folder for each of its files would take quadratic time.
        let (file, folder) = (self.file.path(), folder_of(self.file.path()));
        if !self.tidy.contains(file) && !self.tidy.contains(&folder) {
            let has_others = TextFile::remove_drafts([file]);
            self.tidy.insert(if has_others { file.to_owned() } else { folder });
        }
        let (is_new, added) = (self.record.stored == 0, std::mem::take(&mut self.record.unstored));
        self.record.stored += added.len();
        let path = &self.path;
        let file =
            if is_new { File::create(path) } else { File::options().append(true).open(path) };
        let stored = file.and_then(|mut file| file.write_all(added.as_bytes()));
        stored.map_err(|error| Error::io(error).in_file(path))?;
        match self.record.content() {
            Some(text) => self.file.replace(text),
            None => self.file.remove(),
        }
    }
}

/// The journal at `path`, of which `known` may be the start.
#[inline]
fn read(path: &Path, known: Option<Record>) -> Option<Record> {
    let (mut file, mut id) = (BufReader::with_capacity(64, File::open(path).ok()?), String::new());
    file.read_line(&mut id).ok()?;
    let known = known.filter(|record| record.id == id && record.unstored.is_empty());
    file.seek(SeekFrom::Start(known.as_ref().map_or(0, |record| record.stored as u64))).ok()?;
    let rest = io::read_to_string(file).ok()?;
    match known {
        Some(record) => record.replay(&rest),
        None => Record::parse(&rest),
    }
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
