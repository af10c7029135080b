//! Lets one thread of one process at a time change a file.
//!
//! Rust 1.85 has no file locks, so the lock is a file that only one can create.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

/// A lock is held for milliseconds. The owner of one that is this old was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(10);

pub(super) struct Lock(PathBuf);

impl Lock {
    #[inline]
    pub fn wait_for(path: &Path) -> io::Result<Lock> {
        loop {
            if let Some(lock) = Lock::try_for(path)? {
                return Ok(lock);
            }
            if is_abandoned(path) {
                clear(path)?;
            }
            thread::sleep(Duration::from_millis(2));
        }
    }

    #[inline]
    fn try_for(path: &Path) -> io::Result<Option<Lock>> {
        match File::create_new(path) {
            Ok(_) => Ok(Some(Lock(path.to_owned()))),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
            Err(error) => Err(error),
        }
    }
}

impl Drop for Lock {
    #[inline]
    fn drop(&mut self) {
        // One that stays behind is cleared by whoever comes next.
        let _ = fs::remove_file(&self.0);
    }
}

#[inline]
fn is_abandoned(path: &Path) -> bool {
    let made = fs::metadata(path).and_then(|metadata| metadata.modified());
    // The clock may have been set back.
    made.is_ok_and(|made| made.elapsed().unwrap_or_else(|ahead| ahead.duration()) > ABANDONED_AFTER)
}

/// Takes a second lock, or else one waiter could remove the new lock of another.
#[inline]
fn clear(path: &Path) -> io::Result<()> {
    let second = path.with_extension("clearing");
    let held = Lock::try_for(&second)?;
    let obstacle = if held.is_some() { path } else { &second };
    match is_abandoned(obstacle).then(|| fs::remove_file(obstacle)) {
        Some(Err(error)) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn waiters_take_turns_also_after_a_kill() {
        let path = std::env::temp_dir().join(format!("lowertest-{}.lock", std::process::id()));
        for left_behind in [path.clone(), path.with_extension("clearing")] {
            let file = File::create(left_behind).unwrap();
            file.set_modified(SystemTime::now() - 2 * ABANDONED_AFTER).unwrap();
        }
        let is_held = AtomicBool::new(false);
        thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    let _lock = Lock::wait_for(&path).unwrap();
                    assert!(!is_held.swap(true, Ordering::SeqCst));
                    thread::sleep(Duration::from_millis(3));
                    is_held.store(false, Ordering::SeqCst);
                });
            }
        });
        assert!(!path.exists());
    }
}
