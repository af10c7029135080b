//! What the tests of one build have done to a file.
//!
//! Each test knows its place in the text that it started from, while others change that text, maybe
//! in other processes. So a journal keeps that text and what each test has wanted of it. The file is
//! made from those, which also lets a change be taken back.

mod record;

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;
use std::{env, process};

pub(crate) use self::record::Verdict;
use self::record::{Record, Voter};
use super::file::digest;
use super::program::{Program, Times};
use super::{Lock, TextFile};
use crate::error::{Error, Result};

/// The journals of all files, locked against other tests.
pub(crate) struct Journals {
    program: &'static Program,
    folder: PathBuf,
    _lock: Lock,
    /// What this process has read of each, so that it reads only what others have added.
    known: MutexGuard<'static, BTreeMap<PathBuf, Record>>,
}

pub(crate) struct Journal<'j> {
    file: TextFile,
    path: PathBuf,
    record: &'j mut Record,
    voter: Voter,
}

impl Journals {
    /// They lie in Cargo's target folder, which all the test programs of a workspace share.
    #[inline]
    pub fn lock() -> Result<Self> {
        static KNOWN: Mutex<BTreeMap<PathBuf, Record>> = Mutex::new(BTreeMap::new());
        let program = Program::this()?;
        let target = program.path.ancestors().find(|it| it.join("CACHEDIR.TAG").exists());
        let folder = target.or(program.path.parent()).unwrap_or(&program.path);
        let folder = folder.join("lowertest-journals");
        let known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(Journals { program, _lock: Lock::beside(&folder.join("any"))?, folder, known })
    }

    #[inline]
    pub fn open(&mut self, path: &Path) -> Result<Journal<'_>> {
        let real = fs::canonicalize(path).map_err(|error| Error::io(error).in_file(path))?;
        let (file, journal) =
            (TextFile::open(path)?, self.folder.join(format!("{:016x}", digest(real))));
        let stored = read(&journal, self.known.remove(&journal));
        // One from before this program was built is about other code.
        let record = match stored.filter(|record| record.began >= self.program.linked) {
            Some(record) if record.text == file.text() => record,
            stored => {
                let is_taken_back = |record: &Record| record.original == file.text();
                let times =
                    stored.filter(is_taken_back).map_or_else(|| Times::of(path), |it| Ok(it.times));
                Record::new(file.text(), times?, SystemTime::now().max(self.program.linked))
            }
        };
        let voter = Voter { program: digest(&self.program.path), run: this_run() };
        let record = self.known.entry(journal.clone()).or_insert(record);
        Ok(Journal { file, path: journal, record, voter })
    }
}

impl Journal<'_> {
    /// The text before any test changed it.
    #[inline]
    pub fn original(&self) -> &str {
        &self.record.original
    }

    #[inline]
    pub(super) fn times(&self) -> Times {
        self.record.times
    }

    /// Notes that a test has `seen` this `span` of the original, and passes on `wanted`.
    #[inline]
    pub fn settle(&mut self, span: Range<usize>, seen: &str, wanted: &str) -> Verdict {
        self.record.vote(self.voter, span, seen, wanted)
    }

    /// A kill between the two writes leaves a journal that does not fit, which is then dropped.
    #[inline]
    pub fn commit(mut self) -> Result<()> {
        if !std::mem::replace(&mut self.record.is_tidy, true) {
            TextFile::remove_drafts([self.file.path()]);
        }
        let (is_new, added) = (self.record.stored == 0, std::mem::take(&mut self.record.unstored));
        self.record.stored += added.len();
        let file = OpenOptions::new()
            .create(true)
            .write(true)
            .truncate(is_new)
            .append(!is_new)
            .open(&self.path);
        let stored = file.and_then(|mut file| file.write_all(added.as_bytes()));
        stored.map_err(|error| Error::io(error).in_file(&self.path))?;
        self.file.replace(&self.record.text)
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
