//! Replaces several files so that, whenever the process is killed, the next one finds all of the
//! old texts or all of the new ones.
//!
//! A log of both texts of each file is written first, and removed last. Its writer holds a lock all
//! the while, so a log that is found under that lock is one whose writer is gone.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Lock, TextFile};
use crate::error::{Error, Result};

/// The path of each file, its old text and its new one.
type Log = Vec<(PathBuf, String, String)>;

pub(crate) struct Batch {
    log: PathBuf,
    _lock: Lock,
}

impl Batch {
    /// Waits for any other batch that ends with `last`, the file that is replaced last.
    pub fn lock(last: &Path) -> Result<Self> {
        Ok(Batch { log: super::log_beside(last), _lock: Lock::beside(last)? })
    }

    /// If a file cannot be written, the others get their old texts back.
    pub fn replace(&self, files: &[(TextFile, String)]) -> Result<()> {
        let log = files.iter().map(|(file, new)| (file.path(), file.text(), new));
        TextFile::blank(&self.log).replace(&crate::ser::to_string_pretty(&Vec::from_iter(log))?)?;
        let written = files.iter().try_for_each(|(old, new)| {
            let mut file = TextFile::open(old.path())?;
            if file.text() != old.text() {
                let message = "the file has been changed in the meantime";
                return Err(Error::data(message).in_file(old.path()));
            }
            file.replace(new)
        });
        match written {
            Ok(()) => self.remove_log(),
            Err(error) => self.undo(false).and(Err(error)),
        }
    }

    /// Takes back a batch that was cut short, unless it had got to its last file.
    pub fn recover(&self) -> Result<()> {
        TextFile::remove_drafts([&*self.log]);
        if self.log.exists() { self.undo(true) } else { Ok(()) }
    }

    fn undo(&self, was_killed: bool) -> Result<()> {
        let log: Log = crate::de::from_file(&self.log)?;
        let files: Result<Vec<_>> = log.iter().map(|entry| TextFile::open(&entry.0)).collect();
        let hint = || format!("a migration was cut short; its texts are in {}", self.log.display());
        let files =
            Vec::from_iter(files.map_err(|error| error.hint(hint()))?.into_iter().zip(&log));
        if files.last().is_none_or(|(file, (_, _, new))| file.text() != new) {
            let is_edited = |(file, (_, old, new)): &&(TextFile, &(_, String, String))| {
                file.text() != old && file.text() != new
            };
            if let Some((file, _)) = files.iter().find(is_edited).filter(|_| was_killed) {
                let error = Error::data("the file has been edited since a migration was cut short");
                let hint =
                    format!("give it back its old or its new text from {}", self.log.display());
                return Err(error.in_file(file.path()).hint(hint));
            }
            for (mut file, (_, old, new)) in files {
                if file.text() == new {
                    file.replace(old)?;
                }
            }
        }
        TextFile::remove_drafts(log.iter().map(|(path, ..)| &**path));
        self.remove_log()
    }

    fn remove_log(&self) -> Result<()> {
        fs::remove_file(&self.log).map_err(|error| Error::io(error).in_file(&self.log))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three files and the log of a batch that has replaced `done` of them.
    fn cut_short(name: &str, done: usize) -> (Batch, Vec<PathBuf>) {
        let folder = crate::edit::file::tests::folder(name);
        let paths = Vec::from_iter(["a", "b", "last"].map(|name| folder.join(name)));
        for (index, path) in paths.iter().enumerate() {
            fs::write(path, if index < done { "new\r\n" } else { "old\r\n" }).unwrap();
        }
        let batch = Batch::lock(&paths[2]).unwrap();
        let log = Vec::from_iter(paths.iter().map(|path| (path, "old\r\n", "new\r\n")));
        fs::write(&batch.log, crate::to_string(&log).unwrap()).unwrap();
        (batch, paths)
    }

    fn texts_and_clear(paths: &[PathBuf]) -> Vec<String> {
        let texts = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        fs::remove_dir_all(paths[0].parent().unwrap()).unwrap();
        texts
    }

    #[test]
    fn after_a_kill_at_any_point_all_files_are_old_or_all_are_new() {
        for done in 0..=3 {
            let (batch, paths) = cut_short("batch-killed", done);
            batch.recover().unwrap();
            assert!(!batch.log.exists());
            assert_eq!(texts_and_clear(&paths), [if done == 3 { "new\r\n" } else { "old\r\n" }; 3]);
        }
    }

    #[test]
    fn a_file_that_was_edited_since_is_left_to_a_person() {
        let (batch, paths) = cut_short("batch-edited", 2);
        fs::write(&paths[1], "edited").unwrap();
        assert!(batch.recover().unwrap_err().message().contains("has been edited"));
        assert!(batch.log.exists());
        assert_eq!(texts_and_clear(&paths), ["new\r\n", "edited", "old\r\n"]);
    }

    #[test]
    fn a_file_that_cannot_be_replaced_takes_the_others_back() {
        let (batch, paths) = cut_short("batch-failed", 0);
        let files =
            Vec::from_iter(paths.iter().map(|it| (TextFile::open(it).unwrap(), "new".into())));
        fs::write(&paths[1], "edited").unwrap();
        assert!(batch.replace(&files).is_err() && !batch.log.exists());
        assert_eq!(texts_and_clear(&paths), ["old\r\n", "edited", "old\r\n"]);
    }
}
