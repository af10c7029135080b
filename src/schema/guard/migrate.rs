//! Migrates a guard's files in memory, and checks the results.

use super::{Guard, Guarded};
use crate::edit::{Journals, TextFile};
use crate::error::Quote;
use crate::schema::migration::{Migration, UsedAs};
use crate::schema::model::Schema;
use crate::schema::version::Version;

const AS_MIGRATED: &str = "this is the text as it would be once it is migrated";
const UNGUARDED: &str =
    "name the file of this included text with `.fixtures`, so that it is migrated";

impl<S> Guard<S> {
    /// The files that change, each with its new text. Fails with the errors of all of them.
    pub(super) fn migrate(
        &self,
        old: &Schema,
        files: &[Guarded<S>],
        mut journals: Option<&mut Journals>,
    ) -> Result<Vec<(TextFile, String)>, String> {
        let migration = (self.rules)(Migration::between(old, &self.schema));
        migration.apply_with("", &mut (self.syntax)()).map_err(|error| format!("{error:#}"))?;
        let (mut migrated, mut guarded, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        let (included, mut used) = ((self.syntax)().included, UsedAs::new());
        let mut unguarded = Vec::from_iter(included.written());
        let mut opened = Vec::from_iter(files.iter().map(|it| (it, TextFile::open(&it.path))));
        // The other files tell the types of an included one's exemplars.
        opened.sort_by_key(|(_, file)| file.as_ref().is_ok_and(|it| included.has(it.text())));
        for (whole @ Guarded { path, shape, .. }, file) in opened {
            let result = file.and_then(|file| {
                // A suite that came first in this run has rewritten its expectations from inputs that
                // were not migrated.
                let text = match &mut journals {
                    Some(journals) => journals.open(path)?.original().to_owned(),
                    None => file.text().to_owned(),
                };
                unguarded.retain(|it| *it != text);
                let informed = included.has(&text).then(|| migration.knowing(&used));
                let migration = informed.as_ref().unwrap_or(&migration);
                let (new, more) =
                    migration.apply_to(&text, Some((path, shape)), &mut (self.syntax)())?;
                used.extend(more);
                migrated.push((file, new));
                guarded.push(whole);
                Ok(())
            });
            errors.extend(whole.complaint(result));
        }
        for text in unguarded {
            let why = match migration.knowing(&used).apply_with(text, &mut (self.syntax)()) {
                Ok(new) if new == text => continue,
                Ok(_) => Quote(text.trim_start()).to_string(),
                Err(error) => format!("{error:#}"),
            };
            errors.push(format!("{UNGUARDED}: {why}"));
        }
        for ((_, new), file) in migrated.iter().zip(guarded) {
            let mut checked = file.check(new, self.syntax_after(&migrated));
            if checked.is_ok() && old.version > Version::One {
                checked = self.positions_in(file, new, self.syntax_after(&migrated));
            }
            errors.extend(file.complaint(checked.map_err(|error| error.hint(AS_MIGRATED))));
        }
        migrated.retain(|(file, new)| file.text() != new);
        if errors.is_empty() { Ok(migrated) } else { Err(errors.join("\n\n")) }
    }
}
