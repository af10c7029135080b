//! Lets one thread of one process at a time change the files of a folder.
//!
//! The system gives a lock up when its owner ends, however that happens. So to hold one proves that
//! every earlier owner is done or gone. No clock is asked.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, process, thread};

use super::file::{folder_of, unique};
use crate::cache::digest;
use crate::error::{Error, Result};

pub(crate) enum Lock {
    System {
        _file: File,
    },
    /// Where the system has none: a folder with one entry, which names the owner.
    Claim(PathBuf),
}

/// Rust has had this method since 1.89. An older one takes the trait's in its place.
#[allow(dead_code)]
trait TryLock {
    fn try_lock(&self) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

impl TryLock for File {}

impl Lock {
    /// Locks the folder that `file` is in, or is to be in.
    #[inline]
    pub fn beside(file: &Path) -> Result<Lock> {
        let folder = folder_of(file);
        #[allow(unstable_name_collisions, clippy::incompatible_msrv, clippy::useless_conversion)]
        let try_lock = |file: &File| file.try_lock().map_err(io::Error::from);
        let lock = fs::create_dir_all(&folder).and_then(|()| Lock::wait_for(&folder, try_lock));
        lock.map_err(|error| Error::io(error).in_file(&folder))
    }

    #[inline]
    fn wait_for(folder: &Path, try_lock: fn(&File) -> io::Result<()>) -> io::Result<Lock> {
        const PATIENCE: Duration = Duration::from_secs(1);
        let folder = fs::canonicalize(folder)?;
        let claim = env::temp_dir().join(format!("lowertest-{:016x}", digest(&folder)));
        // Windows cannot lock a folder. The file in its place stays, or two could lock one each.
        let stand_in = claim.with_extension("lock");
        let file = match cfg!(unix) {
            true => File::open(&folder)?,
            false => File::options().read(true).append(true).create(true).open(stand_in)?,
        };
        let mut start = Some(Instant::now());
        loop {
            let advice = match try_lock(&file) {
                Ok(()) => return Ok(Lock::System { _file: file }),
                Err(error) if error.kind() == ErrorKind::WouldBlock => String::new(),
                Err(_) => match try_claim(&claim)? {
                    Some(lock) => return Ok(lock),
                    None => format!("; if none is running, delete {}", claim.display()),
                },
            };
            if start.take_if(|start| start.elapsed() > PATIENCE).is_some() {
                let folder = folder.display();
                super::announce(&format!(
                    "lowertest: waiting for another test's lock on {folder}{advice}"
                ));
            }
            thread::sleep(Duration::from_millis(1));
        }
    }
}

/// A folder can be renamed only to where there is none, or an empty one. And nobody else uses the
/// name of an entry, so removing that of a dead owner cannot free the claim of a live one.
#[inline]
fn try_claim(claim: &Path) -> io::Result<Option<Lock>> {
    for entry in fs::read_dir(claim).into_iter().flatten().flatten() {
        if is_gone(entry.file_name().to_string_lossy().split('-').next().unwrap_or_default()) {
            drop(Lock::Claim(entry.path()));
        }
    }
    let owner = unique();
    let draft = claim.with_extension(&owner);
    fs::create_dir_all(draft.join(&owner))?;
    // Systems differ in the error for a folder that is there, or is being deleted.
    match fs::rename(&draft, claim) {
        Ok(()) => Ok(Some(Lock::Claim(claim.join(owner)))),
        Err(_) => fs::remove_dir_all(draft).map(|()| None),
    }
}

/// Only a system that lists its processes can tell.
#[inline]
fn is_gone(process: &str) -> bool {
    let is_listed = |process: &str| Path::new("/proc").join(process).exists();
    is_listed(&process::id().to_string()) && !is_listed(process)
}

impl Drop for Lock {
    #[inline]
    fn drop(&mut self) {
        if let Lock::Claim(entry) = self {
            // The second fails if the next owner has moved in.
            entry.ancestors().take(2).for_each(|folder| drop(fs::remove_dir(folder)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;
    use crate::edit::file::tests::folder;

    fn take_turns(lock: &(dyn Fn() -> Lock + Sync)) {
        let is_held = AtomicBool::new(false);
        thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    let _lock = lock();
                    assert!(!is_held.swap(true, Ordering::SeqCst));
                    thread::sleep(Duration::from_millis(3));
                    is_held.store(false, Ordering::SeqCst);
                });
            }
        });
    }

    #[test]
    fn waiters_take_turns_and_leave_no_file() {
        let folder = folder("lock");
        take_turns(&|| Lock::beside(&folder.join("new/file")).unwrap());
        fs::remove_dir(folder.join("new")).unwrap();
        fs::remove_dir(folder).unwrap();
    }

    #[test]
    fn they_also_do_where_the_system_has_no_locks() {
        let folder = folder("claim");
        take_turns(&|| Lock::wait_for(&folder, TryLock::try_lock).unwrap());
        fs::remove_dir(folder).unwrap();
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_claim_is_taken_over_only_from_an_owner_that_is_gone() {
        let folder = folder("owners");
        let mut child = process::Command::new("sleep").arg("60").spawn().unwrap();
        let claim = folder.join("claim");
        fs::create_dir_all(claim.join(format!("{}-0", child.id()))).unwrap();
        let is_refused = try_claim(&claim).unwrap().is_none();
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(is_refused && try_claim(&claim).unwrap().is_some());
        fs::remove_dir(folder).unwrap();
    }

    /// On Windows, that is the error for what is being deleted.
    #[test]
    fn any_refusal_of_a_claim_means_to_wait() {
        let folder = folder("refusal");
        fs::write(folder.join("claim"), "").unwrap();
        assert!(try_claim(&folder.join("claim")).unwrap().is_none());
        fs::remove_dir_all(folder).unwrap();
    }
}
