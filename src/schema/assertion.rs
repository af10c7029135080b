//! The test that keeps a type and its stored schema in step.

use std::path::Path;
use std::{env, fs, io};

use super::{Change, Schema};
use crate::Style;

const REWRITE: &str = "LOWERTEST_REWRITE";
const WIDTH: usize = 100;

impl Schema {
    /// Asserts that there are no [changes](Schema::changes_since) since the schema in the file.
    ///
    /// With the environment variable `LOWERTEST_REWRITE` set to `1`, it prints the changes and
    /// writes the file instead.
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
        let file = path.display();
        let complaint = self.complaint_about(path);
        if env::var_os(REWRITE).is_none_or(|value| value != "1") {
            if let Some(complaint) = complaint {
                panic!("{complaint}\nRun the test with {REWRITE}=1 to write {file} anew.");
            }
        } else if let Err(error) = self.store(path) {
            panic!("cannot write {file}: {error}");
        } else if let Some(complaint) = complaint {
            eprintln!("{complaint}\nWrote {file}.");
        }
    }

    fn complaint_about(&self, path: &Path) -> Option<String> {
        let file = path.display();
        let changes = match crate::from_file::<Schema>(path) {
            Ok(stored) => self.changes_since(&stored),
            Err(_) if !path.exists() => return Some(format!("there is no schema at {file}")),
            Err(error) => return Some(format!("cannot read the stored schema: {error:#}")),
        };
        let advice = match changes.iter().any(Change::is_breaking) {
            true => "Existing fixtures may now fail or mean something else: check them first.",
            false => "Existing fixtures read as before.",
        };
        let list: String = changes.iter().map(|change| format!("  {change}\n")).collect();
        (!changes.is_empty()).then(|| format!("the type has changed since {file}:\n{list}{advice}"))
    }

    fn store(&self, path: &Path) -> io::Result<()> {
        let text = Style::new().labelled().pretty(WIDTH).to_string(self)?;
        let text = format!("{}\n", text.trim_end());
        // An untouched file sets off no rebuild and no file watcher.
        if fs::read_to_string(path).is_ok_and(|stored| stored == text) {
            return Ok(());
        }
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, text)
    }
}
