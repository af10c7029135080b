//! Replaces a file in one step, so that a reader or a kill finds all of the old text or all of the
//! new one.

#[cfg(test)]
pub(super) mod tests;

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::de::source;
use crate::error::{Error, Result};

pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How the name of a file ends while it is being written. It also starts with a dot.
const UNFINISHED: &str = ".lowertest-tmp";

/// A file and the text that it had when it was opened.
pub(crate) struct TextFile {
    path: PathBuf,
    /// With its byte-order mark, if it has one.
    text: String,
    encoding: Encoding,
    exists: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
}

impl TextFile {
    /// Decodes as `from_file` does. Every error names the file.
    #[inline]
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = fs::read(path).map_err(|error| Error::io(error).in_file(path))?;
        let encoding = match bytes[..] {
            [0xFF, 0xFE, ..] => Encoding::Utf16(u16::to_le_bytes),
            [0xFE, 0xFF, ..] => Encoding::Utf16(u16::to_be_bytes),
            _ => Encoding::Utf8,
        };
        let text = source::decode(bytes).map_err(|error| error.in_file(path))?;
        Ok(TextFile { path: path.to_owned(), text, encoding, exists: true })
    }

    /// A blank one if there is nothing at `path`. What is there must read.
    #[inline]
    pub fn open_or_blank(path: &Path) -> Result<Self> {
        match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(TextFile::blank(path)),
            Ok(found) if found.is_dir() => Err(Error::data("it is a folder").in_file(path)),
            _ => TextFile::open(path),
        }
    }

    /// A file that is to be made, or whose content is of no use.
    #[inline]
    pub fn blank(path: &Path) -> Self {
        let (path, text) = (path.to_owned(), String::new());
        TextFile { path, text, encoding: Encoding::Utf8, exists: false }
    }

    #[inline]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Removes what a killed process has left of its attempts to replace `paths`. The caller holds
    /// the lock under which those are written. Tells whether their folders have drafts of others.
    pub fn remove_drafts<'p>(paths: impl IntoIterator<Item = &'p Path>) -> bool {
        let (mut by_folder, mut has_others) = (BTreeMap::<PathBuf, Vec<String>>::new(), false);
        for target in paths.into_iter().map(behind_links) {
            by_folder.entry(folder_of(&target)).or_default().push(draft_start(&target));
        }
        for (folder, starts) in by_folder {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let name = entry.file_name();
                let owner =
                    name.to_str().and_then(|name| name.strip_suffix(UNFINISHED)?.rsplit_once('.'));
                if owner.is_some_and(|(start, _)| starts.iter().any(|it| it == start)) {
                    // One that stays does no harm.
                    let _ = fs::remove_file(entry.path());
                } else {
                    has_others |= owner.is_some();
                }
            }
        }
        has_others
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// `None` for a blank one.
    #[inline]
    pub fn content(&self) -> Option<&str> {
        self.exists.then_some(&self.text)
    }

    /// Keeps the file's encoding, byte-order mark, permissions and owner, and any symbolic link that
    /// leads to it. A hard link keeps the old text, since only a new file can come in one step.
    ///
    /// The same text is not written again, so that it sets off no rebuild and no file watcher.
    #[inline]
    pub fn replace(&mut self, new: &str) -> Result<()> {
        let lacks_mark =
            self.text.starts_with(BYTE_ORDER_MARK) && !new.starts_with(BYTE_ORDER_MARK);
        let new = [if lacks_mark { BYTE_ORDER_MARK } else { "" }, new].concat();
        if self.content() == Some(&new) {
            return Ok(());
        }
        let bytes = match self.encoding {
            Encoding::Utf8 => new.as_bytes().to_vec(),
            Encoding::Utf16(encode) => new.encode_utf16().flat_map(encode).collect(),
        };
        write(&self.path, &bytes).map_err(|error| Error::io(error).in_file(&self.path))?;
        (self.text, self.exists) = (new, true);
        Ok(())
    }

    /// Any symbolic link that leads to it stays.
    #[inline]
    pub(super) fn remove(self) -> Result<()> {
        let removed = if self.exists { fs::remove_file(behind_links(&self.path)) } else { Ok(()) };
        removed.map_err(|error| Error::io(error).in_file(&self.path))
    }
}

#[inline]
fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = behind_links(path);
    // Renaming would replace a file that the user may not write to.
    let old = match OpenOptions::new().write(true).open(&target) {
        Ok(file) => Some(file.metadata()?),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if let (None, Some(folder)) = (&old, target.parent()) {
        fs::create_dir_all(folder)?;
    }
    let draft = target.with_file_name(format!("{}.{}{UNFINISHED}", draft_start(&target), unique()));
    let written = File::create(&draft).and_then(|mut file| {
        if let Some(old) = old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root may give a file away, but a member may keep its group.
                let _ = fchown(&file, Some(old.uid()), None);
                let _ = fchown(&file, None, Some(old.gid()));
            }
            file.set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.sync_all()
    });
    written
        .and_then(|()| fs::rename(&draft, &target))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Short, since a file's name may be as long as a name can be.
#[inline]
fn draft_start(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    format!(".{}", String::from_iter(name.chars().take(32)))
}

/// The id of this process, and a number that it has not given before.
#[inline]
pub(super) fn unique() -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    format!("{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

#[inline]
pub(super) fn folder_of(file: &Path) -> PathBuf {
    behind_links(file).with_file_name(".").components().collect()
}

/// The one name of a file, which for an absolute `path` stays the same once the file is made.
#[inline]
pub(super) fn real_path(path: &Path) -> PathBuf {
    let step = |mut real: PathBuf, part: Component| {
        if part == Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
        }
        real.canonicalize().unwrap_or(real)
    };
    let by_steps = |_| behind_links(path).components().fold(PathBuf::new(), step);
    path.canonicalize().unwrap_or_else(by_steps)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
#[inline]
fn behind_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}
