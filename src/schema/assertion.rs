//! The test that keeps a type and its stored schema in step.

use std::path::Path;

use super::changes::Change;
use super::model::Schema;
use super::stored;

use crate::edit::{self, Lock, REWRITE, TextFile};
use crate::error::{Error, Result};
use crate::ser::Style;

impl Schema {
    /// Asserts that there are no [changes](Schema::changes_since) since the schema in the file.
    ///
    /// With the environment variable `LOWERTEST_REWRITE` set to `1`, it prints the changes and
    /// writes the file instead, unless that is from a later release of this crate. With `CI` set, it
    /// writes nothing.
    ///
    /// A file has format version 2 if the type holds a tagged or an untagged enum, or `flatten`. One
    /// of version 1 has nothing of their fields. It still passes, with a note, until it is written anew.
    ///
    /// ```no_run
    /// # #[derive(serde::Deserialize)] struct Plan;
    /// lowertest::schema::of::<Plan>().unwrap().assert_matches_file("tests/plan.schema");
    /// ```
    ///
    /// # Panics
    /// If the file is missing or unreadable, or anything has changed. Harmless changes count too:
    /// a variant that the file never learns of could later be removed unnoticed.
    #[track_caller]
    pub fn assert_matches_file(&self, path: impl AsRef<Path>) {
        let path = path.as_ref();
        let lock = edit::may_rewrite().then(|| Lock::beside(path)).transpose();
        let lock =
            lock.map_err(|error| format!("cannot write {}: {}", path.display(), error.message()));
        if let Err(complaint) = lock.and_then(|_lock| self.match_file(path)) {
            panic!("{complaint}");
        }
    }

    /// In a run that may rewrite, the caller holds the lock.
    #[inline]
    pub(super) fn match_file(&self, path: &Path) -> Result<(), String> {
        let name = path.display();
        let file = TextFile::open(path);
        let stored = file.as_ref().map_err(Clone::clone).and_then(stored::read);
        let is_outdated = stored.as_ref().is_ok_and(|stored| stored.version < self.version);
        let is_later = file.as_ref().is_ok_and(|it| stored::later_version(it.text()).is_some());
        let complaint = match stored {
            Ok(stored) => describe(&self.changes_since(&stored), path),
            Err(_) if !path.exists() => Some(format!("there is no schema at {name}")),
            Err(error) if is_later => return Err(unreadable(error, path)),
            Err(error) => Some(unreadable(error, path)),
        };
        if !edit::may_rewrite() {
            let advice = edit::obstacle()
                .unwrap_or_else(|| format!("Run the test with {REWRITE}=1 to write {name} anew."));
            if is_outdated && complaint.is_none() {
                advise_upgrade(path);
            }
            return complaint.map_or(Ok(()), |complaint| Err(format!("{complaint}\n{advice}")));
        }
        // A new schema would make the files that are left look migrated.
        if edit::log_beside(path).exists() {
            return Err(format!("a migration to {name} was cut short. Let its guard finish it."));
        }
        TextFile::remove_drafts([path]);
        let mut file = file.unwrap_or_else(|_| TextFile::blank(path));
        let written = self.stored_text().and_then(|text| file.replace(&text));
        written.map_err(|error| format!("cannot write {name}: {}", error.message()))?;
        let upgrade = is_outdated.then(|| UPGRADED.to_owned());
        if let Some(complaint) = complaint.or(upgrade) {
            edit::announce(&format!("{complaint}\nWrote {name}."));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn stored_text(&self) -> Result<String> {
        const WIDTH: usize = 100;
        let text = Style::new().labelled().pretty(WIDTH).to_string(self)?;
        Ok(format!("{}\n", text.trim_end()))
    }
}

pub(super) const UPGRADED: &str =
    "lowertest: the schema now has the fields of tagged, untagged and flattened types.";

#[inline]
pub(super) fn advise_upgrade(path: &Path) {
    edit::announce(&format!(
        "lowertest: {} has format version 1, which misses changes inside tagged, untagged and \
         flattened types. To upgrade it, run this test with {REWRITE}=1 before you change those.",
        path.display()
    ));
}

#[inline]
pub(super) fn unreadable(error: Error, path: &Path) -> String {
    format!("cannot read the stored schema: {:#}", error.in_file(path))
}

#[inline]
fn describe(changes: &[Change], path: &Path) -> Option<String> {
    let advice = match changes.first()?.is_breaking() {
        true => "Existing fixtures may now fail or mean something else: check them first.",
        false => "Existing fixtures read as before.",
    };
    Some(list(changes, path)? + advice)
}

#[inline]
pub(super) fn list(changes: &[Change], path: &Path) -> Option<String> {
    let list: String = changes.iter().map(|change| format!("  {change}\n")).collect();
    (!changes.is_empty()).then(|| format!("the type has changed since {}:\n{list}", path.display()))
}
